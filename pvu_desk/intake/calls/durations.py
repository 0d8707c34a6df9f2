"""How long a call was: the unit that a heading or the values settle, and what cannot be a call."""

import re
from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum

from pvu_desk.records.values import folded

LONGEST_CALL_HOURS = 24
# From this many calls on, their average says something of the unit.
MANY_CALLS = 30


class DurationUnit(StrEnum):
    """The last three are digits of a clock run together, as fixed-width records have them."""

    SECONDS = "seconds"
    MILLISECONDS = "milliseconds"
    MINUTES = "minutes"
    TENTHS = "tenths"
    MMMMSST = "mmmmsst"
    MMMMSS = "mmmmss"
    HHMMSS = "hhmmss"


SECONDS_IN = {
    DurationUnit.SECONDS: Decimal(1),
    DurationUnit.MILLISECONDS: Decimal("0.001"),
    DurationUnit.MINUTES: Decimal(60),
    DurationUnit.TENTHS: Decimal("0.1"),
}
UNIT_NAMES = {
    DurationUnit.SECONDS: "seconds",
    DurationUnit.MILLISECONDS: "milliseconds",
    DurationUnit.MINUTES: "minutes",
    DurationUnit.TENTHS: "tenths of a second",
    DurationUnit.MMMMSST: "minutes, seconds and tenths (MMMMSST)",
    DurationUnit.MMMMSS: "minutes and seconds (MMMMSS)",
    DurationUnit.HHMMSS: "hours, minutes and seconds (HHMMSS)",
}
CLOCK_DIGITS = {
    DurationUnit.MMMMSST: re.compile(r"()(\d+)([0-5]\d)(\d)", re.A),
    DurationUnit.MMMMSS: re.compile(r"()(\d+)([0-5]\d)()", re.A),
    DurationUnit.HHMMSS: re.compile(r"(\d+)([0-5]\d)([0-5]\d)()", re.A),
}
_UNIT_WORDS = {
    DurationUnit.MILLISECONDS: "milliseconds?|millisecs?|millis|msecs?|ms",
    DurationUnit.TENTHS: "tenths(?:of)?a?(?:seconds?|secs?)?",
    DurationUnit.SECONDS: "seconds?|secs?|s",
    DurationUnit.MINUTES: "minutes?|mins?|mou",
}
_BILLABLE = "billable|chargeable|conversation|talk|answered|answer|connected|connect|billed|billing|bill"
_TIMES_THAT_ARE_LENGTHS = ("billable", "billed", "chargeable", "conversation", "talk")
_HEADING = re.compile(
    rf"(?:call|total)?(?P<billable>{_BILLABLE})?(?:call)?(?P<noun>duration|dur|length|elapsed(?:time)?|time)?(?:in)?"
    rf"(?:{'|'.join(f'(?P<{unit}>{words})' for unit, words in _UNIT_WORDS.items())}|h*m+sst?)?"
)
_CLOCK_HEADING = re.compile(r"(?P<hhmmss>hmmss(?!t))|(?<![hm])(?:(?P<mmmmsst>m+msst)|(?P<mmmmss>m+mss))", re.I)
_AMOUNT = re.compile(r"\d+(\.\d*)?|\.\d+", re.A)


def _parsed(heading: str) -> re.Match[str] | None:
    """“Seconds billed” is “billed seconds”."""
    return _HEADING.fullmatch(re.sub(r"(.+)(billable|billed|chargeable)$", r"\2\1", folded(heading)))


def duration_rank(heading: str) -> int | None:
    """The lower the better: billable time leaves out the ringing. None for a heading that is no duration."""
    found = _parsed(heading)
    if not found:
        return None
    unit = next((name for name in _UNIT_WORDS if found[name]), None)
    is_length = found["noun"] and (found["noun"] != "time" or found["billable"] in _TIMES_THAT_ARE_LENGTHS)
    if not is_length and (not unit or len(found[0]) < 3 or (found[unit] == "s" and not found["noun"])):
        return None
    # What was billed may have been rounded up call by call, as minutes may.
    kind = {None: 2, "billed": 1, "billing": 1}.get(found["billable"], 0)
    return kind * 10 + {DurationUnit.SECONDS: 0, DurationUnit.MINUTES: 3, None: 2}.get(unit, 1)


def is_billable(heading: str) -> bool:
    return bool(re.search(_BILLABLE, folded(heading)))


def counts_hours_and_minutes(heading: str) -> bool:
    """Otherwise 30:00 is thirty minutes."""
    return folded(heading).endswith("hmm")


def unit_of_heading(heading: str) -> DurationUnit | None:
    if clock := _CLOCK_HEADING.search(heading):
        return DurationUnit(clock.lastgroup or "")
    if found := _parsed(heading):
        return next((unit for unit in _UNIT_WORDS if found[unit]), None)
    words = re.findall(r"[a-z]{2,}", heading.lower())
    named = [unit for unit, pattern in _UNIT_WORDS.items() if any(re.fullmatch(pattern, word) for word in words)]
    # “Tenths of minutes” and “1/100 sec” name a unit that they are not in.
    return named[0] if len(named) == 1 and not re.search(r"\d|ths\b", heading.lower()) else None


def amounts_in(cells: Sequence[str]) -> list[Decimal]:
    """The durations that need a unit: neither clock times nor nothing."""
    texts = (re.sub(r"(?<!^0)[,\s](?=\d{3}\b)", "", cell).replace(",", ".") for cell in cells)
    return [Decimal(text) for text in texts if _AMOUNT.fullmatch(text) and Decimal(text)]


def can_only_be_seconds(cells: Sequence[str]) -> bool:
    """Calls do not average over an hour, or under four seconds. Many that average a quarter hour may be in tenths."""
    amounts = amounts_in(cells)
    may_be_a_clock = all(re.fullmatch(r"0\d{2,}[0-5]\d", cell) for cell in cells if cell)
    may_be_minutes = len(amounts) < MANY_CALLS and any(amount % 1 for amount in amounts)
    if may_be_a_clock or may_be_minutes:
        return False
    return 60 * len(amounts) < sum(amounts) <= (900 if len(amounts) >= MANY_CALLS else 3600) * len(amounts)


def are_too_long(amounts: Sequence[Decimal], unit: DurationUnit) -> bool:
    return unit in SECONDS_IN and is_more_than_stray(
        sum(amount * SECONDS_IN[unit] > LONGEST_CALL_HOURS * 3600 for amount in amounts), len(amounts)
    )


def is_more_than_stray(too_long: int, records: int) -> bool:
    """A switch now and then misses the end of a call. More than that, and the unit or the column is wrong."""
    return too_long * 100 > records


def seconds_of(text: str, unit: DurationUnit) -> Decimal | None:
    if unit in SECONDS_IN:
        return Decimal(text) * SECONDS_IN[unit] if _AMOUNT.fullmatch(text) else None
    if not (found := CLOCK_DIGITS[unit].fullmatch(text.zfill(6) if text else "")):
        return None
    hours, minutes, seconds, tenths = (int(part or 0) for part in found.groups())
    return hours * 3600 + minutes * 60 + seconds + Decimal(tenths) / 10
