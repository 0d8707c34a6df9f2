"""The Excel credit schedule: four sheets, and the checks that tie them together."""

from collections.abc import Sequence
from pathlib import Path

from pvu_desk.documents.workbooks.schedule_books import BooksSheet
from pvu_desk.documents.workbooks.schedule_factors import FactorsSheet
from pvu_desk.documents.workbooks.schedule_lines import LinesSheet
from pvu_desk.documents.workbooks.schedule_scope import Scope
from pvu_desk.documents.workbooks.schedule_summary import SummarySheet
from pvu_desk.documents.workbooks.spreadsheet import Formula, Styled, check_formula, write_workbook
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.office_figures import OfficeFigures


def write_schedule(
    path: Path,
    office_figures: OfficeFigures,
    company: str = "",
    cic: str = "",
    period: Period = ALL_TIME,
    for_carrier: bool = False,
    progress: Progress = unwatched,
    *,
    all_lines: bool = False,
    gaps: Sequence[str] | None = None,
) -> None:
    """The carrier's copy leaves out all that is the office's own: the roll-forward, the accrual, gaps, reasons,
    readings and the charges that are not to be issued. With `gaps` of None, nothing is said to be complete."""
    if for_carrier and not cic:
        raise Refusal([Problem("Choose the carrier whose copy it is.", column="cic")])
    scope = Scope(office_figures, company, cic, period, progress, for_carrier=for_carrier, all_lines=all_lines)
    factors, books = FactorsSheet(scope), BooksSheet(scope, progress)
    lines = LinesSheet(scope, factors)
    summary = SummarySheet(scope, lines, books, None if for_carrier else gaps)
    all_checks = _add_checks(scope, summary, lines, books, factors)
    companies = {figures.account.company.company for figures in scope.accounts}
    subtitle = f"{companies.pop()}. {scope.subtitle}" if len(companies) == 1 else scope.subtitle
    plans = [
        summary.plan(subtitle, all_checks, books.stack.name),
        *lines.plans(subtitle),
        books.stack.plan("Issued" if for_carrier else "For closing the books", subtitle),
        factors.plan(subtitle),
    ]
    write_workbook(path, plans, progress)


def _add_checks(
    scope: Scope, summary: SummarySheet, lines: LinesSheet, books: BooksSheet, factors: FactorsSheet
) -> Formula:
    """At the foot of the books. Returns the one that stands for them all."""
    stack, totals = books.stack, scope.totals
    due, outstanding = (summary.stack.cell(letter, summary.total_row) for letter in "CE")
    stack.section("Checks")
    own = (Styled(amount, "money") for amount in (totals.due, totals.issued, totals.outstanding))
    own_row = stack.add(Styled("PVU Desk's own due, issued and outstanding", "text"), None, *own)
    differences = {
        "The Summary equals those": f"SUMPRODUCT(ABS({due}:$E${summary.total_row}-C{own_row}:E{own_row}))",
        "The Summary equals the lines": f"{due}-({lines.total_formula})",
        "Each line equals PVU Desk's own": lines.departure_formula,
        "No input was changed on Lines": lines.listing.changed_rows,
        **{f"No input was changed on {sheet.name}": sheet.changed_rows for sheet in (stack, factors.stack)},
    }
    if books.outstanding_cell:
        differences["The roll-forward ends at what is outstanding"] = f"{books.outstanding_cell}-{outstanding}"
    rows = [
        stack.add(Styled(label, "text"), None, Styled(check_formula(difference), "plain bold"))
        for label, difference in differences.items()
    ]
    return Formula(f'IF(COUNTIF({stack.cell("C", rows[0])}:$C${rows[-1]},"OK")={len(rows)},"OK","DIFFERS")', "OK")
