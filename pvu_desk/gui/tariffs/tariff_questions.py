"""The few questions that make a tariff for another state or company."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.widgets.basics import STRETCH, column, label
from pvu_desk.gui.widgets.form import Form
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Column, Kind
from pvu_desk.tariffs.answers import Answers, tariff_from_answers
from pvu_desk.tariffs.choices import FactorRule
from pvu_desk.tariffs.tariff import Tariff

_DIRECTIONS = {
    "": "(choose)",
    "each": "Originating and terminating minutes, each with its own factor",
    "both": "Originating and terminating minutes, with one factor for both",
    "originating": "Originating minutes only",
    "terminating": "Terminating minutes only",
}
_FORMULAS = {
    "combined": "The carrier's factor combined with ours: 40% and 10% give 46%",
    "call-detail": "Combined, and the call-detail method is allowed too: 46% or 36%",
    "carrier-only": "The carrier's factor alone",
    "fixed": "A percentage that the tariff fixes",
}
_DEFAULTS = {"zero": "The carrier's factor counts as 0%", "pvut": "The PVU equals our own factor"}
_YEARLY = "A year, for each carrier. Blank if the tariff has none."
_QUESTIONS = (
    Column(Kind.CHOICE, "The factor applies to", choices=_DIRECTIONS, name="directions", required=True),
    Column(Kind.CHOICE, "The PVU is", choices=_FORMULAS, name="formula", required=True),
    Column(Kind.WHOLE_PERCENT, "Fixed PVU", name="fixed_pvu"),
    Column(Kind.CHOICE, "If a carrier sends none", choices=_DEFAULTS, name="default", required=True),
    Column(Kind.FLAG, "The PVU is rounded to a whole percent", name="rounded", default=False),
    Column(Kind.FLAG, "It applies to dedicated facilities too", name="facilities", default=False),
    Column(Kind.COUNT, "Requests for support", _YEARLY, bounds=(0, 100), name="verifications"),
    Column(Kind.FLAG, "We may dispute a carrier's factor", name="disputes", default=False),
    Column(Kind.COUNT, "Audits", _YEARLY, bounds=(0, 100), name="audits"),
    Column(Kind.TEXT, "Tariff's title or number", name="citation", default=""),
    Column(Kind.TEXT, "Section on VoIP", "Your letters cite it. Blank cites none.", name="section", default=""),
    Column(
        Kind.DATE,
        "Applies to usage from",
        "Blank takes the federal dates: Dec 29, 2011, and Jul 1, 2014 for a separate originating factor.",
        name="start",
    ),
)


class TariffQuestions(QWidget):
    changed = Signal()

    def __init__(self, book: Book | None = None) -> None:
        super().__init__()
        self.form = Form(_QUESTIONS, book or Book(), date.today)
        self.forms = [self.form]
        rest = label(
            "A carrier's update is taken through the 16th of January, April, July and October, and starts with the "
            "next bill. You can change that, and any other rule, under Company, Tariffs.",
            "quiet",
        )
        self.setLayout(column(self.form, rest, STRETCH))
        self.form.set({"verifications": 2, "disputes": True, "audits": 2})
        self.form.changed.connect(self._follow_answers)
        self.form.changed.connect(self.changed)
        self._follow_answers()

    def tariff(self, company_name: str, book: Book) -> Tariff:
        return tariff_from_answers(Answers(**self.form.values()), company_name, book.tariffs)

    def _follow_answers(self) -> None:
        formula = self.form["formula"].text()
        fixed = formula == FactorRule.FIXED
        self.form.show_row("fixed_pvu", fixed)
        self.form.show_row("default", formula in ("combined", "call-detail"))
        for name in ("rounded", "verifications", "disputes"):
            self.form.show_row(name, not fixed)
        self.form.show_row("audits", not fixed and bool(self.form["disputes"].text()))
