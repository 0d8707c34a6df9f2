import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QApplication, QComboBox, QLabel, QLineEdit, QTabWidget

from pvu_desk.gui.editing import record_dialog
from pvu_desk.gui.shell import manual_dialog, system
from pvu_desk.gui.shell.application import report_unexpected
from pvu_desk.gui.shell.workspace import SCREENS
from pvu_desk.gui.widgets.pages import Pages
from pvu_desk.gui.widgets.preferences import recent_files
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office import safekeeping
from pvu_desk.progress import Cancelled
from pvu_desk.records.facts import Letter
from pvu_desk.resources import MANUAL
from tests.support import AWKWARD_NAME, OHIO, about, bill, bills, carrier, company, event, letter, pdf_text, rate


def every_tab(clerk):
    for name in SCREENS:
        tabs = clerk.go(name).findChild(QTabWidget)
        for index in range(tabs.count() if tabs else 1):
            if tabs:
                tabs.setCurrentIndex(index)
            assert clerk.top is clerk.window, clerk.reads()
            yield name


@pytest.mark.parametrize("office", ["sample", "empty", "without a company"])
def test_every_screen_fits_names_its_controls_and_shows_text_as_text(clerk, new_office, office):
    if office == "sample":
        clerk.click("Explore the sample")
        assert clerk.screen.needs_you.items and not recent_files()
    else:
        clerk.open(new_office(bare=office != "empty"))
    for name in every_tab(clerk):
        assert (
            clerk.window.minimumSizeHint().boundedTo(clerk.window.size()) == clerk.window.minimumSizeHint()
            and clerk.window.width() == 1366
        ), name
        for kind in (QLineEdit, QComboBox, QAbstractItemView):
            for widget in clerk.screen.findChildren(kind):
                inner = isinstance(widget.parent(), QComboBox | QAbstractItemView)
                assert widget.accessibleName() or inner or not widget.isVisible(), (name, widget)
        assert all(
            each.textFormat() == Qt.TextFormat.PlainText for each in clerk.screen.findChildren(QLabel) if each.text()
        )
        assert not clerk.window.grab().isNull()


@pytest.mark.parametrize("office", ["sample", "without a company"])
def test_no_button_raises_an_unexpected_error(clerk, new_office, monkeypatch, office):
    clerk.click("Explore the sample") if office == "sample" else clerk.open(new_office(bare=True))
    monkeypatch.setattr("pvu_desk.gui.widgets.prompts.QFileDialog.getSaveFileName", lambda *_: ("", ""))
    monkeypatch.setattr("pvu_desk.gui.widgets.prompts.QFileDialog.getOpenFileName", lambda *_: ("", ""))
    monkeypatch.setattr("pvu_desk.gui.widgets.prompts.QFileDialog.getOpenFileNames", lambda *_: ([], ""))
    pressed = set()
    for name in every_tab(clerk):
        for text in [
            each.text()
            for each in clerk.screen.findChildren(QAbstractButton)
            if each.inherits("QPushButton") and not each.menu()
        ]:
            live = [
                each
                for each in clerk.screen.findChildren(QAbstractButton)
                if each.text() == text and each.isVisible() and each.isEnabled()
            ]
            if live and (name, text) not in pressed:
                pressed.add((name, text))
                live[0].click()
                while clerk.top is not clerk.window:
                    clerk.top.reject()
                clerk.go(name)
    assert len(pressed) > 10


def test_a_table_sorts_filters_copies_and_remembers_its_widths(clerk, new_office):
    office = new_office(carrier(cic="0001", carrier="=cmd"), carrier(cic="0002", carrier=AWKWARD_NAME))
    clerk.open(office)
    table = clerk.go("carriers").table
    table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    assert [row[0] for row in table.texts()] == ["0288", "0002", "0001"]
    clerk.menu("Filter this list")
    clerk.type(clerk.window.focusWidget(), "CMD")
    clerk.qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == (
        "CIC\tCarrier\tTerm. PVUC\tTerm. PVU\tLast letter\tOutstanding\tOpen case\n0001\t'=cmd\t\t10%\t\t$0.00\t\n"
    )
    table.setColumnWidth(0, 123)
    clerk.menu("Close the office")
    clerk.click("office")
    assert clerk.go("carriers").table.columnWidth(0) == 123


def test_a_second_clerk_may_only_look(clerk, new_office):
    clerk.next_file = new_office().path
    clerk.menu("Open…")
    assert "is in use by" in clerk.reads()
    clerk.click("Look read-only")
    clerk.go("carriers")
    clerk.click("Add carrier")
    assert "read-only" in clerk.reads()


def test_restoring_from_the_menu_and_after_damage(clerk, new_office):
    office = new_office()
    safekeeping.back_up(office, "daily")
    clerk.open(office)
    clerk.fill(clerk.go("letters").entry.form, cic="288", received="4/2/12", pvuc="40")
    clerk.click("Save and next")
    clerk.menu("Backups and restore")
    clerk.top.table.select()
    for text in ("Restore the selected", "Restore", "OK"):
        clerk.click(text)
    assert not clerk.office.book.all(Letter)
    assert clerk.go("history").table.items[0].label.startswith("Restore from")
    clerk.menu("Close the office")
    office.path.write_bytes(office.path.read_bytes()[:9000])
    clerk.click("office")
    assert "is damaged" in clerk.reads()
    for text in ("Restore the backup", "OK"):
        clerk.click(text)
    assert clerk.office.book.all(Letter)[0].pvuc == 40  # the file that the first restore replaced


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_plainly_and_what_was_typed_stays(clerk, new_office, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "excepthook", report_unexpected)
    monkeypatch.setattr(record_dialog, "save_record", lambda *_: 1 / 0)
    clerk.open(new_office())
    clerk.go("carriers")
    clerk.click("Add carrier")
    clerk.fill(clerk.top.form, cic="1", carrier="Typed")
    clerk.click("Save")
    assert "did not expect" in clerk.reads() and "ZeroDivisionError" in (tmp_path / "log" / "errors.log").read_text()
    clerk.click("OK")
    assert clerk.top.form["carrier"].text() == "Typed"


def test_long_work_shows_progress_and_can_be_cancelled(clerk):
    def endless(progress):
        while not threading.Event().wait(0.01):
            progress(1, 2)

    QTimer.singleShot(0, lambda: clerk.click("Cancel"))
    with pytest.raises(Cancelled):
        run_task(clerk.window, "Working…", endless)


@pytest.mark.parametrize(("two_sided", "pages"), [(False, 2), (True, 3)])
def test_a_batch_prints_at_actual_size_and_each_letter_on_its_own_sheet(
    clerk, new_office, monkeypatch, tmp_path, two_sided, pages
):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", to_file)
    if two_sided:  # printing to a file ignores the setting
        monkeypatch.setattr(QPrinter, "duplex", lambda _: QPrinter.DuplexMode.DuplexLongSide)
    clerk.open(new_office(carrier(cic="0432"), letter("2012-04-02"), *bills("2012-01", 1)), "10/2/14")
    clerk.click("Remind them")
    clerk.click("Print all")
    assert [tuple(map(round, size)) for size in Pages((tmp_path / "printed.pdf").read_bytes()).sizes] == [
        (612, 792)
    ] * pages


def test_f1_opens_the_manual_at_the_screen_and_the_calculator_calculates(clerk):
    clerk.click("Explore the sample")
    clerk.go("disputes")
    clerk.menu("Manual")
    assert "dispute" in clerk.top.contents.currentItem().text().lower()
    clerk.click("Close")
    clerk.menu("PVU calculator")
    clerk.fill(clerk.top.form, pvuc="15", pvut="6", tariff="oh-mcclure")
    assert clerk.top.answer.text() == "PVU 20%"


def test_the_manual_lists_every_page():
    assert {page.stem for page in MANUAL.glob("*.md")} == set(manual_dialog.PAGES)


def test_the_self_test_passes():
    assert (
        "Self-test passed"
        in subprocess.run(
            [sys.executable, "-m", "pvu_desk.gui", "--self-test"], capture_output=True, text=True, check=True
        ).stdout
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a screen or Qt's libraries")
def test_with_no_screen_the_demo_writes_its_documents_and_missing_libraries_are_named(tmp_path, monkeypatch):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    said = subprocess.check_output(
        [sys.executable, "-m", "pvu_desk.gui", "--demo"], env=environment | {"TMPDIR": str(tmp_path)}, text=True
    )
    schedule, notice = (Path(line.strip()) for line in said.splitlines()[1:3])
    assert "no screen" in said and about(schedule)["Total credit due"] > 0 and "we dispute" in pdf_text(notice)
    monkeypatch.setattr(system, "_loads", lambda library: "EGL" not in library)
    assert re.search(
        r"sudo (apt-get install -y libegl1|dnf install -y mesa-libEGL)$",
        system.missing_libraries_message(system.install_command()),
    )


def test_exit_asks_before_dropping_a_typed_letter(clerk, new_office):
    clerk.open(new_office())
    clerk.fill(clerk.go("letters").entry.form, pvuc="40")
    clerk.menu("Exit")
    assert "is not saved" in clerk.reads()
    clerk.click("Go back")
    assert clerk.window.isVisible()
    clerk.menu("Exit")
    clerk.click("Exit without it")
    assert not clerk.window.isVisible() and clerk.window.files.session is None


def test_down_goes_from_the_filter_to_its_match(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", 40), letter("2012-07-02", 81)))
    screen = clerk.go("letters")
    clerk.type(box := screen.findChild(QLineEdit, "filter"), "81")
    box.setFocus()
    clerk.qtbot.waitUntil(box.hasFocus)
    clerk.qtbot.keyClick(box, Qt.Key.Key_Down)
    assert screen.list.table.current.letter.pvuc == 81


def test_issuing_shows_what_is_in_dispute_and_restoring_says_what_it_drops(clerk, new_office):
    disputed = event("2012-05-01", "disputed", note="No support")
    office = new_office(
        bill("2012-02"), letter("2012-04-02"), disputed, carrier(cic="0999"), bill("2012-02", cic="0999")
    )
    safekeeping.back_up(office, "daily")
    clerk.open(office)
    clerk.click("Issue credits")
    table = clerk.top.table
    assert [row[-2:] for row in table.texts()] == [["$920.00", "$720.00"], ["$200.00", ""]]
    table.horizontalHeader().setSortIndicator(3, Qt.SortOrder.AscendingOrder)
    assert "2 credits for $1,120.00" in clerk.reads()
    clerk.click("Issue")
    clerk.menu("Backups and restore")
    clerk.top.table.select(lambda backup: backup.occasion == "daily")
    clerk.click("Restore the selected")
    assert "since: 2 credits. Carriers may already hold" in clerk.reads()


def test_a_missing_address_can_be_added_from_the_notice(clerk, new_office):
    clerk.open(new_office(carrier(cic="0999", address=""), letter("2012-04-02", cic="0999")))
    clerk.go("letters").list.table.select()
    clerk.click("Acknowledge")
    assert "no full mailing address" in clerk.reads()
    clerk.click("Add the address")
    clerk.fill(clerk.top.form, address="1 Sample Road", city="Sampleton")
    clerk.click("Save")
    assert "You can change the text" in clerk.reads() and "no full mailing address" not in clerk.reads()


def test_a_damaged_office_can_be_restored_from_a_backup_kept_elsewhere(clerk, new_office, tmp_path):
    office = new_office(letter("2012-04-02"))
    safekeeping.save_copy(office, copy := tmp_path / "on a drive.pvu")
    office.close()
    office.path.write_bytes(b"damaged")
    clerk.next_file = office.path
    clerk.menu("Open…")
    clerk.next_file = copy
    clerk.click("Choose a backup")
    assert len(clerk.office.book.all(Letter)) == 1


def test_a_missing_rate_that_holds_back_a_credit_cannot_be_dismissed(clerk, new_office):
    clerk.open(new_office(company(), carrier(), rate(start="2012-02-15"), bill("2012-02"), bare=True))
    dismiss = {item.line.partition(":")[0]: item.dismissible for item in clerk.screen.needs_you.items}
    assert dismiss["Bills are missing"] and not dismiss["A rate is missing"] and not dismiss["No PVUT on file"]


@pytest.mark.parametrize(("side", "offered"), [("carrier", True), ("company", False)])
def test_a_case_offers_a_reminder_only_for_what_the_carrier_owes(clerk, new_office, side, offered):
    asked = event("2012-07-20", "verification-requested", side=side)
    clerk.open(new_office(letter("2012-04-02"), asked, tariff=OHIO), "9/1/12")
    timeline = clerk.go("disputes").timeline.toPlainText()
    assert "Overdue" in timeline and ("Send a reminder" in timeline) is offered
