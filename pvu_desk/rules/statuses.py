"""How a letter or a notice stands on the as-of date, in the few words that a list has room for."""

from datetime import date
from typing import Literal, NamedTuple

from msgspec.structs import replace

from pvu_desk.records.facts import Letter
from pvu_desk.records.kept import Notice
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.deadlines.receipts import receipt_due
from pvu_desk.rules.disputes.cases import UNRESOLVED
from pvu_desk.rules.disputes.chronology import mail_status
from pvu_desk.rules.factors.letter_status import FLAG_WORDS, LETTER_STATUS_WORDS, JudgedLetter, LetterFlag, LetterStatus
from pvu_desk.vocabulary import Side

Tone = Literal["", "good", "warn", "bad", "quiet"]
_PAPERWORK_FLAGS = (LetterFlag.NO_BASIS, LetterFlag.NO_SUPPORT)


class Status(NamedTuple):
    words: str
    tone: Tone


def listed_letters(figures: AccountFigures) -> list[JudgedLetter]:
    """With those dated after the as-of date, as they will be judged, so that none is hidden."""
    last = max((letter.received for letter in figures.account.own(Letter)), default=figures.as_of)
    if last <= figures.as_of:
        return figures.letters
    later = AccountFigures(figures.account, last).letters
    return [*figures.letters, *(judged for judged in later if judged.letter.received > figures.as_of)]


def letter_status(figures: AccountFigures, judged: JudgedLetter, today: date) -> Status:
    letter, source, as_of = judged.letter, judged.source, figures.as_of
    if letter.received > as_of:
        return Status("Future date", "warn") if letter.received > today else Status("After as-of", "quiet")
    if source is None:
        return Status(LETTER_STATUS_WORDS[judged.status], "bad")
    is_held = judged.status == LetterStatus.HELD
    has_started = source.bills_from <= as_of
    in_force = has_started and figures.finder(letter.direction).on(as_of, as_of).pvuc_source == source
    if letter.is_from_bills:
        return Status("From bills", "quiet")
    if judged.replaced_by:
        return Status("Replaced", "quiet")
    if judged.missed_first_due:
        if in_force:
            return Status("Late, in force", "warn")
        return Status("Late", "quiet") if has_started else Status("Late, held" if is_held else "Late", "warn")
    word = LETTER_STATUS_WORDS[judged.status]
    if in_force:
        return Status("In force" if is_held else f"{word}, in force", "good")
    if has_started:
        return Status("Was held" if is_held else word, "quiet")
    return Status(word, "warn" if is_held else "good")


def without_paperwork_flags(judged: JudgedLetter) -> JudgedLetter:
    """Most letters are entered with no basis or support, so those flags would bury the others."""
    return replace(judged, flags={flag: why for flag, why in judged.flags.items() if flag not in _PAPERWORK_FLAGS})


def letter_flags(figures: AccountFigures, judged: JudgedLetter) -> Status:
    letter = judged.letter
    words = [FLAG_WORDS[flag] for flag in judged.flags]
    unresolved = (case for case in figures.history(letter.direction, Side.CARRIER).cases if case.stage in UNRESOLVED)
    is_disputed = judged.source is not None and any(case.contests == judged.source.dated for case in unresolved)
    if is_disputed:
        words.insert(0, "In dispute")
    return Status(", ".join(words), "warn" if is_disputed or LetterFlag.JUMP in judged.flags else "quiet")


def notice_status(notice: Notice, as_of: date) -> Status:
    words, due = mail_status(notice), receipt_due(notice)
    if notice.returned:
        return Status(words, "bad")
    if notice.delivered:
        return Status(words, "good")
    if due and due < as_of:
        return Status(f"{words}; receipt overdue", "bad")
    return Status(words, "" if notice.mailed else "warn")
