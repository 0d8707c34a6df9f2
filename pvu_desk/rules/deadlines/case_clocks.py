"""The clocks of a case: answers that are owed, the audit's cost, its lock, and how long records are kept."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from msgspec import Struct

from pvu_desk.display import short_date
from pvu_desk.records.kept import Notice
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus, closed_day_note, status_on
from pvu_desk.rules.disputes.audit_cost import audit_cost
from pvu_desk.rules.disputes.cases import Case, other_side
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Side

RECORDS_WARNING = timedelta(90)
_TITLES = {
    DeadlineKind.VERIFICATION_ANSWER: "Answer to the request for support",
    DeadlineKind.VERIFICATION_FINISH: "Finish the verification",
    DeadlineKind.AUDIT_ANSWER: "Answer to the audit notice",
    DeadlineKind.COST_PAYMENT: "Payment of the audit's cost",
    DeadlineKind.LOCK_ENDS: "Audit lock ends",
    DeadlineKind.RECORDS_EXPIRE: "Carrier may discard its records",
}


class _Clock(Struct, frozen=True):
    """So many days from a start, if the tariff of that day sets a time."""

    kind: DeadlineKind
    since: str
    start: date
    met: date | None
    owed_by: Side
    overtaken: date | None = None  # the day of a later step that ended the wait


def case_deadlines(figures: AccountFigures, case: Case) -> Iterator[Deadline]:
    for clock in (*_verification_clocks(case), *_audit_clock(case), *_cost_clock(figures, case)):
        terms = figures.account.tariff.on(clock.start)
        if clock.kind == DeadlineKind.COST_PAYMENT and case.audit_terms:
            terms = case.audit_terms
        days, clause = _time_allowed(clock.kind, terms)
        if days is None:
            continue
        due = clock.start + timedelta(days)
        status = _status(figures.as_of, case, clock, due)
        reason = Reason(
            f"{days} days from {clock.since} {short_date(clock.start)}.{closed_day_note(due)}", clause, Reading.LAST_DAY
        )
        yield _deadline(figures, case, clock.kind, due, status, reason, clock.owed_by)
    yield from _lock_end(figures, case)
    yield from _records_expiry(figures, case)


def _status(as_of: date, case: Case, clock: _Clock, due: date) -> DeadlineStatus:
    if clock.overtaken and clock.overtaken <= due:
        return DeadlineStatus.MET
    if clock.overtaken and not clock.met:
        return DeadlineStatus.MISSED
    if not clock.met and not case.is_open and clock.kind != DeadlineKind.COST_PAYMENT:
        return DeadlineStatus.PASSED
    return status_on(as_of, due, clock.met)


def _time_allowed(kind: DeadlineKind, terms: Terms) -> tuple[int | None, str]:
    match kind:
        case DeadlineKind.VERIFICATION_ANSWER:
            return terms.verification_answer_days, terms.clause("verification_answer_days")
        case DeadlineKind.VERIFICATION_FINISH:
            return terms.verification_finish_days, terms.clause("verification_finish_days")
        case DeadlineKind.AUDIT_ANSWER:
            return terms.audit_answer_days, terms.clause("audit_answer_days")
    return terms.cost_due_days, terms.clause("cost_due_days")


def _first_day(case: Case, kinds: Sequence[EventKind], since: date = date.min) -> date | None:
    return next((event.date for event in case.events if event.event in kinds and event.date >= since), None)


def _verification_clocks(case: Case) -> Iterator[_Clock]:
    for request in case.verifications:
        yield _Clock(DeadlineKind.VERIFICATION_ANSWER, "the request of", request.requested, request.answered, case.side)
        if request.answered:
            # Disputing or agreeing the factor also ends the verification.
            moving_on = (EventKind.DISPUTED, EventKind.AGREED, EventKind.AUDIT_OPENED)
            met = request.closed or _first_day(case, moving_on, request.answered)
            yield _Clock(
                DeadlineKind.VERIFICATION_FINISH, "the answer of", request.answered, met, other_side(case.side)
            )


def _audit_clock(case: Case) -> Iterator[_Clock]:
    if opened := case.last(EventKind.AUDIT_OPENED):
        answered = _first_day(case, [EventKind.AUDIT_ANSWERED])
        overtaken = _first_day(case, (EventKind.RECORDS_INADEQUATE, EventKind.AUDIT_COMPLETED))
        yield _Clock(DeadlineKind.AUDIT_ANSWER, "the notice of", opened.date, answered, case.side, overtaken)


def _cost_clock(figures: AccountFigures, case: Case) -> Iterator[_Clock]:
    billed = case.last(EventKind.COST_BILLED)
    cost = audit_cost(case)
    if not (billed and cost and cost.repaid):
        return
    bills = (notice for notice in figures.account.own(Notice) if notice.kind == NoticeKind.AUDIT_COST)
    deliveries = (notice.delivered for notice in bills if notice.delivered)
    delivered = min((day for day in deliveries if billed.date <= day <= figures.as_of), default=None)
    if delivered or case.side == Side.COMPANY:
        since = "the bill's receipt on"
    else:
        since = "receipt of the bill; until its delivery is recorded, from"
    paid = case.last(EventKind.COST_PAID)
    yield _Clock(DeadlineKind.COST_PAYMENT, since, delivered or billed.date, paid.date if paid else None, case.side)


def _lock_end(figures: AccountFigures, case: Case) -> Iterator[Deadline]:
    result = case.last(EventKind.AUDIT_COMPLETED)
    for lock in figures.history(case.direction, case.side).locks:
        if result and lock.start == result.date:
            status = status_on(figures.as_of, lock.end, lapsed=DeadlineStatus.PASSED)
            yield _deadline(figures, case, DeadlineKind.LOCK_ENDS, lock.end, status, lock.reason, case.side)


def _records_expiry(figures: AccountFigures, case: Case) -> Iterator[Deadline]:
    months = figures.terms.retention_months
    if case.is_open and case.side == Side.CARRIER and case.contested and months:
        due = add_months(case.contested.dated, months)
        status = status_on(figures.as_of, due, lapsed=DeadlineStatus.PASSED, soon=RECORDS_WARNING)
        reason = Reason(
            f"The carrier need keep the records behind the {case.contested.label} for only {months} months. Ask for "
            "them before then.",
            figures.terms.clause("retention_months"),
        )
        yield _deadline(figures, case, DeadlineKind.RECORDS_EXPIRE, due, status, reason, Side.COMPANY)


def _deadline(
    figures: AccountFigures,
    case: Case,
    kind: DeadlineKind,
    due: date,
    status: DeadlineStatus,
    reason: Reason,
    owed_by: Side,
) -> Deadline:
    company, cic = figures.account.key
    return Deadline(
        company=company,
        cic=cic,
        direction=case.direction,
        kind=kind,
        due=due,
        status=status,
        title=_TITLES[kind],
        reason=reason,
        owed_by=owed_by,
        case=case,
    )
