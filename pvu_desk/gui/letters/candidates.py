"""The link between a file and the form beside it: the marked passages, and a button for each candidate."""

from datetime import date
from decimal import Decimal
from functools import partial
from html import escape

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QWidget

from pvu_desk.display import dollars, slash_date
from pvu_desk.gui.common.letter_view import LetterView
from pvu_desk.gui.widgets.basics import button, clear, column, label, literal, row
from pvu_desk.gui.widgets.form import Form
from pvu_desk.office.letter_files import Entry, Proposal
from pvu_desk.records.columns import PERCENT_KINDS, Column, Kind

_MOST_OFFERED = 6
_CLICK_OR_TAB = (Qt.FocusReason.MouseFocusReason, Qt.FocusReason.TabFocusReason)


class Candidates(QWidget):
    chosen = Signal()

    def __init__(self, form: Form, view: LetterView) -> None:
        super().__init__()
        self._form = form
        self._view = view
        self._entry = Entry([], [])
        self._rows = column(gap=0.25)
        self.setLayout(self._rows)
        for field in form.fields.values():
            field.widget.installEventFilter(self)

    def show_entry(self, entry: Entry, main_column: str) -> None:
        """The file opens at the passage of `main_column`."""
        self._entry = entry
        self._view.mark(entry.filled, entry.offered)
        self._reveal(main_column)
        QTimer.singleShot(0, self, partial(self._reveal, main_column))  # again, once the pages have their size
        passages = {proposal.column: proposal.passage for proposal in entry.filled}
        clear(self._rows)
        for name, field in self._form.fields.items():
            field.widget.setToolTip(f"<p>{escape(passages.get(name) or field.column.help or field.column.label)}</p>")
            self._offer(field.column, [proposal for proposal in entry.offered if proposal.column == name])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click in a field shows its passage."""
        if isinstance(event, QFocusEvent) and event.gotFocus() and event.reason() in _CLICK_OR_TAB:
            self._reveal(watched.objectName())
        return False

    def _reveal(self, name: str) -> None:
        proposals = (*self._entry.filled, *self._entry.offered)
        if passage := next((proposal for proposal in proposals if proposal.column == name), None):
            self._view.reveal(passage)

    def _offer(self, spec: Column, candidates: list[Proposal]) -> None:
        if candidates:
            self._rows.addWidget(label(f"{spec.label} is in doubt. Choose, or type it:", "warn", bold=True))
        for candidate in candidates[:_MOST_OFFERED]:
            choice = button(literal(_shown(spec, candidate.value)), partial(self._choose, candidate))
            self._rows.addLayout(row(choice, (label(candidate.passage, "quiet"), 1)))

    def _choose(self, candidate: Proposal) -> None:
        self._form.set({candidate.column: candidate.value})
        self._view.reveal(candidate)
        self.chosen.emit()


def _shown(spec: Column, value: str) -> str:
    if spec.kind is Kind.DATE:
        return slash_date(date.fromisoformat(value))
    if spec.kind is Kind.MONEY:
        return dollars(Decimal(value))
    return f"{value}%" if spec.kind in PERCENT_KINDS else value
