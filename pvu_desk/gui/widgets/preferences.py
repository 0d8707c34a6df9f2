"""What is remembered for this user on this computer, as against in the office file."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSettings

_RECENT_KEPT = 8


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "PVU Desk", "PVU Desk")


def recent_files() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


def remember_file(path: Path) -> None:
    paths = [path, *(earlier for earlier in recent_files() if earlier != path)]
    preferences().setValue("recent", "\n".join(map(str, paths[:_RECENT_KEPT])))


def column_widths(table: str) -> dict[int, int]:
    """By position, for the columns that the clerk has sized."""
    pairs = (pair.split("=") for pair in str(preferences().value(f"columns/{table}", "")).split())
    return {int(position): int(width) for position, width in pairs}


def remember_column_widths(table: str, widths: Mapping[int, int]) -> None:
    preferences().setValue(f"columns/{table}", " ".join(f"{position}={width}" for position, width in widths.items()))
