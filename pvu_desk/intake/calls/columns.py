"""What each column of call records is: by its heading, or by the layout of a switch that writes none."""

import re
from collections.abc import Sequence

from msgspec import Struct

from pvu_desk.intake.calls.durations import duration_rank, is_billable
from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.tables.headings import ranked_names
from pvu_desk.intake.tables.layout import HEADING_SEARCH_ROWS
from pvu_desk.records.values import folded

CALL_COLUMNS = {
    "date": "Date",
    "cic": "CIC",
    "trunk_group": "Trunk group",
    "direction": "Direction",
    "calling": "Calling number",
    "called": "Called number",
    "seconds": "Duration",
    "charge_number": "Charge number",
    "jurisdiction": "Jurisdiction",
    "disposition": "Answered or not",
    "call_id": "Call id",
    "answer_time": "Answer time",
    "end_time": "End time",
}
_SYNONYMS = {
    "date": (
        "call date, connect date, start date, date time, start time, connect time, timestamp, record date, start, "
        "start stamp, start date time, call start, call start time, start epoch, epoch, unix time, call time, time"
    ),
    "cic": "cic code, carrier code, carrier id, carrier, ocn",
    "trunk_group": "trunk, tg, tgn, trunk group number, trunk group id",
    "direction": "dir, call direction, o t, orig term",
    "calling": (
        "calling number, calling party number, calling party, calling no, cpn, ani, from number, originating number, "
        "caller id number, caller number, src, from, a number, from uri, sip from, caller id, caller, clid, source"
    ),
    "called": (
        "called number, called party number, called party, called no, dialed number, dnis, to number, terminating "
        "number, destination number, dst, to, b number, to uri, sip to, callee, destination"
    ),
    "charge_number": "cn, charge no, billing number, btn",
    "jurisdiction": "juris, jur",
    "disposition": "call disposition, answered, call status, call result, status, result, hangup cause",
    "call_id": (
        "unique id, unique call id, call uuid, uuid, call guid, guid, sip call id, global call id, call identifier, "
        "call reference, call ref, cdr id, session id, record id, id"
    ),
}
_NAMES = ranked_names({name: [name, *synonyms.split(", ")] for name, synonyms in _SYNONYMS.items()})
_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}\b.*")
_LONG_NUMBER = re.compile(r"[(+]?\d[\d\s().-]{6,}")
_FEWEST_COLUMNS = 4
_UNANSWERED = re.compile(
    r"no(t|user)?(answer(ed)?|response)|unanswered|(user)?busy|fail(ed|ure)?|(originator)?cancel(l?ed)?|missed|"
    r"abandoned|(call)?rejected|\w*congestion|chanunavail|incomplete|unallocatednumber|noroutedestination|"
    r"[4-6]\d\d[a-z]*"  # SIP's codes for failure
)


class SwitchLayout(Struct, frozen=True):
    """The columns that a switch writes with no headings, by the names in its own manual. More may follow them."""

    name: str
    headings: list[str]
    call_id_position: int  # counted from 0, where the switch is set to log one

    def fits(self, row: list[str]) -> bool:
        forms = {"start": _DATE.pattern, "end": _DATE.pattern, "duration": r"\d+", "billsec": r"\d+"}
        return bool(re.fullmatch(r"[A-Z_ ]+", cell_at(row, len(self.headings) - 1))) and all(
            re.fullmatch(form, cell_at(row, position))
            for position, heading in enumerate(self.headings)
            if (form := forms.get(heading.removesuffix("_stamp")))
        )


_ASTERISK_CALL = "channel dstchannel lastapp lastdata start answer end duration billsec disposition"
_SWITCHES = [
    SwitchLayout(name, headings.split(), call_id_position)
    for name, headings, call_id_position in (
        ("Asterisk's Master.csv", f"accountcode src dst dcontext clid {_ASTERISK_CALL}", 16),
        ("Asterisk's custom Master.csv", f"clid src dst dcontext {_ASTERISK_CALL}", 16),
        (
            "FreeSWITCH's Master.csv",
            "caller_id_name caller_id_number destination_number context start_stamp answer_stamp end_stamp duration "
            "billsec hangup_cause",
            10,
        ),
    )
]


def match_headings(headings: Sequence[str]) -> tuple[str, ...]:
    matches = [
        _NAMES.get(folded(heading), (0, "")) if (rank := duration_rank(heading)) is None else (rank, "seconds")
        for heading in headings
    ]
    best = {target: rank for rank, target in sorted(matches, reverse=True)}
    return tuple(target if rank == best[target] else "" for rank, target in matches)


def without_ringing(headings: Sequence[str], remembered: Sequence[str]) -> tuple[str, ...]:
    """Remembered columns, with billable time, the answer and the call id taken wherever the file has them."""
    targets = list(remembered)
    for position, target in enumerate(match_headings(headings)[: len(targets)]):
        if target == "seconds" and is_billable(headings[position]) and not targets[position]:
            taken = [index for index, chosen in enumerate(targets) if chosen == target]
            if len(taken) == 1 and not is_billable(headings[taken[0]]):
                targets[taken[0]], targets[position] = "", target
        elif target in ("disposition", "call_id") and target not in targets and not targets[position]:
            targets[position] = target
    return tuple(targets)


def was_answered(heading: str, disposition: str, has_billable_time: bool) -> bool:
    if folded(heading) == "answered" and folded(disposition) in ("no", "n", "false", "f", "0"):
        return False
    # A hangup cause tells how a call ended, and one that was answered and then passed on may end busy.
    return ("cause" in folded(heading) and has_billable_time) or not _UNANSWERED.fullmatch(folded(disposition))


def heading_row(rows: Sequence[list[str]]) -> int | None:
    def known(index: int) -> int:
        return sum(map(bool, match_headings(rows[index])))

    candidates = [
        index
        for index, row in enumerate(rows[:HEADING_SEARCH_ROWS])
        if not any(map(_shape, row)) and (len(row) >= _FEWEST_COLUMNS or known(index) > 1)
    ]
    return max(candidates, key=lambda index: (known(index), len(rows[index])), default=None)


def switch_of(rows: Sequence[list[str]]) -> SwitchLayout | None:
    records = [row for row in rows if len(row) >= _FEWEST_COLUMNS]
    return next((switch for switch in _SWITCHES if sum(map(switch.fits, records)) * 2 > len(records)), None)


def shapes_of(rows: Sequence[list[str]], width: int) -> list[str]:
    """What each column mostly holds, which is all that tells one file with no headings from another."""
    columns = ([_shape(cell_at(row, position)) for row in rows] for position in range(width))
    return [max(("date", "number", ""), key=shapes.count) for shapes in columns]


def _shape(cell: str) -> str:
    return "date" if _DATE.fullmatch(cell.strip()) else "number" if _LONG_NUMBER.fullmatch(cell.strip()) else ""
