"""The facts of the notices that go out in an ordinary quarter."""

from collections.abc import Iterator
from datetime import date
from itertools import count

from pvu_desk.display import counted, long_date, month_name, percent
from pvu_desk.documents.notices.contested import supporting_audit
from pvu_desk.documents.notices.subject import (
    NEW_FACTORS_WAIT,
    Facts,
    Subject,
    bullets,
    cited,
    cited_reason,
    figure_table,
    must_satisfy,
)
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import Notice, StudyTotal
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.dates import DAY, first_bill_from, quarter_start
from pvu_desk.rules.deadlines.case_clocks import case_deadlines
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.disputes.cases import AUDITING, UNRESOLVED, Case
from pvu_desk.rules.disputes.stakes import reservation
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterFlag, LetterStatus, outside_window
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.factors.windows import accepts_letters, reach_dates, window_close
from pvu_desk.rules.readings import Reading
from pvu_desk.tariffs.choices import SupportRule
from pvu_desk.vocabulary import Direction, Side

_MOST_SAMPLES = 10
_MEASURES = {
    Direction.TERMINATING: (
        "It is the whole percentage of the intrastate access minutes you send us for termination that began in IP "
        "format."
    ),
    Direction.ORIGINATING: (
        "It is the whole percentage of the intrastate access minutes we originate and send to you that end in IP "
        "format."
    ),
    Direction.BOTH: (
        "It is the whole percentage of the intrastate access minutes you exchange with us that began in IP format on "
        "calls you send us, or ended in IP format on calls we send you."
    ),
    Direction.FACILITIES: "It is the whole percentage of your dedicated facilities that carries VoIP traffic.",
}


def next_window(subject: Subject) -> tuple[date, date] | None:
    """The first update window, open now or to come, in which a letter would be accepted."""
    account = subject.figures.account
    for ahead in count():
        opens = quarter_start(subject.day, ahead)
        closes = window_close(account.company, account.tariff, opens)
        if not accepts_letters(account.tariff, subject.direction, max(closes, subject.day)):
            break
        if closes >= max(subject.day, account.tariff.effective) and not subject.history.lock_on(closes):
            return opens, closes
    return None


def window_sentence(subject: Subject, window: tuple[date, date]) -> str:
    opens, closes = window
    sentence = cited(
        f"You may send a factor from {long_date(opens)} through {long_date(closes)}, based on the three months "
        f"ending {long_date(opens - DAY)}. It will apply to later bills only.",
        subject.terms.clause("window_days"),
    )
    if subject.history.holding_case:
        return f"{sentence} An audit is open. {NEW_FACTORS_WAIT}"
    return sentence


def request_facts(subject: Subject) -> Facts:
    terms, account, history = subject.terms, subject.figures.account, subject.history
    dates, window = terms.directions.get(subject.direction), next_window(subject)
    if dates and dates.first_letter_due and subject.day <= dates.first_letter_due and not history.sources:
        request = cited(
            f"We have no factor from you. If we receive one by {long_date(dates.first_letter_due)}, we will apply it "
            f"to usage from {long_date(reach_dates(account, subject.direction)[0])}.",
            terms.clause(f"{subject.direction}.first_letter_due"),
        )
    elif window:
        request = f"{window_sentence(subject, window)} If you send none, your {terms.pvuc_name} does not change."
    else:
        raise Refusal(f"The tariff accepts no {subject.direction} factor now, so there is none to ask for.")
    factor = subject.factor_for(subject.figures.next_bill_date)
    source = factor.pvuc_source
    support = (
        cited("Please enclose your supporting documents.", terms.clause("support"))
        if terms.support == SupportRule.WITH_LETTER
        else ""
    )
    disputes = [reservation(case, terms) for case in history.cases if case.stage in UNRESOLVED]
    return {
        "measures": cited(_MEASURES[subject.direction], terms.clause(f"{subject.direction}.carrier_factor")),
        "request": " ".join([request, *disputes]),
        "figures": figure_table(
            (
                f"{terms.pvuc_name} in force",
                f"{source.value}% ({source.label})" if source else "None; the tariff's default applies",
            ),
            ("PVU in force", subject.pvu_words(factor)),
        ),
        "basis": cited(
            "The factor must rest on information that can be verified, such as FCC Form 477 subscriptions, a traffic "
            "study or call detail.",
            terms.clause("basis"),
        )
        + f" {must_satisfy(terms)} {support} "
        + cited("Do not change your PIU to account for VoIP traffic.", terms.clause("piu")),
    }


def _outcome(subject: Subject, judged: JudgedLetter) -> str:
    letter, account, clause = judged.letter, subject.figures.account, judged.reason.clause
    if judged.source is None:
        if LetterFlag.CORRECTION in judged.flags and letter.corrects:
            return f"We cannot accept it, since it corrects a refused letter, received {long_date(letter.corrects)}."
        if judged.reason.reading == Reading.REFUSED_AT_PARITY and not clause:
            subject.warn("No tariff clause issued by this letter's date refuses the factor, so the letter cites none.")
        return f"We cannot accept it. {cited_reason(judged.reason)}"
    if judged.source.reason.reading == Reading.HELD_FOR_AUDIT:
        until = (
            "and it waits until that case ends" if judged.source.awaits_audit else "so it waited for that case to end"
        )
        return cited(
            f"It came while an earlier factor was set aside for an audit, {until}.", judged.source.reason.clause
        )
    # The reasons of an override and of a correction hold the clerk's own note, so they are not quoted.
    if letter.corrects or letter.accept_from:
        return "We have accepted it" + (
            f" in place of your letter received {long_date(letter.corrects)}." if letter.corrects else "."
        )
    if judged.status == LetterStatus.INITIAL:
        return cited(
            "We have accepted it as your first factor. It came in time to reach back to earlier usage.", clause
        )
    due = judged.missed_first_due
    late = f" Because your first factor was due on {long_date(due)}, it does not reach back." if due else ""
    if judged.status == LetterStatus.UPDATE:
        return cited("We have accepted it as a timely quarterly update.", clause) + late
    return (
        cited(f"It arrived {outside_window(account, letter)}, so we are holding it for the next quarter.", clause)
        + late
    )


def _effect_table(subject: Subject, judged: JudgedLetter, source: FactorSource) -> str:
    account, name = subject.figures.account, subject.terms.pvuc_name
    yours = f"Your {name}", percent(judged.letter.pvuc)
    if later := judged.replaced_by and judged.replaced_by.source:
        return figure_table(yours, ("Replaced before any bill by", f"{later.value}% ({later.label})"))
    if source.awaits_audit:
        return figure_table(
            yours, ("PVU meanwhile", subject.pvu_words(subject.factor_for(subject.figures.next_bill_date)))
        )
    if judged.status == LetterStatus.INITIAL:
        factor = subject.factor_for(source.dated)
        starts = "Applies to usage from", long_date(reach_dates(account, judged.letter.direction)[0])
    else:
        first_bill = first_bill_from(max(source.bills_from, account.company.opening), account.company.bill_day)
        factor = subject.factor_for(first_bill)
        starts = "First bill to which it applies", long_date(first_bill)
    governing = factor.pvuc_source
    if governing and governing.dated == source.dated:
        return figure_table(yours, ("Resulting PVU", subject.pvu_words(factor)), starts)
    if governing and not governing.is_reported:
        return figure_table(yours, ("It is superseded by", f"{governing.value}% ({governing.label})"))
    if governing and governing.kind is SourceKind.STANDING:
        return figure_table(yours, (f"{name} on your bills", f"{governing.value}% ({governing.label})"))
    return figure_table(yours, starts)


def _remarks(subject: Subject, judged: JudgedLetter) -> list[str]:
    if judged.source and supporting_audit(subject, judged.source):
        return []
    flags = judged.flags
    remarks = [
        cited_reason(flags[flag])
        for flag in (LetterFlag.JUMP, LetterFlag.PIU_MOVED, LetterFlag.WRONG_PERIOD)
        if flag in flags
    ]
    contested = judged.source.dated if judged.source else judged.letter.received
    disputes = (case for case in subject.history.cases if case.stage in UNRESOLVED and case.contests == contested)
    remarks += [reservation(case, subject.terms) for case in disputes]
    if missing := flags.get(LetterFlag.NO_SUPPORT) or flags.get(LetterFlag.NO_BASIS):
        remarks.append(cited("Our file does not show the support for this factor. Please send it.", missing.clause))
    return remarks


def acknowledgment_facts(subject: Subject) -> Facts:
    judged_letters = [
        judged
        for judged in subject.history.letters
        if subject.received in (None, judged.letter.received) and not judged.letter.standing
    ]
    if not judged_letters:
        raise Refusal("No letter from this carrier is on file by that date, so there is none to acknowledge.")
    judged = judged_letters[-1]
    remarks = bullets(_remarks(subject, judged))
    return {
        "received": long_date(judged.letter.received),
        "factor": percent(judged.letter.pvuc),
        "outcome": _outcome(subject, judged),
        "figures": _effect_table(subject, judged, judged.source) if judged.source else "",
        "remarks": remarks and f"We note the following, and reserve our rights under the tariff:\n\n{remarks}",
    }


def _overdue(subject: Subject, clock: Deadline) -> str:
    if clock.kind == DeadlineKind.COST_PAYMENT and not any(
        notice.kind == NoticeKind.AUDIT_COST and notice.delivered for notice in subject.figures.account.own(Notice)
    ):
        subject.warnings.append("The time to pay runs from receipt of the bill, and its delivery is not recorded.")
    late = counted((subject.day - clock.due).days, "day")
    return cited(f"{clock.title}: due {long_date(clock.due)}, and now {late} overdue.", clock.reason.clause)


def _unanswered_without_clock(subject: Subject, case: Case) -> Iterator[str]:
    for request in case.verifications:
        terms = subject.terms_on(request.requested)
        if terms.verification_answer_days is None and not request.answered and request.requested < subject.day:
            yield cited(
                f"Our request of {long_date(request.requested)} to verify your {terms.pvuc_name}.",
                terms.clause("verifications_per_year"),
            )
    opened = case.last(EventKind.AUDIT_OPENED)
    if opened and opened.date < subject.day and not case.last(EventKind.AUDIT_ANSWERED):
        terms = subject.terms_on(opened.date)
        if terms.audit_answer_days is None:
            yield cited(f"Our audit notice of {long_date(opened.date)}.", terms.clause("audits_per_year"))


def reminder_facts(subject: Subject) -> Facts:
    items, consequence = [], ""
    for case in [subject.case] if subject.case else subject.history.cases:
        if case.side != Side.CARRIER:
            continue
        for clock in case_deadlines(subject.figures, case):
            if clock.status == DeadlineStatus.OVERDUE and clock.owed_by == Side.CARRIER:
                items.append(_overdue(subject, clock))
        if case.is_open:
            items += _unanswered_without_clock(subject, case)
        if case.stage in AUDITING:
            consequence = cited(
                "Without adequate records, all contested periods are billed with the most recent undisputed factor.",
                subject.terms.clause("inadequate_records"),
            )
    if not items:
        raise Refusal("Nothing from this carrier is overdue on that date. To ask for a factor, write a request.")
    return {"outstanding": bullets(items), "consequence": consequence}


def signaling_facts(subject: Subject) -> Facts:
    terms = subject.terms
    totals = [
        month
        for month in subject.figures.account.own(StudyTotal)
        if month.direction == Direction.TERMINATING and month.start <= subject.day
    ]
    newest = subject.study or max((month.number for month in totals if month.unsignaled_calls), default=0)
    totals = [month for month in totals if month.number == newest]
    if not totals:
        raise Refusal("No call study on file shows calls from this carrier without a number.")
    months = list(dict.fromkeys(month_name(month.start) for month in (totals[0], totals[-1])))
    duty = (
        f"Under {subject.our_tariff(terms.clause('signaling'))}, you must pass the calling "
        "party number, or the charge number where it differs, on calls that your own end users originate. We do not "
        "assume that these calls were of that kind."
        if terms.signaling
        else "We need one of those numbers to tell a call's jurisdiction and bill it correctly."
    )
    samples = [line for month in totals for line in month.samples.splitlines()]
    return {
        "period": " through ".join(months),
        "count": counted(sum(month.unsignaled_calls for month in totals), "call"),
        "calls": counted(sum(month.calls for month in totals), "terminating call"),
        "duty": duty,
        "samples": bullets(samples[:_MOST_SAMPLES]),
    }
