"""Offering the name, address and email that a letter gives, for a carrier that has none on file."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import clear, column, label
from pvu_desk.gui.widgets.fields import Field
from pvu_desk.office.letter_files import Contact, Part, missing_contacts
from pvu_desk.records.book import Change


class ContactOffers(QWidget):
    """An offer starts checked only if the letter ties it to the carrier's name."""

    def __init__(self, session: Session, parts: Sequence[Part], carrier: Field) -> None:
        super().__init__()
        self._session = session
        self._parts = parts
        self._carrier = carrier
        self._cic = ""
        self._offers: list[tuple[Contact, QCheckBox]] = []
        self._rows = column(gap=0.1)
        self.setLayout(self._rows)
        carrier.changed.connect(self.refresh)

    def refresh(self) -> None:
        cic = self._carrier.text()
        earlier_choices = {contact.text: box.isChecked() for contact, box in self._offers if cic == self._cic}
        self._cic = cic
        self._offers = []
        clear(self._rows)
        for contact in missing_contacts(self._session.book, self._parts, cic):
            box = QCheckBox(f"Save as the carrier's {contact.title}:")
            box.setChecked(earlier_choices.get(contact.text, contact.is_certain))
            self._rows.addWidget(box)
            self._rows.addWidget(label(contact.text, "quiet"))
            self._offers.append((contact, box))

    def changes(self) -> list[Change]:
        chosen = [contact.values for contact, box in self._offers if box.isChecked()]
        if not chosen:
            return []
        carrier = self._session.book.carriers[self._cic]
        return [Change(carrier, replace(carrier, **{name: text for values in chosen for name, text in values.items()}))]
