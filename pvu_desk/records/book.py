"""Everything on file at one moment. A change makes a new book, which shares what did not change."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any, TypeVar

from msgspec import Struct

from pvu_desk.records.batch import AccountKey, Batch, Folder, records_in
from pvu_desk.records.facts import Carrier, Company, Record
from pvu_desk.records.kept import OwnTariff, Setting
from pvu_desk.records.tables import TABLE_OF, TABLES, Key, Table
from pvu_desk.tariffs.loader import load_tariff
from pvu_desk.tariffs.shipped import shipped_tariffs
from pvu_desk.tariffs.tariff import Tariff

R = TypeVar("R", bound=Record)

_EMPTY: Folder = {}
parsed_tariff = lru_cache(maxsize=64)(load_tariff)


class Change(Struct, frozen=True, gc=False):
    """An addition has no `before`; a removal has no `after`."""

    before: Record | None
    after: Record | None

    @property
    def record(self) -> Any:
        return self.after or self.before

    @property
    def table(self) -> Table:
        return TABLE_OF[type(self.after or self.before)]

    def reversed(self) -> "Change":
        return Change(self.after, self.before)


def added(records: Iterable[Record]) -> list[Change]:
    return [Change(None, record) for record in records]


class _Rows:
    """One table's records. A start looks no bill up by its key, so a table is keyed only when it must be."""

    def __init__(self, batches: Sequence[Batch] = (), by_key: dict[Key, Any] | None = None) -> None:
        self._batches = batches
        self.count = len(by_key or ()) + sum(batch.size for batch in batches)
        if by_key:
            self.by_key = by_key

    @cached_property
    def by_key(self) -> dict[Key, Any]:
        return {batch.table.key(record): record for batch in self._batches for record in batch.records()}


class Book:
    def __init__(
        self, rows: Mapping[type, _Rows] | None = None, folders: Mapping[AccountKey, Folder] | None = None
    ) -> None:
        self._rows = rows or {table.record: _Rows() for table in TABLES.values()}
        self.folders = folders or {}

    @staticmethod
    def of(records: Iterable[Record]) -> "Book":
        return Book().changed(added(records))

    @staticmethod
    def of_batches(batches: Iterable[Batch]) -> "Book":
        by_table: dict[Table, list[Batch]] = {table: [] for table in TABLES.values()}
        folders: dict[AccountKey, dict[type, Batch]] = defaultdict(dict)
        for batch in batches:
            by_table[batch.table].append(batch)
            if batch.account:
                folders[batch.account][batch.table.record] = batch
        return Book({table.record: _Rows(own) for table, own in by_table.items()}, dict(folders))

    def all(self, record_type: type[R]) -> list[R]:
        """In the order of their keys, so that the order of entry never shows."""
        rows = self._rows[record_type].by_key
        return [rows[key] for key in sorted(rows)]

    def count(self, record_type: type[Record]) -> int:
        return self._rows[record_type].count

    def get(self, record_type: type[R], key: Key) -> R | None:
        return self._rows[record_type].by_key.get(key)

    def counterpart(self, record: R) -> R | None:
        """The record on file that has the same key."""
        rows: Mapping[Key, R] = self._rows[type(record)].by_key
        return rows.get(TABLE_OF[type(record)].key(record)) if rows else None

    def next_number(self, record_type: type[Record]) -> int:
        return int(max(self._rows[record_type].by_key, default=0)) + 1

    def folder(self, key: AccountKey) -> Folder:
        return self.folders.get(key, _EMPTY)

    def filed(self, record_type: type[R], company: str, cic: str) -> tuple[R, ...]:
        return records_in(self.folder((company, cic)), record_type)

    def setting(self, name: str) -> str:
        found = self.get(Setting, name)
        return found.value if found else ""

    @cached_property
    def companies(self) -> Mapping[str, Company]:
        return self._rows[Company].by_key

    @cached_property
    def carriers(self) -> Mapping[str, Carrier]:
        return self._rows[Carrier].by_key

    @cached_property
    def tariffs(self) -> Mapping[str, Tariff]:
        # The office's own come last, so that a later release can never displace one of them.
        return shipped_tariffs() | {own.tariff: parsed_tariff(own.definition) for own in self.all(OwnTariff)}

    def tariff_of(self, company: str) -> Tariff:
        return self.tariffs[self.companies[company].tariff]

    def changed(self, changes: Iterable[Change]) -> "Book":
        removed: dict[type, list[Any]] = defaultdict(list)
        put: dict[type, list[Any]] = defaultdict(list)
        for change in changes:
            if change.before:
                removed[type(change.before)].append(change.before)
            if change.after:
                put[type(change.after)].append(change.after)
        rows, folders = dict(self._rows), dict(self.folders)
        for record_type in removed.keys() | put.keys():
            table = TABLE_OF[record_type]
            key_of = table.key
            table_rows = dict(rows[record_type].by_key)
            gone, new = removed.get(record_type, []), put.get(record_type, [])
            keys = list(map(key_of, new))
            for key in map(key_of, gone):
                table_rows.pop(key, None)
            table_rows.update(zip(keys, new, strict=True))
            rows[record_type] = _Rows(by_key=table_rows)
            if table.per_carrier:
                _refile(folders, table, gone, zip(keys, new, strict=True))
        return Book(rows, folders)


def _refile(folders: dict[AccountKey, Folder], table: Table, gone: list[Any], new: Iterable[tuple[Key, Any]]) -> None:
    touched: dict[AccountKey, dict[Key, Any]] = defaultdict(dict)
    for record in gone:
        touched[record.company, record.cic][table.key(record)] = None
    for key, record in new:
        touched[record.company, record.cic][key] = record
    for account, edits in touched.items():
        folder = dict(folders.pop(account, _EMPTY))
        merged = {table.key(record): record for record in records_in(folder, table.record)} | edits
        folder.pop(table.record, None)
        if kept := tuple(filter(None, map(itemgetter(1), sorted(merged.items(), key=itemgetter(0))))):
            folder[table.record] = Batch(table, account, len(kept), kept)
        if folder:
            folders[account] = folder


class Checked(Struct, frozen=True):
    """Changes in which no fault was found, and the books before and after them. Saving need not check them again."""

    before: Book
    changes: list[Change]
    after: Book


def past_checked(book: Book, changes: Sequence[Change], checked: Checked | None) -> tuple[Book, Sequence[Change]]:
    """The book with as many of the changes as were checked against it, and the changes that remain."""
    if checked and checked.before is book and list(changes[: len(checked.changes)]) == checked.changes:
        return checked.after, changes[len(checked.changes) :]
    return book, changes
