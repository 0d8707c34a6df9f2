from decimal import Decimal
from itertools import pairwise

import pytest
from msgspec.structs import replace

from pvu_desk.office.editing import remove_records, save_record
from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.quarter_accrual import quarter_accrual
from pvu_desk.rules.credits.roll_forward import roll_forward
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start
from tests.support import CIC, CO, D, bill, bills, letter, rate, reckon

FIRST, SECOND, THIRD = (Period(D(day), quarter_end(D(day))) for day in ("2012-01-01", "2012-04-01", "2012-07-01"))


def moves(figures, period):
    found = roll_forward(figures, period).movements
    return [(each.opening, each.new, each.true_ups, each.issued, each.closing) for each in found]


def on(office, day):
    office.move_to(D(day))
    return office.figures.of_account(CO, CIC)


@pytest.fixture
def credited(new_office):
    """Each month's bill earns $200. The first quarter's two are credited on April 5."""
    office = new_office(*bills("2012-01", 5), as_of=D("2012-04-05"))
    issue_credits(office, [(CO, CIC)], FIRST)
    return office


@pytest.mark.parametrize("as_of", ["2012-03-31", "2012-04-01", "2012-04-02", "2013-01-01"])
def test_a_letter_that_reaches_back_leaves_a_closed_quarter_as_it_was(as_of):
    figures = reckon(*bills("2012-01", 5), letter("2012-04-02"), as_of=as_of)
    assert moves(figures, FIRST) == [(0, 400, 0, 0, 400)]
    assert roll_forward(figures, FIRST).later_true_ups == (1440 if as_of >= "2012-04-02" else 0)


def test_that_letter_is_a_true_up_in_its_own_quarter():
    assert moves(reckon(*bills("2012-01", 5), letter("2012-04-02")), SECOND) == [(400, 2760, 1440, 0, 4600)]


@pytest.mark.parametrize(
    ("before", "after"),
    [(bill("2012-01"), bill("2012-01", 150_000)), (rate(), rate("0.045")), (None, letter("2012-03-20", 3))],
)
def test_an_edit_behind_an_issued_credit_is_a_true_up_and_no_restatement(credited, before, after):
    save_record(credited, after, before)
    figures = on(credited, "2012-05-01")
    difference = sum(each.outstanding for each in figures.balances_in(FIRST))
    assert difference > 0 and moves(figures, FIRST) == [(0, 400, 0, 0, 400)]
    assert moves(figures, ALL_TIME)[-1][-1] == figures.totals.outstanding
    issue_credits(credited, [(CO, CIC)], FIRST)
    ((opening, _, true_ups, issued, _),) = moves(on(credited, "2013-01-01"), SECOND)
    assert (opening, true_ups, issued) == (400, difference, 400 + difference)


def test_an_edit_that_is_not_issued_yet_stays_out_of_closed_quarters(credited):
    save_record(credited, bill("2012-01", 150_000), bill("2012-01"))
    closed = on(credited, "2012-06-30")
    assert (moves(closed, SECOND), roll_forward(closed, SECOND).later_true_ups) == ([(400, 600, 0, 400, 600)], 100)
    assert moves(on(credited, "2012-08-01"), THIRD) == [(600, 0, 100, 0, 700)]


def test_a_void_ends_what_its_credit_froze(credited):
    save_record(credited, bill("2012-01", 50_000), bill("2012-01"))
    void_credit(credited, 1, "Made up")
    assert moves(on(credited, "2013-01-01"), ALL_TIME) == [(0, 400, 0, 0, 400), (400, 600, -100, 0, 900)]


def test_a_difference_netted_against_other_bills_is_a_true_up_of_that_credit(credited):
    company = credited.book.companies[CO]
    save_record(credited, replace(company, back_billing_months=3), company)
    save_record(credited, bill("2012-01", 50_000), bill("2012-01"))
    on(credited, "2012-07-05")
    assert [each.amount for each in issue_credits(credited, [(CO, CIC)])] == [Decimal(500)]
    assert moves(on(credited, "2013-01-01"), THIRD) == [(600, 0, -100, 500, 0)]


@pytest.mark.parametrize("case", ["audits", "windows"])
def test_each_quarter_opens_where_the_last_closed_whatever_the_as_of_dates(case_office, case):
    office = case_office(case)
    for day in ("2012-04-05", "2012-10-05", "2013-07-05"):
        office.move_to(D(day))
        issue_credits(office, list(office.figures.accounts))
    starts = [quarter_start(D("2012-01-01"), later) for later in range(10)]
    for account in (each.account for each in office.figures.select()):
        latest = AccountFigures(account, D("2015-06-01"))
        for start, following in pairwise(starts):
            quarter = Period(start, following - DAY)
            then = AccountFigures(account, quarter.end)
            seen = [moves(each, quarter) for each in (then, AccountFigures(account, following + 40 * DAY), latest)]
            assert seen[0] == seen[1] == seen[2]
            closing = sum(each[-1] for each in seen[0])
            assert closing == then.totals.outstanding
            assert closing == sum(each[0] for each in moves(latest, Period(following))[:1])


@pytest.mark.parametrize(
    ("bill_date", "first", "second"), [("2012-03-31", (0, 200), (200, 0)), ("2012-04-01", None, (0, 200))]
)
def test_a_bill_is_new_in_the_quarter_of_its_own_date(bill_date, first, second):
    figures = reckon(bill("2012-02", bill_date=bill_date))
    assert moves(figures, FIRST) == ([(*first, 0, 0, 200)] if first else [])
    assert moves(figures, SECOND) == [(*second, 0, 0, 200)]


def test_a_period_of_one_day_has_that_days_bill():
    assert moves(reckon(*bills("2012-01", 3)), Period(D("2012-03-10"), D("2012-03-10"))) == [(200, 200, 0, 0, 400)]


def test_a_credit_of_a_periods_first_day_is_not_in_its_opening_balance(credited):
    figures = on(credited, "2012-07-01")
    assert moves(figures, Period(D("2012-04-05"), D("2012-04-09"))) == [(400, 0, 0, 400, 0)]
    assert moves(figures, Period(D("2012-04-06"), D("2012-04-10"))) == [(0, 200, 0, 0, 200)]


def test_an_edit_counts_from_the_day_of_the_credit_that_makes_it_up(credited):
    save_record(credited, bill("2012-01", 150_000), bill("2012-01"))
    credited.move_to(D("2012-04-08"))
    issue_credits(credited, [(CO, CIC)], FIRST)
    figures = on(credited, "2012-07-01")
    assert moves(figures, Period(end=D("2012-02-10"))) == [(0, 200, 0, 0, 200)]
    assert moves(figures, Period(SECOND.start, D("2012-04-07"))) == [(400, 0, 0, 400, 0)]
    assert moves(figures, Period(SECOND.start, D("2012-04-08"))) == [(400, 0, 100, 500, 0)]


def test_an_edit_to_the_bill_of_the_opening_day_is_no_restatement(new_office):
    office = new_office(bill("2012-01"), as_of=D("2012-04-05"), books_from=D("2012-02-10"))
    issue_credits(office, [(CO, CIC)])
    save_record(office, bill("2012-01", 150_000), bill("2012-01"))
    assert moves(office.figures.of_account(CO, CIC), FIRST) == [(0, 200, 0, 0, 200)]


def test_a_bill_of_a_quarters_last_day_is_rated_as_it_stood_then():
    assert moves(reckon(bill("2012-02", bill_date="2012-03-31"), letter("2012-04-02")), FIRST) == [(0, 200, 0, 0, 200)]


def test_each_of_three_quarters_opens_with_the_last_ones_close():
    assert [each[0] for each in moves(reckon(*bills("2012-01", 8)), ALL_TIME)] == [0, 400, 1000]


@pytest.fixture
def lowered(new_office):
    """Two bills of 2023, each credited $200 in its own quarter. In January 2024 the first falls by $80."""
    office = new_office(bill("2023-05"), bill("2023-09"), back_billing_months=12)
    for day in ("2023-06-15", "2023-10-15"):
        office.move_to(D(day))
        issue_credits(office, [(CO, CIC)])
    office.move_to(D("2024-01-15"))
    save_record(office, bill("2023-05", 60_000), bill("2023-05"))
    return office


@pytest.mark.parametrize("as_of", ["2023-12-31", "2024-01-15", "2024-06-10", "2024-06-11", "2024-07-15", "2026-01-01"])
def test_a_charge_that_passes_the_limit_unissued_moves_no_closed_quarter(lowered, as_of):
    figures, fourth = on(lowered, as_of), Period(D("2023-10-01"), D("2023-12-31"))
    assert moves(figures, fourth) == [(0, 200, 0, 200, 0)]
    assert roll_forward(figures, fourth).later_true_ups == -80


def test_nothing_is_accrued_for_a_barred_charge_that_is_in_no_closing_balance(lowered):
    accrual = quarter_accrual(on(lowered, "2024-10-15"), D("2024-09-30"))
    assert (accrual.amount, accrual.not_accrued) == (0, 0)


def test_a_charge_is_a_true_up_of_the_credit_that_nets_it_and_of_no_earlier_one(lowered):
    save_record(lowered, bill("2024-06"))
    on(lowered, "2024-07-15")
    assert [credit.amount for credit in issue_credits(lowered, [(CO, CIC)])] == [120]
    assert moves(on(lowered, "2025-01-01"), ALL_TIME) == [(0, 200, 0, 200, 0)] * 2 + [(0, 200, -80, 120, 0)]


def test_a_dated_fall_that_is_netted_later_is_a_true_up_only_once(new_office):
    office = new_office(letter("2012-04-02"), bill("2012-01"), as_of=D("2012-04-05"), back_billing_months=3)
    issue_credits(office, [(CO, CIC)])
    save_record(office, letter("2012-07-02", 35, corrects="2012-04-02", reason="Mistyped"))
    save_record(office, bill("2012-09"))
    on(office, "2012-10-15")
    issue_credits(office, [(CO, CIC)])
    assert moves(on(office, "2013-01-01"), ALL_TIME)[-2:] == [(0, 0, -90, 0, -90), (-90, 830, 0, 740, 0)]


def test_a_credited_bill_moved_past_its_credits_date_is_due_once(credited):
    save_record(credited, bill("2012-02", bill_date="2012-04-20"), bill("2012-02"))
    figures = on(credited, "2012-08-01")
    assert moves(figures, SECOND)[0][-1] == figures.totals.outstanding == 600


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (bill("2011-12", 31_337), bill("2011-12", 5)),
        (bill("2012-01"), bill("2012-01", 50_000)),
        (rate(), rate("0.05")),
        (letter("2012-04-02"), letter("2012-04-02", 25)),
    ],
)
def test_an_edit_behind_a_credit_moves_no_quarter_that_closed_under_another_pvu(new_office, before, after):
    office = new_office(bill("2011-12", 31_337), bill("2012-01"), letter("2012-04-02"), as_of=D("2012-04-05"))
    issue_credits(office, [(CO, CIC)])
    closed = moves(on(office, "2012-08-01"), Period(end=SECOND.end))
    save_record(office, after, before)
    assert moves(on(office, "2012-08-01"), Period(end=SECOND.end)) == closed


def test_a_credited_bill_that_is_gone_stays_in_its_quarter_before_its_credits_date_too(new_office):
    office = new_office(bill("2012-01"), as_of=D("2012-07-05"))
    issue_credits(office, [(CO, CIC)])
    remove_records(office, [bill("2012-01")])
    assert moves(on(office, "2012-04-01"), FIRST) == moves(on(office, "2013-01-01"), FIRST) == [(0, 200, 0, 0, 200)]
