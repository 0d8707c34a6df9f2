"""`pvu-desk --self-test`: proves that an installed copy has every part, by using each on the sample office."""

import io
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from importlib import import_module
from pathlib import Path
from zoneinfo import ZoneInfo

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QMessageBox, QTabWidget

from pvu_desk.crash_log import log_unexpected
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.shell.application import make_application
from pvu_desk.gui.shell.manual_dialog import ManualDialog
from pvu_desk.gui.shell.window import MainWindow
from pvu_desk.gui.shell.workspace import SCREENS
from pvu_desk.gui.widgets.pages import Pages
from pvu_desk.office import demo
from pvu_desk.office.call_studies import keep_study, open_call_files, read_calls, tally_calls
from pvu_desk.office.letter_files import text_of_file
from pvu_desk.office.mail import case_file
from pvu_desk.office.office import Office
from pvu_desk.office.own_tariffs import checked
from pvu_desk.office.paperwork import calendar_file
from pvu_desk.office.sheets import open_sheets
from pvu_desk.office.support import support_report

# Loaded only for a rare file or for printing, so nothing below would miss them.
_RARELY_LOADED = (
    "xlrd",
    "compressed_rtf",
    "striprtf.striprtf",
    "olefile",
    "defusedxml.ElementTree",
    "PySide6.QtPrintSupport",
    "pvu_desk.gui.importing.wizard",
    "pvu_desk.cli.actions",
)


def self_test() -> int:
    caught: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: caught.append(error)
    failures = 0
    with tempfile.TemporaryDirectory(prefix="pvu-self-test-", ignore_cleanup_errors=True) as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        make_application()
        window = MainWindow()
        window.show()
        window.start()
        for name, step in _steps(window, Path(folder)):
            try:
                step()
                QApplication.processEvents()
                if caught:
                    raise caught.pop()
                _require(not window.findChildren(QMessageBox), "the window showed a message")
                print(f"ok      {name}")
            except Exception as error:
                failures += 1
                log_unexpected(error)
                print(f"FAILED  {name}\n{traceback.format_exc()}")
        window.close()
    verdict = f"failed {failures} of its steps" if failures else "passed"
    print(f"Self-test {verdict}, on Qt's {QApplication.platformName()} platform.")
    return 1 if failures else 0


def _steps(window: MainWindow, folder: Path) -> Iterator[tuple[str, Callable[[], object]]]:
    yield "sample office", window.files.explore
    if session := window.files.session:
        yield "call study", partial(_call_study, session.office)
        yield "workbook and notice", partial(_documents, session.office, folder)
        yield from ((f"screen: {title}", partial(_screen, window, name)) for name, title in SCREENS.items())
        yield "support file", partial(_support_file, session.office)
    yield "protected PDF", _protected_pdf
    yield "time zone", _time_zone
    yield "manual", lambda: _require(bool(ManualDialog(window, "today").page.toPlainText()), "the manual is empty")
    yield "other libraries", lambda: [import_module(name) for name in _RARELY_LOADED]


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)


def _screen(window: MainWindow, name: ScreenName) -> None:
    window.workspace.go(name)
    for tabs in window.workspace.shown.findChildren(QTabWidget):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            window.grab()
    _require(window.workspace.shown.isVisible() and not window.grab().isNull(), "the screen was not drawn")


def _call_study(office: Office) -> None:
    files = open_call_files(office.book, demo.sample_calls(office))
    tally = tally_calls(office.book, demo.CEDAR, read_calls(files, demo.SAMPLE_IP_LINES), {})
    _require(tally.counted == tally.records > 0, "some sample calls were not counted")
    keep_study(office, demo.CEDAR, files, tally, {})


def _documents(office: Office, folder: Path) -> None:
    schedule, letter = demo.write_samples(office, folder)
    about = {row[0]: row[-1] for row in open_sheets([schedule])[0].rows if row}
    _require(Decimal(about["Total credit due"]) == office.figures.totals().due, "the workbook's total differs")
    _require("we dispute" in text_of_file(letter.name, letter.read_bytes()).text, "the notice lacks its text")
    figures = office.figures.of_account(demo.CEDAR, "0902")
    _require(
        not Pages(case_file(office, figures, figures.cases[0])).image(0, 300).isNull(), "the case file was not drawn"
    )
    _require(b"VALARM" in calendar_file(office), "the calendar has no reminders")
    checked(figures.account.tariff)


def _support_file(office: Office) -> None:
    report = support_report(office)
    _require("The file is sound" in report and "SQLAlchemy" in report, "the support file lacks a part")


def _protected_pdf() -> None:
    """As a carrier protects a letter: it opens without a password, but may not be changed."""
    from reportlab.lib.pdfencrypt import StandardEncryption
    from reportlab.pdfgen.canvas import Canvas

    page = Canvas(pdf := io.BytesIO(), encrypt=StandardEncryption("", "owner", canModify=0, strength=128))
    page.drawString(72, 720, "Made up: our PVU-C factor is 40%.")
    page.save()
    _require("40%" in text_of_file("letter.pdf", pdf.getvalue()).text, "the protected PDF was not read")


def _time_zone() -> None:
    """Windows has no table of zones that Python can read, so the program carries one."""
    noon = datetime(2014, 7, 1, 12, tzinfo=UTC)
    _require(noon.astimezone(ZoneInfo("America/Los_Angeles")).hour == 5, "Pacific time is wrong")
