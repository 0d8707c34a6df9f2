"""Letters: quick entry beside the list, and why each letter has its status."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QPushButton, QSizePolicy, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.destinations import Destination, NewLetter
from pvu_desk.gui.common.document_viewer import preview_document
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.disputes.event_dialog import event_verb, question_letter
from pvu_desk.gui.editing.record_list import RecordList, record_cols
from pvu_desk.gui.letters.form_area import FormArea
from pvu_desk.gui.letters.from_files import letters_from_files
from pvu_desk.gui.letters.letter_dialog import change_letter
from pvu_desk.gui.letters.letter_form import LetterForm
from pvu_desk.gui.letters.letter_offers import ask_for_what_is_missing
from pvu_desk.gui.letters.new_carrier import add_carrier_for
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, panel, row, split
from pvu_desk.gui.widgets.form import run_with_errors_shown
from pvu_desk.gui.widgets.prompts import ask_open_paths
from pvu_desk.gui.widgets.table import Col
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.office.letter_files import LETTER_SUFFIXES
from pvu_desk.office.offers import steps_for_letter
from pvu_desk.records.facts import Letter
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.factors.letter_preview import resulting_pvu
from pvu_desk.rules.factors.letter_status import JudgedLetter
from pvu_desk.rules.rating.explain import Section, explain_letter
from pvu_desk.rules.statuses import Status, letter_flags, letter_status, listed_letters, without_paperwork_flags


def _letter_of(judged: JudgedLetter) -> Letter:
    return judged.letter


class LettersScreen(Screen):
    needs = (listed_letters,)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._document = self._for_letter(
            "Show its file", lambda letter: preview_document(self, session, letter.document)
        )
        self.list = RecordList(
            session,
            "letters",
            self._cols(),
            "No letters yet. Type the first one at the left, or drop its file on this window.",
            _letter_of,
            partial(change_letter, self, session),
            [self._document],
            can_add=False,
            margin=0,
        )
        self._acknowledge_button = self._for_letter("Acknowledge…", self._acknowledge)
        self._step_buttons = {
            kind: self._for_letter(f"{event_verb(kind)}…", partial(question_letter, self, session, kind))
            for kind in (EventKind.VERIFICATION_REQUESTED, EventKind.DISPUTED)
        }
        self._paperwork = QCheckBox("Flag missing basis and support")
        self.entry = LetterForm(session)
        self._error = label(tone="bad")
        self.why = ReasonsPane("Why", "Select a letter to see why it has its status.")
        self._save_button = button("&Save and next", self._save, primary=True)
        self._error.hide()
        self._entry_side = self._entry_panel()
        answers = row(self._acknowledge_button, *self._step_buttons.values(), STRETCH, self._paperwork)
        below = panel(column((self.why, 1), answers))
        self.setLayout(row(self._entry_side, (split(self.list, below, (2, 1), stacked=True), 1), gap=0.9))
        self.list.table.chosen.connect(self._explain)
        self._paperwork.toggled.connect(session.refresh_screen)
        self._paperwork.toggled.connect(self._explain)
        wrap_rows(self.list.table)
        self._explain()

    def _cols(self) -> list[Col]:
        return [
            *record_cols(self.session, "letters", ("received", "company", "cic", "direction", "pvuc"), _letter_of),
            Col("Status", lambda judged: self._status(judged).words, tone=lambda judged: self._status(judged).tone),
            Col(
                "Flags",
                lambda judged: self._flags(judged).words,
                tone=lambda judged: self._flags(judged).tone,
                gives_way=True,
            ),
        ]

    def _entry_panel(self) -> QWidget:
        # The form sets the width, however long the preview's sentence is.
        self.entry.preview_card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        return panel(
            column(
                label("New letter", scale=1.1, bold=True),
                (FormArea(column(self.entry, STRETCH)), 1),
                self._error,
                self.entry.preview_card,
                row(
                    self._save_button,
                    button(
                        "New carrier…",
                        lambda: add_carrier_for(self, self.session, self.entry.form, then_focus="direction"),
                    ),
                    button("From a file…", self._from_file),
                ),
            )
        )

    def refresh(self) -> None:
        session = self.session
        judged_letters = session.figures.gather(listed_letters, session.company)
        self.list.show_items(sorted(judged_letters, key=lambda judged: judged.letter.received, reverse=True))
        self.entry.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.entry.reset_date()

    def focus_on(self, destination: Destination) -> None:
        if isinstance(destination, Letter):
            self.list.select(destination)
        elif isinstance(destination, NewLetter) and destination.cic:
            self.entry.form.set({"company": destination.company, "cic": destination.cic})
            if destination.direction:
                self.entry.form.set({"direction": destination.direction})
            if destination.came_earlier:
                self.entry.form.set({"received": None})
            self.entry.form["direction"].widget.setFocus()
        else:
            self.new()

    def unsaved(self) -> str:
        return "A letter that you typed under Letters is not saved." if self.entry.form["pvuc"].text() else ""

    def new(self) -> None:
        self.entry.form["cic"].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._entry_side.isAncestorOf(
            self.focusWidget() or self
        ):
            self._save_button.click()
        else:
            super().keyPressEvent(event)

    def _figures(self, judged: JudgedLetter) -> AccountFigures:
        return self.session.figures.of_account(judged.letter.company, judged.letter.cic)

    def _as_shown(self, judged: JudgedLetter) -> JudgedLetter:
        return judged if self._paperwork.isChecked() else without_paperwork_flags(judged)

    def _status(self, judged: JudgedLetter) -> Status:
        return letter_status(self._figures(judged), judged, date.today())

    def _flags(self, judged: JudgedLetter) -> Status:
        return letter_flags(self._figures(judged), self._as_shown(judged))

    def _acknowledge(self, letter: Letter) -> None:
        kind = NoticeKind.ACKNOWLEDGMENT
        write_notice(self, self.session, kind, letter.company, letter.cic, letter.direction, received=letter.received)

    def _for_letter(self, text: str, action: Callable[[Letter], object]) -> QPushButton:
        return button(text, lambda: action(self.list.table.current.letter))

    def _save(self) -> None:
        def save() -> None:
            letter = self.entry.save()
            self.list.select(letter)
            self.entry.start_next()
            ask_for_what_is_missing(self, self.session, letter, then=lambda: None)

        run_with_errors_shown(save, [self.entry.form], self._error)

    def _from_file(self) -> None:
        letters_from_files(self, self.session, ask_open_paths(self, "Carriers' letters", "Letters", LETTER_SUFFIXES))

    def _explain(self) -> None:
        session, judged = self.session, self.list.table.current
        self._document.setEnabled(bool(judged and judged.letter.document))
        self._acknowledge_button.setEnabled(bool(judged and judged.letter.received <= session.as_of))
        steps = steps_for_letter(session.office, judged.letter) if judged else []
        for kind, step_button in self._step_buttons.items():
            step_button.setVisible(kind in steps)
        if judged is None:
            self.why.show_sections([])
            return
        letter = judged.letter
        heading = (
            f"{self._status(judged).words}: {letter.pvuc}% from {session.carrier_label(letter.cic)}, "
            f"received {short_date(letter.received)}"
        )
        reasons = [*resulting_pvu(self._figures(judged), judged), *explain_letter(self._as_shown(judged))]
        self.why.show_sections([Section(heading, reasons)])
