"""The Issued tab of Credits: frozen credits, their memos, and the bills on which they appeared."""

from datetime import date

from msgspec.structs import asdict
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.document_viewer import preview_pdf
from pvu_desk.gui.common.saving import save_file
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.issue_dialog import EarlierCreditDialog
from pvu_desk.gui.credits.void_dialog import VoidDialog
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.editing.record_list import needs_selection, record_cols
from pvu_desk.gui.editing.several_dialog import SeveralDialog
from pvu_desk.gui.notices.emailing import open_drafts
from pvu_desk.gui.widgets.basics import STRETCH, button, column, row, split
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.office.emailing import memo_emails
from pvu_desk.office.issuing import credit_memo, credits_named, lines_of
from pvu_desk.office.paperwork import memo_warnings, memos_title, one_pdf, save_memo_workbook
from pvu_desk.records.book import Change
from pvu_desk.records.kept import LINE_KINDS, Credit, Posting
from pvu_desk.rules.credits.status import IssuedStatus, issued_statuses
from pvu_desk.rules.dates import first_bill_from


class IssuedTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._statuses: dict[Credit, IssuedStatus] = {}
        self.table = self._credits_table()
        self.lines = self._lines_table()
        self._one_workbook = button("Workbook…", self._workbook)
        chosen = [
            button("Memo…", self._memo),
            button("Email…", self._email),
            self._one_workbook,
            button("Appeared on bill…", self._post),
            button("Void…", self._void),
        ]
        self._unpost = button("Clear the bill", lambda: remove(self, session, self._postings()))
        needs_selection(self.table, *chosen)
        self.setLayout(
            column(
                row(
                    *chosen,
                    self._unpost,
                    button("Enter an earlier credit…", lambda: present(EarlierCreditDialog(self, session))),
                    STRETCH,
                    self.table.search_box(),
                ),
                (split(self.table, self.lines, (1, 1), stacked=True), 1),
                margin=0.5,
            )
        )
        self.table.chosen.connect(self._show_lines)
        self.table.opened.connect(guarded(self, self._memo))

    def _credits_table(self) -> DataTable:
        return DataTable(
            "Issued credits",
            [
                *record_cols(self._session, "credits", ("number", "date", "company", "cic")),
                Col("Amount", lambda credit: credit.amount, "money"),
                Col(
                    "Status",
                    lambda credit: self._statuses[credit].words,
                    tone=lambda credit: "" if self._statuses[credit].is_counted else "warn",
                    gives_way=True,
                ),
                Col("On bill", self._bill_date, "date"),
            ],
            "Nothing has been issued yet. Press “Issue credits…”, or enter a credit that you gave before you had PVU "
            "Desk.",
        )

    def _lines_table(self) -> DataTable:
        return DataTable(
            "Lines of the credit",
            [
                *record_cols(self._session, "credit_lines", ("bill_date", "direction")),
                Col("Element", lambda line: line.element or LINE_KINDS[line.kind]),
                *record_cols(self._session, "credit_lines", ("pvu",)),
                Col("Amount", lambda line: line.amount, "money"),
                *record_cols(self._session, "credit_lines", ("source", "cause")),
            ],
            "Select a credit to see its frozen lines.",
        )

    def refresh(self) -> None:
        session = self._session
        self._statuses = issued_statuses(session.in_view(Credit), session.as_of, date.today())
        self.table.show_items(reversed(self._statuses), session.needless_columns)
        self.table.ensure_selection()

    def _bill_date(self, credit: Credit) -> date | None:
        posting = self._session.book.get(Posting, credit.number)
        return posting.bill_date if posting else None

    def _postings(self) -> list[Posting]:
        return [
            posting for credit in self.table.selected if (posting := self._session.book.get(Posting, credit.number))
        ]

    def _show_lines(self) -> None:
        self.lines.show_items(lines_of(self._session.book, self.table.current) if self.table.current else [])
        self._unpost.setVisible(bool(self._postings()))
        self._one_workbook.setEnabled(len(self.table.selected) == 1)

    def _memo(self) -> None:
        if credits := self.table.selected:
            preview_pdf(
                self,
                self._session,
                memos_title(credits),
                lambda: one_pdf([credit_memo(self._session.office, credit) for credit in credits]),
                " ".join(memo_warnings(self._session.book, credits)),
            )

    def _email(self) -> None:
        office, credits = self._session.office, self.table.selected
        open_drafts(self, lambda progress: memo_emails(office, credits, progress))

    def _workbook(self) -> None:
        credit, book = self.table.current, self._session.book
        save_file(
            self,
            self._session,
            f"PVU credit {credit.number} {credit.cic}",
            ".xlsx",
            lambda path, _: save_memo_workbook(path, book, credit),
        )

    def _post(self) -> None:
        session, names = self._session, ("bill_date", "invoice")
        session.office.require_writable()
        credits = self.table.selected
        drafts = [self._posting_draft(credit) for credit in credits]
        title = f"The bill on which {credits_named([credit.number for credit in credits])} appeared"
        if len(drafts) > 1:
            present(SeveralDialog(self, session, drafts, names, title))
        else:
            edit_record(
                self, session, "postings", drafts[0].before, names=names, defaults=asdict(drafts[0].record), title=title
            )

    def _posting_draft(self, credit: Credit) -> Change:
        book = self._session.book
        next_bill = first_bill_from(credit.date, book.companies[credit.company].bill_day)
        posting = book.get(Posting, credit.number)
        likely = Posting(number=credit.number, company=credit.company, cic=credit.cic, bill_date=next_bill)
        return Change(posting, posting or likely)

    def _void(self) -> None:
        present(VoidDialog(self, self._session, self.table.selected))
