"""The rates in force over a usage period, element by element."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.records.facts import Agreement, Rate
from pvu_desk.records.values import folded
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.money import EXACT

Span = tuple[date, date]


class Price(Struct, frozen=True, gc=False):
    rate: Rate
    start: date
    end: date
    multiplier: Decimal
    interstate: Decimal  # as applied: the company may choose the lower of the two rates
    saving: Decimal  # per VoIP unit


class Prices(Struct, frozen=True, gc=False):
    priced: tuple[Price, ...]
    unpriced: tuple[Span, ...]  # days on which no rate at all is in force


def multiplier(rate: Rate) -> Decimal:
    if rate.unit == "minute-mile":
        return rate.miles or Decimal(0)
    return Decimal("0.01") if rate.unit == "100 minutes" else Decimal(1)


class RateCard:
    def __init__(self, rates: tuple[Rate, ...], agreements: tuple[Agreement, ...], lower_rate: bool) -> None:
        # Later rows win: a newer date, this very direction over “both”, and an agreement's over the tariff's.
        self._rates = sorted(rates, key=lambda rate: (bool(rate.cic), rate.start, rate.direction != "both"))
        self._agreements, self._lower_rate = agreements, lower_rate
        self._turns = sorted(
            {rate.start for rate in rates}
            | {each.start for each in agreements}
            | {each.end + DAY for each in agreements if each.end}
        )
        self._found: dict[tuple[str, str, date, date], Prices] = {}

    def over(self, direction: str, element: str, start: date, end: date) -> Prices:
        """`element` is blank for minutes, to which every per-minute element applies."""
        key = direction, element, start, end
        if key not in self._found:
            self._found[key] = self._find(*key)
        return self._found[key]

    def in_force(self, direction: str, element: str, day: date) -> Iterable[Rate]:
        agreed = any(agreement.covers(direction, day) for agreement in self._agreements)
        return {
            folded(rate.element): rate
            for rate in self._rates
            if rate.start <= day
            and (agreed or not rate.cic)
            and (
                rate.unit == "month" and folded(rate.element) == folded(element)
                if element
                else rate.unit != "month" and rate.direction in (direction, "both")
            )
        }.values()

    def _find(self, direction: str, element: str, start: date, end: date) -> Prices:
        starts = [start, *(turn for turn in self._turns if start < turn <= end)]
        by_element: dict[str, list[Price]] = {}
        unpriced = []
        for first, last in zip(starts, [*(day - DAY for day in starts[1:]), end], strict=True):
            rates = list(self.in_force(direction, element, first))
            if not rates:
                unpriced.append((first, last))
            for rate in rates:
                prices = by_element.setdefault(folded(rate.element), [])
                if prices and prices[-1].end + DAY == first and _same_price(prices[-1].rate, rate):
                    prices[-1] = replace(prices[-1], end=last)
                else:
                    prices.append(self._price(rate, first, last))
        return Prices(tuple(price for name in sorted(by_element) for price in by_element[name]), tuple(unpriced))

    def _price(self, rate: Rate, start: date, end: date) -> Price:
        interstate = min(rate.interstate, rate.intrastate) if self._lower_rate else rate.interstate
        return Price(
            rate,
            start,
            end,
            multiplier(rate),
            interstate,
            EXACT.multiply(multiplier(rate), rate.intrastate - interstate),
        )


def _same_price(one: Rate, other: Rate) -> bool:
    return (one.intrastate, one.interstate, multiplier(one)) == (other.intrastate, other.interstate, multiplier(other))


_shared_card = lru_cache(maxsize=64)(RateCard)


def rate_card(account: Account) -> RateCard:
    """Carriers without rates of their own share one card, and so its look-ups."""
    own = account.own(Rate)
    return _shared_card(
        account.company_wide(Rate) + own, account.own(Agreement) if own else (), account.company.lower_rate
    )
