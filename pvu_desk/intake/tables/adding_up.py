"""Adding the lines of one bill, element and kind of traffic into one row, with no minute counted twice."""

from collections import defaultdict
from decimal import Decimal
from itertools import chain
from operator import attrgetter
from typing import TypeVar

from msgspec.structs import replace

from pvu_desk.intake.tables.entries import TOTAL_NOTE, Entry, EntryState, UsageEntry, holding, still_new
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.problems import Problem
from pvu_desk.records.facts import Facility, Usage

Billed = TypeVar("Billed", bound=Usage | Facility)
# The first of each is the one that a subtotal is tested by.
ADDED_UP: dict[type, dict[str, str]] = {
    Usage: {
        "intrastate_minutes": "intrastate minutes",
        "unknown_minutes": "unknown minutes",
        "ip_minutes": "IP minutes",
        "billed_voip_minutes": "",
    },
    Facility: {"quantity": "quantity"},
}
_NONE = Decimal(0)
_TWICE = "The same row stands twice."


def add_up(group: list[Entry[Billed]], asker: Asker) -> None:
    """`group` has one key. Its first line that counts becomes the sum."""
    amounts = list(ADDED_UP[type(group[0].record)])
    seen: dict[object, Entry[Billed]] = {}
    parts = []
    for entry in _without_subtotals(_from_one_export(group), amounts[0]):
        line = entry.line
        twin = seen.setdefault((entry.detail, line.kind, line.adjusts, line.minutes < 0), entry)
        if twin is entry or _counts_again(twin, entry, asker):
            parts.append(entry)
    if len(parts) < 2:
        return
    first = parts[0]
    if any(part.line.adjusts for part in parts):
        _factors_to_minutes(holding(Usage, parts))
    # The PIU bears only on minutes of unknown jurisdiction, so rows without any need not agree on it.
    with_piu = [part for part in parts if getattr(part.record, "unknown_minutes", True)]
    if not (_agree(parts, "billed_pvu") and _agree(with_piu, "piu")):
        return
    records = [part.record for part in parts]
    sums = {
        name: sum(values, _NONE)
        for name in amounts
        if (values := [value for value in map(attrgetter(name), records) if value is not None])
    }
    invoices = ", ".join(dict.fromkeys(record.invoice for record in records if record.invoice))
    if "billed_voip_minutes" in sums:
        first.record = replace(first.record, end_offices=_rounded_parts(holding(Usage, parts)))
    first.record = replace(first.record, piu=(with_piu or parts)[0].record.piu, invoice=invoices, **sums)
    first.note = f"The sum of {len(parts)} rows."
    state, note = EntryState.SUMMED, f"Added into {first.place}."
    for entry in parts[1:]:
        entry.state, entry.note = state, note


def _factors_to_minutes(parts: list[UsageEntry]) -> None:
    """Minutes taken back at one PVU and billed again at another can be netted only as VoIP minutes."""
    rows = [part.record for part in parts]
    if len({row.billed_pvu for row in rows}) == 1 or any(row.unknown_minutes or row.ip_minutes for row in rows):
        return
    for part, row in zip(parts, rows, strict=True):
        if row.billed_pvu is not None:
            voip = row.intrastate_minutes * row.billed_pvu / 100
            part.record = replace(row, billed_pvu=None, billed_voip_minutes=voip)


def _rounded_parts(parts: list[UsageEntry]) -> int | None:
    offices = sum({part.detail: part.record.end_offices or 1 for part in parts}.values())
    count = max(offices, sum(bool(part.record.billed_voip_minutes) for part in parts))
    return min(count, 9999) if count > 1 else None


def _agree(parts: list[Entry[Billed]], name: str) -> bool:
    odd = [part for part in parts[1:] if getattr(part.record, name) != getattr(parts[0].record, name)]
    for entry in odd:
        cause = f"It is part of the same bill as {parts[0].place}, but differs here, so the two cannot be summed."
        entry.refuse(entry.problem(cause, name))
    return not odd


def _from_one_export(group: list[Entry[Billed]]) -> list[Entry[Billed]]:
    """Files may each hold some of a bill's end offices. Two that hold the same ones are two exports of that bill."""
    by_sheet: dict[Source, list[Entry[Billed]]] = defaultdict(list)
    for entry in group:
        by_sheet[entry.source].append(entry)
    kept, *others = by_sheet.values()
    if not others or not any(entry.record.element for entry in holding(Usage, group)):
        return group
    for other in others:
        if not any(_may_coincide(one, another) for one in kept for another in other):
            kept = kept + other
            continue
        same = _minutes(kept) == _minutes(other)
        for entry in other:
            if same:
                entry.leave_out(f"The same minutes stand in {kept[0].source.sheet.label}.")
            else:
                cause = f"The same bill stands in {kept[0].place} with other minutes. Import only the right file."
                entry.refuse(entry.problem(cause))
    return kept


def _minutes(entries: list[Entry[Billed]]) -> Decimal:
    return sum((entry.record.intrastate_minutes for entry in holding(Usage, entries)), Decimal(0))


def _may_coincide(one: Entry[Billed], other: Entry[Billed]) -> bool:
    mine, theirs = set(one.detail), set(other.detail)
    kinds = {one.line.kind, other.line.kind}
    return (mine <= theirs or theirs <= mine) and (len(kinds) == 1 or TrafficKind.UNSTATED in kinds)


def _counts_again(twin: Entry[Billed], entry: Entry[Billed], asker: Asker) -> bool:
    """For two rows of one bill that nothing tells apart."""
    problem = Problem(
        f"It overlaps {twin.place}: the same bill and period, and no end office or BAN differs. They may be "
        "parts to add up, or the same minutes twice.",
        entry.place,
        "from",
    )
    same = replace(entry.record, invoice=twin.record.invoice) == twin.record
    answer = "once" if same and entry.source is not twin.source else asker.ask(Topic.REPEATS, problem)
    # A detailed bill has one line for each end office and element, so an exact copy of it holds no new minutes.
    copied = same and any(entry.detail) and isinstance(entry.record, Usage) and bool(entry.record.element)
    if same and (answer == "once" or (answer and copied)):
        entry.leave_out(_TWICE)
    elif answer != "sum":
        entry.refuse(problem)
    return entry.state == EntryState.NEW


def _without_subtotals(group: list[Entry[Billed]], amount: str) -> list[Entry[Billed]]:
    """Among a bill's rows by end office or BAN, one that names fewer of those is a subtotal, if it adds up."""

    def named(entry: Entry[Billed]) -> int:
        return len(entry.detail) - entry.detail.count("") - entry.detail.count("all")

    details = {entry.detail for entry in group}
    if len(set(map(len, details))) == 1 and {"", "all"}.isdisjoint(chain(*details)):
        return still_new(group)
    most = max(map(named, group))
    parts = [entry for entry in group if named(entry) == most]
    for entry in (entry for entry in group if named(entry) < most and not entry.line.adjusts):
        under = [
            part
            for part in parts
            if entry.line.kind in (TrafficKind.UNSTATED, part.line.kind)
            and all(mine in ("", "all", theirs) for mine, theirs in zip(entry.detail, part.detail, strict=False))
        ]
        if getattr(entry.record, amount) == sum(getattr(part.record, amount) for part in under):
            entry.leave_out(TOTAL_NOTE)
        elif under:
            entry.refuse(
                entry.problem(
                    f"It is for the same bill as {under[0].place}, but names no end office or BAN and is not the "
                    "subtotal of the rows that do. Name one, or remove the row."
                )
            )
    return still_new(group)
