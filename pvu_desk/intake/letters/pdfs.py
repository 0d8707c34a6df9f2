"""A PDF's words in the order in which the eye reads them, each with its place on the page."""

import ctypes
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise

import pypdfium2
from msgspec import Struct
from msgspec.structs import replace
from pypdfium2 import raw

from pvu_desk.intake.letters.parts import Spot

MOST_PAGES = 50
_MOST_RULES = 500
Box = tuple[float, float, float, float]  # left, bottom, right and top, as pdfium has them
_ASCENT, _DESCENT = 0.9, 0.22  # of the type's size, as in most fonts
_GRID = 100_000  # pdfium turns page positions into whole pixels


class _Word(Struct):
    text: str
    left: float
    top: float
    right: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    def runs_on_to(self, character: "_Word") -> bool:
        is_next = (
            abs(character.left - self.right) < self.height and abs(character.middle - self.middle) < self.height / 2
        )
        return is_next and not self.is_footnote_mark_of(character) and not character.is_footnote_mark_of(self)

    def is_footnote_mark_of(self, word: "_Word") -> bool:
        touches = max(self.left - word.right, word.left - self.right) < word.height * 0.15
        is_raised = self.height < word.height * 0.9 and word.top < self.bottom < word.bottom - word.height * 0.2
        return self.text.isdigit() and touches and is_raised


def pdf_text(content: bytes) -> tuple[str, list[Spot], int]:
    """Also the number of pages. Columns are separated by tabs, and a form's values stand beside their captions."""
    text = ""
    spots: list[Spot] = []
    with closing(pypdfium2.PdfDocument(content)) as pdf:
        pdf.init_forms()
        for number in range(min(len(pdf), MOST_PAGES)):
            # Flattening makes filled-in values part of the page, from its next loading on.
            with closing(pdf[number]) as page:
                raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
            page = pdf[number]
            width, height = page.get_size()
            for gap, word in _in_reading_order(list(_words(page))):
                text += gap + word.text
                box = word.left / width, word.top / height, word.right / width, word.bottom / height
                spots.append(Spot(len(text) - len(word.text), len(text), number, box))
            text += "\n\n"
        return text, spots, len(pdf)


def pdf_attachments(content: bytes) -> list[tuple[str, bytes]]:
    """The files that a PDF carries inside it, by name."""
    found = []
    with closing(pypdfium2.PdfDocument(content)) as pdf:
        for attachment in map(pdf.get_attachment, range(pdf.count_attachments())):
            try:
                found.append((attachment.get_name(), bytes(attachment.get_data())))
            except pypdfium2.PdfiumError:
                found.append((attachment.get_name(), b""))
    return found


def _words(page: pypdfium2.PdfPage) -> Iterator[_Word]:
    characters = page.get_textpage()
    width, height = page.get_size()

    def shown_at(x: float, y: float) -> tuple[float, float]:
        across, down = ctypes.c_int(), ctypes.c_int()
        raw.FPDF_PageToDevice(page, 0, 0, _GRID, _GRID, 0, x, y, across, down)
        return across.value * width / _GRID, down.value * height / _GRID

    drawn = (path.get_bounds() for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1))
    rules = [box for box in drawn if box[3] - box[1] < 3 < box[2] - box[0]][:_MOST_RULES]
    word: _Word | None = None
    for index in range(characters.count_chars()):
        # pdfium gives a hyphen that ends a line as U+0002.
        character = chr(raw.FPDFText_GetUnicode(characters, index)).replace("\x02", "-")
        box = _box(characters, index)
        if not character.strip() or not character.isprintable() or _is_struck_out(box, rules):
            yield from [word] if word else []
            word = None
            continue
        across, down = zip(shown_at(*box[:2]), shown_at(*box[2:]), strict=True)
        this = _Word(character, min(across), min(down), max(across), max(down))
        if word and word.runs_on_to(this):
            word.text += character
            word.right = max(word.right, this.right)
        else:
            yield from [word] if word else []
            word = this
    yield from [word] if word else []


def _box(characters: pypdfium2.PdfTextPage, index: int) -> Box:
    """As tall as the type. pdfium's own box goes by what the font declares, and may differ within a word."""
    left, bottom, right, top = characters.get_charbox(index, loose=True)
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()
    raw.FPDFText_GetCharOrigin(characters, index, x, y)
    raw.FPDFText_GetMatrix(characters, index, matrix)
    size = raw.FPDFText_GetFontSize(characters, index)
    is_upright = abs(matrix.d) >= abs(matrix.c)
    baseline, em = (y.value, size * matrix.d) if is_upright else (x.value, size * matrix.c)
    if not 0.5 < abs(em) / max(top - bottom if is_upright else right - left, 0.01) < 2.5:
        return left, bottom, right, top  # a font that is drawn to a scale of its own
    low, high = sorted((baseline - em * _DESCENT, baseline + em * _ASCENT))
    return (left, low, right, high) if is_upright else (low, bottom, high, top)


def _is_struck_out(character: Box, rules: list[Box]) -> bool:
    left, bottom, right, top = character
    low, high = bottom + (top - bottom) * 0.35, bottom + (top - bottom) * 0.6
    return any(low < (rule[1] + rule[3]) / 2 < high and rule[0] < (left + right) / 2 < rule[2] for rule in rules)


def _lines(words: list[_Word]) -> list[list[_Word]]:
    marks = {id(one) for pair in pairwise(words) for one, other in (pair, pair[::-1]) if one.is_footnote_mark_of(other)}
    lines: list[list[_Word]] = []
    for word in sorted(words, key=lambda word: word.middle):
        if id(word) in marks or not word.text.strip("_"):  # or the blank that a value was typed over
            continue
        if lines and word.middle - lines[-1][0].middle < min(word.height, lines[-1][0].height) * 0.6:
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word.left) for line in lines]


def _cells(line: list[_Word]) -> list[list[_Word]]:
    cells = [line[:1]]
    for last, word in pairwise(line):
        if word.left - last.right > word.height * 0.8:
            cells.append([])
        cells[-1].append(word)
    return cells


def _places(cells: list[list[_Word]], columns: list[list[_Word]]) -> list[int] | None:
    """For a row with blank cells, the column of each that it has, if each stands plainly under one."""
    under = [
        [at for at, column in enumerate(columns) if cell[0].left < column[-1].right and column[0].left < cell[-1].right]
        for cell in cells
    ]
    places = sorted({candidates[0] for candidates in under if len(candidates) == 1})
    return places if 1 < len(places) == len(cells) < len(columns) else None


def _in_reading_order(words: list[_Word]) -> Iterator[tuple[str, _Word]]:
    """Each word, with the white space before it."""
    last: _Word | None = None
    columns: list[list[_Word]] = []  # the last full row
    for line in _lines(words):
        cells = _cells(line)
        places = _places(cells, columns)
        gap = "" if last is None else "\n\n" if line[0].top - last.bottom > line[0].height * 0.8 else "\n"
        for cell, (before, place) in zip(cells, pairwise([0, *(places or range(len(cells)))]), strict=True):
            yield gap + "\t" * (place - before), cell[0]
            yield from ((" ", word) for word in cell[1:])
            gap = ""
        if places:
            yield "\t" * (len(columns) - 1 - places[-1]), replace(line[-1], text="")
        else:
            columns = cells
        last = line[-1]
