"""The menu bar."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from pvu_desk import __version__
from pvu_desk.gui.common.destinations import NewLetter
from pvu_desk.gui.common.saving import save_file
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.shell.office_files import OfficeFiles
from pvu_desk.gui.shell.workspace import SCREENS, Workspace
from pvu_desk.gui.widgets.appearance import THEMES
from pvu_desk.gui.widgets.basics import literal
from pvu_desk.gui.widgets.preferences import preferences, recent_files
from pvu_desk.gui.widgets.prompts import ask_folder, guarded, inform, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office import history, safekeeping
from pvu_desk.office.office import Office
from pvu_desk.office.paperwork import save_template
from pvu_desk.progress import Progress
from pvu_desk.records.book import Book
from pvu_desk.records.tables import TABLE_TITLES

_Key = QKeySequence.StandardKey


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        files: OfficeFiles,
        *,
        workspace: Callable[[], Workspace],
        take_files: Callable[[Sequence[Path]], None],
        close_office: Callable[[], None],
        use_theme: Callable[[str], None],
    ) -> None:
        """`workspace` gives that of the open office, and refuses if there is none."""
        self._window = window
        self._files = files
        self._workspace = workspace
        self._take_files = take_files
        self._close_office = close_office
        self._use_theme = use_theme
        self._needing_office: list[QAction] = []
        file, edit, view, help_ = (window.menuBar().addMenu(title) for title in ("&File", "&Edit", "&View", "&Help"))
        self._file_menu(file)
        self._undo = self._add(edit, "&Undo", partial(self._undo_or_redo, history.undo, "Undid"), _Key.Undo)
        self._redo = self._add(
            edit, "&Redo", partial(self._undo_or_redo, history.redo, "Redid"), "Ctrl+Y", "Ctrl+Shift+Z"
        )
        edit.addSeparator()
        self._add(edit, "&New on this screen", lambda: self._workspace().new_on_screen(), _Key.New)
        self._add(edit, "New &letter", lambda: self._workspace().go(NewLetter()), "Ctrl+L")
        self._add(edit, "&Filter this list", lambda: self._workspace().find_in_screen(), _Key.Find)
        self._add(
            edit,
            "&Search the office",
            lambda: self._workspace().search.setFocus(Qt.FocusReason.ShortcutFocusReason),
            "Ctrl+E",
        )
        self._view_menu(view)
        self._add(help_, "&Manual", self._manual, "F1", always=True)
        self._add(help_, "Save a &support file…", self._support_file, always=True)
        self._add(help_, "&About PVU Desk", self._about, always=True)

    @property
    def _session(self) -> Session:
        return self._workspace().session

    def follow(self, session: Session | None) -> None:
        for action in self._needing_office:
            action.setEnabled(session is not None)
        # Undo and Redo stay enabled with nothing to take back, so that their keys can say why.
        stacks = (session.office.undo_stack, session.office.redo_stack) if session else ([], [])
        for action, verb, stack in zip((self._undo, self._redo), ("&Undo", "&Redo"), stacks, strict=True):
            action.setText(f"{verb}: {literal(stack[-1][1][:70])}" if stack else verb)

    def _add(
        self, menu: QMenu, text: str, action: Callable[[], object], *keys: str | _Key, always: bool = False
    ) -> QAction:
        item = menu.addAction(text)
        item.setShortcuts([QKeySequence(key) for key in keys])
        item.triggered.connect(guarded(self._window, action))
        if not always:
            self._needing_office.append(item)
        return item

    def _file_menu(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&New office…", self._files.set_up, always=True)
        self._add(menu, "&Open…", self._files.browse, _Key.Open, always=True)
        self._add(menu, "Open this office a&gain", lambda: self._files.open(self._session.office.path), "F5")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        self._add(menu, "Explore the &sample", self._files.explore, always=True)
        menu.addSeparator()
        self._add(menu, "&Import files…", self._import_files, "Ctrl+I")
        self._add(menu, "&Paste rows from Excel…", self._import_pasted, "Ctrl+Shift+V")
        self._add(menu, "Import a &folder…", lambda: self._take_files([ask_folder(window, "Import a folder")]))
        templates = menu.addMenu("Blank Excel &template")
        self._needing_office.append(templates.menuAction())
        for name, words in TABLE_TITLES.items():
            self._add(templates, f"{words}…", partial(self._template, name))
        self._add(menu, "&Export every table…", self._export)
        menu.addSeparator()
        self._add(menu, "Print…", lambda: self._workspace().print_screen(), "Ctrl+P")
        menu.addSeparator()
        self._add(menu, "&Backups and restore…", self._backups)
        self._add(menu, "Save a &copy…", self._save_copy)
        self._add(menu, "Chec&k the file", self._check)
        menu.addSeparator()
        self._add(menu, "C&lose the office", self._close_office, "Ctrl+W")
        self._add(menu, "E&xit", window.close, "Ctrl+Q", always=True)

    def _view_menu(self, menu: QMenu) -> None:
        window = self._window
        for position, (name, title) in enumerate(SCREENS.items(), 1):
            self._add(menu, title, partial(self._go, name), f"Ctrl+{position % 10}" if position <= 10 else "Ctrl+H")
        menu.addSeparator()
        self._add(
            menu, "&As-of date", lambda: self._workspace().as_of.setFocus(Qt.FocusReason.ShortcutFocusReason), "Ctrl+D"
        )
        self._add(menu, "PVU &calculator…", self.show_calculator, "Ctrl+K", always=True)
        themes, group = menu.addMenu("A&ppearance"), QActionGroup(window)
        for theme, words in THEMES.items():
            item = group.addAction(self._add(themes, words, partial(self._use_theme, theme), always=True))
            item.setCheckable(True)
            item.setChecked(theme == preferences().value("theme", "system"))

    def _go(self, name: ScreenName) -> None:
        self._workspace().go(NewLetter() if name == ScreenName.LETTERS else name)

    def _import_files(self) -> None:
        from pvu_desk.gui.incoming.files import import_files

        import_files(self._window, self._session)

    def _import_pasted(self) -> None:
        from pvu_desk.gui.importing.wizard import import_pasted

        import_pasted(self._window, self._session)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            self._add(menu, literal(str(path)), partial(self._files.open, path), always=True)
        if menu.isEmpty():
            menu.addAction("(none yet)").setEnabled(False)

    def _undo_or_redo(self, step: Callable[[Office, Progress], str], verb: str) -> None:
        session = self._session
        session.act(self._window, lambda progress: step(session.office, progress), lambda label: f"{verb}: {label}.")

    def _template(self, name: str) -> None:
        session = self._session
        save_file(self._window, session, name, ".xlsx", lambda path, _: save_template(path, session.book, name))

    def _save_copy(self) -> None:
        office = self._session.office
        save_file(
            self._window,
            self._session,
            f"{office.path.stem} copy",
            ".pvu",
            lambda path, progress: safekeeping.save_copy(office, path, progress),
        )

    def _export(self) -> None:
        from pvu_desk.office.exporting import export_tables

        # A folder of its own, so that no file of the clerk's is written over.
        session = self._session
        folder = ask_folder(self._window, "Export into") / f"{session.office.path.stem} tables"
        run_task(self._window, "Exporting…", lambda progress: export_tables(session.office, folder, progress))
        session.wrote.emit(folder)

    def _backups(self) -> None:
        from pvu_desk.gui.history.backups_dialog import BackupsDialog

        present(BackupsDialog(self._window, self._session, partial(self._files.restore, self._session.office.path)))

    def _check(self) -> None:
        from pvu_desk.gui.history.damaged_documents import offer_to_mend

        office = self._session.office
        try:
            problems = run_task(self._window, "Checking…", lambda _: safekeeping.check(office))
        except safekeeping.DamagedDocument as damage:
            offer_to_mend(self._window, self._session, damage)
        else:
            inform(self._window, safekeeping.verdict(office, problems), problems)

    def show_calculator(self) -> None:
        from pvu_desk.gui.shell.calculator_dialog import CalculatorDialog

        session = self._files.session
        present(
            CalculatorDialog(
                self._window, session.book if session else Book(), session.likely_company if session else ""
            )
        )

    def _manual(self) -> None:
        from pvu_desk.gui.shell.manual_dialog import ManualDialog

        dialog = ManualDialog(self._window, self._workspace().name if self._files.session else "")
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()  # not modal, so that the clerk can follow it as she works

    def _support_file(self) -> None:
        from pvu_desk.gui.shell.support_dialog import SupportDialog
        from pvu_desk.office.support import support_report

        office = self._files.session.office if self._files.session else None
        present(SupportDialog(self._window, run_task(self._window, "Checking…", lambda _: support_report(office))))

    def _about(self) -> None:
        inform(
            self._window,
            f"PVU Desk {__version__}\n\nIts readings of the tariffs are defaults, not legal advice. It makes no "
            "network connections.\n\nIt is built with Qt (LGPL) and other open-source libraries, whose notices are "
            "installed beside the program.",
        )
