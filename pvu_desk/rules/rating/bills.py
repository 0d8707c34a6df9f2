"""A re-rated bill: one line for each rate element and each stretch of days with one PVU and one price."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal, localcontext

from msgspec import Struct

from pvu_desk.records.facts import Billed
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.factors.finder import Factor, Stretch
from pvu_desk.rules.money import EXACT, HUNDRED, NO_MONEY, ZERO, to_cent, total
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.rules.rating.prices import Price, Prices, Span
from pvu_desk.vocabulary import Direction

BillKey = tuple[date, Direction]  # what the rows of one direction of one bill share


class RatedLine(Struct, frozen=True, gc=False):
    start: date
    end: date
    factor: Factor
    price: Price
    voip_due: Decimal  # for the whole period, before the share of days
    credit: Decimal


class Bill(Struct, frozen=True, gc=False):
    """One row of usage or facilities, re-rated."""

    row: Billed
    units: Decimal  # intrastate, after the PIU
    ip_minutes: Decimal  # those that go to interstate rates whole; 0 under the factor method
    voip_billed: Decimal
    tolerance: int  # in VoIP minutes; 0 unless the row gives those minutes
    stretches: tuple[Stretch, ...]
    prices: Prices
    credit: Decimal
    rated_as: date  # the bill date whose factors govern; for a correction, that of the bill it corrects
    settled: bool  # from before the books opened (R20)
    lacks_factor: bool  # it shows a VoIP share, and no factor is on file to check that against (R20)
    lacks_rate: bool  # some days have no rate, and money may depend on it

    @property
    def has_gap(self) -> bool:
        return self.prices.has_gap

    @property
    def unpriced(self) -> tuple[Span, ...]:
        return self.prices.unpriced

    @property
    def at_parity(self) -> tuple[Span, ...]:
        return self.prices.at_parity

    @property
    def lines(self) -> list[RatedLine]:
        """They add up to the credit. Few bills are ever looked into, so they are made on demand."""
        lines = []
        with localcontext(EXACT):
            for stretch in self.stretches:
                due = voip_units(self.units, self.ip_minutes, stretch.factor.pvu)
                difference = units_to_credit(due, self.voip_billed, self.tolerance)
                for price in self.prices.priced:
                    first, last = max(stretch.start, price.start), min(stretch.end, price.end)
                    if first <= last:
                        credit = line_credit(self.row, stretch, price, difference)
                        lines.append(RatedLine(first, last, stretch.factor, price, due, credit))
        return lines

    @property
    def credit_after_parity(self) -> Decimal:
        parity = parity_day(self.row.direction, self.row.service)
        if not self.credit or self.row.end < parity:
            return NO_MONEY
        if self.row.start >= parity:
            return self.credit
        return total(line.credit for line in self.lines if line.end >= parity)


def voip_units(units: Decimal, ip_minutes: Decimal, pvu: Decimal | None) -> Decimal:
    return ZERO if pvu is None else ip_minutes + (units - ip_minutes) * pvu / HUNDRED


def units_to_credit(due: Decimal, billed: Decimal, tolerance: int) -> Decimal:
    """A difference within the tolerance is the billing system's rounding (R21)."""
    difference = due - billed
    return difference if abs(difference) >= tolerance else ZERO


def line_credit(row: Billed, stretch: Stretch, price: Price, difference: Decimal) -> Decimal:
    """For the days that have both this PVU and this price."""
    amount = difference * price.saving
    if not (stretch.start == price.start == row.start and stretch.end == price.end == row.end):
        days = max(days_in(max(stretch.start, price.start), min(stretch.end, price.end)), 0)
        # Dividing last keeps a true half cent exactly a half cent.
        amount = amount * days / days_in(row.start, row.end)
    return to_cent(amount)


def invoice_numbers(bills: Iterable[Bill]) -> str:
    """Usually one. A carrier with several accounts may get several invoices on one day."""
    return ", ".join(sorted({number for bill in bills if bill.row.invoice for number in bill.row.invoice.split(", ")}))
