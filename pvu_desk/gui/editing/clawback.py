"""No change to a bill takes back an issued credit until the clerk has seen the amount."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.prompts import confirm
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.clawbacks import clawback_warning
from pvu_desk.records.book import Change


def ask_before_clawback(
    parent: QWidget, session: Session, changes: Sequence[Change], save: Callable[[], object]
) -> None:
    if warning := run_task(parent, "Comparing…", lambda _: clawback_warning(session.office, changes)):
        confirm(parent, warning, {"Save, and take it back": save})
    else:
        save()
