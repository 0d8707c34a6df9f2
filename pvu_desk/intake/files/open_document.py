"""OpenDocument spreadsheets. python-calamine tells nothing of their percentages, errors or merged cells."""

from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from pvu_desk.intake.files.cells import UNSTORED_FORMULA
from pvu_desk.intake.files.merges import Merge
from pvu_desk.intake.files.opening import MOST_COLUMNS, MOST_ROWS
from pvu_desk.intake.files.stored_values import Page, Pages, value_text
from pvu_desk.progress import Progress

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}


def open_document_pages(markup: IO[bytes] | IO[str], progress: Progress) -> Pages:
    rows: list[tuple[list[str], int]] = []
    merges: list[Merge] = []
    hiding_styles, index = set(), 0
    for _, element in iterparse(markup):
        if element.tag == f"{_TABLE}table-row":
            progress(0, 0)
            rows.append((_row(element), int(element.get(f"{_TABLE}number-rows-repeated", "1"))))
            merges += _merges(element, index)
            index += rows[-1][1]
            element.clear()
        elif element.tag == f"{_STYLE}style" and any(child.get(f"{_TABLE}display") == "false" for child in element):
            hiding_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            while rows and not rows[-1][0]:
                rows.pop()
            yield Page(
                element.get(f"{_TABLE}name", ""),
                (list(row) for row, times in rows for _ in range(min(times, MOST_ROWS + 1))),
                merges,
                element.get(f"{_TABLE}style-name") in hiding_styles,
            )
            rows, merges, index = [], [], 0


def _merges(row: Element, index: int) -> Iterator[Merge]:
    column = 0
    for cell in row:
        if (height := int(cell.get(f"{_TABLE}number-rows-spanned", "1"))) > 1:
            yield Merge(column, index, index + height - 1)
        column += int(cell.get(f"{_TABLE}number-columns-repeated", "1"))


def _row(row: Element) -> list[str]:
    cells: list[str] = []
    blanks = 0
    for cell in row:
        text, times = _cell(cell), int(cell.get(f"{_TABLE}number-columns-repeated", "1"))
        if not text:
            blanks += times
        elif len(cells) <= MOST_COLUMNS:
            cells += [""] * min(blanks, MOST_COLUMNS) + [text] * min(times, MOST_COLUMNS + 1)
            blanks = 0
    return cells


def _cell(cell: Element) -> str:
    def words(element: Element) -> str:
        inner = "".join((_SPACES.get(child.tag) or words(child)) + (child.tail or "") for child in element)
        return (element.text or "") + inner

    paragraphs = cell.findall(f"{_TEXT}p")
    shown, kind = "\n".join(map(words, paragraphs)), cell.get(f"{_OFFICE}value-type")
    if any(name.endswith("value-type") and value == "error" for name, value in cell.attrib.items()):
        return shown if shown.startswith("#") else "#VALUE!"
    if kind in ("float", "currency", "percentage"):
        return value_text(float(cell.get(f"{_OFFICE}value", "")), kind == "percentage")
    if kind == "boolean":
        return value_text(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "string" and not shown:
        return cell.get(f"{_OFFICE}string-value", "")
    if kind == "date":
        return str(cell.get(f"{_OFFICE}date-value"))[:10]
    return UNSTORED_FORMULA if kind is None and not paragraphs and cell.get(f"{_TABLE}formula") else shown
