"""The tabs of Credits that look ahead: the factors for the next bill run, and the accrual for open disputes."""

from msgspec import Struct
from PySide6.QtWidgets import QWidget

from pvu_desk.display import capitalized, dollars, percent
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.factor_sheet import save_factors
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, row
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import STAGE_WORDS, Case
from pvu_desk.rules.disputes.stakes import Accrual, Stake, open_stakes
from pvu_desk.rules.factors.bill_run import ToDo, bill_run_factors


class BillRunTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table = DataTable(
            "Next bill run",
            [
                Col("Company", lambda factor: factor.company, gives_way=True),
                Col("Carrier", lambda factor: factor.carrier.label, gives_way=True),
                Col("Direction", lambda factor: capitalized(factor.direction)),
                Col("PVU", lambda factor: percent(factor.pvu), "figure"),
                Col("To do", lambda factor: factor.to_do.value),
                Col("From bill", lambda factor: factor.since if factor.has_start else None, "date"),
                Col("Next bill", lambda factor: factor.next_bill, "date"),
                Col(
                    "What changed",
                    lambda factor: factor.change,
                    tone=lambda factor: "warn" if factor.to_do in (ToDo.CHANGE, ToDo.LEAVE) else "quiet",
                    gives_way=True,
                ),
            ],
            "Add a carrier to see the factor for its next bill.",
        )
        self.setLayout(
            column(
                row(
                    button("Save for Excel…", lambda: save_factors(self, session, ".xlsx")),
                    button("Save as CSV…", lambda: save_factors(self, session, ".csv")),
                    label("The factors that your billing system should hold.", "quiet", wrap=False),
                    STRETCH,
                    self.table.search_box(),
                ),
                (self.table, 1),
                margin=0.5,
            )
        )

    def refresh(self) -> None:
        session = self._session
        session.work_out(self, [bill_run_factors])
        self.table.show_items(session.figures.gather(bill_run_factors, session.company), session.needless_columns)


class _OpenDispute(Struct, frozen=True):
    figures: AccountFigures
    case: Case
    stake: Stake


class AccrualTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sentence = label(bold=True)
        self.table = DataTable(
            "Accrual",
            [
                Col("Company", lambda dispute: dispute.figures.account.company.company, gives_way=True),
                Col("Carrier", lambda dispute: dispute.figures.account.carrier.label, gives_way=True),
                Col("Stage", lambda dispute: STAGE_WORDS[dispute.case.stage]),
                Col("Due if claimed", lambda dispute: dispute.stake.claimed, "money"),
                Col("Due if undisputed", lambda dispute: dispute.stake.undisputed, "money"),
                Col("Due as rated now", lambda dispute: dispute.stake.current, "money"),
            ],
            "No dispute is open, so there is nothing to accrue.",
        )
        self.setLayout(column(self.sentence, (self.table, 1), margin=0.5))

    def refresh(self) -> None:
        session = self._session
        session.work_out(self, [open_stakes])
        found = [
            _OpenDispute(figures, case, stake)
            for figures, case, stake in session.figures.gather(open_stakes, session.company)
        ]
        self.table.show_items(found, session.needless_columns)
        self.sentence.setText(_accrual_words(Accrual.of([dispute.stake for dispute in found])) if found else "")


def _accrual_words(accrual: Accrual) -> str:
    least, most = accrual.to_accrue
    ends = [f"carriers may owe you up to {dollars(-least)} back"] if least < 0 else []
    ends += [f"you may owe carriers up to {dollars(most)} more"] if most > 0 else []
    if not ends:
        return "However the open disputes end, the credits on the bills so far stay the same."
    return f"When the open disputes end, {', or '.join(ends)}. Your accountant decides how much of that to accrue."
