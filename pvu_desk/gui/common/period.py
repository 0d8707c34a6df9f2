"""Choosing a quarter, a year or any range of dates."""

from datetime import date

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from pvu_desk.display import quarter_name
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, chooser, label, offer, panel, row
from pvu_desk.gui.widgets.fields import DateEdit
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import Credit
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.quarters import quarters_of
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start


class PeriodPicker(QWidget):
    changed = Signal()

    def __init__(self, session: Session, period: Period = ALL_TIME, caption: str = "Bills dated") -> None:
        super().__init__()
        self._session = session
        self.box = chooser("Period", {})
        self.box.setMinimumContentsLength(13)
        self._start = DateEdit(lambda: session.as_of)
        self._end = DateEdit(lambda: session.as_of)
        self._start.setAccessibleName("From")
        self._end.setAccessibleName("Through")
        self._range = panel(row(self._start, label("to"), self._end))
        self.setLayout(row(label(caption, wrap=False), self.box, self._range, STRETCH))
        self._periods: dict[str, Period] = {}
        self.refresh()
        self.box.currentIndexChanged.connect(self._chose)
        for edit in (self._start, self._end):
            edit.editingFinished.connect(self.changed)
        self.show_period(period)

    def show_period(self, period: Period) -> None:
        """One that is open at an end, and has no name, runs from the first year on file or to the as-of date."""
        name = next((name for name, offered in self._periods.items() if offered == period), "other")
        first = min(offered.start for offered in self._periods.values() if offered.start > date.min)
        if name == "other":
            self._start.show_day(first if period.start == date.min else period.start)
            self._end.show_day(self._session.as_of if period.end == date.max else period.end)
        with QSignalBlocker(self.box):
            self.box.setCurrentIndex(self.box.findData(name))
        self._chose()

    def refresh(self) -> None:
        """Offers the years in which there is a bill or a credit."""
        as_of, book = self._session.as_of, self._session.book
        years = {quarter.start.year for quarter in self._session.figures.gather(quarters_of)}
        closed = quarter_start(as_of) - DAY
        years |= {credit.date.year for credit in book.all(Credit)} | {closed.year, as_of.year}
        periods = {"Any time": ALL_TIME, f"Through {quarter_name(closed)}": Period(end=closed)}
        for year in sorted((year for year in years if year <= as_of.year), reverse=True):
            starts = (date(year, month, 1) for month in (10, 7, 4, 1))
            periods |= {quarter_name(start): Period(start, quarter_end(start)) for start in starts if start <= as_of}
            periods[f"All of {year}"] = Period(date(year, 1, 1), date(year, 12, 31))
        if periods == self._periods:
            return
        self._periods = periods
        first, *rest = self._periods
        offer(self.box, {first: first, "other": "Other dates…", **{name: name for name in rest}})

    def period(self) -> Period:
        if self.box.currentData() != "other":
            return self._periods[self.box.currentData()]
        period = Period(_day_in(self._start, "first"), _day_in(self._end, "last"))
        if period.end < period.start:
            raise Refusal("The period ends before it starts.")
        return period

    def _chose(self) -> None:
        self._range.setVisible(self.box.currentData() == "other")
        self.changed.emit()


def _day_in(edit: DateEdit, which: str) -> date:
    if day := edit.day():
        return day
    if edit.typed():
        raise Refusal(f"“{edit.text()}” is not a date. Write it like 4/15/12.")
    raise Refusal(f"Type the period's {which} day.")
