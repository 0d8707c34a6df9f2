"""The window offers only what the tariff allows, and keeps what is seldom wanted until it is asked for."""

import pytest
from PySide6.QtWidgets import QPushButton

from pvu_desk.gui.letters.form_area import FormArea
from tests.gui.disputes.test_cases import LOCKED
from tests.rules.disputes.test_ways_out import DISPUTED
from tests.support import CIC, DAKOTA, LEWIS, MCDANIEL, OHIO, D, event, letter

ASK, DISPUTE = "Ask for support…", "Dispute…"
ABOUT_OURS = ["The carrier asks us to support our factor…", "The carrier disputes our factor…"]


def buttons(clerk):
    return {button.text(): button for button in clerk.top.findChildren(QPushButton) if button.isVisible()}


@pytest.mark.parametrize(
    ("tariff", "expected"),
    [(LEWIS, [ASK, DISPUTE]), (OHIO, [ASK, DISPUTE, *ABOUT_OURS]), (DAKOTA, [ASK, "Record an agreed factor…"])],
)
def test_a_case_starts_only_as_the_tariff_allows(clerk, new_office, tariff, expected):
    clerk.open(new_office(tariff=tariff))
    clerk.go("disputes")
    assert [action.text() for action in buttons(clerk)["Start a case"].menu().actions()] == expected


@pytest.mark.parametrize(
    ("records", "tariff", "expected"),
    [
        ([letter("2012-04-02")], LEWIS, {ASK, DISPUTE}),
        ([letter("2012-04-02", direction="both")], DAKOTA, {ASK}),
        ([event("2012-05-01", "disputed", statement="No study"), letter("2012-04-02")], LEWIS, {ASK}),
        (LOCKED, LEWIS, set()),
    ],
    ids=["accepted", "no disputes", "already disputed", "refused"],
)
def test_a_letter_offers_only_the_steps_that_can_be_taken(clerk, new_office, records, tariff, expected):
    clerk.open(new_office(*records, tariff=tariff))
    clerk.go("letters").list.select(records[-1])
    assert buttons(clerk).keys() & {ASK, DISPUTE} == expected


def test_a_notice_that_cannot_be_written_is_not_offered_or_says_why_at_once(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", direction="both"), tariff=DAKOTA))
    clerk.go("mail")
    clerk.click("Write a notice")
    box = clerk.top.form["kind"].box
    offered = {box.itemData(index): box.itemText(index) for index in range(box.count())}
    assert offered["dispute"] == "Question about a factor" and not any("audit" in kind for kind in offered)
    clerk.fill(clerk.top.form, cic=CIC, kind="reminder")
    assert "Nothing from this carrier is overdue" in clerk.reads() and not buttons(clerk)["Continue"].isEnabled()
    clerk.fill(clerk.top.form, kind="verification")
    assert buttons(clerk)["Continue"].isEnabled()


def test_missing_basis_is_flagged_on_request(clerk, new_office):
    late = letter("2012-05-01")
    clerk.open(new_office(late))
    screen = clerk.go("letters")
    screen.list.select(late)
    assert screen.list.table.texts()[0][-2:] == ["Late, in force", ""] and "basis" not in screen.why.toPlainText()
    clerk.click("Flag missing basis")
    assert screen.list.table.texts()[0][-1] == "No basis, No support" and "No basis" in screen.why.toPlainText()


def test_deadlines_from_before_the_books_are_shown_on_request(clerk, new_office):
    clerk.open(new_office(tariff=MCDANIEL, books_from=D("2020-01-01")), "2/1/20")
    tab = clerk.go("deadlines").windows
    assert [card.text() for card in tab.cards] == ["Updates, 2020 Q2"]
    clerk.click("Show deadlines from before")
    assert [card.figure for card in tab.cards][1:] == ["Settled", "Settled"]


def test_more_cuts_off_no_field_of_the_letter_form(clerk, new_office):
    clerk.open(new_office())
    area = clerk.go("letters").findChild(FormArea)
    field = clerk.screen.entry.form["reason"].widget
    clerk.click("More")
    clerk.qtbot.wait(10)
    clerk.qtbot.waitUntil(lambda: field.isVisible() and field.mapTo(area, field.rect().topRight()).x() < area.width())
    assert area.widget().width() <= area.viewport().width()


def test_opening_an_audit_says_what_each_way_out_recovers_and_that_the_dispute_was_not_sent(clerk, new_office):
    clerk.open(new_office(*DISPUTED), "11/20/12")
    clerk.go("disputes")
    clerk.click("Ways out")
    assert "An audit finds its records inadequate\n$3,600.00" in clerk.reads()
    clerk.click("Close")
    clerk.click("Open an audit")
    assert "would recover none of the $3,600.00" in clerk.reads() and "no notice of it is on file" in clerk.reads()
    clerk.click("Cancel")
    clerk.click("Record an agreed factor")
    assert "You agree on 20%, from Oct 1, 2012\n$1,440.00" in clerk.reads()
    clerk.fill(clerk.top.form, pvuc="40")
    assert "You agree on 40%, from Oct 1, 2012\n$720.00" in clerk.reads()
