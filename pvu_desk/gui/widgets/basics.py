"""Labels that show text as typed, buttons, and layouts measured in the font's own size."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.gui.widgets.wheel import ComboBox, TabWidget

STRETCH = object()
Widget = TypeVar("Widget", bound=QWidget)
Box = TypeVar("Box", bound=QBoxLayout)


def em(count: float) -> int:
    return round(count * _line_height())


@cache
def _line_height() -> int:
    return QFontMetrics(QApplication.font()).height()


def named(widget: Widget, name: str) -> Widget:
    """The name that a screen reader speaks."""
    widget.setAccessibleName(name)
    return widget


def literal(text: str) -> str:
    """For a button or menu, where & marks a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", tone: str = "", scale: float = 1, bold: bool = False, wrap: bool = True) -> QLabel:
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setText(text)
    widget.setProperty("tone", tone)
    if bold or scale != 1:
        font = widget.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        widget.setFont(font)
    return widget


def tell(widget: QLabel, text: str, tone: str | None = None) -> None:
    """Sets a label that takes no room while it has nothing to say."""
    widget.setText(text)
    if widget.parentWidget() or not text:  # shown without a parent, it would be a window
        widget.setVisible(bool(text))
    if tone is not None and tone != widget.property("tone"):
        widget.setProperty("tone", tone)
        widget.style().polish(widget)


def button(text: str, action: Callable[[], object], primary: bool = False) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setObjectName("primary" if primary else "")
    widget.clicked.connect(guarded(widget, action))
    return widget


def menu_button(text: str, actions: Mapping[str, Callable[[], object]]) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    menu = QMenu(widget)
    for name, action in actions.items():
        menu.addAction(name).triggered.connect(guarded(widget, action))
    widget.setMenu(menu)
    return widget


def chooser(name: str, choices: Mapping[str, str]) -> QComboBox:
    widget = named(ComboBox(), name)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(min(max(map(len, choices.values()), default=18), 28))
    offer(widget, choices)
    return widget


def offer(widget: QComboBox, choices: Mapping[str, str], chosen: str | None = None) -> None:
    """Refills a list quietly, keeping the choice if it is still there."""
    chosen = widget.currentData() if chosen is None else chosen
    was_blocked = widget.blockSignals(True)
    if [(widget.itemData(index), widget.itemText(index)) for index in range(widget.count())] != list(choices.items()):
        widget.clear()
        for value, words in choices.items():
            widget.addItem(words, str(value))  # Qt would not find an enum member again by its text
        widget.view().setMinimumWidth(min(max(widget.view().sizeHintForColumn(0), 0) + em(1.5), em(40)))
    widget.setCurrentIndex(max(widget.findData(str(chosen)), 0))
    widget.blockSignals(was_blocked)


def _filled(box: Box, items: tuple[object, ...], margin: float, gap: float) -> Box:
    box.setContentsMargins(*[em(margin)] * 4)
    box.setSpacing(em(gap))
    for entry in items:
        item, stretch = entry if isinstance(entry, tuple) else (entry, 0)
        if isinstance(item, QLayout):
            box.addLayout(item, stretch)
        elif isinstance(item, QWidget):
            box.addWidget(item, stretch)
        elif item is STRETCH:
            box.addStretch(1)
    return box


def row(*items: object, margin: float = 0, gap: float = 0.4) -> QHBoxLayout:
    """Items are widgets, layouts, STRETCH, or pairs of one with its share of spare room."""
    return _filled(QHBoxLayout(), items, margin, gap)


def column(*items: object, margin: float = 0, gap: float = 0.45) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, gap)


def panel(layout: QLayout, kind: str = "") -> QFrame:
    """`kind` is “card”, “banner” or blank for no frame."""
    frame = QFrame()
    frame.setObjectName(kind)
    frame.setLayout(layout)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    content.setAutoFillBackground(False)
    return area


def split(first: QWidget, second: QWidget, shares: tuple[int, int], stacked: bool = False) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Vertical if stacked else Qt.Orientation.Horizontal, childrenCollapsible=False)
    splitter.setHandleWidth(em(0.5))
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setSizes([share * 1000 for share in shares])
    return splitter


def tabs(name: str, pages: Mapping[str, QWidget]) -> QTabWidget:
    widget = named(TabWidget(), name)
    for title, page in pages.items():
        widget.addTab(page, title)
    return widget


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear(inner)


def tab_through(root: QWidget) -> None:
    """Makes Tab follow the layout, whatever the order in which the widgets were made."""
    for earlier, later in pairwise(_focusable(root)):
        QWidget.setTabOrder(earlier, later)


def _focusable(part: QWidget | QLayout) -> list[QWidget]:
    if isinstance(part, QLayout):
        items = filter(None, map(part.itemAt, range(part.count())))
        return [
            widget
            for item in items
            if (inner := item.widget() or item.layout()) is not None
            for widget in _focusable(inner)
        ]
    if isinstance(part, QSplitter | QTabWidget):
        inside = [widget for page in map(part.widget, range(part.count())) if page for widget in _focusable(page)]
        return [part.tabBar(), *inside] if isinstance(part, QTabWidget) else inside
    if part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return [part]
    content = part.widget() if isinstance(part, QScrollArea) else part.layout()
    return [] if content is None else _focusable(content)
