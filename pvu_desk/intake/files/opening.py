"""Reading what an office hands us: limits on size, text encodings and delimiters."""

import codecs
import io
import re
import zipfile
from collections import Counter
from pathlib import Path

from pvu_desk.problems import Problem, Refusal

LARGEST_FILE = 100_000_000
LARGEST_UNPACKED = 500_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 500
ZIP_SIGNATURE, OLE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# An accented letter, a typographer's mark or a word in another script. Windows-1252 would show these as gibberish.
_TELLS_OF_UTF_8 = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}|(?:[\xc6-\xdf][\x80-\xbf]){2}")
_PADDING = re.compile(r'(?<=[^\d\x00])\x00+(?=[,;|\t"\r\n])')  # as fixed-width fields leave after their text
_QUOTED_CELL = re.compile(r'(?<![^,;|\t\r\n ])"(?:[^"]|"")*"(?![^,;|\t\r\n ])')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def refusal(place: str, cause: str) -> Refusal:
    return Refusal([Problem(cause, place)])


def unreadable(path: Path, error: OSError) -> Refusal:
    if isinstance(error, FileNotFoundError):
        return refusal(str(path), "There is no such file.")
    return refusal(str(path), f"It cannot be read ({error.strerror}). If it is open in another program, close it.")


def read_limited(path: Path, limit: int = LARGEST_FILE) -> bytes:
    try:
        if path.stat().st_size > limit:
            raise refusal(path.name, f"It is larger than the limit of {limit // 1_000_000} MB.")
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise unreadable(path, error) from error


def open_zip(name: str, source: bytes | Path, limit: int = LARGEST_UNPACKED) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except zipfile.BadZipFile:
        raise refusal(name, "It is damaged or cut short. Save it again.") from None
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise refusal(name, f"Unpacked, it is larger than the limit of {limit // 1_000_000:,} MB.")
    return archive


def encoding_of(content: bytes) -> str:
    """By its byte-order mark, else UTF-8 if it reads as that, else what Windows writes in the US."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:2000]
    if sample.count(0) > len(sample) // 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        # Incremental, because a sample may end in the middle of a character.
        codecs.getincrementaldecoder("utf-8")().decode(content)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(name: str, content: bytes) -> str:
    encoding = encoding_of(content)
    if encoding.startswith(("utf-16", "utf-32")) or (encoding == "cp1252" and not _TELLS_OF_UTF_8.search(content)):
        text = content.decode(encoding, "replace")
    else:
        text = content.decode("utf-8-sig", "stray bytes")
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        text = _PADDING.sub("", text)
    if max(text.count("\x00"), text.count("\ufffd") // 20) > 1 + len(text) // 1000:
        raise refusal(name, "It is not text in UTF-8, UTF-16 or Windows-1252, and not a workbook.")
    return text.replace("\x00", "\ufffd")


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 were most likely pasted in from Windows."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("stray bytes", _stray_bytes)


def delimiter_of(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""
    if text[:4].lower() == "sep=" and len(text) > 4:
        return text[4]

    lines = _QUOTED_CELL.sub("", text[:60_000]).splitlines()[:60]

    def evenness(delimiter: str) -> tuple[float, int]:
        counts = Counter(marks for line in lines if (marks := line.count(delimiter)))
        # Names, titles and decimals have a comma too, so a single one counts fully only if every line has it.
        weights = {1: 2 / 3} if delimiter == "," and counts[1] < sum(map(bool, lines)) else {}
        return max(((count * weights.get(marks, 1), marks) for marks, count in counts.items()), default=(0, 0))

    best = max("\t;|,", key=evenness)
    return best if evenness(best) > (0, 0) else ","
