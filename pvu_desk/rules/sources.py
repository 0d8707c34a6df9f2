"""What can set a factor (a letter, a PVUT, an agreed or audited figure), and which of them governs a bill."""

from collections.abc import Mapping, Sequence
from datetime import date

from msgspec import Struct

from pvu_desk.display import short_date
from pvu_desk.rules.reasons import Reason

REPORTED = ("letter", "pvut")


class Source(Struct, frozen=True):
    kind: str  # letter, pvut, agreed or audited
    dated: date
    value: int
    reason: Reason
    bills_from: date = date.min
    usage_from: date = date.min
    outranks_until: date = date.min  # usage through this day is out of any letter's reach
    reaches_back: bool = False

    @property
    def label(self) -> str:
        words = {
            "letter": "letter received",
            "pvut": "factor in force from",
            "agreed": "agreement of",
            "audited": "audit result of",
        }
        return f"{words[self.kind]} {short_date(self.dated)}"


class SetAside(Struct, frozen=True):
    """A contested figure that does not count for bills dated from a day."""

    bills_from: date
    reason: Reason


def governing(
    sources: Sequence[Source], set_aside: Mapping[date, SetAside], bill_date: date, usage_day: date
) -> tuple[Source | None, tuple[Reason, ...]]:
    """The newest source that has started, and why any newer one was passed over. `sources` run oldest first."""
    passed_over: tuple[Reason, ...] = ()
    newest: Source | None = None
    for source in reversed(sources):
        if source.bills_from > bill_date or source.usage_from > usage_day:
            continue
        if source.kind not in REPORTED:
            return (source if newest is None or usage_day <= source.outranks_until else newest), passed_over
        if newest is None:
            aside = set_aside.get(source.dated)
            if aside and aside.bills_from <= bill_date:
                passed_over += (aside.reason,)
            else:
                newest = source
    return newest, passed_over
