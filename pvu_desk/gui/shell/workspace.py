"""An open office: the side bar, the as-of date and the screen in view."""

import gc
import time
from datetime import date

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QStackedWidget,
    QTableView,
    QWidget,
)

from pvu_desk.display import short_date
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.shell.screen_classes import screen_class
from pvu_desk.gui.shell.search_box import SearchBox
from pvu_desk.gui.widgets.appearance import icon
from pvu_desk.gui.widgets.basics import (
    STRETCH,
    button,
    chooser,
    column,
    em,
    label,
    named,
    offer,
    panel,
    row,
    tab_through,
    tell,
)
from pvu_desk.gui.widgets.fields import DateEdit
from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.gui.widgets.tasks import ProgressDialog, run_task
from pvu_desk.office.safekeeping import Damaged
from pvu_desk.progress import Cancelled
from pvu_desk.records.facts import Usage

SCREENS = {name: name.caption for name in ScreenName}

_BILLS_IN_A_MOMENT = 3000
_FIRST_PAINT_MS = 5
_SLICE_SECONDS = 0.025


def _sidebar() -> QListWidget:
    sidebar = named(QListWidget(), "Screens")
    sidebar.setObjectName("sidebar")
    sidebar.setIconSize(QSize(em(1.25), em(1.25)))
    sidebar.setFixedWidth(em(9.3))
    sidebar.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    for name, title in SCREENS.items():
        QListWidgetItem(icon(name), f" {title}", sidebar).setSizeHint(QSize(em(8), em(2.3)))
    sidebar.setCurrentRow(0)
    return sidebar


class Workspace(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.name = ScreenName.TODAY
        self._screens: dict[ScreenName, Screen] = {}
        self.sidebar = _sidebar()
        self._title = label(scale=1.5, bold=True, wrap=False)
        self.company = chooser("Company in view", {})
        self.search = SearchBox(session)
        self._stack = QStackedWidget()
        self.as_of = DateEdit(date.today)
        self.as_of.setAccessibleName("As-of date")
        self.as_of.setToolTip("Only what is dated by this day counts, and letters and credits carry this date.")
        self._not_today = label("Not today.", "warn", bold=True, wrap=False)
        self._to_today = button("Go to today", lambda: session.move_to(date.today()))
        self._as_of_box = panel(
            row(self._not_today, label("As of", wrap=False), self.as_of, self._to_today, margin=0.2)
        )
        self.warning = label()
        self._sample = label("Sample office: all made up, and gone when you close it.", "quiet")
        self._banner = panel(row((self.warning, 1), button("Close", lambda: self._banner.hide()), margin=0.4), "banner")
        self._bar = named(QProgressBar(textVisible=False), "Working out the figures")
        self._bar.setFixedWidth(em(20))
        self._resume = button("Work out the figures", self.refresh)
        self._waiting = panel(column(STRETCH, row(STRETCH, self._bar, self._resume, STRETCH), STRETCH))
        self._stack.addWidget(self._waiting)
        self._idle = QTimer(self)
        self._idle.timeout.connect(guarded(self, self._work_a_little))
        top = row(self._title, (self._sample, 20), STRETCH, self.search, self.company, self._as_of_box, gap=0.8)
        self.setLayout(row(self.sidebar, (column(top, self._banner, (self._stack, 1), margin=0.7), 1), gap=0))
        self._banner.hide()
        self._sample.setVisible(session.is_demo)
        self.sidebar.currentRowChanged.connect(guarded(self, self._follow_sidebar))
        self.company.activated.connect(lambda: session.show_company(self.company.currentData()))
        self.as_of.editingFinished.connect(self._as_of_typed)
        self.search.went.connect(self._focus_on_selection)
        session.changed.connect(guarded(self, self.refresh))
        session.sent_to.connect(self.go)
        session.warned.connect(self.warn)

    @property
    def shown(self) -> Screen:
        if self.name not in self._screens:
            screen = screen_class(self.name)(self.session)
            self._screens[self.name] = screen
            self._stack.addWidget(screen)
            tab_through(screen)
        return self._screens[self.name]

    @property
    def is_starting(self) -> bool:
        return self._idle.isActive()

    def unsaved(self) -> str:
        return " ".join(filter(None, (screen.unsaved() for screen in self._screens.values())))

    def go(self, name: ScreenName, subject: object = None) -> None:
        self.sidebar.setCurrentRow(list(SCREENS).index(name))
        if subject is not None:
            for box in self.shown.findChildren(QLineEdit, "filter"):
                box.clear()  # it might hide the subject
            guarded(self, lambda: self.shown.focus_on(subject))()

    def warn(self, text: str) -> None:
        if text:
            earlier = self.warning.text() if not self._banner.isHidden() and text not in self.warning.text() else ""
            tell(self.warning, f"{earlier}\n{text}".strip())
            self._banner.show()

    def start(self) -> None:
        """A large office's first figures are worked out between events, so that the window takes input at once."""
        if self.session.book.count(Usage) < _BILLS_IN_A_MOMENT:
            self.refresh()
            return
        self._show_heading()
        self._show_waiting(stopped=False)
        self._idle.start(_FIRST_PAINT_MS)

    def refresh(self) -> None:
        self._idle.stop()
        self._show_heading()
        if self.name not in self._screens:
            run_task(self, "Opening…", lambda _: screen_class(self.name))  # loading its code takes a moment
        screen = self.shown
        try:
            self.session.work_out(self, screen.needs)
        except Cancelled:
            self._show_waiting(stopped=True)
            return
        self._stack.setCurrentWidget(screen)
        screen.refresh()

    def _work_a_little(self) -> None:
        if isinstance(QApplication.activeModalWidget(), ProgressDialog):
            return  # another thread is using the figures
        self._idle.stop()  # so that an error is not met over and over
        office_figures = self.session.figures
        needs = self.shown.needs
        until = time.monotonic() + _SLICE_SECONDS
        stale = office_figures.lacking(needs)
        gc.disable()
        try:
            while stale and time.monotonic() < until:
                office_figures.work_out(needs, [stale.pop()])
        except Damaged:
            stale = []  # the refresh finds it too, and deals with it
        finally:
            gc.freeze()  # the figures last, and each pass of the collector over them would be felt
            gc.enable()
        self._bar.setValue(100 - 100 * len(stale) // max(len(office_figures.accounts), 1))
        if stale:
            self._idle.start(0)
        else:
            self.refresh()

    def _show_waiting(self, stopped: bool) -> None:
        self._bar.setVisible(not stopped)
        self._resume.setVisible(stopped)
        self._stack.setCurrentWidget(self._waiting)

    def _show_heading(self) -> None:
        session = self.session
        self._title.setText(SCREENS[self.name])
        offer(
            self.company,
            {"": "All companies", **{name: name for name in sorted(session.book.companies)}},
            session.company,
        )
        self.company.setVisible(len(session.book.companies) > 1)
        self._show_as_of()

    def find_in_screen(self) -> None:
        if box := next((each for each in self.shown.findChildren(QLineEdit, "filter") if each.isVisible()), None):
            box.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _focus_on_selection(self) -> None:
        tables = (each for each in self.shown.findChildren(QTableView) if each.isVisible())
        if table := next((each for each in tables if each.selectionModel().hasSelection()), None):
            table.scrollTo(table.selectionModel().selectedIndexes()[0])
            table.setFocus()

    def _follow_sidebar(self) -> None:
        self.name = list(SCREENS)[self.sidebar.currentRow()]
        self.refresh()

    def _show_as_of(self) -> None:
        other_day = self.session.as_of != date.today()
        self.as_of.show_day(self.session.as_of)
        for widget in (self._not_today, self._to_today):
            widget.setVisible(other_day)
        if bool(self._as_of_box.objectName()) != other_day:
            self._as_of_box.setObjectName("banner" if other_day else "")
            self._as_of_box.style().polish(self._as_of_box)

    def _as_of_typed(self) -> None:
        if day := self.as_of.day():
            self.session.move_to(day)
        else:
            self.session.said.emit(
                f"“{self.as_of.text()}” is not a date, so the as-of date stays {short_date(self.session.as_of)}."
            )
            self._show_as_of()
