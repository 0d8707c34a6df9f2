"""The Due tab of Credits: each carrier's quarters, their bills, and “Why?” for any figure."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.display import capitalized, dollars, quarter_name
from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, column, label, row, split, tell
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.problems import Refusal
from pvu_desk.rules.credits.balances import ALL_TIME, Balance, Totals
from pvu_desk.rules.credits.quarters import Quarter, quarters_of
from pvu_desk.rules.credits.status import CreditStatus, credit_status, explain_balance, totals_sentence
from pvu_desk.rules.rating.explain import Section, explain_bills, pvu_text

_TONES = {
    CreditStatus.NO_RATE: "bad",
    CreditStatus.NO_FACTOR: "bad",
    CreditStatus.TRUE_UP: "warn",
    CreditStatus.TO_ISSUE: "",
    CreditStatus.PAST_LIMIT: "warn",
    CreditStatus.SETTLED: "quiet",
    CreditStatus.NOTHING_DUE: "quiet",
}
_NO_BILLS = "No bills in this period. Credits appear here once bills and rates are on file."


class DueTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.picker = PeriodPicker(session)
        self._only_open = QCheckBox("Outstanding only")
        self._with_zeros = QCheckBox("Also bills with nothing due")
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
        self.why = ReasonsPane("Why?", "Why? Select a figure to see its formula, letter and clause.")
        self.setLayout(
            column(
                row(self.picker, self._only_open, self._with_zeros, STRETCH, self.quarters.search_box(), gap=0.8),
                self.totals,
                (split(self.quarters, split(self.bills, self.why, (9, 11)), (1, 1), stacked=True), 1),
                margin=0.5,
            )
        )
        self.picker.changed.connect(session.refresh_screen)
        self._only_open.toggled.connect(session.refresh_screen)
        self._with_zeros.toggled.connect(session.refresh_screen)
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
                    lambda quarter: credit_status(quarter.balances).value,
                    tone=lambda quarter: _TONES[credit_status(quarter.balances)],
                ),
            ],
            _NO_BILLS,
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
        tell(self.totals, totals_sentence(totals), "")
        balances = (balance for quarter in found for balance in quarter.balances)
        self._with_zeros.setVisible(any(credit_status([balance]) is CreditStatus.NOTHING_DUE for balance in balances))
        self._with_zeros.setEnabled(not self._only_open.isChecked())
        nothing = "Nothing is outstanding" if self._only_open.isChecked() else "Nothing is due"
        self.quarters.empty = f"{nothing} on the bills of this period." if found else _NO_BILLS
        shown = [quarter for quarter in found if self._is_shown(quarter.balances)]
        self.quarters.show_items(
            sorted(shown, key=lambda quarter: quarter.start, reverse=True), session.needless_columns
        )
        self.quarters.ensure_selection()

    def _is_shown(self, balances: Sequence[Balance]) -> bool:
        status = credit_status(balances)
        if self._only_open.isChecked():
            return status.is_open
        return status is not CreditStatus.NOTHING_DUE or self._with_zeros.isChecked()

    def _show_bills(self) -> None:
        balances = self.quarters.current.balances if self.quarters.current else []
        self.bills.show_items([balance for balance in balances if self._is_shown([balance])])
        self.bills.ensure_selection()

    def _explain(self) -> None:
        quarter, balance = self.quarters.current, self.bills.current
        if quarter is None or balance is None:
            self.why.show_sections([])
            return
        notes = list(explain_balance(quarter.figures, balance))
        lead = [Section(f"Outstanding: {dollars(balance.outstanding)}", notes)] if notes else []
        self.why.show_sections([*lead, *explain_bills(balance.bills)])
