"""Adding or changing a bill by hand: the few columns that it needs, and the rest under More."""

from datetime import date

from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import RecordDialog
from pvu_desk.gui.widgets.basics import tab_through
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.new_bills import columns_needed, usual_direction, usual_period
from pvu_desk.records.facts import Facility, Usage
from pvu_desk.records.tables import TABLE_OF

_FIRST = ("company", "cic", "bill_date", "from", "to")


class BillDialog(RecordDialog):
    def __init__(
        self, parent: QWidget, session: Session, kind: type[Usage | Facility], row: Usage | Facility | None
    ) -> None:
        table = TABLE_OF[kind]
        names = [*_FIRST, *(name for name in table.columns if name not in (*_FIRST, "study"))]
        super().__init__(parent, session, table, row, names=names, defaults={}, title="", then=None)
        self._kind = kind
        self._more = QCheckBox("More: invoice number, other kinds of minutes, elements, corrections")
        self.form.add_below(self._more)
        self._more.setVisible(kind is Usage)
        self._more.toggled.connect(self._show_rows)
        for name in ("company", "cic"):
            self.form[name].changed.connect(self._show_rows)
        self._offered_period = self._period()
        self._offered_direction = self.form.text_of("direction")
        if row is None:
            for name in ("company", "cic", "bill_date"):
                self.form[name].changed.connect(self._offer_period)
            self.form["from"].changed.connect(self._offer_direction)
            self._offer_direction()
        self._show_rows()
        tab_through(self)

    def _period(self) -> tuple[date | None, date | None]:
        return self.form.day("from"), self.form.day("to")

    def _offer_period(self) -> None:
        """A period that the clerk has typed stays."""
        form = self.form
        if bill_date := self.form.day("bill_date"):
            is_untouched = self._period() in (self._offered_period, (None, None))
            start, end = usual_period(
                self._session.book, self._kind, form.text_of("company"), form.text_of("cic"), bill_date
            )
            self._offered_period = start, end
            if is_untouched:
                form.set({"from": start, "to": end})

    def _offer_direction(self) -> None:
        """Until the clerk chooses one."""
        if self.form.text_of("direction") != self._offered_direction:
            self._offered_direction = ""
        if self._offered_direction and (start := self.form.day("from")):
            self._offered_direction = usual_direction(start)
            self.form.set({"direction": self._offered_direction})

    def _show_rows(self) -> None:
        form = self.form
        needed = columns_needed(self._session.book, self._kind, form.text_of("company"), form.text_of("cic"))
        for name, field in form.fields.items():
            if name not in _FIRST:
                form.show_row(name, self._more.isChecked() or name in needed or bool(field.text()))
        self.fit_to_content()


def edit_bill(parent: QWidget, session: Session, kind: type[Usage | Facility], row: Usage | Facility | None) -> None:
    session.office.require_writable()
    present(BillDialog(parent, session, kind, row))
