"""Cells merged down a column: a workbook stores the value once, and the reader sees it on every row."""

from collections.abc import Iterable

from msgspec import Struct


class Merge(Struct, frozen=True):
    """Counted from 0; `last_row` is included."""

    column: int
    first_row: int
    last_row: int


class Carried(str):
    """The text of a merged cell, on a row below its first."""

    __slots__ = ()


def carry_down(rows: list[list[str]], merges: Iterable[Merge]) -> list[list[str]]:
    """A row with nothing of its own is only the lower part of a tall one, and stays blank."""
    reached: dict[int, int] = {}  # so that overlapping merges in a broken file cost one pass
    for merge in sorted(merges, key=lambda merge: merge.first_row):
        column, first = merge.column, merge.first_row
        if first >= len(rows) or column >= len(rows[first]) or first <= reached.get(column, -1):
            continue
        reached[column] = merge.last_row
        text = Carried(rows[first][column])
        for row in rows[first + 1 : merge.last_row + 1]:
            if row and text.strip():
                row += [""] * (column + 1 - len(row))
                row[column] = text
    return rows
