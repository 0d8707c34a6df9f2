import struct
from datetime import date

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QPushButton

from pvu_desk.gui.widgets.pages import Pages
from pvu_desk.records.facts import Letter
from tests.intake.letters.test_letters import eml, filled_form, mail
from tests.support import CIC, CO, DAKOTA, LEWIS, MCDANIEL, carrier, import_paths, letter

WINDOWS = 'application/x-qt-windows-mime;value="{}"'


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def shift_drop(clerk, data):
    either = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    event = QDropEvent(QPointF(9, 9), either, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier)
    event.setDropAction(Qt.DropAction.MoveAction)
    clerk.window.dropEvent(event)
    clerk.qtbot.waitUntil(lambda: clerk.top is not clerk.window)
    return event


def from_outlook(name, content):
    data = QMimeData()
    data.setData(WINDOWS.format("FileGroupDescriptorW"), struct.pack("<I72x520s", 1, name.encode("utf-16-le")))
    data.setData(WINDOWS.format("FileContents") + ";index=0", content)
    return data


def test_a_message_opens_on_its_attachment_which_can_be_seen_again_later(clerk, new_office, tmp_path):
    clerk.open(new_office())
    clerk.drop(written(tmp_path / "a.eml", eml()))
    assert clerk.top.view.part.name == "letter.pdf"
    clerk.click("Confirm and save")
    (saved,) = clerk.office.book.all(Letter)
    assert (saved.pvuc, saved.received) == (40, date(2012, 4, 2))
    clerk.go("letters").list.select(saved)
    clerk.click("Show its file")
    clerk.next_file = tmp_path / "out.pdf"
    clerk.click("Save this attachment")
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_candidates_are_marked_and_offered_and_none_is_filled_in(clerk, new_office, tmp_path):
    clerk.open(new_office())
    clerk.drop(written(tmp_path / "a.txt", "CIC 288 😀\nOur PVU is 30%. The study gives a PVU of 35%."))
    assert {each.cursor.selectedText() for each in clerk.top.view.shown.extraSelections()} == {"CIC 288", "30%", "35%"}
    clerk.fill(clerk.top.entry.form, received="10/6/14")
    clerk.click("Confirm and save")
    assert not clerk.office.book.all(Letter)
    clerk.click("35%")
    clerk.click("Confirm and save")
    assert [each.pvuc for each in clerk.office.book.all(Letter)] == [35]


def test_an_old_letter_is_not_taken_as_received_today(clerk, new_office, tmp_path):
    clerk.open(new_office(tariff=MCDANIEL))
    clerk.drop(written(tmp_path / "a.txt", "October 6, 2014\nCIC 288\nOur PVU is 30%."))
    assert "Please fill in: Direction and Received." in clerk.reads()


def test_files_dropped_together_are_taken_in_turn(clerk, new_office, tmp_path):
    clerk.open(new_office())
    table = written(tmp_path / "carriers.csv", "cic,carrier\n0333,Made-Up Voice\n")
    first, second = (written(tmp_path / f"{each}.txt", f'CIC 288\n"Our PVU is {each}%.\nThanks') for each in (30, 40))
    clerk.drop(first, table, second)
    clerk.click("Import")
    clerk.click("Skip this file")
    assert "Letter 2 of 2" in clerk.reads()
    clerk.fill(clerk.top.entry.form, received="10/6/14")
    clerk.click("Confirm and save")
    assert [each.pvuc for each in clerk.office.book.all(Letter)] == [40] and "0333" in clerk.office.book.carriers


def test_a_drop_is_never_a_move(clerk, new_office, tmp_path):
    clerk.open(new_office())
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(written(tmp_path / "a.eml", eml())))])
    event = shift_drop(clerk, data)
    assert event.isAccepted() and event.dropAction() == Qt.DropAction.CopyAction


def test_outlooks_attachment_is_taken_and_its_message_is_asked_for_as_a_file(clerk, new_office):
    clerk.open(new_office())
    shift_drop(clerk, from_outlook("..\\PVU: Q4.txt", b"CIC 288\nOur PVU is 30%."))
    assert clerk.top.entry.form["pvuc"].text() == "30"
    clerk.click("Cancel")
    shift_drop(clerk, from_outlook("Factors.msg", b""))
    assert "Drag it to your desktop first" in clerk.reads()


def test_a_filled_in_form_is_drawn_with_its_values(qapp):
    page = Pages(filled_form()).image(0, 595)
    assert any(page.pixelColor(x, y).lightness() < 100 for x in range(203, 240) for y in range(172, 184))


def test_a_day_that_has_not_come_is_questioned(clerk, new_office):
    clerk.open(new_office())
    screen = clerk.go("letters")
    clerk.fill(screen.entry.form, cic="288", received=f"1/5/{date.today().year + 2}", pvuc="30")
    clerk.click("Save and next")
    assert "has not come yet" in clerk.reads() and not clerk.office.book.all(Letter)


def test_the_list_says_which_timely_letter_governs(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), letter("2012-07-02", 42)))
    assert [row[-2] for row in clerk.go("letters").list.table.texts()] == ["Update, in force", "Initial"]


@pytest.mark.parametrize(("tariff", "way", "offered"), [(LEWIS, "terminating", True), (DAKOTA, "both", False)])
def test_a_dispute_is_offered_only_where_the_tariff_has_one(clerk, new_office, tariff, way, offered):
    clerk.open(new_office(letter("2012-07-02", direction=way), tariff=tariff))
    clerk.go("letters").list.table.select()
    shown = [each.text() for each in clerk.screen.findChildren(QPushButton) if each.isVisible()]
    assert "Ask for support…" in shown and ("Dispute…" in shown) is offered


def test_a_file_with_no_date_leaves_the_day_received_to_the_clerk(clerk, new_office, tmp_path):
    (tmp_path / "undated.txt").write_text("Dear sirs,\n\nFor CIC 0288, our terminating PVU is 37%.\n")
    clerk.open(new_office(), "10/6/14")
    clerk.drop(tmp_path / "undated.txt")
    assert (clerk.top.entry.form["pvuc"].text(), clerk.top.entry.form["received"].text()) == ("37", "")
    assert "Please fill in: Received" in clerk.reads()


def test_the_list_says_which_held_letter_governs_and_hides_none(clerk, new_office, tmp_path):
    days = ("2012-04-02", "2013-02-20", "2014-05-20", "2014-11-20", "2015-01-05")
    office = new_office(*(letter(received=day) for day in days))
    future = f"company,cic,direction,received,pvuc\n{CO},{CIC},terminating,{date.today().year + 2}-01-05,40\n"
    (tmp_path / "letters.csv").write_text(future)  # only an import takes one
    import_paths(office, tmp_path / "letters.csv")
    clerk.open(office)
    statuses = [row[-2] for row in clerk.go("letters").list.table.texts()]
    assert statuses == ["Future date", "After as-of", "Held", "In force", "Was held", "Initial"]
    clerk.screen.list.table.select(lambda judged: str(judged.letter.received) == "2014-05-20")
    for answer in ("Acknowledge", "Ask for support", "Dispute"):
        clerk.click(answer)
        clerk.top.reject()


def test_the_direction_follows_the_tariff_on_the_day_received(clerk, new_office):
    clerk.open(new_office(tariff=MCDANIEL))
    form = clerk.go("letters").entry.form
    assert form["direction"].text() == "originating"
    clerk.fill(form, received="4/10/12")
    assert form["direction"].text() == "terminating"
    clerk.fill(form, direction="facilities", received="4/10/14")
    assert form["direction"].text() == "facilities"


def test_a_messages_sheet_of_factors_is_imported_as_received_with_the_message(clerk, new_office, tmp_path):
    clerk.open(new_office(tariff=MCDANIEL))
    sheet = b"CIC,Direction,PVUC\n0288,Terminating,37\n0288,Originating,12\n"
    clerk.drop(written(tmp_path / "factors.eml", bytes(mail(("factors.csv", sheet)))))
    clerk.click("Import this workbook")
    clerk.click("Next")
    clerk.click("Import")
    received = date(2012, 4, 2)
    assert {(each.pvuc, each.received) for each in clerk.office.book.all(Letter)} == {(37, received), (12, received)}


def test_a_letters_address_and_email_are_offered_and_saved_with_it(clerk, new_office, tmp_path):
    office = new_office(carrier(cic="0555", carrier="Northgate Long Distance", address="", city="", email=""))
    message = mail(body="Our terminating PVU is 37%.\n\nNorthgate Long Distance\n100 Main St\nDenver, CO 80202")
    message["From"] = "agent@consultants.example"
    (tmp_path / "a.eml").write_bytes(bytes(message))
    clerk.open(office)
    clerk.drop(tmp_path / "a.eml")
    assert "100 Main St, Denver, CO 80202" in clerk.reads() and "agent@consultants.example" in clerk.reads()
    clerk.click("Confirm")
    saved = clerk.office.book.carriers["0555"]
    assert (saved.address, saved.city, saved.zip, saved.email) == ("100 Main St", "Denver", "80202", "")
    clerk.menu("Undo")
    assert not clerk.office.book.all(Letter) and not clerk.office.book.carriers["0555"].address


def test_a_workbook_can_be_picked_as_a_letter_and_its_candidates_are_buttons(clerk, new_office, tmp_path):
    workbook = openpyxl.Workbook()
    for cells in (["Factor report"], [], ["Carrier Code", "State", "Term PVU"], [int(CIC), "WA", 0.31]):
        workbook.active.append(cells)
    workbook.save(path := tmp_path / "factors.xlsx")
    clerk.open(new_office())
    clerk.go("letters")
    clerk.next_file = path
    clerk.click("From a file")
    sheet = clerk.top.view.shown
    picture = sheet.viewport().grab().toImage()
    marked, plain = (sheet.visualItemRect(sheet.item(row, 2)).topLeft() + QPoint(3, 3) for row in (3, 2))
    assert picture.pixel(marked) != picture.pixel(plain)
    clerk.click("31%")
    assert (clerk.top.entry.form["cic"].text(), clerk.top.entry.form["pvuc"].text()) == (CIC, "31")
