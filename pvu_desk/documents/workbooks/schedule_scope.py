"""What a credit schedule covers: its accounts, their quarters, and the lines that it lists."""

from collections.abc import Callable, Iterator
from datetime import date

from msgspec import Struct

from pvu_desk.display import counted, date_span, short_date
from pvu_desk.progress import Progress, watched
from pvu_desk.records.facts import Rate
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import ALL_TIME, Balance, Period, Totals
from pvu_desk.rules.credits.quarters import Quarter, quarters_of
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.bills import Bill, RatedLine
from pvu_desk.rules.rating.prices import Price


class ListedLine(Struct, frozen=True, gc=False):
    """Without a bill, it is an amount that stays as it was issued, on the carrier's copy."""

    quarter: Quarter
    ref: int  # its quarter's
    balance: Balance
    bill: Bill | None = None
    rated: RatedLine | None = None


class ListedQuarter(Struct, frozen=True):
    quarter: Quarter
    ref: int  # by which the summary finds its lines, however they are sorted
    lines: range


class Scope:
    def __init__(
        self,
        figures: OfficeFigures,
        company: str,
        cic: str,
        period: Period,
        progress: Progress,
        *,
        for_carrier: bool,
        all_lines: bool,
    ) -> None:
        self.accounts, self.as_of, self.period = figures.select(company, cic), figures.as_of, period
        self.for_carrier, self._all_lines = for_carrier, all_lines
        companies = {account.account.company.company for account in self.accounts}
        self.has_several_companies = len(companies) > 1
        # The first page has the full names. Elsewhere the first word serves, if it tells them apart.
        first_words = {name: name.split()[0] for name in companies}
        are_distinct = len(set(first_words.values())) == len(companies)
        self._short_names = first_words if are_distinct else {name: name for name in companies}
        self.quarters: dict[AccountFigures, list[Quarter]] = {}
        self.listed_quarters: list[ListedQuarter] = []
        self.lines: list[ListedLine] = []
        self.lines_left_out = 0
        # The factors and rates on which money depends, even where the bill was right.
        self.factors: dict[tuple[AccountFigures, Factor], Bill] = {}  # each with its first bill
        self.prices: dict[Rate, Price] = {}
        for account in watched(self.accounts, progress):
            self.quarters[account] = list(quarters_of(account, period, for_carrier))
            for quarter in self.quarters[account]:
                self._add(quarter)
        self.totals = sum((listed.quarter.totals for listed in self.listed_quarters), Totals())

    @property
    def subtitle(self) -> str:
        """It names the bills that are on file, which may not be all that went out."""
        bills = self.bills_where(lambda balance: balance.bills)
        days = [day for _, day in bills]
        found = (
            f"{counted(len(bills), 'bill')} on file, dated {date_span(min(days), max(days))}" if days else "No bills"
        )
        asked = "" if self.period == ALL_TIME else f"For {self.period.words}. "
        return f"{asked}{found}. As of {short_date(self.as_of)}."

    def bills_where(self, matches: Callable[[Balance], object]) -> set[tuple[AccountFigures, date]]:
        """Both directions are on one bill."""
        return {
            (account, balance.bill_date)
            for account, quarters in self.quarters.items()
            for quarter in quarters
            for balance in quarter.balances
            if matches(balance)
        }

    def who(self, figures: AccountFigures, *, with_cic: bool = True) -> str:
        account = figures.account
        name = account.carrier.label if with_cic else account.carrier.carrier
        return f"{self._short_names[account.company.company]}: {name}" if self.has_several_companies else name

    def _add(self, quarter: Quarter) -> None:
        first, ref = len(self.lines), len(self.listed_quarters) + 1
        self.lines += (line for balance in quarter.balances for line in self._lines_of(quarter, ref, balance))
        if self._all_lines or len(self.lines) > first or any(balance.issued_lines for balance in quarter.balances):
            self.listed_quarters.append(ListedQuarter(quarter, ref, range(first, len(self.lines))))

    def _lines_of(self, quarter: Quarter, ref: int, balance: Balance) -> Iterator[ListedLine]:
        if balance.due and not balance.bills:
            yield ListedLine(quarter, ref, balance)
        for bill in balance.bills:
            for rated in bill.lines:
                is_listed = self._all_lines or rated.credit
                if is_listed or (rated.price.saving and rated.factor.pvu is not None):
                    self.factors.setdefault((quarter.figures, rated.factor), bill)
                    self.prices.setdefault(rated.price.rate, rated.price)
                if is_listed:
                    yield ListedLine(quarter, ref, balance, bill, rated)
                else:
                    self.lines_left_out += 1
