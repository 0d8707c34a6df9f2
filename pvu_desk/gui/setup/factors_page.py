"""Set-up's page for the opening of the books, the PVUT and the grid of opening factors."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from pvu_desk.display import percent, short_date
from pvu_desk.gui.setup.start_choice import StartChoice
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, em, label, named, panel, row, scrolling, tell
from pvu_desk.gui.widgets.form import Form
from pvu_desk.office.setting_up import Answers, Factor, Setup, history_start
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import FACTOR_DIRECTIONS
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_value, tidy
from pvu_desk.rules.factors.pvut_start import factor_start
from pvu_desk.rules.factors.standing import BilledFactor
from pvu_desk.vocabulary import Direction

_OPENING = Column(
    Kind.DATE, "Books open", "Bills dated before it are settled: nothing is due on them.", name="books_from"
)
_APPLIES = Column(
    Kind.CHOICE,
    "Billing applies factors",
    name="applies",
    choices={
        "": "(choose)",
        "yes": "Yes, it already bills the VoIP share at interstate rates",
        "no": "No, it bills every intrastate minute at intrastate rates",
    },
)
_PVUT = replace(TABLES["pvut"].columns["pvut"], required=False)
_PVUC = replace(TABLES["letters"].columns["pvuc"], required=False)
_CIC = TABLES["carriers"].columns["cic"]
_SPARE_CARRIERS = 3


class FactorLine:
    """A carrier on the bills, or one to be typed."""

    def __init__(self, direction: Direction, billed: BilledFactor | None, changed: Callable[[], None]) -> None:
        self.direction = direction
        self.billed = billed
        self.cic = named(QLineEdit(placeholderText="CIC"), "CIC")
        self.name = named(QLineEdit(placeholderText="Name"), "Carrier name")
        self.pvuc = named(QLineEdit(placeholderText="none"), "PVUC")
        self.pvu = label(wrap=False)
        self.remark = label(tone="quiet")
        self.typed_over = False
        self.cic.setFixedWidth(em(4))
        self.pvuc.setFixedWidth(em(4))
        self.pvuc.textEdited.connect(self._note_typing)
        self.pvuc.textEdited.connect(lambda _: changed())

    def _note_typing(self) -> None:
        self.typed_over = True

    @property
    def is_used(self) -> bool:
        return bool(self.billed or self.cic.text().strip() or self.name.text().strip() or self.pvuc.text().strip())

    def factor(self) -> Factor:
        cic = self.billed.cic if self.billed else parse_value(replace(_CIC, required=False), self.cic.text())
        return Factor(cic, self.direction, parse_value(_PVUC, self.pvuc.text()), self.billed, tidy(self.name.text()))


class FactorsPage(QWidget):
    changed = Signal()

    def __init__(self, book: Book) -> None:
        super().__init__()
        pvuts = (replace(_PVUT, name=direction) for direction in FACTOR_DIRECTIONS)
        self.start = StartChoice()
        self.form = Form([_OPENING, _APPLIES, *pvuts], book, date.today)
        self.form.setMaximumWidth(em(44))
        self.lines: list[FactorLine] = []
        self._before_opening: Setup | None = None
        self._proposed: dict[str, str] = {}
        self._typed: dict[tuple[str, Direction, date], str] = {}
        self._laid_out: tuple[list[Direction], list[BilledFactor]] | None = None
        self._advice = label()
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(em(1.2))
        self._grid.setColumnStretch(6, 1)
        self._more = button("Another carrier", self._add_carrier)
        self._factors = panel(column(self._grid, row(self._more, STRETCH), margin=0.6), "card")
        self.setLayout(
            column(scrolling(panel(column(self.start, self.form, self._advice, self._factors, STRETCH, gap=0.7))))
        )
        self.start.changed.connect(self._follow_opening)
        for name in ("books_from", "applies"):
            self.form[name].changed.connect(self._follow_opening)
        for direction in FACTOR_DIRECTIONS:
            self.form[direction].changed.connect(self._follow_factors)

    def begin(self, setup: Setup) -> None:
        """Proposes what the bills show, and leaves alone what the clerk has typed."""
        self._before_opening = None
        opening = setup.likely_opening(date.today())
        self.start.propose(opening, history_start(setup.tariff), setup.looks_like_history)
        self._propose("books_from", opening)
        applies = {True: "yes", False: "no", None: ""}[setup.likely_applies_factors]
        self._propose("applies", applies)
        if setup.shows_voip:
            self.form.set({"applies": applies})
        self.form["applies"].widget.setEnabled(not setup.shows_voip)
        self._before_opening = setup
        self._follow_opening()

    def _propose(self, name: str, value: Any) -> None:
        if self.form[name].text() == self._proposed.get(name, ""):
            self.form.set({name: value})
            self._proposed[name] = self.form[name].text()

    def _opening(self) -> date | None:
        if self.start.rebuilds_history:
            return None
        try:
            day: date = parse_value(replace(_OPENING, required=True), self.form["books_from"].text())
        except BadValue as error:
            raise Refusal([Problem(str(error), column="books_from")]) from None
        return day

    def _follow_opening(self) -> None:
        if self._before_opening is None:
            return
        for name in ("books_from", "applies"):
            self.form.show_row(name, not self.start.rebuilds_history)
        # A date that is half typed changes nothing yet.
        with suppress(Refusal):
            self.setup = self._before_opening.opened(self._opening())
        setup = self.setup
        for direction, words in FACTOR_DIRECTIONS.items():
            self.form.show_row(direction, direction in setup.pvut_directions)
            caption = f"{setup.tariff.latest.pvut_name}, {words.lower()}"
            if self.start.rebuilds_history and direction in setup.pvut_directions:
                caption += f", from {short_date(factor_start(setup.tariff, Direction(direction)))}"
            self.form.rename(direction, caption)
        for direction in setup.pvut_directions:
            self._propose(direction, setup.likely_pvut(direction))
        tell(self._advice, self._advice_text())
        self._factors.setVisible(setup.takes_standing_factors)
        if setup.takes_standing_factors and self._laid_out != (setup.directions, setup.billed):
            self._laid_out = (setup.directions, setup.billed)
            self._lay_out()
        self._follow_factors()
        self.changed.emit()

    def _advice_text(self) -> str:
        setup = self.setup
        pvuc = setup.tariff.latest.pvuc_name
        if not setup.company.books_from:
            letters = "Enter every carrier's letters, old ones too, under Letters once set-up is finished."
            blank = "A PVUT that you leave blank is asked for when a letter or a bill needs it."
            return f"{blank} {letters}" if setup.pvut_directions else letters
        if not setup.directions:
            return (
                "This tariff has a factor for terminating minutes only, and their two rates have been equal since "
                "July 2013. No factor can move money on these bills, so none is asked for."
            )
        if not setup.takes_standing_factors:
            return "This tariff fixes the PVU, so carriers have no factors of their own."
        if setup.shows_voip:
            return (
                "These figures are worked back from your bills, so they repeat any mistake in your billing system. "
                f"Correct each {pvuc} that the carrier's letter gave differently when the books opened. Letters that "
                "came since then follow after set-up."
            )
        advice = f"Type the {pvuc} that each carrier last reported before the books opened. Leave it blank for none."
        if setup.usage and setup.likely_applies_factors is None and self.form["applies"].text() == "yes":
            return f"{advice} The export shows no VoIP share, so its bills are taken as billed at these factors."
        return advice

    def _lay_out(self) -> None:
        setup = self.setup
        self._typed |= {
            (line.billed.cic, line.direction, line.billed.since): line.pvuc.text()
            for line in self.lines
            if line.billed and line.typed_over
        }
        clear(self._grid)
        self.lines = []
        headings = ["Carrier", "Direction", "From the bill of", "PVU billed", setup.tariff.latest.pvuc_name, "PVU due"]
        if not setup.billed:
            headings[2:4] = "", ""
        for position, heading in enumerate(headings):
            self._grid.addWidget(label(heading, bold=True, wrap=False), 0, position)
        for billed in setup.billed:
            line = self._add_line(billed.direction, billed)
            if (key := (billed.cic, billed.direction, billed.since)) in self._typed:
                line.typed_over = True
                line.pvuc.setText(self._typed[key])
        self._more.setVisible(not setup.billed)
        for _ in range(0 if setup.billed else _SPARE_CARRIERS):
            self._add_carrier()

    def _add_carrier(self) -> None:
        for direction in self.setup.directions:
            self._add_line(direction, None)

    def _add_line(self, direction: Direction, billed: BilledFactor | None) -> FactorLine:
        line = FactorLine(direction, billed, self._follow_factors)
        self.lines.append(line)
        carrier: QWidget
        if billed:
            name = self.setup.book.carriers[billed.cic].label
            carrier = label(name, wrap=False)
            carrier.setMaximumWidth(em(18))
            line.pvuc.setAccessibleName(f"PVUC of {name}")
        else:
            carrier = panel(row(line.cic, line.name))
        shown = percent(billed.pvu) if billed and self.setup.shows_voip else ""
        texts = (FACTOR_DIRECTIONS[direction], short_date(billed.since) if billed else "", shown)
        cells = (carrier, *(label(text, wrap=False) for text in texts), line.pvuc, line.pvu, line.remark)
        for position, cell in enumerate(cells):
            right = Qt.AlignmentFlag.AlignRight if position in (3, 5) else Qt.AlignmentFlag(0)
            self._grid.addWidget(cell, len(self.lines), position, right)
        return line

    def _pvut(self, direction: Direction) -> int | None:
        if direction not in self.setup.pvut_directions:
            return 0
        with suppress(BadValue):
            pvut: int | None = parse_value(_PVUT, self.form[direction].text())
            return pvut
        return None

    def _follow_factors(self) -> None:
        for line in self.lines:
            pvut = self._pvut(line.direction)
            if line.billed and not line.typed_over:
                pvuc = None if pvut is None else self.setup.likely_pvuc(line.billed, pvut)
                line.pvuc.setText("" if pvuc is None else str(pvuc))
            line.pvu.setText("")
            try:
                factor = line.factor()
            except BadValue as error:
                line.remark.setText(str(error))
                continue
            if pvut is not None and line.is_used and (pvu := self.setup.pvu_due(factor, pvut)) is not None:
                line.pvu.setText(percent(pvu))
            line.remark.setText("" if pvut is None else self.setup.remark(factor, pvut))

    def answers(self) -> Answers:
        if self._opening() is None:
            return Answers(applies_factors=False, pvuts=self._pvuts(required=False))
        if not self.form["applies"].text():
            cause = "The export does not show it. If it does apply them and you say no, carriers are credited twice."
            raise Refusal([Problem(cause, column="applies")])
        factors = self._typed_factors() if self.setup.takes_standing_factors else []
        return Answers(self.form["applies"].text() == "yes", self._pvuts(required=True), factors)

    def _pvuts(self, required: bool) -> dict[Direction, int]:
        pvuts = {}
        for direction in self.setup.pvut_directions:
            try:
                pvut = parse_value(_PVUT, self.form[direction].text())
            except BadValue as error:
                raise Refusal([Problem(str(error), column=direction)]) from None
            if pvut is not None:
                pvuts[direction] = pvut
            elif required:
                raise Refusal(
                    [Problem("Type the one that your billing system uses, or 0 if it has none.", column=direction)]
                )
        return pvuts

    def _typed_factors(self) -> list[Factor]:
        factors, problems = [], []
        for position, line in enumerate(self.lines, 1):
            try:
                if line.is_used:
                    factors.append(line.factor())
                    if not factors[-1].cic:
                        raise BadValue("The carrier's CIC is needed.")
            except BadValue as error:
                problems.append(Problem(str(error), f"Carrier {line.billed.cic}" if line.billed else f"Row {position}"))
        if problems:
            raise Refusal(problems)
        return factors
