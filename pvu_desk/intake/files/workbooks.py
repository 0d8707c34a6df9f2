"""The sheets of .xlsx, .xlsb, .xls and .ods workbooks."""

import io
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pvu_desk.intake.files.marks import PERCENT, Marks, Package
from pvu_desk.intake.files.merges import Merge
from pvu_desk.intake.files.open_document import open_document_pages
from pvu_desk.intake.files.opening import MOST_COLUMNS, ZIP_SIGNATURE, open_zip, refusal
from pvu_desk.intake.files.stored_values import Page, Pages, is_percent_format, value_text
from pvu_desk.progress import Progress

_MOST_CELLS = 60_000_000
_MOST_REMEMBERED = 50_000
_PROTECTED = "It is protected by a password. Open it in Excel, and save a copy without one."


def workbook_pages(file: str, content: bytes, progress: Progress) -> Pages:
    if not content.startswith(ZIP_SIGNATURE):
        yield from _xls_pages(file, content)
        return
    archive = open_zip(file, content)
    if "content.xml" in archive.namelist():
        if b"encryption-data" in b"".join(
            archive.read(member) for member in archive.namelist() if "manifest.xml" in member
        ):
            raise refusal(file, _PROTECTED)
        yield from open_document_pages(archive.open("content.xml"), progress)
    elif "encrypted-package" in archive.namelist():
        raise refusal(file, _PROTECTED)
    elif (package := Package(archive)).is_workbook:
        yield from _excel_pages(file, content, package, progress)
    elif "[Content_Types].xml" in archive.namelist():
        raise refusal(file, "This is a document, not a workbook. A carrier's letter goes in under Letters.")
    else:
        raise refusal(file, "This is a zip archive, not a workbook. Unpack it, and import the files that it holds.")


def _excel_pages(file: str, content: bytes, package: Package, progress: Progress) -> Pages:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in workbook.sheets_metadata:
        if sheet.visible != SheetVisibleEnum.Visible:
            yield Page(sheet.name, hidden=True)
        elif sheet.typ == SheetTypeEnum.WorkSheet:
            marks = package.marks(sheet.name, progress)
            # The library sets aside memory for the whole rectangle, and ends the program if there is too little.
            if (marks.last_row + 1) * (marks.last_column + 1) > _MOST_CELLS:
                raise refusal(
                    f"{file}, sheet {sheet.name}",
                    f"Its cells reach to row {marks.last_row + 1:,} and column {marks.last_column + 1:,}, which is "
                    f"more than the limit of {_MOST_CELLS:,} cells or {MOST_COLUMNS} columns. Delete any stray ones.",
                )
            rows = _rows(partial(workbook.get_sheet_by_name, sheet.name), marks, progress)
            yield Page(sheet.name, rows, marks.merges, height=marks.last_row + 1)


class _Texts(dict[object, str]):
    """Most values stand many times in a sheet."""

    def __missing__(self, value: object) -> str:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        text = value_text(value)
        if value not in (0, 1):  # as keys, these are the same as no and yes
            self[value] = text
        return text


def _rows(load: Callable[[], CalamineSheet], marks: Marks, progress: Progress) -> Iterator[list[str]]:
    # On a thread of its own, so that Cancel need not wait for it.
    pool = ThreadPoolExecutor(1)
    loading = pool.submit(load)
    pool.shutdown(wait=False)
    while wait([loading], 0.1).not_done:
        progress(0, 0)
    sheet, text_of, index = loading.result(), _Texts().__getitem__, -1
    margin = [""] * sheet.start[1] if sheet.start else []
    for index, values in enumerate(sheet.iter_rows() if sheet.start else ()):
        row = [*margin, *map(text_of, values)]
        for column, mark in marks.cells.pop(index, ()):
            if mark != PERCENT:
                row += [""] * (column + 1 - len(row))
                row[column] = mark
            elif len(margin) <= column < len(row):
                row[column] = value_text(values[column - len(margin)], percent=True)
        yield row
    # Below the last value there may still be formulas that have none.
    below = {row: texts for row, cells in marks.cells.items() if (texts := {c: m for c, m in cells if m != PERCENT})}
    for later in range(index + 1, max(below, default=-1) + 1):
        texts = below.get(later, {})
        yield [texts.get(column, "") for column in range(max(texts, default=-1) + 1)]


def _xls_pages(file: str, content: bytes) -> Pages:
    """With xlrd, since python-calamine tells nothing of this format's percentages or errors."""
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise refusal(file, _PROTECTED)
    try:
        # Some report writers chain the file's sectors in a way that Excel accepts and xlrd calls corrupt.
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO(), ignore_workbook_corruption=True
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise refusal(file, _PROTECTED) from None
        raise
    percent = {
        key for key, number_format in book.format_map.items() if is_percent_format(number_format.format_str or "")
    }
    styles = {position for position, style in enumerate(book.xf_list) if style.format_key in percent}

    def text_of(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            return value_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return value_text(
            bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, cell.xf_index in styles
        )

    for sheet in book.sheets():
        merges = [Merge(column, first, after - 1) for first, after, column, _ in sheet.merged_cells]
        rows = ([text_of(cell) for cell in row] for row in sheet.get_rows())
        yield Page(sheet.name, rows, merges, bool(sheet.visibility), sheet.nrows)
