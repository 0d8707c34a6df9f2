"""Credits gathered by carrier and by the quarter of the bill."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import ALL_TIME, Balance, Period, Totals
from pvu_desk.rules.dates import quarter_end, quarter_start
from pvu_desk.rules.money import total


class Quarter(Struct, frozen=True):
    figures: AccountFigures
    start: date
    balances: list[Balance]
    totals: Totals
    can_issue: bool
    to_issue: Decimal  # what is outstanding on the bills that are not held back
    lacks_rate: bool


def last_closed_quarter(as_of: date) -> Period:
    return Period(quarter_start(as_of, -1), quarter_end(as_of, -1))


def quarters_of(figures: AccountFigures, period: Period = ALL_TIME, for_carrier: bool = False) -> Iterator[Quarter]:
    shown = _as_the_carrier_sees(figures.balances_in(period)) if for_carrier else figures.balances_in(period)
    for start, group in groupby(shown, key=lambda balance: quarter_start(balance.bill_date)):
        balances = list(group)
        ready = [balance.outstanding for balance in balances if balance.can_issue]
        lacks_rate = any(balance.lacks_rate for balance in balances)
        yield Quarter(figures, start, balances, Totals.of(balances), bool(ready), total(ready), lacks_rate)


def _as_the_carrier_sees(balances: Iterable[Balance]) -> Iterator[Balance]:
    """A charge that is not to be issued is the office's own business: its bill stands as it was issued, if at all."""
    for balance in balances:
        if balance.can_issue or balance.outstanding >= 0:
            yield balance
        elif balance.issued_lines:
            yield replace(balance, bills=(), due=balance.issued, barred=False, lacks_rate=False, lacks_factor=False)
