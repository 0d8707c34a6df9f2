"""The whole office on one day. An account that a change did not touch keeps its figures."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, TypeVar

from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import AccountKey, Book
from pvu_desk.rules.account import Account, account_keys
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Totals

T = TypeVar("T")
Derive = Callable[[AccountFigures], Iterable[object]]


class OfficeFigures:
    """Every account's figures on the as-of date, with whatever the screens have derived from them."""

    def __init__(self, book: Book, as_of: date, earlier: "OfficeFigures | None" = None) -> None:
        self.book, self.as_of = book, as_of
        self.accounts: dict[AccountKey, AccountFigures] = {}
        self._derived: dict[AccountKey, dict[object, Any]] = {}
        for key in account_keys(book):
            account = Account.of(book, *key)
            kept = earlier.accounts.get(key) if earlier and earlier.as_of == as_of else None
            if earlier and kept and kept.account.is_same(account):
                self.accounts[key], self._derived[key] = kept, earlier._derived[key]
            else:
                self.accounts[key], self._derived[key] = AccountFigures(account, as_of), {}

    def of_account(self, company: str, cic: str) -> AccountFigures:
        return self.accounts.get((company, cic)) or AccountFigures(Account.of(self.book, company, cic), self.as_of)

    # The first release's names, which scripts use to call the functions of `pvu_desk.office`.
    reckoning = of_account

    @property
    def reckonings(self) -> dict[AccountKey, AccountFigures]:
        return self.accounts

    def select(self, company: str = "", cic: str = "") -> list[AccountFigures]:
        return [self.accounts[key] for key in self._keys(company, cic)]

    def gather(self, derive: Callable[[AccountFigures], Iterable[T]], company: str = "", cic: str = "") -> list[T]:
        """What `derive` gives for each account, remembered until that account changes."""
        self.work_out([derive], self.lacking([derive], company, cic))
        return [item for key in self._keys(company, cic) for item in self._derived[key][derive]]

    def lacking(self, derives: Sequence[Derive], company: str = "", cic: str = "") -> list[AccountKey]:
        return [key for key in self._keys(company, cic) if not all(derive in self._derived[key] for derive in derives)]

    def work_out(self, derives: Sequence[Derive], keys: Sequence[AccountKey], progress: Progress = unwatched) -> None:
        for key in watched(keys, progress):
            for derive in derives:
                if derive not in self._derived[key]:
                    self._derived[key][derive] = list(derive(self.accounts[key]))

    def totals(self, company: str = "") -> Totals:
        return sum((figures.totals for figures in self.select(company)), Totals())

    def _keys(self, company: str, cic: str) -> list[AccountKey]:
        return [key for key in self.accounts if company in ("", key[0]) and cic in ("", key[1])]
