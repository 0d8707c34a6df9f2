"""Recognizing an office file, checking that it is sound, and bringing it to the current format."""

from pathlib import Path

import sqlalchemy as sa

from pvu_desk.problems import Refusal
from pvu_desk.store import schema
from pvu_desk.store.connection import Damaged, transaction

MIGRATIONS = Path(__file__).parent / "migrations"


def format_of(path: Path) -> str:
    """Reads only, so that a foreign file or a newer version's stays untouched."""
    if not path.is_file():
        raise Refusal(
            f"{path} is a folder, not an office file." if path.is_dir() else f"There is no office file at {path}."
        )
    with transaction(path) as connection:
        if connection.scalar(sa.text("PRAGMA application_id")) != schema.APPLICATION_ID:
            raise Damaged(f"{path} is not a PVU Desk office file.")
        version = connection.scalar(sa.select(schema.alembic_version))
    if version is None:
        raise Damaged(f"{path} is damaged: it does not say which format it has.")
    if version not in schema.FORMATS:
        raise Refusal(
            f"{path} was saved by a newer version of PVU Desk (format {version}). Install that version to open "
            "it. The file was not changed."
        )
    return str(version)


def verify(path: Path, thorough: bool = False) -> None:
    """A thorough check also compares the indexes."""
    with transaction(path) as connection:
        verdict = connection.scalar(sa.text("PRAGMA integrity_check(1)" if thorough else "PRAGMA quick_check(1)"))
        if verdict != "ok":
            raise Damaged(f"{path} is damaged ({' '.join(str(verdict).split())}).")


def upgrade(path: Path) -> None:
    """All steps in one transaction: a failure leaves the old format, whole."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with transaction(path, write=True) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
