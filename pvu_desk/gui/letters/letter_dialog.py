"""Changing a letter, or entering one from its file with the figures proposed."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from pvu_desk.display import listed
from pvu_desk.gui.common.letter_view import LetterView
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.importing.wizard import import_table_file
from pvu_desk.gui.letters.candidates import Candidates
from pvu_desk.gui.letters.contact_offers import ContactOffers
from pvu_desk.gui.letters.form_area import FormArea
from pvu_desk.gui.letters.letter_form import LetterForm
from pvu_desk.gui.letters.letter_offers import ask_for_what_is_missing
from pvu_desk.gui.letters.new_carrier import add_carrier_for
from pvu_desk.gui.widgets.basics import STRETCH, button, column, panel, split, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.dropping import scratch_copy
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.letter_files import LetterFile, Part, PartKind, unpack
from pvu_desk.office.mail import kept_document
from pvu_desk.records.facts import Letter

_NEEDED = ("company", "cic", "direction", "received", "pvuc")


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
        self.arrange(side, [self._confirm], (76, 46) if parts else (38, 38), close, self._other_buttons())
        self._offer_import()

    def _other_buttons(self) -> list[QWidget]:
        return [
            button(
                "New carrier…", lambda: add_carrier_for(self, self._session, self.entry.form, then_focus="direction")
            ),
            self._import,
        ]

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

    is_other_kind = Signal()  # the clerk says that the file is a claim

    def __init__(self, parent: QWidget, session: Session, letter: LetterFile, title: str, close: str) -> None:
        super().__init__(parent, session, title, letter=None, parts=letter.parts, close=close)
        assert self.view
        self._letter = letter
        self._entries = letter.proposals.entries
        self._position = 0
        self._skip = button("Skip this factor", self._advance)
        self._candidates = Candidates(self.entry.form, self.view)
        self._candidates.chosen.connect(self.entry.show_filled_rows)
        self._contacts = ContactOffers(session, letter.parts, self.entry.form["cic"])
        self._above_form.addWidget(self._candidates)
        self._above_form.addWidget(self._skip, alignment=Qt.AlignmentFlag.AlignRight)
        self._below_form.addWidget(self._contacts)
        self._propose()

    def _other_buttons(self) -> list[QWidget]:
        return [*super()._other_buttons(), button("It is a claim…", self.is_other_kind.emit)]

    def _propose(self) -> None:
        entry, form = self._entries[self._position], self.entry.form
        earlier = self._entries[self._position - 1] if self._position else None
        self.entry.propose(entry, self._letter.file, earlier)
        self._candidates.show_entry(entry, "pvuc")
        self._contacts.refresh()
        count = len(self._entries)
        self._skip.setVisible(self._position + 1 < count)
        missing = [form[name].column.label for name in _NEEDED if not form[name].text()]
        notes = [
            "This reads as a complaint about a bill, so no factor is filled in." if self._letter.claim else "",
            f"Factor {self._position + 1} of {count} in this file." if count > 1 else "",
            "This file is already kept in the office."
            if not earlier and self._letter.is_kept_in(self._session.book)
            else "",
            "Check the form against what is marked in yellow." if entry.has_marks else "",
            f"Please fill in: {listed(missing)}." if missing else "",
            "Received is set to today; change it if needed."
            if form["received"].text() and not entry.value("received") and not earlier
            else "",
        ]
        tell(self.intro, " ".join(filter(None, notes)))

    def _save(self) -> None:
        ask_for_what_is_missing(self, self._session, self.entry.save(self._contacts.changes()), then=self._advance)

    def _advance(self) -> None:
        if self._position + 1 < len(self._entries):
            self._position += 1
            self.run(self._propose)
        else:
            self.accept()


def change_letter(parent: QWidget, session: Session, letter: Letter) -> None:
    session.office.require_writable()
    parts: list[Part] = []
    if letter.document:
        name, content = kept_document(session.office, letter.document)
        parts = run_task(parent, "Opening…", lambda _: unpack(name, content))
    present(LetterDialog(parent, session, "Change letter", letter=letter, parts=parts, close="Cancel"))
