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
from pvu_desk.intake.calls.query import SAMPLES_KEPT, Group, IdUse, SampleCall
from pvu_desk.intake.calls.questions import Missing, Unanswered, how_read, how_timed
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.intake.files.cells import unguarded
from pvu_desk.intake.names import Names
from pvu_desk.intake.traffic import TrafficKind, jurisdiction_of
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
_REPEAT = "the same call id, time, numbers and duration as another record"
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


class _Month(Struct, frozen=True, order=True):
    """One carrier's calls in one direction in one month."""

    cic: str
    direction: str
    last_day: date


class _Counted(Struct, frozen=True):
    group: Group
    jurisdiction: str


class _LeftOut(Exception):
    pass


def tally(read: Read, company: str, names: Names, trunks: Mapping[str, str], area_codes: Mapping[int, str]) -> Tally:
    months: dict[_Month, list[_Counted]] = defaultdict(list)
    left_out: Counter[str] = Counter()
    unlisted_codes: Counter[int] = Counter()
    unknown_trunks: set[str] = set()
    days: list[date] = []
    repeats: list[Group] = []
    for file, group, repeated in _with_repeats(read):
        try:
            if repeated:
                raise _LeftOut(f"the same calls in “{file.member}” as in “{repeated.member}”")
            direction = _direction(file, group)
            if group.id_use == IdUse.REPEAT:
                repeats.append(group)
                raise _LeftOut(_REPEAT)
            unlisted_codes.update(dict.fromkeys(_unlisted_codes(group), group.records))
            month = _Month(
                _carrier(file, group, names, trunks, unknown_trunks), direction, month_end(group.period_end or date.min)
            )
            jurisdiction = _jurisdiction(group, area_codes)
        except _LeftOut as why:
            left_out[str(why)] += group.records
            continue
        months[month].append(_Counted(group, jurisdiction))
        days += filter(None, (group.first_day, group.last_day))
    span = min(days, default=date.min), max(days, default=date.max)
    groups = [group for _, groups in read for group in groups]
    return Tally(
        totals=[_total(company, month, months[month], *span) for month in sorted(months)],
        records=sum(group.records for group in groups),
        left_out=left_out,
        unknown_trunks=sorted(unknown_trunks),
        has_day_first_dates=any(group.fault == "day-first" for group in groups),
        unlisted_codes=unlisted_codes,
        notes=[
            *filter(None, dict.fromkeys(how_read(file) for file, _ in read)),
            *filter(None, dict.fromkeys(how_timed(file) for file, _ in read)),
            *_id_notes([part.group for calls in months.values() for part in calls], repeats),
            *_code_notes(unlisted_codes, area_codes),
            *([_NO_IP_CALLS] if months and not any(group.from_ip or group.to_ip for group in groups) else []),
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
    if not group.area_codes or tidy(group.jurisdiction or ""):
        return set()
    return {code for code in group.area_codes if code and code not in listed_places()} - PLACELESS_CODES


def _code_notes(unlisted: Counter[int], given: Mapping[int, str]) -> list[str]:
    unknown = [f"{code} ({counted(calls, 'call')})" for code, calls in unlisted.most_common() if not given.get(code)]
    return [f"Area codes not known, whose minutes count as unknown: {listed(unknown)}."] if unknown else []


def _id_notes(counted_groups: Sequence[Group], repeats: Sequence[Group]) -> Iterator[str]:
    if ids := sorted({tidy(call_id) for group in repeats for call_id in group.repeated_ids or ()}):
        lead = "Repeated call ids" if len(ids) < SAMPLES_KEPT else "The first of the repeated call ids"
        yield f"{lead}: {listed(ids[:SAMPLES_KEPT])}."
    if shared := sum(group.records for group in counted_groups if group.id_use == IdUse.SHARED):
        yield (
            f"Counted, though {counted(shared, 'record has', 'records have')} the call id of another: the time, "
            "numbers or duration differ, as in the parts of one call."
        )


def _direction(file: CallFile, group: Group) -> str:
    text = tidy(group.direction or file.layout.given.get("direction", ""))
    if group.disposition == NOT_A_CALL:
        raise _LeftOut("a header, a trailer or another record that is not a call")
    if group.fault and {folded(cell or "") for cell in (group.direction, group.cic, group.disposition)} & (
        set(map(folded, file.headings)) - {""}
    ):
        raise _LeftOut("the headings repeated")
    has_billable_time = _has_billable_time(file, group)
    if not (
        group.is_answered and was_answered(file.heading_of("disposition"), group.disposition or "", has_billable_time)
    ):
        raise _LeftOut("no answer")
    if group.fault:
        raise _LeftOut(_FAULTS[group.fault])
    try:
        return str(parse_value(TABLES["usage"].columns["direction"], text))
    except BadValue:
        raise _LeftOut("a direction that is neither originating nor terminating") from None


def _has_billable_time(file: CallFile, group: Group) -> bool:
    return group.is_timed and (is_billable(file.heading_of("seconds")) or "answer_time" in file.layout.targets)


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
    if group.area_codes and not text:
        return jurisdiction_between(group.area_codes[0], group.area_codes[1], area_codes)
    jurisdiction = jurisdiction_of(text) if text else group.by_numbers
    if jurisdiction in ("", "local"):
        raise _LeftOut(
            "local jurisdiction, which is not access" if jurisdiction else "a jurisdiction that is not understood"
        )
    return jurisdiction


def _minutes(calls: Sequence[_Counted], jurisdiction: TrafficKind | None = None) -> int:
    groups = (part.group for part in calls if jurisdiction in (None, part.jurisdiction))
    return math.ceil(sum((group.seconds or Decimal(0) for group in groups), Decimal(0)) / 60)


def _total(company: str, month: _Month, calls: Sequence[_Counted], first: date, last: date) -> StudyTotal:
    is_terminating = month.direction == Direction.TERMINATING
    # The company's own end user is called on a terminating call, and calls on an originating one.
    ip_calls = [part for part in calls if (part.group.to_ip if is_terminating else part.group.from_ip)]
    toll_free = [part for part in calls if part.group.to_toll_free and not is_terminating]
    unsignaled = [part.group for part in calls if part.group.unsignaled and is_terminating]
    samples = sorted(sample for group in unsignaled for sample in group.samples or ())
    return StudyTotal(
        number=0,
        company=company,
        cic=month.cic,
        direction=Direction(month.direction),
        start=max(month.last_day.replace(day=1), first),
        end=min(month.last_day, last),
        calls=sum(part.group.records for part in calls),
        intrastate_minutes=_minutes(calls, TrafficKind.INTRASTATE),
        ip_minutes=_minutes(ip_calls, TrafficKind.INTRASTATE),
        unknown_minutes=_minutes(calls, TrafficKind.UNKNOWN),
        interstate_minutes=_minutes(calls, TrafficKind.INTERSTATE),
        all_ip_minutes=_minutes(ip_calls),
        toll_free_intrastate_minutes=_minutes(toll_free, TrafficKind.INTRASTATE),
        toll_free_unknown_minutes=_minutes(toll_free, TrafficKind.UNKNOWN),
        unsignaled_calls=sum(group.records for group in unsignaled),
        samples="\n".join(map(_sample_text, samples[:SAMPLES_KEPT])),
    )


def _sample_text(sample: SampleCall) -> str:
    day, called, seconds = sample
    digits = str(called)
    number = f"{digits[:3]}-{digits[3:6]}-{digits[6:]}" if called else "an unrecorded number"
    return f"{short_date(day)}: to {number}, {plain(seconds)} seconds"
