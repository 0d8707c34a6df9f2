"""Deadlines: the windows for letters, every clock, and the calendar for Outlook."""

from PySide6.QtWidgets import QCheckBox

from pvu_desk.display import short_date
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.saving import save_bytes
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.deadlines.buttons import deadline_buttons
from pvu_desk.gui.deadlines.windows_tab import WindowsTab
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, panel, row, split, tab_through, tabs
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.office.paperwork import calendar_file
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.rules.deadlines.deadline import DEADLINE_STATUS_WORDS, PENDING, DeadlineStatus
from pvu_desk.rules.deadlines.listing import account_deadlines, all_deadlines
from pvu_desk.rules.deadlines.window_responses import account_answers
from pvu_desk.rules.rating.explain import Section

_LIST = "Every deadline"
DEADLINE_TONES = {
    "overdue": "bad",
    "due-soon": "warn",
    "met": "good",
    "missed": "warn",
    "passed": "quiet",
    "met-late": "quiet",
    "upcoming": "",
}


class DeadlinesScreen(Screen):
    needs = (account_deadlines, account_answers)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = DataTable(
            "deadlines",
            [
                Col("Due", lambda deadline: deadline.due, "date"),
                Col(
                    "Status",
                    lambda deadline: DEADLINE_STATUS_WORDS[deadline.status],
                    tone=lambda deadline: DEADLINE_TONES[deadline.status],
                ),
                Col("What", lambda deadline: deadline.title),
                Col("Carrier", lambda deadline: session.carrier_label(deadline.cic), gives_way=True),
                Col("Direction", lambda deadline: LETTER_DIRECTIONS.get(deadline.direction or "", "")),
                Col("Company", lambda deadline: deadline.company, gives_way=True),
                Col(
                    "Owed by",
                    lambda deadline: {"company": "Us", "carrier": "Carrier"}.get(deadline.owed_by, "Post office"),
                ),
            ],
            "No deadline is pending. Add a carrier to see its windows.",
            key=lambda deadline: (deadline.company, deadline.cic, deadline.direction, deadline.kind, deadline.due),
        )
        self.past = QCheckBox("Show past and met deadlines")
        self.why = ReasonsPane("Why", "Select a deadline to see where it comes from.")
        self._buttons = row()
        self.windows = WindowsTab(session)
        listing = column(
            row(self.past, STRETCH, self.table.search_box()),
            (split(self.table, panel(column((self.why, 1), row(self._buttons, STRETCH))), (3, 1), stacked=True), 1),
            margin=0.5,
        )
        self.tabs = tabs("Deadlines", {"Windows": self.windows, _LIST: panel(listing)})
        self.tabs.setCornerWidget(button("Export to Outlook…", self._export))
        self.setLayout(column(self.tabs))
        self.past.toggled.connect(session.refresh_screen)
        self.table.chosen.connect(self._explain)

    def refresh(self) -> None:
        found = all_deadlines(self.session.figures, self.session.company)
        self.table.show_items(
            [deadline for deadline in found if self.past.isChecked() or deadline.status in PENDING],
            self.session.needless_columns,
        )
        overdue = sum(deadline.status == DeadlineStatus.OVERDUE for deadline in found)
        self.tabs.setTabText(1, f"{_LIST} ({overdue:,} overdue)" if overdue else _LIST)
        self.windows.refresh()
        tab_through(self)

    def _explain(self) -> None:
        deadline = self.table.current
        self.why.show_sections(
            [Section(f"{deadline.title}, due {short_date(deadline.due)}", [deadline.reason])] if deadline else []
        )
        clear(self._buttons)
        if deadline and deadline.status in PENDING:
            for text, action in deadline_buttons(self, self.session, deadline).items():
                self._buttons.addWidget(button(text, action))

    def _export(self) -> None:
        session = self.session
        save_bytes(self, session, "PVU deadlines", ".ics", lambda: calendar_file(session.office, session.company))
