from decimal import Decimal

import pytest

from pvu_desk.records.facts import Usage
from pvu_desk.records.kept import Credit
from tests.gui.setup.test_setting_up import finish
from tests.support import CO, MCDANIEL, D, about, bill, letter

OUT = "originating"
HEADINGS = "CIC,Carrier,Direction,Bill date,Element,MOU,PVU billed,Intrastate rate,Interstate rate\n"


def export(path, pvus, first_month=1):
    """With no usage dates."""
    rows = (
        f"288,Made-Up,O,{month}/5/26,Switching,100000,{pvu},.04,.02\n" for month, pvu in enumerate(pvus, first_month)
    )
    path.write_text(HEADINGS + "".join(rows))
    return path


@pytest.fixture
def miskeyed(clerk, tmp_path):
    """A PVUC of 30 was keyed as 3 from June, and the clerk accepts every default of set-up."""
    clerk.drop(export(tmp_path / "bills.csv", [30] * 5 + [3] * 2))
    clerk.fill(clerk.top.company, company=CO, tariff=MCDANIEL)
    clerk.click("Next")
    assert "each bill is taken to cover the month before" in clerk.reads()
    clerk.click("Next")
    clerk.fill(clerk.top.factors.form, originating="0")
    finish(clerk, tmp_path)
    clerk.set_as_of("7/20/26")
    return clerk


def test_a_change_in_billing_is_asked_about_and_is_no_letter(miskeyed):
    clerk = miskeyed
    assert clerk.office.book.all(Usage)[0].start == D("2025-12-01")
    assert "PVUC went from 30% to 3% on Jun 5, 2026. Did a letter come?" in clerk.reads()
    assert "jumped" not in clerk.reads() and not clerk.screen.checklist.steps[1].done
    clerk.click("None came…")
    assert "a credit of $1,080.00" in clerk.reads()
    clerk.click("It was our mistake")
    assert clerk.office.figures.totals().due == 1080


def test_all_are_in_names_the_carriers_that_sent_nothing_and_issuing_warns_until_then(miskeyed):
    clerk = miskeyed
    for answered in (False, True):
        clerk.click("Issue credits")
        assert ("Letters may still be missing" in clerk.reads()) is not answered
        clerk.click("Cancel")
        if not answered:
            clerk.click("All are in")
            assert "No letter is on file from" in clerk.reads() and "(0288)" in clerk.reads()
            clerk.click("They sent none")


@pytest.mark.parametrize(("received", "asked"), [("6/4/26", False), ("6/5/26", True), ("7/20/26", True)])
def test_a_letter_is_questioned_if_it_came_no_sooner_than_billing_acted_on_it(miskeyed, received, asked):
    entry = miskeyed.go("letters").entry
    miskeyed.fill(entry.form, cic="288", direction="originating", received=received, pvuc="30")
    miskeyed.qtbot.waitUntil(lambda: "PVU" in entry.preview_card.sentence.text())
    assert ("came earlier" in entry.preview_card.sentence.text()) is asked


@pytest.mark.parametrize(("received", "due"), [("6/5/26", 1080), ("4/8/26", 1080), ("3/6/26", 1080), ("3/5/26", 0)])
def test_a_letter_of_the_three_months_before_replaces_what_the_bills_showed(miskeyed, received, due):
    clerk = miskeyed
    clerk.click("Enter the letter")
    clerk.fill(clerk.screen.entry.form, received=received, pvuc="30")
    clerk.click("Save and next")
    assert clerk.office.figures.totals().due == due


def test_a_bill_that_comes_again_under_another_month_replaces_itself(miskeyed, tmp_path):
    clerk, path = miskeyed, export(tmp_path / "august.csv", [3], 8)
    clerk.set_as_of("8/20/26")
    clerk.drop(path)
    clerk.click("Or: the month before")
    clerk.fill(clerk.top.columns.given, month="Aug 2026")
    clerk.click("Next")
    clerk.click("Import")
    assert "A bill has minutes from after its date" in clerk.reads()
    clerk.drop(path)
    clerk.click("Next")
    assert "is already on file, for usage of Aug 1, 2026 to Aug 31, 2026" in clerk.reads()
    clerk.type(clerk.top.questions["changed"], "replace")
    clerk.click("Import")
    assert [row.end for row in clerk.office.book.all(Usage) if row.bill_date.month == 8] == [D("2026-07-31")]


def this_year(new_office, *records):
    months = [bill(f"2026-{month:02}", direction=OUT, billed_pvu=Decimal(46)) for month in range(1, 10)]
    standing = letter("2026-01-01", 40, OUT, standing=True)
    return new_office(*months, standing, *records, tariff=MCDANIEL, books_from=D("2026-01-01"))


def test_a_letter_under_the_wrong_direction_or_day_is_pointed_out(clerk, new_office, qtbot):
    clerk.open(this_year(new_office), "12/19/26")
    form = clerk.go("letters").entry.form
    clerk.fill(form, cic="288", direction=OUT, pvuc="42", sent="10/6/26", received="12/19/26")
    qtbot.waitUntil(lambda: "It was sent 74 days before Dec 19, 2026" in clerk.reads())
    clerk.fill(form, direction="both", received="10/8/26")
    qtbot.waitUntil(lambda: "For it to count, enter it as Originating" in clerk.reads())
    clerk.click("Save and next")
    assert not clerk.go("today").checklist.steps[1].done and "A letter does not count as entered" in clerk.reads()


@pytest.mark.parametrize(("today", "offered"), [("10/21/26", "10/21/2026"), ("10/22/26", "")])
def test_the_day_received_is_offered_only_while_letters_come_and_is_not_kept(clerk, new_office, today, offered):
    clerk.open(this_year(new_office), today)
    form = clerk.go("letters").entry.form
    assert form["received"].text() == offered
    clerk.fill(form, cic="288", direction=OUT, pvuc="42", received="4/13/26")
    clerk.click("Save and next")
    clerk.go("today")
    clerk.go("letters")
    assert form["received"].text() == offered


def test_a_jump_is_named_before_it_is_credited_and_the_schedule_covers_the_credit(clerk, new_office, tmp_path):
    clerk.open(this_year(new_office, letter("2026-04-08", 60, OUT)), "10/20/26")
    clerk.click("Issue credits")
    clerk.click("Issue")
    assert "rose 20 points" in clerk.reads()
    clerk.click("Issue anyway")
    clerk.go("today")
    assert "Put on the carriers' next bills: 1 credit for $2,160.00" in clerk.reads()
    clerk.click("Save the schedule")
    clerk.next_file = tmp_path / "schedule.xlsx"
    clerk.click("Save as")
    assert about(tmp_path / "schedule.xlsx")["Issued"] == clerk.office.book.all(Credit)[0].amount == 2160


def test_carriers_who_were_reminded_leave_the_list(clerk, new_office):
    clerk.open(this_year(new_office), "12/19/26")
    clerk.click("Remind them")
    clerk.click("Keep to print later")
    assert "Quarterly PVUC update" not in clerk.reads()
