"""What the drawn widgets share: text that keeps to its box, tints of the palette, and tool tips by place."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip, QWidget

from pvu_desk.gui.widgets.appearance import tone_color

LEFT, CENTER, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter, Qt.AlignmentFlag.AlignRight


def tint(tone: str, alpha: int) -> QColor:
    color = tone_color(tone)
    color.setAlpha(alpha)
    return color


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    tone: str = "plain",
    align: Qt.AlignmentFlag = LEFT,
    scale: float = 1,
    bold: bool = False,
) -> int:
    """Returns the width that the text took."""
    painter.save()
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    painter.setFont(font)
    painter.setPen(tone_color(tone))
    metrics = painter.fontMetrics()
    fitting = metrics.elidedText(text, Qt.TextElideMode.ElideRight, round(box.width()) + 1)
    painter.drawText(box, align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, fitting)
    painter.restore()
    return metrics.horizontalAdvance(fitting)


def show_tip(widget: QWidget, event: QEvent, tip_at: Callable[[QPointF], str]) -> bool:
    """Answers the event if it asks for a tool tip."""
    if not isinstance(event, QHelpEvent) or event.type() != QEvent.Type.ToolTip:
        return False
    tip = tip_at(QPointF(event.pos()))
    QToolTip.showText(event.globalPos(), tip and f"<p>{escape(tip)}</p>", widget)
    return True
