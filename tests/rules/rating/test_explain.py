from decimal import Decimal

import pytest

from pvu_desk.rules.rating.explain import explain_bills, explain_letter
from tests.rules.situations import OUT, STANDING, SWITCHING, TANDEM, TIMELY, row, today
from tests.support import DAKOTA, MCDANIEL, OHIO, bill, facility, letter, rate, reckon


def reasons(figures):
    return [reason for section in explain_bills(figures.bills) for reason in section.reasons]


def why(figures):
    return " ".join(reason.text for reason in reasons(figures))


@pytest.mark.parametrize(
    ("records", "settings", "readings"),
    [
        ([TIMELY, bill("2012-04")], {}, "R1"),
        ([bill("2012-04")], {}, "R5"),
        ([bill("2011-12")], {}, "R4 R5 R6"),
        ([TIMELY, bill("2011-11")], {}, ""),
        ([letter("2012-04-02", 45), bill("2012-04")], {"tariff": OHIO}, "R1 R9"),
        ([TIMELY, facility("2012-04")], {}, "R1 R11"),
        ([TIMELY, bill("2012-04")], {"method": "call-detail"}, "R1"),
        ([letter("2014-04-02", 40, OUT), row("2014-04")], {"tariff": MCDANIEL, "method": "call-detail"}, "R13 R3"),
        ([letter("2012-04-02", 40, "both"), row("2012-04")], {"tariff": DAKOTA, "method": "call-detail"}, "R1"),
        ([TIMELY, bill("2012-04", 101, billed_voip_minutes=Decimal(46))], {}, "R1 R21"),
        ([TIMELY, bill("2012-04", 100, billed_voip_minutes=Decimal(46))], {}, "R1"),
        ([TIMELY, bill("2012-04", 100, billed_voip_minutes=Decimal(45))], {}, "R1"),
        ([bill("2013-04", billed_pvu=Decimal(46))], {}, "R20 R5"),
    ],
)
def test_why_names_the_readings_that_decided_the_bill_and_no_others(records, settings, readings):
    assert sorted({reason.reading for reason in reasons(reckon(*records, **settings))} - {None}) == readings.split()


@pytest.mark.parametrize(
    ("records", "settings", "sums"),
    [
        (
            [bill("2012-04")],
            {},
            [
                "100,000 × 10% = 10,000.",
                ": 10,000 × ($0.04",
                "PVU equals the PVUT",
                "PVUT 10%.",
                "All of it was billed at intrastate",
            ],
        ),
        ([bill("2012-04", billed_pvu=Decimal(4))], {}, ["PVU of 4%, so 4,000 units", "(10,000 − 4,000) × ("]),
        ([bill("2011-11", billed_pvu=Decimal(4))], {}, ["(0 − 4,000) × ("]),
        (
            [bill("2012-04", ip_minutes=Decimal(500))],
            {"method": "call-detail"},
            ["500 IP minutes + 99,500 × 10% = 10,450"],
        ),
        ([bill("2012-04", 100, unknown_minutes=Decimal(50))], {}, ["(1 − PIU 0%) = 150 minutes"]),
        (
            [facility("2012-04", piu=Decimal(50))],
            {},
            ["2 of DS1 × (1 − PIU 50%) = 1 ", "No rate is in force for Apr 1"],
        ),
        (
            [
                bill("2012-04"),
                rate(element="A", unit="100 minutes"),
                rate(element="B", unit="minute-mile", miles=Decimal(7)),
            ],
            {},
            ["A: 10,000 × 1/100 ×", "B: 10,000 × 7 miles ×"],
        ),
        ([bill("2012-04"), rate("0.01", start="2012-01-01")], {"lower_rate": True}, ["= $0.00. The lower of the two"]),
        ([bill("2012-04", -5, bill_date="2012-09-10", correction=True)], {}, ["factors of the bill of May 10, 2012"]),
    ],
)
def test_why_shows_sums_that_can_be_checked_by_hand(records, settings, sums):
    text = why(reckon(*records, **settings))
    assert [each for each in sums if each not in text] == []


def test_rows_that_move_money_are_explained_first():
    figures = today(
        STANDING,
        SWITCHING,
        TANDEM,
        row("2026-03", voip=46_000, element="Local switching"),
        row("2026-03", element="Tandem"),
        row("2026-03", service="toll-free"),
    )
    assert [section.heading.partition(", bill")[0] for section in explain_bills(figures.bills)] == [
        "PVU 46% for Mar 1, 2026 to Mar 31, 2026",
        "Originating, Tandem",
        "Originating, Local switching",
        "Originating toll-free",
    ]


def test_a_letter_is_explained_by_its_status_and_each_flag_once():
    (judged,) = reckon(letter("2012-05-02", accept_from="2012-06-10", support=True)).letters
    assert explain_letter(judged) == [judged.reason, judged.flags["no-basis"]]
