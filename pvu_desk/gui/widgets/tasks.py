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

from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, named, row
from pvu_desk.progress import Cancelled, Progress

T = TypeVar("T")
# Seconds. The dialog comes up after a moment, so that events go on, but is seen only if the work lasts.
_A_MOMENT, _UNSEEN, _TICK = 0.03, 0.27, 0.02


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

    def reject(self) -> None:
        self._cancelled.set()
        self._text.setText("Stopping…")

    def closeEvent(self, event: QCloseEvent) -> None:
        self.reject()
        event.ignore()


def run_task(parent: QWidget, doing: str, work: Callable[[Progress], T], is_long: bool = False) -> T:
    """Returns what the work returns, or raises what it raises: Cancelled if the clerk stopped it."""
    cancelled, reached = threading.Event(), [0, 0]
    outcome: Future[T] = Future()

    def progress(done: int, total: int) -> None:
        reached[:] = done, total
        if cancelled.is_set():
            raise Cancelled

    def run() -> None:
        try:
            outcome.set_result(work(progress))
        except BaseException as error:
            outcome.set_exception(error)

    # The collector may free Qt objects, which is safe only on the window's thread.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        threading.Thread(target=run, name=doing).start()
        if wait([outcome], 0 if is_long else _A_MOMENT).not_done:
            _wait_for(outcome, parent, doing, cancelled, reached)
    finally:
        if was_collecting:
            gc.enable()
    return outcome.result()


def _wait_for(outcome: Future[T], parent: QWidget, doing: str, cancelled: threading.Event, reached: list[int]) -> None:
    dialog = ProgressDialog(parent, doing, cancelled)
    dialog.setWindowOpacity(0)
    dialog.show()
    seen_from = time.monotonic() + _UNSEEN
    try:
        while wait([outcome], _TICK).not_done:
            if time.monotonic() > seen_from and not dialog.windowOpacity():
                dialog.setWindowOpacity(1)
            done, total = reached
            dialog.bar.setMaximum(1000 if total else 0)
            dialog.bar.setValue(min(1000 * done // total, 1000) if total else 0)
            QApplication.processEvents()
    finally:
        dialog.hide()
        dialog.deleteLater()
