"""Saving or emailing the Excel credit schedule."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.saving import save_file
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.notices.emailing import open_drafts
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.checklist import note_schedule_saved, period_to_report
from pvu_desk.office.emailing import schedule_email
from pvu_desk.office.paperwork import save_schedule, schedule_title
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.credits.balances import Period


class ScheduleDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, period: Period) -> None:
        super().__init__(
            parent,
            "Excel credit schedule",
            f"For {session.company or 'all companies'}: a page of totals and known gaps, the lines with live formulas, "
            "what was issued, a roll-forward, the accrual for open disputes, and the factors and rates.",
        )
        self._session = session
        self.picker = PeriodPicker(session, period)
        self.form = Form(
            [
                replace(TABLES["pvut"].columns["cic"], help=""),
                Column(
                    Kind.FLAG,
                    "The carrier's copy: none of your notes, warnings or accruals",
                    name="for_carrier",
                    default=False,
                ),
                Column(Kind.FLAG, "Also list the lines with no difference", name="all_lines", default=False),
            ],
            session.book,
            lambda: session.as_of,
        )
        self.forms = [self.form]
        buttons = [self.step("Save as…", self._save), self.step("Email…", self._email, primary=False)]
        self.arrange(column(self.picker, self.form, STRETCH), buttons, (38, 0))

    def _choices(self) -> tuple[str, Period, bool, bool]:
        values, period = self.form.values(), self.picker.period()
        if values["for_carrier"] and not values["cic"]:
            raise Refusal([Problem("Choose the carrier whose copy it is.", column="cic")])
        return values["cic"], period, values["for_carrier"], values["all_lines"]

    def _save(self) -> None:
        def write(path: Path, progress: Progress) -> None:
            save_schedule(
                path, session.office, session.company, cic, period, for_carrier, progress, all_lines=all_lines
            )
            if not cic:
                note_schedule_saved(session.office, session.company, period)

        session, (cic, period, for_carrier, all_lines) = self._session, self._choices()
        name = ", ".join(filter(None, (schedule_title(period), cic, f"as of {session.as_of}")))
        save_file(self, session, name, ".xlsx", write)
        self.accept()

    def _email(self) -> None:
        session, (cic, period, for_carrier, all_lines) = self._session, self._choices()
        open_drafts(
            self.parentWidget() or self,
            lambda progress: [
                schedule_email(session.office, session.company, cic, period, for_carrier, progress, all_lines=all_lines)
            ],
        )
        if not cic:
            session.act(self, lambda _: note_schedule_saved(session.office, session.company, period), "")
        self.accept()


def report_latest_period(parent: QWidget, session: Session) -> None:
    present(ScheduleDialog(parent, session, period_to_report(session.office, session.company)))
