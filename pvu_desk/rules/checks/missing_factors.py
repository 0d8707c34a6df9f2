"""Factors that may be missing: our PVUT to go with a letter, and a letter between an old one and the opening."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from pvu_desk.display import dollars, percent, short_date
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.incomplete import bills_without_pvut
from pvu_desk.rules.dates import first_bill_from
from pvu_desk.rules.factors.history import FactorHistory
from pvu_desk.rules.factors.letter_status import JudgedLetter
from pvu_desk.rules.factors.opening import older_letter, only_records_billing
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.rules.rating.rater import rate_bills
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction, Service


def letters_without_pvut(figures: AccountFigures) -> Iterator[Finding]:
    """One for each direction, where the factor can move money and no bill has raised the question yet."""
    on_bills = bills_without_pvut(figures)
    for direction in figures.account.tariff.factor_directions:
        if direction not in on_bills and (finding := _first_without_pvut(figures, direction)):
            yield finding


def _first_without_pvut(figures: AccountFigures, direction: Direction) -> Finding | None:
    finder, opening = figures.finder(direction), figures.account.company.opening
    parity = date.max if direction == Direction.BOTH else parity_day(direction, Service.ORDINARY)
    for judged in figures.history(direction).letters:
        if judged.source is None:
            continue
        start = max(judged.source.bills_from, finder.reach, opening)
        if start >= parity:
            continue
        factor = finder.on(first_bill_from(start, figures.account.company.bill_day), start)
        if factor.lacks_pvut and factor.pvuc_source == judged.source:
            terms = factor.terms
            reason = Reason(
                f"No {terms.pvut_name} is on file to go with the {judged.source.label}, so 0% is used and the PVU is "
                f"{percent(factor.pvu)}.",
                terms.pvut_clause(direction),
            )
            return Finding(*figures.account.key, FindingKind.NO_PVUT, start, reason, judged.letter)
    return None


def older_letters(figures: AccountFigures) -> Iterator[Finding]:
    """Billing held one figure when the books opened, and the last letter on file says another (R23)."""
    company = figures.account.company
    for history in figures.histories.values():
        for opening in history.letters:
            if only_records_billing(company, opening) and (older := older_letter(history, opening)):
                first_bill = first_bill_from(company.opening, company.bill_day)
                if history.governing(first_bill, first_bill)[0] == opening.source:
                    yield _older_letter(figures, history, opening, older)


def _older_letter(
    figures: AccountFigures, history: FactorHistory, opening: JudgedLetter, older: JudgedLetter
) -> Finding:
    without = replace(history, sources=[source for source in history.sources if source != opening.source])
    histories = figures.histories | {(history.side, history.direction): without}
    by_letter = total(bill.credit for bill in rate_bills(figures.account, histories, figures.as_of))
    change = by_letter - total(bill.credit for bill in figures.bills)
    money = "no bill on file would change"
    if change:
        money = f"the carrier would be due {dollars(abs(change))} {'more' if change > 0 else 'less'}"
    reason = Reason(
        f"Billing held a {figures.terms.pvuc_name} of {opening.letter.pvuc}% when the books opened, but the letter "
        f"received {short_date(older.letter.received)} says {older.letter.pvuc}%. Did a later letter come? If not, "
        f"the {older.letter.pvuc}% should govern, and {money}.",
        reading=Reading.LETTER_BEFORE_OPENING,
    )
    return Finding(*figures.account.key, FindingKind.OLDER_LETTER, older.letter.received, reason, opening.letter)
