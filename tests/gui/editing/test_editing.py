from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from pvu_desk.office import safekeeping
from pvu_desk.office.editing import Attachment, save_record
from pvu_desk.office.office import Office
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.tariffs.terms import RULE_GROUPS, RULES
from tests.support import AS_OF, CIC, CO, D, bill, company, damage_document, letter


def test_changing_a_letter_replaces_it_and_moves_the_credit(clerk, new_office):
    clerk.open(new_office(bill("2012-02"), letter("2012-04-02", 40)))
    clerk.go("letters").list.table.select()
    clerk.click("Change")
    clerk.fill(clerk.top.entry.form, pvuc="30")
    clerk.click("Save")
    assert [each.pvuc for each in clerk.office.book.all(Letter)] == [30]
    assert "Due $740.00" in clerk.go("credits").due.totals.text()


def test_save_and_add_another_moves_on_a_month_and_clears_the_minutes(clerk, new_office):
    clerk.open(new_office())
    clerk.go("bills", "Minutes")
    clerk.menu("New on this screen")
    form = clerk.top.form
    clerk.fill(form, cic=CIC, from_="2/1/12", to="2/29/12", bill_date="3/5/12", intrastate_minutes="1000")
    clerk.click("Save and add another")
    assert form["intrastate_minutes"].text() == ""
    clerk.fill(form, intrastate_minutes="2000")
    clerk.click("Save")
    assert sorted(
        (each.start, each.end, each.bill_date, each.intrastate_minutes) for each in clerk.office.book.all(Usage)
    ) == [
        (D("2012-02-01"), D("2012-02-29"), D("2012-03-05"), 1000),
        (D("2012-03-01"), D("2012-03-31"), D("2012-04-05"), 2000),
    ]


def test_switching_company_narrows_the_list_and_takes_the_next_letter(clerk, new_office):
    other = "Zenith Sample Telephone"
    clerk.open(new_office(company(company=other), letter("2012-04-02", 40), letter("2012-04-03", 25, company=other)))
    screen, box = clerk.go("letters"), clerk.window.workspace.company

    def factors():
        return sorted(each.letter.pvuc for each in screen.list.table.items)

    assert factors() == [25, 40]
    clerk.qtbot.keyClick(box, Qt.Key.Key_Down)
    assert box.currentText() == CO and factors() == [40]
    clerk.qtbot.keyClick(box, Qt.Key.Key_Down)
    assert factors() == [25]
    clerk.fill(screen.entry.form, cic=CIC, received="7/2/12", pvuc="26")
    clerk.click("Save and next")
    assert {each.company for each in clerk.office.book.all(Letter) if each.pvuc == 26} == {other}


def test_switching_revision_keeps_what_each_one_says(clerk, new_office):
    clerk.open(new_office())
    clerk.go("company", "Tariffs")
    clerk.click("Make your own")
    editor = clerk.top
    days = editor.fields["window_days"]
    first = days.text()
    clerk.click("Add a revision")
    editor.groups.setCurrentRow(RULE_GROUPS.index(RULES["window_days"].group))
    clerk.type(days.widget, "22")
    box = next(each for each in editor.findChildren(QComboBox) if each.accessibleName() == "Revision")
    clerk.qtbot.keyClick(box, Qt.Key.Key_Up)
    assert days.text() == first != "22"
    clerk.qtbot.keyClick(box, Qt.Key.Key_Down)
    assert days.text() == "22"


def test_back_up_now_makes_a_copy_that_holds_the_records(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", 40)))
    clerk.menu("Backups and restore")
    clerk.click("Back up now")
    (backup,) = [each for each in clerk.top.table.items if each.occasion == "by request"]
    with Office.open(backup.path, AS_OF, True) as copy:
        assert [each.pvuc for each in copy.book.all(Letter)] == [40]


def test_a_damaged_document_is_offered_back_from_a_backup(clerk, new_office):
    office, scan = new_office(), Attachment("letter.txt", b"Our PVUC is 40%.")
    save_record(office, letter("2012-04-02", document=scan.digest), attachments=[scan])
    safekeeping.back_up(office, "daily")
    damage_document(office, scan.content)
    clerk.open(office)
    clerk.menu("Check the file")
    assert "“letter.txt”" in clerk.reads()
    clerk.click("Get it back")
    assert clerk.office.content(scan.digest) == scan.content
