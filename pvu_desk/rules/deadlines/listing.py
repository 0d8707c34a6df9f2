"""Every deadline of an account, or of the office."""

from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.deadlines.case_clocks import case_deadlines
from pvu_desk.rules.deadlines.claim_answers import claim_answers
from pvu_desk.rules.deadlines.deadline import Deadline
from pvu_desk.rules.deadlines.factor_windows import letter_deadlines, pvut_reviews
from pvu_desk.rules.deadlines.quarterly_credit import quarterly_credit
from pvu_desk.rules.deadlines.receipts import return_receipts
from pvu_desk.rules.office_figures import OfficeFigures


def all_deadlines(office_figures: OfficeFigures, company: str = "") -> list[Deadline]:
    found = office_figures.gather(account_deadlines, company)
    for record in office_figures.book.companies.values():
        if company in ("", record.company):
            found += pvut_reviews(office_figures, record)
    return sorted(found, key=lambda deadline: deadline.due)


def account_deadlines(figures: AccountFigures) -> list[Deadline]:
    """Those from before the books opened are settled business (R20)."""
    found: list[Deadline] = []
    for direction in figures.account.tariff.factor_directions:
        found += letter_deadlines(figures, direction)
    for case in figures.cases:
        found += case_deadlines(figures, case)
    found += claim_answers(figures)
    found += quarterly_credit(figures)
    found += return_receipts(figures)
    return [deadline for deadline in found if deadline.due >= figures.account.company.opening]
