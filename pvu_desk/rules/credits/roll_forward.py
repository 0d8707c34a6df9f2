"""What was owed at each quarter's end, as it stood then, so that a quarter opens where the one before it closed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from msgspec import Struct

from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.records.kinds import CreditKind, LineKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.following import UsageIndex
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start
from pvu_desk.rules.factors.finder import Stretch
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.rating.bills import Bill, BillKey

Dues = dict[BillKey, Decimal]


class Movement(Struct, frozen=True):
    """One quarter, or the part of it that is in the period."""

    quarter: date
    opening: Decimal
    new: Decimal  # due on its own bills
    true_ups: Decimal  # the change in what is due on earlier bills
    issued: Decimal

    @property
    def closing(self) -> Decimal:
        return self.opening + self.new + self.true_ups - self.issued


class RollForward(Struct, frozen=True):
    movements: list[Movement]
    later_true_ups: Decimal  # on the same bills, and in no closing balance yet


class _Edit(NamedTuple):
    """What has been changed in a bill's records since a credit froze it. It counts only from `until`."""

    bill: BillKey
    amount: Decimal
    since: date
    until: date


def roll_forward(figures: AccountFigures, period: Period) -> RollForward:
    """Quarters in which nothing moved are left out, unless that would hide a balance."""
    if not figures.balances:
        return RollForward([], NO_MONEY)
    past = _PastDues(figures)
    days = {credit.number: credit.date for credit in figures.account.own(Credit)}
    issued: dict[date, Decimal] = defaultdict(Decimal)
    for line in (line for balance in figures.balances for line in balance.issued_lines):
        issued[days[line.number]] += line.amount
    start = max(period.start, quarter_start(min([figures.balances[0].bill_date, *issued])))
    due = total(past.booked(start - DAY).values())
    balance = due - total(amount for day, amount in issued.items() if day < start)
    movements = []
    for part in _quarters(start, min(period.end, quarter_end(figures.as_of))):
        dues = past.booked(part.end)
        new = [amount for (bill_date, _), amount in dues.items() if bill_date >= part.start]
        given = [amount for day, amount in issued.items() if day in part]
        before, due = due, total(dues.values())
        true_ups = due - before - total(new)
        if new or given or true_ups:
            movements.append(Movement(quarter_start(part.start), balance, total(new), true_ups, total(given)))
            balance = movements[-1].closing
    if balance and not movements:
        movements.append(Movement(quarter_start(start), balance, NO_MONEY, NO_MONEY, NO_MONEY))
    due_now = total(balance.due for balance in figures.balances_in(Period(end=period.end)))
    return RollForward(movements, due_now - due)


def _quarters(start: date, end: date) -> Iterator[Period]:
    while start <= end:
        yield Period(start, min(quarter_end(start), end))
        start = quarter_start(start, 1)


class _PastDues:
    """Letters and steps have dates, so a past day can be rated as it stood. An edit to a bill or a rate has none: where
    a credit shows what the bill came to before it, the edit counts from the credit that makes up the difference."""

    def __init__(self, figures: AccountFigures) -> None:
        self._figures = figures
        self._credits = {credit.number: credit for credit in figures.account.own(Credit)}
        # Credits dated after the as-of date count too, or a past balance would depend on that date.
        newest = max((credit.date for credit in self._credits.values()), default=date.min)
        self._latest = figures if newest <= figures.as_of else AccountFigures(figures.account, newest)
        self._bill_per_period = {_usage(bill): bill for bill in self._latest.bills if not bill.settled}.values()
        self._rated_on: dict[date, Dues] = {}
        self._edits = list(self._find_edits())

    def booked(self, day: date) -> Dues:
        """What was due at the end of a day. On one that is still to come, it is all that is due now."""
        if day > self._figures.as_of:
            return _dues(self._figures, day)
        dues = dict(self._rated(day))
        for edit in self._edits:
            if edit.since <= day < edit.until:
                dues[edit.bill] = dues.get(edit.bill, NO_MONEY) - edit.amount
        return dues

    def _rated(self, day: date) -> Dues:
        """Few letters reach back, so the bills are rated anew only if one of them had another PVU then."""
        if day not in self._rated_on:
            then = AccountFigures(self._figures.account, day)
            same = all(_had_same_pvu(then, bill) for bill in self._bill_per_period if bill.row.bill_date <= day)
            self._rated_on[day] = _dues(self._latest if same else then, day)
        return self._rated_on[day]

    def _find_edits(self) -> Iterator[_Edit]:
        open_bills = {(balance.bill_date, balance.direction) for balance in self._latest.balances if balance.can_issue}
        for bill, frozen in self._frozen().items():
            credits = [self._credits[number] for number in frozen]
            for credit, following in zip(credits, [*credits[1:], None], strict=True):
                if credit.kind != CreditKind.CREDIT:
                    continue
                if amount := self._rated(credit.date).get(bill, NO_MONEY) - frozen[credit.number]:
                    since = bill[0] if credit is credits[0] else max(credit.date, bill[0])
                    # A difference that was netted against other bills, or is barred, has no credit of its own.
                    later = (other.date for other in self._credits.values() if other.number > credit.number)
                    settled = date.max if bill in open_bills else min(later, default=date.max)
                    yield _Edit(bill, amount, since, following.date if following else settled)

    def _frozen(self) -> dict[BillKey, dict[int, Decimal]]:
        """For each bill, what each credit in turn found to be due on it."""
        account = self._figures.account
        frozen: dict[BillKey, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        lines = sorted(account.own(CreditLine), key=lambda line: line.number)
        index = UsageIndex(self._latest.bills if lines else ())
        for number, of_credit in groupby(lines, key=lambda line: line.number):
            for share in (share for line in of_credit if line.kind != LineKind.LUMP for share in index.follow(line)):
                if share.bill_date >= account.company.opening:
                    amount = share.amount if share.kind == LineKind.DUE else NO_MONEY
                    frozen[share.bill_date, share.direction][number] += amount
        return frozen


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
