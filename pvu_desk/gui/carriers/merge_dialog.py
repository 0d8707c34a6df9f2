"""Merging one carrier into another."""

from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_before_clawback
from pvu_desk.gui.editing.preview_card import PreviewCard
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.office.editing import dependents
from pvu_desk.office.merging import changes_to_merge, merge_carrier
from pvu_desk.records.book import Change
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import Carrier


class MergeDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, carrier: Carrier) -> None:
        records = counted(len(dependents(session.book, carrier)), "record")
        super().__init__(
            parent,
            f"Merge {carrier.label} into another carrier",
            f"Its {records} move, issued credits among them, so that nothing is credited twice. Files that name "
            f"{carrier.cic} are then read as the other carrier's.",
        )
        self._session = session
        self._carrier = carrier
        into = Column(Kind.CARRIER, "Merge into", name="cic", required=True)
        self.form = Form([into], session.book, lambda: session.as_of)
        self.forms = [self.form]
        card = PreviewCard(session, self._changes, "Choose the other carrier to see what merging will do.")
        self.form.changed.connect(card.refresh_soon)
        self.arrange(column(self.form, STRETCH), [self.step("Merge", self._ask_first)], pinned=card)

    def _changes(self) -> list[Change]:
        return changes_to_merge(self._session.book, self._carrier.cic, self.form.values()["cic"])

    def _ask_first(self) -> None:
        changes = self._changes()
        self._session.office.preview(changes)
        ask_before_clawback(self, self._session, changes, self._merge)

    def _merge(self) -> None:
        session, into = self._session, self.form.values()["cic"]
        session.act(self, lambda _: merge_carrier(session.office, self._carrier.cic, into), "Merged.")
        self.accept()
