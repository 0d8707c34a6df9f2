"""Adding, changing and removing records."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import counted
from pvu_desk.intake.files.opening import read_limited
from pvu_desk.office.entry_rules import BILLED_SHARE_NEEDED
from pvu_desk.office.entry_rules import lacks_billed_share as lacks_billed_share
from pvu_desk.office.guards import why_not_removable
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import known_trunks, trunk_change
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import BillingAccount, Carrier, Company, Event, Letter, Record, Usage
from pvu_desk.records.kept import Document, Study, StudyTotal
from pvu_desk.records.tables import Table, describe, table_of
from pvu_desk.records.values import tidy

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


def changes_to_save(
    book: Book, record: Record, replacing: Record | None = None, attachments: Iterable[Attachment] = ()
) -> list[Change]:
    """All that `save_record` does, so that it can be previewed."""
    documents, _ = attaching(book, attachments)
    following = _renames(book, replacing, record)
    if isinstance(replacing, Company) and isinstance(record, Company) and record.opening < replacing.opening:
        following = _with_opening_factors_dated(book, replacing, following)
    return [*documents, Change(replacing or _displaced(book, record), record), *following]


def save_record(
    office: Office,
    record: Record,
    replacing: Record | None = None,
    attachments: Iterable[Attachment] = (),
    *,
    along_with: Sequence[Change] = (),
) -> None:
    """`along_with` are other changes to make in the same action."""
    if record == replacing:
        return
    attachments = list(attachments)
    office.apply(
        f"{'Change' if replacing else 'Add'} {describe(record)}",
        [*changes_to_save(office.book, record, replacing, attachments), *along_with],
        contents=attaching(office.book, attachments)[1],
    )


def save_records(office: Office, label: str, records: Sequence[Record], attachments: Iterable[Attachment] = ()) -> None:
    """Adds several records as one action."""
    documents, contents = attaching(office.book, attachments)
    additions = [Change(_displaced(office.book, record), record) for record in records]
    office.apply(label, [*documents, *additions], contents=contents)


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


def require_billed_share(book: Book, bill: Usage) -> None:
    """A released name. Saving makes this check itself."""
    if lacks_billed_share(book, bill):
        raise Refusal([Problem(BILLED_SHARE_NEEDED, column="billed_pvu")])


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


def changes_to_remove(book: Book, records: Sequence[Record]) -> list[Change]:
    """All that `remove_records` does, so that it can be previewed."""
    depending: list[Record] = []
    for record in records:
        own = dependents(book, record)
        if isinstance(record, Company | Carrier) and (why := why_not_removable(record, own)):
            raise Refusal(why)
        depending += own
    return [Change(record, None) for record in dict.fromkeys([*records, *depending])]


def remove_records(office: Office, records: Sequence[Record]) -> None:
    """Removes them with all that depends on them, unless an issued credit or a mailed notice does."""
    what = (
        describe(records[0]) if len(records) == 1 else f"{counted(len(records), 'row')} of {table_of(records[0]).name}"
    )
    office.apply(f"Remove {what}", changes_to_remove(office.book, records))


def _displaced(book: Book, record: Record) -> Letter | None:
    on_file = book.counterpart(record) if isinstance(record, Letter) else None
    return on_file if on_file and on_file.gives_way_to(record) else None


def _renames(book: Book, before: Record | None, after: Record) -> list[Change]:
    if isinstance(before, Company) and isinstance(after, Company) and before.company != after.company:
        return [Change(record, replace(record, company=after.company)) for record in dependents(book, before)]
    if isinstance(before, Carrier) and isinstance(after, Carrier) and before.cic != after.cic:
        trunks = {group: after.cic for group, cic in known_trunks(book).items() if cic == before.cic}
        moved = [Change(record, replace(record, cic=after.cic)) for record in dependents(book, before)]
        return moved + trunk_change(book, trunks)
    return []


def _with_opening_factors_dated(book: Book, company: Company, renames: Sequence[Change]) -> list[Change]:
    """When the books open earlier, the factors of the old opening must not spread back over the earlier bills."""
    revised = {change.before: change.after for change in renames}
    for letter in book.all(Letter):
        if letter.company == company.company and letter.standing and not letter.is_from_bills:
            revised[letter] = replace(
                revised.get(letter) or letter, received=company.opening, accept_from=company.opening
            )
    return [Change(before, after) for before, after in revised.items()]


def _filed_under(book: Book, matches: Callable[[str, str], bool]) -> list[Record]:
    folders = (folder for key, folder in book.folders.items() if matches(*key))
    return [record for folder in folders for records in folder.values() for record in records]
