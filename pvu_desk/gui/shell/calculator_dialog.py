"""The PVU calculator."""

from datetime import date

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from pvu_desk.display import percent
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.widgets.basics import column, label
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.factors.examples import example_pvu, worked_examples
from pvu_desk.rules.rating.explain import Section


class CalculatorDialog(Dialog):
    def __init__(self, parent: QWidget, book: Book, company: str) -> None:
        super().__init__(parent, "PVU calculator")
        self._book = book
        self._company = book.companies.get(company)
        companies = TABLES["companies"].columns
        self.form = Form(
            [
                TABLES["letters"].columns["pvuc"],
                TABLES["pvut"].columns["pvut"],
                companies["tariff"],
                replace(companies["method"], help=""),
            ],
            book,
            date.today,
        )
        self.answer = label(scale=1.8, bold=True)
        self._workings = ReasonsPane("Workings")
        self.form.set(
            {"pvuc": 40, "pvut": 10}
            | ({"tariff": self._company.tariff, "method": self._company.method} if self._company else {})
        )
        self.arrange(column(self.form, self.answer, (self._workings, 1)), [], (38, 28), "Close")
        self.form.changed.connect(self._calculate)
        self._calculate()
        self.form["pvuc"].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def _calculate(self) -> None:
        try:
            values = self.form.values()
        except Refusal as refusal:
            self.answer.setText("PVU …")
            self._workings.show_sections([Section(refusal.problems[0].cause, [])])
            return
        terms = self._book.tariffs[values["tariff"]].latest
        rounds = bool(self._company and self._company.tariff == values["tariff"] and self._company.round_pvu)
        self.answer.setText(
            f"PVU {percent(example_pvu(terms, values['method'], values['pvuc'], values['pvut'], rounds))}"
        )
        self._workings.show_sections([Section("", worked_examples(terms, values["pvuc"], values["pvut"], rounds))])
