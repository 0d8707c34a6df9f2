"""A line's amount: the sign that it gives the minutes, and whether minutes × rate come to it."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

from pvu_desk.display import counted, dollars, number, plain, unit_price
from pvu_desk.intake.files.cells import figure
from pvu_desk.intake.tables.entries import BillLine, EntryState, UsageEntry
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.problems import Problem
from pvu_desk.records.kinds import Unit
from pvu_desk.records.values import BadValue
from pvu_desk.rules.money import CENT, ZERO, to_cent

_MINUTES = ("intrastate_minutes", "interstate_minutes", "unknown_minutes", "ip_minutes", "billed_voip_minutes")
_SCALES: dict[str, Decimal] = {Unit.MINUTE: Decimal(1), Unit.HUNDRED_MINUTES: CENT}
UNITS = (Unit.MINUTE, Unit.HUNDRED_MINUTES, Unit.MINUTE_MILE)
_MOST_WARNINGS = 3


def sign_credit(texts: dict[str, str], is_marked: bool) -> bool:
    """Reports often print a credit's minutes without their sign. Rewrites the texts, and says if the line is one.
    `row_amount` is the amount of a row with both directions, for the second of them."""
    figures = _figures(texts)
    if not figures.get("amount") and (credited := figures.get("credit_amount")):
        figures["amount"], is_marked = credited, True
    is_credit = is_marked or min(figures.get("amount", ZERO), figures.get("row_amount", ZERO)) < 0
    minutes = {name: figures[name] for name in _MINUTES if figures.get(name)}
    if any(value < 0 for value in minutes.values()):
        # Signs that are given stand, as where minutes move from one column to another.
        texts.update({name: plain(value) for name, value in minutes.items()})
    elif is_credit:
        texts.update({name: plain(-value) for name, value in minutes.items()})
    if is_credit and figures.get("amount"):
        texts["amount"] = str(-abs(figures["amount"]))
    return is_credit


def _figures(texts: dict[str, str]) -> dict[str, Decimal]:
    """A cell that holds no figure is reported when the record is made."""
    figures = {}
    for name in (*_MINUTES, "amount", "credit_amount", "row_amount"):
        with suppress(BadValue):
            if texts.get(name) and (value := figure(texts[name])) is not None:
                figures[name] = value
    return figures


def comes_to_amount(entry: UsageEntry, unit: str) -> bool:
    """Whatever the signs."""
    line = entry.line
    if line.rate is None or line.amount is None:
        return True
    scale = _scale(line, unit)
    if line.kind and abs(line.minutes * line.rate * scale - line.amount) <= CENT:
        return True
    voip = ZERO if line.kind else entry.record.billed_voip_minutes
    if voip is None:
        voip = line.minutes * (entry.record.billed_pvu or 0) / 100
    if voip and line.interstate_rate is None:
        return abs(line.amount) <= abs(line.minutes * line.rate * scale) + CENT
    expected = (line.minutes - voip) * line.rate + voip * (line.interstate_rate or 0)
    with_interstate = expected + line.interstate_minutes * (line.interstate_rate or 0)
    # Minutes and amounts are both rounded.
    slack = 2 * CENT + abs(line.rate) * scale
    return any(abs(abs(amount * scale) - abs(line.amount)) <= slack for amount in (expected, with_interstate))


def disagreement(line: BillLine, unit: str = Unit.MINUTE) -> str:
    rate = abs(line.rate or ZERO)
    product = to_cent(line.minutes * rate * _scale(line, unit))
    per = "" if unit == Unit.MINUTE else f" per {unit}"
    return (
        f"{number(line.minutes)} minutes at {unit_price(rate)}{per} come to {dollars(product)}, but the amount is "
        f"{dollars(line.amount or ZERO)}."
    )


def amount_warnings(entries: Iterable[UsageEntry]) -> list[Problem]:
    """For lines that are taken. One whose rate would be taken from it too is refused instead."""
    taken = (entry for entry in entries if entry.state is EntryState.NEW and entry.line.amount)
    found = [(entry, cause) for entry in taken if (cause := _doubt(entry))]
    warnings = [entry.problem(f"{cause} The minutes are taken as they stand.", "amount") for entry, cause in found]
    if len(warnings) > _MOST_WARNINGS:
        more = counted(len(warnings) - _MOST_WARNINGS, "more line")
        warnings[_MOST_WARNINGS:] = [Problem(f"Minutes and amount also disagree on {more}.")]
    return warnings


def _doubt(entry: UsageEntry) -> str:
    line = entry.line
    if line.minutes < 0 and not line.is_credit:
        return f"The minutes are negative, but the amount is a charge of {dollars(line.amount or ZERO)}."
    if line.rate is None or line.kind is TrafficKind.UNKNOWN or (entry.record.element and line.rate):
        return ""
    return "" if any(comes_to_amount(entry, unit) for unit in UNITS) else disagreement(line)


def _scale(line: BillLine, unit: str) -> Decimal:
    return _SCALES.get(unit) or line.miles or ZERO
