"""An issued credit for the carrier, as a PDF memo and as a workbook. Both are made from the frozen lines alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from reportlab.platypus import Flowable, PageBreak

from pvu_desk.display import counted, date_span, dollars, percent, plain, short_date, slash_date, some_of, unit_price
from pvu_desk.documents.printing.letterhead import Cover, letter_pdf, text_story
from pvu_desk.documents.printing.pdf import HEADING, SMALL, grid, paragraph
from pvu_desk.documents.workbooks.schedule_factors import element_name
from pvu_desk.documents.workbooks.spreadsheet import (
    FIRST_ROW,
    Formula,
    SheetColumn,
    SheetPlan,
    cells_under,
    check_formula,
    fraction,
    rounded,
    totals_row,
    write_workbook,
)
from pvu_desk.records.facts import LETTER_DIRECTIONS, METHODS
from pvu_desk.records.kept import LINE_KINDS, Credit, CreditLine
from pvu_desk.records.kinds import LineKind
from pvu_desk.rules.credits.snapshot import Basis
from pvu_desk.rules.dates import add_months, days_in
from pvu_desk.rules.money import HUNDRED, ZERO, total
from pvu_desk.rules.settings import settings_for_carrier
from pvu_desk.vocabulary import Direction

_ROUNDING = (
    "Billing systems round VoIP minutes, so a difference of less than one minute for each end office gives no credit."
)
_MOST_DIFFERENCES = 4  # so that the letter keeps to one page
_MOST_INVOICES = 3  # likewise; the enclosure lists them all
_TABLE_INCHES = 6.54
_TIMES, _AMOUNT = "Times charged", "Credit (charge)"
_SHORT_DIRECTIONS = {Direction.TERMINATING: "Term.", Direction.ORIGINATING: "Orig."}
_PDF_COLUMN_INCHES = {
    "Bill date": 0.64,
    "Element": 1.2,
    "PVU": 0.47,
    "VoIP units due": 0.73,
    "VoIP units billed": 0.73,
    "Days": 0.38,
    _TIMES: 0.51,
    "Intrastate rate": 0.62,
    "Interstate rate": 0.62,
    "Amount": 0.72,
}
_COLUMNS = (
    SheetColumn("Bill date", 11, "date"),
    SheetColumn("Direction", 13),
    SheetColumn("Element", 21, "wrap"),
    SheetColumn("Intrastate units", 13, "units input"),
    SheetColumn("IP minutes", 11, "units input"),
    SheetColumn("PVU", 8, "percent input"),
    SheetColumn("VoIP units due", 13, "units"),
    SheetColumn("VoIP units billed", 13, "units input"),
    SheetColumn("Days", 6, "count input"),
    SheetColumn("Days in period", 8, "count input"),
    SheetColumn(_TIMES, 9, "plain input"),
    SheetColumn("Intrastate rate", 13, "rate input"),
    SheetColumn("Interstate rate", 13, "rate input"),
    SheetColumn(_AMOUNT, 13, "money"),
    SheetColumn("Invoice", 11.5, "wrap"),
    SheetColumn("Rounding allowed", 9.5, "count input"),
    SheetColumn("Usage from", 11, "date"),
    SheetColumn("Usage to", 11, "date"),
)


def memo_pdf(cover: Cover, credit: Credit, lines: Sequence[CreditLine], ban: str = "") -> bytes:
    basis, days = Basis.of(credit, lines), [line.bill_date for line in lines] or [credit.date]
    before = -total(line.amount for line in lines if line.kind == LineKind.LESS_ISSUED)
    invoices = list(dict.fromkeys(line.invoice for line in lines if line.invoice))
    figures = [
        ("Account", f"{basis.carrier} with {basis.company}"),
        ("BAN", ban),
        ("Bills dated", date_span(min(days), max(days))),
        ("Invoice" if len(invoices) == 1 else "Invoices", some_of(invoices, _MOST_INVOICES)),
        ("Tariff", basis.citation),
        ("Method", METHODS.get(basis.method, "")),
    ]
    if before and not credit.reverses:
        figures += _netting(credit.amount + before, before, is_contested=bool(basis.disputes))
    figures.append(
        ("Charged to your account" if credit.amount < 0 else "Credited to your account", dollars(abs(credit.amount)))
    )
    causes = [] if credit.reverses else _causes(basis, lines)
    text = "\n\n".join(
        [
            f"Re: {credit.title}: {dollars(abs(credit.amount))}",
            _opening(credit),
            "\n".join(f"{label}\t{value}" for label, value in figures if value),
            "\n".join(f"- {cause}" for cause in causes),
            *(() if credit.reverses else basis.disputes),
            "Please write to us if your records differ.",
        ]
    )
    return letter_pdf(cover, credit.title, list(text_story(text)), _enclosure(credit, basis, lines))


def _opening(credit: Credit) -> str:
    if credit.reverses:
        return f"This reverses our memo No. {credit.reverses} in full. The reason: {credit.reason}"
    if credit.amount < 0:
        return (
            "We have recalculated the VoIP share of your intrastate access bills, and the result is a charge. The "
            "calculation is enclosed."
        )
    return (
        "We have re-rated the VoIP share of your intrastate access bills at interstate rates. The calculation is "
        "enclosed."
    )


def _is_debit(credit: Credit) -> bool:
    return credit.amount < 0 and not credit.reverses


def _shown(credit: Credit, amount: Decimal) -> str:
    """A debit memo gives its charges as positive amounts, like its first page."""
    return dollars(ZERO - amount if _is_debit(credit) else amount)


def _netting(due: Decimal, before: Decimal, is_contested: bool) -> list[tuple[str, str]]:
    """In words that need no minus sign. A negative amount is a charge."""
    is_charge = due < 0 if due else before > 0
    how = "Less" if (before < 0) == is_charge else "Plus"
    return [
        (
            f"{'Charge' if is_charge else 'Credit'} {'calculated' if is_contested else 'due'} on these bills",
            dollars(abs(due)),
        ),
        (f"{how} {'charged' if before < 0 else 'credited'} before", dollars(abs(before))),
    ]


def _causes(basis: Basis, lines: Sequence[CreditLine]) -> list[str]:
    differences = list(_differences(lines, is_contested=bool(basis.disputes)))
    if len(differences) > _MOST_DIFFERENCES:
        differences[_MOST_DIFFERENCES - 1 :] = ["The calculation gives the PVU for each of the others."]
    return [*differences, *(basis.causes or ())]


def _differences(lines: Sequence[CreditLine], is_contested: bool) -> Iterator[str]:
    """What was billed and what was due, for each run of bills with one PVU. A contested PVU is never called due."""
    wrong = [line for line in lines if line.kind == LineKind.DUE and line.amount]
    wrong.sort(key=attrgetter("direction", "bill_date", "start"))
    for run in _runs(wrong):
        direction, due = run[0].direction, run[0].pvu
        billed = {day: _billed_pvu(list(of_bill)) for day, of_bill in groupby(run, attrgetter("bill_date"))}
        low, high = min(billed.values()), max(billed.values())
        if not low == high == (due or ZERO):
            was = percent(low) if low == high else f"{percent(low)} to {percent(high)}"
            now = f"re-rated at {percent(due)}" if is_contested else f"{percent(due)} was due"
            yield (
                f"{LETTER_DIRECTIONS[direction]}, {date_span(min(billed), max(billed))}: billed "
                f"{f'at a PVU of {was}' if high else 'with no PVU'}; {now}."
            )


def _runs(lines: Sequence[CreditLine]) -> list[list[CreditLine]]:
    """A run ends where the direction or the PVU changes, or a month's bill is not among the lines."""
    runs: list[list[CreditLine]] = []
    for line in lines:
        last = runs[-1][-1] if runs else None
        follows = last and line.bill_date < add_months(last.bill_date, 2, 1)
        if last and follows and (last.direction, last.pvu) == (line.direction, line.pvu):
            runs[-1].append(line)
        else:
            runs.append([line])
    return runs


def _billed_pvu(lines: Sequence[CreditLine]) -> Decimal:
    """Of one bill. Where it gives VoIP minutes rather than a PVU, their share of the rest."""
    stated = {line.billed_pvu for line in lines}
    if len(stated) == 1 and not any(line.tolerance for line in lines):
        return stated.pop() or ZERO
    rest = sum(abs((line.units or ZERO) - (line.ip_minutes or ZERO)) for line in lines)
    voip = sum(max(abs(line.voip_billed or ZERO) - abs(line.ip_minutes or ZERO), ZERO) for line in lines)
    return round(voip * HUNDRED / rest, 2) if rest else ZERO


def _factor_notes(basis: Basis) -> list[str]:
    return [*basis.reasons, *settings_for_carrier(basis.settings)]


def _formula(
    units: str, by_days: bool = True, multiplied: bool = True, due_word: str = "due", is_debit: bool = False
) -> str:
    days = " × the share of the period's days" if by_days else ""
    times = " × the times that the rate is charged (its miles, or 0.01 if it is for 100 minutes)" if multiplied else ""
    due, billed = f"VoIP {units} {due_word}", f"VoIP {units} billed"
    difference = f"{billed} − {due}" if is_debit else f"{due} − {billed}"
    return f"Each line is ({difference}){days}{times} × (intrastate rate − interstate rate), rounded to the cent."


def _calculation(credit: Credit, lines: Sequence[CreditLine], is_contested: bool) -> list[Flowable]:
    """Without the columns and terms that say the same on every line."""
    due = [line for line in lines if line.kind == LineKind.DUE]
    directions, pvus = {line.direction for line in lines}, {line.pvu for line in due}
    units = "units" if Direction.FACILITIES in directions else "minutes"
    by_days = any(_days(line) != line.period_days for line in due)
    multiplied = any(line.multiplier != 1 for line in due)
    inches = dict(_PDF_COLUMN_INCHES)
    for heading, varies in (("PVU", len(pvus) > 1), ("Days", by_days), (_TIMES, multiplied)):
        if not varies:
            del inches[heading]
    inches["Element"] += _TABLE_INCHES - sum(inches.values())
    rows = [
        *(_pdf_row(credit, line, with_direction=len(directions) > 1) for line in lines),
        {"Bill date": "Total", "Amount": _shown(credit, credit.amount)},
    ]
    alike = [f"All are {only}." for only in directions if len(directions) == 1 and only != Direction.BOTH]
    due_word = "applied" if is_contested else "due"
    alike += [f"The PVU {due_word} is {percent(pvu)}." for pvu in pvus if len(pvus) == 1]
    headings = [heading.replace("units", units).replace("due", due_word) for heading in inches]
    if _is_debit(credit):
        headings[-1] = "Charge"
    table = [headings, *([row.get(heading, "") for heading in inches] for row in rows)]
    return [
        paragraph(
            " ".join([_formula(units, by_days, multiplied, due_word, is_debit=_is_debit(credit)), *alike]), SMALL
        ),
        grid(table, list(inches.values()), right=range(2, len(inches)), size=7, totaled=True),
    ]


def _by_invoice(credit: Credit, lines: Sequence[CreditLine]) -> list[Flowable]:
    """For the carrier's payables clerk, who applies the memo to each invoice."""
    amounts: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for line in lines:
        amounts[line.bill_date, line.invoice] += line.amount
    if len(amounts) < 2 or not any(invoice for _, invoice in amounts):
        return []
    rows = [[slash_date(day), invoice, _shown(credit, amount)] for (day, invoice), amount in sorted(amounts.items())]
    heading = "Charge" if _is_debit(credit) else _AMOUNT
    table = [["Bill date", "Invoice", heading], *rows, ["Total", "", _shown(credit, credit.amount)]]
    return [
        paragraph(f"{credit.title}: by invoice", HEADING),
        grid(table, [0.9, _TABLE_INCHES - 2.1, 1.2], right=[2], size=7, totaled=True),
    ]


def _enclosure(credit: Credit, basis: Basis, lines: Sequence[CreditLine]) -> list[Flowable]:
    shown = [line for line in lines if line.kind != LineKind.DUE or line.intrastate != line.interstate]
    footnotes = [f"* {_ROUNDING}"] if any(map(_within_rounding, shown)) else []
    if len(shown) < len(lines):
        footnotes.append(f"Not listed: {counted(len(lines) - len(shown), 'line')} on which the two rates are equal.")
    notes = _factor_notes(basis)
    return [
        PageBreak(),
        *_by_invoice(credit, lines),
        paragraph(f"{credit.title}: calculation", HEADING),
        *_calculation(credit, shown, is_contested=bool(basis.disputes)),
        *(paragraph(note, SMALL) for note in footnotes),
        *([paragraph("Factors", HEADING)] if notes else []),
        *(paragraph(note, SMALL) for note in notes),
    ]


def write_memo_workbook(path: Path, credit: Credit, lines: Sequence[CreditLine]) -> None:
    basis = Basis.of(credit)
    rows: list[Sequence[Any]] = [_sheet_row(line, r, bool(credit.reverses)) for r, line in enumerate(lines, FIRST_ROW)]
    r = FIRST_ROW + len(rows)
    rows += [
        totals_row(_COLUMNS, _footer_row("Total", Formula(f"SUM(N{FIRST_ROW - 1}:N{r - 1})", credit.amount))),
        _footer_row("As issued", credit.amount),
        _footer_row("Check", check_formula(f"N{r}-N{r + 1}")),
    ]
    rounding = [_ROUNDING] if any(line.tolerance for line in lines) else []
    subtitle = f"{basis.company} to {basis.carrier}, {short_date(credit.date)}. {basis.citation}."
    write_workbook(
        path,
        [
            SheetPlan("Memo", credit.title, subtitle, _COLUMNS, rows, unprinted=3),
            SheetPlan(
                "Why",
                "How it is worked out",
                subtitle,
                (SheetColumn("Notes", 150, "wrap"),),
                [(note,) for note in (_formula("units"), *rounding, *_factor_notes(basis), *basis.disputes)],
            ),
        ],
    )


def _footer_row(label: str, amount: Formula | Decimal) -> Sequence[Any]:
    return cells_under(_COLUMNS, {"Direction": label, _AMOUNT: amount})


def _days(line: CreditLine) -> int:
    return days_in(line.start, line.end) if line.start and line.end else 0


def _within_rounding(line: CreditLine) -> bool:
    return 0 < abs((line.voip_due or ZERO) - (line.voip_billed or ZERO)) < line.tolerance


def _element(line: CreditLine) -> str:
    name = element_name(line.element, line.service, line.route)
    if line.correction and line.start and line.end:
        return f"{name}, earlier usage of {date_span(line.start, line.end)}"
    return name


def _pdf_row(credit: Credit, line: CreditLine, with_direction: bool) -> dict[str, str]:
    direction = _SHORT_DIRECTIONS.get(line.direction, "") if with_direction else ""
    what = _element(line) if line.kind == LineKind.DUE else LINE_KINDS[line.kind]
    row = {"Bill date": slash_date(line.bill_date), "Element": f"{direction} {what}".strip()}
    if line.kind != LineKind.DUE:
        return row | {"Amount": _shown(credit, line.amount)}
    return row | {
        "PVU": percent(line.pvu),
        "VoIP units due": f"{line.voip_due or 0:,.2f}",
        "VoIP units billed": f"{line.voip_billed or 0:,.2f}",
        "Days": f"{_days(line)}/{line.period_days}",
        _TIMES: plain(line.multiplier or 0),
        "Intrastate rate": unit_price(line.intrastate or ZERO),
        "Interstate rate": unit_price(line.interstate or ZERO),
        "Amount": _shown(credit, line.amount) + ("*" if _within_rounding(line) else ""),
    }


def _sheet_row(line: CreditLine, r: int, reversal: bool) -> Sequence[Any]:
    direction = LETTER_DIRECTIONS[line.direction]
    if line.kind != LineKind.DUE:
        cells = {"Bill date": line.bill_date, "Direction": direction, "Element": LINE_KINDS[line.kind]}
        return cells_under(_COLUMNS, {**cells, _AMOUNT: line.amount, "Invoice": line.invoice or None})
    difference = _difference_formula(f"G{r}", f"H{r}", f"P{r}") if line.tolerance else f"(G{r}-H{r})"
    amount = rounded(f"{difference}*I{r}/J{r}*K{r}*(L{r}-M{r})")
    return (
        line.bill_date,
        direction,
        _element(line),
        line.units,
        line.ip_minutes,
        "none" if line.pvu is None else fraction(line.pvu),
        Formula(f"IF(ISNUMBER(F{r}),E{r}+(D{r}-E{r})*F{r},0)", line.voip_due or 0),
        line.voip_billed,
        _days(line),
        line.period_days,
        line.multiplier,
        line.intrastate,
        line.interstate,
        Formula(f"-{amount}" if reversal else amount, line.amount),
        line.invoice or None,
        line.tolerance or None,
        line.start,
        line.end,
    )


def _difference_formula(due: str, billed: str, tolerance: str) -> str:
    """VoIP units due less those billed, or none where the billing system's rounding explains it (R21)."""
    return f"IF(ABS(ROUND({due}-{billed},7))<{tolerance},0,{due}-{billed})"
