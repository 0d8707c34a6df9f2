"""The list of backups, the second folder, and restoring."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.display import capitalized
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_list import needs_selection
from pvu_desk.gui.widgets.basics import button, column, label, row
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.prompts import ask_folder, ask_open_path, attempt, confirm
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office import safekeeping
from pvu_desk.problems import Refusal


class BackupsDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, restore: Callable[[Path], None]) -> None:
        super().__init__(
            parent,
            "Backups",
            "One is made each day, on closing, and before each import, upgrade and restore, and is "
            f"read back to check it. They are in {safekeeping.backup_folder(session.office.path)}.",
        )
        self._session = session
        self._restore = restore
        self._second = label()
        self.table = DataTable(
            "Backups",
            [
                Col("Day", lambda backup: backup.at.date(), "date"),
                Col("Time", lambda backup: f"{backup.at:%H:%M:%S}"),
                Col("Occasion", lambda backup: capitalized(backup.occasion), gives_way=True),
            ],
            "There is no backup yet.",
        )
        self._forget = button("Stop using it", lambda: self._use_folder(None))
        chosen = self.step(
            "&Restore the selected…",
            lambda: self._confirm(self.table.current.path, self.table.current.label),
            primary=False,
        )
        needs_selection(self.table, chosen)
        self.arrange(
            column(
                (self.table, 1),
                row(
                    (self._second, 1),
                    button("Second &folder…", lambda: self._use_folder(ask_folder(self, "Second backup folder"))),
                    self._forget,
                ),
            ),
            [self.step("&Back up now", self._back_up), chosen],
            (48, 30),
            "Close",
            [button("Restore from a file…", self._from_file)],
        )
        self._refresh()

    def _refresh(self) -> None:
        second = self._session.book.setting(safekeeping.SECOND_FOLDER)
        self.table.show_items(safekeeping.all_backups(self._session.office))
        self._second.setText(
            f"Each is also copied to {second}."
            if second
            else "A second folder, on a share or USB drive, guards against losing this computer."
        )
        self._forget.setVisible(bool(second))

    def _back_up(self) -> None:
        warning = run_task(
            self, "Backing up…", lambda progress: safekeeping.back_up(self._session.office, "by request", progress)
        )
        self._refresh()
        if warning:
            raise Refusal(warning)

    def _use_folder(self, folder: Path | None) -> None:
        self._session.act(self, lambda _: safekeeping.choose_second_folder(self._session.office, folder))
        self._refresh()
        if folder:
            self._back_up()

    def _from_file(self) -> None:
        path = ask_open_path(self, "Restore from", "PVU Desk office", (".pvu",))
        self._confirm(path, path.name)

    def _confirm(self, path: Path, name: str) -> None:
        def restore() -> None:
            self.accept()
            attempt(self.parentWidget() or self, lambda: self._restore(path))

        ask_to_restore(self, self._session, path, f"Go back to {name}?", restore)


def ask_to_restore(
    parent: QWidget, session: Session, backup: Path, question: str, restore: Callable[[], object]
) -> None:
    session.office.require_writable()
    lost = run_task(parent, "Comparing…", lambda _: safekeeping.lost_by_restoring(session.office, backup))
    confirm(
        parent,
        f"{question} {lost}\n\nThe office as it is now is kept among the backups, so you can return to it.",
        {"Restore": restore},
    )
