from PySide6.QtCore import QPoint, Qt

from pvu_desk.records.facts import Event
from pvu_desk.records.kept import Credit, Notice
from tests.support import CIC, CO, DAKOTA, MCDANIEL, D, bill, event, letter, pdf_text

# The audit locks the factor, so the letter of October is refused.
LOCKED = (
    letter("2012-04-02"),
    event("2012-05-01", "disputed", statement="No support"),
    event("2012-05-10", "audit-opened"),
    event("2012-06-01", "audit-completed", 30),
    letter("2012-10-02", 55),
)


def follow_link(clerk, words):
    pane = clerk.screen.timeline
    found = pane.document().find(words)
    assert not found.isNull(), pane.toPlainText()
    found.setPosition(found.selectionStart() + 1)
    pane.setTextCursor(found)
    pane.ensureCursorVisible()
    at = pane.cursorRect(found).center() + QPoint(2, 0)
    clerk.qtbot.mouseClick(pane.viewport(), Qt.MouseButton.LeftButton, pos=at)


def start_notice(clerk, kind):
    clerk.go("mail")
    clerk.click("Write a notice")
    clerk.fill(clerk.top.form, cic=CIC, kind=kind)
    clerk.click("Continue")


def test_a_dispute_shows_that_the_last_letter_was_refused_and_offers_the_others(clerk, new_office):
    clerk.open(new_office(*LOCKED), "10/20/12")
    clerk.go("disputes")
    clerk.menu("Dispute…")
    form = clerk.top.form
    clerk.fill(form, cic=CIC)
    shown = form["contests"].box.currentText()
    assert "55%" in shown and "refused" in shown and "governs no bill" in clerk.reads()
    clerk.fill(form, contests="2012-04-02")
    assert "governs no bill" not in clerk.reads()


def test_a_dispute_of_an_earlier_letter_needs_a_ground_and_names_that_letter(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), letter("2012-07-02", 41)), "8/1/12")
    start_notice(clerk, "dispute")
    assert "In question: 41%" in clerk.reads()
    clerk.fill(clerk.top.form, contests="2012-04-02")
    clerk.click("Save and write")
    assert "choose a ground" in clerk.reads() and not clerk.office.book.all(Event)
    clerk.click("Ground: the data")
    clerk.click("Save and write")
    assert "40% in your letter received April 2, 2012" in clerk.top.text.toPlainText()
    clerk.click("Cancel")
    follow_link(clerk, "Change")
    clerk.click("Save")
    assert [each.contests for each in clerk.office.book.all(Event)] == [D("2012-04-02")]


def test_a_new_notice_records_no_event_that_is_on_file(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), event("2012-05-01", "disputed", statement="No support")), "5/3/12")
    start_notice(clerk, "dispute")
    clerk.click("Record its request")
    assert "Record it as one" in clerk.reads()
    clerk.click("Keep to print later")
    (notice,) = clerk.office.book.all(Notice)
    assert "No support" in pdf_text(clerk.office.content(notice.pdf)) and len(clerk.office.book.all(Event)) == 1


def test_a_disputes_request_for_work_papers_is_recorded_with_the_letter(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), event("2012-05-01", "disputed", statement="No support")), "5/3/12")
    start_notice(clerk, "dispute")
    clerk.click("Keep to print later")
    steps = [(step.event, step.date) for step in clerk.office.figures.of_account(CO, CIC).cases[0].events]
    assert steps == [("disputed", D("2012-05-01")), ("verification-requested", D("2012-05-03"))]


def test_south_dakotas_question_is_recorded_as_a_request(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", 60, "both"), tariff=DAKOTA), "5/3/12")
    start_notice(clerk, "dispute")
    clerk.click("Save and write")
    assert clerk.top.text.toPlainText().startswith("Re: Question about")
    assert [each.event for each in clerk.office.book.all(Event)] == ["verification-requested"]


def test_a_default_notice_starts_on_the_direction_that_is_billed(clerk, new_office):
    clerk.open(new_office(bill("2012-05"), tariff=MCDANIEL), "5/3/14")
    start_notice(clerk, "default")
    assert clerk.top.text.toPlainText().startswith("Re: Default terminating")


def test_the_case_file_says_whom_it_is_for(clerk, new_office):
    clerk.open(new_office(*LOCKED), "10/20/12")
    clerk.go("disputes")
    clerk.click("Case file")
    assert "do not send it to the carrier" in clerk.reads()


def test_the_links_of_a_timeline_change_an_event_write_its_notice_and_show_it(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), event("2012-05-01", "disputed", statement="No support")), "5/3/12")
    clerk.go("disputes")
    follow_link(clerk, "Change")
    clerk.fill(clerk.top.form, date="5/2/12")
    clerk.click("Save")
    assert [each.date for each in clerk.office.book.all(Event)] == [D("2012-05-02")]
    follow_link(clerk, "Write the notice")
    clerk.click("Keep to print later")
    assert [each.kind for each in clerk.office.book.all(Notice)] == ["dispute"]
    assert "Write the notice" not in clerk.screen.timeline.toPlainText()
    follow_link(clerk, "Show")
    assert "dispute" in clerk.top.windowTitle()


def test_saved_wording_is_used_by_the_next_notice_and_an_unknown_field_is_refused(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02")), "4/3/12")
    clerk.go("mail")
    clerk.click("Standard wording")
    clerk.type(clerk.top.kind, "acknowledgment")
    clerk.type(clerk.top.text, "Thank you, {nobody}.")
    clerk.click("Save")
    assert "nobody" in clerk.top.error.text()
    clerk.type(clerk.top.text, "Thank you from {company}.")
    clerk.click("Save")
    start_notice(clerk, "acknowledgment")
    assert clerk.top.text.toPlainText().strip() == f"Thank you from {clerk.screen.session.company}."


def test_an_earlier_credit_is_checked_beside_its_fields(clerk, new_office):
    clerk.open(new_office(bill("2012-02"), letter("2012-04-02")))
    clerk.go("credits", "Issued")
    clerk.click("Enter an earlier credit")
    form = clerk.top.form
    clerk.fill(form, cic=CIC, from_="6/30/12", to="1/1/12", date="7/1/12", amount="10.005")
    clerk.click("Save")
    assert "ends before" in form.errors["to"].text() and "dollars and cents" in form.errors["amount"].text()
    clerk.fill(form, from_="1/1/12", to="6/30/12", amount="10")
    clerk.click("Save")
    assert [str(credit.amount) for credit in clerk.office.book.all(Credit)] == ["10.00"]
