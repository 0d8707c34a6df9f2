"""An import's summary as a small table, with a row for each file."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted, dollars, number
from pvu_desk.gui.widgets.basics import column, label, tell
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.office.file_totals import FileTotal, Tie, file_totals
from pvu_desk.office.sheets import Plan
from pvu_desk.rules.money import total

_TIE_WORDS = {Tie.NO_TOTAL: "Has none", Tie.AGREES: "Ties", Tie.DIFFERS: "Does not tie"}
_TIE_TONES = {Tie.NO_TOTAL: "quiet", Tie.AGREES: "good", Tie.DIFFERS: "bad"}
_OF_BILLS = ("Bills", "Minutes", "Dollars", "Its own total")


class FilesTable(QWidget):
    """As high as its rows. The selected file's totals are explained under it."""

    def __init__(self) -> None:
        super().__init__()
        self.table = DataTable(
            "Files to import",
            [
                Col("File", lambda file: file.name, gives_way=True),
                Col("Holds", lambda file: file.holds),
                Col("Bills", lambda file: file.bills, "number"),
                Col("Minutes", lambda file: file.minutes, "number"),
                Col("Dollars", lambda file: file.dollars, "money"),
                Col(
                    "Its own total",
                    lambda file: _TIE_WORDS.get(file.tie),
                    tone=lambda file: _TIE_TONES.get(file.tie, ""),
                ),
                Col(
                    "Status",
                    lambda file: file.status,
                    tone=lambda file: "warn" if file.needs_a_look else "",
                    gives_way=True,
                ),
            ],
            key=lambda file: file.name,
        )
        self.table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sums = label()
        self.detail = label()
        self.setLayout(column(self.table, self.sums, self.detail, gap=0.25))
        self.table.chosen.connect(self._explain)

    def show_plan(self, plan: Plan) -> None:
        self.show_files(file_totals(plan))

    def show_files(self, files: Sequence[FileTotal]) -> None:
        of_bills = [file for file in files if file.bills is not None]
        taken = [file for file in of_bills if file.bills]
        priced = [file.dollars for file in taken if file.dollars is not None]
        table = self.table
        table.show_items(files, [*(() if of_bills else _OF_BILLS), *(() if priced else ["Dollars"])])
        heading = table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(heading + table.verticalHeader().length() + 2 * table.frameWidth())
        sums = [
            counted(sum(file.bills or 0 for file in taken), "bill"),
            f"{number(sum(file.minutes or 0 for file in taken))} minutes",
            *([dollars(total(priced))] if priced else []),
        ]
        words = f"In all: {', '.join(sums)}, counting every line of the files. Select a file for its details."
        tell(self.sums, words if len(taken) > 1 else "")
        self._explain()

    def _explain(self) -> None:
        """With nothing selected: the only file, or else the first that does not tie."""
        files: list[FileTotal] = self.table.items
        shown = self.table.current or next((file for file in files if file.differs or len(files) == 1), None)
        tell(self.detail, shown.detail if shown else "", "warn" if shown and shown.differs else "quiet")
