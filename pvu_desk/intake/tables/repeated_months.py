"""A month's bills that come again under new dates, which would be credited a second time."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from pvu_desk.display import counted, month_name, short_date
from pvu_desk.intake.tables.entries import EntryState, UsageEntry
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.problems import Problem
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Usage
from pvu_desk.records.values import folded

_ROWS_TO_ASK = 10
_ROWS_TO_WARN = 2  # one row alone may be alike by chance
BillOfCarrier = tuple[str, str, date]  # company, CIC and bill date


class BillMonth(NamedTuple):
    company: str
    year: int
    month: int

    @property
    def name(self) -> str:
        return month_name(date(self.year, self.month, 1))


class _Minutes(NamedTuple):
    """A row without its dates."""

    cic: str
    direction: str
    service: str
    element: str
    intrastate: Decimal
    unknown: Decimal | None


class Repeats(Struct):
    problems: list[Problem] = []
    warnings: list[Problem] = []
    left_out: set[BillOfCarrier] = set()


def bill_of(row: Usage) -> BillOfCarrier:
    return row.company, row.cic, row.bill_date


def _bill_month(row: Usage) -> BillMonth:
    return BillMonth(row.company, row.bill_date.year, row.bill_date.month)


def check_repeated_months(book: Book, lines: list[UsageEntry], asker: Asker) -> Repeats:
    """`lines` are added up already. A repeat of a few rows, or of another file of this import, is only warned of."""
    repeats = Repeats()
    on_file = book.all(Usage)
    if not on_file and len({line.source for line in lines}) < 2:
        return repeats
    months_on_file = _minutes_by_month(on_file)
    earlier: dict[BillMonth, list[UsageEntry]] = {}
    earlier_minutes: dict[BillMonth, set[_Minutes]] = {}
    for month, entries in sorted(_new_months(on_file, lines).items()):
        bills = f"the new bills of {month.name}"
        in_other_files = {
            other: minutes
            for other, minutes in earlier_minutes.items()
            if earlier[other][0].source is not entries[0].source
        }
        earlier[month], earlier_minutes[month] = entries, _minutes_of(entries)
        if twin := _month_repeated(entries, months_on_file):
            _question(repeats, asker, entries, bills, twin)
        elif twin := _month_repeated(entries, in_other_files):
            file = earlier[twin][0].source.sheet.label
            repeats.warnings.append(entries[0].problem(f"{_same_as(entries, bills, twin)} in {file}. Check the dates."))
        else:
            for (_, cic, day), of_bill in _by_bill(entries).items():
                if twin := _month_repeated(of_bill, months_on_file):
                    _question(repeats, asker, of_bill, f"carrier {cic}'s bill of {short_date(day)}", twin)
    return repeats


def _question(repeats: Repeats, asker: Asker, entries: list[UsageEntry], bills: str, twin: BillMonth) -> None:
    problem = entries[0].problem(f"{_same_as(entries, bills, twin)}, which are on file. Check the file's dates.")
    if _row_count(entries) < _ROWS_TO_ASK:
        repeats.warnings.append(problem)
    elif not (answer := asker.ask(Topic.REPEATED_MONTH, problem)):
        repeats.problems.append(problem)
    elif answer != "take":
        for entry in entries:
            repeats.left_out.add(bill_of(entry.record))
            entry.leave_out(f"It repeats the minutes of the bills of {twin.name}.")


def _same_as(entries: list[UsageEntry], bills: str, twin: BillMonth) -> str:
    return f"All {counted(_row_count(entries), 'row')} of {bills} have the same minutes as those of {twin.name}"


def _by_bill(entries: list[UsageEntry]) -> dict[BillOfCarrier, list[UsageEntry]]:
    bills = defaultdict(list)
    for entry in entries:
        bills[bill_of(entry.record)].append(entry)
    return bills


def _new_months(on_file: Iterable[Usage], lines: list[UsageEntry]) -> dict[BillMonth, list[UsageEntry]]:
    """The lines of bills that are not on file."""
    bills = set(map(bill_of, on_file))
    months = defaultdict(list)
    for entry in lines:
        row = entry.record
        if entry.state in (EntryState.NEW, EntryState.SUMMED) and bill_of(row) not in bills:
            months[_bill_month(row)].append(entry)
    return months


def _counts(row: Usage) -> bool:
    return not row.correction and bool(row.intrastate_minutes or row.unknown_minutes)


def _minutes_by_month(rows: Iterable[Usage]) -> dict[BillMonth, set[_Minutes]]:
    months = defaultdict(set)
    for row in filter(_counts, rows):
        months[_bill_month(row)].add(
            _Minutes(
                cic=row.cic,
                direction=row.direction,
                service=row.service,
                element=folded(row.element),
                intrastate=row.intrastate_minutes,
                unknown=row.unknown_minutes or None,
            )
        )
    return months


def _minutes_of(entries: list[UsageEntry]) -> set[_Minutes]:
    summed = (entry.record for entry in entries if entry.state is EntryState.NEW)
    return set().union(*_minutes_by_month(summed).values())


def _row_count(entries: list[UsageEntry]) -> int:
    return sum(_counts(entry.record) for entry in entries)


def _month_repeated(entries: list[UsageEntry], months: Mapping[BillMonth, set[_Minutes]]) -> BillMonth | None:
    """The company's latest month that has all these minutes. It may be their own, under another bill date."""
    if not months or _row_count(entries) < _ROWS_TO_WARN or not (minutes := _minutes_of(entries)):
        return None
    company = entries[0].record.company
    return max((month for month in months if month.company == company and minutes <= months[month]), default=None)
