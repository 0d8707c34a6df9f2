"""Freezes the program into dist/, tests it, and wraps it in this system's installer."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from installer.debian import build_deb
from installer.licenses import third_party_notices
from installer.windows import build_setup
from pvu_desk import __version__

ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build" / "package", ROOT / "dist"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program-only", type=Path, metavar="FOLDER", help="only freeze it, into this folder")
    if folder := parser.parse_args().program_only:
        freeze(folder.resolve() / "work", folder.resolve())
        return
    program = freeze(BUILD, DIST)
    self_test(program)
    if sys.platform == "win32":
        setup = DIST / f"PVU-Desk-{__version__}-setup.exe"
        print(f"Built {build_setup(program, BUILD / 'pvu-desk.ico', setup, __version__)}.")
    elif shutil.which("dpkg-deb"):
        print(f"Built {build_deb(program, BUILD, DIST, __version__)}.")
    else:
        print("No installer was made, since this system has no dpkg-deb. The folder runs as it is.")


def freeze(work: Path, into: Path) -> Path:
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    draw_icons(work)
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={into}", f"--workpath={work}"]
    subprocess.check_call(
        [sys.executable, "-m", "PyInstaller", *options, ROOT / "installer" / "pvu-desk.spec"],
        env=os.environ | {"PVU_BUILD": str(work)},
    )
    program = into / "pvu-desk"
    (program / "THIRD-PARTY-NOTICES.txt").write_text(third_party_notices(), "utf-8")
    if sys.platform == "linux" and shutil.which("strip"):
        # A Python built from source carries some 17 MB of debugging symbols.
        for library in (program / "_internal").glob("libpython*"):
            subprocess.check_call(["strip", "--strip-debug", library])
    megabytes = sum(path.lstat().st_size for path in program.rglob("*") if path.is_file()) / 1e6
    print(f"Built {program} ({megabytes:.0f} MB).")
    return program


def draw_icons(folder: Path) -> None:
    from PIL import Image
    from PySide6.QtGui import QGuiApplication

    from pvu_desk.gui.widgets.appearance import application_picture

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
