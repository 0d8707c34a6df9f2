"""Most lines of a long export differ from an earlier one only in their bill and figures, so only those are read."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.intake.files.cells import cells_at, figure, plain_figure
from pvu_desk.intake.tables.bill_lines import LineReader
from pvu_desk.intake.tables.entries import AnyEntry, EntryState
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Usage
from pvu_desk.records.values import BadValue

_OTHER_MINUTES = ("interstate_minutes", "unknown_minutes", "ip_minutes", "billed_voip_minutes")
FIGURES = ("intrastate_minutes", "amount", *_OTHER_MINUTES)
_DATES = ("bill_date", "from", "to", "month", "invoice")
_NEVER_TAKEN = (TrafficKind.INTERSTATE, TrafficKind.LOCAL, TrafficKind.OTHER)
_MOST_EXAMPLES = 50_000
_NONE = Decimal(0)
Cells = tuple[str, ...]


class _Example(Struct, gc=False):
    entry: AnyEntry  # read in full
    minutes_columns: tuple[str, ...]  # of its record, which take the line's minutes
    other_columns: set[str]  # those of its other columns of minutes that are not blank


class AlikeLines:
    """A line with anything unusual in those cells is left to be read in full, and is an example for no other."""

    def __init__(
        self,
        names: Sequence[str],
        figures: Mapping[str, int],
        direction: str,
        lines: LineReader,
        *,
        dated_by_company: bool,
    ) -> None:
        """`figures` has the position of each column of `FIGURES` that counts for this direction."""
        dating = (*_DATES, "company", "state") if dated_by_company else _DATES
        self._words_of = cells_at([at for at, name in enumerate(names) if name not in ("", *FIGURES, *_DATES)])
        self._dates_of = cells_at([at for at, name in enumerate(names) if name in dating])
        self._minutes_at, self._amount_at = figures["intrastate_minutes"], figures.get("amount")
        self._others = [(name, figures[name]) for name in _OTHER_MINUTES if name in figures]
        self._blanks, self._direction, self._lines = [""] * len(names), direction, lines
        self._examples: dict[Cells, _Example] = {}
        self._dates: dict[Cells, Usage] = {}  # a row of each bill

    def learn(self, row: list[str], entry: AnyEntry) -> None:
        row, kind = row + self._blanks, entry.line.kind
        is_sound = entry.state == EntryState.NEW or (entry.state == EntryState.LEFT_OUT and kind in _NEVER_TAKEN)
        others = self._other_minutes(row)
        if not is_sound or entry.line.is_credit or others is None or plain_figure(row[self._minutes_at]) is None:
            return
        if isinstance(bill := entry.record, Usage):
            self._dates[self._dates_of(row)] = bill
        elif entry.line.is_interstate:
            return
        columns = {
            TrafficKind.VOIP: ("intrastate_minutes", "billed_voip_minutes"),
            TrafficKind.UNKNOWN: ("unknown_minutes",),
        }.get(kind, ("intrastate_minutes",))
        if len(self._examples) > _MOST_EXAMPLES:
            self._examples.clear()
        self._examples[self._words_of(row)] = _Example(replace(entry), columns, set(others))

    def read(self, index: int, row: list[str]) -> AnyEntry | None:
        """None where the line must be read in full."""
        if len(row) < len(self._blanks):
            row = row + self._blanks
        example, dates = self._examples.get(self._words_of(row)), self._dates.get(self._dates_of(row))
        if example is None or dates is None or (minutes := plain_figure(row[self._minutes_at])) is None:
            return None
        like = example.entry
        entry = replace(like, index=index, line=replace(like.line, minutes=minutes))
        try:
            if self._amount_at is not None:
                if type(amount := row[self._amount_at]) is not str:  # it is merged
                    return None
                entry.line.amount = plain_figure(amount) or figure(amount.strip())
                if entry.line.amount and entry.line.amount < 0:
                    return None
            figures = self._with_others(entry, row, example) if self._others else {}
        except (BadValue, Refusal):
            return None
        if figures is None:
            return None
        if like.record:
            for name in example.minutes_columns:
                figures[name] = entry.line.minutes
            entry.record = replace(
                like.record,
                bill_date=dates.bill_date,
                start=dates.start,
                end=dates.end,
                invoice=dates.invoice,
                **figures,
            )
        return entry

    def _other_minutes(self, row: list[str]) -> dict[str, Decimal] | None:
        found = {}
        for name, position in self._others:
            if row[position]:
                if (minutes := plain_figure(row[position])) is None:
                    return None
                found[name] = minutes
        return found

    def _with_others(self, entry: AnyEntry, row: list[str], example: _Example) -> dict[str, Decimal] | None:
        figures = self._other_minutes(row)
        if figures is None or figures.keys() != example.other_columns:
            return None
        entry.line.voip_beside = _NONE
        entry.line.interstate_minutes = figures.pop("interstate_minutes", _NONE)
        voip = figures.get("billed_voip_minutes")
        if voip and entry.line.kind not in (*_NEVER_TAKEN, TrafficKind.VOIP):
            self._lines.add_voip_beside(entry, voip, self._direction)
        return figures
