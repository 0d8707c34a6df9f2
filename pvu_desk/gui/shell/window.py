"""The main window: the welcome page or an open office, the status bar, and files dropped on it.

It is painted before the office's code loads, so whatever needs that code is imported inside a method.
"""

import time
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEventLoop, QSize, QTimer, QUrl
from PySide6.QtGui import QCloseEvent, QDesktopServices, QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QSizePolicy

from pvu_desk.gui.shell.welcome import Welcome
from pvu_desk.gui.widgets.appearance import apply_theme
from pvu_desk.gui.widgets.basics import button, em, label, panel, row
from pvu_desk.gui.widgets.dropping import accept_files, take_drop
from pvu_desk.gui.widgets.preferences import preferences
from pvu_desk.gui.widgets.prompts import attempt, confirm, guarded
from pvu_desk.gui.widgets.undo_key import UndoKey
from pvu_desk.problems import Refusal

if TYPE_CHECKING:
    from pvu_desk.gui.common.session import Session
    from pvu_desk.gui.shell.workspace import Workspace
    from pvu_desk.office.sorting import SortedFiles

_CLOCK_MS = 60_000
_BACKUP_DELAY_MS = 500
_MESSAGE_MS = 20_000
_SECONDS_TO_APPEAR = 1  # a window that starts minimized never does


class MainWindow(QMainWindow):
    """Empty until `start` is called."""

    def __init__(self) -> None:
        super().__init__()
        self._today = date.today()
        self._written: Path | None = None
        self._workspace: Workspace | None = None
        self.status = label("Starting…", wrap=False)
        self._open_written = button("Open it", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._written))))
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.status.setMinimumHeight(self._open_written.sizeHint().height())
        self.statusBar().addWidget(panel(row(self._open_written, (self.status, 1), margin=0.1)), 1)
        self._open_written.hide()
        self._message_timer = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._message_timer.timeout.connect(lambda: self._say(""))
        self.resize(QSize(em(84), em(46)).boundedTo(self.screen().availableSize() - QSize(em(1), em(3))))
        if geometry := preferences().value("window"):
            self.restoreGeometry(geometry)
        self.setWindowTitle("PVU Desk")

    def show_and_paint(self) -> None:
        self.show()
        give_up_at = time.monotonic() + _SECONDS_TO_APPEAR
        while not self.windowHandle().isExposed() and time.monotonic() < give_up_at:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self.repaint()

    def start(self, path: Path | None = None, demo: bool = False) -> None:
        """Adds the menus, then opens the sample or the file. With no office open, it shows the welcome page."""
        from pvu_desk.gui.shell.menus import Menus
        from pvu_desk.gui.shell.office_files import OfficeFiles

        self.files = OfficeFiles(self, self._show_office)
        self.menus = Menus(
            self,
            self.files,
            workspace=lambda: self.workspace,
            take_files=self.take_files,
            close_office=self.close_office,
            use_theme=self.use_theme,
        )
        self.menus.follow(None)
        self.setAcceptDrops(True)
        UndoKey(self)
        clock = QTimer(self, interval=_CLOCK_MS)
        clock.timeout.connect(guarded(self, self._move_to_new_day))
        clock.start()
        if demo:
            attempt(self, self.files.explore)
        elif path:
            attempt(self, lambda: self.files.open(path))
        if self._workspace is None:
            self._show_welcome()

    @property
    def workspace(self) -> "Workspace":
        if self._workspace is None:
            raise Refusal("Open an office, or set one up, first.")
        return self._workspace

    def close_office(self) -> None:
        self.files.close()
        self._show_welcome()

    def use_theme(self, theme: str) -> None:
        preferences().setValue("theme", theme)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        apply_theme(app, theme)

    def take_files(self, paths: Sequence[Path]) -> None:
        """An office file is opened. Other files go to set-up, or into the office that is open."""
        from pvu_desk.gui.incoming.files import import_files

        if paths[0].suffix.lower() == ".pvu":
            self.files.open(paths[0])
            return
        if self.files.session is None:
            self.files.set_up(paths)
            return
        import_files(self, self.workspace.session, paths)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_files(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        accept_files(event)

    def dropEvent(self, event: QDropEvent) -> None:
        take_drop(self, event, self.take_files)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.session and (unsaved := self.workspace.unsaved()):
            event.ignore()
            confirm(self, unsaved, {"Exit without it": self._exit}, "Go back")
            return
        preferences().setValue("window", self.saveGeometry())
        self.files.close()
        super().closeEvent(event)

    def _exit(self) -> None:
        self.files.close()
        self.close()

    def _show_welcome(self) -> None:
        self._say("")
        self.menus.follow(None)
        self.setWindowTitle("PVU Desk")
        self._workspace = None
        self.setCentralWidget(
            Welcome(
                set_up=self.files.set_up,
                calculate=self.menus.show_calculator,
                explore=self.files.explore,
                browse=self.files.browse,
                open_file=self.files.open,
            )
        )

    def _show_office(self, session: "Session") -> None:
        from pvu_desk.gui.shell.workspace import Workspace

        self._say("")
        self.menus.follow(session)
        read_only = " (read-only)" if session.office.read_only else ""
        self.setWindowTitle(f"{session.office.path.stem}{read_only} – PVU Desk")
        self._workspace = Workspace(session)
        self.setCentralWidget(self._workspace)
        session.changed.connect(lambda: self.menus.follow(session))
        session.changed.connect(lambda: self._say(""))
        session.said.connect(self._say)
        session.wrote.connect(lambda path: self._say(f"Saved {path}", path))
        session.files_arrived.connect(self._take_sorted)
        self._workspace.show()
        self._workspace.refresh()
        self._workspace.sidebar.setFocus()
        QTimer.singleShot(_BACKUP_DELAY_MS, self, guarded(self, self._back_up_when_idle))

    def _take_sorted(self, files: "SortedFiles") -> None:
        from pvu_desk.gui.incoming.files import take_sorted

        attempt(self, lambda: take_sorted(self, self.workspace.session, files))

    def _say(self, text: str, written: Path | None = None) -> None:
        self._written = written
        self.status.setText(text)
        self._open_written.setVisible(written is not None and written.suffix != ".pvu")
        self._message_timer.start()

    def _back_up_when_idle(self) -> None:
        if QApplication.activeModalWidget() is not None:
            QTimer.singleShot(_CLOCK_MS, self, guarded(self, self._back_up_when_idle))
        else:
            self.files.back_up_daily()

    def _move_to_new_day(self) -> None:
        """For a window left open overnight."""
        if date.today() != self._today and QApplication.activeModalWidget() is None:
            yesterday = self._today
            self._today = date.today()
            if (session := self.files.session) and session.as_of == yesterday:
                session.move_to(self._today)
            self._back_up_when_idle()
