"""A 40% letter received on Apr 10, 2012, with a PVUT of 10%, gives a PVU of 46%."""

from datetime import date

import pytest

from pvu_desk.records.facts import Letter, Pvut
from tests.gui.setup.test_setting_up import finish
from tests.support import CO, MCDANIEL, D, bills, carrier, company, pvut, rate


def set_up(clerk, tmp_path, start=None, **pvuts):
    clerk.click("Set up my office")
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO, tariff=MCDANIEL, bill_day="10")
    clerk.click("Next")
    if start:
        clerk.click(start)
    clerk.fill(wizard.factors.form, **pvuts)
    clerk.click("Next")
    finish(clerk, tmp_path)
    clerk.go("carriers")
    clerk.click("Add carrier")
    clerk.fill(clerk.top.form, cic="288", carrier="Example Long Distance")
    clerk.click("Save")


def type_the_letter(clerk, received="4/10/12"):
    entry = clerk.go("letters").entry
    clerk.fill(entry.form, cic="288", received=received, pvuc="40")
    entry.preview_card.refresh()


def assert_the_acknowledgment_gives_46_percent(clerk):
    assert clerk.top is clerk.window, clerk.reads()
    assert "PVU 46%, back to Dec 29, 2011" in clerk.screen.why.toPlainText()
    clerk.click("Acknowledge")
    text = clerk.top.text.toPlainText()
    assert "46%" in text and "PVUT of 10%" in text


def test_with_every_default_accepted(clerk, tmp_path):
    set_up(clerk, tmp_path, originating="10")
    assert clerk.office.book.companies[CO].books_from == date(date.today().year, 1, 1)
    type_the_letter(clerk)
    clerk.click("Save and next")
    clerk.click("Open the books from Dec 29, 2011")
    assert "10% is your PVUT (originating)" in clerk.reads()
    clerk.click("Save")
    assert clerk.office.book.companies[CO].books_from == D("2011-12-29")
    assert_the_acknowledgment_gives_46_percent(clerk)


def test_from_2011_each_pvut_starts_with_its_own_factor(clerk, tmp_path):
    set_up(clerk, tmp_path, "From Dec 29, 2011", terminating="10", originating="7")
    starts = {pvut.direction: pvut.start for pvut in clerk.office.book.all(Pvut)}
    assert starts == {"terminating": D("2011-12-29"), "originating": D("2014-03-15")}
    type_the_letter(clerk)
    clerk.click("Save and next")
    assert_the_acknowledgment_gives_46_percent(clerk)


def test_both_offers_stand_beside_the_letter_before_it_is_saved(clerk, tmp_path):
    set_up(clerk, tmp_path, originating="10")
    type_the_letter(clerk)
    clerk.click("Open the books from Dec 29, 2011")
    assert clerk.top is clerk.window and not clerk.office.book.all(Letter)
    clerk.click("Enter our PVUT")
    clerk.click("Save")
    clerk.qtbot.waitUntil(lambda: "PVU 46%, back to Dec 29, 2011" in clerk.reads())


def test_declining_both_changes_nothing_and_today_asks_for_the_pvut(clerk, new_office):
    clerk.open(new_office(company(books_from=D("2013-01-01")), carrier(), bare=True))
    type_the_letter(clerk)
    for text in ("Save and next", "Not now", "Not now"):
        clerk.click(text)
    assert clerk.office.book.companies[CO].books_from == D("2013-01-01") and not clerk.office.book.all(Pvut)
    clerk.go("today")
    clerk.click("Add it")
    assert [clerk.top.form[name].text() for name in ("pvut", "from")] == ["", "01/01/2013"]


@pytest.mark.parametrize(("received", "opening"), [("4/10/12", "Dec 29, 2011"), ("4/16/12", "May 1, 2012")])
def test_bills_that_were_settled_are_previewed_before_the_books_open_earlier(clerk, new_office, received, opening):
    earlier_bills = bills("2012-05", 2)
    clerk.open(new_office(*earlier_bills, books_from=D("2013-01-01")))
    type_the_letter(clerk, received)
    clerk.click(f"Open the books from {opening}")
    assert "2 bills" in clerk.reads() and clerk.office.book.companies[CO].books_from == D("2013-01-01")


def test_a_letter_of_2014_asks_for_the_pvut_of_then_and_proposes_this_years(clerk, tmp_path):
    set_up(clerk, tmp_path, originating="10")
    type_the_letter(clerk, "4/10/14")
    assert "from before your books" in clerk.reads() and "earlier bills are left as they are" in clerk.reads()
    clerk.click("Save and next")
    clerk.click("Open the books from Mar 15, 2014")
    assert [clerk.top.form[name].text() for name in ("pvut", "from")] == ["10", "03/15/2014"]


def test_the_welcome_page_has_the_calculator(clerk):
    clerk.click("PVU calculator")
    assert clerk.top.answer.text() == "PVU 46%"


def test_a_pvut_of_another_direction_is_not_filled_in_where_bills_depend_on_it(clerk, new_office):
    records = company(MCDANIEL), carrier(), rate(), pvut(7, "2026-01-01", "originating"), *bills("2012-02", 2)
    clerk.open(new_office(*records, bare=True), "12/20/26")
    clerk.click("Add it")
    assert clerk.top.form["pvut"].text() == "" and "7% is your PVUT (originating)" in clerk.reads()
