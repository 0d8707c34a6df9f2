"""Everything on file at one moment. A change makes a new book, which shares what did not change."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any, TypeVar

from msgspec import Struct

from pvu_desk.records.facts import Carrier, Company, Record
from pvu_desk.records.kept import OwnTariff, Setting
from pvu_desk.records.tables import TABLE_OF, TABLES, Key, Table, table_of
from pvu_desk.tariffs.loader import load_tariff
from pvu_desk.tariffs.shipped import shipped_tariffs
from pvu_desk.tariffs.tariff import Tariff

R = TypeVar("R", bound=Record)
# A company's name and a CIC. A blank CIC holds the rates and PVUTs that serve every carrier.
AccountKey = tuple[str, str]
Folder = Mapping[type, tuple[Any, ...]]

_EMPTY: Folder = {}
parsed_tariff = lru_cache(maxsize=64)(load_tariff)


class Change(Struct, frozen=True):
    """An addition has no `before`; a removal has no `after`."""

    before: Record | None
    after: Record | None

    @property
    def record(self) -> Any:
        return self.after or self.before

    @property
    def table(self) -> Table:
        return table_of(self.record)

    def reversed(self) -> "Change":
        return Change(self.after, self.before)


def added(records: Iterable[Record]) -> list[Change]:
    return [Change(None, record) for record in records]


class Book:
    def __init__(
        self, rows: Mapping[type, Mapping[Key, Any]] | None = None, folders: Mapping[AccountKey, Folder] | None = None
    ) -> None:
        self._rows = rows or {table.record: {} for table in TABLES.values()}
        self.folders = folders or {}

    @staticmethod
    def of(records: Iterable[Record]) -> "Book":
        rows: dict[type, dict[Key, Any]] = {table.record: {} for table in TABLES.values()}
        for record_type, run in groupby(records, type):
            key_of = TABLE_OF[record_type].key
            rows[record_type].update((key_of(record), record) for record in run)
        folders: dict[AccountKey, dict[type, tuple[Any, ...]]] = defaultdict(dict)
        for table in (table for table in TABLES.values() if table.per_carrier):
            grouped = defaultdict(list)
            for record in rows[table.record].values():
                grouped[record.company, record.cic].append(record)
            for account, filed in grouped.items():
                folders[account][table.record] = tuple(sorted(filed, key=table.key))
        return Book(rows, dict(folders))

    def all(self, record_type: type[R]) -> list[R]:
        """In the order of their keys, so that the order of entry never shows."""
        rows = self._rows[record_type]
        return [rows[key] for key in sorted(rows)]

    def count(self, record_type: type[Record]) -> int:
        return len(self._rows[record_type])

    def get(self, record_type: type[R], key: Key) -> R | None:
        return self._rows[record_type].get(key)

    def counterpart(self, record: R) -> R | None:
        """The record on file that has the same key."""
        return self.get(type(record), table_of(record).key(record))

    def next_number(self, record_type: type[Record]) -> int:
        return int(max(self._rows[record_type], default=0)) + 1

    def folder(self, key: AccountKey) -> Folder:
        return self.folders.get(key, _EMPTY)

    def filed(self, record_type: type[R], company: str, cic: str) -> tuple[R, ...]:
        return self.folder((company, cic)).get(record_type, ())

    def setting(self, name: str) -> str:
        found = self.get(Setting, name)
        return found.value if found else ""

    @property
    def companies(self) -> Mapping[str, Company]:
        return self._rows[Company]

    @property
    def carriers(self) -> Mapping[str, Carrier]:
        return self._rows[Carrier]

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
            table_rows = rows[record_type] = dict(rows[record_type])
            touched: dict[AccountKey, dict[Key, Any]] = defaultdict(dict)
            for record in removed.get(record_type, ()):
                table_rows.pop(key_of(record), None)
                if table.per_carrier:
                    touched[record.company, record.cic][key_of(record)] = None
            for record in put.get(record_type, ()):
                key = key_of(record)
                table_rows[key] = record
                if table.per_carrier:
                    touched[record.company, record.cic][key] = record
            for account, edits in touched.items():
                folder = dict(folders.pop(account, _EMPTY))
                merged = {key_of(record): record for record in folder.pop(record_type, ())} | edits
                if kept := tuple(merged[key] for key in sorted(merged) if merged[key] is not None):
                    folder[record_type] = kept
                if folder:
                    folders[account] = folder
        return Book(rows, folders)
