"""Deadlines as an .ics file for Outlook.

Each window is an appointment of its own. No repeat rule that Outlook knows gives “so many days into each quarter”.
"""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta

from icalendar import Alarm, Calendar, Event

from pvu_desk.records.book import Book
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.deadlines.deadline import PENDING, Deadline, DeadlineKind
from pvu_desk.rules.deadlines.factor_windows import QUARTERLY_KINDS, later_windows

_QUARTERS_AHEAD = 40
# Outlook keeps only one alarm for an event. This is at nine in the morning, a week before.
_REMINDER = timedelta(days=-7, hours=9)
_FIRST_SEQUENCE_DAY = date(2020, 1, 1)


def calendar_bytes(book: Book, deadlines: Sequence[Deadline]) -> bytes:
    """One appointment for a window, not one for each carrier."""
    groups: dict[str, list[Deadline]] = defaultdict(list)
    for deadline in (*deadlines, *later_windows(book, deadlines, _QUARTERS_AHEAD)):
        if deadline.status in PENDING:
            groups[_uid(deadline)].append(deadline)
    calendar = Calendar()
    calendar.add("prodid", "-//PVU Desk//EN")
    calendar.add("version", "2.0")
    calendar.add("method", "PUBLISH")
    for uid, group in groups.items():
        calendar.add_component(_appointment(book, uid, group))
    return bytes(calendar.to_ical())


def _uid(deadline: Deadline) -> str:
    """The same in every export, so that importing again updates the appointment and does not double it."""
    is_quarterly = deadline.kind in QUARTERLY_KINDS
    day = quarter_start(deadline.due) if is_quarterly else deadline.due  # a window's last day can be changed
    cic = "" if is_quarterly or deadline.kind == DeadlineKind.FIRST_LETTER else deadline.cic
    return hashlib.sha256(repr((deadline.company, deadline.kind, day, cic)).encode()).hexdigest()[:32] + "@pvu-desk"


def _appointment(book: Book, uid: str, group: Sequence[Deadline]) -> Event:
    first, now = group[0], datetime.now(UTC)
    carriers = list(dict.fromkeys(book.carriers[deadline.cic].label for deadline in group if deadline.cic))
    summary = f"{first.title}: {carriers[0] + ', ' if len(carriers) == 1 else ''}{first.company}"
    event = Event()
    event.add("uid", uid)
    event.add("dtstamp", now)
    event.add("sequence", max((now.date() - _FIRST_SEQUENCE_DAY).days, 0))  # a calendar keeps the highest
    event.add("dtstart", first.due)
    event.add("dtend", first.due + timedelta(1))
    event.add("summary", summary)
    event.add("description", "\n".join([str(first.reason), *carriers]))
    event.add("categories", ["PVU Desk"])
    event.add("transp", "TRANSPARENT")
    alarm = Alarm()
    alarm.add("action", "DISPLAY")
    alarm.add("description", summary)
    alarm.add("trigger", _REMINDER)
    event.add_component(alarm)
    return event
