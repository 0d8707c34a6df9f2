"""What a bill that is typed in most likely says, and which of its columns the clerk needs to see."""

from datetime import date

from pvu_desk.records.book import Book
from pvu_desk.records.facts import Facility, Rate, Usage
from pvu_desk.records.kinds import Method
from pvu_desk.records.tables import TABLE_OF
from pvu_desk.rules.dates import DAY, add_months, days_in, month_end
from pvu_desk.rules.rating.parity import TERMINATING_PARITY
from pvu_desk.vocabulary import Direction

_DAYS_IN_A_MONTH = range(28, 32)


def usual_period(
    book: Book, kind: type[Usage | Facility], company: str, cic: str, bill_date: date
) -> tuple[date, date]:
    """It lies as far from the bill date as on the carrier's last monthly bill. Otherwise it is the month before."""
    monthly = [row for row in _on_file(book, kind, company, cic) if days_in(row.start, row.end) in _DAYS_IN_A_MONTH]
    last = max(monthly, key=lambda row: (row.bill_date, row.start), default=None)
    if last is None:
        start = add_months(bill_date, -1, 1)
        return start, month_end(start)
    months = 12 * (bill_date.year - last.bill_date.year) + bill_date.month - last.bill_date.month
    return add_months(last.start, months), add_months(last.start, months + 1) - DAY


def usual_direction(start: date) -> Direction:
    """Since terminating rates reached parity, only originating minutes can earn a credit."""
    return Direction.TERMINATING if start < TERMINATING_PARITY else Direction.ORIGINATING


def columns_needed(book: Book, kind: type[Usage | Facility], company: str, cic: str) -> set[str]:
    """Those that every bill has, those that the company's method or rates call for, and those of the last bill."""
    columns = TABLE_OF[kind].columns
    needed = {name for name, column in columns.items() if column.required} | {"billed_pvu"}
    if kind is Facility:
        return {*needed, "piu", "invoice"}
    if company in book.companies and book.companies[company].method == Method.CALL_DETAIL:
        needed.add("ip_minutes")
    if any(rate.service for rate in book.filed(Rate, company, "")):
        needed.add("service")
    rows = _on_file(book, kind, company, cic)
    last_bill = max((row.bill_date for row in rows), default=None)
    for row in rows:
        if row.bill_date == last_bill:
            needed |= {name for name, column in columns.items() if getattr(row, column.attribute) != column.default}
    return needed - {"end_offices"}


def _on_file(book: Book, kind: type[Usage | Facility], company: str, cic: str) -> list[Usage | Facility]:
    rows: tuple[Usage | Facility, ...] = book.filed(kind, company, cic)
    return [row for row in rows if not row.correction]
