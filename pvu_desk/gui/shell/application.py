"""The Qt application, and what happens to an error that nothing else caught."""

import sys
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from pvu_desk.crash_log import log_unexpected
from pvu_desk.gui.widgets.appearance import application_picture, apply_theme
from pvu_desk.gui.widgets.preferences import preferences
from pvu_desk.gui.widgets.prompts import complain
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled

# The Windows installer looks for this name to learn that a copy is running.
RUNNING_MUTEX = "PVUDeskIsRunning"
# The style is an argument because setting it from Python loads all of QStyle, which slows the start.
ARGUMENTS = ["pvu-desk", "-style", "Fusion"]


def make_application() -> QApplication:
    app = QApplication.instance() or QApplication(ARGUMENTS)
    assert isinstance(app, QApplication)
    app.setApplicationName("PVU Desk")
    app.setDesktopFileName("pvu-desk")
    app.setWindowIcon(QIcon(application_picture(128)))
    apply_theme(app, str(preferences().value("theme", "system")))
    app.styleHints().colorSchemeChanged.connect(_follow_system_theme)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.CreateMutexW(None, False, RUNNING_MUTEX)
    return app


def _follow_system_theme(scheme: Qt.ColorScheme) -> None:
    app = QApplication.instance()
    if isinstance(app, QApplication) and preferences().value("theme", "system") == "system":
        apply_theme(app, "dark" if scheme == Qt.ColorScheme.Dark else "light")


def report_unexpected(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Whatever form was open stays open, with what was typed in it."""
    if isinstance(error, Cancelled):
        return
    refusal = (
        error if isinstance(error, Refusal) else Refusal(f"{log_unexpected(error)}\n\nWhat you typed is still there.")
    )
    showing = QApplication.activeModalWidget()
    # An error in painting would otherwise raise one message after another.
    if not (isinstance(showing, QMessageBox) and showing.text().startswith(str(refusal)[:40])):
        complain(showing or QApplication.activeWindow(), refusal)
