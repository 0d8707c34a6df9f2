"""Taking carriers' files in turn, each as a letter or as a claim."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.letters.claim_file_dialog import ClaimFileDialog
from pvu_desk.gui.letters.letter_dialog import ProposingDialog
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.letter_files import LetterFile, open_letter
from pvu_desk.problems import Problem, Refusal

_REOPENED = 2  # a dialog's result, beside accepted and rejected


def letters_from_files(
    parent: QWidget, session: Session, paths: Sequence[Path], then: Callable[[], object] = lambda: None
) -> None:
    """A file that cannot be opened is named at the end, and does not stop the rest."""
    session.office.require_writable()
    problems: list[Problem] = []

    def open_file(position: int) -> None:
        if position == len(paths):
            then()
            if problems:
                raise Refusal(problems)
            return
        path = paths[position]
        try:
            letter = run_task(parent, f"Reading {path.name}…", lambda _: open_letter(session.book, path))
        except Refusal as refusal:
            problems.extend(refusal.problems)
            open_file(position + 1)
        else:
            show_file(position, letter, as_claim=letter.claim is not None)

    def show_file(position: int, letter: LetterFile, as_claim: bool) -> None:
        def go_on() -> None:
            if dialog.result() == _REOPENED:
                show_file(position, letter, as_claim=not as_claim)
            else:
                open_file(position + 1)

        kind = "claim" if as_claim else "letter"
        title = f"{kind.capitalize()} {position + 1} of {len(paths)}: {paths[position].name}"
        close = "Cancel" if position + 1 == len(paths) else "Skip this file"
        make_dialog = ClaimFileDialog if as_claim else ProposingDialog
        dialog = make_dialog(parent, session, letter, title if paths[1:] else f"Enter this {kind}", close)
        dialog.is_other_kind.connect(partial(dialog.done, _REOPENED))
        dialog.finished.connect(guarded(parent, go_on))
        present(dialog)

    open_file(0)
