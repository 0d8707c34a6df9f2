"""Opening, making, restoring and closing office files, with the questions that each may raise."""

import gc
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.preferences import remember_file
from pvu_desk.gui.widgets.prompts import ask_open_path, attempt, confirm, inform, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office import safekeeping
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.records.book import Book, Change
from pvu_desk.safe_files import make_folder


def _free(session: Session) -> None:
    """Qt holds the session's slots, which hold the session, so only deleting it lets its office be collected."""
    session.destroyed.connect(lambda: QTimer.singleShot(0, gc.collect))
    session.deleteLater()


class OfficeFiles:
    def __init__(self, window: QWidget, show: Callable[[Session], None]) -> None:
        self._window = window
        self._show = show
        self.session: Session | None = None
        self._demo_folder: tempfile.TemporaryDirectory[str] | None = None
        self._last_action_at_opening = 0

    def browse(self) -> None:
        self.open(ask_open_path(self._window, "Open an office", "PVU Desk office", (".pvu",)))

    def open(self, path: Path, read_only: bool = False) -> None:
        current = self._session_of(path)
        as_of = current.as_of if current else date.today()
        try:
            if current and not current.office.read_only:
                self._read_again(current)
                return
            office = run_task(
                self._window, f"Opening {path.name}…", lambda progress: Office.open(path, as_of, read_only, progress)
            )
        except safekeeping.CannotWrite as refusal:
            confirm(
                self._window,
                str(refusal),
                {"Look read-only": partial(self.open, path, True), "Try again": partial(self.open, path)},
            )
        except Refusal as refusal:
            if not isinstance(refusal, safekeeping.Damaged) and path.exists():
                raise
            self._offer_backup(path, refusal)
        else:
            self._start_session(office, is_demo=bool(current and current.is_demo))

    def _session_of(self, path: Path) -> Session | None:
        return self.session if self.session and self.session.office.path == path.resolve() else None

    def _read_again(self, session: Session) -> None:
        office, last_action = session.office, session.office.last_action
        run_task(self._window, f"Opening {office.path.name}…", office.reload)
        has_changed = office.last_action != last_action
        if has_changed:
            office.end_undo("Another program has changed the office since. Use History to undo an earlier change.")
        session.changed.emit()
        session.said.emit("Opened again, with the other program's changes." if has_changed else "Opened again.")

    def _offer_backup(self, path: Path, refusal: Refusal) -> None:
        """For a file that is damaged or missing."""
        backup = run_task(self._window, "Checking the backups…", lambda _: safekeeping.last_good_backup(path))
        elsewhere = {"Choose a backup…": partial(self._restore_from_file, path)}
        if backup:
            confirm(
                self._window,
                f"{refusal}\n\nThe last good copy is {backup.label}. Restore it? Any damaged file is kept among the "
                "backups. Credits and notices made since are not in it, so take care not to give them a second time.",
                {"Restore the backup": partial(self.restore, path, backup.path), **elsewhere},
            )
        elif isinstance(refusal, safekeeping.Damaged):
            confirm(
                self._window,
                f"{refusal}\n\nNo good backup is beside it. If you keep a second backup folder, choose one there.",
                elsewhere,
            )
        else:
            raise refusal

    def set_up(self, export: Sequence[Path] = ()) -> None:
        from pvu_desk.gui.setup.wizard import SetupWizard

        wizard = SetupWizard(self._window, Book(), self._create, needs_file=True)
        present(wizard)
        if export:
            wizard.run(partial(wizard.use_export, export))

    def explore(self) -> None:
        from pvu_desk.office.demo import build_demo

        folder = tempfile.TemporaryDirectory(prefix="pvu-sample-", ignore_cleanup_errors=True)
        self._start_session(
            run_task(
                self._window, "Making the sample office…", lambda progress: build_demo(Path(folder.name), progress)
            ),
            is_demo=True,
        )
        self._demo_folder = folder

    def _restore_from_file(self, path: Path) -> None:
        self.restore(path, ask_open_path(self._window, "Restore from", "PVU Desk office", (".pvu",)))

    def restore(self, path: Path, backup: Path) -> None:
        current = self._session_of(path)
        as_of, is_demo = (current.as_of, current.is_demo) if current else (date.today(), False)
        if current:
            current.office.close()
        try:
            office, kept = run_task(
                self._window, "Restoring…", lambda progress: safekeeping.restore(path, backup, as_of, progress)
            )
        except BaseException:
            if current:
                self._go_on_after_failed_restore(current)
            raise
        self._start_session(office, is_demo)
        inform(
            self._window,
            f"Restored {backup.name}." + (f"\n\nThe file that it replaced is kept as {kept.name}." if kept else ""),
        )

    def _go_on_after_failed_restore(self, closed: Session) -> None:
        """If the file cannot be opened for writing again, its records stay on show, and the window says read-only."""
        try:
            office = Office.open(closed.office.path, closed.as_of)
        except (Refusal, OSError) as trouble:
            self._start_session(closed.office, closed.is_demo).warned.emit(f"The restore failed. {trouble}")
        else:
            self._start_session(office, closed.is_demo)

    def back_up_daily(self) -> None:
        if (session := self.session) and not session.is_demo and safekeeping.daily_backup_is_due(session.office):
            with suppress(Cancelled):
                warning = run_task(
                    self._window,
                    "Making today's backup…",
                    lambda progress: safekeeping.back_up_daily(session.office, progress),
                )
                session.warned.emit(warning)
                if warning:
                    self._look_for_damaged_documents(session)

    def _look_for_damaged_documents(self, session: Session) -> None:
        from pvu_desk.gui.history.damaged_documents import offer_to_mend

        try:
            run_task(self._window, "Checking…", lambda _: safekeeping.check_documents(session.office))
        except safekeeping.DamagedDocument as damage:
            offer_to_mend(self._window, session, damage)
        except Refusal:
            pass  # the backup's own warning says what is wrong with the file

    def close(self, keep_demo: bool = False) -> None:
        session = self.session
        self.session = None
        if session:
            office = session.office
            if office.last_action != self._last_action_at_opening and not (session.is_demo or office.read_only):
                # The work is saved either way, and tomorrow's backup reports any lasting trouble.
                with suppress(Refusal, Cancelled):
                    run_task(
                        self._window,
                        "Backing up…",
                        lambda progress: safekeeping.back_up(office, "on closing", progress),
                    )
            office.close()
            _free(session)
        if self._demo_folder and not keep_demo:
            self._demo_folder.cleanup()
            self._demo_folder = None

    def _create(self, changes: Sequence[Change], path: Path) -> Session:
        from pvu_desk.office.setting_up import save_setup

        make_folder(path.parent)
        office = Office.new(path, date.today())
        try:
            run_task(self._window, "Making the office file…", lambda progress: save_setup(office, changes, progress))
        except BaseException:
            office.close()
            raise
        office.end_undo()
        return self._start_session(office)

    def _start_session(self, office: Office, is_demo: bool = False) -> Session:
        self.close(
            keep_demo=bool(self._demo_folder and office.path.is_relative_to(Path(self._demo_folder.name).resolve()))
        )
        session = self.session = Session(office, is_demo)
        self._last_action_at_opening = office.last_action
        if not is_demo:
            remember_file(office.path)
        session.restore_asked.connect(lambda backup: attempt(self._window, partial(self.restore, office.path, backup)))
        self._show(session)
        if office.read_only:
            session.warned.emit(
                "This office is open read-only. Open it again (F5) to see others' changes, or to work in it once it is "
                "free."
            )
        elif not is_demo:
            session.warned.emit(office.location_warning)
        return session
