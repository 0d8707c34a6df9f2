"""What the notices of a case share: the case, the factor in question, the money at stake and the time to answer."""

from collections.abc import Callable
from datetime import date, timedelta

from pvu_desk.display import counted, date_span, dollars, long_date, percent
from pvu_desk.documents.notices.subject import Subject, cited, figure_table
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Event
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.disputes.limits import Allowance, allowance
from pvu_desk.rules.disputes.stakes import stake
from pvu_desk.rules.factors.sources import FactorSource
from pvu_desk.vocabulary import Side


def newest_case_where(subject: Subject, fits: Callable[[Case], object], refusal: str) -> Case:
    cases = [subject.case] if subject.case else sorted(subject.history.cases, key=lambda case: case.events[-1].date)
    if found := next((case for case in reversed(cases) if fits(case)), None):
        return found
    raise Refusal(refusal)


def case_with(subject: Subject, step: EventKind, refusal: str) -> tuple[Case, Event]:
    case = newest_case_where(subject, lambda case: case.last(step), refusal)
    event = case.last(step)
    assert event is not None
    return case, event


def contested_in(
    subject: Subject, case: Case | None, kind: EventKind = EventKind.VERIFICATION_REQUESTED
) -> FactorSource:
    """Only a dispute can be about a refused letter; every other kind is about the last factor reported."""
    if case and case.side != Side.CARRIER:
        raise Refusal("The carrier leads this case, so this notice is the carrier's to write.")
    if contested := case.contested if case else subject.history.contested_by(kind, subject.contests):
        return contested
    if subject.contests:
        raise Refusal(f"No accepted letter from this carrier was received on {long_date(subject.contests)}.")
    raise Refusal("No accepted letter from this carrier is on file by that date, so there is no factor to question.")


def supporting_audit(subject: Subject, reported: FactorSource) -> Event | None:
    """The last audit of this figure, if it found as much or more (R17)."""
    cases = (case for case in reversed(subject.history.cases) if case.contests == reported.dated)
    result = next(filter(None, (case.last(EventKind.AUDIT_COMPLETED) for case in cases)), None)
    return result if result and (result.pvuc or 0) >= reported.value else None


def require_not_upheld(subject: Subject, contested: FactorSource) -> None:
    if audit := supporting_audit(subject, contested):
        raise Refusal(
            f"The audit completed on {long_date(audit.date)} supported the {contested.value}% of the "
            f"{contested.label}, so no letter questions it. Write the audit's result instead."
        )


def allowance_before(subject: Subject, step: EventKind, day: date) -> Allowance:
    return allowance(subject.figures.account, step, Side.CARRIER, day, through=day, excluding_day=True)


def require_within_limit(subject: Subject, step: EventKind, recorded: Event | None) -> None:
    count = allowance_before(subject, step, recorded.date if recorded else subject.day)
    if count.is_spent and not (subject.over_limit_reason or (recorded and recorded.over_limit_reason)):
        raise Refusal(f"The yearly limit is reached: {count.reason} A notice past the limit needs a recorded reason.")


def stake_table(subject: Subject, contested: FactorSource) -> str:
    name, found = subject.terms.pvuc_name, stake(subject.figures, Side.CARRIER, subject.direction, contested)
    before, days = found.undisputed_source, [bill.current.row.bill_date for bill in found.bills]
    settled = [
        source for source in subject.history.sources if not source.is_reported and source.dated >= contested.dated
    ]
    # Nothing is “contested” or “at stake” under a tariff that has no disputes.
    in_question, without_it, both, amount = (
        (f"Contested {name}", f"Undisputed {name} before it", "PVU, contested and undisputed", "Amount at stake")
        if subject.terms.disputes
        else (f"{name} in question", f"{name} before it", "PVU with it and without it", "The difference it makes")
    )
    pvus = f"{percent(found.claimed_factor.pvu)} and {subject.pvu_words(found.undisputed_factor)}"
    return figure_table(
        (in_question, f"{contested.value}% ({contested.label})"),
        (without_it, f"{before.value}% ({before.label})" if before else "None; the tariff's default"),
        (f"{name} settled since", f"{settled[-1].value}% ({settled[-1].label})") if settled else None,
        (both, pvus) if any(source.dated == contested.dated for source in subject.history.sources) else None,
        (
            amount,
            f"{dollars(abs(found.amount))} on {counted(len(set(days)), 'bill')} dated {date_span(min(days), max(days))}"
            if days
            else "None yet: it governs no bill so far",
        ),
    )


def answer_by(subject: Subject, asked: date, days: int | None, clause: str) -> str:
    """The time runs from the recorded step, as it does on Today and in the reminder."""
    if days is None:
        return "We would be grateful for a prompt reply."
    due = long_date(asked + timedelta(days))
    if asked == subject.day:
        return cited(f"Your response is due within {days} days of this letter, by {due}.", clause)
    subject.warnings.append(
        f"The step is dated {long_date(asked)}, so the answer is due by {due}. If this letter is the first that the "
        "carrier hears of it, change the step's date to the letter's."
    )
    return cited(
        f"We made this request on {long_date(asked)}, and you have {days} days from then to respond: by {due}.", clause
    )
