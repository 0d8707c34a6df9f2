"""Looking through the history, and undoing. An undo is a new action, so the history is only added to."""

from collections.abc import Iterator
from pathlib import Path

from msgspec import Struct

from pvu_desk.display import dollars
from pvu_desk.office.office import Office
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Change
from pvu_desk.records.columns import Kind
from pvu_desk.records.kept import Credit, CreditLine, Document, Setting
from pvu_desk.records.values import shown_text
from pvu_desk.rules.credits.snapshot import Basis
from pvu_desk.store import history
from pvu_desk.store.backups import backup_folder
from pvu_desk.store.history import Action as Action

AT_A_CREDIT = (
    "Issuing or voiding a credit cannot be undone: it is frozen, because a carrier may already hold the memo. To take "
    "a credit back, void it under Credits, Issued. Earlier changes can be undone from History."
)
AT_A_RESTORE = (
    "A restore is undone by restoring the file that it replaced. In History, select the restore and press Undo this "
    "entry."
)
# Files of earlier releases hold these labels too, and nothing else marks a restore.
_RESTORE_FROM, _KEPT_AS = "Restore from ", "; the replaced file is kept as "
_NOTHING_TO_UNDO = (
    "There is nothing to undo: you have no change left since you opened this office. Older changes can be undone "
    "from History."
)


class Difference(Struct, frozen=True):
    """One line of a history entry, in the clerk's words."""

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
    """A new credit is one line. Its own lines are under Credits."""
    if change.before is None and isinstance(credit := change.after, Credit | CreditLine):
        if isinstance(credit, Credit):
            words = f"{dollars(credit.amount)}, {Basis.of(credit).carrier} with {credit.company}"
            voids = f"Voids credit {credit.reverses}: " if credit.reverses else ""
            yield Difference(f"credit {credit.number}", "Added", "", f"{voids}{words}")
        return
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
    office.require_writable()
    back = changes_to_reverse(office, action)
    office.apply(label, back, strict=False, undoable=undoable, undoes=action, progress=progress)


def changes_to_reverse(office: Office, action: int) -> list[Change]:
    """All that `reverse_action` does, so that it can be previewed."""
    if any(entry.id == action and is_restore(entry) for entry in list_actions(office)):
        raise Refusal(AT_A_RESTORE)
    changes = changes_of(office, action)
    if any(isinstance(change.after, Credit) and not change.before for change in changes):
        raise Refusal(AT_A_CREDIT)
    # Documents are kept forever, and a remembered import layout is not part of what was imported.
    reversible = [change for change in changes if not isinstance(change.record, Document | Setting)]
    reversible = reversible or [change for change in changes if isinstance(change.record, Setting)]
    if not reversible:
        raise Refusal("This entry changed no record, so there is nothing to undo.")
    back = [change.reversed() for change in reversed(reversible)]
    try:
        office.preview(back, strict=False)
    except Refusal as refusal:
        lead = Problem("This cannot be taken back, because later work has built on it. Undo that first, in History.")
        raise Refusal([lead, *refusal.problems]) from None
    return back


def restore_label(backup: Path, kept: Path | None) -> str:
    return _RESTORE_FROM + backup.name + (_KEPT_AS + kept.name if kept else "")


def is_restore(action: Action) -> bool:
    return action.label.startswith(_RESTORE_FROM)


def replaced_file(office: Office, restore: Action) -> Path:
    """The office as it was before that restore. Restoring it undoes the restore."""
    _, was_kept, name = restore.label.rpartition(_KEPT_AS)
    if not was_kept:
        raise Refusal("The office file was missing when this backup was restored, so there is none to go back to.")
    if name.endswith(" damaged.pvu"):
        raise Refusal("The file that this restore replaced was damaged, so it cannot be restored.")
    path = backup_folder(office.path) / Path(name).name
    if not path.is_file():
        raise Refusal(f"The file that this restore replaced, {path.name}, is no longer in {path.parent}.")
    return path


def undo(office: Office, progress: Progress = unwatched) -> str:
    office.require_writable()
    if not office.undo_stack:
        raise Refusal(office.why_undo_ends or _NOTHING_TO_UNDO)
    return _reverse_latest(office, office.undo_stack, office.redo_stack, "Undo", progress)


def redo(office: Office, progress: Progress = unwatched) -> str:
    office.require_writable()
    if not office.redo_stack:
        raise Refusal("There is nothing to redo. Redo brings back only what you have just undone.")
    return _reverse_latest(office, office.redo_stack, office.undo_stack, "Redo", progress)


def _reverse_latest(
    office: Office, source: list[tuple[int, str]], target: list[tuple[int, str]], verb: str, progress: Progress
) -> str:
    action, label = source[-1]
    reverse_action(office, action, f"{verb}: {label}", progress, undoable=False)
    source.pop()
    target.append((office.last_action, label))
    return label
