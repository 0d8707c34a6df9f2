"""Yearly limits on verification requests and audits (R12)."""

from collections.abc import Iterator
from datetime import date

from msgspec import Struct

from pvu_desk.display import short_date
from pvu_desk.records.facts import Event
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Side

LIMITED_EVENTS = (EventKind.VERIFICATION_REQUESTED, EventKind.AUDIT_OPENED)


class Allowance(Struct, frozen=True):
    used: int
    allowed: int
    reason: Reason

    @property
    def is_spent(self) -> bool:
        return self.used >= self.allowed


def allowance(
    account: Account, kind: EventKind, side: Side, day: date, through: date | None = None, excluding_day: bool = False
) -> Allowance:
    """Counted per carrier. One notice that covers both directions on one day counts once."""
    events = (event for event in account.own(Event) if event.event == kind and event.side == side)
    days = {event.date for event in events if event.date <= (through or date.max)}
    if excluding_day:
        days.discard(day)
    if account.company.rolling_year:
        used = _most_in_twelve_months(days, day)
        year = f"in the 12 months to {short_date(day)}"
    else:
        used = sum(counted_day.year == day.year for counted_day in days)
        year = f"in {day.year}"
    terms = account.tariff.on(day)
    if kind == EventKind.AUDIT_OPENED:
        allowed = terms.audits_per_year or 0
        reason = Reason(
            f"{used} of {allowed} audits used {year}.", terms.clause("audits_per_year"), Reading.CALENDAR_YEAR
        )
    else:
        allowed = terms.verifications_per_year or 0
        clause = terms.clause("verifications_per_year")
        reason = Reason(f"{used} of {allowed} verification requests used {year}.", clause, Reading.CALENDAR_YEAR)
    return Allowance(used, allowed, reason)


def events_over_limit(account: Account, as_of: date) -> Iterator[tuple[Event, Allowance]]:
    for event in account.own(Event):
        if event.event in LIMITED_EVENTS and event.date <= as_of:
            count = allowance(account, event.event, event.side, event.date, through=event.date)
            if count.used > count.allowed > 0:
                yield event, count


def _most_in_twelve_months(days: set[date], day: date) -> int:
    """Of all the 12 months that hold this day, the fullest ends on it or on a later event."""
    ends = [day, *(later for later in days if add_months(later, -12) < day < later)]
    return max(sum(add_months(end, -12) < counted_day <= end for counted_day in days) for end in ends)
