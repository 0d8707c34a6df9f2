"""Changing a letter, or entering one from its file with the figures proposed."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from html import escape
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QWidget

from pvu_desk.display import listed, slash_date
from pvu_desk.gui.common.letter_view import LetterView
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record
from pvu_desk.gui.importing.wizard import import_table_file
from pvu_desk.gui.letters.contact_offers import ContactOffers
from pvu_desk.gui.letters.form_area import FormArea
from pvu_desk.gui.letters.letter_form import LetterForm
from pvu_desk.gui.letters.letter_offers import ask_for_what_is_missing
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, literal, panel, row, split, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.dropping import scratch_copy
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.letter_files import Entry, LetterFile, Part, PartKind, Proposal, open_letter, unpack
from pvu_desk.office.mail import kept_document
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.columns import PERCENT_KINDS, Column, Kind
from pvu_desk.records.facts import Carrier, Letter
from pvu_desk.records.kept import Document

_NEEDED = ("company", "cic", "direction", "received", "pvuc")
_MOST_OFFERED = 6
_CLICK_OR_TAB = (Qt.FocusReason.MouseFocusReason, Qt.FocusReason.TabFocusReason)


def add_carrier_for(parent: QWidget, session: Session, entry: LetterForm) -> None:
    def choose(carrier: Carrier) -> None:
        entry.refresh()
        entry.form["cic"].set(carrier.cic)
        entry.form["direction"].widget.setFocus()

    typed = entry.form["cic"].text()
    defaults = (
        {}
        if typed in session.book.carriers
        else {"cic" if len(typed) <= 4 and any(map(str.isdigit, typed)) else "carrier": typed}
    )
    edit_record(parent, session, "carriers", defaults=defaults, then=choose)


class LetterDialog(Dialog):
    """The form, beside the letter's file if it has one."""

    def __init__(
        self, parent: QWidget, session: Session, title: str, *, letter: Letter | None, parts: Sequence[Part], close: str
    ) -> None:
        super().__init__(parent, title)
        self._session = session
        self.entry = LetterForm(session, letter, with_help=not parts, beside_file=bool(parts) and not letter)
        self.forms = [self.entry.form]
        self.view = LetterView(parts) if parts else None
        self._above_form = column()
        self._below_form = column()
        self._import = button("Import this workbook…", self._import_workbook)
        self._confirm = self.step("Save" if letter else "Confirm and save", self._save)
        side = column(
            (FormArea(column(self._above_form, self.entry, self._below_form, STRETCH, margin=0.2)), 1),
            self.entry.preview_card,
        )
        if self.view:
            side = column((split(self.view, panel(side), (11, 9)), 1))
            self.view.turned.connect(self._offer_import)
        new_carrier = button("New carrier…", lambda: add_carrier_for(self, session, self.entry))
        self.arrange(side, [self._confirm], (76, 46) if parts else (38, 38), close, [new_carrier, self._import])
        self._offer_import()

    def _offer_import(self) -> None:
        self._import.setVisible(bool(self.view and self.view.part.kind is PartKind.SHEETS))

    def _import_workbook(self) -> None:
        assert self.view
        known = {"received": self.entry.form["received"].text()}
        import_table_file(self, self._session, scratch_copy(self.view.part.name, self.view.part.content), known)

    def _save(self) -> None:
        ask_for_what_is_missing(self, self._session, self.entry.save(), then=self.accept)


class ProposingDialog(LetterDialog):
    """Takes the factors of one file in turn."""

    def __init__(self, parent: QWidget, session: Session, letter: LetterFile, title: str, close: str) -> None:
        super().__init__(parent, session, title, letter=None, parts=letter.parts, close=close)
        self._file = letter.file
        self._entries = letter.proposals.entries
        self._position = 0
        self._skip = button("Skip this factor", self._advance)
        self._doubts = column(gap=0.25)
        self._above_form.addLayout(self._doubts)
        self._above_form.addWidget(self._skip, alignment=Qt.AlignmentFlag.AlignRight)
        self._complaint = letter.claim
        self._contacts = ContactOffers(session, letter.parts)
        self._below_form.addWidget(self._contacts)
        self.entry.form["cic"].changed.connect(self._offer_contacts)
        for field in self.entry.form.fields.values():
            field.widget.installEventFilter(self)
        self._propose()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click in a field shows its passage."""
        if isinstance(event, QFocusEvent) and event.gotFocus() and event.reason() in _CLICK_OR_TAB:
            self._reveal(watched.objectName())
        return False

    def _reveal(self, name: str) -> None:
        entry = self._entries[self._position]
        passage = next((proposal for proposal in (*entry.filled, *entry.offered) if proposal.column == name), None)
        if self.view and passage:
            self.view.reveal(passage)

    def _propose(self) -> None:
        entry, form = self._entries[self._position], self.entry.form
        assert self.view
        earlier = self._entries[self._position - 1] if self._position else None
        self.entry.propose(entry, self._file, earlier)
        self.view.mark(entry.filled, entry.offered)
        self._reveal("pvuc")
        QTimer.singleShot(0, self, lambda: self._reveal("pvuc"))  # again, once the pages have their size
        passages = {proposal.column: proposal.passage for proposal in entry.filled}
        for name, field in form.fields.items():
            field.widget.setToolTip(f"<p>{escape(passages.get(name) or field.column.help or field.column.label)}</p>")
        self._offer(entry)
        self._offer_contacts()
        count = len(self._entries)
        self._skip.setVisible(self._position + 1 < count)
        missing = [form[name].column.label for name in _NEEDED if not form[name].text()]
        notes = [
            "This reads as a complaint about a bill, so no factor is filled in." if self._complaint else "",
            f"Factor {self._position + 1} of {count} in this file." if count > 1 else "",
            "This file is already kept in the office." if self._is_already_kept() else "",
            "Check the form against what is marked in yellow."
            if any(proposal.end for proposal in entry.filled)
            else "",
            f"Please fill in: {listed(missing)}." if missing else "",
            "Received is set to today; change it if needed."
            if form["received"].text() and not entry.value("received") and not earlier
            else "",
        ]
        tell(self.intro, " ".join(filter(None, notes)))

    def _offer_contacts(self) -> None:
        self._contacts.show_carrier(self.entry.form["cic"].text())

    def _is_already_kept(self) -> bool:
        return not self._position and self._session.book.get(Document, self._file.digest) is not None

    def _offer(self, entry: Entry) -> None:
        clear(self._doubts)
        for name, field in self.entry.form.fields.items():
            candidates = [proposal for proposal in entry.offered if proposal.column == name]
            if candidates:
                self._doubts.addWidget(
                    label(f"{field.column.label} is in doubt. Choose, or type it:", "warn", bold=True)
                )
            for candidate in candidates[:_MOST_OFFERED]:
                choice = button(literal(_shown(field.column, candidate.value)), partial(self._choose, candidate))
                self._doubts.addLayout(row(choice, (label(candidate.passage, "quiet"), 1)))

    def _choose(self, candidate: Proposal) -> None:
        assert self.view
        self.entry.form.set({candidate.column: candidate.value})
        self.entry.show_filled_rows()
        self.view.reveal(candidate)

    def _save(self) -> None:
        ask_for_what_is_missing(self, self._session, self.entry.save(self._contacts.changes()), then=self._advance)

    def _advance(self) -> None:
        if self._position + 1 < len(self._entries):
            self._position += 1
            self.run(self._propose)
        else:
            self.accept()


def _shown(spec: Column, value: str) -> str:
    if spec.kind is Kind.DATE:
        return slash_date(date.fromisoformat(value))
    return f"{value}%" if spec.kind in PERCENT_KINDS else value


def change_letter(parent: QWidget, session: Session, letter: Letter) -> None:
    session.office.require_writable()
    parts: list[Part] = []
    if letter.document:
        name, content = kept_document(session.office, letter.document)
        parts = run_task(parent, "Opening…", lambda _: unpack(name, content))
    present(LetterDialog(parent, session, "Change letter", letter=letter, parts=parts, close="Cancel"))


def letters_from_files(
    parent: QWidget, session: Session, paths: Sequence[Path], then: Callable[[], object] = lambda: None
) -> None:
    """One after another. A file that cannot be opened is named at the end, and does not stop the rest."""
    session.office.require_writable()
    problems: list[Problem] = []

    def open_file(position: int) -> None:
        if position == len(paths):
            then()
            if problems:
                raise Refusal(problems)
            return
        path, is_last = paths[position], position + 1 == len(paths)
        try:
            letter = run_task(parent, f"Reading {path.name}…", lambda _: open_letter(session.book, path))
        except Refusal as refusal:
            problems.extend(refusal.problems)
            open_file(position + 1)
            return
        title = f"Letter {position + 1} of {len(paths)}: {path.name}" if paths[1:] else "Enter this letter"
        dialog = ProposingDialog(parent, session, letter, title, "Cancel" if is_last else "Skip this file")
        dialog.finished.connect(guarded(parent, lambda: open_file(position + 1)))
        present(dialog)

    open_file(0)
