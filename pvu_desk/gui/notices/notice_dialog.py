"""Writing a notice: its text beside the page as it will print."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from pvu_desk.display import counted
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record
from pvu_desk.gui.notices.emailing import email_notices
from pvu_desk.gui.widgets.basics import STRETCH, button, chooser, column, em, label, named, panel, row, split, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.pages import Pages, PagesView, print_pdf
from pvu_desk.gui.widgets.prompts import ask_save_path, attempt, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.notices import (
    BATCHES,
    Draft,
    draft_batch,
    draft_notice,
    file_notices,
    has_address,
    notice_title,
    notice_warnings,
    render_notice,
)
from pvu_desk.office.paperwork import one_pdf
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.article import article_fault
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.records.kept import Notice
from pvu_desk.records.tables import TABLES
from pvu_desk.safe_files import export_bytes

_PAUSE_MS = 400


class NoticeDialog(Dialog):
    """One notice, or a batch with a list to go through."""

    def __init__(self, parent: QWidget, session: Session, drafts: Sequence[Draft]) -> None:
        many = len(drafts) > 1
        super().__init__(
            parent,
            notice_title(session.book, drafts[0]) + (f": {counted(len(drafts), 'letter')}" if many else ""),
            "You can change the text. Printing, saving or emailing also keeps the letter, unchanged, under Mail.",
        )
        self._session = session
        self.drafts = drafts
        self._shown = drafts[0]
        self._kept = b""
        self._notices: list[Notice] = []
        self._which = chooser(
            "Letter", {str(position): self._addressee(draft) for position, draft in enumerate(drafts)}
        )
        self.text = named(QPlainTextEdit(tabChangesFocus=True, tabStopDistance=em(14)), "Text of the letter")
        self.mail = Form(
            (TABLES["notices"].columns[name] for name in ("certified", "article", "article_unchecked")),
            session.book,
            lambda: session.as_of,
        )
        self.forms = [self.mail]
        self.record_request = QCheckBox("Record its request for work papers, so that the answer is tracked")
        self.record_request.setChecked(True)
        self.record_request.toggled.connect(self._render)
        self._warnings = label(tone="warn")
        self._page = PagesView()
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._render)
        self.finished.connect(self._timer.stop)
        self._address = button("Add the address…", lambda: self._add("attention", "address", "city", "state", "zip"))
        self._ban = button("Add the BAN…", lambda: self._add("ban"))
        self._editor = panel(
            column(
                self._which,
                (self.text, 1),
                self.mail,
                self.record_request,
                self._warnings,
                row(self._address, self._ban, STRETCH),
            )
        )
        buttons = [
            self.step("&Print all…" if many else "&Print…", self._print),
            self.step("&Save PDF…", self._save, primary=False),
            self.step("&Email all…" if many else "&Email…", self._email, primary=False),
            self.step("&Keep to print later", lambda: self._keep_then(lambda _: None), primary=False),
        ]
        self.arrange(column((split(self._editor, self._page, (9, 11)), 1)), buttons, (74, 50))
        buttons[0].setDefault(False)  # a scanner ends the article number with Enter
        self._which.setVisible(many)
        self._load()
        self._which.currentIndexChanged.connect(self._switch)
        self.text.textChanged.connect(self._timer.start)
        self.mail.changed.connect(self._timer.start)
        if self._shown.certified:
            self.mail["article"].widget.setFocus()
        self.ask_before_dropping(self._typed, unless=lambda: self._kept)

    def _typed(self) -> list[tuple[str, str]]:
        self._take()
        return [(draft.text, draft.article) for draft in self.drafts]

    def _addressee(self, draft: Draft) -> str:
        company = "" if self._session.company else f": {draft.company}"
        return f"{self._session.carrier_label(draft.cic)}, {LETTER_DIRECTIONS[draft.direction].lower()}{company}"

    def _load(self) -> None:
        draft = self._shown
        self.text.setPlainText(draft.text)
        self.mail.set(
            {"certified": draft.certified, "article": draft.article, "article_unchecked": draft.article_unchecked}
        )
        self.mail["certified"].widget.setEnabled(not draft.must_certify)
        self.record_request.setVisible(draft.request is not None)
        self._render()

    def _take(self) -> None:
        draft, values = self._shown, self.mail.values()
        draft.text, draft.certified = self.text.toPlainText(), values["certified"]
        draft.article = values["article"] if draft.certified else ""
        draft.article_unchecked = values["article_unchecked"]
        draft.records_request = self.record_request.isChecked()

    def _switch(self) -> None:
        self._take()
        self._shown = self.drafts[self._which.currentIndex()]
        self._load()

    def _render(self) -> None:
        self._take()
        draft = self._shown
        doubtful = bool(
            draft.article and article_fault(draft.article) and not article_fault(draft.article, unchecked=True)
        )
        self.mail["article"].widget.setEnabled(draft.certified)
        self.mail.show_row("article_unchecked", doubtful)
        tell(
            self.mail.errors["article"], article_fault(draft.article, draft.article_unchecked) if draft.article else ""
        )
        tell(self._warnings, "\n".join(f"• {warning}" for warning in notice_warnings(self._session.book, draft)))
        self._address.setVisible(not has_address(self._session.book.carriers[draft.cic]))
        self._ban.setVisible(not self._session.figures.of_account(draft.company, draft.cic).account.ban)
        self._page.show_pages(Pages(render_notice(self._session.office, draft)))

    def _add(self, *names: str) -> None:
        carrier = self._session.book.carriers[self._shown.cic]
        edit_record(self, self._session, "carriers", carrier, names, title=carrier.label, then=lambda _: self._render())

    def _check(self) -> None:
        self._timer.stop()
        self._render()
        for position, draft in enumerate(self.drafts):
            if draft.article and (fault := article_fault(draft.article, draft.article_unchecked)):
                self._which.setCurrentIndex(position)
                raise Refusal([Problem(fault, column="article")])

    def _keep_then(self, action: Callable[[bytes], object]) -> None:
        """Kept once only, even if the saving or printing fails and is tried again."""
        session, office = self._session, self._session.office
        self._check()
        if not self._kept:
            self._notices = session.act(
                self,
                lambda progress: file_notices(office, self.drafts, progress),
                "Kept under Mail. Mark it as mailed there when it goes.",
                "Making the PDF…",
            )
            self._kept = one_pdf([office.content(notice.pdf) for notice in self._notices])
            self._editor.setEnabled(False)
        action(self._kept)
        self.accept()

    def _print(self) -> None:
        self._keep_then(lambda pdf: print_pdf(self, pdf))

    def _email(self) -> None:
        window = self.parentWidget() or self
        self._keep_then(lambda _: None)
        attempt(window, lambda: email_notices(window, self._session, self._notices))

    def _save(self) -> None:
        self._check()
        first = self.drafts[0]
        path = ask_save_path(
            self,
            "Save as",
            f"{notice_title(self._session.book, first)} {first.cic if len(self.drafts) == 1 else 'batch'} {first.day}",
            ".pdf",
        )
        self._keep_then(lambda pdf: export_bytes(path, pdf))
        self._session.wrote.emit(path)


def write_notice(
    parent: QWidget, session: Session, kind: str, company: str, cic: str, direction: str = "", **about: Any
) -> None:
    session.office.require_writable()
    _review(parent, session, [draft_notice(session.office, kind, company, cic, direction, **about)])


def write_batch(parent: QWidget, session: Session, kind: str, company: str = "") -> None:
    session.office.require_writable()
    drafts = run_task(
        parent,
        "Drafting the letters…",
        lambda progress: draft_batch(session.office, kind, company or session.company, progress),
    )
    if not drafts:
        raise Refusal(f"{BATCHES[kind]}: no carrier needs this letter on the as-of date.")
    _review(parent, session, drafts)


def _review(parent: QWidget, session: Session, drafts: list[Draft]) -> None:
    run_task(parent, "Laying out the letter…", lambda _: render_notice(session.office, drafts[0]))  # the first is slow
    present(NoticeDialog(parent, session, drafts))
