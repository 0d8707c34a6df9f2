"""Credits: due, issued and outstanding, with “Why?” for any figure."""

from collections.abc import Sequence
from enum import StrEnum

from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.display import capitalized, dollars, quarter_name, short_date
from pvu_desk.gui.common.destinations import Destination, IssuedCredits, Tab
from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.issue_dialog import IssueDialog
from pvu_desk.gui.credits.issued_tab import IssuedTab
from pvu_desk.gui.credits.journal_dialog import JournalDialog
from pvu_desk.gui.credits.next_bill_tabs import AccrualTab, BillRunTab
from pvu_desk.gui.credits.schedule_dialog import ScheduleDialog
from pvu_desk.gui.credits.what_if_dialog import WhatIfDialog
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, row, split, tabs, tell
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.problems import Refusal
from pvu_desk.rules.credits.balances import ALL_TIME, Balance, Period, Totals, back_billing_months
from pvu_desk.rules.credits.quarters import Quarter, last_closed_quarter, quarters_of
from pvu_desk.rules.credits.snapshot import cause_of
from pvu_desk.rules.rating.explain import Section, explain_bills, pvu_text
from pvu_desk.rules.reasons import Reason


class _State(StrEnum):
    NO_RATE = "No rate"
    SETTLED = "Settled"
    PAST_LIMIT = "Past limit"
    NO_FACTOR = "No factor"
    TRUE_UP = "True-up"
    TO_ISSUE = "To issue"


_TONES = {_State.NO_RATE: "bad", _State.NO_FACTOR: "bad", _State.SETTLED: "quiet", _State.TO_ISSUE: ""}


def _state(balances: Sequence[Balance]) -> _State:
    outstanding = [balance for balance in balances if balance.outstanding]
    if any(balance.lacks_rate for balance in balances):
        return _State.NO_RATE
    if not outstanding:
        return _State.SETTLED
    if all(balance.barred for balance in outstanding):
        return _State.PAST_LIMIT
    if any(balance.held for balance in balances):
        return _State.NO_FACTOR
    return _State.TRUE_UP if any(balance.issued_lines for balance in outstanding) else _State.TO_ISSUE


def _tone(balances: Sequence[Balance]) -> str:
    return _TONES.get(_state(balances), "warn")


class DueTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.picker = PeriodPicker(session)
        self._only_open = QCheckBox("Outstanding only")
        self.totals = label(bold=True)
        self.quarters = self._quarters_table()
        self.bills = DataTable(
            "Bills of the quarter",
            [
                Col("Bill date", lambda balance: balance.bill_date, "date"),
                Col("Direction", lambda balance: capitalized(balance.direction), gives_way=True),
                Col("PVU", lambda balance: ", ".join(dict.fromkeys(map(pvu_text, balance.bills))), "figure"),
                Col("Due", lambda balance: balance.due, "money"),
                Col("Outstanding", lambda balance: balance.outstanding, "money"),
            ],
            "Select a row above to see its bills.",
            key=lambda balance: (balance.bill_date, balance.direction),
        )
        self.why = ReasonsPane("Why?", "Why? Select a figure to see its formula, letter, clause and reading.")
        self.setLayout(
            column(
                row(self.picker, self._only_open, (self.totals, 1), self.quarters.search_box(), gap=0.8),
                (split(self.quarters, split(self.bills, self.why, (9, 11)), (1, 1), stacked=True), 1),
                margin=0.5,
            )
        )
        self.picker.changed.connect(guarded(self, self.refresh))
        self._only_open.toggled.connect(guarded(self, self.refresh))
        self.quarters.chosen.connect(self._show_bills)
        self.bills.chosen.connect(self._explain)

    def _quarters_table(self) -> DataTable:
        return DataTable(
            "credits",
            [
                Col("Bills of", lambda quarter: quarter_name(quarter.start)),
                Col("Company", lambda quarter: quarter.figures.account.company.company, gives_way=True),
                Col("Carrier", lambda quarter: quarter.figures.account.carrier.label, gives_way=True),
                Col("Due", lambda quarter: quarter.totals.due, "money"),
                Col("Issued", lambda quarter: quarter.totals.issued, "money"),
                Col("Outstanding", lambda quarter: quarter.totals.outstanding, "money"),
                Col(
                    "Status",
                    lambda quarter: _state(quarter.balances).value,
                    tone=lambda quarter: _tone(quarter.balances),
                ),
            ],
            "No credits for this period. They appear here once bills and rates are on file.",
            key=lambda quarter: (quarter.figures.account.key, quarter.start),
        )

    def refresh(self) -> None:
        session = self._session
        self.picker.refresh()
        try:
            period, office_figures = self.picker.period(), session.figures
        except Refusal as refusal:
            self.quarters.show_items([])
            tell(self.totals, str(refusal), "bad")
            return
        found: list[Quarter] = (
            office_figures.gather(quarters_of, session.company)
            if period == ALL_TIME
            else run_task(
                self,
                "Adding up…",
                lambda _: [
                    quarter
                    for figures in office_figures.select(session.company)
                    for quarter in quarters_of(figures, period)
                ],
            )
        )
        totals = sum((quarter.totals for quarter in found), Totals())
        tell(
            self.totals,
            f"Due {dollars(totals.due)}  −  issued {dollars(totals.issued)}  =  outstanding "
            f"{dollars(totals.outstanding)}",
        )
        if self._only_open.isChecked():
            found = [quarter for quarter in found if _state(quarter.balances) != _State.SETTLED]
        self.quarters.show_items(
            sorted(found, key=lambda quarter: quarter.start, reverse=True), session.needless_columns
        )
        self.quarters.ensure_selection()

    def _show_bills(self) -> None:
        self.bills.show_items(self.quarters.current.balances if self.quarters.current else [])
        self.bills.ensure_selection()

    def _explain(self) -> None:
        quarter, balance = self.quarters.current, self.bills.current
        if quarter is None or balance is None:
            self.why.show_sections([])
            return
        account, notes = quarter.figures.account, []
        if balance.issued_lines:
            numbers = ", ".join(map(str, dict.fromkeys(line.number for line in balance.issued_lines)))
            notes.append(
                Reason(
                    f"Due {dollars(balance.due)}, less {dollars(balance.issued)} issued (credit {numbers}). "
                    f"{cause_of(account, balance)}"
                )
            )
        if balance.barred:
            notes.append(
                Reason(
                    f"This charge is not issued: the bill of {short_date(balance.bill_date)} is more than "
                    f"{back_billing_months(account, quarter.figures.as_of)} months old.",
                    quarter.figures.terms.clause("back_billing_months"),
                )
            )
        lead = [Section(f"Outstanding: {dollars(balance.outstanding)}", notes)] if notes else []
        self.why.show_sections([*lead, *explain_bills(balance.bills)])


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
        self.tabs.currentChanged.connect(guarded(self, self.refresh))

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
        period = last_closed_quarter(self.session.as_of) if chosen == ALL_TIME else chosen
        present(IssueDialog(self, self.session, period))
