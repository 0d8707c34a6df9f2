"""What-if: another factor, method or reading, in dollars."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from pvu_desk.display import change_in_amount
from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, column, label, panel, scrolling, split
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.what_if import Comparison, Scenario, compare, offered_methods, offered_settings
from pvu_desk.rules.settings import SETTINGS

_ABOUT_MONEY = [name for name in SETTINGS if name != "rolling_year"]


def difference_sentence(comparisons: Sequence[Comparison]) -> str:
    now = total(comparison.now for comparison in comparisons)
    instead = total(comparison.instead for comparison in comparisons)
    return f"In all, {change_in_amount(now, instead)}."


class WhatIfDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(
            parent,
            "What if…",
            "Nothing on file changes. A factor typed here stands for every bill of the period; a blank keeps those "
            "on file.",
        )
        self._session = session
        self.picker = PeriodPicker(session)
        self.answer = label(bold=True)
        companies, pvut = TABLES["companies"].columns, TABLES["pvut"].columns
        self.form = Form(
            [
                pvut["company"],
                pvut["cic"],
                replace(pvut["direction"], required=False, default=""),
                Column(Kind.WHOLE_PERCENT, "PVUC", name="pvuc"),
                Column(Kind.WHOLE_PERCENT, "PVUT", name="pvut"),
                companies["method"],
                *(companies[name] for name in _ABOUT_MONEY),
            ],
            session.book,
            lambda: session.as_of,
            with_help=False,
        )
        self.forms = [self.form]
        self.table = self._make_table()
        self.table.show_items([])
        self.form.set({"company": session.likely_company})
        self.form.show_row("company", not session.company)
        self.form["company"].changed.connect(self._load)
        self._load()
        inputs = scrolling(panel(column(self.picker, self.form, STRETCH)))
        self.arrange(
            column((split(inputs, panel(column((self.table, 1), self.answer)), (1, 1)), 1)),
            [self.step("Compare", self._compare)],
            (72, 32),
            "Close",
        )

    def _make_table(self) -> DataTable:
        return DataTable(
            "What if",
            [
                Col("Carrier", lambda comparison: comparison.carrier.label, gives_way=True),
                Col("Due now", lambda comparison: comparison.now, "money"),
                Col("Would be", lambda comparison: comparison.instead, "money"),
                Col("Difference", lambda comparison: comparison.difference, "money"),
            ],
            "Change something, then press Compare.",
        )

    def _load(self) -> None:
        book = self._session.book
        company = book.companies[self.form["company"].text()]
        tariff = book.tariff_of(company.company)
        self.form.offer(
            "direction",
            {
                "": "Every direction",
                **{direction: LETTER_DIRECTIONS[direction] for direction in tariff.factor_directions},
            },
            "",
        )
        self.form.offer("method", offered_methods(tariff))
        self.form.set({name: getattr(company, name) for name in ("method", *_ABOUT_MONEY)})
        for name in _ABOUT_MONEY:
            self.form.show_row(name, name in offered_settings(tariff))

    def _compare(self) -> None:
        values = self.form.values()
        period = self.picker.period()
        office_figures = self._session.figures
        scenario = Scenario(
            values["pvuc"],
            values["pvut"],
            values["direction"],
            {name: values[name] for name in ("method", *_ABOUT_MONEY)},
        )
        comparisons = run_task(
            self,
            "Comparing…",
            lambda progress: compare(office_figures, values["company"], scenario, values["cic"], period, progress),
        )
        self.table.empty = "Nothing is due on the bills of this period, either way."
        self.table.show_items([comparison for comparison in comparisons if comparison.now or comparison.instead])
        self.answer.setText(difference_sentence(comparisons))
