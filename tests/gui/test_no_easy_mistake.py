import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QScrollArea

from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.editing.record_dialog import edit_record
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.appearance import apply_theme, icon, tone_color
from pvu_desk.office import history
from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Letter
from pvu_desk.records.kept import Notice
from tests.support import AS_OF, CIC, CO, DAKOTA, bill, carrier, letter


def press_undo(clerk, widget):
    clerk.window.activateWindow()
    widget.setFocus()
    clerk.qtbot.waitUntil(widget.hasFocus)
    clerk.qtbot.keyClick(widget, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)


def test_ctrl_z_says_that_nothing_was_done_or_that_a_credit_is_voided_instead(clerk, new_office):
    clerk.open(new_office(bill("2012-02")))
    press_undo(clerk, clerk.window.workspace.sidebar)
    assert "nothing to undo" in clerk.reads()
    clerk.click("OK")
    issue_credits(clerk.office, [(CO, CIC)])
    clerk.menu("Undo")
    assert "void it under Credits" in clerk.reads()


def test_undo_says_that_the_office_is_read_only_or_that_the_entry_was_built_upon(new_office):
    office = new_office()
    save_record(office, carrier(cic="0432"))
    added = office.last_action
    save_record(office, letter("2012-04-02", cic="0432"))
    with pytest.raises(Refusal, match="later work has built on it"):
        history.reverse_action(office, added, "Undo")
    with pytest.raises(Refusal, match="read-only"):
        history.undo(Office.open(office.path, AS_OF, read_only=True))


@pytest.mark.parametrize(("typed", "letters_left"), [("", 0), ("4", 1)])
def test_ctrl_z_in_a_field_undoes_the_last_save_only_if_nothing_was_typed_there(clerk, new_office, typed, letters_left):
    clerk.open(new_office())
    save_record(clerk.office, letter("2012-04-02"))
    field = clerk.go("letters").entry.form["pvuc"].widget
    clerk.qtbot.keyClicks(field, typed)
    for _ in range(len(typed) + 1):
        press_undo(clerk, field)
    assert (field.text(), clerk.office.book.count(Letter)) == ("", letters_left)


def test_an_error_goes_when_it_is_mended_in_any_field_and_others_stay(clerk, new_office):
    clerk.open(new_office())
    edit_record(clerk.window, clerk.window.files.session, "usage")
    form = clerk.top.form
    clerk.fill(form, cic="288", from_="5/1/12", to="3/31/12", bill_date="4/10/12", intrastate_minutes="x", piu="y")
    clerk.click("Save")
    clerk.fill(form, intrastate_minutes="10")
    assert [name for name, error in form.errors.items() if error.isVisible()] == ["piu"]
    clerk.fill(form, piu="")
    clerk.click("Save")
    clerk.fill(form, intrastate_minutes="20")
    assert "before it starts" in clerk.reads()
    clerk.fill(form, from_="3/1/12")
    assert "before it starts" not in clerk.reads()


def test_set_up_clears_a_mended_error_asks_before_closing_and_shows_the_new_company(clerk, new_office):
    clerk.open(new_office())
    clerk.go("company")
    clerk.click("Add a company")
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO, tariff=DAKOTA, bill_day="5")
    clerk.click("Next")
    assert "already" in clerk.reads()
    clerk.fill(wizard.company, company="Pine Telephone")
    assert "already" not in clerk.reads()
    clerk.click("Next")
    clerk.click("Cancel")
    clerk.click("Go back")
    clerk.fill(wizard.factors.form, both="5")
    clerk.click("Next")
    clerk.click("Finish")
    assert clerk.window.workspace.company.currentText() == "Pine Telephone"
    assert clerk.screen.details.forms[0]["company"].text() == "Pine Telephone"


def test_escape_and_closing_ask_before_dropping_an_edited_notice(clerk, new_office):
    clerk.open(new_office(bill("2012-02")))
    for edited in (False, True):
        write_notice(clerk.window, clerk.window.files.session, "request", CO, CIC)
        dialog = clerk.top
        clerk.qtbot.keyClicks(dialog.text, "P.S." * edited)
        clerk.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
        assert ("has not been saved" in clerk.reads()) == edited
    clerk.click("Go back")
    assert clerk.top is dialog and "P.S." in dialog.text.toPlainText()
    dialog.close()
    clerk.click("Close without it")
    assert clerk.top is clerk.window and not clerk.office.book.all(Notice)


def test_every_note_of_an_import_can_be_read_on_a_small_screen(clerk, new_office, tmp_path):
    clerk.open(new_office())
    paths = [tmp_path / f"carriers {number}.csv" for number in range(9)]
    for number, path in enumerate(paths):
        path.write_text(f"cic,carrier,Shoe size {number}\n070{number},Made-up {number},9\n")
    clerk.drop(*paths)
    wizard = clerk.top
    wizard.resize(1340, 660)
    if "check the columns" in clerk.reads():
        clerk.click("Next")
    clerk.qtbot.wait(20)
    notes = next(each for each in wizard.findChildren(QLabel) if each.isVisible() and "Shoe size 0" in each.text())
    assert all(f"Shoe size {number}" in notes.text() for number in range(9))
    assert notes.height() >= notes.heightForWidth(notes.width())
    area = next(each for each in wizard.findChildren(QScrollArea) if each.isAncestorOf(notes))
    assert not area.verticalScrollBar().maximum() and len(wizard.files.table.items) == 9


def test_a_long_note_on_an_imported_row_is_in_view_and_whole(clerk, new_office, tmp_path):
    clerk.open(new_office())
    path = tmp_path / "letters.csv"
    path.write_text(f"company,cic,direction,received,pvuc\n{CO},288,sideways,some day or other,far too many\n")
    clerk.drop(path)
    rows = clerk.top.rows.table
    clerk.qtbot.waitUntil(lambda: rows.rowHeight(0) > rows.verticalHeader().defaultSectionSize())
    assert "far too many" in rows.texts()[0][2] and rows.rowHeight(0) >= rows.sizeHintForRow(0)
    assert rows.columnViewportPosition(2) + rows.columnWidth(2) <= rows.viewport().width()


@pytest.mark.parametrize("chosen_by", ["the clerk", "the system"])
def test_icons_and_rich_text_follow_a_change_to_the_dark_theme(clerk, new_office, chosen_by, request):
    app = QApplication.instance()
    request.addfinalizer(lambda: apply_theme(app, "light"))
    clerk.open(new_office())
    workspace, light = clerk.window.workspace, tone_color("quiet").name()
    pane = ReasonsPane("Reasons", "Nothing yet.")
    if chosen_by == "the clerk":
        clerk.menu("Dark")
    else:
        app.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert tone_color("quiet").name() in pane.toHtml() and light not in pane.toHtml()
    assert workspace.as_of.actions()[0].icon().cacheKey() == icon("deadlines").cacheKey()
    assert workspace.sidebar.item(0).icon().cacheKey() == icon("today").cacheKey()
