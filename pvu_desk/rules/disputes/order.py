"""The order in which a case may go: where an event belongs, and which may come next."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct

from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.disputes.audit_cost import audit_cost
from pvu_desk.rules.disputes.cases import AUDIT_EVENTS, AUDITING, UNRESOLVED, VERIFYING, Case, Stage
from pvu_desk.rules.factors.sources import FactorSource
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Side

_LIKELIEST_FIRST = (
    EventKind.VERIFICATION_ANSWERED,
    EventKind.AUDIT_ANSWERED,
    EventKind.VERIFICATION_CLOSED,
    EventKind.DISPUTED,
    EventKind.AUDIT_OPENED,
    EventKind.AUDIT_COMPLETED,
    EventKind.RECORDS_INADEQUATE,
    EventKind.AGREED,
    EventKind.VERIFICATION_REQUESTED,
    EventKind.COST_BILLED,
    EventKind.COST_PAID,
    EventKind.WITHDRAWN,
    EventKind.FACTOR_WITHDRAWN,
)
_OPENING_EVENTS = (EventKind.VERIFICATION_REQUESTED, EventKind.DISPUTED)


class Placement(Struct, frozen=True):
    """Where an event belongs. With a complaint it is out of order; if also `void`, it can have no effect."""

    case: Case | None
    complaint: str = ""
    void: bool = False


def not_in_tariff(kind: EventKind, side: Side, terms: Terms) -> str:
    """Why the tariff has no such step, whatever has happened so far; blank if it has."""
    if side == Side.COMPANY and not terms.mutual:
        return "This tariff does not let the carrier question the company's factor."
    if kind in AUDIT_EVENTS and not terms.audits_per_year:
        return "This tariff has no audits. Ask for support instead."
    if kind == EventKind.VERIFICATION_REQUESTED and not terms.verifications_per_year:
        return "This tariff has no verification requests."
    if kind == EventKind.DISPUTED and not terms.disputes:
        return "This tariff has no dispute procedure. Ask for support, or record an agreed factor."
    return ""


def place_event(
    cases: Sequence[Case],
    kind: EventKind,
    side: Side,
    terms: Terms,
    current: FactorSource | None,
    contests: date | None = None,
) -> Placement:
    """The case that an event continues; none if it opens a new one. `current` is the last reported factor."""
    lacking = not_in_tariff(kind, side, terms)
    if lacking and (kind not in _OPENING_EVENTS or (side == Side.COMPANY and not terms.mutual)):
        return Placement(None, lacking, void=True)
    newest_first = [case for case in reversed(cases) if contests in (None, case.contests)]
    match kind:
        case EventKind.VERIFICATION_REQUESTED | EventKind.DISPUTED:
            return _place_opening(newest_first, kind, lacking, contests or (current.dated if current else None))
        case EventKind.VERIFICATION_ANSWERED | EventKind.VERIFICATION_CLOSED:
            return _place_verification(newest_first, kind)
        case EventKind.COST_BILLED:
            return _place_cost_bill(newest_first)
        case EventKind.COST_PAID:
            return _place_payment(newest_first)
        case EventKind.AGREED:
            return _place_agreement(newest_first, terms)
    return _place_in_dispute(newest_first, kind)


def next_events(case: Case, terms: Terms) -> list[EventKind]:
    """Those that this tariff allows now, the likeliest first."""
    placements = {kind: place_event([case], kind, case.side, terms, case.contested) for kind in _LIKELIEST_FIRST}
    return [kind for kind, placed in placements.items() if placed.case is case and not placed.complaint]


def _in_stage(cases: Sequence[Case], stages: Sequence[Stage]) -> Case | None:
    return next((case for case in cases if case.stage in stages), None)


def _place_opening(cases: Sequence[Case], kind: EventKind, lacking: str, contests: date | None) -> Placement:
    """A request or dispute that the tariff lacks still opens a case, so that imported history is kept."""
    case = next((case for case in cases if case.is_open and case.contests == contests), None)
    if contests is None:
        complaint = "No factor had been reported by that date, so there is nothing to question."
        return Placement(case, complaint, void=kind == EventKind.DISPUTED)
    if lacking or kind == EventKind.VERIFICATION_REQUESTED:
        return Placement(case, lacking)
    return Placement(case, "This factor is already in dispute." if case and case.stage in UNRESOLVED else "")


def _place_verification(cases: Sequence[Case], kind: EventKind) -> Placement:
    for case in cases:
        waiting = [request for request in case.verifications if not request.closed]
        if kind == EventKind.VERIFICATION_ANSWERED and any(not request.answered for request in waiting):
            return Placement(case)
        if kind == EventKind.VERIFICATION_CLOSED and waiting and case.is_open:
            return Placement(case)
    return Placement(None, "No request for support is waiting for this step.", void=True)


def _place_cost_bill(cases: Sequence[Case]) -> Placement:
    for case in cases:
        cost = audit_cost(case)
        if cost and cost.payer == case.side and case.stage not in AUDITING and not case.last(EventKind.COST_BILLED):
            return Placement(case)
    complaint = "There is no finished audit whose cost the audited side owes and has yet to be billed for."
    return Placement(None, complaint, void=True)


def _place_payment(cases: Sequence[Case]) -> Placement:
    for case in cases:
        if case.last(EventKind.COST_BILLED) and not case.last(EventKind.COST_PAID):
            return Placement(case)
    return Placement(None, "No bill for an audit's cost is unpaid.", void=True)


def _place_agreement(cases: Sequence[Case], terms: Terms) -> Placement:
    case = _in_stage(cases, UNRESOLVED) or _in_stage(cases, VERIFYING)
    if terms.disputes and not case:
        return Placement(None, "An agreed factor follows a request for support or a dispute.")
    return Placement(case)


def _place_in_dispute(cases: Sequence[Case], kind: EventKind) -> Placement:
    unresolved = _in_stage(cases, UNRESOLVED)
    if unresolved is None:
        what = "An audit" if kind in AUDIT_EVENTS else "This step"
        return Placement(None, f"{what} needs an unresolved dispute, and there is none on that date.", void=True)
    if kind not in AUDIT_EVENTS:
        return Placement(unresolved)
    auditing = _in_stage(cases, AUDITING)
    if kind == EventKind.AUDIT_OPENED:
        case = _in_stage(cases, [Stage.DISPUTED])
        return Placement(case) if case else Placement(auditing, "An audit of this factor is already open.")
    if auditing is None:
        return Placement(unresolved, "No audit had been opened by that date.")
    if kind != EventKind.AUDIT_COMPLETED and auditing.last(kind):
        return Placement(auditing, "This step is already on file for the audit.")
    return Placement(auditing)
