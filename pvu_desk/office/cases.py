"""Recording the events of a case: which letter each contests, what it would do, and the notice that goes with it."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.office.editing import save_record
from pvu_desk.office.entry_rules import GROUND_NEEDED, lacks_ground
from pvu_desk.office.office import Office
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Event, Letter
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.disputes.limits import LIMITED_EVENTS, Allowance, allowance
from pvu_desk.rules.disputes.order import place_event
from pvu_desk.rules.factors.history import FactorHistory
from pvu_desk.rules.factors.sources import FactorSource
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction, Side

# The notice that tells the carrier of each event, when its factor is in question and when ours is.
NOTICE_OF_EVENT = {
    EventKind.VERIFICATION_REQUESTED: NoticeKind.VERIFICATION,
    EventKind.DISPUTED: NoticeKind.DISPUTE,
    EventKind.AGREED: NoticeKind.AGREEMENT,
    EventKind.AUDIT_OPENED: NoticeKind.AUDIT,
    EventKind.RECORDS_INADEQUATE: NoticeKind.INADEQUATE_RECORDS,
    EventKind.AUDIT_COMPLETED: NoticeKind.AUDIT_RESULT,
    EventKind.COST_BILLED: NoticeKind.AUDIT_COST,
}
_NOTICE_ABOUT_OUR_FACTOR = {EventKind.VERIFICATION_ANSWERED: NoticeKind.PVUT, EventKind.AGREED: NoticeKind.AGREEMENT}


class EventPreview(Struct, frozen=True):
    """What an event would do if it were recorded."""

    complaints: list[str]  # why it is out of the tariff's order
    contested: FactorSource | None
    jumped: bool  # the contested letter jumped, which is a ground by itself
    effect: Reason | None
    change_in_credit: Decimal
    allowance: Allowance | None  # the year's count before it, where the tariff sets a limit


class Contestable(Struct, frozen=True):
    """The figures that an event could be about."""

    unnamed: FactorSource | None  # the one that it contests if it names none
    unnamed_is_refused: bool
    others: list[FactorSource]  # newest first


def preview_event(office: Office, event: Event, replacing: Event | None = None) -> EventPreview:
    day = max(event.date, office.as_of)
    before = _figures(office.book, event, day)
    after = _figures(office.book.changed([Change(replacing, event)]), event, day)
    history = after.history(event.direction, event.side)
    case = after.case_of(event)
    count = None
    if event.event in LIMITED_EVENTS:
        count = allowance(before.account, event.event, event.side, event.date, excluding_day=True)
    return EventPreview(
        complaints=[misplaced.complaint for misplaced in history.misplaced if misplaced.event == event],
        contested=case.contested if case else None,
        jumped=bool(case and case.contested and history.jump_of(case.contested)),
        effect=case.effects.get(event) if case else None,
        change_in_credit=after.totals.due - before.totals.due,
        allowance=count,
    )


def record_event(office: Office, event: Event, replacing: Event | None = None) -> None:
    book = office.preview([Change(replacing, event)])
    if not replacing and lacks_ground(book, event):
        raise Refusal([Problem(GROUND_NEEDED, column="statement")])
    save_record(office, event, replacing)


def contestable(book: Book, event: Event) -> Contestable:
    """As things stand on the event's own date."""
    history = _figures(book, event, event.date).history(event.direction, event.side)
    unnamed = history.contested_by(event.event)
    return Contestable(
        unnamed,
        unnamed is not None and unnamed not in history.sources,
        [source for source in reversed(history.sources) if source.is_reported and source != unnamed],
    )


def contests_for_letter(office: Office, kind: EventKind, letter: Letter) -> tuple[Direction, date | None]:
    """The direction and `contests` of an event about this letter, which is named only if it has to be."""
    history = office.figures.of_account(letter.company, letter.cic).history(letter.direction)
    source = next((judged.source for judged in history.letters if judged.letter == letter), None)
    if source is None:
        raise Refusal("This letter was refused and governs no bill, so there is nothing to question.")
    return history.direction, None if _is_contested_by_default(history, kind, source.dated) else source.dated


def contests_for_case(figures: AccountFigures, kind: EventKind, case: Case) -> date | None:
    """Names the contested letter only where the event might otherwise land on another case."""
    history = figures.history(case.direction, case.side)
    several_open = sum(other.is_open for other in history.cases) > 1
    return case.contests if several_open or not _is_contested_by_default(history, kind, case.contests) else None


def notice_of(kind: EventKind, side: Side) -> NoticeKind | None:
    return (NOTICE_OF_EVENT if side == Side.CARRIER else _NOTICE_ABOUT_OUR_FACTOR).get(kind)


def event_to_record(office: Office, notice: str, company: str, cic: str, direction: Direction) -> EventKind | None:
    """A notice that starts a clock or changes a bill is recorded as an event first, unless that is on file."""
    kind = next((kind for kind, its_notice in NOTICE_OF_EVENT.items() if its_notice == notice), None)
    if kind is None:
        return None
    figures = office.figures.of_account(company, cic)
    history = figures.history(direction)
    if kind == EventKind.DISPUTED and not figures.terms.disputes:
        return _request_in_question(figures, history)
    if place_event(history.cases, kind, Side.CARRIER, figures.terms, history.contested_by(kind)).complaint:
        return None
    for case in history.cases:
        # Support may be asked for again within one case; the other events happen once in it.
        stands = case.is_open and kind != EventKind.VERIFICATION_REQUESTED
        if any(event.event == kind and (stands or event.date == office.as_of) for event in case.events):
            return None
    return kind


def _request_in_question(figures: AccountFigures, history: FactorHistory) -> EventKind | None:
    """Without disputes, a letter that questions a factor is one of the year's requests, if it can make one."""
    kind = EventKind.VERIFICATION_REQUESTED
    waiting = any(not request.answered for case in history.cases if case.is_open for request in case.verifications)
    is_spent = allowance(figures.account, kind, Side.CARRIER, figures.as_of).is_spent
    return None if waiting or is_spent or history.last_reported is None else kind


def _figures(book: Book, event: Event, day: date) -> AccountFigures:
    return AccountFigures(Account.of(book, event.company, event.cic), day)


def _is_contested_by_default(history: FactorHistory, kind: EventKind, dated: date | None) -> bool:
    unnamed = history.contested_by(kind)
    return unnamed is not None and unnamed.dated == dated
