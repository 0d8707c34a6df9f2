"""The real NSIS script, run under Wine with a stand-in for the program."""

import os
import platform
import shutil
import subprocess
import time

import pytest
from PIL import Image

from installer.windows import build_setup
from pvu_desk.gui.application import RUNNING_MARK

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64" or not all(map(shutil.which, ("makensis", "wine", "Xvfb"))),
    reason="needs makensis, Wine and Xvfb",
)

# Marks itself as running, as the real program does, until it is told to stop.
STAND_IN = f"""Target amd64-unicode
OutFile "pvu-desk.exe"
RequestExecutionLevel user
SilentInstall silent
Section
  System::Call 'kernel32::CreateMutexW(p 0, i 0, w "{RUNNING_MARK}")'
  FileOpen $0 "C:\\started" w
  FileClose $0
  wait:
  Sleep 100
  IfFileExists "C:\\stop" 0 wait
SectionEnd
"""


@pytest.fixture
def wine(tmp_path):
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as screen:
        environment = os.environ | {
            "DISPLAY": f":{screen.stdout.readline().strip()}",
            "WINEPREFIX": str(tmp_path / "wine"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=",
            "HOME": str(tmp_path),
        }

        def start(*command):
            # Into a file: Wine's services would hold a pipe open.
            with (tmp_path / "said").open("w") as said:
                return subprocess.Popen(["wine", *command], env=environment, stdout=said, stderr=subprocess.DEVNULL)

        yield start
        subprocess.run(["wineserver", "-k"], env=environment, check=False)
        screen.terminate()


def test_install_upgrade_and_uninstall(tmp_path, wine):
    def setup(version):
        (payload := tmp_path / version / "_internal").mkdir(parents=True)
        (payload / f"only-in-{version}.dll").touch()
        subprocess.run(["makensis", "-V1", "-"], input=STAND_IN, text=True, cwd=payload.parent, check=True)
        return build_setup(payload.parent, tmp_path / "icon.ico", tmp_path / f"{version}.exe", version)

    def run(*command):
        return wine(*command).wait(240)

    def registry(key):
        run("reg", "query", rf"HKCU\Software\{key}", "/s")
        return (tmp_path / "said").read_text()

    def shortcuts():
        places = ("Desktop", "AppData/Roaming/Microsoft/Windows/Start Menu/Programs")
        return {link.parent.name for place in places for link in drive.glob(f"users/*/{place}/PVU Desk.lnk")}

    def libraries():
        return [each.name for each in (folder / "_internal").iterdir()]

    Image.new("RGBA", (32, 32)).save(tmp_path / "icon.ico")
    first, second, drive = setup("1.0.0"), setup("1.1.0"), tmp_path / "wine" / "drive_c"
    assert run(first, "/S") == 0
    (folder,) = drive.glob("users/*/AppData/Local/Programs/PVU Desk")
    assert shortcuts() == {"Desktop", "Programs"}
    assert "PVUDesk.Office" in registry(r"Classes\.pvu") and 'pvu-desk.exe" "%1"' in registry(r"Classes\PVUDesk.Office")
    (folder / "Office backups").mkdir()
    office_files = [folder / "Office.pvu", folder / "Office backups" / "Office daily.pvu"]
    for each in office_files:
        each.write_text("records")

    running = wine(folder / "pvu-desk.exe")
    while not (drive / "started").exists():
        assert running.poll() is None
        time.sleep(0.1)
    assert (run(second, "/S"), libraries()) == (2, ["only-in-1.0.0.dll"])
    (drive / "stop").touch()
    running.wait(60)
    assert (run(second, "/S"), libraries()) == (0, ["only-in-1.1.0.dll"])
    assert "1.1.0" in registry(r"Microsoft\Windows\CurrentVersion\Uninstall\PVUDesk")

    run(folder / "uninstall.exe", "/S")
    for _ in range(100):  # it carries on from a copy of itself
        if "1.1.0" not in registry(r"Microsoft\Windows\CurrentVersion\Uninstall\PVUDesk"):
            break
    assert sorted(each for each in folder.rglob("*") if each.is_file()) == sorted(office_files)
    assert not shortcuts() and "PVUDesk" not in registry(r"Classes\.pvu")
