"""The import wizard: columns, then every row as it will be understood, then one action that saves all or nothing."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QStackedWidget, QWidget

from pvu_desk.display import counted, listed
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_before_clawback
from pvu_desk.gui.editing.record_list import record_cols
from pvu_desk.gui.importing.columns_page import Choice, ColumnsPage
from pvu_desk.gui.importing.questions import ask_questions
from pvu_desk.gui.tariffs.tariff_change import save_changes_asking
from pvu_desk.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    em,
    label,
    panel,
    row,
    scrolling,
    split,
    tab_through,
    tell,
)
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.prompts import ask_open_path, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.office.importing import Gathered, commit_import, plan_import, proposed_answers
from pvu_desk.office.previews import Preview
from pvu_desk.office.sheets import (
    STATE_WORDS,
    TABLE_SUFFIXES,
    AnyEntry,
    Plan,
    Sheet,
    likely_layout,
    open_sheets,
    pasted_sheet,
)
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress
from pvu_desk.records.columns import NUMBER_KINDS, Kind
from pvu_desk.records.facts import Usage
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import shown_text

# The columns of bills that fit across a small screen, with short headings. The selected row's detail has them all.
_BILL_COLUMNS = {
    **dict.fromkeys(("company", "cic", "bill_date", "from", "to", "direction", "element", "service", "route"), ""),
    "intrastate_minutes": "Intrastate",
    "unknown_minutes": "Unknown",
    "piu": "",
    "ip_minutes": "",
    "billed_pvu": "PVU",
    "billed_voip_minutes": "VoIP",
    "correction": "Correction",
}
_TONES = {"new": "good", "changed": "warn", "error": "bad", "left-out": "quiet", "on-file": "quiet", "summed": "good"}


def _understood(entry: AnyEntry) -> str:
    if entry.record is None:
        return ""
    parts = []
    for spec in TABLES[entry.table].columns.values():
        value = getattr(entry.record, spec.attribute)
        if value != spec.default and spec.kind is not Kind.VERBATIM:
            named = spec.kind in NUMBER_KINDS or spec.kind in (Kind.DATE, Kind.FLAG)
            parts.append(f"{spec.label} {shown_text(spec, value)}" if named else shown_text(spec, value))
    return " · ".join(parts)


def _of_record(value: Callable[[Any], Any], entry: AnyEntry) -> Any:
    return value(entry.record) if entry.record else None


def _status(entry: AnyEntry) -> str:
    return "Interstate" if entry.line.is_interstate else STATE_WORDS[entry.state]


def _remark(entry: AnyEntry) -> str:
    problems = " ".join(
        f"{problem.column}: {problem.cause}" if problem.column else problem.cause for problem in entry.problems
    )
    own_sheet = entry.place.rpartition("row ")[0]
    return problems or entry.note.replace(own_sheet, "")


def _note(entry: AnyEntry) -> str:
    return "" if entry.line.is_interstate and not entry.problems else _remark(entry)  # its status says it


class ImportWizard(Dialog):
    def __init__(self, parent: QWidget, session: Session, choices: Sequence[Choice], folders: Sequence[Path]) -> None:
        super().__init__(parent, "Import", " ")
        self._session = session
        self._folders = list(folders)
        self._plan: Plan | None = None
        self._answers: dict[str, str] = {}
        self.questions: dict[str, QComboBox] = {}
        self.columns = ColumnsPage(session.book, session.as_of, choices)
        self._asking = column()
        self.summary = label(bold=True)
        self._detail = label()
        self._warnings = label(tone="warn")
        self._notes = label()
        self._only_trouble = QCheckBox("Only rows that are changed, left out or in error")
        self._only_trouble.setObjectName("filter")
        self.rows = DataTable("Rows to import", [], "No rows.", key=id)
        wrap_rows(self.rows)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.columns)
        self._findings = scrolling(panel(column(self.summary, self._asking, self._warnings, self._notes, STRETCH)))
        listing = column(row(self._only_trouble, STRETCH, self.rows.search_box()), (self.rows, 1), self._detail)
        self._review_page = split(self._findings, panel(listing), (1, 2), stacked=True)
        self._pages.addWidget(self._review_page)
        self._back = button("< &Columns", self._show_columns)
        self._next = self.step("&Next >", self._advance)
        self.arrange(column((self._pages, 1)), [self._next], (104, 44), aside=[self._back])
        self._only_trouble.toggled.connect(self._list_rows)
        self.rows.chosen.connect(
            lambda: tell(
                self._detail,
                f"{_understood(self.rows.current)}\n{_remark(self.rows.current)}".strip() if self.rows.current else "",
            )
        )
        self._show_columns()

    def start(self) -> None:
        if not self.columns.needs_attention():
            self.run(self._review)

    def _show_columns(self) -> None:
        intro = "Your choices are remembered for the next file with these headings."
        self._show_page(self.columns, title="Import: check the columns", intro=intro, action="&Next >")

    def _show_rows(self) -> None:
        intro = "Nothing is saved until you press Import. It can be undone as a whole."
        self._show_page(self._review_page, title="Import: check the rows", intro=intro, action="&Import")

    def _show_page(self, page: QWidget, *, title: str, intro: str, action: str) -> None:
        self._pages.setCurrentWidget(page)
        self.title.setText(title)
        tell(self.intro, intro)
        self._back.setEnabled(page is not self.columns)
        self._next.setText(action)
        self._next.setEnabled(True)
        self.error.hide()

    def _advance(self) -> None:
        if self._pages.currentIndex() == 0 or self._plan is None:
            self._review()
            return
        changes, save = self._plan.changes, self._import
        ask_before_clawback(
            self, self._session, changes, partial(save_changes_asking, self, self._session, changes, save)
        )

    def _import(self) -> None:
        session, plan = self._session, self._plan
        assert plan
        warning = run_task(self, "Importing…", partial(commit_import, session.office, plan))
        self.accept()
        # A long file's rows and the figures that come of them should not be in memory together.
        self.rows.show_items([])
        plan.entries.clear()
        for choice in self.columns.choices:
            choice.sheet.rows.clear()
        done = f"Imported {_counted_by_table(plan)}. Today lists anything in them that needs a look."
        plan.changes.clear()
        session.changed.emit()
        session.said.emit(done)
        if warning:
            session.warned.emit(warning)

    def _review(self) -> None:
        found, book = Gathered(self.columns.parts(), folders=self._folders), self._session.book
        if not found.parts:
            raise Refusal("Say which table the sheet holds.")
        self._answers = proposed_answers(found.parts) | self._answers
        self._plan = None

        def work(progress: Progress) -> tuple[Plan, list[str]]:
            plan = plan_import(book, found, self._answers, progress)
            effect = (
                []
                if plan.problems or not plan.changes
                else Preview(self._session.office, plan.changes).sentences(progress)
            )
            return plan, [*plan.summary(), *effect]

        plan, summary = run_task(self, "Reading the rows…", work)
        if plan.sheet_problems and not plan.entries:
            raise Refusal(plan.sheet_problems)
        self._plan = plan
        self._show_rows()
        skipped = [f"Skipped: {choice.sheet.label}." for choice in self.columns.choices if not choice.layout]
        self.summary.setText(("\n" if len(summary) < 5 else " ").join(summary))
        tell(self._warnings, "\n".join(f"Warning: {warning}" for warning in plan.warnings))
        tell(self._notes, "\n".join([*plan.notes, *skipped]))
        self._ask(plan)
        QTimer.singleShot(0, self, self._make_room_for_findings)
        self._only_trouble.setChecked(any(entry.problems for entry in plan.entries))
        self._list_rows()
        self._next.setEnabled(not plan.problems and bool(plan.changes))
        if plan.problems and any(not self._answers.get(name) for name in plan.questions):
            tell(self.intro, "Answer below to go on. Any rows that wait for an answer are shown as in error.")
        elif plan.sheet_problems:
            raise Refusal(plan.sheet_problems)
        elif plan.problems:
            raise Refusal(
                f"{counted(len(plan.problems), 'problem')} must be settled first. "
                + ("Change an answer, or fix" if plan.questions else "Fix")
                + " the file and import it again."
            )
        elif not plan.changes:
            tell(self.intro, "There is nothing new in it.")

    def _make_room_for_findings(self) -> None:
        """As much as they need, while a few rows stay in view. Past that they scroll."""
        content, room = self._findings.widget(), sum(self._review_page.sizes())
        assert content is not None
        height = min(content.heightForWidth(self._findings.width() - em(1.2)) + em(0.2), room * 3 // 5)
        self._review_page.setSizes([height, room - height])

    def _ask(self, plan: Plan) -> None:
        self.questions = ask_questions(self._asking, plan.questions, self._answers, self._answered)
        tab_through(self)

    def _answered(self, name: str) -> None:
        self._answers[name] = self.questions[name].currentData()
        self.run(self._review)

    def _list_rows(self) -> None:
        entries = self._plan.entries if self._plan else []
        if self._only_trouble.isChecked():
            entries = sorted(
                (entry for entry in entries if entry.state in ("error", "changed", "left-out")),
                key=lambda entry: entry.state != "error",
            )
        self.rows.use_columns(self._columns_for(entries))
        self.rows.show_items(entries)

    def _columns_for(self, entries: Sequence[AnyEntry]) -> list[Col]:
        """A table's own columns, those in use, when all rows are of one table."""
        parts, understood = self.columns.parts(), [Col("Understood as", _understood, gives_way=True)]
        if len({part.layout.table for part in parts}) == 1:
            table, records = TABLES[parts[0].layout.table], [entry.record for entry in entries if entry.record]
            used = [
                name
                for name, spec in table.columns.items()
                if spec.kind is not Kind.VERBATIM
                and (name != "company" or not self._session.company or table.name == "companies")
                and any(getattr(record, spec.attribute) != spec.default for record in records)
            ]
            is_bills = table.record is Usage
            headings = _BILL_COLUMNS if is_bills else dict.fromkeys(used, "")
            understood = [
                replace(
                    col,
                    heading=heading or col.heading,
                    value=partial(_of_record, col.value),
                    gives_way=col.gives_way and is_bills,
                )
                for name, heading in headings.items()
                if name in used
                for col in record_cols(self._session, table.name, [name])
            ]
        return [
            Col("Row", (lambda entry: entry.index + 1) if len(parts) == 1 else attrgetter("place")),
            Col("Status", _status, tone=lambda entry: _TONES[entry.state]),
            *([Col("Note", _note)] if any(entry.note or entry.problems for entry in entries) else []),
            *understood,
        ]


def _counted_by_table(plan: Plan) -> str:
    counts = Counter(change.table.noun for change in plan.changes)
    rows = (change.record for change in plan.changes)
    if bills := {(row.company, row.cic, row.bill_date) for row in rows if isinstance(row, Usage)}:
        counts[TABLES["usage"].noun] = len(bills)
    return (
        listed([counted(count, noun) for noun, count in counts.items()])
        if len(counts) < 4
        else counted(len(plan.changes), "record")
    )


def _start(
    parent: QWidget,
    session: Session,
    sheets: Sequence[Sheet],
    folders: Sequence[Path] = (),
    known: Mapping[str, str] | None = None,
) -> None:
    choices = [Choice(sheet, likely_layout(session.book, sheet, known)) for sheet in sheets if sheet.rows]
    if not choices:
        raise Refusal("There are no rows in it to import.")
    wizard = ImportWizard(parent, session, choices, folders)
    present(wizard)
    wizard.start()


def import_files(
    parent: QWidget, session: Session, paths: Sequence[Path] = (), known: Mapping[str, str] | None = None
) -> None:
    """`known` is what came with the files, such as the day on which their message was received."""
    session.office.require_writable()
    paths = paths or [ask_open_path(parent, "Import", "Tables", TABLE_SUFFIXES)]
    sheets = run_task(parent, "Reading…", lambda progress: open_sheets(paths, progress))
    _start(parent, session, sheets, [path if path.is_dir() else path.parent for path in paths], known)


def import_pasted(parent: QWidget, session: Session) -> None:
    session.office.require_writable()
    text = QApplication.clipboard().text()
    if "\n" not in text.strip():
        raise Refusal("Copy the rows in Excel first, together with their headings.")
    _start(parent, session, [pasted_sheet(text)])
