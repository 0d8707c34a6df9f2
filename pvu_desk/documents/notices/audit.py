"""The facts of an audit's notices, from its opening to the bill for its cost."""

from pvu_desk.display import dollars, long_date, percent
from pvu_desk.documents.notices.contested import (
    answer_by,
    case_with,
    contested_in,
    newest_case_where,
    require_not_upheld,
    require_within_limit,
    stake_table,
)
from pvu_desk.documents.notices.subject import NEW_FACTORS_WAIT, Facts, Subject, bullets, cited, figure_table
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Event
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.disputes.audit_cost import Cost, audit_cost
from pvu_desk.rules.disputes.cases import UNRESOLVED, Case
from pvu_desk.rules.disputes.written_dispute import unsent_dispute
from pvu_desk.rules.factors.letter_status import Lock
from pvu_desk.rules.factors.windows import refused_from, window_close
from pvu_desk.rules.readings import Reading
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Side


def _conditions(terms: Terms, opened: Event | None) -> list[str]:
    conditions = []
    if opened and opened.independent and not opened.auditor_requested:
        conditions.append("An independent auditor will conduct the audit.")
    own_auditor = "If you ask for an independent auditor, the cost of the audit is yours."
    if opened and opened.auditor_requested:
        own_auditor = "You asked for an independent auditor, so the cost of the audit is yours."
    conditions.append(cited(own_auditor, terms.clause("audits_per_year")))
    if terms.audit_interim:
        interim = "While the audit runs, later bills that this factor would govern will use the undisputed factor."
        conditions.append(f"{cited(interim, terms.clause('audit_interim'))} {NEW_FACTORS_WAIT}")
    no_records = (
        "Without adequate records, all contested periods will be billed with the undisputed factor until the audit "
        "can be completed."
    )
    conditions.append(cited(no_records, terms.clause("inadequate_records")))
    if terms.cost_shift_points is not None:
        overstated = (
            f"If an independent auditor finds the factor overstated by {terms.cost_shift_points} points or more, you "
            "must repay the cost of the audit."
        )
        conditions.append(cited(overstated, terms.clause("cost_shift_points")))
    return conditions


def audit_facts(subject: Subject) -> Facts:
    if not any(terms.audits_per_year for terms in subject.figures.account.tariff.editions):
        raise Refusal("This tariff has no audits. Ask for support with a verification request instead.")
    case = newest_case_where(
        subject,
        lambda case: case.stage in UNRESOLVED,
        "An audit needs an unresolved dispute, and there is none on that date.",
    )
    contested = contested_in(subject, case)
    require_not_upheld(subject, contested)
    if unsent := unsent_dispute(subject.figures, case):
        subject.warn(str(unsent))
    opened = case.last(EventKind.AUDIT_OPENED)
    disputed = case.last(EventKind.DISPUTED)
    require_within_limit(subject, EventKind.AUDIT_OPENED, opened)
    day = opened.date if opened else subject.day
    terms = subject.terms_on(day)
    return {
        "factor": percent(contested.value),
        "disputed": long_date(disputed.date if disputed else case.opened),
        "clause": terms.clause("audits_per_year"),
        "figures": stake_table(subject, contested),
        "due": answer_by(subject, day, terms.audit_answer_days, terms.clause("audit_answer_days")),
        "terms": bullets(_conditions(terms, opened)),
    }


def inadequate_records_facts(subject: Subject) -> Facts:
    case, event = case_with(
        subject,
        EventKind.RECORDS_INADEQUATE,
        "No finding of inadequate records is on file by that date. Record it first.",
    )
    contested = contested_in(subject, case)
    require_not_upheld(subject, contested)
    if not case.is_open:
        raise Refusal(
            f"The case has ended since the finding of {long_date(event.date)}, which no longer sets the bills."
        )
    return {
        "factor": percent(contested.value),
        "event_date": long_date(event.date),
        "note": " ".join(event.statement.split()),  # the field's name in wordings that offices have saved
        "clause": subject.terms_on(event.date).clause("inadequate_records"),
        "figures": stake_table(subject, contested),
        "meanwhile": NEW_FACTORS_WAIT,
    }


def _why_you_pay(case: Case, cost: Cost) -> str:
    result = case.last(EventKind.AUDIT_COMPLETED)
    if not (cost.repaid and result and case.contested and case.audit_terms):
        return "You asked for an independent auditor, so the cost of the audit is yours."
    return (
        f"The independent auditor found your factor overstated by {case.contested.value - (result.pvuc or 0)} "
        f"points. At {case.audit_terms.cost_shift_points} points or more, you must repay the cost of the audit."
    )


def _payment(case: Case, cost: Cost, bill: str) -> str:
    days = case.audit_terms.cost_due_days if case.audit_terms else None
    if not cost.repaid or days is None:
        return ""
    return (
        f"Payment is due in immediately available funds within {days} days of your receiving {bill}. After that, the "
        "late payment penalty of our intrastate tariff applies."
    )


def _later_letters(subject: Subject, case: Case, result: Event) -> str:
    """What becomes of those that waited for the audit (R18), and when the next may come."""
    sentences = []
    for source in subject.history.sources:
        if source.reason.reading == Reading.HELD_FOR_AUDIT and case.opened <= source.dated <= result.date:
            fate = "is superseded by this result"
            if source.awaits_audit:
                fate = "still waits for another audit"
            elif subject.factor_for(source.bills_from).pvuc_source == source:
                fate = f"applies to bills dated from {long_date(source.bills_from)}"
            sentences.append(f"The {source.value}% of your {source.label}, during the audit, {fate}.")
    for lock in subject.history.locks:
        if lock.start == result.date:
            sentences.append(_after_the_lock(subject, lock))
    return " ".join(sentences)


def _after_the_lock(subject: Subject, lock: Lock) -> str:
    """A factor that the tariff will no longer take is not invited."""
    account, ends = subject.figures.account, lock.end + DAY
    tariff = account.tariff
    closed = refused_from(tariff, subject.direction, window_close(account.company, tariff, ends))
    if closed is None:
        return cited(f"You may not submit a new factor before {long_date(ends)}.", lock.reason.clause)
    if closed > subject.day:
        return cited(f"The audited factor is fixed through {long_date(lock.end)}.", lock.reason.clause)
    return cited(
        f"We have accepted no new {subject.direction} factor since {long_date(closed)}, so the audited one stays.",
        tariff.latest.clause(f"{subject.direction}.refused_from"),
    )


def audit_result_facts(subject: Subject) -> Facts:
    name = subject.terms.pvuc_name
    case, event = case_with(
        subject, EventKind.AUDIT_COMPLETED, "No completed audit is on file by that date. Record the result first."
    )
    contested, cost = contested_in(subject, case), audit_cost(case)
    pvu = subject.factor_for(event.date + DAY)
    owed = ""
    if cost and cost.payer == Side.CARRIER:
        owed = cited(f"{_why_you_pay(case, cost)} {_payment(case, cost, 'our bill')}".strip(), cost.reason.clause)
    return {
        "clause": case.effects[event].clause,
        "effect": case.effects[event].carrier_text or case.effects[event].text,
        "figures": figure_table(
            (f"{name} as reported", f"{contested.value}% ({contested.label})"),
            (f"{name} as audited", percent(event.pvuc)),
            ("Resulting PVU", subject.pvu_words(pvu)) if pvu.pvuc == event.pvuc else None,
            ("Audit completed", long_date(event.date)),
        ),
        "lock": _later_letters(subject, case, event),
        "cost": owed,
    }


def audit_cost_facts(subject: Subject) -> Facts:
    name = subject.terms.pvuc_name
    case = newest_case_where(
        subject,
        lambda case: (cost := audit_cost(case)) and cost.payer == Side.CARRIER,
        "The carrier does not owe the cost of any audit under this tariff's rule.",
    )
    contested = contested_in(subject, case)
    cost = audit_cost(case)
    billed = case.last(EventKind.COST_BILLED)
    result = case.last(EventKind.AUDIT_COMPLETED)
    assert cost is not None
    amount = billed.amount if billed else subject.amount
    if amount is None:
        raise Refusal("The cost of the audit is not on file. Record it first, or give the amount.")
    return {
        "why": _why_you_pay(case, cost),
        "clause": cost.reason.clause,
        "payment": _payment(case, cost, "this bill"),
        "figures": figure_table(
            (f"{name} as reported", percent(contested.value)),
            (f"{name} as audited", f"{result.pvuc}%, on {long_date(result.date)}") if result else None,
            ("Amount due", dollars(amount)),
        ),
    }
