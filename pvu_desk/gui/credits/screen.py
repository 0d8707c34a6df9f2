"""Credits: due, issued and outstanding, and what comes next."""

from pvu_desk.gui.common.destinations import Destination, IssuedCredits, Tab
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.due_tab import DueTab
from pvu_desk.gui.credits.issue_dialog import IssueDialog, issue_closed_quarters
from pvu_desk.gui.credits.issued_tab import IssuedTab
from pvu_desk.gui.credits.journal_dialog import JournalDialog
from pvu_desk.gui.credits.next_bill_tabs import AccrualTab, BillRunTab
from pvu_desk.gui.credits.schedule_dialog import ScheduleDialog
from pvu_desk.gui.credits.what_if_dialog import WhatIfDialog
from pvu_desk.gui.widgets.basics import STRETCH, button, column, row, tabs
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.quarters import quarters_of


class CreditsScreen(Screen):
    needs = (quarters_of,)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.due = DueTab(session)
        self.issued = IssuedTab(session)
        self.bill_run = BillRunTab(session)
        self.accrual = AccrualTab(session)
        self._pages: dict[str, DueTab | IssuedTab | BillRunTab | AccrualTab] = {
            "Due": self.due,
            "Issued": self.issued,
            "Next bill run": self.bill_run,
            "Accrual for disputes": self.accrual,
        }
        self.tabs = tabs("Credits", self._pages)
        self.setLayout(
            column(
                row(
                    button("Issue credits…", self.new, primary=True),
                    button("Excel schedule…", lambda: present(ScheduleDialog(self, session, self.due.picker.period()))),
                    button("Journal…", lambda: present(JournalDialog(self, session))),
                    button("What if…", lambda: present(WhatIfDialog(self, session))),
                    STRETCH,
                ),
                (self.tabs, 1),
            )
        )
        self.tabs.currentChanged.connect(session.refresh_screen)

    def refresh(self) -> None:
        self.setEnabled(bool(self.session.book.companies))
        list(self._pages.values())[self.tabs.currentIndex()].refresh()

    def focus_on(self, destination: Destination) -> None:
        if isinstance(destination, Period):
            self.due.picker.show_period(destination)
            self.tabs.setCurrentWidget(self.due)
        elif isinstance(destination, IssuedCredits):
            self.tabs.setCurrentWidget(self.issued)
            self.issued.table.select_only(lambda credit: credit in destination.credits)
        elif destination is Tab.NEXT_BILL_RUN:
            self.tabs.setCurrentWidget(self.bill_run)

    def new(self) -> None:
        chosen = self.due.picker.period()
        if chosen == ALL_TIME:
            issue_closed_quarters(self, self.session)
        else:
            present(IssueDialog(self, self.session, chosen))
