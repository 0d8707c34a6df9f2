from decimal import Decimal

import pytest

from pvu_desk.rules.factors.bill_run import ToDo, bill_run_factors, factors_to_change
from tests.rules.situations import OUT, STANDING, SWITCHING, TIMELY, row, today
from tests.support import D, bill, letter, pvut, rate, reckon


def test_the_next_bill_run_says_what_changed_and_what_will():
    (factor,) = bill_run_factors(reckon(TIMELY, letter("2012-07-12", 45), letter("2012-07-20", 50), as_of="2012-07-25"))
    assert (factor.factor.pvu, factor.since) == (Decimal("50.5"), D("2012-08-10"))
    assert factor.change == "Changed from 46%: letter received Jul 12, 2012. Becomes 55% on Oct 10, 2012."


@pytest.mark.parametrize(
    ("opens", "since"), [(None, "2012-01-10"), ("2012-03-10", "2012-03-10"), ("2012-03-11", "2012-04-10")]
)
def test_a_factor_has_stood_since_its_first_bill_or_the_opening(opens, since):
    (factor,) = bill_run_factors(reckon(TIMELY, as_of="2012-07-25", books_from=opens and D(opens)))
    assert (factor.since, factor.next_bill, factor.previous, factor.change) == (D(since), D("2012-08-10"), 46, "")


def test_a_change_of_our_own_factor_is_named_as_the_cause():
    (factor,) = bill_run_factors(reckon(TIMELY, pvut(20, "2012-07-20"), as_of="2012-07-25"))
    assert factor.change == "Changed from 46%: PVUT now 20%."


@pytest.mark.parametrize(
    ("start", "says"),
    [
        ("2012-09-10", "Becomes 19% on Sep 10, 2012."),
        ("2012-12-10", "Becomes 19% on Dec 10, 2012."),
        ("2012-12-11", ""),
    ],
)
def test_a_coming_change_is_announced_up_to_four_bills_ahead(start, says):
    (factor,) = bill_run_factors(reckon(letter("2012-07-20", 10, accept_from=start), as_of="2012-07-25"))
    assert factor.change == says


def test_the_previous_factor_is_that_of_the_newest_regular_bill():
    rows = bill("2012-04", billed_pvu=Decimal(20)), bill("2012-05", billed_pvu=Decimal(30))
    others = bill("2012-04", 5, bill_date="2012-07-10", correction=True), bill("2012-06", direction="originating")
    (factor,) = bill_run_factors(reckon(TIMELY, *rows, *others, as_of="2012-07-25"))
    assert (factor.previous, factor.change) == (30, "The last bill on file used 30%.")


@pytest.mark.parametrize(("as_of", "asked"), [("2013-08-09", True), ("2013-08-10", False)])
def test_a_change_is_asked_for_only_while_the_next_bill_has_usage_from_before_parity(as_of, asked):
    changes = factors_to_change(reckon(TIMELY, bill("2013-05"), as_of=as_of))
    assert [each.pvu for each in changes] == ([46] if asked else [])


@pytest.mark.parametrize(("as_of", "asked"), [("2021-07-09", True), ("2021-07-10", False)])
def test_toll_free_usage_from_the_day_of_parity_asks_for_no_change(as_of, asked):
    figures = today(SWITCHING, row("2021-04", service="toll-free"), as_of=as_of, opens=None)
    assert bool(list(factors_to_change(figures))) is asked


@pytest.mark.parametrize(
    ("as_of", "change"), [("2012-07-05", "Changed from 46%: letter received Jul 2, 2012."), ("2012-07-10", "")]
)
def test_a_fall_is_announced_for_its_first_bill_alone(as_of, change):
    (factor,) = bill_run_factors(reckon(TIMELY, letter("2012-07-02", 20), as_of=as_of))
    assert factor.change == change


@pytest.mark.parametrize(("billed", "to_do"), [(Decimal(17), ToDo.OPTIONAL), (None, ToDo.NOTHING)])
def test_the_last_bills_factor_is_told_truly_where_it_moves_no_money(billed, to_do):
    equal = rate("0.02", start="2013-07-02")
    figures = reckon(letter("2012-04-02"), equal, bill("2014-10", billed_pvu=billed))
    (factor,) = bill_run_factors(figures)
    assert (factor.previous, factor.to_do) == (billed, to_do)
    assert not list(factors_to_change(figures))


@pytest.mark.parametrize(
    ("letters", "to_do", "pvu"),
    [
        ([], ToDo.LEAVE, 46),
        ([STANDING], ToDo.NOTHING, 46),
        ([letter("2026-10-05", 50, OUT, accept_from="2026-12-11", reason="Late")], ToDo.CHANGE, 55),
    ],
)
def test_billing_is_never_told_to_drop_a_factor_that_is_only_still_to_be_entered(letters, to_do, pvu):
    figures = today(SWITCHING, row("2026-11", voip=46_000), *letters)
    factor = next(each for each in bill_run_factors(figures) if each.direction == OUT)
    assert (factor.to_do, factor.pvu) == (to_do, pvu)
    assert [each.pvu for each in factors_to_change(figures)] == [pvu] * (to_do is ToDo.CHANGE)


def test_a_pvut_that_starts_before_the_next_bill_is_on_its_sheet():
    records = [letter("2012-04-02"), bill("2012-09", billed_pvu=46), pvut(20, "2012-11-01")]
    (factor,) = bill_run_factors(reckon(*records, as_of="2012-10-20"))
    assert (factor.pvu, factor.to_do, factor.next_bill) == (52, "Change", D("2012-11-10"))
