"""The credit schedule's last sheet: the factors and rates that its lines use, then the method and the readings."""

from collections.abc import Iterator
from typing import Any

from pvu_desk import __version__
from pvu_desk.display import short_date
from pvu_desk.documents.workbooks.schedule_scope import Scope
from pvu_desk.documents.workbooks.spreadsheet import Formula, SheetPlan, Styled, fraction, rounded
from pvu_desk.documents.workbooks.stack import Stack
from pvu_desk.records.facts import LETTER_DIRECTIONS, UNITS, Rate
from pvu_desk.records.kinds import Unit
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.formula import PvuFormula
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.explain import explain_factor
from pvu_desk.rules.rating.prices import Price
from pvu_desk.rules.readings import READINGS, Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction, Service

_WIDTHS = (25, 12, 8.5, 10.5, 10.5, 8.5, 59)
_FACTORS = {
    "Carrier": "wrap",
    "Direction": "text",
    "First bill": "short-date",
    "PVUC": "percent input",
    "PVUT": "percent input",
    "PVU": "percent input",
    "Why": "wrap",
}
_RATES = {
    "Element": "wrap",
    "Direction": "text",
    "From": "short-date",
    "Intrastate": "rate input",
    "Interstate": "rate input",
    "Times charged": "plain input",
    "Note": "wrap",
}
_PVU_FORMULAS = {
    PvuFormula.COMBINED: "D{0}+E{0}*(1-D{0})",
    PvuFormula.CALL_DETAIL: "D{0}*(1-E{0})",
    PvuFormula.PVUT_ONLY: "E{0}",
    PvuFormula.PVUC_ONLY: "D{0}",
}
_METHOD = {
    "A line": (
        "(VoIP due − VoIP billed) × times charged × (intrastate rate − interstate rate). A bill has a line for "
        "each rate element, and each repeats the minutes, so do not add them. Where the PVU or a rate changes "
        "within the period, the minutes are prorated by days."
    ),
    "Rounding": (
        "Only a line is rounded: to the cent, half away from zero. Where a bill gives its VoIP minutes, a "
        "difference of less than one for each end office is the billing system's rounding, and gives no credit."
    ),
    "In Excel": (
        "Blue figures are inputs; a bill's own are at the right of Lines, and do not print. If you change one, "
        "the check on Summary says DIFFERS, and its row has a 1 under Changed. Lines can be sorted and filtered."
    ),
}


def element_name(element: str, service: str, route: str, correction: bool = False) -> str:
    """“Tandem transport, toll-free, ANTW”."""
    return ", ".join(filter(None, (element, service, route, "correction" if correction else "")))


def rate_style(rate: Rate) -> str:
    """A monthly rate is in dollars and cents, and would not fit its column with six decimals."""
    return "money" if rate.unit == Unit.MONTH else "rate"


class FactorsSheet:
    def __init__(self, scope: Scope) -> None:
        self._scope, self.stack = scope, Stack("Factors", _WIDTHS)
        self._explained: set[object] = set()
        self._readings = set(_readings_of_lines(scope))
        self.stack.section(
            "Factors",
            "PVUC is the carrier's factor and PVUT is the company's. Each PVUT and formula is explained once.",
        )
        self.stack.table(_FACTORS)
        self._factor_rows = {key: self._add_factor(*key, bill) for key, bill in scope.factors.items()}
        self.stack.section("Rates")
        self.stack.table(_RATES)
        self._rate_rows = {rate: self._add_rate(price) for rate, price in scope.prices.items()}

    def pvu_cell(self, figures: AccountFigures, factor: Factor) -> str:
        return self.stack.cell("F", self._factor_rows[figures, factor])

    def rate_cells(self, rate: Rate) -> list[str]:
        """Intrastate, interstate, and the times charged."""
        return [self.stack.cell(letter, self._rate_rows[rate]) for letter in "DEF"]

    def plan(self, subtitle: str) -> SheetPlan:
        stack = self.stack
        stack.section("Method")
        for label, text in _METHOD.items():
            stack.paragraph(text, label)
        if self._readings and not self._scope.for_carrier:
            stack.section(
                "Readings", "Where the tariff leaves a choice, this is how it is read. It is not legal advice."
            )
            for key, text in READINGS.items():
                if key in self._readings:
                    stack.paragraph(text, f"Reading {key}")
        stack.add()
        stack.paragraph(f"Made by PVU Desk {__version__}.")
        return stack.plan("Factors, rates and method", subtitle)

    def _add_factor(self, figures: AccountFigures, factor: Factor, first_bill: Bill) -> int:
        row, share = first_bill.row, fraction(factor.pvu)
        result: Any = "none" if share is None else share
        if share is not None and factor.formula in _PVU_FORMULAS:
            expression = _PVU_FORMULAS[factor.formula].format(self.stack.next_row)
            result = Styled(Formula(rounded(expression) if factor.rounded else expression, share), "percent")
        reasons = self._new_reasons(figures, factor, row.direction)
        self._readings |= {reason.reading for reason in reasons if reason.reading}
        why = (reason.for_carrier if self._scope.for_carrier else reason.with_reading_number for reason in reasons)
        uses_pvuc = factor.formula in _PVU_FORMULAS and factor.formula is not PvuFormula.PVUT_ONLY
        return self.stack.row(
            self._scope.who(figures),
            LETTER_DIRECTIONS[row.direction],
            row.bill_date,
            fraction(factor.pvuc) if uses_pvuc else None,
            fraction(factor.pvut) if factor.uses_pvut else None,
            result,
            " ".join(why),
        )

    def _new_reasons(self, figures: AccountFigures, factor: Factor, direction: Direction) -> list[Reason]:
        """The row's own, and those about the PVUT and the formula that no earlier row has given."""
        reasons = explain_factor(factor, direction)
        own, shared = reasons[: len(factor.notes) + 1], reasons[len(factor.notes) + 1 :]
        for reason in shared:
            subject = factor.formula if reason is shared[-1] else reason.text
            if (key := (figures.account.company.company, subject, reason.clause)) not in self._explained:
                self._explained.add(key)
                own.append(reason)
        return own

    def _add_rate(self, price: Price) -> int:
        rate = price.rate
        notes = [f"{rate.company}."] if self._scope.has_several_companies else []
        notes.append(f"Per {UNITS[rate.unit].lower()}.")
        if rate.cic:
            notes.append(f"By agreement with CIC {rate.cic}.")
        if rate.end:
            notes.append(f"Ended {short_date(rate.end)}.")
        if price.interstate != rate.interstate:
            notes.append("The lower of the two rates applies.")
        return self.stack.row(
            element_name(rate.element, rate.service, rate.route),
            "Both" if rate.direction == Direction.BOTH else LETTER_DIRECTIONS[rate.direction],
            rate.start,
            *(Styled(amount, f"{rate_style(rate)} input") for amount in (rate.intrastate, rate.interstate)),
            price.multiplier,
            " ".join(notes),
        )


def _readings_of_lines(scope: Scope) -> Iterator[Reading]:
    for line in scope.lines:
        if line.bill and line.rated:
            row = line.bill.row
            if (line.rated.start, line.rated.end) != (row.start, row.end):
                yield Reading.SPLIT_BY_DAYS
            if row.service == Service.TOLL_FREE:
                yield Reading.TOLL_FREE
