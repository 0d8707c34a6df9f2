"""Records from fetched rows. msgspec reads a column at a time, which is far quicker than going row by row."""

from collections.abc import Iterable
from functools import cache, lru_cache, partial
from itertools import repeat
from pathlib import Path
from types import GenericAlias
from typing import Any

import msgspec

from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress, watched
from pvu_desk.records.batch import Batch
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Kind
from pvu_desk.records.facts import Record
from pvu_desk.records.tables import TABLES, Table
from pvu_desk.rules.account import Account, account_keys
from pvu_desk.store.connection import Damaged
from pvu_desk.store.fetching import Fetch, Rows, fetch

_COLUMNS_KEPT = 64


class Reading:
    """A fetched file's book. Its records are made on first use; only the finish shows that the file is sound."""

    def __init__(self, fetch: Fetch) -> None:
        self.fetch = fetch
        try:
            rows, self.last_action = fetch.result()
            self._batches = _batches(rows, fetch.path)
            self.book = _book(self._batches, fetch.path)
        except Refusal:
            fetch.require_sound()  # it names the damage better
            raise

    def finish(self, progress: Progress) -> None:
        try:
            for batch in watched(self._batches, progress):
                batch.records()
        finally:
            self.fetch.require_sound()


def check_records(path: Path) -> None:
    """Raises Damaged if the file would not open. Few records are in memory at once."""
    batches = _batches(fetch(path).rows, path)
    _book(batches, path)
    while batches:
        batches.pop().records()


def _batches(fetched: Iterable[Rows], path: Path) -> list[Batch]:
    decoder = _Decoder(path)
    return [Batch(TABLES[rows.table], rows.account, rows.size, partial(decoder.records, rows)) for rows in fetched]


def _book(batches: Iterable[Batch], path: Path) -> Book:
    book = Book.of_batches(batches)
    try:
        for key in account_keys(book):
            Account.of(book, *key)
    except KeyError as missing:
        raise Damaged(f"{path} is damaged: its records name {missing}, which is not on file.") from None
    return book


class _Decoder:
    def __init__(self, path: Path) -> None:
        self._path = path
        # Carriers' bills often have the same dates and elements, which they then share, and so their order.
        self._values = lru_cache(_COLUMNS_KEPT)(self._decode)
        self._order = lru_cache(_COLUMNS_KEPT)(self._sort)

    def records(self, rows: Rows) -> tuple[Record, ...]:
        table = TABLES[rows.table]
        account = {"company": rows.account[0], "cic": rows.account[1]} if rows.account else {}
        texts = {name: rows.columns.get(name, b"") for name in table.record.__struct_fields__ if name not in account}
        columns = [
            repeat(account[name], rows.size) if name in account else self._values(table, name, texts[name])
            for name in table.record.__struct_fields__
        ]
        records = tuple(map(table.record, *columns))
        keys = tuple((name, texts[name]) for name in table.key_attributes if name in texts)
        return tuple(map(records.__getitem__, self._order(table, keys))) if account and keys else records

    def _sort(self, table: Table, key_columns: tuple[tuple[str, bytes], ...]) -> list[int]:
        """The rows' positions, in the order of their keys."""
        keys = list(zip(*(self._values(table, name, text) for name, text in key_columns), strict=True))
        return sorted(range(len(keys)), key=keys.__getitem__)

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
