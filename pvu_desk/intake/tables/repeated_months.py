"""A month's bills that come again under new dates, which would be credited a second time."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from pvu_desk.display import counted, month_name
from pvu_desk.intake.tables.entries import EntryState, UsageEntry
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.problems import Problem
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Usage
from pvu_desk.records.values import folded

_ROWS_TO_ASK = 10
_ROWS_TO_WARN = 2  # one row alone may be alike by chance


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
    left_out: set[BillMonth] = set()


def bill_month(row: Usage) -> BillMonth:
    return BillMonth(row.company, row.bill_date.year, row.bill_date.month)


def check_repeated_months(book: Book, lines: list[UsageEntry], asker: Asker) -> Repeats:
    """`lines` are added up already. A repeat of a few rows, or of another file of this import, is only warned of."""
    repeats = Repeats()
    on_file = book.all(Usage)
    if not on_file and len({line.source for line in lines}) < 2:
        return repeats
    months_on_file = _minutes_by_month(on_file)
    earlier: dict[BillMonth, tuple[set[_Minutes], UsageEntry]] = {}
    for month, entries in sorted(_new_months(on_file, lines).items()):
        minutes = _minutes_by_month(entry.record for entry in entries if entry.state is EntryState.NEW)[month]
        count = sum(_counts(entry.record) for entry in entries)
        first = entries[0]
        said = f"All {counted(count, 'row')} of the bills of {month.name} have the same minutes as"
        in_other_files = {other: seen for other, (seen, entry) in earlier.items() if entry.source is not first.source}
        if count < _ROWS_TO_WARN:
            continue
        if twin := _month_with(minutes, month, months_on_file):
            problem = first.problem(f"{said} those of {twin.name}, which are on file. Check the file's dates.")
            if count < _ROWS_TO_ASK:
                repeats.warnings.append(problem)
            elif not (answer := asker.ask(Topic.REPEATED_MONTH, problem)):
                repeats.problems.append(problem)
            elif answer != "take":
                repeats.left_out.add(month)
                for entry in entries:
                    entry.leave_out(f"The bills of {month.name} repeat the minutes of {twin.name}.")
        elif twin := _month_with(minutes, month, in_other_files):
            file = earlier[twin][1].source.sheet.label
            repeats.warnings.append(first.problem(f"{said} those of {twin.name} in {file}. Check the files' dates."))
        earlier[month] = minutes, first
    return repeats


def _new_months(on_file: Iterable[Usage], lines: list[UsageEntry]) -> dict[BillMonth, list[UsageEntry]]:
    """The lines of bills that are not on file."""
    bills = {(row.company, row.cic, row.bill_date) for row in on_file}
    months = defaultdict(list)
    for entry in lines:
        row = entry.record
        if entry.state in (EntryState.NEW, EntryState.SUMMED) and (row.company, row.cic, row.bill_date) not in bills:
            months[bill_month(row)].append(entry)
    return months


def _counts(row: Usage) -> bool:
    return not row.correction and bool(row.intrastate_minutes or row.unknown_minutes)


def _minutes_by_month(rows: Iterable[Usage]) -> dict[BillMonth, set[_Minutes]]:
    months = defaultdict(set)
    for row in filter(_counts, rows):
        months[bill_month(row)].add(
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


def _month_with(minutes: set[_Minutes], own: BillMonth, months: Mapping[BillMonth, set[_Minutes]]) -> BillMonth | None:
    """The company's latest other month that has all these minutes."""
    others = (month for month in months if month.company == own.company and month != own)
    return max((month for month in others if minutes and minutes <= months[month]), default=None)
