"""Saving the journal for the accountant."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.saving import save_bytes
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, column, label
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form, RecordForm
from pvu_desk.office.editing import save_record
from pvu_desk.office.paperwork import (
    JOURNAL_WARNING,
    credits_to_book,
    journal_file,
    journal_summary,
    quickbooks_warning,
    require_entries,
)
from pvu_desk.records.facts import Company
from pvu_desk.records.tables import TABLES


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
