import re
from datetime import timedelta

import pytest
from icalendar import Calendar

from pvu_desk.documents.exports.calendar import calendar_bytes
from pvu_desk.records.book import Book
from pvu_desk.records.kept import OwnTariff
from pvu_desk.resources import RESOURCES
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.office_figures import OfficeFigures
from tests.support import LEWIS, D, basics, carrier, event, letter


def exported(records, as_of):
    figures = OfficeFigures(Book.of(records), D(as_of))
    return Calendar.from_ical(calendar_bytes(figures.book, all_deadlines(figures))).walk("VEVENT")


def days_of(appointments, title):
    named = [appointment for appointment in appointments if title in appointment["summary"]]
    assert not any("rrule" in appointment for appointment in named)
    return sorted(appointment["dtstart"].dt for appointment in named)


def with_window(days):
    text = (RESOURCES / "tariffs" / f"{LEWIS}.toml").read_text("utf-8")
    own = re.sub(r"(window_days\W+value = )15", rf"\g<1>{days}", text).replace(LEWIS, "own")
    return [OwnTariff(tariff="own", definition=own), *basics("own")]


def test_a_window_is_one_appointment_for_all_carriers_and_each_has_a_reminder():
    records = [*basics(), carrier(cic="0432"), letter("2014-10-02"), event("2014-12-20", "verification-requested")]
    appointments = exported(records, "2014-12-31")
    assert days_of(appointments, "Quarterly")[:2] == [D("2015-01-16"), D("2015-04-16")]
    assert D("2015-01-04") in [appointment["dtstart"].dt for appointment in appointments]
    assert all(len(appointment.walk("VALARM")) == 1 for appointment in appointments)
    assert len({appointment["uid"] for appointment in appointments}) == len(appointments)


@pytest.mark.parametrize("days", [15, 30, 45, 59, 80])
@pytest.mark.parametrize("title", ["Quarterly PVUC", "Review our"])
def test_every_window_of_ten_years_is_on_the_day_that_the_tariff_gives(days, title):
    expected = [quarter_start(D("2026-01-01"), quarters) + timedelta(days) for quarters in range(40)]
    assert days_of(exported(with_window(days), "2026-01-02"), title) == expected


@pytest.mark.parametrize("short_window", [False, True])
def test_a_later_export_replaces_the_appointments_that_it_shares_and_doubles_none(short_window):
    first, later = exported(basics(), "2026-01-02"), exported(basics(short_window=short_window), "2027-01-02")
    in_outlook = {appointment["uid"]: appointment for appointment in (*first, *later)}.values()
    quarters = [quarter_start(day) for day in days_of(in_outlook, "Quarterly PVUC")]
    assert quarters == [quarter_start(D("2026-01-01"), quarter) for quarter in range(44)]
