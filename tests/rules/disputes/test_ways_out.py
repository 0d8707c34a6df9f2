from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.records.book import Book
from pvu_desk.rules.checks.correspondence import case_findings
from pvu_desk.rules.disputes.stakes import money_result, stake_of
from pvu_desk.rules.disputes.ways_out import ways_out
from tests.support import LEWIS, OHIO, D, basics, bills, event, letter, notice, reckon

# The contested letter governs the bills of July to November.
DISPUTED = (letter("2012-04-02", 20), letter("2012-07-02", 60), *bills("2012-01", 10), event("2012-08-01", "disputed"))
DAY = "2012-11-20"
AUDIT = event(DAY, "audit-opened")


def ways(step, *records, tariff=LEWIS, **settings):
    return ways_out(Book.of([*basics(tariff, **settings), *records]), step, D(DAY))


def test_in_washington_the_ways_out_are_worth_different_sums():
    found = ways(AUDIT, *DISPUTED)
    one_bill = found.at_stake / 5
    assert one_bill == Decimal("720.00")
    assert [(way.title, way.recovered) for way in found.ways] == [
        ("You agree on 20%, from the next bill", 0),
        ("You agree on 20%, from Oct 1, 2012", 2 * one_bill),
        ("An audit finds 20% on Nov 20, 2012", 0),
        ("An audit finds its records inadequate", 5 * one_bill),
        ("The carrier takes the factor back", 5 * one_bill),
    ]
    assert "would recover none of the $3,600.00" in found.warning(AUDIT)


@pytest.mark.parametrize("tariff", [LEWIS, OHIO])
def test_each_sum_is_what_recording_those_steps_does(tariff):
    found = {way.ending.event: way.recovered for way in ways(event(DAY, "agreed", 35), *DISPUTED, tariff=tariff).ways}

    def due(*steps):
        return reckon(*DISPUTED, *steps, tariff=tariff, as_of=DAY).totals.due

    assert found["agreed"] == due() - due(event(DAY, "agreed", 35, retroactive=tariff == LEWIS))
    assert found["audit-completed"] == due() - due(AUDIT, event(DAY, "audit-completed", 35))
    assert found["records-inadequate"] == due() - due(AUDIT, event(DAY, "records-inadequate"))


def test_an_ohio_audit_reaches_two_quarters_of_usage():
    assert "would recover only $" in ways(AUDIT, *DISPUTED, tariff=OHIO).warning(AUDIT)


def test_an_agreement_that_is_not_backdated_says_what_it_gives_up():
    agreed, backdated = event(DAY, "agreed", 40), event(DAY, "agreed", 40, retroactive=True)
    assert "would recover $720.00 more" in ways(agreed, *DISPUTED).warning(agreed)
    assert ways(backdated, *DISPUTED).warning(backdated) == ways(agreed, *DISPUTED, tariff=OHIO).warning(agreed) == ""


def test_a_step_that_is_out_of_order_has_no_ways_out():
    assert ways(AUDIT, *DISPUTED[:-1]) is None


def test_an_ended_case_counts_no_later_bill_in_the_amount_at_stake():
    figures = reckon(*DISPUTED, event("2012-08-05", "audit-opened"), event("2012-09-20", "audit-completed", 30))
    stake = stake_of(figures, figures.cases[0])
    assert [bill.current.row.bill_date.month for bill in stake.bills] == [7, 8, 9]


@pytest.mark.parametrize(
    ("tariff", "found", "expected"),
    [
        (
            LEWIS,
            20,
            "Nothing was recovered on earlier bills. The contested factor stays on 5 bills, where the credit "
            "is $3,600.00 more than at the undisputed one.",
        ),
        (
            OHIO,
            20,
            "$2,880.00 was recovered, on 4 bills. The contested factor stays on 1 bill, where the credit is "
            "$720.00 more than at the undisputed one.",
        ),
        (LEWIS, 70, "$900.00 more credit became due, on 5 bills."),
    ],
)
def test_a_finished_case_says_what_was_recovered(tariff, found, expected):
    figures = reckon(*DISPUTED, AUDIT, event(DAY, "audit-completed", found), tariff=tariff)
    assert money_result(stake_of(figures, figures.cases[0])) == expected


WRITTEN = notice("2012-08-01")
MAILED = replace(WRITTEN, mailed=D("2012-08-02"))


@pytest.mark.parametrize(
    ("notices", "expected"),
    [
        ([], "no notice of it is on file"),
        ([WRITTEN], "is not marked as mailed"),
        ([replace(MAILED, returned=D("2012-08-09"))], "came back undelivered"),
        ([MAILED], ""),
    ],
)
def test_an_open_audit_whose_dispute_was_never_sent_is_a_finding(notices, expected):
    def warning(*steps):
        findings = case_findings(reckon(*DISPUTED, *notices, *steps))
        return " ".join(finding.reason.text for finding in findings if finding.kind == "dispute-unsent")

    assert expected in warning(AUDIT) and bool(warning(AUDIT)) is bool(expected)
    assert warning() == warning(AUDIT, event("2012-12-01", "audit-completed", 30)) == ""
