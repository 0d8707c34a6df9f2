"""A finding: something in the records that deserves a look."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from pvu_desk.records.facts import Agreement, Billed, Event, Letter, Pvut, Rate
from pvu_desk.records.kept import Notice
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction


class FindingKind(StrEnum):
    JUMP = "jump"
    NO_LETTER = "no-letter"
    REFUSED = "refused"
    USAGE_AHEAD = "usage-ahead"
    PIU_MOVED = "piu-moved"
    OWN_FACTOR = "own-factor"
    NO_RATE = "no-rate"
    NO_PVUT = "no-pvut"
    NO_FACTOR = "no-factor"
    NO_AGREEMENT_RATES = "no-agreement-rates"
    INTERSTATE_HIGHER = "interstate-higher"
    LOOK_ALIKE = "look-alike"
    PARITY_GAP = "parity-gap"
    GAP_AFTER_PARITY = "gap-after-parity"
    OUT_OF_ORDER = "out-of-order"
    OVER_LIMIT = "over-limit"
    RETURNED = "returned"
    DISPUTE_UNSENT = "dispute-unsent"
    RESULT_UNSENT = "result-unsent"
    MISSING_MONTH = "missing-month"
    SWING = "swing"
    BILLED_FACTOR = "billed-factor"
    APPLIED_EARLY = "applied-early"
    OLDER_LETTER = "older-letter"
    BILLED_PIU = "billed-piu"


class Finding(Struct, frozen=True):
    company: str
    cic: str
    kind: FindingKind
    day: date
    reason: Reason
    record: Billed | Letter | Event | Notice | Rate | Agreement | Pvut | None = None
    blocks_credit: bool = False  # money is held back until it is fixed
    factor_direction: Direction | None = None  # for a finding that may have no record
    missing_usage: tuple[date, date] | None = None  # the first and last day for which bills are missing

    @property
    def direction(self) -> Direction | None:
        return self.record.direction if self.record else self.factor_direction

    @property
    def identity(self) -> str:
        """Stays the same until something new is found, so that a dismissal does not hide the next one."""
        return "|".join((self.kind, self.company, self.cic, self.direction or "", str(self.day)))

    def __str__(self) -> str:
        return f"{self.company}{f', carrier {self.cic}' if self.cic else ''}: {self.reason.with_reading_number}"
