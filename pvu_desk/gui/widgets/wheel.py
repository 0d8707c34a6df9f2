"""Controls that leave the wheel to the page unless they have the focus, so that scrolling changes no value."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QSpinBox, QTabBar, QTabWidget


class ComboBox(QComboBox):
    def __init__(self, editable: bool = False) -> None:
        super().__init__(editable=editable)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # by default, the wheel itself would give it the focus

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class SpinBox(QSpinBox):
    def __init__(self, minimum: int) -> None:
        super().__init__(minimum=minimum)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class TabWidget(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setTabBar(_TabBar())


class _TabBar(QTabBar):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
