"""What each way out of a dispute would recover, shown before an audit is opened or a factor is agreed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from pvu_desk.display import dollars
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, clear, column, em, label
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.disputes.ways_out import WaysOut, ways_out_of_case

_NOTE = "These count the bills on file. The sums depend on the day the case ends."


class WaysOutTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, em(0.4), 0, 0)
        self._grid.setVerticalSpacing(em(0.15))
        self._grid.setColumnStretch(0, 1)

    def show_ways(self, found: WaysOut | None) -> None:
        clear(self._grid)
        if found is None:
            return
        self._add_row(0, "If the case ends this way", "You recover", bold=True)
        for position, way in enumerate(found.ways, 1):
            amount = (
                dollars(way.recovered) if way.recovered >= 0 else f"none; you credit {dollars(-way.recovered)} more"
            )
            self._add_row(position, way.title, amount)
        self._grid.addWidget(label(_NOTE, "quiet"), len(found.ways) + 1, 0, 1, 2)

    def _add_row(self, position: int, title: str, amount: str, bold: bool = False) -> None:
        self._grid.addWidget(label(title, bold=bold, wrap=False), position, 0)
        self._grid.addWidget(label(amount, bold=bold, wrap=False), position, 1, Qt.AlignmentFlag.AlignRight)


def show_ways_out(parent: QWidget, session: Session, figures: AccountFigures, case: Case) -> None:
    dialog = Dialog(parent, "Ways out of this case", figures.account.carrier.label)
    table = WaysOutTable()
    table.show_ways(ways_out_of_case(session.book, figures, case))
    dialog.arrange(column(table, STRETCH), [], close="Close")
    present(dialog)
