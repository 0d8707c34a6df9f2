"""The whole office on one day. An account that a change did not touch keeps its figures."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, TypeVar

from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import AccountKey, Book
from pvu_desk.rules.account import Account, account_keys
from pvu_desk.rules.balances import Totals
from pvu_desk.rules.reckoning import Reckoning

T = TypeVar("T")
Derive = Callable[[Reckoning], Iterable[object]]


class Ledger:
    def __init__(self, book: Book, as_of: date, earlier: "Ledger | None" = None) -> None:
        self.book, self.as_of = book, as_of
        self.reckonings: dict[AccountKey, Reckoning] = {}
        self._derived: dict[AccountKey, dict[object, Any]] = {}
        for key in account_keys(book):
            account = Account.of(book, *key)
            kept = earlier.reckonings.get(key) if earlier and earlier.as_of == as_of else None
            if earlier and kept and kept.account.is_same(account):
                self.reckonings[key], self._derived[key] = kept, earlier._derived[key]
            else:
                self.reckonings[key], self._derived[key] = Reckoning(account, as_of), {}

    def reckoning(self, company: str, cic: str) -> Reckoning:
        return self.reckonings.get((company, cic)) or Reckoning(Account.of(self.book, company, cic), self.as_of)

    def select(self, company: str = "", cic: str = "") -> list[Reckoning]:
        return [self.reckonings[key] for key in self._keys(company, cic)]

    def gather(self, derive: Callable[[Reckoning], Iterable[T]], company: str = "", cic: str = "") -> list[T]:
        """What `derive` gives for each account, remembered until that account changes."""
        self.work_out([derive], self.lacking([derive], company, cic))
        return [item for key in self._keys(company, cic) for item in self._derived[key][derive]]

    def lacking(self, derives: Sequence[Derive], company: str = "", cic: str = "") -> list[AccountKey]:
        return [key for key in self._keys(company, cic) if not all(derive in self._derived[key] for derive in derives)]

    def work_out(self, derives: Sequence[Derive], keys: Sequence[AccountKey], progress: Progress = unwatched) -> None:
        for key in watched(keys, progress):
            for derive in derives:
                if derive not in self._derived[key]:
                    self._derived[key][derive] = list(derive(self.reckonings[key]))

    def totals(self, company: str = "") -> Totals:
        return sum((each.totals for each in self.select(company)), Totals())

    def _keys(self, company: str, cic: str) -> list[AccountKey]:
        return [key for key in self.reckonings if company in ("", key[0]) and cic in ("", key[1])]
