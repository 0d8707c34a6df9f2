"""The history of one factor: its letters, its cases, and every value that it has had."""

from datetime import date

from msgspec import Struct

from pvu_desk.records.facts import Event, Letter
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.disputes.cases import AUDITING, Case, Stage
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterFlag, Lock
from pvu_desk.rules.factors.sources import FactorSource, SetAside, SourceKind
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import FacilitiesRule
from pvu_desk.vocabulary import Direction, Side

HistoryKey = tuple[Side, Direction]


class MisplacedEvent(Struct, frozen=True):
    """An event that is out of the tariff's order. If `void`, it has no effect."""

    event: Event
    complaint: str
    void: bool


class FactorHistory(Struct):
    """The carrier's factor and the company's have the same shape, which is all that Ohio's mirror case needs."""

    side: Side
    direction: Direction
    sources: list[FactorSource] = []
    set_aside: dict[date, SetAside] = {}  # by the date of the contested letter
    letters: list[JudgedLetter] = []
    cases: list[Case] = []
    locks: list[Lock] = []
    misplaced: list[MisplacedEvent] = []
    waiting: dict[date, date] = {}  # figures held for an audit (R18), each with the start that it would have had
    last_accepted: FactorSource | None = None
    last_with_piu: Letter | None = None

    @property
    def last_reported(self) -> FactorSource | None:
        return next((source for source in reversed(self.sources) if source.is_reported), None)

    def contested_by(self, kind: EventKind, named: date | None = None) -> FactorSource | None:
        """The figure that an event is about. A dispute that names no letter contests the last one received (R15)."""
        if named:
            return next((source for source in self.sources if source.is_reported and source.dated == named), None)
        last = self.letters[-1] if self.letters else None
        if kind == EventKind.DISPUTED and last and last.source is None:
            return FactorSource(SourceKind.LETTER, last.letter.received, last.letter.pvuc, last.reason, date.max)
        return self.last_reported

    def governing(self, bill_date: date, usage_day: date) -> tuple[FactorSource | None, tuple[Reason, ...]]:
        """The newest source that has started, and why any newer one was passed over."""
        passed_over: tuple[Reason, ...] = ()
        since = date.max
        outranked = any(source.usage_from <= usage_day <= source.outranks_until for source in self.sources)
        for source in reversed(self.sources):
            if source.bills_from > bill_date or source.usage_from > usage_day or (outranked and source.is_reported):
                continue
            aside = self.set_aside.get(source.dated) if source.is_reported else None
            if aside and aside.bills_from <= bill_date:
                if aside.instead:
                    return aside.instead, passed_over
                passed_over += (aside.reason,)
                since = min(since, aside.decided)
            elif passed_over and self._is_disputed(source, since):
                text = (
                    f"The {source.value}% of the {source.label} was disputed too, so it is not the undisputed factor."
                )
                passed_over += (Reason(text, reading=Reading.UNDISPUTED_FACTOR),)
            else:
                return source, passed_over
        return None, passed_over

    def jump_of(self, contested: FactorSource) -> Reason | None:
        """That of its letter, or of the correction that took the letter's place."""
        letters = (
            judged for judged in reversed(self.letters) if judged.source and judged.source.dated == contested.dated
        )
        return next((judged.flags.get(LetterFlag.JUMP) for judged in letters), None)

    @property
    def holding_case(self) -> Case | None:
        """An open case in which a factor has been set aside, which no new figure may get around (R18)."""
        return next((case for case in self.cases if case.stage in AUDITING and case.has_set_aside), None)

    def _is_disputed(self, source: FactorSource, since: date) -> bool:
        """Still, or on that day too and with an outcome that did not bear it out, so that bills stay as they stood."""
        cases = [case for case in self.cases if source.is_reported and case.contests == source.dated]
        case = next((case for case in reversed(cases) if case.last(EventKind.DISPUTED)), None)
        if case is None or case.stage in (Stage.UPHELD, Stage.WITHDRAWN):
            return False
        outcome = case.last(EventKind.AGREED, EventKind.AUDIT_COMPLETED)
        return outcome is None or outcome.date > since

    def lock_on(self, day: date) -> Lock | None:
        return next((lock for lock in reversed(self.locks) if lock.start <= day <= lock.end), None)


def history_direction(account: Account, direction: Direction, side: Side = Side.CARRIER) -> Direction:
    """The factor that a letter or event speaks of."""
    has_own_letter = account.tariff.latest.facilities == FacilitiesRule.OWN_LETTER
    if side == Side.CARRIER and direction == Direction.FACILITIES and has_own_letter:
        return direction
    return account.tariff.factor_direction(direction)
