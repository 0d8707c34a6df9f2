"""Showing and printing a PDF or a scan."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

import pypdfium2
from PySide6.QtCore import QEventLoop, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from pvu_desk.gui.widgets.basics import em
from pvu_desk.office.paperwork import open_scan
from pvu_desk.problems import Refusal

_PRINT_DPI = 300
_BAND_ROWS = 600
_PAGES_KEPT = 6
_TALLEST_PICTURE = 6000


class Mark(NamedTuple):
    page: int
    box: QRectF  # in shares of the page
    color: QColor


def marker(sure: bool) -> QColor:
    """A highlighter's yellow, or orange for a doubt. It lets the text through on white paper and in a dark window."""
    return QColor(255, 220, 0, 100) if sure else QColor(255, 110, 0, 100)


class Pages:
    """A document's pages, drawn when they are first needed."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._scan = None
        try:
            with closing(pypdfium2.PdfDocument(content)) as pdf:
                self.sizes: list[tuple[float, float]] = [pdf.get_page_size(index) for index in range(len(pdf))]
        except pypdfium2.PdfiumError:
            self._scan = open_scan(content)
            self.sizes = list(self._scan.sizes)

    def is_blank(self, index: int) -> bool:
        if self._scan:
            return False
        with closing(pypdfium2.PdfDocument(self._content)) as pdf:
            page = pdf[index]
            return not (pypdfium2.raw.FPDFPage_CountObjects(page) or pypdfium2.raw.FPDFPage_GetAnnotCount(page))

    def image(self, index: int, width: int) -> QImage:
        if self._scan:
            page = QImage.fromData(self._scan.page(index))
            return page.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        scale = min(width / self.sizes[index][0], _TALLEST_PICTURE / self.sizes[index][1])
        with closing(pypdfium2.PdfDocument(self._content)) as pdf:
            pdf.init_forms()  # without this, a filled-in form is drawn blank
            if pdf.formenv:
                pypdfium2.raw.FPDF_RemoveFormFieldHighlight(pdf.formenv)
            bitmap = pdf[index].render(scale=scale, rev_byteorder=True, prefer_bgrx=True)
            pixels = bytes(bitmap.buffer)
            image = QImage(pixels, bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGBX8888).copy()
            bitmap.close()
        return image


class _Sheets(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pages: Pages | None = None
        self.drawn: dict[tuple[int, int], QImage] = {}
        self.marks: Sequence[Mark] = ()

    def places(self) -> Iterator[QRectF]:
        top, width = float(em(0.5)), self.width() - em(1)
        for page_width, page_height in self.pages.sizes if self.pages else ():
            place = QRectF(em(0.5), top, width, width * page_height / page_width)
            top = place.bottom() + em(0.5)
            yield place

    def place_of(self, mark: Mark) -> QRectF:
        page, box = list(self.places())[mark.page], mark.box
        left, top = page.left() + box.left() * page.width(), page.top() + box.top() * page.height()
        return QRectF(left, top, box.width() * page.width(), box.height() * page.height()).adjusted(-1, -1, 1, 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for index, place in enumerate(self.places()):
                if self.pages and place.intersects(QRectF(event.rect())):
                    key = index, round(place.width() * self.devicePixelRatioF())
                    if key not in self.drawn:
                        self.drawn = dict(list(self.drawn.items())[-_PAGES_KEPT:]) | {key: self.pages.image(*key)}
                    painter.drawImage(place, self.drawn[key])
            for mark in self.marks:
                painter.fillRect(self.place_of(mark), mark.color)


class PagesView(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self._sheets = _Sheets()
        self.setWidget(self._sheets)
        self._sheets.setAutoFillBackground(False)
        self.setBackgroundRole(QPalette.ColorRole.Mid)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def show_pages(self, pages: Pages) -> None:
        self._sheets.pages = pages
        self._sheets.drawn = {}
        self._fit()
        self._sheets.update()

    def show_marks(self, marks: Sequence[Mark]) -> None:
        self._sheets.marks = marks
        self._sheets.update()

    def scroll_to(self, mark: Mark) -> None:
        middle = self._sheets.place_of(mark).center().toPoint()
        self.ensureVisible(middle.x(), middle.y(), 0, em(5))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        self._sheets.resize(self.viewport().width(), self._sheets.height())
        self._sheets.resize(
            self._sheets.width(), round(max((place.bottom() for place in self._sheets.places()), default=0)) + em(0.5)
        )


def print_pdf(parent: QWidget, pdf: bytes) -> None:
    """Through the system's dialog, at actual size, so that the address stays in the envelope's window."""
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    pages, printer = Pages(pdf), QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    printer.setFullPage(True)
    printer.setDuplex(QPrinter.DuplexMode.DuplexNone)
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(pages.sizes))
    if not dialog.exec():
        return
    asked = range(max(printer.fromPage() - 1, 0), min(printer.toPage() or len(pages.sizes), len(pages.sizes)))
    # The blank pages of a batch keep letters apart on two-sided paper, and would waste one-sided.
    one_sided = printer.duplex() == QPrinter.DuplexMode.DuplexNone
    chosen = [index for index in asked if not (one_sided and pages.is_blank(index))]
    paper, painter = printer.paperRect(QPrinter.Unit.DevicePixel), QPainter()
    if not painter.begin(printer):
        raise Refusal("The printer could not be started. Save the PDF and print that instead.")
    try:
        for index in chosen:
            if index != chosen[0]:
                printer.newPage()
            width, height = pages.sizes[index]
            is_turned = (width > height) != (paper.width() > paper.height())
            room = paper.size().transposed() if is_turned else paper.size()
            scale = min(printer.resolution() / 72, room.width() / width, room.height() / height)
            painter.resetTransform()
            if is_turned:
                painter.translate(paper.width(), 0)
                painter.rotate(90)
            image = pages.image(index, round(width * scale / printer.resolution() * _PRINT_DPI))
            painter.scale(width * scale / image.width(), height * scale / image.height())
            _print_in_bands(painter, image)
    finally:
        painter.end()


def _print_in_bands(painter: QPainter, image: QImage) -> None:
    """A whole page would freeze the window, even from another thread, since Qt holds Python's lock as it draws."""
    for top in range(0, image.height(), _BAND_ROWS):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        rows = min(_BAND_ROWS + 1, image.height() - top)  # a row of overlap leaves no seam
        painter.drawImage(0, top, image.copy(0, top, image.width(), rows))
