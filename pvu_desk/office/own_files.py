"""Knowing the files that PVU Desk wrote or has kept, which lie in the same folders as the next month's reports."""

import hashlib
import zipfile
from contextlib import suppress
from pathlib import Path

from pvu_desk.office.editing import LARGEST_DOCUMENT
from pvu_desk.records.book import Book
from pvu_desk.records.kept import Document

_PDF_MARKS = (b"/Creator (PVU Desk)", rb"/Creator (PVU\040Desk)")
_WORKBOOK_MARK = b">PVU Desk</dc:creator>"
_FACTOR_SHEET_MARK = b"pvu,from_bill,next_bill,previous_pvu"
_ENOUGH_BYTES = 4000


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_kept(book: Book, path: Path) -> bool:
    """Whether it is already on file with a letter, claim or notice."""
    with suppress(OSError):
        if book.count(Document) and path.stat().st_size <= LARGEST_DOCUMENT:
            return book.get(Document, digest_of(path)) is not None
    return False


def is_own_report(path: Path) -> bool:
    """A schedule, factor sheet, memo or notice. Exported tables and filled-in templates are meant to be imported."""
    with suppress(OSError, KeyError, zipfile.BadZipFile):
        match path.suffix.lower():
            case ".xlsx":
                with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
                    return _WORKBOOK_MARK in properties.read(_ENOUGH_BYTES)
            case ".pdf" if path.stat().st_size <= LARGEST_DOCUMENT:
                content = path.read_bytes()
                return any(mark in content for mark in _PDF_MARKS)
            case ".csv":
                with path.open("rb") as file:
                    return _FACTOR_SHEET_MARK in file.readline(_ENOUGH_BYTES)
    return False
