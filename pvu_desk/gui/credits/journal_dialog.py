"""Saving the journal for the accountant."""

from datetime import date

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.display import quarter_name
from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.saving import save_bytes
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, chooser, column, label, panel, row, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form, RecordForm
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.editing import save_record
from pvu_desk.office.paperwork import (
    JOURNAL_WARNING,
    account_name_problems,
    accrual_summary,
    accruals_to_book,
    credits_to_book,
    customer_name_warning,
    journal_file,
    journal_summary,
    quickbooks_warning,
    require_entries,
)
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Company
from pvu_desk.records.kept import Credit
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.credits.quarter_accrual import QuarterAccrual
from pvu_desk.rules.dates import DAY, quarter_start

_QUARTERS_OFFERED = 8
_ACCOUNT_HELP = {
    "revenue_account": "",
    "receivable_account": "Ask your accountant for both. QuickBooks needs their names, as Parent:Subaccount for a "
    "subaccount. Another ledger may take numbers.",
}
_ACCRUAL_HELP = (
    "What was due and not yet issued at the quarter's end, as in the schedule's roll-forward. It goes by bill "
    "date, so it has nothing for usage that was billed later, nor for the outcome of open disputes."
)


class JournalDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Journal for the accountant")
        self._session = session
        self.picker = PeriodPicker(session, caption="Issued")
        self._names = label()
        self._count = label(bold=True)
        self.with_credits = QCheckBox("The credits and charges that were issued")
        self.with_credits.setChecked(True)
        self.with_accrual = QCheckBox("The accrual and its reversal, for")
        starts = (quarter_start(session.as_of + DAY, -back) for back in range(1, _QUARTERS_OFFERED + 1))
        self.quarter = chooser("Quarter to accrue", {str(start): quarter_name(start) for start in starts})
        self._accrued = label(bold=True)
        self._credits: list[Credit] = []
        self._accruals: list[QuarterAccrual] = []
        self._which = Form([TABLES["credits"].columns["company"]], session.book, lambda: session.as_of)
        companies = TABLES["companies"]
        accounts = [replace(companies.columns[name], help=text) for name, text in _ACCOUNT_HELP.items()]
        self.form = RecordForm(companies, _ACCOUNT_HELP, session.book, lambda: session.as_of, shown_as=accounts)
        self.forms = [self.form]
        self._which.set({"company": session.likely_company})
        credits = column(self.with_credits, label(JOURNAL_WARNING, "quiet"), self.picker, self._count, margin=0.5)
        accrual = column(
            row(self.with_accrual, self.quarter, STRETCH), label(_ACCRUAL_HELP, "quiet"), self._accrued, margin=0.5
        )
        self._load()
        self.arrange(
            column(self._which, panel(credits, "card"), panel(accrual, "card"), self.form, self._names, STRETCH),
            [
                self.step("Save as CSV…", lambda: self._save(".csv", for_quickbooks=False)),
                self.step("QuickBooks Online (CSV)…", lambda: self._save(".csv", for_quickbooks=True), primary=False),
                self.step("QuickBooks Desktop (IIF)…", lambda: self._save(".iif", for_quickbooks=True), primary=False),
            ],
            (46, 0),
            "Close",
        )
        self._which.setVisible(not session.company)
        self._which.changed.connect(lambda: self.run(self._load))
        for changed in (
            self.picker.changed,
            self.with_credits.toggled,
            self.with_accrual.toggled,
            self.quarter.currentIndexChanged,
        ):
            changed.connect(lambda *_: self.run(self._add_up))

    @property
    def _company(self) -> Company:
        return self._session.book.companies[self._which["company"].text()]

    def _load(self) -> None:
        self.form.load(self._company)
        self._add_up()

    def _add_up(self) -> None:
        office, company = self._session.office, self._company.company
        self._credits, self._accruals = [], []
        for summary in (self._count, self._accrued):
            summary.setText("Not included.")
        if self.with_credits.isChecked():
            self._credits = credits_to_book(office.book, company, self.picker.period())
            self._count.setText(journal_summary(self._credits))
        if self.with_accrual.isChecked():
            day = date.fromisoformat(self.quarter.currentData())
            self._accruals = run_task(
                self, "Adding up…", lambda progress: accruals_to_book(office, company, day, progress)
            )
            self._accrued.setText(accrual_summary(self._accruals, day))
        entries = office.book, self._credits, self._accruals
        faults = customer_name_warning(*entries)
        tell(self._names, faults or quickbooks_warning(*entries), "warn" if faults else "quiet")

    def _save(self, suffix: str, *, for_quickbooks: bool) -> None:
        session = self._session
        company = self._company
        edited = self.form.record()
        self._add_up()
        credits, accruals = self._credits, self._accruals
        if not (self.with_credits.isChecked() or any(accrual.amount for accrual in accruals)):
            raise Refusal("The journal would be empty. Check the credits, or a quarter with something to accrue.")
        require_entries(credits, accruals)
        if for_quickbooks and (problems := account_name_problems(edited)):
            raise Refusal(problems)
        if edited != company:
            session.act(self, lambda _: save_record(session.office, edited, company))
        save_bytes(
            self,
            session,
            f"PVU journal {company.company} {session.as_of}",
            suffix,
            lambda: journal_file(session.book, credits, suffix, accruals, online=for_quickbooks),
        )
        self.accept()
