"""A business letter on US Letter paper, laid out for a #10 window envelope."""

import io
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from msgspec import Struct
from reportlab.lib import colors
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.units import inch
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, KeepTogether, PageBreak, PageTemplate, Spacer

from pvu_desk.display import long_date
from pvu_desk.documents.printing.pdf import BODY, BOLD, BULLET, GRAY, HEADING, INK, REGULAR, STRONG, grid, paragraph
from pvu_desk.records.article import spaced_article
from pvu_desk.records.facts import Carrier, Company
from pvu_desk.records.values import printable

WIDTH, HEIGHT = LETTER
TEXT_INCHES = 6.5
# From the sheet's top left corner, in inches.
WINDOW_LEFT, WINDOW_RIGHT, WINDOW_TOP, WINDOW_BOTTOM = 1.0, 4.25, 2.625, 3.25
FOLDS = (3.875, 7.5)
_BODY_TOP = 3.65
_FIGURE_INCHES, _MOST_FIGURES = 0.7, 7


class Cover(Struct, frozen=True):
    """All of a letter but its text."""

    company: Company
    carrier: Carrier
    day: date
    logo: bytes = b""
    certified: bool = False
    article: str = ""


def city_line(party: Company | Carrier) -> str:
    return " ".join(
        filter(None, (f"{party.city}," if party.city and party.state else party.city, party.state, party.zip))
    )


def text_story(text: str) -> Iterator[Flowable]:
    """Blank lines separate paragraphs, “- ” starts a bullet, tabs make a table, and “Re:” is the subject."""

    def kind_of(line: str) -> str:
        if not line.strip():
            return "blank"
        if "\t" in line.strip():
            return "table"
        return "bullet" if line.startswith("- ") else "text"

    for kind, group in groupby(text.splitlines(), key=kind_of):
        lines = list(group)
        if kind == "table":
            yield _table([line.strip() for line in lines])
        elif kind == "bullet":
            yield from (paragraph(line[2:], BULLET, "•") for line in lines)
            yield Spacer(1, 3)
        elif kind == "text":
            yield paragraph("\n".join(lines), STRONG if lines[0].startswith("Re:") else BODY)


def _table(lines: Sequence[str]) -> Flowable:
    """Labels beside their values; or, where every line has the same few columns, figures under a heading."""
    rows = [line.split("\t") for line in lines]
    figures = len(rows[0]) - 1
    if 1 < figures <= _MOST_FIGURES and all(len(row) == len(rows[0]) for row in rows):
        widths = [TEXT_INCHES - figures * _FIGURE_INCHES, *[_FIGURE_INCHES] * figures]
        return grid(rows, widths, right=range(1, len(widths)), size=7.5)
    return grid([line.split("\t", 1) for line in lines], (2.2, TEXT_INCHES - 2.2), size=9.5, headed=False)


def enclosure_story(text: str) -> list[Flowable]:
    """On a page of its own, with its first line as the heading."""
    heading, _, rest = text.partition("\n")
    return [PageBreak(), paragraph(heading, HEADING), *text_story(rest)] if text else []


def letter_pdf(
    cover: Cover,
    title: str,
    story: Sequence[Flowable],
    enclosure: Sequence[Flowable] = (),
    outline_window: bool = False,
) -> bytes:
    company = cover.company
    signer = [company.signer, company.signer_title or ("" if company.signer else "Billing office"), company.company]
    closing = [paragraph("Sincerely,"), Spacer(1, 20), paragraph("\n".join(filter(None, signer)))]
    output = io.BytesIO()
    document = BaseDocTemplate(
        output, pagesize=LETTER, title=printable(title), author=company.company, creator="PVU Desk", invariant=1
    )

    def frame(top: float) -> Frame:
        return Frame(inch, 0.7 * inch, TEXT_INCHES * inch, HEIGHT - (top + 0.7) * inch, 0, 0, 0, 0)

    body_top = _BODY_TOP + max(float(company.address_down or 0), 0)
    document.addPageTemplates(
        [
            PageTemplate(
                "first",
                [frame(body_top)],
                onPage=lambda canvas, _: _first_page(canvas, cover, outline_window),
                autoNextPageTemplate="later",
            ),
            PageTemplate("later", [frame(1.25)], onPage=lambda canvas, _: _later_page(canvas, cover)),
        ]
    )
    # The signature never stands alone on a page.
    document.build([*story[:-1], KeepTogether([*story[-1:], *closing]), *enclosure])
    return output.getvalue()


def envelope_test_page(cover: Cover) -> bytes:
    text = (
        "Re: Envelope test page\n\nPrint this page at actual size, fold it at the marks on the left edge with the "
        "address facing out, and put it in a #10 window envelope.\n\nThe whole box should show in the window, even "
        "when you tap the envelope. If it does not, change “Move address right” and “Move address down” under "
        "Company, Letterhead."
    )
    return letter_pdf(cover, "Envelope test page", list(text_story(text)), outline_window=True)


def _draw_to_fit(canvas: Canvas, text: str, x: float, y: float, width: float, font: str, size: float) -> None:
    """Smaller, and at last narrower, but never cut off."""
    text = printable(text)
    size = max(min(size, size * width / max(stringWidth(text, font, size), 1)), min(size, 7))
    line = canvas.beginText(x, y)
    line.setFont(font, size)
    line.setHorizScale(min(100, 100 * width / max(stringWidth(text, font, size), 1)))
    line.textOut(text)
    line.setHorizScale(100)
    canvas.drawText(line)


def _from_top(inches: float) -> float:
    return float(HEIGHT - inches * inch)


def _first_page(canvas: Canvas, cover: Cover, outline_window: bool) -> None:
    if not cover.company.preprinted:
        _letterhead(canvas, cover)
    canvas.setFillColor(colors.black)
    canvas.setFont(REGULAR, 10)
    canvas.drawString(inch, _from_top(2.0), long_date(cover.day))
    if cover.certified:
        canvas.setFont(BOLD, 9)
        canvas.drawRightString(WIDTH - inch, _from_top(2.0), "CERTIFIED MAIL, RETURN RECEIPT REQUESTED")
        canvas.setFont(REGULAR, 9)
        canvas.drawRightString(
            WIDTH - inch, _from_top(2.17), f"Article No. {spaced_article(cover.article) or '_' * 28}"
        )
    _address(canvas, cover, outline_window)
    _fold_marks(canvas)


def _letterhead(canvas: Canvas, cover: Cover) -> None:
    company, left = cover.company, float(inch)
    if cover.logo:
        logo = ImageReader(io.BytesIO(cover.logo))
        width, height = logo.getSize()
        scale = min(1.6 * inch / width, 0.75 * inch / height)
        canvas.drawImage(logo, left, _from_top(1.35), width * scale, height * scale, mask="auto")
        left += width * scale + 12
    room = WIDTH - inch - left
    canvas.setFillColor(INK)
    _draw_to_fit(canvas, company.company, left, _from_top(0.93), room, BOLD, 17)
    canvas.setFillColor(GRAY)
    for top, parts in ((1.14, (company.address, city_line(company))), (1.3, (company.phone, company.email))):
        _draw_to_fit(canvas, "  ·  ".join(filter(None, parts)), left, _from_top(top), room, REGULAR, 9)
    canvas.setStrokeColor(INK)
    canvas.setLineWidth(0.8)
    canvas.line(inch, _from_top(1.45), WIDTH - inch, _from_top(1.45))


def _address(canvas: Canvas, cover: Cover, outline_window: bool) -> None:
    carrier, company = cover.carrier, cover.company
    left = (WINDOW_LEFT + float(company.address_right or 0)) * inch
    top = _from_top(WINDOW_TOP + float(company.address_down or 0))
    width, height = (WINDOW_RIGHT - WINDOW_LEFT) * inch, (WINDOW_BOTTOM - WINDOW_TOP) * inch
    rest = [
        line
        for line in (carrier.attention and f"Attn: {carrier.attention}", carrier.address, city_line(carrier))
        if line
    ]
    lines, size = [carrier.carrier, *rest], 9.0
    for size in (9.0, 8.0, 7.0):
        lines = [*simpleSplit(carrier.carrier, REGULAR, size, width), *rest]
        if len(lines) * size * 1.2 <= height:
            break
    else:
        lines = [carrier.carrier, *rest]
    leading = min(height / len(lines), size * 1.25)
    for position, line in enumerate(lines):
        _draw_to_fit(canvas, line, left, top - size * 0.92 - position * leading, width, REGULAR, size)
    if outline_window:
        canvas.rect(left - 2, top - height - 2, width + 4, height + 4)


def _fold_marks(canvas: Canvas) -> None:
    canvas.setStrokeColor(GRAY)
    canvas.setLineWidth(0.4)
    for fold in FOLDS:
        canvas.line(0.25 * inch, _from_top(fold), 0.45 * inch, _from_top(fold))


def _later_page(canvas: Canvas, cover: Cover) -> None:
    canvas.setFillColor(GRAY)
    _draw_to_fit(canvas, cover.carrier.carrier, inch, _from_top(0.8), 4.2 * inch, REGULAR, 9)
    canvas.setFont(REGULAR, 9)
    canvas.drawRightString(WIDTH - inch, _from_top(0.8), f"{long_date(cover.day)}  ·  Page {canvas.getPageNumber()}")
    _fold_marks(canvas)
