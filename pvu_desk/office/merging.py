"""Making one of two carriers, or of two rate elements, that are really the same. Issued credits go along."""

from msgspec.structs import asdict, replace

from pvu_desk.office.editing import dependents
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import known_trunks, trunk_change
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import BillingAccount, Facility, Rate, Record, Usage
from pvu_desk.records.tables import describe
from pvu_desk.records.values import folded, tidy


def merge_carrier(office: Office, cic: str, into: str) -> None:
    """The first carrier's code then stands for the second in every file that is imported."""
    changes, carriers = changes_to_merge(office.book, cic, into), office.book.carriers
    office.apply(f"Merge {carriers[cic].label} into {carriers[into].label}", changes)


def changes_to_merge(book: Book, cic: str, into: str) -> list[Change]:
    gone, kept = book.carriers.get(cic), book.carriers.get(into)
    if gone is None or kept is None or gone == kept:
        raise Refusal([Problem("Choose another carrier that is on file.", column="cic")])
    codes = " ".join(dict.fromkeys([*kept.former_cics.split(), cic, *gone.former_cics.split()]))
    blanks = {name: value for name, value in asdict(gone).items() if not asdict(kept)[name]}
    merged = replace(replace(kept, **blanks), former_cics=codes)
    moves = [_moved(book, record, replace(record, cic=into)) for record in dependents(book, gone)]
    trunks = {group: into for group, code in known_trunks(book).items() if code == cic}
    return [Change(gone, None), Change(kept, merged), *moves, *trunk_change(book, trunks)]


def rename_element(office: Office, company: str, element: str, name: str) -> None:
    """In its rates and on its bills. If `name` is already an element, the two become one."""
    office.apply(
        f"Rename the element {element} to {tidy(name)}", changes_to_rename(office.book, company, element, name)
    )


def changes_to_rename(book: Book, company: str, element: str, name: str) -> list[Change]:
    name = tidy(name)
    if not name or name == element:
        raise Refusal([Problem("Give the element's new name.", column="element")])
    rows: list[Rate | Usage | Facility] = [*book.all(Rate), *book.all(Usage), *book.all(Facility)]
    rows = [row for row in rows if row.company == company]
    if folded(name) != folded(element):
        name = next((row.element for row in rows if folded(row.element) == folded(name)), name)
    changes = []
    for row in rows:
        if folded(row.element) == folded(element) and row.element != name:
            renamed = replace(row, element=name, resembles="") if isinstance(row, Rate) else replace(row, element=name)
            changes.append(_moved(book, row, renamed))
        elif isinstance(row, Rate) and folded(row.resembles) == folded(element):
            changes.append(Change(row, replace(row, resembles=name)))
    if not changes:
        raise Refusal(f"{company} has no element “{element}”.")
    return changes


def confirm_element(office: Office, company: str, element: str) -> None:
    """Says that an element which looked like another is one of its own, so that its rates count."""
    if changes := changes_to_confirm(office.book, company, element):
        office.apply(f"Confirm the element {element}", changes)


def changes_to_confirm(book: Book, company: str, element: str) -> list[Change]:
    held = [rate for rate in book.all(Rate) if rate.company == company and rate.resembles]
    return [Change(rate, replace(rate, resembles="")) for rate in held if folded(rate.element) == folded(element)]


def _moved(book: Book, record: Record, moved: Record) -> Change:
    """What stands under both names is kept once. Where the two differ, only the clerk can say which is right."""
    there = book.counterpart(moved)
    if there is None or there == record:
        return Change(record, moved)
    if there == moved or isinstance(record, BillingAccount):
        return Change(record, None)
    raise Refusal(
        f"The {describe(record)} and the {describe(there)} would be the same record, but they differ. Change or remove "
        "one of them first."
    )
