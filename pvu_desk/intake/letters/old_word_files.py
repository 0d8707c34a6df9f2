"""The text of a .doc, without what was deleted, struck out, hidden or raised. The numbers are from [MS-DOC]."""

import struct
from collections.abc import Iterator

from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.text import RAISED

_CHARACTER_PAGES, _PARAGRAPH_PAGES, _PIECES = 0xFA, 0x102, 0x1A2  # where the header says that each list is
_PAGE = 512
_HEIGHT = 0x4845
_HIDDEN = {0x0800, 0x0837, 0x083C, 0x2A48, 0x2A53, _HEIGHT}  # deleted, struck out, hidden or raised
_ROW_END = {0x2417, 0x6646}  # the second stands for a row's properties that are too long for their page
_OPERAND_SIZES = (1, 1, 2, 4, 2, 2, 0, 3)  # by a property's top three bits; 0 where its first byte tells
_FIELD_CODE = Pattern("\x13[^\x14\x15]*", example="Dated «\x13DATE»\x14April 7, 2014\x15")
_LINE_BREAK = Pattern("[\r\x0b\x0c]", example="Dear Cedar:«\r»Our PVU is 40%.")


def old_word_text(document: bytes, table: bytes) -> str:
    hidden = _places_with(_HIDDEN, document, table, _CHARACTER_PAGES)
    row_ends = _places_with(_ROW_END, document, table, _PARAGRAPH_PAGES)
    # U+0007 ends both a cell and a row, and a field's code runs from U+0013.
    text = "".join(
        "\n" if character == "\x07" and place in row_ends else character
        for place, character in _characters(document, table)
        if place not in hidden or character < " "
    )
    text = _FIELD_CODE.sub("", text).replace("\x07\n", "\n").replace("\x07", "\t").replace("\x1e", "-")
    return _LINE_BREAK.sub("\n", text)


def _characters(document: bytes, table: bytes) -> Iterator[tuple[int, str]]:
    """Each with its place in the file."""
    (at,) = struct.unpack_from("<I", document, _PIECES)
    while table[at] == 1:
        at += 3 + struct.unpack_from("<H", table, at + 1)[0]
    count = (struct.unpack_from("<I", table, at + 1)[0] - 4) // 12
    bounds = struct.unpack_from(f"<{count + 1}I", table, at + 5)
    for piece in range(count):
        (place,) = struct.unpack_from("<I", table, at + 5 + 4 * (count + 1) + 8 * piece + 2)
        start, width, encoding = (
            ((place & 0x3FFFFFFF) // 2, 1, "cp1252") if place & 0x40000000 else (place, 2, "utf-16-le")
        )
        end = min(start + width * (bounds[piece + 1] - bounds[piece]), len(document))
        yield from (
            (offset, document[offset : offset + width].decode(encoding, "replace"))
            for offset in range(start, end, width)
        )


def _places_with(wanted: set[int], document: bytes, table: bytes, pages: int) -> set[int]:
    """The places in the file whose characters or paragraphs have any of these properties."""
    at, size = struct.unpack_from("<II", document, pages)
    count, places = max(size - 4, 0) // 8, set[int]()
    for number in struct.unpack_from(f"<{count}I", table, at + 4 * (count + 1)) if count else ():
        page = document[number * _PAGE : (number + 1) * _PAGE]
        bounds = struct.unpack_from(f"<{page[-1] + 1}I", page)
        for run in range(page[-1]):
            start = 2 * page[4 * len(bounds) + run * (1 if pages == _CHARACTER_PAGES else 13)]
            if pages == _CHARACTER_PAGES:
                properties = page[start + 1 : start + 1 + page[start]]
            else:  # its length is in words, in the first byte or else the second, and its style comes next
                if page[start] == 0:
                    start += 1
                properties = page[start + 3 : start + 1 + 2 * page[start]]
            if start > 1 and not wanted.isdisjoint(_turned_on(properties)):
                places.update(range(bounds[run], min(bounds[run + 1], len(document))))
    return places


def _turned_on(properties: bytes) -> Iterator[int]:
    at = 0
    while at + 2 < len(properties):
        code, first = struct.unpack_from("<HB", properties, at)
        size = _OPERAND_SIZES[code >> 13] or 1 + first
        if RAISED <= first < 128 if code == _HEIGHT else size > 1 or first & 1:
            yield code
        at += 2 + size
