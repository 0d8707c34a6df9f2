"""Opening a letter's file into its parts. What cannot be read is still listed, with the reason."""

import io
from collections.abc import Iterator
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from pvu_desk.intake.files.opening import OLE_SIGNATURE, ZIP_SIGNATURE, decode, open_zip
from pvu_desk.intake.files.sheets import read_sheets
from pvu_desk.intake.letters.messages import File, Message, internet_message
from pvu_desk.intake.letters.old_word_files import old_word_text
from pvu_desk.intake.letters.outlook import outlook_message, winmail_files
from pvu_desk.intake.letters.parts import Part, PartKind
from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.rtf import rtf_text
from pvu_desk.intake.letters.text import html_text
from pvu_desk.intake.letters.word_files import word_text
from pvu_desk.records.values import tidy

_DOCUMENT_SUFFIXES = (".pdf", ".docx", ".doc", ".odt", ".rtf", ".eml", ".msg", ".txt", ".htm", ".html", ".mht")
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
LETTER_SUFFIXES = (*_DOCUMENT_SUFFIXES, *_PICTURE_SUFFIXES, *_SHEET_SUFFIXES)
_PICTURE_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"GIF8")
_WINMAIL_SIGNATURE = b"\x78\x9f\x3e\x22"
_MAIL_HEADERS = Pattern(
    r"(?ai)(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:MIME-Version|Received|Message-ID): ?\S+.*\n",
    example="«From: Billing\nMIME-Version: 1.0\n»\nOur PVU is 40%.",
)
_MOST_TEXT = 200_000  # characters
_MOST_PARTS = 100
_DEEPEST = 10  # files within files
_LARGEST_UNPACKED = 100_000_000  # bytes
_SCAN = "This is a scan with no text in it. Read it here and type the figures in."
_UNREADABLE = "This file's text cannot be read; it may be damaged, locked or of another kind. Type the figures in."
_SECURE_MAIL_REMARKS = {
    ".p7s": "This is the sender's digital signature. It is kept, but not checked.",
    ".p7m": "This message is encrypted. Open it in your mail program, and save the letter from there.",
}
_LINE_BREAK = Pattern(r"\r\n?|[\u2028\u2029\f]", example="Dear Cedar:«\r\n»Our PVU is 40%.")
_INVISIBLE_CHARACTER = Pattern(
    "[\x00-\x08\x0b-\x1f\xad\u200b\ufeff\ud800-\udfff]", example="Our termi«\xad»nating PVU is 40%."
)
_HTML_TAG = Pattern(r"(?i)<(html|body|table|p|div)\b", example="«<p»>Our PVU is 40%.</p>")


def unpack(filename: str, content: bytes) -> list[Part]:
    """A message comes before what is attached to it."""
    parts: list[Part] = []

    def add(item: File | Message, within: int | None, depth: int) -> None:
        if isinstance(item, Message):
            parts.append(_tidied(_message_part(item), within))
            within = len(parts) - 1
            for attachment in item.attached:
                add(attachment, within, depth + 1)
            return
        for found in _opened(item) if depth < _DEEPEST and len(parts) < _MOST_PARTS else [_unread(item)]:
            if isinstance(found, Part):
                parts.append(_tidied(found, within))
            else:
                add(found, within, depth + 1)

    add(File(filename, content), None, 0)
    return parts


def _tidied(part: Part, within: int | None) -> Part:
    text = _LINE_BREAK.sub("\n", part.text)
    text = _INVISIBLE_CHARACTER.sub("", text) if not part.spots else text
    remark = part.remark or ("Only the start of this long file was read." if len(text) > _MOST_TEXT else "")
    if len(text) > _MOST_TEXT:
        text = text[: text.rfind("\n", 0, _MOST_TEXT) + 1]
    return replace(part, name=tidy(part.name), text=text, remark=remark, within=within)


def _message_part(message: Message) -> Part:
    return Part(
        f"Message: {message.subject}" if message.subject else "Message",
        PartKind.MESSAGE,
        text=f"From: {message.sender}\nSubject: {message.subject}\n\n{message.body}",
        recipients=message.recipients,
        sent=message.sent,
        delivered=message.delivered,
    )


def _unread(file: File, remark: str = _UNREADABLE) -> Part:
    return Part(file.name, PartKind.UNREAD, file.content, remark=remark)


def _opened(file: File) -> list[Part | File | Message]:
    try:
        return list(_contents(file)) or [_unread(file)]
    except Exception:  # each library raises its own kinds; the file is kept and named all the same
        return [_unread(file)]


def _contents(file: File) -> Iterator[Part | File | Message]:
    name, content = file.name, file.content
    suffix = PurePath(name).suffix.lower()
    if suffix in _SECURE_MAIL_REMARKS:
        yield _unread(file, _SECURE_MAIL_REMARKS[suffix])
    elif content.startswith(ZIP_SIGNATURE):
        yield from _in_zip(file)
    elif content.startswith(OLE_SIGNATURE):
        yield _in_compound_file(file)
    elif content.startswith(_WINMAIL_SIGNATURE):
        yield from winmail_files(content)
        yield _unread(file, "Outlook packed the files above into this one. Any formatted text in it is not shown.")
    elif content.startswith(_PICTURE_SIGNATURES) or suffix == ".bmp":
        yield Part(name, PartKind.PAGES, content, remark=_SCAN)
    elif b"%PDF" in content[:1024] and suffix != ".eml":
        yield from _pdf(file)
    elif suffix in (".eml", ".mht") or _MAIL_HEADERS.match(content[:20_000].decode("latin-1")):
        yield internet_message(content)
    elif suffix in _SHEET_SUFFIXES:
        yield _sheets(file)
    elif content.startswith(b"{\\rtf"):
        yield _text(file, rtf_text(content))
    else:
        text = decode(name, content)
        yield _text(file, html_text(text) if _HTML_TAG.search(text[:2000]) else text)


def _text(file: File, text: str) -> Part:
    return Part(file.name, PartKind.TEXT, file.content, text, "" if text.strip() else "There is no text in this file.")


def _pdf(file: File) -> Iterator[Part | File]:
    from pvu_desk.intake.letters.pdfs import MOST_PAGES, pdf_attachments, pdf_text

    text, spots, pages = pdf_text(file.content)
    with_text = len({spot.page for spot in spots})
    remark = ""
    if len(text.strip()) < 10:
        remark = _SCAN
    elif with_text < pages:
        reason = f"Only {MOST_PAGES} pages are read." if pages > MOST_PAGES else "The others are scans, or blank."
        remark = f"Text was read from {with_text} of its {pages} pages. {reason}"
    yield Part(file.name, PartKind.PAGES, file.content, text=text, remark=remark, spots=spots)
    yield from (File(name, content) for name, content in pdf_attachments(file.content))


def _in_zip(file: File) -> Iterator[Part | File]:
    archive = open_zip(file.name, file.content, _LARGEST_UNPACKED)
    names = archive.namelist()
    kind = archive.read("mimetype") if "mimetype" in names else b""
    if any(name.startswith("xl/") for name in names) or b"spreadsheet" in kind:
        yield _sheets(file)
    elif any(name.startswith("word/") for name in names) or kind:
        yield _text(file, word_text(archive))
        for name in names:  # a scan may have been pasted in
            if name.startswith(("word/media/", "Pictures/")) and archive.getinfo(name).file_size > 20_000:
                yield File(f"{file.name}: {PurePath(name).name}", archive.read(name))
    elif "[Content_Types].xml" not in names:
        yield from (File(PurePath(name).name, archive.read(name)) for name in names if not name.endswith("/"))


def _in_compound_file(file: File) -> Part | Message:
    import olefile

    with olefile.OleFileIO(io.BytesIO(file.content)) as compound:
        if compound.exists("WordDocument"):
            document = compound.openstream("WordDocument").read()
            table = compound.openstream("1Table" if document[0x0B] & 2 else "0Table").read()
            return _text(file, old_word_text(document, table))
        if any(entry[0].startswith("__substg") for entry in compound.listdir()):
            return outlook_message(compound)
    return _sheets(file)


def _sheets(file: File) -> Part:
    with TemporaryDirectory() as folder:
        suffix = PurePath(file.name).suffix.lower()
        path = Path(folder, "sheets" + (suffix if suffix in _SHEET_SUFFIXES else ""))
        path.write_bytes(file.content)
        sheets = read_sheets(path)
    lines = []
    for sheet in sheets:
        rows = sheet.rows[: _MOST_TEXT // 10]
        width = max(map(len, rows), default=0)
        lines += [sheet.name] if sheet.name and len(sheets) > 1 else []
        lines += ["\t".join(" ".join(cell.split()) for cell in [*row, *[""] * (width - len(row))]) for row in rows]
        lines.append("")
    return Part(file.name, PartKind.SHEETS, file.content, "\n".join(lines))
