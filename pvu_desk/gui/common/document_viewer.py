"""Looking at a PDF or a kept document, to print or save it."""

from collections.abc import Callable, Sequence
from pathlib import PurePath

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.letter_view import LetterView
from pvu_desk.gui.common.saving import save_bytes
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.pages import print_pdf
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.letter_files import Part, PartKind, unpack
from pvu_desk.office.mail import kept_document
from pvu_desk.safe_files import file_name


class PreviewDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, filename: str, content: bytes, parts: Sequence[Part]) -> None:
        super().__init__(parent, PurePath(filename).stem)

        def save(name: str, content: bytes) -> None:
            save_bytes(self, session, PurePath(name).stem, PurePath(name).suffix, lambda: content)

        def follow() -> None:
            printing.setVisible(view.part.kind is PartKind.PAGES)
            attachment.setVisible(view.part.content not in (b"", content))

        self.view = view = LetterView(parts)
        printing = self.step("&Print…", lambda: print_pdf(self, view.part.content))
        attachment = self.step("Save this &attachment…", lambda: save(view.part.name, view.part.content), primary=False)
        whole = self.step("&Save as…", lambda: save(filename, content), primary=False)
        self.arrange(column((view, 1)), [printing, attachment, whole], (52, 50), "Close")
        view.turned.connect(follow)
        follow()


def preview_pdf(parent: QWidget, session: Session, title: str, make: Callable[[], bytes], warning: str = "") -> None:
    name, pdf = f"{file_name(title)}.pdf", run_task(parent, "Making the PDF…", lambda _: make())
    present(PreviewDialog(parent, session, name, pdf, [Part(name, PartKind.PAGES, pdf, remark=warning)]))


def preview_document(parent: QWidget, session: Session, digest: str) -> None:
    name, content = kept_document(session.office, digest)
    present(
        PreviewDialog(parent, session, name, content, run_task(parent, "Opening…", lambda _: unpack(name, content)))
    )
