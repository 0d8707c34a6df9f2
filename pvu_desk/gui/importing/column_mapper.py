"""Saying what each column of a file is."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from pvu_desk.gui.widgets.basics import STRETCH, chooser, clear, column, em, label, offer

_SAMPLES = 3


class ColumnMapper(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(em(1))
        self._grid.setColumnStretch(2, 1)
        self.boxes: list[QComboBox] = []
        self.setLayout(column(self._grid, STRETCH))

    def show_columns(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], targets: Sequence[str], labels: Mapping[str, str]
    ) -> None:
        clear(self._grid)
        self.boxes = []
        for position, words in enumerate(("In the file", "Is taken as", "First values")):
            self._grid.addWidget(label(words, bold=True), 0, position)
        for position, (heading, target) in enumerate(zip(headings, targets, strict=False)):
            choices = {"": "(not used)", **labels}
            box = chooser(f"What {heading} is", choices)
            offer(box, choices, target)
            box.currentIndexChanged.connect(self.changed)
            self.boxes.append(box)
            cells = (row[position][:24] for row in rows[:20] if position < len(row) and row[position].strip())
            values = list(dict.fromkeys(cells))
            for place, widget in enumerate(
                (label(heading[:40] or "(no heading)", wrap=False), box, label(" · ".join(values[:_SAMPLES]), "quiet"))
            ):
                self._grid.addWidget(widget, position + 1, place)

    def targets(self) -> tuple[str, ...]:
        return tuple(box.currentData() for box in self.boxes)
