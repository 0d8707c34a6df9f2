"""The per-user Windows installer. makensis also runs on Linux, which is how the script is tested."""

import os
import shutil
import subprocess
from pathlib import Path

from pvu_desk.gui.shell.system import LEAST_WINDOWS, LEAST_WINDOWS_BUILD


def build_setup(program: Path, icon: Path, setup: Path, version: str) -> Path:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if makensis is None:
        raise SystemExit(
            "The program is built, but its installer needs NSIS 3. Install it with: winget install NSIS.NSIS"
        )
    defines = {
        "PAYLOAD": program / "*",
        "ICON": icon,
        "OUTFILE": setup,
        "VERSION": version,
        "LEAST_BUILD": LEAST_WINDOWS_BUILD,
        "LEAST_WINDOWS": LEAST_WINDOWS,
    }
    subprocess.check_call(
        [
            makensis,
            "-V2",
            "-WX",
            *(f"-D{name}={value}" for name, value in defines.items()),
            Path(__file__).with_name("pvu-desk.nsi"),
        ],
        timeout=900,
    )
    return setup
