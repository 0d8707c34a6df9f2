"""Saving the sheet of factors for the billing system."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.saving import save_file
from pvu_desk.gui.common.session import Session
from pvu_desk.office.checklist import note_factors_saved
from pvu_desk.office.paperwork import save_factor_sheet
from pvu_desk.progress import Progress
from pvu_desk.rules.factors.bill_run import bill_run_factors


def save_factors(parent: QWidget, session: Session, suffix: str = ".xlsx") -> None:
    def write(path: Path, _: Progress) -> None:
        save_factor_sheet(path, session.figures.gather(bill_run_factors, session.company), session.as_of)
        note_factors_saved(session.office, session.company)

    save_file(parent, session, f"PVU factors {session.as_of}", suffix, write)
