"""Workbooks, exports and PDFs that change nothing on file. Their libraries load at first use, for a quick start."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from pvu_desk.display import quarter_name, some_of
from pvu_desk.documents.exports import journal
from pvu_desk.documents.exports.tables_csv import kept_as_text
from pvu_desk.office.known_gaps import known_gaps
from pvu_desk.office.office import Office
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Carrier, Company
from pvu_desk.records.kept import Credit
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.checks.listing import money_findings
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.quarter_accrual import QuarterAccrual, quarter_accrual
from pvu_desk.rules.dates import quarter_end
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.factors.bill_run import BillRunFactor
from pvu_desk.tariffs.tariff import Tariff

if TYPE_CHECKING:
    from pvu_desk.documents.printing.pictures import Scan

JOURNAL_WARNING = journal.DOUBLE_BOOKING


def save_schedule(
    path: Path,
    office: Office,
    company: str = "",
    cic: str = "",
    period: Period = ALL_TIME,
    for_carrier: bool = False,
    progress: Progress = unwatched,
    *,
    all_lines: bool = False,
) -> None:
    """`all_lines` also lists those with no difference."""
    from pvu_desk.documents.workbooks.schedule import write_schedule

    gaps = known_gaps(office, company, cic)
    doubts = money_findings(office.figures, company, cic)
    gaps += [str(doubt) for doubt in doubts if not any(doubt.reason.text in gap for gap in gaps)]
    write_schedule(path, office.figures, company, cic, period, for_carrier, progress, all_lines=all_lines, gaps=gaps)


def schedule_title(period: Period) -> str:
    return f"PVU credit schedule, {period.words}"


def save_factor_sheet(path: Path, factors: Sequence[BillRunFactor], as_of: date) -> None:
    from pvu_desk.documents.workbooks.factor_sheet import write_factor_sheet

    write_factor_sheet(path, factors, as_of)


def save_template(path: Path, book: Book, table: str) -> None:
    from pvu_desk.documents.workbooks.templates import write_template

    write_template(path, TABLES[table], list(book.tariffs))


def save_memo_workbook(path: Path, book: Book, credit: Credit) -> None:
    from pvu_desk.documents.reports.credit_memo import write_memo_workbook
    from pvu_desk.office.issuing import lines_of

    write_memo_workbook(path, credit, lines_of(book, credit))


def memos_title(credits: Sequence[Credit]) -> str:
    return credits[0].title.replace(".", "") if len(credits) == 1 else f"{len(credits)} credit memos"


def memo_warnings(book: Book, credits: Sequence[Credit]) -> list[str]:
    from pvu_desk.office.notices import addressee_warnings

    return list(
        dict.fromkeys(text for credit in credits for text in addressee_warnings(book, credit.company, credit.cic))
    )


def credits_to_book(book: Book, company: str, period: Period) -> list[Credit]:
    return journal.journal_credits(book, company, period)


def accruals_to_book(office: Office, company: str, day: date, progress: Progress = unwatched) -> list[QuarterAccrual]:
    """At the end of the quarter in which `day` falls."""
    end = quarter_end(day)
    if end > office.as_of:
        raise Refusal(f"{quarter_name(end)} has not ended by the as-of date, so it cannot be accrued yet.")
    return [quarter_accrual(figures, end) for figures in watched(office.figures.select(company), progress)]


def accrual_summary(accruals: Sequence[QuarterAccrual], day: date) -> str:
    return journal.accrual_summary(accruals, quarter_end(day))


def require_entries(credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> None:
    if not credits and not any(accrual.amount for accrual in accruals):
        raise Refusal(
            "No credit was issued in that period. Issue the credits first; the period is that of their own dates."
        )


def journal_summary(credits: Sequence[Credit]) -> str:
    return journal.journal_summary(credits)


def quickbooks_warning(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> str:
    names = [f"“{name}”" for name in journal.customer_names(book, credits, accruals)]
    used = f"The journal uses the carriers' names: {some_of(names, 5)}." if names else ""
    return " ".join(filter(None, (journal.EXACT_NAMES, used, customer_name_warning(book, credits, accruals))))


def customer_name_warning(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> str:
    return " ".join(journal.customer_name_faults(book, credits, accruals))


def account_name_problems(company: Company) -> list[Problem]:
    return journal.accounts_given_as_numbers(company)


def journal_file(
    book: Book, credits: Sequence[Credit], suffix: str, accruals: Sequence[QuarterAccrual] = (), *, online: bool = False
) -> bytes:
    """CSV for any ledger, or with `online` for QuickBooks Online; or else IIF for QuickBooks Desktop."""
    if suffix != ".csv":
        return journal.journal_iif(book, credits, accruals)
    return (journal.journal_online_csv if online else journal.journal_csv)(book, credits, accruals)


def calendar_file(office: Office, company: str = "") -> bytes:
    from pvu_desk.documents.exports.calendar import calendar_bytes

    return calendar_bytes(office.book, all_deadlines(office.figures, company))


def tariff_summary(tariff: Tariff) -> bytes:
    from pvu_desk.documents.reports.tariff_summary import tariff_summary_pdf

    return tariff_summary_pdf(tariff)


def summary_file(office: Office, company: str = "") -> bytes:
    from pvu_desk.documents.reports.summary_page import summary_pdf
    from pvu_desk.office.summary import summary

    return summary_pdf(summary(office, company))


def list_file(
    title: str, subtitle: str, rows: Sequence[Sequence[str]], figure_columns: Sequence[int], total: Sequence[str]
) -> bytes:
    from pvu_desk.documents.reports.printed_list import list_pdf

    return list_pdf(title, subtitle, rows, figure_columns, total)


def envelope_test(office: Office, company: str, carrier: Carrier) -> bytes:
    from pvu_desk.documents.printing.letterhead import envelope_test_page
    from pvu_desk.office.notices import cover_for

    return envelope_test_page(cover_for(office, company, carrier, office.as_of))


def one_pdf(pdfs: Sequence[bytes]) -> bytes:
    from pvu_desk.documents.printing.pdf import joined

    return joined(pdfs)


def pages_of_picture(content: bytes) -> list[bytes]:
    """Each page as a PNG; none if it is not a picture."""
    from pvu_desk.documents.printing.pictures import picture_pages

    return picture_pages(content)


def open_scan(content: bytes) -> "Scan":
    from pvu_desk.documents.printing.pictures import Scan

    return Scan(content)


def text_cell(text: str) -> str:
    """On one line, and in a form that a spreadsheet will not run as a formula."""
    return kept_as_text(" ".join(text.split()))
