"""Buttons that several screens offer. Their dialogs are imported on the first click, to keep the start quick."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.prompts import confirm, present
from pvu_desk.records.facts import Billed, Letter, Rate
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.quarters import last_closed_quarter
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.vocabulary import Side

Buttons = dict[str, Callable[[], object]]


class Actions:
    def __init__(self, parent: QWidget, session: Session) -> None:
        self._parent = parent
        self._session = session

    def import_files(self, paths: Sequence[Path] = ()) -> None:
        from pvu_desk.gui.importing.wizard import import_files

        import_files(self._parent, self._session, paths)

    def import_pasted(self) -> None:
        from pvu_desk.gui.importing.wizard import import_pasted

        import_pasted(self._parent, self._session)

    def enter_letters(self, paths: Sequence[Path], then: Callable[[], object]) -> None:
        from pvu_desk.gui.letters.letter_dialog import letters_from_files

        letters_from_files(self._parent, self._session, paths, then)

    def add_record(self, table: str, defaults: Mapping[str, object]) -> None:
        from pvu_desk.gui.editing.record_dialog import edit_record

        edit_record(self._parent, self._session, table, defaults=defaults)

    def issue_credits(self) -> None:
        """All that is outstanding in closed quarters."""
        from pvu_desk.gui.credits.issue_dialog import IssueDialog

        present(IssueDialog(self._parent, self._session, Period(end=last_closed_quarter(self._session.as_of).end)))

    def save_factor_sheet(self) -> None:
        from pvu_desk.gui.credits.factor_sheet import save_factors

        save_factors(self._parent, self._session)

    def save_schedule(self) -> None:
        from pvu_desk.gui.credits.journal_dialog import ScheduleDialog
        from pvu_desk.office.checklist import period_to_report

        session = self._session
        present(ScheduleDialog(self._parent, session, period_to_report(session.office, session.company)))

    def write_notice(self, kind: NoticeKind, company: str, cic: str, direction: str, case: Case | None = None) -> None:
        from pvu_desk.gui.mail.notice_dialog import write_notice

        write_notice(self._parent, self._session, kind, company, cic, direction, case=case)

    def write_batch(self, kind: NoticeKind, company: str) -> None:
        from pvu_desk.gui.mail.notice_dialog import write_batch

        write_batch(self._parent, self._session, kind, company)

    def question_letter(self, kind: EventKind, letter: Letter) -> None:
        from pvu_desk.gui.disputes.event_dialog import question_letter

        question_letter(self._parent, self._session, kind, letter)

    def rename_element(self, rate: Rate) -> None:
        from pvu_desk.gui.carriers.merge_dialog import RenameElementDialog

        self._session.office.require_writable()
        present(RenameElementDialog(self._parent, self._session, rate))

    def confirm_element(self, rate: Rate) -> None:
        from pvu_desk.office.merging import confirm_element

        def save() -> None:
            session.act(self._parent, lambda _: confirm_element(session.office, rate.company, rate.element))

        session = self._session
        question = (
            f"Do your bills charge for both “{rate.element}” and “{rate.resembles}”? Each will then earn a credit."
        )
        confirm(self._parent, question, {"They are two elements": save})

    def say_no_letter_came(self, factor: Letter) -> None:
        from pvu_desk.gui.letters.standing_factor import say_no_letter_came

        say_no_letter_came(self._parent, self._session, factor)

    def enter_standing_factor(self, bill: Billed) -> None:
        from pvu_desk.gui.letters.standing_factor import enter_standing_factor

        enter_standing_factor(self._parent, self._session, bill)

    def say_there_is_no_factor(self, bill: Billed) -> None:
        from pvu_desk.gui.letters.standing_factor import say_there_is_none

        say_there_is_none(self._parent, self._session, bill)


def deadline_buttons(parent: QWidget, session: Session, deadline: Deadline) -> Buttons:
    actions = Actions(parent, session)
    if case := deadline.case:
        buttons: Buttons = {}
        if deadline.status == DeadlineStatus.OVERDUE and deadline.owed_by == Side.CARRIER:
            buttons["Send a reminder"] = lambda: actions.write_notice(
                NoticeKind.REMINDER, deadline.company, deadline.cic, case.direction, case
            )
        buttons["Open the case"] = partial(session.go, ScreenName.DISPUTES, case.events[0])
        return buttons
    if deadline.notice:
        return {"Record the receipt": partial(session.go, ScreenName.MAIL, deadline.notice)}
    if deadline.kind == DeadlineKind.QUARTERLY_CREDIT:
        return {"Issue…": actions.issue_credits}
    if deadline.kind == DeadlineKind.PVUT_REVIEW:
        return {"Enter our PVUT…": partial(actions.add_record, "pvut", {"company": deadline.company})}
    return {
        "Remind them": partial(actions.write_batch, NoticeKind.REQUEST, deadline.company),
        "Enter a letter": partial(session.go, ScreenName.LETTERS, "new"),
    }
