"""What a first-time clerk could not read, or misread."""

from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from pvu_desk.gui.shell.search_box import SearchBox
from pvu_desk.office.issuing import issue_credits
from tests.support import CIC, CO, bill, carrier, event, letter


def test_a_dispute_says_which_figure_is_used_and_what_may_come_back_and_urges_no_audit(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), bill("2012-02"), event("2012-05-01", "disputed")))
    screen = clerk.go("disputes")
    assert "40%, is still used on the bills" in screen.timeline.toPlainText()
    assert [each.text() for each in screen.findChildren(QPushButton, "primary") if each.isVisible()] == []
    clerk.go("credits", "Accrual for disputes")
    assert "carriers may owe you up to $720.00 back." in clerk.reads()


def test_an_issued_credit_is_one_line_of_history(clerk, new_office):
    office = new_office(letter("2012-04-02"), bill("2012-02"))
    issue_credits(office, [(CO, CIC)])
    clerk.open(office)
    (line,) = clerk.go("history").changes.items
    assert (line.record, line.after) == ("credit 1", f"$920.00, Made-Up Long Distance ({CIC}) with {CO}")


def test_search_results_do_not_overlap(clerk, new_office):
    clerk.open(new_office(carrier(cic="0432")))
    box = clerk.window.findChild(SearchBox)
    clerk.qtbot.keyClicks(box, "m")
    popup = QApplication.activePopupWidget()
    first, second = (popup.visualRect(popup.model().index(row, 0)) for row in range(2))
    popup.hide()
    assert first.bottom() < second.top()


def test_a_field_keeps_its_height_after_an_error(clerk):
    clerk.click("Set up my office")
    form = clerk.top.company
    clerk.click("Next")
    clerk.qtbot.wait(20)
    assert form["method"].widget.height() == form["tariff"].widget.height()


def test_several_letter_files_can_be_chosen_at_once(clerk, new_office, tmp_path, monkeypatch):
    paths = [tmp_path / "one.txt", tmp_path / "two.txt"]
    taken = []
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
    monkeypatch.setattr("pvu_desk.gui.letters.screen.letters_from_files", lambda *given: taken.extend(given[2]))
    clerk.open(new_office())
    clerk.go("letters")
    clerk.click("From a file")
    assert taken == paths
