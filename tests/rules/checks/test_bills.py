from decimal import Decimal

import pytest

from pvu_desk.records.book import Book
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.rules.office_figures import OfficeFigures
from tests.rules.situations import STANDING, SWITCHING, found, row, texts, today
from tests.support import D, basics, bill, bills, carrier, facility, letter, reckon


def months(*minutes):
    """Bills of 30 days each, so that minutes compare directly."""
    names = "2012-04 2012-06 2012-09 2012-11 2013-04 2013-06 2013-09".split()
    return [bill(month, each) for month, each in zip(names, minutes, strict=False)]


@pytest.mark.parametrize(
    ("minutes", "swings"),
    [
        ((3000, 9000, 1500, 4500), False),
        ((3000, 9000, 1500, 4501), True),
        ((3000, 9000, 1500, 2000), False),
        ((3000, 9000, 1500, 1999), True),
        ((300, 300, 300, 1299), False),
        ((300, 300, 300, 1300), True),
        ((3000, 3000, 90_000), False),
        ((3000, 3000, 3000, 9000, 3000, 3000), True),
        ((3000, 3000, 3000, 9000, 3000, 3000, 3000), False),
    ],
)
def test_a_recent_bill_swings_when_it_is_half_again_the_median_and_1000_minutes_off(minutes, swings):
    assert found(reckon(*months(*minutes)), "swing") == (["2012-12-10"] if swings else [])


def test_a_swing_that_moves_no_money_is_let_be():
    assert found(reckon(*months(3000, 3000, 3000), bill("2012-11", 9000, billed_pvu=Decimal(10))), "swing") == []


@pytest.mark.parametrize(("start", "missing"), [("2012-03-01", []), ("2012-03-02", ["Mar 1, 2012"])])
def test_one_day_between_two_bills_is_missing(start, missing):
    said = texts(reckon(bill("2012-02"), bill("2012-03", start=start)), "missing-month")
    assert len(said) == len(missing)
    assert all(
        day in text and "Mar 2" not in text and "Feb" not in text for day, text in zip(missing, said, strict=True)
    )


@pytest.mark.parametrize(
    ("other", "as_of", "named"),
    [("2012-03-16", "2012-06-09", []), ("2012-03-15", "2012-06-09", ["0432"]), ("2012-03-16", "2012-06-10", [""])],
)
def test_a_carrier_lags_after_25_days_and_the_office_after_two_months(other, as_of, named):
    records = *basics(), carrier(cic="0432"), bill("2012-03"), bill("2012-02", cic="0432", bill_date=other)
    findings = all_findings(OfficeFigures(Book.of(records), D(as_of)))
    assert [each.cic for each in findings if each.kind == "missing-month"] == named


@pytest.mark.parametrize(("received", "days"), [("2012-04-09", ["2012-04-10"]), ("2012-04-10", [])])
def test_a_reported_piu_is_expected_on_bills_dated_after_it(received, days):
    assert found(reckon(letter(received, piu=Decimal(60)), bill("2012-03", piu=Decimal(50))), "billed-piu") == days


def test_a_piu_that_the_newest_bill_has_put_right_is_let_be():
    rows = bill("2012-04", piu=Decimal(50)), bill("2012-05", piu=Decimal(60))
    assert found(reckon(letter("2012-04-02", piu=Decimal(60)), *rows), "billed-piu") == []


def test_a_blank_piu_matters_for_facilities_but_not_for_minutes_of_known_jurisdiction():
    assert [found(reckon(each), "billed-piu") for each in (facility("2012-03"), bill("2012-03"))] == [
        ["2012-04-10"],
        [],
    ]


@pytest.mark.parametrize(
    ("billed", "said"),
    [
        (
            (46_000, 55_000),
            "has a PVU of 55%; it should have 46% since the bill of May 10, 2026 (originating). "
            "It changed with that bill: if a letter came, enter it.",
        ),
        ((0, 0), "has no PVU; it should have 46% since the bill of Apr 10, 2026 (originating)."),
    ],
)
def test_a_wrong_factor_is_named_with_the_first_bill_that_had_it(billed, said):
    rows = row("2026-03", voip=billed[0]), row("2026-04", voip=billed[1])
    assert texts(today(STANDING, SWITCHING, *rows), "billed-factor") == [f"Your billing system {said}"]


@pytest.mark.parametrize(("opening", "since"), [("2012-03-10", "2012-03-10"), ("2012-03-11", "2012-04-10")])
def test_the_bill_of_the_opening_day_is_checked(opening, since):
    assert found(reckon(*bills("2012-02", 2), books_from=D(opening), as_of="2012-05-01"), "billed-factor") == [since]


@pytest.mark.parametrize("earlier", [None, Decimal(10), Decimal(90)])
def test_a_wrong_piu_dates_from_the_first_bill_with_that_very_fault(earlier):
    rows = bill("2012-04", piu=earlier, unknown_minutes=Decimal(9)), *bills("2012-05", 2, piu=Decimal(50))
    assert found(reckon(letter("2012-04-02", piu=Decimal(30)), *rows), "billed-piu") == ["2012-06-10"]


@pytest.mark.parametrize(("earlier", "still"), [(10, True), (5, False), (46, False)])
def test_billing_still_has_a_factor_only_if_the_bill_before_had_the_same(earlier, still):
    rows = bill("2012-05", billed_pvu=Decimal(earlier)), bill("2012-06", billed_pvu=Decimal(10))
    (text,) = texts(reckon(letter("2012-04-02"), letter("2012-07-02", 20), *rows, as_of="2012-08-01"), "billed-factor")
    assert ("still has" in text) is still and "since the bill of Jul 10" in text


def test_a_piu_reported_after_the_newest_bill_is_not_expected_on_it():
    assert not found(reckon(bill("2012-04", piu=Decimal(50)), letter("2012-07-02", piu=Decimal(30))), "billed-piu")
