"""The two offers that a letter may bring: to open the books earlier, and to enter our PVUT."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.company.pvut_dialog import ask_for_pvut
from pvu_desk.gui.editing.preview_card import PreviewCard
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, panel, row
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.editing import changes_to_save, save_record
from pvu_desk.office.letter_needs import LetterNeeds, letter_needs
from pvu_desk.office.previews import Preview
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Letter


class _EarlierOpening:
    """Moving one company's opening to an earlier day, with the effect of doing so."""

    def __init__(self, parent: QWidget, session: Session, company: str, day: date) -> None:
        session.office.require_writable()
        self._session = session
        self.day = day
        self.before = session.book.companies[company]
        self._after = replace(self.before, books_from=day)
        preview = Preview(session.office, changes_to_save(session.book, self._after, self.before))
        self.effect = run_task(parent, "Comparing…", preview.sentences)
        self.changes_bills = preview.changes_a_bill

    def save(self, parent: QWidget) -> None:
        done = f"The books now open on {short_date(self.day)}. Ctrl+Z undoes it."
        self._session.act(parent, lambda _: save_record(self._session.office, self._after, self.before), done)


class EarlierOpeningDialog(Dialog):
    def __init__(self, parent: QWidget, opening: _EarlierOpening) -> None:
        super().__init__(parent, "This letter is from before your books")
        self._opening = opening
        old, new = short_date(opening.before.opening), short_date(opening.day)
        explanation = label(
            f"Your books open on {old}, so earlier bills and deadlines count as settled. This letter governs from "
            f"{new}. Open the books from then, and the bills and deadlines since that day are checked too."
        )
        effect = panel(column(label(" ".join(opening.effect), bold=True), margin=0.5), "card")
        accept = self.step(_offer_text(opening.day), self._save)
        self.arrange(column(explanation, effect, STRETCH), [accept], close="Not now")

    def _save(self) -> None:
        self._opening.save(self)
        self.accept()


def _offer_text(day: date) -> str:
    return f"Open the books from {short_date(day)}"


class LetterCard(PreviewCard):
    """The preview of a letter, with a button for each thing that the office lacks for it."""

    def __init__(self, session: Session, changes: Callable[[], Sequence[Change]], prompt: str) -> None:
        super().__init__(session, changes, prompt)
        self._company = ""
        self._needs = LetterNeeds()
        self._open_earlier = button("", self._open_books_earlier)
        self._enter_pvut = button("Enter our PVUT…", self._ask_for_pvut)
        if layout := self.layout():
            layout.addWidget(panel(row(self._open_earlier, self._enter_pvut, STRETCH)))
        self._show_offers()

    def refresh(self, however_long: bool = False) -> None:
        super().refresh(however_long)
        session = self._session
        self._needs = LetterNeeds()
        with suppress(Refusal):
            changes = self._changes()
            letter = next(change.after for change in changes if isinstance(change.after, Letter))
            self._company = letter.company
            self._needs = letter_needs(session.office.preview(changes), session.as_of, letter)
        self._show_offers()

    def _show_offers(self) -> None:
        day = self._needs.earlier_opening
        self._open_earlier.setText(_offer_text(day) if day else "")
        self._open_earlier.setVisible(day is not None)
        self._enter_pvut.setVisible(self._needs.missing_pvut is not None and day is None)

    def _open_books_earlier(self) -> None:
        if day := self._needs.earlier_opening:
            opening = _EarlierOpening(self, self._session, self._company, day)
            if opening.changes_bills:
                dialog = EarlierOpeningDialog(self, opening)
                dialog.finished.connect(self.refresh_soon)
                present(dialog)
            else:
                opening.save(self)
                self.refresh()

    def _ask_for_pvut(self) -> None:
        if direction := self._needs.missing_pvut:
            ask_for_pvut(self, self._session, self._company, direction, then=self.refresh_soon)


def ask_for_what_is_missing(parent: QWidget, session: Session, letter: Letter, then: Callable[[], object]) -> None:
    """After a letter is saved. Of the letters from before the books, only one that reaches back interrupts."""

    def ask_for_missing_pvut() -> None:
        if direction := letter_needs(session.book, session.as_of, letter).missing_pvut:
            ask_for_pvut(parent, session, letter.company, direction, then=then)
        else:
            then()

    needs = letter_needs(session.book, session.as_of, letter)
    if needs.earlier_opening and needs.reaches_back:
        dialog = EarlierOpeningDialog(parent, _EarlierOpening(parent, session, letter.company, needs.earlier_opening))
        dialog.finished.connect(guarded(parent, ask_for_missing_pvut))
        present(dialog)
    else:
        ask_for_missing_pvut()
