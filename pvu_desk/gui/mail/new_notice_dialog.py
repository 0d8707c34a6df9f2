"""Choosing which notice to write, and to whom."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.disputes.event_dialog import EventDialog
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, column, em, label
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.cases import event_to_record
from pvu_desk.office.notices import likely_direction, title_of
from pvu_desk.office.offers import notices_in_tariff, why_no_notice
from pvu_desk.records.tables import TABLES
from pvu_desk.vocabulary import Direction, Side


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
        self._obstacle = label(tone="warn")
        self._obstacle.setMinimumHeight(em(3))
        self._continue_button = self.step("Continue", self._continue)
        self.arrange(column(self.form, self._obstacle, STRETCH), [self._continue_button], (30, 0))
        self.form["company"].changed.connect(self._follow_tariff)
        for name in ("cic", "kind"):
            self.form[name].changed.connect(self._propose_direction)
        self.form["direction"].changed.connect(self._show_obstacle)
        self._follow_tariff()

    def _follow_tariff(self) -> None:
        office, company = self._session.office, self.form["company"].text()
        if company in office.book.companies:
            kinds = notices_in_tariff(office, company)
            self.form.offer("kind", {kind: title_of(office.book, kind, company, office.as_of) for kind in kinds})
        self.form.offer_factor_directions()
        self._propose_direction()

    def _chosen(self) -> tuple[str, str, str] | None:
        """The kind, company and carrier, once all are chosen."""
        book = self._session.book
        kind, company, cic = (self.form[name].text() for name in ("kind", "company", "cic"))
        return (kind, company, cic) if kind and company in book.companies and cic in book.carriers else None

    def _propose_direction(self) -> None:
        if chosen := self._chosen():
            self.form.set({"direction": likely_direction(self._session.office, *chosen)})
        self._show_obstacle()

    def _show_obstacle(self) -> None:
        chosen, direction = self._chosen(), self.form["direction"].text()
        obstacle = why_no_notice(self._session.office, *chosen, Direction(direction)) if chosen and direction else ""
        self._obstacle.setText(obstacle)
        self._continue_button.setEnabled(not obstacle)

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
