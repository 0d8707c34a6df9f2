"""What Today lists under “Needs you”: one line for each kind of thing, the most pressing first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from enum import Enum, auto

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import counted, credits_and_charges, dollars, listed, short_date
from pvu_desk.office.checklist import credits_dated_ahead, credits_to_post, is_this_quarters_window, was_reminded
from pvu_desk.office.office import Office
from pvu_desk.office.open_findings import account_name, accounts_name, can_dismiss, missing_months
from pvu_desk.records.facts import Claim, Event, Rate
from pvu_desk.records.kept import Credit, Notice
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.claims.decisions import ClaimStatus, claim_decisions
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.disputes.cases import STAGE_WORDS, Stage

# Findings on which the clerk must decide or act, and those that she need only check.
DECISION_TITLES = {
    FindingKind.NO_PVUT: "No PVUT on file",
    FindingKind.NO_LETTER: "A factor changed with no letter on file",
    FindingKind.OLDER_LETTER: "An older letter gives another factor",
    FindingKind.REFUSED: "A letter does not count as entered",
    FindingKind.USAGE_AHEAD: "A bill has minutes from after its date",
    FindingKind.BILLED_FACTOR: "Change the PVU in your billing system",
    FindingKind.JUMP: "The factor jumped",
    FindingKind.PIU_MOVED: "The PIU moved with the factor",
    FindingKind.DISPUTE_UNSENT: "The dispute behind an audit was not sent",
    FindingKind.RESULT_UNSENT: "The audit result must be mailed",
    FindingKind.RETURNED: "A notice came back",
}
CHECK_TITLES = {
    FindingKind.APPLIED_EARLY: "Billing applied a factor early",
    FindingKind.OWN_FACTOR: "A carrier could dispute our own factor",
    FindingKind.NO_RATE: "A rate is missing",
    FindingKind.INTERSTATE_HIGHER: "The interstate rate is higher",
    FindingKind.LOOK_ALIKE: "One element, or two?",
    FindingKind.PARITY_GAP: "Rates differ that should be equal",
    FindingKind.NO_AGREEMENT_RATES: "An agreement has no rates",
    FindingKind.OUT_OF_ORDER: "A step is out of order",
    FindingKind.OVER_LIMIT: "Past the yearly limit",
    FindingKind.MISSING_MONTH: "Bills are missing",
    FindingKind.SWING: "Minutes swung",
    FindingKind.BILLED_PIU: "Check the PIU",
    FindingKind.NO_FACTOR: "Which factor was in use?",
    FindingKind.GAP_AFTER_PARITY: "Check your rates",
}
# The reason of such a finding is its whole line, so the detail comes from here.
_DETAILS = {
    FindingKind.BILLED_FACTOR: "Bills sets the PVU that was applied beside the one that was due, with the dollars "
    "between.",
    FindingKind.NO_LETTER: "Set-up took the new figure as right. Dismiss this if you know that it is, but no longer "
    "have the letter.",
}
_SHARED_DEADLINES = (DeadlineKind.FIRST_LETTER, DeadlineKind.QUARTERLY_UPDATE, DeadlineKind.QUARTERLY_CREDIT)
# For a line of several deadlines whose own titles differ.
_DEADLINE_TITLES = {
    DeadlineKind.FIRST_LETTER: "First letters",
    DeadlineKind.QUARTERLY_UPDATE: "Quarterly updates",
    DeadlineKind.PVUT_REVIEW: "Review our own factors",
    DeadlineKind.QUARTERLY_CREDIT: "Quarterly credits",
    DeadlineKind.RETURN_RECEIPT: "Return receipts",
    DeadlineKind.CLAIM_ANSWER: "Claims to answer",
}
_LONGEST_LIST = 85  # characters of names on one line


class FirstStep(Enum):
    COMPANY = auto()
    RATES = auto()


Subject = Finding | Deadline | Notice | Event | Claim | list[Credit] | FirstStep


class Item(Struct, frozen=True, kw_only=True):
    """One line of Today. Its detail, with any clause, is shown on demand."""

    tag: str
    tone: str = ""
    title: str
    who: str = ""
    statement: str = ""  # said in place of the title, where the figures belong on the line
    detail: str
    subject: Subject  # what its buttons act on
    members: tuple["Item", ...] = ()  # if the line stands for several of its kind

    @property
    def line(self) -> str:
        if self.statement:
            return f"{self.who}: {self.statement}"
        if not self.who:
            return self.title
        return f"{self.title} {self.who}" if self.title.endswith("?") else f"{self.title}: {self.who}"

    @property
    def dismissible(self) -> list[Finding]:
        subjects = (item.subject for item in self.members or [self])
        return [subject for subject in subjects if isinstance(subject, Finding) and can_dismiss(subject)]


def items_for_today(office: Office, company: str, findings: Sequence[Finding]) -> list[Item]:
    writer, deadlines = _ItemWriter(office, company), all_deadlines(office.figures, company)
    blocking = [finding for finding in findings if finding.blocks_credit]
    others = [finding for finding in findings if not finding.blocks_credit]
    return _one_line_for_each_kind(
        [
            *writer.first_steps(),
            *writer.deadlines(deadlines, DeadlineStatus.OVERDUE),
            *(writer.finding(finding, "Holds money", "bad") for finding in blocking),
            *(writer.finding(finding, "Decide", "warn") for finding in others if finding.kind in DECISION_TITLES),
            *writer.credits_ahead(),
            *writer.deadlines(deadlines, DeadlineStatus.DUE_SOON),
            *writer.unmailed(),
            *writer.unposted(),
            *writer.claims_unpaid(),
            *writer.cases(),
            *(writer.finding(finding, "Check", "quiet") for finding in others if finding.kind not in DECISION_TITLES),
        ]
    )


def _one_line_for_each_kind(items: Iterable[Item]) -> list[Item]:
    """A line takes the place and tag of its most pressing member."""
    groups: dict[object, list[Item]] = defaultdict(list)
    for item in items:
        groups[_kind(item)].append(item)
    return [_line_for(members) for members in groups.values()]


def _kind(item: Item) -> object:
    """Overdue deadlines are a kind apart, or the tag would call the others overdue too."""
    if isinstance(item.subject, Deadline):
        return item.subject.kind, item.subject.status
    return item.subject.kind if isinstance(item.subject, Finding) else item.title


def _line_for(members: Sequence[Item]) -> Item:
    if len(members) == 1:
        return members[0]
    names = list(dict.fromkeys(member.who for member in members))
    who = listed(names)
    if len(who) > _LONGEST_LIST and len(names) > 1:
        who = f"{names[0]}, among others"
    title = _shared_title(members)
    return replace(members[0], title=title, who=who, statement="", detail="", members=tuple(map(_spelled_out, members)))


def _shared_title(members: Sequence[Item]) -> str:
    first = members[0]
    if findings := [member.subject for member in members if isinstance(member.subject, Finding)]:
        return _title_of_findings(findings)
    if isinstance(first.subject, Deadline) and any(member.title != first.title for member in members):
        return _DEADLINE_TITLES.get(first.subject.kind, first.title)
    return first.title


def _title_of_findings(findings: Sequence[Finding]) -> str:
    """They are all of one kind."""
    title, months = DECISION_TITLES.get(findings[0].kind) or CHECK_TITLES[findings[0].kind], missing_months(findings)
    return f"{title} for the minutes of {months}" if months else title


def _spelled_out(item: Item) -> Item:
    """Under their shared title, findings are told apart by what each says."""
    return replace(item, statement=item.subject.reason.text) if isinstance(item.subject, Finding) else item


def _days_away(due: date, as_of: date) -> str:
    days = (due - as_of).days
    if days < 0:
        return f"{counted(-days, 'day')} ago"
    return f"in {counted(days, 'day')}" if days else "today"


class _ItemWriter:
    def __init__(self, office: Office, company: str) -> None:
        self._office = office
        self._book = office.book
        self._company = company

    def first_steps(self) -> Iterator[Item]:
        if not self._book.companies:
            detail = "Everything else depends on it."
            yield Item(tag="To start", title="Add your company", detail=detail, subject=FirstStep.COMPANY)
        elif not self._book.count(Rate):
            detail = "A credit comes from the gap between the two rates. A detailed export brings its own."
            yield Item(tag="To start", title="Enter your rates", detail=detail, subject=FirstStep.RATES)

    def deadlines(self, deadlines: Sequence[Deadline], status: DeadlineStatus) -> Iterator[Item]:
        """This quarter's window for letters is in the checklist."""
        as_of = self._office.as_of
        groups: dict[object, list[Deadline]] = defaultdict(list)
        for deadline in deadlines:
            is_handled = is_this_quarters_window(deadline, as_of) or was_reminded(self._book, deadline, as_of)
            # A claim is on Today from the day it comes, however far off its answer is.
            is_far_claim = deadline.claim and deadline.status == DeadlineStatus.UPCOMING
            if (DeadlineStatus.DUE_SOON if is_far_claim else deadline.status) == status and not is_handled:
                is_shared = deadline.kind in _SHARED_DEADLINES
                groups[(deadline.company, deadline.kind, deadline.due) if is_shared else id(deadline)].append(deadline)
        return map(self._deadline, groups.values())

    def finding(self, finding: Finding, tag: str, tone: str) -> Item:
        return Item(
            tag="To change" if finding.kind == FindingKind.BILLED_FACTOR else tag,
            tone=tone,
            title=_title_of_findings([finding]),
            who=self._who(finding.company, finding.cic),
            statement=finding.reason.text if finding.kind in _DETAILS else "",
            detail=_DETAILS.get(finding.kind, str(finding.reason)),
            subject=finding,
        )

    def credits_ahead(self) -> Iterator[Item]:
        """Those that are merely after an as-of date in the past need nothing."""
        ahead = [credit for credit in credits_dated_ahead(self._office, self._company) if credit.date > date.today()]
        if ahead:
            yield Item(
                tag="Dated ahead",
                tone="warn",
                title="Issued with a date in the future",
                who=credits_and_charges([credit.amount for credit in ahead]),
                detail=f"The amounts stay outstanding here until their date, {short_date(ahead[0].date)} at the "
                "earliest. Do not give them again. If the date was a slip, void them.",
                subject=ahead,
            )

    def unmailed(self) -> Iterator[Item]:
        notices = (notice for notice in self._book.all(Notice) if self._company in ("", notice.company))
        if waiting := [notice for notice in notices if not notice.mailed and notice.date <= self._office.as_of]:
            yield Item(
                tag="To mail",
                title=f"{counted(len(waiting), 'notice')} not mailed yet",
                detail="Mark each as mailed when it goes, so that its receipt is tracked.",
                subject=waiting[0],
            )

    def unposted(self) -> Iterator[Item]:
        if credits := credits_to_post(self._book, self._company, self._office.as_of):
            yield Item(
                tag="To bill",
                title="Put on the carriers' next bills",
                who=credits_and_charges([credit.amount for credit in credits]),
                detail="Key each into your billing system. Then press “Appeared on bill”, so that none is given twice.",
                subject=credits,
            )

    def claims_unpaid(self) -> Iterator[Item]:
        for decision in self._office.figures.gather(claim_decisions, self._company):
            claim = decision.claim
            if decision.status == ClaimStatus.ANSWERED and decision.still_owed:
                yield Item(
                    tag="To collect",
                    title="Still owed on answered claims",
                    who=self._who(claim.company, claim.cic),
                    statement=f"{dollars(decision.still_owed)} is still owed on claim {claim.claim}.",
                    detail="Close the claim when the carrier has paid, or when you give the rest up.",
                    subject=claim,
                )

    def cases(self) -> Iterator[Item]:
        for figures in self._office.figures.select(self._company):
            for case in figures.cases:
                if case.is_open and case.stage != Stage.ANSWERED:
                    what = f"{case.contested.value}%, the {case.contested.label}. " if case.contested else ""
                    yield Item(
                        tag="Open case",
                        title=STAGE_WORDS[case.stage],
                        who=self._who(*figures.account.key),
                        detail=f"{what}Last step on {short_date(case.events[-1].date)}.",
                        subject=case.events[0],
                    )

    def _deadline(self, group: Sequence[Deadline]) -> Item:
        first, as_of = group[0], self._office.as_of
        reason = str(first.reason)
        if first.kind == DeadlineKind.QUARTERLY_CREDIT and len(group) > 1:
            reason = "Credits must be given each quarter."
        is_overdue = first.due < as_of
        return Item(
            tag="Overdue" if is_overdue else f"By {first.due:%b} {first.due.day}",
            tone="bad" if is_overdue else "",
            title=first.title,
            who=accounts_name(self._office, self._company, first.company, {deadline.cic for deadline in group}),
            detail=f"Due {short_date(first.due)}, {_days_away(first.due, as_of)}. {reason}",
            subject=first,
        )

    def _who(self, company: str, cic: str) -> str:
        return account_name(self._office, self._company, company, cic)
