"""One line on whether a month's bills were right, from the same balances that Credits lists."""

from collections.abc import Callable, Iterable
from datetime import date
from enum import Enum, auto

from msgspec import Struct

from pvu_desk.display import counted, credit_or_charge
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance, Period
from pvu_desk.rules.dates import month_end
from pvu_desk.rules.money import total


class Outcome(Enum):
    RIGHT = auto()
    OFF = auto()
    UNCHECKED = auto()
    BEFORE_THE_BOOKS = auto()


class MonthResult(Struct, frozen=True):
    outcome: Outcome
    words: str


def month_result(accounts: Iterable[AccountFigures], month: date) -> MonthResult:
    """Facilities count too. A bill with minutes in both directions is one bill."""
    period = Period(month, month_end(month))
    found = [(figures, balance) for figures in accounts for balance in figures.balances_in(period) if balance.bills]

    def bills(matches: Callable[[Balance], object]) -> int:
        return len({(figures.account.key, balance.bill_date) for figures, balance in found if matches(balance)})

    if not found:
        return MonthResult(Outcome.BEFORE_THE_BOOKS, "From before the books opened")
    if count := bills(lambda balance: balance.lacks_rate):
        return MonthResult(Outcome.UNCHECKED, f"{counted(count, 'bill')} without a rate")
    if count := bills(lambda balance: balance.lacks_factor):
        return MonthResult(Outcome.UNCHECKED, f"{counted(count, 'bill')} without a factor on file")
    if count := bills(lambda balance: balance.due):
        net = credit_or_charge(total(balance.due for _, balance in found))
        return MonthResult(Outcome.OFF, f"{counted(count, 'bill')} off: net {net}")
    return MonthResult(Outcome.RIGHT, "No bill is off")
