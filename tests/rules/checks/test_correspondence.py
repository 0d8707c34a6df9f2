import pytest

from pvu_desk.rules.checks.correspondence import flagged_letters
from tests.rules.situations import CONTESTED, OPENED, TIMELY, found, texts
from tests.support import LEWIS, OHIO, bill, bills, event, letter, notice, reckon

JUMPED = TIMELY, letter("2012-07-02", 60)
AUDITED = *CONTESTED, OPENED, event("2012-10-20", "audit-completed", 30)


@pytest.mark.parametrize(
    ("more", "as_of", "shown"),
    [
        ([], "2020-01-01", True),
        ([letter("2012-10-02", 61)], "2014-07-02", True),
        ([letter("2012-10-02", 61)], "2014-07-03", False),
        ([event("2012-08-01", "verification-requested")], "2012-09-01", False),
    ],
)
def test_a_jump_is_shown_until_it_is_questioned_or_both_replaced_and_past_its_records(more, as_of, shown):
    assert found(reckon(*JUMPED, *more, as_of=as_of), "jump") == (["2012-07-02"] if shown else [])


@pytest.mark.parametrize(
    ("later", "as_of", "shown"),
    [
        ([], "2012-08-09", False),
        ([], "2012-08-10", True),
        ([notice("2012-08-12", number=2)], "2012-08-11", True),
        ([notice("2012-08-12", number=2)], "2012-08-12", False),
        ([notice("2012-08-12", "request", number=2)], "2012-08-12", True),
    ],
)
def test_a_returned_notice_is_shown_until_one_of_its_kind_is_written_again(later, as_of, shown):
    figures = reckon(notice("2012-08-01", mailed="2012-08-01", returned="2012-08-10"), *later, as_of=as_of)
    assert found(figures, "returned") == (["2012-08-10"] if shown else [])


@pytest.mark.parametrize(
    ("tariff", "notices", "shown"),
    [
        (LEWIS, [], False),
        (OHIO, [], True),
        (OHIO, [notice("2012-10-20", "audit-result", certified=True)], False),
        (OHIO, [notice("2012-10-19", "audit-result", certified=True)], True),
        (OHIO, [notice("2012-10-20", "audit-result")], True),
        (OHIO, [notice("2012-10-20", "audit", certified=True)], True),
    ],
)
def test_ohios_audit_result_is_unsent_until_a_certified_notice_follows_it(tariff, notices, shown):
    assert found(reckon(*AUDITED, *notices, tariff=tariff), "result-unsent") == (["2012-10-20"] if shown else [])


def from_bills(day, pvuc):
    return letter(day, pvuc, standing=True, accept_from=day)


def test_a_change_that_only_the_bills_show_is_asked_about_unless_it_is_on_the_first_bill():
    changes = [from_bills(f"2012-{month}-10", pvuc) for month, pvuc in (("03", 20), ("04", 30), ("05", 35), ("06", 38))]
    assert texts(reckon(*bills("2012-02", 4), *changes), "no-letter") == [
        f"Your bills' PVUC went from {before}% to {after}% on {month} 10, 2012. Did a letter come?"
        for before, after, month in ((20, 30, "Apr"), (30, 35, "May"), (35, 38, "Jun"))
    ]


@pytest.mark.parametrize(
    ("real", "asked"),
    [
        (letter("2012-03-09"), True),
        (letter("2012-03-10"), True),
        (letter("2012-03-11"), False),
        (letter("2012-06-09"), False),
        (letter("2012-06-11"), True),
        (letter("2012-06-09", standing=True), True),
        (letter("2012-06-09", direction="originating"), True),
    ],
)
def test_a_letter_of_the_three_months_before_accounts_for_such_a_change(real, asked):
    assert bool(found(reckon(bill("2012-02"), from_bills("2012-06-10", 30), real), "no-letter")) is asked


@pytest.mark.parametrize(
    ("counted", "as_of", "shown"),
    [
        ("2012-07-01", "2013-07-01", True),
        ("2012-07-01", "2013-07-02", False),
        ("2012-07-01", "2013-07-03", False),
        ("2012-07-02", "2012-12-01", False),
        ("2012-07-03", "2012-12-01", False),
    ],
)
def test_a_letter_under_the_wrong_direction_is_shown_for_a_year_or_until_one_counts(counted, as_of, shown):
    figures = reckon(letter(counted), letter("2012-07-02", direction="both"), as_of=as_of)
    assert ["enter it as" in text for text in texts(figures, "refused")] == [True] * shown


def test_a_jump_in_a_letter_that_reaches_no_bill_leads_to_the_letter_that_does():
    first, jumped = letter("2012-04-02", 20), letter("2012-07-12", 30)
    same_bill, next_quarter = letter("2012-07-15", 35), letter("2012-10-02", 35)
    (finding,) = flagged_letters(reckon(first, jumped, same_bill, as_of="2012-11-01"))
    assert finding.record == same_bill and "governs no bill: the 35% received Jul 15, 2012" in finding.reason.text
    (finding,) = flagged_letters(reckon(first, jumped, next_quarter, as_of="2012-11-01"))
    assert finding.record == jumped
    disputed = event("2012-08-01", "disputed")
    assert not list(flagged_letters(reckon(first, jumped, same_bill, disputed, as_of="2012-11-01")))


def test_a_dispute_of_a_replaced_letter_does_not_say_that_it_is_still_used():
    replaced = letter("2012-07-12", 30)
    disputed = event("2012-08-01", "disputed", contests=replaced.received)
    (case,) = reckon(replaced, letter("2012-07-15", 35), disputed).cases
    assert "still used" not in case.effects[disputed].text and "before the 35%" in case.effects[disputed].text
