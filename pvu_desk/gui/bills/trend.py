"""The top of Bills: whether the newest month was billed correctly, its minutes, and their trend."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QFrame

from pvu_desk.display import MONTHS, month_name, number
from pvu_desk.gui.widgets.bar_chart import Bar, BarChart
from pvu_desk.gui.widgets.basics import STRETCH, chooser, column, em, label, row, tell
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.minutes import MinutesKey, MinuteTotals, minutes_by_month
from pvu_desk.rules.checks.month_result import Outcome, month_result
from pvu_desk.rules.dates import add_months

_MONTHS_DRAWN = 13  # so that the same month of last year shows
_MILLION = 1_000_000
_TONES = {Outcome.RIGHT: "good", Outcome.OFF: "warn", Outcome.UNCHECKED: "bad", Outcome.BEFORE_THE_BOOKS: "quiet"}
_SERIES = {"Originating": "accent", "Toll-free": "good", "Terminating": "quiet"}


def _whole(minutes: Decimal) -> str:
    return number(round(minutes))


def _short(minutes: Decimal) -> str:
    return f"{minutes / _MILLION:,.2f}M" if abs(minutes) >= _MILLION else _whole(minutes)


def _bar(caption: str, minutes: MinuteTotals) -> Bar:
    parts = (minutes.originating, minutes.toll_free, minutes.terminating)
    words = (f"{_whole(part)} {name.lower()}" for name, part in zip(_SERIES, parts, strict=True) if part)
    return Bar(caption, parts, f"{caption}: {', '.join(words) or 'no bills'}")


def _change(months: Mapping[date, MinuteTotals], newest: date) -> str:
    earlier = add_months(newest, -1)
    if earlier not in months or months[earlier].total <= 0:
        return ""
    points = round(100 * (months[newest].total / months[earlier].total - 1))
    words = f"{abs(points):,}% {'more' if points > 0 else 'fewer'} than in" if points else "About the same as in"
    return f"{words} {MONTHS[earlier.month - 1]}"


class MinutesTrend(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self._months: dict[date, MinuteTotals] = {}
        self.newest = label(scale=1.6, bold=True, wrap=False)
        self._caption = label(tone="quiet", wrap=False)
        self.change = label(wrap=False)
        self.verdict = label(bold=True, wrap=False)
        self.span = chooser("Span of the chart", {"month": "By month", "year": "By year"})
        self.chart = BarChart("Intrastate minutes by bill date, each counted once", _SERIES, _short, "No minutes.")
        figures = column(
            self._caption, self.newest, self.change, self.verdict, STRETCH, row(self.span, STRETCH), gap=0.1
        )
        self.setLayout(row(figures, (self.chart, 1), margin=0.5, gap=2))
        self.setFixedHeight(em(8.8))
        self.span.currentIndexChanged.connect(self._draw)

    def show_bills(self, billed: Sequence[tuple[MinutesKey, Decimal]], accounts: Sequence[AccountFigures]) -> None:
        self._months = months = minutes_by_month(billed)
        self.setVisible(bool(months))
        if months:
            newest = max(months)
            self._caption.setText(f"Minutes billed in {month_name(newest)}")
            self.newest.setText(_whole(months[newest].total))
            tell(self.change, _change(months, newest))
            result = month_result(accounts, newest)
            tell(self.verdict, result.words, _TONES[result.outcome])
            self._draw()

    def _draw(self) -> None:
        months = self._months
        oldest, newest = min(months), max(months)
        recent = [day for back in reversed(range(_MONTHS_DRAWN)) if (day := add_months(newest, -back)) >= oldest]
        is_longer = oldest < recent[0]
        self.span.setVisible(is_longer)
        if is_longer and self.span.currentData() == "year":
            bars = [
                _bar(str(year), sum((months[day] for day in months if day.year == year), MinuteTotals()))
                for year in range(oldest.year, newest.year + 1)
            ]
        else:
            bars = [_bar(f"{MONTHS[day.month - 1][:3]} {day.year}", months.get(day, MinuteTotals())) for day in recent]
        self.chart.show_bars(bars)
