"""Transactions on an office file, and SQLite's failures in plain words."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa

from pvu_desk.problems import Refusal

ROWS_AT_A_TIME = 2000  # between two reports of progress
_WAIT_SECONDS = 10


class Damaged(Refusal):
    """The file cannot be read as an office file. A backup may help."""


def connect(path: Path) -> sqlite3.Connection:
    """The driver's own connection, for the engine and for SQLite's backup call."""
    # An empty authority keeps a Windows share (//server/…) a path. `mode=rw` never creates a file.
    location = path.absolute().as_posix()
    location = quote(location if location.startswith("/") else f"/{location}", safe="/:", errors="surrogateescape")
    uri = f"file://{location}?mode=rw"
    connection = sqlite3.connect(uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None)
    try:
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA trusted_schema = OFF")
    except BaseException:
        connection.close()
        raise
    return connection


@lru_cache(maxsize=8)
def _engine(path: Path) -> sa.Engine:
    """With no pool the file is closed between transactions, so any thread may use it and Windows may replace it."""
    # Parameters are hidden because errors are logged, and the log holds none of the office's records.
    return sa.create_engine("sqlite://", creator=lambda: connect(path), poolclass=sa.NullPool, hide_parameters=True)


@contextmanager
def transaction(path: Path, write: bool = False) -> Iterator[sa.Connection]:
    with plain_errors(path), _engine(path).begin() as connection:
        # Begun by hand, since the driver would leave reads and schema changes outside the transaction.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
        yield connection


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sa.exc.DBAPIError as error:
        raise _plain(error.orig or error, path) from error
    except sqlite3.Error as error:
        raise _plain(error, path) from error
    except UnicodeDecodeError as error:  # SQLite's own message quotes the damaged bytes
        raise Damaged(f"{path} is damaged: it holds text that cannot be read.") from error


def _plain(error: BaseException, path: Path) -> Refusal:
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
    if code == sqlite3.SQLITE_NOTADB:
        return Damaged(f"{path} is not a PVU Desk office file, or its beginning is damaged.")
    if code == sqlite3.SQLITE_CANTOPEN and os.access(path, os.F_OK) and not os.access(path, os.R_OK):
        return Refusal(f"Your account may not read {path}. Ask its owner to share it; see “Two people” in the manual.")
    causes = {
        sqlite3.SQLITE_FULL: "The disk is full. Free some space and try again.",
        sqlite3.SQLITE_IOERR: "The disk reported an error, or is full. Check the drive and try again.",
        sqlite3.SQLITE_READONLY: "The office file or its folder is read-only, or another program has it open.",
        sqlite3.SQLITE_CANTOPEN: f"{path} cannot be opened. Another program, such as a backup, may have it open, "
        "its folder may be read-only, or the drive disconnected.",
        sqlite3.SQLITE_BUSY: "Another program is using the office file. Try again in a moment.",
        sqlite3.SQLITE_CONSTRAINT: f"The office file refused the change: {error}.",
    }
    if code in causes:
        return Refusal(f"{causes[code]} Nothing was changed.")
    return Damaged(f"{path} is damaged ({error}).")
