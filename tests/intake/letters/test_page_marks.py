"""What the eye passes over on a page is not read, and what it sees in a table is."""

import io
import struct
import zipfile
from pathlib import Path

import pytest
import reportlab
from pypdf import PdfWriter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from pvu_desk.intake.letters.old_word_files import old_word_text
from pvu_desk.intake.letters.proposing import propose
from pvu_desk.intake.letters.unpacking import unpack
from tests.intake.letters.test_letters import NAMES, word, zipped

MARKED = "Terminating PVU: <strike>45</strike> 7<sup>1</sup>"


def printed(flowable):
    SimpleDocTemplate(output := io.BytesIO()).build([flowable])
    return output.getvalue()


def docx(raised):
    runs = (("", "Terminating PVU: "), ("<w:strike/>", "45"), ('<w:strike w:val="0"/>', "7"), (raised, "1"))
    return word("".join(f"<w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r>" for style, text in runs))


FILES = {
    "html": f"<p>{MARKED}".encode(),
    "pdf": printed(Paragraph(MARKED, ParagraphStyle("plain", fontSize=12))),
    "docx": docx('<w:vertAlign w:val="superscript"/>'),
    "raised.docx": docx('<w:position w:val="8"/>'),
    "rtf": rb"{\rtf1 Terminating PVU: {\deleted 4}\strike 5\strike0 7{\super 1}{\up8 2}}",
}


def factors(name, content):
    entries = propose(unpack(name, content), NAMES).entries
    return [(each.value("direction"), each.value("pvuc")) for each in entries]


@pytest.mark.parametrize("kind", FILES)
def test_a_struck_figure_and_a_footnotes_number_are_not_read(kind):
    assert factors(f"letter.{kind}", FILES[kind]) == [("terminating", "7")]


@pytest.mark.parametrize("turn", [0, 90])
def test_a_pdf_reads_whole_whatever_height_its_font_declares(turn):
    pdfmetrics.registerFont(font := TTFont("Squat", str(Path(reportlab.__file__).parent / "fonts" / "Vera.ttf")))
    font.face.ascent, font.face.descent = 670, 0
    page = Canvas(output := io.BytesIO(), pagesize=(600, 600))
    page.setPageRotation(turn)
    page.translate(300, 300)
    page.rotate(turn)
    page.setFont("Squat", 10)
    page.drawString(-200, 0, words := "July 2, 2026, 5pm: a PVUC of 40 {was 25}")
    page.save()
    assert unpack("letter.pdf", output.getvalue())[0].text.strip() == words


def test_an_odt_marks_them_by_styles():
    content = io.BytesIO(
        zipped(
            "content.xml",
            '<d><style name="a"><text-properties text-line-through-style="solid"/></style>'
            '<style name="b"><text-properties text-position="super 58%"/></style>'
            '<p>Terminating PVU: <span style-name="a">45</span>7<span style-name="b">1</span></p></d>',
        )
    )
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.text")
    assert factors("letter.odt", content.getvalue()) == [("terminating", "7")]


def test_a_doc_keeps_blank_cells_and_drops_tracked_deletions():
    text, document = b"45%37%\x07\x07x\x07\x07", bytearray(0xA00)
    document[0x400 : 0x400 + len(text)] = text
    table = struct.pack("<BIIIHIH", 2, 16, 0, len(text), 0, 0x40000000 | 0x400 * 2, 0)
    lists = ((0xFA, 3, (0, 3), b"\x03\x00\x08\x01"), (0x102, 4, (10, 11), b"\x03\0\0\x17\x24\x01"))
    for header, page, (start, end), properties in lists:
        struct.pack_into("<II", document, header, len(table), 12)
        table += struct.pack("<3I", 0, 0, page)
        struct.pack_into("<IIB91x411sB", document, page * 512, 0x400 + start, 0x400 + end, 50, properties, 1)
    assert old_word_text(bytes(document), table) == "37%\t\tx\n"


def test_a_blank_cell_of_a_pdfs_table_keeps_its_column():
    rows = [["CIC", "Originating PVU", "Terminating PVU", "PIU"], ["0288", "", "37%", ""]]
    assert factors("letter.pdf", printed(Table(rows, colWidths=110))) == [("terminating", "37")]


def test_a_pdfs_headings_may_span_rows_and_columns():
    rows = [
        ["Company", "CIC", "Originating", "", "Terminating", ""],
        ["", "", "PIU", "PVU", "PIU", "PVU"],
        ["Northfork", "0288", "50%", "5%", "55%", "18%"],
        ["Cedar Telephone", "0288", "51%", "12%", "60%", "37%"],
    ]
    spans = [("SPAN", (at, 0), (at, 1)) for at in (0, 1)] + [("SPAN", (at, 0), (at + 1, 0)) for at in (2, 4)]
    for height in ("MIDDLE", "TOP"):
        table = Table(rows, colWidths=[120, *[60] * 5], style=[*spans, ("VALIGN", (0, 0), (-1, -1), height)])
        assert factors("letter.pdf", printed(table)) == [("originating", "12"), ("terminating", "37")]


def test_a_file_inside_a_pdf_is_opened():
    writer = PdfWriter()
    writer.add_blank_page(600, 800)
    writer.add_attachment("letter.pdf", FILES["pdf"])
    writer.write(output := io.BytesIO())
    assert factors("folder.pdf", output.getvalue()) == [("terminating", "7")]
