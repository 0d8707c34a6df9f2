"""The buttons that deal with a finding."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.destinations import NewLetter, Tab
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.company.element_dialogs import ask_if_two_elements, ask_to_rename_element
from pvu_desk.gui.company.pvut_dialog import ask_for_pvut
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.letters.opening_factor import enter_opening_factor, say_no_letter_came, say_there_is_none
from pvu_desk.gui.today import dialogs
from pvu_desk.office.offers import steps_for_letter
from pvu_desk.records.facts import Event, Facility, Letter, Rate, Usage
from pvu_desk.records.kinds import EventKind, Unit
from pvu_desk.rules.checks.finding import Finding, FindingKind

# One button serves for many findings of these kinds.
SHARED_BUTTONS = (FindingKind.MISSING_MONTH, FindingKind.BILLED_FACTOR, FindingKind.NO_PVUT)


def finding_buttons(parent: QWidget, session: Session, finding: Finding) -> Buttons:
    record = finding.record
    match finding.kind:
        case FindingKind.NO_PVUT if finding.direction:
            direction = session.book.tariff_of(finding.company).factor_direction(finding.direction)
            return {
                "Add it…": partial(ask_for_pvut, parent, session, finding.company, direction, needed_on=finding.day)
            }
        case FindingKind.NO_RATE | FindingKind.NO_AGREEMENT_RATES:
            return {"Add it…": partial(edit_record, parent, session, "rates", defaults=_known_of_missing(finding))}
        case FindingKind.NO_LETTER if isinstance(record, Letter):
            return {
                "Enter the letter": partial(session.go, _missing_letter(record)),
                "None came…": partial(say_no_letter_came, parent, session, record),
            }
        case FindingKind.OLDER_LETTER if isinstance(record, Letter):
            return {
                "Enter a later letter": partial(session.go, _missing_letter(record)),
                "Use the older one…": partial(remove, parent, session, [record]),
            }
        case FindingKind.JUMP | FindingKind.PIU_MOVED if isinstance(record, Letter):
            return _case_buttons(parent, session, finding.kind, record)
        case FindingKind.RESULT_UNSENT if isinstance(record, Event):
            return {"Write it": partial(dialogs.write_audit_result, parent, session, record)}
        case FindingKind.LOOK_ALIKE if isinstance(record, Rate):
            return {
                "Rename element…": partial(ask_to_rename_element, parent, session, record),
                "They are two…": partial(ask_if_two_elements, parent, session, record),
            }
        case FindingKind.MISSING_MONTH:
            return {"Import bills…": partial(dialogs.import_bills, parent, session)}
        case FindingKind.BILLED_FACTOR:
            return {"Factor sheet": partial(session.go, Tab.NEXT_BILL_RUN)}
        case FindingKind.NO_FACTOR if isinstance(record, Usage | Facility):
            return {
                "Enter it…": partial(enter_opening_factor, parent, session, record),
                "There is none…": partial(say_there_is_none, parent, session, record),
            }
    return {"Show": partial(session.go, record)} if record else {}


def _missing_letter(opening_factor: Letter) -> NewLetter:
    return NewLetter(
        company=opening_factor.company, cic=opening_factor.cic, direction=opening_factor.direction, came_earlier=True
    )


def _case_buttons(parent: QWidget, session: Session, kind: FindingKind, letter: Letter) -> Buttons:
    """Only those that the tariff allows against this letter."""
    allowed = steps_for_letter(session.office, letter)
    steps = {"Dispute": EventKind.DISPUTED} if kind == FindingKind.JUMP else {}
    steps["Ask for support"] = EventKind.VERIFICATION_REQUESTED
    buttons: Buttons = {
        text: partial(dialogs.open_case, parent, session, step, letter)
        for text, step in steps.items()
        if step in allowed
    }
    return buttons or {"Show": partial(session.go, letter)}


def _known_of_missing(finding: Finding) -> dict[str, object]:
    """What the finding already tells of the rate that is to be added."""
    record = finding.record
    known: dict[str, object] = {"company": finding.company, "from": getattr(record, "start", None)}
    if isinstance(record, Facility):
        known |= {"element": record.element, "unit": Unit.MONTH}
    else:
        known["direction"] = getattr(record, "direction", "")
    if isinstance(record, Usage):
        known |= {"element": record.element, "service": record.service, "route": record.route}
    if finding.kind == FindingKind.NO_AGREEMENT_RATES:
        known["cic"] = finding.cic
    return known
