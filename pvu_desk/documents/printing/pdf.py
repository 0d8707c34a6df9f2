"""What all the PDFs share: fonts, paragraphs that print text as typed, tables and numbered pages."""

import io
from collections.abc import Sequence
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import LETTER, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Table

from pvu_desk.records.values import printable
from pvu_desk.resources import RESOURCES

REGULAR, BOLD = "LiberationSans-Regular", "LiberationSans-Bold"
INK, RULE, SHADE, GRAY = (colors.HexColor(code) for code in ("#1F3A5F", "#B8C2CF", "#EEF2F7", "#555555"))
for _font in (REGULAR, BOLD):
    pdfmetrics.registerFont(TTFont(_font, RESOURCES / "fonts" / f"{_font}.ttf"))

BODY = ParagraphStyle(
    "body", fontName=REGULAR, fontSize=10, leading=13.2, spaceAfter=7, allowWidows=0, bulletFontName=REGULAR
)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD)
BULLET = ParagraphStyle("bullet", BODY, leftIndent=20, bulletIndent=8, spaceAfter=4)
SMALL = ParagraphStyle("small", BODY, fontSize=8.5, leading=11, spaceAfter=5)
TITLE = ParagraphStyle("title", STRONG, fontSize=16, leading=20, textColor=INK, spaceAfter=3)
HEADING = ParagraphStyle(
    "heading", STRONG, fontSize=11.5, leading=15, textColor=INK, spaceBefore=9, spaceAfter=4, keepWithNext=1
)


def unprintable(text: str) -> str:
    """The characters that the font lacks, which would print as boxes."""
    glyphs = pdfmetrics.getFont(REGULAR).face.charToGlyph  # type: ignore[attr-defined]
    return "".join(sorted({char for char in printable(text) if ord(char) not in glyphs and not char.isspace()}))


def paragraph(text: str, style: ParagraphStyle = BODY, bullet: str | None = None) -> Paragraph:
    return Paragraph(escape(printable(text)).replace("\n", "<br/>"), style, bulletText=bullet)


@cache
def _cell_style(size: float, bold: bool, right: bool) -> ParagraphStyle:
    return ParagraphStyle(
        "cell", fontName=BOLD if bold else REGULAR, fontSize=size, leading=size * 1.22, alignment=2 if right else 0
    )


def grid(
    rows: Sequence[Sequence[str]],
    widths: Sequence[float],
    right: Sequence[int] = (),
    size: float = 8.5,
    headed: bool = True,
    totaled: bool = False,
    padding: float = 2,
) -> Table:
    """Widths are in inches. The heading repeats on each page."""
    strong = {0} if headed else set()
    strong |= {len(rows) - 1} if totaled else set()

    def cell(text: str, row: int, column: int) -> Any:
        # A plain string is far quicker, and is never read as markup; only what must wrap is a paragraph.
        text = printable(text)
        fits = (
            "\n" not in text
            and pdfmetrics.stringWidth(text, BOLD if row in strong else REGULAR, size) <= widths[column] * inch - 8
        )
        return text if fits else paragraph(text, _cell_style(size, row in strong, column in right))

    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, size, size * 1.22),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
        ("LEFTPADDING", (0, 0), (-1, -1), 4),
        ("RIGHTPADDING", (0, 0), (-1, -1), 4),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding + 0.5),
    ]
    style += [("ALIGN", (column, 0), (column, -1), "RIGHT") for column in right]
    for row in strong:
        style += [("FONT", (0, row), (-1, row), BOLD, size, size * 1.22), ("BACKGROUND", (0, row), (-1, row), SHADE)]
    return Table(
        [[cell(text, r, c) for c, text in enumerate(row)] for r, row in enumerate(rows)],
        [width * inch for width in widths],
        style=style,
        repeatRows=int(headed),
        hAlign="LEFT",
        spaceAfter=9,
        splitInRow=1 if any(len(text) > 1500 for row in rows for text in row) else 0,
    )


def report(
    title: str,
    subtitle: str,
    story: Sequence[Flowable],
    wide: bool = False,
    margin: float = 0.75,
    numbered: bool = True,
) -> bytes:
    output = io.BytesIO()
    size = landscape(LETTER) if wide else LETTER
    side = margin * inch - 6  # a frame pads itself by 6 points

    def footer(canvas: Any, document: Any) -> None:
        if not numbered:
            return
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(GRAY)
        canvas.drawString(margin * inch, 0.4 * inch, printable(title)[:110])
        canvas.drawRightString(size[0] - margin * inch, 0.4 * inch, f"Page {document.page}")

    document = SimpleDocTemplate(
        output,
        pagesize=size,
        title=printable(title),
        author="",
        creator="PVU Desk",
        invariant=1,
        leftMargin=side,
        rightMargin=side,
        topMargin=side,
        bottomMargin=0.55 * inch,
    )
    document.build(
        [paragraph(title, TITLE), paragraph(subtitle, SMALL), *story], onFirstPage=footer, onLaterPages=footer
    )
    return output.getvalue()


def joined(pdfs: Sequence[bytes]) -> bytes:
    """Each starts on a sheet of its own, so that a two-sided printer never puts one on the back of another."""
    from pypdf import PdfWriter

    if len(pdfs) == 1:
        return pdfs[0]
    writer, output = PdfWriter(), io.BytesIO()
    writer.add_metadata({"/Creator": "PVU Desk"})
    for pdf in pdfs:
        if len(writer.pages) % 2:
            writer.add_blank_page()
        writer.append(io.BytesIO(pdf))
    writer.write(output)
    return output.getvalue()
