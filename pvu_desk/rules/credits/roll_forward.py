"""What was owed at each quarter's end, as it stood then, so that a quarter opens where the one before it closed."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.past_dues import PastDues
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start
from pvu_desk.rules.money import NO_MONEY, total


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


def roll_forward(figures: AccountFigures, period: Period) -> RollForward:
    """Quarters in which nothing moved are left out, unless that would hide a balance."""
    past = PastDues(figures)
    issued = past.issued_by_day()
    if past.first_day is None:
        return RollForward([], NO_MONEY)
    start = max(period.start, quarter_start(past.first_day))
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
