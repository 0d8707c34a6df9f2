"""The frame of every dialog: it fits the screen, and a refusal is shown inside it so that nothing typed is lost."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QWidget

from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, panel, row, scrolling, tab_through
from pvu_desk.gui.widgets.form import Form, run_with_errors_shown
from pvu_desk.gui.widgets.prompts import confirm


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str, intro: str = "") -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.title = label(title, scale=1.25, bold=True)
        self.intro = label(intro, "quiet")
        self.error = label(tone="bad")
        self.forms: list[Form] = []
        self._has_typing: Callable[[], bool] = lambda: False

    def arrange(
        self,
        body: QLayout,
        buttons: Sequence[QPushButton],
        size: tuple[float, float] = (34, 0),
        close: str = "Cancel",
        aside: Sequence[QWidget] = (),
        pinned: QWidget | None = None,
    ) -> None:
        """The first button is the default. With no height given, the body scrolls if the screen is too small for it.

        `pinned` stands under the body, and stays in sight while that scrolls.
        """
        content = panel(body)
        self.setLayout(
            column(
                self.title,
                self.intro,
                (content if size[1] else scrolling(content), 1),
                pinned,
                self.error,
                row(*aside, STRETCH, *buttons, button(close, self.reject)),
                margin=0.9,
                gap=0.55,
            )
        )
        self.error.hide()
        self.intro.setVisible(bool(self.intro.text()))
        if buttons:
            buttons[0].setDefault(True)
        self._content, self._size, self._pinned = content, size, pinned
        self.fit_to_content()
        tab_through(self)

    def fit_to_content(self) -> None:
        """Call it again after rows of the body were shown or hidden."""
        content, size = self._content, self._size
        for layout in reversed(content.findChildren(QLayout)):
            layout.activate()
        width = max(em(size[0]), content.minimumSizeHint().width() + em(3.2))
        inner = width - em(1.8)
        frame = em(8.5) + self.intro.heightForWidth(inner)
        if self._pinned:
            frame += max(self._pinned.heightForWidth(inner), self._pinned.minimumHeight()) + em(0.6)
        height = em(size[1]) or max(content.heightForWidth(inner), content.minimumSizeHint().height()) + frame
        self.resize(QSize(width, height).boundedTo(self.screen().availableSize() - QSize(em(1), em(3.5))))
        if (
            self.isVisible()
            and (below := self.frameGeometry().bottom() - self.screen().availableGeometry().bottom()) > 0
        ):
            self.move(self.x(), self.y() - below)

    def step(self, text: str, action: Callable[[], object], primary: bool = True) -> QPushButton:
        """A button whose refusals are shown beside their fields."""
        return button(text, lambda: self.run(action), primary)

    def run(self, action: Callable[[], object]) -> None:
        run_with_errors_shown(action, self.forms, self.error)

    def ask_before_dropping(self, typed: Callable[[], object], unless: Callable[[], object] = lambda: False) -> None:
        """Escape, Cancel and closing will ask first if `typed` then gives something other than it does now."""
        at_first = typed()
        self._has_typing = lambda: typed() != at_first and not unless()

    def reject(self) -> None:
        if self._has_typing():
            confirm(self, "What you typed here has not been saved.", {"Close without it": super().reject}, "Go back")
        else:
            super().reject()
