"""An open office file. Every change is checked, then saved with its history in one transaction."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from types import TracebackType
from typing import Self

from pvu_desk.display import listed
from pvu_desk.office.entry_rules import entry_faults
from pvu_desk.office.guards import conflicts, lost_proof
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book, Change
from pvu_desk.records.kept import Document, Notice
from pvu_desk.records.tables import describe, table_of
from pvu_desk.records.validation import Fault, find_faults
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.safe_files import replacing, require_fit_name
from pvu_desk.store import backups, formats, history, rows, schema
from pvu_desk.store.connection import Damaged, transaction
from pvu_desk.store.contents import matches, read_content, write_contents
from pvu_desk.store.location import location_warning
from pvu_desk.store.lock import CannotWrite, WriterLock
from pvu_desk.store.reading import read_book


class DamagedDocument(Damaged):
    """The records are sound, but a kept letter, notice or logo is not what was saved."""

    def __init__(self, book: Book, digests: Sequence[str]) -> None:
        self.digests = digests
        self.names = listed([f"“{document.filename}”" for document in book.all(Document) if document.sha256 in digests])
        super().__init__(
            f"A kept document is damaged, and no longer matches its fingerprint: {self.names}. Your records and "
            "figures are not affected. File, Check the file gets it back from a backup."
        )


class Office:
    def __init__(self, path: Path, as_of: date, lock: WriterLock | None) -> None:
        self.path, self._lock = path, lock
        self.figures = OfficeFigures(Book(), as_of)
        self.last_action = 0
        self.exists = False  # a new office has no file until its first action succeeds
        self.undo_stack: list[tuple[int, str]] = []
        self.redo_stack: list[tuple[int, str]] = []
        self.why_undo_ends = ""

    @classmethod
    def new(cls, path: Path, as_of: date) -> Self:
        require_fit_name(path)
        path = path.resolve()
        if path.exists():
            raise Refusal(f"{path} already exists. Open it, or choose another name.")
        return cls(path, as_of, WriterLock(path))

    @classmethod
    def open(
        cls, path: Path, as_of: date, read_only: bool = False, progress: Progress = unwatched, begun: object = None
    ) -> Self:
        """Checks the file and reads every record. `begun` is a stand-in for a released argument, and is ignored."""
        path = path.resolve()
        outdated = formats.format_of(path) != schema.FORMATS[-1]
        if not read_only and backups.is_backup(path):
            raise CannotWrite(f"{path.name} is a backup, so it opens read-only. To work with it, restore it.")
        if not read_only and not os.access(path, os.W_OK):
            raise CannotWrite(f"{path.name} is read-only, so you can look at it but not change it.")
        office = cls(path, as_of, None if read_only else WriterLock(path))
        try:
            if outdated:
                formats.verify(path)
                office._upgrade(progress)
            office.reload(progress)
        except BaseException:
            office.close()
            raise
        return office

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()

    def close(self) -> None:
        if self._lock:
            self._lock.release()
            self._lock = None

    @property
    def book(self) -> Book:
        return self.figures.book

    @property
    def ledger(self) -> OfficeFigures:
        """The first release's name for `figures`."""
        return self.figures

    @property
    def as_of(self) -> date:
        return self.figures.as_of

    @property
    def read_only(self) -> bool:
        return self._lock is None

    @property
    def location_warning(self) -> str:
        return location_warning(self.path)

    def move_to(self, as_of: date) -> None:
        self.figures = OfficeFigures(self.book, as_of, self.figures)

    def reload(self, progress: Progress = unwatched) -> None:
        formats.verify(self.path)
        book, self.last_action = read_book(self.path, progress)
        self.figures, self.exists = OfficeFigures(book, self.as_of), True

    @property
    def is_opening(self) -> bool:
        """A stand-in for a released name: an office is either open and checked, or not open."""
        return False

    def finish_opening(self) -> None:
        """A stand-in for a released name: `open` leaves nothing to finish."""

    def content(self, digest: str, even_damaged: bool = False) -> bytes:
        """A kept document."""
        with transaction(self.path) as connection:
            content = read_content(connection, digest)
        if not even_damaged and not matches(digest, content):
            raise DamagedDocument(self.book, [digest])
        return content or b""

    def require_writable(self) -> None:
        if self.read_only:
            raise CannotWrite("This office is open read-only, so nothing can be changed.")

    def preview(self, changes: Sequence[Change], strict: bool = True, checked: object = None) -> Book:
        """The book as the changes would leave it. `strict` also holds them to the rules of `entry_rules`.

        `checked`, here and in `apply`, is a stand-in for a released argument, and is ignored.
        """
        faults: list[Fault] = list(conflicts(self.book, changes)) or list(lost_proof(changes, self._past_notices))
        book = self.book if faults else self.book.changed(changes)
        faults = faults or find_faults(book, changes)
        if strict and not faults:
            faults = list(entry_faults(self.book, book, changes, self.as_of))
        if faults:
            named = len({fault.record for fault in faults}) > 1 or len(changes) > 3
            raise Refusal(
                _named_problem(fault) if named else Problem(fault.cause, column=fault.column) for fault in faults
            )
        return book

    def apply(
        self,
        label: str,
        changes: Sequence[Change],
        *,
        contents: Mapping[str, bytes] | None = None,
        strict: bool = True,
        undoable: bool = True,
        undoes: int | None = None,
        checked: object = None,
        progress: Progress = unwatched,
    ) -> None:
        self.require_writable()
        office_figures = OfficeFigures(self.preview(changes, strict), self.as_of, self.figures)

        def save(path: Path) -> int:
            with transaction(path, write=True) as connection:
                if history.last_action_id(connection) != self.last_action:
                    raise Refusal("Another program has changed the office file. Open it again; nothing was saved.")
                write_contents(connection, contents or {})
                rows.write_changes(connection, changes, progress)
                return history.append_action(connection, label, changes, undoes, progress)

        if self.exists:
            action = save(self.path)
        else:
            with replacing(self.path) as partial:
                formats.upgrade(partial)
                action = save(partial)
        self.figures, self.last_action, self.exists = office_figures, action, True
        if undoable:
            self.undo_stack.append((action, label))
            self.redo_stack.clear()

    def end_undo(self, why: str = "") -> None:
        """Ctrl+Z must not reach past an issued credit and quietly take back the records behind it."""
        self.why_undo_ends = why
        self.undo_stack.clear()
        self.redo_stack.clear()

    def _past_notices(self) -> list[Notice]:
        with history.reading(self.path) as connection:
            return history.read_past_states(connection, Notice)

    def _upgrade(self, progress: Progress) -> None:
        lock = self._lock or WriterLock(self.path)
        try:
            if backups.is_backup(self.path):
                raise Refusal(f"{self.path.name} is a backup in an older format. Restore it to open it.")
            backups.take_backup(self.path, "before upgrade", progress)
            formats.upgrade(self.path)
        finally:
            if lock is not self._lock:
                lock.release()


def _named_problem(fault: Fault) -> Problem:
    """No form shows it beside a field, so it names the record and the column in words."""
    column = table_of(fault.record).columns.get(fault.column)
    return Problem(fault.cause, describe(fault.record), column.label if column else fault.column)
