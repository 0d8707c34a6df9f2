"""The factors that the billing system should hold for the next bill run."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import percent, short_date
from pvu_desk.records.facts import Carrier
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.monthly import applied_pvu
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.money import ZERO
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.vocabulary import Direction

_MONTHS_AHEAD = 4  # far enough to see a held letter start


class BillRunFactor(Struct, frozen=True):
    company: str
    carrier: Carrier
    ban: str
    direction: Direction
    next_bill: date
    factor: Factor
    since: date  # the first bill with this PVU
    previous: Decimal | None  # what the last bill had
    change: str
    must_change: bool = False


class FactorChange(Struct, frozen=True):
    """A PVU that the billing system must be given before the next bill."""

    cic: str
    direction: Direction
    next_bill: date
    pvu: Decimal


def factors_to_change(figures: AccountFigures) -> Iterator[FactorChange]:
    """Only where the newest bill shows that the factor moves money, and the factor is not still to be entered."""
    usage_from = add_months(figures.next_bill_date, -1, 1)
    for direction in figures.billed_directions:
        last = _last_bill(figures, direction)
        if last and last.has_gap and not last.lacks_factor and usage_from < parity_day(direction, last.row.service):
            pvu = figures.factor_on(direction, figures.next_bill_date).pvu or ZERO
            if pvu != (applied_pvu(last) or ZERO):
                yield FactorChange(figures.account.carrier.cic, direction, figures.next_bill_date, pvu)


def bill_run_factors(figures: AccountFigures) -> Iterator[BillRunFactor]:
    for direction in figures.billed_directions:
        yield _for_direction(figures, direction)


def _last_bill(figures: AccountFigures, direction: Direction) -> Bill | None:
    """Of the newest bill's rows, the one that best shows the factor."""
    for (_, way), bills in reversed(figures.by_bill.items()):
        if way == direction and (regular := [bill for bill in bills if not bill.row.correction]):
            return max(regular, key=lambda bill: (bill.has_gap, bill.units))
    return None


def _for_direction(figures: AccountFigures, direction: Direction) -> BillRunFactor:
    account, next_bill = figures.account, figures.next_bill_date

    def bill(months: int) -> date:
        return add_months(next_bill, months, account.company.bill_day)

    def factor(months: int) -> Factor:
        return figures.factor_on(direction, bill(months))

    coming, last, back = factor(0), factor(-1), 0
    while coming.pvu is not None and factor(back - 1).pvu == coming.pvu and bill(back - 1) >= account.company.opening:
        back -= 1
    notes = []
    if coming.pvu != last.pvu:
        only_pvut = coming.pvuc_source == last.pvuc_source and coming.pvut != last.pvut
        notes.append(
            f"Changed from {percent(last.pvu)}: "
            f"{f'{coming.terms.pvut_name} now {coming.pvut}%' if only_pvut else coming.origin}."
        )
    on_file = _last_bill(figures, direction)
    billed = applied_pvu(on_file) if on_file else last.pvu
    # Where the factor moves no money, a billing system that holds none is not wrong.
    is_idle = on_file is not None and not on_file.has_gap and not billed
    if not is_idle and billed not in (coming.pvu, last.pvu):
        notes.append(f"The last bill on file used {percent(billed) if billed else 'no PVU'}.")
    if later := next((months for months in range(1, _MONTHS_AHEAD + 1) if factor(months).pvu != coming.pvu), None):
        notes.append(f"Becomes {percent(factor(later).pvu)} on {short_date(bill(later))}.")
    return BillRunFactor(
        account.company.company,
        account.carrier,
        account.ban,
        direction,
        next_bill,
        coming,
        bill(back),
        billed,
        " ".join(notes),
        must_change=not is_idle and (billed or ZERO) != (coming.pvu or ZERO),
    )
