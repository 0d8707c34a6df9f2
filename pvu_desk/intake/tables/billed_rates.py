"""From the rates that bills show to dated rates, set against those on file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.display import counted, listed, short_date, unit_price
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.routes import Evidence, RateOnLine, RouteRates
from pvu_desk.problems import Problem
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Rate, Usage
from pvu_desk.records.kinds import Unit
from pvu_desk.records.values import folded
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.rating.prices import multiplier
from pvu_desk.vocabulary import Direction, Service


def _in_force(rates: Iterable[Rate], day: date) -> Rate | None:
    """A route's own rate before the element's, a newer one before an older, and one direction before both."""
    started = [rate for rate in rates if rate.start <= day]
    last = max(started, key=lambda rate: (bool(rate.route), rate.start, rate.direction != Direction.BOTH), default=None)
    return last if last and day <= (last.end or date.max) else None


def _per_minute(rate: Rate) -> tuple[Decimal, Decimal]:
    return rate.intrastate * multiplier(rate), rate.interstate * multiplier(rate)


def _pair(rate: Rate) -> str:
    unit = "" if rate.unit == "minute" else f" per {rate.unit}"
    return f"{unit_price(rate.intrastate)} intrastate and {unit_price(rate.interstate)} interstate{unit}"


def _name(rate: Rate | Usage) -> str:
    kind = ", ".join(filter(None, (rate.direction, rate.service, rate.route)))
    return f"{rate.element} ({kind})"


def _shown(rates_shown: Iterable[RateOnLine], side: str, day: date) -> RateOnLine | None:
    covering = [shown for shown in rates_shown if shown.side == side and shown.start <= day <= shown.end]
    return min(covering, key=lambda shown: (shown.evidence, shown.rate), default=None)


def _nearest(rates_shown: Iterable[RateOnLine], side: str, day: date) -> RateOnLine | None:
    """The last before the day, else the first after it."""
    return min(
        (shown for shown in rates_shown if shown.side == side),
        key=lambda shown: (shown.start > day, abs(shown.start - day), shown.evidence),
        default=None,
    )


class BilledRates:
    """`book` holds the bills that were on file before the import."""

    def __init__(self, book: Book, asker: Asker, routes: list[RouteRates]) -> None:
        self._asker = asker
        self.changes: list[Change] = []
        self.problems: list[Problem] = []
        self._lacking: list[str] = []
        self._changed: list[str] = []
        self._kept = False
        routes = [route for route in routes if route.example.record.company in book.companies]
        self._rates = [rate for rate in book.all(Rate) if not rate.cic and rate.unit != "month"] if routes else []
        self._billed: dict[tuple[str, str, str], set[tuple[date, date]]] = defaultdict(set)
        for row in book.all(Usage) if routes else ():
            if not row.correction:
                self._billed[row.company, row.direction, folded(row.element)].add((row.start, row.end))
        for route in routes:
            self._follow(route)

    @property
    def notes(self) -> list[str]:
        notes = []
        if self._lacking:
            notes.append(
                f"The bills show only one of the two rates of {listed(list(dict.fromkeys(self._lacking)))}. Enter "
                "both under Rates, and make sure that the export does not omit lines with a rate of zero."
            )
        if taken := [change for change in self.changes if change.after]:
            notes.append(f"Takes {counted(len(taken), 'rate')} from the bills.")
        if self._changed:
            more = f"; and {len(self._changed) - 3} more" if len(self._changed) > 3 else ""
            notes.append(f"Rates that change: {'; '.join(self._changed[:3])}{more}.")
        if self._kept:
            notes.append("Where the bills show other rates, those on file are kept.")
        return notes

    def _follow(self, route: RouteRates) -> None:
        row = route.example.record
        on_file = [
            rate
            for rate in self._rates
            if (rate.company, rate.service, folded(rate.element)) == (row.company, row.service, folded(row.element))
            and rate.direction in (row.direction, Direction.BOTH)
            and folded(rate.route) in ("", folded(route.name))
        ]
        rates = list(on_file)
        if not route.rates_shown and route.miles and not any(rate.route for rate in on_file):
            # The bills give the miles, and the rates on file the price of one.
            by_mile = [rate for rate in on_file if rate.unit == "minute-mile"]
            if any(rate.miles != route.miles for rate in by_mile):
                rates += [replace(rate, route=route.name, miles=route.miles) for rate in by_mile]
        for rate, end in self._stretches(route, on_file):
            days = [rate.start, *(other.start for other in rates if rate.start < other.start <= end)]
            days += [other.end + DAY for other in rates if other.end and rate.start <= other.end < end]
            for day in sorted(set(days)):
                current = _in_force(rates, day)
                if current and _per_minute(current) == _per_minute(rate):
                    continue
                new = replace(rate, start=day)
                if self._may_take(route, new, end, _in_force(on_file, day)):
                    self._put(rates, new)
                    if current:
                        self._changed.append(f"{_name(new)} from {short_date(day)}, {_pair(new)}")
            self._restore_after(rate, end, on_file, rates)
        self.changes += [Change(_same_key(on_file, rate), rate) for rate in rates if rate not in on_file]

    @staticmethod
    def _put(rates: list[Rate], new: Rate) -> None:
        if twin := _same_key(rates, new):
            rates.remove(twin)
        rates.append(new)

    def _stretches(self, route: RouteRates, on_file: list[Rate]) -> Iterator[tuple[Rate, date]]:
        """For each period billed, its pair of rates and its last day."""
        row = route.example.record
        starts = sorted({shown.start for shown in route.rates_shown})
        if not starts:
            return
        for start, following in zip(starts, [*starts[1:], date.max], strict=True):
            here = [shown for shown in route.rates_shown if shown.start == start]
            current = _in_force(on_file, start)
            covering = (shown for shown in route.rates_shown if shown.start <= start <= shown.end)
            if current and all(shown.evidence >= Evidence.CORRECTING for shown in covering):
                continue
            intrastate, interstate = (self._side(route, side, start, current) for side in ("intrastate", "interstate"))
            if intrastate is None or interstate is None:
                if row.direction == Direction.ORIGINATING and row.service == Service.ORDINARY:
                    self._lacking.append(_name(row))
                continue
            rate = Rate(
                company=row.company,
                direction=row.direction,
                element=current.element if current else row.element,
                unit=Unit(route.unit),
                start=start,
                intrastate=round(intrastate, 8).normalize() + 0,
                interstate=round(interstate, 8).normalize() + 0,
                miles=(route.miles or (current and current.miles) or Decimal(0))
                if route.unit == "minute-mile"
                else None,
                service=row.service,
                route=route.name,
            )
            yield rate, min(max(shown.end for shown in here), following - DAY)

    @staticmethod
    def _side(route: RouteRates, side: str, day: date, current: Rate | None) -> Decimal | None:
        """Where no line shows it: what the element's other routes agree on, what is on file, or the nearest month's."""
        if shown := _shown(route.rates_shown, side, day):
            return shown.rate
        elsewhere = {found.rate for other in route.others if (found := _shown(other.rates_shown, side, day))}
        nearest = _nearest(route.rates_shown, side, day)
        if nearest and nearest.start < day and not (current and current.start > nearest.start) and not elsewhere:
            return nearest.rate
        if len(elsewhere) == 1 and (not nearest or _moves_with_others(route, nearest)):
            return elsewhere.pop()
        if current and current.unit == route.unit:
            return current.intrastate if side == "intrastate" else current.interstate
        return nearest.rate if nearest else None

    def _may_take(self, route: RouteRates, new: Rate, end: date, current: Rate | None) -> bool:
        billed = self._billed[new.company, new.direction, folded(new.element)]
        if current is None:
            whole = self._billed[new.company, new.direction, ""]
            others = (
                rate
                for rate in self._rates
                if rate.company == new.company and rate.direction in (new.direction, Direction.BOTH)
            )
            if new.service or not any(last >= new.start for _, last in whole) or not _in_force(others, new.start):
                return True
            cause = (
                f"{_name(new)} is not among the rates on file. If it is one of them under another name, bills on "
                "file that name no element would be credited for both."
            )
        else:
            # Bills that follow those on file may simply have a newer rate.
            earlier = any(current.start <= last < new.start for _, last in billed)
            if earlier and not any(first <= end and new.start <= last for first, last in billed):
                self._kept |= self._asker.given(Topic.RATES) == "keep"
                return self._asker.given(Topic.RATES) != "keep"
            cause = f"{_name(new)} is billed at {_pair(new)} from {short_date(new.start)}; on file is {_pair(current)}."
        shown = (entry for on_line, entry in route.rates_shown.items() if on_line.start <= new.start <= on_line.end)
        problem = min(shown, key=lambda entry: (len(entry.place), entry.place), default=route.example).problem(cause)
        answer = self._asker.ask(Topic.RATES, problem)
        if not answer and not any(earlier.cause.startswith(_name(new)) for earlier in self.problems):
            self.problems.append(problem)
        self._kept |= answer == "keep"
        return answer == "take"

    def _restore_after(self, rate: Rate, end: date, on_file: list[Rate], rates: list[Rate]) -> None:
        """Later bills on file keep the rate that they had."""
        billed = self._billed[rate.company, rate.direction, folded(rate.element)]
        day = min((first for first, _ in billed if first > end), default=None)
        if day and (before := _in_force(on_file, day)):
            after = _in_force(rates, day)
            if after and _per_minute(after) != _per_minute(before):
                self._put(rates, replace(before, direction=rate.direction, route=rate.route, start=day))


def _moves_with_others(route: RouteRates, on_line: RateOnLine) -> bool:
    others = (_shown(other.rates_shown, on_line.side, on_line.start) for other in route.others)
    return all(found.rate == on_line.rate for found in others if found)


def _same_key(rates: Iterable[Rate], rate: Rate) -> Rate | None:
    """The one that would be filed in the same place."""
    place = rate.direction, folded(rate.route), rate.start
    return next((other for other in rates if (other.direction, folded(other.route), other.start) == place), None)
