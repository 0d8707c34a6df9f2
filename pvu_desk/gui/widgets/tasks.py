"""Long work, off the window's thread, with progress and Cancel."""

import gc
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget
from shiboken6 import isValid

from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, named, row
from pvu_desk.progress import Cancelled, Progress

T = TypeVar("T")
# The dialog opens almost at once, to block input while events go on, but stays transparent unless the work lasts.
_SECONDS_BEFORE_DIALOG = 0.03
_SECONDS_TRANSPARENT = 0.27
_SECONDS_BETWEEN_EVENTS = 0.02
_BAR_STEPS = 1000


class _Task:
    """The state that the working thread and the window's thread share."""

    def __init__(self) -> None:
        self.cancelled = threading.Event()
        self.done = 0
        self.total = 0

    def report(self, done: int, total: int) -> None:
        self.done, self.total = done, total
        if self.cancelled.is_set():
            raise Cancelled


class ProgressDialog(QDialog):
    """It stays up until the work has really stopped, so that nothing else can start meanwhile."""

    def __init__(self, parent: QWidget, doing: str, cancelled: threading.Event) -> None:
        super().__init__(parent.window())
        self._cancelled = cancelled
        self.setWindowTitle("PVU Desk")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setMinimumWidth(em(24))
        self.bar = named(QProgressBar(textVisible=False), doing)
        self._text = label(doing)
        self.setLayout(column(self._text, self.bar, row(STRETCH, button("Cancel", self.reject)), margin=1))

    def show_progress(self, done: int, total: int) -> None:
        """With no total, the bar only shows that work is going on."""
        self.bar.setMaximum(_BAR_STEPS if total else 0)
        self.bar.setValue(min(_BAR_STEPS * done // total, _BAR_STEPS) if total else 0)

    def reject(self) -> None:
        self._cancelled.set()
        self._text.setText("Stopping…")

    def closeEvent(self, event: QCloseEvent) -> None:
        self.reject()
        event.ignore()


def run_task(parent: QWidget, doing: str, work: Callable[[Progress], T]) -> T:
    """Returns what the work returns, or raises what it raises: Cancelled if the clerk stopped it.

    The work must not import from `gui` or Qt. Qt's types load on first use, and crash if two threads load one at once.
    """
    task = _Task()
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(task.report))
        except BaseException as error:
            outcome.set_exception(error)

    # The collector may free Qt objects, which is safe only on the window's thread.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        threading.Thread(target=run, name=doing).start()
        if wait([outcome], _SECONDS_BEFORE_DIALOG).not_done:
            _show_progress(ProgressDialog(parent, doing, task.cancelled), task, outcome)
    finally:
        if was_collecting:
            gc.enable()
    return outcome.result()


def _show_progress(dialog: ProgressDialog, task: _Task, outcome: Future[T]) -> None:
    # Right after another task, no window is active yet.
    active_before = QApplication.activeWindow() or QApplication.activeModalWidget() or dialog.parentWidget()
    dialog.setWindowOpacity(0)
    dialog.show()
    visible_from = time.monotonic() + _SECONDS_TRANSPARENT
    try:
        while wait([outcome], _SECONDS_BETWEEN_EVENTS).not_done:
            if time.monotonic() > visible_from and not dialog.windowOpacity():
                dialog.setWindowOpacity(1)
            dialog.show_progress(task.done, task.total)
            QApplication.processEvents()
    finally:
        QApplication.processEvents()  # if the work ended at once, the dialog's activation is still on its way
        had_keyboard = dialog.isActiveWindow()
        dialog.hide()
        dialog.deleteLater()
        # Without a window manager, nothing else gives the keyboard back.
        if had_keyboard and active_before and isValid(active_before):
            active_before.activateWindow()
