"""The Readings and Tariffs tabs of Company."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from pvu_desk.display import dollars, listed, short_date
from pvu_desk.gui.common.document_viewer import preview_pdf
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.saving import save_file
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_list import needs_selection
from pvu_desk.gui.tariffs.new_tariff_dialog import NewTariffDialog
from pvu_desk.gui.tariffs.tariff_change import save_tariff_asking
from pvu_desk.gui.tariffs.tariff_editor import TariffEditor
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, row
from pvu_desk.gui.widgets.prompts import ask_open_path, confirm, guarded, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.editing import save_record
from pvu_desk.office.own_tariffs import companies_under, export_tariff, read_tariff, remove_tariff, save_tariff
from pvu_desk.office.paperwork import tariff_summary
from pvu_desk.progress import Cancelled
from pvu_desk.records.facts import Company
from pvu_desk.records.kept import OwnTariff
from pvu_desk.rules.rating.explain import Section
from pvu_desk.rules.rating.what_if import reading_values
from pvu_desk.rules.readings import READINGS
from pvu_desk.rules.reasons import Reason
from pvu_desk.rules.settings import SETTINGS
from pvu_desk.tariffs.tariff import Tariff


class ReadingsTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._grid = QGridLayout()
        readings = ReasonsPane("All readings")
        self._grid.setColumnStretch(1, 1)
        self.boxes: dict[str, QCheckBox] = {}
        readings.show_sections(
            [
                Section(
                    "All our readings. They are defaults, not legal advice.",
                    [Reason(text) for text in READINGS.values()],
                )
            ]
        )
        self.setLayout(
            column(
                label(
                    "Where the tariff's wording leaves a choice, PVU Desk has a reading. You can depart from these; "
                    "each shows what that is worth on this company's bills. Issued credits stay as they are.",
                    "quiet",
                ),
                self._grid,
                (readings, 1),
                margin=0.8,
                gap=0.7,
            )
        )

    def show_company(self, company: Company) -> None:
        office_figures = self._session.figures
        clear(self._grid)
        self.boxes = {}
        try:
            values = run_task(
                self,
                "Valuing the readings…",
                lambda progress: reading_values(office_figures, company.company, progress),
            )
        except Cancelled:  # the other tabs of Company stay in reach
            self._grid.addWidget(button("Value the readings", self._session.refresh_screen), 0, 0)
            return
        for line, (name, value) in enumerate(values.items()):
            words = SETTINGS[name]
            box = self.boxes[name] = QCheckBox(words)
            box.setChecked(getattr(company, name))
            box.clicked.connect(guarded(self, partial(self._toggle, company, name)))
            self._grid.addWidget(box, line, 0)
            self._grid.addWidget(
                label(
                    f"{dollars(abs(value))} {'more' if value > 0 else 'less'} in credits"
                    if value
                    else "No difference in dollars",
                    "warn" if value else "quiet",
                ),
                line,
                1,
            )

    def _toggle(self, company: Company, name: str) -> None:
        session = self._session
        self.boxes[name].setChecked(getattr(company, name))  # until it is saved
        session.act(
            self, lambda _: save_record(session.office, replace(company, **{name: not getattr(company, name)}), company)
        )


class TariffsTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._company = ""
        self.table = DataTable(
            "tariffs",
            [
                Col("Tariff", lambda tariff: tariff.name),
                Col("Citation", lambda tariff: tariff.citation, gives_way=True),
                Col(
                    "Effective",
                    lambda tariff: ", ".join(short_date(revision.effective) for revision in tariff.revisions),
                ),
                Col("From", lambda tariff: "This office" if self._is_own(tariff) else "PVU Desk"),
                Col("Used by", lambda tariff: listed(companies_under(session.book, tariff)), gives_way=True),
            ],
            key=lambda tariff: tariff.id,
        )
        self._own_only = [button("Change…", partial(self._edit, replacing=True)), button("Remove", self._remove)]
        chosen = [
            button("One-page summary…", self._summary),
            button("Make your own from it…", partial(self._edit, replacing=False)),
            button("Export…", self._export),
        ]
        needs_selection(self.table, *chosen)
        self.setLayout(
            column(
                row(
                    button("New from a few questions…", self._new),
                    *chosen[:2],
                    *self._own_only,
                    STRETCH,
                    chosen[2],
                    button("Import…", self._import),
                ),
                (self.table, 1),
                margin=0.5,
            )
        )
        self.table.chosen.connect(self._follow_selection)

    def show_company(self, company: Company) -> None:
        self._company = company.company
        self.table.show_items(self._session.book.tariffs.values())
        self.table.select(lambda tariff: tariff.id == company.tariff)

    def _is_own(self, tariff: Tariff) -> bool:
        return self._session.book.get(OwnTariff, tariff.id) is not None

    def _follow_selection(self) -> None:
        for action_button in self._own_only:
            action_button.setEnabled(self.table.current is not None and self._is_own(self.table.current))

    def _new(self) -> None:
        self._session.office.require_writable()
        present(NewTariffDialog(self, self._session, self._company))

    def _edit(self, replacing: bool) -> None:
        self._session.office.require_writable()
        present(TariffEditor(self, self._session, self.table.current, self._company, replacing))

    def _summary(self) -> None:
        preview_pdf(self, self._session, self.table.current.name, partial(tariff_summary, self.table.current))

    def _export(self) -> None:
        tariff = self.table.current
        save_file(self, self._session, tariff.id, ".toml", lambda path, _: export_tariff(path, tariff))

    def _import(self) -> None:
        session = self._session
        tariff = read_tariff(ask_open_path(self, "Import a tariff", "PVU Desk tariff", (".toml",)))

        def save() -> None:
            replacing = self._is_own(tariff)
            session.act(self, lambda _: save_tariff(session.office, tariff, replacing), f"Imported {tariff.name}.")

        if not self._is_own(tariff):
            save()
        elif companies_under(session.book, tariff):
            save_tariff_asking(self, session, tariff, replacing=True)
        else:
            name = session.book.tariffs[tariff.id].name
            confirm(self, f"Replace this office's “{name}” with the one in the file?", {"Replace": save})

    def _remove(self) -> None:
        session, tariff = self._session, self.table.current
        session.act(self, lambda _: remove_tariff(session.office, tariff), "Removed. Ctrl+Z undoes it.")
