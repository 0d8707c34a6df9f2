"""The head of Today: what is outstanding, and the credits of each quarter."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from pvu_desk.display import dollars
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.today.dialogs import show_summary
from pvu_desk.gui.widgets.bar_chart import Bar, BarChart
from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, panel, row, tell
from pvu_desk.office.today_money import MoneyOwed, QuarterBar


class Money(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._quarters: Sequence[QuarterBar] = ()
        self._headline = label(tone="quiet")
        self.outstanding = label(scale=2.2, bold=True, wrap=False)
        self._parts = label()
        self._caution = label(tone="warn")
        self.chart = BarChart(
            "Credits by quarter of the bill",
            {"Issued": "quiet", "Outstanding": "accent"},
            _whole_dollars,
            "Each quarter's net credit will show here.",
        )
        summary = row(button("One-page summary…", lambda: show_summary(self, session)), STRETCH)
        words = column(self._headline, self.outstanding, self._parts, self._caution, STRETCH, summary, gap=0.15)
        self.setLayout(column(panel(row((words, 1), (self.chart, 3), margin=0.7, gap=1), "card")))
        self.chart.setMinimumHeight(em(10.5))
        self.chart.clicked.connect(self._open_quarter)

    def show_money(self, money: MoneyOwed) -> None:
        self._headline.setText(money.headline)
        self.outstanding.setText(money.figure)
        tell(self._parts, money.parts)
        tell(self._caution, money.caution)
        self._quarters = money.bars
        self.chart.show_bars([_bar(quarter) for quarter in money.bars])

    def _open_quarter(self, position: int) -> None:
        self._session.go(self._quarters[position].period)


def _whole_dollars(amount: Decimal) -> str:
    return dollars(Decimal(round(amount))).removesuffix(".00")


def _bar(quarter: QuarterBar) -> Bar:
    issued = f", and {dollars(quarter.issued)} is issued" if quarter.issued else ""
    tip = f"{dollars(quarter.outstanding)} is outstanding{issued}. Click to see the bills."
    return Bar(quarter.caption, (quarter.issued, quarter.outstanding), tip)
