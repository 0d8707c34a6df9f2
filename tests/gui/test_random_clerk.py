"""Whatever the clerk presses, nothing unexpected happens and the file holds what the window shows.

The offices are those of a fixed day, but Go to today and opening a file still follow the calendar.
For a longer search: PVU_RANDOM_SEEDS=0-99 PVU_RANDOM_MOVES=500 python -m pytest tests/gui/test_random_clerk.py
"""

import os
import sys
import traceback
from datetime import date
from functools import partial
from pathlib import Path
from random import Random

import pytest
from PySide6.QtGui import QDesktopServices
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication, QFileDialog

from pvu_desk.gui.shell.application import report_unexpected
from pvu_desk.gui.widgets import tasks
from pvu_desk.office import demo
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from tests.gui.random_clerk import RandomClerk
from tests.support import everything

DAY = date(2026, 10, 20)
FIRST_SEED, LAST_SEED = map(int, os.environ.get("PVU_RANDOM_SEEDS", "0-0").split("-"))
MOVES = int(os.environ.get("PVU_RANDOM_MOVES", "100"))
FILES = {
    "bills.csv": "CIC,Carrier,Direction,Bill date,Month,MOU,PVU billed\n288,Made-Up,O,3/12/26,Feb-26,100000,33.5\n",
    "unknown.csv": "Who,Way,How many\n288,O,100\n",
    "letter.eml": "From: a@made-up.example\nDate: 3 Apr 2026 10:00 -0700\n\nCIC 0288: our originating PVUC is 27%.\n",
    "claim.txt": "CIC 0902 disputes your bill of March 5, 2026. Claim NG-1: we are withholding $412.50.\n",
    "empty.pdf": "",
}


@pytest.fixture
def unexpected(monkeypatch):
    """The errors that the program would report as unexpected."""
    errors = []

    def report(kind, error, trace):
        if isinstance(error, Refusal | Cancelled):
            report_unexpected(kind, error, trace)
        else:
            errors.append("".join(traceback.format_exception(error)))

    monkeypatch.setattr(sys, "excepthook", report)
    return errors


@pytest.fixture(autouse=True)
def clipboard_and_theme(clerk):
    """Both belong to the application, which all tests share."""
    QApplication.clipboard().clear()
    yield
    QApplication.clipboard().clear()
    clerk.window.use_theme("system")


def keep_inside(folder, chance, monkeypatch):
    """Every file that she chooses or names is in this folder, and no other program or printer is started."""
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)

    def any_file():
        return chance.choice(["", *(str(path) for path in sorted(folder.iterdir()) if path.is_file())])

    monkeypatch.chdir(folder)
    monkeypatch.setattr(Path, "home", lambda: folder)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (any_file(), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([any_file()], ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, name, ___: (str(folder / Path(name).name), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: chance.choice(["", str(folder)]))
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: True)
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: 0)


def without_timed_events(window, monkeypatch):
    """The day's backup and the end of a status message would come at another move on a slower machine."""
    monkeypatch.setattr(window.files, "back_up_daily", lambda: None)
    window._message_timer.setInterval(10**9)


def cancel_some_tasks(chance, monkeypatch):
    start = tasks._Task.__init__

    def start_and_maybe_cancel(task):
        start(task)
        if chance.random() < 0.05:
            task.cancelled.set()

    monkeypatch.setattr(tasks._Task, "__init__", start_and_maybe_cancel)


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
@pytest.mark.parametrize("office", ["sample", "empty", "without a company"])
def test_a_random_clerk_meets_no_unexpected_error(clerk, new_office, unexpected, monkeypatch, tmp_path, office, seed):
    without_timed_events(clerk.window, monkeypatch)
    monkeypatch.setattr(demo, "build_demo", partial(demo.build_demo, today=DAY))
    if office == "sample":
        clerk.click("Explore the sample")
    else:
        clerk.open(new_office(bare=office != "empty"), f"{DAY:%m/%d/%Y}")
    keep_inside(tmp_path / "files", Random(seed), monkeypatch)
    cancel_some_tasks(Random(seed), monkeypatch)
    random_clerk = RandomClerk(clerk, Random(f"{office} {seed}"))
    for _ in range(MOVES):
        random_clerk.act()
        assert not unexpected, "\n".join([*random_clerk.trail[-15:], *unexpected])
    if session := clerk.window.files.session:
        with Office.open(session.office.path, session.as_of, read_only=True) as saved:
            assert set(everything(saved.book)) == set(everything(session.book))
