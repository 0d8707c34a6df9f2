from decimal import Decimal

import pytest

from pvu_desk.rules.checks.billed_factors import unexplained_changes
from pvu_desk.rules.checks.listing import account_findings
from pvu_desk.rules.checks.monthly import Verdict, bill_checks
from tests.rules.situations import OUT, STANDING, SWITCHING, TIMELY, found, row, texts, today
from tests.support import CIC, CO, MCDANIEL, agreement, bill, letter, rate, reckon


def test_a_missed_update_is_reported_once_and_keeps_its_identity():
    records = STANDING, letter("2026-07-08", 43, OUT), SWITCHING
    rows = [row(f"2026-{month:02}", 31_337, voip=14_415) for month in range(4, 12)]
    figures = today(*records, *rows)
    assert texts(figures, "billed-factor") == [
        "Your billing system still has a PVU of 46%; it should have 48.7% since the bill of Jul 10, 2026 (originating)."
    ]
    assert [check.verdict for check in bill_checks(figures)] == [Verdict.RIGHT] * 2 + [Verdict.TOO_LOW] * 6
    earlier = today(*records, *rows[:-2])
    assert [each.identity for each in account_findings(earlier)] == [
        each.identity for each in account_findings(figures)
    ]
    assert not texts(today(*records, *rows[:-1], row("2026-11", voip=48_700)), "billed-factor")


@pytest.mark.parametrize(("piu", "said"), [(None, "is blank"), (Decimal(50), "is 50%"), (Decimal(60), None)])
def test_a_piu_that_is_blank_or_not_the_last_reported_is_named(piu, said):
    rows = [row(month, unknown_minutes=Decimal(100), piu=piu) for month in ("2026-08", "2026-09")]
    found = texts(today(letter("2026-07-08", 43, OUT, piu=Decimal(60)), SWITCHING, *rows), "billed-piu")
    assert len(found) == bool(said)
    assert all(said in text and "Sep 10, 2026" in text and "last reported 60%" in text for text in found)


@pytest.mark.parametrize(
    ("records", "verdict"),
    [
        ([STANDING, SWITCHING, row("2026-03", voip=46_000)], Verdict.RIGHT),
        ([STANDING, SWITCHING, row("2026-03", voip=45_999)], Verdict.TOO_LOW),
        ([STANDING, SWITCHING, row("2026-03", voip=46_001)], Verdict.TOO_HIGH),
        ([SWITCHING, row("2026-03", voip=46_000)], Verdict.NO_FACTOR),
        ([STANDING, row("2026-03")], Verdict.NO_RATE),
        ([STANDING, rate("0.02"), row("2026-03", voip=46_000)], Verdict.NO_GAP),
        ([agreement("no-pvu", "2020-01-01"), SWITCHING, row("2026-03")], Verdict.NO_GAP),
        ([SWITCHING, row("2025-11")], Verdict.SETTLED),
    ],
)
def test_each_bill_gets_one_verdict(records, verdict):
    assert [check.verdict for check in bill_checks(today(*records))] == [verdict]


@pytest.mark.parametrize(
    ("minutes", "voip", "applied"),
    [
        (130, 59, "46"),
        (100, 45, "45"),
        (150, 50, "33"),
        (1000, 335, "33.5"),
        (100_000, 33_456, "33.46"),
        (100, 0, "0"),
        (0, 5, "0"),
    ],
)
def test_the_applied_pvu_is_the_one_due_if_the_minutes_allow_and_else_the_roundest(minutes, voip, applied):
    (check,) = bill_checks(today(STANDING, SWITCHING, row("2026-03", minutes, voip)))
    assert check.applied == Decimal(applied)


def test_the_applied_pvu_leaves_our_own_ip_minutes_out():
    (check,) = bill_checks(
        reckon(
            TIMELY,
            bill("2012-03", 1500, ip_minutes=Decimal(500), billed_voip_minutes=Decimal(700)),
            method="call-detail",
        )
    )
    assert (check.applied, check.due) == (20, 36)


def test_a_bill_is_judged_by_its_regular_row_and_by_the_factor_of_its_last_day():
    rows = (
        bill("2011-12", billed_pvu=Decimal(30)),
        bill("2011-11", 900_000, bill_date="2012-01-10", billed_pvu=Decimal(5), correction=True),
    )
    (check,) = bill_checks(reckon(TIMELY, *rows))
    assert (check.applied, check.due, check.is_correction) == (30, 46, False)


def test_an_unexplained_change_is_found_past_a_correction_and_the_other_directions_bills():
    others = row("2026-01", -5, bill_date="2026-04-20", correction=True), bill("2026-02"), bill("2026-03")
    figures = today(STANDING, SWITCHING, row("2026-03", voip=46_000), row("2026-04", voip=55_000), *others)
    assert [(str(each.bill_date), each.direction) for each in unexplained_changes(figures)] == [("2026-05-10", OUT)]


def test_a_factor_that_was_left_off_or_is_behind_a_letter_is_no_unexplained_change():
    for records in ([row("2026-06", voip=0)], [letter("2026-07-08", 43, OUT), row("2026-06", voip=46_000)]):
        assert not list(unexplained_changes(today(STANDING, SWITCHING, row("2026-05", voip=46_000), *records)))


def test_a_wrong_factor_dates_from_the_first_bill_that_was_due_todays_factor():
    rows = [row(f"2026-0{month}", voip=0) for month in range(4, 8)]
    assert found(today(STANDING, letter("2026-07-08", 43, OUT), SWITCHING, *rows), "billed-factor") == ["2026-07-10"]


@pytest.mark.parametrize(
    ("billed", "wrong"),
    [
        (bill("2012-05"), True),
        (bill("2012-05", billed_pvu=Decimal(40)), True),
        (bill("2012-05", billed_pvu=Decimal(50)), True),
        (bill("2012-05", billed_pvu=Decimal(46)), False),
        (bill("2012-05", 1, billed_pvu=Decimal(45)), False),
        (bill("2011-12", billed_pvu=Decimal(46)), False),
    ],
)
def test_a_bill_is_wrong_only_if_another_factor_moved_money(billed, wrong):
    assert [check.is_wrong for check in bill_checks(reckon(TIMELY, billed))] == [wrong]


def test_the_minutes_of_a_bill_are_those_of_the_service_that_shows_its_factor():
    for ordinary, expected in ((10, 70_000), (None, 100_000)):
        rows = bill("2012-05", billed_pvu=ordinary and Decimal(ordinary)), bill("2012-05", 70_000, service="toll-free")
        assert [check.minutes for check in bill_checks(reckon(*rows))] == [expected]


@pytest.mark.parametrize("pvuc", [20, 60])
def test_a_wrong_factor_after_a_letter_up_or_down_is_not_unexplained(pvuc):
    rows = bill("2012-05", billed_pvu=Decimal(46)), bill("2012-06", billed_pvu=Decimal(50))
    assert list(unexplained_changes(reckon(TIMELY, letter("2012-07-02", pvuc), *rows))) == []


@pytest.mark.parametrize("direction", ["terminating", "originating"])
def test_each_directions_changes_are_followed_apart(direction):
    other = "originating" if direction == "terminating" else "terminating"
    right = [bill("2014-05", direction=way, billed_pvu=Decimal(10)) for way in (direction, other)]
    changed = bill("2014-06", direction=direction, billed_pvu=Decimal(30))
    figures = reckon(*right, changed, bill("2014-07", direction=other, billed_pvu=Decimal(10)), tariff=MCDANIEL)
    assert [check.leading.row for check in unexplained_changes(figures)] == [changed]


def test_a_check_names_its_account():
    assert [(check.company, check.cic) for check in bill_checks(reckon(bill("2012-05")))] == [(CO, CIC)]
