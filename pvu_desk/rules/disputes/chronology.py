"""A case, or all dealings with a carrier, in date order: its letters, events, notices and clocks."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import capitalized, dollars, short_date
from pvu_desk.records.article import spaced_article
from pvu_desk.records.facts import EVENTS, Event, Record
from pvu_desk.records.kept import CREDIT_KINDS, NOTICE_KINDS, Credit, Notice
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import known_credits
from pvu_desk.rules.deadlines.case_clocks import case_deadlines
from pvu_desk.rules.deadlines.deadline import DEADLINE_STATUS_WORDS, PENDING, Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.disputes.audit_cost import audit_cost
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.factors.history import history_direction
from pvu_desk.rules.factors.letter_status import LETTER_STATUS_WORDS, JudgedLetter, LetterFlag
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Side

_NOTICES_OF_A_CASE = {
    Side.CARRIER: (
        NoticeKind.ACKNOWLEDGMENT,
        NoticeKind.VERIFICATION,
        NoticeKind.REMINDER,
        NoticeKind.DISPUTE,
        NoticeKind.AGREEMENT,
        NoticeKind.AUDIT,
        NoticeKind.INADEQUATE_RECORDS,
        NoticeKind.AUDIT_RESULT,
        NoticeKind.AUDIT_COST,
    ),
    Side.COMPANY: (NoticeKind.PVUT, NoticeKind.AGREEMENT),
}
_ENDINGS = tuple(kind for kind in EventKind if kind not in (EventKind.COST_BILLED, EventKind.COST_PAID))
_STATUSES_TOLD = (*PENDING, DeadlineStatus.MET_LATE, DeadlineStatus.MISSED)
_OWED_WORDS = {Side.CARRIER: "The carrier owes it.", Side.COMPANY: "We owe it."}


class Moment(Struct, frozen=True):
    day: date
    title: str
    reason: Reason
    record: Record | None = None
    status: DeadlineStatus | None = None  # of a clock
    owed_by: Side | None = None  # None too for a clock that asks nothing of anyone


def case_letters(figures: AccountFigures, case: Case) -> list[JudgedLetter]:
    """The letter before the contested one, that one, and those that came while the case ran."""
    letters = figures.history(case.direction, case.side).letters
    start = case.contests or case.opened
    end = figures.as_of if case.is_open else case.events[-1].date
    before = [judged for judged in letters if judged.letter.received < start]
    return before[-1:] + [judged for judged in letters if start <= judged.letter.received <= end]


def case_notices(figures: AccountFigures, case: Case) -> list[Notice]:
    """Those about this factor, from the contested letter until another case takes over."""
    openings = [other.opened for other in figures.history(case.direction, case.side).cases]
    end = date.max if case.is_open else min((day for day in openings if day > case.events[-1].date), default=date.max)

    def belongs(notice: Notice) -> bool:
        start = case.contests if notice.kind == NoticeKind.ACKNOWLEDGMENT and case.contests else case.opened
        return (
            notice.kind in _NOTICES_OF_A_CASE[case.side]
            and history_direction(figures.account, notice.direction) == case.direction
            and start <= notice.date < end
            and notice.date <= figures.as_of
        )

    return list(filter(belongs, figures.account.own(Notice)))


def notices_written(figures: AccountFigures, case: Case) -> set[NoticeKind]:
    """A dispute letter is also the request for support that is recorded on its day."""
    notices = case_notices(figures, case)
    written = {notice.kind for notice in notices}
    requested = {request.requested for request in case.verifications}
    if any(notice.kind == NoticeKind.DISPUTE and notice.date in requested for notice in notices):
        written.add(NoticeKind.VERIFICATION)
    return written


def mail_status(notice: Notice) -> str:
    if notice.delivered:
        return f"Delivered {short_date(notice.delivered)}"
    if notice.returned:
        return f"Returned undelivered {short_date(notice.returned)}"
    verb = "Mailed" if notice.certified else "Sent"  # the rest may have gone by email
    return f"{verb} {short_date(notice.mailed)}" if notice.mailed else f"Not {verb.lower()} yet"


def chronology(figures: AccountFigures, case: Case) -> list[Moment]:
    moments = [_letter(judged, case, figures.terms.pvuc_name) for judged in case_letters(figures, case)]
    if case.side == Side.COMPANY and case.contested:
        title = f"Our {figures.terms.pvut_name} of {case.contested.value}% (contested)"
        moments.append(Moment(case.contested.dated, title, case.contested.reason))
    moments += [_event(case, event) for event in case.events]
    moments += map(_notice, case_notices(figures, case))
    clocks = (_as_it_ended(case, clock) for clock in case_deadlines(figures, case))
    moments += [_clock(clock) for clock in clocks if clock.status in _STATUSES_TOLD]
    return sorted(moments, key=lambda moment: moment.day)


def account_chronology(figures: AccountFigures) -> list[Moment]:
    """All that passed between the company and one carrier."""
    moments = []
    for judged in figures.letters:
        letter = judged.letter
        status = LETTER_STATUS_WORDS[judged.status].lower()
        title = f"Letter: {letter.direction} {figures.terms.pvuc_name} {letter.pvuc}% ({status})"
        moments.append(Moment(letter.received, title, judged.reason, letter))
    moments += [_event(case, event) for case in figures.cases for event in case.events]
    moments += [_notice(notice) for notice in figures.account.own(Notice) if notice.date <= figures.as_of]
    credits = known_credits(figures.account, figures.as_of)
    moments += [_credit(credit, credits) for credit in credits]
    return sorted(moments, key=lambda moment: moment.day)


def _credit(credit: Credit, credits: Sequence[Credit]) -> Moment:
    voided = next((f"Voided on {short_date(other.date)}" for other in credits if other.reverses == credit.number), "")
    reason = Reason(f"{voided or CREDIT_KINDS[credit.kind]}. {credit.reason}")
    mark = " (void)" if voided else f" (voids credit {credit.reverses})" if credit.reverses else ""
    return Moment(credit.date, f"Credit {credit.number}: {dollars(credit.amount)}{mark}", reason, credit)


def _as_it_ended(case: Case, clock: Deadline) -> Deadline:
    """Nothing is owed once a case has ended, but an answer that was overdue by then is part of its story."""
    is_answer = clock.kind in (DeadlineKind.VERIFICATION_ANSWER, DeadlineKind.AUDIT_ANSWER)
    ending = case.last(*_ENDINGS)
    if is_answer and clock.status == DeadlineStatus.PASSED and ending and clock.due < ending.date:
        return replace(clock, status=DeadlineStatus.MISSED)
    return clock


def _clock(clock: Deadline) -> Moment:
    owed_by = None if clock.kind in (DeadlineKind.LOCK_ENDS, DeadlineKind.RECORDS_EXPIRE) else clock.owed_by
    reason = clock.reason
    if clock.status == DeadlineStatus.MISSED:
        reason = reason.preceded_by("No answer is on file.")
    elif owed_by and clock.status in PENDING:
        reason = reason.preceded_by(_OWED_WORDS[owed_by])
    title = f"{DEADLINE_STATUS_WORDS[clock.status]}: {clock.title}"
    return Moment(clock.due, title, reason, status=clock.status, owed_by=owed_by)


def _notice(notice: Notice) -> Moment:
    article = f" Certified mail {spaced_article(notice.article)}." if notice.article else ""
    title = f"Notice {notice.number}: {NOTICE_KINDS[notice.kind]}"
    return Moment(notice.date, title, Reason(f"{mail_status(notice)}.{article}"), notice)


def _letter(judged: JudgedLetter, case: Case, name: str) -> Moment:
    letter = judged.letter
    mark = "contested" if letter.received == case.contests else LETTER_STATUS_WORDS[judged.status].lower()
    reason = judged.flags.get(LetterFlag.JUMP, judged.reason)
    return Moment(letter.received, f"Letter received: {name} {letter.pvuc}% ({mark})", reason, letter)


def _as_sentence(text: str) -> str:
    return capitalized(text) + ("" if not text or text[-1] in '.?!”"' else ".")


def _event(case: Case, event: Event) -> Moment:
    effect = case.effects.get(event, Reason(""))
    words = [_as_sentence(event.statement), f"Our own note: “{event.note}”" if event.note else ""]
    if event.over_limit_reason:
        words.append(f"Past the yearly limit: “{event.over_limit_reason}”")
    if event.event == EventKind.AUDIT_COMPLETED and (cost := audit_cost(case)):
        # The cost has a clause of its own, so each sentence carries its authority.
        words += [str(effect), cost.reason.text]
        effect = Reason("", cost.reason.clause)
    title = EVENTS[event.event]
    if event.pvuc is not None:
        title += f": {event.pvuc}%"
    elif event.amount is not None:
        title += f": {dollars(event.amount)}"
    return Moment(event.date, title, replace(effect, text=" ".join(filter(None, [*words, effect.text]))), event)
