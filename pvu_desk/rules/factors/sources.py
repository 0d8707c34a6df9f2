"""What can set a factor (a letter, a PVUT, an agreed or audited figure) and the bills for which it has started."""

from datetime import date
from enum import Enum

from msgspec import Struct

from pvu_desk.display import short_date
from pvu_desk.rules.reasons import Reason


class SourceKind(Enum):
    LETTER = "letter received"
    STANDING = "factor in use on"  # the day of its letter is not known
    PVUT = "factor in force from"
    AGREED = "agreement of"
    AUDITED = "audit result of"


_OUTCOMES = (SourceKind.AGREED, SourceKind.AUDITED)


class FactorSource(Struct, frozen=True):
    """One value of a factor, with the bills and usage for which it has started."""

    kind: SourceKind
    dated: date
    value: int
    reason: Reason
    bills_from: date = date.min
    usage_from: date = date.min
    outranks_until: date = date.min  # usage through this day is out of any letter's reach
    reaches_back: bool = False

    @property
    def label(self) -> str:
        return f"{self.kind.value} {short_date(self.dated)}"

    @property
    def awaits_audit(self) -> bool:
        """It is held until a case ends, so its first bill is not known yet (R18)."""
        return self.is_reported and self.bills_from == date.max

    @property
    def is_reported(self) -> bool:
        """One side stated it, so the other may contest it."""
        return self.kind not in _OUTCOMES


class SetAside(Struct, frozen=True):
    """A contested figure that does not count for bills dated from a day."""

    bills_from: date
    reason: Reason
    instead: FactorSource | None = None  # a higher figure that an audit found (R17)
    decided: date = date.max  # the day on which it was first set aside
