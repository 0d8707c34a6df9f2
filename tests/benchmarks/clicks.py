"""The clicks that are timed for stalls: every screen, tab and list, and then the heaviest single actions."""

import time
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QAbstractButton, QApplication, QTabWidget

from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.widgets.table import DataTable
from pvu_desk.records.facts import Usage
from pvu_desk.rules.dates import add_months

_PULSE_MS = 10
_SETTLING_MS = 40


def stall_of(click, clock=time.perf_counter):
    """The longest gap in a timer, from the click until its result is painted."""
    beats, pulse, settling = [clock()], QTimer(interval=_PULSE_MS), QEventLoop()
    pulse.timeout.connect(lambda: beats.append(clock()))
    pulse.start()
    click()
    QTimer.singleShot(_SETTLING_MS, settling.quit)
    settling.exec()
    pulse.stop()
    return max(later - earlier for earlier, later in pairwise([*beats, clock()]))


def visits(window):
    """Yields each click with its name. The next one is found only after that one has been made."""
    for name in ScreenName:
        yield name.caption, partial(window.workspace.go, name)
        tabs = window.workspace.shown.findChild(QTabWidget)
        for index in reversed(range(tabs.count() if tabs else 0)):
            yield f"{name.caption}, {tabs.tabText(index)}", partial(tabs.setCurrentIndex, index)


def all_clicks(window, folder):
    for place, visit in visits(window):
        yield place, visit
        for table in _tables_in_view(window):
            yield from _list_clicks(place, table)
    yield from _memo_clicks(window, folder)
    yield from _bill_clicks(window)
    session = window.workspace.session
    yield "Another as-of date", partial(session.move_to, add_months(session.as_of, -1))
    for theme in ("Dark", "Light"):
        yield f"{theme} theme", partial(_choose_from_menu, window, theme)


def _list_clicks(place, table):
    yield f"{place}: select all", table.selectAll
    yield f"{place}: copy", table.copy
    yield f"{place}: sort", partial(table.sortByColumn, 2, Qt.SortOrder.DescendingOrder)
    yield f"{place}: select one", table.select


def _memo_clicks(window, folder):
    def print_to_file(dialog):
        dialog.printer().setOutputFileName(str(folder / "printed.pdf"))
        return True

    QPrintDialog.exec = print_to_file
    _show_tab(window, ScreenName.CREDITS, "Issued")
    yield "The first memo", partial(_press, window, "Memo…")
    yield "Printing", partial(_press, window, "Print…")
    _press(window, "Close")
    for screen in (ScreenName.TODAY, ScreenName.LETTERS, ScreenName.CREDITS):
        window.workspace.go(screen)
        yield f"{screen.caption}: Ctrl+P", partial(_choose_from_menu, window, "Print")
        _press(window, "Close")
    yield "Issue credits", partial(_press, window, "Issue credits…")
    _press(window, "Cancel")


def _bill_clicks(window):
    _show_tab(window, ScreenName.BILLS, "Minutes")
    (table,) = _tables_in_view(window)
    table.selectAll()
    yield "Changing all bills", partial(_press, window, "Change…")
    _press(window, "Cancel")
    yield "Asking to remove all bills", partial(_press, window, "Remove")
    yield "Removing all bills", partial(_press, window, "Remove")
    assert not window.workspace.session.book.count(Usage)
    yield "Undoing the removal of all bills", partial(_choose_from_menu, window, "Undo")
    assert window.workspace.session.book.count(Usage)


def _tables_in_view(window):
    return [table for table in window.workspace.shown.findChildren(DataTable) if table.isVisible() and table.items]


def _show_tab(window, screen, title):
    window.workspace.go(screen)
    tabs = window.workspace.shown.findChild(QTabWidget)
    tabs.setCurrentIndex(next(index for index in range(tabs.count()) if tabs.tabText(index).startswith(title)))
    QApplication.processEvents()


def _press(window, text):
    buttons = (QApplication.activeModalWidget() or window).findChildren(QAbstractButton)
    (button,) = (button for button in buttons if button.isVisible() and button.text().replace("&", "") == text)
    assert button.isEnabled(), text
    button.click()


def _choose_from_menu(window, text):
    actions = window.menuBar().findChildren(QAction)
    next(action for action in actions if action.text().replace("&", "").startswith(text)).trigger()
