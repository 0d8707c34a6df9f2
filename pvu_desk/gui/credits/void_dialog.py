"""Voiding issued credits."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, column, label, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.office.issuing import credits_named, preview_void, require_voidable, void_credits
from pvu_desk.office.true_ups import true_up_warning, true_ups_of
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.kept import Credit, Posting


class VoidDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, credits: Sequence[Credit]) -> None:
        numbers = [credit.number for credit in credits]
        require_voidable(session.office, numbers)
        super().__init__(parent, f"Void {credits_named(numbers)}", preview_void(session.office, numbers))
        self._session = session
        self._chosen = numbers
        self._true_ups = true_ups_of(session.book, credits)
        self.form = Form(
            [Column(Kind.TEXT, "Reason", "The carrier sees it on the reversal's memo.", name="reason", required=True)],
            session.book,
            lambda: session.as_of,
        )
        self.forms = [self.form]
        self._with_true_ups = QCheckBox(f"Also void {'that one' if len(self._true_ups) == 1 else 'those'}")
        self._with_true_ups.toggled.connect(self._show_effect)
        # A true-up that is already on a bill has reached the carrier, so the clerk must choose to void it.
        self._with_true_ups.setChecked(not any(session.book.get(Posting, later.number) for later in self._true_ups))
        offer = (
            [label(true_up_warning(session.book, self._true_ups), "warn"), self._with_true_ups]
            if self._true_ups
            else []
        )
        self.arrange(column(*offer, self.form, STRETCH), [self.step("Void", self._save)])

    @property
    def _numbers(self) -> list[int]:
        return self._chosen + [later.number for later in self._true_ups if self._with_true_ups.isChecked()]

    def _show_effect(self) -> None:
        self.title.setText(f"Void {credits_named(self._numbers)}")
        tell(self.intro, preview_void(self._session.office, self._numbers))

    def _save(self) -> None:
        session, numbers, reason = self._session, self._numbers, self.form.values()["reason"]
        session.act(self, lambda _: void_credits(session.office, numbers, reason), f"Voided {credits_named(numbers)}.")
        self.accept()
