"""What a letter would do, said before it is saved."""

from collections.abc import Iterator, Mapping
from functools import partial
from pvu_desk.records.facts import Record
from pvu_desk.rules.factors.letter_status import LETTER_STATUS_WORDS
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


class OtherLetter(Struct, frozen=True, kw_only=True):
    """What a change does to a letter that stays on file."""

    letter: Letter
    carrier: str
    text: str
    is_displaced: bool = False


def preview_letter(figures: AccountFigures, letter: Letter) -> LetterPreview:
    """`figures` are those with the letter saved."""
    judged = figures.judgment_of(letter)
    if judged is None:
        reason = Reason("A letter on file already accounts for that bill.")
        return LetterPreview(reason.text, JudgedLetter(letter, LetterStatus.REFUSED, reason, None))
    if judged.source is None:
        advice = refusal_advice(figures.account, letter)
        return LetterPreview(f"Refused. {judged.reason.text} {advice or 'It stays on file and governs no bill.'}", judged)
    if judged.source.awaits_audit:
        return LetterPreview(f"Held. {judged.source.reason.text}", judged)
    return LetterPreview(f"{_opening(judged)} {_effect(figures, judged, judged.source)}", judged)


def other_letters(
    before: AccountFigures, after: AccountFigures, earlier_versions: Mapping[Record, Record | None]
) -> Iterator[OtherLetter]:
    """A letter that was edited is compared with its earlier version, if that is given."""
    judged_before: dict[Record | None, JudgedLetter] = {judged.letter: judged for judged in before.letters}
    for now in after.letters:
        was = judged_before.get(earlier_versions.get(now.letter, now.letter))
        if was is None:
            continue
        letter = now.letter
        other = partial(OtherLetter, letter=letter, carrier=after.account.carrier.label)
        governed, governs = _governs_its_first_bill(before, was), _governs_its_first_bill(after, now)
        if was.status != now.status:
            change = f"from {LETTER_STATUS_WORDS[was.status]} to {LETTER_STATUS_WORDS[now.status]}"
            yield other(text=f"The {_named(letter)} goes {change}.", is_displaced=governed and not governs)
        elif governed and not governs:
            yield other(text=f"This displaces the {_named(letter)}.", is_displaced=True)
        elif governs and not governed:
            yield other(text=f"The {_named(letter)} is no longer displaced.")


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


def _named(letter: Letter) -> str:
    if letter.standing:
        return f"{letter.pvuc}% factor that was in use on {short_date(letter.received)}"
    return f"{letter.pvuc}% letter received {short_date(letter.received)}"


def _first_bill(figures: AccountFigures, judged: JudgedLetter, source: FactorSource) -> date:
    reach, company = figures.finder(judged.letter.direction).reach, figures.account.company
    if judged.status == LetterStatus.INITIAL:
        return max(judged.letter.received, reach)
    return first_bill_from(max(source.bills_from, reach, company.opening), company.bill_day)


def _governs_its_first_bill(figures: AccountFigures, judged: JudgedLetter) -> bool:
    source = judged.source
    if source is None or source.awaits_audit:
        return False
    day = _first_bill(figures, judged, source)
    governing = figures.finder(judged.letter.direction).on(day, day).pvuc_source
    return governing is not None and (governing.dated, governing.value) == (source.dated, source.value)


def _effect(figures: AccountFigures, judged: JudgedLetter, source: FactorSource) -> str:
    finder, opening = figures.finder(judged.letter.direction), figures.account.company.opening
    day = _first_bill(figures, judged, source)
    factor = finder.on(day, day)
    if not _governs_its_first_bill(figures, judged):
        return factor.notes[0].text if factor.notes else f"The {factor.origin} governs instead."
    if judged.status != LetterStatus.INITIAL:
        when = f"from the bill of {short_date(day)}"
    elif opening > finder.reach:
        when = f"back to the opening of your books on {short_date(opening)}"
    else:
        when = f"back to {short_date(finder.reach)}"
    return f"PVU {percent(factor.pvu)}, {when}."
