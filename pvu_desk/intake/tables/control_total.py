"""Tying what is taken and what is left out to the export's own minutes and dollars."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, auto
from typing import Self

from msgspec import Struct

from pvu_desk.display import dollars, listed, number
from pvu_desk.intake.tables.entries import TOTAL_NOTE, AnyEntry, BillLine, EntryState, holding, still_new
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.records.facts import Usage

_KINDS = {
    TrafficKind.INTERSTATE: "interstate",
    TrafficKind.LOCAL: "local",
    TrafficKind.OTHER: "not billed by the minute",
}


class _Sum(Struct):
    minutes: Decimal = Decimal(0)
    amount: Decimal = Decimal(0)

    def add(self, lines: Sequence[BillLine]) -> Self:
        self.minutes += sum([line.minutes for line in lines if line.kind is not TrafficKind.OTHER])
        self.amount += sum([line.amount for line in lines if line.amount])
        return self

    def words(self, with_dollars: bool) -> str:
        if with_dollars and self.amount and not self.minutes:
            return dollars(self.amount)
        return f"{number(self.minutes)} minutes" + (f" and {dollars(self.amount)}" if with_dollars else "")


def _share(state: EntryState, kind: TrafficKind) -> str:
    if state == EntryState.LEFT_OUT:
        return _KINDS.get(kind, "left out for other reasons")
    return "in error" if state == EntryState.ERROR else "taken"


def tie_out(entries: list[AnyEntry]) -> list[str]:
    """Nothing for a plain table that is taken whole, whose control total says it all."""
    shares: dict[str, _Sum] = defaultdict(_Sum, taken=_Sum())
    sheets, alike = defaultdict(list), defaultdict(list)
    for entry in entries:
        sheets[entry.source].append(entry)
        line = entry.line
        if entry.note != TOTAL_NOTE and (line.minutes or line.amount or line.interstate_minutes):
            alike[entry.state, line.kind].append(line)
    for (state, kind), group in alike.items():
        shares[_share(state, kind)].add(group)
        if beside := [line.interstate_minutes for line in group if line.interstate_minutes]:
            shares["interstate"].minutes += sum(beside)
    whole = _Sum()
    for total in shares.values():
        whole.minutes += total.minutes
        whole.amount += total.amount
    priced = any(entry.line.amount is not None for entry in entries)
    lines = []
    if priced or len(shares) > 1:
        parts = "; ".join(f"{share}, {total.words(priced)}" for share, total in shares.items())
        elements = {entry.record.element for entry in holding(Usage, still_new(entries))}
        aside = " As in the export, a minute counts once for each rate element." if len(elements) > 1 else ""
        lines.append(f"The lines add up to {whole.words(priced)}: {parts}.{aside}")
    return lines + [verdict for rows in sheets.values() if (verdict := _against_total_line(rows)[1])]


class Tie(Enum):
    """How a sheet's lines stand to its own total."""

    NO_TOTAL = auto()
    AGREES = auto()
    DIFFERS = auto()


class SheetTotal(Struct, frozen=True, kw_only=True):
    """All of a sheet's lines, taken or not, as its own total would count them."""

    minutes: Decimal
    amount: Decimal | None
    tie: Tie


def sheet_total(entries: list[AnyEntry]) -> SheetTotal:
    lines = [entry.line for entry in entries if entry.note != TOTAL_NOTE]
    whole = _Sum().add(lines)
    tie, _ = _against_total_line(entries)
    return SheetTotal(
        minutes=whole.minutes + sum(line.interstate_minutes for line in lines),
        amount=whole.amount if any(line.amount is not None for line in lines) else None,
        tie=tie,
    )


def _against_total_line(entries: list[AnyEntry]) -> tuple[Tie, str]:
    """Of the sheet's last line with figures, if that is a total of more than the rows just above it."""
    figured = [entry for entry in entries if entry.line.minutes or entry.line.amount]
    if not figured or figured[-1].note != TOTAL_NOTE:
        return Tie.NO_TOTAL, ""
    total, rows = figured[-1], [entry for entry in figured if entry.note != TOTAL_NOTE]
    whole, tail = _Sum().add([entry.line for entry in rows]), _Sum()
    # An export's total may add in its queries, or leave out the VoIP minutes that stand in another column.
    counts = sum(entry.line.minutes for entry in rows)
    voip = sum(entry.line.voip_beside for entry in rows)
    minutes_tie = total.line.minutes in (0, whole.minutes, counts, counts - voip)
    amount_ties = total.line.amount in (None, whole.amount)
    if minutes_tie and amount_ties:
        return Tie.AGREES, f"That agrees with the total in {total.place}."
    if len(rows) < len(figured) - 1:
        for entry in reversed(rows[1:]):
            tail.add([entry.line])
            if total.line.minutes in (0, tail.minutes) and total.line.amount in (None, tail.amount):
                return Tie.NO_TOTAL, ""
    differences = []
    if not minutes_tie:
        differences.append(f"{number(total.line.minutes)} minutes where its lines have {number(whole.minutes)}")
    if not amount_ties:
        differences.append(f"{dollars(total.line.amount or Decimal(0))} where its lines have {dollars(whole.amount)}")
    return (
        Tie.DIFFERS,
        f"Warning: the total in {total.place} is {listed(differences)}. Lines may be missing from the file.",
    )
