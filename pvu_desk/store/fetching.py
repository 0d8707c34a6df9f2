"""SQLite's part of reading a file: it writes each column as JSON, without holding up Python.

This imports little, so that it can be under way while the rest of the program loads.
"""

import sqlite3
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from pvu_desk.store import formats, schema
from pvu_desk.store.connection import scalar, transaction


class Rows(NamedTuple):
    """One account's rows of a table, or all the rows of one that is not by carrier."""

    table: str
    account: tuple[str, str] | None
    size: int
    columns: dict[str, bytes]  # but for the two that name the account
    by_index: bool  # in the order of the index, which was whole


class Fetched(NamedTuple):
    rows: list[Rows]
    last_action: int


class Fetch:
    """A file that is being fetched, and then checked, on another core."""

    def __init__(self, path: Path) -> None:
        self._path = path
        pool = ThreadPoolExecutor(1)
        self._fetched = pool.submit(fetch, path)
        self._checked = pool.submit(formats.verify, path)
        pool.shutdown(wait=False)

    def result(self) -> Fetched:
        if self._fetched.exception():
            self.require_sound()  # it names the damage better
        return self._fetched.result()

    def is_current(self) -> bool:
        """Another program may have saved something before this one had the lock."""
        fetched = self.result()
        with transaction(self._path) as connection:
            return last_action_id(connection) == fetched.last_action

    def require_sound(self) -> None:
        self._checked.result()


def fetch(path: Path) -> Fetched:
    with transaction(path) as connection:
        rows = [each for table in schema.RECORD_TABLES for each in _rows(connection, table)]
        return Fetched(rows, last_action_id(connection))


def last_action_id(connection: sqlite3.Connection) -> int:
    return int(scalar(connection, "SELECT max(id) FROM actions") or 0)


def _rows(connection: sqlite3.Connection, table: str) -> Sequence[Rows]:
    ((size, id_total),) = connection.execute(f"SELECT count(*), total(rowid) FROM {table} NOT INDEXED")
    if not size:
        return []
    names = [each[0] for each in connection.execute(f"SELECT * FROM {table} LIMIT 0").description]
    by_account = "company" in names and "cic" in names
    names = [name for name in names if not by_account or name not in ("company", "cic")]
    columns = ", ".join(f"CAST(json_group_array([{name}]) AS BLOB)" for name in names)
    account, grouping = ("company, cic", "GROUP BY company, cic") if by_account else ("NULL, NULL", "")
    query = f"SELECT count(*), total(rowid), {account}, {columns} FROM {table}"
    groups = connection.execute(f"{query} {grouping}").fetchall()
    # The index spares SQLite a sort, but a damaged one must not hide a row.
    by_index = (size, id_total) == (sum(group[0] for group in groups), sum(group[1] for group in groups))
    if not by_index:
        groups = connection.execute(f"{query} NOT INDEXED {grouping}").fetchall()
    return [
        Rows(table, (company, cic) if by_account else None, count, dict(zip(names, texts, strict=True)), by_index)
        for count, _, company, cic, *texts in groups
    ]
