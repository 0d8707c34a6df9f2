"""A report that was printed to a text file: its columns are lined up with spaces, under one row of headings."""

import re

_PIECE = re.compile(r"\S+(?: \S+)*")
_GAP = re.compile(r"[^\s,;|] {2,}(?=[^\s,;|])")  # not the padding beside a delimiter
_FEWEST_COLUMNS = 4
_LINES_SAMPLED = 60
Span = tuple[int, int]


def printed_rows(text: str) -> list[list[str]] | None:
    """None if the text is not such a report."""
    sample = [line for line in text[:60_000].splitlines()[:_LINES_SAMPLED] if line.strip()]
    lined_up = [line for line in sample if "\t" not in line and len(_GAP.findall(line)) >= _FEWEST_COLUMNS - 1]
    headings = [line for line in lined_up if re.search("[A-Za-z]", line) and not re.search(r"\d\d|[,;|]", line)]
    if len(lined_up) * 3 <= len(sample) or len(lined_up) < 2 or not headings:
        return None
    columns = max(([piece.span() for piece in _PIECE.finditer(line)] for line in headings), key=len)
    return [_cells(line, columns) for line in re.split(r"\r*\n|\r", text.replace("\f", ""))]


def _cells(line: str, columns: list[Span]) -> list[str]:
    """Each piece goes under the heading that it overlaps most, or is nearest to, and never over another piece."""
    cells: list[str] = []
    for piece in _PIECE.finditer(line):
        overlaps = [min(end, piece.end()) - max(start, piece.start()) for start, end in columns]
        cells += [""] * (overlaps.index(max(overlaps)) - len(cells))
        cells.append(piece[0])
    return cells
