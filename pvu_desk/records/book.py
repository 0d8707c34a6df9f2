"""Everything on file at one moment. A change makes a new book, which shares what did not change."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from msgspec import Struct

from pvu_desk.records.facts import Carrier, Company, Record
from pvu_desk.records.kept import OwnTariff, Setting
from pvu_desk.records.tables import TABLE_OF, TABLES, Key, Table
from pvu_desk.tariffs.loader import load_tariff
from pvu_desk.tariffs.shipped import shipped_tariffs
from pvu_desk.tariffs.tariff import Tariff

R = TypeVar("R", bound=Record)
# A company's name and a CIC. A blank CIC holds the rates and PVUTs that serve every carrier.
AccountKey = tuple[str, str]
# One account's records by their type, each in the order of their keys.
Folder = Mapping[type, tuple[Any, ...]]
_Rows = dict[Key, Any]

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


class Book:
    """Holds each record twice: in its table by key, and in the folder of its account, if it has one."""

    def __init__(
        self, rows: Mapping[type, _Rows] | None = None, folders: Mapping[AccountKey, Folder] | None = None
    ) -> None:
        self._rows = rows or {table.record: {} for table in TABLES.values()}
        self.folders = folders or {}

    @staticmethod
    def of(records: Iterable[Record]) -> "Book":
        return Book()._with(removed=(), put=records)

    def all(self, record_type: type[R]) -> list[R]:
        """In the order of their keys, so that the order of entry never shows."""
        return sorted(self._rows[record_type].values(), key=TABLE_OF[record_type].key)

    def count(self, record_type: type[Record]) -> int:
        return len(self._rows[record_type])

    def get(self, record_type: type[R], key: Key) -> R | None:
        return self._rows[record_type].get(key)

    def counterpart(self, record: R) -> R | None:
        """The record on file that has the same key."""
        return self._rows[type(record)].get(TABLE_OF[type(record)].key(record))

    def next_number(self, record_type: type[Record]) -> int:
        return int(max(self._rows[record_type], default=0)) + 1

    def folder(self, key: AccountKey) -> Folder:
        return self.folders.get(key, _EMPTY)

    def filed(self, record_type: type[R], company: str, cic: str) -> tuple[R, ...]:
        return self.folder((company, cic)).get(record_type, ())

    def setting(self, name: str) -> str:
        found = self.get(Setting, name)
        return found.value if found else ""

    @cached_property
    def companies(self) -> Mapping[str, Company]:
        return self._rows[Company]

    @cached_property
    def carriers(self) -> Mapping[str, Carrier]:
        return self._rows[Carrier]

    @cached_property
    def tariffs(self) -> Mapping[str, Tariff]:
        # The office's own come last, so that a later release can never displace one of them.
        return shipped_tariffs() | {own.tariff: parsed_tariff(own.definition) for own in self.all(OwnTariff)}

    def tariff_of(self, company: str) -> Tariff:
        return self.tariffs[self.companies[company].tariff]

    def changed(self, changes: Iterable[Change]) -> "Book":
        changes = list(changes)
        return self._with(
            removed=(change.before for change in changes if change.before),
            put=(change.after for change in changes if change.after),
        )

    def _with(self, removed: Iterable[Record], put: Iterable[Record]) -> "Book":
        removed_by_type, put_by_type = _by_type(removed), _by_type(put)
        rows, folders = dict(self._rows), dict(self.folders)
        for record_type in removed_by_type.keys() | put_by_type.keys():
            table = TABLE_OF[record_type]
            gone, new = removed_by_type.get(record_type, {}), put_by_type.get(record_type, {})
            rows[record_type] = rows[record_type] | new
            for key in gone:
                if key not in new:
                    rows[record_type].pop(key, None)
            if table.per_carrier:
                _refile(folders, table, gone, new)
        return Book(rows, folders)


def _refile(folders: dict[AccountKey, Folder], table: Table, gone: _Rows, new: _Rows) -> None:
    """Replaces only the folders that change, so that every other account keeps its figures."""
    arrivals: dict[AccountKey, list[Record]] = defaultdict(list)
    for record in new.values():
        arrivals[record.company, record.cic].append(record)
    for account in sorted(arrivals.keys() | {(record.company, record.cic) for record in gone.values()}):
        folder = dict(folders.pop(account, _EMPTY))
        filed = folder.pop(table.record, ())
        staying = [record for record in filed if (key := table.key(record)) not in gone and key not in new]
        if records := staying + arrivals[account]:
            folder[table.record] = tuple(sorted(records, key=table.key))
        if folder:
            folders[account] = folder


def _by_type(records: Iterable[Record]) -> dict[type, _Rows]:
    grouped: dict[type, _Rows] = defaultdict(dict)
    for record in records:
        grouped[type(record)][TABLE_OF[type(record)].key(record)] = record
    return grouped
