"""The monthly check: on each bill, the PVU that was applied beside the one that was due."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from enum import Enum, auto
from functools import cached_property

from msgspec import Struct

from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.money import HUNDRED, ZERO, total
from pvu_desk.rules.rating.bills import Bill, voip_units
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction, Service


class Verdict(Enum):
    RIGHT = auto()
    TOO_LOW = auto()
    TOO_HIGH = auto()
    NO_FACTOR = auto()
    NO_RATE = auto()
    NO_GAP = auto()
    SETTLED = auto()


VERDICT_WORDS = {
    Verdict.RIGHT: "Right",
    Verdict.TOO_LOW: "Too little VoIP",
    Verdict.TOO_HIGH: "Too much VoIP",
    Verdict.NO_FACTOR: "No factor on file",
    Verdict.NO_RATE: "No rate",
    Verdict.NO_GAP: "No money in it",
    Verdict.SETTLED: "Before the books",
}


class BillCheck(Struct, frozen=True, eq=False, dict=True):
    """All the minutes of one direction on one bill. Each figure is worked out on first use."""

    bill_date: date
    direction: Direction
    bills: Sequence[Bill]

    @property
    def company(self) -> str:
        return self.bills[0].row.company

    @property
    def cic(self) -> str:
        return self.bills[0].row.cic

    @cached_property
    def leading(self) -> Bill:
        """The row that best shows the factor."""
        return max(self.bills, key=_rank_as_example)

    @cached_property
    def applied(self) -> Decimal | None:
        """None: the bill does not say, so all of it was billed at intrastate rates."""
        return applied_pvu(self.leading)

    @property
    def due(self) -> Decimal | None:
        return self.leading.stretches[-1].factor.pvu

    @cached_property
    def amount(self) -> Decimal:
        return total(bill.credit for bill in self.bills)

    @property
    def minutes(self) -> Decimal:
        return minutes_once(bill for bill in self.bills if bill.row.service == self.leading.row.service)

    @property
    def is_correction(self) -> bool:
        return self.bills[0].row.correction and self.leading.row.correction

    @property
    def verdict(self) -> Verdict:
        if self.leading.settled:
            return Verdict.SETTLED
        if any(bill.lacks_rate for bill in self.bills):
            return Verdict.NO_RATE
        if self.leading.lacks_factor:
            return Verdict.NO_FACTOR
        if self.amount:
            return Verdict.TOO_LOW if self.amount > 0 else Verdict.TOO_HIGH
        matters = (self.applied or self.due is not None) and any(bill.has_gap and bill.units for bill in self.bills)
        return Verdict.RIGHT if matters else Verdict.NO_GAP

    @property
    def is_wrong(self) -> bool:
        """Another factor was applied, and it made a difference in money."""
        return bool(self.amount) and (self.applied or ZERO) != (self.due or ZERO)


def bill_checks(figures: AccountFigures) -> list[BillCheck]:
    """Oldest first."""
    return [
        BillCheck(day, direction, rows)
        for (day, direction), rows in figures.by_bill.items()
        if direction in MINUTE_DIRECTIONS
    ]


def regular_checks(figures: AccountFigures, direction: Direction, since: date = date.min) -> list[BillCheck]:
    """Those of one direction, without the bills that only correct others."""
    checks = (BillCheck(day, billed, rows) for (day, billed), rows in figures.by_bill.items() if billed == direction)
    return [check for check in checks if check.bill_date >= since and not check.is_correction]


def minutes_once(bills: Iterable[Bill]) -> Decimal:
    """Each element repeats the minutes, so only the element that has the most of them counts."""
    by_element: dict[object, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for bill in bills:
        row = bill.row
        by_element[row.bill_date, row.direction, row.service, row.start][row.element] += bill.units
    return sum((max(sums.values(), key=abs) for sums in by_element.values()), ZERO)


def applied_pvu(bill: Bill) -> Decimal | None:
    """Where a row gives VoIP minutes: the roundest percentage that those minutes allow."""
    rest = bill.units - bill.ip_minutes
    if not bill.tolerance:
        return bill.row.billed_pvu
    if not rest or not bill.voip_billed:
        return ZERO
    share = bill.voip_billed - bill.ip_minutes
    exact = share * HUNDRED / rest
    due = bill.stretches[-1].factor.pvu
    if shows_pvu(bill, due):
        return due
    for places in ("1", "0.1"):
        rounded = exact.quantize(Decimal(places), ROUND_HALF_UP)
        if abs(rest * rounded / HUNDRED - share) * 2 <= bill.tolerance:
            return rounded
    return exact.quantize(Decimal("0.01"), ROUND_HALF_UP)


def shows_pvu(bill: Bill, pvu: Decimal | None) -> bool:
    """Whether the row was billed with this PVU, as nearly as its rounded minutes tell."""
    difference = voip_units(bill.units, bill.ip_minutes, pvu) - bill.voip_billed
    return pvu is not None and (not difference or abs(difference) < bill.tolerance)


def _rank_as_example(bill: Bill) -> tuple[bool, bool, bool, Decimal]:
    return not bill.row.correction, bool(bill.credit), bill.row.service == Service.ORDINARY, abs(bill.units)
