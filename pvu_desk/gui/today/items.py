"""What Today lists, each item with the buttons that deal with it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted, short_date
from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.destinations import IssuedCredits, Tab
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.deadlines.buttons import deadline_buttons
from pvu_desk.gui.today.finding_buttons import finding_buttons
from pvu_desk.office.checklist import credits_to_post, is_this_quarters_window, was_reminded
from pvu_desk.office.remembered import dismiss, is_dismissed
from pvu_desk.records.facts import Rate
from pvu_desk.records.kept import Notice
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.disputes.cases import STAGE_WORDS, Stage

_FINDING_TITLES = {
    FindingKind.JUMP: "The factor jumped",
    FindingKind.REFUSED: "A letter does not count as entered",
    FindingKind.USAGE_AHEAD: "A bill has minutes from after its date",
    FindingKind.PIU_MOVED: "The PIU moved with the factor",
    FindingKind.OWN_FACTOR: "A carrier could dispute our own factor",
    FindingKind.NO_RATE: "A rate is missing",
    FindingKind.NO_PVUT: "No PVUT on file",
    FindingKind.INTERSTATE_HIGHER: "The interstate rate is higher",
    FindingKind.LOOK_ALIKE: "One element, or two?",
    FindingKind.PARITY_GAP: "Rates differ that should be equal",
    FindingKind.NO_AGREEMENT_RATES: "An agreement has no rates",
    FindingKind.OUT_OF_ORDER: "A step is out of order",
    FindingKind.OVER_LIMIT: "Past the yearly limit",
    FindingKind.RETURNED: "A notice came back",
    FindingKind.RESULT_UNSENT: "The audit result must be mailed",
    FindingKind.MISSING_MONTH: "Bills are missing",
    FindingKind.SWING: "Minutes swung",
    FindingKind.BILLED_PIU: "Check the PIU",
    FindingKind.NO_FACTOR: "Which factor was in use?",
    FindingKind.GAP_AFTER_PARITY: "Check your rates",
}


_DECISIONS = (
    FindingKind.NO_LETTER,
    FindingKind.REFUSED,
    FindingKind.USAGE_AHEAD,
    FindingKind.BILLED_FACTOR,
    FindingKind.JUMP,
    FindingKind.PIU_MOVED,
    FindingKind.RESULT_UNSENT,
    FindingKind.RETURNED,
)
# The reason of such a finding is its whole line, so the detail comes from here.
_TAG_AND_DETAIL = {
    FindingKind.BILLED_FACTOR: (
        "To change",
        "Bills sets the PVU that was applied beside the one that was due, with the dollars between.",
    ),
    FindingKind.NO_LETTER: (
        "Decide",
        "Set-up took the new figure as right. Dismiss this if you know that it is, but no longer have the letter.",
    ),
}
_GROUPED = (DeadlineKind.FIRST_LETTER, DeadlineKind.QUARTERLY_UPDATE, DeadlineKind.QUARTERLY_CREDIT)


@dataclass(kw_only=True)
class Item:
    """One line of Today. Its detail, with any clause and reading, is shown on demand."""

    tag: str
    tone: str
    line: str
    detail: str
    buttons: Buttons
    dismiss: Callable[[], object] | None = None


def _is_decision(finding: Finding) -> bool:
    return not finding.blocks_credit and finding.kind in _DECISIONS


def _is_check(finding: Finding) -> bool:
    return not finding.blocks_credit and finding.kind not in _DECISIONS


class TodayItems:
    def __init__(self, parent: QWidget, session: Session) -> None:
        self._parent = parent
        self._session = session

    def items(self) -> list[Item]:
        """The most pressing first."""
        session = self._session
        findings = [
            finding
            for finding in all_findings(session.figures, session.company)
            if finding.blocks_credit or not is_dismissed(session.book, finding.identity)
        ]
        findings.sort(key=lambda finding: finding.day, reverse=True)
        deadlines = all_deadlines(session.figures, session.company)
        return [
            *self._getting_started(),
            *self._deadlines(deadlines, DeadlineStatus.OVERDUE),
            *(self._finding(finding, "Holds money", "bad") for finding in findings if finding.blocks_credit),
            *(self._finding(finding, "Decide", "warn") for finding in findings if _is_decision(finding)),
            *self._deadlines(deadlines, DeadlineStatus.DUE_SOON),
            *self._unmailed(),
            *self._unposted(),
            *self._cases(),
            *(self._finding(finding, "Check", "quiet") for finding in findings if _is_check(finding)),
        ]

    def _who(self, company: str, cic: str) -> str:
        return " with ".join(
            filter(None, (self._session.carrier_label(cic), "" if self._session.company and cic else company))
        )

    def _getting_started(self) -> Iterator[Item]:
        book, go = self._session.book, self._session.go
        if not book.companies:
            buttons: Buttons = {"Company": partial(go, ScreenName.COMPANY)}
            yield Item(
                tag="To start",
                tone="",
                line="Add your company",
                detail="Everything else depends on it.",
                buttons=buttons,
            )
        elif not book.count(Rate):
            detail = "A credit comes from the gap between the two rates. A detailed export brings its own."
            yield Item(
                tag="To start",
                tone="",
                line="Enter your rates",
                detail=detail,
                buttons={"Rates": partial(go, Tab.RATES)},
            )

    def _deadlines(self, deadlines: Sequence[Deadline], status: DeadlineStatus) -> Iterator[Item]:
        """This quarter's window for letters is in the checklist."""
        session = self._session
        groups: dict[object, list[Deadline]] = defaultdict(list)
        for deadline in deadlines:
            is_handled = is_this_quarters_window(deadline, session.as_of) or was_reminded(
                session.book, deadline, session.as_of
            )
            if deadline.status == status and not is_handled:
                groups[
                    (deadline.company, deadline.kind, deadline.due) if deadline.kind in _GROUPED else id(deadline)
                ].append(deadline)
        return map(self._deadline, groups.values())

    def _deadline(self, group: Sequence[Deadline]) -> Item:
        first, carriers = group[0], {deadline.cic for deadline in group}
        days = (first.due - self._session.as_of).days
        when = "today" if not days else f"in {counted(days, 'day')}" if days > 0 else f"{counted(-days, 'day')} ago"
        who = self._who(first.company, first.cic)
        if len(carriers) > 1:
            who = f"{len(carriers)} carriers" + ("" if self._session.company else f" of {first.company}")
        reason = str(first.reason)
        if first.kind == DeadlineKind.QUARTERLY_CREDIT and len(group) > 1:
            reason = "Credits must be given each quarter."
        tag, tone = ("Overdue", "bad") if days < 0 else (f"By {short_date(first.due).partition(',')[0]}", "")
        return Item(
            tag=tag,
            tone=tone,
            line=f"{first.title}: {who}",
            detail=f"Due {short_date(first.due)}, {when}. {reason}",
            buttons=deadline_buttons(self._parent, self._session, first),
        )

    def _finding(self, finding: Finding, tag: str, tone: str) -> Item:
        def dismiss_finding() -> None:
            said = "Dismissed. Ctrl+Z brings it back."
            session.act(self._parent, lambda _: dismiss(session.office, finding.identity), said)

        session, who, detail = self._session, self._who(finding.company, finding.cic), str(finding.reason)
        if finding.kind in _TAG_AND_DETAIL:
            line = f"{who}: {detail[0].lower()}{detail[1:]}"
            tag, detail = _TAG_AND_DETAIL[finding.kind]
        else:
            line = f"{_FINDING_TITLES[finding.kind]}: {who}".replace("?:", "?")
        return Item(
            tag=tag,
            tone=tone,
            line=line,
            detail=detail,
            buttons=finding_buttons(self._parent, self._session, finding),
            dismiss=None if finding.blocks_credit else dismiss_finding,
        )

    def _unmailed(self) -> Iterator[Item]:
        session = self._session
        if waiting := [
            notice for notice in session.in_view(Notice) if not notice.mailed and notice.date <= session.as_of
        ]:
            yield Item(
                tag="To mail",
                tone="",
                line=f"{counted(len(waiting), 'notice')} not mailed yet",
                detail="Mark each as mailed when it goes, so that its receipt is tracked.",
                buttons={"Mail": partial(session.go, waiting[0])},
            )

    def _unposted(self) -> Iterator[Item]:
        session = self._session
        if credits := credits_to_post(session.book, session.company, session.as_of):
            yield Item(
                tag="To bill",
                tone="",
                line=f"Put {counted(len(credits), 'issued credit')} on the carriers' next bills",
                detail="Key each into your billing system. Then press “Appeared on bill”, so that none is given twice.",
                buttons={"Show them": partial(session.go, IssuedCredits(credits))},
            )

    def _cases(self) -> Iterator[Item]:
        for figures in self._session.figures.select(self._session.company):
            for case in figures.cases:
                if case.is_open and case.stage != Stage.ANSWERED:
                    what = f"{case.contested.value}%, the {case.contested.label}. " if case.contested else ""
                    yield Item(
                        tag="Open case",
                        tone="",
                        line=f"{STAGE_WORDS[case.stage]}: {self._who(*figures.account.key)}",
                        detail=f"{what}Last step on {short_date(case.events[-1].date)}.",
                        buttons={"Open the case": partial(self._session.go, case.events[0])},
                    )
