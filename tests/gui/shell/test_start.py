import gc
import sqlite3
import sys
from contextlib import closing

import pytest

from pvu_desk.gui.shell import workspace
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


@pytest.fixture(params=["small", "large"])
def start(request, clerk, monkeypatch):
    """Starts the program on a file, and gives the clerk its window."""
    if request.param == "large":
        monkeypatch.setattr(workspace, "_BILLS_IN_A_MOMENT", 1)
    first, turn = clerk.window, sys.getswitchinterval()

    def started(path):
        clerk.window = open_window(path, demo=False)

    yield started
    if clerk.window is not first:
        clerk.window.files.close()
        clerk.window.close()
        clerk.window.deleteLater()
    sys.setswitchinterval(turn)
    gc.unfreeze()


def test_the_figures_follow_the_start_and_the_days_backup_follows_them(clerk, start, office):
    start(office.path)
    clerk.qtbot.waitUntil(lambda: clerk.screen.money.outstanding.text() == "$2,760.00")
    assert not clerk.office.is_opening
    clerk.qtbot.waitUntil(lambda: [each.occasion for each in list_backups(office.path)] == ["daily"])


def test_another_screen_can_be_chosen_before_the_figures_are_in(clerk, start, office):
    start(office.path)
    assert [each.letter.pvuc for each in clerk.go("letters").list.table.items] == [40]
    assert not clerk.office.is_opening


def test_damage_that_shows_only_after_the_start_brings_the_offer_of_a_backup(clerk, start, office):
    safekeeping.back_up(office, "daily")
    with closing(sqlite3.connect(office.path)) as raw, raw:
        raw.execute("UPDATE usage SET intrastate_minutes = '12x457' WHERE rowid = 2")
    start(office.path)
    clerk.qtbot.waitUntil(lambda: "The last good copy is" in clerk.reads())
    assert "a row of usage cannot be read" in clerk.reads() and clerk.window.files.session is None
    for text in ("Restore the backup", "OK"):
        clerk.click(text)
    assert clerk.office.book.all(Usage) == office.book.all(Usage)
