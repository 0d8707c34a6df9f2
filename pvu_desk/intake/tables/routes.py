"""The rates on a bill's lines: what unit they are in, and where one element has several at once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import IntEnum, auto

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import plain
from pvu_desk.intake.tables.amounts import UNITS, comes_to_amount, disagreement
from pvu_desk.intake.tables.entries import EntryState, UsageEntry
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.progress import Progress, watched
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Rate
from pvu_desk.records.values import folded
from pvu_desk.vocabulary import Direction

_CENT = Decimal("0.01")
_AT_INTERSTATE_RATES = (TrafficKind.VOIP, TrafficKind.INTERSTATE)
_BY_DISTANCE = re.compile(r"facility|mile", re.I)
_TYPE_THEM = "Or leave the column of rates unused, and type them under Rates."


class Evidence(IntEnum):
    """What kind of line shows a rate, the most trusted first. The interstate rate is best shown by VoIP minutes."""

    SURE = auto()
    INTERSTATE_LINE = auto()
    UNUSED = auto()
    CORRECTING = auto()
    REVERSED = auto()


class RateOnLine(Struct, frozen=True, gc=False):
    """A rate as some line shows it."""

    side: str  # intrastate or interstate
    start: date
    end: date
    evidence: Evidence
    rate: Decimal


class RateScope(Struct, frozen=True, gc=False):
    """All that a rate may depend on, besides the element and the day."""

    cic: str
    office: str
    miles: Decimal | None
    route: str  # where the file itself names one


class RouteRates(Struct):
    """All that the lines show of the rates of one element on one route."""

    example: UsageEntry
    unit: str
    name: str
    miles: Decimal | None
    rates_shown: dict[RateOnLine, UsageEntry]
    others: list["RouteRates"] = []  # the element's routes, this one among them


def rates_by_route(book: Book, entries: list[UsageEntry], progress: Progress) -> list[RouteRates]:
    """Also gives each row its route."""
    elements = defaultdict(list)
    for entry in entries:
        row = entry.record
        if row.element and (entry.state == EntryState.NEW or entry.line.is_interstate):
            elements[row.company, row.direction, row.service, folded(row.element)].append(entry)
    rates = defaultdict(list)
    for rate in book.all(Rate):
        if rate.unit != "month":
            rates[rate.company, folded(rate.element)].append(rate)
    only_some_have_miles = any(entry.line.miles is None for lines in elements.values() for entry in lines)
    routes = []
    for (company, direction, _, element), lines in watched(elements.items(), progress):
        on_file = [rate for rate in rates[company, element] if rate.direction in (direction, Direction.BOTH)]
        if any(entry.state == EntryState.NEW for entry in lines) and (
            unit := _unit(lines, on_file, only_some_have_miles)
        ):
            routes += _divide_into_routes(lines, unit, on_file)
    return routes


def _rates_on(entry: UsageEntry) -> Iterator[RateOnLine]:
    row, line = entry.record, entry.line
    shown: list[tuple[str, Decimal | None, Decimal | None]]  # each a side, its rate and its minutes
    if line.kind in _AT_INTERSTATE_RATES:
        own = line.interstate_rate if line.interstate_rate is not None else line.rate
        shown = [("interstate", own, line.minutes)]
    else:
        shown = [("intrastate", line.rate, line.minutes), ("interstate", line.interstate_rate, row.billed_voip_minutes)]
    for side, rate, minutes in shown:
        if rate is None or (side == "intrastate" and line.kind == TrafficKind.UNKNOWN):
            continue
        evidence = Evidence.INTERSTATE_LINE if line.is_interstate else Evidence.SURE
        if not rate and not minutes:
            evidence = Evidence.UNUSED
        if row.correction or line.adjusts:
            evidence = Evidence.REVERSED if line.minutes < 0 else Evidence.CORRECTING
        yield RateOnLine(side, row.start, row.end, evidence, abs(rate))


def _unit(lines: list[UsageEntry], on_file: Sequence[Rate], only_some_have_miles: bool) -> str:
    """The likeliest unit that every amount bears out. Blank, with a line refused, if there is none."""
    first = next(entry for entry in lines if entry.state == EntryState.NEW)
    name, has_miles = first.record.element, any(entry.line.miles for entry in lines)
    stated = [first.line.unit] if first.line.unit not in ("", "minute") else [rate.unit for rate in on_file[-1:]]
    by_distance = ["minute-mile"] if has_miles and (only_some_have_miles or _BY_DISTANCE.search(name)) else []
    priced = [
        entry
        for entry in lines
        if entry.line.rate and entry.line.kind not in (TrafficKind.UNKNOWN, TrafficKind.INTERSTATE)
    ]
    units = list(dict.fromkeys([*stated, *by_distance, *UNITS]))
    fitting = next((unit for unit in units if all(comes_to_amount(entry, unit) for entry in priced)), "")
    if not fitting:
        best = max(units, key=lambda unit: sum(comes_to_amount(entry, unit) for entry in priced))
        odd = next(entry for entry in priced if not comes_to_amount(entry, best))
        cause = (
            f"{disagreement(odd.line, best)} Correct the line, or add a column of miles if {name} is priced by the "
            f"mile. {_TYPE_THEM}"
        )
        odd.refuse(odd.problem(cause, "amount"))
        return ""
    if priced and fitting == "minute-mile" and not has_miles and not on_file:
        first.refuse(first.problem(f"{name} is priced by the mile, so it needs a column of miles. {_TYPE_THEM}"))
        return ""
    unchecked = not stated and not first.line.unit and all(entry.line.amount is None for entry in priced)
    if unchecked and "info" in folded(name) and any((entry.line.rate or 0) * 2 >= _CENT for entry in priced):
        cause = f"The rate of {name} may be for 100 minutes. Add a column of units or amounts. {_TYPE_THEM}"
        first.refuse(first.problem(cause))
        return ""
    return fitting


def _divide_into_routes(lines: list[UsageEntry], unit: str, on_file: Sequence[Rate]) -> list[RouteRates]:
    """Divides the lines no further than it takes to give each route one rate at a time."""
    grouped = defaultdict(list)
    for entry in lines:
        miles = entry.line.miles if unit == "minute-mile" else None
        grouped[entry.record.cic, entry.line.office, miles, entry.record.route].append(entry)
    scopes = {RateScope(*scope): entries for scope, entries in grouped.items()}
    # A carrier with rates under an agreement shows nothing of the tariff's.
    agreed = {rate.cic for rate in on_file if rate.cic}
    seen = {
        scope: {on_line: entry for entry in reversed(entries) for on_line in _rates_on(entry)}
        for scope, entries in scopes.items()
        if scope.cic not in agreed
    }
    known = {folded(rate.route) for rate in on_file}
    divisions = ((apart, by_office) for apart in _carriers_set_apart(scopes, seen) for by_office in (False, True))
    for apart, by_office in divisions:
        route_names = {scope: _route(scope, scope.cic in apart, by_office, known) for scope in scopes}
        routes: dict[str, RouteRates] = {}
        for scope, rates_shown in seen.items():
            route = routes.setdefault(
                route_names[scope], RouteRates(scopes[scope][0], unit, route_names[scope], scope.miles, {})
            )
            route.rates_shown |= {
                shown: entry for shown, entry in rates_shown.items() if shown not in route.rates_shown
            }
        clashes = [clash for route in routes.values() if (clash := _clash(route))]
        if not clashes:
            break
    for one, other in clashes:
        cause = (
            f"{one.record.element} has another rate for the same days in {other.place}. If the rate changed, give "
            f"each line its own From and To. {_TYPE_THEM}"
        )
        one.refuse(one.problem(cause, "rate"))
    for scope, entries in scopes.items():
        for entry in entries if route_names[scope] else ():
            entry.record = replace(entry.record, route=route_names[scope])
    for route in routes.values():
        route.others = list(routes.values())
    used = {
        route_names[scope]
        for scope, entries in scopes.items()
        if any(entry.state == EntryState.NEW for entry in entries)
    }
    return [route for route in routes.values() if route.name in used and not clashes]


def _route(scope: RateScope, by_carrier: bool, by_office: bool, known: set[str]) -> str:
    """A route that has rates on file stays in use, so that one month's rows are like the last."""
    options = [
        ", ".join(filter(None, (carrier, office, f"{plain(scope.miles)} miles" if scope.miles else "")))
        for carrier in ([f"CIC {scope.cic}"] if by_carrier else [f"CIC {scope.cic}", ""])
        for office in ([scope.office] if by_office else [scope.office, ""])
    ]
    return scope.route or next((route for route in options if folded(route) in known), options[-1])


def _carriers_set_apart(
    scopes: Iterable[RateScope], seen: dict[RateScope, dict[RateOnLine, UsageEntry]]
) -> Iterator[set[str]]:
    """None at first, then the odd ones, then all."""
    yield set()
    yield _odd_carriers(seen)
    yield {scope.cic for scope in scopes}


def _odd_carriers(seen: dict[RateScope, dict[RateOnLine, UsageEntry]]) -> set[str]:
    """Those billed at another rate than most are, at one end office in one period."""
    billed = defaultdict(list)
    for scope, rates_shown in seen.items():
        for shown in rates_shown:
            if shown.evidence <= Evidence.INTERSTATE_LINE:
                billed[scope.office, scope.miles, shown.side, shown.start, shown.evidence].append(
                    (scope.cic, shown.rate)
                )
    odd = set()
    for pairs in billed.values():
        usual = Counter(rate for _, rate in pairs).most_common(1)[0][0]
        odd |= {cic for cic, rate in pairs if rate != usual}
    return odd


def _clash(route: RouteRates) -> tuple[UsageEntry, UsageEntry] | None:
    """Two lines that show different rates for one day, where no surer line settles it."""
    sure = {(shown.side, shown.start) for shown in route.rates_shown if shown.evidence == Evidence.SURE}
    counted = [
        shown
        for shown in route.rates_shown
        if shown.evidence == Evidence.SURE
        or (shown.evidence == Evidence.INTERSTATE_LINE and (shown.side, shown.start) not in sure)
    ]
    running: list[RateOnLine] = []
    for later in sorted(counted, key=lambda shown: shown.start):
        running = [shown for shown in running if shown.end >= later.start]
        for earlier in running:
            if earlier.side == later.side and earlier.rate != later.rate:
                return route.rates_shown[later], route.rates_shown[earlier]
        running.append(later)
    return None
