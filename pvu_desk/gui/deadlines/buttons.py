"""The buttons that deal with a deadline. Today shows them at the start, so their dialogs are imported on a click."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.destinations import NewLetter
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record
from pvu_desk.records.kinds import NoticeKind
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.vocabulary import Side


def deadline_buttons(parent: QWidget, session: Session, deadline: Deadline) -> Buttons:
    if case := deadline.case:
        buttons: Buttons = {}
        if deadline.status == DeadlineStatus.OVERDUE and deadline.owed_by == Side.CARRIER:
            buttons["Send a reminder"] = partial(_send_reminder, parent, session, deadline, case)
        buttons["Open the case"] = partial(session.go, case.events[0])
        return buttons
    if deadline.claim:
        return {"Open the claim": partial(session.go, deadline.claim)}
    if deadline.notice:
        return {"Record the receipt": partial(session.go, deadline.notice)}
    if deadline.kind == DeadlineKind.QUARTERLY_CREDIT:
        return {"Issue…": partial(open_issue_dialog, parent, session)}
    if deadline.kind == DeadlineKind.PVUT_REVIEW:
        return {
            "Enter our PVUT…": partial(edit_record, parent, session, "pvut", defaults={"company": deadline.company})
        }
    return {
        "Remind them": partial(remind_carriers, parent, session, deadline.company),
        "Enter a letter": partial(session.go, NewLetter()),
    }


def open_issue_dialog(parent: QWidget, session: Session) -> None:
    from pvu_desk.gui.credits.issue_dialog import issue_closed_quarters

    issue_closed_quarters(parent, session)


def remind_carriers(parent: QWidget, session: Session, company: str) -> None:
    from pvu_desk.gui.notices.notice_dialog import write_batch

    write_batch(parent, session, NoticeKind.REQUEST, company)


def _send_reminder(parent: QWidget, session: Session, deadline: Deadline, case: Case) -> None:
    from pvu_desk.gui.notices.notice_dialog import write_notice

    write_notice(parent, session, NoticeKind.REMINDER, deadline.company, deadline.cic, case.direction, case=case)
