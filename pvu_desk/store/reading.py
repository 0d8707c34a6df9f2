"""Records from fetched rows. msgspec reads a column at a time, which is far quicker than going row by row."""

from collections.abc import Iterable
from functools import cache, lru_cache, partial
from itertools import repeat
from pathlib import Path
from types import GenericAlias
from typing import Any

import msgspec

from pvu_desk.records.batch import Batch
from pvu_desk.records.columns import Kind
from pvu_desk.records.facts import Record
from pvu_desk.records.tables import TABLES, Table
from pvu_desk.store.connection import Damaged
from pvu_desk.store.fetching import Rows, fetch

_COLUMNS_KEPT = 64


def batches_of(fetched: Iterable[Rows], path: Path) -> list[Batch]:
    decoder = _Decoder(path)
    return [Batch(TABLES[rows.table], rows.account, rows.size, partial(decoder.records, rows)) for rows in fetched]


def check_records(path: Path) -> None:
    batches = batches_of(fetch(path).rows, path)
    while batches:
        batches.pop().records()


class _Decoder:
    def __init__(self, path: Path) -> None:
        self._path = path
        # Carriers' bills often have the same dates and elements, which they then share.
        self._values = lru_cache(_COLUMNS_KEPT)(self._decode)

    def records(self, rows: Rows) -> tuple[Record, ...]:
        """In the order of their keys."""
        table = TABLES[rows.table]
        account = {"company": rows.account[0], "cic": rows.account[1]} if rows.account else {}
        columns = [
            repeat(account[name], rows.size)
            if name in account
            else self._values(table, name, rows.columns.get(name, b""))
            for name in table.record.__struct_fields__
        ]
        records = tuple(map(table.record, *columns))
        if rows.by_index and table.key_attributes[:2] == ("company", "cic"):
            return records
        return tuple(sorted(records, key=table.key))

    def _decode(self, table: Table, name: str, text: bytes) -> list[Any]:
        annotated = table.record.__annotations__[name]
        column = annotated.__metadata__[0]
        try:
            values: list[Any] = _json_list(annotated.__origin__).decode(text)
        except (msgspec.DecodeError, UnicodeError) as error:
            raise Damaged(f"{self._path} is damaged: a row of {table.name} cannot be read ({name}: {error}).") from None
        # A changed letter in a word such as “terminating” is sound to SQLite, but means nothing to the rules.
        if column.kind is Kind.CHOICE and (words := set(values) - {"", *column.choices}):
            raise Damaged(f"{self._path} is damaged: a row of {table.name} has “{min(words)}” as its {name}.")
        return values


@cache
def _json_list(kind: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(GenericAlias(list, kind), strict=False)
