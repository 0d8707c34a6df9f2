"""Any table file as sheets of text cells, so that one path reads them all."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec import Struct

from pvu_desk.display import listed
from pvu_desk.intake.files.merges import carry_down
from pvu_desk.intake.files.opening import (
    MOST_COLUMNS,
    MOST_ROWS,
    OLE_SIGNATURE,
    ZIP_SIGNATURE,
    decode,
    delimiter_of,
    read_limited,
    refusal,
)
from pvu_desk.intake.files.printed_reports import printed_rows
from pvu_desk.intake.files.stored_values import Pages
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled, Progress, unwatched

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_BARE_XLS = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x10]\x00")  # Excel 2 to 4, which old report writers still save
_MARKUP = re.compile(r"\s*(<[?!a-z][^>]*>(?![,;|])|mime-version:|[^,;|\t]{0,500}<table\b)", re.I)
_MOST_SHARED = 50_000
csv.field_size_limit(1_000_000)


class Sheet(Struct, frozen=True):
    file: str
    name: str  # blank for a text file
    rows: list[list[str]]  # without their trailing blank cells
    widths: list[int] = []  # with them, for delimited text
    delimiter: str = ""

    @property
    def label(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    @property
    def title_place(self) -> str:
        return f"{self.label}, title"

    def place(self, index: int) -> str:
        return f"{self.label}, row {index + 1}"


def read_sheets(path: Path, progress: Progress = unwatched) -> list[Sheet]:
    """Goes by the content, since billing systems name text files and web pages .xls."""
    content, file = read_limited(path), path.name
    if content.startswith(b"%PDF"):
        raise refusal(file, "This is a PDF, not a table. A carrier's letter goes in under Letters.")
    if content.startswith((ZIP_SIGNATURE, OLE_SIGNATURE)) or _BARE_XLS.match(content):
        from pvu_desk.intake.files.workbooks import workbook_pages

        return _visible_sheets(file, workbook_pages(file, content, progress), progress)
    text = decode(file, content)
    if not _MARKUP.match(text):
        return [text_sheet(file, text, progress)]
    from pvu_desk.intake.files.markup import markup_pages

    return _visible_sheets(file, markup_pages(file, content, text, progress), progress)


def _visible_sheets(file: str, pages: Pages, progress: Progress) -> list[Sheet]:
    sheets, hidden = [], []
    try:
        for page in pages:
            if page.hidden:
                hidden.append(f"“{page.name}”")
            else:
                rows = _limited(file, page.rows, page.height, progress)
                sheets.append(Sheet(file, page.name, carry_down(rows, page.merges)))
    except (Refusal, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # the libraries raise every kind for a broken file, and a Rust panic is no Exception
        cause = f"It cannot be read as a workbook ({error}). If Excel opens it, save it there as .xlsx."
        raise refusal(file, cause) from error
    if hidden and not any(sheet.rows for sheet in sheets):
        raise refusal(file, f"Its visible sheets hold no rows, and hidden ones are not read. Unhide {listed(hidden)}.")
    return sheets


def text_sheet(file: str, text: str, progress: Progress = unwatched) -> Sheet:
    """Also reads rows pasted from Excel, which arrive with tabs."""
    if _MARKUP.match(text):
        raise refusal(file, "This is a web page or XML. Open it in Excel and save it as CSV.")
    height = text.count("\n")
    if height > MOST_ROWS:
        raise _too_many_rows(file)
    if printed := printed_rows(text):
        return Sheet(file, "", _limited(file, printed, height, progress))
    widths: list[int] = []
    delimiter = delimiter_of(text)
    rows = _limited(file, _text_rows(file, text, delimiter, widths), height, progress)
    return Sheet(file, "", rows, widths, delimiter)


def _text_rows(file: str, text: str, delimiter: str, widths: list[int]) -> Iterator[list[str]]:
    lines = io.StringIO(text.replace("\r\r\n", "\r\n"), newline="").readlines()
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    started = 0
    shared: dict[str, str] = {}  # most cells repeat one above them, and need no memory of their own
    try:
        for row in reader:
            # An unclosed quote would swallow every row after it.
            if reader.line_num > started + 1 and "".join(lines[started : reader.line_num]).count('"') % 2:
                raise csv.Error("a quotation mark is never closed")
            started = reader.line_num
            widths.append(len(row))
            if len(shared) > _MOST_SHARED:
                shared.clear()
            yield [*map(shared.setdefault, row, row)]
    except csv.Error as error:
        raise refusal(f"{file}, row {started + 1}", f"It cannot be split into cells: {error}.") from None


def _limited(file: str, rows: Iterable[list[str]], height: int, progress: Progress) -> list[list[str]]:
    kept: list[list[str]] = []
    for row in rows:
        while row and not row[-1].strip():
            row.pop()
        if len(row) > MOST_COLUMNS:
            raise refusal(f"{file}, row {len(kept) + 1}", f"It has more than the limit of {MOST_COLUMNS} columns.")
        if len(kept) >= MOST_ROWS:
            if row:
                raise _too_many_rows(file)
            continue
        if len(kept) % 2000 == 0:
            progress(len(kept), height)
        kept.append(row)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _too_many_rows(file: str) -> Refusal:
    return refusal(file, f"It has more than the limit of {MOST_ROWS:,} rows. Split it by year.")
