"""Everything that follows from one account's records on one day. Each part is worked out on first use."""

from datetime import date
from functools import cached_property
from itertools import chain
from operator import itemgetter

from msgspec.structs import replace

from pvu_desk.records.facts import Event, Facility, Letter, Pvut
from pvu_desk.rules.account import Account
from pvu_desk.rules.credits.balances import ALL_TIME, Balance, Period, Totals
from pvu_desk.rules.credits.netting import balance_bills
from pvu_desk.rules.dates import DAY, first_bill_from
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.factors.finder import Factor, FactorFinder
from pvu_desk.rules.factors.history import FactorHistory, HistoryKey, history_direction
from pvu_desk.rules.factors.letter_status import JudgedLetter
from pvu_desk.rules.factors.replay import build_histories
from pvu_desk.rules.rating.bills import Bill, BillKey
from pvu_desk.rules.rating.rater import rate_periods
from pvu_desk.tariffs.choices import FacilitiesRule
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction, Side


class AccountFigures:
    """One carrier's account with one company, as the tariff rates it on the as-of date."""

    def __init__(self, account: Account, as_of: date) -> None:
        self.account, self.as_of = account, as_of
        self._finders: dict[Direction, FactorFinder] = {}

    @property
    def terms(self) -> Terms:
        return self.account.tariff.on(self.as_of)

    @cached_property
    def histories(self) -> dict[HistoryKey, FactorHistory]:
        return build_histories(self.account, self.as_of)

    @cached_property
    def periods(self) -> list[list[Bill]]:
        return rate_periods(self.account, self.histories, self.as_of)

    @cached_property
    def bills(self) -> list[Bill]:
        return list(chain.from_iterable(self.periods))

    @cached_property
    def by_bill(self) -> dict[BillKey, list[Bill]]:
        """Oldest first."""
        grouped: dict[BillKey, list[Bill]] = {}
        for bills in self.periods:
            key = bills[0].row.bill_date, bills[0].row.direction
            grouped[key] = grouped[key] + bills if key in grouped else bills
        return dict(sorted(grouped.items(), key=itemgetter(0)))

    @cached_property
    def balances(self) -> list[Balance]:
        return balance_bills(self.account, self.by_bill, self.as_of)

    @cached_property
    def letters(self) -> list[JudgedLetter]:
        found = (judged for history in self.histories.values() for judged in history.letters)
        return sorted(found, key=lambda judged: (judged.letter.direction, judged.letter.received))

    @cached_property
    def cases(self) -> list[Case]:
        return sorted(
            (case for history in self.histories.values() for case in history.cases), key=lambda case: case.opened
        )

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.balances)

    @cached_property
    def first_dealing(self) -> date | None:
        """The earliest day that the carrier's bills or letters speak of."""
        usage = (bill.row.start for bill in self.bills)
        return min((*usage, *(judged.letter.received for judged in self.letters)), default=None)

    @property
    def next_bill_date(self) -> date:
        return first_bill_from(self.as_of + DAY, self.account.company.bill_day)

    @property
    def billed_directions(self) -> list[Direction]:
        """The directions that have a factor under the tariff, and facilities if the carrier has any."""
        tariff = self.account.tariff
        directions = [
            direction
            for direction in MINUTE_DIRECTIONS
            if tariff.factor_direction(direction) in tariff.factor_directions
        ]
        if self.account.own(Facility) and self.terms.facilities != FacilitiesRule.NONE:
            directions.append(Direction.FACILITIES)
        return directions

    def for_letters(self) -> "AccountFigures":
        """The same figures, citing no sheet that was issued after the as-of date."""
        tariff = self.account.tariff.as_issued_by(self.as_of)
        return (
            self if tariff is self.account.tariff else AccountFigures(replace(self.account, tariff=tariff), self.as_of)
        )

    def balances_in(self, period: Period = ALL_TIME) -> list[Balance]:
        return [balance for balance in self.balances if balance.bill_date in period]

    def history(self, direction: Direction, side: Side = Side.CARRIER) -> FactorHistory:
        key = side, history_direction(self.account, direction, side)
        return self.histories.get(key) or FactorHistory(*key)

    def judgment_of(self, letter: Letter) -> JudgedLetter | None:
        return next((judged for judged in self.letters if judged.letter == letter), None)

    def case_of(self, event: Event) -> Case | None:
        return next((case for case in self.cases if event in case.events), None)

    def finder(self, direction: Direction) -> FactorFinder:
        if direction not in self._finders:
            self._finders[direction] = FactorFinder(self.account, self.histories, direction)
        return self._finders[direction]

    def factor_on(self, direction: Direction, bill_date: date) -> Factor:
        """For a regular bill, whose usage is that of the month before."""
        finder = self.finder(direction)
        # A PVUT that is set ahead is our own decision, and billing must have it before the bill that it starts with.
        pvuts = (*self.account.own(Pvut), *self.account.company_wide(Pvut))
        if any(self.as_of < pvut.start <= bill_date for pvut in pvuts):
            finder = FactorFinder(self.account, self._histories_with_later_pvuts, direction)
        return finder.on(bill_date, bill_date.replace(day=1) - DAY)

    @cached_property
    def _histories_with_later_pvuts(self) -> dict[HistoryKey, FactorHistory]:
        return build_histories(self.account, self.as_of, with_later_pvuts=True)
