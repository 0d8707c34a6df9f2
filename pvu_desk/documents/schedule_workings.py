"""The credit schedule's inputs (bills, factors, rates) and the lines worked out from them."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from pvu_desk.display import capitalized
from pvu_desk.documents.spreadsheet import EXCEL_ROWS, FIRST_ROW, Formula, SheetColumn, SheetPlan, Styled
from pvu_desk.records.facts import LETTER_DIRECTIONS, UNITS, Facility, Rate
from pvu_desk.rules import formula as pvu
from pvu_desk.rules.credits import Bill, Line
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.explain import explain_factor
from pvu_desk.rules.factors import Factor
from pvu_desk.rules.prices import Price
from pvu_desk.rules.quarters import Quarter

ROWS_PER_SHEET = EXCEL_ROWS - FIRST_ROW + 1
# Past this, each summary row searches only its own lines: quicker, but the lines must then stay in order.
_SEARCH_ALL_UP_TO = 100_000
CREDIT_COLUMN, PROGRAM_COLUMN, GROUP_COLUMN = "P", "Q", "R"

WHO = (SheetColumn("Company", 24, "wrap"), SheetColumn("CIC", 7))
_DIRECTION = SheetColumn("Direction", 12.5)
_DATES = tuple(SheetColumn(heading, 10.5, "date") for heading in ("Bill date", "From", "To"))
_LINES = (
    *WHO,
    _DIRECTION,
    *_DATES,
    SheetColumn("Element", 22, "wrap"),
    SheetColumn("PVU", 7.5, "percent"),
    SheetColumn("VoIP units due", 12, "units"),
    SheetColumn("VoIP units billed", 12, "units"),
    SheetColumn("Days", 5.5, "count"),
    SheetColumn("Days in period", 7.5, "count"),
    SheetColumn("Unit multiplier", 9, "plain"),
    SheetColumn("Intrastate rate", 12.5, "rate"),
    SheetColumn("Interstate rate", 12.5, "rate"),
    SheetColumn("Credit (charge)", 12.5, "money"),
    SheetColumn("PVU Desk's figure", 12.5, "money"),
    SheetColumn("Summary row", 10, "plain"),
)
_BILLS = (
    *WHO,
    _DIRECTION,
    *(SheetColumn(each.heading, each.width, "date input") for each in _DATES),
    SheetColumn("Facility", 21, "wrap"),
    SheetColumn("Intrastate minutes", 13, "units input"),
    SheetColumn("Unknown minutes, or quantity", 16, "units input"),
    SheetColumn("PIU", 8, "percent input"),
    SheetColumn("IP minutes, by call detail", 12, "units input"),
    SheetColumn("PVU as billed", 8, "percent input"),
    SheetColumn("Intrastate units", 13, "units"),
    SheetColumn("VoIP units billed", 13, "units"),
    SheetColumn("Days", 6, "count"),
)
_FACTORS = (
    *WHO,
    _DIRECTION,
    SheetColumn("First bill", 11, "date"),
    SheetColumn("PVUC", 8, "percent input"),
    SheetColumn("PVUT", 8, "percent input"),
    SheetColumn("PVU", 8, "percent"),
    SheetColumn("From", 25, "wrap"),
    SheetColumn("Why", 85, "wrap"),
)
_RATES = (
    WHO[0],
    SheetColumn("Agreement with CIC", 12),
    SheetColumn("Direction", 16),
    SheetColumn("Element", 28, "wrap"),
    SheetColumn("Per", 14),
    SheetColumn("From", 11, "date"),
    SheetColumn("Intrastate rate", 14, "rate input"),
    SheetColumn("Interstate rate", 14, "rate input"),
    SheetColumn("Unit multiplier", 11, "plain input"),
    SheetColumn("Interstate rate applied", 14, "rate"),
)
_PVU_FORMULAS = {
    pvu.Formula.COMBINED: "E{0}+F{0}*(1-E{0})",
    pvu.Formula.CALL_DETAIL: "E{0}*(1-F{0})",
    pvu.Formula.PVUT_ONLY: "F{0}",
    pvu.Formula.PVUC_ONLY: "E{0}",
}


def rounded(expression: str) -> str:
    """To two places. The inner ROUND clears binary noise, so that a true half cent goes up."""
    return f"ROUND(ROUND({expression},9),2)"


def fraction(percentage: Decimal | int | None) -> Decimal | None:
    return None if percentage is None else Decimal(percentage) / 100


class Paged:
    """Rows that may need several sheets."""

    def __init__(self, name: str, count: int) -> None:
        self.count, self._size = count, ROWS_PER_SHEET
        self.names = [name, *(f"{name}_{page + 1}" for page in range(1, (count - 1) // self._size + 1))]

    def at(self, index: int) -> tuple[str, int]:
        page, offset = divmod(index, self._size)
        return self.names[page], FIRST_ROW + offset

    def ranges(self, first: int = 0, end: int | None = None) -> Iterator[str]:
        """For each sheet that these rows touch, a range with {0} for the column."""
        end = self.count if end is None else end
        for page, name in enumerate(self.names):
            low, high = max(first - page * self._size, 0), min(end - page * self._size, self._size)
            if low < high:
                yield f"{name}!${{0}}${FIRST_ROW + low}:${{0}}${FIRST_ROW + high - 1}"

    def plans(
        self,
        title: str,
        subtitle: str,
        columns: Sequence[SheetColumn],
        row: Callable[[int], Sequence[Any]],
        unprinted: int = 0,
    ) -> Iterator[SheetPlan]:
        for page, name in enumerate(self.names):
            indexes = range(page * self._size, min((page + 1) * self._size, self.count))
            yield SheetPlan(name, title, subtitle, columns, map(row, indexes), len(indexes), unprinted, filtered=True)


class Workings:
    def __init__(self, quarters: Sequence[tuple[int, Quarter]]) -> None:
        """Each quarter comes with its row on the summary."""
        self._bills: list[Bill] = []
        self._lines: list[tuple[int, int, Line]] = []
        self._factors: dict[Factor, tuple[int, Bill]] = {}
        self._rates: dict[Rate, tuple[int, Price, bool]] = {}
        self._spans: dict[int, tuple[int, int]] = {}
        for summary_row, quarter in quarters:
            first, lower_rate = len(self._lines), quarter.reckoning.account.company.lower_rate
            for bill in (bill for balance in quarter.balances for bill in balance.bills):
                for line in bill.lines:
                    self._lines.append((summary_row, len(self._bills), line))
                    if line.factor not in self._factors:
                        self._factors[line.factor] = len(self._factors), bill
                    if line.price.rate not in self._rates:
                        self._rates[line.price.rate] = len(self._rates), line.price, lower_rate
                self._bills.append(bill)
            self._spans[summary_row] = first, len(self._lines)
        self.lines = Paged("Lines", len(self._lines))
        self._bill_pages = Paged("Bills", len(self._bills))
        self._factor_rows = list(self._factors)
        self._factor_pages = Paged("Factors", len(self._factors))

    def due_formula(self, summary_row: int) -> str:
        ranges = (
            self.lines.ranges()
            if self.lines.count <= _SEARCH_ALL_UP_TO
            else self.lines.ranges(*self._spans[summary_row])
        )
        return (
            "+".join(
                f"SUMIF({each.format(GROUP_COLUMN)},H{summary_row},{each.format(CREDIT_COLUMN)})" for each in ranges
            )
            or "0"
        )

    def plans(self, subtitle: str) -> Iterator[SheetPlan]:
        yield from self.lines.plans("Credit lines", subtitle, _LINES, self._line_row, unprinted=2)
        yield from self._bill_pages.plans("Bills", subtitle, _BILLS, self._bill_row)
        yield from self._factor_pages.plans("Factors, with their letters", subtitle, _FACTORS, self._factor_row)
        yield SheetPlan(
            "Rates", "Rates", subtitle, _RATES, [self._rate_row(*each) for each in self._rates.values()], filtered=True
        )

    def _line_row(self, index: int) -> Sequence[Any]:
        summary_row, bill_index, line = self._lines[index]
        bill, price, r = self._bills[bill_index], line.price, self.lines.at(index)[1]
        row, share = bill.row, fraction(line.factor.pvu)
        bills, b = self._bill_pages.at(bill_index)
        factors, f = self._factor_pages.at(self._factors[line.factor][0])
        rate = FIRST_ROW + self._rates[price.rate][0]
        due = f"{bills}!$K${b}+({bills}!$M${b}-{bills}!$K${b})*H{r}" if bill.ip_minutes else f"{bills}!$M${b}*H{r}"
        return (
            row.company,
            row.cic,
            LETTER_DIRECTIONS[row.direction],
            row.bill_date,
            line.start,
            line.end,
            price.rate.element,
            Formula(f"{factors}!$G${f}", "none" if share is None else share),
            line.voip_due if share is None else Formula(due, line.voip_due),
            Formula(f"{bills}!$N${b}", bill.voip_billed),
            Formula(f"F{r}-E{r}+1", days_in(line.start, line.end)),
            Formula(f"{bills}!$O${b}", days_in(row.start, row.end)),
            Formula(f"Rates!$I${rate}", price.multiplier),
            Formula(f"Rates!$G${rate}", price.rate.intrastate),
            Formula(f"Rates!$J${rate}", price.interstate),
            Formula(rounded(f"(I{r}-J{r})*K{r}/L{r}*M{r}*(N{r}-O{r})"), line.credit),
            line.credit,
            summary_row,
        )

    def _bill_row(self, index: int) -> Sequence[Any]:
        bill, r = self._bills[index], self._bill_pages.at(index)[1]
        row = bill.row
        units = (
            (row.element, None, row.quantity)
            if isinstance(row, Facility)
            else (None, row.intrastate_minutes, row.unknown_minutes)
        )
        return (
            row.company,
            row.cic,
            LETTER_DIRECTIONS[row.direction],
            row.bill_date,
            row.start,
            row.end,
            *units,
            fraction(row.piu),
            bill.ip_minutes or None,
            fraction(row.billed_pvu),
            Formula(f"H{r}+I{r}*(1-J{r})", bill.units),
            Formula(f"IF(ISNUMBER(L{r}),K{r}+(M{r}-K{r})*L{r},0)", bill.voip_billed),
            Formula(f"F{r}-E{r}+1", days_in(row.start, row.end)),
        )

    def _factor_row(self, index: int) -> Sequence[Any]:
        factor = self._factor_rows[index]
        row, share = self._factors[factor][1].row, fraction(factor.pvu)
        result: Any = "none" if share is None else Styled(share, "percent input")
        if share is not None and factor.formula in _PVU_FORMULAS:
            expression = _PVU_FORMULAS[factor.formula].format(self._factor_pages.at(index)[1])
            result = Formula(rounded(expression) if factor.rounded else expression, share)
        uses_pvuc = factor.formula in _PVU_FORMULAS and factor.formula is not pvu.Formula.PVUT_ONLY
        return (
            row.company,
            row.cic,
            LETTER_DIRECTIONS[row.direction],
            row.bill_date,
            fraction(factor.pvuc) if uses_pvuc else None,
            fraction(factor.pvut) if factor.uses_pvut else None,
            result,
            capitalized(factor.origin),
            " ".join(map(str, explain_factor(factor, row.direction))),
        )

    @staticmethod
    def _rate_row(index: int, price: Price, lower_rate: bool) -> Sequence[Any]:
        rate, r = price.rate, FIRST_ROW + index
        return (
            rate.company,
            rate.cic or None,
            LETTER_DIRECTIONS[rate.direction],
            rate.element,
            UNITS[rate.unit],
            rate.start,
            rate.intrastate,
            rate.interstate,
            price.multiplier,
            Formula(f"MIN(G{r},H{r})" if lower_rate else f"H{r}", price.interstate),
        )
