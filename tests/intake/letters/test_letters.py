import io
import struct
import zipfile
from datetime import UTC, datetime
from email.message import EmailMessage

import compressed_rtf
import openpyxl
import pytest
from PIL import Image
from pypdf import PdfWriter
from reportlab.pdfgen.canvas import Canvas

from pvu_desk.documents.printing.pdf import paragraph, report
from pvu_desk.intake.letters.parts import PartKind
from pvu_desk.intake.letters.proposing import propose
from pvu_desk.intake.letters.unpacking import unpack
from pvu_desk.intake.names import Names
from pvu_desk.intake.zones import office_day
from pvu_desk.records.book import Book
from tests.support import CO, MCDANIEL, basics

NAMES = Names(Book.of(basics(MCDANIEL)))
TEXT = (
    "Made-Up Long Distance, Inc.\nApril 2, 2012\nDear Cedar Telephone Co.:\nEffective January 1, 2012, our "
    "terminating PVU is 40%. Our PIU is 65% and our PLU is 5%."
)


def pdf():
    return report("Letter", "", [paragraph(TEXT)])


def zipped(name, content):
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return output.getvalue()


def word(body):
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    return zipped("word/document.xml", f'<w:document xmlns:w="{space}">{body}</w:document>')


def docx():
    runs = (
        "<w:p><w:r><w:t>{}</w:t></w:r><w:del><w:r><w:delText>9%</w:delText></w:r></w:del><w:r><w:t>{}</w:t></w:r></w:p>"
    )
    return word("".join(runs.format(line[:9], line[9:]) for line in TEXT.splitlines()))


def rtf():
    return ("{\\rtf1\\ansi " + TEXT.replace("\n", "\\par ") + "}").encode()


def mail(*attached, body="Please see the attached.", when="Mon, 02 Apr 2012 10:00:00 -0700", subject="Factors", **more):
    message = EmailMessage()
    message["Date"], message["Subject"] = when, subject
    message.set_content(body, **more)
    for each in attached:
        if isinstance(each, EmailMessage):
            message.add_attachment(each)
        else:
            message.add_attachment(each[1], maintype="application", subtype="octet-stream", filename=each[0])
    return message


def eml():
    return bytes(mail(("letter.pdf", pdf())))


def compound(streams):
    """A compound file of nested dicts. Each stream has eight sectors of its own, so that none is a small one."""
    entries, data = [], b""

    def add(name, value):
        nonlocal data
        entry = {"name": name, "kind": 1, "next": -1, "child": -1, "start": -2, "size": 0}
        entries.append(entry)
        if isinstance(value, dict):
            for each in value.items():
                position = len(entries)
                add(*each)["next"], entry["child"] = entry["child"], position
        else:
            assert len(value) <= 4096
            entry.update(kind=2, start=5 + len(data) // 512, size=4096)
            data += value.ljust(4096, b"\0")
        return entry

    add("Root Entry", streams)["kind"] = 5
    directory = b"".join(
        struct.pack(
            "<64sHBBiii36xiQ",
            *(each["name"].encode("utf-16-le"), len(each["name"]) * 2 + 2, each["kind"], 1, -1),
            *(each["next"], each["child"], each["start"], each["size"]),
        )
        for each in entries
    )
    chains = [-3, 2, 3, 4, -2, *(-2 if at % 8 == 7 else at + 6 for at in range(len(data) // 512))]
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    table = struct.pack(f"<{len(chains)}i", *chains)
    return header.ljust(512, b"\xff") + table.ljust(512, b"\xff") + directory.ljust(2048, b"\0") + data


def outlook_body(text):
    return {"__substg1.0_1000001F": text.encode("utf-16-le")}


def msg():
    return compound(outlook_body(TEXT))


def doc():
    text = TEXT.replace("\n", "\r").encode("cp1252")
    document = bytes(0x400) + text
    pieces = struct.pack("<BIIIHIH", 2, 16, 0, len(text), 0, 0x40000000 | 0x400 * 2, 0)
    return compound({"WordDocument": document, "0Table": pieces})


def txt():
    return TEXT.encode("utf-16")


def signed():
    message = EmailMessage()
    message["Content-Type"] = "multipart/signed"
    message.attach(mail(("letter.txt", TEXT.encode())))
    message.attach(seal := EmailMessage())
    seal.set_content(b"seal", maintype="application", subtype="pkcs7-signature", filename="smime.p7s")
    return bytes(message)


def wrapped_in_signature():
    inner = bytes(mail(("letter.txt", TEXT.encode())))
    opening = "3080 06092a864886f70d010702 a080 3080 020101 3100 3080 06092a864886f70d010701 a080 0482"
    return bytes(mail(("smime.p7m", bytes.fromhex(opening) + len(inner).to_bytes(2) + inner + b"\0\0")))


def winmail():
    attributes = ((0x9002, b""), (0x8010, b"LETTER.PDF\0"), (0x800F, pdf()))
    return b"\x78\x9f\x3e\x22\0\0" + b"".join(
        struct.pack("<BHHI", 2, name, 6, len(value)) + value + b"\0\0" for name, value in attributes
    )


def protected():
    writer = PdfWriter(io.BytesIO(pdf()))
    writer.encrypt("", "owner")
    writer.write(output := io.BytesIO())
    return output.getvalue()


FILES = {
    **{f"letter.{make.__name__}": make for make in (pdf, docx, doc, rtf, eml, msg, txt)},
    "protected.pdf": protected,
    "forwarded.eml": lambda: bytes(mail(mail(mail(("letter.docx", docx()))))),
    "zip.eml": lambda: bytes(mail(("letters.zip", zipped("in/letter.pdf", pdf())))),
    "outlook-inside.eml": lambda: bytes(mail(("letter.msg", msg()))),
    "winmail.eml": lambda: bytes(mail(("winmail.dat", winmail()))),
    "signed.eml": signed,
    "opaque.eml": wrapped_in_signature,
    "charset.eml": lambda: b"Content-Type: text/plain; charset=unknown-8bit\n\n" + TEXT.encode() + b" \xe9",
    "rich.msg": lambda: compound({"__substg1.0_10090102": compressed_rtf.compress(rtf())}),
    "forwarded.msg": lambda: compound(
        outlook_body("See this.") | {"__attach_version1.0_#00000000": {"__substg1.0_3701000D": outlook_body(TEXT)}}
    ),
}


def read(name, content):
    return propose(unpack(name, content), NAMES).entries


def factors(name, content):
    return [(each.value("direction"), each.value("pvuc")) for each in read(name, content)]


@pytest.mark.parametrize("name", FILES)
def test_each_kind_of_file_gives_its_figures_and_their_places(name):
    content = FILES[name]()
    (entry,) = read(name, content)
    values = [entry.value(column) for column in ("company", "cic", "sent", "direction", "pvuc", "piu")]
    assert values == [CO, "0288", "2012-04-02", "terminating", "40", "65"]
    factor = next(each for each in entry.filled if each.column == "pvuc")
    assert unpack(name, content)[factor.part].text[factor.start : factor.end] == "40%"


def filled_form(drawn=True):
    page = Canvas(output := io.BytesIO())
    for top, caption in ((700, "Originating PVU:"), (660, "Terminating PVU:")):
        page.drawString(72, top, caption)
    for top, value in ((655, "37%"), (695, "9%")):
        page.acroForm.textfield(name=f"f{top}", value=value, x=200, y=top, height=18, borderWidth=0)
    page.showPage()
    page.save()
    if drawn:
        return output.getvalue()
    writer = PdfWriter(clone_from=output)
    for field in writer.pages[0]["/Annots"]:
        del field.get_object()["/AP"]
    writer.write(output := io.BytesIO())
    return output.getvalue()


@pytest.mark.parametrize("drawn", [True, False])
def test_a_forms_values_are_read_beside_their_captions(drawn):
    assert factors("form.pdf", filled_form(drawn)) == [("originating", "9"), ("terminating", "37")]


ROWS = [("LEC", "Orig PVU", "Term PVU"), ("Northfork", "5%", "18%"), (CO, "9%", "41%")]
PAGE = (
    "<html><table>"
    + "".join("<tr>\n" + "".join(f"<td><p>{cell}</p></td>\n" for cell in row) for row in ROWS)
    + "</table>"
)


def test_tables_in_word_mail_workbooks_and_pdfs_give_our_own_row():
    cell = "<w:tc><w:p><w:r><w:t>{}</w:t></w:r></w:p></w:tc>"
    book, page = openpyxl.Workbook(), Canvas(drawn := io.BytesIO())
    for down, row in enumerate(ROWS):
        book.active.append(row)
        for across, text in reversed(list(enumerate(row))):
            page.drawString(72 + 150 * across, 700 - 20 * down, text)
    book.save(workbook := io.BytesIO())
    page.save()
    for name, content in {
        "a.docx": word(
            "<w:tbl>" + "".join(f"<w:tr>{''.join(map(cell.format, row))}</w:tr>" for row in ROWS) + "</w:tbl>"
        ),
        "a.eml": bytes(mail(body=PAGE, subtype="html")),
        "b.eml": bytes(mail(("factors.xlsx", workbook.getvalue()))),
        "a.pdf": drawn.getvalue(),
    }.items():
        assert factors(name, content) == [("originating", "9"), ("terminating", "41")], name


def test_a_cover_note_that_disagrees_with_its_attachment_is_a_doubt():
    (entry,) = read("a.eml", bytes(mail(("letter.pdf", pdf()), body="Our terminating PVU is 44%.")))
    assert entry.value("pvuc") is None
    assert {(each.value, each.part) for each in entry.offered} == {("44", 0), ("40", 1)}


def test_forwarded_mail_is_read_but_mail_under_a_reply_is_only_offered():
    body = "Thanks.\n\nFrom: Billing\nSent: Friday, March 30, 2012 9:14 AM\nTo: Us\n\nOur terminating PVU is 40%."
    (forward,), (reply,) = (read("a.eml", bytes(mail(body=body, subject=each))) for each in ("FW: PVU", "RE: PVU"))
    assert [forward.value(each) for each in ("pvuc", "sent", "received")] == ["40", "2012-03-30", None]
    assert reply.value("pvuc") is None and "40" in [each.value for each in reply.offered]


def test_a_message_is_dated_by_the_offices_clock():
    (entry,) = read("a.eml", bytes(mail(body=TEXT, when="Fri, 17 Oct 2014 00:30:00 +0000")))
    assert entry.value("sent") == entry.value("received") == "2014-10-16"
    moment = datetime(2014, 10, 17, 4, 30, tzinfo=UTC)
    assert [office_day(moment, state).day for state in ("Washington", "OH", "MN")] == [16, 17, 16]
    assert office_day(moment, "") == moment.astimezone().date()


def test_nothing_in_a_message_goes_unmentioned():
    Image.new("RGB", (50, 50)).save(scan := io.BytesIO(), "PDF")
    attached = ("scan.pdf", scan.getvalue()), ("cut.docx", docx()[:80]), ("tool.exe", b"MZ\0\0\1" * 9 + b"\xd8")
    _, *parts = unpack("a.eml", bytes(mail(*attached)))
    assert [part.name for part in parts] == ["scan.pdf", "cut.docx", "tool.exe"]
    assert parts[0].kind is PartKind.PAGES and "scan with no text" in parts[0].remark
    assert all("cannot be read" in part.remark for part in parts[1:])
