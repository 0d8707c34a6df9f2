"""The larger dialogs that Today's buttons open. Each is imported on its first click, to speed up the start."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.records.facts import Event, Letter
from pvu_desk.records.kinds import EventKind, NoticeKind


def import_bills(parent: QWidget, session: Session) -> None:
    from pvu_desk.gui.incoming.files import import_files

    import_files(parent, session)


def save_schedule(parent: QWidget, session: Session) -> None:
    from pvu_desk.gui.credits.schedule_dialog import report_latest_period

    report_latest_period(parent, session)


def open_case(parent: QWidget, session: Session, step: EventKind, letter: Letter) -> None:
    from pvu_desk.gui.disputes.event_dialog import question_letter

    question_letter(parent, session, step, letter)


def write_audit_result(parent: QWidget, session: Session, result: Event) -> None:
    from pvu_desk.gui.notices.notice_dialog import write_notice

    write_notice(parent, session, NoticeKind.AUDIT_RESULT, result.company, result.cic, result.direction)


def show_summary(parent: QWidget, session: Session) -> None:
    from pvu_desk.gui.common.printing import print_summary

    print_summary(parent, session)
