"""An error at the foot of a form goes when the clerk starts to fix it."""

from collections.abc import Iterator

from PySide6.QtCore import QObject, SignalInstance
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QLineEdit, QPlainTextEdit, QRadioButton, QWidget

from pvu_desk.gui.widgets.basics import tell


class _EditWatch(QObject):
    def __init__(self, error: QLabel, within: QWidget) -> None:
        super().__init__(error)
        self._error: QLabel | None = error
        for edited in _edit_signals(within):
            edited.connect(self._clear)

    def stop(self) -> None:
        self._error = None
        self.deleteLater()

    def _clear(self) -> None:
        if self._error:
            show_until_edited(self._error, "")


def show_until_edited(error: QLabel, text: str) -> None:
    for watch in error.findChildren(_EditWatch):
        watch.stop()
    tell(error, text)
    if text and (within := error.parentWidget()):
        _EditWatch(error, within)


def _edit_signals(within: QWidget) -> Iterator[SignalInstance]:
    for widget in within.findChildren(QWidget):
        if widget.objectName() == "filter":  # it only narrows a list
            continue
        if isinstance(widget, QLineEdit | QPlainTextEdit):
            yield widget.textChanged
        elif isinstance(widget, QComboBox):
            yield widget.currentIndexChanged
        elif isinstance(widget, QCheckBox | QRadioButton):
            yield widget.toggled
