from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.office.checklist import Task, note_all_letters_in
from pvu_desk.office.editing import remove_records
from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.office.remembered import dismiss_all
from pvu_desk.office.today import today
from pvu_desk.office.today_items import CHECK_TITLES, DECISION_TITLES
from pvu_desk.records.facts import Pvut
from pvu_desk.rules.checks.finding import FindingKind
from tests.support import CIC, CO, MCDANIEL, OHIO, D, bill, carrier, company, letter

OUT = "originating"
OPENING_FACTOR = letter("2026-01-01", 40, OUT, standing=True)
WROTE = letter("2026-04-08", 43, OUT)


def billed(*months, pvu=46):
    return [bill(f"2026-{month:02}", direction=OUT, billed_pvu=Decimal(pvu)) for month in months]


@pytest.fixture
def office_on(new_office):
    """Its first bill is that of Feb 10, for January's minutes."""
    return lambda day, *records: new_office(*records, tariff=MCDANIEL, books_from=D("2026-02-01"), as_of=D(day))


def step(office, task):
    return next(step for step in today(office).steps if step.task == task)


def item_of(office, kind):
    (item,) = (item for item in today(office).items if getattr(item.subject, "kind", None) == kind)
    return item


def test_every_kind_of_finding_has_one_title():
    assert sorted([*DECISION_TITLES, *CHECK_TITLES]) == sorted(FindingKind)


@pytest.mark.parametrize("months", [(1, 11), (11,), (10, 11)])
def test_bills_are_not_checked_off_while_months_are_missing_until_that_is_dismissed(office_on, months):
    office = office_on("2026-12-19", *billed(*months), OPENING_FACTOR, WROTE)
    assert not step(office, Task.BILLS).done and "Bills are missing" in today(office).money.caution
    dismiss_all(office, [finding.identity for finding in item_of(office, FindingKind.MISSING_MONTH).dismissible])
    assert step(office, Task.BILLS).done and not today(office).money.caution


@pytest.mark.parametrize(
    ("months", "named"),
    [
        ((1, 2, 4, 5, 6), "March 2026"),
        ((1, 3, 6), "February 2026 and April 2026 to May 2026"),
        ((4, 5, 6), "February 2026 to March 2026"),
    ],
)
def test_the_missing_months_are_named_once_however_many_carriers_lack_them(office_on, months, named):
    theirs = [replace(row, cic="0900") for row in billed(*months)]
    office = office_on("2026-07-20", *billed(*months), carrier(cic="0900"), *theirs)
    assert step(office, Task.BILLS).status == f"Minutes are missing for {named}."
    assert f"for the minutes of {named}: " in item_of(office, FindingKind.MISSING_MONTH).line


def test_bills_are_checked_off_when_every_month_since_the_opening_is_in(office_on):
    assert step(office_on("2026-12-19", *billed(*range(1, 12))), Task.BILLS).done


def test_a_closed_window_checks_off_letters_only_on_the_clerks_word_and_only_for_that_quarter(office_on):
    office = office_on("2026-07-05", *billed(1), WROTE)
    note_all_letters_in(office, "")
    office.move_to(D("2026-07-20"))
    assert not step(office, Task.LETTERS).done
    note_all_letters_in(office, "")
    assert step(office, Task.LETTERS).done
    office.move_to(D("2026-10-20"))
    assert not step(office, Task.LETTERS).done


@pytest.mark.parametrize("day", ["2026-10-05", "2026-10-20"])
def test_letters_are_asked_for_from_three_months_before_the_opening(office_on, day):
    assert "since Nov 1, 2025" in step(office_on(day, *billed(1), OPENING_FACTOR), Task.LETTERS).status


def test_carriers_are_not_said_to_owe_until_the_letters_are_in(office_on):
    office = office_on("2026-04-20", *billed(1, 2, pvu=55), OPENING_FACTOR)
    money = today(office).money
    assert (money.owed, money.headline, money.figure) == (-360, "You owe carriers", "Not known yet")
    assert step(office, Task.CREDITS).status == "Once the letters are in."
    note_all_letters_in(office, "")
    money = today(office).money
    assert (money.headline, money.figure) == ("Carriers owe you", "$360.00")


def test_an_office_with_no_bills_is_not_said_to_owe_nothing(office_on):
    assert today(office_on("2026-04-20", WROTE)).money.figure == "Not known yet"


def test_the_headline_says_when_it_rests_on_a_missing_pvut(new_office):
    office = new_office(letter("2012-04-10", 40), bill("2012-05"), tariff=MCDANIEL, as_of=D("2012-06-20"))
    remove_records(office, list(office.book.all(Pvut)))
    assert "PVUT is missing" in today(office).money.caution


@pytest.mark.parametrize("months", [["2012-01"], ["2012-01", "2026-08"], ["2026-08"]])
def test_the_bars_add_up_to_the_headline_however_old_the_bills(new_office, months):
    bills = [bill(month, direction=OUT if month > "2014" else "terminating") for month in months]
    office = new_office(letter("2012-04-02", 40), WROTE, *bills, tariff=MCDANIEL, as_of=D("2026-12-19"))
    money = today(office).money
    assert sum(bar.outstanding for bar in money.bars) == money.owed == office.figures.totals().payable > 0
    assert len(money.bars) <= 13


def test_credits_dated_in_the_future_are_named_until_they_are_void(new_office):
    office = new_office(letter("2012-04-02", 40), bill("2012-05"), as_of=date.today() + timedelta(20))
    (credit,) = issue_credits(office, [(CO, CIC)])
    office.move_to(date.today())
    shown = today(office)
    assert shown.money.caution.startswith("Not counted yet: 1 credit for $920.00")
    assert [item.subject for item in shown.items if item.tag == "Dated ahead"] == [[credit]]
    assert "already issued" in step(office, Task.CREDITS).status
    void_credit(office, credit.number, "Wrong date")
    assert "Not counted" not in today(office).money.caution
    assert all(item.tag != "Dated ahead" for item in today(office).items)


def test_every_factor_to_change_is_on_one_line_that_cannot_be_dismissed(office_on):
    records = [*billed(*range(1, 9)), OPENING_FACTOR, WROTE]
    others = [carrier(cic=cic) for cic in ("0900", "0901")]
    theirs = [replace(record, cic=other.cic) for other in others for record in records]
    office = office_on("2026-09-20", *records, *others, *theirs)
    dismiss_all(office, [finding.identity for finding in today(office).findings])
    item = item_of(office, FindingKind.BILLED_FACTOR)
    assert len(item.members) == len(today(office).factors_to_change) == 3 and not item.dismissible
    assert all("48.7%" in member.line for member in item.members)


def test_two_companies_share_one_line_for_each_kind_of_deadline(new_office):
    other = replace(company(OHIO), company="Maple Telephone"), replace(letter("2012-06-01"), company="Maple Telephone")
    office = new_office(WROTE, *other, tariff=MCDANIEL, as_of=D("2026-12-20"))
    lines = [(item.title, len(item.members)) for item in today(office).items if item.tag == "By Jan 16"]
    assert lines == [("Quarterly updates", 2), ("Review our own factors", 2)]
