"""Asking where a file should go, writing it off the window's thread, and saying where it went."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.prompts import ask_save_path
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.progress import Progress
from pvu_desk.safe_files import export_bytes


def save_file(
    parent: QWidget, session: Session, name: str, suffix: str, write: Callable[[Path, Progress], object]
) -> None:
    path = ask_save_path(parent, "Save as", name, suffix)
    before = session.office.last_action
    run_task(parent, f"Writing {path.name}…", lambda progress: write(path, progress))
    if session.office.last_action != before:
        session.changed.emit()
    session.wrote.emit(path)


def save_bytes(parent: QWidget, session: Session, name: str, suffix: str, make: Callable[[], bytes]) -> None:
    save_file(parent, session, name, suffix, lambda path, _: export_bytes(path, make()))
