"""Building each factor's history, by taking an account's letters, PVUTs and events in date order."""

from collections.abc import Iterable
from datetime import date
from functools import partial

from pvu_desk.display import short_date
from pvu_desk.records.facts import Event, Letter, Pvut
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import first_bill_from
from pvu_desk.rules.disputes.holding import hold_for_audit
from pvu_desk.rules.disputes.outcomes import take_event
from pvu_desk.rules.factors.history import FactorHistory, HistoryKey, history_direction
from pvu_desk.rules.factors.letter_flags import jump, shortcomings
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterFlag, LetterStatus, Precedent, as_correction, judge
from pvu_desk.rules.factors.opening import is_explained, only_records_billing, place_opening_factor
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction, Side

Entry = Letter | Pvut | Event
_EVENT_ORDER = {kind: position for position, kind in enumerate(EventKind)}


def build_histories(
    account: Account, as_of: date, *, with_later_pvuts: bool = False
) -> dict[HistoryKey, FactorHistory]:
    entries: dict[HistoryKey, list[Entry]] = {}
    for direction in account.tariff.factor_directions:
        entries[Side.CARRIER, direction] = []
        entries[Side.COMPANY, direction] = list(_pvuts(account, direction, date.max if with_later_pvuts else as_of))
    known = [letter for letter in account.own(Letter) if letter.received <= as_of]
    for letter in known:
        if not (letter.is_from_bills and is_explained(letter, known)):
            # A refused letter for facilities must not stand in the history of the minutes' factor.
            is_facilities = letter.direction == Direction.FACILITIES
            direction = letter.direction if is_facilities else history_direction(account, letter.direction)
            entries.setdefault((Side.CARRIER, direction), []).append(letter)
    for event in account.own(Event):
        if event.date <= as_of:
            entries.setdefault((event.side, history_direction(account, event.direction, event.side)), []).append(event)
    return {key: _replay(account, FactorHistory(*key), listed) for key, listed in entries.items()}


def _pvuts(account: Account, direction: Direction, through: date) -> Iterable[Pvut]:
    """The company's factors until the carrier has one of its own, then those."""

    def serving(rows: Iterable[Pvut]) -> list[Pvut]:
        fitting = [row for row in rows if row.start <= through]
        if direction != Direction.BOTH:
            fitting = [row for row in fitting if row.direction in (direction, Direction.BOTH)]
        # On one date, the row for this very direction wins.
        fitting.sort(key=lambda row: row.direction == direction)
        return list({row.start: row for row in fitting}.values())

    own = serving(account.own(Pvut))
    own_from = min((row.start for row in own), default=date.max)
    return [row for row in serving(account.company_wide(Pvut)) if row.start < own_from] + own


def _in_order(opening: date | None, entry: Entry) -> tuple[date, int]:
    if isinstance(entry, Event):
        return entry.date, _EVENT_ORDER[entry.event]
    if isinstance(entry, Pvut):
        return entry.start, -1
    if entry.standing and opening and not entry.is_from_bills:
        # Whenever it was entered, it stands before the letters that came since the opening.
        return min(entry.received, opening), -2
    return entry.received, -1


def _replay(account: Account, history: FactorHistory, entries: list[Entry]) -> FactorHistory:
    for entry in sorted(entries, key=partial(_in_order, account.company.books_from)):
        if isinstance(entry, Letter):
            _take_letter(account, history, entry)
        elif isinstance(entry, Event):
            take_event(history, entry, account.tariff.on(entry.date))
        else:
            _take_pvut(account, history, entry)
    _mark_replaced_letters(account, history)
    return history


def _mark_replaced_letters(account: Account, history: FactorHistory) -> None:
    """A letter governs no bill if a later one has started by its first, as with two in one window."""
    later_start = date.max
    for judged in reversed(history.letters):
        source = judged.source
        if source is None or source.kind is not SourceKind.LETTER or source.bills_from in (date.min, date.max):
            continue
        first_bill = first_bill_from(source.bills_from, account.company.bill_day)
        if later_start <= first_bill:
            first_bill = min(
                [first_bill, *(row.bill_date for row in account.billed_rows if row.bill_date >= source.bills_from)]
            )
            governing, _ = history.governing(first_bill, first_bill)
            if governing and governing.kind is SourceKind.LETTER and governing.dated > source.dated:
                judged.replaced_by = next((later for later in history.letters if later.source == governing), None)
                judged.reason = _governs_no_bill(judged, governing)
        later_start = min(later_start, source.bills_from)


def _governs_no_bill(judged: JudgedLetter, later: FactorSource) -> Reason:
    text = f"The {later.value}% of the {later.label} replaced it before its first bill, so it governs no bill."
    has_clerks_note = judged.letter.accept_from or judged.letter.corrects
    return judged.reason.followed_by(text) if has_clerks_note else Reason(text, judged.reason.clause)


def _take_pvut(account: Account, history: FactorHistory, pvut: Pvut) -> None:
    # One that is dated before its factor existed is still that factor's.
    terms = account.tariff.on(max(pvut.start, account.tariff.introduced(history.direction)))
    reason = Reason(
        f"{'Set for this carrier' if pvut.cic else 'Company-wide'}, for bills dated from {short_date(pvut.start)}.",
        terms.pvut_clause(history.direction),
    )
    source = FactorSource(SourceKind.PVUT, pvut.start, pvut.pvut, reason, pvut.start)
    history.sources.append(hold_for_audit(history, source, terms) if history.holding_case else source)


def _take_letter(account: Account, history: FactorHistory, letter: Letter) -> None:
    earlier = history.letters if letter.corrects else ()
    corrected = next((judged for judged in earlier if judged.letter.received == letter.corrects), None)
    judged = (
        _take_correction(account, history, letter, corrected)
        if corrected
        else _take_new_letter(account, history, letter)
    )
    if judged.source and judged.status != LetterStatus.STANDING:
        judged.flags |= shortcomings(judged, account.tariff.on(letter.received), history.last_with_piu)
    if letter.piu is not None:
        history.last_with_piu = letter
    if judged.source and only_records_billing(account.company, judged):
        place_opening_factor(account.company, history, judged, judged.source)
        return
    history.letters.append(judged)
    if judged.source and not corrected:
        history.sources.append(judged.source)
        history.last_accepted = judged.source


def _take_new_letter(account: Account, history: FactorHistory, letter: Letter) -> JudgedLetter:
    is_first = all(judged.source is None for judged in history.letters)
    judged = judge(account, letter, is_first, history.lock_on(letter.received))
    if judged.source is None:
        return judged
    if judged.status in (LetterStatus.UPDATE, LetterStatus.HELD):
        judged.follows = Precedent(_last_letter(history), history.last_accepted)
        _flag_jump(account, judged)
        if history.holding_case and not letter.accept_from:
            judged.source = hold_for_audit(history, judged.source, account.tariff.on(letter.received))
            judged.status = LetterStatus.HELD
            judged.reason = judged.source.reason
    return judged


def _last_letter(history: FactorHistory) -> Letter | None:
    """A correction stands in the place of the letter that it corrects."""
    if history.letters and not history.letters[-1].letter.corrects:
        return history.letters[-1].letter
    current = [judged for judged in history.letters if LetterFlag.CORRECTED not in judged.flags]
    positions = {judged.letter.received: position for position, judged in enumerate(history.letters)}
    for judged in history.letters:
        if judged.letter.corrects and judged.letter.corrects in positions:
            positions[judged.letter.received] = positions[judged.letter.corrects]
    return max(
        (judged.letter for judged in reversed(current)), key=lambda letter: positions[letter.received], default=None
    )


def _flag_jump(account: Account, judged: JudgedLetter) -> None:
    if judged.follows and judged.source:
        terms = account.tariff.on(judged.source.dated)
        if reason := jump(judged.letter, terms, judged.follows.letter, judged.follows.accepted):
            judged.flags[LetterFlag.JUMP] = reason


def _take_correction(account: Account, history: FactorHistory, letter: Letter, earlier: JudgedLetter) -> JudgedLetter:
    judged = as_correction(letter, earlier)
    judged.follows = earlier.follows
    _flag_jump(account, judged)
    earlier.flags.pop(LetterFlag.JUMP, None)
    earlier.flags[LetterFlag.CORRECTED] = Reason(
        f"Replaced by the correction received {short_date(letter.received)}.", reading=Reading.OUTSIDE_WINDOW
    )
    if corrected := judged.source:
        replaced = next(source for source in history.sources if source.is_reported and source.dated == corrected.dated)
        history.sources[history.sources.index(replaced)] = corrected
        if history.last_accepted == replaced:
            history.last_accepted = corrected
        for case in history.cases:
            if case.is_open and case.contests == corrected.dated:
                case.contested = corrected
    return judged
