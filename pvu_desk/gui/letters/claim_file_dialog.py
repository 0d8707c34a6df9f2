"""Entering a claim from the carrier's complaint, with its reference, bills and amounts proposed."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from pvu_desk.display import listed
from pvu_desk.gui.common.letter_view import LetterView
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.disputes.claim_form import ClaimForm
from pvu_desk.gui.letters.candidates import Candidates
from pvu_desk.gui.letters.contact_offers import ContactOffers
from pvu_desk.gui.letters.form_area import FormArea
from pvu_desk.gui.letters.new_carrier import add_carrier_for
from pvu_desk.gui.widgets.basics import STRETCH, button, column, panel, split, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.office.letter_files import Entry, LetterFile, claim_in

_NEEDED = ("company", "cic", "claim", "first_bill", "last_bill", "claimed")


class ClaimFileDialog(Dialog):
    is_other_kind = Signal()  # the clerk says that the file reports a factor after all

    def __init__(self, parent: QWidget, session: Session, letter: LetterFile, title: str, close: str) -> None:
        super().__init__(parent, title)
        self._session = session
        self.entry = ClaimForm(session, with_help=False)
        self.forms = [self.entry.form]
        self.view = LetterView(letter.parts)
        self._candidates = Candidates(self.entry.form, self.view)
        self._contacts = ContactOffers(session, letter.parts, self.entry.form["cic"])
        form = FormArea(column(self._candidates, self.entry, self._contacts, STRETCH, margin=0.2))
        side = panel(column((form, 1), self.entry.preview_card))
        self.arrange(
            column((split(self.view, side, (11, 9)), 1)),
            [self.step("Confirm and save", self._save)],
            (76, 46),
            close,
            [
                button("New carrier…", lambda: add_carrier_for(self, session, self.entry.form, then_focus="claim")),
                button("It reports a new factor…", self.is_other_kind.emit),
            ],
        )
        self._propose(letter, claim_in(session.book, letter))

    def _propose(self, letter: LetterFile, entry: Entry) -> None:
        form, session = self.entry.form, self._session
        form.set({proposal.column: proposal.value for proposal in entry.filled} | {"document": letter.file})
        form.show_row("document", False)
        companies = form["company"].widget
        if isinstance(companies, QComboBox) and companies.count() > 1 and not entry.value("company"):
            companies.setCurrentIndex(-1)
        self._candidates.show_entry(entry, "claimed")
        self._contacts.refresh()
        missing = [form[name].column.label for name in _NEEDED if not form[name].text()]
        notes = [
            "This is a claim about your bills. It changes no factor.",
            "This file is already kept in the office." if letter.is_kept_in(session.book) else "",
            "Check the form against what is marked in yellow." if entry.has_marks else "",
            f"Please fill in: {listed(missing)}." if missing else "",
            "" if entry.value("received") else "Received is set to today; change it if needed.",
        ]
        tell(self.intro, " ".join(filter(None, notes)))

    def _save(self) -> None:
        claim = self.entry.save(self._contacts.changes())
        self._session.go(claim)
        self.accept()
