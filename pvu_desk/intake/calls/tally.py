"""From groups of calls to minutes by carrier, direction and month, accounting for every record."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

import msgspec
from msgspec import Struct

from pvu_desk.display import counted, listed, plain, short_date
from pvu_desk.intake.calls.area_codes import PLACELESS_CODES, jurisdiction_between, listed_places
from pvu_desk.intake.calls.columns import was_answered
from pvu_desk.intake.calls.durations import LONGEST_CALL_HOURS, MANY_CALLS, is_billable, is_more_than_stray
from pvu_desk.intake.calls.fixed_width import NOT_A_CALL
from pvu_desk.intake.calls.query import SAMPLES_KEPT, Group
from pvu_desk.intake.calls.questions import Missing, Unanswered, how_read
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.intake.files.cells import unguarded
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.headings import jurisdiction_of
from pvu_desk.problems import Problem
from pvu_desk.records.kept import StudyTotal
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, folded, parse_code, parse_value, tidy
from pvu_desk.rules.dates import month_end
from pvu_desk.vocabulary import Direction

Read = Sequence[tuple[CallFile, Sequence[Group]]]

_LONGEST_AVERAGE_HOURS = 2
_NO_IP_CALLS = (
    "No call was to or from an IP line, so there are no IP minutes. Check that the list of IP lines is not empty, "
    "and holds this company's numbers for these dates."
)
_FAULTS = {
    "too-long": f"a duration over {LONGEST_CALL_HOURS} hours, which no call has",
    "surplus": "more cells than there are headings",
    "rounded": "a telephone number that Excel has rounded, such as 3.6E+09",
    "date": "no readable date",
    "seconds": "no readable duration",
    "day-first": "a date with the day first",
}


class Tally(Struct):
    totals: list[StudyTotal]
    records: int
    left_out: Counter[str]
    unknown_trunks: list[str]
    has_day_first_dates: bool
    unlisted_codes: Counter[int] = msgspec.field(default_factory=Counter)  # their calls, whether or not given a state
    notes: list[str] = []

    @property
    def counted(self) -> int:
        return sum(total.calls for total in self.totals)

    def accounting(self) -> list[str]:
        return [
            f"Read {self.records:,} records: {self.counted:,} counted, {self.records - self.counted:,} left out.",
            *(f"Left out: {count:,} with {why}." for why, count in self.left_out.most_common()),
            *self.notes,
        ]


class _Sums(Struct):
    calls: int = 0
    unsignaled: int = 0
    seconds: dict[str, Decimal] = {}
    samples: list[str] = []


class _LeftOut(Exception):
    pass


def tally(read: Read, company: str, names: Names, trunks: Mapping[str, str], area_codes: Mapping[int, str]) -> Tally:
    sums: dict[tuple[str, str, date], _Sums] = defaultdict(_Sums)
    left_out: Counter[str] = Counter()
    unlisted_codes: Counter[int] = Counter()
    unknown_trunks: set[str] = set()
    days: list[date] = []
    for file, group, repeated in _with_repeats(read):
        try:
            if repeated:
                raise _LeftOut(f"the same calls in “{file.member}” as in “{repeated.member}”")
            direction = _direction(file, group)
            unlisted_codes.update(dict.fromkeys(_unlisted_codes(group), group.records))
            key = (
                _carrier(file, group, names, trunks, unknown_trunks),
                direction,
                month_end(group.period_end or date.min),
            )
            jurisdiction = _jurisdiction(group, area_codes)
        except _LeftOut as why:
            left_out[str(why)] += group.records
            continue
        _add(sums[key], group, direction, jurisdiction)
        days += filter(None, (group.first_day, group.last_day))
    span = min(days, default=date.min), max(days, default=date.max)
    groups = [group for _, groups in read for group in groups]
    return Tally(
        [_total(company, *key, month_sums, *span) for key, month_sums in sorted(sums.items())],
        sum(group.records for group in groups),
        left_out,
        sorted(unknown_trunks),
        any(group.fault == "day-first" for group in groups),
        unlisted_codes,
        [
            *filter(None, dict.fromkeys(how_read(file) for file, _ in read)),
            *_code_notes(unlisted_codes, area_codes),
            *([_NO_IP_CALLS] if sums and not any(group.from_ip or group.to_ip for group in groups) else []),
        ],
    )


def check_durations(file: CallFile, groups: Sequence[Group]) -> None:
    """Of the whole file, whose first records may have looked like calls."""
    too_long = sum(group.records for group in groups if group.fault == "too-long")
    timed = [group for group in groups if not group.fault]
    calls, hours = sum(group.records for group in timed), sum(group.seconds or Decimal(0) for group in timed) / 3600
    if is_more_than_stray(too_long, calls + too_long):
        cause = f"{counted(too_long, 'record')} of {calls + too_long:,} would last over {LONGEST_CALL_HOURS} hours."
    elif calls >= MANY_CALLS and hours > calls * _LONGEST_AVERAGE_HOURS:
        cause = f"The records would last {hours / calls:.0f} hours on average."
    else:
        return
    cause += " These cannot be calls. Check the column and its unit."
    raise Unanswered({Missing.DURATION: Problem(cause, file.sample.file, file.heading_of("seconds"))})


def _with_repeats(read: Read) -> Iterator[tuple[CallFile, Group, CallFile | None]]:
    """Each group, with the earlier file that has exactly the same calls on that day, if one does."""
    first_seen: dict[tuple[date | None, int], CallFile] = {}
    for file, groups in read:
        fingerprints: Counter[date | None] = Counter()
        for group in groups:
            fingerprints[group.period_end] += group.fingerprint
        for group in groups:
            first = first_seen.setdefault((group.period_end, fingerprints[group.period_end]), file)
            yield file, group, first if first is not file and group.fingerprint and group.period_end else None


def _unlisted_codes(group: Group) -> set[int]:
    if not group.code_pair or tidy(group.jurisdiction or ""):
        return set()
    return {code for code in divmod(group.code_pair, 1000) if code and code not in listed_places()} - PLACELESS_CODES


def _code_notes(unlisted: Counter[int], given: Mapping[int, str]) -> list[str]:
    unknown = [f"{code} ({counted(calls, 'call')})" for code, calls in unlisted.most_common() if not given.get(code)]
    return [f"Area codes not known, whose minutes count as unknown: {listed(unknown)}."] if unknown else []


def _direction(file: CallFile, group: Group) -> str:
    text = tidy(group.direction or file.layout.given.get("direction", ""))
    if group.disposition == NOT_A_CALL:
        raise _LeftOut("a header, a trailer or another record that is not a call")
    if group.fault and {folded(cell or "") for cell in (group.direction, group.cic, group.disposition)} & (
        set(map(folded, file.headings)) - {""}
    ):
        raise _LeftOut("the headings repeated")
    if not was_answered(file.heading_of("disposition"), group.disposition or "", _has_billable_time(file, group)):
        raise _LeftOut("no answer")
    if group.fault:
        raise _LeftOut(_FAULTS[group.fault])
    try:
        return str(parse_value(TABLES["usage"].columns["direction"], text))
    except BadValue:
        raise _LeftOut("a direction that is neither originating nor terminating") from None


def _has_billable_time(file: CallFile, group: Group) -> bool:
    return group.is_timed and is_billable(file.heading_of("seconds"))


def _carrier(file: CallFile, group: Group, names: Names, trunks: Mapping[str, str], unknown_trunks: set[str]) -> str:
    cic, trunk = unguarded(tidy(group.cic or file.layout.given.get("cic", ""))), tidy(group.trunk_group or "")
    if not cic.strip("0") and trunk:
        if not trunks.get(trunk):
            unknown_trunks.add(trunk)
            raise _LeftOut(f"trunk group {trunk}, which stands for no carrier")
        cic = trunks[trunk]
    if found := trunks.get(cic) or names.carrier(cic):
        return found
    if not cic.strip("0") or len(cic) > 4:
        unknown_trunks.update([cic] if len(cic) > 4 else [])
        raise _LeftOut("no carrier code")
    return parse_code(cic)


def _jurisdiction(group: Group, area_codes: Mapping[int, str]) -> str:
    text = tidy(group.jurisdiction or "")
    if group.code_pair and not text:
        return jurisdiction_between(*divmod(group.code_pair, 1000), area_codes)
    jurisdiction = jurisdiction_of(text) if text else group.by_numbers
    if jurisdiction in ("", "local"):
        raise _LeftOut(
            "local jurisdiction, which is not access" if jurisdiction else "a jurisdiction that is not understood"
        )
    return jurisdiction


def _add(sums: _Sums, group: Group, direction: str, jurisdiction: str) -> None:
    # The company's own end user is called on a terminating call, and calls on an originating one.
    is_ip = group.to_ip if direction == "terminating" else group.from_ip
    buckets = [jurisdiction]
    if is_ip:
        buckets += ["any ip", f"{jurisdiction} ip"]
    if group.to_toll_free and direction == Direction.ORIGINATING:
        buckets.append(f"{jurisdiction} toll-free")
    for bucket in buckets:
        sums.seconds[bucket] = sums.seconds.get(bucket, Decimal(0)) + (group.seconds or 0)
    sums.calls += group.records
    if group.unsignaled and direction == "terminating":
        sums.unsignaled += group.records
        sums.samples += group.samples or []


def _total(company: str, cic: str, direction: str, last_day: date, sums: _Sums, first: date, last: date) -> StudyTotal:
    def minutes(bucket: str) -> int:
        return math.ceil(sums.seconds.get(bucket, Decimal(0)) / 60)

    return StudyTotal(
        number=0,
        company=company,
        cic=cic,
        direction=Direction(direction),
        start=max(last_day.replace(day=1), first),
        end=min(last_day, last),
        calls=sums.calls,
        intrastate_minutes=minutes("intrastate"),
        ip_minutes=minutes("intrastate ip"),
        unknown_minutes=minutes("unknown"),
        interstate_minutes=minutes("interstate"),
        all_ip_minutes=minutes("any ip"),
        toll_free_intrastate_minutes=minutes("intrastate toll-free"),
        toll_free_unknown_minutes=minutes("unknown toll-free"),
        unsignaled_calls=sums.unsignaled,
        samples="\n".join(map(_sample, sorted(sums.samples)[:SAMPLES_KEPT])),
    )


def _sample(packed: str) -> str:
    day, called, seconds = packed.split("|")
    number = f"{called[:3]}-{called[3:6]}-{called[6:]}" if called != "0" else "an unrecorded number"
    return f"{short_date(date.fromisoformat(day))}: to {number}, {plain(Decimal(seconds))} seconds"
