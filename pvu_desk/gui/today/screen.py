"""Today: the money, this quarter's checklist, and then only what needs the clerk."""

from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.today.checklist import Checklist
from pvu_desk.gui.today.items import ItemList
from pvu_desk.gui.today.money import Money
from pvu_desk.gui.widgets.basics import STRETCH, column, label, panel, scrolling, tab_through
from pvu_desk.office.today import TODAY_NEEDS, today


class TodayScreen(Screen):
    needs = TODAY_NEEDS

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.money = Money(session)
        self.checklist = Checklist(session)
        self.needs_you = ItemList(session, "card")
        self._heading = label(scale=1.1, bold=True)
        needed = column(self._heading, self.needs_you, gap=0.3)
        self.setLayout(column(scrolling(panel(column(self.money, self.checklist, needed, STRETCH, gap=0.7)))))

    def refresh(self) -> None:
        shown = today(self.session.office, self.session.company)
        self.money.show_money(shown.money)
        self.checklist.show_steps(shown.steps)
        self._heading.setText(
            "Needs you" if shown.items else "Nothing else needs you. Deadlines shows what comes next."
        )
        self.needs_you.setVisible(bool(shown.items))
        self.needs_you.show_items(shown.items)
        tab_through(self)
