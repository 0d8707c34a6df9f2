"""The bills that a complaint names, by date, month or invoice number."""

from collections.abc import Iterator, Sequence
from datetime import date

from pvu_desk.intake.letters.complaints import BILL
from pvu_desk.intake.letters.dates import dates_in
from pvu_desk.intake.letters.figures import Section
from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.proposal import Proposal
from pvu_desk.intake.letters.prose import sentences
from pvu_desk.intake.letters.statements import Mention
from pvu_desk.intake.letters.table_layout import cells_under
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Facility, Usage

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = (
    r"\b(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|(?-i:May|MAY)|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\b\.?"
)
_DAY_OF_MONTH = r"(?: \d{1,2}(?:st|nd|rd|th)?\b)?"
_ONE = rf"{_MONTH_NAME}{_DAY_OF_MONTH}(?:,? \d{{4}})?"
_LIST = rf"{_ONE}(?:(?:,? (?:and|through|thru|to|&) |, | ?- ?){_ONE})*"
_BILLS_BY_MONTH = Phrase(
    rf"(?P<before>{_LIST})(?: (?:access|CABS))? {BILL}\b"
    rf"|\b(?:bill|invoice)s? (?:of|dated|from) (?P<after>{_LIST})(?! (?:usage|minutes|traffic))",
    example="We dispute the «July through September 2026 invoices».",
)
_MONTH = Phrase(rf"(?P<month>{_MONTH_NAME}){_DAY_OF_MONTH}(?:,? (?P<year>\d{{4}}))?", example="«August 5, 2026»")
_WORD_FOR_A_BILL = Phrase(rf"\b{BILL}\b", example="Your «invoice» of 9/5/2026 is wrong.")
_BEFORE_A_BILL_DATE = Phrase(
    r"\b(?:bill|invoice)s?(?: (?:#|no\.?|number)? ?\w*\d[\w-]*,?)? (?:of|dated?s?)[\s:]*$",
    example="Your «invoice 2471 dated »9/5/2026 is wrong.",
)
_BILL_DATE_HEADING = Phrase(r"(?:bill|invoice|inv\.?) date", example="«Invoice date»\tAmount")
_INVOICE_NUMBER = Pattern(r"\w[\w-]{3,}\w", example="Invoice «2471-0926» is wrong.")


def bills_named(
    sections: Sequence[Section], book: Book, *, company: str | None, cic: str | None, written: date | None
) -> list[Proposal]:
    """Each has its bill's date as its value. A month or an invoice number counts only if its bill is on file."""
    account = company or "", cic or ""
    rows: list[Usage | Facility] = [*book.filed(Usage, *account), *book.filed(Facility, *account)]
    on_file = sorted({row.bill_date for row in rows if row.bill_date <= (written or date.max)})
    invoices = {number: row.bill_date for row in rows for number in row.invoice.split(", ")}
    found = []
    for section in sections:
        text = section.text
        by_number = (
            Mention(*match.span(), invoices[match[0]])
            for match in _INVOICE_NUMBER.finditer(text)
            if match[0] in invoices
        )
        bills = (*_by_date(text, on_file), *_by_month(text, on_file), *by_number)
        found += [section.proposal("", str(bill.value), bill.start, bill.end) for bill in bills]
    return found


def _by_date(text: str, on_file: Sequence[date]) -> Iterator[Mention[date]]:
    in_column = [(cell.start, cell.end) for cell in cells_under(text, _BILL_DATE_HEADING)]
    about_bills = [(start, end) for start, end in sentences(text) if _WORD_FOR_A_BILL.search(text, start, end)]
    for day in dates_in(text):
        places = [*in_column, *about_bills] if day.value in on_file else in_column
        is_captioned = _BEFORE_A_BILL_DATE.search(text[max(day.start - 60, 0) : day.start])
        if is_captioned or any(start <= day.start < end for start, end in places):
            yield day


def _by_month(text: str, on_file: Sequence[date]) -> Iterator[Mention[date]]:
    """A month with no year is the latest one that has a bill, up to the next month in its list."""
    for listed in _BILLS_BY_MONTH.finditer(text):
        latest = date.max
        for match in reversed(list(_MONTH.finditer(text, *listed.span(listed.lastgroup or 0)))):
            month = _MONTHS.index(match["month"][:3].lower()) + 1
            fitting = [
                day
                for day in on_file
                if day.month == month and day <= latest and match["year"] in (None, str(day.year))
            ]
            if fitting:
                latest = fitting[-1]
                yield Mention(*match.span(), latest)
