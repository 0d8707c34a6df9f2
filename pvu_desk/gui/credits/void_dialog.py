"""Voiding issued credits."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.office.issuing import credits_named, preview_void, require_voidable, void_credits
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.kept import Credit


class VoidDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, credits: Sequence[Credit]) -> None:
        numbers = [credit.number for credit in credits]
        require_voidable(session.office, numbers)
        super().__init__(parent, f"Void {credits_named(numbers)}", preview_void(session.office, numbers))
        self._session = session
        self._numbers = numbers
        self.form = Form(
            [Column(Kind.TEXT, "Reason", "The carrier sees it on the reversal's memo.", name="reason", required=True)],
            session.book,
            lambda: session.as_of,
        )
        self.forms = [self.form]
        self.arrange(column(self.form, STRETCH), [self.step("Void", self._save)])

    def _save(self) -> None:
        session, reason = self._session, self.form.values()["reason"]
        session.act(
            self,
            lambda _: void_credits(session.office, self._numbers, reason),
            f"Voided {credits_named(self._numbers)}.",
        )
        self.accept()
