"""Settling a factor that the bills show, and for which no letter is on file."""

from PySide6.QtWidgets import QWidget

from pvu_desk.display import dollars, short_date
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import confirm_change
from pvu_desk.gui.editing.record_dialog import edit_record
from pvu_desk.gui.widgets.prompts import confirm
from pvu_desk.office.editing import remove_records, say_no_factor
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Billed, Letter


def enter_opening_factor(parent: QWidget, session: Session, row: Billed) -> None:
    opening = session.book.companies[row.company].books_from or row.bill_date
    letter = {
        "company": row.company,
        "cic": row.cic,
        "direction": session.book.tariff_of(row.company).factor_direction(row.direction),
        "received": min(opening, session.as_of),
        "standing": True,
    }
    title = f"The factor of {session.carrier_label(row.cic)} when the books opened"
    edit_record(parent, session, "letters", None, ("pvuc",), letter, title, then=lambda _: None)


def say_there_is_none(parent: QWidget, session: Session, row: Billed) -> None:
    held = session.figures.of_account(row.company, row.cic).totals.held
    confirm(
        parent,
        f"If {session.carrier_label(row.cic)} never reported a factor, the tariff's default governs those bills, and "
        f"it is to be charged {dollars(-held)}. Look in your billing system and your files first.",
        {"It has none": lambda: session.act(parent, lambda _: say_no_factor(session.office, row.company, row.cic))},
    )


def say_no_letter_came(parent: QWidget, session: Session, factor: Letter) -> None:
    confirm_change(
        parent,
        session,
        [Change(factor, None)],
        f"If {session.carrier_label(factor.cic)} sent no letter, the {factor.pvuc}% on the bills from "
        f"{short_date(factor.received)} is a mistake in your billing system. The earlier factor still governs.",
        {"It was our mistake": lambda: session.act(parent, lambda _: remove_records(session.office, [factor]))},
    )
