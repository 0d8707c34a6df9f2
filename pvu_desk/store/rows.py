"""Writing changes to the tables of the office file."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import attrgetter

import msgspec
from msgspec.structs import astuple

from pvu_desk.progress import Progress
from pvu_desk.records.book import Change
from pvu_desk.records.tables import TABLE_OF, Table

BATCH = 4000
_MOST_PARAMETERS = 4000


def write_changes(connection: sqlite3.Connection, changes: Sequence[Change], progress: Progress) -> None:
    """Reports the first half of the progress; the history is the second."""
    grouped: dict[tuple[int, type], list[Change]] = defaultdict(list)
    for change in changes:
        # Removals first and additions last, so that a key is free before it is taken again.
        grouped[(change.after is not None) + (change.before is None), type(change.after or change.before)].append(
            change
        )
    done = 0
    for (order, record_type), group in sorted(grouped.items(), key=lambda item: item[0][0]):
        table = TABLE_OF[record_type]
        if order == 2 and table.per_carrier:
            # Nearly in the order of the table's index, which then need not be searched all over for each row.
            group.sort(key=attrgetter("after.cic"))
        for start in range(0, len(group), BATCH):
            progress(done, 2 * len(changes))
            batch = group[start : start + BATCH]
            (_remove, _update, _insert)[order](connection, table, batch)
            done += len(batch)


def insert_columns(connection: sqlite3.Connection, table: str, columns: Mapping[str, Sequence[object]]) -> None:
    """Many rows to a statement, and a blank column given once, since handing values to SQLite is the slow part."""
    marks, varying = [], []
    for values in columns.values():
        first = values[0]
        if (first is None or first is False or first == "") and values.count(first) == len(values):
            marks.append("NULL" if first is None else "0" if first is False else "''")
        else:
            marks.append("?")
            varying.append(values)
    opening, row = f"INSERT INTO {table} ([{'], ['.join(columns)}]) VALUES ", f"({', '.join(marks)})"
    flat = tuple(chain.from_iterable(zip(*varying, strict=True)))
    step = _MOST_PARAMETERS // len(varying) * len(varying)
    for start in range(0, len(flat), step):
        some = flat[start : start + step]
        connection.execute(opening + ", ".join([row] * (len(some) // len(varying))), some)


def _insert(connection: sqlite3.Connection, table: Table, batch: list[Change]) -> None:
    columns = msgspec.to_builtins(list(zip(*map(astuple, map(attrgetter("after"), batch)), strict=True)))
    insert_columns(connection, table.name, dict(zip(table.record.__struct_fields__, columns, strict=True)))


def _update(connection: sqlite3.Connection, table: Table, batch: list[Change]) -> None:
    settings = ", ".join(f"[{name}] = ?" for name in table.record.__struct_fields__)
    values = [(*astuple(each.record), *_old_key(table, each)) for each in batch]
    connection.executemany(f"UPDATE {table.name} SET {settings} WHERE {_same_key(table)}", msgspec.to_builtins(values))


def _remove(connection: sqlite3.Connection, table: Table, batch: list[Change]) -> None:
    keys = [_old_key(table, each) for each in batch]
    connection.executemany(f"DELETE FROM {table.name} WHERE {_same_key(table)}", msgspec.to_builtins(keys))


def _same_key(table: Table) -> str:
    return " AND ".join(f"[{name}] = ?" for name in table.key_attributes)


def _old_key(table: Table, change: Change) -> list[object]:
    return [getattr(change.before, name) for name in table.key_attributes]


def highest_credit_number(connection: sqlite3.Connection, setting: str) -> int:
    """Or the value of that setting, if it is higher. It reads a file of any format."""
    query = "SELECT max(number) FROM credits UNION ALL SELECT value FROM settings WHERE setting = ?"
    return max(int(value or 0) for (value,) in connection.execute(query, (setting,)))
