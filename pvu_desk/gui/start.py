"""`pvu-desk`."""

import argparse
import gc
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pvu_desk import __version__
from pvu_desk.gui.shell.system import has_screen, install_command, missing_libraries_message

if TYPE_CHECKING:
    from pvu_desk.gui.shell.window import MainWindow

# Seconds that a thread waits for Python: the window's at each call that painting makes, a worker's after each query.
_SHORT_TURN = 0.0001


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="pvu-desk", description="Opens the PVU Desk window.", allow_abbrev=False)
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="the office file; by default, the last one used"
    )
    parser.add_argument("--demo", action="store_true", help="open a made-up sample office")
    parser.add_argument(
        "--self-test",
        action="store_true",
        help="try every screen and document on the sample, and exit 0 only if all worked",
    )
    parser.add_argument("--version", action="version", version=f"PVU Desk {__version__}")
    arguments = parser.parse_args(argv)
    if not has_screen():
        if not arguments.self_test:
            return _without_screen(arguments.demo)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if command := install_command():
        print(missing_libraries_message(command), file=sys.stderr)
        return 1
    if arguments.self_test:
        from pvu_desk.gui.shell.self_test import self_test

        return self_test()
    return _run(arguments.file, arguments.demo)


def open_window(file: Path | None, demo: bool) -> "MainWindow":
    # Starting makes many objects and frees few, so the collector's passes would only slow it.
    gc.disable()
    sys.setswitchinterval(_SHORT_TURN)
    path = None if demo else file or _last_file()
    from pvu_desk.office.reading_ahead import begin_reading

    begun = begin_reading(path) if path else None
    from pvu_desk.gui.shell.application import make_application
    from pvu_desk.gui.shell.window import MainWindow
    from pvu_desk.gui.widgets.prompts import attempt

    make_application()
    window = MainWindow(welcome=False)
    window.show()
    if demo:
        attempt(window, window.files.explore)
    elif path:
        attempt(window, lambda: window.files.open(path, begun=begun))
    if window.files.session is None:
        window.close_office()
    gc.freeze()
    gc.enable()
    return window


def _last_file() -> Path | None:
    from pvu_desk.gui.widgets.preferences import recent_files

    return next(iter(recent_files()), None)


def _run(file: Path | None, demo: bool) -> int:
    import signal

    from PySide6.QtWidgets import QApplication

    from pvu_desk.gui.shell.application import report_unexpected

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C
    sys.excepthook = report_unexpected
    window = open_window(file, demo)
    status = QApplication.exec()
    window.files.close()
    return status


def _without_screen(demo: bool) -> int:
    if not demo:
        print(
            "There is no screen, so the window cannot open. `pvu --help` lists what works without one.", file=sys.stderr
        )
        return 1
    from pvu_desk.office.demo import build_demo, write_samples

    folder = Path(tempfile.mkdtemp(prefix="pvu-desk-sample-"))
    with build_demo(folder) as office:
        paths = [*write_samples(office, folder), office.path]
    print(
        f"There is no screen, so the window cannot open. The made-up sample's files are in {folder}:",
        *paths,
        sep="\n  ",
    )
    return 0
