"""Changing several records at once."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit, QWidget

from pvu_desk.display import counted, listed
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_before_clawback
from pvu_desk.gui.editing.preview_card import preview_card_for
from pvu_desk.gui.widgets.basics import STRETCH, column, label
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.editing import columns_changed_together, save_changes
from pvu_desk.records.book import Book, Change
from pvu_desk.records.columns import Column
from pvu_desk.records.facts import Record

VARIES = "(varies)"


class SharedForm(Form):
    """Shows what the records share, and knows which fields the clerk has edited."""

    def __init__(
        self, columns: Sequence[Column], records: Sequence[Record], book: Book, today: Callable[[], date]
    ) -> None:
        super().__init__(columns, book, today)
        for field in self.fields.values():
            values = {getattr(record, field.column.attribute) for record in records}
            if len(values) == 1:
                field.set(values.pop())
            else:
                _show_as_varying(field.widget)
        self._at_first = {name: self._state(name) for name in self.fields}

    def edited(self) -> list[str]:
        return [name for name in self.fields if self._state(name) != self._at_first[name]]

    def edits(self) -> dict[str, Any]:
        """By the record's attribute."""
        return {self[name].column.attribute: value for name, value in self.values(self.edited()).items()}

    def _state(self, name: str) -> object:
        widget = self[name].widget
        return widget.checkState() if isinstance(widget, QCheckBox) else self[name].text().strip()


def _show_as_varying(widget: QWidget) -> None:
    if isinstance(widget, QCheckBox):
        widget.setCheckState(Qt.CheckState.PartiallyChecked)
    elif isinstance(widget, QLineEdit | QPlainTextEdit):
        widget.setPlaceholderText(VARIES)
    elif isinstance(widget, QComboBox):
        if edit := widget.lineEdit():
            edit.setPlaceholderText(VARIES)
        else:
            widget.insertItem(0, VARIES, VARIES)
            widget.setCurrentIndex(0)


class SeveralDialog(Dialog):
    def __init__(
        self, parent: QWidget, session: Session, drafts: Sequence[Change], names: Sequence[str] = (), title: str = ""
    ) -> None:
        """Each draft is a record as it is on file, if it is, and as it will be saved unless a field is edited."""
        table = drafts[0].table
        super().__init__(
            parent,
            title or f"Change {counted(len(drafts), 'row')}",
            f"What you edit here is set in all {len(drafts):,} rows. Each row keeps the rest.",
        )
        self._session = session
        self._drafts = drafts
        columns = [table.columns[name] for name in names] or columns_changed_together(table)
        self.form = SharedForm(columns, [draft.record for draft in drafts], session.book, lambda: session.as_of)
        self.forms = [self.form]
        if "company" in self.form.fields:
            self.form.show_row("company", len(session.book.companies) > 1)
        self._edited = label(bold=True)
        self.preview_card = preview_card_for(self.form, session, table, self._changes)
        buttons = [self.step("Save", self._ask_first)]
        self.arrange(column(self.form, STRETCH), buttons, (38, 0), aside=[self._edited], pinned=self.preview_card)
        self.form.changed.connect(self._say_what_changes)
        for box in self.form.findChildren(QCheckBox):
            box.clicked.connect(self.form.changed)  # from half-checked to checked, it does not count as toggled

    def _say_what_changes(self) -> None:
        labels = [self.form[name].column.label for name in self.form.edited()]
        self._edited.setText(f"Changes: {listed(labels)}" if labels else "")

    def _changes(self) -> list[Change]:
        edits = self.form.edits()
        changes = [Change(draft.before, replace(draft.record, **edits)) for draft in self._drafts]
        return [change for change in changes if change.before != change.after]

    def _ask_first(self) -> None:
        session, changes = self._session, self._changes()
        if not changes:
            self.accept()
            return
        session.office.preview(changes)
        ask_before_clawback(self, session, changes, lambda: self._save(changes))

    def _save(self, changes: Sequence[Change]) -> None:
        session = self._session
        done = f"Saved {counted(len(changes), 'row')}. Ctrl+Z undoes it."
        session.act(self, lambda _: save_changes(session.office, changes), done)
        self.accept()


def change_selected(
    parent: QWidget,
    session: Session,
    records: Sequence[Record],
    change_one: Callable[[Any], object],
    names: Sequence[str] = (),
) -> None:
    if len(records) == 1:
        change_one(records[0])
    elif records:
        session.office.require_writable()
        present(SeveralDialog(parent, session, [Change(record, record) for record in records], names))
