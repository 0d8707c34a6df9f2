"""The box at the top of the window that finds a record and goes to it."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QRect, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QStyledItemDelegate

from pvu_desk.display import short_date
from pvu_desk.gui.common.destinations import Invoice, IssuedCredits
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import em, named
from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.records.facts import Carrier, Facility, Usage
from pvu_desk.records.kept import Credit, Notice

if TYPE_CHECKING:
    from pvu_desk.office.searching import Found, SearchIndex

_HELP = (
    "a carrier's name, CIC, OCN or BAN; an invoice number; a letter; a claim's reference; "
    "a credit's number or amount; a notice or its article number"
)
_ROWS_SHOWN = 14


class SearchBox(QLineEdit):
    went = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText="Search (Ctrl+E)", clearButtonEnabled=True)
        self.setAccessibleName("Search the office")
        self.setToolTip(f"<p>Finds {_HELP}, typed or scanned.</p>")
        self.setFixedWidth(em(14))
        self._session = session
        self._index: SearchIndex | None = None
        self._completer: QCompleter | None = None
        self._titles = QStringListModel(self)
        self.found: list[Found] = []
        self.textEdited.connect(guarded(self, self._search))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup() if self._completer else None
        is_open = popup is not None and popup.isVisible()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down) and not is_open:
            guarded(self, self._search)()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()  # the list takes it, and says which row
        elif event.key() == Qt.Key.Key_Escape:
            self.clear()
            if popup:
                popup.hide()
        else:
            super().keyPressEvent(event)

    def _search(self) -> None:
        from pvu_desk.office.searching import SearchIndex

        book = self._session.book
        if self._index is None or self._index.book is not book:
            self._index = SearchIndex(book)
        self.found = self._index.find(self.text())
        self._offer([found.title for found in self.found] or [f"Nothing found. Try {_HELP}."])

    def _offer(self, titles: list[str]) -> None:
        self._completer = self._completer or self._make_completer()
        popup = self._completer.popup()
        assert popup is not None
        if not self.text().strip():
            popup.hide()
            return
        self._titles.setStringList(titles)
        width = min(max(map(self.fontMetrics().horizontalAdvance, titles)) + em(3), self.window().width() - em(2))
        room_at_left = self.mapTo(self.window(), self.rect().topLeft()).x()
        left = min(0, self.window().width() - em(1) - room_at_left - width)
        self._completer.complete(QRect(left, 0, max(width, self.width()), self.height()))
        if self.found:
            popup.setCurrentIndex(self._completer.completionModel().index(0, 0))

    def _make_completer(self) -> QCompleter:
        completer = QCompleter(self._titles, self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        completer.setMaxVisibleItems(_ROWS_SHOWN)
        completer.setWidget(self)
        completer.activated[QModelIndex].connect(self._chosen)  # type: ignore[index]
        if popup := completer.popup():
            named(popup, "Found").setItemDelegate(QStyledItemDelegate(popup))  # its own ignores style sheets
            popup.setStyleSheet("QAbstractItemView::item { padding: 0.2em 0.3em; }")
            popup.ensurePolished()  # or the first list is laid out without the padding
        return completer

    def _chosen(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self.found):
            guarded(self, lambda: self._go_to(self.found[index.row()]))()

    def _go_to(self, found: "Found") -> None:
        session, record = self._session, found.record
        if not isinstance(record, Carrier) and session.company not in ("", record.company):
            session.show_company(record.company)
        self.clear()
        if isinstance(record, Credit):
            session.go(IssuedCredits([record]))
        else:
            session.go(Invoice(record) if isinstance(record, Usage | Facility) else record)
        if found.day and found.day > session.as_of and not isinstance(record, Notice):
            session.warned.emit(f"That is dated {short_date(found.day)}. Move the as-of date there to see it.")
        self.went.emit()
