"""The facts of the notices that question a factor or settle it."""

from datetime import timedelta

from pvu_desk.display import long_date, percent
from pvu_desk.documents.notices.contested import (
    allowance_before,
    answer_by,
    case_with,
    contested_in,
    require_not_upheld,
    require_within_limit,
    stake_table,
)
from pvu_desk.documents.notices.subject import Facts, Subject, bullets, cited, cited_reason, figure_table, must_satisfy
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Event
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.dates import DAY, add_months
from pvu_desk.rules.disputes.cases import UNRESOLVED, Case
from pvu_desk.rules.disputes.outcomes import agreed_from
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Side


def _unanswered_request(subject: Subject, contested: FactorSource) -> Event | None:
    cases = (case for case in subject.history.cases if case.is_open and case.contests == contested.dated)
    waiting = (case for case in cases if case.verifications and not case.verifications[-1].answered)
    return next((case.last(EventKind.VERIFICATION_REQUESTED) for case in waiting), None)


def _require_open(case: Case | None) -> None:
    if case and not case.is_open:
        raise Refusal(f"This case ended on {long_date(case.events[-1].date)}, so its factor is no longer in question.")


def _recorded_request(subject: Subject, request: Event | None) -> Event | None:
    """The recorded request that this letter is, for the yearly limit. Asking anew once its time has run is one more."""
    if request:
        days = subject.terms_on(request.date).verification_answer_days or 0
        if subject.case or subject.day <= request.date + timedelta(days):
            return request
    today = (EventKind.VERIFICATION_REQUESTED, Side.CARRIER, subject.day)
    return next(
        (event for event in subject.figures.account.own(Event) if (event.event, event.side, event.date) == today), None
    )


def verification_facts(subject: Subject) -> Facts:
    contested = contested_in(subject, subject.case)
    require_not_upheld(subject, contested)
    _require_open(subject.case)
    request = None if subject.over_limit_reason else _unanswered_request(subject, contested)
    asked = request.date if request else subject.day
    terms = subject.terms_on(asked)
    if not terms.verifications_per_year:
        raise Refusal("This tariff has no verification requests.")
    require_within_limit(subject, EventKind.VERIFICATION_REQUESTED, _recorded_request(subject, request))
    retention = ""
    if terms.retention_months and subject.day <= add_months(contested.dated, terms.retention_months):
        retention = cited(
            f"You are required to keep these records for at least {terms.retention_months} months.",
            terms.clause("retention_months"),
        )
    due = answer_by(subject, asked, terms.verification_answer_days, terms.clause("verification_answer_days"))
    return {
        "received": long_date(contested.dated),
        "factor": percent(contested.value),
        "clause": terms.clause("verifications_per_year"),
        "due": f"{must_satisfy(terms)} {due}",
        "retention": retention,
    }


def _grounds(subject: Subject, event: Event | None, contested: FactorSource) -> list[str]:
    jump = subject.history.jump_of(contested)
    grounds = [
        cited_reason(jump) if jump else "",
        "Our review of the data that you supplied does not support the factor." if event and event.ground_data else "",
        "The factor is out of line with market data, such as FCC Form 477 and the Local Competition Report."
        if event and event.ground_market
        else "",
        event.statement if event else "",
        subject.grounds,
    ]
    if any(grounds):
        return grounds
    if subject.terms.disputes:
        subject.warnings.append("The letter gives none of the tariff's grounds for a dispute. Add yours to its text.")
    return ["We cannot confirm the factor from the information available to us."]


def _ask_for_records(subject: Subject, contested: FactorSource) -> str:
    """The right to them, and any time to answer, come only with one of the year's requests."""
    terms, history = subject.terms, subject.history
    clause = terms.clause("verifications_per_year")
    request = _unanswered_request(subject, contested)
    if request and request.date < subject.day:
        return cited(f"Please send us the records that we asked for on {long_date(request.date)}.", clause)
    if not request:
        open_cases = (case for case in history.cases if case.is_open and case.contests == contested.dated)
        is_supplied = terms.disputes and any(case.verifications for case in open_cases)
        if is_supplied or not terms.verifications_per_year or contested not in history.sources:
            return ""
        count = allowance_before(subject, EventKind.VERIFICATION_REQUESTED, subject.day)
        if count.is_spent:
            subject.warn(f"{count.reason.text} So this letter asks for no records.")
            return cited("This letter is not a further request for verification.", clause)
        subject.requests.append(_request_of_today(subject, contested))
    ask = cited("We ask you to verify the factor, and to send us the data and work papers behind it.", clause)
    days = terms.verification_answer_days
    return f"{ask} {answer_by(subject, subject.day, days, terms.clause('verification_answer_days'))}" if days else ask


def _request_of_today(subject: Subject, contested: FactorSource) -> Event:
    company, cic = subject.figures.account.key
    return Event(
        company=company,
        cic=cic,
        direction=subject.direction,
        date=subject.day,
        event=EventKind.VERIFICATION_REQUESTED,
        contests=None if contested == subject.history.last_reported else contested.dated,
    )


def _as_question(subject: Subject, terms: Terms, factor: str) -> Facts:
    tariff = subject.our_tariff(terms.clause("basis_must_satisfy", "basis"))
    satisfying = " that is satisfactory to us" if terms.basis_must_satisfy else ""
    return {
        "heading": "Question about",
        "opening": f"We question {factor}. Under {tariff}, it must rest on verifiable information{satisfying}.",
    }


def _as_dispute(subject: Subject, terms: Terms, factor: str) -> Facts:
    opening = f"Under {subject.our_tariff(terms.clause('disputes'))}, we dispute {factor}."
    return {"heading": "Dispute of", "opening": opening}


def dispute_facts(subject: Subject) -> Facts:
    history = subject.history
    disputes = [
        case for case in history.cases if case.stage in UNRESOLVED and subject.contests in (None, case.contests)
    ]
    case = subject.case or (disputes[-1] if disputes else None)
    contested = contested_in(subject, case, EventKind.DISPUTED)
    require_not_upheld(subject, contested)
    _require_open(case)
    event = case.last(EventKind.DISPUTED) if case else None
    terms = subject.terms_on(event.date if event else subject.day)
    origin = "that was in use on" if contested.kind is SourceKind.STANDING else "in your letter received"
    factor = f"the {terms.pvuc_name} of {contested.value}% {origin} {long_date(contested.dated)}"
    if all(source.dated != contested.dated for source in history.sources):
        factor += ", which we have not accepted"
        subject.warnings.append(
            f"The {contested.label} was refused, so it governs no bill. To dispute the factor in force, choose its "
            "letter as the contested one."
        )
    audit = cited("If the dispute is not resolved, we may audit the factor.", terms.clause("audits_per_year"))
    return {
        "factor": percent(contested.value),
        "figures": stake_table(subject, contested),
        "grounds": bullets(_grounds(subject, event, contested)),
        "ask": f"{_ask_for_records(subject, contested)} You are welcome to contact us about a revised factor.",
        "next": f"This letter does not itself change your bills. {audit if terms.audits_per_year else ''}",
    } | (_as_dispute(subject, terms, factor) if terms.disputes else _as_question(subject, terms, factor))


def agreement_facts(subject: Subject) -> Facts:
    case, event = case_with(
        subject, EventKind.AGREED, "No agreed factor is on file by that date. Record the agreement first."
    )
    terms = subject.terms_on(event.date)
    name = terms.pvuc_name if case.side == Side.CARRIER else terms.pvut_name
    bills_from = agreed_from(event, terms)
    return {
        "factor_name": name,
        "factor": percent(event.pvuc),
        "event_date": long_date(event.date),
        "effect": cited(f"We will apply it to bills dated from {long_date(bills_from)}.", case.effects[event].clause),
        "figures": figure_table(
            (f"{name} as reported", f"{case.contested.value}% ({case.contested.label})") if case.contested else None,
            (f"{name} as agreed", percent(event.pvuc)),
            ("Resulting PVU", subject.pvu_words(subject.factor_for(event.date + DAY))),
        ),
    }
