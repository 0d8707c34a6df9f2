"""Our own parts and other people's documents, bound into one bookmarked PDF whose pages are numbered through."""

import io
from collections.abc import Callable, Sequence
from contextlib import closing

import pypdfium2
from msgspec import Struct
from pypdf import PageObject, PdfReader, PdfWriter, Transformation
from pypdf.generic import IndirectObject
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.units import inch
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Image

from pvu_desk.documents.printing.pdf import GRAY, REGULAR, STRONG, paragraph, report
from pvu_desk.documents.printing.pictures import Scan

_PDF_MARK_WITHIN = 1024  # readers allow some bytes before it


class Piece(Struct, frozen=True):
    """Something inside a file that has no pages of its own: its text, or one of a message's attachments."""

    name: str
    content: bytes
    text: str


# Opens a file, given its name and bytes.
Unpack = Callable[[str, bytes], Sequence[Piece]]


class Binder:
    def __init__(self, subtitle: str, unpack: Unpack) -> None:
        self._unpack = unpack
        self._subtitle = subtitle
        self._writer = PdfWriter()

    def add_part(self, title: str, story: Sequence[Flowable], heading: str = "") -> IndirectObject:
        return self._add(title, self._own_pages(heading or title, story))

    def add_exhibit(self, title: str, filename: str, content: bytes, part: IndirectObject) -> None:
        """One that has no pages of its own is shown piece by piece, and attached whole."""
        pages = self._pages_of(title, filename, content)
        if not pages:
            pieces = self._unpack(filename, content) if content else []
            pages = [page for piece in pieces or [Piece(filename, content, "")] for page in self._shown(title, piece)]
            if content:
                self._writer.add_attachment(filename, content)
        self._add(title, pages, part)

    def finish(self, title: str, footer: str) -> bytes:
        writer, output = self._writer, io.BytesIO()
        for page, stamp in zip(writer.pages, _footers(writer.pages, footer), strict=True):
            page.merge_transformed_page(stamp, Transformation().translate(page.cropbox.left, page.cropbox.bottom))
            page.compress_content_streams()
        writer.add_metadata({"/Title": title, "/Creator": "PVU Desk"})
        writer.page_mode = "/UseOutlines"
        writer.write(output)
        return output.getvalue()

    def _add(self, title: str, pages: Sequence[PageObject], part: IndirectObject | None = None) -> IndirectObject:
        first = len(self._writer.pages)
        for page in pages:
            self._writer.add_page(page)
        return self._writer.add_outline_item(title=title, page_number=first, parent=part)

    def _own_pages(self, title: str, story: Sequence[Flowable]) -> Sequence[PageObject]:
        return PdfReader(io.BytesIO(report(title, self._subtitle, story, numbered=False))).pages

    def _shown(self, title: str, piece: Piece) -> Sequence[PageObject]:
        if pages := self._pages_of(title, piece.name, piece.content):
            return pages
        if _is_named_pdf(piece.name) or not piece.text.strip():
            return self._own_pages(title, [paragraph(_why_not_shown(piece.name, piece.content))])
        lines = [paragraph(line) for line in piece.text.splitlines() if line.strip()]
        heading = paragraph(f"{piece.name}: its text only. The original is attached to this PDF.", STRONG)
        return self._own_pages(title, [heading, *lines])

    def _pages_of(self, title: str, filename: str, content: bytes) -> Sequence[PageObject]:
        if _is_pdf(content):
            try:
                return _upright(_flattened(content))
            except Exception:  # the two libraries raise every kind for a broken or locked file
                return []
        scan = Scan(content)
        pages = [scan.page(index) for index in range(len(scan.sizes))]
        if not scan.has_readable_page:
            return []
        if not scan.is_whole:
            self._writer.add_attachment(filename, content)
        return self._own_pages(title, [Image(io.BytesIO(page), 7 * inch, 8.4 * inch, kind="bound") for page in pages])


def _is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:_PDF_MARK_WITHIN]


def _is_named_pdf(filename: str) -> bool:
    return filename.lower().endswith(".pdf")


def _why_not_shown(filename: str, content: bytes) -> str:
    if not content:
        return f"The original, {filename}, is empty, or damaged in the office file. Look for it in a backup."
    cause = "is damaged or needs a password, so it cannot" if _is_named_pdf(filename) else "cannot"
    return f"The original, {filename}, {cause} be shown as pages. It is attached to this PDF."


def _flattened(content: bytes) -> bytes:
    """Without its protection, and with what was typed into a form made part of the page."""
    output = io.BytesIO()
    with closing(pypdfium2.PdfDocument(content)) as pdf:
        pdf.init_forms()
        for page in pdf:
            pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_NORMALDISPLAY)
        pdf.save(output, flags=pypdfium2.raw.FPDF_REMOVE_SECURITY)
    return output.getvalue()


def _upright(pdf: bytes) -> Sequence[PageObject]:
    """Each page is read to its end here, so that a broken one is found before it is bound in."""
    pages = PdfWriter(clone_from=io.BytesIO(pdf)).pages
    for page in pages:
        page.transfer_rotation_to_content()
    return pages


def _footers(pages: Sequence[PageObject], footer: str) -> Sequence[PageObject]:
    output = io.BytesIO()
    canvas = Canvas(output, invariant=1)
    for number, page in enumerate(pages, 1):
        canvas.setPageSize((float(page.cropbox.width), float(page.cropbox.height)))
        scale = float(page.cropbox.width) / LETTER[0]
        canvas.scale(scale, scale)
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(GRAY)
        canvas.drawString(0.75 * inch, 0.35 * inch, footer)
        canvas.drawRightString(LETTER[0] - 0.75 * inch, 0.35 * inch, f"Page {number} of {len(pages)}")
        canvas.showPage()
    canvas.save()
    return PdfReader(output).pages
