"""A chart of stacked bars, each with its total. It draws in the palette's colors, and negative parts hang below."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from msgspec import Struct
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.widgets.appearance import tone_color
from pvu_desk.gui.widgets.basics import em
from pvu_desk.gui.widgets.drawing import show_tip, tint

_CENTERED = Qt.AlignmentFlag.AlignCenter
_ZERO = Decimal(0)


class Bar(Struct, frozen=True):
    caption: str
    parts: Sequence[Decimal]  # one for each series
    tip: str = ""

    @property
    def above(self) -> Decimal:
        return sum((part for part in self.parts if part > 0), _ZERO)

    @property
    def below(self) -> Decimal:
        return sum((part for part in self.parts if part < 0), _ZERO)


class BarChart(QWidget):
    clicked = Signal(int)  # the bar's position

    def __init__(self, title: str, series: Mapping[str, str], words: Callable[[Decimal], str], empty: str) -> None:
        """`series` gives each one's tone, and `words` writes a total."""
        super().__init__()
        self.setAccessibleName(title)
        self._title = title
        self._series = series
        self._words = words
        self._empty = empty
        self.bars: Sequence[Bar] = ()

    def show_bars(self, bars: Sequence[Bar]) -> None:
        self.bars = bars
        self.setAccessibleDescription("; ".join(f"{bar.caption}: {self._total(bar)}" for bar in bars))
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(em(18), em(7.5))

    def event(self, event: QEvent) -> bool:
        return show_tip(self, event, self._tip_at) or super().event(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (position := self._position_at(event.position().x())) is not None:
            self.clicked.emit(position)

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(tone_color("quiet"))
            painter.drawText(QRectF(0, 0, self.width(), em(1)), self._title)
            if not any(any(bar.parts) for bar in self.bars):
                painter.drawText(self.rect(), _CENTERED, self._empty)
                return
            if len(self._series) > 1:
                self._draw_legend(painter)
            self._draw_bars(painter)

    @property
    def _slot(self) -> float:
        return min(self.width() / max(len(self.bars), 1), em(9))

    def _position_at(self, x: float) -> int | None:
        position = int(x // self._slot)
        return position if 0 <= position < len(self.bars) else None

    def _tip_at(self, point: QPointF) -> str:
        position = self._position_at(point.x())
        return "" if position is None else self.bars[position].tip

    def _total(self, bar: Bar) -> str:
        return self._words(bar.above + bar.below)

    def _draw_legend(self, painter: QPainter) -> None:
        x = float(self.width())
        for name, tone in reversed(list(self._series.items())):
            x -= self.fontMetrics().horizontalAdvance(name) + em(1.8)
            painter.fillRect(QRectF(x, em(0.2), em(0.6), em(0.6)), _fill(tone))
            painter.drawText(QRectF(x + em(0.85), 0, self.width(), em(1)), name)

    def _draw_bars(self, painter: QPainter) -> None:
        top, bottom, slot = em(2.3), self.height() - em(1.3), self._slot
        highest, lowest = max(bar.above for bar in self.bars), min(bar.below for bar in self.bars)
        scale = (bottom - top) / float(highest - lowest)
        zero = top + float(highest) * scale
        # Where the words would touch, only every second or third bar has them, counted from the newest.
        widest = max(self.fontMetrics().horizontalAdvance(text) for text in self._texts())
        every = int((widest + em(0.4)) // slot) + 1
        for position, bar in enumerate(self.bars):
            left, bar_top, bar_bottom = position * slot, zero, zero
            for part, tone in zip(bar.parts, self._series.values(), strict=True):
                height = float(abs(part)) * scale
                if part > 0:
                    bar_top -= height
                    part_top = bar_top
                else:
                    part_top = bar_bottom
                    bar_bottom += height
                painter.fillRect(QRectF(left + slot * 0.2, part_top, slot * 0.6, height), _fill(tone))
            if (len(self.bars) - 1 - position) % every == 0:
                self._write(painter, left + slot / 2, bar_top - em(1.1), self._total(bar), "")
                self._write(painter, left + slot / 2, bottom + em(0.2), bar.caption, "quiet")
        painter.setPen(self.palette().mid().color())
        painter.drawLine(QPointF(0, zero), QPointF(slot * len(self.bars), zero))

    def _texts(self) -> list[str]:
        return [text for bar in self.bars for text in (bar.caption, self._total(bar))]

    def _write(self, painter: QPainter, middle: float, top: float, text: str, tone: str) -> None:
        width = self.fontMetrics().horizontalAdvance(text) + 2
        left = min(max(middle - width / 2, 0), self.width() - width)
        painter.setPen(tone_color(tone))
        painter.drawText(QRectF(left, top, width, em(1)), _CENTERED, text)


def _fill(tone: str) -> QColor:
    return tint(tone, 110 if tone == "quiet" else 230)
