"""Setting up a company, from its billing export if there is one. The first company also makes the office file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.importing.choosing import ask_for_files
from pvu_desk.gui.importing.columns_page import Choice, ColumnsDialog
from pvu_desk.gui.setup.factors_page import FactorsPage
from pvu_desk.gui.setup.pages import ANOTHER_TARIFF, CompanyPage, FoundPage, RatesPage
from pvu_desk.gui.tariffs.tariff_questions import TariffQuestions
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, named, panel, row, scrolling, tab_through, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.dropping import accept_files, take_drop
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import ask_folder, ask_save_path, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.first_export import Export, read_export
from pvu_desk.office.setting_up import Answers, Setup
from pvu_desk.office.sheets import Part, layout_as_table
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Company
from pvu_desk.safe_files import file_name


def _usual_folder() -> Path:
    """Not Documents, which Windows often syncs to the cloud."""
    return Path.home() / "PVU Desk"


class _Step(Struct, frozen=True):
    page: QWidget
    title: str
    intro: str
    leave: Callable[[], None]  # checks the page, and prepares the next
    forms: Sequence[Form] = ()


class SetupWizard(Dialog):
    def __init__(
        self, parent: QWidget, book: Book, save: Callable[[Sequence[Change], Path], Session], needs_file: bool
    ) -> None:
        super().__init__(parent, "Set up a company", " ")
        self._book = book
        self._save = save
        self._needs_file = needs_file
        self._export: Export | None = None
        self._import_answers: dict[str, str] = {}
        self._company_page = CompanyPage(
            book, choose_files=self._choose_files, choose_folder=self._choose_folder, remove_files=self._remove_export
        )
        self.company = self._company_page.form
        self.tariff = TariffQuestions()
        self.found = FoundPage(self._answered, self._name_columns)
        self.factors = FactorsPage(book)
        self.rates = RatesPage(book)
        self._steps = self._all_steps()
        self._pages = QStackedWidget()
        for step in self._steps:
            self._pages.addWidget(step.page)
        self.path = named(QLineEdit(), "Office file")
        self._path_row = panel(
            row(label("Keep the office file at", wrap=False), (self.path, 1), button("Browse…", self._browse))
        )
        self._visited = [self._steps[0]]
        self._back = button("< &Back", self._go_back)
        self._next = self.step("&Next >", self._advance)
        self.arrange(column((self._pages, 1), self._path_row), [self._next], (75, 39), aside=[self._back])
        self.factors.changed.connect(self._show_next_or_finish)
        self.setAcceptDrops(True)
        self.ask_before_dropping(lambda: (len(self._visited), self.company["company"].text()))
        self._show_step()

    def _all_steps(self) -> list[_Step]:
        return [
            _Step(
                self._company_page,
                "Your company",
                "The name and address go on your letters.",
                self._leave_company,
                [self.company],
            ),
            _Step(
                scrolling(panel(column(self.tariff, STRETCH))),
                "Your tariff",
                "The answers are in its section on VoIP-PSTN traffic. You can change them later, under Company.",
                self._leave_tariff,
                [*self.tariff.forms, self.company],
            ),
            _Step(
                self.found,
                "What the files hold",
                "Compare the totals with your billing system's own. Nothing is saved until you finish.",
                self._leave_export,
            ),
            _Step(
                self.factors,
                "Your books and factors",
                "Choose where to start. Each bill from then on is checked against your factors.",
                self._leave_factors,
                [self.factors.form],
            ),
            _Step(
                self.rates,
                "Your rates",
                "A credit is the VoIP minutes times the gap between these two rates. Terminating rates have had no "
                "gap since July 2013. Give a rate that changed a second row, from that day. Rows without rates are "
                "skipped; you can add or import them later.",
                lambda: None,
            ),
        ]

    def use_export(self, paths: Sequence[Path]) -> None:
        """The files join any that were given before."""
        given = list(dict.fromkeys([*(self._export.paths if self._export else ()), *paths]))
        self._export = run_task(self, "Reading the files…", lambda progress: read_export(self._book, given, progress))
        self._import_answers = {}
        self._company_page.show_export(self._export)
        del self._visited[1:]
        self._show_step()

    def _choose_files(self) -> None:
        self.run(partial(self.use_export, ask_for_files(self)))

    def _choose_folder(self) -> None:
        self.run(partial(self.use_export, [ask_folder(self, "The folder of your reports and letters")]))

    def _remove_export(self) -> None:
        self._export = None
        self._company_page.show_export(None)
        self.error.hide()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        accept_files(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        accept_files(event)

    def dropEvent(self, event: QDropEvent) -> None:
        take_drop(self, event, self.use_export)

    def _next_step(self) -> _Step | None:
        _, tariff, found, factors, rates = self._steps
        here = self._visited[-1]
        if here is factors:
            return rates if self.factors.setup.wanted_rates() else None
        if here is rates:
            return None
        if here.page is self._company_page and self.company["tariff"].text() == ANOTHER_TARIFF:
            return tariff
        return found if self._export and self._export.has_tables and here is not found else factors

    def _show_step(self) -> None:
        step = self._visited[-1]
        self._pages.setCurrentWidget(step.page)
        self.title.setText(f"Step {len(self._visited)}: {step.title}")
        tell(self.intro, step.intro)
        self.error.hide()
        self.forms = list(step.forms)
        self._back.setEnabled(len(self._visited) > 1)
        self._show_next_or_finish()
        if step.page is self._company_page:
            self.company["tariff" if self.company["company"].text() else "company"].widget.setFocus()
        elif step.page is self.rates:
            self.rates.rows[0]["intrastate"].widget.setFocus()

    def _show_next_or_finish(self) -> None:
        is_last = self._next_step() is None
        self._next.setText("&Finish" if is_last else "&Next >")
        self._path_row.setVisible(is_last and self._needs_file)
        tab_through(self)

    def _go_back(self) -> None:
        self._visited.pop()
        self._show_step()

    def _advance(self) -> None:
        self._visited[-1].leave()
        if next_step := self._next_step():
            if next_step.page is self.factors:
                self.factors.begin(self._setup)
            self._visited.append(next_step)
            self._show_step()
        else:
            self._finish()

    def _leave_company(self) -> None:
        company: Company = self.company.record()
        if not self.path.isModified():
            self.path.setText(str(_usual_folder() / f"{file_name(company.company)}.pvu"))
        if company.tariff != ANOTHER_TARIFF:
            self._begin(Setup(self._book, company, self._book.tariffs[company.tariff]))

    def _leave_tariff(self) -> None:
        company: Company = self.company.record()
        tariff = self.tariff.tariff(company.company, self._book)
        try:
            self._begin(Setup(self._book, replace(company, tariff=tariff.id), tariff))
        except Refusal:
            self._go_back()  # what is refused here is on the company's page
            raise

    def _begin(self, setup: Setup) -> None:
        setup.changes(Answers(applies_factors=False, pvuts={}))
        self._setup = setup
        self._plan_export()

    def _plan_export(self) -> None:
        if (export := self._export) is None or not export.has_tables:
            return
        without_export, answers = replace(self._setup, imported=()), self._import_answers
        plan = run_task(
            self,
            "Reading the bills…",
            lambda progress: export.plan(without_export.book, without_export.company.company, answers, progress),
        )
        self._setup = without_export if plan.problems else replace(without_export, imported=plan.changes)
        self.found.show_plan(self._setup, export, plan, answers)

    def _answered(self, question: str, answer: str) -> None:
        self._import_answers[question] = answer
        self.run(self._plan_export)
        tab_through(self)

    def _leave_export(self) -> None:
        if self.found.unanswered:
            raise Refusal("Answer the question above to go on.")
        if self.found.has_problems:
            raise Refusal("Say what the columns are, or go back and remove the files.")

    def _name_columns(self) -> None:
        def use(parts: list[Part]) -> None:
            self._export = export.read_as(parts)
            self._plan_export()
            self.error.hide()

        assert self._export is not None
        export, book = self._export, replace(self._setup, imported=()).book
        choices = [Choice(part.sheet, part.layout) for part in export.found.parts]
        for sheet in export.unknown:
            choices.append(Choice(sheet, None if export.found.parts else layout_as_table(sheet, "usage", 0)))
        present(ColumnsDialog(self, book, choices, use))

    def _leave_factors(self) -> None:
        self._answers = self.factors.answers()
        self.rates.ask_for(self.factors.setup.wanted_rates())
        if self._next_step():
            self.factors.setup.changes(self._answers)

    def _finish(self) -> None:
        setup = self.factors.setup
        changes = setup.changes(replace(self._answers, rates=self.rates.rates(setup.company.company)))
        session = self._save(changes, self._office_path())
        self.accept()
        if self._export:
            session.files_arrived.emit(self._export.for_later)

    def _office_path(self) -> Path:
        """A bare name goes into the usual folder, not wherever the program was started."""
        text = self.path.text().strip()
        if not text:
            raise Refusal("Say where to keep the office file.")
        path = Path.home() / text[2:] if text[:2] in ("~/", "~\\") else _usual_folder() / text
        return path if path.suffix.lower() == ".pvu" else Path(f"{path}.pvu")

    def _browse(self) -> None:
        self.path.setText(str(ask_save_path(self, "Keep the office file at", Path(self.path.text()).stem, ".pvu")))
        self.path.setModified(True)
