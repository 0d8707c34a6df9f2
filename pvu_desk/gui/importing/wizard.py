"""The import wizard: columns, then a review of every file and row, then one action that saves all or nothing."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QComboBox, QStackedWidget, QWidget

from pvu_desk.display import counted, listed, some_of
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_before_clawback
from pvu_desk.gui.importing.columns_page import Choice, ColumnsPage
from pvu_desk.gui.importing.files_table import FilesTable
from pvu_desk.gui.importing.questions import ask_questions
from pvu_desk.gui.importing.rows_list import RowsList
from pvu_desk.gui.tariffs.tariff_change import save_changes_asking
from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, panel, scrolling, split, tab_through, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.prompts import attempt, confirm, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.file_totals import FileTotal, file_totals, other_files
from pvu_desk.office.importing import Gathered, commit_import, plan_import, proposed_answers
from pvu_desk.office.previews import BEARING_ON_CREDITS, Preview
from pvu_desk.office.sheets import Plan, likely_layout, open_sheets, pasted_sheet
from pvu_desk.office.sorting import SortedFiles
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress, watched
from pvu_desk.records.facts import Usage
from pvu_desk.records.tables import TABLES


class ImportWizard(Dialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        choices: Sequence[Choice],
        files: SortedFiles,
        then: Callable[[], object] | None,
    ) -> None:
        """`then` goes on to the drop's other files, unless the clerk cancels."""
        super().__init__(parent, "Import", " ")
        self._session, self._files, self._then = session, files, then
        self._plan: Plan | None = None
        self._answers: dict[str, str] = {}
        self.questions: dict[str, QComboBox] = {}
        self.columns = ColumnsPage(session.book, session.as_of, choices)
        self._asking = column()
        self.files = FilesTable()
        self.effect = label(bold=True)
        self._warnings = label(tone="warn")
        self._notes = label()
        self.rows = RowsList(session)
        self._findings = scrolling(
            panel(column(self._asking, self._warnings, self.files, self.effect, self._notes, STRETCH))
        )
        self._review_page = split(self._findings, self.rows, (1, 2), stacked=True)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.columns)
        self._pages.addWidget(self._review_page)
        self._back = button("< &Columns", self._show_columns)
        self._next = self.step("&Next >", self._advance)
        self.arrange(column((self._pages, 1)), [self._next], (104, 44), aside=[self._back])
        self.files.table.chosen.connect(self._list_rows)
        self._show_columns()

    def start(self) -> None:
        if not self.columns.needs_attention():
            self.run(self._review)

    def _show_columns(self) -> None:
        intro = "Your choices are remembered for the next file with these headings."
        self._show_page(self.columns, title="Import: check the columns", intro=intro, action="&Next >")

    def _show_rows(self) -> None:
        intro = "Nothing is saved until you press Import. It can be undone as a whole."
        self._show_page(self._review_page, title="Import: check the totals", intro=intro, action="&Import")

    def _show_page(self, page: QWidget, *, title: str, intro: str, action: str) -> None:
        self._pages.setCurrentWidget(page)
        self.title.setText(title)
        tell(self.intro, intro)
        self._back.setEnabled(page is not self.columns)
        self._next.setText(action)
        self._next.setEnabled(True)
        self.error.hide()

    def _advance(self) -> None:
        plan = self._plan
        if self._pages.currentWidget() is self.columns or plan is None:
            if not self.columns.show_next_unfinished():
                self._review()
        elif not plan.changes:
            self.accept()
            self._go_on()
        elif untied := [file.name for file in self.files.table.items if file.differs]:
            question = (
                f"The lines of {some_of(untied, 4)} do not add up to the file's own total. If lines are missing, the "
                "credits will be wrong. Export it again if you can."
            )
            confirm(self, question, {"Import anyway": partial(self._ask_and_import, plan)}, "Go back")
        else:
            self._ask_and_import(plan)

    def _ask_and_import(self, plan: Plan) -> None:
        session, changes = self._session, plan.changes
        save = partial(self._import, plan)
        ask_before_clawback(self, session, changes, partial(save_changes_asking, self, session, changes, save))

    def _go_on(self) -> None:
        if self._then:
            attempt(self.parentWidget() or self, self._then)

    def _import(self, plan: Plan) -> None:
        session = self._session
        warning = run_task(self, "Importing…", partial(commit_import, session.office, plan))
        self.accept()
        # A long file's rows and the figures that come of them should not be in memory together.
        self.files.show_files([])
        self.rows.show_entries([])
        plan.entries.clear()
        for choice in self.columns.choices:
            choice.sheet.rows.clear()
        done = f"Imported {_counted_by_table(plan)}. Today lists anything in them that needs a look."
        plan.changes.clear()
        session.changed.emit()
        session.said.emit(done)
        if warning:
            session.warned.emit(warning)
        self._go_on()

    def _review(self) -> None:
        found, book = Gathered(self.columns.parts(), folders=self._files.folders), self._session.book
        if not found.parts:
            raise Refusal("Say which table the sheet holds.")
        self._answers = proposed_answers(found.parts) | self._answers
        self._plan = None

        def work(progress: Progress) -> tuple[Plan, list[FileTotal], list[str]]:
            plan = plan_import(book, found, self._answers, progress)
            bears_on_credits = any(type(change.record) in BEARING_ON_CREDITS for change in plan.changes)
            effect = (
                Preview(self._session.office, plan.changes).sentences(progress)
                if bears_on_credits and not plan.problems
                else []
            )
            return plan, file_totals(plan), effect

        plan, totals, effect = run_task(self, "Reading the rows…", work)
        if plan.sheet_problems and not plan.entries:
            raise Refusal(plan.sheet_problems)
        self._plan = plan
        self._show_rows()
        skipped = [choice.sheet for choice in self.columns.choices if not choice.layout]
        self.files.show_files([*totals, *other_files(self._files, skipped)])
        tell(self.effect, " ".join(effect))
        tell(self._warnings, "\n".join(f"Warning: {warning}" for warning in plan.warnings))
        tell(self._notes, "\n".join(plan.notes))
        self._ask(plan)
        self._list_rows()
        self._next.setEnabled(not plan.problems and bool(plan.changes or self._then))
        if plan.problems and any(not self._answers.get(name) for name in plan.questions):
            tell(self.intro, "Answer below to go on.")
        elif plan.sheet_problems:
            raise Refusal(plan.sheet_problems)
        elif plan.problems:
            raise Refusal(
                f"{counted(len(plan.problems), 'problem')} must be settled first. "
                + ("Change an answer, or fix" if plan.questions else "Fix")
                + " the file and import it again."
            )
        elif not plan.changes:
            tell(self.intro, "There is nothing new in it." if len(totals) == 1 else "There is nothing new in them.")
            self._next.setText("&Go on" if self._then else "&Import")

    def _list_rows(self) -> None:
        """Those of the selected file. Of several files, the rows are otherwise shown only if some are in trouble."""
        plan, chosen = self._plan, self.files.table.current
        entries = chosen.entries if chosen else plan.entries if plan else []
        is_one_file = plan is not None and len(plan.parts) == 1
        is_wanted = is_one_file or chosen is not None or any(entry.problems for entry in entries)
        self.rows.setVisible(is_wanted)
        self.rows.show_entries(entries if is_wanted else [])
        QTimer.singleShot(0, self, self._make_room_for_findings)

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


def review_tables(
    parent: QWidget,
    session: Session,
    files: SortedFiles,
    known: Mapping[str, str] | None = None,
    then: Callable[[], object] | None = None,
) -> None:
    def guess(progress: Progress) -> list[Choice]:
        sheets = watched([sheet for sheet in files.sheets if sheet.rows], progress)
        return [Choice(sheet, likely_layout(session.book, sheet, known)) for sheet in sheets]

    choices = run_task(parent, "Reading…", guess)
    if not choices:
        raise Refusal("There are no rows in it to import.")
    wizard = ImportWizard(parent, session, choices, files, then)
    present(wizard)
    wizard.start()


def import_table_file(parent: QWidget, session: Session, path: Path, known: Mapping[str, str]) -> None:
    """Whatever else it looks like. `known` is what came with it, such as the day on which its message was received."""
    session.office.require_writable()
    sheets = run_task(parent, "Reading…", lambda progress: open_sheets([path], progress))
    review_tables(parent, session, SortedFiles(tables=[path], sheets=sheets), known)


def import_pasted(parent: QWidget, session: Session) -> None:
    session.office.require_writable()
    text = QApplication.clipboard().text()
    if "\n" not in text.strip():
        raise Refusal("Copy the rows in Excel first, together with their headings.")
    review_tables(parent, session, SortedFiles(sheets=[pasted_sheet(text)]))
