"""Renaming a rate element, or confirming that two with similar names are different."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import confirm_change
from pvu_desk.gui.editing.preview_card import preview_card_for
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.merging import changes_to_confirm, changes_to_rename, confirm_element, rename_element
from pvu_desk.records.book import Change
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import Rate
from pvu_desk.records.tables import TABLES


class RenameElementDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, rate: Rate) -> None:
        super().__init__(
            parent,
            f"Rename the element “{rate.element}”",
            "It is renamed in the company's rates and on its bills. Give the name of another element to make the two "
            "one.",
        )
        self._session = session
        self._rate = rate
        name = Column(Kind.TEXT, "New name", name="element", required=True)
        self.form = Form([name], session.book, lambda: session.as_of)
        self.form.set({"element": rate.resembles or rate.element})
        self.forms = [self.form]
        card = preview_card_for(self.form, session, TABLES["rates"], self._changes)
        self.arrange(column(self.form, STRETCH), [self.step("Rename", self._rename)], pinned=card)

    def _changes(self) -> list[Change]:
        rate = self._rate
        return changes_to_rename(self._session.book, rate.company, rate.element, self.form.values()["element"])

    def _rename(self) -> None:
        session, rate, name = self._session, self._rate, self.form.values()["element"]
        session.act(self, lambda _: rename_element(session.office, rate.company, rate.element, name), "Renamed.")
        self.accept()


def ask_to_rename_element(parent: QWidget, session: Session, rate: Rate) -> None:
    session.office.require_writable()
    present(RenameElementDialog(parent, session, rate))


def ask_if_two_elements(parent: QWidget, session: Session, rate: Rate) -> None:
    def save() -> None:
        session.act(parent, lambda _: confirm_element(session.office, rate.company, rate.element))

    question = f"Do your bills charge for both “{rate.element}” and “{rate.resembles}”? Each will then earn a credit."
    changes = changes_to_confirm(session.book, rate.company, rate.element)
    confirm_change(parent, session, changes, question, {"They are two elements": save})
