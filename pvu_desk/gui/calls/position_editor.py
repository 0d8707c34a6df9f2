"""Where the fields of fixed-width call records stand, beside the first records as they are then read."""

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, named, row
from pvu_desk.intake.calls.columns import CALL_COLUMNS
from pvu_desk.intake.calls.fixed_width import EMI, FIXED_FIELDS, FixedLayout, Span, parse_span
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.problems import Refusal
from pvu_desk.records.values import BadValue

_SAMPLES = 3


class PositionEditor(QWidget):
    changed = Signal()
    unit_restored = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.edits = {name: named(QLineEdit(), f"Position of {CALL_COLUMNS[name]}") for name in FIXED_FIELDS}
        self._samples = {name: label() for name in FIXED_FIELDS}
        self._layout = FixedLayout()
        self._record = label(tone="quiet")
        self._preset = button("Use the usual EMI layout", self._use_emi)
        grid = QGridLayout()
        grid.setHorizontalSpacing(em(1))
        grid.setColumnStretch(2, 1)
        for position, words in enumerate(("Field", "Characters", "First calls, as read")):
            grid.addWidget(label(words, bold=True, wrap=False), 0, position)
        for line, (name, edit) in enumerate(self.edits.items(), 1):
            edit.setFixedWidth(em(5))
            edit.textEdited.connect(self.changed)
            for position, widget in enumerate((label(CALL_COLUMNS[name], wrap=False), edit, self._samples[name])):
                grid.addWidget(widget, line, position)
        advice = label(
            "Switches differ, so check these against calls that you know, the durations above all. Write positions "
            "like 61-67. A date of six digits is read as YYMMDD.",
            "quiet",
        )
        self.setLayout(column(grid, advice, self._record, row(self._preset, STRETCH), STRETCH))

    def show_layout(self, layout: FixedLayout) -> None:
        self._layout = layout
        self._preset.setVisible(bool(layout.call_prefix))
        for name, edit in self.edits.items():
            edit.setText(str(layout.spans.get(name, "")))

    def show_samples(self, file: CallFile) -> None:
        """Durations are in seconds once their unit is known."""
        calls = [dict(zip(file.layout.targets, record, strict=True)) for record in file.records if not record[-1]]
        for name, sample in self._samples.items():
            ending = " s" if name == "seconds" and file.fixed and file.fixed.unit else ""
            values = (call[name][:24] + ending if call[name] else "(none)" for call in calls[:_SAMPLES] if name in call)
            sample.setText(self._fault(name) or " · ".join(values))
        first = next((line for line in file.lines if line.startswith(self._layout.call_prefix)), "")
        tens = (f"{start + 1}:\u00a0{first[start : start + 10]}" for start in range(0, min(len(first), 120), 10))
        self._record.setText("The first record, by tens:  " + "  ".join(ten.replace(" ", "_") for ten in tens))

    def fixed_layout(self) -> FixedLayout:
        """Without the positions that are half typed."""
        spans: dict[str, Span] = {
            name: parse_span(edit.text())
            for name, edit in self.edits.items()
            if edit.text().strip() and not self._fault(name)
        }
        return replace(self._layout, spans=spans)

    def check(self) -> None:
        if fault := next(filter(None, map(self._fault, self.edits)), ""):
            raise Refusal(fault)

    def _fault(self, name: str) -> str:
        try:
            if text := self.edits[name].text().strip():
                parse_span(text)
        except BadValue as error:
            return str(error)
        return ""

    def _use_emi(self) -> None:
        self.show_layout(EMI)
        self.unit_restored.emit(str(EMI.unit))
        self.changed.emit()
