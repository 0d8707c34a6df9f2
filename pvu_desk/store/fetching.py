"""SQLite's part of reading a file: it writes each column as JSON, without holding up Python.

This imports little, so that it can be under way while the rest of the program loads.
"""

import sqlite3
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import NamedTuple

from pvu_desk.store import formats, schema
from pvu_desk.store.connection import Damaged, scalar, transaction


class Rows(NamedTuple):
    """One account's rows of a table, or all the rows of one that is not by carrier."""

    table: str
    account: tuple[str, str] | None
    size: int
    columns: dict[str, bytes]  # but for the two that name the account


class Fetched(NamedTuple):
    rows: list[Rows]
    last_action: int


class Fetch:
    """A file that is being fetched, and then checked, on another core."""

    def __init__(self, path: Path) -> None:
        self.path = path
        pool = ThreadPoolExecutor(1)
        self._fetched = pool.submit(fetch, path)
        self._checked = pool.submit(formats.verify, path)
        pool.shutdown(wait=False)

    def result(self) -> Fetched:
        return self._fetched.result()

    def is_current(self) -> bool:
        """It may have failed, or another program may have saved something before this one had the lock."""
        if self._fetched.exception():
            return False
        with transaction(self.path) as connection:
            return last_action_id(connection) == self.result().last_action

    def require_sound(self) -> None:
        if self._checked.exception():
            formats.verify(self.path)  # again, since the file may only have been busy

    def wait(self) -> None:
        """Until it has let go of the file, which Windows will not replace before."""
        wait([self._checked])


def fetch(path: Path) -> Fetched:
    with transaction(path) as connection:
        connection.execute("PRAGMA temp_store = MEMORY")
        rows = [each for table in schema.RECORD_TABLES for each in _rows(connection, table, path)]
        return Fetched(rows, last_action_id(connection))


def last_action_id(connection: sqlite3.Connection) -> int:
    return int(scalar(connection, "SELECT max(id) FROM actions") or 0)


def _rows(connection: sqlite3.Connection, table: str, path: Path) -> Iterator[Rows]:
    names = [each[0].lower() for each in connection.execute(f"SELECT * FROM {table} LIMIT 0").description]
    by_account = "company" in names and "cic" in names
    names = [name for name in names if not by_account or name not in ("company", "cic")]
    columns = ", ".join(f"CAST(json_group_array([{name}]) AS BLOB)" for name in names)
    account, grouping = ("company, cic", "GROUP BY company, cic") if by_account else ("'', ''", "")
    # Through the index, SQLite would take the keys from there, and the quick check does not see damage to those.
    query = f"SELECT count(*), {account}, {columns} FROM {table} NOT INDEXED {grouping}"
    for size, company, cic, *texts in connection.execute(query).fetchall():
        if not (isinstance(company, str) and isinstance(cic, str)):
            raise Damaged(f"{path} is damaged: a row of {table} does not say whose it is.")
        if size:
            yield Rows(table, (company, cic) if by_account else None, size, dict(zip(names, texts, strict=True)))
