"""Every finding of an account, or of the office."""

from pvu_desk.records.facts import Company
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.billed_factors import billed_factor_findings
from pvu_desk.rules.checks.bills import bill_findings, lagging_bills
from pvu_desk.rules.checks.correspondence import case_findings, letter_findings
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.incomplete import incomplete_figures
from pvu_desk.rules.checks.missing_factors import letters_without_pvut, older_letters
from pvu_desk.rules.checks.own_factor import own_factor_findings
from pvu_desk.rules.checks.rates import gap_after_parity, rate_findings
from pvu_desk.rules.office_figures import OfficeFigures


def all_findings(office_figures: OfficeFigures, company: str = "") -> list[Finding]:
    found = office_figures.gather(account_findings, company)
    for record in _companies(office_figures, company):
        about_rates = rate_findings(office_figures, record)
        found += [*about_rates, *lagging_bills(office_figures, record), *own_factor_findings(office_figures, record)]
        if all(finding.kind != FindingKind.PARITY_GAP for finding in about_rates):
            found += gap_after_parity(office_figures, record)
    return found


def money_findings(office_figures: OfficeFigures, company: str = "", cic: str = "") -> list[Finding]:
    """Those that make a total incomplete or doubtful."""
    found = office_figures.gather(incomplete_figures, company, cic)
    for record in _companies(office_figures, company):
        found += [finding for finding in rate_findings(office_figures, record) if not cic or finding.cic in ("", cic)]
    return found


def account_findings(figures: AccountFigures) -> list[Finding]:
    return [
        *incomplete_figures(figures),
        *letter_findings(figures),
        *case_findings(figures),
        *bill_findings(figures),
        *billed_factor_findings(figures),
        *letters_without_pvut(figures),
        *older_letters(figures),
    ]


def _companies(office_figures: OfficeFigures, name: str) -> list[Company]:
    return [company for company in office_figures.book.all(Company) if name in ("", company.company)]
