"""The head of Today: what is outstanding, and the credits of each quarter."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from pvu_desk.display import dollars, quarter_name
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.bar_chart import Bar, BarChart
from pvu_desk.gui.widgets.basics import STRETCH, column, em, label, panel, row, tell
from pvu_desk.rules.credits.balances import Period, Totals
from pvu_desk.rules.credits.quarters import quarters_of
from pvu_desk.rules.dates import quarter_end, quarter_start
from pvu_desk.rules.money import total

_QUARTERS_DRAWN = 12
_FEWEST_DRAWN = 4


def _whole_dollars(amount: Decimal) -> str:
    return dollars(Decimal(round(amount))).removesuffix(".00")


class Money(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._starts: list[date] = []
        self._caption = label(tone="quiet")
        self.outstanding = label(scale=2.2, bold=True, wrap=False)
        self._parts = label()
        self._netted = label(tone="quiet")
        self._held = label(tone="warn")
        self.chart = BarChart(
            "Credits by quarter of the bill",
            {"Issued": "quiet", "Outstanding": "accent"},
            _whole_dollars,
            "No credit is due in these quarters.",
        )
        words = column(self._caption, self.outstanding, self._parts, self._held, STRETCH, self._netted, gap=0.15)
        self.setLayout(column(panel(row((words, 1), (self.chart, 3), margin=0.7, gap=1), "card")))
        self.chart.setMinimumHeight(em(10.5))
        self.chart.clicked.connect(self._open_quarter)

    def refresh(self) -> None:
        session = self._session
        by_quarter: dict[date, Totals] = defaultdict(Totals)
        for quarter in session.figures.gather(quarters_of, session.company):
            by_quarter[quarter.start] += quarter.totals
        whole = sum(by_quarter.values(), Totals())
        this_quarter = quarter_start(session.as_of)
        current = by_quarter[this_quarter].payable
        self._caption.setText("Carriers owe you" if whole.payable < 0 else "You owe carriers")
        self.outstanding.setText(dollars(abs(whole.payable)))
        parts = {"closed quarters": whole.payable - current, "this quarter so far": current}
        lines = [
            f"{dollars(abs(amount))} {'to charge' if amount < 0 else 'to credit'} for {when}"
            for when, amount in parts.items()
            if amount
        ]
        tell(self._parts, "\n".join(lines))
        tell(self._netted, _netted([figures.totals.payable for figures in session.figures.select(session.company)]))
        tell(self._held, f"A charge of {dollars(-whole.held)} is held back." if whole.held else "")
        first = min(min(by_quarter), quarter_start(this_quarter, 1 - _FEWEST_DRAWN))
        starts = (quarter_start(this_quarter, -back) for back in reversed(range(_QUARTERS_DRAWN)))
        self._starts = [start for start in starts if start >= first]
        self.chart.show_bars([_bar(start, by_quarter[start]) for start in self._starts])

    def _open_quarter(self, position: int) -> None:
        start = self._starts[position]
        self._session.go(Period(start, quarter_end(start)))


def _netted(amounts: list[Decimal]) -> str:
    credits, charges = (
        total(amount for amount in amounts if amount > 0),
        total(-amount for amount in amounts if amount < 0),
    )
    both = f"Some carriers are owed {dollars(credits)}, and others owe {dollars(charges)}."
    return both if credits and charges else ""


def _bar(start: date, totals: Totals) -> Bar:
    tip = f"Issued {dollars(totals.issued)}, outstanding {dollars(totals.payable)}. Click to see the bills."
    return Bar(quarter_name(start), (totals.issued, totals.payable), tip)
