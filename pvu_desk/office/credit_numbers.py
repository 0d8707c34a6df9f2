"""A credit's number is on a memo that a carrier holds, so it is never used again, even after a restore."""

from contextlib import suppress
from pathlib import Path

from pvu_desk.office.office import Office
from pvu_desk.office.remembered import SECOND_FOLDER, setting_change
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, Change
from pvu_desk.records.kept import Credit, Setting
from pvu_desk.safe_files import export_bytes
from pvu_desk.store import history
from pvu_desk.store.backups import backup_folder, list_backups, make_backup_folder
from pvu_desk.store.connection import transaction
from pvu_desk.store.rows import highest_credit_number

_LAST_USED = "last credit number"


def number_to_issue(office: Office) -> int:
    """Decided here alone, at issue, from all that remembers a number. The file itself may be an older copy."""
    second = office.book.setting(SECOND_FOLDER)
    remembered = [last_number_used(office.path, Path(second) if second else None), *_once_noted(office.path)]
    return max(next_credit_number(office.book), max(remembered) + 1)


def next_credit_number(book: Book) -> int:
    """By the records alone, which is enough for a preview."""
    used = book.setting(_LAST_USED)
    return max(book.next_number(Credit), int(used) + 1 if used.isdecimal() else 1)


def note_number_used(path: Path, number: int) -> None:
    """Beside the backups, where it outlasts damage to the office file. The credit is saved either way."""
    with suppress(Refusal):
        make_backup_folder(path)
        export_bytes(_note(path), f"{number}\n".encode())


def last_number_used(path: Path, second_folder: Path | None = None) -> int:
    """By the note, and by the office file and its backups as far as each can be read."""
    numbers = [0]
    with suppress(OSError, ValueError):
        numbers.append(int(_note(path).read_bytes()))
    backups = [*list_backups(path), *(list_backups(path, second_folder) if second_folder else ())]
    for file in (path, *(backup.path for backup in backups)):
        with suppress(Refusal, ValueError), transaction(file) as connection:
            numbers.append(highest_credit_number(connection, _LAST_USED))
    return max(numbers)


def skipping_numbers(book: Book, last_used: int) -> list[Change]:
    """Notes the number in a restored file, which then remembers it when it is moved away from its backups."""
    return setting_change(book, _LAST_USED, str(last_used)) if last_used >= next_credit_number(book) else []


def _once_noted(path: Path) -> list[int]:
    """Earlier releases let an undo take the note of a restore out of the file again."""
    with suppress(Refusal), history.reading(path) as connection:
        settings = history.read_past_states(connection, Setting)
        return [int(noted.value) for noted in settings if noted.setting == _LAST_USED and noted.value.isdecimal()]
    return []


def _note(path: Path) -> Path:
    return backup_folder(path) / "last credit number.txt"
