"""What a letter would do, said before it is saved."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import capitalized, credit_or_charge, dollars, listed, percent, short_date
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import LETTER_DIRECTIONS, Letter
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import first_bill_from, quarter_start
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterStatus
from pvu_desk.rules.factors.sources import FactorSource
from pvu_desk.rules.factors.windows import accepts_letters
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction

_LONGEST_IN_THE_MAIL = 21  # days
_OPENINGS = {
    LetterStatus.INITIAL: "On time.",
    LetterStatus.UPDATE: "On time as an update.",
    LetterStatus.HELD: "Late: held for the next quarter.",
    LetterStatus.STANDING: "In use when the books opened.",
}


class LetterPreview(Struct, frozen=True):
    sentence: str
    judged: JudgedLetter


def preview_letter(book: Book, as_of: date, letter: Letter, replacing: Letter | None = None) -> LetterPreview:
    def figures_with(new: Letter | None) -> AccountFigures:
        account = Account.of(book.changed([Change(replacing, new)]), letter.company, letter.cic)
        return AccountFigures(account, max(as_of, letter.received))

    before, after = figures_with(None), figures_with(letter)
    judged = after.judgment_of(letter)
    if judged is None:
        reason = Reason("A letter on file already accounts for that bill, so this changes nothing.")
        return LetterPreview(reason.text, JudgedLetter(letter, LetterStatus.REFUSED, reason, None))
    if judged.source is None:
        advice = refusal_advice(after.account, letter)
        return LetterPreview(
            f"Refused. {judged.reason.text} {advice or 'It stays on file and changes no bill.'}", judged
        )
    if judged.source.awaits_audit:
        return LetterPreview(f"Held. {judged.source.reason.text} {_money(before, after)}", judged)
    return LetterPreview(f"{_opening(judged)} {_effect(after, judged, judged.source)} {_money(before, after)}", judged)


def due_without(figures: AccountFigures, book: Book, letter: Letter) -> Decimal:
    """How much more would be due if this letter were removed."""
    account = Account.of(book.changed([Change(letter, None)]), *figures.account.key)
    return AccountFigures(account, figures.as_of).totals.due - figures.totals.due


def refusal_advice(account: Account, letter: Letter) -> str:
    """For a letter that is refused only for the direction under which it was entered."""
    tariff = account.tariff
    taken = [direction for direction in tariff.factor_directions if accepts_letters(tariff, direction, letter.received)]
    if not taken or letter.direction in taken or Direction.BOTH not in (letter.direction, *taken):
        return ""
    return f"For it to count, enter it as {listed([LETTER_DIRECTIONS[direction] for direction in taken])}."


def likely_day_received(as_of: date) -> date | None:
    """Today, in the weeks in which letters come. At other times a letter in hand is more likely an old one."""
    return as_of if (as_of - quarter_start(as_of)).days < _LONGEST_IN_THE_MAIL else None


def doubt_about_the_day(book: Book, letter: Letter, unexplained: Iterable[date] = ()) -> str:
    """The day received decides the first bill. On `unexplained` bills the factor changed, with no letter."""
    received, opening = short_date(letter.received), book.companies[letter.company].opening
    days = (letter.received - (letter.sent or letter.received)).days
    if days > _LONGEST_IN_THE_MAIL:
        return f"It was sent {days} days before {received}. Did it really come only then?"
    if changed := max((day for day in unexplained if day <= letter.received), default=None):
        return (
            f"Billing changed this factor on the bill of {short_date(changed)}. If this is the letter behind that, it "
            "probably came earlier: look for its stamp or envelope."
        )
    if letter.received < opening and not letter.standing:
        return f"{received} is before your books open, on {short_date(opening)}. Is the year right?"
    return ""


def _opening(judged: JudgedLetter) -> str:
    if judged.letter.corrects:
        return "Accepted as a correction."
    if judged.letter.is_from_bills:
        return "In use, with no letter on file."
    return "Accepted by your override." if judged.letter.accept_from else _OPENINGS[judged.status]


def _effect(figures: AccountFigures, judged: JudgedLetter, source: FactorSource) -> str:
    finder = figures.finder(judged.letter.direction)
    company = figures.account.company
    if judged.status == LetterStatus.INITIAL:
        day = max(judged.letter.received, finder.reach)
        when = f"back to {short_date(finder.reach)}"
    else:
        day = first_bill_from(max(source.bills_from, finder.reach, company.opening), company.bill_day)
        when = f"from the bill of {short_date(day)}"
    factor = finder.on(day, day)
    if factor.pvuc_source is None or factor.pvuc_source.dated != source.dated:
        return factor.notes[0].text if factor.notes else f"The {factor.origin} governs instead."
    return f"PVU {percent(factor.pvu)}, {when}."


def _money(before: AccountFigures, after: AccountFigures) -> str:
    change = after.totals.due - before.totals.due
    if not change:
        return "No bill on file changes."
    if not before.totals.due:
        return f"{capitalized(credit_or_charge(change))}."
    difference = f"{dollars(abs(change))} {'more' if change > 0 else 'less'}"
    return f"{capitalized(credit_or_charge(after.totals.due))} in all, {difference} than without it."
