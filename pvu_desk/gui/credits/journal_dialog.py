"""The Excel schedule, and the journal for the accountant."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.saving import save_bytes, save_file
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.mail.emailing import open_drafts
from pvu_desk.gui.widgets.basics import STRETCH, column, label
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form, RecordForm
from pvu_desk.office.checklist import note_schedule_saved
from pvu_desk.office.editing import save_record
from pvu_desk.office.emailing import schedule_email
from pvu_desk.office.paperwork import (
    JOURNAL_WARNING,
    credits_to_book,
    journal_file,
    journal_summary,
    quickbooks_warning,
    require_entries,
    save_schedule,
    schedule_title,
)
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import Company
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.credits.balances import Period


class ScheduleDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, period: Period) -> None:
        super().__init__(
            parent,
            "Excel credit schedule",
            f"For {session.company or 'all companies'}: the summary, every line with live "
            "formulas, the factors and rates, what was issued, a roll-forward and the accrual for open disputes.",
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
            ],
            session.book,
            lambda: session.as_of,
        )
        self.forms = [self.form]
        buttons = [self.step("Save as…", self._save), self.step("Email…", self._email, primary=False)]
        self.arrange(column(self.picker, self.form, STRETCH), buttons, (38, 0))

    def _choices(self) -> tuple[str, Period, bool]:
        values, period = self.form.values(), self.picker.period()
        if values["for_carrier"] and not values["cic"]:
            raise Refusal([Problem("Choose the carrier whose copy it is.", column="cic")])
        return values["cic"], period, values["for_carrier"]

    def _save(self) -> None:
        def write(path: Path, progress: Progress) -> None:
            save_schedule(path, session.office, session.company, cic, period, for_carrier, progress)
            if not cic:
                note_schedule_saved(session.office, session.company, period)

        session, (cic, period, for_carrier) = self._session, self._choices()
        name = ", ".join(filter(None, (schedule_title(period), cic, f"as of {session.as_of}")))
        save_file(self, session, name, ".xlsx", write)
        self.accept()

    def _email(self) -> None:
        session, (cic, period, for_carrier) = self._session, self._choices()
        open_drafts(
            self.parentWidget() or self,
            lambda progress: [schedule_email(session.office, session.company, cic, period, for_carrier, progress)],
        )
        if not cic:
            session.act(self, lambda _: note_schedule_saved(session.office, session.company, period), "")
        self.accept()


class JournalDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Journal for the accountant", JOURNAL_WARNING)
        self._session = session
        self.picker = PeriodPicker(session, caption="Issued")
        self._names = label()
        self._count = label(bold=True)
        self._which = Form([TABLES["credits"].columns["company"]], session.book, lambda: session.as_of)
        self.form = RecordForm(
            TABLES["companies"], ("revenue_account", "receivable_account"), session.book, lambda: session.as_of
        )
        self.forms = [self.form]
        self._which.set({"company": session.likely_company})
        self._load()
        self.arrange(
            column(self._which, self.picker, self.form, self._count, self._names, STRETCH),
            [
                self.step("Save as CSV…", lambda: self._save(".csv")),
                self.step("Save for QuickBooks (IIF)…", lambda: self._save(".iif"), primary=False),
            ],
            (40, 0),
            "Close",
        )
        self._which.setVisible(not session.company)
        self._which.changed.connect(lambda: self.run(self._load))
        self.picker.changed.connect(lambda: self.run(self._add_up))

    @property
    def _company(self) -> Company:
        return self._session.book.companies[self._which["company"].text()]

    def _load(self) -> None:
        self.form.load(self._company)
        self._add_up()

    def _add_up(self) -> None:
        credits = credits_to_book(self._session.book, self._company.company, self.picker.period())
        self._count.setText(journal_summary(credits))
        self._names.setText(quickbooks_warning(self._session.book, credits))

    def _save(self, suffix: str) -> None:
        session = self._session
        company = self._company
        edited = self.form.record()
        credits = credits_to_book(session.book, company.company, self.picker.period())
        require_entries(credits)
        if edited != company:
            session.act(self, lambda _: save_record(session.office, edited, company))
        save_bytes(
            self,
            session,
            f"PVU journal {company.company} {session.as_of}",
            suffix,
            lambda: journal_file(session.book, credits, suffix),
        )
        self.accept()
