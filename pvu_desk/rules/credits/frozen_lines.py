"""An issued credit's own minutes and rates, rated with the factors of another day."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal, localcontext

from msgspec.structs import replace

from pvu_desk.records.kept import CreditLine
from pvu_desk.rules.dates import DAY, days_in
from pvu_desk.rules.factors.finder import FactorFinder
from pvu_desk.rules.money import EXACT, NO_MONEY, ZERO, to_cent
from pvu_desk.rules.rating.bills import units_to_credit, voip_units


def rate_frozen_lines(lines: Iterable[CreditLine], finder: FactorFinder, rated_as: date) -> Decimal:
    credit = NO_MONEY
    with localcontext(EXACT):
        for line, start, end in _spans(lines):
            saving = (line.multiplier or ZERO) * ((line.intrastate or ZERO) - (line.interstate or ZERO))
            for stretch in finder.stretches(rated_as, start, end):
                due = voip_units(line.units or ZERO, line.ip_minutes or ZERO, stretch.factor.pvu)
                units = units_to_credit(due, line.voip_billed or ZERO, line.tolerance)
                credit += to_cent(units * saving * days_in(stretch.start, stretch.end) / (line.period_days or 1))
    return credit


def _spans(lines: Iterable[CreditLine]) -> list[tuple[CreditLine, date, date]]:
    """Lines that were cut only where the PVU changed are joined again, since each cut is rounded apart."""
    starts: dict[tuple[CreditLine, date], date] = {}  # by the line without its factor, and its last day
    for line in lines:
        if line.start and line.end:
            bare = replace(
                line,
                line=0,
                start=None,
                end=None,
                amount=NO_MONEY,
                pvuc=None,
                pvut=None,
                pvu=None,
                voip_due=None,
                source="",
            )
            starts[bare, line.end] = starts.pop((bare, line.start - DAY), line.start)
    return [(line, start, end) for (line, end), start in starts.items()]
