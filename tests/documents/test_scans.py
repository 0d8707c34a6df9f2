import io

import pytest
from PIL import ExifTags, Image
from pypdf import PdfReader

from pvu_desk.documents.printing.binder import Binder
from pvu_desk.documents.printing.pdf import paragraph
from pvu_desk.documents.printing.pictures import Scan, picture_pages


def saved(image, kind, **how):
    output = io.BytesIO()
    image.save(output, kind, **how)
    return output.getvalue()


def shown(content):
    return [Image.open(io.BytesIO(page)).convert("L") for page in picture_pages(content)]


def tiff_of(pages, **how):
    first, *rest = (Image.effect_noise((85, 110), 60) for _ in range(pages))
    return saved(first, "TIFF", save_all=True, append_images=rest, **how)


def bound(content):
    binder = Binder("Case file", lambda *_: [])
    binder.add_exhibit("Exhibit A", "scan.tif", content, binder.add_part("Exhibits", [paragraph("List")]))
    return PdfReader(io.BytesIO(binder.finish("Case file", "")))


@pytest.mark.parametrize(
    ("mode", "kind", "paper", "ink"),
    [("I;16", "PNG", 65535, 4000), ("I;16", "TIFF", 4095, 300), ("I;16B", "TIFF", 60000, 4000), ("F", "TIFF", 1, 0.1)],
)
def test_the_ink_of_a_deep_gray_scan_shows(mode, kind, paper, ink):
    image = Image.new(mode, (20, 20), paper)
    image.putpixel((5, 5), ink)
    (page,) = shown(saved(image, kind))
    assert page.getpixel((5, 5)) < 40 and page.getpixel((15, 15)) > 240


@pytest.mark.parametrize(("rows", "down"), [(1078, 98), (2156, 196), (4301, 391)])
def test_a_fax_is_shown_as_a_letter_size_page(rows, down):
    (page,) = shown(saved(Image.new("1", (1728, rows), 1), "TIFF", dpi=(204, down), compression="group4"))
    assert page.width / page.height == pytest.approx(8.5 / 11, abs=0.01)


@pytest.mark.parametrize("kind", ["TIFF", "JPEG"])
def test_a_page_that_was_scanned_sideways_is_turned(kind):
    exif, image = Image.Exif(), Image.new("L", (110, 85), 255)
    exif[ExifTags.Base.Orientation] = 6
    image.paste(0, (0, 0, 20, 20))
    (page,) = shown(saved(image, kind, exif=exif))
    assert page.size == (85, 110) and page.getpixel((80, 5)) < 40


def test_every_page_of_a_long_scan_is_shown_and_bound():
    content = tiff_of(60)
    assert len(Scan(content).sizes) == 60
    assert sum(len(page.images) for page in bound(content).pages) == 60


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_a_tiff_that_is_cut_off_anywhere_shows_what_is_left_and_says_so(compression):
    content = tiff_of(3, compression=compression)
    for length in range(10, len(content) - 200, len(content) // 23):
        scan = Scan(content[:length])
        pages = [Image.open(io.BytesIO(scan.page(index))) for index in range(len(scan.sizes))]
        assert [page.size for page in pages] == scan.sizes and not scan.is_whole
    cut_off = content[: len(content) // 2]
    assert shown(cut_off)[0].tobytes() == shown(content)[0].tobytes()
    assert list(bound(cut_off).attachments) == ["scan.tif"]


def test_what_is_no_picture_has_no_pages():
    assert picture_pages(b"Dear Cedar") == picture_pages(tiff_of(1)[:300]) == []
