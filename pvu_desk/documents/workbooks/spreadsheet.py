"""Writing .xlsx files whose formulas carry their results.

openpyxl makes the workbook, its styles and its print setup. It cannot store a formula's result, which Protected View
and mail previews need, so the cells are written here and put into each saved sheet.
"""

import io
import re
import shutil
import tempfile
import textwrap
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from gzip import GzipFile
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape

from msgspec import Struct
from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import MultiCellRange
from openpyxl.worksheet.properties import PageSetupProperties

from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.values import printable
from pvu_desk.safe_files import exporting

EXCEL_ROWS = 1_048_576
ZIP64_FROM = 2_000_000_000  # bytes of one sheet's cells; a plain zip part ends at 2 GiB
FIRST_ROW = 5  # under the title, the subtitle, a blank row and the headings
FIRST_STACKED_ROW = 3
_EPOCH = date(1899, 12, 30).toordinal()
_FORMATS = {
    "text": "@",
    "wrap": "@",
    "words": "General",
    "date": "mm/dd/yyyy",
    "short-date": "mm/dd/yy",
    "money": "#,##0.00_);(#,##0.00)",
    "dollars": '"$"#,##0.00_);("$"#,##0.00)',
    "units": "#,##0.00",
    "count": "#,##0",
    "percent": "0.00%",
    "rate": "0.000000##",
    "plain": "General",
}
_LINE_POINTS, _TALLEST_ROW, _LETTERS_PER_UNIT = 12, 409, 1.08
_BOLD_WIDTH = 1.1
_FONT = Font(name="Arial", size=9)
_INK = "1F3A5F"
_TEXT_COLORS = {"heading": "FFFFFF", "input": "0000FF", "title": _INK, "section": _INK}


class Formula(Struct, frozen=True, gc=False):
    text: str
    result: Decimal | int | str


class Styled(Struct, frozen=True, gc=False):
    """A cell that departs from its column's style."""

    value: Any
    style: str
    span: int = 1  # columns; only on a sheet of several tables


class SheetColumn(Struct, frozen=True):
    heading: str
    width: float
    style: str = "text"  # a key of _FORMATS, then perhaps “input”, “key”, “total”, “bold” or “left”


class SheetPlan(Struct, frozen=True):
    name: str
    title: str
    subtitle: str
    columns: Sequence[SheetColumn]
    rows: Iterable[Sequence[Any]]
    size: int = 0  # rows, for progress
    unprinted: int = 0  # columns at the right that serve the formulas
    portrait: bool = False
    filtered: bool = False
    footer_rows: int = 0  # they stay out of the filter
    stacked: bool = False  # several tables, whose rows bring their own headings and styles


def cells_under(columns: Sequence[SheetColumn], cells: Mapping[str, Any]) -> list[Any]:
    """A row from cells that are named by their columns' headings. The other cells are blank."""
    headings = [column.heading for column in columns]
    row: list[Any] = [None] * len(columns)
    for heading, cell in cells.items():
        row[headings.index(heading)] = cell
    return row


def totals_row(columns: Sequence[SheetColumn], cells: Sequence[Any]) -> list[Styled]:
    padded = [*cells, *[None] * (len(columns) - len(cells))]
    return [Styled(cell, f"{column.style.split()[0]} total") for column, cell in zip(columns, padded, strict=True)]


def rounded(expression: str) -> str:
    """To two places. The inner ROUND clears binary noise, so that a true half cent goes up."""
    return f"ROUND(ROUND({expression},9),2)"


def fraction(percentage: Decimal | int | None) -> Decimal | None:
    return None if percentage is None else Decimal(percentage) / 100


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH


def check_formula(difference: str) -> Formula:
    return Formula(f'IF(ROUND({difference},2)=0,"OK","DIFFERS")', "OK")


def write_workbook(path: Path, plans: Sequence[SheetPlan], progress: Progress = unwatched) -> None:
    workbook = Workbook()
    workbook.properties.creator = "PVU Desk"
    # Column widths count digits of the default font, so that must be the cells' own, and one that every machine has.
    workbook._fonts = IndexedList([_FONT])  # type: ignore[attr-defined]
    workbook._named_styles["Normal"].font = _FONT  # type: ignore[attr-defined]
    workbook.calculation.fullCalcOnLoad = True
    styles = _Styles(workbook)
    with exporting(path) as partial, tempfile.TemporaryFile() as scratch:
        # Packed, since a long schedule's cells would otherwise take gigabytes.
        with GzipFile(fileobj=scratch, mode="wb", compresslevel=1, filename="") as cells:
            extents = _write_cells(workbook, plans, styles, cells, progress)
        skeleton = io.BytesIO()
        workbook.save(skeleton)
        scratch.seek(0)
        with GzipFile(fileobj=scratch, mode="rb", filename="") as cells:
            _fill(skeleton, cells, extents, partial, progress)


def _write_cells(
    workbook: Workbook, plans: Sequence[SheetPlan], styles: "_Styles", cells: GzipFile, progress: Progress
) -> list[tuple[int, int, str]]:
    """For each sheet: where its cells start, their length, and the range that they fill."""
    extents, done, everything = [], 0, sum(plan.size for plan in plans)
    for position, plan in enumerate(plans):
        start, last_row = cells.tell(), FIRST_ROW - 1
        cells.write(_top_rows(plan, styles).encode())
        for last_row, row in enumerate(_row_markup(plan, styles), _first_row(plan)):
            cells.write(row.encode())
            if last_row % 2000 == 0:
                progress(done + last_row, everything)
        done += plan.size
        extents.append((start, cells.tell() - start, f"A1:{get_column_letter(len(plan.columns))}{last_row}"))
        _set_up(workbook.worksheets[0] if position == 0 else workbook.create_sheet(), plan, last_row)
    return extents


class _Styles(dict[str, int]):
    """Style numbers by name, registered with the workbook on first use."""

    def __init__(self, workbook: Workbook) -> None:
        super().__init__()
        self._sheet = workbook.worksheets[0]

    def __missing__(self, name: str) -> int:
        kind, *marks = name.split()
        cell = Cell(self._sheet, row=1, column=1)
        cell.number_format = _FORMATS[kind]
        color = next((color for mark, color in _TEXT_COLORS.items() if mark in marks), "000000")
        cell.font = Font(
            name=_FONT.name,
            size=14 if "title" in marks else _FONT.size,
            color=color,
            bold=bool({"heading", "title", "section", "total", "bold"} & set(marks)),
        )
        left = kind in ("text", "wrap", "words") or "left" in marks
        cell.alignment = Alignment(
            horizontal="left" if left else "right",
            vertical="top",
            wrap_text=kind == "wrap" or "heading" in marks,
            indent=1 if left and not {"title", "section", "flush"} & set(marks) else 0,
        )
        if "heading" in marks:
            cell.fill = PatternFill("solid", fgColor=_INK)
            cell.border = Border(left=Side("thin", color="FFFFFF"))
        if "total" in marks:
            cell.border = Border(top=Side("thin"))
            cell.fill = PatternFill("solid", fgColor="EEF2F7")
        self[name] = cell.style_id
        return self[name]


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    # Excel reads _x0041_ as a character's code, so a literal one needs its underscore coded.
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(printable(text)))


def _cell(place: str, style: int, value: Any) -> str:
    kind = type(value)
    if isinstance(value, str):
        return f'<c r="{place}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{_text(value)}</t></is></c>'
    if kind is Formula:
        if type(value.result) is str:
            return f'<c r="{place}" s="{style}" t="str"><f>{escape(value.text)}</f><v>{_text(value.result)}</v></c>'
        return f'<c r="{place}" s="{style}"><f>{escape(value.text)}</f><v>{value.result}</v></c>'
    if value is None:
        return f'<c r="{place}" s="{style}"/>'
    return f'<c r="{place}" s="{style}"><v>{day_number(value) if kind is date else value}</v></c>'


def _first_row(plan: SheetPlan) -> int:
    return FIRST_STACKED_ROW if plan.stacked else FIRST_ROW


def _top_rows(plan: SheetPlan, styles: _Styles) -> str:
    titles = (
        f'<row r="1" ht="22" customHeight="1">{_cell("A1", styles["text title"], plan.title)}</row>'
        f'<row r="2">{_cell("A2", styles["text flush"], plan.subtitle)}</row>'
    )
    if plan.stacked:
        return titles
    headings = "".join(
        _cell(
            f"{get_column_letter(position)}{FIRST_ROW - 1}",
            styles[f"{column.style.split()[0]} heading"],
            column.heading,
        )
        for position, column in enumerate(plan.columns, 1)
    )
    # A filter arrow covers the last line of its heading.
    lines = max(_line_count(column.heading, column.width) for column in plan.columns) + (1 if plan.filtered else 0)
    return f'{titles}<row r="{FIRST_ROW - 1}" ht="{lines * _LINE_POINTS + 5}" customHeight="1">{headings}</row>'


def _row_markup(plan: SheetPlan, styles: _Styles) -> Iterable[str]:
    columns = [(get_column_letter(position), styles[column.style]) for position, column in enumerate(plan.columns, 1)]
    wrapping = [(position, column.width) for position, column in enumerate(plan.columns) if column.style == "wrap"]
    for number, row in enumerate(plan.rows, _first_row(plan)):
        if plan.stacked:
            wrapping = _wrapping_cells(plan, row)
        cells = [
            _cell(f"{letter}{number}", styles[value.style], value.value)
            if type(value) is Styled
            else _cell(f"{letter}{number}", style, value)
            for (letter, style), value in zip(columns, row, strict=False)
        ]
        # LibreOffice does not fit a row to its wrapped text on opening, so the height is set here.
        lines = max(
            [_line_count(row[position], width) for position, width in wrapping if position < len(row)], default=1
        )
        height = f' ht="{min(lines * _LINE_POINTS + 3, _TALLEST_ROW)}" customHeight="1"' if lines > 1 else ""
        yield f'<row r="{number}"{height}>{"".join(cells)}</row>'


def _wrapping_cells(plan: SheetPlan, row: Sequence[Any]) -> list[tuple[int, float]]:
    """Each with its position and its width."""
    return [
        (position, sum(column.width for column in plan.columns[position : position + cell.span]))
        for position, cell in enumerate(row)
        if type(cell) is Styled and {"wrap", "heading"} & set(cell.style.split())
    ]


def _merged_ranges(plan: SheetPlan) -> list[str]:
    return [
        f"{get_column_letter(position)}{number}:{get_column_letter(position + cell.span - 1)}{number}"
        for number, row in enumerate(plan.rows, FIRST_STACKED_ROW)
        for position, cell in enumerate(row, 1)
        if type(cell) is Styled and cell.span > 1
    ]


@lru_cache(maxsize=4096)
def _line_count(value: Any, width: float) -> int:
    text = value.value if type(value) is Styled else value
    bold = type(value) is Styled and value.style.endswith(("bold", "total", "heading"))
    letters = int((width - 2) * _LETTERS_PER_UNIT / (_BOLD_WIDTH if bold else 1))
    return len(textwrap.wrap(text, letters, break_long_words=False)) if type(text) is str else 1


def _set_up(sheet: Any, plan: SheetPlan, last_row: int) -> None:
    sheet.title = plan.name
    for position, column in enumerate(plan.columns, 1):
        sheet.column_dimensions[get_column_letter(position)].width = column.width
    if plan.stacked:
        sheet.merged_cells = MultiCellRange(" ".join(_merged_ranges(plan)))
    else:
        sheet.freeze_panes = f"A{FIRST_ROW}"
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = _LINE_POINTS + 0.75, True
    sheet.sheet_view.showGridLines = plan.filtered
    if plan.filtered:
        sheet.auto_filter.ref = f"A{FIRST_ROW - 1}:{get_column_letter(len(plan.columns))}{last_row - plan.footer_rows}"
    sheet.print_area = f"A1:{get_column_letter(len(plan.columns) - plan.unprinted)}{last_row}"
    sheet.print_title_rows = f"1:{FIRST_STACKED_ROW if plan.stacked else FIRST_ROW - 1}"
    sheet.page_setup.orientation = "portrait" if plan.portrait else "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_LETTER
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.page_margins.top, sheet.page_margins.bottom, sheet.page_margins.footer = 0.5, 0.7, 0.35
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"


def _fill(
    skeleton: IO[bytes], cells: GzipFile, extents: Sequence[tuple[int, int, str]], path: Path, progress: Progress
) -> None:
    by_name = {f"xl/worksheets/sheet{position}.xml": extent for position, extent in enumerate(extents, 1)}
    with (
        zipfile.ZipFile(skeleton) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
    ):
        for name in source.namelist():
            # Only where it is needed, since some programs cannot read it. A streamed part must say so beforehand.
            is_large = name in by_name and by_name[name][1] > ZIP64_FROM
            with target.open(name, "w", force_zip64=is_large) as member:
                if name not in by_name:
                    shutil.copyfileobj(source.open(name), member)
                    continue
                start, length, dimension = by_name[name]
                markup = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="{dimension}"', source.read(name).decode())
                head, tail = re.split(r"<sheetData\s*/>|<sheetData>.*</sheetData>", markup, flags=re.S)
                member.write(f"{head}<sheetData>".encode())
                cells.seek(start)
                while length:
                    progress(0, 0)
                    length -= member.write(cells.read(min(length, 1 << 18)))
                member.write(f"</sheetData>{tail}".encode())
