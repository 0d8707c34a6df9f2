"""Call studies: their totals, and carrying them into Bills or the PVUT."""

from collections.abc import Iterable, Sequence

from pvu_desk.display import counted, short_date
from pvu_desk.gui.calls.study_dialog import CallStudyDialog, totals_table
from pvu_desk.gui.common.destinations import Destination
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_if_amounts_change
from pvu_desk.gui.editing.record_dialog import remove
from pvu_desk.gui.editing.record_list import needs_selection, record_cols
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, panel, row, split
from pvu_desk.gui.widgets.prompts import inform, present
from pvu_desk.gui.widgets.table import DataTable
from pvu_desk.office.call_studies import bill_changes, pvut_changes, totals_of
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.kept import Study
from pvu_desk.rules.dates import DAY, month_end


def _count_bills(changes: Iterable[Change]) -> int:
    return len({(change.record.cic, change.record.direction, change.record.start) for change in changes})


class CallsScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = DataTable(
            "studies",
            record_cols(session, "studies", ("number", "date", "company", "source", "records")),
            "No call studies yet. A study reads your switch's call records to find the minutes of your own IP "
            "customers, and calls that came without a number.",
        )
        self.totals = totals_table(session, "Select a study to see its minutes.")
        self._accounting = label(tone="quiet")
        chosen = [
            button("Carry the minutes into Bills", self._into_bills),
            button("Carry the share into the PVUT", self._into_pvut),
            button("Remove", lambda: remove(self, session, self.table.selected)),
        ]
        self._notice = button("Write about the calls without a number…", self._write)
        needs_selection(self.table, *chosen)
        self.setLayout(
            column(
                row(button("New study…", self.new, primary=True), *chosen, STRETCH),
                (
                    split(
                        self.table,
                        panel(column(self._accounting, (self.totals, 1), row(self._notice, STRETCH))),
                        (1, 2),
                        stacked=True,
                    ),
                    1,
                ),
            )
        )
        self.table.chosen.connect(self._show)
        self.totals.chosen.connect(
            lambda: self._notice.setEnabled(bool(self.totals.current and self.totals.current.unsignaled_calls))
        )

    def refresh(self) -> None:
        self.table.show_items(reversed(self.session.in_view(Study)), self.session.needless_columns)
        self.table.ensure_selection()

    def focus_on(self, destination: Destination) -> None:
        self.table.select(lambda study: study == destination)

    def new(self) -> None:
        present(CallStudyDialog(self, self.session))

    def _show(self) -> None:
        study = self.table.current
        totals = totals_of(self.session.book, study) if study else []
        self.totals.show_items(totals)
        self.totals.select(lambda total: bool(total.unsignaled_calls))
        self._accounting.setText(
            f"Read {study.records:,} records, and counted {sum(total.calls for total in totals):,}. "
            f"{' '.join(study.left_out.splitlines())}"
            if study
            else ""
        )

    def _carry(self, what: str, changes: Sequence[Change], report: str) -> None:
        if not changes:
            raise Refusal(f"This study is already carried into {what}.")
        session, number = self.session, self.table.current.number

        def save() -> None:
            action = f"Carry call study {number} into {what}"
            session.act(self, lambda _: session.office.apply(action, changes), f"Carried into {what}.")
            inform(self, f"{report}\n\nCtrl+Z undoes it.")

        session.office.preview(changes)
        ask_if_amounts_change(self, session, changes, save)

    def _into_bills(self) -> None:
        changes = bill_changes(self.session.book, self.table.current)
        new = _count_bills(change for change in changes if change.before is None)
        on_file = _count_bills(change for change in changes if change.before)
        first, last = min(total.start for total in self.totals.items), max(total.end for total in self.totals.items)
        partial = (
            ""
            if first.day == 1 and last == month_end(last)
            else f" The records run only from {short_date(first)} to {short_date(last)}, so check that no day is "
            "missing."
        )
        self._carry(
            "Bills",
            changes,
            f"Added {counted(new, 'bill')}, and put the IP minutes on {counted(on_file, 'bill')} already "
            f"on file.{partial}",
        )

    def _into_pvut(self) -> None:
        start = self.session.as_of + DAY
        changes = pvut_changes(self.session.book, self.table.current, start)
        self._carry(
            "the PVUT",
            changes,
            "\n".join(
                [
                    f"For bills dated from {short_date(start)}:",
                    *(
                        f"PVUT {change.record.pvut}%, {change.record.direction}. {change.record.basis}."
                        for change in changes
                    ),
                ]
            ),
        )

    def _write(self) -> None:
        total = self.totals.current
        write_notice(self, self.session, "signaling", total.company, total.cic, "terminating", study=total.number)
