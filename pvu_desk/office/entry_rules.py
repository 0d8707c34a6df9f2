"""What the clerk may not enter, by any form. An import may hold it, as history, and is warned of each case."""

from collections.abc import Iterator, Sequence
from datetime import date

from pvu_desk.display import short_date
from pvu_desk.records.book import AccountKey, Book, Change
from pvu_desk.records.facts import EVENTS, Billed, Carrier, Claim, Company, Event, Facility, Letter, Usage
from pvu_desk.records.kinds import EventKind
from pvu_desk.records.validation import Fault
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.limits import LIMITED_EVENTS, allowance
from pvu_desk.rules.factors.history import MisplacedEvent
from pvu_desk.rules.factors.replay import build_histories
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.vocabulary import Side

APPLIES_FACTORS = "billing applies factors"  # a setting
BILLED_SHARE_NEEDED = "Your billing system applies factors. Type the PVU that this bill used, or 0 if it used none."
GROUND_NEEDED = "The factor did not jump, so choose a ground for the dispute or write one."


def entry_faults(before: Book, after: Book, changes: Sequence[Change], as_of: date) -> Iterator[Fault]:
    """Only what the changes bring about counts, so an imported fault never blocks an unrelated correction."""
    yield from _future_letters(before, after, changes, latest_day(as_of))
    yield from _future_claims(changes, latest_day(as_of))
    yield from _blank_billed_shares(before, after, changes)
    yield from _removed_grounds(before, after, changes)
    if not any(map(_ends_a_name, changes)):
        yield from procedure_faults(before, after, changes)


def latest_day(as_of: date) -> date:
    """The last day on which anything can have happened. An as-of date ahead lets the clerk try out the future."""
    return max(as_of, date.today())


def not_come_yet(day: date) -> str:
    return f"{short_date(day)} has not come yet. Is the year right?"


def lacks_billed_share(book: Book, bill: Billed) -> bool:
    """Where billing applies factors, a bill that is silent on its VoIP share would be credited it a second time."""
    if bill.billed_pvu is not None or (isinstance(bill, Usage) and bill.billed_voip_minutes is not None):
        return False
    company = book.companies.get(bill.company)
    applies = book.setting(APPLIES_FACTORS) and company and company.books_from and bill.bill_date >= company.books_from
    return bool(applies and bill.start < parity_day(bill.direction, bill.service))


def lacks_ground(book: Book, event: Event) -> bool:
    """Our dispute needs a ground, unless the factor jumped. `book` holds the event."""
    is_our_dispute = event.event == EventKind.DISPUTED and event.side == Side.CARRIER
    if not is_our_dispute or event.ground_data or event.ground_market or event.statement:
        return False
    figures = AccountFigures(Account.of(book, event.company, event.cic), max(event.date, date.today()))
    case = figures.case_of(event)
    return not (case and case.contested and figures.history(event.direction).jump_of(case.contested))


def _removed_grounds(before: Book, after: Book, changes: Sequence[Change]) -> Iterator[Fault]:
    """A new dispute is checked by `record_event`, since the released `save_record` takes one with no ground."""
    for change in changes:
        old, new = change.before, change.after
        if (
            isinstance(old, Event)
            and isinstance(new, Event)
            and lacks_ground(after, new)
            and not lacks_ground(before, old)
        ):
            yield Fault(new, "statement", GROUND_NEEDED)


def _is_in_future(book: Book, letter: Letter, latest: date) -> bool:
    """An opening factor is dated on the day the books open, which may be ahead."""
    company = book.companies.get(letter.company)
    return letter.received > (max(latest, company.opening) if company and letter.standing else latest)


def _future_letters(before: Book, after: Book, changes: Sequence[Change], latest: date) -> Iterator[Fault]:
    for change in changes:
        old, letter = change.before, change.after
        if isinstance(letter, Letter) and _is_in_future(after, letter, latest):
            was_so = isinstance(old, Letter) and old.received == letter.received and _is_in_future(before, old, latest)
            if not was_so and not letter.is_from_bills:
                yield Fault(letter, "received", not_come_yet(letter.received))


def _future_claims(changes: Sequence[Change], latest: date) -> Iterator[Fault]:
    for change in changes:
        if isinstance(claim := change.after, Claim):
            for column in ("received", "answered", "closed"):
                day = getattr(claim, column)
                if day and day > latest and day != getattr(change.before, column, None):
                    yield Fault(claim, column, not_come_yet(day))


def _blank_billed_shares(before: Book, after: Book, changes: Sequence[Change]) -> Iterator[Fault]:
    for change in changes:
        if isinstance(change.after, Usage | Facility) and lacks_billed_share(after, change.after):
            was_blank = isinstance(change.before, Usage | Facility) and lacks_billed_share(before, change.before)
            if not was_blank:
                yield Fault(change.after, "billed_pvu", BILLED_SHARE_NEEDED)


def _ends_a_name(change: Change) -> bool:
    """In a rename or a merge, steps only move to another name. They were judged under the old one."""
    if not isinstance(change.before, Company | Carrier):
        return False
    return change.after is None or change.table.key(change.before) != change.table.key(change.after)


def procedure_faults(before: Book, after: Book, changes: Sequence[Change]) -> Iterator[Fault]:
    """Steps out of order or past a yearly limit."""
    records = (change.record for change in changes)
    for key in {(record.company, record.cic) for record in records if isinstance(record, Event | Letter)}:
        if not after.filed(Event, *key):
            continue
        known = {(step.event.date, step.event.event) for step in _misplaced(before, key)}
        for step in _misplaced(after, key):
            if (step.event.date, step.event.event) not in known:
                mine = any(change.after == step.event for change in changes)
                lead = (
                    "" if mine else f"“{EVENTS[step.event.event]}” of {short_date(step.event.date)} depends on this. "
                )
                yield Fault(step.event, "", lead + step.complaint)
    for change in changes:
        event = change.after
        if isinstance(event, Event) and event.event in LIMITED_EVENTS and not event.over_limit_reason:
            if isinstance(change.before, Event) and change.before.date == event.date:
                continue
            count = allowance(
                Account.of(after, event.company, event.cic), event.event, event.side, event.date, excluding_day=True
            )
            if count.is_spent and count.allowed:
                yield Fault(event, "over_limit_reason", f"{count.reason} To go past the limit, record a reason.")


def _misplaced(book: Book, key: AccountKey) -> list[MisplacedEvent]:
    if not book.filed(Event, *key):
        return []
    return [
        step for history in build_histories(Account.of(book, *key), date.max).values() for step in history.misplaced
    ]
