"""The real installer and the program in it. These change the user's own Windows, so they need --windows-setup."""

import csv
import ctypes
import os
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from pvu_desk import __version__
from pvu_desk.store.schema import FORMATS
from tests.full_office import FORMAT_SAMPLES

winreg = pytest.importorskip("winreg", reason="needs Windows: launch.py --wine")
UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\PVUDesk"
WM_CLOSE = 0x10


def run(*command):
    return subprocess.run(command, input=b"", capture_output=True, timeout=400)


def until(holds):
    deadline = time.monotonic() + 180
    while not (result := holds()):
        assert time.monotonic() < deadline, "It did not happen in three minutes."
        time.sleep(0.2)
    return result


def registered(key, name=""):
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except FileNotFoundError:
        return None


def shortcuts():
    places = (Path.home() / "Desktop", Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs"))
    return [(place / "PVU Desk.lnk").exists() for place in places]


def files(folder):
    return {path.relative_to(folder): path.stat().st_size for path in folder.rglob("*") if path.is_file()}


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def assert_exports_whole(folder, office, version, tables):
    assert run(folder / "pvu.exe", "export", office, tables).returncode == 0
    for saved in (FORMAT_SAMPLES / version).glob("*.csv"):
        then = rows(saved)
        assert [{name: row[name] for name in then[0]} for row in rows(tables / saved.name)] == then


def is_running(folder):
    """Windows lets nobody write to a program while it runs."""
    try:
        (folder / "pvu-desk.exe").open("ab").close()
    except PermissionError:
        return True
    return False


@contextmanager
def double_clicked(office, folder):
    if hasattr(ctypes.windll.ntdll, "wine_get_version"):
        # Windows lays a user's file types over the computer's. Wine reads only the computer's.
        assert run("reg", "copy", r"HKCU\Software\Classes", r"HKLM\Software\Classes", "/s", "/f").returncode == 0
    os.startfile(office)
    window = until(lambda: ctypes.windll.user32.FindWindowW(None, f"{office.stem} – PVU Desk"))
    try:
        yield
    finally:
        # Again and again, since it does not close in the middle of its backup.
        until(lambda: not ctypes.windll.user32.PostMessageW(window, WM_CLOSE, 0, 0))
        until(lambda: not is_running(folder))


@pytest.fixture(scope="module")
def setup(pytestconfig):
    if not (given := pytestconfig.getoption("--windows-setup")):
        pytest.skip("needs a built installer: launch.py --wine installer")
    return Path(given).resolve()


@pytest.fixture
def folder(setup, monkeypatch):
    """Where it is installed. It then runs as on a clerk's computer: on the screen, and with no Python to be found."""
    for name in [name for name in os.environ if name.startswith(("QT_", "PYTHON", "VIRTUAL_ENV"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", str(Path(os.environ["SYSTEMROOT"], "System32")))
    if not registered(UNINSTALL_KEY, "InstallLocation"):
        assert run(setup, "/S").returncode == 0
    return Path(registered(UNINSTALL_KEY, "InstallLocation"))


def test_it_installs_for_one_user_and_passes_its_self_test_on_the_screen(folder):
    assert folder == Path(os.environ["LOCALAPPDATA"], "Programs", "PVU Desk") and all(shortcuts())
    assert registered(UNINSTALL_KEY, "DisplayVersion") == __version__
    assert "PySide6" in (folder / "THIRD-PARTY-NOTICES.txt").read_text("utf-8")
    tested = run(folder / "pvu-desk.exe", "--self-test")
    print(said := (tested.stdout + tested.stderr).decode(errors="replace"))
    assert tested.returncode == 0 and "Self-test passed, on Qt's windows platform." in said


def test_a_double_click_opens_the_office_and_keeps_a_second_copy_from_changing_it(folder, new_office, tmp_path):
    office = Path(shutil.copyfile(new_office().path, tmp_path / "Peña & Łódź Tel, Inc.pvu"))
    with double_clicked(office, folder):
        second = run(folder / "pvu.exe", "issue", office)
        assert second.returncode == 1 and b"in use by" in second.stderr
        assert run(folder / "pvu.exe", "check", office).returncode == 0
    assert not office.with_suffix(".pvu.who").exists()


@pytest.mark.parametrize("version", FORMATS[:-1])
def test_an_office_of_each_earlier_format_opens_whole_in_the_window(folder, tmp_path, version):
    office = Path(shutil.copyfile(FORMAT_SAMPLES / f"{version}.pvu", tmp_path / f"Format {version}.pvu"))
    with double_clicked(office, folder):
        assert len(list(tmp_path.glob(f"{office.stem} backups/* before upgrade.pvu"))) == 1
    assert run(folder / "pvu.exe", "check", office).returncode == 0
    assert_exports_whole(folder, office, version, tmp_path / "tables")


def test_an_upgrade_waits_for_a_running_copy_and_keeps_offices_of_the_first_format_whole(setup, folder, tmp_path):
    released = (FORMAT_SAMPLES / "0001.pvu").read_bytes()
    in_use, unopened = folder / "In use.pvu", folder / "Unopened.pvu"  # the worst place for them
    for office in (in_use, unopened):
        office.write_bytes(released)
    (outdated := folder / "_internal" / "only-in-the-old-version.dll").touch()
    program = files(folder / "_internal")
    with double_clicked(in_use, folder):
        assert run(setup, "/S").returncode == 2 and files(folder / "_internal") == program
    assert run(setup, "/S").returncode == 0
    assert not outdated.exists() and len(files(folder / "_internal")) == len(program) - 1
    assert unopened.read_bytes() == released
    for office in (in_use, unopened):
        assert_exports_whole(folder, office, "0001", tmp_path / office.stem)
        assert len(list(folder.glob(f"{office.stem} backups/* before upgrade.pvu"))) == 1


def test_uninstalling_leaves_only_the_clerks_own_files(folder):
    (folder / "Office backups").mkdir()
    for name in ("Office.pvu", "Office backups/Office daily.pvu"):
        (folder / name).write_text("records")
    hers = {path: size for path, size in files(folder).items() if ".pvu" in path.name and "_internal" not in path.parts}
    run(folder / "uninstall.exe", "/S")
    until(lambda: not registered(UNINSTALL_KEY, "InstallLocation"))  # it carries on from a copy of itself
    assert files(folder) == hers and not any(shortcuts()) and not registered(r"Software\Classes\.pvu")
