"""Opening drafts in the clerk's mail program."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted, some_of
from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.prompts import confirm, inform
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.emailing import Email, notice_emails, write_drafts
from pvu_desk.office.mail import mark_mailed
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress
from pvu_desk.records.kept import Notice

_MOST_WINDOWS = 10


def open_drafts(
    parent: QWidget, make: Callable[[Progress], Sequence[Email]], advice: str = "", then: Buttons | None = None
) -> None:
    """Many drafts are shown in their folder, rather than in as many windows."""
    emails = run_task(parent, "Writing the email…", make)
    paths = write_drafts(emails)
    if len(paths) > _MOST_WINDOWS:
        _open(paths[0].parent)
        lines = [f"The folder that opened holds {len(paths)} drafts. Open and send each."]
    else:
        for path in paths:
            _open(path)
        lines = [f"Opened {counted(len(paths), 'draft')} in your mail program. Nothing goes until you send it there."]
    if names := [email.recipient for email in emails if email.lacks_address]:
        lines.append(
            f"No email address is on file for {some_of(names)}. Type it in the draft, and add it under Carriers."
        )
    text = "\n\n".join(filter(None, [*lines, advice]))
    if then:
        confirm(parent, text, then, "Later")
    else:
        inform(parent, text)


def email_notices(parent: QWidget, session: Session, notices: Sequence[Notice]) -> None:
    def mark() -> None:
        said = f"Marked {counted(len(unsent), 'notice')} as sent."
        session.act(parent, lambda _: mark_mailed(session.office, unsent, session.as_of), said)

    waiting = [notice for notice in notices if not notice.mailed]
    unsent = [notice for notice in waiting if not notice.certified]
    advice = "An email does not stand for certified mail: print and mail the original too." if unsent != waiting else ""
    then: Buttons = {"I have sent it": mark} if unsent and not session.office.read_only else {}
    open_drafts(parent, lambda _: notice_emails(session.office, notices), advice, then)


def _open(path: Path) -> None:
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
        raise Refusal(
            f"No program on this computer opens the draft, {path}. Close this, save the PDF or workbook with its own "
            "button, and attach that to an email."
        )
