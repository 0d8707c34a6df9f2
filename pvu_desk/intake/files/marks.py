"""What python-calamine does not tell of an .xlsx or .xlsb sheet: percent formats, cells with no value, and merges."""

import posixpath
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from pvu_desk.intake.files.cells import UNSTORED_FORMULA
from pvu_desk.intake.files.merges import Merge
from pvu_desk.intake.files.stored_values import percent_styles
from pvu_desk.progress import Progress

PERCENT = "%"
_CHUNK = 1_000_000
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
# Record types of the binary format, from Microsoft's [MS-XLSB].
_ROW, _NUMBER_FORMAT, _STYLE, _SHEET, _MERGE, _CELL_STYLES_BEGIN = 0, 44, 47, 156, 176, 617
_VALUES, _ERRORS, _SHORT_CELLS = range(2, 12), (3, 11), range(13, 19)
_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class Marks:
    """Rows and columns are counted from 0."""

    def __init__(self) -> None:
        self.cells: dict[int, list[tuple[int, str]]] = defaultdict(list)  # by row: a column, and PERCENT or its text
        self.merges: list[Merge] = []
        self.last_row = self.last_column = 0  # with a value; the column is exact only beyond Z

    def reach(self, row: int, column: int) -> None:
        self.last_row, self.last_column = max(row, self.last_row), max(column, self.last_column)


class Package:
    """The parts of a workbook, found as Excel finds them."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lower().lstrip("/"): name for name in archive.namelist()}
        usual = next((name for name in ("xl/workbook.xml", "xl/workbook.bin") if name in self._members), "")
        self._workbook = usual or next((path for _, kind, path in self._related("") if kind == "officeDocument"), "")
        self._parts = list(self._related(self._workbook))
        self._is_binary = self._workbook.endswith(".bin")

    @property
    def is_workbook(self) -> bool:
        return any(kind in ("worksheet", "chartsheet") for _, kind, _ in self._parts)

    def marks(self, sheet: str, progress: Progress) -> Marks:
        relation = self._sheet_relations()[sheet]
        path = next(path for part_id, _, path in self._parts if part_id == relation)
        with self._archive.open(self._members[path]) as stream:
            scan = _binary_marks if self._is_binary else _xml_marks
            return scan(stream, self._percent_styles(), progress)

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._members[path]) if path in self._members else b""

    def _related(self, path: str) -> Iterator[tuple[str, str, str]]:
        """Each part's id, kind and path."""
        folder, name = posixpath.split(path)
        for relationship in _named(self._read(posixpath.join(folder, "_rels", f"{name}.rels")), "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, relationship.get("Target", "").replace("\\", "/")))
            yield (
                relationship.get("Id", ""),
                relationship.get("Type", "").rpartition("/")[2],
                target.lstrip("/").lower(),
            )

    def _sheet_relations(self) -> dict[str, str]:
        content = self._read(self._workbook)
        if not self._is_binary:
            return {
                sheet.get("name", ""): value
                for sheet in _named(content, "sheet")
                for attribute, value in sheet.items()
                if attribute.endswith("}id")
            }
        sheets = ((_wide_text(record, 8), record) for kind, record in _records(content) if kind == _SHEET)
        return {_wide_text(record, 12 + 2 * len(relation)): relation for relation, record in sheets}

    def _percent_styles(self) -> set[int]:
        usual = "xl/styles.bin" if self._is_binary else "xl/styles.xml"
        content = self._read(next((path for _, kind, path in self._parts if kind == "styles"), usual))
        if not self._is_binary:
            formats = (number_format for group in _named(content, "numFmts") for number_format in group)
            return percent_styles(
                {
                    int(number_format.get("numFmtId", 0)): number_format.get("formatCode", "")
                    for number_format in formats
                },
                [int(style.get("numFmtId") or 0) for group in _named(content, "cellXfs") for style in group],
            )
        codes: dict[int, str] = {}
        styles: list[int] = []
        for kind, record in _records(content):
            if kind == _NUMBER_FORMAT:
                codes[int.from_bytes(record[:2], "little")] = _wide_text(record, 2)
            elif kind == _CELL_STYLES_BEGIN:
                styles.clear()  # those before it are named styles
            elif kind == _STYLE:
                styles.append(int.from_bytes(record[2:4], "little"))
        return percent_styles(codes, styles)


def _named(markup: bytes, name: str) -> Iterable[Element]:
    """In any namespace, since Strict Open XML has its own."""
    return fromstring(markup.strip()).iterfind(f".//{{*}}{name}") if markup.strip() else ()


@cache
def _column_of(letters: bytes) -> int:
    return reduce(lambda before, letter: before * 26 + letter - 64, letters.upper(), 0) - 1


def _xml_marks(stream: IO[bytes], percent: set[int], progress: Progress) -> Marks:
    """By searching the text, which takes a tenth of the time that parsing it would."""
    markup = stream.read(_CHUNK)
    root = re.search(rb"<([\w.-]+:|)(?:sheetData|worksheet)\b", markup)
    scan = _XmlScan(root[1] if root else b"", percent)
    while more := stream.read(_CHUNK):
        progress(0, 0)
        rows, end, rest = markup.rpartition(scan.row_end)
        scan.take(rows + end)
        markup = rest + more
    scan.take(markup)
    return scan.marks


class _XmlScan:
    def __init__(self, prefix: bytes, percent: set[int]) -> None:
        def pattern(text: bytes) -> re.Pattern[bytes]:
            return re.compile(text.replace(b"~", re.escape(prefix)))

        self.marks, self.row_end, self._prefix = Marks(), b"</%brow>" % prefix, prefix
        self._row = self._column = -1
        styles = b"|".join(b"%d" % style for style in percent)
        self._percent = pattern(rb"""s=["'](?:%b)["']""" % styles) if percent else None
        self._unusual_cell = pattern(rb'<~c(?=[\s>/])(?! r="[A-Z]\d{1,6}")[^>]*>')
        self._row_or_cell = pattern(rb"<~(row|c)(?=[\s>/])([^>]*)>")
        self._error = pattern(rb"""t=["']e["'][^>]*(?<!/)>(?:(?!</~c>)[\s\S])*?<~v>([^<]*)""")
        self._unstored = pattern(rb"<~f(?:\s[^>]*)?(?:/>|(?<!/)>[^<]*</~f>)\s*(?:<~v\s*/>|<~v></~v>)?\s*</~c>")
        self._merge = pattern(rb"""<~mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]+(\d+)""")

    def take(self, markup: bytes) -> None:
        """Whole rows, in order."""
        unusual = self._unusual_cell.findall(markup)
        if not all(map(_ADDRESS.search, unusual)):
            markup = self._row_or_cell.sub(self._addressed, markup)
            unusual = self._unusual_cell.findall(markup)
        for tag in unusual:
            if not tag.endswith(b"/>") and (address := _ADDRESS.search(tag)):
                self.marks.reach(int(address[2]) - 1, _column_of(address[1]))
        last_value = max(markup.rfind(b"</%b%b>" % (self._prefix, name)) for name in (b"v", b"is"))
        if last_value > 0 and (address := _ADDRESS.search(self._cell_at(markup, last_value))):
            self.marks.reach(int(address[2]) - 1, _column_of(address[1]))
        for found in self._percent.finditer(markup) if self._percent else ():
            self._mark(markup[markup.rfind(b"<", 0, found.start()) : markup.find(b">", found.start())], PERCENT)
        for found in self._error.finditer(markup) if b'"e"' in markup or b"'e'" in markup else ():
            self._mark(self._cell_at(markup, found.start()), found[1].decode())
        for found in self._unstored.finditer(markup):
            # A formula whose stored result is empty text is typed as a string; one never worked out is not.
            tag = self._cell_at(markup, found.start())
            if not (re.search(rb"""t=["']str["']""", tag) and re.search(rb"[<:]v\b", found[0])):
                self._mark(tag, UNSTORED_FORMULA)
        for column, first, last in self._merge.findall(markup) if b"mergeCell" in markup else ():
            self.marks.merges.append(Merge(_column_of(column), int(first) - 1, int(last) - 1))

    def _cell_at(self, markup: bytes, position: int) -> bytes:
        start = markup.rfind(b"<%bc " % self._prefix, 0, position)
        return markup[start : markup.find(b">", start)]

    def _mark(self, tag: bytes, mark: str) -> None:
        if (address := _ADDRESS.search(tag)) and address[1]:
            self.marks.cells[int(address[2]) - 1].append((_column_of(address[1]), mark))

    def _addressed(self, tag: re.Match[bytes]) -> bytes:
        """A row or cell may leave out its address, and then it follows the one before."""
        address = _ADDRESS.search(tag[2])
        if tag[1] == b"row":
            self._row, self._column = int(address[2]) - 1 if address else self._row + 1, -1
            return tag[0]
        self._column = _column_of(address[1]) if address else self._column + 1
        if address:
            return tag[0]
        return b'<%bc r="%b%d"%b>' % (self._prefix, _letters(self._column), self._row + 1, tag[2])


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


def _binary_marks(stream: IO[bytes], percent: set[int], progress: Progress) -> Marks:
    marks, row = Marks(), 0
    for kind, record in _records(stream.read()):
        if kind in _VALUES:
            column, style = struct.unpack_from("<II", record)
            if row > marks.last_row or column > marks.last_column:
                marks.reach(row, column)
            if kind in _ERRORS:
                marks.cells[row].append((column, _ERROR_CODES.get(record[8], "#N/A")))
            elif style & 0xFFFFFF in percent:
                marks.cells[row].append((column, PERCENT))
        elif kind == _ROW:
            row = int.from_bytes(record[:4], "little")
            progress(0, 0)
        elif kind == _MERGE:
            first, last, column = struct.unpack_from("<III", record)
            marks.merges.append(Merge(column, first, last))
        elif kind in _SHORT_CELLS:
            raise ValueError("its cells are in a short form")  # which python-calamine would pass over
    return marks


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each starts with its type and its size, written seven bits to a byte."""
    at = 0
    while at < len(content):
        kind = content[at]
        if kind > 127:
            at += 1
            kind = kind - 128 + (content[at] << 7)
        size = shift = 0
        while (byte := content[(at := at + 1)]) > 127:
            size, shift = size + (byte - 128 << shift), shift + 7
        start, at = at + 1, at + 1 + size + (byte << shift)
        yield kind, content[start:at]


def _wide_text(record: bytes, at: int) -> str:
    length = int.from_bytes(record[at : at + 4], "little")
    return record[at + 4 : at + 4 + 2 * length].decode("utf-16-le", "replace")
