"""Letters: quick entry beside the list, and why each letter has its status."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.destinations import Destination, NewLetter
from pvu_desk.gui.common.document_viewer import preview_document
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.disputes.event_dialog import question_letter
from pvu_desk.gui.editing.record_list import RecordList, needs_selection, record_cols
from pvu_desk.gui.letters.letter_dialog import add_carrier_for, change_letter, letters_from_files
from pvu_desk.gui.letters.letter_form import STATUS_TONES, LetterForm
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, panel, row, scrolling, split
from pvu_desk.gui.widgets.form import run_with_errors_shown
from pvu_desk.gui.widgets.prompts import ask_open_paths
from pvu_desk.gui.widgets.table import Col
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.office.letter_files import LETTER_SUFFIXES
from pvu_desk.records.facts import Letter
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import UNRESOLVED
from pvu_desk.rules.factors.letter_status import FLAG_WORDS, LETTER_STATUS_WORDS, JudgedLetter, LetterFlag, LetterStatus
from pvu_desk.rules.rating.explain import Section, explain_letter
from pvu_desk.vocabulary import Side


def _letter_of(judged: JudgedLetter) -> Letter:
    return judged.letter


def _judged_letters(figures: AccountFigures) -> list[JudgedLetter]:
    """With those dated after the as-of date, as they will be judged, so that none is hidden."""
    last = max((letter.received for letter in figures.account.own(Letter)), default=figures.as_of)
    if last <= figures.as_of:
        return figures.letters
    later = AccountFigures(figures.account, last).letters
    return [*figures.letters, *(judged for judged in later if judged.letter.received > figures.as_of)]


class LettersScreen(Screen):
    needs = (_judged_letters,)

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
        self._dispute = self._for_letter("Dispute…", partial(question_letter, self, session, EventKind.DISPUTED))
        answers = [
            self._for_letter("Acknowledge…", self._acknowledge),
            self._for_letter(
                "Ask for support…", partial(question_letter, self, session, EventKind.VERIFICATION_REQUESTED)
            ),
            self._dispute,
        ]
        needs_selection(self.list.table, *answers)
        self.entry = LetterForm(session)
        self._error = label(tone="bad")
        self.why = ReasonsPane("Why", "Select a letter to see why it has its status.")
        self._save_button = button("&Save and next", self._save, primary=True)
        self._error.hide()
        self._entry_side = self._entry_panel()
        self._entry_side.setFixedWidth(max(em(21), self._entry_side.minimumSizeHint().width()))
        below = panel(column((self.why, 1), row(*answers, STRETCH)))
        self.setLayout(row(self._entry_side, (split(self.list, below, (2, 1), stacked=True), 1), gap=0.9))
        self.list.table.chosen.connect(self._explain)
        wrap_rows(self.list.table)

    def _cols(self) -> list[Col]:
        return [
            *record_cols(self.session, "letters", ("received", "company", "cic", "direction", "pvuc"), _letter_of),
            Col("Status", lambda judged: self._status(judged)[0], tone=lambda judged: self._status(judged)[1]),
            Col(
                "Flags",
                self._flags,
                tone=lambda judged: "warn" if LetterFlag.JUMP in judged.flags else "quiet",
                gives_way=True,
            ),
        ]

    def _entry_panel(self) -> QWidget:
        return panel(
            column(
                label("New letter", scale=1.1, bold=True),
                (scrolling(panel(column(self.entry, STRETCH))), 1),
                self._error,
                self.entry.preview_card,
                row(
                    self._save_button,
                    button("New carrier…", lambda: add_carrier_for(self, self.session, self.entry)),
                    button("From a file…", self._from_file),
                ),
            )
        )

    def refresh(self) -> None:
        session = self.session
        judged_letters = session.figures.gather(_judged_letters, session.company)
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

    def _status(self, judged: JudgedLetter) -> tuple[str, str]:
        """In a word, with its tone."""
        letter, source, as_of = judged.letter, judged.source, self.session.as_of
        if letter.received > as_of:
            return ("Future date", "warn") if letter.received > date.today() else ("After as-of", "quiet")
        if letter.is_from_bills:
            return "From bills", "quiet"
        word, is_held = LETTER_STATUS_WORDS[judged.status], judged.status == LetterStatus.HELD
        if source is None or source.bills_from > as_of:
            return word, STATUS_TONES[judged.status]
        finder = self.session.figures.of_account(letter.company, letter.cic).finder(letter.direction)
        if finder.on(as_of, as_of).pvuc_source == source:
            return "In force" if is_held else f"{word}, in force", "good"
        return "Was held" if is_held else word, "quiet"

    def _flags(self, judged: JudgedLetter) -> str:
        words = [FLAG_WORDS[flag] for flag in judged.flags]
        if self._is_disputed(judged.letter):
            words.insert(0, "In dispute")
        return ", ".join(words)

    def _acknowledge(self, letter: Letter) -> None:
        kind = NoticeKind.ACKNOWLEDGMENT
        write_notice(self, self.session, kind, letter.company, letter.cic, letter.direction, received=letter.received)

    def _is_disputed(self, letter: Letter) -> bool:
        return any(
            case.stage in UNRESOLVED
            and (case.side, case.direction, case.contests) == (Side.CARRIER, letter.direction, letter.received)
            for case in self.session.figures.of_account(letter.company, letter.cic).cases
        )

    def _for_letter(self, text: str, action: Callable[[Letter], object]) -> QPushButton:
        return button(text, lambda: action(self.list.table.current.letter))

    def _save(self) -> None:
        def save() -> None:
            self.list.select(self.entry.save())
            self.entry.start_next()

        run_with_errors_shown(save, [self.entry.form], self._error)

    def _from_file(self) -> None:
        letters_from_files(self, self.session, ask_open_paths(self, "Carriers' letters", "Letters", LETTER_SUFFIXES))

    def _explain(self) -> None:
        judged = self.list.table.current
        self._document.setEnabled(bool(judged and judged.letter.document))
        session = self.session
        self._dispute.setVisible(not judged or session.book.tariff_of(judged.letter.company).on(session.as_of).disputes)
        self.why.show_sections(
            [
                Section(
                    f"{self._status(judged)[0]}: {judged.letter.pvuc}% from "
                    f"{self.session.carrier_label(judged.letter.cic)}, "
                    f"received {short_date(judged.letter.received)}",
                    explain_letter(judged),
                )
            ]
            if judged
            else []
        )
