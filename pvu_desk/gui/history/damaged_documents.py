"""Offering a damaged kept document back from a backup."""

from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.prompts import confirm, inform
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office import safekeeping


def offer_to_mend(parent: QWidget, session: Session, damage: safekeeping.DamagedDocument) -> None:
    office = session.office
    copies = run_task(
        parent, "Looking in the backups…", lambda progress: safekeeping.sound_copies(office, damage.digests, progress)
    )
    found = f"Damaged in the office file: {damage.names}. Your records and figures are not affected."
    again = "Attaching the original file again fixes it too."
    if not copies:
        inform(parent, f"{found}\n\nNo backup holds a sound copy. {again}")
        return
    holds = "a sound copy" if len(copies) == len(damage.digests) else f"{counted(len(copies), 'document')} of these"
    confirm(
        parent,
        f"{found}\n\nThe backups hold {holds}. Nothing else is taken from them.",
        {"Get it back": lambda: session.act(parent, lambda _: safekeeping.mend_documents(office, copies), "Fixed.")},
        "Not now",
    )
