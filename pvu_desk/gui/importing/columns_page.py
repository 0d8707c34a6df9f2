"""The import wizard's first page: which sheet, which table, which columns, and values for those that the file lacks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.gui.importing.column_mapper import ColumnMapper
from pvu_desk.gui.widgets.basics import STRETCH, chooser, clear, column, label, named, offer, panel, row, scrolling
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.wheel import SpinBox
from pvu_desk.office.sheets import (
    DATE_RULES,
    MONTH_BEFORE,
    NEXT_BILL_DAY,
    Layout,
    Part,
    Sheet,
    column_choices,
    columns_lacking,
    headings_in,
    layout_alike,
    layout_as_table,
    layout_from_row,
    title_dates,
    values_lacking,
)
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.tables import TABLE_TITLES, TABLES

_SHAREABLE = {"company", "cic", "direction"}
_INSTEAD_OF_TITLE = {
    "bill_date": Column(Kind.DATE, "Bill date", name="bill_date"),
    "month": Column(Kind.TEXT, "Usage month", name="month"),
}
_RULES = {
    "bill_date": (NEXT_BILL_DAY, "Or: our first bill day after each period"),
    "month": (MONTH_BEFORE, "Or: the month before each bill's date"),
}


@dataclass
class Choice:
    sheet: Sheet
    layout: Layout | None  # None: the sheet is skipped
    has_shared_values: bool = False  # those that the clerk gave for all sheets alike


class ColumnsPage(QWidget):
    def __init__(self, book: Book, today: date, choices: Sequence[Choice]) -> None:
        super().__init__()
        self._book = book
        self._today = today
        self.choices = choices
        self._sheet = chooser("Sheet", {str(position): choice.sheet.label for position, choice in enumerate(choices)})
        self.table = chooser("Table", TABLE_TITLES)
        self._heading_row = named(SpinBox(minimum=1), "Row of headings")
        self._heading_row.setKeyboardTracking(False)
        self.mapper = ColumnMapper()
        self._lacking = column()
        self.for_all = QCheckBox()
        self.given: Form | None = None
        self.by_rule: dict[str, QCheckBox] = {}
        self.setLayout(
            column(
                row(
                    (self._sheet, 1),
                    label("holds", wrap=False),
                    self.table,
                    label("with headings in row", wrap=False),
                    self._heading_row,
                ),
                (
                    row(
                        (scrolling(self.mapper), 2),
                        (scrolling(panel(column(self._lacking, self.for_all, STRETCH))), 1),
                        gap=1,
                    ),
                    1,
                ),
            )
        )
        # The first sheet that lacks a column, else the first that is used.
        wants = [
            (choice.layout is not None and bool(self._missing(choice.layout)), choice.layout is not None)
            for choice in choices
        ]
        self._sheet.setCurrentIndex(wants.index(max(wants)))
        self._sheet.currentIndexChanged.connect(self._load)
        self.table.currentIndexChanged.connect(self._table_chosen)
        self._heading_row.valueChanged.connect(self._row_chosen)
        self.mapper.changed.connect(self._mapped)
        self.for_all.clicked.connect(self._give)
        self._load()

    @property
    def _choice(self) -> Choice:
        return self.choices[self._sheet.currentIndex()]

    def parts(self) -> list[Part]:
        return [Part(choice.sheet, choice.layout) for choice in self.choices if choice.layout]

    def needs_attention(self) -> bool:
        """Also when a value was remembered from last time, since it may not fit this file."""
        return not self.parts() or any(self._missing(part.layout) for part in self.parts())

    def show_next_unfinished(self) -> bool:
        """Turns to a later sheet whose values the clerk has yet to give or see. False if there is none."""
        for position in range(self._sheet.currentIndex() + 1, len(self.choices)):
            choice = self.choices[position]
            if choice.layout is None or not self._missing(choice.layout):
                continue
            is_unseen = not choice.has_shared_values and set(choice.layout.given.values()) - set(DATE_RULES)
            if is_unseen or values_lacking(self._book, choice.layout):
                self._sheet.setCurrentIndex(position)
                return True
        return False

    def _use(self, layout: Layout | None) -> None:
        """The columns also hold for other sheets with these headings; the values, only if the clerk says so."""
        self._choice.layout = layout
        if layout is None:
            return
        headings, shares = headings_in(self._choice.sheet, layout.heading_row), self.for_all.isChecked()
        alike = 0
        for choice in self.choices:
            if choice is not self._choice and (
                same := layout_alike(choice.sheet, choice.layout, headings, layout, with_values=shares)
            ):
                choice.layout, choice.has_shared_values = same, shares
                alike += 1
        self.for_all.setText(f"The same for all {alike + 1} sheets with these headings")
        self.for_all.setVisible(alike > 0 and self.given is not None and bool(_SHAREABLE & self.given.fields.keys()))

    def _missing(self, layout: Layout) -> list[str]:
        return columns_lacking(self._book, layout)

    def _load(self) -> None:
        sheet, layout = self._choice.sheet, self._choice.layout
        self.for_all.setChecked(False)
        self.for_all.hide()
        own = {layout.table: layout.table} if layout and layout.table not in TABLE_TITLES else {}
        offer(self.table, {"": "(skip this sheet)", **TABLE_TITLES, **own}, layout.table if layout else "")
        self._heading_row.blockSignals(True)
        self._heading_row.setMaximum(len(sheet.rows))
        self._heading_row.setValue(layout.heading_row + 1 if layout else 1)
        self._heading_row.blockSignals(False)
        index = self._heading_row.value() - 1
        self.mapper.show_columns(
            headings_in(sheet, index),
            sheet.rows[index + 1 : index + 21],
            layout.targets if layout else (),
            column_choices(layout) if layout else {},
        )
        self._ask_for_the_rest()

    def _table_chosen(self) -> None:
        choice, table = self._choice, self.table.currentData()
        self._use(layout_as_table(choice.sheet, table, self._heading_row.value() - 1) if table else None)
        self._load()

    def _row_chosen(self) -> None:
        if layout := self._choice.layout:
            self._use(layout_from_row(self._choice.sheet, layout.table, self._heading_row.value() - 1))
            self._load()

    def _mapped(self) -> None:
        if layout := self._choice.layout:
            self._use(replace(layout, targets=self.mapper.targets()))
            self._ask_for_the_rest()

    def _ask_for_the_rest(self) -> None:
        clear(self._lacking)
        layout = self._choice.layout
        self.given, self.by_rule = None, {}
        if layout is None:
            self._lacking.addWidget(
                label(
                    "This sheet is skipped. Is it the right file? If it holds bills or other records, say so above.",
                    "warn",
                )
            )
            return
        missing, columns = self._missing(layout), TABLES[layout.table].columns
        asked = [columns[name] for name in missing]
        if {"from", "to"} <= set(missing):
            asked = [spec for spec in asked if spec.name not in ("from", "to")] + [
                Column(
                    Kind.TEXT, "Usage month", "The month in which the calls were made, such as Nov 2026.", name="month"
                )
            ]
        self._lacking.addWidget(
            label(
                "The file lacks these. Give one value for all its rows, or choose a column at the left."
                if asked
                else "Every column that is needed was found.",
                bold=True,
            )
        )
        titled = [_INSTEAD_OF_TITLE[name] for name in title_dates(layout)]
        self.given = Form([*asked, *titled], self._book, lambda: self._today)
        self._lacking.addWidget(self.given)
        for name, text in title_dates(layout).items():
            subject = _INSTEAD_OF_TITLE[name].label.lower()
            self._lacking.addWidget(label(f"Left blank, the {subject} is the title's: {text}.", "quiet"))
        for spec in asked:
            if spec.kind in (Kind.CHOICE, Kind.COMPANY):
                # Nothing is chosen for the clerk: the wrong direction or company moves money.
                self.given.offer(
                    spec.name,
                    {"": "(choose)", **(spec.choices or {name: name for name in sorted(self._book.companies)})},
                    "",
                )
        self.given.set({name: text for name, text in layout.given.items() if text not in DATE_RULES})
        # Either date can follow from the other, but not both.
        if name := next((name for name in _RULES if name in {spec.name for spec in asked}), ""):
            rule, words = _RULES[name]
            box = self.by_rule[name] = QCheckBox(words)
            box.setChecked(layout.given.get(name, MONTH_BEFORE) == rule)
            box.toggled.connect(self._give)
            self._lacking.addWidget(box)
        self.given.changed.connect(self._give)
        self._give()

    def _give(self) -> None:
        if (layout := self._choice.layout) and self.given:
            given = {name: field.text() for name, field in self.given.fields.items() if field.text()}
            for name, box in self.by_rule.items():
                self.given[name].widget.setEnabled(not box.isChecked())
                if box.isChecked():
                    given[name] = _RULES[name][0]
            self._use(replace(layout, given=given))


class ColumnsDialog(Dialog):
    """The same page on its own, for set-up."""

    def __init__(
        self, parent: QWidget, book: Book, choices: Sequence[Choice], use: Callable[[list[Part]], object]
    ) -> None:
        super().__init__(parent, "The export's columns", "Your choices are remembered for the next file.")
        self._use = use
        self.columns = ColumnsPage(book, date.today(), choices)
        self.arrange(column((self.columns, 1)), [self.step("&Use these columns", self._finish)], (90, 40))

    def _finish(self) -> None:
        if self.columns.show_next_unfinished():
            return
        if not (parts := self.columns.parts()):
            raise Refusal("Say which table the sheet holds.")
        self._use(parts)
        self.accept()
