"""The rates in force over a usage period, element by element."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.records.facts import Agreement, Billed, Rate
from pvu_desk.records.kinds import Unit
from pvu_desk.records.values import folded
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.money import EXACT
from pvu_desk.rules.rating.parity import TERMINATING_PARITY, TOLL_FREE_PARITY, parity_day
from pvu_desk.vocabulary import Direction, Service

Span = tuple[date, date]


class Traffic(NamedTuple):
    """What a row of a bill is for. A blank element is every per-minute element."""

    direction: Direction
    service: Service = Service.ORDINARY
    element: str = ""
    route: str = ""


class Price(Struct, frozen=True, gc=False):
    rate: Rate
    start: date
    end: date
    multiplier: Decimal
    interstate: Decimal  # as applied: the company may choose the lower of the two rates
    saving: Decimal  # per VoIP unit


class Prices(Struct, frozen=True, gc=False):
    priced: tuple[Price, ...]
    unpriced: tuple[Span, ...]  # days that need a rate and have none
    at_parity: tuple[Span, ...]  # days that have none and need none
    has_gap: bool  # a factor can move money


def multiplier(rate: Rate) -> Decimal:
    if rate.unit == Unit.MINUTE_MILE:
        return rate.miles or Decimal(0)
    return Decimal("0.01") if rate.unit == Unit.HUNDRED_MINUTES else Decimal(1)


class RateCard:
    def __init__(self, rates: tuple[Rate, ...], agreements: tuple[Agreement, ...], lower_rate: bool) -> None:
        # Later rows win: a newer date, and this very direction over “both”.
        rates = tuple(rate for rate in rates if not rate.resembles)
        self._rates = sorted(rates, key=lambda rate: (rate.start, rate.direction != Direction.BOTH))
        self._agreements, self._lower_rate = agreements, lower_rate
        dated: list[Rate | Agreement] = [*rates, *agreements]
        self._change_days = sorted(
            {TERMINATING_PARITY, TOLL_FREE_PARITY}
            | {record.start for record in dated}
            | {record.end + DAY for record in dated if record.end}
        )
        self._found: dict[tuple[Direction, date, date], dict[tuple[Service, str, str], Prices]] = defaultdict(dict)
        self._between_changes: dict[tuple[Traffic, int], tuple[list[Rate], list[str]]] = {}

    def known(self, direction: Direction, start: date, end: date) -> dict[tuple[Service, str, str], Prices]:
        """What `over` has found for this period, by service, element and route."""
        return self._found[direction, start, end]

    def over(self, row: Billed) -> Prices:
        prices = self._find(Traffic(row.direction, row.service, row.element, row.route), row.start, row.end)
        return self.known(row.direction, row.start, row.end).setdefault((row.service, row.element, row.route), prices)

    def in_force(self, traffic: Traffic, day: date) -> list[Rate]:
        """For each element, the most particular rate: an agreement's, then a toll-free one, then a route's."""
        return self._rates_on(traffic, day)[0]

    def routed_only(self, traffic: Traffic, day: date) -> list[str]:
        """The elements that have rates, but only for other routes than this traffic's."""
        return self._rates_on(traffic, day)[1]

    def _rates_on(self, traffic: Traffic, day: date) -> tuple[list[Rate], list[str]]:
        key = traffic, bisect_right(self._change_days, day)
        if key not in self._between_changes:
            running = self._on_any_route(traffic, day)
            rates = [rate for rate in running if folded(rate.route) in ("", folded(traffic.route))]
            rates.sort(key=lambda rate: (bool(rate.cic), bool(rate.service), bool(rate.route)))
            priced = {folded(rate.element): rate for rate in rates}
            routed = {rate.element for rate in running if folded(rate.element) not in priced}
            self._between_changes[key] = list(priced.values()), sorted(routed)
        return self._between_changes[key]

    def _on_any_route(self, traffic: Traffic, day: date) -> list[Rate]:
        """A rate that has ended does not bring back the one before it."""
        agreed = any(agreement.covers(traffic.direction, day) for agreement in self._agreements)
        newest = {
            (folded(rate.element), rate.cic, rate.service, folded(rate.route)): rate
            for rate in self._rates
            if rate.start <= day and (agreed or not rate.cic) and _serves(rate, traffic, day)
        }
        return [rate for rate in newest.values() if day <= (rate.end or date.max)]

    def _find(self, traffic: Traffic, start: date, end: date) -> Prices:
        change_days = self._change_days[bisect_right(self._change_days, start) : bisect_right(self._change_days, end)]
        by_element: dict[str, list[Price]] = {}
        unpriced: list[Span] = []
        at_parity: list[Span] = []
        first = start
        for last in [*[day - DAY for day in change_days], end]:
            rates, routed_only = self._rates_on(traffic, first)
            if not rates or routed_only:
                spans = at_parity if first >= parity_day(traffic.direction, traffic.service) else unpriced
                spans.append((first, last))
            for rate in rates:
                prices = by_element.setdefault(folded(rate.element), [])
                if prices and prices[-1].end + DAY == first and _same_price(prices[-1].rate, rate):
                    prices[-1] = replace(prices[-1], end=last)
                else:
                    prices.append(self._price(rate, first, last))
            first = last + DAY
        priced = tuple(price for name in sorted(by_element) for price in by_element[name])
        has_gap = bool(unpriced) or any(price.saving for price in priced)
        return Prices(priced, tuple(unpriced), tuple(at_parity), has_gap)

    def _price(self, rate: Rate, start: date, end: date) -> Price:
        interstate = min(rate.interstate, rate.intrastate) if self._lower_rate else rate.interstate
        saving = EXACT.multiply(multiplier(rate), rate.intrastate - interstate)
        return Price(rate, start, end, multiplier(rate), interstate, saving)


def _serves(rate: Rate, traffic: Traffic, day: date) -> bool:
    if traffic.element and folded(rate.element) != folded(traffic.element):
        return False
    if traffic.direction == Direction.FACILITIES:
        return rate.unit == Unit.MONTH
    if rate.unit == Unit.MONTH or rate.direction not in (traffic.direction, Direction.BOTH):
        return False
    if rate.service == traffic.service:
        return True
    # Toll-free minutes fall back on the ordinary rates only until they got their own (R22).
    return rate.service == Service.ORDINARY and (traffic.direction != Direction.ORIGINATING or day < TOLL_FREE_PARITY)


def _same_price(one: Rate, other: Rate) -> bool:
    return (one.intrastate, one.interstate, multiplier(one)) == (other.intrastate, other.interstate, multiplier(other))


_shared_card = lru_cache(maxsize=64)(RateCard)


def rate_card(account: Account) -> RateCard:
    """Carriers without rates of their own share one card, and so its look-ups."""
    own = account.own(Rate)
    return _shared_card(
        account.company_wide(Rate) + own, account.own(Agreement) if own else (), account.company.lower_rate
    )
