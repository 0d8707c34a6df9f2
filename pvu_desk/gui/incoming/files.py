"""Taking a drop's files in turn. Tables come first, since they bring the carriers that letters name."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.calls.study_dialog import CallStudyDialog
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.importing.choosing import ask_for_files
from pvu_desk.gui.importing.wizard import review_tables
from pvu_desk.gui.letters.from_files import letters_from_files
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.sorting import SortedFiles, sort_files
from pvu_desk.problems import Refusal


def import_files(parent: QWidget, session: Session, paths: Sequence[Path] = ()) -> None:
    """With no paths, it asks for them."""
    session.office.require_writable()
    paths = paths or ask_for_files(parent)
    take_sorted(parent, session, run_task(parent, "Reading…", partial(sort_files, session.book, paths)))


def take_sorted(parent: QWidget, session: Session, files: SortedFiles) -> None:
    window = parent.window()  # a screen may rebuild the widget that started this
    if files.sheets:
        rest = partial(take_sorted, window, session, files.without_tables())
        review_tables(window, session, files, then=rest if files.letters or files.calls else None)
    else:
        letters_from_files(window, session, files.letters, then=partial(_study_calls, window, session, files, 0))


def _study_calls(window: QWidget, session: Session, files: SortedFiles, position: int) -> None:
    """One study for each file. What no review has named as left out is named at the end."""
    if position < len(files.calls):
        dialog = CallStudyDialog(window, session, files.calls[position], next(iter(files.ip_lines), None))
        dialog.finished.connect(guarded(window, partial(_study_calls, window, session, files, position + 1)))
        present(dialog)
    elif files.left_out:
        raise Refusal(files.left_out)
