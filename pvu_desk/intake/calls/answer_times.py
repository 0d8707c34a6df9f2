"""Access is billed from the answer. Where a file's duration may include ringing, its answer time takes that out."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from pvu_desk.intake.calls.durations import amounts_in, is_billable
from pvu_desk.intake.files.cells import cell_at
from pvu_desk.records.values import folded

_TIME_HEADINGS = {
    "answer_time": re.compile(
        r"(call)?(date)?(time)?(of)?(answer(ed)?|ans|connect(ed)?)(at|on)?(date)?(time)?(stamp|epoch|ts)?(utc|local)?"
    ),
    "end_time": re.compile(
        r"(call)?(date)?(time)?(of)?(end(ed)?|stop|disconnect(ed)?|released?|hangup)(at|on)?(date)?(time)?"
        r"(stamp|epoch|ts)?(utc|local)?"
    ),
}
# What a switch writes for a call that nobody answered: nothing, zeros, a word, or the first moment of 1970.
NO_TIME = r"^[^1-9]*$|\b19(70|69)\b"
_TIME_TO_THE_SECOND = re.compile(r"\d:\d\d:\d\d|^1\d{9}(\.\d+|\d{3})?$|^\d{8}T?\d{6}(\.\d+)?Z?$|^\d{5}\.\d{5,}$")
_TIME_TO_THE_MINUTE = re.compile(r"\d:\d\d")


class Timing(Enum):
    """How a call's length is found."""

    DURATION = auto()  # billable as it stands, or all that there is
    ANSWER_TO_END = auto()
    DURATION_LESS_RINGING = auto()
    DURATION_OF_ANSWERED = auto()  # the answer time only tells which calls to count


def with_time_columns(headings: Sequence[str], records: Sequence[list[str]], targets: Sequence[str]) -> tuple[str, ...]:
    """Adds the answer and end times by their headings, if the cells do hold times and no duration is billable."""
    found = list(targets)
    if "seconds" in found and is_billable(headings[found.index("seconds")]):
        return tuple(found)
    for target, heading_form in _TIME_HEADINGS.items():
        for position, heading in enumerate(headings):
            is_free = target not in found and found[position] in ("", "disposition", "date")
            if is_free and heading_form.fullmatch(folded(heading)) and _holds_times(records, position):
                found[position] = target
        if "answer_time" not in found:
            break
    return tuple(found)


def timing_of(
    duration_heading: str, starts: Sequence[str], answers: Sequence[str], ends: Sequence[str], durations: Sequence[str]
) -> Timing:
    """From the first records. A column that the file lacks has no cells."""
    if not answers or is_billable(duration_heading):
        return Timing.DURATION
    if _has_seconds(answers) and _has_seconds(ends):
        return Timing.ANSWER_TO_END
    unanswered = [duration for answer, duration in zip(answers, durations, strict=False) if re.search(NO_TIME, answer)]
    # If calls that only rang have no duration, it is already counted from the answer.
    leaves_out_ringing = bool(unanswered) and not amounts_in([cell.replace(":", "") for cell in unanswered])
    if _has_seconds(answers) and _has_seconds(starts) and not leaves_out_ringing:
        return Timing.DURATION_LESS_RINGING
    return Timing.DURATION_OF_ANSWERED


def _holds_times(records: Sequence[list[str]], position: int) -> bool:
    cells = [cell_at(record, position).strip() for record in records]
    return _has_seconds(cells) or any(map(_TIME_TO_THE_MINUTE.search, _times(cells)))


def _has_seconds(cells: Sequence[str]) -> bool:
    return any(map(_TIME_TO_THE_SECOND.search, _times(cells)))


def _times(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if not re.search(NO_TIME, cell)]
