import csv
from collections import defaultdict
from decimal import Decimal

import pytest

from pvu_desk.records.book import Book
from pvu_desk.rules.deadlines.reach_back import ReachBack
from pvu_desk.rules.deadlines.window_responses import Outcome, account_answers, responses_by_window
from pvu_desk.rules.office_figures import OfficeFigures
from tests.rules.situations import CONTESTED, OPENED, STANDING, TIMELY, office_figures, row, under
from tests.support import CASES, CO, DAKOTA, MCDANIEL, OHIO, D, basics, bill, bills, company, event, letter, reckon

# 100,000 minutes a month at a gap of 2 cents: each point of PVU is $20 a month.
BILLS = bills("2011-12", 9)


def first(figures):
    return next(each for each in account_answers(figures) if each.window.is_first)


def outcomes(figures):
    return {str(each.window.opens): each.outcome for each in account_answers(figures) if not each.window.is_first}


def windows(*records, as_of="2014-12-31", **settings):
    return responses_by_window(OfficeFigures(Book.of([*basics(**settings), *records]), D(as_of)))


def test_a_timely_letter_reaches_three_days_of_december_and_three_months():
    answer = first(reckon(letter("2012-04-15"), *BILLS))
    # 46%: $920 × 3/31 + 3 × $920. At the default of 10%: $200 × 3/31 + 3 × $200.
    assert answer.money == ReachBack(4, Decimal("2849.03"), Decimal("619.35"))
    assert (answer.outcome, answer.money.by_letter) == (Outcome.IN_TIME, Decimal("2229.68"))


def test_a_letter_one_day_late_moves_nothing_beyond_the_default():
    answer = first(reckon(letter("2012-04-16"), *BILLS))
    assert (answer.outcome, answer.money.credit, answer.money.by_letter) == (Outcome.LATE, Decimal("619.35"), 0)


def test_in_ohio_the_default_reaches_only_to_the_tariffs_effective_date():
    money = first(reckon(letter("2012-06-21"), *BILLS, tariff=OHIO)).money
    # January to May at 46%, against May 22 to 31 at 10%.
    assert (money.credit, money.at_default) == (Decimal("4600.00"), Decimal("64.52"))


def test_only_the_bills_and_letters_known_on_the_as_of_date_count():
    answer = first(reckon(TIMELY, *BILLS, as_of="2012-02-10"))
    assert (answer.outcome, answer.money) == (Outcome.AWAITED, ReachBack(2, Decimal("219.35"), Decimal("219.35")))


def test_a_missing_rate_is_said():
    assert first(reckon(TIMELY, bill("2012-01", element="Unpriced"))).money.lacks_rate


def test_each_reach_back_equals_the_separately_calculated_bills(case_office):
    first_windows = [each for each in responses_by_window(case_office("windows").figures) if each.window.is_first]
    with (CASES / "windows" / "expected-bills.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    assert [(str(each.window.opens), str(each.window.closes)) for each in first_windows] == [
        ("2011-12-29", "2012-04-15"),
        ("2012-01-01", "2012-04-15"),
        ("2012-01-01", "2012-06-21"),
        ("2014-03-15", "2014-04-15"),
    ]
    for turnout in first_windows:
        sums = defaultdict(Decimal)
        for line in expected:
            way = "terminating" if line["direction"] == "facilities" else line["direction"]
            in_window = turnout.window.direction in (way, "both") and D(line["bill_date"]) <= turnout.window.closes
            if in_window and line["company"] in turnout.companies:
                sums[line["company"], line["cic"]] += Decimal(line["credit"])
        assert turnout.money.credit == sum(sums.values()) > 0
        assert all(each.money.credit == sums[each.company, each.cic] for each in turnout.answers)


def test_an_offices_own_tariff_has_its_own_window():
    dates = {"terminating.reach": D("2012-02-01"), "terminating.first_letter_due": D("2012-05-31")}
    answer = first(under(dates, letter("2012-05-20"), *BILLS))
    assert (answer.window.opens, answer.window.closes) == tuple(dates.values())
    assert (answer.outcome, answer.money.credit) == (Outcome.IN_TIME, 3 * 920)


def test_a_reach_date_after_the_deadline_reaches_no_bill():
    records = letter("2014-04-01", direction="originating"), bill("2014-03", direction="originating")
    turnout = [each for each in windows(*records, tariff=MCDANIEL, later_reach=True) if each.window.is_first][-1]
    assert (turnout.window.reach, turnout.money, turnout.tally) == (None, ReachBack(), {Outcome.IN_TIME: 1})


@pytest.mark.parametrize(
    ("update", "july", "october"),
    [
        (letter("2012-07-16"), Outcome.IN_TIME, Outcome.NO_LETTER),
        (letter("2012-07-17"), Outcome.LATE, Outcome.HELD_OVER),
        (letter("2012-07-20", sent="2012-07-16"), Outcome.IN_TIME, Outcome.NO_LETTER),
        (letter("2012-06-30"), Outcome.HELD_OVER, Outcome.NO_LETTER),
    ],
)
def test_an_update_is_in_time_late_or_held_over(update, july, october):
    assert outcomes(reckon(TIMELY, update, as_of="2012-12-01")) == {
        "2012-07-01": july,
        "2012-10-01": october,
        "2013-01-01": Outcome.AWAITED,
    }


def test_a_correction_changes_the_figure_and_is_not_a_late_letter():
    figures = reckon(TIMELY, letter("2012-08-01", 41, corrects="2012-04-02", reason="Typo"))
    assert (first(figures).pvuc, outcomes(figures)["2012-07-01"]) == (41, Outcome.NO_LETTER)


def test_an_audit_lock_refuses_or_excuses():
    found = outcomes(reckon(*CONTESTED, OPENED, event("2012-09-20", "audit-completed", 30), letter("2012-10-05")))
    assert [found[day] for day in ("2012-10-01", "2013-01-01", "2013-04-01")] == [
        Outcome.REFUSED,
        Outcome.LOCKED,
        Outcome.NO_LETTER,
    ]


def test_books_that_open_this_year_have_settled_first_windows_and_this_years_quarters():
    found = responses_by_window(office_figures(STANDING, row("2025-12")))
    assert [(str(each.window.closes), each.settled, len(each.answers)) for each in found] == [
        ("2012-04-15", True, 0),
        ("2014-04-15", True, 0),
        *((f"{month}-16", False, 1) for month in ("2026-01", "2026-04", "2026-07", "2026-10", "2027-01")),
    ]


def test_a_carrier_that_came_years_later_missed_nothing():
    found = windows(bill("2014-08"), tariff=DAKOTA)
    assert [(str(each.window.opens), len(each.answers)) for each in found] == [
        ("2012-01-01", 0),
        ("2014-07-01", 1),
        ("2014-10-01", 1),
        ("2015-01-01", 1),
    ]


@pytest.mark.parametrize(
    ("dates", "reached"),
    [
        ({"bill_date": "2012-04-15"}, 1),
        ({"bill_date": "2012-04-16"}, 0),
        ({"end": "2011-12-29"}, 1),
        ({"end": "2011-12-28"}, 0),
    ],
)
def test_a_first_letter_decides_bills_through_its_deadline_with_usage_from_the_reach_date(dates, reached):
    assert first(reckon(TIMELY, bill("2011-12", **dates))).money.bills == reached


def test_the_money_of_several_carriers_adds_up():
    both = ReachBack(3, Decimal(70), Decimal(11)) + ReachBack(2, Decimal(7), Decimal(3), lacks_rate=True)
    assert both == ReachBack(5, Decimal(77), Decimal(14), lacks_rate=True)


@pytest.mark.parametrize(
    ("opening", "open_windows"),
    [
        ("2012-04-15", ["2012-04-15", "2012-07-16", "2012-10-16"]),
        ("2012-04-16", ["2012-07-16", "2012-10-16"]),
        ("2012-07-16", ["2012-07-16", "2012-10-16"]),
        ("2012-07-17", ["2012-10-16"]),
    ],
)
def test_a_window_that_closes_on_the_day_that_the_books_open_still_counts(opening, open_windows):
    found = windows(*BILLS, as_of="2012-09-01", books_from=D(opening))
    assert [str(each.window.closes) for each in found if not each.settled] == open_windows
    assert [str(each.window.closes) for each in found if each.answers] == open_windows


@pytest.mark.parametrize(("since", "missed"), [("2013-04-16", True), ("2013-04-17", False)])
def test_a_carrier_missed_the_first_window_if_it_was_there_within_366_days(since, missed):
    answers = account_answers(reckon(bill("2013-04", start=since)))
    assert any(each.window.is_first for each in answers) is missed


@pytest.mark.parametrize(("as_of", "outcome"), [("2012-07-16", Outcome.AWAITED), ("2012-07-17", Outcome.NO_LETTER)])
def test_a_letter_is_awaited_through_the_windows_last_day(as_of, outcome):
    assert outcomes(reckon(TIMELY, as_of=as_of))["2012-07-01"] == outcome


def test_a_letter_of_the_windows_first_day_is_in_time():
    assert outcomes(reckon(TIMELY, letter("2012-07-01")))["2012-07-01"] == Outcome.IN_TIME


@pytest.mark.parametrize("short", [CO, "Other"])
def test_companies_share_a_quarter_under_the_earlier_of_their_last_days(short):
    companies = [company(company=name, short_window=name == short) for name in (CO, "Other")]
    shared = responses_by_window(OfficeFigures(Book.of(companies), D("2012-07-01")))[1]
    assert (shared.window.closes, shared.companies) == (D("2012-07-15"), [CO, "Other"])


def test_the_last_of_two_corrections_gives_the_figure():
    slips = [
        letter(day, pvuc, corrects="2012-04-02", reason="Typo")
        for day, pvuc in (("2012-05-01", 41), ("2012-06-01", 42))
    ]
    assert first(reckon(TIMELY, *slips)).pvuc == 42


def test_a_letter_sent_late_in_one_quarter_and_received_in_the_next_answers_only_the_next():
    found = outcomes(reckon(TIMELY, letter("2012-10-02", sent="2012-09-28")))
    assert (found["2012-07-01"], found["2012-10-01"]) == (Outcome.NO_LETTER, Outcome.IN_TIME)
