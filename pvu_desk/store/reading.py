"""Reading the records of an office file."""

from collections.abc import Sequence
from pathlib import Path
from types import GenericAlias
from typing import Any

import msgspec
import sqlalchemy as sa

from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Kind
from pvu_desk.records.facts import Record
from pvu_desk.records.tables import TABLES, Table
from pvu_desk.rules.account import Account, account_keys
from pvu_desk.store.connection import ROWS_AT_A_TIME, Damaged, transaction
from pvu_desk.store.history import last_action_id
from pvu_desk.store.schema import STORED


def read_book(path: Path, progress: Progress = unwatched) -> tuple[Book, int]:
    """Every record, and the number of the last action that made them so. Raises Damaged unless all can be read."""
    records: list[Record] = []
    with transaction(path) as connection:
        total = sum(connection.scalar(sa.select(sa.func.count()).select_from(table)) or 0 for table in STORED.values())
        for table in TABLES.values():
            with connection.execute(sa.select(STORED[table.name])) as rows:
                for batch in rows.partitions(ROWS_AT_A_TIME):
                    progress(len(records), total)
                    records += _records(table, batch, path)
        last_action = last_action_id(connection)
    book = Book.of(records)
    _require_accounts(book, path)
    return book, last_action


def _records(table: Table, rows: Sequence[sa.Row[Any]], path: Path) -> list[Record]:
    names = table.record.__struct_fields__
    values = [dict(zip(names, row, strict=True)) for row in rows]
    try:
        records: list[Record] = msgspec.convert(values, GenericAlias(list, table.record), strict=False)
    except msgspec.ValidationError as error:
        raise Damaged(f"{path} is damaged: a row of {table.name} cannot be read ({error}).") from None
    # A type may allow more than its column does: “both” is a direction, but not that of a bill.
    for column in table.columns_of_kind(Kind.CHOICE):
        if unknown := {getattr(record, column.attribute) for record in records} - {"", *column.choices}:
            raise Damaged(f"{path} is damaged: a row of {table.name} has “{min(unknown)}” as its {column.name}.")
    return records


def _require_accounts(book: Book, path: Path) -> None:
    try:
        for key in account_keys(book):
            Account.of(book, *key)
    except KeyError as missing:
        raise Damaged(f"{path} is damaged: its records name {missing}, which is not on file.") from None
