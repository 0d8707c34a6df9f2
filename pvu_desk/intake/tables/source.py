"""The sheet that a row comes from: its columns, and what its lines show of how the billing system exports."""

from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.tables.headings import column_label
from pvu_desk.intake.tables.layout import Layout, headings_at, supplied_columns
from pvu_desk.intake.tables.targets import Target
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import tidy
from pvu_desk.vocabulary import Direction

_IN_OUR_TABLE = {"element", "service"}
_OF_AN_EXPORT = {*_IN_OUR_TABLE, "jurisdiction", "traffic", "voip_flag", "rate", "amount"}


class Source:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout = sheet, layout
        self.table = TABLES[layout.table]
        self.headings = headings_at(sheet, layout.heading_row)
        self.positions = {target: position for position, target in enumerate(layout.columns) if target}
        self.names = {target.name for target in self.positions}
        # Those that have columns of their own, side by side.
        self.directions = [
            direction.value
            for direction in (Direction.TERMINATING, Direction.ORIGINATING)
            if any(target.direction == direction for target in self.positions)
        ]
        self._supplied = supplied_columns(layout)
        self.is_own_table = self._is_own_table()
        self.has_voip_column = "billed_voip_minutes" in self.names
        # The rest is learned as the lines are read.
        self.shows_service = bool({"service", "toll_free_flag"} & self.names)
        self.has_voip_lines = self.has_intrastate_voip = False
        self.first_interstate_voip_row: int | None = None

    @property
    def supplied(self) -> set[str]:
        """The record's columns that the sheet gives. The two forms of what was billed as VoIP stand for each other."""
        if self.has_voip_lines or self._supplied & {"billed_pvu", "billed_voip_minutes", "rate"}:
            return self._supplied | {"billed_pvu", "billed_voip_minutes", "end_offices"}
        return self._supplied

    def heading_of(self, name: str, direction: str = "") -> str:
        """For a message: as the file spells it, or in plain words if the file has no such column."""
        position = self.positions.get(Target(name, direction), self.positions.get(Target(name)))
        heading = "" if position is None else tidy(cell_at(self.headings, position))
        return heading or column_label(self.table, name)

    def _is_own_table(self) -> bool:
        """In a table that PVU Desk wrote, an element's name is the clerk's, whatever words it has."""
        headed = ((target.key, tidy(cell_at(self.headings, position))) for target, position in self.positions.items())
        ours = {name for name, heading in headed if heading in (name, "")}
        return "intrastate_minutes" in ours and not _OF_AN_EXPORT & (self.names - (ours & _IN_OUR_TABLE))
