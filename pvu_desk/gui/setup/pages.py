"""Set-up's pages for the company, for what its export holds, and for typed rates."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from pvu_desk.display import counted, date_span, listed, month_name, short_date, some_of
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.importing.files_table import FilesTable
from pvu_desk.gui.importing.questions import ask_questions
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, em, label, panel, row, scrolling, tell
from pvu_desk.gui.widgets.fields import Field, make_field
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.office.first_export import Export
from pvu_desk.office.setting_up import Setup, WantedRate
from pvu_desk.office.sheets import Plan
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.facts import FACTOR_DIRECTIONS, METHODS, SERVICES, UNITS, Rate
from pvu_desk.records.tables import TABLES
from pvu_desk.records.validation import own_complaints, record_from_text
from pvu_desk.rules.factors.examples import worked_examples
from pvu_desk.rules.rating.explain import Section
from pvu_desk.rules.rating.what_if import offered_methods
from pvu_desk.rules.reasons import Reason

ANOTHER_TARIFF = "(another)"
_RATE_COLUMNS = ("element", "direction", "unit", "from", "to", "intrastate", "interstate", "miles")
_PROBLEMS_SHOWN = 3
# How the notes begin that go under the table. Any other may bear on money, and goes above it.
_ROUTINE_NOTES = ("Creates", "Takes", "Columns not used")


def _what_was_found(export: Export) -> str:
    later = export.for_later
    sheets = [part.sheet for part in export.found.parts] or export.unknown
    tables = list(dict.fromkeys(sheet.file for sheet in sheets))
    counts = {"other table": len(later.sheets), "letter": len(later.letters), "call file": len(later.calls)}
    following = listed([counted(count, noun) for noun, count in counts.items() if count])
    sentences = []
    if tables:
        sentences.append(f"Starting from {listed(tables) if len(tables) <= 2 else f'{len(tables)} files'}.")
    if following:
        sentences.append(f"After set-up, you confirm {following}.")
    if export.left_out and not export.has_tables:  # otherwise the review names them
        sentences += [f"Left out {problem}" for problem in export.left_out[:_PROBLEMS_SHOWN]]
    return " ".join(sentences)


class CompanyPage(QWidget):
    def __init__(
        self,
        book: Book,
        *,
        choose_files: Callable[[], None],
        choose_folder: Callable[[], None],
        remove_files: Callable[[], None],
    ) -> None:
        super().__init__()
        self._book = book
        self._proposed: dict[str, str] = {}
        self.form = RecordForm(
            TABLES["companies"],
            ("company", "tariff", "method", "bill_day", "ocn", "address", "city", "state", "zip", "phone", "signer"),
            book,
            date.today,
        )
        tariffs = {key: tariff.name for key, tariff in book.tariffs.items()}
        self.form.offer("tariff", {"": "(choose)", **tariffs, ANOTHER_TARIFF: "Another state or company"}, "")
        self._about = ReasonsPane("About this tariff", "Choose your tariff to see its dates and formulas.")
        self._about.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._export = label()
        self._remove = button("Remove", remove_files)
        choose = button("Choose &files…", choose_files), button("Choose a f&older…", choose_folder)
        self.setLayout(
            column(
                panel(row((self._export, 1), self._remove, *choose, margin=0.5), "banner"),
                (row((scrolling(panel(column(self.form, STRETCH))), 3), (self._about, 2), gap=1), 1),
            )
        )
        self.form["tariff"].changed.connect(self._follow_tariff)
        self.show_export(None)

    def show_export(self, export: Export | None) -> None:
        self._remove.setVisible(export is not None)
        if export is None:
            self._export.setText(
                "Drop everything you have here: your billing system's reports or export, and carriers' letters. Then "
                "carriers, rates and factors need no typing. You can also go on without any."
            )
            return
        self._export.setText(_what_was_found(export))
        for name, value in (("company", export.company), ("bill_day", export.bill_day), ("ocn", export.ocn)):
            if self.form[name].text() == self._proposed.get(name, ""):
                self.form.set({name: value})
                self._proposed[name] = self.form[name].text()

    def _follow_tariff(self) -> None:
        tariff = self._book.tariffs.get(self.form["tariff"].text())
        self.form.offer("method", offered_methods(tariff) if tariff else METHODS)
        if tariff is None:
            own = Section("Your own tariff", [Reason("The next step asks a few questions about it. Have it at hand.")])
            self._about.show_sections([own] if self.form["tariff"].text() else [])
            return
        reaches = [
            Reason(f"{FACTOR_DIRECTIONS[direction]}: a factor for usage from {short_date(reach)}.")
            for direction in tariff.factor_directions
            if (reach := tariff.latest.directions[direction].reach)
        ]
        self._about.show_sections(
            [Section(tariff.citation, reaches), Section("With 40% and 10%", worked_examples(tariff.latest))]
        )


class FoundPage(QWidget):
    def __init__(self, on_answer: Callable[[str, str], None], name_columns: Callable[[], None]) -> None:
        super().__init__()
        self._on_answer = on_answer
        self.questions: dict[str, QComboBox] = {}
        self.has_problems = False
        self._question_rows = column()
        self._problems = label(tone="warn")
        self._facts = QGridLayout()
        self._facts.setColumnStretch(1, 1)
        self._facts.setHorizontalSpacing(em(1))
        self.files = FilesTable()
        self._notes = label(tone="quiet")
        self.rates = DataTable(
            "Rates found",
            [
                Col("Element", lambda rate: " · ".join(filter(None, (rate.element, rate.route))), gives_way=True),
                Col("Direction", lambda rate: FACTOR_DIRECTIONS[rate.direction]),
                Col("Service", lambda rate: SERVICES[rate.service]),
                Col("Per", lambda rate: UNITS[rate.unit]),
                Col("From", lambda rate: rate.start, "date"),
                Col("Intrastate", lambda rate: rate.intrastate, "rate"),
                Col("Interstate", lambda rate: rate.interstate, "rate"),
            ],
        )
        self.rates.setMinimumHeight(em(8))
        body = column(
            self._question_rows, self._problems, self._facts, self.files, self._notes, (self.rates, 99), STRETCH
        )
        self.setLayout(
            column((scrolling(panel(body)), 1), row(button("Say what the &columns are…", name_columns), STRETCH))
        )

    def show_plan(self, setup: Setup, export: Export, plan: Plan, answers: Mapping[str, str]) -> None:
        raised = {name: example for name, example in plan.questions.items() if name != "carriers"}
        self.questions = ask_questions(self._question_rows, raised, answers, self._answer)
        self.has_problems = bool(plan.problems)
        clear(self._facts)
        for line, (caption, text) in enumerate({} if plan.problems else _facts(setup, export, plan).items()):
            self._facts.addWidget(label(caption, bold=True, wrap=False), line, 0, Qt.AlignmentFlag.AlignTop)
            self._facts.addWidget(
                label(text, "warn" if caption in ("Missing", "Assumed", "Warnings", "Left out") else ""), line, 1
            )
        self.files.show_plan(plan)
        self.files.setVisible(bool(plan.parts))
        notes = [*(note for note in plan.notes if note.startswith(_ROUTINE_NOTES)), *plan.left_out()]
        tell(self._notes, "" if plan.problems else "\n".join(notes))
        self.rates.show_items(sorted(setup.rates, key=lambda rate: rate.intrastate == rate.interstate))
        self.rates.setVisible(bool(setup.rates))
        tell(self._problems, "" if self.unanswered else _problem_text(plan.problems))

    @property
    def unanswered(self) -> bool:
        return any(not box.currentData() for box in self.questions.values())

    def _answer(self, name: str) -> None:
        self._on_answer(name, self.questions[name].currentData())


def _facts(setup: Setup, export: Export, plan: Plan) -> dict[str, str]:
    days = sorted({line.bill_date for line in setup.usage})
    cics = sorted({line.cic for line in setup.usage})
    bills = {(line.cic, line.bill_date) for line in setup.usage}
    missing = some_of([month_name(month) for month in setup.missing_months])
    facts = {
        "Bills": f"{counted(len(bills), 'bill')}, dated {date_span(days[0], days[-1])}" if days else "None",
        "Carriers": some_of([setup.book.carriers[cic].label for cic in cics]),
        "Elements": some_of(sorted({line.element for line in setup.usage if line.element})),
        "Missing": f"No bills are dated in {missing}. Go back to add them, or import them later." if missing else "",
        "Left out": "\n".join(map(str, export.not_taken)),
        "Assumed": "\n".join(export.assumptions),
        "Warnings": "\n".join(map(str, plan.warnings)),
        "Notes": "\n".join(note for note in plan.notes if not note.startswith(_ROUTINE_NOTES)),
        "Rates": "" if setup.rates else "None in the export. Those that matter are asked for in the last step.",
    }
    return {caption: text for caption, text in facts.items() if text}


def _problem_text(problems: Sequence[Problem]) -> str:
    if not problems:
        return ""
    by_cause: dict[str, list[Problem]] = {}
    for problem in problems:
        by_cause.setdefault(problem.cause, []).append(problem)
    lines = ["The files cannot be imported as they are:"]
    for first, *others in list(by_cause.values())[:_PROBLEMS_SHOWN]:
        lines.append(f"{first} (And in {counted(len(others), 'other place')}.)" if others else str(first))
    if len(by_cause) > _PROBLEMS_SHOWN:
        lines.append(f"…and {len(by_cause) - _PROBLEMS_SHOWN:,} more.")
    return "\n\n".join(lines)


class RatesPage(QWidget):
    def __init__(self, book: Book) -> None:
        super().__init__()
        self._book = book
        self._grid = QGridLayout()
        self._wanted: Sequence[WantedRate] = ()
        self.rows: list[dict[str, Field]] = []
        self._grid.setColumnStretch(0, 1)
        self._grid.setColumnMinimumWidth(0, em(11))
        self.setLayout(column(scrolling(panel(column(self._grid, STRETCH)))))

    def ask_for(self, wanted: Sequence[WantedRate]) -> None:
        """What was typed stays, as long as the same rates are wanted."""
        if wanted == self._wanted:
            return
        self._wanted = wanted
        self.rows = []
        clear(self._grid)
        for position, name in enumerate(_RATE_COLUMNS):
            self._grid.addWidget(label(TABLES["rates"].columns[name].label, bold=True, wrap=False), 0, position)
        spare = [WantedRate("", "minute", last.gap) for last in wanted[-1:]]
        for rate in (*wanted, *spare, *spare):
            self._add_row(rate)

    def _add_row(self, wanted: WantedRate) -> None:
        columns, gap = TABLES["rates"].columns, wanted.gap
        fields = {name: make_field(columns[name], self._book, date.today) for name in _RATE_COLUMNS}
        self.rows.append(fields)
        values = (wanted.element, gap.direction, wanted.unit, gap.start, gap.end, None, None, None)
        for position, (field, value) in enumerate(zip(fields.values(), values, strict=True)):
            field.set(value)
            self._grid.addWidget(field.widget, len(self.rows), position)
        fields["miles"].widget.setMaximumWidth(em(3.5))

    def rates(self, company: str) -> list[Rate]:
        rates: list[Rate] = []
        problems = []
        for line, fields in enumerate(self.rows, 1):
            texts = {name: field.text() for name, field in fields.items()}
            if texts["intrastate"].strip() or texts["interstate"].strip():
                try:
                    rates.append(record_from_text(TABLES["rates"], texts | {"company": company}))
                    complaints = list(own_complaints(rates[-1]))
                except Refusal as refusal:
                    complaints = [(problem.column, problem.cause) for problem in refusal.problems]
                problems += [Problem(cause, f"Row {line}, {fields[name].column.label}") for name, cause in complaints]
        if problems:
            raise Refusal(problems)
        return rates
