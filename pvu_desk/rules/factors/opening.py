"""Factors that only record what the billing system held, and the letters that outrank them (R23)."""

from collections.abc import Sequence
from datetime import date

from pvu_desk.display import short_date
from pvu_desk.records.facts import Company, Letter
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.history import FactorHistory
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterStatus
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason

_MONTHS_BEFORE = 3


def letters_count_from(company: Company) -> date:
    """A letter received from this day on outranks the opening factor."""
    return add_months(company.books_from, -_MONTHS_BEFORE) if company.books_from else date.min


def only_records_billing(company: Company, judged: JudgedLetter) -> bool:
    """An opening factor with a date of its own stands for a letter of that date."""
    letter = judged.letter
    is_opening_factor = judged.status == LetterStatus.STANDING and letter.standing and not letter.is_from_bills
    return is_opening_factor and letter.received == company.books_from


def is_explained(from_bills: Letter, letters: Sequence[Letter]) -> bool:
    """Whether a letter is behind this change on the bills, so that the letter governs instead."""
    changed = from_bills.received
    for letter in letters:
        if letter.standing or letter.direction != from_bills.direction:
            continue
        if add_months(changed, -_MONTHS_BEFORE) < letter.received <= changed:
            return True  # whatever figure billing keyed
        if changed < letter.received < add_months(changed, 1) and letter.pvuc == from_bills.pvuc:
            return True  # billing put it on a bill dated before the letter came
    return False


def place_opening_factor(company: Company, history: FactorHistory, opening: JudgedLetter, source: FactorSource) -> None:
    """After the older letters, and before those of the last three months, which therefore supersede it."""
    since = letters_count_from(company)
    recent = [judged for judged in history.letters if _is_letter_since(judged.source, since)]
    if not recent:
        history.letters.append(opening)
        history.sources.append(source)
        history.last_accepted = source
    else:
        history.letters.insert(history.letters.index(recent[0]), opening)
        position = next(index for index, other in enumerate(history.sources) if _is_letter_since(other, since))
        history.sources.insert(position, source)
        opening.reason = _replaced_by(history.sources[position + 1], company.opening)
    if older := older_letter(history, opening):
        older.reason = older.reason.followed_by(
            f"In your books, the opening factor of {source.value}% governs instead, since a later letter may be lost."
        )


def older_letter(history: FactorHistory, opening: JudgedLetter) -> JudgedLetter | None:
    """The letter that would govern without the opening factor, if it has another figure."""
    if opening.source is None:
        return None
    before = history.sources[: history.sources.index(opening.source)] if opening.source in history.sources else []
    if not before or before[-1].kind is not SourceKind.LETTER or before[-1].value == opening.source.value:
        return None
    return next((judged for judged in reversed(history.letters) if judged.source == before[-1]), None)


def _is_letter_since(source: FactorSource | None, since: date) -> bool:
    return source is not None and source.kind is SourceKind.LETTER and source.dated >= since


def _replaced_by(letter: FactorSource, opening: date) -> Reason:
    if letter.awaits_audit:
        when = "once the audit has ended"
    elif letter.bills_from > opening:
        when = f"on bills dated from {short_date(letter.bills_from)}"
    else:
        when = "on every bill"
    return Reason(
        f"It only records what billing held when the books opened. The {letter.label} replaces it {when}.",
        reading=Reading.LETTER_BEFORE_OPENING,
    )
