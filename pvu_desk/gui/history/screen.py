"""History: who changed what, when, from what to what."""

from pvu_desk.display import slash_date
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import confirm_change
from pvu_desk.gui.editing.record_list import needs_selection
from pvu_desk.gui.history.backups_dialog import ask_to_restore
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, panel, row, split, tell
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.office.history import (
    changes_of,
    changes_to_reverse,
    differences,
    is_restore,
    list_actions,
    replaced_file,
    reverse_action,
)

_CHANGES_SHOWN = 1000


class HistoryScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = DataTable(
            "history",
            [
                Col("No.", lambda action: action.id, "number"),
                Col("When", lambda action: action.at.date(), "date"),
                Col("Time", lambda action: f"{action.at:%H:%M}"),
                Col("Who", lambda action: action.who),
                Col("What", lambda action: action.label, gives_way=True),
                Col("Records", lambda action: action.size, "number"),
            ],
            "Nothing has been changed yet.",
        )
        self.changes = DataTable(
            "Changes",
            [
                Col("Record", lambda difference: difference.record, gives_way=True),
                Col("Change", lambda difference: difference.field),
                Col("From", lambda difference: difference.before, gives_way=True),
                Col("To", lambda difference: difference.after, gives_way=True),
            ],
            "Select an entry to see what it changed.",
        )
        wrap_rows(self.changes)
        undo = button("Undo this entry…", self._undo)
        self._more = label(tone="quiet")
        needs_selection(self.table, undo)
        self.setLayout(
            column(
                row(
                    undo,
                    label("Entries are only ever added. An undo is a new entry.", "quiet", wrap=False),
                    STRETCH,
                    self.table.search_box(),
                ),
                (split(self.table, panel(column((self.changes, 1), self._more)), (1, 1), stacked=True), 1),
            )
        )
        self.table.chosen.connect(self._show)

    def refresh(self) -> None:
        self.table.show_items(list_actions(self.session.office))
        self.table.ensure_selection()

    def _show(self) -> None:
        action = self.table.current
        changes = changes_of(self.session.office, action.id, _CHANGES_SHOWN) if action else []
        self.changes.show_items([difference for change in changes for difference in differences(change)])
        tell(
            self._more,
            f"The first {_CHANGES_SHOWN:,} of {action.size:,} records."
            if action and action.size > _CHANGES_SHOWN
            else "",
        )

    def _undo(self) -> None:
        session, action = self.session, self.table.current
        session.office.require_writable()
        if is_restore(action):
            replaced = replaced_file(session.office, action)
            question = f"Undo the restore of {slash_date(action.at)}, by going back to the file that it replaced?"
            ask_to_restore(self, session, replaced, question, lambda: session.restore_asked.emit(replaced))
            return
        changes = run_task(self, "Checking…", lambda _: changes_to_reverse(session.office, action.id))
        confirm_change(
            self,
            session,
            changes,
            f"Take back “{action.label}” of {slash_date(action.at)}, as a whole?",
            {
                "Undo it": lambda: session.act(
                    self,
                    lambda progress: reverse_action(session.office, action.id, f"Undo: {action.label}", progress),
                    "Undone.",
                    "Undoing…",
                )
            },
        )
