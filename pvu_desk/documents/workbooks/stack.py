"""A sheet of several small tables, one under another. Each sheet starts a page, so this keeps a printout short.

Nothing on it is sorted, so formulas name its cells directly.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl.utils import get_column_letter

from pvu_desk.documents.workbooks.listing import CONTROL_COLUMNS, ControlTotal
from pvu_desk.documents.workbooks.spreadsheet import FIRST_STACKED_ROW, SheetColumn, SheetPlan, Styled


class Stack:
    def __init__(self, name: str, widths: Sequence[float], unprinted: int = 0) -> None:
        """`unprinted` counts the columns at the right that serve the formulas."""
        self.name, self._widths, self._unprinted = name, widths, unprinted
        self._rows: list[Sequence[Any]] = []
        self._styles: list[str] = []
        self._has_inputs = False

    @property
    def next_row(self) -> int:
        return FIRST_STACKED_ROW + len(self._rows)

    @property
    def changed_rows(self) -> str:
        """A formula for the number of rows whose inputs were typed over."""
        letter = get_column_letter(len(self._widths) + len(CONTROL_COLUMNS))
        return f"SUM({self.name}!${letter}:${letter})"

    def cell(self, letter: str, row: int) -> str:
        """As another sheet names it."""
        return f"{self.name}!${letter}${row}"

    def add(self, *cells: Styled | None) -> int:
        """A row outside any table. Returns its number."""
        self._rows.append(cells)
        return self.next_row - 1

    def put(self, row: int, *cells: Styled | None) -> None:
        """Fills in a row that was added blank, since it depends on later ones."""
        self._rows[row - FIRST_STACKED_ROW] = cells

    def paragraph(self, text: str, label: str = "", style: str = "wrap flush") -> None:
        printed = len(self._widths) - self._unprinted
        if label:
            self.add(Styled(label, "wrap flush"), Styled(text, style, span=printed - 1))
        else:
            self.add(Styled(text, style, span=printed))

    def section(self, title: str, note: str = "") -> None:
        self.add()
        self.add(Styled(title, "text section"))
        if note:
            self.paragraph(note)

    def table(self, styles: Mapping[str, str]) -> None:
        """Starts one, given the style under each heading."""
        self._styles = list(styles.values())
        headings = [Styled(heading, f"{style.split()[0]} heading") for heading, style in styles.items()]
        controls = [Styled(column.heading, "plain heading") for column in CONTROL_COLUMNS]
        self._has_inputs = any("input" in style for style in self._styles)
        self._rows.append(self._padded(headings) + controls if self._has_inputs else headings)

    def row(self, *cells: Any) -> int:
        """Of the last table. Returns its number."""
        styled = [
            cell if type(cell) is Styled else Styled(cell, style)
            for cell, style in zip(cells, self._styles, strict=False)
        ]
        if not self._has_inputs:
            return self.add(*styled)
        control = ControlTotal([cell.style for cell in styled], len(self._widths), places=9)
        return self.add(*self._padded(styled), *control.cells(styled, self.next_row))

    def total(self, *cells: Any) -> int:
        styles = (f"{style.split()[0].replace('wrap', 'text')} total" for style in self._styles)
        return self.add(*map(Styled, cells, styles))

    def plan(self, title: str, subtitle: str) -> SheetPlan:
        columns = [*(SheetColumn("", width) for width in self._widths), *CONTROL_COLUMNS]
        unprinted = self._unprinted + len(CONTROL_COLUMNS)
        return SheetPlan(
            self.name, title, subtitle, columns, self._rows, unprinted=unprinted, portrait=True, stacked=True
        )

    def _padded(self, cells: Sequence[Styled]) -> list[Any]:
        return [*cells, *[None] * (len(self._widths) - len(cells))]
