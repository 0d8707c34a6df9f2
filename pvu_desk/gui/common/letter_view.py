"""Showing a letter's file: the message and each attachment, with the passages that figures come from marked."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontDatabase, QPainter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import (
    QPlainTextEdit,
    QStackedWidget,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QTextEdit,
    QWidget,
)

from pvu_desk.display import counted
from pvu_desk.gui.widgets.basics import chooser, column, em, label, named, row, tell
from pvu_desk.gui.widgets.pages import Mark, Pages, PagesView, marker
from pvu_desk.office.letter_files import Part, PartKind, Proposal

_MOST_ROWS = 2000


class _PagesPart(PagesView):
    def __init__(self, part: Part, pages: Pages) -> None:
        super().__init__()
        self._spots = part.spots
        self.show_pages(pages)

    def mark(self, passages: Sequence[tuple[Proposal, QColor]]) -> None:
        self.show_marks([mark for passage, color in passages for mark in self._marks(passage, color)])

    def reveal(self, passage: Proposal) -> None:
        for mark in self._marks(passage, QColor())[:1]:
            self.scroll_to(mark)

    def _marks(self, passage: Proposal, color: QColor) -> list[Mark]:
        spots = (spot for spot in self._spots if spot.start < passage.end and passage.start < spot.end)
        return [
            Mark(spot.page, QRectF(*spot.box[:2], spot.box[2] - spot.box[0], spot.box[3] - spot.box[1]), color)
            for spot in spots
        ]


class _TextPart(QPlainTextEdit):
    def __init__(self, part: Part) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self._text = part.text
        if "   " in part.text:  # columns laid out with spaces
            self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setTabStopDistance(em(6))
        self.setPlainText(part.text)

    def mark(self, passages: Sequence[tuple[Proposal, QColor]]) -> None:
        selections = []
        for passage, color in passages:
            style = QTextCharFormat()
            style.setBackground(color)
            selection = QTextEdit.ExtraSelection()
            selection.cursor, selection.format = self._cursor(passage.start, passage.end), style
            selections.append(selection)
        self.setExtraSelections(selections)

    def reveal(self, passage: Proposal) -> None:
        self.setTextCursor(self._cursor(passage.start, passage.start))
        self.ensureCursorVisible()

    def _cursor(self, start: int, end: int) -> QTextCursor:
        # Qt counts an emoji as two characters.
        first, last = (len(self._text[:offset].encode("utf-16-le")) // 2 for offset in (start, end))
        cursor = QTextCursor(self.document())
        cursor.setPosition(first)
        cursor.setPosition(last, QTextCursor.MoveMode.KeepAnchor)
        return cursor


class _MarkedCells(QStyledItemDelegate):
    """The window's style sheet makes Qt ignore a cell's own background."""

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        if background := index.data(Qt.ItemDataRole.BackgroundRole):
            painter.fillRect(option.rect, background)
        super().paint(painter, option, index)


class _SheetPart(QTableWidget):
    def __init__(self, part: Part) -> None:
        rows = [line.split("\t") for line in part.text.rstrip("\n").split("\n")[:_MOST_ROWS]]
        super().__init__(len(rows), max(map(len, rows)))
        self._text = part.text
        self._marked: list[QTableWidgetItem] = []
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setItemDelegate(_MarkedCells(self))
        self.horizontalHeader().hide()
        for row_number, cells in enumerate(rows):
            for column_number, cell in enumerate(cells):
                if cell:
                    self.setItem(row_number, column_number, QTableWidgetItem(cell))
        self.resizeColumnsToContents()

    def mark(self, passages: Sequence[tuple[Proposal, QColor]]) -> None:
        for item in self._marked:
            item.setBackground(QColor(0, 0, 0, 0))
        self._marked = []
        for passage, color in passages:
            if cell := self._cell(passage):
                cell.setBackground(color)
                self._marked.append(cell)

    def reveal(self, passage: Proposal) -> None:
        if cell := self._cell(passage):
            self.scrollToItem(cell)

    def _cell(self, passage: Proposal) -> QTableWidgetItem | None:
        before = self._text[: passage.end]
        return self.item(before.count("\n"), before.rpartition("\n")[2].count("\t"))


_PartView = _PagesPart | _TextPart | _SheetPart


def _view_of(part: Part) -> _PartView:
    if part.kind is PartKind.PAGES and (pages := Pages(part.content)).sizes:
        return _PagesPart(part, pages)
    return _SheetPart(part) if part.kind is PartKind.SHEETS else _TextPart(part)


class LetterView(QWidget):
    turned = Signal()  # to another part

    def __init__(self, parts: Sequence[Part]) -> None:
        super().__init__()
        self._parts = parts
        self._views: dict[int, _PartView] = {}
        self._passages: list[tuple[Proposal, QColor]] = []
        self._stack = QStackedWidget()
        self._remark = label(tone="warn")
        self.picker = chooser("Part of the file", {str(at): self._caption(part) for at, part in enumerate(parts)})
        others = [part for part in parts if part.kind is not PartKind.MESSAGE or part.within is not None]
        holds = label(f"{counted(len(others), 'attachment')}: {', '.join(part.name for part in others[:6])}", "quiet")
        self.setLayout(column(row((self.picker, 1), (holds, 1)), self._remark, (self._stack, 1)))
        for widget in (self.picker, holds):
            widget.setVisible(len(parts) > 1)
        self.picker.setCurrentIndex(self._likeliest_part())
        self.picker.currentIndexChanged.connect(self._show_part)
        self._show_part()

    @property
    def part(self) -> Part:
        return self._parts[self.picker.currentIndex()]

    @property
    def shown(self) -> _PartView:
        return self._views[self.picker.currentIndex()]

    def mark(self, sure: Sequence[Proposal], doubtful: Sequence[Proposal]) -> None:
        self._passages = [(proposal, marker(proposal in sure)) for proposal in (*doubtful, *sure) if proposal.end]
        self._show_part()

    def reveal(self, passage: Proposal) -> None:
        if passage.end:
            self.picker.setCurrentIndex(passage.part)
            self.shown.reveal(passage)

    def _caption(self, part: Part) -> str:
        indent = "" if part.within is None else "    "
        return indent + part.name + (" (not read)" if part.kind is PartKind.UNREAD else "")

    def _likeliest_part(self) -> int:
        """An attached letter before its cover note, and the largest picture before a logo."""

        def likelihood(position: int) -> tuple[bool, bool, int]:
            part = self._parts[position]
            is_logo = part.kind is PartKind.PAGES and len(part.content) < 15_000 and b"%PDF" not in part.content[:1024]
            is_paper = part.kind not in (PartKind.MESSAGE, PartKind.UNREAD) and not is_logo
            return is_paper, is_paper and part.kind is not PartKind.SHEETS, len(part.content) if is_paper else -position

        return max(range(len(self._parts)), key=likelihood)

    def _show_part(self) -> None:
        position = self.picker.currentIndex()
        if position not in self._views:
            self._views[position] = named(_view_of(self.part), self.part.name)
            self._stack.addWidget(self.shown)
        self._stack.setCurrentWidget(self.shown)
        self.shown.mark([marked for marked in self._passages if marked[0].part == position])
        tell(self._remark, self.part.remark)
        self.turned.emit()
