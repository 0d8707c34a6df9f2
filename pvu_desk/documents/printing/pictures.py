"""Scans and logos as pictures that a PDF or the window can show."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import ExifTags, Image, ImageDraw, ImageFont, ImageOps, TiffImagePlugin

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF")
_DEEP_GRAY_MODES = ("I;16", "I;16L", "I;16B", "I;16N", "I", "F")
_SIDEWAYS = (5, 6, 7, 8)  # orientations that swap width and height
_LONGEST_SIDE = 2400
_MOST_PAGES = 500
_MOST_STRETCH = 4.5  # a standard fax is about 2 to 1, and the finest 4 to 1
_NOTE_SIZE = (1275, 400)


class Scan:
    """A picture file's pages, decoded when asked for. A page that cannot be shown is replaced by a note."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._page_sizes: list[tuple[int, int]] = []
        self._last_note = ""
        self.unreadable: set[int] = set()
        try:
            with _opened(content) as image:
                self._measure(image)
        except Exception:  # Pillow raises every kind for a broken file
            self._last_note = "This file is damaged or cut off, so it cannot be shown. Ask for it again."
            if self._page_sizes:
                self._last_note = (
                    f"This file is damaged or cut off after page {len(self._page_sizes)}. Ask for it again."
                )

    @property
    def sizes(self) -> list[tuple[int, int]]:
        return [*self._page_sizes, _NOTE_SIZE] if self._last_note else self._page_sizes

    @property
    def is_whole(self) -> bool:
        """As far as its pages have been asked for."""
        return not (self._last_note or self.unreadable)

    @property
    def has_readable_page(self) -> bool:
        return len(self.unreadable) < len(self._page_sizes)

    def page(self, index: int) -> bytes:
        """As a PNG, upright and of a sensible size."""
        if index == len(self._page_sizes):
            return _png(_note(self._last_note, _NOTE_SIZE))
        try:
            with _opened(self._content) as image:
                image.seek(index)
                page = ImageOps.exif_transpose(image)
                if page.mode in _DEEP_GRAY_MODES:
                    page = _eight_bit(page, white_is_zero=_white_is_zero(image))
                return _png(_on_white(page).resize(self._page_sizes[index]))
        except Exception:
            self.unreadable.add(index)
            text = f"Page {index + 1} of this file is damaged or cut off, so it cannot be shown. Ask for it again."
            return _png(_note(text, self._page_sizes[index]))

    def _measure(self, image: Image.Image) -> None:
        while True:
            self._page_sizes.append(_size_shown(image))
            if image.format != "TIFF":  # other formats' further frames are animation or thumbnails
                return
            try:
                image.seek(len(self._page_sizes))
            except EOFError:
                return
            if len(self._page_sizes) == _MOST_PAGES:
                self._last_note = f"Only the first {_MOST_PAGES} pages are shown. The file itself has the rest."
                return


def picture_pages(content: bytes) -> list[bytes]:
    """Each page as a PNG; none if it is not a picture that can be read."""
    scan = Scan(content)
    pages = [scan.page(index) for index in range(len(scan.sizes))]
    return pages if scan.has_readable_page else []


@contextmanager
def _opened(content: bytes) -> Iterator[Image.Image]:
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("error", Image.DecompressionBombWarning)
        with Image.open(io.BytesIO(content), formats=_FORMATS) as image:
            yield image


def _size_shown(image: Image.Image) -> tuple[int, int]:
    """With square pixels: a fax has about twice as many dots to the inch across as down."""
    width, height = (float(side) for side in image.size)
    across, down = image.info.get("dpi", (1, 1))
    if isinstance(image, TiffImagePlugin.TiffImageFile):
        tags = image.tag_v2
        width, height = tags[TiffImagePlugin.IMAGEWIDTH], tags[TiffImagePlugin.IMAGELENGTH]  # before any turning
        across, down = tags.get(TiffImagePlugin.X_RESOLUTION, 1), tags.get(TiffImagePlugin.Y_RESOLUTION, 1)
    stretch = float(across) / float(down) if down else 1
    if 1 / _MOST_STRETCH < stretch < _MOST_STRETCH:
        height *= stretch
    if image.getexif().get(ExifTags.Base.Orientation) in _SIDEWAYS:
        width, height = height, width
    scale = min(_LONGEST_SIDE / max(width, height), 1)
    return max(round(width * scale), 1), max(round(height * scale), 1)


def _white_is_zero(image: Image.Image) -> bool:
    is_tiff = isinstance(image, TiffImagePlugin.TiffImageFile)
    return is_tiff and image.getexif().get(ExifTags.Base.PhotometricInterpretation) == 0


def _eight_bit(page: Image.Image, *, white_is_zero: bool) -> Image.Image:
    """Pillow would clip every gray to white. The brightest sets the scale, as some scanners fill only 12 bits."""
    values = page.convert("F") if page.mode == "F" else page.convert("I").convert("F")
    _, brightest = values.getextrema()
    scale = 255 / brightest if isinstance(brightest, float) and brightest > 0 else 1
    gray = values.point(lambda value: value * scale).convert("L")
    return ImageOps.invert(gray) if white_is_zero else gray


def _on_white(page: Image.Image) -> Image.Image:
    if page.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", page.size, "white"), page.convert("RGBA")).convert("RGB")
    return page.convert("L" if page.mode in ("1", "L") else "RGB")


def _note(text: str, size: tuple[int, int]) -> Image.Image:
    page, em = Image.new("L", size, "white"), max(size[0] / 36, 1)
    lines = textwrap.fill(text, 56)
    ImageDraw.Draw(page).multiline_text((2 * em, 2 * em), lines, "black", ImageFont.load_default(em), spacing=em / 2)
    return page


def _png(page: Image.Image) -> bytes:
    output = io.BytesIO()
    page.save(output, "PNG", compress_level=3, icc_profile=None)
    return output.getvalue()
