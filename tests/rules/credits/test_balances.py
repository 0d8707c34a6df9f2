from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.problems import Refusal
from pvu_desk.rules.credits.balances import ALL_TIME, Period, Totals
from pvu_desk.rules.credits.issuing import draft_credit, draft_earlier_credit, draft_reversal
from pvu_desk.rules.credits.quarters import last_closed_quarter, quarters_of
from pvu_desk.rules.credits.snapshot import cause_of
from tests.rules.situations import TIMELY
from tests.support import D, bill, bills, rate, reckon

FEBRUARY = bill("2012-02")


def issued(*records, on="2012-06-01", **settings):
    """The credit and lines that issuing would put on file."""
    credit, lines = draft_credit(reckon(*records, as_of=on, **settings), ALL_TIME, 1)
    return credit, *lines


def given_earlier(amount, *records, on="2012-06-01"):
    credit, lines = draft_earlier_credit(reckon(*records), ALL_TIME, D(on), Decimal(amount), "", 1)
    return credit, *lines


def test_a_period_holds_its_first_and_last_day():
    march = Period(D("2012-03-01"), D("2012-03-31"))
    days = "2012-02-29", "2012-03-01", "2012-03-31", "2012-04-01"
    assert [D(day) in march for day in days] == [False, True, True, False]


@pytest.mark.parametrize(("as_of", "barred"), [("2013-03-10", 0), ("2013-03-11", Decimal("-0.20"))])
def test_a_charge_is_barred_the_day_after_the_limit_runs_out(as_of, barred):
    figures = reckon(bill("2012-02", 100, billed_pvu=Decimal(20)), as_of=as_of, back_billing_months=12)
    assert (figures.totals.barred, figures.balances[0].can_issue) == (barred, not barred)


def test_the_limit_bars_neither_a_credit_nor_a_bill_that_is_right():
    figures = reckon(FEBRUARY, bill("2012-03", billed_pvu=Decimal(10)), back_billing_months=12)
    assert [(each.barred, each.can_issue) for each in figures.balances] == [(False, True), (False, False)]


@pytest.mark.parametrize(("as_of", "outstanding"), [("2012-05-31", 200), ("2012-06-01", 0)])
def test_a_credit_counts_from_its_own_date(as_of, outstanding):
    assert reckon(FEBRUARY, *issued(FEBRUARY), as_of=as_of).totals.outstanding == outstanding


@pytest.mark.parametrize(("opens", "amount"), [("2012-03-10", 200), ("2012-03-11", 0)])
def test_a_credit_is_settled_with_its_bill_when_the_books_open_a_day_after_it(opens, amount):
    rows = FEBRUARY, bill("2012-03")
    totals = reckon(*rows, *issued(*rows), books_from=D(opens)).totals
    assert (totals.due, totals.issued) == (200 + amount, 200 + amount)


def test_totals_add_part_by_part_and_what_is_payable_leaves_out_barred_and_held_charges():
    both = Totals(*map(Decimal, (100, 30, -7, -2))) + Totals(*map(Decimal, (10, 3, -1, -4)))
    assert (both.due, both.issued, both.barred, both.held) == (110, 33, -8, -6)
    assert (both.outstanding, both.payable) == (77, 91)


def test_quarters_go_by_the_date_of_the_bill():
    assert [(str(each.start), each.totals.due) for each in quarters_of(reckon(*bills("2012-01", 3)))] == [
        ("2012-01-01", 400),
        ("2012-04-01", 200),
    ]


def test_an_issued_line_keeps_the_figures_behind_it():
    credit, line = issued(TIMELY, FEBRUARY)
    assert (credit.amount, line.number, line.line, line.period_days) == (920, 1, 1, 29)
    assert (line.pvuc, line.pvut, line.pvu, line.voip_due, line.source) == (
        40,
        10,
        46,
        46_000,
        "letter received Apr 2, 2012",
    )
    assert issued(FEBRUARY)[1].pvuc is None


def test_a_credit_or_a_reversal_may_share_the_last_credits_date_but_not_precede_it():
    records = TIMELY, FEBRUARY, *(first := issued(FEBRUARY))
    figures = reckon(*records, as_of="2012-06-01")
    assert draft_credit(figures, ALL_TIME, 2)[0].amount == 720
    assert draft_reversal(figures.account, first[0], D("2012-06-01"), "Slip", 2)[0].amount == -200
    with pytest.raises(Refusal, match="Jun 1, 2012"):
        draft_credit(reckon(*records, as_of="2012-05-31"), ALL_TIME, 2)
    assert draft_reversal(figures.account, first[0], D("2012-05-31"), "Slip", 2)[0].date == D("2012-06-01")


@pytest.mark.parametrize(
    ("day", "shares"), [("2012-03-10", [300]), ("2012-04-10", [200, 100]), ("2014-12-31", [200, 100])]
)
def test_a_credit_given_earlier_covers_the_bills_dated_through_its_day(day, shares):
    assert [line.amount for line in given_earlier(300, *bills("2012-02", 2), on=day)[1:]] == shares


@pytest.mark.parametrize(("day", "cause"), [("2012-03-09", "No bill"), ("2015-01-01", "cannot be dated after")])
def test_a_credit_given_earlier_is_refused_before_its_bills_or_after_today(day, cause):
    with pytest.raises(Refusal, match=cause):
        given_earlier(200, FEBRUARY, on=day)


@pytest.mark.parametrize(
    ("now", "settings", "cause"),
    [
        ([FEBRUARY], {}, ""),
        ([], {}, "The bill was removed after credit 1."),
        ([bill("2012-02", 50_000)], {}, "Since credit 1, the bill was corrected."),
        ([bill("2012-02", billed_voip_minutes=Decimal(500))], {}, "Since credit 1, the bill was corrected."),
        ([FEBRUARY, rate("0.05", start="2012-01-01")], {}, "Since credit 1, a rate was changed."),
        ([FEBRUARY, TIMELY], {}, "Since credit 1, the PVU went from 10% to 46% (letter received Apr 2, 2012)."),
        (
            [bill("2012-02", ip_minutes=Decimal(500))],
            {"method": "call-detail"},
            "Since credit 1, the company moved to the call-detail method.",
        ),
    ],
)
def test_a_true_up_names_its_one_cause_and_no_other(now, settings, cause):
    figures = reckon(*now, *issued(FEBRUARY), **settings)
    assert cause_of(figures.account, figures.balances[0]).text == cause


def test_a_rate_that_starts_on_another_day_is_named_as_the_cause():
    figures = reckon(FEBRUARY, rate("0.05", start="2012-02-10"), *issued(FEBRUARY, rate("0.05", start="2012-02-20")))
    assert "the day on which a rate or factor starts" in cause_of(figures.account, figures.balances[0]).text


def test_a_first_credit_an_earlier_one_and_a_void_are_each_named_as_the_cause():
    first = issued(FEBRUARY)
    reversal, lines = draft_reversal(reckon(FEBRUARY, *first).account, first[0], D("2012-06-02"), "Slip", 2)
    for on_file, words in (
        ((), "The first credit"),
        (given_earlier(50, FEBRUARY), "given on Jun 1, 2012"),
        ((*first, reversal, *lines), "Credit 1 was voided"),
    ):
        figures = reckon(FEBRUARY, *on_file)
        assert words in cause_of(figures.account, figures.balances[0]).text


@pytest.mark.parametrize(
    ("minutes", "outstanding"), [(40_000, [0, 0, 80]), (99_900, [0, 0, Decimal("199.80")]), (100_000, [0, 0, 200])]
)
def test_what_one_bill_no_longer_needs_of_a_lump_sum_goes_to_a_bill_that_is_owed(minutes, outstanding):
    lump = given_earlier(400, *bills("2012-01", 3))
    figures = reckon(bill("2012-01", minutes), *bills("2012-02", 2), *lump)
    assert [each.outstanding for each in figures.balances] == outstanding


def test_the_last_closed_quarter_ends_the_day_before_this_one_begins():
    assert last_closed_quarter(D("2012-04-01")) == last_closed_quarter(D("2012-06-30"))
    assert last_closed_quarter(D("2012-04-01")) == Period(D("2012-01-01"), D("2012-03-31"))


def test_the_carrier_sees_a_bill_that_is_right_and_no_charge_that_is_barred():
    rows = bill("2012-02", billed_pvu=Decimal(10)), bill("2012-03", 25, billed_pvu=Decimal(12))
    quarters = quarters_of(reckon(*rows, back_billing_months=12), for_carrier=True)
    assert [each.bill_date for quarter in quarters for each in quarter.balances] == [D("2012-03-10")]


def test_an_old_charge_that_is_all_netted_against_a_later_credit_is_not_barred():
    figures = reckon(bill("2012-02", 50_000), bill("2012-03"), *issued(FEBRUARY), back_billing_months=12)
    assert [(each.outstanding, each.barred) for each in figures.balances] == [(0, False), (100, False)]


def test_a_line_for_a_whole_bill_spans_its_regular_usage_or_else_its_corrections():
    mended = bill("2012-01", 500, correction=True, bill_date="2012-03-10")
    for rows, span in (([FEBRUARY, mended], (2, 2, False)), ([mended], (1, 1, True))):
        _, line = given_earlier(1, *rows)
        assert (line.start.month, line.end.month, line.correction) == span


def halves(month, first, second, later):
    """A month of 30 days on two bills."""
    return bill(month, first, end=f"{month}-15"), bill(month, second, start=f"{month}-16", bill_date=later)


@pytest.mark.parametrize(("first", "second"), [(80_000, 20_000), (20_000, 80_000)])
def test_the_parts_of_a_split_bill_share_its_credit_by_what_each_needs(first, second):
    figures = reckon(*halves("2012-04", first, second, "2012-05-20"), *issued(bill("2012-04")))
    assert [(each.issued, each.outstanding) for each in figures.balances] == [(first // 500, 0), (second // 500, 0)]
    assert {line.kind for each in figures.balances for line in each.issued_lines} == {"due", "less-issued"}


def test_two_split_bills_are_netted_each_by_itself():
    rows = *halves("2012-04", 40_000, 40_000, "2012-05-20"), *halves("2012-06", 60_000, 60_000, "2012-07-20")
    figures = reckon(*rows, *issued(bill("2012-04"), bill("2012-06"), on="2012-08-01"))
    assert [each.outstanding for each in figures.balances] == [-20, -20, 20, 20]


def test_split_bills_that_share_a_bill_are_netted_together():
    rows = *halves("2012-04", 20_000, 50_000, "2012-07-10"), *halves("2012-06", 50_000, 80_000, "2012-07-20")
    figures = reckon(*rows, *issued(bill("2012-04"), bill("2012-06"), on="2012-08-01"))
    assert [each.outstanding for each in figures.balances] == [0, 0, 0]


def test_what_a_lump_sum_passes_on_is_still_part_of_that_sum():
    figures = reckon(bill("2012-02", 50_000), bill("2012-03"), *given_earlier(200, FEBRUARY, bill("2012-03")))
    assert [[(line.kind, line.amount) for line in each.issued_lines] for each in figures.balances] == [
        [("lump", 200), ("lump", -100)],
        [("lump", 100)],
    ]


@pytest.mark.parametrize(("minutes", "held"), [(100_000, False), (99_995, True)])
def test_a_charge_is_held_from_its_first_cent(minutes, held):
    (balance,) = reckon(bill("2012-02", minutes), *issued(FEBRUARY)).balances
    assert replace(balance, lacks_factor=True).held is held
