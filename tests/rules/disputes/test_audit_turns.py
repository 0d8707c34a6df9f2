"""Audits that find more than was claimed, letters that arrive during one, and corrections."""

import pytest
from msgspec.structs import replace

from pvu_desk.records.book import Book
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.listing import account_findings
from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.disputes.audit_cost import audit_cost
from pvu_desk.rules.factors.letter_preview import preview_letter
from pvu_desk.tariffs.tariff import Revision
from tests.support import CIC, CO, LEWIS, OHIO, D, basics, bills, event, letter, pvus, pvut, reckon, statuses

# PVU 28, then 64 on the bills of Jul 10 to Dec 10.
CONTESTED = letter("2012-04-02", 20), letter("2012-07-02", 60), *bills("2012-05", 7), event("2012-08-01", "disputed")
OPENED, INADEQUATE = event("2012-08-15", "audit-opened"), event("2012-09-15", "records-inadequate")


@pytest.mark.parametrize("tariff", [LEWIS, OHIO])
def test_an_audit_that_finds_more_gives_every_contested_bill_that_figure_and_locks_it(tariff):
    result = event("2013-04-20", "audit-completed", 70)
    figures = reckon(*CONTESTED, OPENED, INADEQUATE, result, letter("2013-05-01", 10), tariff=tariff)
    assert pvus(figures) == "28 73 73 73 73 73 73".split()
    assert (figures.cases[0].stage, statuses(figures)[-1]) == ("changed", "refused")


@pytest.mark.parametrize(
    ("received", "status"),
    [("2012-10-01", "update"), ("2012-10-02", "held"), ("2012-10-12", "held"), ("2012-10-13", "update")],
)
def test_a_letter_is_held_after_the_day_of_setting_aside_and_through_the_cases_last_day(received, status):
    events = event("2012-10-01", "records-inadequate"), event("2012-10-12", "withdrawn")
    assert statuses(reckon(*CONTESTED, OPENED, *events, letter(received, 40)))[-1] == status


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ([], "28 28 28 28 28 28 28"),
        ([event("2012-11-09", "audit-completed", 60)], "28 64 64 64 64 46 46"),
        ([event("2012-11-10", "audit-completed", 60)], "28 64 64 64 64 64 46"),
        ([event("2012-11-09", "agreed", 30)], "28 28 28 28 28 37 37"),
        ([event("2012-11-09", "factor-withdrawn")], "28 28 28 28 28 46 46"),
    ],
)
def test_a_held_letter_starts_only_after_the_case(ending, expected):
    assert pvus(reckon(*CONTESTED, OPENED, INADEQUATE, letter("2012-10-02", 40), *ending)) == expected.split()


def test_a_held_letter_that_also_missed_its_window_still_waits_for_the_next():
    late, ended = letter("2012-10-20", 40), event("2012-10-25", "withdrawn")
    assert pvus(reckon(*CONTESTED, OPENED, INADEQUATE, late, ended))[-2:] == ["64", "64"]


def test_our_own_factor_cannot_escape_an_audit_either():
    ours = [
        event(day, kind, side="company") for day, kind in (("2012-08-01", "disputed"), ("2012-08-15", "audit-opened"))
    ]
    figures = reckon(pvut(5, "2012-07-01"), *ours, pvut(4, "2012-10-01"), *bills("2012-07", 4), tariff=OHIO)
    assert pvus(figures) == "5 10 10 10".split()


def test_the_form_says_that_a_letter_waits_for_the_audit():
    figures = reckon(*CONTESTED, OPENED, INADEQUATE, letter("2012-10-02"), as_of="2012-10-05")
    assert preview_letter(figures, letter("2012-10-02")).sentence.startswith("Held. It came while")


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ([], "28 64 64 64 28 28 28"),
        ([event("2012-12-20", "withdrawn", contests="2012-07-02")], "28 64 64 64 64 64 64"),
        ([event("2012-12-20", "agreed", 40, contests="2012-07-02")], "28 64 64 64 28 28 28"),
    ],
)
def test_a_disputed_factor_is_never_the_undisputed_one(ending, expected):
    third = letter("2012-10-02", 70), event("2012-10-05", "disputed"), event("2012-10-06", "audit-opened")
    assert pvus(reckon(*CONTESTED, *third, event("2012-11-01", "records-inadequate"), *ending)) == expected.split()


def test_a_factor_whose_dispute_ended_before_the_next_was_set_aside_is_undisputed():
    settled = letter("2012-10-02", 70), event("2012-11-20", "agreed", 40)
    third = [event("2012-12-01", step) for step in ("disputed", "audit-opened", "records-inadequate")]
    assert pvus(reckon(*CONTESTED, *settled, *third)) == "28 64 64 64 64 64 46".split()


@pytest.mark.parametrize("tariff", [LEWIS, OHIO])
@pytest.mark.parametrize(("first", "corrected", "jumps"), [(21, 91, True), (91, 21, False), (91, 92, True)])
def test_a_correction_is_tested_for_a_jump_as_the_letter_it_replaces(tariff, first, corrected, jumps):
    correction = letter("2012-08-02", corrected, corrects="2012-07-02", reason="A slip")
    figures = reckon(letter("2012-04-02", 20), letter("2012-07-02", first), correction, tariff=tariff)
    assert ["jump" in each.flags for each in figures.letters] == [False, False, jumps]
    assert ("jump" in [each.kind for each in account_findings(figures)]) == jumps


def test_correcting_an_old_letter_does_not_make_it_the_last_one():
    correction = letter("2012-08-02", 21, corrects="2012-04-02", reason="A slip")
    figures = reckon(letter("2012-04-02", 20), letter("2012-07-02", 40), correction, letter("2012-10-02", 41))
    assert "jump" not in figures.letters[-1].flags


def test_a_later_revision_of_the_cost_rule_leaves_an_old_audit_as_it_was():
    ending = (
        event("2012-10-20", "audit-completed", 30, independent=True),
        event("2013-02-01", "cost-billed", amount=900),
    )
    account = Account.of(Book.of([*basics(OHIO), *CONTESTED, OPENED, *ending]), CO, CIC)
    revision = Revision(D("2013-01-01"), "Made up", {"cost_shift_points": 50, "cost_due_days": 5}, {})
    revised = replace(account, tariff=replace(account.tariff, revisions=(*account.tariff.revisions, revision)))
    figures = AccountFigures(revised, D("2014-12-31"))
    assert audit_cost(figures.cases[0]).repaid
    assert [each.due for each in account_deadlines(figures) if each.kind == "cost-payment"] == [D("2013-03-03")]


def test_a_case_about_a_held_letter_learns_its_first_bill_when_the_audit_ends():
    held = letter("2012-10-02", 70), event("2012-10-05", "verification-requested")
    ended = event("2012-11-01", "audit-completed", 60)
    figures = reckon(*CONTESTED, OPENED, event("2012-09-15", "records-inadequate"), *held, ended)
    assert figures.cases[-1].contested.bills_from == D("2012-11-02")


@pytest.mark.parametrize("named", ["2012-07-01", "2012-07-03"])
def test_a_step_that_names_a_day_without_a_letter_says_so(named):
    (misplaced,) = (
        reckon(letter("2012-07-02"), event("2012-08-01", "disputed", contests=named)).history("terminating").misplaced
    )
    assert misplaced.complaint.startswith("No accepted letter was received on")
