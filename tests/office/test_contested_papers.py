"""Memos and the case file concede nothing about a contested factor, and say no more than is on file."""

from decimal import Decimal

import pytest

from pvu_desk.office.issuing import credit_memo, issue_credits
from pvu_desk.office.mail import case_file
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.deadlines.case_clocks import case_deadlines
from tests.support import CIC, CO, OHIO, D, bills, event, letter, pdf_text, reckon

CONTESTED = (letter("2012-04-02", 20), letter("2012-07-02", 60), *bills("2012-05", 7), event("2012-07-20", "disputed"))
OPENED = event("2012-08-15", "audit-opened")


def memo_text(office, first="2012-07-01", last="2012-09-30"):
    (credit,) = issue_credits(office, [(CO, CIC)], Period(D(first), D(last)))
    return pdf_text(credit_memo(office, credit))


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([], "is in dispute"),
        ([OPENED, event("2012-10-20", "audit-completed", 30)], "an audit found 30%"),
        ([event("2012-10-20", "agreed", 35)], "we agreed with you on 35%"),
    ],
)
def test_a_memo_never_calls_a_contested_factor_due(new_office, steps, words):
    text = memo_text(new_office(*CONTESTED, *steps))
    assert words in text and "We reserve our" in text and "re-rated at 64%" in text
    assert "was due" not in text and "PVU due" not in text and "minutes due" not in text


def test_bills_that_the_result_reaches_need_no_reservation(new_office):
    office = new_office(*CONTESTED, OPENED, event("2012-10-20", "audit-completed", 30))
    text = memo_text(office, "2012-11-01", "2012-12-31")
    assert "37% was due" in text and "reserve" not in text


def test_nor_does_a_factor_that_was_upheld(new_office):
    assert "reserve" not in memo_text(new_office(*CONTESTED, OPENED, event("2012-10-20", "audit-completed", 60)))


@pytest.mark.parametrize(
    ("steps", "status"),
    [
        ([event("2012-08-30", "records-inadequate")], "met"),
        ([event("2012-08-31", "records-inadequate")], "missed"),
        ([event("2012-10-20", "audit-completed", 30)], "missed"),
        ([event("2012-08-31", "audit-answered"), event("2012-10-20", "audit-completed", 30)], "met-late"),
        ([event("2012-08-30", "audit-answered"), event("2012-10-20", "audit-completed", 30)], "met"),
    ],
)
def test_only_an_answer_that_came_is_met_late(steps, status):
    figures = reckon(*CONTESTED, OPENED, *steps)
    clocks = case_deadlines(figures, figures.cases[0])
    assert [clock.status for clock in clocks if clock.kind == "audit-answer"] == [status]


def test_the_case_file_says_that_no_answer_came(new_office):
    office = new_office(*CONTESTED, OPENED, event("2012-09-20", "records-inadequate"))
    figures = office.figures.of_account(CO, CIC)
    text = pdf_text(case_file(office, figures, figures.cases[0]))
    assert "Missed: Answer to the audit" in text and "No answer is on file." in text and "Met late" not in text


def test_a_debit_memo_names_only_its_own_bills_and_gives_charges_as_positive(new_office):
    steps = (
        event("2012-11-15", "disputed"),
        event("2012-12-15", "audit-opened"),
        event("2013-04-20", "audit-completed", 25),
    )
    billed = bills("2012-06", 9, billed_pvu=Decimal(64))
    office = new_office(letter("2012-06-01", 20), letter("2012-10-05", 60), *billed, *steps, tariff=OHIO)
    text = memo_text(office, last="2013-12-31")
    assert "Jul 10, 2012 to Sep 10, 2012: billed" in text and "Terminating, Jan 10, 2013: billed" in text
    assert "the result is a charge" in text and "We reserve our rights" in text and "concede" not in text
    assert text.count("$4,120.00") == 3 and "-$" not in text


@pytest.mark.parametrize(("agreed", "told"), [("2012-08-05", False), ("2012-08-06", True)])
def test_the_case_file_keeps_a_request_that_was_never_answered(new_office, agreed, told):
    office = new_office(*CONTESTED, event("2012-07-21", "verification-requested"), event(agreed, "agreed", 35))
    figures = office.figures.of_account(CO, CIC)
    text = pdf_text(case_file(office, figures, figures.cases[0]))
    assert ("Missed: Answer to the request" in text) is told
    assert "Result" in text and "At stake" not in text
