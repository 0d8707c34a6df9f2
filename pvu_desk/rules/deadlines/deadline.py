"""A deadline, and its state on the as-of date."""

from datetime import date, timedelta
from enum import StrEnum

from msgspec import Struct

from pvu_desk.records.facts import Claim
from pvu_desk.records.kept import Notice
from pvu_desk.rules.dates import closed_day_name
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction, Side

SOON = timedelta(30)


class DeadlineKind(StrEnum):
    FIRST_LETTER = "first-letter"
    QUARTERLY_UPDATE = "quarterly-update"
    PVUT_REVIEW = "pvut-review"
    VERIFICATION_ANSWER = "verification-answer"
    VERIFICATION_FINISH = "verification-finish"
    AUDIT_ANSWER = "audit-answer"
    COST_PAYMENT = "cost-payment"
    LOCK_ENDS = "lock-ends"
    RECORDS_EXPIRE = "records-expire"
    QUARTERLY_CREDIT = "quarterly-credit"
    RETURN_RECEIPT = "return-receipt"
    CLAIM_ANSWER = "claim-answer"


class DeadlineStatus(StrEnum):
    OVERDUE = "overdue"
    DUE_SOON = "due-soon"
    UPCOMING = "upcoming"
    MET = "met"
    MET_LATE = "met-late"
    MISSED = "missed"
    PASSED = "passed"


DEADLINE_STATUS_WORDS = {status: status.replace("-", " ").capitalize() for status in DeadlineStatus}
PENDING = (DeadlineStatus.OVERDUE, DeadlineStatus.DUE_SOON, DeadlineStatus.UPCOMING)


class Deadline(Struct, frozen=True, kw_only=True):
    company: str
    cic: str = ""  # blank for the company's own
    direction: Direction | None = None
    kind: DeadlineKind
    due: date
    status: DeadlineStatus
    title: str
    reason: Reason
    owed_by: Side | None  # None: the post office
    case: Case | None = None
    notice: Notice | None = None
    claim: Claim | None = None


def status_on(
    as_of: date,
    due: date,
    met: date | None = None,
    lapsed: DeadlineStatus = DeadlineStatus.OVERDUE,
    soon: timedelta = SOON,
) -> DeadlineStatus:
    """The last day is in time (R1)."""
    if met:
        return DeadlineStatus.MET if met <= due else DeadlineStatus.MET_LATE
    if due < as_of:
        return lapsed
    return DeadlineStatus.DUE_SOON if due - as_of <= soon else DeadlineStatus.UPCOMING


def closed_day_note(due: date) -> str:
    name = closed_day_name(due)
    return f" The day is a {name}; the deadline does not move." if name else ""
