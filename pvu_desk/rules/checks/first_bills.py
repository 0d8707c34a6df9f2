"""Bills that are missing between the opening of the books and the first one on file."""

from collections.abc import Iterator

from pvu_desk.display import short_date
from pvu_desk.records.facts import Company
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.dates import DAY, add_months
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.reasons import Reason


def missing_first_bills(office_figures: OfficeFigures, company: Company) -> Iterator[Finding]:
    """For the company as a whole, since one carrier's traffic may begin at any time."""
    if not company.books_from:
        return
    days = (day for figures in office_figures.select(company.company) for day, _ in figures.by_bill)
    first = min((day for day in days if day >= company.books_from), default=None)
    # The minutes of the opening month are billed in the month after it.
    expected = add_months(company.books_from, 1)
    if first and first.replace(day=1) > expected:
        reason = Reason(
            f"The books open on {short_date(company.books_from)}, but the first bill on file since then is dated "
            f"{short_date(first)}."
        )
        gap = company.books_from, add_months(first, -1, 1) - DAY
        yield Finding(company.company, "", FindingKind.MISSING_MONTH, expected, reason, missing_usage=gap)
