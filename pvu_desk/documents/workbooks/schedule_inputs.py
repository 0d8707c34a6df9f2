"""The rows of the credit schedule's input sheets: bills, factors and rates."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pvu_desk.display import capitalized, short_date
from pvu_desk.documents.workbooks.listing import REF
from pvu_desk.documents.workbooks.spreadsheet import Formula, SheetColumn, Styled, fraction, rounded
from pvu_desk.records.facts import LETTER_DIRECTIONS, SERVICES, UNITS, Facility
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.factors import formula as pvu
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.explain import explain_factor
from pvu_desk.rules.rating.prices import Price

WHO = (SheetColumn("Company", 19, "wrap"), SheetColumn("CIC", 6.5))
DIRECTION = SheetColumn("Direction", 12)
DATES = tuple(SheetColumn(heading, 10.2, "date") for heading in ("Bill date", "From", "To"))
INVOICE = SheetColumn("Invoice", 11.5, "wrap")

BILLS = (
    *WHO,
    DIRECTION,
    *(SheetColumn(column.heading, column.width, "date input") for column in DATES),
    SheetColumn("Element", 21, "wrap"),
    SheetColumn("Intrastate minutes", 12.5, "units input"),
    SheetColumn("Unknown minutes, or quantity", 11.5, "units input"),
    SheetColumn("PIU", 8, "percent input"),
    SheetColumn("IP minutes, by call detail", 11.5, "units input"),
    SheetColumn("PVU as billed", 8, "percent input"),
    SheetColumn("VoIP minutes as billed", 12, "units input"),
    SheetColumn("Rounding allowed", 9.5, "count input"),
    SheetColumn("Note", 17, "wrap"),
    INVOICE,
    SheetColumn("Intrastate units", 14, "units"),
    SheetColumn("VoIP units billed", 14, "units"),
    SheetColumn("Days", 6, "count"),
    REF,
)
# The columns that the lines refer to.
BILL_IP, BILL_TOLERANCE, BILL_UNITS, BILL_VOIP, BILL_DAYS = "K", "N", "Q", "R", "S"

FACTORS = (
    *WHO,
    DIRECTION,
    SheetColumn("First bill", 11, "date"),
    SheetColumn("PVUC", 8, "percent input"),
    SheetColumn("PVUT", 8, "percent input"),
    SheetColumn("PVU", 8, "percent input"),
    SheetColumn("From", 20, "wrap"),
    SheetColumn("Why", 82, "wrap"),
    REF,
)
FACTOR_PVU = "G"
_PVU_FORMULAS = {
    pvu.PvuFormula.COMBINED: "E{0}+F{0}*(1-E{0})",
    pvu.PvuFormula.CALL_DETAIL: "E{0}*(1-F{0})",
    pvu.PvuFormula.PVUT_ONLY: "F{0}",
    pvu.PvuFormula.PVUC_ONLY: "E{0}",
}

RATES = (
    WHO[0],
    SheetColumn("Agreement with CIC", 12.5),
    SheetColumn("Direction", 15),
    SheetColumn("Service", 10),
    SheetColumn("Element", 24, "wrap"),
    SheetColumn("Route", 12, "wrap"),
    SheetColumn("Per", 12, "wrap"),
    SheetColumn("From", 11, "date"),
    SheetColumn("Ended", 11, "date"),
    SheetColumn("Intrastate rate", 12.5, "rate input"),
    SheetColumn("Interstate rate", 12.5, "rate input"),
    SheetColumn("Unit multiplier", 9.5, "plain input"),
    SheetColumn("Interstate rate applied", 12.5, "rate"),
    REF,
)
RATE_INTRASTATE, RATE_MULTIPLIER, RATE_APPLIED = "J", "L", "M"


def element_name(element: str, service: str, route: str, correction: bool = False) -> str:
    """“Tandem transport, toll-free, ANTW”."""
    return ", ".join(filter(None, (element, service, route, "correction" if correction else "")))


def bill_row(bill: Bill, r: int, for_carrier: bool) -> Sequence[Any]:
    row = bill.row
    units: tuple[Decimal | None, Decimal | None]
    if isinstance(row, Facility):
        units, voip_minutes = (None, row.quantity), None
    else:
        units, voip_minutes = (row.intrastate_minutes, row.unknown_minutes), row.billed_voip_minutes
    return (
        row.company,
        row.cic,
        LETTER_DIRECTIONS[row.direction],
        row.bill_date,
        row.start,
        row.end,
        element_name(row.element or "All elements", row.service, row.route),
        *units,
        fraction(row.piu),
        bill.ip_minutes or None,
        fraction(row.billed_pvu),
        voip_minutes,
        bill.tolerance or None,
        _note(bill, for_carrier) or None,
        row.invoice or None,
        Formula(f"H{r}+I{r}*(1-J{r})", bill.units),
        Formula(f"IF(ISNUMBER(M{r}),M{r},IF(ISNUMBER(L{r}),K{r}+(Q{r}-K{r})*L{r},0))", bill.voip_billed),
        Formula(f"F{r}-E{r}+1", days_in(row.start, row.end)),
        r,
    )


def _note(bill: Bill, for_carrier: bool) -> str:
    notes = (
        (bill.row.correction, f"Corrects the bill of {short_date(bill.rated_as)}."),
        (bill.settled and not for_carrier, "That is from before the books opened, and settled."),
        (bill.at_parity, "No credit on days at parity."),
        (bill.lacks_rate, "Days with no rate are left out."),
        (bill.lacks_factor and not for_carrier, "Its factor is not on file."),
    )
    return " ".join(text for applies, text in notes if applies)


def factor_row(factor: Factor, first_bill: Bill, r: int, for_carrier: bool) -> Sequence[Any]:
    row, share = first_bill.row, fraction(factor.pvu)
    result: Any = "none" if share is None else share
    if share is not None and factor.formula in _PVU_FORMULAS:
        expression = _PVU_FORMULAS[factor.formula].format(r)
        result = Styled(Formula(rounded(expression) if factor.rounded else expression, share), "percent")
    why = [
        reason.for_carrier if for_carrier else reason.with_reading_number
        for reason in explain_factor(factor, row.direction)
    ]
    uses_pvuc = factor.formula in _PVU_FORMULAS and factor.formula is not pvu.PvuFormula.PVUT_ONLY
    return (
        row.company,
        row.cic,
        LETTER_DIRECTIONS[row.direction],
        row.bill_date,
        fraction(factor.pvuc) if uses_pvuc else None,
        fraction(factor.pvut) if factor.uses_pvut else None,
        result,
        capitalized(factor.origin),
        " ".join(why),
        r,
    )


def rate_row(price: Price, lower_rate: bool, r: int) -> Sequence[Any]:
    rate = price.rate
    return (
        rate.company,
        rate.cic or None,
        LETTER_DIRECTIONS[rate.direction],
        SERVICES[rate.service] if rate.service else None,
        rate.element,
        rate.route or None,
        UNITS[rate.unit],
        rate.start,
        rate.end,
        rate.intrastate,
        rate.interstate,
        price.multiplier,
        Formula(f"MIN(J{r},K{r})" if lower_rate else f"K{r}", price.interstate),
        r,
    )
