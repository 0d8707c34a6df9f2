"""A clerk who presses, picks and types at random, among the controls that are visible and enabled."""

import re
from functools import partial

from PySide6.QtCore import QEvent, Qt, QTimer, QUrl
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QPushButton,
    QTabWidget,
    QTextBrowser,
)

from pvu_desk.gui.widgets.form import Form

# What she types, by a word in the field's name. Most of it is fit to save, or no form would ever be finished.
TYPING = {
    r"pvu|piu|percent|%": ("0", "10", "35", "100"),
    r"date|received|sent|from|through|\bto\b|mailed|delivered|bill$|open|by$": (
        "4/10/12",
        "7/2/14",
        "1/5/26",
        "10/2/26",
    ),
    r"rate": ("0.03", "0.011", "0"),
    r"minutes|amount|claimed|withheld|quantity": ("5", "12000"),
    r"day|miles": ("5", "28"),
    r"cic|^carrier$": ("0288", "0902", "17"),
}
ANY_TEXT = ("Made up", "Peña & <b>Sons</b>", "1")
SLIPS = ("", " ", "-1", "999999999999", "2/30/12", "1/1/0001", "12/31/9999", "=1+1", "x" * 300, "~nobody-here")
LONGEST_PAUSE_MS = 200


class RandomClerk:
    """`chance` is a seeded `random.Random`. `trail` lists what she did, to be read after a failure."""

    def __init__(self, clerk, chance):
        self.clerk, self.chance, self.trail = clerk, chance, []

    def act(self):
        top = self.clerk.top
        in_window = top is self.clerk.window
        kinds = (
            (10 if in_window else 5, self._buttons(top)),
            (5 if in_window else 0, self._menu_items(top.menuBar()) if in_window else []),
            (4, self._rows(top)),
            (2, self._tabs(top)),
            (2, self._choices(top)),
            (1 if in_window else 3, self._fields(top)),
            (2 if in_window else 5, self._ways_to_finish(top)),
            (1, self._links(top)),
            (0 if in_window else 1, [("Escape", top.close)]),
        )
        weights, groups = zip(*((weight, moves) for weight, moves in kinds if moves), strict=True)
        name, move = self.chance.choice(self.chance.choices(groups, weights)[0])
        self.trail.append(f"{top.windowTitle()}: {name}")
        move()
        self._pause()

    def _pause(self):
        """As if she waited: previews are worked out, and closed dialogs are deleted."""
        for timer in self.clerk.top.findChildren(QTimer):
            if timer.isActive() and timer.isSingleShot() and timer.interval() <= LONGEST_PAUSE_MS:
                timer.start(0)
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if popup := QApplication.activePopupWidget():
            popup.hide()

    def _usable(self, top, kind):
        return [
            widget
            for widget in top.findChildren(kind)
            if widget.isVisible() and widget.isEnabled() and widget.window() is top
        ]

    def _buttons(self, top):
        moves = []
        for button in self._usable(top, QAbstractButton):
            if isinstance(button, QPushButton) and button.menu():
                moves += self._menu_items(button.menu())
            elif button.text() or button.accessibleName():
                moves.append((f"press {button.text() or button.accessibleName()}", button.click))
        return moves

    def _menu_items(self, menu):
        """A submenu counts as one item. Exit is left out."""
        # Not by `action.menu()`: in PySide6 6.8 that ties the menu's items to a short-lived wrapper of the action.
        submenus = {submenu.title(): submenu for submenu in menu.findChildren(QMenu) if submenu.parent() is menu}
        moves = []
        for action in menu.actions():
            if not action.isEnabled() or not action.isVisible() or action.text() in ("", "E&xit"):
                continue
            if action.text() not in submenus:
                moves.append((f"menu {action.text()}", action.trigger))
            elif inner := self._menu_items(submenus[action.text()]):
                moves += inner if menu.inherits("QMenuBar") else [self.chance.choice(inner)]
        return moves

    def _rows(self, top):
        moves = []
        for view in self._usable(top, QAbstractItemView):
            if not isinstance(view, QHeaderView) and (count := view.model().rowCount(view.rootIndex())):
                row = self.chance.randrange(count)
                name = f"row {row} of {view.accessibleName()}"
                moves.append((f"select {name}", partial(view.setCurrentIndex, view.model().index(row, 0))))
                moves.append((f"open {name}", partial(self._open_row, view, row)))
                moves.append(self.chance.choice([(f"select all of {name}", view.selectAll), *self._menu_items(view)]))
        return moves

    def _open_row(self, view, row):
        view.setCurrentIndex(view.model().index(row, 0))
        self.clerk.qtbot.keyClick(view, Qt.Key.Key_Return)

    def _tabs(self, top):
        return [
            (f"tab {tabs.tabText(index)}", partial(tabs.setCurrentIndex, index))
            for tabs in self._usable(top, QTabWidget)
            for index in range(tabs.count())
            if tabs.isTabVisible(index) and tabs.isTabEnabled(index)
        ]

    def _choices(self, top):
        boxes = [box for box in self._usable(top, QComboBox) if box.count()]
        return [(f"choose in {box.accessibleName()}", partial(self._choose, box)) for box in boxes]

    def _choose(self, box):
        index = self.chance.randrange(box.count())
        self.trail[-1] += f" → {box.itemText(index)}"
        box.setCurrentIndex(index)
        box.activated.emit(index)

    def _fields(self, top):
        edits = [edit for edit in self._usable(top, QLineEdit) if not edit.isReadOnly()]
        return [(f"type in {edit.accessibleName()}", partial(self._type, edit, may_slip=True)) for edit in edits]

    def _type(self, edit, may_slip=False):
        name = (edit.accessibleName() or edit.parentWidget().accessibleName()).lower()
        fitting = next((texts for pattern, texts in TYPING.items() if re.search(pattern, name)), ANY_TEXT)
        text = self.chance.choice(SLIPS if may_slip and self.chance.random() < 0.3 else fitting)
        self.trail[-1] += f" → {name} {text[:20]!r}"
        edit.selectAll()
        edit.insert(text)
        edit.editingFinished.emit()

    def _ways_to_finish(self, top):
        buttons = [button for button in self._usable(top, QPushButton) if button.objectName() == "primary"]
        return [(f"fill in and press {button.text()}", partial(self._finish, top, button)) for button in buttons]

    def _finish(self, top, button):
        self._fill_blanks(top)
        button.click()

    def _fill_blanks(self, top):
        """Only those that a form needs, so that saving has a fair chance."""
        for form in self._usable(top, Form):
            for field in form.fields.values():
                widget = field.widget
                if not field.column.required or field.text() or not (widget.isVisible() and widget.isEnabled()):
                    continue
                if isinstance(widget, QLineEdit):
                    self._type(widget)
                elif isinstance(widget, QComboBox) and widget.count():
                    self._choose(widget)

    def _links(self, top):
        return [
            (f"follow {link}", partial(page.anchorClicked.emit, QUrl(link)))
            for page in self._usable(top, QTextBrowser)
            for link in re.findall(r'<a href="([^"]+)"', page.toHtml())
        ]
