"""Looking through the history, and undoing. An undo is a new action, so the history is only added to."""

from collections.abc import Iterator

from msgspec import Struct

from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Change
from pvu_desk.records.columns import Kind
from pvu_desk.records.kept import Document, Setting
from pvu_desk.records.values import shown_text
from pvu_desk.store import history
from pvu_desk.store.history import Action as Action


class Difference(Struct, frozen=True):
    record: str
    field: str
    before: str
    after: str


def list_actions(office: Office) -> list[Action]:
    with history.reading(office.path) as connection:
        return history.read_actions(connection)


def changes_of(office: Office, action: int, most: int | None = None) -> list[Change]:
    with history.reading(office.path) as connection:
        return history.read_changes(connection, action, most)


def differences(change: Change) -> Iterator[Difference]:
    name = change.table.describe(change.record)
    shown = {
        column.label: [
            shown_text(column, getattr(record, column.attribute, None)) for record in (change.before, change.after)
        ]
        for column in change.table.columns.values()
        if column.kind is not Kind.VERBATIM or (change.before and change.after)
    }
    if change.before and change.after:
        yield from (Difference(name, label, old, new) for label, (old, new) in shown.items() if old != new)
    else:
        whole = "; ".join(f"{label} {old or new}" for label, (old, new) in shown.items() if old or new)
        yield Difference(name, "Removed", whole, "") if change.before else Difference(name, "Added", "", whole)


def reverse_action(
    office: Office, action: int, label: str, progress: Progress = unwatched, undoable: bool = True
) -> None:
    """Takes one action back as a whole, provided that nothing since has built on it."""
    changes = changes_of(office, action)
    # Documents are kept for good, and a remembered import layout is not part of what was imported.
    reversible = [change for change in changes if not isinstance(change.record, Document | Setting)]
    reversible = reversible or [change for change in changes if isinstance(change.record, Setting)]
    if not reversible:
        raise Refusal("This entry changed no record, so there is nothing to undo.")
    office.apply(
        label,
        [change.reversed() for change in reversed(reversible)],
        strict=False,
        undoable=undoable,
        undoes=action,
        progress=progress,
    )


def undo(office: Office, progress: Progress = unwatched) -> str:
    return _step(office, office.undo_stack, office.redo_stack, "Undo", progress)


def redo(office: Office, progress: Progress = unwatched) -> str:
    return _step(office, office.redo_stack, office.undo_stack, "Redo", progress)


def _step(
    office: Office, source: list[tuple[int, str]], target: list[tuple[int, str]], verb: str, progress: Progress
) -> str:
    if not source:
        raise Refusal(f"There is nothing to {verb.lower()}.")
    action, label = source[-1]
    reverse_action(office, action, f"{verb}: {label}", progress, undoable=False)
    source.pop()
    target.append((office.last_action, label))
    return label
