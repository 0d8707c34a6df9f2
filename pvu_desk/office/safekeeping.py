"""Backing up, restoring and checking an office file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from pvu_desk.display import counted, listed
from pvu_desk.office.credit_numbers import last_number_used, skipping_numbers
from pvu_desk.office.history import AT_A_RESTORE, restore_label
from pvu_desk.office.office import DamagedDocument as DamagedDocument
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import SECOND_FOLDER as SECOND_FOLDER
from pvu_desk.office.remembered import setting_change
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import added
from pvu_desk.records.kept import Credit, Notice
from pvu_desk.records.tables import TABLES, describe
from pvu_desk.records.validation import Fault, find_faults
from pvu_desk.rules.checks.finding import Finding
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.store import backups, formats, schema
from pvu_desk.store.backups import Backup as Backup
from pvu_desk.store.backups import backup_folder as backup_folder
from pvu_desk.store.backups import last_good_backup as last_good_backup
from pvu_desk.store.connection import Damaged as Damaged
from pvu_desk.store.connection import transaction
from pvu_desk.store.contents import damaged_digests, matches, read_content
from pvu_desk.store.lock import CannotWrite as CannotWrite
from pvu_desk.store.lock import WriterLock
from pvu_desk.store.reading import read_book


def back_up(office: Office, occasion: str, progress: Progress = unwatched) -> str:
    """Returns a warning if a kept document is damaged, or if only the copy to the second folder failed."""
    try:
        backup = backups.take_backup(office.path, occasion, progress)
    except Refusal as refusal:
        raise type(refusal)(f"The backup failed. {refusal}") from refusal
    folders, warnings = [backup.parent], []
    if second := office.book.setting(SECOND_FOLDER):
        try:
            backups.copy_to_second_folder(backup, Path(second))
            folders.append(Path(second))
        except Refusal as refusal:
            warnings.append(f"The backup was made, but not copied to the second folder. {refusal}")
    try:
        check_documents(office)
    except DamagedDocument as damage:
        # Nothing is thinned out, since an old backup may hold the only sound copy.
        return " ".join([*warnings, str(damage)])
    for folder in folders:
        backups.thin_out(office.path, folder)
    return " ".join(warnings)


def check_documents(office: Office) -> None:
    with transaction(office.path) as connection:
        damaged = damaged_digests(connection)
    if damaged:
        raise DamagedDocument(office.book, damaged)


def sound_copies(office: Office, digests: Sequence[str], progress: Progress = unwatched) -> dict[str, bytes]:
    """Of those documents that some backup holds whole."""
    found: dict[str, bytes] = {}
    for backup in watched(_in_both_folders(office), progress):
        with suppress(Refusal), transaction(backup.path) as connection:
            for digest in set(digests) - set(found):
                if matches(digest, content := read_content(connection, digest)):
                    found[digest] = content or b""
    return found


def mend_documents(office: Office, copies: Mapping[str, bytes]) -> None:
    """Nothing else is taken from the backups."""
    label = f"Get {counted(len(copies), 'damaged document')} back from a backup"
    office.apply(label, [], contents=copies, undoable=False)


def daily_backup_is_due(office: Office) -> bool:
    return (
        office.exists
        and not office.read_only
        and all(backup.at.date() != date.today() for backup in backups.list_backups(office.path))
    )


def back_up_daily(office: Office, progress: Progress = unwatched) -> str:
    """Returns a warning and does not refuse: a failed backup must not stop the day's work."""
    try:
        return back_up(office, "daily", progress) if daily_backup_is_due(office) else ""
    except Refusal as refusal:
        return str(refusal)


def all_backups(office: Office) -> list[Backup]:
    newest_first = backups.newest_first(_in_both_folders(office))
    return list({backup.path.name: backup for backup in newest_first}.values())


def _in_both_folders(office: Office) -> list[Backup]:
    second = office.book.setting(SECOND_FOLDER)
    return [*(backups.list_backups(office.path, Path(second)) if second else ()), *backups.list_backups(office.path)]


def choose_second_folder(office: Office, folder: Path | None) -> None:
    if folder and folder.resolve() == backup_folder(office.path):
        raise Refusal("That is the first backup folder. Choose one on another drive or a share.")
    if changes := setting_change(office.book, SECOND_FOLDER, str(folder or "")):
        office.apply("Choose the second backup folder", changes)


def save_copy(office: Office, target: Path, progress: Progress = unwatched) -> None:
    if target.exists():
        raise Refusal(f"{target.name} already exists, and an office file is never written over. Choose another name.")
    backups.copy_verified(office.path, target, progress)


def lost_by_restoring(office: Office, backup: Path) -> str:
    """What the backup lacks. Carriers hold the credits and notices."""
    if formats.format_of(backup) != schema.FORMATS[-1]:
        return "It is from before an upgrade, so everything entered since is not in it."
    with Office.open(backup, office.as_of, read_only=True) as earlier:
        lacking = {
            table: [record for record in office.book.all(table.record) if earlier.book.counterpart(record) != record]
            for table in TABLES.values()
            if table.entered or table.record in (Credit, Notice)
        }
    counts = [counted(len(rows), table.noun) for table, rows in lacking.items() if rows]
    sent = any(
        isinstance(record, Credit) or (isinstance(record, Notice) and record.mailed)
        for rows in lacking.values()
        for record in rows
    )
    warning = (
        " Carriers may already hold those credits or notices: take care not to give them a second time." if sent else ""
    )
    return f"It lacks what was added or changed since: {listed(counts)}.{warning}" if counts else ""


def restore(path: Path, backup: Path, as_of: date, progress: Progress = unwatched) -> tuple[Office, Path | None]:
    """Opens the restored office, and says where the replaced file is kept. The office must be closed first."""
    path = path.resolve()
    if backup.resolve() == path:
        raise Refusal("That is the office file itself. Choose one of its backups.")
    lock = WriterLock(path)
    try:
        last_number = last_number_used(path, backup.parent)
        kept = backups.put_back(path, backup, progress)
    finally:
        lock.release()
    office = Office.open(path, as_of)
    try:
        office.apply(restore_label(backup, kept), skipping_numbers(office.book, last_number), undoable=False)
    except BaseException:
        office.close()
        raise
    office.end_undo(AT_A_RESTORE)
    return office, kept


def check(office: Office) -> list[str]:
    """Raises Damaged if the file is; otherwise lists the problems in its records."""
    faults, findings = examine(office)
    return [*(f"{describe(fault.record)}: {fault.cause}" for fault in faults), *map(str, findings)]


def examine(office: Office) -> tuple[list[Fault], list[Finding]]:
    """What `check` puts into words."""
    formats.verify(office.path, thorough=True)
    read_book(office.path)
    check_documents(office)
    book = office.book
    everything = added(record for table in TABLES.values() for record in book.all(table.record))
    return find_faults(book, everything), all_findings(office.figures)


def verdict(office: Office, problems: Sequence[str]) -> str:
    """Sums up what `check` found."""
    things = counted(len(problems), "thing") if problems else "nothing"
    return f"{office.path.name} is sound. Its records have {things} to look at."
