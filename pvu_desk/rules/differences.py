"""The difference that a change makes: each account's figures with it, set against those without it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.records.book import AccountKey, Change
from pvu_desk.records.facts import Carrier, Company, Event, Facility, Letter, Usage
from pvu_desk.records.kept import Credit
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.bills import BillKey
from pvu_desk.vocabulary import Direction


class BillDifference(Struct, frozen=True, kw_only=True):
    """One direction of one bill. A bill that comes or goes has an empty balance on the other side."""

    company: str
    cic: str
    before: Balance
    after: Balance
    credits: tuple[int, ...]  # the numbers of those issued for it that are not void

    @property
    def bill_date(self) -> date:
        return self.after.bill_date

    @property
    def direction(self) -> Direction:
        return self.after.direction

    @property
    def due_before(self) -> Decimal:
        return self.before.due

    @property
    def due_after(self) -> Decimal:
        return self.after.due


class AccountDifference:
    """One account without the change and with it. Nothing is rated until a difference is asked for."""

    def __init__(self, before: AccountFigures, after: AccountFigures, merged: AccountFigures | None = None) -> None:
        """`merged` is the account of another carrier, which the change makes part of this one."""
        self.before, self.after, self._merged = before, after, merged

    @cached_property
    def bills(self) -> list[BillDifference]:
        """Those on which an amount changes, or whether it can be issued. Oldest first."""
        before, after = _balances_by_bill(self.before), _balances_by_bill(self.after)
        for key, balance in (_balances_by_bill(self._merged) if self._merged else {}).items():
            own = before.get(key) or Balance(*key)
            before[key] = replace(balance, due=own.due + balance.due, issued=own.issued + balance.issued)
        company, cic = self.after.account.key
        credits = self.after.account.own(Credit)
        void = {number for credit in credits if credit.reverses for number in (credit.number, credit.reverses)}
        found = []
        for key in sorted(before.keys() | after.keys()):
            old, new = before.get(key) or Balance(*key), after.get(key) or Balance(*key)
            if (old.due, old.issued, old.why_not_issued) != (new.due, new.issued, new.why_not_issued):
                numbers = tuple(sorted({line.number for line in new.issued_lines} - void))
                found.append(BillDifference(company=company, cic=cic, before=old, after=new, credits=numbers))
        return found

    @property
    def taken_back(self) -> Decimal:
        """How much more of what was issued stops being due."""
        if not self.after.account.own(Credit):
            return NO_MONEY
        return max(total(bill.after.over_issued - bill.before.over_issued for bill in self.bills), NO_MONEY)

    def with_later_records(self) -> "AccountDifference":
        """The same, as of the day of the account's last record, if that is after the as-of date."""
        return self._no_earlier_than(max(_last_day(self.before.account), _last_day(self.after.account)))

    def at_next_issue(self) -> "AccountDifference":
        """The same, on the first day on which a credit can be issued: none is dated before the last one."""
        return self._no_earlier_than(max((credit.date for credit in self.after.account.own(Credit)), default=date.min))

    def _no_earlier_than(self, day: date) -> "AccountDifference":
        if day <= self.after.as_of:
            return self
        merged = AccountFigures(self._merged.account, day) if self._merged else None
        return AccountDifference(
            AccountFigures(self.before.account, day), AccountFigures(self.after.account, day), merged
        )


def account_differences(figures: OfficeFigures, changes: Sequence[Change]) -> list[AccountDifference]:
    """One for each account that the changes touch."""
    changed = OfficeFigures(figures.book.changed(changes), figures.as_of, figures)
    company_names, cics = _renames(changes)
    pairs: dict[AccountKey, AccountFigures] = {
        (company_names.get(company, company), cics.get(cic, cic)): before
        for (company, cic), before in figures.accounts.items()
    }
    merges = _merges(changes)
    merged = {(company, merges[cic]): pairs.pop((company, cic)) for company, cic in list(pairs) if cic in merges}
    found = []
    for key in sorted(pairs.keys() | changed.accounts.keys()):
        before = pairs.get(key) or _without_records(changed.accounts[key])
        after = changed.accounts.get(key) or _without_records(before)
        if before is not after:
            found.append(AccountDifference(before, after, merged.get(key)))
    return found


def _renames(changes: Sequence[Change]) -> tuple[dict[str, str], dict[str, str]]:
    """New company names and new CICs, by the old."""
    company_names, cics = {}, {}
    for change in changes:
        if isinstance(change.before, Company) and isinstance(change.after, Company):
            company_names[change.before.company] = change.after.company
        elif isinstance(change.before, Carrier) and isinstance(change.after, Carrier):
            cics[change.before.cic] = change.after.cic
    return company_names, cics


def _merges(changes: Sequence[Change]) -> dict[str, str]:
    """The CIC that stays, by the one that goes."""
    gone = {change.before.cic for change in changes if isinstance(change.before, Carrier) and not change.after}
    staying = [change.after for change in changes if isinstance(change.after, Carrier)]
    return {cic: carrier.cic for carrier in staying for cic in carrier.former_cics.split() if cic in gone}


def _without_records(figures: AccountFigures) -> AccountFigures:
    return AccountFigures(replace(figures.account, folder={}), figures.as_of)


def _balances_by_bill(figures: AccountFigures) -> dict[BillKey, Balance]:
    return {(balance.bill_date, balance.direction): balance for balance in figures.balances}


def _last_day(account: Account) -> date:
    days = [
        *(row.bill_date for row in account.own(Usage)),
        *(row.bill_date for row in account.own(Facility)),
        *(letter.received for letter in account.own(Letter)),
        *(event.date for event in account.own(Event)),
        *(credit.date for credit in account.own(Credit)),
    ]
    return max(days, default=date.min)
