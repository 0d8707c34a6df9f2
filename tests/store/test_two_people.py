import errno
import os
import shutil
import sqlite3
import stat
from datetime import datetime, timedelta

import filelock
import pytest

from pvu_desk.office import safekeeping
from pvu_desk.office.editing import save_record, save_records
from pvu_desk.office.exporting import export_tables
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.safe_files import export_bytes
from pvu_desk.store import backups, connection
from tests.support import AS_OF, company, letter

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows keeps permissions in the folder's own list")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(path):
    return path.stat().st_mode & 0o777


def folder_with(tmp_path, folder_mode):
    (folder := tmp_path / "folder").mkdir()
    folder.chmod(folder_mode)
    return folder


def office_in(folder):
    office = Office.new(folder / "office.pvu", AS_OF)
    save_records(office, "Set up", [company()])
    return office


@posix_only
def test_the_lock_and_its_holders_name_shut_nobody_out_even_when_left_by_a_release(new_office):
    office = new_office()
    office.close()
    lock, holder = (office.path.with_name(office.path.name + suffix) for suffix in (".lock", ".who"))
    for left in (lock, holder):
        left.touch()
        left.chmod(0o600)
    with Office.open(office.path, AS_OF):
        assert mode(lock) == mode(holder) == 0o666


def test_an_office_that_this_account_may_not_read_is_called_that(new_office, monkeypatch):
    def cannot_open(_):
        error = sqlite3.OperationalError("unable to open database file")
        error.sqlite_errorcode = sqlite3.SQLITE_CANTOPEN
        raise error

    office = new_office()
    monkeypatch.setattr(connection, "connect", cannot_open)
    monkeypatch.setattr(os, "access", lambda _, how: how == os.F_OK)
    with pytest.raises(Refusal, match="Your account may not read"):
        Office.open(office.path, AS_OF)


def test_a_lock_that_another_account_keeps_private_is_named(new_office, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    office = new_office()
    office.close()
    office.path.with_name(office.path.name + ".lock").touch()
    monkeypatch.setattr(filelock.FileLock, "acquire", denied)
    with pytest.raises(safekeeping.CannotWrite, match=r"\.pvu\.lock belongs to another account"):
        Office.open(office.path, AS_OF)


@posix_only
@pytest.mark.parametrize(
    ("folder_mode", "expected"), [(0o755, 0o600), (0o775, 0o600), (0o1777, 0o600), (stat.S_ISGID | 0o770, 0o660)]
)
def test_a_new_office_is_private_unless_its_folder_is_made_for_sharing(tmp_path, folder_mode, expected):
    with office_in(folder_with(tmp_path, folder_mode)) as office:
        safekeeping.back_up(office, "daily")
    assert {mode(path) for path in office.path.parent.rglob("*.pvu")} == {expected}


@posix_only
def test_once_an_office_is_shared_so_are_its_backups_and_it_stays_so_through_a_restore(tmp_path):
    with office_in(tmp_path) as office:
        safekeeping.back_up(office, "daily")
        assert mode(backups.backup_folder(office.path)) == 0o700
        shutil.copy(backups.list_backups(office.path)[0].path, private := tmp_path / "private.bak")
        office.path.chmod(0o660)
        safekeeping.back_up(office, "on closing")
    restored, _ = safekeeping.restore(office.path, private, AS_OF)
    restored.close()
    assert mode(backups.backup_folder(office.path)) == 0o770
    assert {mode(path) for path in tmp_path.rglob("*.pvu")} == {0o660}


@posix_only
@pytest.mark.parametrize(
    ("folder_mode", "file_mode", "subfolder_mode"),
    [(0o755, 0o644, 0o755), (0o770, 0o664, 0o775), (0o1777, 0o644, 0o755)],
)
def test_exports_follow_their_folder(new_office, tmp_path, folder_mode, file_mode, subfolder_mode):
    folder = folder_with(tmp_path, folder_mode)
    export_bytes(folder / "letter.pdf", b"letter")
    export_tables(new_office(), folder / "tables")
    assert {mode(path) for path in folder.rglob("*.*")} == {file_mode} and mode(folder / "tables") == subfolder_mode


def misdated(office, days, count):
    """Backups that were taken while the clock was that many days off."""
    first = backups.take_backup(office.path, "daily")
    stamps = (datetime.now() + timedelta(days, minutes=minute) for minute in range(count))
    names = [first.with_name(f"{office.path.stem} {stamp:%Y-%m-%d %H%M%S} daily.pvu") for stamp in stamps]
    for name in names:
        shutil.copy(first, name)
    first.unlink()
    return names


@pytest.mark.parametrize("days_ahead", [0.5, 40, 13_000])
def test_backups_dated_in_the_future_push_out_none_of_the_real_newest(new_office, days_ahead):
    office = new_office()
    ahead = misdated(office, days_ahead, 12)
    save_record(office, letter("2012-04-02"))
    for _ in range(3):
        safekeeping.back_up(office, "on closing")
    listed = safekeeping.all_backups(office)
    assert [backup.occasion for backup in listed[:4]] == ["on closing"] * 3 + ["daily"] and ahead[-1].exists()
    assert safekeeping.last_good_backup(office.path) == listed[0]


def test_a_misdated_backup_is_offered_if_it_holds_the_latest_work(new_office):
    office = new_office()
    safekeeping.back_up(office, "daily")
    save_record(office, letter("2012-04-02"))
    (ahead,) = misdated(office, 400, 1)
    assert safekeeping.last_good_backup(office.path).path == ahead


def test_a_clock_that_is_set_back_loses_no_generation(new_office):
    office = new_office()
    monthly = [misdated(office, 31 * month, 1)[0] for month in range(1, 21)]
    safekeeping.back_up(office, "daily")
    assert all(path.exists() for path in monthly)
