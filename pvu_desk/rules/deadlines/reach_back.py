"""The money that a first-letter deadline decides: that on the bills which a later letter can no longer reach."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.factors.windows import reach_dates
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.rater import rate_bills
from pvu_desk.vocabulary import Direction, Side


class ReachBack(Struct, frozen=True, gc=False):
    """The bills dated by the deadline that have usage from the reach date on."""

    bills: int = 0
    credit: Decimal = NO_MONEY
    at_default: Decimal = NO_MONEY  # what they would earn with no factor from the carrier
    lacks_rate: bool = False

    @property
    def by_letter(self) -> Decimal:
        return self.credit - self.at_default

    def __add__(self, other: "ReachBack") -> "ReachBack":
        return ReachBack(
            self.bills + other.bills,
            self.credit + other.credit,
            self.at_default + other.at_default,
            self.lacks_rate or other.lacks_rate,
        )


def reach_back(figures: AccountFigures, direction: Direction, due: date) -> ReachBack:
    account = figures.account
    reach, _ = reach_dates(account, direction)

    def reached(bills: Iterable[Bill]) -> list[Bill]:
        return [
            bill
            for bill in bills
            if bill.row.bill_date <= due
            and bill.row.end >= reach
            and not bill.settled
            and account.tariff.factor_direction(bill.row.direction) == direction
        ]

    bills = reached(figures.bills)
    if not bills:
        return ReachBack()
    our_own = {key: history for key, history in figures.histories.items() if history.side == Side.COMPANY}
    return ReachBack(
        len({bill.row.bill_date for bill in bills}),
        total(bill.credit for bill in bills),
        total(bill.credit for bill in reached(rate_bills(account, our_own, min(due, figures.as_of)))),
        any(bill.lacks_rate for bill in bills),
    )
