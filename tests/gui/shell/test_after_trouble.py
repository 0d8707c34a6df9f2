"""What the window shows after a task is cancelled, a restore fails, or the file changes under it."""

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox

from pvu_desk.gui.common import session as session_module
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.credits import due_tab
from pvu_desk.gui.tariffs import tariff_tabs
from pvu_desk.office import safekeeping
from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.records.facts import Letter
from pvu_desk.store.lock import WriterLock
from tests.support import AS_OF, CIC, CO, bills, carrier, company, letter

OTHER = "Other Telephone"


def cancel(*_):
    raise Cancelled


def choose(box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


@pytest.fixture
def two_companies(clerk, new_office):
    clerk.open(new_office(replace(company(), company=OTHER), *bills("2012-02", 3)))
    return clerk


def test_cancel_on_valuing_the_readings_leaves_no_box_of_the_last_company(two_companies, monkeypatch):
    clerk = two_companies
    readings = clerk.go("company", "Readings").readings
    with monkeypatch.context() as patch:
        patch.setattr(tariff_tabs, "run_task", cancel)
        choose(clerk.window.workspace.company, OTHER)
    assert not any(box.isVisible() for box in readings.findChildren(QCheckBox))
    clerk.click("Value the readings")
    readings.boxes["round_pvu"].click()
    assert {name: found.round_pvu for name, found in clerk.office.book.companies.items()} == {CO: False, OTHER: True}


@pytest.mark.parametrize(
    ("name", "tab"), [("bills", "Minutes"), ("credits", "Next bill run"), ("credits", "Accrual for disputes")]
)
def test_a_tab_whose_figures_were_cancelled_is_covered(two_companies, monkeypatch, name, tab):
    clerk = two_companies
    screen = clerk.go(name)
    with monkeypatch.context() as patch:
        patch.setattr(session_module.Session, "work_out", lambda _, parent, needs: needs is screen.needs or cancel())
        clerk.go(name, tab)
    assert not screen.isVisible()
    clerk.menu("New on this screen")
    assert "Work out the figures” first" in clerk.reads()
    clerk.click("OK")
    clerk.click("Work out the figures")
    assert screen.isVisible()


def test_a_cancelled_period_does_not_keep_the_last_periods_credits(two_companies, monkeypatch):
    screen = two_companies.go("credits")
    monkeypatch.setattr(due_tab, "run_task", cancel)
    two_companies.type(screen.due.picker.box, "All of 2014")
    assert not screen.isVisible()


def test_opening_the_open_file_again_reads_what_another_program_saved(clerk, new_office, tmp_path):
    clerk.open(new_office())
    path = clerk.office.path
    other = Office(path, AS_OF, WriterLock(tmp_path / "elsewhere.pvu"))  # as a program that ignores the lock
    other.reload()
    save_record(other, letter("2012-04-02"))
    other.close()
    with pytest.raises(Refusal, match="Open it again"):
        save_record(clerk.office, carrier(cic="0100"))
    clerk.next_file = path
    clerk.menu("Open…")
    assert (clerk.office.book.count(Letter), clerk.office.as_of) == (1, AS_OF) and "other program" in clerk.reads()
    save_record(clerk.office, carrier(cic="0100"))


@pytest.mark.parametrize("is_taken", [False, True])
def test_a_failed_restore_leaves_the_office_writable_or_says_that_it_is_not(clerk, new_office, monkeypatch, is_taken):
    def fail(path, *_):
        locks.extend([WriterLock(path)] if is_taken else [])
        raise Refusal("The disk is full.")

    locks = []
    clerk.open(new_office())
    monkeypatch.setattr(safekeeping, "restore", fail)
    clerk.window.files.session.restore_asked.emit(clerk.office.path.with_name("backup.pvu"))
    assert "The disk is full." in clerk.reads()
    clerk.click("OK")
    assert clerk.office.read_only == ("(read-only)" in clerk.window.windowTitle()) == is_taken
    assert ("The restore failed" in clerk.reads()) == is_taken
    for lock in locks:
        lock.release()
    clerk.menu("Open this office again")
    assert not clerk.office.read_only and "(read-only)" not in clerk.window.windowTitle()


@pytest.mark.parametrize("name", [name for name in ScreenName if name not in ("company", "carriers")])
def test_ctrl_n_with_no_company_says_what_comes_first(clerk, new_office, name):
    clerk.open(new_office(carrier(), bare=True))
    clerk.go(name)
    clerk.menu("New on this screen")
    assert "Add your company first" in clerk.reads()


def test_ctrl_n_on_rates_with_no_company_offers_to_add_one(clerk, new_office):
    clerk.open(new_office(carrier(), bare=True))
    clerk.go("company", "Rates")
    clerk.menu("New on this screen")
    assert type(clerk.top).__name__ == "SetupWizard"


@pytest.mark.parametrize(
    ("name", "text", "owner"), [("carriers", "Remove carrier", carrier().label), ("company", "Remove this", CO)]
)
def test_removing_a_credited_carrier_or_company_is_refused_in_one_sentence(clerk, new_office, name, text, owner):
    office = new_office(*bills("2012-02", 6))
    issue_credits(office, [(CO, CIC)])
    clerk.open(office)
    clerk.go(name)
    clerk.click(text)
    assert clerk.reads().strip() == f"{owner} cannot be removed, because its 1 issued credit must be kept as proof."
