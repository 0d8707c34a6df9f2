from decimal import Decimal

import pytest

from pvu_desk.records.book import Book
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.explain import explain_bill
from pvu_desk.rules.rating.what_if import Scenario, compare, reading_values
from tests.rules.situations import TIMELY, finding_kinds
from tests.support import (
    AS_OF,
    CIC,
    CO,
    DAKOTA,
    LEWIS,
    MCDANIEL,
    OHIO,
    agreement,
    basics,
    bill,
    bills,
    facility,
    letter,
    pvus,
    pvut,
    rate,
    reckon,
)


def credits(figures):
    return [str(line.credit) for each in figures.bills for line in each.lines]


def test_the_reach_date_splits_december_by_days():
    assert credits(reckon(TIMELY, bill("2011-12", 31_000))) == ["0.00", "27.60"]


@pytest.mark.parametrize(("billed", "expected"), [(None, "0.01"), (Decimal(20), "-0.01")])
def test_half_a_cent_goes_away_from_zero(billed, expected):
    assert credits(reckon(bill("2012-02", "2.5", billed_pvu=billed))) == [expected]


def test_a_rate_restated_unchanged_does_not_split_a_line():
    assert credits(reckon(TIMELY, rate(start="2012-02-15"), bill("2012-02"))) == ["920.00"]


def test_a_rate_change_splits_only_its_own_element():
    changed = rate("0.03", start="2012-04-16"), rate("0.01", "0", element="Common line")
    assert credits(reckon(TIMELY, *changed, bill("2012-04"))) == ["460.00", "460.00", "230.00"]


def test_a_rate_for_one_direction_beats_one_for_both():
    assert credits(reckon(TIMELY, rate("0.03", direction="terminating"), bill("2012-02"))) == ["460.00"]


def test_a_factor_billed_before_the_reach_date_is_charged_back():
    assert credits(reckon(TIMELY, bill("2011-11", billed_pvu=Decimal(46)))) == ["-920.00"]


def test_the_carriers_own_pvut_beats_even_a_later_company_wide_one():
    assert pvus(reckon(pvut(20, "2012-03-01", cic=CIC), pvut(30, "2012-04-01"), *bills("2012-01", 3))) == [
        "10",
        "20",
        "20",
    ]


@pytest.mark.parametrize(("tariff", "expected"), [(LEWIS, "10"), (DAKOTA, "0")])
def test_the_default_under_call_detail(tariff, expected):
    assert pvus(reckon(bill("2012-02"), tariff=tariff, method="call-detail")) == [expected]


def test_facilities_follow_their_own_letter_once_it_starts():
    figures = reckon(
        TIMELY,
        letter("2012-07-02", 20, "facilities"),
        rate("300", "200", element="DS1", unit="month"),
        facility("2012-05"),
        facility("2012-06"),
        bill("2012-06"),
    )
    assert pvus(figures) == ["46", "46", "28"]


@pytest.mark.parametrize(
    ("setting", "records", "usual", "instead"),
    [
        (
            "later_reach",
            [letter("2014-04-02", direction="originating"), bill("2014-05", direction="originating")],
            "46",
            "none",
        ),
        ("later_default", [bill("2012-04")], "10", "none then 10"),
        ("round_pvu", [letter("2012-04-02", 45), bill("2012-04")], "50.5", "51"),
    ],
)
def test_a_reading_that_is_a_setting(setting, records, usual, instead):
    assert [pvus(reckon(*records, tariff=MCDANIEL, **{setting: on})) for on in (False, True)] == [[usual], [instead]]


def test_a_higher_interstate_rate_is_a_charge_with_a_warning_unless_the_lower_is_chosen():
    records = TIMELY, rate("0.01", start="2012-01-01"), bill("2012-02")
    assert [credits(reckon(*records, lower_rate=on)) for on in (False, True)] == [["-460.00"], ["0.00"]]
    assert "interstate-higher" in finding_kinds(*basics(), *records)


@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        ([agreement("fixed-pvu", "2012-04-16", pvu=Decimal(25))], ["460.00", "250.00"]),
        ([agreement("no-pvu", "2012-01-01", end="2012-04-15")], ["0.00", "460.00"]),
        ([agreement("own-rates", "2012-04-16"), rate("0.03", cic=CIC)], ["460.00", "230.00"]),
    ],
)
def test_an_agreement_overrides_the_tariff_for_its_dates(extra, expected):
    assert credits(reckon(TIMELY, bill("2012-04"), *extra)) == expected


def test_why_names_the_letter_formula_clause_and_reading():
    (december,) = reckon(TIMELY, bill("2011-12", 31_000)).bills
    text = " ".join(reason.with_reading_number for section in explain_bill(december) for reason in section.reasons)
    for words in (
        "letter received Apr 2, 2012",
        "40% + 10% × (1 − 40%) = 46%",
        "§2.3.12(A)(4)(a)",
        "3/31 days",
        "reading R6",
        "$27.60",
    ):
        assert words in text


def test_mcdaniel_cites_the_relettered_clause_after_its_revision():
    before, after = reckon(TIMELY, bill("2014-02"), bill("2014-04"), tariff=MCDANIEL).bills
    assert [each.stretches[0].factor.terms.clause("formula")[-6:] for each in (before, after)] == ["(e)(1)", "(h)(1)"]


def test_what_if_and_the_worth_of_readings():
    office_figures = OfficeFigures(Book.of([*basics(), letter("2012-04-02", 45), bill("2012-02")]), AS_OF)
    scenarios = Scenario(pvuc=40), Scenario(pvut=0), Scenario(company_settings={"method": "call-detail"})
    assert [compare(office_figures, CO, each)[0].difference for each in scenarios] == [-90, -110, -200]
    assert reading_values(office_figures, CO)["round_pvu"] == 10
    assert "round_pvu" not in reading_values(OfficeFigures(Book.of(basics(OHIO)), AS_OF), CO)
