"""The support file, shown whole before it is saved."""

from datetime import date

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from pvu_desk.gui.widgets.basics import column, named
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.prompts import ask_save_path, inform
from pvu_desk.office.support import save_support_file


class SupportDialog(Dialog):
    def __init__(self, parent: QWidget, report: str) -> None:
        super().__init__(
            parent,
            "Save a support file",
            "This is everything that the file will hold. It has no names, CICs, amounts, telephone numbers or file "
            "names. PVU Desk sends nothing: save it, then attach it to your own message.",
        )
        self._report = report
        self.text = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Support file")
        self.text.setPlainText(report)
        self.arrange(column((self.text, 1)), [self.step("Save…", self._save)], (46, 34))

    def _save(self) -> None:
        path = ask_save_path(self, "Save a support file", f"PVU Desk support {date.today()}", ".txt")
        save_support_file(path, self._report)
        self.accept()
        inform(self.parentWidget(), f"Saved {path}")
