"""Reading the file of a carrier's letter. The readers load at first use, since several screens import this."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.intake.letters.parts import Part, PartKind
from pvu_desk.intake.letters.proposal import Contact, Entry, Proposal, Proposals
from pvu_desk.intake.letters.unpacking import LETTER_SUFFIXES, unpack
from pvu_desk.intake.names import Names
from pvu_desk.intake.zones import office_day
from pvu_desk.office.editing import Attachment
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, Change
from pvu_desk.records.kept import Document

__all__ = [
    "LETTER_SUFFIXES",
    "Contact",
    "Entry",
    "LetterFile",
    "Part",
    "PartKind",
    "Proposal",
    "Proposals",
    "claim_in",
    "is_letter",
    "missing_contacts",
    "open_letter",
    "read_letter",
    "text_of_file",
    "unpack",
]


class LetterText(Struct, frozen=True):
    text: str = ""
    emailed: date | None = None
    remark: str = ""  # why there is no text


class LetterFile(Struct, frozen=True):
    file: Attachment
    parts: list[Part]
    proposals: Proposals

    @property
    def claim(self) -> Proposal | None:
        """The words that make it a complaint about a bill, if it is one."""
        return self.proposals.complaint

    @property
    def has_factor(self) -> bool:
        """Whether it states a factor, or has candidates for one."""
        entries = self.proposals.entries
        return any(proposal.column == "pvuc" for entry in entries for proposal in (*entry.filled, *entry.offered))

    def is_kept_in(self, book: Book) -> bool:
        return book.get(Document, self.file.digest) is not None


def open_letter(book: Book, path: Path) -> LetterFile:
    from pvu_desk.intake.letters.proposing import propose

    file = Attachment.read(path)
    parts = unpack(file.filename, file.content)
    return LetterFile(file, parts, propose(parts, Names(book)))


def claim_in(book: Book, letter: LetterFile) -> Entry:
    """What the file gives for the columns of a claim."""
    from pvu_desk.intake.letters.claims import propose_claim

    return propose_claim(letter.parts, Names(book))


def missing_contacts(book: Book, parts: Sequence[Part], cic: str) -> list[Contact]:
    """The name, mailing address and email that a letter gives, where the carrier has none on file."""
    from pvu_desk.intake.letters.contacts import find_address, find_email, find_name

    carrier = book.carriers.get(cic)
    if carrier is None:
        return []
    name = find_name(parts, Names(book), cic) if carrier.carrier == f"Carrier {cic}" else None
    if name:  # the address and email are then known by that name
        book = book.changed([Change(carrier, replace(carrier, **name.values))])
    names = Names(book)
    address = None if carrier.address else find_address(parts, names, cic)
    email = None if carrier.email else find_email(parts, names, cic)
    is_certain = name is None or name.is_certain
    found = (contact for contact in (name, address, email) if contact)
    return [replace(contact, is_certain=contact.is_certain and is_certain) for contact in found]


def is_letter(book: Book, path: Path) -> bool:
    """Whether a dropped file is a carrier's letter rather than a table to import."""
    from pvu_desk.office.importing import is_table

    try:
        if not is_table(book, path):
            return True
    except Refusal:  # prose need not split into cells
        return True
    # A letter may hold a table under its greeting, but a table starts with its headings.
    if path.suffix.lower() != ".txt" or path.stat().st_size > 20_000:
        return False
    letter = open_letter(book, path)
    first_line = letter.parts[0].text.strip().partition("\n")[0]
    return "PVU" not in first_line.upper() and any(entry.value("pvuc") for entry in letter.proposals.entries)


def text_of_file(filename: str, content: bytes) -> LetterText:
    """Of all its parts together."""
    parts = unpack(filename, content)
    emailed = office_day(parts[0].sent, "") if parts[0].sent else None
    return LetterText("\n\n".join(part.text for part in parts).strip(), emailed, _remark(parts))


def read_letter(book: Book, path: Path) -> tuple[Attachment, Proposals, str]:
    """The file, the figures that its text suggests, and a remark if it could not be read."""
    letter = open_letter(book, path)
    return letter.file, letter.proposals, _remark(letter.parts)


def _remark(parts: list[Part]) -> str:
    return " ".join(f"{part.name}: {part.remark}" if parts[1:] else part.remark for part in parts if part.remark)
