"""A claim is granted the credit that is due anyway, and no more (R24)."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvu_desk.rules.claims.decisions import claim_decisions
from pvu_desk.rules.deadlines.listing import account_deadlines
from tests.support import D, bill, bills, claim, letter, reckon

# Each bill, of Mar 10 to May 10, 2012, earns $920.
BASIS = (letter("2012-04-02"), *bills("2012-02", 3))
OVERBILLED = bill("2012-05", billed_pvu=Decimal(96))  # a charge of $1,000, on Jun 10


def amounts(*records, **more):
    found = claim_decisions(reckon(*BASIS, *records, **more))
    return [(decision.granted, decision.denied, decision.still_owed) for decision in found]


@pytest.mark.parametrize(
    ("claimed", "withheld", "expected"),
    [(500, 500, (500, 0, 0)), (920, 920, (920, 0, 0)), (1000, 1000, (920, 80, 80)), (1000, 300, (920, 80, 0))],
)
def test_a_claim_is_granted_up_to_the_credit_on_its_bill(claimed, withheld, expected):
    assert amounts(claim(claimed, withheld=Decimal(withheld))) == [expected]


@pytest.mark.parametrize(
    ("first", "last", "granted"),
    [("2012-03-10", "2012-04-10", 1840), ("2012-03-11", "2012-04-10", 920), ("2012-03-10", "2012-04-09", 920)],
)
def test_its_first_and_last_bill_dates_both_count(first, last, granted):
    assert amounts(claim(5000, first_bill=first, last_bill=last))[0][0] == granted


@pytest.mark.parametrize(("first", "granted"), [("2012-04-10", 840), ("2012-05-10", 0), ("2012-06-10", 0)])
def test_a_charge_on_one_of_its_bills_is_netted_but_never_below_zero(first, granted):
    assert amounts(OVERBILLED, claim(5000, first_bill=first, last_bill="2012-06-10"))[0][:2] == (
        granted,
        5000 - granted,
    )


def test_claims_on_the_same_bills_share_the_credit_earliest_first():
    later, earlier = claim(700, "A", received="2012-07-02"), claim(700, "B")
    wider = claim(5000, "C", received="2012-08-01", last_bill="2012-04-10")
    assert [granted for granted, *_ in amounts(later, earlier, wider)] == [700, 220, 920]
    shared = claim_decisions(reckon(*BASIS, later, earlier))[1]
    assert "The earlier claim B was granted $700.00" in shared.reasons[0].text


@given(st.lists(st.tuples(st.integers(1, 3000), st.integers(3, 6), st.integers(0, 3)), min_size=1, max_size=5))
def test_together_claims_are_never_granted_more_than_the_credits(asked):
    claims = [
        claim(amount, str(number), first_bill=f"2012-0{month}-10", last_bill=f"2012-0{month + more}-10")
        for number, (amount, month, more) in enumerate(asked)
    ]
    found = claim_decisions(reckon(*BASIS, OVERBILLED, *claims))
    assert sum(decision.granted for decision in found) <= 3 * 920
    for decision in found:
        assert 0 <= decision.granted == sum(part.granted for part in decision.bills) <= decision.claimed


def test_a_claim_moves_no_money():
    assert reckon(*BASIS, claim(5000)).totals == reckon(*BASIS).totals


@pytest.mark.parametrize(
    ("as_of", "statuses"),
    [
        ("2012-06-30", []),
        ("2012-07-01", [("open", "due-soon")]),
        ("2012-07-15", [("open", "due-soon")]),
        ("2012-07-16", [("open", "overdue")]),
        ("2012-07-20", [("answered", "met-late")]),
        ("2012-08-01", [("closed", "met-late")]),
    ],
)
def test_only_what_has_happened_by_the_as_of_date_counts(as_of, statuses):
    figures = reckon(*BASIS, claim(5, answer_by="2012-07-15", answered="2012-07-20", closed="2012-08-01"), as_of=as_of)
    deadlines = [deadline.status for deadline in account_deadlines(figures) if deadline.kind == "claim-answer"]
    assert list(zip((decision.status for decision in claim_decisions(figures)), deadlines, strict=True)) == statuses


def test_with_no_day_given_it_has_thirty_days_and_closing_it_ends_the_deadline():
    (deadline,) = (found for found in account_deadlines(reckon(claim(5, closed="2012-07-02"))) if found.claim)
    assert (deadline.due, deadline.status, deadline.reason.clause) == (D("2012-07-31"), "passed", "")


def test_a_denial_says_why_the_carriers_newest_letter_does_not_apply():
    (decision,) = claim_decisions(reckon(*BASIS, letter("2012-05-02", 60), claim(2000)))
    assert decision.bills[0].findings == ["Terminating: billed with no PVU; the PVU that applies is 46%."]
    assert decision.reasons[2].text.startswith(
        "The 60% in the letter received May 2, 2012 does not apply to the bill of Mar 10, 2012."
    )


@pytest.mark.parametrize(
    ("dates", "settings", "gap"),
    [
        ({"first_bill": "2012-03-05", "last_bill": "2012-03-05"}, {}, "No bill dated Mar 5, 2012 is on file"),
        ({"last_bill": "2012-06-10"}, {}, "No bill of June 2012 is on file"),
        ({}, {"books_from": D("2012-04-01")}, "before your books opened"),
        ({"last_bill": "2012-06-09"}, {}, ""),
    ],
)
def test_what_is_missing_from_the_records_is_named(dates, settings, gap):
    (decision,) = claim_decisions(reckon(*BASIS, claim(5, **dates), **settings))
    assert gap in " ".join(decision.gaps) and bool(gap) == bool(decision.gaps)
