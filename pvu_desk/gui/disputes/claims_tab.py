"""The Claims tab of Disputes: what each claim is granted and denied, bill by bill, and its answer."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted, dollars, listed, short_date
from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.document_viewer import preview_document
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.issue_dialog import IssueDialog
from pvu_desk.gui.disputes.claim_form import edit_claim, outcome_sentence
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.editing.record_list import needs_selection
from pvu_desk.gui.notices.notice_dialog import write_notice
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, panel, row, split, tab_through, tell
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.records.facts import Claim
from pvu_desk.records.kept import Notice
from pvu_desk.records.kinds import NoticeKind
from pvu_desk.rules.claims.decisions import CLAIM_STATUS_WORDS, ClaimDecision, ClaimStatus, claim_decisions
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.rating.explain import Section, explain_bills
from pvu_desk.rules.reasons import Reason


def _status(decision: ClaimDecision) -> str:
    if decision.status != ClaimStatus.OPEN:
        return CLAIM_STATUS_WORDS[decision.status]
    is_overdue = decision.answer_by < decision.figures.as_of
    return f"{'Overdue since' if is_overdue else 'Answer by'} {short_date(decision.answer_by)}"


def _tone(decision: ClaimDecision) -> str:
    if decision.status == ClaimStatus.OPEN:
        return "bad" if decision.answer_by < decision.figures.as_of else "warn"
    return "quiet" if decision.status == ClaimStatus.CLOSED else ""


def _can_issue(decision: ClaimDecision) -> bool:
    balances = (balance for bill in decision.bills for balance in bill.balances)
    return bool(decision.granted) and decision.outstanding > 0 and any(balance.can_issue for balance in balances)


def _about_the_credit(decision: ClaimDecision) -> list[Reason]:
    lines = []
    if decision.credits:
        lines.append(f"Issued for these bills: {listed([credit.title for credit in decision.credits])}.")
    if decision.granted and decision.outstanding > 0:
        lines.append(f"{dollars(decision.outstanding)} of the credit on these bills has not been issued yet.")
    if decision.withheld and decision.on_a_bill:
        lines.append(
            f"{dollars(decision.on_a_bill)} of the grant has appeared on a bill, so it cannot also be withheld."
        )
    return [Reason(line) for line in lines]


def _claims_table() -> DataTable:
    return DataTable(
        "claims",
        [
            Col("Received", lambda decision: decision.claim.received, "date"),
            Col("Company", lambda decision: decision.claim.company, gives_way=True),
            Col("Carrier", lambda decision: decision.figures.account.carrier.label, gives_way=True),
            Col("Claim", lambda decision: decision.claim.claim),
            Col("Claimed", lambda decision: decision.claimed, "money"),
            Col("Granted", lambda decision: decision.granted, "money"),
            Col("Denied", lambda decision: decision.denied, "money"),
            Col("Still owed", lambda decision: decision.still_owed if decision.withheld else None, "money"),
            Col("Status", _status, tone=_tone),
        ],
        "No claims. If a carrier complains of a bill or pays it short, drop its message on this window, or enter it.",
        key=lambda decision: (decision.claim.company, decision.claim.cic, decision.claim.claim),
    )


def _bills_table() -> DataTable:
    return DataTable(
        "Bills of the claim",
        [
            Col("Bill date", lambda bill: bill.bill_date, "date"),
            Col("Invoice", lambda bill: bill.invoice),
            Col("What we found", lambda bill: " ".join(bill.findings), gives_way=True),
            Col("Credit due", lambda bill: bill.due, "money"),
            Col("Granted", lambda bill: bill.granted, "money"),
        ],
        "None of its bills is in your books.",
        key=lambda bill: bill.bill_date,
    )


class ClaimsTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table, self.bills = _claims_table(), _bills_table()
        wrap_rows(self.bills)
        self.outcome = label(bold=True)
        self._gaps = label(tone="warn")
        self._unseen = label(tone="warn")
        self._buttons = row()
        self.why = ReasonsPane("Why the claim is granted or denied")
        chosen = button("Change…", self._change), button("Remove", self._remove)
        needs_selection(self.table, *chosen)
        top = row(button("Enter a claim…", self.new), *chosen, STRETCH, self.table.search_box())
        self._detail = panel(
            column(self.outcome, self._gaps, row(self._buttons, STRETCH), (split(self.bills, self.why, (11, 9)), 1))
        )
        self.setLayout(
            column(top, (split(self.table, self._detail, (3, 7), stacked=True), 1), self._unseen, margin=0.5)
        )
        self.table.chosen.connect(self._show)
        self.table.opened.connect(guarded(self, self._change))
        self.table.removal_asked.connect(guarded(self, self._remove))
        self.bills.chosen.connect(self._explain)

    @property
    def to_answer(self) -> int:
        decisions = self._session.figures.gather(claim_decisions, self._session.company)
        return sum(decision.status == ClaimStatus.OPEN for decision in decisions)

    def refresh(self) -> None:
        session = self._session
        decisions = session.figures.gather(claim_decisions, session.company)
        newest_first = sorted(decisions, key=lambda decision: decision.claim.received, reverse=True)
        by_status = sorted(newest_first, key=lambda decision: list(ClaimStatus).index(decision.status))
        self.table.show_items(by_status, session.needless_columns)
        self.table.ensure_selection()
        self._show()
        unseen = len(session.in_view(Claim)) - len(decisions)
        tell(self._unseen, f"Not shown: {counted(unseen, 'claim')} received after the as-of date." if unseen else "")

    def select(self, claim: Claim) -> None:
        self.table.select(lambda decision: decision.claim == claim)

    def new(self) -> None:
        edit_claim(self, self._session)

    def _change(self) -> None:
        if self.table.current:
            edit_claim(self, self._session, self.table.current.claim)

    def _remove(self) -> None:
        if self.table.selected:
            remove(self, self._session, [decision.claim for decision in self.table.selected])

    def _show(self) -> None:
        decision: ClaimDecision | None = self.table.current
        self._detail.setVisible(decision is not None)
        clear(self._buttons)
        if decision is None:
            return
        self.outcome.setText(f"Claim {decision.claim.claim}. {outcome_sentence(decision)}")
        tell(self._gaps, " ".join(decision.gaps))
        for position, (text, action) in enumerate(self._actions(decision).items()):
            is_next_step = position == 0 and decision.status == ClaimStatus.OPEN and not decision.gaps
            self._buttons.addWidget(button(text, action, primary=is_next_step))
        self.bills.show_items(decision.bills, [] if any(bill.invoice for bill in decision.bills) else ["Invoice"])
        self.bills.ensure_selection()
        self._explain()
        tab_through(self)

    def _actions(self, decision: ClaimDecision) -> Buttons:
        """In the order in which they are taken: the answer gives the credit's number once that is issued."""
        session, claim = self._session, decision.claim
        actions: Buttons = {}
        if _can_issue(decision):
            actions["Issue the credit…"] = partial(self._issue, claim)
        if decision.bills and decision.status != ClaimStatus.CLOSED:
            actions["Answer…" if decision.status == ClaimStatus.OPEN else "Answer again…"] = partial(
                write_notice, self, session, NoticeKind.CLAIM_ANSWER, claim.company, claim.cic, claim=claim.claim
            )
        notices = session.book.filed(Notice, claim.company, claim.cic)
        answers = [
            notice for notice in notices if (notice.kind, notice.date) == (NoticeKind.CLAIM_ANSWER, claim.answered)
        ]
        if answers:
            actions["Show it under Mail"] = partial(session.go, answers[0] if len(answers) == 1 else ScreenName.MAIL)
        if decision.status != ClaimStatus.CLOSED:
            actions["Close the claim…"] = partial(self._close, decision)
        if claim.document:
            actions["Show the claim's file"] = partial(preview_document, self, session, claim.document)
        return actions

    def _issue(self, claim: Claim) -> None:
        period = Period(claim.first_bill, claim.last_bill)
        present(IssueDialog(self, self._session, period, only=(claim.company, claim.cic)))

    def _close(self, decision: ClaimDecision) -> None:
        claim, session = decision.claim, self._session
        owed = f": was the {dollars(decision.still_owed)} paid, or given up?" if decision.still_owed else ""
        title = f"Close claim {claim.claim}{owed}"
        edit_record(self, session, "claims", claim, ("closed", "note"), {"closed": session.as_of}, title)

    def _explain(self) -> None:
        decision, bill = self.table.current, self.bills.current
        if decision:
            overall = Section("Why", [*decision.reasons, *_about_the_credit(decision)])
            self.why.show_sections([overall, *(explain_bills(bill.rows) if bill else [])])
