"""Credits gathered by carrier and by the quarter of the bill."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from msgspec import Struct

from pvu_desk.rules.balances import ALL_TIME, Balance, Period, Totals
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.reckoning import Reckoning


class Quarter(Struct, frozen=True):
    reckoning: Reckoning
    start: date
    balances: list[Balance]
    totals: Totals


def quarters_of(reckoning: Reckoning, period: Period = ALL_TIME) -> Iterator[Quarter]:
    for start, group in groupby(reckoning.balances_in(period), key=lambda balance: quarter_start(balance.bill_date)):
        balances = list(group)
        yield Quarter(reckoning, start, balances, Totals.of(balances))
