"""The whole office on one day. An account that a change did not touch keeps its figures."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, TypeVar

from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import AccountKey, Book
from pvu_desk.rules.account import Account, account_keys
from pvu_desk.rules.balances import Totals
from pvu_desk.rules.reckoning import Reckoning

T = TypeVar("T")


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
        return [each for key, each in self.reckonings.items() if company in ("", key[0]) and cic in ("", key[1])]

    def gather(self, derive: Callable[[Reckoning], Iterable[T]], company: str = "", cic: str = "") -> list[T]:
        """What `derive` gives for each account, remembered until that account changes."""
        gathered: list[T] = []
        for reckoning in self.select(company, cic):
            derived = self._derived[reckoning.account.key]
            if derive not in derived:
                derived[derive] = list(derive(reckoning))
            gathered += derived[derive]
        return gathered

    def rate(self, progress: Progress = unwatched) -> Totals:
        """Works out every account's credits."""
        totals = Totals()
        for done, reckoning in enumerate(self.reckonings.values()):
            progress(done, len(self.reckonings))
            totals += reckoning.totals
        return totals
