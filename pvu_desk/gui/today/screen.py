"""Today: the money, this quarter's checklist, and then only what needs the clerk."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QToolButton

from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.today.checklist import Checklist
from pvu_desk.gui.today.items import Item, TodayItems
from pvu_desk.gui.today.money import Money
from pvu_desk.gui.widgets.basics import (
    STRETCH,
    button,
    clear,
    column,
    em,
    label,
    named,
    panel,
    row,
    scrolling,
    tab_through,
)
from pvu_desk.office.checklist import CHECKLIST_NEEDS
from pvu_desk.rules.checks.rates import credits_after_parity

_SHOWN_AT_FIRST = 8
_MORE_AT_A_TIME = 25


class TodayScreen(Screen):
    needs = (credits_after_parity, *CHECKLIST_NEEDS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.money = Money(session)
        self.checklist = Checklist(session)
        self.items: list[Item] = []
        self.lines: list[ItemRow] = []
        self._heading = label(scale=1.1, bold=True)
        self._list = column(margin=0.2, gap=0)
        self._card = panel(self._list, "card")
        self._more = button("", lambda: self._add_lines(_MORE_AT_A_TIME))
        needed = column(self._heading, self._card, row(self._more, STRETCH), gap=0.3)
        self.setLayout(column(scrolling(panel(column(self.money, self.checklist, needed, STRETCH, gap=0.7)))))

    def refresh(self) -> None:
        self.money.refresh()
        self.checklist.refresh()
        self.items = TodayItems(self, self.session).items()
        self._heading.setText("Needs you" if self.items else "Nothing else needs you. Deadlines shows what comes next.")
        self._card.setVisible(bool(self.items))
        shown = max(len(self.lines), _SHOWN_AT_FIRST)
        self.lines = []
        clear(self._list)
        self._add_lines(shown)

    def _add_lines(self, count: int) -> None:
        for item in self.items[len(self.lines) : len(self.lines) + count]:
            self.lines.append(ItemRow(item))
            self._list.addWidget(self.lines[-1])
        left = len(self.items) - len(self.lines)
        self._more.setText(f"Show more ({left:,})")
        self._more.setVisible(bool(left))
        tab_through(self)


class ItemRow(QFrame):
    def __init__(self, item: Item) -> None:
        super().__init__()
        self.item = item
        self.opener = named(QToolButton(autoRaise=True), f"Details: {item.line}")
        self.opener.setCheckable(True)
        self.opener.setArrowType(Qt.ArrowType.RightArrow)
        self.opener.setToolTip("Show the details")
        tag = label(item.tag, item.tone, bold=True, wrap=False)
        tag.setMinimumWidth(em(6))
        buttons = [button(text, action) for text, action in item.buttons.items()]
        for action_button in buttons:
            action_button.setAccessibleDescription(item.line)
        self._detail = row()
        self.setLayout(
            column(row(self.opener, tag, (label(item.line), 1), *buttons), self._detail, margin=0.15, gap=0.1)
        )
        self.opener.toggled.connect(self._show_detail)

    def mouseReleaseEvent(self, _: object) -> None:
        self.opener.toggle()

    def _show_detail(self, is_open: bool) -> None:
        self.opener.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        clear(self._detail)
        if is_open:
            self._detail.addSpacing(self.opener.width() + em(6.8))
            self._detail.addWidget(label(self.item.detail, "quiet"), 1)
            if self.item.dismiss:
                self._detail.addWidget(button("Dismiss", self.item.dismiss))
