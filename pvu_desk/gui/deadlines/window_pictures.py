"""The tariff's windows, drawn: a card for one window, and a strip with a column for every quarter's."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QWidget

from pvu_desk.display import counted, date_span, dollars, quarter_name, short_date
from pvu_desk.gui.widgets.appearance import tone_color
from pvu_desk.gui.widgets.basics import em
from pvu_desk.gui.widgets.drawing import CENTER, LEFT, RIGHT, show_tip, tint, write
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.rules.deadlines.window_responses import Outcome, WindowResponses

OUTCOME_TONES = {
    Outcome.IN_TIME: "good",
    Outcome.HELD_OVER: "accent",
    Outcome.LATE: "warn",
    Outcome.REFUSED: "bad",
    Outcome.LOCKED: "quiet",
    Outcome.AWAITED: "quiet",
    Outcome.NO_LETTER: "quiet",
}
OUTCOME_MARKS = dict.fromkeys(Outcome, "○") | {
    Outcome.IN_TIME: "●",
    Outcome.HELD_OVER: "■",
    Outcome.LATE: "◆",
    Outcome.REFUSED: "×",
}
_COUNTED_AS = {
    Outcome.HELD_OVER: "held over",
    Outcome.LOCKED: "locked",
    Outcome.AWAITED: "yet to write",
    Outcome.NO_LETTER: "sent none",
}
_BAND_SHARE = 0.86  # of a card's width; late letters stand in the rest
_MARKS_HIGH = 3
_FEWEST_QUARTERS = 4


def window_title(responses: WindowResponses) -> str:
    window = responses.window
    if window.is_first:
        return f"First letters, {LETTER_DIRECTIONS[window.direction].lower()}"
    return f"Updates, {quarter_name(window.opens)}"


def window_days(responses: WindowResponses) -> str:
    return date_span(responses.window.opens, responses.window.closes)


def _counted(outcome: Outcome, count: int) -> str:
    return f"{count:,} {_COUNTED_AS.get(outcome, outcome.value.lower())}"


def tally_words(responses: WindowResponses) -> str:
    return ", ".join(_counted(*outcome_count) for outcome_count in responses.tally.items())


def _headline(responses: WindowResponses, as_of: date) -> tuple[str, str]:
    """A card's figure, and what it is."""
    window, money = responses.window, responses.money
    if responses.settled:
        return "Settled", "before your books opened"
    if money.bills:
        return dollars(money.credit), "so far: a rate is missing" if money.lacks_rate else "in credits on earlier bills"
    if as_of < window.opens:
        return counted((window.opens - as_of).days, "day"), "until it opens"
    if as_of < window.closes:
        return counted((window.closes - as_of).days, "day"), "until it closes"
    if as_of == window.closes:
        return "Today", "is the last day"
    return "Closed", "no bills to reach back to"


class WindowCard(QAbstractButton):
    """One window: its figure, its days as a band, and a mark where each letter arrived."""

    def __init__(self, responses: WindowResponses, as_of: date, whose: str) -> None:
        super().__init__()
        self.responses = responses
        self._as_of = as_of
        self._whose = whose
        self.figure, self.caption = _headline(responses, as_of)
        self.setCheckable(True)
        self.setText(window_title(responses))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        words = (window_days(responses), f"{self.figure} {self.caption}", tally_words(responses), whose)
        self.setAccessibleDescription(". ".join(filter(None, words)))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(em(15), em(10.9 if self._whose else 9.9))

    def event(self, event: QEvent) -> bool:
        return show_tip(self, event, lambda _: self.accessibleDescription()) or super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._frame(painter)
            line = QRectF(em(0.7), em(0.5), self.width() - em(1.4), em(1.1))
            write(painter, line, self.text(), bold=True)
            if self._whose:
                line.translate(0, em(1))
                write(painter, line, self._whose, "quiet")
            line.translate(0, em(1.1))
            tone = "quiet" if self.figure in ("Settled", "Closed") else "plain"
            write(painter, line.adjusted(0, 0, 0, em(0.7)), self.figure, tone, scale=1.6, bold=True)
            write(painter, line.translated(0, em(1.7)), self.caption, "quiet")
            self._band(painter, QRectF(line.left(), line.top() + em(4.7), line.width(), em(0.55)))
            write(painter, line.translated(0, em(6.8)), tally_words(self.responses))

    def _frame(self, painter: QPainter) -> None:
        edge = QPen(tone_color("accent"), 2) if self.isChecked() else QPen(self.palette().mid().color(), 1)
        if self.hasFocus():
            edge = QPen(tone_color("plain"), 2)
        painter.setPen(edge)
        painter.setBrush(self.palette().base())
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), em(0.35), em(0.35))

    def _band(self, painter: QPainter, track: QRectF) -> None:
        window = self.responses.window
        band = QRectF(track.left(), track.top(), track.width() * _BAND_SHARE, track.height())
        days = max((window.closes - window.opens).days, 1)

        def x_of(day: date) -> float:
            if day > window.closes:
                return (band.right() + track.right()) / 2
            return band.left() + (band.width() - em(0.7)) * max((day - window.opens).days, 0) / days + em(0.35)

        painter.fillRect(track, self.palette().midlight())
        painter.fillRect(band, tint("quiet" if self.responses.settled else "accent", 110))
        painter.setPen(QPen(tone_color("plain"), 2))
        painter.drawLine(band.topRight() - QPointF(0, em(0.3)), band.bottomRight() + QPointF(0, em(0.3)))
        if window.opens <= self._as_of <= window.closes:
            painter.fillRect(QRectF(band.topLeft(), QPointF(x_of(self._as_of), band.bottom())), tone_color("accent"))
        under = QRectF(band.left(), band.bottom() + em(0.3), band.width(), em(1.1))
        write(painter, under, short_date(window.opens), "quiet")
        write(painter, under.adjusted(0, 0, em(0.9), 0), short_date(window.closes), align=RIGHT)
        piled: Counter[int] = Counter()
        for answer in self.responses.answers:
            if answer.judged:
                letter = answer.judged.letter
                in_time = answer.outcome is Outcome.IN_TIME
                place = round(x_of(min(letter.received, window.closes) if in_time else letter.received) / em(0.6))
                if piled[place] < _MARKS_HIGH:
                    top = band.top() - em(1) - em(0.5) * piled[place]
                    box = QRectF(place * em(0.6) - em(0.6), top, em(1.2), em(1))
                    write(painter, box, OUTCOME_MARKS[answer.outcome], OUTCOME_TONES[answer.outcome], CENTER)
                piled[place] += 1


def _quarter_number(responses: WindowResponses) -> int:
    opens = responses.window.opens
    return opens.year * 4 + opens.month // 3


class QuarterStrip(QWidget):
    """Each quarter's window as a column of its carriers. A click or an arrow key picks one."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.windows: Sequence[WindowResponses] = ()
        self._tallies: list[dict[Outcome, int]] = []
        self._chosen: WindowResponses | None = None
        self.setAccessibleName("Each quarter's update window")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedHeight(em(6.8))

    def show_windows(self, windows: Sequence[WindowResponses]) -> None:
        self.windows = windows
        self._tallies = [responses.tally for responses in windows]
        self.update()

    def mark(self, responses: WindowResponses | None) -> None:
        self._chosen = responses if responses in self.windows else None
        self.setAccessibleDescription(self._words(self._chosen))
        self.update()

    def cell(self, responses: WindowResponses) -> QRectF:
        """Quarters in which the tariff took no letters leave a gap."""
        first = _quarter_number(self.windows[0])
        width = self.width() / max(_quarter_number(self.windows[-1]) - first + 1, _FEWEST_QUARTERS)
        return QRectF((_quarter_number(responses) - first) * width, em(1.4), width, self.height() - em(2.6))

    def event(self, event: QEvent) -> bool:
        return show_tip(self, event, lambda point: self._words(self._at(point))) or super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if responses := self._at(event.position()):
            self.picked.emit(responses)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        last = len(self.windows) - 1
        now = self.windows.index(self._chosen) if self._chosen else last + 1
        moves = {Qt.Key.Key_Left: now - 1, Qt.Key.Key_Right: now + 1, Qt.Key.Key_Home: 0, Qt.Key.Key_End: last}
        if event.key() in moves and self.windows:
            self.picked.emit(self.windows[min(max(moves[Qt.Key(event.key())], 0), last)])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._heading(painter)
            most = max((len(responses.answers) for responses in self.windows), default=0) or 1
            for responses, tally in zip(self.windows, self._tallies, strict=True):
                self._column(painter, responses, tally, most)
            self._axis(painter)

    def _at(self, point: QPointF) -> WindowResponses | None:
        return next(
            (
                responses
                for responses in self.windows
                if 0 <= point.x() - (box := self.cell(responses)).x() < box.width()
            ),
            None,
        )

    @staticmethod
    def _words(responses: WindowResponses | None) -> str:
        return f"{window_days(responses)}: {tally_words(responses) or 'no carriers'}" if responses else ""

    def _heading(self, painter: QPainter) -> None:
        line = QRectF(0, 0, self.width(), em(1.1))
        title = self.accessibleName() + ("  (← → to choose)" if self.hasFocus() else "")
        write(painter, line, title, bold=True)
        seen = {outcome for tally in self._tallies for outcome in tally if OUTCOME_TONES[outcome] != "quiet"}
        for outcome in reversed([outcome for outcome in Outcome if outcome in seen or outcome is Outcome.NO_LETTER]):
            line.setRight(line.right() - write(painter, line, outcome.value, "quiet", RIGHT) - em(1))
            painter.fillRect(QRectF(line.right(), em(0.2), em(0.7), em(0.7)), self._fill(outcome))
            line.setRight(line.right() - em(0.9))

    @staticmethod
    def _fill(outcome: Outcome) -> QBrush:
        """Late and refused letters are hatched, so that color is not the only sign."""
        tone = OUTCOME_TONES[outcome]
        if outcome in (Outcome.LATE, Outcome.REFUSED):
            return QBrush(tone_color(tone), Qt.BrushStyle.Dense3Pattern)
        return QBrush(tint(tone, 45 if tone == "quiet" else 255))

    def _column(self, painter: QPainter, responses: WindowResponses, tally: dict[Outcome, int], most: int) -> None:
        cell = self.cell(responses)
        roomy = cell.width() > em(11)
        gap = min(cell.width() * 0.16, em(0.6))
        bar = cell.adjusted(gap, em(0.25), -gap, -em(0.25))
        bar.setWidth(min(bar.width(), em(2.2)) if roomy else bar.width())
        if responses is self._chosen:
            painter.setPen(QPen(tone_color("plain" if self.hasFocus() else "accent"), 2))
            painter.drawRect(cell.adjusted(1, 0, -1, 0))
        painter.fillRect(QRectF(bar.left(), bar.bottom(), bar.width(), 1), self.palette().mid())
        floor = bar.bottom()
        for outcome, count in tally.items():
            height = bar.height() * count / most
            floor -= height
            painter.fillRect(QRectF(bar.left(), floor, bar.width(), height), self._fill(outcome))
        if roomy:
            line = QRectF(
                QPointF(bar.right() + em(0.5), cell.top() + em(0.2)), QPointF(cell.right(), cell.top() + em(1.2))
            )
            for outcome, count in list(tally.items())[:4]:
                write(painter, line, _counted(outcome, count), OUTCOME_TONES[outcome])
                line.translate(0, em(0.95))

    def _axis(self, painter: QPainter) -> None:
        """Each window's days where there is room, or else its quarter, or else the years."""
        written_to = 0.0
        for responses in self.windows:
            cell, window = self.cell(responses), responses.window
            if cell.width() > em(11) and window.opens.month == window.closes.month:
                text = short_date(window.opens).replace(",", f" to {window.closes.day},")
            elif cell.width() > em(4.8):
                text = quarter_name(window.opens)
            elif window.opens.month == 1 or (responses is self.windows[0] and window.opens.month < 10):
                text = str(window.opens.year)
            else:
                continue
            width = self.fontMetrics().horizontalAdvance(text) + 2
            left = min(cell.left() + min(cell.width() * 0.16, em(0.6)), self.width() - width)
            if left >= written_to:
                write(painter, QRectF(left, cell.bottom() + 2, width, em(1.1)), text, "quiet", LEFT)
                written_to = left + width + em(0.3)
