"""“Needs you”: the lines of Today, each with the buttons that deal with it."""

from collections.abc import Sequence
from functools import partial
from typing import assert_never

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.destinations import IssuedCredits, Tab
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.deadlines.buttons import deadline_buttons
from pvu_desk.gui.today.finding_buttons import SHARED_BUTTONS, finding_buttons
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, em, label, named, panel, row, tab_through
from pvu_desk.office.remembered import dismiss_all
from pvu_desk.office.today_items import FirstStep, Item, Subject
from pvu_desk.records.facts import Claim, Event
from pvu_desk.records.kept import Notice
from pvu_desk.rules.checks.finding import Finding
from pvu_desk.rules.deadlines.deadline import Deadline

_SHOWN_AT_FIRST = 8
_MORE_AT_A_TIME = 25


class ItemList(QWidget):
    def __init__(self, session: Session, kind: str = "") -> None:
        super().__init__()
        self._session = session
        self.items: Sequence[Item] = []
        self.lines: list[ItemRow] = []
        self._rows = column(margin=0.2, gap=0)
        self._more = button("", lambda: self._add_lines(_MORE_AT_A_TIME))
        self.setLayout(column(panel(self._rows, kind), row(self._more, STRETCH), gap=0.3))

    def show_items(self, items: Sequence[Item]) -> None:
        """A line of several that was open stays open, so that the clerk can work through it."""
        opened = {line.item.title for line in self.lines if line.item.members and line.opener.isChecked()}
        count = max(len(self.lines), _SHOWN_AT_FIRST)
        self.items = items
        self.lines = []
        clear(self._rows)
        self._add_lines(count)
        for line in self.lines:
            line.opener.setChecked(bool(line.item.members) and line.item.title in opened)

    def _add_lines(self, count: int) -> None:
        for item in self.items[len(self.lines) : len(self.lines) + count]:
            self.lines.append(ItemRow(self, self._session, item))
            self._rows.addWidget(self.lines[-1])
        left = len(self.items) - len(self.lines)
        self._more.setText(f"Show more ({left:,})")
        self._more.setVisible(bool(left))
        tab_through(self)


class ItemRow(QFrame):
    def __init__(self, parent: QWidget, session: Session, item: Item) -> None:
        super().__init__(parent)
        self._session = session
        self.item = item
        self.opener = named(QToolButton(autoRaise=True), f"Details: {item.line}")
        self.opener.setCheckable(True)
        self.opener.setArrowType(Qt.ArrowType.RightArrow)
        self.opener.setToolTip("Show the details")
        tag = label(item.tag, item.tone, bold=True, wrap=False)
        tag.setMinimumWidth(em(6))
        buttons = [button(text, action) for text, action in self._buttons().items()]
        for action_button in buttons:
            action_button.setAccessibleDescription(item.line)
        self._detail = row()
        self.setLayout(
            column(row(self.opener, tag, (label(item.line), 1), *buttons), self._detail, margin=0.15, gap=0.1)
        )
        self.opener.toggled.connect(self._show_detail)

    def mouseReleaseEvent(self, _: object) -> None:
        self.opener.toggle()

    def _buttons(self) -> Buttons:
        item = self.item
        # Dialogs belong to the window, since this row is gone once its item is dealt with.
        own = _buttons_for(self.window(), self._session, item.subject)
        if not item.members:
            return own
        is_shared = isinstance(item.subject, Finding) and item.subject.kind in SHARED_BUTTONS
        return {f"List them ({len(item.members):,})": self.opener.toggle, **(own if is_shared else {})}

    def _show_detail(self, is_open: bool) -> None:
        item = self.item
        self.opener.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        clear(self._detail)
        if not is_open:
            return
        dismiss = button("Dismiss them all" if item.members else "Dismiss", self._dismiss) if item.dismissible else None
        if item.members:
            members = ItemList(self._session)
            self._detail.addSpacing(self.opener.sizeHint().width())
            self._detail.addLayout(column(members, row(STRETCH, dismiss), gap=0.1), 1)
            members.show_items(item.members)
        else:
            self._detail.addSpacing(self.opener.sizeHint().width() + em(6.8))
            self._detail.addLayout(row((label(item.detail, "quiet"), 1), dismiss), 1)
        tab_through(self)

    def _dismiss(self) -> None:
        session, identities = self._session, [finding.identity for finding in self.item.dismissible]
        session.act(self.window(), lambda _: dismiss_all(session.office, identities), "Dismissed. Ctrl+Z undoes it.")


def _buttons_for(parent: QWidget, session: Session, subject: Subject) -> Buttons:
    match subject:
        case Finding():
            return finding_buttons(parent, session, subject)
        case Deadline():
            return deadline_buttons(parent, session, subject)
        case Notice():
            return {"Mail": partial(session.go, subject)}
        case Event():
            return {"Open the case": partial(session.go, subject)}
        case Claim():
            return {"Open the claim": partial(session.go, subject)}
        case list():
            return {"Show them": partial(session.go, IssuedCredits(subject))}
        case FirstStep.COMPANY:
            return {"Company": partial(session.go, ScreenName.COMPANY)}
        case FirstStep.RATES:
            return {"Rates": partial(session.go, Tab.RATES)}
        case _:
            assert_never(subject)
