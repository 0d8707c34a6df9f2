"""A sheet of rows that a reader may sort, filter and type over without silently spoiling a total.

A sort moves a row's formulas as a copy would, and leaves references from elsewhere pointing at the old place. So a
formula names only cells of its own row and fixed cells of other sheets, and other sheets find these rows by a key.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from openpyxl.utils import column_index_from_string, get_column_letter

from pvu_desk.documents.workbooks.spreadsheet import (
    EXCEL_ROWS,
    FIRST_ROW,
    Formula,
    SheetColumn,
    SheetPlan,
    Styled,
    cells_under,
    day_number,
    totals_row,
)
from pvu_desk.rules.money import NO_MONEY

ROWS_PER_SHEET = EXCEL_ROWS - FIRST_ROW - 1  # a blank row and the total follow
PLAIN_SUMS_UP_TO = 2_000  # rows; searching so few costs nothing, and the formula is easier to read
_GUARDED = {"input", "date", "short-date", "key"}
CONTROL_COLUMNS = (SheetColumn("Control total", 15, "plain"), SheetColumn("Changed", 10, "plain"))


class ControlTotal:
    """The sum of a row's inputs, dates and keys, which shows a change even where that moves no money."""

    def __init__(self, styles: Sequence[str], position: int, places: int) -> None:
        """It stands in the column at `position`. A change in an input shows if it is within `places` decimals."""
        self._guarded = [at for at, style in enumerate(styles) if _GUARDED & set(style.split())]
        control = get_column_letter(position + 1)
        self._changed = f"IF(ROUND(SUM({_row_ranges(self._guarded)})-{control}{{0}},{places})=0,0,1)"

    def cells(self, row: Sequence[Any], number: int) -> tuple[Any, ...]:
        """Those under `CONTROL_COLUMNS`; none for a row that has nothing to guard."""
        if not self._guarded:
            return ()
        return sum([number_in(row[at]) for at in self._guarded]), Formula(self._changed.format(number), 0)


class Listing:
    """Rows that may need several sheets. Each ends with its control total."""

    def __init__(self, name: str, columns: Sequence[SheetColumn], count: int) -> None:
        self.name, self._columns, self._count, self._size = name, (*columns, *CONTROL_COLUMNS), count, ROWS_PER_SHEET
        self._names = [name, *(f"{name}_{page + 1}" for page in range(1, (count - 1) // self._size + 1))]
        self._control = ControlTotal([column.style for column in columns], len(columns), places=5)

    def at(self, index: int) -> tuple[str, int]:
        """The sheet and row where it is written."""
        page, offset = divmod(index, self._size)
        return self._names[page], FIRST_ROW + offset

    def sum_formula(self, key: str, key_cell: str, amount: str, indexes: Sequence[int]) -> str:
        """Adds the rows that have this key, which are written at these indexes."""

        def sum_if(keys: str, amounts: str) -> str:
            return f"SUMIF({keys},{key_cell},{amounts})"

        if self._count <= PLAIN_SUMS_UP_TO and len(self._names) == 1:
            return sum_if(whole_column(self.name, key), whole_column(self.name, amount))
        terms = []
        for sheet, places in groupby(map(self.at, indexes), key=lambda place: place[0]):
            rows = [row for _, row in places]
            keys, amounts = (f"{_quoted(sheet)}!${letter}${rows[0]}:${letter}${rows[-1]}" for letter in (key, amount))
            anywhere = sum_if(whole_column(sheet, key), whole_column(sheet, amount))
            terms.append(f"IF(COUNTIF({keys},{key_cell})={len(rows)},{sum_if(keys, amounts)},{anywhere})")
        return "+".join(terms) or "0"

    def over_all_rows(self, formula: Callable[[str], str]) -> str:
        """Adds up a formula over the sheets. It is given each one's range, with {0} for the column."""
        ranges = (
            f"{_quoted(name)}!${{0}}${FIRST_ROW}:${{0}}${FIRST_ROW + len(indexes) - 1}"
            for name, indexes in self._pages()
            if indexes
        )
        return "+".join(map(formula, ranges)) or "0"

    @property
    def changed_rows(self) -> str:
        return self.over_all_rows(lambda rows: f"SUM({rows.format(get_column_letter(len(self._columns)))})")

    def plans(
        self, title: str, subtitle: str, row: Callable[[int], Sequence[Any]], *, unprinted: int, totaled: str
    ) -> Iterator[SheetPlan]:
        for name, indexes in self._pages():
            rows = ((*cells, *self._control.cells(cells, r)) for r, cells in enumerate(map(row, indexes), FIRST_ROW))
            yield SheetPlan(
                name,
                title,
                subtitle,
                self._columns,
                self._with_total(rows, totaled),
                len(indexes),
                unprinted + len(CONTROL_COLUMNS),
                filtered=True,
                footer_rows=2,
            )

    def _pages(self) -> Iterator[tuple[str, range]]:
        for page, name in enumerate(self._names):
            yield name, range(page * self._size, min((page + 1) * self._size, self._count))

    def _with_total(self, rows: Iterable[Sequence[Any]], letter: str) -> Iterator[Sequence[Any]]:
        """A blank row keeps the total out of the filter, and so out of a sort."""
        at, amount, last = column_index_from_string(letter) - 1, NO_MONEY, FIRST_ROW - 1
        for row in rows:
            amount += number_in(row[at])
            last += 1
            yield row
        yield ()
        formula = Formula(f"SUBTOTAL(9,{letter}{FIRST_ROW}:{letter}{last + 1})", amount)
        cells = {self._columns[0].heading: "Total", self._columns[at].heading: formula}
        yield totals_row(self._columns, cells_under(self._columns, cells))


def whole_column(sheet: str, letter: str) -> str:
    return f"{_quoted(sheet)}!${letter}:${letter}"


def number_in(cell: object) -> Decimal | int:
    """What SUM makes of it."""
    if isinstance(cell, Decimal | int):
        return cell
    if isinstance(cell, date):
        return day_number(cell)
    if isinstance(cell, Formula):
        return number_in(cell.result)
    return number_in(cell.value) if isinstance(cell, Styled) else 0


def _quoted(sheet: str) -> str:
    return sheet if sheet.isidentifier() else f"'{sheet}'"


def _row_ranges(positions: Sequence[int]) -> str:
    """“D{0}:F{0},J{0}”."""
    ranges = []
    for _, run in groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0]):
        cells = [f"{get_column_letter(position + 1)}{{0}}" for _, position in run]
        ranges.append(cells[0] if len(cells) == 1 else f"{cells[0]}:{cells[-1]}")
    return ",".join(ranges)
