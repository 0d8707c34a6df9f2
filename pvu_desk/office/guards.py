"""What no action may do, whether it comes from the window, the command line or an undo."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from msgspec.structs import replace

from pvu_desk.display import counted, listed
from pvu_desk.office.entry_rules import procedure_faults as procedure_faults  # a released name
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Carrier, Company, Record
from pvu_desk.records.kept import Credit, CreditLine, Notice
from pvu_desk.records.tables import Key, Table, describe
from pvu_desk.records.validation import Fault


def conflicts(book: Book, changes: Sequence[Change]) -> Iterator[Fault]:
    """Changes that do not fit what is on file."""
    freed = {(change.table, change.table.key(change.before)) for change in changes if change.before}
    taken: dict[Table, set[Key]] = defaultdict(set)
    renames = {
        (change.table.key(change.before), change.table.key(change.after))
        for change in changes
        if change.before and change.after and isinstance(change.before, Company | Carrier)
    }
    # In a merge, and in its undoing, one of the two carriers goes or comes back.
    carriers = [change for change in changes if type(change.after or change.before) is Carrier]
    merged = {change.record.cic for change in carriers if not (change.before and change.after)}
    joined = {change.record.cic for change in carriers if change.before and change.after}
    renames |= {pair for one in merged for other in joined for pair in ((one, other), (other, one))}
    for change in changes:
        if change.before and book.counterpart(change.before) != change.before:
            yield Fault(change.before, "", f"The {describe(change.before)} has been changed or removed since.")
        if change.after:
            table = change.table
            key, keys = table.key(change.after), taken[table]
            if key in keys or (book.get(table.record, key) and (table, key) not in freed):
                yield Fault(
                    change.after, "", f"The {describe(change.after)} is already on file. Change that one instead."
                )
            keys.add(key)
        if change.before and (cause := _frozen(change.before, change.after, renames)):
            yield Fault(change.record, "", cause)


def _frozen(before: Record, after: Record | None, renames: set[tuple[str, str]]) -> str:
    if isinstance(before, Credit | CreditLine):
        renamed = isinstance(after, Credit | CreditLine) and _only_renamed(before, after, renames)
        return "" if renamed else f"Credit {before.number} is issued and frozen. Void it instead."
    if isinstance(before, Notice):
        if after is None and before.mailed:
            return f"Notice {before.number} has been mailed, and is kept as proof."
        if isinstance(after, Notice) and (after.pdf, after.kind, after.date) != (before.pdf, before.kind, before.date):
            return f"Notice {before.number} is kept as it was written."
    return ""


def _only_renamed(before: Credit | CreditLine, after: Credit | CreditLine, renames: set[tuple[str, str]]) -> bool:
    names = (before.company, after.company), (before.cic, after.cic)
    otherwise_same = replace(before, company=after.company, cic=after.cic) == after
    return otherwise_same and all(old == new or (old, new) in renames for old, new in names)


def why_not_removable(owner: Company | Carrier, dependents: Sequence[Record]) -> str:
    """One sentence, in place of a fault for each frozen credit and each of its lines. Blank if nothing is frozen."""
    credits = sum(isinstance(record, Credit) for record in dependents)
    notices = sum(isinstance(record, Notice) and record.mailed is not None for record in dependents)
    kept = [counted(count, noun) for count, noun in ((credits, "issued credit"), (notices, "mailed notice")) if count]
    if not kept:
        return ""
    name = owner.label if isinstance(owner, Carrier) else owner.company
    return f"{name} cannot be removed, because its {listed(kept)} must be kept as proof."


def lost_proof(changes: Sequence[Change], past_notices: Callable[[], Sequence[Notice]]) -> Iterator[Fault]:
    """Clearing the day of mailing, or undoing it, does not free a notice to be removed."""
    removed = [change.before for change in changes if isinstance(change.before, Notice) and change.after is None]
    mailed = {(notice.number, notice.pdf) for notice in past_notices() if notice.mailed} if removed else set()
    for notice in removed:
        if (notice.number, notice.pdf) in mailed:
            yield Fault(notice, "", f"Notice {notice.number} was once marked as mailed, and is kept as proof.")
