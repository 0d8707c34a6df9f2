"""An office that starts today: detailed bills and the opening of the books."""

from decimal import Decimal

import pytest

from pvu_desk.records.book import Book, added
from pvu_desk.records.validation import find_faults
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.rules.checks.monthly import bill_checks
from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.explain import explain_bills
from tests.rules.situations import OUT, STANDING, SWITCHING, TANDEM, bill_credits, office_figures, row, today
from tests.support import D, bill, carrier, company, letter, pvut, rate, statuses


def test_each_element_takes_only_its_own_rate_and_its_minutes_count_once():
    rows = row("2026-03", element="local switching"), row("2026-03", 60_000, element="Tandem")
    figures = today(STANDING, SWITCHING, TANDEM, *rows)
    assert sorted(bill_credits(figures)) == [276, 920]
    assert [(check.minutes, check.amount) for check in bill_checks(figures)] == [(100_000, 1196)]


@pytest.mark.parametrize(
    ("voip", "end_offices", "credit"), [(45_999, 2, 0), (45_998, 2, "0.04"), (45_999, None, "0.02"), (46_001, 2, 0)]
)
def test_under_a_minute_for_each_end_office_gives_no_credit(voip, end_offices, credit):
    assert bill_credits(today(STANDING, SWITCHING, row("2026-03", voip=voip, end_offices=end_offices))) == [
        Decimal(credit)
    ]


@pytest.mark.parametrize(
    ("month", "own_rate", "credit"),
    [("2021-06", False, 200), ("2021-07", False, 0), ("2021-06", True, 100), ("2021-07", True, 100)],
)
def test_toll_free_minutes_take_their_own_rates_or_the_ordinary_ones_until_july_2021(month, own_rate, credit):
    rates = [SWITCHING, rate("0.03", direction=OUT, service="toll-free")] if own_rate else [SWITCHING]
    figures = today(*rates, row(month, service="toll-free"), opens=None)
    assert bill_credits(figures) == [credit]
    assert not figures.bills[0].lacks_rate


def test_ordinary_minutes_never_take_a_toll_free_rate():
    assert today(rate(direction=OUT, service="toll-free"), row("2026-03")).bills[0].lacks_rate


def test_an_element_that_ends_counts_through_its_last_day_and_no_older_rate_returns():
    ending = rate("0.011", "0.001", "2026-01-01", direction=OUT, element="Tandem", end=D("2026-04-15"))
    assert bill_credits(today(SWITCHING, TANDEM, ending, row("2026-04"), row("2026-05"))) == [250, 200]


def test_a_route_takes_its_own_rate_and_minutes_without_one_are_not_guessed():
    far = rate("0.021", "0.001", direction=OUT, element="Tandem", route="Far")
    rows = [row("2026-03", element="Tandem", route=route) for route in ("Far", "Near")]
    assert bill_credits(today(TANDEM, far, *rows)) == [200, 100]
    assert today(SWITCHING, far, row("2026-03")).bills[0].lacks_rate


@pytest.mark.parametrize(("month", "lacks"), [("2013-07", True), ("2013-08", False)])
def test_terminating_minutes_need_no_rate_after_parity(month, lacks):
    assert today(SWITCHING, bill(month), opens=None).bills[0].lacks_rate == lacks


def test_minutes_with_no_factor_ask_for_no_rate():
    records = [company(), carrier(), pvut(), row("2012-03")]
    assert all_findings(OfficeFigures(Book.of(records), D("2012-05-01"))) == []


@pytest.mark.parametrize(
    ("one", "other", "refused"),
    [
        ({}, {"element": "Tandem"}, True),
        ({"element": "tandem"}, {"element": "Tandem"}, True),
        ({"element": "Tandem"}, {"element": "Tandem", "route": "Far"}, True),
        ({"element": "Tandem", "route": "Near"}, {"element": "Tandem", "route": "Far"}, False),
        ({"element": "Switching"}, {"element": "Tandem"}, False),
        ({}, {"service": "toll-free"}, False),
        ({}, {"correction": True, "bill_date": "2026-06-10"}, False),
    ],
)
def test_two_rows_may_not_rate_the_same_minutes(one, other, refused):
    rows = [row("2026-03", **one), row("2026-03", **other)]
    assert bool(find_faults(office_figures(*rows).book, added(rows))) == refused


def test_a_correction_takes_the_factor_of_the_bill_that_it_corrects():
    taken_back = row("2026-03", -100_000, bill_date="2026-09-10", correction=True)
    records = STANDING, letter("2026-07-08", 80, OUT), SWITCHING, taken_back
    assert bill_credits(today(*records, row("2026-03"))) == [920, -920]
    assert bill_credits(today(*records)) == [-920]


def test_nothing_is_due_on_bills_and_deadlines_before_the_books_open():
    figures = today(STANDING, SWITCHING, row("2025-11", voip=90_000), row("2025-12"), opens="2026-01-10")
    assert bill_credits(figures) == [0, 920]
    assert "first-letter" not in {each.kind for each in account_deadlines(figures)}


def test_a_standing_factor_needs_no_window_and_gives_way_to_letters_since_the_opening():
    entered_late = letter("2026-11-20", 40, OUT, standing=True)
    figures = today(entered_late, letter("2026-07-08", 43, OUT), SWITCHING, row("2026-01"), row("2026-08"))
    assert bill_credits(figures) == [920, 974]
    assert statuses(figures) == ["update", "standing"]
    assert figures.letters[1].flags == {}


def test_why_gives_the_factor_once_and_each_element_with_its_minutes():
    rows = [row("2026-03", voip=0, element="Local switching"), row("2026-03", 60_000, 27_600, element="Tandem")]
    figures = today(STANDING, SWITCHING, TANDEM, *rows, row("2026-03", service="toll-free"))
    text = " ".join(
        reason.with_reading_number for section in explain_bills(figures.bills) for reason in section.reasons
    )
    assert text.count("in use when the books opened") == 1
    for words in ("$920.00", "27,600 of them were billed as VoIP", "reading R22"):
        assert words in text
