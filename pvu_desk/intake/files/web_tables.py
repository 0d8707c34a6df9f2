"""A web page as Excel shows it: its tables one below another, with the lines of text between them."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from msgspec import Struct

from pvu_desk.intake.files.merges import Merge
from pvu_desk.intake.files.opening import MOST_COLUMNS, MOST_ROWS, refusal
from pvu_desk.intake.files.stored_values import Page, value_text
from pvu_desk.progress import Progress

_CHUNK = 200_000
_UNSEEN = {"script", "style", "title", "xml", "comment", "sup"}  # a footnote's number would join the figure before it
_BREAKS = {"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}


def web_page(file: str, text: str, progress: Progress) -> Page | None:
    """None if it has no table."""
    parser = _Parser()
    for start in range(0, len(text), _CHUNK):
        progress(start, len(text))
        parser.feed(text[start : start + _CHUNK])
    parser.close()
    if parser.tables:
        raise refusal(file, "It is cut short: its table never ends. Export it again.")
    parser.end_text()
    return Page("", parser.rows, parser.merges) if parser.has_table else None


class _Cell(Struct):
    columns: int
    rows: int
    number: str  # in full, where Excel or LibreOffice wrote it beside what is shown


class _Table(Struct):
    row: list[str] | None = None
    cell: _Cell | None = None
    count: int = 0  # of its rows so far
    covered: dict[int, int] = {}  # each column with the count up to which a tall cell covers it
    merges: list[Merge] = []


def _span(text: str | None, most: int) -> int:
    return min(max(int(text), 1), most) if text and text.strip().isdecimal() else 1


class _Parser(HTMLParser):
    """End tags of rows and cells may be left out. A table within a cell gives rows of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.merges: list[Merge] = []
        self.tables: list[_Table] = []
        self.has_table = False
        self._words: list[str] = []
        self._unseen = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th") and self.tables:
            self._start_cell(self.tables[-1], dict(attrs))
        elif tag == "tr" and self.tables:
            self._end_row(self.tables[-1])
            self.tables[-1].row = []
        elif tag == "table":
            self.end_text()
            self.tables.append(_Table())
            self.has_table = True
        elif tag in _UNSEEN:
            self._unseen = tag
        elif tag in _BREAKS:
            self._words.append("\0")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = ""
        elif tag in _BREAKS:
            self._words.append("\0")
        elif tag in ("td", "th") and self.tables:
            self._end_cell(self.tables[-1])
        elif tag == "tr" and self.tables:
            self._end_row(self.tables[-1])
        elif tag in ("table", "body", "html"):
            for _ in self.tables[-1:] if tag == "table" else list(self.tables):
                self._end_table()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._words.append(data)

    def end_text(self) -> None:
        """Text outside any cell, which may say that a section is interstate."""
        self.rows += ([line] for line in self._lines())

    def _lines(self) -> list[str]:
        lines = [" ".join(line.split()) for line in "".join(self._words).split("\0")]
        self._words.clear()
        return [line for line in lines if line]

    def _start_cell(self, table: _Table, attributes: dict[str, str | None]) -> None:
        self._end_cell(table)
        table.row = table.row or []
        table.cell = _Cell(
            _span(attributes.get("colspan"), MOST_COLUMNS),
            _span(attributes.get("rowspan"), MOST_ROWS),
            attributes.get("x:num") or attributes.get("sdval") or "",
        )

    def _end_cell(self, table: _Table) -> None:
        cell, row = table.cell, table.row
        if cell is None or row is None:
            self.end_text()
            return
        while table.covered.get(len(row), 0) > table.count:
            row.append("")
        if cell.rows > 1:
            table.covered |= dict.fromkeys(range(len(row), len(row) + cell.columns), table.count + cell.rows)
            table.merges.append(Merge(len(row), len(self.rows), len(self.rows) + cell.rows - 1))
        row += [_in_full("\n".join(self._lines()), cell.number), *[""] * (cell.columns - 1)]
        table.cell = None

    def _end_row(self, table: _Table) -> None:
        self._end_cell(table)
        if table.row is not None:
            self.rows.append(table.row)
            table.row, table.count = None, table.count + 1

    def _end_table(self) -> None:
        table = self.tables.pop()
        self._end_row(table)
        if self.tables and self.tables[-1].cell and table.count == 1 and len(self.rows[-1]) == 1:
            self._words += self.rows.pop()  # a table of one cell only lays out the cell that holds it
        else:
            last = len(self.rows) - 1
            self.merges += (Merge(merge.column, merge.first_row, min(merge.last_row, last)) for merge in table.merges)


def _in_full(shown: str, number: str) -> str:
    """A rate may be shown rounded. A date's number depends on the workbook, so it stays as shown."""
    if number and re.fullmatch(r"[\d,]*\.?\d*(E[+-]\d+)?|#+", shown.strip("$()%- ")):
        with suppress(ValueError):
            return value_text(float(number), shown.endswith("%"))
    return shown
