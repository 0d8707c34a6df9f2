"""Running a call study: the files and their columns, then the totals with every record accounted for."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QLineEdit, QStackedWidget, QWidget

from pvu_desk.display import capitalized, counted, month_name
from pvu_desk.gui.calls.position_editor import PositionEditor
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_list import record_cols
from pvu_desk.gui.importing.column_mapper import ColumnMapper
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, panel, row, scrolling, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.preferences import preferences
from pvu_desk.gui.widgets.prompts import ask_open_path
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.intake.calls.area_codes import state_choices
from pvu_desk.intake.calls.columns import CALL_COLUMNS
from pvu_desk.intake.calls.durations import UNIT_NAMES, DurationUnit
from pvu_desk.intake.calls.questions import Missing, Unanswered, unit_of, with_answers
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.office.call_studies import (
    Read,
    keep_study,
    known_area_codes,
    open_call_files,
    read_calls,
    study_like,
    tally_calls,
)
from pvu_desk.office.demo import SAMPLE_IP_LINES, sample_calls
from pvu_desk.office.sheets import TABLE_SUFFIXES
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import MINUTE_DIRECTIONS
from pvu_desk.records.tables import TABLES

if TYPE_CHECKING:
    from pvu_desk.intake.calls.tally import Tally

_MOST_ASKED = 40
_CALL_SUFFIXES = (".csv", ".tsv", ".txt", ".zip", ".gz", ".emi", ".dat", ".cdr", ".log")
_REASONS_SHOWN = 6
_UNITS = {unit.value: capitalized(name) for unit, name in UNIT_NAMES.items()}


def totals_table(session: Session, empty: str) -> DataTable:
    cols = partial(record_cols, session, "study_totals")
    return DataTable(
        "Call study totals",
        [
            *cols(("cic", "direction")),
            Col("Month", lambda total: month_name(total.start)),
            *cols(("calls", "intrastate_minutes", "ip_minutes")),
            Col("Unknown", lambda total: total.unknown_minutes, "number"),
            Col(
                "Of them toll-free",
                lambda total: total.toll_free_intrastate_minutes + total.toll_free_unknown_minutes,
                "number",
            ),
            Col("Interstate", lambda total: total.interstate_minutes, "number"),
            Col("No number", lambda total: total.unsignaled_calls, "number"),
        ],
        empty,
    )


class CallStudyDialog(Dialog):
    def __init__(
        self, parent: QWidget, session: Session, calls: Path | None = None, ip_lines: Path | None = None
    ) -> None:
        super().__init__(
            parent,
            "New call study",
            "Call records are your customers' private data. Only the totals and a few sample calls are kept.",
        )
        self._session = session
        self._files: list[CallFile] = []
        self._duration_heading = ""
        self._ip_lines: Path | None = None
        self._read: Read = []
        self._tally: Tally | None = None
        self.trunks: Form | None = None
        self.area_codes: Form | None = None
        self.form = self._make_form()
        self.forms = [self.form]
        self.mapper = ColumnMapper()
        self.positions = PositionEditor()
        self._layouts = QStackedWidget()
        self._layouts.addWidget(scrolling(self.mapper))
        self._layouts.addWidget(scrolling(self.positions))
        self.mapper.changed.connect(self._column_changed)
        self.positions.changed.connect(self._preview)
        self.positions.unit_restored.connect(self.form["duration"].set)
        self.form["duration"].changed.connect(self._preview)
        self._calls_name = label("Delimited or fixed-width text, plain or in a .zip or .gz.", "quiet")
        self._lines_name = label("Columns: number, and from and to if they apply.", "quiet")
        self._day_first = QCheckBox("Dates have the day first (15/04/2014)")
        self.accounting = label(bold=True)
        self._details = label()
        self._asking = row(gap=1)
        self.table = totals_table(session, "No call could be counted.")
        self._asking_area = scrolling(panel(column(row((self._asking, 2), STRETCH), STRETCH)))
        self._pages = QStackedWidget()
        self._pages.addWidget(self._files_page())
        self._pages.addWidget(panel(column(self.accounting, self._details, (self.table, 3), (self._asking_area, 2))))
        self._back = button("< &Back", lambda: self._show_page(totals=False))
        self._next = self.step("&Study", self._advance)
        self.arrange(column((self._pages, 1)), [self._next], (84, 40), aside=[self._back])
        self._show_page(totals=False)
        if session.is_demo:
            calls, ip_lines = calls or sample_calls(session.office), ip_lines or SAMPLE_IP_LINES
        if ip_lines is None and (remembered := Path(str(preferences().value("ip lines", "")))).is_file():
            ip_lines = remembered
        if ip_lines:
            self._use_lines(ip_lines)
        if calls:
            self.run(lambda: self._use_calls(calls))

    def _files_page(self) -> QWidget:
        return panel(
            column(
                row(button("Call &records…", self._choose_calls), (self._calls_name, 1)),
                row(button("&IP lines…", self._choose_lines), (self._lines_name, 1)),
                (row((self._layouts, 3), (column(self.form, self._day_first, STRETCH), 2), gap=1), 1),
            )
        )

    def _make_form(self) -> Form:
        usage = TABLES["usage"].columns
        form = Form(
            [
                usage["company"],
                *(
                    replace(usage[name], required=False, default="", help="For all records that do not say.")
                    for name in ("cic", "direction")
                ),
                Column(Kind.CHOICE, "Durations in", choices=_UNITS, name="duration", default=""),
            ],
            self._session.book,
            lambda: self._session.as_of,
        )
        form.offer("direction", {"": "(in the file)", **MINUTE_DIRECTIONS}, "")
        form.offer("duration", {"": "(in the file)"}, "")
        if carrier := form["cic"].widget.findChild(QLineEdit):
            carrier.setPlaceholderText("(in the file)")
        form.set({"company": self._session.likely_company})
        form.show_row("company", not self._session.company)
        return form

    def _choose_calls(self) -> None:
        self._use_calls(ask_open_path(self, "Call records", "Call records", _CALL_SUFFIXES))

    def _use_calls(self, path: Path) -> None:
        self._files = open_call_files(self._session.book, path)
        first = self._files[0]
        self.error.hide()
        self.form.show_problems([])
        self.form.set({"cic": "", "direction": ""})
        about = [path.name, counted(len(self._files), "file") if first.member else "", first.known_as]
        self._calls_name.setText(" · ".join(filter(None, about)))
        self._layouts.setCurrentIndex(1 if first.fixed else 0)
        if first.fixed:
            self.positions.show_layout(first.fixed)
        else:
            self.mapper.show_columns(first.headings, first.records, first.layout.targets, CALL_COLUMNS)
        self._duration_heading = first.heading_of("seconds")
        self._offer_units("")
        self._preview()

    def _laid_out(self) -> list[CallFile]:
        """The files as the clerk has said that they are. Those laid out unlike the first keep their own reading."""
        first = self._files[0]

        def as_chosen(file: CallFile) -> CallFile:
            if first.fixed:
                return file.with_fixed(self.positions.fixed_layout())
            return file.with_targets(self.mapper.targets())

        return [as_chosen(file) if file.memory_key == first.memory_key else file for file in self._files]

    def _column_changed(self) -> None:
        # An answer about one column does not hold for another.
        heading = self._laid_out()[0].heading_of("seconds")
        self._offer_units(self.form["duration"].text() if heading == self._duration_heading else "")
        self._duration_heading = heading

    def _offer_units(self, chosen: str) -> None:
        """No unit is chosen for her: the first entry is what the file settles, or asks."""
        files = self._laid_out()
        fixed, found = files[0].fixed, {unit_of(file) for file in files}
        if fixed and fixed.unit:
            self.form.offer("duration", _UNITS, fixed.unit.value)
        else:
            names = sorted(UNIT_NAMES[unit] for unit in found if unit)
            own = "(choose)" if None in found else f"(in the file: {', '.join(names)})"
            self.form.offer("duration", {"": own, **_UNITS}, chosen)

    def _unit(self) -> DurationUnit | None:
        return DurationUnit(text) if (text := self.form["duration"].text()) else None

    def _preview(self) -> None:
        if self._files and self._files[0].fixed:
            layout = replace(self.positions.fixed_layout(), unit=self._unit())
            self.positions.show_samples(self._files[0].with_fixed(layout))

    def _choose_lines(self) -> None:
        self._use_lines(ask_open_path(self, "The company's IP lines", "Tables", TABLE_SUFFIXES))

    def _use_lines(self, path: Path) -> None:
        self._ip_lines = path
        self._lines_name.setText(path.name)
        if path != SAMPLE_IP_LINES:
            preferences().setValue("ip lines", str(path))

    def _show_page(self, *, totals: bool) -> None:
        self._pages.setCurrentIndex(1 if totals else 0)
        self._back.setEnabled(totals)
        self._next.setText("&Keep this study" if totals else "&Study")

    def _trunk_answers(self) -> dict[str, str]:
        fields = self.trunks.fields if self.trunks else {}
        return {name: field.text() for name, field in fields.items() if field.text() in self._session.book.carriers}

    def _code_answers(self) -> dict[int, str]:
        fields = self.area_codes.fields if self.area_codes else {}
        return {int(code): field.text() for code, field in fields.items()}

    def _advance(self) -> None:
        session, company = self._session, self.form.values()["company"]
        if self._pages.currentIndex() == 0:
            self._study()
        elif tally := self._tally:
            files, trunks, codes = [file for file, _ in self._read], self._trunk_answers(), self._code_answers()
            study = session.act(
                self, lambda _: keep_study(session.office, company, files, tally, trunks, codes), "Kept the study."
            )
            self.accept()
            session.go(study)

    def _study(self) -> None:
        ip_lines = self._ip_lines
        day_first = self._day_first.isChecked()
        values = self.form.values()
        if not self._files or ip_lines is None:
            raise Refusal("Choose the call records and the list of IP lines.")
        if self._files[0].fixed:
            self.positions.check()
        try:
            files = with_answers(self._laid_out(), {name: values[name] for name in ("cic", "direction")}, self._unit())
            state = self._session.book.companies[values["company"]].state
            self._read = run_task(
                self, "Studying the calls…", lambda progress: read_calls(files, ip_lines, day_first, progress, state)
            )
        except Unanswered as unanswered:
            raise Refusal(
                self._beside_its_field(missing, problem) for missing, problem in unanswered.questions.items()
            ) from None
        self.trunks = self.area_codes = None
        tally = self._count()
        if tally.has_day_first_dates and not day_first:
            raise Refusal(
                "Some dates have the day before the month. If all of them do, check “Dates have the day first”."
            )
        self._ask_about(tally)
        self._show_page(totals=True)

    def _beside_its_field(self, missing: Missing, problem: Problem) -> Problem:
        if missing not in self.form.fields:
            return problem
        return Problem(str(problem) if len(self._files) > 1 else problem.cause, column=missing.value)

    def _ask_about(self, tally: "Tally") -> None:
        clear(self._asking)
        trunks = [Column(Kind.CARRIER, name, name=name, required=True) for name in tally.unknown_trunks]
        states = {"": "(not known)", **state_choices()}
        codes = [
            Column(Kind.CHOICE, str(code), choices=states, name=str(code))
            for code, _ in tally.unlisted_codes.most_common()
        ]
        self.trunks = self._question("Which carrier does each trunk group stand for?", trunks)
        self.area_codes = self._question("Which state is each area code in?", codes)
        self.area_codes.set({str(code): place for code, place in known_area_codes(self._session.book).items()})
        self.trunks.changed.connect(self._count)
        self.area_codes.changed.connect(self._count)
        self._asking_area.setVisible(bool(trunks or codes))

    def _question(self, text: str, columns: list[Column]) -> Form:
        form = Form(columns[:_MOST_ASKED], self._session.book, lambda: self._session.as_of)
        question = panel(column(label(text, bold=True), form, STRETCH))
        self._asking.addWidget(question, 1)
        question.setVisible(bool(columns))
        return form

    def _count(self) -> "Tally":
        book, company = self._session.book, self.form["company"].text()
        tally = self._tally = tally_calls(book, company, self._read, self._trunk_answers(), self._code_answers())
        summary, *details = tally.accounting()
        if (more := len(tally.left_out) - _REASONS_SHOWN) > 0:
            details[_REASONS_SHOWN : len(tally.left_out)] = [f"…and {counted(more, 'more reason')}."]
        if new := sorted({total.cic for total in tally.totals} - book.carriers.keys()):
            details.append(f"Keeping the study adds these carriers: {', '.join(new)}.")
        if same := study_like(book, tally):
            summary += f" Study {same.number} already has these very totals."
        tell(self.accounting, summary)
        tell(self._details, "\n".join(line if len(line) < 300 else f"{line[:300]}…" for line in details))
        self.table.show_items(tally.totals)
        return tally
