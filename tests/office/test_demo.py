from collections import Counter
from datetime import date, timedelta

import pytest

from pvu_desk.office import issuing
from pvu_desk.office.call_studies import bill_changes, keep_study, open_call_files, read_calls, tally_calls
from pvu_desk.office.demo import CEDAR, SAMPLE_IP_LINES, build_demo, sample_calls
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.records.kept import Credit, Notice
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.rules.credits.quarters import quarters_of
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.factors.bill_run import factors_to_change
from tests.support import D


@pytest.mark.parametrize("day", ["2026-12-31", "2027-01-01", "2027-01-10", "2027-04-07", "2028-03-15", "2041-08-20"])
def test_on_any_day_the_sample_office_is_well_run_with_a_little_to_do(day, tmp_path, monkeypatch):
    monkeypatch.setattr(issuing, "FURTHEST_AHEAD", timedelta.max)
    today = D(day)
    with build_demo(tmp_path, today=today) as office:
        book, figures = office.book, office.figures
    quarters = [quarter for account in figures.select() for quarter in quarters_of(account)]
    closed = [quarter_start(today, back) for back in range(-12, 0)]
    assert {each.start for each in quarters if each.totals.due > 0} >= {*closed, D("2012-01-01")}
    assert min(each.start for each in quarters if each.totals.outstanding) == closed[-1]
    to_change = len(figures.gather(factors_to_change))
    assert 2 <= to_change <= 5
    assert Counter(each.kind for each in all_findings(figures)) == {"billed-factor": to_change, "jump": 1}
    assert not [each for each in all_deadlines(figures) if each.status == "overdue"]
    assert [case.stage for account in figures.select() for case in account.cases if case.is_open] == ["disputed"]
    assert all(each.mailed < each.delivered <= today for each in book.all(Notice))
    assert max(each.received for each in book.all(Letter)) <= today >= max(each.date for each in book.all(Credit))
    bills = [each for each in book.all(Usage) if each.company == CEDAR and each.bill_date >= closed[-4]]
    assert timedelta(0) <= today - max(each.bill_date for each in bills) < timedelta(31)
    assert all(each.element and each.billed_voip_minutes for each in bills)
    assert {each.service for each in bills} == {"", "toll-free"}


def test_the_sample_office_opens_on_today_and_its_calls_belong_to_its_newest_bills(tmp_path):
    with build_demo(tmp_path) as office:
        assert (office.as_of, office.undo_stack) == (date.today(), [])
        assert all(
            each.email.endswith("@example.com") and "555-01" in each.phone for each in office.book.carriers.values()
        )
        assert {each.direction for each in office.figures.gather(factors_to_change)} == {"originating"}
        files = open_call_files(office.book, sample_calls(office))
        tally = tally_calls(office.book, CEDAR, read_calls(files, SAMPLE_IP_LINES), {})
        study = keep_study(office, CEDAR, files, tally, {})
        newest = max(each.bill_date for each in office.book.all(Usage) if each.company == CEDAR)
        assert {change.before.bill_date for change in bill_changes(office.book, study)} == {newest}
