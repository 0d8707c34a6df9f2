"""The one table of the window: it sorts, filters, copies into Excel and remembers its column widths."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from heapq import nlargest
from html import escape
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QShortcut
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView

from pvu_desk import display
from pvu_desk.gui.widgets.appearance import tone_color
from pvu_desk.gui.widgets.basics import em, named
from pvu_desk.gui.widgets.preferences import column_widths, remember_column_widths
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.paperwork import text_cell
from pvu_desk.progress import Progress

Index = QModelIndex | QPersistentModelIndex
_FORMATS: dict[str, Callable[[Any], str]] = {
    "text": str,
    "date": display.slash_date,
    "money": display.dollars,
    "number": display.number,
    "percent": display.percent,
    "rate": display.unit_price,
    "figure": str,
}
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
# As plain numbers: Qt asks for several roles of every cell at each repaint.
_DISPLAY, _ALIGNMENT, _FOREGROUND, _TOOLTIP = (
    int(role)
    for role in (
        Qt.ItemDataRole.DisplayRole,
        Qt.ItemDataRole.TextAlignmentRole,
        Qt.ItemDataRole.ForegroundRole,
        Qt.ItemDataRole.ToolTipRole,
    )
)
_ROOT = QModelIndex()
_WHOLE_ROW = QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
_ROWS_MEASURED = 40
_ROWS_IN_VIEW = 25


@dataclass(frozen=True)
class Col:
    """A column of a table. `value` and `tone` take a row's item, and `kind` names the format."""

    heading: str
    value: Callable[[Any], Any]
    kind: str = "text"
    tone: Callable[[Any], str] | None = None
    gives_way: bool = False  # narrows when room is short, and takes any spare room

    def text(self, item: Any) -> str:
        value = self.value(item)
        return "" if value is None else _FORMATS[self.kind](value)

    def pasted(self, item: Any) -> str:
        """The text as a spreadsheet should get it."""
        return text_cell(self.text(item)) if self.kind == "text" else self.text(item)

    def total(self, items: Iterable[Any]) -> str:
        """Blank but for money."""
        return display.dollars(sum(filter(None, map(self.value, items)), Decimal(0))) if self.kind == "money" else ""

    @property
    def is_figure(self) -> bool:
        return self.kind not in ("text", "date")

    @property
    def alignment(self) -> int:
        return _RIGHT if self.is_figure else _LEFT


class _Model(QAbstractTableModel):
    def __init__(self, table: QTableView, columns: Sequence[Col]) -> None:
        super().__init__(table)
        self.columns = columns
        self.items: list[Any] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.items)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.columns[index.column()].text(self.items[index.row()])
        if role == _ALIGNMENT:
            return self.columns[index.column()].alignment
        if role == _FOREGROUND and (tone := self.columns[index.column()].tone):
            return tone_color(tone(self.items[index.row()]))
        if role == _TOOLTIP and len(text := self.data(index)) > 20:
            return f"<p>{escape(text)}</p>"
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _ALIGNMENT) and orientation == Qt.Orientation.Horizontal:
            return self.columns[section].heading if role == _DISPLAY else self.columns[section].alignment
        return None


class DataTable(QTableView):
    chosen = Signal()  # the selection changed, or the rows under it did
    opened = Signal()  # Enter or a double click
    removal_asked = Signal()

    def __init__(
        self, name: str, columns: Sequence[Col], empty: str = "", key: Callable[[Any], object] = lambda item: item
    ) -> None:
        super().__init__()
        self.empty = empty
        self._name = name
        self._key = key
        self._model = _Model(self, columns)
        self.filter_text = ""
        self._fitting = False
        self._all: list[Any] = []
        self._content_widths: list[int] = []
        self._widths = column_widths(name)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(em(1.55))
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        # Given the table's selection, the header would check every selected cell each time it is painted.
        header.setSelectionModel(QItemSelectionModel(self._model, header))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._filter_and_sort)
        header.sectionResized.connect(self._remember_width)
        self.selectionModel().selectionChanged.connect(self.chosen)
        self.doubleClicked.connect(self.opened)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, slot in (("Copy", self.copy), ("Select all", self.selectAll)):
            action = QAction(text, self)
            action.triggered.connect(slot)
            self.addAction(action)

    @property
    def items(self) -> list[Any]:
        return self._model.items

    @property
    def selected(self) -> list[Any]:
        return [item for top, bottom in self._selected_spans() for item in self.items[top : bottom + 1]]

    @property
    def current(self) -> Any:
        spans = self._selected_spans()
        return self.items[spans[0][0]] if spans else None

    @property
    def visible_columns(self) -> list[Col]:
        return [col for position, col in enumerate(self._model.columns) if not self.isColumnHidden(position)]

    def use_columns(self, columns: Sequence[Col]) -> None:
        self._model.beginResetModel()
        self._model.columns = columns
        self._model.items = []
        self._content_widths = []
        self._model.endResetModel()

    def show_items(self, items: Iterable[Any], hidden: Sequence[str] = ()) -> None:
        self._all = list(items)
        self._fitting = True
        for position, col in enumerate(self._model.columns):
            self.setColumnHidden(position, col.heading in hidden)
        self._filter_and_sort()
        sample = [*self.items[:_ROWS_IN_VIEW], *self._all[:: len(self._all) // _ROWS_MEASURED + 1]]
        self._content_widths = [self._content_width(col, sample) for col in self._model.columns]
        self._fit_columns()

    def select(self, matches: Callable[[Any], bool] = lambda _: True) -> None:
        position = next((position for position, item in enumerate(self.items) if matches(item)), None)
        if position is not None:
            first = self._model.index(
                position, next(column for column in range(len(self._model.columns)) if not self.isColumnHidden(column))
            )
            self.selectionModel().setCurrentIndex(first, _WHOLE_ROW)
            self.scrollTo(first)

    def ensure_selection(self) -> None:
        if self.current is None:
            self.select()

    def select_only(self, matches: Callable[[Any], bool]) -> None:
        """Neighboring rows go in as one range, since Qt is slow with thousands of ranges."""
        selection, last_column = QItemSelection(), len(self._model.columns) - 1
        for is_match, run in groupby(range(len(self.items)), lambda position: matches(self.items[position])):
            if is_match:
                rows = list(run)
                selection.select(self._model.index(rows[0], 0), self._model.index(rows[-1], last_column))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def search_box(self) -> QLineEdit:
        box = named(QLineEdit(placeholderText="Filter (Ctrl+F)", clearButtonEnabled=True), f"Filter {self._name}")
        box.setObjectName("filter")
        box.setMaximumWidth(em(13))
        box.textChanged.connect(self._filter_by)
        down = QShortcut(box)
        down.setKeys([QKeySequence(key) for key in (Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Enter)])
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        down.activated.connect(self._focus_rows)
        return box

    def texts(self, items: Iterable[Any] | None = None) -> list[list[str]]:
        shown = self.visible_columns
        return [[col.text(item) for col in shown] for item in (self.items if items is None else items)]

    def copy(self) -> None:
        """The selected rows, or all, under their headings."""
        columns, items = self.visible_columns, self.selected or self.items

        def tab_separated(_: Progress) -> str:
            rows = [[col.heading for col in columns], *([col.pasted(item) for col in columns] for item in items)]
            return "".join("\t".join(cells) + "\n" for cells in rows)

        QApplication.clipboard().setText(run_task(self, "Copying…", tab_separated))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self.removal_asked.emit()
        elif event.key() == Qt.Key.Key_Down and self.current is None:
            self.select()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.items:
            with QPainter(self.viewport()) as painter:
                painter.setPen(tone_color("quiet"))
                painter.drawText(
                    self.viewport().rect().adjusted(em(2), 0, -em(2), 0),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    "Nothing matches the filter." if self._all else self.empty,
                )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _selected_spans(self) -> list[tuple[int, int]]:
        selection = self.selectionModel().selection()
        return sorted({(selection.at(index).top(), selection.at(index).bottom()) for index in range(selection.count())})

    def _focus_rows(self) -> None:
        self.ensure_selection()
        self.setFocus()

    def _filter_by(self, text: str) -> None:
        self.filter_text = text.strip()
        self._filter_and_sort()

    def _filter_and_sort(self) -> None:
        current = self.current
        items = self._all
        columns = self._model.columns
        chosen = set(map(id, self.selected))
        for word in self.filter_text.casefold().split():
            items = [item for item in items if any(word in col.text(item).casefold() for col in columns)]
        header = self.horizontalHeader()
        if 0 <= header.sortIndicatorSection() < len(columns):
            value = columns[header.sortIndicatorSection()].value
            items = sorted(
                items,
                key=lambda item: _sort_key(value(item)),
                reverse=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
            )
        self._model.beginResetModel()
        self._model.items = items
        self._model.endResetModel()
        if len(chosen) > 1 and (again := chosen & set(map(id, items))):
            self.select_only(lambda item: id(item) in again)
        elif current is not None:
            wanted = self._key(current)
            self.select(lambda item: self._key(item) == wanted)
        if self.current is None:
            self.chosen.emit()

    def _content_width(self, col: Col, items: Sequence[Any]) -> int:
        longest = nlargest(4, dict.fromkeys(map(col.text, items)), key=len)
        width = max(map(self.fontMetrics().horizontalAdvance, [col.heading, *longest]))
        return min(width + em(1.7), em(24))

    def _fit_columns(self) -> None:
        """Columns that the clerk has sized keep their width."""
        widths = {
            position: self._widths.get(position, width)
            for position, width in enumerate(self._content_widths)
            if not self.isColumnHidden(position)
        }
        flexible = [
            position for position in widths if self._model.columns[position].gives_way and position not in self._widths
        ]
        room = self.viewport().width() - sum(width for position, width in widths.items() if position not in flexible)
        spare = max(room - sum(widths[position] for position in flexible), 0) // max(len(flexible), 1)
        # The narrowest first, so that a shortage falls on the widest.
        for done, position in enumerate(sorted(flexible, key=widths.__getitem__)):
            if spare:
                widths[position] += spare
            else:
                fair_share = max(room // (len(flexible) - done), em(5))
                widths[position] = min(widths[position], fair_share)
            room -= widths[position]
        self._fitting = True
        for position, width in widths.items():
            self.setColumnWidth(position, width)
        self._fitting = False

    def _remember_width(self, position: int, _: int, width: int) -> None:
        if not self._fitting and width:
            self._widths[position] = width
            remember_column_widths(self._name, self._widths)


def _sort_key(value: Any) -> tuple[bool, Any]:
    """Blanks come first."""
    if value is None:
        return False, 0
    return True, value.casefold() if isinstance(value, str) else value
