"""Deadlines as an .ics file for Outlook."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from icalendar import Alarm, Calendar, Event

from pvu_desk.records.book import Book
from pvu_desk.rules.deadlines.deadline import PENDING, Deadline, DeadlineKind

_QUARTERLY = (DeadlineKind.QUARTERLY_UPDATE, DeadlineKind.PVUT_REVIEW)
# Outlook keeps only one alarm for an event. This is at nine in the morning, a week before.
_REMINDER = timedelta(days=-7, hours=9)


def calendar_bytes(book: Book, deadlines: Sequence[Deadline]) -> bytes:
    """One appointment for a window, not one for each carrier; the last quarterly one repeats forever."""
    groups: dict[tuple[object, ...], list[Deadline]] = defaultdict(list)
    for deadline in deadlines:
        if deadline.status in PENDING:
            shared = deadline.kind in (*_QUARTERLY, DeadlineKind.FIRST_LETTER)
            groups[deadline.company, deadline.kind, deadline.due, "" if shared else deadline.cic].append(deadline)
    last_due = {
        (deadline.company, deadline.kind): deadline.due
        for deadline in sorted(deadlines, key=lambda deadline: deadline.due)
        if deadline.status in PENDING
    }
    calendar = Calendar()
    calendar.add("prodid", "-//PVU Desk//EN")
    calendar.add("version", "2.0")
    calendar.add("method", "PUBLISH")
    for key, group in groups.items():
        first = group[0]
        carriers = list(dict.fromkeys(book.carriers[deadline.cic].label for deadline in group if deadline.cic))
        summary = f"{first.title}: {carriers[0] + ', ' if len(carriers) == 1 else ''}{first.company}"
        event = Event()
        # The same deadline keeps its id, so that importing again updates it and does not double it.
        event.add("uid", hashlib.sha256(repr(key).encode()).hexdigest()[:32] + "@pvu-desk")
        event.add("dtstamp", datetime.now(UTC))
        event.add("dtstart", first.due)
        event.add("dtend", first.due + timedelta(1))
        event.add("summary", summary)
        event.add("description", "\n".join([str(first.reason), *carriers]))
        event.add("transp", "TRANSPARENT")
        if first.kind in _QUARTERLY and first.due == last_due[first.company, first.kind]:
            event.add("rrule", {"freq": "monthly", "interval": 3})
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", summary)
        alarm.add("trigger", _REMINDER)
        event.add_component(alarm)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
