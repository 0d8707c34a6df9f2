"""Asking for a missing PVUT at the moment it is needed."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_before_clawback
from pvu_desk.gui.editing.preview_card import PreviewCard
from pvu_desk.gui.widgets.basics import STRETCH, column, label, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.office.editing import changes_to_save, save_record
from pvu_desk.office.letter_needs import bills_rest_on_pvut, nearest_pvut
from pvu_desk.records.book import Change
from pvu_desk.records.facts import FACTOR_DIRECTIONS, Pvut
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.factors.pvut_start import first_pvut_day
from pvu_desk.vocabulary import Direction


class PvutDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, company: str, direction: Direction, since: date) -> None:
        tariff = session.book.tariff_of(company)
        name = tariff.latest.pvut_name
        what = name if direction == Direction.BOTH else f"{direction} {name}"
        super().__init__(
            parent,
            f"Your {what}",
            f"{company} has no {what} on file for {short_date(since)}. Without one, the PVU is worked out with 0%.",
        )
        self._session = session
        self.form = RecordForm(TABLES["pvut"], ("pvut", "from", "basis"), session.book, lambda: session.as_of)
        self.forms = [self.form]
        self.form.rename("pvut", name)
        self.form.set({"company": company, "direction": direction, "from": since})
        proposal = label(tone="warn")
        if nearest := nearest_pvut(session.book, company, direction):
            advice = "Bills on file depend on this one, so look it up and type it."
            if not bills_rest_on_pvut(session.figures, company, direction):
                self.form.set({"pvut": nearest.pvut})
                advice = "Change it if this one was different: credits will rest on it."
            proposal.setText(
                f"{nearest.pvut}% is your {name} ({FACTOR_DIRECTIONS[nearest.direction].lower()}) from "
                f"{short_date(nearest.start)}. {advice}"
            )
        self.preview_card = PreviewCard(session, self._changes)
        self.form.changed.connect(self.preview_card.refresh_soon)
        self.preview_card.refresh_soon()
        body = column(proposal, self.form, STRETCH)
        self.arrange(body, [self.step("Save", self._save)], close="Not now", pinned=self.preview_card)
        tell(proposal, proposal.text())
        self.form["pvut"].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def _changes(self) -> list[Change]:
        return changes_to_save(self._session.book, self.form.record())

    def _save(self) -> None:
        def save() -> None:
            done = f"Saved your factor of {pvut.pvut}%, from {short_date(pvut.start)}."
            session.act(self, lambda _: save_record(session.office, pvut), done)
            self.accept()

        session, changes = self._session, self._changes()
        pvut: Pvut = self.form.record()
        session.office.preview(changes)
        ask_before_clawback(self, session, changes, save)


def ask_for_pvut(
    parent: QWidget,
    session: Session,
    company: str,
    direction: Direction,
    *,
    needed_on: date = date.max,
    then: Callable[[], object] = lambda: None,
) -> None:
    """For the time before the first PVUT on file. `then` follows whether or not the clerk gives one."""
    session.office.require_writable()
    book = session.book
    since = min(needed_on, first_pvut_day(book.companies[company], book.tariff_of(company), direction))
    dialog = PvutDialog(parent, session, company, direction, since)
    dialog.finished.connect(guarded(parent, then))
    present(dialog)
