import errno
import os
import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from pvu_desk.office import history, safekeeping
from pvu_desk.office.editing import save_record
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.records.book import added
from pvu_desk.safe_files import export_bytes
from pvu_desk.store import backups, connection, formats, schema
from pvu_desk.store.location import location_warning
from tests.store.killed import act, with_next_format
from tests.support import AS_OF, bills, everything, letter

ACTIONS = ["save", "import", "issue", "backup", "migration", "restore"]


@pytest.fixture
def path(new_office):
    """A closed office file, with a backup that lacks its letter."""
    office = new_office(*bills("2011-12", 36))
    safekeeping.back_up(office, "daily")
    save_record(office, letter("2012-04-02"))
    office.close()
    return office.path


def state(path):
    formats.verify(path, thorough=True)
    with closing(sqlite3.connect(path)) as raw:
        tables = raw.execute(
            "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND name != 'actions'"
        ).fetchall()
        return [(sql, raw.execute(f"SELECT count(*) FROM {name}").fetchone()) for name, sql in tables]


@pytest.mark.parametrize("action", ACTIONS)
def test_a_kill_leaves_the_old_state_or_the_new_and_a_lock_that_frees_itself(path, tmp_path_factory, action):
    def run(step):
        copy = shutil.copytree(path.parent, tmp_path_factory.mktemp("kill"), dirs_exist_ok=True) / path.name
        return copy, subprocess.run(
            [sys.executable, "-m", "tests.store.killed", action, copy, str(step)],
            capture_output=True,
            text=True,
            cwd=Path(__file__).parents[2],
        )

    finished, result = run(0)
    steps, outcomes = int(result.stdout), (state(path), state(finished))
    for step in {steps // 2, steps - 2, steps}:
        copy, result = run(step)
        assert result.returncode and not result.stderr
        assert state(copy) in outcomes
        for backup in backups.list_backups(copy):
            formats.verify(backup.path, thorough=True)
        with (
            Office.open(copy, AS_OF)
            if state(copy) == outcomes[0] or action != "migration"
            else Office.new(copy.with_name("x.pvu"), AS_OF) as office
        ):
            assert not office.read_only


@pytest.mark.parametrize("action", ACTIONS)
@pytest.mark.parametrize(
    ("pragma", "message"), [("max_page_count = 1", "disk is full"), ("query_only = ON", "read-only")]
)
def test_a_full_disk_or_read_only_folder_leaves_the_old_state_and_a_plain_message(
    path, monkeypatch, action, pragma, message
):
    def limited(target):
        opened = connect(target)
        opened.execute(f"PRAGMA {pragma}")
        return opened

    def failing(*_):
        raise OSError(errno.ENOSPC if "page" in pragma else errno.EROFS, "injected")

    before, connect = state(path), connection.connect
    if action == "migration":
        for module, name, value in zip(
            (formats, schema), ("MIGRATIONS", "FORMATS"), with_next_format(path.parent), strict=True
        ):
            monkeypatch.setattr(module, name, value)
    monkeypatch.setattr(connection, "connect", limited)
    if action in ("backup", "restore"):
        monkeypatch.setattr(os, "fsync", failing)
    with pytest.raises(Refusal, match=message):
        act(action, path)
    assert state(path) == before
    assert not list(path.parent.rglob("*.part"))


def test_a_migration_is_preceded_by_a_backup_in_the_old_format(path, monkeypatch):
    before, current = everything(Office.open(path, AS_OF, read_only=True).book), schema.FORMATS[-1]
    for module, name, value in zip(
        (formats, schema), ("MIGRATIONS", "FORMATS"), with_next_format(path.parent), strict=True
    ):
        monkeypatch.setattr(module, name, value)
    assert everything(Office.open(path, AS_OF, read_only=True).book) == before
    backup = backups.list_backups(path)[0]
    assert (formats.format_of(path), backup.occasion, formats.format_of(backup.path)) == (
        "next",
        "before upgrade",
        current,
    )


def test_cancelling_part_way_saves_nothing(path):
    def cancel(done, total):
        calls.append(done)
        if len(calls) == 2:
            raise Cancelled

    before, calls = state(path), []
    with Office.open(path, AS_OF) as office, pytest.raises(Cancelled):
        office.apply("Add", added(bills("2011-12", 3, direction="originating")), progress=cancel)
    assert (state(path), office.last_action) == (before, 2)


def test_an_export_that_is_open_in_excel_is_left_as_it_was(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "in use")

    (target := tmp_path / "credits.xlsx").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(Refusal, match="Close it or choose another name"):
        export_bytes(target, b"new")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(target, b"old")]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + b"\xff" * 40_000 + data[48_192:],
        lambda data: b"\0" * 100 + data[100:],
        lambda data: b"",
    ],
)
def test_damage_is_noticed_and_the_last_good_backup_restores(path, damage):
    good = backups.list_backups(path)[0]
    backups.take_backup(path, "daily").write_bytes(b"also damaged")
    path.write_bytes(damaged := damage(path.read_bytes()))
    with pytest.raises(safekeeping.Damaged):
        Office.open(path, AS_OF)
    assert safekeeping.last_good_backup(path) == good
    office, kept = safekeeping.restore(path, good.path, AS_OF)
    office.close()
    assert kept.read_bytes() == damaged
    assert everything(office.book) == everything(Office.open(good.path, AS_OF, read_only=True).book)


@pytest.mark.parametrize("column", ["intrastate_minutes = '12x457'", "direction = 'tereinating'"])
def test_a_value_that_cannot_be_read_is_damage_and_makes_no_good_backup(path, column):
    good = backups.list_backups(path)[0]
    for each in (backups.take_backup(path, "on closing"), path):
        with closing(sqlite3.connect(each)) as raw, raw:
            raw.execute(f"UPDATE usage SET {column} WHERE rowid = 3")
    for attempt in (lambda: Office.open(path, AS_OF), lambda: backups.take_backup(path, "daily")):
        with pytest.raises(safekeeping.Damaged, match="a row of usage"):
            attempt()
    assert safekeeping.last_good_backup(path) == good


def test_flipped_bits_are_refused_or_harmless_and_never_hang_or_crash(path):
    whole, chance, refused = path.read_bytes(), random.Random(1), 0
    used = [position for position, byte in enumerate(whole) if byte]
    for position in chance.sample(used, 120):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 1 << chance.randrange(8)]) + whole[position + 1 :])
        try:
            with Office.open(path, AS_OF, read_only=True) as office:
                office.figures.totals()
                for action in history.list_actions(office):
                    history.changes_of(office, action.id)
        except Refusal:
            refused += 1
    assert refused > 10


def test_restoring_does_not_thin_out_the_backup_that_it_restores(path):
    old = [backups.backup_folder(path) / f"{path.stem} 2014-11-{day:02} 120000 daily.pvu" for day in range(1, 21)]
    for each in old:
        shutil.copy(backups.list_backups(path)[0].path, each)
    safekeeping.restore(path, old[1], AS_OF)[0].close()
    assert all(each.exists() for each in old)


def test_a_restore_keeps_the_file_that_it_replaces(path):
    before = state(path)
    office, kept = safekeeping.restore(path, backups.list_backups(path)[0].path, AS_OF)
    office.close()
    assert state(kept) == before != state(path)


def test_backups_are_daily_and_reach_the_second_folder_or_warn(new_office, tmp_path):
    office, second = new_office(), tmp_path / "share"
    safekeeping.choose_second_folder(office, second)
    assert "not copied to the second folder" in safekeeping.back_up_daily(office)
    assert (safekeeping.back_up_daily(office), len(backups.list_backups(office.path))) == ("", 1)
    second.mkdir()
    assert safekeeping.back_up(office, "by request") == ""
    assert [each.occasion for each in backups.list_backups(office.path, second)] == ["by request"]


def test_backups_are_thinned_out_by_generation(tmp_path):
    for age in range(1200):
        at = datetime(2020, 12, 31) - timedelta(age)
        (tmp_path / f"o {at:%Y-%m-%d %H%M%S} {'damaged' if age == 777 else 'daily'}.pvu").touch()
    (tmp_path / "o of my own.pvu").touch()
    backups.thin_out(Path("o.pvu"), tmp_path)
    kept = [f"{each.at:%Y-%m-%d}" for each in backups.list_backups(Path("o.pvu"), tmp_path)]
    assert (kept[13:15], kept[-3:]) == (["2020-12-18", "2020-11-30"], ["2018-12-31", "2018-11-15", "2017-12-31"])
    assert len(list(tmp_path.iterdir())) == 14 + 23 + 3 + 1


def test_the_second_clerk_is_told_who_has_the_file_and_can_look(new_office):
    first = new_office()
    with pytest.raises(safekeeping.CannotWrite, match=r"in use by .* on .* since"):
        Office.open(first.path, AS_OF)
    second = Office.open(first.path, AS_OF, read_only=True)
    assert everything(second.book) == everything(first.book)
    with pytest.raises(safekeeping.CannotWrite):
        save_record(second, letter("2012-04-02"))


def test_a_change_made_behind_the_lock_is_never_overwritten(new_office):
    first = new_office()
    second = Office(first.path, AS_OF, first._lock)
    second.reload()
    save_record(second, letter("2012-04-02"))
    with pytest.raises(Refusal, match="Another program has changed"):
        save_record(first, letter("2012-07-02"))


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps permissions in the folder's own list")
def test_new_files_are_readable_by_their_owner_only(path):
    with_records = [file for file in path.parent.rglob("*") if file.suffix != ".lock"]
    assert {file.stat().st_mode & 0o077 for file in with_records} == {0}


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("/home/c/OneDrive - Cedar/o.pvu", "synced folder"),
        ("//server/share/o.pvu", "network share"),
        ("/home/c/Boxes/o.pvu", ""),
    ],
)
def test_a_risky_place_is_warned_about(place, words):
    warning = location_warning(Path(place))
    assert words in warning and bool(words) == bool(warning)
