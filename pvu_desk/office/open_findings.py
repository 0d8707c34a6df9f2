"""The findings that still need the clerk. Today lists them, and its steps are checked off by their absence."""

from collections.abc import Iterable, Set
from datetime import date

from pvu_desk.display import month_name, some_of
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import is_dismissed
from pvu_desk.records.facts import Company
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.first_bills import missing_first_bills
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.rules.dates import add_months

_RUNS_NAMED = 3


def open_findings(office: Office, company: str = "") -> list[Finding]:
    """The newest first."""
    findings = all_findings(office.figures, company)
    for in_view in companies_in_view(office, company):
        findings += missing_first_bills(office.figures, in_view)
    still_open = (
        finding for finding in findings if not (can_dismiss(finding) and is_dismissed(office.book, finding.identity))
    )
    return sorted(still_open, key=lambda finding: finding.day, reverse=True)


def can_dismiss(finding: Finding) -> bool:
    """Not one that holds money back, nor one that the figures or the factor sheet would go on resting on."""
    return not finding.blocks_credit and finding.kind not in (FindingKind.BILLED_FACTOR, FindingKind.NO_PVUT)


def any_of_kind(findings: Iterable[Finding], *kinds: FindingKind) -> bool:
    return any(finding.kind in kinds for finding in findings)


def missing_months(findings: Iterable[Finding]) -> str:
    """“March 2026 and June 2026 to August 2026”: the months of usage that any carrier lacks."""
    runs: list[tuple[date, date]] = []
    for first, last in sorted(finding.missing_usage for finding in findings if finding.missing_usage):
        if runs and first < add_months(runs[-1][1], 2, 1):
            runs[-1] = runs[-1][0], max(last, runs[-1][1])
        else:
            runs.append((first, max(first, last)))
    return some_of([" to ".join(dict.fromkeys(map(month_name, run))) for run in runs], _RUNS_NAMED) if runs else ""


def companies_in_view(office: Office, name: str) -> list[Company]:
    return [company for company in office.book.all(Company) if name in ("", company.company)]


def account_name(office: Office, company_in_view: str, company: str, cic: str) -> str:
    """The carrier, with the company where several are in view; or the company alone, for what is its own."""
    if not cic:
        return company
    carrier = office.book.carriers[cic].label
    return carrier if _is_only_company(office, company_in_view) else f"{carrier} with {company}"


def accounts_name(office: Office, company_in_view: str, company: str, cics: Set[str]) -> str:
    """Several of one company's carriers are counted rather than named."""
    if len(cics) == 1:
        return account_name(office, company_in_view, company, *cics)
    return (
        f"{len(cics)} carriers" if _is_only_company(office, company_in_view) else f"{len(cics)} carriers of {company}"
    )


def _is_only_company(office: Office, company_in_view: str) -> bool:
    return len(companies_in_view(office, company_in_view)) == 1
