"""Whether a file's dates have the day or the month first. One order holds for all its columns and sheets."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from msgspec import Struct

from pvu_desk.display import date_span, short_date
from pvu_desk.intake.files.cells import cell_at, distinct_cells, unguarded
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.tables.layout import Layout, headings_at
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.problems import Problem
from pvu_desk.records.columns import Kind
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_date, parse_month, tidy
from pvu_desk.rules.dates import month_end

_IN_FIGURES = re.compile(
    r"(?<![\d/.:])(?<!\d{4}-)(\d{1,2})([/. -])(\d{1,2})\2(?:\d{4}|\d\d)(?!\d)|^(\d\d)()(\d\d)20\d\d$"
)
_RANGE = re.compile(r"\s+(?:-|–|to|through|thru)\s+|(?<=\d)[-–](?=\d+/)", re.I)
_USUAL_DAYS = range(26, 36)
_LATEST_BILL = 45  # days after its period


class DateOrder(Struct, frozen=True):
    """Month first, unless the clerk says otherwise."""

    day_first: bool
    doubt: Problem | None  # while the question is open


def period_in(text: str, day_first: bool) -> tuple[date, date]:
    """Of a month, or of two dates in one cell."""
    ends = _RANGE.split(text)
    if len(ends) == 2:
        return parse_date(ends[0], day_first), parse_date(ends[1], day_first)
    first = parse_month(text, day_first)
    return first, month_end(first)


def date_orders(parts: Sequence[tuple[Sheet, Layout]], asker: Asker) -> dict[str, DateOrder]:
    """By file. Among several, the answer is for those that raised the question."""
    files = defaultdict(list)
    for sheet, layout in parts:
        files[sheet.file].append(_Dates(sheet, layout))
    doubts = {file: doubt for file, sheets in files.items() if (doubt := _doubt(sheets))}
    for doubt in doubts.values():
        asker.ask(Topic.DATES, doubt)
    answer = asker.given(Topic.DATES)
    return {
        file: DateOrder(answer == "day-first" and (file in doubts or not doubts), None if answer else doubts.get(file))
        for file in files
    }


class _NumericDate(Struct, frozen=True, kw_only=True):
    """A date whose day and month are both numbers, and where it stands."""

    first: int
    second: int
    is_dotted: bool
    index: int
    target: str


class _Dates:
    """The different sets of dates that a sheet's rows hold, each with the first row that has it."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet, self._layout = sheet, layout
        dated = {"month", *(column.name for column in TABLES[layout.table].columns_of_kind(Kind.DATE))}
        positions = [position for position, name in enumerate(layout.names) if name in dated]
        targets = [layout.targets[position] for position in positions]
        self._rows = {
            index: {target: unguarded(cell.strip()) for target, cell in zip(targets, cells, strict=True)}
            for cells, index in distinct_cells(sheet.rows, layout.heading_row + 1, positions).items()
        }
        self._title = {name: text for name, text in layout.from_title.items() if name in dated}
        if self._title:
            self._rows = {layout.heading_row: self._title, **self._rows}
        self.numeric = [
            _NumericDate(
                first=int(found[1] or found[4]),
                second=int(found[3] or found[6]),
                is_dotted=found[2] == ".",
                index=index,
                target=target,
            )
            for index, texts in self._rows.items()
            for target, text in texts.items()
            for found in _IN_FIGURES.finditer(text)
        ]

    def problem(self, index: int, target: str, cause: str) -> Problem:
        cause = f"“{self._rows[index][target]}” {cause} Say whether the file has the day or the month first."
        if index == self._layout.heading_row:
            return Problem(cause, self._sheet.title_place)
        heading = cell_at(headings_at(self._sheet, self._layout.heading_row), self._layout.targets.index(target))
        return Problem(cause, self._sheet.place(index), tidy(heading))

    def oddities(self, day_first: bool) -> Iterator[tuple[int, Problem]]:
        """Bills whose period is not about a month, or whose date is far from it, each with how odd that is."""
        in_figures = {day.index: day.target for day in reversed(self.numeric) if day.first != day.second}
        for index in sorted(in_figures) if self._layout.table in ("usage", "facilities") else ():
            with suppress(BadValue):
                for weight, oddity in self._odd_in(self._layout.given | self._title | self._rows[index], day_first):
                    cause = f"may have the day first: otherwise {oddity}."
                    yield weight, self.problem(index, in_figures[index], cause)

    def _odd_in(self, texts: dict[str, str], day_first: bool) -> Iterator[tuple[int, str]]:
        if texts.get("from") and texts.get("to"):
            start, end = parse_date(texts["from"], day_first), parse_date(texts["to"], day_first)
        else:
            start, end = period_in(texts.get("month", ""), day_first)
        if (days := (end - start).days) not in _USUAL_DAYS:
            is_part_of_month = 0 <= days < _USUAL_DAYS.start
            yield 1 if is_part_of_month else 2, f"the period is {short_date(start)} to {short_date(end)}"
        billed = parse_date(texts.get("bill_date", ""), day_first)
        # Facilities are billed in advance, and minutes in arrears.
        earliest = -_LATEST_BILL - days if self._layout.table == "facilities" else 0
        if not earliest <= (billed - end).days <= _LATEST_BILL:
            yield 2, f"the bill for {date_span(start, end)} is dated {short_date(billed)}"


def _doubt(sheets: Sequence[_Dates]) -> Problem | None:
    month_first = any(day.first <= 12 < day.second <= 31 for sheet in sheets for day in sheet.numeric)
    for sheet in sheets:
        for day in sheet.numeric:
            looks_european = day.is_dotted and day.first != day.second and not month_first
            if day.second <= 12 and day.first <= 31 and (day.first > 12 or looks_european):
                return sheet.problem(day.index, day.target, "seems to have the day first.")
    odd = [] if month_first else [oddity for sheet in sheets for oddity in sheet.oddities(day_first=False)]
    otherwise = (weight for sheet in sheets for weight, _ in sheet.oddities(day_first=True))
    return odd[0][1] if odd and sum(weight for weight, _ in odd) > sum(otherwise) else None
