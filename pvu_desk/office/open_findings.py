"""The findings that still need the clerk. Today lists them, and its steps are checked off by their absence."""

from collections.abc import Iterable

from pvu_desk.office.office import Office
from pvu_desk.office.remembered import is_dismissed
from pvu_desk.records.facts import Company
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.first_bills import missing_first_bills
from pvu_desk.rules.checks.listing import all_findings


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


def companies_in_view(office: Office, name: str) -> list[Company]:
    return [company for company in office.book.all(Company) if name in ("", company.company)]
