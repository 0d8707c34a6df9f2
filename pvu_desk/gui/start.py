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
from pvu_desk.gui.shell.system import has_screen, install_command, missing_libraries_message, old_windows_message

if TYPE_CHECKING:
    from pvu_desk.gui.shell.window import MainWindow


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
    if message := old_windows_message():
        print(message, file=sys.stderr)
        return 1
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


def show_window() -> "MainWindow":
    """Returns once the empty window is painted, which is before the office's code and SQLAlchemy load."""
    from pvu_desk.gui.shell.application import make_application
    from pvu_desk.gui.shell.window import MainWindow

    make_application()
    window = MainWindow()
    window.show_and_paint()
    return window


def open_window(file: Path | None, demo: bool) -> "MainWindow":
    """Shows the sample, the given file or the last one used; failing those, the welcome page."""
    from pvu_desk.gui.widgets.preferences import recent_files

    window = show_window()
    _freeze_loaded_code()
    window.start(file or next(iter(recent_files()), None), demo)
    return window


def _freeze_loaded_code() -> None:
    """Keeps the loaded modules out of the collector's full passes, which would stall a click for a tenth of a second.

    It must come before any office is open, or that office could never be freed.
    """
    import pvu_desk.gui.shell.menus
    import pvu_desk.gui.today.screen  # noqa: F401

    gc.freeze()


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
