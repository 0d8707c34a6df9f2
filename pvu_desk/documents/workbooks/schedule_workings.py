"""The credit schedule's lines, worked out by live formulas from its input sheets."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from pvu_desk.documents.workbooks import schedule_inputs as inputs
from pvu_desk.documents.workbooks.listing import Listing, whole_column
from pvu_desk.documents.workbooks.schedule_inputs import element_name
from pvu_desk.documents.workbooks.spreadsheet import Formula, SheetColumn, SheetPlan, cells_under, fraction, rounded
from pvu_desk.records.facts import LETTER_DIRECTIONS, Rate
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.credits.quarters import Quarter
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.rating.bills import Bill, RatedLine
from pvu_desk.rules.rating.explain import explain_factor
from pvu_desk.rules.rating.prices import Price
from pvu_desk.rules.readings import Reading
from pvu_desk.vocabulary import Service

CREDIT_COLUMN, PROGRAM_COLUMN, _SUMMARY_REF_COLUMN = "P", "S", "T"
# With one company, the subtitle names it and the carrier takes its place. The page has no room for both.
_CARRIER_AND_CIC = (SheetColumn("Carrier", 14, "wrap"), inputs.WHO[1])
_COMPANY_AND_CIC = (SheetColumn("Company", 14, "wrap"), inputs.WHO[1])
_PRINTED = (
    inputs.DIRECTION,
    *inputs.DATES,
    SheetColumn("Element", 16, "wrap"),
    SheetColumn("PVU", 8, "percent"),
    SheetColumn("VoIP units due", 12, "units"),
    SheetColumn("VoIP units billed", 12, "units"),
    SheetColumn("Days", 5.5, "count"),
    SheetColumn("Days in period", 7, "count"),
    SheetColumn("Unit multiplier", 9.5, "plain"),
    SheetColumn("Intrastate rate", 10.5, "rate"),
    SheetColumn("Interstate rate", 10.5, "rate"),
    SheetColumn("Credit (charge)", 12.5, "money"),
    inputs.INVOICE,
)
_UNPRINTED = (
    SheetColumn("Rounding allowed", 10, "count"),
    SheetColumn("PVU Desk's figure", 13, "money"),
    *(SheetColumn(f"{sheet} ref.", 10, "plain key") for sheet in ("Summary", "Bill", "Factor", "Rate")),
    *(SheetColumn(f"Row on {sheet}", 9, "plain") for sheet in ("Bills", "Factors", "Rates")),
)


def difference_formula(due: str, billed: str, tolerance: str) -> str:
    """VoIP units due less those billed, or none where the billing system's rounding explains it (R21)."""
    return f"IF(ABS(ROUND({due}-{billed},7))<{tolerance},0,{due}-{billed})"


class Workings:
    def __init__(self, quarters: Sequence[tuple[int, Quarter]], for_carrier: bool) -> None:
        """Each quarter comes with its row on the summary."""
        self._for_carrier = for_carrier
        self._bills: list[Bill] = []
        self._lines: list[tuple[int, int, RatedLine | Balance]] = []
        self._factors: dict[Factor, tuple[int, Bill]] = {}
        self._rates: dict[Rate, tuple[int, Price, bool]] = {}
        self._spans: dict[int, range] = {}
        for summary_row, quarter in quarters:
            first = len(self._lines)
            for balance in quarter.balances:
                if balance.due and not balance.bills:
                    self._lines.append((summary_row, 0, balance))
                for bill in balance.bills:
                    self._add(summary_row, bill, quarter.figures.account.company.lower_rate)
            self._spans[summary_row] = range(first, len(self._lines))
        accounts = [quarter.figures.account for _, quarter in quarters]
        self._carriers = {account.carrier.cic: account.carrier.carrier for account in accounts}
        companies = {account.company.company for account in accounts}
        self._only_company = companies.pop() if len(companies) == 1 else ""
        who = _CARRIER_AND_CIC if self._only_company else _COMPANY_AND_CIC
        self.lines = Listing("Lines", (*who, *_PRINTED, *_UNPRINTED), len(self._lines))
        self._bill_sheet = Listing("Bills", (*who, *inputs.BILLS[len(who) :]), len(self._bills), places=5)
        self._factor_sheet = Listing("Factors", inputs.FACTORS, len(self._factors), places=8)
        self._rate_sheet = Listing("Rates", inputs.RATES, len(self._rates), places=9)
        self.listings = self.lines, self._bill_sheet, self._factor_sheet, self._rate_sheet

    def _add(self, summary_row: int, bill: Bill, lower_rate: bool) -> None:
        for line in bill.lines:
            self._lines.append((summary_row, len(self._bills), line))
            if line.factor not in self._factors:
                self._factors[line.factor] = len(self._factors), bill
            if line.price.rate not in self._rates:
                self._rates[line.price.rate] = len(self._rates), line.price, lower_rate
        self._bills.append(bill)

    def due_formula(self, summary_row: int, ref_cell: str) -> str:
        return self.lines.sum_formula(_SUMMARY_REF_COLUMN, ref_cell, CREDIT_COLUMN, self._spans[summary_row])

    def readings(self) -> set[Reading]:
        """Those that bear on these bills."""
        reasons = (explain_factor(factor, bill.row.direction) for factor, (_, bill) in self._factors.items())
        used = {reason.reading for reason in chain.from_iterable(reasons) if reason.reading}
        rated = ((self._bills[index].row, line) for _, index, line in self._lines if isinstance(line, RatedLine))
        if any((line.start, line.end) != (row.start, row.end) for row, line in rated):
            used.add(Reading.SPLIT_BY_DAYS)
        if any(bill.row.service == Service.TOLL_FREE for bill in self._bills):
            used.add(Reading.TOLL_FREE)
        return used

    def _who(self, company: str, cic: str) -> tuple[str, str]:
        return self._carriers[cic] if self._only_company else company, cic

    def plans(self, subtitle: str) -> Iterator[SheetPlan]:
        factors, rates = list(self._factors.items()), list(self._rates.values())
        subtitle = f"{self._only_company}. {subtitle}" if self._only_company else subtitle

        def bill_row(index: int) -> Sequence[Any]:
            cells = inputs.bill_row(self._bills[index], self._bill_sheet.at(index)[1], self._for_carrier)
            return *self._who(*cells[:2]), *cells[2:]

        def factor_row(index: int) -> Sequence[Any]:
            factor, (_, first_bill) = factors[index]
            return inputs.factor_row(factor, first_bill, self._factor_sheet.at(index)[1], self._for_carrier)

        def rate_row(index: int) -> Sequence[Any]:
            _, price, lower_rate = rates[index]
            return inputs.rate_row(price, lower_rate, self._rate_sheet.at(index)[1])

        yield from self.lines.sortable_plans("Credit lines", subtitle, self._row, len(_UNPRINTED), CREDIT_COLUMN)
        yield from self._bill_sheet.sortable_plans("Bills", subtitle, bill_row, unprinted=5)
        yield from self._factor_sheet.sortable_plans("Factors, with their letters", subtitle, factor_row, unprinted=1)
        yield from self._rate_sheet.sortable_plans("Rates", subtitle, rate_row, unprinted=1)

    def _row(self, index: int) -> Sequence[Any]:
        summary_row, bill_index, line = self._lines[index]
        if isinstance(line, Balance):
            issued = line.issued_lines[0]
            return *self._who(issued.company, issued.cic), *_as_issued_row(line, summary_row)
        bill, price, r = self._bills[bill_index], line.price, self.lines.at(index)[1]
        row, share = bill.row, fraction(line.factor.pvu)
        bills, bill_ref = self._bill_sheet.at(bill_index)
        factors, factor_ref = self._factor_sheet.at(self._factors[line.factor][0])
        rates, rate_ref = self._rate_sheet.at(self._rates[price.rate][0])
        of_bill, of_factor, of_rate = f"X{r}", f"Y{r}", f"Z{r}"
        units, ip = _cell(bills, inputs.BILL_UNITS, of_bill), _cell(bills, inputs.BILL_IP, of_bill)
        difference = difference_formula(f"I{r}", f"J{r}", f"R{r}") if bill.tolerance else f"(I{r}-J{r})"
        return (
            *self._who(row.company, row.cic),
            LETTER_DIRECTIONS[row.direction],
            row.bill_date,
            line.start,
            line.end,
            element_name(price.rate.element, row.service, row.route, row.correction),
            Formula(_cell(factors, inputs.FACTOR_PVU, of_factor), "none" if share is None else share),
            Formula(f"IF(ISNUMBER(H{r}),{units}*H{r}+{ip}*(1-H{r}),0)", line.voip_due),
            Formula(_cell(bills, inputs.BILL_VOIP, of_bill), bill.voip_billed),
            Formula(f"F{r}-E{r}+1", days_in(line.start, line.end)),
            Formula(_cell(bills, inputs.BILL_DAYS, of_bill), days_in(row.start, row.end)),
            Formula(_cell(rates, inputs.RATE_MULTIPLIER, of_rate), price.multiplier),
            Formula(_cell(rates, inputs.RATE_INTRASTATE, of_rate), price.rate.intrastate),
            Formula(_cell(rates, inputs.RATE_APPLIED, of_rate), price.interstate),
            Formula(rounded(f"{difference}*K{r}/L{r}*M{r}*(N{r}-O{r})"), line.credit),
            row.invoice or None,
            Formula(_cell(bills, inputs.BILL_TOLERANCE, of_bill), bill.tolerance) if bill.tolerance else None,
            line.credit,
            summary_row,
            bill_ref,
            factor_ref,
            rate_ref,
            Formula(self._bill_sheet.row_formula(bills, f"U{r}"), bill_ref),
            Formula(self._factor_sheet.row_formula(factors, f"V{r}"), factor_ref),
            Formula(self._rate_sheet.row_formula(rates, f"W{r}"), rate_ref),
        )


def _cell(sheet: str, letter: str, row_cell: str) -> str:
    return f"INDEX({whole_column(sheet, letter)},{row_cell})"


def _as_issued_row(balance: Balance, summary_row: int) -> Sequence[Any]:
    """On the carrier's copy, a bill that stays as it was credited."""
    cells = {
        "Direction": LETTER_DIRECTIONS[balance.direction],
        "Bill date": balance.bill_date,
        "Element": "As issued",
        "Credit (charge)": balance.due,
        "Invoice": balance.issued_lines[0].invoice or None,
        "PVU Desk's figure": balance.due,
        "Summary ref.": summary_row,
    }
    return cells_under((*_PRINTED, *_UNPRINTED), cells)
