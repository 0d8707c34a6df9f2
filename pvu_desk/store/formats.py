"""Recognizing an office file, checking that it is sound, and bringing it to the current format."""

import sqlite3
from pathlib import Path

from pvu_desk.problems import Refusal
from pvu_desk.store import connection as connections
from pvu_desk.store import schema
from pvu_desk.store.connection import Damaged, plain_errors, scalar, transaction

MIGRATIONS = Path(__file__).parent / "migrations"


def format_of(path: Path) -> str:
    """Reads only, so that a foreign file or a newer version's stays untouched."""
    if not path.is_file():
        raise Refusal(
            f"{path} is a folder, not an office file." if path.is_dir() else f"There is no office file at {path}."
        )
    with transaction(path) as connection:
        if scalar(connection, "PRAGMA application_id") != schema.APPLICATION_ID:
            raise Damaged(f"{path} is not a PVU Desk office file.")
        version = _version(connection)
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
        verdict = scalar(connection, f"PRAGMA {'integrity_check' if thorough else 'quick_check'}(1)")
        if verdict != "ok":
            raise Damaged(f"{path} is damaged ({' '.join(str(verdict).split())}).")


def upgrade(path: Path) -> None:
    """All steps in one transaction: a failure leaves the old format, whole."""
    import sqlalchemy as sa
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    engine = sa.create_engine("sqlite://", creator=lambda: connections.connect(path), poolclass=sa.NullPool)
    with plain_errors(path):
        try:
            with engine.begin() as connection:
                # Begun by hand, since the driver would leave schema changes outside the transaction.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                config.attributes["connection"] = connection
                command.upgrade(config, "head")
        except sa.exc.DBAPIError as error:
            raise error.orig or error from None


def _version(connection: sqlite3.Connection) -> object:
    return scalar(connection, "SELECT version_num FROM alembic_version")
