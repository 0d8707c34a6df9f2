"""What a letter would do, said before it is saved."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import partial

from msgspec import Struct

from pvu_desk.display import listed, short_date
from pvu_desk.records.book import Book
from pvu_desk.records.facts import LETTER_DIRECTIONS, Letter, Record
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import add_months, first_bill_from, quarter_end, quarter_start
from pvu_desk.rules.factors.letter_status import LETTER_STATUS_WORDS, JudgedLetter, LetterStatus
from pvu_desk.rules.factors.opening import letters_count_from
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
        return LetterPreview(
            f"Refused. {judged.reason.text} {advice or 'It stays on file and governs no bill.'}", judged
        )
    if judged.source.awaits_audit:
        return LetterPreview(f"Held. {judged.source.reason.text}", judged)
    return LetterPreview(f"{_opening(judged)} {_effect(figures, judged, judged.source)}", judged)


def resulting_pvu(figures: AccountFigures, judged: JudgedLetter) -> list[Reason]:
    """The PVU that a letter on file gives on its first bill, if it governs that bill."""
    source = judged.source
    if source is None or source.awaits_audit or source.dated > figures.as_of:
        return []
    governs = _governs(figures, judged, source, _first_bill(figures, judged, source))
    return [Reason(_effect(figures, judged, source))] if governs else []


def other_letters(
    before: AccountFigures, after: AccountFigures, earlier_versions: Mapping[Letter, Record | None]
) -> Iterator[OtherLetter]:
    """A letter that was edited is compared with its earlier version, if that is given."""
    judged_before: dict[Record | None, JudgedLetter] = {judged.letter: judged for judged in before.letters}
    for now in after.letters:
        was = judged_before.get(earlier_versions.get(now.letter, now.letter))
        if was is None:
            continue
        letter = now.letter
        other = partial(OtherLetter, letter=letter, carrier=after.account.carrier.label)
        governed, governs = _bills_of_its_quarter(before, was), _bills_of_its_quarter(after, now)
        if was.status != now.status:
            change = f"from {LETTER_STATUS_WORDS[was.status]} to {LETTER_STATUS_WORDS[now.status]}"
            yield other(text=f"The {_named(letter)} goes {change}.")
        elif was.letter != letter:
            continue
        elif lost := {day for day in governed - governs if not _has_same_figure(after, letter, day)}:
            text = f"This displaces the {_named(letter)}, from the bill of {short_date(min(lost))}."
            yield other(text=text, is_displaced=True)
        elif gained := governs - governed:
            yield other(text=f"The {_named(letter)} then governs the bill of {short_date(min(gained))}.")


def _has_same_figure(figures: AccountFigures, letter: Letter, bill_date: date) -> bool:
    """A letter that only repeats a figure displaces nothing that the clerk would miss."""
    source = figures.factor_on(letter.direction, bill_date).pvuc_source
    return source is not None and source.value == letter.pvuc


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
    received, company = short_date(letter.received), book.companies[letter.company]
    days = (letter.received - (letter.sent or letter.received)).days
    if days > _LONGEST_IN_THE_MAIL:
        return f"It was sent {days} days before {received}. Did it really come only then?"
    if changed := max((day for day in unexplained if day <= letter.received), default=None):
        return (
            f"Billing changed this factor on the bill of {short_date(changed)}. If this is the letter behind that, it "
            "probably came earlier: look for its stamp or envelope."
        )
    if letter.received < letters_count_from(company) and not letter.standing:
        return f"This letter is from before your books, which open on {short_date(company.opening)}. Is the year right?"
    return ""


def _opening(judged: JudgedLetter) -> str:
    if judged.letter.corrects:
        return "Accepted as a correction."
    if judged.letter.is_from_bills:
        return "In use, with no letter on file."
    if judged.letter.accept_from:
        return "Accepted by your override."
    if judged.missed_first_due:
        return f"Late: the first letter was due {short_date(judged.missed_first_due)}, so it does not reach back."
    return _OPENINGS[judged.status]


def _named(letter: Letter) -> str:
    if letter.standing:
        return f"{letter.pvuc}% factor that was in use on {short_date(letter.received)}"
    return f"{letter.pvuc}% letter received {short_date(letter.received)}"


def _first_bill(figures: AccountFigures, judged: JudgedLetter, source: FactorSource) -> date:
    reach, company = figures.finder(judged.letter.direction).reach, figures.account.company
    if judged.status == LetterStatus.INITIAL:
        return max(judged.letter.received, reach, company.opening)
    return first_bill_from(max(source.bills_from, reach, company.opening), company.bill_day)


def _governs(figures: AccountFigures, judged: JudgedLetter, source: FactorSource, day: date) -> bool:
    governing = figures.finder(judged.letter.direction).on(day, day).pvuc_source
    return governing is not None and (governing.dated, governing.value) == (source.dated, source.value)


def _bills_of_its_quarter(figures: AccountFigures, judged: JudgedLetter) -> set[date]:
    """The regular bills that it governs in the quarter in which it starts. After that, any letter may follow it."""
    source, bill_day = judged.source, figures.account.company.bill_day
    if source is None or source.awaits_audit:
        return set()
    first = first_bill_from(_first_bill(figures, judged, source), bill_day)
    days = (add_months(first, later, bill_day) for later in range(3))
    return {day for day in days if day <= quarter_end(first) and _governs(figures, judged, source, day)}


def _effect(figures: AccountFigures, judged: JudgedLetter, source: FactorSource) -> str:
    finder, opening = figures.finder(judged.letter.direction), figures.account.company.opening
    day = _first_bill(figures, judged, source)
    factor = finder.on(day, day)
    if not _governs(figures, judged, source, day):
        return factor.notes[0].text if factor.notes else f"The {factor.origin} governs instead."
    if judged.status != LetterStatus.INITIAL:
        when = f"from the bill of {short_date(day)}"
    elif opening > finder.reach:
        return (
            f"It reaches back to {short_date(finder.reach)}, but your books open later, so earlier bills are left "
            f"as they are. From {short_date(opening)}, PVU {factor.pvu_label}."
        )
    else:
        when = f"back to {short_date(finder.reach)}"
    return f"PVU {factor.pvu_label}, {when}."
