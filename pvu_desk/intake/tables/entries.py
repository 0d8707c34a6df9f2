"""One row of a file on its way to becoming a record."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import Generic, TypeVar, cast

from msgspec import Struct, field

from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.problems import Problem
from pvu_desk.records.facts import Record, Usage

R = TypeVar("R", bound=Record | None)
Held = TypeVar("Held", bound=Record)

TOTAL_NOTE = "A total or subtotal."


class EntryState(StrEnum):
    NEW = "new"
    ON_FILE = "on-file"
    CHANGED = "changed"
    SUMMED = "summed"
    LEFT_OUT = "left-out"
    ERROR = "error"


class BillLine(Struct, gc=False):
    """What a line of a bill says besides its record."""

    minutes: Decimal = Decimal(0)  # in its column of minutes, with VoIP minutes that stand beside them
    voip_beside: Decimal = Decimal(0)
    interstate_minutes: Decimal = Decimal(0)  # in a column of their own
    amount: Decimal | None = None
    kind: TrafficKind = TrafficKind.UNSTATED
    is_credit: bool = False  # its amount is negative, or it is marked CR
    adjusts: bool = False  # it is negative, or called a correction
    rate: Decimal | None = None  # of its own minutes
    interstate_rate: Decimal | None = None  # in a column of its own
    unit: str = ""
    miles: Decimal | None = None
    office: str = ""
    ban: str = ""

    @property
    def is_interstate(self) -> bool:
        return self.kind is TrafficKind.INTERSTATE


class Entry(Struct, Generic[R], gc=False):
    """One row as it is understood. Side-by-side columns give two entries for one row."""

    index: int  # of its row in the sheet
    source: Source
    record: R
    state: EntryState = EntryState.NEW
    note: str = ""
    problems: tuple[Problem, ...] = ()
    detail: tuple[str, ...] = ()  # what tells the parts of one bill apart
    carrier_name: str = ""
    line: BillLine = field(default_factory=BillLine)

    @property
    def place(self) -> str:
        return self.source.sheet.place(self.index)

    @property
    def table(self) -> str:
        return self.source.table.name

    def refuse(self, *problems: Problem) -> None:
        self.state = EntryState.ERROR
        self.problems = (*self.problems, *problems)

    def leave_out(self, why: str) -> None:
        self.state = EntryState.LEFT_OUT
        self.note = why

    def problem(self, cause: str, column: str = "") -> Problem:
        heading = column and self.source.heading_of(column, getattr(self.record, "direction", ""))
        return Problem(cause, self.place, heading)


AnyEntry = Entry[Record | None]  # a row that is left out or in error may have no record
UsageEntry = Entry[Usage]


def still_new(entries: Iterable[Entry[R]]) -> list[Entry[R]]:
    return [entry for entry in entries if entry.state is EntryState.NEW]


def holding(kind: type[Held], entries: Iterable[Entry[R]]) -> list[Entry[Held]]:
    """The entries whose record is of that kind."""
    return cast(list[Entry[Held]], [entry for entry in entries if isinstance(entry.record, kind)])


class LeftOut(Exception):
    """The text says why the row does not count."""
