"""Re-rating a bill: one line for each rate element and each stretch of days with one PVU and one price."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal, localcontext

from msgspec import Struct

from pvu_desk.records.facts import Billed, Facility, Usage
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.factors import Factor, FactorFinder, Stretch
from pvu_desk.rules.money import EXACT, HUNDRED, NO_MONEY, ZERO, to_cent
from pvu_desk.rules.prices import Price, RateCard, Span, rate_card
from pvu_desk.rules.streams import Stream, StreamKey


class Line(Struct, frozen=True, gc=False):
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
    stretches: tuple[Stretch, ...]
    lines: list[Line]
    unpriced: tuple[Span, ...]
    credit: Decimal

    @property
    def lacks_rate(self) -> bool:
        """Some days have no rate, and money may depend on it."""
        return bool(self.unpriced) and (
            bool(self.voip_billed)
            or any(
                stretch.factor.pvu is not None and stretch.start <= end and start <= stretch.end
                for stretch in self.stretches
                for start, end in self.unpriced
            )
        )


def rate_bills(account: Account, streams: Mapping[StreamKey, Stream], as_of: date) -> list[Bill]:
    card = rate_card(account)
    rows: tuple[Billed, ...] = (*account.own(Usage), *account.own(Facility))
    finders = {direction: FactorFinder(account, streams, direction) for direction in {row.direction for row in rows}}
    call_detail = account.company.method == "call-detail"
    with localcontext(EXACT):
        return [
            _rate(row, finders[row.direction], card, call_detail and account.tariff.on(row.start).call_detail)
            for row in rows
            if row.bill_date <= as_of
        ]


def _rate(row: Billed, finder: FactorFinder, card: RateCard, call_detail: bool) -> Bill:
    start, end = row.start, row.end
    if isinstance(row, Usage):
        element, units, ip_minutes = "", row.intrastate_minutes, (row.ip_minutes or ZERO) if call_detail else ZERO
        if row.unknown_minutes:
            units += row.unknown_minutes * (HUNDRED - (row.piu or ZERO)) / HUNDRED
    else:
        element, units, ip_minutes = row.element, row.quantity * (HUNDRED - (row.piu or ZERO)) / HUNDRED, ZERO
    one_percent = (units - ip_minutes) / HUNDRED
    billed = ZERO if row.billed_pvu is None else ip_minutes + one_percent * row.billed_pvu
    stretches = finder.stretches(row.bill_date, start, end)
    prices = card.over(row.direction, element, start, end)
    lines, credit = [], NO_MONEY
    for stretch in stretches:
        factor = stretch.factor
        due = ZERO if factor.pvu is None else ip_minutes + one_percent * factor.pvu
        difference = due - billed
        for price in prices.priced:
            first = stretch.start if stretch.start > price.start else price.start
            last = stretch.end if stretch.end < price.end else price.end
            if first > last:
                continue
            amount = difference * price.saving
            if first != start or last != end:
                # Dividing last keeps a true half cent exactly a half cent.
                amount = amount * days_in(first, last) / days_in(start, end)
            amount = to_cent(amount)
            credit += amount
            lines.append(Line(first, last, factor, price, due, amount))
    return Bill(row, units, ip_minutes, billed, stretches, lines, prices.unpriced, credit)
