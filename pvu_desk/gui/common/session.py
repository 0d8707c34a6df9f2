"""What every screen shares: the open office, the company in view, and a signal for each change."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.destinations import Destination
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.office import Office
from pvu_desk.progress import Progress
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Record
from pvu_desk.rules.office_figures import Derive, OfficeFigures

T = TypeVar("T")
R = TypeVar("R", bound=Record)


class Session(QObject):
    changed = Signal()
    refresh_asked = Signal()
    restore_asked = Signal(object)  # the path of a backup
    said = Signal(str)
    warned = Signal(str)
    wrote = Signal(object)  # the path of a file that the clerk may want to open
    files_arrived = Signal(object)  # SortedFiles, for the window to take in turn
    sent_to = Signal(object)  # a Destination

    def __init__(self, office: Office, is_demo: bool = False) -> None:
        super().__init__()
        self.office = office
        self.is_demo = is_demo
        self._company = ""

    @property
    def book(self) -> Book:
        return self.office.book

    @property
    def figures(self) -> OfficeFigures:
        return self.office.figures

    @property
    def as_of(self) -> date:
        return self.office.as_of

    @property
    def company(self) -> str:
        """The one company in view; blank when all of several are."""
        companies = self.book.companies
        if len(companies) == 1:
            return next(iter(companies))
        return self._company if self._company in companies else ""

    @property
    def likely_company(self) -> str:
        return self.company or min(self.book.companies, default="")

    @property
    def needless_columns(self) -> list[str]:
        return ["Company"] if self.company else []

    def in_view(self, record_type: type[R]) -> list[R]:
        company = self.company
        return [record for record in self.book.all(record_type) if company in ("", getattr(record, "company", company))]

    def carrier_label(self, cic: str) -> str:
        carrier = self.book.carriers.get(cic)
        return carrier.label if carrier else cic

    def not_counted_yet(self, day: date) -> str:
        """To follow the message that a record of this day was saved."""
        return " It is dated after the as-of date, so it does not count yet." if day > self.as_of else ""

    def show_company(self, company: str) -> None:
        self._company = company
        self.changed.emit()

    def move_to(self, as_of: date) -> None:
        if as_of != self.as_of:
            self.office.move_to(as_of)
            self.changed.emit()

    def refresh_screen(self) -> None:
        """For a tab, filter or list that changes what a screen shows. The window deals with a cancelled refresh."""
        self.refresh_asked.emit()

    def go(self, destination: Destination) -> None:
        self.sent_to.emit(destination)

    def act(
        self,
        parent: QWidget,
        work: Callable[[Progress], T],
        done: str | Callable[[T], str] = "Saved.",
        doing: str = "Saving…",
    ) -> T:
        """Carries out a change off the window's thread, then refreshes the screen."""
        result = run_task(parent, doing, work)
        self.changed.emit()
        self.said.emit(done if isinstance(done, str) else done(result))
        return result

    def work_out(self, parent: QWidget, needs: Sequence[Derive]) -> None:
        """Works out a screen's figures before it refreshes, so that a long wait can show progress."""
        figures = self.figures
        if stale := figures.lacking(needs, self.company):
            run_task(parent, "Working out the figures…", lambda progress: figures.work_out(needs, stale, progress))
