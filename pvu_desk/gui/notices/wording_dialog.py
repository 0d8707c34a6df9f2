"""Changing the office's standard wording."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import button, chooser, column, label, named
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.office.notices import original_wording, require_sound_wording, save_wordings, wording_fields, wording_of
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import NOTICE_KINDS


class WordingDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(
            parent,
            "Standard wording",
            "Words in {braces} are filled in for each letter. Leave a blank line between "
            "paragraphs, and start a bullet with “- ”. Letters already written do not change.",
        )
        self._session = session
        self._wordings = {kind: wording_of(session.book, kind) for kind in NOTICE_KINDS}
        self.kind = chooser("Notice", NOTICE_KINDS)
        self._fields = label(tone="quiet")
        self.text = named(QPlainTextEdit(tabChangesFocus=True), "Wording")
        reset = button(
            "Back to the original", lambda: self.text.setPlainText(original_wording(self.kind.currentData()))
        )
        self.arrange(
            column(self.kind, (self.text, 1), self._fields), [self.step("Save", self._save)], (48, 36), aside=[reset]
        )
        self.kind.currentIndexChanged.connect(self._load)
        self.text.textChanged.connect(lambda: self._wordings.update({self.kind.currentData(): self.text.toPlainText()}))
        self._load()
        self.ask_before_dropping(self._wordings.copy)

    def _load(self) -> None:
        kind = self.kind.currentData()
        self.text.setPlainText(self._wordings[kind])
        self._fields.setText("Fields: " + "  ".join(f"{{{name}}}" for name in wording_fields(kind)))

    def _save(self) -> None:
        for kind, wording in self._wordings.items():
            try:
                require_sound_wording(kind, wording)
            except Refusal:
                self.kind.setCurrentIndex(self.kind.findData(kind))
                raise
        self._session.act(self, lambda _: save_wordings(self._session.office, self._wordings))
        self.accept()
