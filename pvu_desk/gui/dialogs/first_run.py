"""Setting up a company: its tariff, its PVUT and its rates. The first one also makes the office file."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QStackedWidget, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    em,
    label,
    named,
    panel,
    row,
    scrolling,
    tab_through,
    tell,
)
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.fields import Field, make_field
from pvu_desk.gui.widgets.form import Form, RecordForm
from pvu_desk.gui.widgets.prompts import ask_save_path
from pvu_desk.gui.widgets.reasons import ReasonsPane
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book, added
from pvu_desk.records.facts import FACTOR_DIRECTIONS, Company, Pvut, Rate, Record
from pvu_desk.records.tables import TABLES
from pvu_desk.records.validation import find_faults, own_complaints, record_from_text
from pvu_desk.rules.examples import worked_examples
from pvu_desk.rules.explain import Section
from pvu_desk.rules.reasons import Reason
from pvu_desk.rules.what_if import offered_methods
from pvu_desk.safe_files import file_name
from pvu_desk.tariffs.tariff import Tariff

_RATE_COLUMNS = ("element", "direction", "unit", "from", "intrastate", "interstate", "miles")
_USUAL_ELEMENTS = (
    ("Local switching", "minute"),
    ("Carrier common line", "minute"),
    ("Tandem transport", "minute-mile"),
    ("Information surcharge", "100 minutes"),
    ("", "minute"),
    ("", "minute"),
)
_PAGES = (
    (
        "Your company",
        "The name and address go on your letters. If your tariff is not listed, choose the nearest; you can edit a "
        "copy later.",
    ),
    (
        "Your own VoIP share",
        "The PVUT is the share of minutes that are VoIP at your end. Leave it blank if you have none yet; 0% is used "
        "until then.",
    ),
    (
        "Your rates",
        "A credit is the VoIP minutes times the gap between these two rates. Rows without rates are skipped. You can "
        "add or import more later.",
    ),
)


class SetupWizard(Dialog):
    def __init__(
        self, parent: QWidget, book: Book, finish: Callable[[Sequence[Record], Path], object], needs_file: bool
    ) -> None:
        super().__init__(parent, "Set up a company", " ")
        self._book, self._finish = book, finish
        self.company = RecordForm(
            TABLES["companies"],
            ("company", "tariff", "method", "bill_day", "address", "city", "state", "zip", "phone", "signer"),
            book,
            date.today,
        )
        pvut = TABLES["pvut"].columns
        self.pvut = Form(
            [*(replace(pvut["pvut"], name=way, required=False, help="") for way in FACTOR_DIRECTIONS), pvut["from"]],
            book,
            date.today,
        )
        self.forms, self._about = (
            [self.company, self.pvut],
            ReasonsPane("About this tariff", "Choose your tariff to see its dates and formulas."),
        )
        self._about.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rates: list[dict[str, Field]] = []
        self.path = named(QLineEdit(), "Office file")
        where = panel(
            row(label("Keep the office file at", wrap=False), (self.path, 1), button("Browse…", self._browse))
        )
        self._pages = QStackedWidget()
        for page in (
            row((scrolling(panel(column(self.company, STRETCH))), 3), (self._about, 2), gap=1),
            column(self.pvut, STRETCH),
            column(self._rate_grid(), STRETCH, where),
        ):
            self._pages.addWidget(panel(page))
        self._back, self._next = button("< &Back", lambda: self._turn(-1)), self.step("&Next >", self._advance)
        self.arrange(column((self._pages, 1)), [self._next], (62, 35), aside=[self._back])
        where.setVisible(needs_file)
        self.company.offer("tariff", {"": "(choose)", **{key: tariff.name for key, tariff in book.tariffs.items()}}, "")
        self.company["tariff"].changed.connect(self._follow_tariff)
        self._turn(0)

    @property
    def _tariff(self) -> Tariff:
        return self._book.tariffs[self.company["tariff"].text()]

    def _rate_grid(self) -> QGridLayout:
        grid, columns = QGridLayout(), TABLES["rates"].columns
        for position, name in enumerate(_RATE_COLUMNS):
            grid.addWidget(label(columns[name].label, bold=True, wrap=False), 0, position)
        for line, (element, unit) in enumerate(_USUAL_ELEMENTS, 1):
            fields = {name: make_field(columns[name], self._book, date.today) for name in _RATE_COLUMNS}
            for name, value in (("element", element), ("unit", unit), ("direction", "both")):
                fields[name].set(value)
            for position, field in enumerate(fields.values()):
                grid.addWidget(field.widget, line, position)
            fields["miles"].widget.setMaximumWidth(em(3.5))
            self.rates.append(fields)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(0, em(10))
        return grid

    def _follow_tariff(self) -> None:
        if not self.company["tariff"].text():
            return
        tariff = self._tariff
        terms, dates = tariff.latest, [(way, tariff.latest.directions[way]) for way in tariff.factor_directions]
        self.company.offer("method", offered_methods(tariff))
        letters = [
            Reason(
                f"{FACTOR_DIRECTIONS[way]}: a first letter was due {short_date(each.first_letter_due)}, reaching "
                f"back to {short_date(each.reach)}."
            )
            for way, each in dates
            if each.first_letter_due and each.reach
        ]
        self._about.show_sections(
            [Section(tariff.citation, letters), Section("With 40% and 10%", worked_examples(terms))],
            with_readings=False,
        )
        for way, words in FACTOR_DIRECTIONS.items():
            self.pvut.show_row(way, way in tariff.factor_directions)
            self.pvut.rename(way, f"{terms.pvut_name}, {words.lower()}")
        start = min(each.reach for _, each in dates if each.reach).replace(day=1)
        self.pvut.set({"from": start})
        for fields in self.rates:
            fields["from"].set(start)

    def _turn(self, pages: int) -> None:
        page = self._pages.currentIndex() + pages
        self._pages.setCurrentIndex(page)
        self.title.setText(f"Step {page + 1} of {len(_PAGES)}: {_PAGES[page][0]}")
        tell(self.intro, _PAGES[page][1])
        self._back.setEnabled(page > 0)
        self._next.setText("&Finish" if page == len(_PAGES) - 1 else "&Next >")
        tab_through(self)
        if page == 1:
            self.pvut[self._tariff.factor_directions[0]].widget.setFocus()
        else:
            (self.rates[0]["intrastate"] if page else self.company["company"]).widget.setFocus()

    def _advance(self) -> None:
        page = self._pages.currentIndex()
        company: Company = self.company.record()
        records: list[Record] = [
            company,
            *(self._pvuts(company) if page > 0 else ()),
            *(self._rates(company) if page > 1 else ()),
        ]
        if self._book.counterpart(company):
            raise Refusal([Problem("A company of this name is already on file.", column="company")])
        if faults := find_faults(self._book.changed(added(records)), added(records)):
            raise Refusal(Problem(fault.cause, column=fault.column) for fault in faults)
        if page < len(_PAGES) - 1:
            if not self.path.isModified():
                # Not Documents, which Windows often syncs to the cloud.
                self.path.setText(str(Path.home() / "PVU Desk" / f"{file_name(company.company)}.pvu"))
            self._turn(1)
            return
        path = Path(self.path.text().strip()).expanduser()
        self._finish(records, path if path.suffix.lower() == ".pvu" else Path(f"{path}.pvu"))
        self.accept()

    def _pvuts(self, company: Company) -> list[Pvut]:
        values = self.pvut.values()
        return [
            Pvut(company=company.company, direction=way, start=values["from"], pvut=values[way])
            for way in self._tariff.factor_directions
            if values[way] is not None
        ]

    def _rates(self, company: Company) -> list[Rate]:
        rates: list[Rate] = []
        problems = []
        for line, fields in enumerate(self.rates, 1):
            texts = {name: field.text() for name, field in fields.items()}
            if texts["intrastate"].strip() or texts["interstate"].strip():
                try:
                    rates.append(record_from_text(TABLES["rates"], texts | {"company": company.company}))
                    complaints = list(own_complaints(rates[-1]))
                except Refusal as refusal:
                    complaints = [(problem.column, problem.cause) for problem in refusal.problems]
                problems += [Problem(cause, f"Row {line}, {fields[name].column.label}") for name, cause in complaints]
        if problems:
            raise Refusal(problems)
        return rates

    def _browse(self) -> None:
        self.path.setText(str(ask_save_path(self, "Keep the office file at", Path(self.path.text()).stem, ".pvu")))
        self.path.setModified(True)
