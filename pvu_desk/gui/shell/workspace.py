"""An open office: the side bar, the as-of date and the screen in view."""

from datetime import date

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QStackedWidget, QTableView, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.destinations import Destination, screen_of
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
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.records.kept import Study
from pvu_desk.records.kinds import Method

SCREENS = {name: name.caption for name in ScreenName}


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
        self._resume = button("Work out the figures", self.refresh)
        self._no_figures = panel(column(STRETCH, row(STRETCH, self._resume, STRETCH), STRETCH))
        self._stack.addWidget(self._no_figures)
        top = row(self._title, (self._sample, 20), STRETCH, self.search, self.company, self._as_of_box, gap=0.8)
        self.setLayout(row(self.sidebar, (column(top, self._banner, (self._stack, 1), margin=0.7), 1), gap=0))
        self._banner.hide()
        self._resume.hide()
        self._sample.setVisible(session.is_demo)
        self.sidebar.currentRowChanged.connect(guarded(self, self._follow_sidebar))
        self.company.activated.connect(lambda: session.show_company(self.company.currentData()))
        self.as_of.editingFinished.connect(self._as_of_typed)
        self.search.went.connect(self._focus_on_selection)
        session.changed.connect(guarded(self, self.refresh))
        session.refresh_asked.connect(guarded(self, self.refresh))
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

    def unsaved(self) -> str:
        return " ".join(filter(None, (screen.unsaved() for screen in self._screens.values())))

    def go(self, destination: Destination) -> None:
        self.sidebar.setCurrentRow(list(SCREENS).index(screen_of(destination)))
        if self._has_figures and not isinstance(destination, ScreenName):
            for box in self.shown.findChildren(QLineEdit, "filter"):
                box.clear()  # it might hide the record
            guarded(self, lambda: self.shown.focus_on(destination))()

    def warn(self, text: str) -> None:
        if text:
            earlier = self.warning.text() if not self._banner.isHidden() and text not in self.warning.text() else ""
            tell(self.warning, f"{earlier}\n{text}".strip())
            self._banner.show()

    def refresh(self) -> None:
        self._show_heading()
        self._hide_unused_call_studies()
        screen = self.shown
        try:
            self.session.work_out(self, screen.needs)
            self._stack.setCurrentWidget(screen)
            screen.refresh()
        except Cancelled:
            self._cover_screen()
        except Refusal:
            self._cover_screen()
            raise

    def _cover_screen(self) -> None:
        """One that is only partly refreshed may hold another record's figures and controls."""
        self._resume.show()
        self._stack.setCurrentWidget(self._no_figures)

    def new_on_screen(self) -> None:
        self._require_figures()
        if not self.session.book.companies and self.name not in (ScreenName.COMPANY, ScreenName.CARRIERS):
            raise Refusal("Add your company first, under Company.")
        self.shown.new()

    @property
    def _has_figures(self) -> bool:
        return self._stack.currentWidget() is not self._no_figures

    def _require_figures(self) -> None:
        if not self._has_figures:
            raise Refusal("Press “Work out the figures” first.")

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

    def _hide_unused_call_studies(self) -> None:
        """They stay within reach from the PVUT and the View menu."""
        book = self.session.book
        uses_call_detail = any(company.method == Method.CALL_DETAIL for company in book.companies.values())
        is_needed = uses_call_detail or book.count(Study) or self.name is ScreenName.CALLS
        self.sidebar.setRowHidden(list(SCREENS).index(ScreenName.CALLS), not is_needed)

    def print_screen(self) -> None:
        from pvu_desk.gui.common.printing import print_list, print_summary

        self._require_figures()
        if self.name is ScreenName.TODAY:
            print_summary(self, self.session)
        else:
            print_list(self.shown, self.session, SCREENS[self.name])

    def find_in_screen(self) -> None:
        for box in self.shown.findChildren(QLineEdit, "filter"):
            if box.isVisible():
                box.setFocus(Qt.FocusReason.ShortcutFocusReason)
                return

    def _focus_on_selection(self) -> None:
        for table in self.shown.findChildren(QTableView):
            if table.isVisible() and table.selectionModel().hasSelection():
                table.scrollTo(table.selectionModel().selectedIndexes()[0])
                table.setFocus()
                return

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
