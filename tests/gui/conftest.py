import pytest
from PySide6.QtCore import QMimeData, QPointF, QSettings, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QDialog, QFileDialog, QLabel, QTabWidget

from pvu_desk.gui.shell.application import ARGUMENTS, make_application
from pvu_desk.gui.shell.window import MainWindow
from pvu_desk.gui.shell.workspace import SCREENS


class Clerk:
    """Uses the window only as a person could: visible, enabled controls, clicks and keys."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.next_file = qtbot, window, None

    @property
    def top(self):
        """The dialog in front, or else the window. Off screen, no window manager activates it, so this does."""
        QApplication.processEvents()
        dialogs = [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]
        front = dialogs[-1] if dialogs else self.window
        if front.isVisible() and not front.isActiveWindow():
            front.activateWindow()
            QApplication.processEvents()
        return front

    @property
    def office(self):
        return self.window.files.session.office

    @property
    def screen(self):
        return self.window.workspace.shown

    def reads(self):
        return "\n".join(label.text() for label in self.top.findChildren(QLabel) if label.isVisible())

    def click(self, text):
        buttons = [
            button for button in self.top.findChildren(QAbstractButton) if button.isVisible() and button.isEnabled()
        ]
        found = [button for button in buttons if button.text().replace("&", "").startswith(text)]
        assert found, f"No button “{text}” among {[button.text() for button in buttons]}: {self.reads()}"
        self.qtbot.mouseClick(
            found[0],
            Qt.MouseButton.LeftButton,
            pos=found[0].rect().center()
            if found[0].inherits("QPushButton")
            else found[0].rect().topLeft() + QPointF(8, found[0].height() / 2).toPoint(),
        )

    def menu(self, text):
        next(
            action
            for action in self.window.findChildren(QAction)
            if action.isEnabled() and action.text().replace("&", "").startswith(text)
        ).trigger()

    def go(self, name, tab=None):
        sidebar = self.window.workspace.sidebar
        item = sidebar.item(list(SCREENS).index(name))
        if item.isHidden():
            self.menu(SCREENS[name])
        else:
            self.qtbot.mouseClick(
                sidebar.viewport(), Qt.MouseButton.LeftButton, pos=sidebar.visualItemRect(item).center()
            )
        if tab:
            tabs = self.screen.findChild(QTabWidget)
            tabs.setCurrentIndex([tabs.tabText(index) for index in range(tabs.count())].index(tab))
        return self.screen

    def type(self, widget, text):
        if isinstance(widget, QComboBox) and not widget.isEditable():
            assert widget.findData(text) >= 0
            widget.setCurrentIndex(widget.findData(text))
            return
        edit = widget.lineEdit() if isinstance(widget, QComboBox) else widget
        edit.selectAll()
        self.qtbot.keyClick(edit, Qt.Key.Key_Delete)
        if text.isascii():
            self.qtbot.keyClicks(edit, text)
        else:
            edit.insert(text)
        if isinstance(widget, QComboBox):
            widget.completer().popup().hide()

    def fill(self, form, **texts):
        QApplication.processEvents()
        for name, text in texts.items():
            assert form[name.rstrip("_")].widget.isVisible(), name
            self.type(form[name.rstrip("_")].widget, text)

    def set_as_of(self, text):
        self.type(self.window.workspace.as_of, text)
        self.qtbot.keyClick(self.window.workspace.as_of, Qt.Key.Key_Return)

    def open(self, office, as_of="12/31/14"):
        office.close()
        self.next_file = office.path
        self.menu("Open…")
        self.set_as_of(as_of)

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        self.window.dropEvent(
            QDropEvent(
                QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
            )
        )
        self.qtbot.waitUntil(lambda: self.top is not self.window)

    def choose_file(self, *_):
        path, self.next_file = self.next_file, None
        assert path, "The window asked for a file that the test did not expect to give."
        return str(path), ""


@pytest.fixture(scope="session")
def qapp_args():
    return ARGUMENTS


@pytest.fixture(scope="session")
def styled(qapp, tmp_path_factory):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path_factory.mktemp("settings")))
    make_application()


@pytest.fixture
def clerk(qtbot, styled, tmp_path, monkeypatch):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    window = MainWindow()
    window.resize(1366, 697)
    window.show_and_paint()
    window.start()
    person = Clerk(qtbot, window)
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, person.choose_file)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([person.choose_file()[0]], ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: person.choose_file()[0])
    yield person
    for dialog in window.findChildren(QDialog):
        dialog.hide()
    window.files.close()
    window.close()
    window.deleteLater()
