"""The Excel credit schedule: its About sheet and summary, with the check cells that tie the other sheets together."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from pvu_desk import __version__
from pvu_desk.display import capitalized, dollars, quarter_name, short_date
from pvu_desk.documents.workbooks.listing import REF, Listing
from pvu_desk.documents.workbooks.schedule_books import CARRIER, AccrualSheet, IssuedSheet, RollForwardSheet, who
from pvu_desk.documents.workbooks.schedule_workings import CREDIT_COLUMN, PROGRAM_COLUMN, Workings
from pvu_desk.documents.workbooks.spreadsheet import (
    FIRST_ROW,
    Formula,
    SheetColumn,
    SheetPlan,
    Styled,
    check_formula,
    totals_row,
    write_workbook,
)
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.facts import METHODS
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.listing import money_findings
from pvu_desk.rules.credits.balances import ALL_TIME, Period, Totals
from pvu_desk.rules.credits.quarters import Quarter, quarters_of
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.readings import READINGS
from pvu_desk.rules.settings import SETTINGS, chosen_settings, settings_for_carrier

_SUMMARY = (
    *CARRIER,
    SheetColumn("Bills of", 10),
    SheetColumn("Due", 15, "money"),
    SheetColumn("Issued", 15, "money"),
    SheetColumn("Outstanding", 15, "money"),
    REF,
)
_ABOUT = (SheetColumn("Item", 40, "wrap"), SheetColumn("Detail", 82, "wrap"))
_HOW = (
    (
        "A line",
        "(VoIP units due − VoIP units billed) × days ÷ days in period × unit multiplier × (intrastate rate − "
        "interstate rate). There is one for each bill, rate element and stretch of days with one PVU and one rate.",
    ),
    (
        "Rounding",
        "Only a line is rounded: to the cent, half away from zero. Totals are sums of lines. The inner "
        "ROUND(…, 9) clears the binary noise that would otherwise tip an exact half cent the wrong way.",
    ),
    (
        "Rounding allowed",
        "Billing systems round VoIP minutes. Where a bill gives those minutes, a difference under this many, one for "
        "each end office, gives no credit.",
    ),
    (
        "Elements",
        "A detailed bill has a row for each rate element, and each repeats the minutes. Do not add minutes across "
        "elements.",
    ),
    ("Signs", "A figure in parentheses is a charge to the carrier."),
    (
        "Colors",
        "Blue figures are inputs. The rest is worked out from them. If you change one, a check above says DIFFERS, "
        "and its row has a 1 under Changed, at the far right of its sheet.",
    ),
    (
        "Sorting",
        "Sort and filter with the arrows as you like. Rows find each other by the Ref. columns, not by their place. "
        "The total under Lines and Issued adds the rows that a filter shows.",
    ),
)
_ROLL_FORWARD = (
    "Roll-forward",
    "A quarter closes as things stood on its last day, whatever the as-of date. A later letter or audit is a true-up "
    "in its own quarter. An edit to a bill that was already credited is a true-up in the quarter that issues the "
    "difference. Entering or editing a bill that was never credited restates that bill's quarter.",
)


def write_schedule(
    path: Path,
    office_figures: OfficeFigures,
    company: str = "",
    cic: str = "",
    period: Period = ALL_TIME,
    for_carrier: bool = False,
    progress: Progress = unwatched,
) -> None:
    """The carrier's copy leaves out all that is the office's own: the roll-forward, the accrual, warnings, reasons,
    readings and the charges that are not to be issued."""
    if for_carrier and not cic:
        raise Refusal([Problem("Choose the carrier whose copy it is.", column="cic")])
    accounts, as_of = office_figures.select(company, cic), short_date(office_figures.as_of)
    quarters, total_row = _numbered_quarters(watched(accounts, progress), period, for_carrier)
    totals = sum((quarter.totals for _, quarter in quarters), Totals())
    subtitle = f"{capitalized(period.words)}, as of {as_of}."
    workings = Workings(quarters, for_carrier)
    roll = None if for_carrier else RollForwardSheet(accounts, period, progress)
    issued = IssuedSheet(accounts, period, quarters, roll)
    sheets = [*workings.plans(subtitle), *issued.plans(subtitle)]
    checks = [*_total_checks(total_row, workings.lines), *map(_input_check, (*workings.listings, issued.listing))]
    notes = [*_incomplete_rows(quarters)]
    if roll:
        accrual = AccrualSheet(accounts)
        sheets += [roll.plan(subtitle, issued), accrual.plan(f"As of {as_of}.")]
        checks += map(_input_check, (roll.listing, accrual.listing))
        checks.append(_check("the roll-forward ties out", f"{roll.outstanding_cell}-Summary!G{total_row}"))
        notes += [("Warning", str(finding)) for finding in money_findings(office_figures, company, cic)]
    about = [*_scope_rows(accounts, cic, for_carrier), (), *_total_rows(totals, total_row), (), *checks, *notes]
    about += _how_rows(for_carrier, workings.readings() | set(re.findall(r"\bR\d+\b", str(about))))
    summary = _summary_rows(quarters, workings, issued, totals)
    front = [
        SheetPlan("About", "VoIP-PSTN (PVU) credit schedule", subtitle, _ABOUT, about, portrait=True),
        SheetPlan("Summary", "Summary by carrier and quarter", subtitle, _SUMMARY, summary, unprinted=1, portrait=True),
    ]
    write_workbook(path, [*front, *sheets], progress)


def _numbered_quarters(
    accounts: Iterable[AccountFigures], period: Period, for_carrier: bool
) -> tuple[list[tuple[int, Quarter]], int]:
    """Each with its row on the summary, where a subtotal follows each account; and the row of the total."""
    quarters: list[tuple[int, Quarter]] = []
    row = FIRST_ROW
    for figures in accounts:
        found = list(enumerate(quarters_of(figures, period, for_carrier), row))
        quarters += found
        if found:
            row += len(found) + 1
    return quarters, row


def _summary_rows(
    quarters: Sequence[tuple[int, Quarter]], workings: Workings, issued: IssuedSheet, totals: Totals
) -> Iterator[Sequence[Any]]:
    def subtotals(sums: Totals, first: int, last: int) -> list[Formula]:
        return [
            Formula(f"SUBTOTAL(9,{letter}{first}:{letter}{last})" if last >= first else "0", amount)
            for letter, amount in zip("EFG", (sums.due, sums.issued, sums.outstanding), strict=True)
        ]

    first, sums = FIRST_ROW, Totals()
    for position, (r, quarter) in enumerate(quarters):
        amounts = quarter.totals
        yield (
            *who(quarter.figures),
            quarter_name(quarter.start),
            Formula(workings.due_formula(r, f"H{r}"), amounts.due),
            Formula(issued.for_the_bills(r, f"H{r}"), amounts.issued),
            Formula(f"E{r}-F{r}", amounts.outstanding),
            r,
        )
        sums += amounts
        if position + 1 == len(quarters) or quarters[position + 1][1].figures is not quarter.figures:
            yield totals_row(_SUMMARY, (None, *who(quarter.figures)[1:], "Subtotal", *subtotals(sums, first, r)))
            first, sums = r + 2, Totals()
    yield totals_row(_SUMMARY, ("Total", None, None, None, *subtotals(totals, FIRST_ROW, first - 1)))
    yield "PVU Desk's figures", None, None, None, totals.due, totals.issued, totals.outstanding


def _scope_rows(accounts: Sequence[AccountFigures], cic: str, for_carrier: bool) -> Iterator[Sequence[Any]]:
    for account in {figures.account.company.company: figures.account for figures in accounts}.values():
        names, opening = chosen_settings(account.company), account.company.books_from
        notes = settings_for_carrier(names) if for_carrier else [f"Setting: {SETTINGS[name]}." for name in names]
        if opening:
            notes.append(
                f"Bills dated before {short_date(opening)} are {'not covered' if for_carrier else 'settled (R20)'}."
            )
        yield (
            Styled(account.company.company, "wrap bold"),
            " ".join([f"{account.tariff.citation}. {METHODS[account.company.method]}.", *notes]),
        )
    yield "Carrier", accounts[0].account.carrier.label if cic and accounts else "All carriers"


def _total_rows(totals: Totals, total_row: int) -> Iterator[Sequence[Any]]:
    for label, letter, amount in (
        ("Total credit due", "E", totals.due),
        ("Issued", "F", totals.issued),
        ("Outstanding", "G", totals.outstanding),
    ):
        yield Styled(label, "wrap bold"), Styled(Formula(f"Summary!{letter}{total_row}", amount), "money left bold")
    if totals.barred:
        yield (
            "Past the back-billing limit",
            f"Outstanding includes {dollars(-totals.barred)} of charges that will not be issued.",
        )
    if totals.held:
        yield (
            "Held back",
            f"Outstanding includes {dollars(-totals.held)} of charges on bills whose factor is not on file (R20).",
        )


def _check(label: str, difference: str) -> Sequence[Any]:
    return f"Check: {label}", Styled(check_formula(difference), "words bold")


def _total_checks(total_row: int, lines: Listing) -> Iterator[Sequence[Any]]:
    added = lines.over_all_rows(lambda rows: f"SUM({rows.format(CREDIT_COLUMN)})")
    differences = lines.over_all_rows(
        lambda rows: f"SUMPRODUCT(ABS({rows.format(CREDIT_COLUMN)}-{rows.format(PROGRAM_COLUMN)}))"
    )
    ours, program = (f"Summary!E{r}:G{r}" for r in (total_row, total_row + 1))
    yield _check("the summary equals the lines", f"Summary!E{total_row}-({added})")
    yield _check("each line equals PVU Desk's", differences)
    yield _check("the totals equal PVU Desk's", f"SUMPRODUCT(ABS({ours}-{program}))")


def _input_check(listing: Listing) -> Sequence[Any]:
    return _check(f"no input changed on {listing.name}", listing.changed_rows)


def _incomplete_rows(quarters: Sequence[tuple[int, Quarter]]) -> Iterator[Sequence[Any]]:
    if unrated := sum(balance.lacks_rate for _, quarter in quarters for balance in quarter.balances):
        yield Styled("Incomplete", "wrap bold"), f"Bills with days that have no rate, and are left out: {unrated}."


def _how_rows(for_carrier: bool, readings: set[str]) -> Iterator[Sequence[Any]]:
    yield from ((), *_HOW)
    if not for_carrier:
        yield from (_ROLL_FORWARD, ())
        yield from ((f"Reading {key}", text) for key, text in READINGS.items() if key in readings)
    yield "Made by", f"PVU Desk {__version__}." + ("" if for_carrier else " Its readings are not legal advice.")
