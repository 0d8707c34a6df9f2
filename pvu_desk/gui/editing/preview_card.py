"""The card under a form that says, as the clerk types, what saving would do."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFrame

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, row, tell
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.tasks import ProgressDialog, run_task
from pvu_desk.office.entry_doubts import doubts
from pvu_desk.office.previews import BEARING_ON_CREDITS, Preview
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.tables import Table
from pvu_desk.rules.factors.letter_status import LetterFlag, LetterStatus

STATUS_TONES = {
    LetterStatus.INITIAL: "good",
    LetterStatus.UPDATE: "good",
    LetterStatus.STANDING: "good",
    LetterStatus.HELD: "warn",
    LetterStatus.REFUSED: "bad",
}
_FLAGS_SHOWN = (LetterFlag.JUMP, LetterFlag.PIU_MOVED, LetterFlag.CLOSED_DAY)
_PROMPT = "Fill in the form to see what saving it will do."
_PAUSE_MS = 120
_ROWS_RATED_AT_ONCE = 3000  # more would be felt between two keys


class PreviewCard(QFrame):
    def __init__(self, session: Session, changes: Callable[[], Sequence[Change]], prompt: str = _PROMPT) -> None:
        """`changes` gives what saving would apply. It raises a Refusal while the form is not filled in."""
        super().__init__()
        self.setObjectName("card")
        self.setMinimumHeight(em(3.4))
        self._session, self._changes, self._prompt = session, changes, prompt
        self.sentence = label(prompt, "quiet", bold=True)
        self.details = label()
        self._work_out = button("Show the effect on credits", lambda: self.refresh(however_long=True))
        self.setLayout(column(self.sentence, self.details, row(self._work_out, STRETCH), margin=0.5, gap=0.2))
        self.details.hide()
        self._work_out.hide()
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.refresh)

    def refresh_soon(self) -> None:
        self._timer.start()

    def refresh(self, however_long: bool = False) -> None:
        if isinstance(QApplication.activeModalWidget(), ProgressDialog):  # another thread is using the office
            self.refresh_soon()
            return
        self._work_out.hide()
        try:
            changes = self._changes()
        except Refusal:
            self._show(self._prompt, "quiet")
            return
        if all(change.before == change.after for change in changes):
            self._show("Nothing is changed yet.", "quiet")
            return
        office = self._session.office
        try:
            book_after = office.preview(changes)
        except Refusal as refusal:
            self._show(refusal.problems[0].cause, "warn")
            return
        questions = list(dict.fromkeys(doubt.cause for doubt in doubts(office.figures, book_after, changes)))
        self._describe(changes, questions, however_long)

    def _describe(self, changes: Sequence[Change], questions: Sequence[str], however_long: bool) -> None:
        preview = Preview(self._session.office, changes)
        if preview.rows_to_rate <= _ROWS_RATED_AT_ONCE:
            self._show_preview(preview, questions, preview.sentences())
        elif however_long:
            self._show_preview(preview, questions, run_task(self, "Comparing…", preview.sentences))
        else:
            self._show_preview(preview, questions, [f"This bears on {preview.rows_to_rate:,} rows of bills."])
            self._work_out.show()

    def _show_preview(self, preview: Preview, questions: Sequence[str], effect: Sequence[str]) -> None:
        if letter := preview.letter:
            judged = letter.judged
            lead, tone = letter.sentence, STATUS_TONES[judged.status]
            details = [*effect, *(judged.flags[flag].text for flag in _FLAGS_SHOWN if flag in judged.flags)]
        else:
            lead, tone, details = effect[0], "", list(effect[1:])
        # A second sentence is about another letter, an issued credit or a bill that is held.
        if tone != "bad" and (questions or len(effect) > 1 or (letter and letter.judged.missed_first_due)):
            tone = "warn"
        self._show(" ".join([*questions, lead]), tone, details)

    def _show(self, sentence: str, tone: str, details: Sequence[str] = ()) -> None:
        tell(self.sentence, sentence, tone)
        tell(self.details, "\n".join(f"• {line}" if len(details) > 1 else line for line in details))


def preview_card_for(
    form: Form, session: Session, table: Table, changes: Callable[[], Sequence[Change]]
) -> PreviewCard | None:
    """A card that follows the form. There is none for a table that has no bearing on credits."""
    if table.record not in BEARING_ON_CREDITS:
        return None
    card = PreviewCard(session, changes)
    form.changed.connect(card.refresh_soon)
    card.refresh_soon()
    return card
