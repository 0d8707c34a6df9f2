from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.office.checklist import (
    Task,
    checklist,
    credits_to_post,
    note_all_letters_in,
    note_factors_saved,
    note_schedule_saved,
    period_to_report,
    was_reminded,
)
from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits
from pvu_desk.records.book import Book
from pvu_desk.records.kept import Credit, Posting
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.deadlines.listing import account_deadlines
from tests.support import CIC, CO, MCDANIEL, D, bill, carrier, event, letter, notice, reckon

OUT = "originating"
STANDING = letter("2026-01-01", 40, OUT, standing=True)
WROTE = letter("2026-04-08", 40, OUT)


def billed(month, pvu=46):
    return bill(month, direction=OUT, billed_pvu=Decimal(pvu))


EARLIER_BILLS = [billed(f"2026-{month:02}") for month in range(1, 8)]


@pytest.fixture
def office_on(new_office):
    return lambda day, *records: new_office(*records, tariff=MCDANIEL, books_from=D("2026-01-01"), as_of=D(day))


def step(office, task):
    return next(each for each in checklist(office) if each.task == task)


def test_nothing_is_ticked_before_any_bill_is_in(office_on):
    assert not any(each.done for each in checklist(office_on("2026-10-20")))


@pytest.mark.parametrize(("day", "done"), [("2026-10-10", True), ("2026-10-11", False)])
def test_a_bill_is_looked_for_from_the_day_after_the_bill_day(office_on, day, done):
    assert step(office_on(day, *EARLIER_BILLS, billed("2026-08")), Task.BILLS).done is done


@pytest.mark.parametrize(("day", "done"), [("2026-10-16", False), ("2026-10-17", True)])
def test_letters_are_waited_for_until_the_window_closes(office_on, day, done):
    office = office_on(day, billed("2026-08"), WROTE)
    assert not step(office, Task.LETTERS).done
    note_all_letters_in(office, "")
    assert step(office, Task.LETTERS).done is done


def test_a_new_office_is_asked_for_its_letters_until_it_says_that_none_came(office_on):
    office = office_on("2026-12-19", billed("2026-08"), STANDING)
    asked = step(office, Task.LETTERS)
    assert not asked.done and "since Oct 1, 2025" in asked.status
    note_all_letters_in(office, "")
    assert step(office, Task.LETTERS).done


def test_nothing_is_all_clear_while_a_billed_carriers_letter_may_be_missing(office_on):
    others = carrier(cic="0900"), replace(billed("2026-08"), cic="0900"), replace(STANDING, cic="0900")
    office = office_on("2026-12-19", billed("2026-08"), STANDING, letter("2026-04-08", 40, OUT), *others)
    tasks = Task.LETTERS, Task.FACTORS, Task.CREDITS
    assert not any(step(office, task).done for task in tasks)
    assert step(office, Task.CREDITS).status == "Once the letters are in."
    assert step(office, Task.LETTERS).silent == ("0900",)
    note_all_letters_in(office, "")
    assert all(step(office, task).done for task in tasks)


def test_a_factor_sheet_is_asked_for_again_only_by_a_later_bill_that_ignores_it(office_on):
    office = office_on("2026-10-20", billed("2026-08", 40), STANDING, WROTE)
    note_factors_saved(office, "")
    assert step(office, Task.FACTORS).done and not office.undo_stack
    save_record(office, billed("2026-09", 40))
    assert step(office, Task.FACTORS).done
    office.move_to(D("2026-12-19"))
    save_record(office, billed("2026-10", 40))
    assert not step(office, Task.FACTORS).done
    save_record(office, billed("2026-11"))
    assert step(office, Task.FACTORS).done


def test_a_dispute_outdates_the_saved_schedule(office_on):
    office = office_on("2026-10-20", billed("2026-08"), STANDING, WROTE)
    note_schedule_saved(office, "", ALL_TIME)
    assert step(office, Task.SCHEDULE).done
    save_record(office, event("2026-10-19", "disputed", direction=OUT))
    assert step(office, Task.SCHEDULE).status == "The figures have changed since it was saved."


def test_a_schedule_counts_if_it_covers_the_closed_quarter_and_its_figures_stand(office_on):
    office = office_on("2026-10-20", billed("2026-08", 40), STANDING)
    note_schedule_saved(office, "", Period(D("2026-07-02"), D("2026-09-30")))
    assert not step(office, Task.SCHEDULE).done
    note_schedule_saved(office, "", ALL_TIME)
    save_record(office, billed("2026-09", 40))
    assert step(office, Task.SCHEDULE).done
    save_record(office, billed("2026-07", 40))
    assert "have changed" in step(office, Task.SCHEDULE).status


def test_a_charge_that_is_held_back_leaves_the_credits_unticked(office_on):
    assert "held back" in step(office_on("2026-10-20", billed("2026-08")), Task.CREDITS).status


@pytest.mark.parametrize(("bill_date", "done"), [("2026-09-30", False), ("2026-10-01", True)])
def test_any_bill_of_the_month_is_the_months_bill(office_on, bill_date, done):
    last = bill("2026-08", direction=OUT, bill_date=bill_date)
    assert step(office_on("2026-10-20", *EARLIER_BILLS, last), Task.BILLS).done is done


@pytest.mark.parametrize(("day", "done"), [("2026-09-30", True), ("2026-10-01", False)])
def test_credits_are_asked_for_once_their_quarter_has_closed(office_on, day, done):
    assert step(office_on(day, billed("2026-08", 40), STANDING, WROTE), Task.CREDITS).done is done


def test_the_letters_step_counts_the_carriers_that_wrote(office_on):
    records = billed("2026-08"), letter("2026-10-05", 40, OUT)
    found = [
        step(office_on(day, *records, *others), Task.LETTERS)
        for day, others in (
            ("2026-10-06", []),
            ("2026-10-06", [carrier(cic="0900")]),
            ("2026-10-17", [carrier(cic="0900")]),
        )
    ]
    assert [(each.done, each.window_open, each.status) for each in found] == [
        (True, False, "1 of 1 carrier sent a new factor this quarter."),
        (False, True, "1 of 2 carriers sent a new factor this quarter. They have until Oct 16, 2026."),
        (False, False, "This quarter's letter is on file for 1 of 2 carriers. Did any more come?"),
    ]


@pytest.mark.parametrize(
    ("day", "kind", "reminded"),
    [
        ("2012-05-15", "request", False),
        ("2012-05-16", "request", False),
        ("2012-05-17", "request", True),
        ("2012-07-05", "request", True),
        ("2012-07-06", "request", False),
        ("2012-07-01", "dispute", False),
        ("2012-07-01", "verification", False),
    ],
)
def test_a_request_of_the_two_months_before_a_window_closes_is_its_reminder(day, kind, reminded):
    book, figures = Book.of([notice(day, kind)]), reckon(as_of="2012-07-05")
    due = [each.due for each in account_deadlines(figures) if was_reminded(book, each, figures.as_of)]
    assert due == ([D("2012-07-16")] if reminded else [])


def test_credits_are_to_be_posted_for_half_a_year_unless_they_are_void_or_posted():
    def credit(number, day, kind="credit", **more):
        return Credit(number=number, cic=CIC, date=D(day), kind=kind, amount=Decimal(1), **{"company": CO} | more)

    days = "2026-04-19", "2026-04-20", "2026-04-21", "2026-10-20", "2026-10-21", "2026-09-01", "2026-09-01"
    others = (
        credit(8, "2026-09-02", "reversal", reverses=7),
        credit(9, "2026-09-02", "earlier"),
        credit(10, "2026-09-02", company="Other"),
        Posting(number=6, company=CO, cic=CIC, bill_date=D("2026-09-10")),
    )
    book = Book.of([*(credit(number, day) for number, day in enumerate(days, 1)), *others])
    assert [each.number for each in credits_to_post(book, CO, D("2026-10-20"))] == [3, 4]


@pytest.mark.parametrize(
    ("issued", "start"),
    [("2026-09-29", "07"), ("2026-09-30", "07"), ("2026-10-01", "04"), ("2026-10-20", "04"), ("2026-10-21", "04")],
)
def test_the_period_to_report_takes_in_what_is_still_owed_or_was_issued_since_the_quarter_closed(
    office_on, issued, start
):
    office = office_on(issued, billed("2026-04", 40), STANDING)
    issue_credits(office, [(CO, CIC)])
    office.move_to(D("2026-10-20"))
    assert period_to_report(office) == Period(D(f"2026-{start}-01"), D("2026-09-30"))


def test_the_credits_step_names_the_closed_quarter_or_the_day_that_this_one_closes(office_on):
    statuses = [
        step(office_on("2026-10-20", row, STANDING, WROTE), Task.CREDITS).status
        for row in (billed("2026-08"), billed("2026-09", 40))
    ]
    assert "Q3" in statuses[0] and "Jan 1, 2027" in statuses[1]


def test_with_nothing_outstanding_the_credits_are_ticked(office_on):
    assert step(office_on("2026-10-20", billed("2026-08"), STANDING, WROTE), Task.CREDITS).done
