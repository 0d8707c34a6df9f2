"""Recording one event of a case. It says what the event does to the bills, then offers the notice that goes with it."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.disputes.ways_out_table import WaysOutTable
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, column, em, label, panel, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.gui.widgets.prompts import attempt, present
from pvu_desk.office.cases import (
    Contestable,
    EventPreview,
    contestable,
    contests_for_case,
    contests_for_letter,
    notice_of,
    preview_event,
    record_event,
)
from pvu_desk.office.entry_doubts import doubts
from pvu_desk.office.offers import companies_allowing
from pvu_desk.office.previews import Preview
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import LETTER_DIRECTIONS, Event, Letter
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.disputes.ways_out import WaysOut, ways_out
from pvu_desk.vocabulary import Side

# What the button says when the carrier's factor is in question, and when ours is.
_VERBS = {
    EventKind.VERIFICATION_REQUESTED: ("Ask for support", "Carrier asked for support"),
    EventKind.VERIFICATION_ANSWERED: ("Support arrived", "We sent the support"),
    EventKind.VERIFICATION_CLOSED: ("Satisfied: close", "Carrier is satisfied"),
    EventKind.DISPUTED: ("Dispute", "Carrier disputed it"),
    EventKind.AUDIT_OPENED: ("Open an audit", "Carrier opened an audit"),
    EventKind.AUDIT_ANSWERED: ("Carrier answered the audit", "We answered the audit"),
    EventKind.RECORDS_INADEQUATE: ("Records are inadequate", "Our records were inadequate"),
    EventKind.AUDIT_COMPLETED: ("Record the audit's result", "Record the audit's result"),
    EventKind.AGREED: ("Record an agreed factor", "Record an agreed factor"),
    EventKind.WITHDRAWN: ("Withdraw the dispute", "Carrier withdrew"),
    EventKind.FACTOR_WITHDRAWN: ("Carrier took it back", "We take the factor back"),
    EventKind.COST_BILLED: ("Bill the audit's cost", "We were billed the cost"),
    EventKind.COST_PAID: ("The cost was paid", "We paid the cost"),
}
_FIELDS = {
    EventKind.DISPUTED: ("contests", "ground_data", "ground_market", "statement"),
    EventKind.RECORDS_INADEQUATE: ("statement",),
    EventKind.AGREED: ("pvuc", "retroactive"),
    EventKind.AUDIT_OPENED: ("independent", "auditor_requested"),
    EventKind.AUDIT_COMPLETED: ("pvuc", "independent", "auditor_requested"),
    EventKind.COST_BILLED: ("amount",),
}
_CHOOSE_A_WAY_OUT = (EventKind.AUDIT_OPENED, EventKind.AGREED)
_STATEMENT_CAPTIONS = {EventKind.DISPUTED: "Other grounds", EventKind.RECORDS_INADEQUATE: "What is lacking"}
_LAST_LETTER = "The last one received"
_CONTESTS = Column(Kind.CHOICE, "Contested letter", name="contests", choices={"": _LAST_LETTER})


def event_verb(kind: EventKind, side: Side = Side.CARRIER) -> str:
    about_theirs, about_ours = _VERBS[kind]
    return about_theirs if side == Side.CARRIER else about_ours


class EventDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        kind: EventKind,
        side: Side,
        known: Mapping[str, object],
        event: Event | None = None,
        notice: NoticeKind | None = None,
    ) -> None:
        """`known` holds the company, carrier and direction where the clerk has already chosen them."""
        whom = ""
        if "cic" in known:
            whom = f"{session.carrier_label(str(known['cic']))}, {LETTER_DIRECTIONS[str(known['direction'])].lower()}."
        super().__init__(parent, event_verb(kind, side), whom)
        self._session = session
        self._replacing = event
        self._named = str(known.get("contests") or "")
        self.form = self._make_form(kind, side, known)
        self.forms = [self.form]
        self.effect = label()
        self._warnings = label(tone="warn", bold=True)
        self._ways_out = WaysOutTable()
        buttons = [self.step("Save", self._save)]
        if not event and (notice := notice or notice_of(kind, side)):
            buttons = [
                self.step("Save and write the notice", partial(self._save_and_write, notice)),
                self.step("Save only", self._save, primary=False),
            ]
        card = panel(column(self._warnings, self.effect, STRETCH, margin=0.5), "card")
        if kind in _CHOOSE_A_WAY_OUT:  # the card fills as she types, and must not push the table out of view
            card.setMinimumHeight(em(8))
        self._show_preview()
        self.arrange(column(self.form, self._ways_out, STRETCH), buttons, (38, 0), pinned=card)
        self.form.changed.connect(self._show_preview)
        if figure := self.form.fields.get("pvuc") or self.form.fields.get("amount"):
            (figure if whom else self.form["cic"]).widget.setFocus()

    def _make_form(self, kind: EventKind, side: Side, known: Mapping[str, object]) -> RecordForm:
        session = self._session
        account = () if "cic" in known else ("company", "cic", "direction")
        names = [*account, "date", *_FIELDS.get(kind, ()), "note", "over_limit_reason"]
        form = RecordForm(TABLES["events"], names, session.book, lambda: session.as_of, shown_as=[_CONTESTS])
        if "contests" in form.fields:
            form.offer("contests", self._letter_choices(Contestable(None, False, [])))
        form.set({"company": session.likely_company, "date": session.as_of, "event": kind, "side": side, **known})
        if account:
            allowed = companies_allowing(session.book, session.as_of, kind, side)
            if allowed and not session.company:
                form.offer("company", {name: name for name in sorted(allowed)})
            form.show_row("company", not session.company)
            form["company"].changed.connect(form.offer_factor_directions)
            form.offer_factor_directions()
        if self._replacing:
            form.load(self._replacing)
        if side == Side.CARRIER and kind in _STATEMENT_CAPTIONS:
            form.rename("statement", _STATEMENT_CAPTIONS[kind])
        form.rename("over_limit_reason", "Reason for one more")
        return form

    def _letter_choices(self, letters: Contestable) -> dict[str, str]:
        choices = {"": _LAST_LETTER}
        if letters.unnamed:
            refused = " (refused)" if letters.unnamed_is_refused else ""
            choices[""] = f"The last one: {letters.unnamed.value}%, {letters.unnamed.label}{refused}"
        choices |= {str(source.dated): f"{source.value}%, {source.label}" for source in letters.others}
        if self._named:  # it stays on offer whatever date is typed, so that it is never dropped unnoticed
            choices.setdefault(self._named, f"The one of {short_date(date.fromisoformat(self._named))}")
        return choices

    def _show_preview(self) -> None:
        session, form = self._session, self.form
        if "retroactive" in form.fields and (company := form.text_of("company")) in session.book.companies:
            editions = session.book.tariff_of(company).editions
            form.show_row("retroactive", any(terms.agreed_retroactive for terms in editions))
        lines: list[str] = []
        warnings: list[str] = []
        ways: WaysOut | None = None
        spent = False
        with suppress(Refusal):
            event: Event = form.record()
            ways = self._ways_out_before(event)
            if event.cic in session.book.carriers and (event.pvuc is not None or "pvuc" not in form.fields):
                if "contests" in form.fields:
                    form.offer("contests", self._letter_choices(contestable(session.book, event)))
                    event = form.record()
                preview = preview_event(session.office, event, self._replacing)
                lines = _sentences(event, preview, Preview(session.office, [Change(self._replacing, event)]))
                warnings = self._doubts(event)
                if ways:
                    warnings.append(ways.warning(event))
                spent = preview.allowance is not None and preview.allowance.is_spent
        form.show_row("over_limit_reason", spent)
        self._ways_out.show_ways(ways)
        tell(self._warnings, "\n".join(filter(None, warnings)))
        tell(self.effect, "\n".join(lines) or "Fill in the form to see what this step does.")

    def _ways_out_before(self, event: Event) -> WaysOut | None:
        session = self._session
        if self._replacing or event.event not in _CHOOSE_A_WAY_OUT or event.cic not in session.book.carriers:
            return None
        return ways_out(session.book, event, session.as_of)

    def _doubts(self, event: Event) -> list[str]:
        figures, changes = self._session.figures, [Change(self._replacing, event)]
        return [doubt.cause for doubt in doubts(figures, figures.book.changed(changes), changes)]

    def _save(self) -> Event:
        session = self._session
        event: Event = self.form.record()
        later = session.not_counted_yet(event.date)
        session.act(self, lambda _: record_event(session.office, event, self._replacing), f"Recorded.{later}")
        self.accept()
        session.go(event)
        return event

    def _save_and_write(self, notice: NoticeKind) -> None:
        session, window = self._session, self.parentWidget()
        event = self._save()
        if window and (case := session.figures.of_account(event.company, event.cic).case_of(event)):
            attempt(
                window,
                lambda: write_notice(window, session, notice, event.company, event.cic, event.direction, case=case),
            )


def _sentences(event: Event, preview: EventPreview, money: Preview) -> list[str]:
    lines = list(preview.complaints)
    if preview.contested and not preview.complaints:
        lines.append(f"In question: {preview.contested.value}%, the {preview.contested.label}.")
        if event.event == EventKind.DISPUTED and preview.jumped:
            lines.append("Its jump is a ground by itself, and the notice cites it.")
        if preview.effect:
            lines.append(str(preview.effect))
    if not preview.complaints:
        lines += money.sentences()
    if preview.allowance:
        lines.append(f"Before this one: {preview.allowance.reason}")
    return lines


def enter_event(parent: QWidget, session: Session, kind: EventKind, side: Side = Side.CARRIER, **known: object) -> None:
    session.office.require_writable()
    present(EventDialog(parent, session, kind, side, known))


def continue_case(parent: QWidget, session: Session, kind: EventKind, figures: AccountFigures, case: Case) -> None:
    company, cic = figures.account.key
    known: dict[str, object] = {"contests": contests_for_case(figures, kind, case)}
    if kind == EventKind.AUDIT_COMPLETED and (opened := case.last(EventKind.AUDIT_OPENED)):
        known |= {"independent": opened.independent, "auditor_requested": opened.auditor_requested}
    enter_event(parent, session, kind, case.side, company=company, cic=cic, direction=case.direction, **known)


def question_letter(parent: QWidget, session: Session, kind: EventKind, letter: Letter) -> None:
    direction, contests = contests_for_letter(session.office, kind, letter)
    enter_event(parent, session, kind, company=letter.company, cic=letter.cic, direction=direction, contests=contests)


def change_event(parent: QWidget, session: Session, event: Event) -> None:
    session.office.require_writable()
    known = {"company": event.company, "cic": event.cic, "direction": event.direction, "contests": event.contests}
    present(EventDialog(parent, session, event.event, event.side, known, event))
