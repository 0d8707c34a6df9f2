"""What is remembered for this user on this computer, as against in the office file."""

from pathlib import Path

from PySide6.QtCore import QSettings

_RECENT_KEPT = 8


def preferences() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "PVU Desk", "PVU Desk")


def recent_files() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


def remember_file(path: Path) -> None:
    paths = [path, *(each for each in recent_files() if each != path)]
    preferences().setValue("recent", "\n".join(map(str, paths[:_RECENT_KEPT])))
