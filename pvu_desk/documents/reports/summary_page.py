"""The one page on where things stand. However large the office, it stays one page."""

from collections.abc import Sequence
from io import BytesIO

from msgspec import Struct
from pypdf import PdfReader
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, KeepInFrame

from pvu_desk.documents.printing.pdf import BODY, GRAY, HEADING, STRONG, grid, paragraph, report
from pvu_desk.documents.reports.printed_list import column_widths

_MARGIN = 0.6
_ROOM = 8.5 - 2 * _MARGIN
_HEADLINE = ParagraphStyle("headline", STRONG, fontSize=14, leading=18, spaceBefore=4, spaceAfter=1)
_HEADING = ParagraphStyle("section", HEADING, fontSize=10.5, leading=13, spaceBefore=5, spaceAfter=2, keepWithNext=0)
_FOOTNOTE = ParagraphStyle("footnote", BODY, fontSize=7.5, leading=9.5, textColor=GRAY, spaceBefore=8, spaceAfter=0)
# Each try's type size, and the most rows that a section may have in it.
_TRIES = ((9, 40), (8, 40), (7, 40), (7, 28), (7, 20), (7, 14), (7, 10), (7, 7), (7, 4))


class Section(Struct, frozen=True, kw_only=True):
    title: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]]  # the weightiest first, since the last may be left off
    figure_columns: Sequence[int] = ()
    total: Sequence[str] = ()  # of all rows, shown or not
    if_empty: str
    rest_is_on: str  # the screen that has any rows that are left off


class Summary(Struct, frozen=True, kw_only=True):
    title: str
    subtitle: str
    headline: str
    remarks: str
    sections: Sequence[Section]
    footnote: str


def summary_pdf(summary: Summary) -> bytes:
    for size, most_rows in _TRIES:
        pdf = _pdf(summary, _story(summary, size, most_rows))
        if len(PdfReader(BytesIO(pdf)).pages) == 1:
            return pdf
    # Only very long names come to this.
    return _pdf(summary, [KeepInFrame(0, 0, _story(summary, *_TRIES[-1]), mode="shrink")])


def _pdf(summary: Summary, story: Sequence[Flowable]) -> bytes:
    return report(summary.title, summary.subtitle, story, margin=_MARGIN, numbered=False)


def _story(summary: Summary, size: float, most_rows: int) -> list[Flowable]:
    text = ParagraphStyle("text", BODY, fontSize=size, leading=size * 1.3, spaceAfter=3)
    story: list[Flowable] = [paragraph(summary.headline, _HEADLINE), paragraph(summary.remarks, text)]
    for section in summary.sections:
        story.append(paragraph(section.title, _HEADING))
        story.append(_table(section, size, most_rows) if section.rows else paragraph(section.if_empty, text))
        if (left_off := len(section.rows) - most_rows) > 0:
            counted_in = " The total includes them." if section.total else ""
            story.append(paragraph(f"{left_off:,} more are not shown; see {section.rest_is_on}.{counted_in}", text))
    return [*story, paragraph(summary.footnote, _FOOTNOTE)]


def _table(section: Section, size: float, most_rows: int) -> Flowable:
    rows = [row for row in (section.headings, *section.rows[:most_rows], section.total) if row]
    table = grid(
        rows,
        column_widths(rows, size, _ROOM),
        section.figure_columns,
        size,
        headed=bool(section.headings),
        totaled=bool(section.total),
        padding=size / 6,
    )
    table.spaceAfter = 3
    return table
