"""Disputes: each case as a timeline, with the money at stake and the steps allowed next; and carriers' claims."""

from collections.abc import Callable
from functools import partial
from html import escape

from msgspec import Struct
from PySide6.QtWidgets import QGridLayout

from pvu_desk.display import counted, dollars, short_date
from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.destinations import Destination
from pvu_desk.gui.common.document_viewer import preview_document, preview_pdf
from pvu_desk.gui.common.reasons import ReasonsPane, reason_html, toned
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.deadlines.screen import DEADLINE_TONES
from pvu_desk.gui.disputes.claims_tab import ClaimsTab
from pvu_desk.gui.disputes.event_dialog import change_event, continue_case, enter_event, event_verb
from pvu_desk.gui.disputes.ways_out_table import show_ways_out
from pvu_desk.gui.editing.record_list import RecordList, record_cols
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, menu_button, panel, row, split, tabs
from pvu_desk.gui.widgets.prompts import attempt, guarded
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.office.cases import NOTICE_OF_EVENT
from pvu_desk.office.mail import case_file
from pvu_desk.office.offers import companies_allowing
from pvu_desk.records.facts import LETTER_DIRECTIONS, Claim, Event
from pvu_desk.records.kept import Notice
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.claims.decisions import claim_decisions
from pvu_desk.rules.deadlines.deadline import DeadlineStatus
from pvu_desk.rules.disputes.cases import STAGE_WORDS, Case
from pvu_desk.rules.disputes.chronology import Moment, chronology, notices_written
from pvu_desk.rules.disputes.limits import LIMITED_EVENTS, allowance
from pvu_desk.rules.disputes.order import next_events
from pvu_desk.rules.disputes.stakes import Stake, money_result, stake_of
from pvu_desk.vocabulary import Side

# These only note what has come in. A step that raises the stakes is never the easy click.
_EASY_STEPS = (
    EventKind.VERIFICATION_ANSWERED,
    EventKind.AUDIT_ANSWERED,
    EventKind.AUDIT_COMPLETED,
    EventKind.COST_PAID,
)
_OPENING_STEPS = {
    (EventKind.VERIFICATION_REQUESTED, Side.CARRIER): "Ask for support…",
    (EventKind.DISPUTED, Side.CARRIER): "Dispute…",
    (EventKind.AGREED, Side.CARRIER): "Record an agreed factor…",
    (EventKind.VERIFICATION_REQUESTED, Side.COMPANY): "The carrier asks us to support our factor…",
    (EventKind.DISPUTED, Side.COMPANY): "The carrier disputes our factor…",
}
_BUTTONS_ACROSS = 3
_NOTICES_OF_AN_ENDING = (NoticeKind.AGREEMENT, NoticeKind.AUDIT_RESULT, NoticeKind.AUDIT_COST)


class CaseRow(Struct):
    figures: AccountFigures
    case: Case
    stake: Stake | None


def _case_rows(figures: AccountFigures) -> list[CaseRow]:
    return [CaseRow(figures, case, stake_of(figures, case)) for case in figures.cases]


def _case_table() -> DataTable:
    return DataTable(
        "cases",
        [
            Col("Opened", lambda case_row: case_row.case.opened, "date"),
            Col("Carrier", lambda case_row: case_row.figures.account.carrier.carrier, gives_way=True),
            Col(
                "Stage",
                lambda case_row: STAGE_WORDS[case_row.case.stage],
                tone=lambda case_row: "warn" if case_row.case.is_open else "quiet",
            ),
            Col(
                "At stake",
                lambda case_row: abs(case_row.stake.amount) if case_row.stake and case_row.case.is_open else None,
                "money",
            ),
        ],
        "No cases. If you doubt a carrier's factor, start one here by asking for its support.",
        key=lambda case_row: case_row.case.events[0],
    )


class DisputesScreen(Screen):
    needs = (_case_rows, claim_decisions)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = _case_table()
        wrap_rows(self.table)
        self._title = label(scale=1.25, bold=True)
        self.facts = label()
        self._next_events = QGridLayout()
        self.timeline = ReasonsPane("Timeline of the case")
        self._link_actions: list[Callable[[], object]] = []
        self._ways_out = button("Ways out…", self._show_ways_out)
        self._detail = panel(
            column(
                row((self._title, 1), self._ways_out, button("Case file…", self._case_file)),
                self.facts,
                self._next_events,
                (self.timeline, 1),
            )
        )
        self.events = RecordList(
            session,
            "events",
            record_cols(session, "events", ("date", "company", "cic", "direction", "event", "side", "pvuc", "note")),
            "No steps are on file.",
            edit=partial(change_event, self, session),
            can_add=False,
        )
        self._start = menu_button("Start a case", {})
        listing = panel(column(row(self._start, STRETCH, self.table.search_box()), (self.table, 1)))
        self._cases = panel(column(split(listing, self._detail, (2, 3)), margin=0.5))
        self.claims = ClaimsTab(session)
        self.tabs = tabs("Disputes", {"Cases": self._cases, "Claims": self.claims, "All steps": self.events})
        if session.in_view(Claim) and not session.in_view(Event):
            self.tabs.setCurrentWidget(self.claims)
        self.setLayout(column(self.tabs))
        self.table.chosen.connect(self._show)
        self.timeline.link_followed.connect(lambda link: attempt(self, self._link_actions[int(link.toString())]))

    def _ways_to_start(self) -> dict[str, Callable[[], object]]:
        """Those that the tariff of a company in view has."""
        session = self.session
        starts: dict[str, Callable[[], object]] = {}
        for (kind, side), words in _OPENING_STEPS.items():
            allowing = companies_allowing(session.book, session.as_of, kind, side)
            if in_view := [company for company in allowing if session.company in ("", company)]:
                company = session.likely_company if session.likely_company in in_view else in_view[0]
                starts[words] = partial(enter_event, self, session, kind, side, company=company)
        return starts

    def _offer_ways_to_start(self) -> None:
        menu = self._start.menu()
        menu.clear()
        for words, start in self._ways_to_start().items():
            menu.addAction(words).triggered.connect(guarded(self, start))
        self._start.setEnabled(not menu.isEmpty())

    def refresh(self) -> None:
        rows = self.session.figures.gather(_case_rows, self.session.company)
        self.table.show_items(
            sorted(rows, key=lambda case_row: (case_row.case.is_open, case_row.case.opened), reverse=True)
        )
        self.events.show_items(sorted(self.session.in_view(Event), key=lambda event: event.date, reverse=True))
        self.table.ensure_selection()
        self._offer_ways_to_start()
        self.claims.refresh()
        waiting = self.claims.to_answer
        self.tabs.setTabText(self.tabs.indexOf(self.claims), f"Claims ({waiting:,} to answer)" if waiting else "Claims")

    def focus_on(self, destination: Destination) -> None:
        if isinstance(destination, Claim):
            self.tabs.setCurrentWidget(self.claims)
            self.claims.select(destination)
            return
        self.table.select(lambda case_row: destination in case_row.case.events)
        self.events.select(destination)
        is_in_a_case = self.table.current and destination in self.table.current.case.events
        self.tabs.setCurrentWidget(self._cases if is_in_a_case else self.events)

    def new(self) -> None:
        if self.tabs.currentWidget() is self.claims:
            self.claims.new()
        elif start := next(iter(self._ways_to_start().values()), None):
            start()

    def _show(self) -> None:
        shown: CaseRow | None = self.table.current
        self._detail.setVisible(shown is not None)
        clear(self._next_events)
        if shown is None:
            return
        figures, case = shown.figures, shown.case
        self._title.setText(f"{figures.account.carrier.label}: {STAGE_WORDS[case.stage].lower()}")
        self.facts.setText(_facts(shown))
        self._ways_out.setVisible(case.is_open and case.side == Side.CARRIER and shown.stake is not None)
        for position, kind in enumerate(next_events(case, figures.terms)):
            offer = button(
                f"{event_verb(kind, case.side)}…",
                partial(continue_case, self, self.session, kind, figures, case),
                primary=position == 0 and kind in _EASY_STEPS,
            )
            self._next_events.addWidget(offer, *divmod(position, _BUTTONS_ACROSS))
        moments = chronology(figures, case)
        written = notices_written(figures, case)
        writable = NOTICE_OF_EVENT.values() if case.is_open else _NOTICES_OF_AN_ENDING
        unwritten = {kind for kind in writable if case.side == Side.CARRIER and kind not in written}
        self._link_actions = []
        rows = [_moment_html(moment, self._anchors(self._links(shown, moment, unwritten))) for moment in moments]
        self.timeline.show_html(f'<table cellpadding="3">{"".join(rows)}</table>')

    def _links(self, shown: CaseRow, moment: Moment, unwritten: set[NoticeKind]) -> Buttons:
        def write(kind: NoticeKind) -> None:
            company, cic = shown.figures.account.key
            write_notice(self, self.session, kind, company, cic, shown.case.direction, case=shown.case)

        record = moment.record
        if isinstance(record, Notice):
            return {"Show": partial(preview_document, self, self.session, record.pdf)}
        if isinstance(record, Event):
            links: Buttons = {"Change": partial(change_event, self, self.session, record)}
            if NOTICE_OF_EVENT.get(record.event) in unwritten:
                links["Write the notice"] = partial(write, NOTICE_OF_EVENT[record.event])
            return links
        if moment.status == DeadlineStatus.OVERDUE and moment.owed_by == Side.CARRIER:
            return {"Send a reminder": partial(write, NoticeKind.REMINDER)}
        return {}

    def _anchors(self, links: Buttons) -> str:
        """A link's address is the position of its action."""
        anchors = []
        for words, action in links.items():
            anchors.append(f' &nbsp;<a href="{len(self._link_actions)}">{words}</a>')
            self._link_actions.append(action)
        return "".join(anchors)

    def _show_ways_out(self) -> None:
        show_ways_out(self, self.session, self.table.current.figures, self.table.current.case)

    def _case_file(self) -> None:
        shown = self.table.current
        preview_pdf(
            self,
            self.session,
            f"Case file {shown.figures.account.carrier.cic} {shown.case.opened}",
            lambda: case_file(self.session.office, shown.figures, shown.case),
            "This file is for your office and its lawyer. It holds your own notes, so do not send it to the carrier.",
        )


def _facts(shown: CaseRow) -> str:
    figures = shown.figures
    case = shown.case
    stake = shown.stake
    terms, account = figures.terms, figures.account
    whose = f"its {terms.pvuc_name}" if case.side == Side.CARRIER else f"our own {terms.pvut_name}"
    lines = [
        f"{account.company.company}, {LETTER_DIRECTIONS[case.direction].lower()}. In question: {whose}"
        + (f" of {case.contested.value}%." if case.contested else ".")
    ]
    if stake and not case.is_open:
        lines.append(money_result(stake))
    elif stake:
        lines.append(
            f"At stake: {dollars(abs(stake.amount))} on "
            f"{counted(len({bill.current.row.bill_date for bill in stake.bills}), 'bill')}, between a PVU of "
            f"{stake.claimed_factor.pvu_label} as claimed and {stake.undisputed_factor.pvu_label} undisputed."
        )
    counts = (allowance(account, kind, case.side, figures.as_of, through=figures.as_of) for kind in LIMITED_EVENTS)
    return "\n".join([*lines, " ".join(count.reason.text for count in counts if count.allowed)])


def _moment_html(moment: Moment, anchors: str) -> str:
    detail = f"<br>{reason_html(moment.reason)}" if moment.reason.text else ""
    return (
        '<tr><td style="white-space: '
        f'nowrap">{escape(short_date(moment.day))}</td><td>{toned("○" if moment.status else "●", "accent")}</td>'
        f"<td><b>{toned(moment.title, DEADLINE_TONES.get(moment.status or '', ''))}</b>{anchors}{detail}</td></tr>"
    )
