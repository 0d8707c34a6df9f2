"""Choosing which notice to write, and to whom."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.disputes.event_dialog import EventDialog
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.cases import event_to_record
from pvu_desk.office.notices import likely_direction
from pvu_desk.records.tables import TABLES
from pvu_desk.vocabulary import Side


class NewNoticeDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, company: str = "", cic: str = "") -> None:
        super().__init__(parent, "Write a notice")
        self._session = session
        self.form = Form(
            (TABLES["notices"].columns[name] for name in ("company", "cic", "kind", "direction")),
            session.book,
            lambda: session.as_of,
            with_help=False,
        )
        self.forms = [self.form]
        self.form.set({"company": company or session.likely_company, "cic": cic})
        self.form.show_row("company", not session.company)
        self.form["company"].changed.connect(self.form.offer_factor_directions)
        self.form.offer_factor_directions()
        for name in ("company", "cic", "kind"):
            self.form[name].changed.connect(self._propose_direction)
        self._propose_direction()
        self.arrange(column(self.form, STRETCH), [self.step("Continue", self._continue)], (30, 0))

    def _propose_direction(self) -> None:
        office = self._session.office
        kind, company, cic = (self.form[name].text() for name in ("kind", "company", "cic"))
        if company in office.book.companies and cic in office.book.carriers:
            self.form.set({"direction": likely_direction(office, kind, company, cic)})

    def _continue(self) -> None:
        session = self._session
        values = self.form.values()
        window = self.parentWidget() or self
        kind = values.pop("kind")
        if event := event_to_record(session.office, kind, **values):
            session.office.require_writable()
            present(EventDialog(window, session, event, Side.CARRIER, values, notice=kind))
        else:
            write_notice(window, session, kind, **values)
        self.accept()
