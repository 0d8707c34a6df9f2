"""The form for a carrier's letter, with the sentence that says what will happen."""

from contextlib import suppress
from datetime import date

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import column, label, panel, tell
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.office.editing import Attachment, attaching, save_record
from pvu_desk.office.letter_files import Entry
from pvu_desk.office.previews import Preview
from pvu_desk.office.remembered import is_dismissed
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Letter
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_date
from pvu_desk.rules.checks.correspondence import changes_without_letter
from pvu_desk.rules.factors.letter_preview import doubt_about_the_day, likely_day_received
from pvu_desk.rules.factors.letter_status import LetterFlag, LetterStatus
from pvu_desk.rules.factors.likely_direction import likely_direction

_USUAL = ("company", "cic", "direction", "received", "pvuc", "sent", "basis", "support", "standing")
_MORE = ("piu", "data_through", "explanation", "accept_from", "corrects", "reason", "document")
_SAME_FOR_A_FILE = ("received", "sent", "basis", "support", "data_through")
_PROMPT = "Fill in the carrier, direction, date and factor to see what will happen."
_PAUSE_MS = 120
_DAYS_IN_THE_MAIL = 7
STATUS_TONES = {
    LetterStatus.INITIAL: "good",
    LetterStatus.UPDATE: "good",
    LetterStatus.STANDING: "good",
    LetterStatus.HELD: "warn",
    LetterStatus.REFUSED: "bad",
}


class LetterForm(QWidget):
    """The owner places `preview_card`, so that it stays in sight while the form scrolls."""

    def __init__(
        self, session: Session, letter: Letter | None = None, with_help: bool = False, beside_file: bool = False
    ) -> None:
        super().__init__()
        self._session = session
        self._replacing = letter
        self._beside_file = beside_file
        self._suggested = ""  # the direction that the form chose; any other is the clerk's or the letter's
        self.form = RecordForm(TABLES["letters"], (*_USUAL, *_MORE), session.book, lambda: session.as_of, with_help)
        self.form.set({"company": session.likely_company, "received": likely_day_received(session.as_of)})
        self._choose("direction", None)
        self._more = QCheckBox("More: PIU, override, correction, file")
        self.sentence = label(_PROMPT, "quiet", bold=True)
        self._remarks = label(tone="quiet")
        self.preview_card = panel(column(self.sentence, self._remarks, margin=0.5, gap=0.2), "card")
        self._remarks.hide()
        self.setLayout(column(self.form, self._more))
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.show_preview)
        self.form.changed.connect(self._timer.start)
        self.form["company"].changed.connect(self._follow_tariff)
        for name in ("company", "cic", "received"):
            self.form[name].changed.connect(self._suggest_direction)
        self._more.toggled.connect(self.show_filled_rows)
        self.refresh()
        if letter:
            self.form.load(letter)
        self._more.setChecked(bool(letter and any(self.form[name].text() for name in _MORE)))
        self.show_filled_rows()

    def refresh(self) -> None:
        session, company = self._session, self.form["company"].text()
        self.form.refresh(session.book)
        if self._beside_file:
            self._choose("company", company)
        elif session.company and not self._replacing:
            self.form["company"].set(session.company)
        self.form.show_row("company", len(session.book.companies) > 1 if self._beside_file else not session.company)
        self._follow_tariff()
        self._suggest_direction()
        self._timer.start()

    def propose(self, entry: Entry, file: Attachment, earlier: Entry | None) -> None:
        """What the clerk settled for the file's `earlier` entry stays, where this one leaves the same open."""
        session = self._session
        values: dict[str, object] = dict.fromkeys((*_USUAL, *_MORE))
        doubts = {proposal.column for proposal in entry.offered}
        values["company"] = "" if "company" in doubts else session.company
        # Today is a guess only for a letter that was just written: the day received decides its first bill.
        age = session.as_of - date.fromisoformat(entry.value("sent") or str(date.min))
        values["received"] = session.as_of if "received" not in doubts and age.days <= _DAYS_IN_THE_MAIL else None
        values |= {proposal.column: proposal.value for proposal in entry.filled}
        if earlier:
            kept = [name for name in _SAME_FOR_A_FILE if earlier.value(name) == entry.value(name)]
            if earlier.value("direction") != entry.value("direction"):
                kept += [name for name in ("company", "cic") if not earlier.value(name) and not entry.value(name)]
            values = {name: value for name, value in values.items() if name not in kept}
        direction = values.pop("direction")
        if "company" in values:
            self._choose("company", str(values.pop("company")))
        self.form.set(values | {"document": file})
        self._suggested = ""
        self._choose("direction", str(direction or ""))
        self._suggest_direction()
        self.show_filled_rows()

    def show_filled_rows(self) -> None:
        """Without opening all of More, for which a small screen has no room."""
        for name in _MORE:
            self.form.show_row(name, self._more.isChecked() or (name != "document" and bool(self.form[name].text())))

    def show_preview(self) -> None:
        session = self._session
        sentence = _PROMPT
        tone = "quiet"
        remarks = ""
        with suppress(Refusal):
            letter = self.form.record()
            try:
                self._refuse_future_date(letter)
                session.office.preview(
                    [*attaching(session.book, self.form.attachments())[0], Change(self._displaced(letter), letter)]
                )
            except Refusal as refusal:
                sentence, tone = refusal.problems[0].cause, "warn"
            else:
                whole = Preview(session.office, [Change(self._displaced(letter), letter)])
                preview = whole.letter
                assert preview
                sentence, tone = " ".join([preview.sentence, *whole.sentences()]), STATUS_TONES[preview.judged.status]
                if doubt := doubt_about_the_day(session.book, letter, self._unexplained(letter)):
                    sentence, tone = f"{doubt} {sentence}", "warn"
                remarks = " ".join(
                    reason.text
                    for flag, reason in preview.judged.flags.items()
                    if flag in (LetterFlag.JUMP, LetterFlag.PIU_MOVED, LetterFlag.CLOSED_DAY)
                )
        tell(self.sentence, sentence, tone)
        tell(self._remarks, remarks)

    def save(self) -> Letter:
        session, attachments = self._session, self.form.attachments()
        letter: Letter = self.form.record()
        self._refuse_future_date(letter)
        later = (
            " It is dated after the as-of date, so it does not count yet." if letter.received > session.as_of else ""
        )
        session.act(
            self,
            lambda _: save_record(session.office, letter, self._displaced(letter), attachments),
            f"Saved the letter from {session.carrier_label(letter.cic)}.{later}",
        )
        return letter

    def start_next(self) -> None:
        """A stack of letters tends to share its company and day."""
        self._suggested = self.form["direction"].text()
        self.form.set(dict.fromkeys(("cic", "pvuc", "sent", "basis", "support", "standing", *_MORE)))
        self.form["cic"].widget.setFocus()

    def reset_date(self) -> None:
        """The day of an earlier stack must not pass to a letter that is typed later."""
        if not self.form["pvuc"].text():
            self.form.set({"received": likely_day_received(self._session.as_of)})

    def _unexplained(self, letter: Letter) -> list[date]:
        """The bills about which Today asks whether a letter came."""
        session = self._session
        asked = changes_without_letter(session.figures.of_account(letter.company, letter.cic))
        return [
            finding.day
            for finding in asked
            if finding.record and finding.record.direction == letter.direction and not letter.standing
            if not is_dismissed(session.book, finding.identity)
        ]

    def _displaced(self, letter: Letter) -> Letter | None:
        """A letter also takes the place of a factor that was worked back from the bill of the same day."""
        on_file = self._session.book.counterpart(letter)
        return self._replacing or (on_file if on_file and on_file.is_from_bills else None)

    def _refuse_future_date(self, letter: Letter) -> None:
        if letter.received > max(self._session.as_of, date.today()):
            cause = f"{short_date(letter.received)} has not come yet. Is the year right?"
            raise Refusal([Problem(cause, column="received")])

    def _choose(self, name: str, value: str | None) -> None:
        """With no value the list is left blank, so that the clerk must choose."""
        box = self.form[name].widget
        assert isinstance(box, QComboBox)
        box.setPlaceholderText("Choose…")
        box.setCurrentIndex(box.findData(str(value)) if value else -1)

    def _suggest_direction(self) -> None:
        book, company = self._session.book, self.form["company"].text()
        if self._replacing or self.form["direction"].text() not in ("", self._suggested):
            return
        likely = None
        # A letter from a file may be for a direction that the tariff no longer takes.
        if company in book.companies and not (self._beside_file and len(book.tariff_of(company).factor_directions) > 1):
            received = self._session.as_of
            with suppress(BadValue):
                received = parse_date(self.form["received"].text())
            likely = likely_direction(book, company, self.form["cic"].text(), received)
        self._suggested = likely or ""
        self._choose("direction", likely)

    def _follow_tariff(self) -> None:
        session, company = self._session, self.form["company"].text()
        if company in session.book.companies:
            self.form.rename("pvuc", session.book.tariff_of(company).on(session.as_of).pvuc_name)
        opened = company in session.book.companies and session.book.companies[company].books_from
        self.form.show_row("standing", bool(opened or self.form["standing"].text()))
