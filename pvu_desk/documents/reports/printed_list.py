"""A list from the window, on paper."""

from collections.abc import Sequence

from reportlab.lib.units import inch
from reportlab.pdfbase.pdfmetrics import stringWidth

from pvu_desk.documents.printing.pdf import BOLD, grid, report
from pvu_desk.records.values import printable

_MARGIN = 0.5
_PORTRAIT_ROOM, _LANDSCAPE_ROOM = 8.5 - 2 * _MARGIN, 11 - 2 * _MARGIN
_TYPE_SIZE, _SMALL_TYPE_SIZE = 8.5, 7
_CELL_PADDING = 9  # points


def list_pdf(
    title: str, subtitle: str, rows: Sequence[Sequence[str]], figure_columns: Sequence[int], total: Sequence[str]
) -> bytes:
    """The first row is the headings. The page is upright if the list fits so, else sideways, then in smaller type."""
    rows = [*rows, total] if total else rows
    needed = sum(_content_widths(rows, _TYPE_SIZE))
    is_wide = needed > _PORTRAIT_ROOM
    room = _LANDSCAPE_ROOM if is_wide else _PORTRAIT_ROOM
    size = _TYPE_SIZE if needed <= room else _SMALL_TYPE_SIZE
    table = grid(rows, column_widths(rows, size, room), figure_columns, size, totaled=bool(total))
    return report(title, subtitle, [table], wide=is_wide, margin=_MARGIN)


def column_widths(rows: Sequence[Sequence[str]], size: float, room: float) -> list[float]:
    """In inches, filling the room. A shortage falls on the widest columns, whose text then wraps."""
    widths = _content_widths(rows, size)
    if sum(widths) <= room:
        return [width * room / sum(widths) for width in widths]
    for done, position in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[position] = min(widths[position], room / (len(widths) - done))
        room -= widths[position]
    return widths


def _content_widths(rows: Sequence[Sequence[str]], size: float) -> list[float]:
    return [
        (max(stringWidth(printable(text), BOLD, size) for text in set(column)) + _CELL_PADDING) / inch
        for column in zip(*rows, strict=True)
    ]
