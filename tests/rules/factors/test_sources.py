"""The first and last day on which each kind of factor governs."""

import pytest

from pvu_desk.rules.dates import DAY
from pvu_desk.rules.factors.history import FactorHistory
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.reasons import Reason
from tests.rules.situations import CONTESTED, OPENED, TIMELY
from tests.support import LEWIS, MCDANIEL, OHIO, D, agreement, bill, event, letter, pvus, pvut, reckon


def on_bills(figures, *days, direction="terminating"):
    return [figures.factor_on(direction, D(day)).pvu for day in days]


def on_usage(figures, *days, direction="terminating"):
    return [figures.finder(direction).on(D("2014-12-10"), D(day)).pvu for day in days]


@pytest.mark.parametrize(
    ("tariff", "records", "last_before", "first", "expected"),
    [
        (LEWIS, [letter("2012-07-05")], "2012-07-04", "2012-07-05", [10, 46]),
        (OHIO, [letter("2012-07-05")], "2012-07-05", "2012-07-06", [10, 46]),
        (LEWIS, [letter("2012-07-17")], "2012-09-30", "2012-10-01", [10, 46]),
        (LEWIS, [pvut(12, "2012-07-05")], "2012-07-04", "2012-07-05", [10, 12]),
        (OHIO, [*CONTESTED, OPENED], "2012-08-15", "2012-08-16", [64, 28]),
        (LEWIS, [*CONTESTED, event("2012-09-20", "agreed", 40)], "2012-09-20", "2012-09-21", [64, 46]),
        (LEWIS, [*CONTESTED, event("2012-11-20", "agreed", 0, retroactive=True)], "2012-09-30", "2012-10-01", [64, 10]),
        (LEWIS, [*CONTESTED, OPENED, event("2012-10-20", "audit-completed", 0)], "2012-10-20", "2012-10-21", [64, 10]),
    ],
)
def test_a_factor_starts_on_its_first_bill_date_and_not_a_day_sooner(tariff, records, last_before, first, expected):
    assert on_bills(reckon(*records, tariff=tariff), last_before, first) == expected


def test_an_ohio_result_reaches_usage_from_the_first_day_of_the_quarter_before_through_the_last_of_its_own():
    steps = event("2012-08-01", "disputed"), OPENED, event("2012-10-20", "audit-completed", 30)
    figures = reckon(letter("2012-04-02", 60), *steps, letter("2013-01-02", 70), tariff=OHIO)
    assert on_usage(figures, "2012-12-31", "2013-01-01", "2012-07-01") == [37, 73, 37]
    assert [figures.finder("terminating").on(D("2012-08-10"), D(day)).pvu for day in ("2012-06-30", "2012-07-01")] == [
        64,
        37,
    ]


@pytest.mark.parametrize(
    ("day", "value"), [("2012-06-30", 70), ("2012-07-01", 30), ("2012-12-31", 30), ("2013-01-01", 70)]
)
def test_an_audit_outranks_a_later_letter_on_both_its_first_and_last_day(day, value):
    span = {"usage_from": D("2012-07-01"), "outranks_until": D("2012-12-31")}
    audited = FactorSource(SourceKind.AUDITED, D("2012-10-20"), 30, Reason(""), **span)
    later = FactorSource(SourceKind.LETTER, D("2013-01-02"), 70, Reason(""))
    assert (
        FactorHistory("carrier", "terminating", [audited, later], {}).governing(D("2013-02-10"), D(day))[0].value
        == value
    )


@pytest.mark.parametrize(
    ("tariff", "records", "days", "expected"),
    [
        (LEWIS, [TIMELY], ("2011-12-28", "2011-12-29"), [None, 46]),
        (OHIO, [TIMELY], ("2011-12-31", "2012-01-01"), [None, 46]),
        (OHIO, [], ("2012-05-21", "2012-05-22"), [None, 10]),
        (OHIO, [letter("2012-07-02")], ("2012-05-21", "2012-05-22"), [None, 46]),
        (OHIO, [letter("2012-07-02", standing=True)], ("2011-12-31", "2012-01-01"), [None, 46]),
        (LEWIS, [agreement("no-pvu", "2012-03-05", end="2012-03-20")], ("2012-03-04", "2012-03-05"), [10, None]),
        (LEWIS, [agreement("no-pvu", "2012-03-05", end="2012-03-20")], ("2012-03-20", "2012-03-21"), [None, 10]),
    ],
)
def test_usage_has_a_share_from_the_reach_date_and_outside_an_agreement(tariff, records, days, expected):
    assert on_usage(reckon(*records, tariff=tariff), *days) == expected


def test_a_factor_added_by_a_revision_reaches_back_to_that_day():
    assert on_usage(reckon(tariff=MCDANIEL), "2014-03-14", "2014-03-15", direction="originating") == [None, 10]


@pytest.mark.parametrize(("as_of", "expected"), [("2012-07-04", 10), ("2012-07-05", 12)])
def test_our_own_factor_is_known_from_its_first_day(as_of, expected):
    figures = reckon(pvut(12, "2012-07-05"), as_of=as_of)
    assert figures.finder("terminating").on(D("2012-07-10"), D("2012-06-30")).pvu == expected


def test_a_coming_bill_gets_our_own_factor_that_was_set_ahead_for_it():
    figures = reckon(pvut(12, "2012-07-10"), as_of="2012-06-01")
    assert on_bills(figures, "2012-06-10", "2012-07-10") == [10, 12]


@pytest.mark.parametrize(("as_of", "count"), [("2012-07-31", 0), ("2012-08-01", 1)])
def test_a_step_is_known_from_its_own_day(as_of, count):
    assert len(reckon(*CONTESTED, as_of=as_of).cases) == count


def test_on_one_day_a_pvut_for_the_direction_beats_one_for_both_and_the_carriers_own_beats_either():
    same_day = pvut(20, "2012-03-01", "terminating"), pvut(30, "2012-03-01"), pvut(50, "2012-03-02", "originating")
    assert pvus(reckon(*same_day, bill("2012-02"))) == ["20"]
    figures = reckon(*same_day, pvut(40, "2012-03-01", cic="0288"), bill("2012-02"))
    assert [each.value for each in figures.history("terminating", "company").sources] == [10, 40]


def test_a_dispute_on_the_day_of_a_letter_contests_that_letter():
    (case,) = reckon(TIMELY, letter("2012-07-02", 60), event("2012-07-02", "disputed")).cases
    assert case.contested.value == 60


@pytest.mark.parametrize(
    ("letters", "first_day", "whose", "clause"),
    [
        ([letter("2012-06-01")], "2012-01-01", "the factor reaches", "§2.4(A)"),
        ([], "2012-05-22", "the default reaches", "§2.1(D)"),
    ],
)
def test_usage_before_the_reach_date_says_whose_reach_it_is(letters, first_day, whose, clause):
    finder = reckon(*letters, tariff=OHIO).finder("terminating")
    (note,) = finder.on(D("2012-07-10"), D(first_day) - DAY).notes
    assert whose in note.text and note.clause.startswith(clause)
