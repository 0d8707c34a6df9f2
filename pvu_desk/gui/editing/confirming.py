"""Asking before a change is saved, with its preview in the question."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.prompts import confirm
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.clawbacks import clawback_warning
from pvu_desk.office.previews import Preview
from pvu_desk.records.book import Change


def confirm_change(
    parent: QWidget, session: Session, changes: Sequence[Change], question: str, choices: Buttons
) -> None:
    """Always asks."""
    _, effect = _worked_out(parent, session, changes)
    confirm(parent, f"{question}\n\n{effect}", choices)


def ask_if_amounts_change(
    parent: QWidget, session: Session, changes: Sequence[Change], save: Callable[[], object]
) -> None:
    """For a change that has no form in which to show its preview."""
    preview, effect = _worked_out(parent, session, changes)
    if preview.changes_a_bill:
        confirm(parent, effect, {"Save": save})
    else:
        save()


def ask_before_clawback(
    parent: QWidget, session: Session, changes: Sequence[Change], save: Callable[[], object]
) -> None:
    """For a change whose preview is already on show. It asks only if issued credit is taken back."""
    if run_task(parent, "Comparing…", lambda _: clawback_warning(session.office, changes)):
        confirm(parent, _worked_out(parent, session, changes)[1], {"Save, and take it back": save})
    else:
        save()


def _worked_out(parent: QWidget, session: Session, changes: Sequence[Change]) -> tuple[Preview, str]:
    preview = Preview(session.office, changes)
    lines = [*run_task(parent, "Comparing…", preview.sentences), preview.take_back]
    return preview, "\n\n".join(dict.fromkeys(filter(None, lines)))
