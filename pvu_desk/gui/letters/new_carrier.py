"""Adding a carrier without leaving the form that needs it."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record
from pvu_desk.gui.widgets.form import Form
from pvu_desk.records.facts import Carrier


def add_carrier_for(parent: QWidget, session: Session, form: Form, *, then_focus: str) -> None:
    """It starts from the code or name that was typed in the form."""

    def choose(carrier: Carrier) -> None:
        form["cic"].refresh(session.book)
        form["cic"].set(carrier.cic)
        form[then_focus].widget.setFocus()

    typed = form["cic"].text()
    is_code = len(typed) <= 4 and any(map(str.isdigit, typed))
    defaults = {} if typed in session.book.carriers else {"cic" if is_code else "carrier": typed}
    edit_record(parent, session, "carriers", defaults=defaults, then=choose)
