"""Set-up's two ways to start, side by side."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QFrame, QRadioButton, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.widgets.basics import STRETCH, column, label, panel, row

_RECENT = (
    "Check your bills against the factors now in use. Earlier bills and deadlines count as settled. You can open the "
    "books earlier at any time."
)
_HISTORY = (
    "Rebuild history from the carriers' first letters, with the reach-back windows. A bill that shows no VoIP share "
    "counts as billed wholly at intrastate rates."
)


def _card(choice: QRadioButton, explanation: str) -> QFrame:
    font = choice.font()
    font.setBold(True)
    choice.setFont(font)
    choice.setAccessibleDescription(explanation)
    return panel(column(choice, label(explanation, "quiet"), STRETCH, margin=0.6, gap=0.2), "card")


class StartChoice(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.recent = QRadioButton()
        self.history = QRadioButton()
        self._was_chosen = False
        group = QButtonGroup(self)
        group.addButton(self.recent)
        group.addButton(self.history)
        self.setLayout(row((_card(self.recent, _RECENT), 1), (_card(self.history, _HISTORY), 1), gap=0.7))
        group.buttonClicked.connect(self._note_choice)

    @property
    def rebuilds_history(self) -> bool:
        return self.history.isChecked()

    def propose(self, opening: date, history_start: date, rebuilds_history: bool) -> None:
        """The clerk's own choice stays."""
        is_this_year = opening.year == date.today().year
        self.recent.setText("From this year's bills" if is_this_year else "From the export's first bill")
        self.history.setText(f"From {short_date(history_start)}")
        if not self._was_chosen:
            (self.history if rebuilds_history else self.recent).setChecked(True)

    def _note_choice(self) -> None:
        self._was_chosen = True
        self.changed.emit()
