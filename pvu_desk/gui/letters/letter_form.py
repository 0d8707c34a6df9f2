"""The form for a carrier's letter, with the sentence that says what will happen."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.letters.letter_offers import LetterCard
from pvu_desk.gui.widgets.basics import column
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.office.editing import Attachment, changes_to_save, save_record
from pvu_desk.office.letter_files import Entry
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Letter
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_date
from pvu_desk.rules.factors.letter_preview import likely_day_received
from pvu_desk.rules.factors.likely_direction import likely_direction

_USUAL = ("company", "cic", "direction", "received", "pvuc", "sent", "basis", "support", "standing")
_MORE = ("piu", "data_through", "explanation", "accept_from", "corrects", "reason", "document")
_SAME_FOR_A_FILE = ("received", "sent", "basis", "support", "data_through")
_PROMPT = "Fill in the carrier, direction, date and factor to see what will happen."
_DAYS_IN_THE_MAIL = 7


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
        self.preview_card = LetterCard(session, self._changes, _PROMPT)
        self.setLayout(column(self.form, self._more))
        self.form.changed.connect(self.preview_card.refresh_soon)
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
        self.preview_card.refresh_soon()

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

    def save(self, along_with: Sequence[Change] = ()) -> Letter:
        session, attachments = self._session, self.form.attachments()
        letter: Letter = self.form.record()
        later = session.not_counted_yet(letter.received)
        session.act(
            self,
            lambda _: save_record(session.office, letter, self._replacing, attachments, along_with=along_with),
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

    def _changes(self) -> list[Change]:
        return changes_to_save(self._session.book, self.form.record(), self._replacing, self.form.attachments())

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
