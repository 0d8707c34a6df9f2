"""Freezes the program into dist/, tests it, and wraps it in this system's installer."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from installer.debian import build_deb
from installer.licences import third_party_notices
from installer.windows import build_setup
from pvu_desk import __version__

ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build" / "package", ROOT / "dist"


def main() -> None:
    shutil.rmtree(BUILD, ignore_errors=True)
    BUILD.mkdir(parents=True)
    draw_icons(BUILD)
    subprocess.check_call(
        [
            sys.executable,
            "-m",
            "PyInstaller",
            "--noconfirm",
            "--log-level=WARN",
            f"--distpath={DIST}",
            f"--workpath={BUILD}",
            ROOT / "installer" / "pvu-desk.spec",
        ],
        env=os.environ | {"PVU_BUILD": str(BUILD)},
    )
    program = DIST / "pvu-desk"
    (program / "THIRD-PARTY-NOTICES.txt").write_text(third_party_notices(), "utf-8")
    if sys.platform == "linux" and shutil.which("strip"):
        # A Python built from source carries some 17 MB of debugging symbols.
        for library in (program / "_internal").glob("libpython*"):
            subprocess.check_call(["strip", "--strip-debug", library])
    self_test(program)
    megabytes = sum(path.lstat().st_size for path in program.rglob("*") if path.is_file()) / 1e6
    print(f"Built {program} ({megabytes:.0f} MB).")
    if sys.platform == "win32":
        print(
            "Built "
            f"{build_setup(program, BUILD / 'pvu-desk.ico', DIST / f'PVU-Desk-{__version__}-setup.exe', __version__)}."
        )
    elif shutil.which("dpkg-deb"):
        print(f"Built {build_deb(program, BUILD, DIST, __version__)}.")
    else:
        print("No installer was made, since this system has no dpkg-deb. The folder runs as it is.")


def draw_icons(folder: Path) -> None:
    from PIL import Image
    from PySide6.QtGui import QGuiApplication

    from pvu_desk.gui.appearance import application_picture

    app = QGuiApplication.instance() or QGuiApplication(["icons", "-platform", "offscreen"])
    application_picture(256).save(str(folder / "pvu-desk.png"))
    Image.open(folder / "pvu-desk.png").save(folder / "pvu-desk.ico")
    del app


def self_test(program: Path) -> None:
    """With no Python on the path, as on a clerk's computer."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "VIRTUAL_ENV"))}
    environment["PATH"] = os.environ.get("SYSTEMROOT", "") + r"\System32" if os.name == "nt" else str(program)
    for name, option in (("pvu-desk", "--self-test"), ("pvu", "--version")):
        subprocess.check_call([program / name, option], env=environment, cwd=program)


if __name__ == "__main__":
    main()
