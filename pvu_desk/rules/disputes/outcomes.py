"""What each event of a case does to the factor, and so to the bills."""

from datetime import date

from msgspec.structs import replace

from pvu_desk.display import date_span, short_date
from pvu_desk.records.facts import Event
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start
from pvu_desk.rules.disputes.cases import (
    AUDIT_EVENTS,
    UNRESOLVED,
    VERIFICATION_EVENTS,
    VERIFYING,
    Case,
    Stage,
    Verification,
)
from pvu_desk.rules.disputes.holding import release_held
from pvu_desk.rules.disputes.order import Placement, place_event
from pvu_desk.rules.factors.history import FactorHistory, MisplacedEvent
from pvu_desk.rules.factors.letter_status import Lock
from pvu_desk.rules.factors.sources import FactorSource, SetAside, SourceKind
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import AuditResult
from pvu_desk.tariffs.terms import Terms


def take_event(history: FactorHistory, event: Event, terms: Terms) -> None:
    """`terms` are those of the event's own date."""
    contested = history.contested_by(event.event, event.contests)
    named = event.contests if contested else None
    placed = place_event(history.cases, event.event, history.side, terms, contested, named)
    if complaint := _complaint(history, event, terms, contested, placed):
        history.misplaced.append(MisplacedEvent(event, complaint, placed.void))
    if placed.void:
        return
    case = placed.case
    if case is None:
        case = Case(history.direction, history.side, contested, Stage.VERIFYING)
        history.cases.append(case)
    case.events.append(event)
    if event.event in VERIFICATION_EVENTS:
        _verify(case, event)
    elif effect := _dispute(history, case, event, terms):
        case.effects[event] = effect
    if event.event in AUDIT_EVENTS:
        case.audit_terms = terms
    if history.waiting and not history.holding_case:
        release_held(history, event.date)


def agreed_from(event: Event, terms: Terms) -> date:
    """The first bill date that an agreed factor governs (R15)."""
    return quarter_start(event.date) if event.retroactive and terms.agreed_retroactive else event.date + DAY


def _complaint(
    history: FactorHistory, event: Event, terms: Terms, contested: FactorSource | None, placed: Placement
) -> str:
    if event.contests and contested is None:
        return f"No accepted letter was received on {short_date(event.contests)}."
    if placed.complaint:
        return placed.complaint
    if contested and contested not in history.sources:
        return "The last letter received by that date was refused, so it governs no bill."
    if event.event == EventKind.AGREED and event.retroactive and not terms.agreed_retroactive:
        return "Under this tariff an agreed factor applies from the next bill, never backward."
    return ""


def _verify(case: Case, event: Event) -> None:
    if event.event == EventKind.VERIFICATION_REQUESTED:
        case.verifications.append(Verification(event.date))
        stage = Stage.VERIFYING
    elif event.event == EventKind.VERIFICATION_ANSWERED:
        for request in case.verifications:
            request.answered = request.answered or event.date
        stage = Stage.ANSWERED
    else:
        for request in case.verifications:
            request.closed = request.closed or event.date
        stage = Stage.VERIFIED
    if case.stage in VERIFYING:
        case.stage = stage


def _dispute(history: FactorHistory, case: Case, event: Event, terms: Terms) -> Reason | None:
    """Applies one event, and says what it does to the bills."""
    match event.event:
        case EventKind.DISPUTED if case.stage not in UNRESOLVED:
            case.stage = Stage.DISPUTED
            case.stood_before = history.set_aside.get(case.contests or date.min)
            return Reason(
                _unchanged_billing(history, case, "while it is in dispute"),
                terms.clause("disputes"),
                Reading.CONTESTED_BILLS,
            )
        case EventKind.AUDIT_OPENED if case.stage == Stage.DISPUTED:
            return _open_audit(history, case, event, terms)
        case EventKind.RECORDS_INADEQUATE:
            return _find_records_inadequate(history, case, event, terms)
        case EventKind.FACTOR_WITHDRAWN:
            return _take_factor_back(history, case, event)
        case EventKind.WITHDRAWN:
            return _withdraw_dispute(history, case)
        case EventKind.AGREED:
            return _agree(history, case, event, terms)
        case EventKind.AUDIT_COMPLETED:
            return _complete_audit(history, case, event, terms)
    return None


def _unchanged_billing(history: FactorHistory, case: Case, meanwhile: str) -> str:
    contested = case.contested
    if case.stood_before:
        return f"The contested factor stays set aside {meanwhile}."
    if contested is None:
        return f"The {case.side}'s factor is still used on the bills {meanwhile}."
    if all(source.dated != contested.dated for source in history.sources):
        return f"The {contested.value}% was refused, so no bill uses it."
    later = (source for source in history.sources if source.dated > contested.dated)
    if newer := next((source for source in later if not source.awaits_audit), None):
        return (
            f"No bill changes {meanwhile}. The {contested.value}% counts only for any bills that come before the "
            f"{newer.value}% of the {newer.label} starts."
        )
    return f"The {case.side}'s new figure, {contested.value}%, is still used on the bills {meanwhile}."


def _open_audit(history: FactorHistory, case: Case, event: Event, terms: Terms) -> Reason:
    case.stage = Stage.AUDIT
    if not terms.audit_interim:
        return Reason(_unchanged_billing(history, case, "during the audit"), terms.clause("audits_per_year"))
    reason = Reason(
        f"An audit opened on {short_date(event.date)}, so contested bills dated after that day use the undisputed "
        "factor.",
        terms.clause("audit_interim"),
        Reading.CONTESTED_BILLS,
    )
    _set_aside(history, case, event.date + DAY, reason)
    return reason


def _find_records_inadequate(history: FactorHistory, case: Case, event: Event, terms: Terms) -> Reason:
    case.stage = Stage.INADEQUATE
    reason = Reason(
        f"The {case.side}'s records were found inadequate on {short_date(event.date)}, so all contested bills use the "
        "undisputed factor.",
        terms.clause("inadequate_records"),
        Reading.CONTESTED_BILLS,
    )
    _set_aside(history, case, date.min, reason)
    return reason


def _take_factor_back(history: FactorHistory, case: Case, event: Event) -> Reason:
    case.stage = Stage.FACTOR_WITHDRAWN
    reason = Reason(
        f"The {case.side} took the contested factor back on {short_date(event.date)}, so all contested bills use the "
        "undisputed factor."
    )
    _set_aside(history, case, date.min, reason)
    return reason


def _withdraw_dispute(history: FactorHistory, case: Case) -> Reason:
    case.stage = Stage.WITHDRAWN
    history.set_aside.pop(case.contests or date.min, None)
    if case.contests and case.stood_before:
        history.set_aside[case.contests] = case.stood_before
    return Reason("The contested bills stand as they did before the dispute.")


def _set_aside(history: FactorHistory, case: Case, bills_from: date, reason: Reason) -> None:
    if case.contested is None:
        return
    case.has_set_aside = True
    already = history.set_aside.get(case.contested.dated)
    if already is None or already.instead or bills_from < already.bills_from:
        reason = reason.preceded_by(f"The {case.contested.value}% of the {case.contested.label} is set aside.")
        decided = min(case.events[-1].date, already.decided if already else date.max)
        history.set_aside[case.contested.dated] = SetAside(bills_from, reason, decided=decided)


def _agree(history: FactorHistory, case: Case, event: Event, terms: Terms) -> Reason:
    bills_from = agreed_from(event, terms)
    reason = Reason(
        f"{event.pvuc}% was agreed on {short_date(event.date)}, for bills dated from {short_date(bills_from)}.",
        terms.clause("agreed_retroactive", "agreements"),
        Reading.CONTESTED_BILLS,
    )
    case.stage = Stage.AGREED
    history.last_accepted = FactorSource(SourceKind.AGREED, event.date, event.pvuc or 0, reason, bills_from)
    history.sources.append(history.last_accepted)
    return reason


def _complete_audit(history: FactorHistory, case: Case, event: Event, terms: Terms) -> Reason:
    value = event.pvuc or 0
    if case.contested and value == case.contested.value:
        case.stage = Stage.UPHELD
        history.set_aside.pop(case.contested.dated, None)
        reason = Reason(
            f"The audit upheld {value}%, so all contested bills use it.",
            terms.clause("upheld"),
            Reading.CONTESTED_BILLS,
        )
        history.last_accepted = FactorSource(SourceKind.AUDITED, event.date, value, reason)
        return reason
    case.stage = Stage.CHANGED
    history.last_accepted = _audited_factor(event.date, value, terms)
    history.sources.append(history.last_accepted)
    if terms.lock_quarters is not None:
        history.locks.append(_lock_after_audit(event.date, terms.lock_quarters, terms))
    if case.contested and value > case.contested.value:
        return _raise_contested_bills(history, case.contested, history.last_accepted, terms)
    return history.last_accepted.reason


def _raise_contested_bills(
    history: FactorHistory, contested: FactorSource, audited: FactorSource, terms: Terms
) -> Reason:
    """An audit that finds more than was claimed supports the factor, and must not leave its side worse off (R17)."""
    reason = Reason(
        f"The audit completed on {short_date(audited.dated)} found {audited.value}%, more than was claimed. All "
        "contested bills take that figure, and later ones until it is superseded.",
        terms.clause("upheld"),
        Reading.AUDIT_SUPPORTS,
    )
    history.set_aside[contested.dated] = SetAside(date.min, reason, instead=replace(audited, reason=reason))
    history.sources[-1] = history.last_accepted = replace(audited, reason=reason)
    return reason


def _audited_factor(day: date, value: int, terms: Terms) -> FactorSource:
    found = f"The audit completed on {short_date(day)} found {value}%."
    clause = terms.clause("audit_result")
    # The tariffs do not say that earlier bills are closed, so the carrier is not told so.
    if terms.audit_result == AuditResult.NEXT_BILL:
        applies = f"{found} That applies from the next bill."
        reason = Reason(f"{applies} Earlier bills stay as they stood.", clause, Reading.CONTESTED_BILLS, applies)
        return FactorSource(SourceKind.AUDITED, day, value, reason, bills_from=day + DAY)
    start, end = quarter_start(day, -1), quarter_end(day)
    applies = f"{found} That applies to usage from {date_span(start, end)}, and afterward until superseded."
    reason = Reason(f"{applies} Earlier usage stays as it stood.", clause, Reading.CONTESTED_BILLS, applies)
    return FactorSource(SourceKind.AUDITED, day, value, reason, usage_from=start, outranks_until=end)


def _lock_after_audit(day: date, quarters: int, terms: Terms) -> Lock:
    until = quarter_end(day, quarters)
    text = (
        f"The audit completed on {short_date(day)} locks the factor: no new one is accepted through "
        f"{short_date(until)}."
    )
    return Lock(day, until, Reason(text, terms.clause("lock_quarters"), Reading.AUDIT_LOCK))
