"""Re-rating an account's bills: what was due on each row, against what it was billed with."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal, localcontext
from functools import cached_property
from itertools import chain

from pvu_desk.display import short_date
from pvu_desk.records.facts import Billed, Usage
from pvu_desk.records.kinds import Method
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import DAY, first_bill_from
from pvu_desk.rules.factors.finder import Factor, FactorFinder, Stretch
from pvu_desk.rules.factors.formula import PvuFormula
from pvu_desk.rules.factors.history import FactorHistory, HistoryKey
from pvu_desk.rules.money import EXACT, HUNDRED, NO_MONEY, ZERO
from pvu_desk.rules.rating.bills import Bill, line_credit, units_to_credit, voip_units
from pvu_desk.rules.rating.prices import Prices, Span, rate_card
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason

_A_YEAR = timedelta(366)
_NO_PRICES = Prices((), (), (), has_gap=False)


def rate_bills(account: Account, histories: Mapping[HistoryKey, FactorHistory], as_of: date) -> list[Bill]:
    return list(chain.from_iterable(rate_periods(account, histories, as_of)))


def rate_periods(account: Account, histories: Mapping[HistoryKey, FactorHistory], as_of: date) -> list[list[Bill]]:
    """The rows of a bill that have one direction and one usage period, and so the same factors, stand together."""
    rows = [row for row in account.billed_rows if row.bill_date <= as_of]
    with localcontext(EXACT):
        return _Rater(account, histories, rows).rate()


class _Rater:
    def __init__(self, account: Account, histories: Mapping[HistoryKey, FactorHistory], rows: list[Billed]) -> None:
        self._account, self._rows = account, rows
        self._card = rate_card(account)
        self._finders = {
            direction: FactorFinder(account, histories, direction) for direction in {row.direction for row in rows}
        }
        self._opening = account.company.opening
        self._call_detail = account.company.method == Method.CALL_DETAIL

    def rate(self) -> list[list[Bill]]:
        """One loop, since it runs for every row on file at each start."""
        periods: list[list[Bill]] = []
        period: tuple[object, ...] = ()
        for row in self._rows:
            if period != (row_period := (row.bill_date, row.start, row.end, row.direction, row.correction)):
                period = row_period
                rated_as = self._corrected_bill(row) if row.correction else row.bill_date
                settled = rated_as < self._opening
                finder = self._finders[row.direction]
                stretches = self._settled(row) if settled else finder.stretches(rated_as, row.start, row.end)
                known = self._card.known(row.direction, row.start, row.end)
                counts_ip = self._call_detail and self._account.tariff.on(row.start).call_detail
                periods.append(bills := [])
            prices = _NO_PRICES if settled else known.get((row.service, row.element, row.route)) or self._card.over(row)
            units, ip_minutes, billed, tolerance = _as_billed(row, counts_ip)
            credit = NO_MONEY
            for stretch in stretches:
                due = voip_units(units, ip_minutes, stretch.factor.pvu)
                if difference := units_to_credit(due, billed, tolerance):
                    for price in prices.priced:
                        credit += line_credit(row, stretch, price, difference)
            bills.append(
                Bill(
                    row=row,
                    units=units,
                    ip_minutes=ip_minutes,
                    voip_billed=billed,
                    tolerance=tolerance,
                    stretches=stretches,
                    prices=prices,
                    credit=credit,
                    rated_as=rated_as,
                    settled=settled,
                    lacks_factor=credit < ZERO < billed and self._lacks_factor(row, rated_as, stretches[-1].factor),
                    lacks_rate=bool(prices.unpriced) and (bool(billed) or _has_share(stretches, prices.unpriced)),
                )
            )
        return periods

    def _corrected_bill(self, correction: Billed) -> date:
        """The date of the bill that first had these days; if that is not on file, the regular one after them."""
        for row in self._rows:
            if row.direction == correction.direction and not row.correction and row.start <= correction.end <= row.end:
                return row.bill_date
        return min(first_bill_from(correction.end + DAY, self._account.company.bill_day), correction.bill_date)

    def _lacks_factor(self, row: Billed, bill_date: date, factor: Factor) -> bool:
        finder = self._finders[row.direction]
        if not (factor.lacks_pvut or (finder.reported_from > bill_date and not self._account.never_reported)):
            return False
        # Bills that go back to the factor's beginning come with every letter, so none is missing there.
        opened_later = self._opening != date.min or self._first_bill - finder.reach > _A_YEAR
        return opened_later and factor.formula not in (PvuFormula.NONE, PvuFormula.FIXED)

    @cached_property
    def _first_bill(self) -> date:
        return min(row.bill_date for row in self._rows)

    def _settled(self, row: Billed) -> tuple[Stretch, ...]:
        return (Stretch(row.start, row.end, self._before_the_books),)

    @cached_property
    def _before_the_books(self) -> Factor:
        reason = Reason(
            f"The books open on {short_date(self._opening)}, so this bill is settled.",
            reading=Reading.OPENING_THE_BOOKS,
            carrier_text=f"Bills dated before {short_date(self._opening)} are not covered.",
        )
        return Factor(None, PvuFormula.NONE, self._account.tariff.on(self._opening), notes=(reason,))


def _has_share(stretches: tuple[Stretch, ...], spans: tuple[Span, ...]) -> bool:
    with_share = [stretch for stretch in stretches if stretch.factor.pvu is not None]
    return any(stretch.start <= end and start <= stretch.end for stretch in with_share for start, end in spans)


def _as_billed(row: Billed, counts_ip: bool) -> tuple[Decimal, Decimal, Decimal, int]:
    """Intrastate units, the IP minutes and the VoIP units among them, and the tolerance."""
    if isinstance(row, Usage):
        units = row.intrastate_minutes
        if row.unknown_minutes:
            units += row.unknown_minutes * (HUNDRED - (row.piu or ZERO)) / HUNDRED
        ip_minutes = (row.ip_minutes or ZERO) if counts_ip else ZERO
        if row.billed_voip_minutes is not None:
            return units, ip_minutes, row.billed_voip_minutes, row.end_offices or 1
    else:
        units = row.quantity * (HUNDRED - (row.piu or ZERO)) / HUNDRED
        ip_minutes = ZERO
    return units, ip_minutes, voip_units(units, ip_minutes, row.billed_pvu), 0
