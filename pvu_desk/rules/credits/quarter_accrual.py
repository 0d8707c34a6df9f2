"""What to accrue at a quarter's end: the credits that were due by then and not yet issued."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.past_dues import PastDues
from pvu_desk.rules.credits.roll_forward import roll_forward
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.money import NO_MONEY, total


class QuarterAccrual(Struct, frozen=True, kw_only=True):
    """One account's closing balance in the roll-forward, split in two. A negative amount is a charge."""

    company: str
    cic: str
    quarter_end: date
    amount: Decimal
    not_accrued: Decimal  # charges that were held back, or past the limit on back billing
    usage: Period | None  # of the bills that were outstanding


def quarter_accrual(figures: AccountFigures, quarter_end: date) -> QuarterAccrual:
    movements = roll_forward(figures, Period(quarter_start(quarter_end), quarter_end)).movements
    closing = movements[-1].closing if movements else NO_MONEY
    then = AccountFigures(figures.account, quarter_end)
    booked = PastDues(then).booked(quarter_end)
    # An edit that no credit has made up is in no closing balance, so it cannot be taken out of one.
    not_accrued = total(
        min(booked.get((balance.bill_date, balance.direction), NO_MONEY) - balance.issued, NO_MONEY)
        for balance in then.balances
        if balance.held or balance.barred
    )
    rows = [bill.row for balance in then.balances if balance.can_issue for bill in balance.bills if bill.credit]
    company, cic = figures.account.key
    return QuarterAccrual(
        company=company,
        cic=cic,
        quarter_end=quarter_end,
        amount=closing - not_accrued,
        not_accrued=not_accrued,
        usage=Period(min(row.start for row in rows), max(row.end for row in rows)) if rows else None,
    )
