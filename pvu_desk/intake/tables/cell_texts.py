"""A row's cells as text, rewritten as the clerk's answers about their columns say."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress

from msgspec import Struct

from pvu_desk.display import percent, plain
from pvu_desk.intake.files.cells import bad_cell, distinct_cells, unguarded
from pvu_desk.intake.files.merges import Carried
from pvu_desk.intake.tables.date_order import DateOrder, period_in
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.tables.targets import Target
from pvu_desk.problems import Problem
from pvu_desk.records.columns import PERCENT_KINDS, Column, Kind
from pvu_desk.records.values import BadValue, parse_date, parse_number

_POINT_BEFORE_THREE_DIGITS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_FRACTION = re.compile(r"0?\.\d*[1-9]\d*")


class UsedColumn(Struct, frozen=True):
    target: Target
    position: int
    is_plain: bool  # its text is taken as it stands


class CellReader:
    def __init__(self, source: Source, asker: Asker, dates: DateOrder) -> None:
        self._source, self._asker, self._dates = source, asker, dates
        # Semicolons are the mark of the countries that write a thousand as 1.000.
        has_semicolons = source.sheet.delimiter == ";"
        self._points = self._ask_about(Topic.POINTS, [Kind.QUANTITY], _point_doubt) if has_semicolons else {}
        self._fractions = self._ask_about(Topic.PERCENTAGES, PERCENT_KINDS, _fraction_doubt)
        self.columns = {direction: self._columns_of(direction) for direction in source.directions or [""]}

    def texts(self, row: list[str], direction: str, given: dict[str, str]) -> tuple[dict[str, str], list[Problem]]:
        """By the name of each column's target."""
        texts, problems = dict(given), []
        for column in self.columns[direction]:
            name, cell = column.target.name, row[column.position] if column.position < len(row) else ""
            texts[name] = cell.strip()
            if not column.is_plain or isinstance(cell, Carried):
                texts[name], causes = self._text_of(column.target, cell)
                problems += [Problem(cause, column=name) for cause in causes]
        return texts, problems

    def _ask_about(self, topic: Topic, kinds: Collection[Kind], doubt_in: Callable[[str], str]) -> dict[Target, str]:
        """Asks about a column as a whole, since one row cannot show how the others are written."""
        source, answers = self._source, {}
        for target, position in source.positions.items():
            column = source.table.columns.get(target.name)
            if not column or column.kind not in kinds:
                continue
            for (cell,), index in distinct_cells(source.sheet.rows, source.layout.heading_row + 1, [position]).items():
                if cause := doubt_in(cell.strip()):
                    heading = source.heading_of(target.name, target.direction)
                    answers[target] = self._asker.ask(topic, Problem(cause, source.sheet.place(index), heading))
                    break
        return answers

    def _columns_of(self, direction: str) -> list[UsedColumn]:
        """A direction's own column comes after one for both, and so takes its place."""
        columns, used = self._source.table.columns, []
        for target, position in sorted(self._source.positions.items()):
            kind = columns[target.name].kind if target.name in columns else None
            is_date = kind is Kind.DATE or target.name == "month"
            is_rewritten = target in self._points or target in self._fractions or (is_date and self._dates.day_first)
            if target.direction in ("", direction):
                used.append(UsedColumn(target, position, is_plain=not is_rewritten and kind is not Kind.VERBATIM))
        return used

    def _text_of(self, target: Target, cell: str) -> tuple[str, list[str]]:
        """The cell's text as the answers about its column make it, and what is wrong with it."""
        column = self._source.table.columns.get(target.name)
        text = str(cell) if column and column.kind is Kind.VERBATIM else cell.strip()
        causes = []
        if text and isinstance(cell, Carried) and (_adds_up(column) if column else target.name == "amount"):
            causes.append(
                f"{text} is merged over several rows, so it is unclear which it belongs to. Unmerge the cell."
            )
        if text and self._dates.day_first and (column.kind is Kind.DATE if column else target.name == "month"):
            try:
                bare = unguarded(text)
                text = str(parse_date(bare, True)) if column else " to ".join(map(str, period_in(bare, True)))
            except BadValue as error:
                causes += [] if bad_cell(text) else [str(error)]
        if self._points.get(target) == "thousands":
            text = text.replace(".", "").replace(",", ".")
        elif self._points.get(target) == "" and (cause := _point_doubt(text)):
            causes.append(cause)
        if text and self._fractions.get(target) and not text.endswith("%"):
            with suppress(BadValue):
                value = parse_number(text)
                text = f"{plain(value * 100 if self._fractions[target] == 'fractions' and value <= 1 else value)}%"
        return text, causes


def _adds_up(column: Column) -> bool:
    return column.kind in (Kind.QUANTITY, Kind.MONEY, Kind.SIGNED) and column.name != "miles"


def _point_doubt(text: str) -> str:
    if not _POINT_BEFORE_THREE_DIGITS.fullmatch(text):
        return ""
    return f"{text} could mean {text.replace('.', ',')} or a number with decimals."


def _fraction_doubt(text: str) -> str:
    return f"{text} could mean {percent(parse_number(text) * 100)} or {text}%." if _FRACTION.fullmatch(text) else ""
