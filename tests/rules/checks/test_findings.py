from decimal import Decimal

import pytest

from pvu_desk.records.book import Book
from pvu_desk.rules.checks.listing import account_findings, all_findings, money_findings
from pvu_desk.rules.office_figures import OfficeFigures
from tests.rules.situations import OUT, STANDING, SWITCHING, finding_kinds, found, row, texts, today
from tests.support import (
    AS_OF,
    CIC,
    CO,
    DAKOTA,
    MCDANIEL,
    D,
    agreement,
    basics,
    bill,
    bills,
    carrier,
    company,
    event,
    facility,
    letter,
    pvut,
    rate,
    reckon,
)


@pytest.mark.parametrize(
    ("kind", "records"),
    [
        ("no-pvut", [company(), carrier(), rate(), bill("2014-11")]),
        ("parity-gap", basics(MCDANIEL)),
        ("missing-month", [*basics(), bill("2014-09"), bill("2014-11")]),
        ("missing-month", [*basics(), carrier(cic="0432"), bill("2014-10", cic="0432"), bill("2014-11")]),
        ("swing", [*basics(), *bills("2014-08", 3), bill("2014-11", 10_000)]),
        ("no-factor", [*basics(), bill("2014-11", billed_pvu=Decimal(46))]),
        (
            "billed-factor",
            [
                company(DAKOTA),
                *basics()[1:],
                letter("2012-04-02", 30, "both"),
                bill("2014-11", direction="originating", billed_pvu=Decimal(46)),
            ],
        ),
        ("no-agreement-rates", [*basics(), agreement("own-rates", "2012-01-01")]),
    ],
)
def test_each_check_finds_its_fault_and_no_other(kind, records):
    assert finding_kinds(*records) - {"gap-after-parity"} == {kind}


def test_days_without_a_rate_are_named_and_cannot_be_issued():
    records = company(), carrier(), pvut(), rate(start="2012-02-15"), bill("2012-02")
    office_figures = OfficeFigures(Book.of(records), D("2012-03-31"))
    (finding,) = money_findings(office_figures)
    assert "terminating minutes from Feb 1, 2012 to Feb 14, 2012" in finding.reason.text
    assert not office_figures.of_account(CO, CIC).balances[0].can_issue


def test_only_a_missing_rate_or_a_held_charge_blocks_money():
    cases = (
        today(STANDING, row("2026-03"), row("2026-04"), row("2026-05")),
        today(SWITCHING, row("2026-03", voip=46_000)),
    )
    blocking = [
        [(each.kind, str(each.day)) for each in account_findings(figures) if each.blocks_credit] for figures in cases
    ]
    assert blocking == [[("no-rate", "2026-06-10")], [("no-factor", "2026-04-10")]]
    assert (
        "from Mar 1, 2026 to May 31, 2026 (3 bills dated Apr 10, 2026 to Jun 10, 2026)" in texts(cases[0], "no-rate")[0]
    )
    assert [each.blocks_credit for each in account_findings(reckon(agreement("own-rates", "2012-01-01")))] == [False]


def test_findings_of_one_day_in_two_directions_are_dismissed_apart():
    figures = today(
        SWITCHING, *(row("2026-03", direction=way, unknown_minutes=Decimal(5)) for way in (OUT, "terminating"))
    )
    assert len({each.identity for each in account_findings(figures) if each.kind == "billed-piu"}) == 2


@pytest.mark.parametrize(
    "records", [[agreement("no-pvu", "2012-01-01")], [agreement("own-rates", "2012-01-01"), rate(cic=CIC)]]
)
def test_an_agreement_that_needs_no_rates_or_has_them_is_no_finding(records):
    assert found(reckon(*records), "no-agreement-rates") == []


@pytest.mark.parametrize(("kind", "void"), [("withdrawn", True), ("verification-requested", False)])
def test_a_step_out_of_order_says_whether_it_counts(kind, void):
    (text,) = texts(reckon(event("2012-05-01", kind)), "out-of-order")
    assert ("no effect on the figures" in text) is void


@pytest.mark.parametrize(
    ("billed", "what"),
    [
        (facility("2012-04"), "the facility “DS1” from"),
        (bill("2012-04", element="Tandem", route="Far"), "terminating minutes of Tandem (Far) from"),
    ],
)
def test_a_missing_rate_is_named_by_its_element_and_route(billed, what):
    assert what in texts(reckon(billed), "no-rate")[0]


@pytest.mark.parametrize(
    ("billed_pvu", "expected"), [(None, ("2014-11-10", False)), (Decimal(46), ("2014-11-10", True))]
)
def test_a_missing_pvut_is_reported_once_and_blocks_only_a_charge(billed_pvu, expected):
    book = Book.of([company(), carrier(), rate(), *bills("2014-10", 2, billed_pvu=billed_pvu)])
    findings = all_findings(OfficeFigures(book, AS_OF))
    assert [(str(each.day), each.blocks_credit) for each in findings if each.kind == "no-pvut"] == [expected]
