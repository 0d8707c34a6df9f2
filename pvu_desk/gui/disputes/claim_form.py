"""Typing a carrier's claim, with what it would be granted in view."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pvu_desk.display import dollars
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.preview_card import PreviewCard
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.editing import changes_to_save, save_record
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Claim
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.claims.decisions import ClaimDecision, decide_claim

_PROMPT = "Fill in the carrier, reference, bills and amount to see what is granted."
_ONLY_ON_FILE = ("answered", "closed")


def outcome_sentence(decision: ClaimDecision) -> str:
    outcome = (
        f"Of {dollars(decision.claimed)} claimed, {dollars(decision.granted)} is granted and "
        f"{dollars(decision.denied)} is denied."
    )
    if not decision.withheld:
        return outcome
    owed = f"{dollars(decision.still_owed)} is" if decision.still_owed else "nothing is"
    return f"{outcome} Of {dollars(decision.withheld)} withheld, {owed} still owed to you."


class _ClaimCard(PreviewCard):
    """A claim changes no amount, so its preview is its own decision."""

    def _describe(self, changes: Sequence[Change], questions: Sequence[str], however_long: bool) -> None:
        change = next(change for change in changes if isinstance(change.after, Claim))
        replacing = change.before if isinstance(change.before, Claim) else None
        decision = decide_claim(self._session.book, change.record, self._session.as_of, replacing)
        doubts = [*questions, *decision.gaps]
        if decision.bills:
            self._show(outcome_sentence(decision), "warn" if doubts else "", doubts)
        else:
            self._show(" ".join(doubts), "warn")


class ClaimForm(QWidget):
    """The owner places `preview_card`, so that it stays in sight while the form scrolls."""

    def __init__(self, session: Session, claim: Claim | None = None, with_help: bool = True) -> None:
        super().__init__()
        self._session = session
        self._replacing = claim
        table = TABLES["claims"]
        names = [name for name in table.columns if claim or name not in _ONLY_ON_FILE]
        self.form = RecordForm(table, names, session.book, lambda: session.as_of, with_help)
        self.preview_card = _ClaimCard(session, self._changes, _PROMPT)
        self.setLayout(column(self.form))
        if claim:
            self.form.load(claim)
        else:
            self.form.set({"company": session.likely_company, "received": session.as_of})
        self.form.show_row("company", len(session.book.companies) > 1)
        self._first_bill = self.form.day("first_bill")
        self.form["first_bill"].changed.connect(self._follow_first_bill)
        self.form.changed.connect(self.preview_card.refresh_soon)

    def save(self, along_with: Sequence[Change] = ()) -> Claim:
        """`along_with` is saved in the same action, such as an address that came with the claim."""
        session = self._session
        claim: Claim = self.form.record()
        attachments = self.form.attachments()
        later = session.not_counted_yet(claim.received)
        session.act(
            self,
            lambda _: save_record(session.office, claim, self._replacing, attachments, along_with=along_with),
            f"Saved claim {claim.claim}.{later}",
        )
        return claim

    def _changes(self) -> list[Change]:
        return changes_to_save(self._session.book, self.form.record(), self._replacing, self.form.attachments())

    def _follow_first_bill(self) -> None:
        """Most claims are about one bill, so the last follows the first until the clerk types another."""
        first = self.form.day("first_bill")
        if first and (not self.form["last_bill"].text() or self.form.day("last_bill") == self._first_bill):
            self.form.set({"last_bill": first})
        self._first_bill = first or self._first_bill


class ClaimDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, claim: Claim | None) -> None:
        super().__init__(
            parent,
            f"Change claim {claim.claim}" if claim else "Enter a carrier's claim",
            "A claim changes no factor and makes no credit. It is set against the credit that is due anyway.",
        )
        self._session = session
        self.entry = ClaimForm(session, claim)
        self.form = self.entry.form
        self.forms = [self.form]
        self.arrange(
            column(self.entry, STRETCH), [self.step("Save", self._save)], (38, 0), pinned=self.entry.preview_card
        )

    def _save(self) -> None:
        claim = self.entry.save()
        self.accept()
        self._session.go(claim)


def edit_claim(parent: QWidget, session: Session, claim: Claim | None = None) -> None:
    session.office.require_writable()
    present(ClaimDialog(parent, session, claim))
