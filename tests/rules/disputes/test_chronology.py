from decimal import Decimal

import pytest

from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.rules.disputes.chronology import account_chronology, case_letters, case_notices, chronology, mail_status
from tests.rules.situations import CONTESTED, OPENED, OUT
from tests.support import CIC, CO, OHIO, bill, event, letter, notice, pvut, reckon

WITHDRAWN = event("2012-10-02", "withdrawn")


def test_a_case_holds_the_letter_before_it_and_those_through_its_last_day():
    letters = letter("2012-01-05", 10), letter("2012-10-02", 61), letter("2012-10-03", 62)
    for steps, expected in (([WITHDRAWN], [20, 60, 61]), ([], [20, 60, 61, 62])):
        figures = reckon(*CONTESTED, *letters, *steps)
        assert [each.letter.pvuc for each in case_letters(figures, figures.cases[0])] == expected


@pytest.mark.parametrize(
    ("written", "cases"),
    [
        (notice("2012-07-31"), []),
        (notice("2012-08-01"), [0]),
        (notice("2012-10-31"), [0]),
        (notice("2012-11-01"), [1]),
        (notice("2014-12-31"), [1]),
        (notice("2015-01-01"), []),
        (notice("2012-07-02", "acknowledgment"), [0, 1]),
        (notice("2012-07-01", "acknowledgment"), []),
        (notice("2012-08-01", "request"), []),
        (notice("2012-08-01", direction=OUT), []),
    ],
)
def test_a_notice_belongs_to_a_case_from_its_opening_until_the_next_case(written, cases):
    figures = reckon(*CONTESTED, WITHDRAWN, event("2012-11-01", "disputed"), written)
    assert [position for position, case in enumerate(figures.cases) if case_notices(figures, case)] == cases


def test_a_case_is_told_in_order_with_the_clocks_that_still_run():
    figures = reckon(*CONTESTED, OPENED, notice("2012-08-02"), as_of="2012-09-01")
    moments = chronology(figures, figures.cases[0])
    assert [(f"{each.day:%m-%d}", each.status, each.owed_by) for each in moments] == [
        *((day, None, None) for day in ("04-02", "07-02", "08-01", "08-02", "08-15")),
        ("08-30", "overdue", "carrier"),
        ("07-02", "upcoming", None),
    ]
    assert [each.title for each in moments if "contested" in each.title] == ["Letter received: PVUC 60% (contested)"]


def test_a_carriers_story_gives_each_steps_figure_and_only_the_notices_written_so_far():
    steps = (
        event("2012-10-20", "audit-completed", 30, independent=True),
        event("2012-11-01", "cost-billed", amount=Decimal(900)),
    )
    written = notice("2012-11-02", "audit-cost"), notice("2012-11-03", number=2)
    moments = account_chronology(reckon(*CONTESTED, OPENED, *steps, *written, tariff=OHIO, as_of="2012-11-02"))
    assert [each.title for each in moments[2:]] == [
        "Disputed",
        "Audit opened",
        "Audit completed: 30%",
        "Audit cost billed: $900.00",
        "Notice 1: Bill for the audit's cost",
    ]
    assert ["overstated by 30 points" in each.reason.text for each in moments[3:6]] == [False, True, False]


def test_a_case_about_our_own_factor_starts_with_that_factor():
    figures = reckon(pvut(30, "2012-07-01"), event("2012-08-20", "disputed", side="company"), tariff=OHIO)
    assert [each.title for each in chronology(figures, figures.cases[0])] == [
        "Our PVU-T of 30% (contested)",
        "Disputed",
    ]


@pytest.mark.parametrize(
    ("days", "status"),
    [
        ({}, "Not sent"),
        ({"mailed": "2012-08-02"}, "Sent"),
        ({"mailed": "2012-08-02", "certified": True}, "Mailed"),
        ({"returned": "2012-08-09"}, "Returned"),
        ({"delivered": "2012-08-09"}, "Delivered"),
    ],
)
def test_a_notice_says_how_far_it_got(days, status):
    assert mail_status(notice("2012-08-01", **days)).startswith(status)


def test_a_story_marks_a_void_credit_and_its_reversal_and_no_other(new_office):
    office = new_office(bill("2012-05"))
    for voided in (1, 3, None):
        issue_credits(office, [(CO, CIC)])
        if voided:
            void_credit(office, voided, "Made up")
    moments = account_chronology(office.figures.of_account(CO, CIC))
    assert [each.title.partition(" (")[2] for each in moments] == [
        "void)",
        "voids credit 1)",
        "void)",
        "voids credit 3)",
        "",
    ]
    assert [each.reason.text.startswith("Voided on Dec 31") for each in moments] == [True, False, True, False, False]


@pytest.mark.parametrize("reason", ["", "The carrier asked"])
def test_a_step_past_the_limit_is_told_with_its_reason(reason):
    *_, step = account_chronology(
        reckon(letter("2012-04-02"), event("2012-05-01", "verification-requested", over_limit_reason=reason))
    )
    assert ("Past the yearly limit" in step.reason.text) is bool(reason)
