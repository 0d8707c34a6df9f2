"""Adding, changing and removing records."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import counted
from pvu_desk.intake.files.opening import read_limited
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import APPLIES_FACTORS, known_trunks, trunk_change
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import BillingAccount, Carrier, Company, Event, Record, Usage
from pvu_desk.records.kept import Document, Study, StudyTotal
from pvu_desk.records.tables import Table, describe, table_of
from pvu_desk.records.values import tidy
from pvu_desk.rules.rating.parity import parity_day

LARGEST_DOCUMENT = 50_000_000
_NEVER_SHARED = {Carrier: ("cic", "carrier", "former_cics"), Event: ("event", "side")}


class Attachment(Struct, frozen=True):
    """A document on its way into the office file."""

    filename: str
    content: bytes

    @staticmethod
    def read(path: Path) -> "Attachment":
        return Attachment(tidy(path.name), read_limited(path, LARGEST_DOCUMENT))

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def attaching(book: Book, attachments: Iterable[Attachment]) -> tuple[list[Change], Mapping[str, bytes]]:
    """The contents of those on file go along too, since the same file repairs a kept one that is damaged."""
    given = {attachment.digest: attachment for attachment in attachments}
    new = (Document(sha256=digest, filename=attachment.filename) for digest, attachment in given.items())
    return (
        added(document for document in new if not book.counterpart(document)),
        {digest: attachment.content for digest, attachment in given.items()},
    )


def save_record(
    office: Office, record: Record, replacing: Record | None = None, attachments: Iterable[Attachment] = ()
) -> None:
    if record == replacing:
        return
    documents, contents = attaching(office.book, attachments)
    renames = _renames(office.book, replacing, record)
    office.apply(
        f"{'Change' if replacing else 'Add'} {describe(record)}",
        [*documents, Change(replacing, record), *renames],
        contents=contents,
        strict=not renames,
    )


def save_records(office: Office, label: str, records: Sequence[Record], attachments: Iterable[Attachment] = ()) -> None:
    """Adds several records as one action."""
    documents, contents = attaching(office.book, attachments)
    office.apply(label, [*documents, *added(records)], contents=contents)


def columns_changed_together(table: Table) -> list[Column]:
    """Those in which one value can suit several records."""
    apart = ("study", "resembles", *_NEVER_SHARED.get(table.record, ()))
    return [column for column in table.columns.values() if column.name not in apart and column.kind is not Kind.FILE]


def save_changes(office: Office, changes: Sequence[Change]) -> None:
    """Changes to several rows of one table, as one action."""
    office.apply(f"Change {counted(len(changes), 'row')} of {changes[0].table.name}", changes)


def say_no_factor(office: Office, company: str, cic: str) -> None:
    """Releases the charges that were waiting for this carrier's factor (R20)."""
    before = office.book.get(BillingAccount, (company, cic))
    save_record(office, replace(before or BillingAccount(company=company, cic=cic), no_factor=True), before)


def lacks_billed_share(book: Book, bill: Usage) -> bool:
    """Where billing applies factors, a bill that is silent on its VoIP share would be credited it a second time."""
    silent = bill.billed_pvu is None and bill.billed_voip_minutes is None
    company = book.companies.get(bill.company)
    applies = book.setting(APPLIES_FACTORS) and company and company.books_from and bill.bill_date >= company.books_from
    return bool(silent and applies and bill.start < parity_day(bill.direction, bill.service))


def require_billed_share(book: Book, bill: Usage) -> None:
    if lacks_billed_share(book, bill):
        cause = "Your billing system applies factors. Type the PVU that this bill used, or 0 if it used none."
        raise Refusal([Problem(cause, column="billed_pvu")])


def dependents(book: Book, record: Record) -> list[Record]:
    """The records that name a company, a carrier or a call study."""
    if isinstance(record, Company):
        filed = _filed_under(book, lambda company, _: company == record.company)
        return [*filed, *(study for study in book.all(Study) if study.company == record.company)]
    if isinstance(record, Carrier):
        return _filed_under(book, lambda _, cic: cic == record.cic)
    if isinstance(record, Study):
        return [total for total in book.all(StudyTotal) if total.number == record.number]
    return []


def remove_records(office: Office, records: Sequence[Record]) -> None:
    """Removes them with all that depends on them, unless an issued credit or a mailed notice does."""
    gone = dict.fromkeys(
        [*records, *(dependent for record in records for dependent in dependents(office.book, record))]
    )
    what = (
        describe(records[0]) if len(records) == 1 else f"{counted(len(records), 'row')} of {table_of(records[0]).name}"
    )
    office.apply(f"Remove {what}", [Change(record, None) for record in gone])


def _renames(book: Book, before: Record | None, after: Record) -> list[Change]:
    if isinstance(before, Company) and isinstance(after, Company) and before.company != after.company:
        return [Change(record, replace(record, company=after.company)) for record in dependents(book, before)]
    if isinstance(before, Carrier) and isinstance(after, Carrier) and before.cic != after.cic:
        trunks = {group: after.cic for group, cic in known_trunks(book).items() if cic == before.cic}
        moved = [Change(record, replace(record, cic=after.cic)) for record in dependents(book, before)]
        return moved + trunk_change(book, trunks)
    return []


def _filed_under(book: Book, matches: Callable[[str, str], bool]) -> list[Record]:
    folders = (folder for key, folder in book.folders.items() if matches(*key))
    return [record for folder in folders for records in folder.values() for record in records]
