"""Amounts that follow from the records but are probably a mistake. The clerk is asked before they are issued."""

from collections.abc import Iterator, Sequence

from pvu_desk.display import a_credit_or_charge, dollars, percent, short_date
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.records.kept import Credit
from pvu_desk.records.kinds import LineKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.billed_factors import unexplained_changes
from pvu_desk.rules.checks.bills import ahead_reason, usage_ahead
from pvu_desk.rules.checks.correspondence import flagged_letters
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.parity import parity_reason
from pvu_desk.rules.reasons import Reason


def doubts(figures: AccountFigures, balances: Sequence[Balance]) -> Iterator[Reason]:
    """About the bills that are to be issued."""
    after_parity = [bill for balance in balances for bill in balance.bills if bill.credit_after_parity]
    if after_parity:
        row = after_parity[0].row
        parity = parity_reason(row.direction, row.service)
        amount = a_credit_or_charge(total(bill.credit_after_parity for bill in after_parity))
        yield Reason(
            f"It includes {amount} from a gap between rates that should be equal. {parity.text} Check the rates.",
            parity.clause,
        )
    if taken_back := total(balance.over_issued for balance in balances if _newly_shows_voip(balance)):
        yield Reason(
            f"It takes back {dollars(taken_back)} of an issued credit, because bills now say that they already had a "
            "VoIP share. Check that against the bills as they went out."
        )
    stretches = (stretch for balance in balances for bill in balance.bills if bill.credit for stretch in bill.stretches)
    if lacking := next((stretch.factor for stretch in stretches if stretch.factor.lacks_pvut), None):
        name = lacking.terms.pvut_name
        yield Reason(f"It rests on a {name} of 0%, because none is on file for those bills. Enter yours first.")
    if ahead := usage_ahead(bill for balance in balances for bill in balance.bills):
        yield ahead_reason(ahead)
    issuing = {(balance.bill_date, balance.direction) for balance in balances}
    changes = list(unexplained_changes(figures))
    if issued := next((check for check in changes if (check.bill_date, check.direction) in issuing), None):
        first = next(
            check for check in changes if (check.direction, check.applied) == (issued.direction, issued.applied)
        )
        yield Reason(
            f"Your billing system has {percent(first.applied)} on the bill of {short_date(first.bill_date)}, "
            f"where it had {percent(first.due)} before, and no letter on file explains the change. If one came, "
            "enter it first."
        )


def credited_to_another(book: Book, figures: AccountFigures, balances: Sequence[Balance]) -> Iterator[Reason]:
    """As when bills were imported again after a change of CIC. One row alone may be alike by chance."""
    rows = (bill.row for balance in balances for bill in balance.bills if bill.credit)
    ours = {row.apart_from_carrier for row in rows if isinstance(row, Usage)}
    days = {balance.bill_date for balance in balances}
    company, own = figures.account.key
    for cic, carrier in book.carriers.items() if len(ours) > 1 else ():
        if cic != own and book.filed(Credit, company, cic):
            theirs = (row for row in book.filed(Usage, company, cic) if row.bill_date in days)
            if sum(row.apart_from_carrier in ours for row in theirs) > 1:
                yield Reason(
                    f"{carrier.label} has been credited, and has bills with the very same minutes. If the two are "
                    "one, merge them under Carriers first."
                )


def jumps_behind(figures: AccountFigures, balances: Sequence[Balance]) -> Iterator[Finding]:
    """The unquestioned jumps on which these amounts rest."""
    stretches = (stretch for balance in balances for bill in balance.bills if bill.credit for stretch in bill.stretches)
    used = {stretch.factor.pvuc_source for stretch in stretches}
    for finding in flagged_letters(figures):
        judged = figures.judgment_of(finding.record) if isinstance(finding.record, Letter) else None
        if finding.kind == FindingKind.JUMP and judged and judged.source in used:
            yield finding


def _newly_shows_voip(balance: Balance) -> bool:
    rated = [line for line in balance.issued_lines if line.kind == LineKind.DUE]
    return any(bill.voip_billed for bill in balance.bills) and not any(line.voip_billed for line in rated)
