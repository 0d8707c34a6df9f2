"""The factors that the billing system should hold for the next bill run."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from pvu_desk.display import percent, short_date
from pvu_desk.records.facts import Carrier
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.monthly import applied_pvu, shows_pvu
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.money import ZERO
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.vocabulary import Direction, Service

_MONTHS_AHEAD = 4  # far enough to see a held letter start


class ToDo(StrEnum):
    """The most pressing first."""

    CHANGE = "Change"
    LEAVE = "Leave"  # billing has a factor that is still to be entered, which the default must not displace (R20)
    OPTIONAL = "Optional"  # billing has another factor, but it moves no money
    NOTHING = ""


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
    to_do: ToDo

    @property
    def cic(self) -> str:
        return self.carrier.cic

    @property
    def pvu(self) -> Decimal | None:
        """What billing should hold."""
        return self.previous if self.to_do is ToDo.LEAVE else self.factor.pvu

    @property
    def has_start(self) -> bool:
        return self.factor.pvu is not None and self.to_do is not ToDo.LEAVE


def factors_to_change(figures: AccountFigures) -> Iterator[BillRunFactor]:
    """The PVUs that the billing system must be given before the next bill."""
    for direction in figures.billed_directions:
        coming = figures.factor_on(direction, figures.next_bill_date)
        if _to_do(figures, direction, coming, _last_bill(figures, direction)) is ToDo.CHANGE:
            yield _for_direction(figures, direction)


def bill_run_factors(figures: AccountFigures) -> Iterator[BillRunFactor]:
    for direction in figures.billed_directions:
        if not _is_unused(figures, direction):
            yield _for_direction(figures, direction)


def _is_unused(figures: AccountFigures, direction: Direction) -> bool:
    """No bill, letter or PVUT speaks of it, and its rates have reached parity."""
    coming = figures.factor_on(direction, figures.next_bill_date)
    at_parity = figures.as_of >= parity_day(direction, Service.ORDINARY)
    return at_parity and coming.lacks_pvut and not coming.pvuc_source and _last_bill(figures, direction) is None


def _last_bill(figures: AccountFigures, direction: Direction) -> Bill | None:
    """Of the newest bill's rows, the one that best shows the factor."""
    for (_, billed_direction), bills in reversed(figures.by_bill.items()):
        if billed_direction == direction and (regular := [bill for bill in bills if not bill.row.correction]):
            return max(regular, key=lambda bill: (bill.has_gap, bill.units))
    return None


def _to_do(figures: AccountFigures, direction: Direction, coming: Factor, last: Bill | None) -> ToDo:
    if last and last.lacks_factor and (coming.lacks_pvut or coming.pvuc_source is None):
        return ToDo.LEAVE
    month_before = add_months(figures.next_bill_date, -1, figures.account.company.bill_day)
    billed = applied_pvu(last) if last else figures.factor_on(direction, month_before).pvu
    is_in_place = (billed or ZERO) == (coming.pvu or ZERO) or (last and last.tolerance and shows_pvu(last, coming.pvu))
    if is_in_place or _needs_no_factor(last):
        return ToDo.NOTHING
    before_parity = month_before.replace(day=1) < parity_day(direction, last.row.service if last else Service.ORDINARY)
    return ToDo.CHANGE if before_parity and (last is None or last.has_gap) else ToDo.OPTIONAL


def _needs_no_factor(last: Bill | None) -> bool:
    """Where the factor moves no money, a billing system that holds none is not wrong."""
    return last is not None and not last.has_gap and not applied_pvu(last)


def _for_direction(figures: AccountFigures, direction: Direction) -> BillRunFactor:
    account, next_bill = figures.account, figures.next_bill_date

    def bill(months: int) -> date:
        return add_months(next_bill, months, account.company.bill_day)

    def factor(months: int) -> Factor:
        return figures.factor_on(direction, bill(months))

    coming, last, months_back = factor(0), factor(-1), 0
    while (
        coming.pvu is not None
        and factor(months_back - 1).pvu == coming.pvu
        and bill(months_back - 1) >= account.company.opening
    ):
        months_back -= 1
    notes = []
    if coming.pvu != last.pvu:
        only_pvut = coming.pvuc_source == last.pvuc_source and coming.pvut != last.pvut
        notes.append(
            f"Changed from {percent(last.pvu)}: "
            f"{f'{coming.terms.pvut_name} now {coming.pvut}%' if only_pvut else coming.origin}."
        )
    on_file = _last_bill(figures, direction)
    billed = applied_pvu(on_file) if on_file else last.pvu
    if not _needs_no_factor(on_file) and billed not in (coming.pvu, last.pvu):
        notes.append(f"The last bill on file used {percent(billed) if billed else 'no PVU'}.")
    if later := next((months for months in range(1, _MONTHS_AHEAD + 1) if factor(months).pvu != coming.pvu), None):
        notes.append(f"Becomes {percent(factor(later).pvu)} on {short_date(bill(later))}.")
    if coming.missing_pvut:
        notes.append(coming.missing_pvut.text)
    to_do = _to_do(figures, direction, coming, on_file)
    if to_do is ToDo.LEAVE:
        notes = [f"Its factor is not on file. Leave billing at {percent(billed)} until you have entered it."]
    return BillRunFactor(
        company=account.company.company,
        carrier=account.carrier,
        ban=account.ban,
        direction=direction,
        next_bill=next_bill,
        factor=coming,
        since=bill(months_back),
        previous=billed,
        change=" ".join(notes),
        to_do=to_do,
    )
