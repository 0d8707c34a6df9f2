"""Choosing a quarter, a year or any range of dates."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pvu_desk.display import quarter_name
from pvu_desk.gui.widgets.basics import STRETCH, chooser, label, offer, panel, row
from pvu_desk.gui.widgets.fields import DateEdit
from pvu_desk.problems import Refusal
from pvu_desk.rules.balances import ALL_TIME, Period
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start

_FIRST_YEAR = 2012


class PeriodPicker(QWidget):
    changed = Signal()

    def __init__(self, as_of: date, period: Period = ALL_TIME, caption: str = "Bills dated") -> None:
        super().__init__()
        self._as_of, self.box = as_of, chooser("Period", {})
        self.box.setMinimumContentsLength(13)
        self._start, self._end = DateEdit(lambda: self._as_of), DateEdit(lambda: self._as_of)
        self._start.setAccessibleName("From")
        self._end.setAccessibleName("Through")
        self._range = panel(row(self._start, label("to"), self._end))
        self.setLayout(row(label(caption, wrap=False), self.box, self._range, STRETCH))
        self._periods: dict[str, Period] = {}
        self.move_to(as_of)
        self.box.setCurrentIndex(
            self.box.findData(next((name for name, each in self._periods.items() if each == period), "other"))
        )
        for edit, day in ((self._start, period.start), (self._end, period.end)):
            edit.show_day(None if day in (date.min, date.max) else day)
            edit.editingFinished.connect(self.changed)
        self.box.currentIndexChanged.connect(self._chose)
        self._range.setVisible(self.box.currentData() == "other")

    def move_to(self, as_of: date) -> None:
        if self._periods and as_of == self._as_of:
            return
        self._as_of, closed = as_of, quarter_start(as_of) - DAY
        self._periods = {"Any time": ALL_TIME, f"Through {quarter_name(closed)}": Period(end=closed)}
        for year in range(as_of.year, _FIRST_YEAR - 1, -1):
            starts = (date(year, month, 1) for month in (10, 7, 4, 1))
            self._periods |= {
                quarter_name(start): Period(start, quarter_end(start)) for start in starts if start <= as_of
            }
            self._periods[f"All of {year}"] = Period(date(year, 1, 1), date(year, 12, 31))
        first, *rest = self._periods
        offer(self.box, {first: first, "other": "Other dates…", **{name: name for name in rest}})

    def period(self) -> Period:
        if self.box.currentData() != "other":
            return self._periods[self.box.currentData()]
        for edit in (self._start, self._end):
            if edit.typed() and not edit.day():
                raise Refusal(f"“{edit.text()}” is not a date. Write it like 4/15/12.")
        period = Period(self._start.day() or date.min, self._end.day() or date.max)
        if period.end < period.start:
            raise Refusal("The period ends before it starts.")
        return period

    def _chose(self) -> None:
        self._range.setVisible(self.box.currentData() == "other")
        self.changed.emit()
