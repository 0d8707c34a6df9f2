"""Cells that hold no value, and the marks that spreadsheets put around text."""

import re
from collections import deque
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import count
from operator import itemgetter

from pvu_desk.records.values import parse_number

UNSTORED_FORMULA = "#FORMULA"
_GROUPED = re.compile(r" *([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d+)? *")
_DEBIT_OR_CREDIT = re.compile(r"^[CD]R\.?|[CD]R\.?$", re.I)
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)")


def cell_at(row: list[str], position: int) -> str:
    """Rows lack their trailing blank cells."""
    return row[position].strip() if position < len(row) else ""


def cells_at(positions: Sequence[int]) -> Callable[[list[str]], tuple[str, ...]]:
    """Picks those cells from a row, as they stand."""
    if len(positions) < 2:
        return lambda row: tuple([row[at] if at < len(row) else "" for at in positions])
    pick, width = itemgetter(*positions), max(positions) + 1
    blanks = [""] * width
    return lambda row: pick(row if len(row) >= width else row + blanks)


def distinct_cells(rows: list[list[str]], first: int, positions: Sequence[int]) -> dict[tuple[str, ...], int]:
    """What the rows from `first` on hold in those columns, each with the first row that holds it, in that order."""
    found: dict[tuple[str, ...], int] = {}
    deque(map(found.setdefault, map(cells_at(positions), rows[first:]), count(first)), maxlen=0)
    return found


def bad_cell(text: str) -> str:
    """Why the cell has no value; blank when it has one."""
    if not text.startswith("#"):
        return ""
    if text == UNSTORED_FORMULA:
        return (
            "It is a formula with no stored value. Open the workbook in Excel and save it, so that the value is stored."
        )
    return f"It holds the spreadsheet error {text}, not a value." if _ERROR.fullmatch(text) else ""


def unguarded(text: str) -> str:
    """Without the apostrophe or ="…" that keeps a spreadsheet from reading text as a number or formula."""
    if text.startswith("'") and (text[1:2] in tuple("=+-@#'") or text[1:].isdigit()):
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


@lru_cache(maxsize=4096, typed=True)
def plain_figure(cell: str) -> Decimal | None:
    """Quickly, and only where the cell is its own and there is no doubt about it."""
    if type(cell) is str and cell.isascii() and len(cell) < 13:
        if cell.replace(".", "", 1).isdigit():
            return Decimal(cell)
        if _GROUPED.fullmatch(cell):
            return Decimal(cell.replace(",", ""))
    return None


@lru_cache(maxsize=4096)
def figure(text: str) -> Decimal | None:
    """Reports write a credit as 12.50CR, and nothing as a dash."""
    bare = unguarded(text).replace("$", "").strip()
    if bare.lower() in ("", "n/a", "na", "-"):
        return Decimal(0) if bare == "-" else None
    if (quick := plain_figure(bare)) is not None:
        return quick
    if (unmarked := _DEBIT_OR_CREDIT.sub("", bare)) not in (bare, ""):
        return -abs(parse_number(unmarked)) if "CR" in bare.upper() else parse_number(unmarked)
    return parse_number(bare)
