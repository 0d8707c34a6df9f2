"""What was due on each bill on a past day, as it stood then.

Letters and steps have dates, so a past day can be rated as it stood. An edit to a bill or a rate has none. Where a
credit shows what the bill came to before the edit, the edit counts from the credit that makes up the difference.
Only the records decide this, never the as-of date, or a closed quarter would move with it.
"""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.records.kinds import CreditKind, LineKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.following import UsageIndex
from pvu_desk.rules.credits.frozen_lines import rate_frozen_lines
from pvu_desk.rules.factors.finder import Stretch
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.rating.bills import Bill, BillKey
from pvu_desk.vocabulary import Direction

Dues = dict[BillKey, Decimal]
# A credit that nets a fall on old bills does not say on which.
_SOME_OLD_BILL = date.min, Direction.BOTH


class _Share(Struct):
    """What one credit holds for one bill."""

    credit: Credit
    due: Decimal = NO_MONEY  # what it found to be due
    amount: Decimal = NO_MONEY  # what it gave
    lines: list[CreditLine] = []  # those of what was due
    is_split: bool = False  # its lines' usage is now on several bills


class PastDues:
    def __init__(self, figures: AccountFigures) -> None:
        account, self._figures = figures.account, figures
        days = [*(credit.date for credit in account.own(Credit)), *(row.bill_date for row in account.billed_rows)]
        last = max(days, default=date.min)
        self._complete = figures if last <= figures.as_of else AccountFigures(account, last)
        self._bill_per_period = {_usage(bill): bill for bill in self._complete.bills if not bill.settled}.values()
        self._figures_on: dict[date, AccountFigures] = {}
        self._rated_on: dict[date, Dues] = {}
        self._shares = self._find_shares()

    @property
    def first_day(self) -> date | None:
        """That of the first bill or credit. A bill that was credited counts even once it is gone."""
        bills = (balance.bill_date for balance in self._complete.balances[:1])
        return min((*bills, *self.issued_by_day()), default=None)

    def issued_by_day(self) -> dict[date, Decimal]:
        """Through the as-of date."""
        issued: dict[date, Decimal] = defaultdict(Decimal)
        for share in (share for shares in self._shares.values() for share in shares):
            if share.credit.date <= self._figures.as_of:
                issued[share.credit.date] += share.amount
        return issued

    def booked(self, day: date) -> Dues:
        """What was due at the end of a day. On one that is still to come, it is all that is due now."""
        if day > self._figures.as_of:
            return _dues(self._figures, day)
        dues = self._without_edits(day)
        if netted := self._netted_edits(day):
            dues[_SOME_OLD_BILL] = -netted
        return dues

    def _without_edits(self, day: date) -> Dues:
        dues = dict(self._rated(day))
        for bill, shares in self._shares.items():
            bill_date, _ = bill
            if bill_date <= day and (frozen := _frozen_on(shares, day)):
                rated_then = self._rated(max(frozen.credit.date, bill_date)).get(bill, NO_MONEY)
                if edit := rated_then - frozen.due:
                    less_the_edit = dues.get(bill, NO_MONEY) - edit
                    dues[bill] = less_the_edit if frozen.is_split else self._before_edit(bill, frozen, day)
        return dues

    def _before_edit(self, bill: BillKey, frozen: _Share, day: date) -> Decimal:
        """An edit is worth another sum under another PVU, so the credit's own lines are rated with that day's."""
        bill_date, direction = bill
        rows = self._complete.by_bill.get(bill, ())
        corrected = next((row.rated_as for row in rows if row.row.correction), bill_date)

        def rated_on(as_of: date) -> Decimal:
            finder = self._on(as_of).finder(direction)
            regular = rate_frozen_lines((line for line in frozen.lines if not line.correction), finder, bill_date)
            return regular + rate_frozen_lines((line for line in frozen.lines if line.correction), finder, corrected)

        on_the_day = rated_on(day)
        return frozen.due if on_the_day == rated_on(max(frozen.credit.date, bill_date)) else on_the_day

    def _on(self, day: date) -> AccountFigures:
        if day not in self._figures_on:
            self._figures_on[day] = AccountFigures(self._figures.account, day)
        return self._figures_on[day]

    def _netted_edits(self, day: date) -> Decimal:
        """A credit may give a bill less than it found due, to net too much credit on another bill. As far as no dated
        change explains that excess, it comes of an edit, which has then been made up."""
        issued: Dues = {}
        short = NO_MONEY
        for bill, shares in self._shares.items():
            known = [share for share in shares if share.credit.date <= day]
            issued[bill] = total(share.amount for share in known)
            if known and known[-1].credit.kind == CreditKind.CREDIT and known[-1].due > issued[bill]:
                short += known[-1].due - issued[bill]
        if not short:
            return NO_MONEY
        last_credit = max(credit.date for credit in self._figures.account.own(Credit) if credit.date <= day)
        dues = self._without_edits(last_credit)
        explained = total(max(amount - dues.get(bill, NO_MONEY), NO_MONEY) for bill, amount in issued.items())
        return max(short - explained, NO_MONEY)

    def _rated(self, day: date) -> Dues:
        """Few letters reach back, so the bills are rated anew only if one of them had another PVU then."""
        if day not in self._rated_on:
            then = self._on(day)
            same = all(_had_same_pvu(then, bill) for bill in self._bill_per_period if bill.row.bill_date <= day)
            self._rated_on[day] = _dues(self._complete if same else then, day)
        return self._rated_on[day]

    def _find_shares(self) -> dict[BillKey, list[_Share]]:
        """For each bill in the books, its credits in turn."""
        account = self._figures.account
        credits = {credit.number: credit for credit in account.own(Credit)}
        index = UsageIndex(self._complete.bills if credits else ())
        found: dict[BillKey, list[_Share]] = defaultdict(list)
        for line in sorted(account.own(CreditLine), key=lambda line: (credits[line.number].date, line.number)):
            parts = index.follow(line)
            for part in parts:
                if part.bill_date >= account.company.opening:
                    shares = found[part.bill_date, part.direction]
                    if not shares or shares[-1].credit.number != line.number:
                        shares.append(_Share(credits[line.number]))
                    shares[-1].amount += part.amount
                    if part.kind == LineKind.DUE:
                        shares[-1].due += part.amount
                        shares[-1].lines.append(part)
                        shares[-1].is_split |= len(parts) > 1
        return found


def _frozen_on(shares: list[_Share], day: date) -> _Share | None:
    """The last credit by that day, or else the first. A void ends what a credit froze; a lump sum froze nothing."""
    rated = [share for share in shares if share.credit.kind != CreditKind.EARLIER]
    last = next((share for share in reversed(rated) if share.credit.date <= day), rated[0] if rated else None)
    return last if last and last.credit.kind == CreditKind.CREDIT else None


def _dues(figures: AccountFigures, day: date) -> Dues:
    return {
        (balance.bill_date, balance.direction): balance.due for balance in figures.balances if balance.bill_date <= day
    }


def _usage(bill: Bill) -> tuple[object, ...]:
    return bill.row.bill_date, bill.rated_as, bill.row.direction, bill.row.start, bill.row.end


def _had_same_pvu(then: AccountFigures, bill: Bill) -> bool:
    row = bill.row
    return _pvus(then.finder(row.direction).stretches(bill.rated_as, row.start, row.end)) == _pvus(bill.stretches)


def _pvus(stretches: tuple[Stretch, ...]) -> list[tuple[date, Decimal | None]]:
    return [(stretch.end, stretch.factor.pvu) for stretch in stretches]
