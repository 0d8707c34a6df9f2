"""Findings about letters, cases and notices."""

from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from pvu_desk.display import short_date
from pvu_desk.records.facts import EVENTS
from pvu_desk.records.kept import NOTICE_KINDS, Notice
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.disputes.limits import events_over_limit
from pvu_desk.rules.disputes.written_dispute import unsent_dispute
from pvu_desk.rules.factors.letter_preview import refusal_advice
from pvu_desk.rules.factors.letter_status import LetterFlag
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Side

_FINDINGS_OF_FLAGS = {LetterFlag.JUMP: FindingKind.JUMP, LetterFlag.PIU_MOVED: FindingKind.PIU_MOVED}


def letter_findings(figures: AccountFigures) -> Iterator[Finding]:
    yield from changes_without_letter(figures)
    yield from _letters_for_wrong_direction(figures)
    yield from flagged_letters(figures)


def changes_without_letter(figures: AccountFigures) -> Iterator[Finding]:
    """Billing changed a factor. Only the clerk knows whether a letter came, or somebody mis-keyed it."""
    for history in figures.histories.values():
        for position, judged in enumerate(history.letters):
            letter = judged.letter
            if letter.is_from_bills and any(bill.row.bill_date < letter.received for bill in figures.bills):
                before = f"from {history.letters[position - 1].letter.pvuc}% " if position else ""
                reason = Reason(
                    f"Your bills' {figures.terms.pvuc_name} went {before}to {letter.pvuc}% on "
                    f"{short_date(letter.received)}. Did a letter come?"
                )
                yield Finding(*figures.account.key, FindingKind.NO_LETTER, letter.received, reason, letter)


def _letters_for_wrong_direction(figures: AccountFigures) -> Iterator[Finding]:
    """Until a later letter counts, or a year has passed."""
    counted_until = max((judged.letter.received for judged in figures.letters if judged.source), default=date.min)
    for judged in figures.letters:
        letter = judged.letter
        is_open = judged.source is None and letter.received > max(counted_until, add_months(figures.as_of, -12))
        if is_open and (advice := refusal_advice(figures.account, letter)):
            reason = judged.reason.followed_by(advice)
            yield Finding(*figures.account.key, FindingKind.REFUSED, letter.received, reason, letter)


def flagged_letters(figures: AccountFigures) -> Iterator[Finding]:
    months = figures.terms.retention_months or 12
    for history in figures.histories.values():
        questioned = {case.contests for case in history.cases}
        for judged in history.letters:
            flags = [flag for flag in _FINDINGS_OF_FLAGS if flag in judged.flags]
            if not flags:
                continue
            # What was flagged in a letter that never reaches a bill lives on in the letter that does.
            governing = judged.replaced_by or judged
            letter = governing.letter
            if (governing.source.dated if governing.source else letter.received) in questioned:
                continue
            # An old jump that a later factor replaced, and whose records may be gone, is history.
            if governing.source != history.last_accepted and figures.as_of > add_months(letter.received, months):
                continue
            for flag in flags:
                reason = judged.flags[flag]
                if governing is not judged:
                    if flag in governing.flags:
                        continue
                    reason = reason.followed_by(
                        f"That letter governs no bill: the {letter.pvuc}% received {short_date(letter.received)} "
                        "took its place."
                    )
                yield Finding(*figures.account.key, _FINDINGS_OF_FLAGS[flag], judged.letter.received, reason, letter)


def case_findings(figures: AccountFigures) -> Iterator[Finding]:
    notices = [notice for notice in figures.account.own(Notice) if notice.date <= figures.as_of]
    yield from _over_limit(figures)
    yield from _returned_notices(figures, notices)
    yield from _unsent_disputes(figures)
    yield from _unsent_results(figures, notices)


def _unsent_disputes(figures: AccountFigures) -> Iterator[Finding]:
    for case in figures.cases:
        if (reason := unsent_dispute(figures, case)) and (disputed := case.last(EventKind.DISPUTED)):
            yield Finding(*figures.account.key, FindingKind.DISPUTE_UNSENT, disputed.date, reason, disputed)


def _over_limit(figures: AccountFigures) -> Iterator[Finding]:
    for event, count in events_over_limit(figures.account, figures.as_of):
        why = f" The reason on file: {event.over_limit_reason}" if event.over_limit_reason else ""
        text = f"“{EVENTS[event.event]}” of {short_date(event.date)} is over the yearly limit: {count.reason.text}{why}"
        yield Finding(*figures.account.key, FindingKind.OVER_LIMIT, event.date, replace(count.reason, text=text), event)


def _returned_notices(figures: AccountFigures, notices: Sequence[Notice]) -> Iterator[Finding]:
    for notice in notices:
        sent_again = any(later.kind == notice.kind and later.number > notice.number for later in notices)
        if notice.returned and notice.returned <= figures.as_of and not sent_again:
            reason = Reason(
                f"Notice {notice.number} ({NOTICE_KINDS[notice.kind]}) came back undelivered on "
                f"{short_date(notice.returned)}. Check the address and send it again."
            )
            yield Finding(*figures.account.key, FindingKind.RETURNED, notice.returned, reason, notice)


def _unsent_results(figures: AccountFigures, notices: Sequence[Notice]) -> Iterator[Finding]:
    sent = [notice.date for notice in notices if notice.kind == NoticeKind.AUDIT_RESULT and notice.certified]
    for case in figures.cases:
        result = case.last(EventKind.AUDIT_COMPLETED)
        if result is None or case.side != Side.CARRIER:
            continue
        terms = figures.account.tariff.on(result.date)
        if terms.results_certified and all(day < result.date for day in sent):
            reason = Reason(
                f"The audit result of {short_date(result.date)} must go to the carrier by certified mail, and no "
                "such notice is on file.",
                terms.clause("results_certified"),
            )
            yield Finding(*figures.account.key, FindingKind.RESULT_UNSENT, result.date, reason, result)
