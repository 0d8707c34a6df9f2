"""The status of a carrier's letter: when it takes effect, or why it does not."""

from datetime import date
from enum import StrEnum
from functools import partial

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import short_date
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import DAY, closed_day_name, missed_only_by_closed_days, quarter_start
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.factors.windows import (
    NEW_CARRIER_AFTER,
    first_letter_due,
    reach_dates,
    reach_reading,
    refused_from,
    window_close,
)
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import FacilitiesRule, FactorRule, UpdateStart
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction


class LetterStatus(StrEnum):
    INITIAL = "initial"
    UPDATE = "update"
    HELD = "held"
    STANDING = "standing"
    REFUSED = "refused"


class LetterFlag(StrEnum):
    JUMP = "jump"
    PIU_MOVED = "piu-moved"
    NO_BASIS = "no-basis"
    NO_SUPPORT = "no-support"
    WRONG_PERIOD = "wrong-period"
    CLOSED_DAY = "closed-day"
    OVERRIDE = "override"
    CORRECTION = "correction"
    CORRECTED = "corrected"


LETTER_STATUS_WORDS = {status: status.capitalize() for status in LetterStatus} | {
    LetterStatus.STANDING: "Opening factor"
}
FLAG_WORDS = {
    LetterFlag.JUMP: "Jump",
    LetterFlag.PIU_MOVED: "PIU moved",
    LetterFlag.NO_BASIS: "No basis",
    LetterFlag.NO_SUPPORT: "No support",
    LetterFlag.WRONG_PERIOD: "Wrong period",
    LetterFlag.CLOSED_DAY: "Weekend or holiday",
    LetterFlag.OVERRIDE: "Override",
    LetterFlag.CORRECTION: "Correction",
    LetterFlag.CORRECTED: "Corrected",
}


class Precedent(Struct, frozen=True):
    """What a letter is compared with for a jump. A correction is compared as the letter that it replaces was."""

    letter: Letter | None
    accepted: FactorSource | None


class JudgedLetter(Struct):
    """A letter, and what the tariff makes of it."""

    letter: Letter
    status: LetterStatus
    reason: Reason
    source: FactorSource | None  # None when refused
    flags: dict[LetterFlag, Reason] = {}
    follows: Precedent | None = None  # None for a letter that never jumps
    missed_first_due: date | None = None  # the deadline, for a first letter that came after it
    replaced_by: "JudgedLetter | None" = None  # a later letter that started by this one's first bill


class Lock(Struct, frozen=True):
    """The days after an audit on which no new letter is accepted."""

    start: date
    end: date
    reason: Reason


def judge(account: Account, letter: Letter, is_first: bool, lock: Lock | None) -> JudgedLetter:
    no_factor = _no_factor(account, letter)
    if not no_factor or _can_govern_bills(account, letter):
        if letter.standing:
            return _as_standing(account, letter)
        if letter.accept_from:
            return _as_override(letter, letter.accept_from)
    if refusal := no_factor or _no_longer_accepted(account, letter) or (lock.reason if lock else None):
        return JudgedLetter(letter, LetterStatus.REFUSED, refusal, None)
    first_due = first_letter_due(account, letter.direction) if is_first else None
    if first_due and letter.received <= first_due:
        return _as_initial(account, letter, first_due)
    return _by_window(account, letter, first_due if first_due and _missed(account, letter, first_due) else None)


def _missed(account: Account, letter: Letter, first_due: date) -> bool:
    """A deadline from before the books (R20), or long before the carrier's bills and letters, is not worth a word."""
    first_dealing = min([letter.received, *(row.start for row in account.own(Usage))])
    return first_due >= account.company.opening and first_dealing - first_due <= NEW_CARRIER_AFTER


def as_correction(letter: Letter, earlier: JudgedLetter) -> JudgedLetter:
    """A correction takes the earlier letter's status and place, with its own figure."""
    reason = Reason(
        f"Corrects the letter received {short_date(earlier.letter.received)} and takes its place: {letter.reason}",
        reading=Reading.OUTSIDE_WINDOW,
    )
    source = earlier.source
    if source:
        change = f"Corrected from {source.value}% to {letter.pvuc}% on {short_date(letter.received)}."
        source = replace(source, value=letter.pvuc, reason=source.reason.followed_by(change))
    return JudgedLetter(
        letter,
        earlier.status,
        reason,
        source,
        {LetterFlag.CORRECTION: reason},
        missed_first_due=earlier.missed_first_due,
    )


def _as_standing(account: Account, letter: Letter) -> JudgedLetter:
    if day := letter.accept_from:
        reason = Reason(f"It has been in use since the bill of {short_date(day)}.", reading=Reading.OPENING_THE_BOOKS)
        source = FactorSource(SourceKind.STANDING, letter.received, letter.pvuc, reason, day, reaches_back=True)
        own = reason.followed_by("It was worked back from the bills, and its letter will replace it.")
        return JudgedLetter(letter, LetterStatus.STANDING, own, source)
    opening = account.company.books_from
    since = f"bills dated from {short_date(opening)}" if opening else "every bill"
    reason = Reason(
        f"It was in use when the books opened, and governs {since} until superseded.",
        reading=Reading.OPENING_THE_BOOKS,
        carrier_text="It stays in force until superseded.",
    )
    source = FactorSource(SourceKind.STANDING, letter.received, letter.pvuc, reason, reaches_back=True)
    return JudgedLetter(letter, LetterStatus.STANDING, reason, source)


def _as_override(letter: Letter, bills_from: date) -> JudgedLetter:
    # The clerk's note stays with the letter; the source's reason also reaches the carrier, in memos.
    bills = f"bills dated from {short_date(bills_from)}"
    accepted = Reason(
        f"Accepted by the office for {bills}.", reading=Reading.OUTSIDE_WINDOW, carrier_text=f"Accepted for {bills}."
    )
    reason = replace(accepted, text=f"{accepted.text} The reason on file: {letter.reason}")
    source = FactorSource(SourceKind.LETTER, letter.received, letter.pvuc, accepted, bills_from, reaches_back=True)
    return JudgedLetter(letter, LetterStatus.UPDATE, reason, source, {LetterFlag.OVERRIDE: reason})


def _as_initial(account: Account, letter: Letter, due: date) -> JudgedLetter:
    direction = account.tariff.factor_direction(letter.direction)
    reach, _ = reach_dates(account, letter.direction)
    reason = Reason(
        f"A first letter, received by the deadline of {short_date(due)}. It reaches back to usage "
        f"from {short_date(reach)}.",
        account.tariff.latest.clause(f"{direction}.first_letter_due"),
        reach_reading(account, direction) or Reading.LAST_DAY,
    )
    source = FactorSource(SourceKind.LETTER, letter.received, letter.pvuc, reason, reaches_back=True)
    return JudgedLetter(letter, LetterStatus.INITIAL, reason, source)


def _can_govern_bills(account: Account, letter: Letter) -> bool:
    """Whether the clerk's override can give the letter any bills to govern."""
    if letter.direction == Direction.FACILITIES:
        return account.tariff.latest.facilities == FacilitiesRule.OWN_LETTER
    return account.tariff.factor_direction(letter.direction) in account.tariff.factor_directions


def _no_factor(account: Account, letter: Letter) -> Reason | None:
    tariff, direction = account.tariff, letter.direction
    terms = tariff.on(letter.received)
    if terms.formula == FactorRule.FIXED:
        return Reason("The tariff sets a fixed factor and takes no letters.", terms.clause("formula"))
    if direction == Direction.FACILITIES:
        if terms.facilities == FacilitiesRule.OWN_LETTER:
            return None
        return Reason(
            "The tariff has no separate factor for facilities.", terms.clause("facilities", "terminating.factor")
        )
    if terms.directions[direction].factor:
        return None
    if direction in tariff.factor_directions and letter.received < (added := tariff.introduced(direction)):
        if letter.received >= (tariff.latest.directions[direction].letters_from or added):
            return None
        return Reason(
            f"The tariff had no {direction} factor until {short_date(added)}.",
            tariff.latest.clause(f"{direction}.factor"),
            Reading.ADDED_FACTOR,
            carrier_text=f"The tariff had no {direction} factor when your letter came.",
        )
    clause = terms.clause(*(f"{covered}.factor" for covered in tariff.factor_directions))
    if Direction.BOTH in tariff.factor_directions:
        return Reason(
            f"The tariff takes one factor for both directions, not one for {direction} minutes alone.", clause
        )
    if direction == Direction.BOTH:
        return Reason("The tariff takes a factor for each direction that it covers, not one for both.", clause)
    return Reason(f"The tariff has no {direction} factor.", clause)


def _no_longer_accepted(account: Account, letter: Letter) -> Reason | None:
    closed = refused_from(account.tariff, letter.direction, letter.received)
    if closed is None:
        return None
    return Reason(
        f"The tariff accepts no {letter.direction} factor received from {short_date(closed)} on.",
        account.tariff.latest.clause(f"{letter.direction}.refused_from"),
        Reading.REFUSED_AT_PARITY,
        carrier_text=f"We accept no {letter.direction} factor received from {short_date(closed)} on.",
    )


def _by_window(account: Account, letter: Letter, missed_first_due: date | None) -> JudgedLetter:
    closes = partial(window_close, account.company, account.tariff)
    terms = account.tariff.on(letter.received)
    timely_day = next((day for day in (letter.received, letter.sent) if day and day <= closes(day)), None)
    if timely_day:
        status = LetterStatus.UPDATE
        bills_from, reason = _update_start(letter, terms, timely_day, closes(timely_day))
        if closes(timely_day) < account.tariff.effective:
            reason = replace(reason, carrier_text=f"It governs bills dated from {short_date(bills_from)}.")
    else:
        status = LetterStatus.HELD
        bills_from = quarter_start(letter.received, 1)
        reason = Reason(
            f"It came {outside_window(account, letter)}, so it waits for bills dated from {short_date(bills_from)}.",
            terms.clause("window_days"),
            Reading.OUTSIDE_WINDOW,
        )
    flags: dict[LetterFlag, Reason] = {}
    if missed_first_due:
        late = f"Too late to reach back: the first letter was due {short_date(missed_first_due)}."
        reason = reason.preceded_by(late)
        flags |= _closed_day_flag(missed_first_due, letter.received)
    if not timely_day:
        forwarded = letter.sent or letter.received
        flags |= _closed_day_flag(closes(forwarded), forwarded)
    source = FactorSource(SourceKind.LETTER, letter.received, letter.pvuc, reason, bills_from)
    return JudgedLetter(letter, status, reason, source, flags, missed_first_due=missed_first_due)


def outside_window(account: Account, letter: Letter) -> str:
    """A window that closed before the tariff had this factor was never open, so it is not named."""
    tariff = account.tariff
    closed = window_close(account.company, tariff, letter.received)
    if closed < tariff.introduced(tariff.factor_direction(letter.direction)):
        return "before the first update window"
    return f"after the update window closed on {short_date(closed)}"


def _update_start(letter: Letter, terms: Terms, timely_day: date, closes: date) -> tuple[date, Reason]:
    same_day = terms.update_start == UpdateStart.ON_OR_AFTER
    by_receipt = timely_day == letter.received
    reading = Reading.NO_REOPENING if by_receipt else Reading.LAST_DAY
    reason = Reason(
        f"{'Received' if by_receipt else 'Sent'} within the update window ending {short_date(closes)}. It governs "
        f"whole bills dated {'on or after' if same_day else 'after'} {short_date(letter.received)}, and no "
        "earlier one.",
        terms.clause("update_start"),
        Reading.WINDOW_END if timely_day == closes else reading,
    )
    return (letter.received if same_day else letter.received + DAY), reason


def _closed_day_flag(due: date, arrived: date) -> dict[LetterFlag, Reason]:
    if not missed_only_by_closed_days(due, arrived):
        return {}
    text = (
        f"It missed {short_date(due)} only because that day was a {closed_day_name(due)}. "
        "Deadlines do not move, but you may accept the letter with a reason."
    )
    return {LetterFlag.CLOSED_DAY: Reason(text, reading=Reading.LAST_DAY)}
