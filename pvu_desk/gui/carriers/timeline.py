"""One carrier's story, drawn: the PVU as steps, the reach-back window, letters, disputes and locks."""

from collections.abc import Sequence
from datetime import date
from math import ceil

from msgspec import Struct
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from pvu_desk.display import MONTHS, percent
from pvu_desk.gui.carriers.timeline_lanes import Lane, Step, days_drawn, lanes_of
from pvu_desk.gui.editing.preview_card import STATUS_TONES
from pvu_desk.gui.widgets.appearance import tone_color
from pvu_desk.gui.widgets.basics import em
from pvu_desk.gui.widgets.drawing import CENTER, RIGHT, show_tip, tint, write
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import add_months

_MARKS = {"initial": "●", "update": "●", "standing": "●", "held": "◆", "refused": "×"}
_MARK_LEGEND = (("accent", "— PVU"), ("good", "● letter accepted"), ("warn", "◆ held"), ("bad", "× refused"))
_BAND_LEGEND = (("accent", "reach-back"), ("warn", "case"), ("quiet", "audit lock"))
_SCALE_STEP = 10  # percent


def _shade(tone: str) -> QBrush:
    if tone == "quiet":
        return QBrush(tint(tone, 130), Qt.BrushStyle.BDiagPattern)
    return QBrush(tint(tone, 50))


class LaneLayout(Struct):
    """Where a lane's parts stand, at the widget's present size."""

    lane: Lane
    heading: QRectF
    plot: QRectF
    top_pvu: int
    treads: list[QLineF] = []  # one for each step
    risers: list[QLineF] = []
    labels: list[tuple[QRectF, Step]] = []


class Timeline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Timeline")
        self.lanes: Sequence[Lane] = ()
        self._tips: list[tuple[QRectF, str]] = []
        self._start = self._end = self._as_of = date.min

    def show_account(self, figures: AccountFigures) -> None:
        self._as_of = figures.as_of
        self._start, self._end = days_drawn(figures)
        self.lanes = lanes_of(figures)
        words = (text for lane in self.lanes for text in (lane.heading, *(step.tip for step in lane.steps)))
        self.setAccessibleDescription(". ".join(words))
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(em(20), em(15))

    def event(self, event: QEvent) -> bool:
        return show_tip(self, event, self._tip_at) or super().event(event)

    def layouts(self) -> list[LaneLayout]:
        area = self._area
        height = area.height() / max(len(self.lanes), 1)
        return [
            self._lay_out(lane, QRectF(area.left(), area.top() + position * height, area.width(), height))
            for position, lane in enumerate(self.lanes)
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        self._tips = []
        if not self.lanes:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            ticks = self._ticks()
            for layout in self.layouts():
                self._draw_ground(painter, layout, ticks)
                self._draw_factor(painter, layout)
            for day, text in ticks.items():
                box = QRectF(self._x(day) - em(3), self._area.bottom(), em(6), em(1.1))
                if box.center().x() < self.width() - em(2.2):
                    write(painter, box, text, "quiet", CENTER)
            self._draw_legend(painter)

    @property
    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(em(3), em(0.2), -em(0.7), -em(2.4))

    def _tip_at(self, point: QPointF) -> str:
        return next((text for area, text in reversed(self._tips) if area.contains(point)), "")

    def _x(self, day: date) -> float:
        area = self._area
        return area.left() + area.width() * min(max((day - self._start) / (self._end - self._start), 0), 1)

    def _ticks(self) -> dict[date, str]:
        month = self._area.width() * 30 / (self._end - self._start).days
        every = next((step for step in (1, 3, 6, 12, 24) if month * step > em(5 if step < 12 else 2.8)), 60)
        ticks = {}
        day = date(self._start.year, 1, 1)
        while day < self._end:
            if day >= self._start:
                ticks[day] = f"{MONTHS[day.month - 1][:3]} {day.year}" if every < 12 else str(day.year)
            day = add_months(day, every)
        return ticks

    def _lay_out(self, lane: Lane, area: QRectF) -> LaneLayout:
        heading = QRectF(em(0.5), area.top(), area.width(), em(1.2))
        plot = area.adjusted(0, em(1.3), 0, -em(1.1))
        top_pvu = _SCALE_STEP * max(ceil(max((step.pvu for step in lane.steps), default=0) / _SCALE_STEP), 1)
        layout = LaneLayout(lane, heading, plot, top_pvu)
        for step in lane.steps:
            y = plot.bottom() - (plot.height() - em(1.15)) * float(step.pvu) / top_pvu
            tread = QLineF(self._x(step.start), y, self._x(step.end), y)
            if layout.treads and layout.treads[-1].x2() == tread.x1():
                layout.risers.append(QLineF(layout.treads[-1].p2(), tread.p1()))
            layout.treads.append(tread)
        self._place_labels(layout)
        return layout

    def _place_labels(self, layout: LaneLayout) -> None:
        """A figure stands wholly over its own step or is left to the tool tip, so it is never read as another's."""
        as_of = self._x(self._as_of)
        for step, tread in zip(layout.lane.steps, layout.treads, strict=True):
            width = self.fontMetrics().horizontalAdvance(step.label) + 1
            for left in (tread.x1() + em(0.2), as_of + em(0.2)):
                box = QRectF(left, tread.y1() - em(1) - 2, width, em(1))
                over_it = tread.x1() + 2 <= box.left() and box.right() <= tread.x2() - 2
                if over_it and not box.left() - 1 <= as_of <= box.right() + 1:
                    layout.labels.append((box, step))
                    break

    def _draw_ground(self, painter: QPainter, layout: LaneLayout, ticks: dict[date, str]) -> None:
        plot = layout.plot
        painter.setPen(self.palette().mid().color())
        top = plot.top() + em(1.15)
        painter.drawLine(QLineF(plot.left() - em(0.2), top, plot.left(), top))
        for day in ticks:
            painter.drawLine(QLineF(self._x(day), plot.bottom(), self._x(day), plot.bottom() + em(0.3)))
        for band in layout.lane.bands:
            left = self._x(band.start)
            box = QRectF(left, plot.top(), max(self._x(band.end) - left, 3), plot.height())
            painter.fillRect(box, _shade(band.tone))
            self._tips.append((box, band.tip))
        painter.drawLine(plot.bottomLeft(), plot.bottomRight())
        painter.setPen(QPen(tone_color("quiet"), 1, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(self._x(self._as_of), plot.top(), self._x(self._as_of), plot.bottom()))
        for y, pvu in ((top, layout.top_pvu), (plot.bottom(), 0)):
            write(painter, QRectF(0, y - em(0.5), plot.left() - em(0.3), em(1)), percent(pvu), "quiet", RIGHT)

    def _draw_factor(self, painter: QPainter, layout: LaneLayout) -> None:
        write(painter, layout.heading, layout.lane.heading, bold=True)
        painter.setPen(QPen(tone_color("accent"), em(0.13)))
        painter.drawLines([*layout.treads, *layout.risers])
        for box, step in layout.labels:
            write(painter, box, step.label)
        for step, tread in zip(layout.lane.steps, layout.treads, strict=True):
            self._tips.append((QRectF(tread.p1(), tread.p2()).adjusted(0, -em(1), 0, em(0.6)), step.tip))
        for mark in layout.lane.marks:
            box = QRectF(self._x(mark.day) - em(0.5), layout.plot.bottom(), em(1), em(1.1))
            write(painter, box, _MARKS[mark.status], STATUS_TONES[mark.status], CENTER)
            self._tips.append((box, mark.tip))

    def _draw_legend(self, painter: QPainter) -> None:
        line = QRectF(em(0.5), self.height() - em(1.25), self.width(), em(1.1))
        for tone, words in (*_MARK_LEGEND, ("quiet", "¦ as-of date")):
            line.setLeft(line.left() + write(painter, line, words, tone) + em(0.9))
        for tone, words in _BAND_LEGEND:
            painter.fillRect(QRectF(line.left(), line.top() + em(0.15), em(0.8), em(0.8)), _shade(tone))
            line.setLeft(line.left() + em(1))
            line.setLeft(line.left() + write(painter, line, words, "quiet") + em(0.9))
