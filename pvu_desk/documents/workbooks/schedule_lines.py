"""The credit schedule's lines: each bill's own figures, worked out by live formulas with the factors and rates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from msgspec.structs import replace
from openpyxl.utils import get_column_letter

from pvu_desk.display import counted, short_date
from pvu_desk.documents.workbooks.listing import Listing
from pvu_desk.documents.workbooks.schedule_factors import FactorsSheet, element_name, rate_style
from pvu_desk.documents.workbooks.schedule_scope import ListedLine, ListedQuarter, Scope
from pvu_desk.documents.workbooks.spreadsheet import Formula, SheetColumn, SheetPlan, Styled, fraction, rounded
from pvu_desk.records.facts import LETTER_DIRECTIONS, Facility
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.rating.bills import Bill, RatedLine

_PAGE_WIDTH = 178  # the most that prints across the page at 7 points
_NAMES = ("carrier", "element")  # they share the width that the other columns leave
_WIDEST_INVOICE, _WIDEST_NAME, _MARGIN = 16, 40, 3
# In their order on the page. Those that say nothing in this schedule go to the right, with the bill's inputs.
_PRINTABLE = {
    "carrier": SheetColumn("Carrier", 26, "wrap"),
    "invoice": SheetColumn("Invoice", 14, "wrap"),
    "bill_date": SheetColumn("Bill date", 8.8, "short-date"),
    "direction": SheetColumn("Direction", 11.5),
    "start": SheetColumn("From", 8.8, "short-date"),
    "end": SheetColumn("To", 8.8, "short-date"),
    "element": SheetColumn("Element", 24, "wrap"),
    "units": SheetColumn("Minutes billed", 10.5, "count"),
    "prorated": SheetColumn("Prorated by days", 11.5, "units"),
    "pvu": SheetColumn("PVU due", 9.5, "percent"),
    "voip_due": SheetColumn("VoIP due", 11.5, "units"),
    "voip_billed": SheetColumn("VoIP billed", 11.5, "units"),
    "multiplier": SheetColumn("Times charged", 8, "plain"),
    "intrastate": SheetColumn("Intrastate rate", 10.5, "rate"),
    "interstate": SheetColumn("Interstate rate", 10.5, "rate"),
    "credit": SheetColumn("Credit (charge)", 11.5, "money"),
}
_UNPRINTED = {
    "company": SheetColumn("Company", 24),
    "cic": SheetColumn("CIC", 7),
    "note": SheetColumn("Note", 34),
    "minutes": SheetColumn("Intrastate minutes", 12.5, "units input"),
    "unknown": SheetColumn("Unknown minutes, or quantity", 20, "units input"),
    "piu": SheetColumn("PIU", 8, "percent input"),
    "ip": SheetColumn("IP minutes, by call detail", 16, "units input"),
    "billed_pvu": SheetColumn("PVU as billed", 10, "percent input"),
    "billed_voip": SheetColumn("VoIP minutes as billed", 15, "units input"),
    "tolerance": SheetColumn("Rounding allowed", 10, "count input"),
    "period_days": SheetColumn("Days in period", 10, "count input"),
    "share": SheetColumn("Share of the days", 11, "percent"),
    "program": SheetColumn("PVU Desk's figure", 13, "money"),
    "ref": SheetColumn("Summary ref.", 10, "plain key"),
}
# Each name in braces stands for that column's cell in the same row.
_FORMULAS = {
    "units": "{minutes}+{unknown}*(1-{piu})",
    "share": "({end}-{start}+1)/{period_days}",
    "prorated": "{units}*{share}",
    "voip_due": "IF(ISNUMBER({pvu}),({ip}+({units}-{ip})*{pvu})*{share},0)",
    "voip_billed": "IF(ISNUMBER({billed_voip}),{billed_voip},"
    "IF(ISNUMBER({billed_pvu}),{ip}+({units}-{ip})*{billed_pvu},0))*{share}",
    "credit": rounded("({voip_due}-{voip_billed})*{multiplier}*({intrastate}-{interstate})"),
}
_WITHIN_ROUNDING = "ABS(ROUND(({voip_due}-{voip_billed})/{share},7))<{tolerance}"


class LinesSheet:
    def __init__(self, scope: Scope, factors: FactorsSheet) -> None:
        self._scope, self._factors = scope, factors
        printed = _printed_columns(scope)
        self._columns = (
            printed | {name: column for name, column in _PRINTABLE.items() if name not in printed} | _UNPRINTED
        )
        self._unprinted = len(self._columns) - len(printed)
        self._letters = {name: get_column_letter(position) for position, name in enumerate(self._columns, 1)}
        cells = {name: f"{letter}{{0}}" for name, letter in self._letters.items()}
        self._formulas = {name: formula.format(**cells) for name, formula in _FORMULAS.items()}
        self._credit_unless_rounding = f"IF({_WITHIN_ROUNDING.format(**cells)},0,{self._formulas['credit']})"
        self.listing = Listing("Lines", list(self._columns.values()), len(scope.lines))

    def due_formula(self, quarter: ListedQuarter, ref_cell: str) -> str:
        return self.listing.sum_formula(self._letters["ref"], ref_cell, self._letters["credit"], quarter.lines)

    @property
    def total_formula(self) -> str:
        return self.listing.over_all_rows(lambda rows: f"SUM({rows.format(self._letters['credit'])})")

    @property
    def departure_formula(self) -> str:
        """How far the lines, as worked out here, are from the program's own."""
        credit, program = self._letters["credit"], self._letters["program"]
        return self.listing.over_all_rows(lambda rows: f"SUMPRODUCT(ABS({rows.format(credit)}-{rows.format(program)}))")

    def plans(self, subtitle: str) -> Iterator[SheetPlan]:
        scope, notes = self._scope, [subtitle]
        if len(directions := {line.balance.direction for line in scope.lines}) == 1:
            notes.append(f"Direction: {directions.pop()}.")
        if scope.lines_left_out:
            notes.append(f"Not listed: {counted(scope.lines_left_out, 'line')} with no difference.")
        return self.listing.plans(
            "Credit lines", " ".join(notes), self._row, unprinted=self._unprinted, totaled=self._letters["credit"]
        )

    def _row(self, index: int) -> Sequence[Any]:
        line = self._scope.lines[index]
        cells = _texts(self._scope, line) | {
            "bill_date": line.balance.bill_date,
            "direction": LETTER_DIRECTIONS[line.balance.direction],
            "cic": line.quarter.figures.account.carrier.cic,
            "ref": line.ref,
        }
        if line.bill and line.rated:
            cells |= _inputs(line.bill, self._scope.for_carrier)
            cells |= self._workings(line, line.bill, line.rated, self.listing.at(index)[1])
        else:
            cells |= dict.fromkeys(("credit", "program"), line.balance.due)
        return [cells.get(name) for name in self._columns]

    def _workings(self, line: ListedLine, bill: Bill, rated: RatedLine, r: int) -> dict[str, Any]:
        figures, price, pvu = line.quarter.figures, rated.price, fraction(rated.factor.pvu)
        share = Decimal(days_in(rated.start, rated.end)) / days_in(bill.row.start, bill.row.end)
        results = {
            "units": bill.units,
            "share": share,
            "prorated": bill.units * share,
            "voip_due": rated.voip_due * share,
            "voip_billed": bill.voip_billed * share,
        }
        intrastate, interstate, multiplier = self._factors.rate_cells(price.rate)
        applied = f"MIN({intrastate},{interstate})" if figures.account.company.lower_rate else interstate
        credit = self._credit_unless_rounding if bill.tolerance else self._formulas["credit"]
        return {name: Formula(self._formulas[name].format(r), result) for name, result in results.items()} | {
            "start": rated.start,
            "end": rated.end,
            "pvu": Formula(self._factors.pvu_cell(figures, rated.factor), "none" if pvu is None else pvu),
            "multiplier": Formula(multiplier, price.multiplier),
            "intrastate": Styled(Formula(intrastate, price.rate.intrastate), rate_style(price.rate)),
            "interstate": Styled(Formula(applied, price.interstate), rate_style(price.rate)),
            "credit": Formula(credit.format(r), rated.credit),
            "program": rated.credit,
        }


def _texts(scope: Scope, line: ListedLine) -> dict[str, Any]:
    account = line.quarter.figures.account
    if line.bill and line.rated:
        row = line.bill.row
        invoice, element = (
            row.invoice,
            element_name(line.rated.price.rate.element, row.service, row.route, row.correction),
        )
    else:
        invoice, element = line.balance.issued_lines[0].invoice, "As issued"
    return {
        "company": account.company.company,
        "carrier": scope.who(line.quarter.figures, with_cic=False),
        "invoice": invoice or None,
        "element": element,
    }


def _inputs(bill: Bill, for_carrier: bool) -> dict[str, Any]:
    row = bill.row
    cells = {
        "note": _note(bill, for_carrier) or None,
        "piu": fraction(row.piu),
        "ip": bill.ip_minutes or None,
        "billed_pvu": fraction(row.billed_pvu),
        "tolerance": bill.tolerance or None,
        "period_days": days_in(row.start, row.end),
    }
    if isinstance(row, Facility):
        return cells | {"unknown": row.quantity}
    return cells | {
        "minutes": row.intrastate_minutes,
        "unknown": row.unknown_minutes,
        "billed_voip": row.billed_voip_minutes,
    }


def _note(bill: Bill, for_carrier: bool) -> str:
    notes = (
        (bill.row.correction, f"Corrects the bill of {short_date(bill.rated_as)}."),
        (bill.settled and not for_carrier, "That is from before the books opened, and settled."),
        (bill.at_parity, "No credit on days at parity."),
        (bill.lacks_rate, "Days with no rate are left out."),
        (bill.lacks_factor and not for_carrier, "Its factor is not on file."),
    )
    return " ".join(text for applies, text in notes if applies)


def _printed_columns(scope: Scope) -> dict[str, SheetColumn]:
    """Those that say something, with the texts as wide as the page allows, so that most rows take one line."""
    rated = [(line.bill.row, line.rated) for line in scope.lines if line.bill and line.rated]
    needs: dict[str, int] = defaultdict(int)
    for line in scope.lines:
        for name, text in _texts(scope, line).items():
            needs[name] = max(needs[name], len(text or ""))
    is_needed = {
        "invoice": needs["invoice"] > 0,
        "direction": len({line.balance.direction for line in scope.lines}) > 1,
        "prorated": any((line.start, line.end) != (row.start, row.end) for row, line in rated),
        "multiplier": any(line.price.multiplier != 1 for _, line in rated),
    }
    columns = {name: column for name, column in _PRINTABLE.items() if is_needed.get(name, True)}
    if any(isinstance(row, Facility) for row, _ in rated):
        columns["units"] = SheetColumn("Minutes or units", 12, "units")
    elif any(line.bill and line.bill.units % 1 for line in scope.lines):
        columns["units"] = SheetColumn("Minutes billed", 12, "units")
    # A figure that does not fit its column prints as ###.
    most_units = max((abs(line.bill.units) for line in scope.lines if line.bill), default=0)
    most_money = sum(abs(line.credit) for _, line in rated)
    for name in columns.keys() & {"units", "prorated", "voip_due", "voip_billed", "credit"}:
        widest = f"({most_money if name == 'credit' else most_units:,.2f})"
        columns[name] = replace(columns[name], width=max(columns[name].width, len(widest) - 1))
    if "invoice" in columns:
        columns["invoice"] = replace(columns["invoice"], width=min(max(needs["invoice"], 7) + _MARGIN, _WIDEST_INVOICE))
    room = _PAGE_WIDTH - sum(column.width for name, column in columns.items() if name not in _NAMES)
    wanted = {name: min(max(needs[name], 12) + _MARGIN, _WIDEST_NAME) for name in _NAMES}
    widths = {name: round(room * width / sum(wanted.values()), 1) for name, width in wanted.items()}
    return columns | {name: replace(columns[name], width=width) for name, width in widths.items()}
