import sqlite3
import subprocess
import sys
import weakref
from contextlib import closing

import pytest

from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.start import open_window
from pvu_desk.office import safekeeping
from pvu_desk.records.facts import Usage
from pvu_desk.store.backups import list_backups
from tests.support import bills, letter


@pytest.fixture
def office(new_office):
    office = new_office(letter("2012-04-02"), *bills("2012-01", 3))
    office.close()
    return office


@pytest.fixture
def start(clerk):
    """Starts the program on a file, and gives the clerk its window."""
    first = clerk.window

    def started(path):
        clerk.window = open_window(path, demo=False)

    yield started
    if clerk.window is not first:
        clerk.window.files.close()
        clerk.window.close()
        clerk.window.deleteLater()


def test_the_figures_follow_the_start_and_the_days_backup_follows_them(clerk, start, office):
    start(office.path)
    assert clerk.screen.money.outstanding.text() == "$2,760.00"
    clerk.qtbot.waitUntil(lambda: [backup.occasion for backup in list_backups(office.path)] == ["daily"])


def test_the_window_is_painted_before_the_office_code_loads():
    script = (
        "import sys; from pvu_desk.gui.start import show_window;"
        "print(show_window().windowHandle().isExposed(), {'sqlalchemy', 'pvu_desk.rules'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "True set()"


def test_qt_and_the_screens_load_only_on_the_windows_thread():
    script = """
import sys, threading
from pvu_desk.gui.start import main

def watch(event, arguments):
    if event == "import" and arguments[0].startswith(("PySide6", "pvu_desk.gui")):
        print("imported on", threading.current_thread().name)

sys.addaudithook(watch)
sys.exit(main(["--self-test"]))
"""
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert {line for line in lines if line.startswith("imported on")} == {"imported on MainThread"}


@pytest.mark.parametrize("leaving", ["Close the office", "Explore the sample"])
def test_a_closed_office_is_freed(clerk, leaving):
    clerk.click("Explore the sample")
    for name in ScreenName:
        clerk.go(name)
    office, figures = weakref.ref(clerk.office), weakref.ref(clerk.office.figures)
    clerk.menu(leaving)
    clerk.qtbot.waitUntil(lambda: office() is None and figures() is None)


def test_a_damaged_file_at_the_start_brings_the_offer_of_a_backup(clerk, start, office):
    safekeeping.back_up(office, "daily")
    with closing(sqlite3.connect(office.path)) as raw, raw:
        raw.execute("UPDATE usage SET intrastate_minutes = '12x457' WHERE rowid = 2")
    start(office.path)
    clerk.qtbot.waitUntil(lambda: "The last good copy is" in clerk.reads())
    assert "a row of usage cannot be read" in clerk.reads() and clerk.window.files.session is None
    for text in ("Restore the backup", "OK"):
        clerk.click(text)
    assert clerk.office.book.all(Usage) == office.book.all(Usage)
