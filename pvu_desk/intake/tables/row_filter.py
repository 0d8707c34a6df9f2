"""Telling a report's titles, totals and interstate sections from the rows that count."""

import re
from contextlib import suppress
from decimal import Decimal

from pvu_desk.intake.files.cells import cell_at, figure, plain_figure
from pvu_desk.intake.files.merges import Carried
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.detail_columns import DETAILS, ELEMENTS
from pvu_desk.intake.tables.entries import TOTAL_NOTE
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.tables.titles import read_title, shape_of
from pvu_desk.intake.traffic import TrafficKind, jurisdiction_of
from pvu_desk.records.columns import Kind
from pvu_desk.records.values import BadValue, folded

TITLE_NOTE = "A title or note:"
_TOTAL_WORD = re.compile(r"^\W*(sub\W?|grand )?totals?\b|\b(sub\W?)?totals?\W*$|^sum\W*$", re.I)
_FOOTER = re.compile(r"\b(page\W+\d|printed|generated|run (date|time|by|on)|end of report|confidential)", re.I)
_RULE = re.compile(r"[-=_*\s]*")
_ONLY_TOTAL = ("total", "totals", "subtotal", "grandtotal")


class RowFilter:
    """Takes a sheet's rows in order, since a section or a running total depends on the rows before."""

    def __init__(self, source: Source, names: Names) -> None:
        sheet, layout = source.sheet, source.layout
        self._table, self._targets, self._names = source.table, layout.targets, names
        self._headings = [folded(cell) for cell in sheet.rows[layout.heading_row]]
        self._above = sheet.rows[: layout.heading_row]
        self._layout = layout
        self._title_shapes = {shape_of(row) for row in self._above}
        columns = self._table.columns
        self._needed = [
            position
            for position, target in enumerate(layout.targets)
            if target == "month" or (target in columns and columns[target].required)
        ]
        amounts = [position for position, name in enumerate(layout.names) if name in ("intrastate_minutes", "quantity")]
        self._amount = amounts[0] if amounts else None
        self._keys = [position for position in self._needed if position not in amounts]
        self._since_total = self._since_start = Decimal(0)
        self._not_added: list[list[str]] = []  # rows whose amounts are read only if a total must be tested
        self._last_total = 0  # how many of those stand before it
        # Only where nothing in a row itself says that its minutes are intrastate.
        self._has_sections = (
            self._amount is not None
            and "jurisdiction" not in layout.targets
            and ("intra" not in folded("".join(source.headings)))
        )
        self._interstate_section = ""
        for title in (sheet.name, *(" ".join(row) for row in self._above)):
            self._follow_section(title)

    def why_not_data(self, row: list[str]) -> str:
        """Blank for a row that counts."""
        if not self._table.entered:
            return ""
        if why := self._why_not_a_record(row):
            return why
        self._not_added.append(row)
        return self._interstate_section and f"It stands under “{self._interstate_section}”; only intrastate rows count."

    def _why_not_a_record(self, row: list[str]) -> str:
        if folded(row[0]) == self._headings[0] and [folded(cell) for cell in row] == self._headings:
            return "A repeated heading."
        if Carried in map(type, row) and any(
            isinstance(cell, Carried) and folded(cell) == heading
            for cell, heading in zip(row, self._headings, strict=False)
        ):
            return "The lower part of a heading."
        filled = [position for position, cell in enumerate(row) if cell.strip()]
        if self._is_labelled_total(row) or self._is_bare_total(row, filled):
            self._since_total, self._last_total = Decimal(0), len(self._not_added)
            return TOTAL_NOTE
        if (
            row in self._above
            or self._is_later_title(row)
            or _RULE.fullmatch("".join(row))
            or self._is_note(row, filled)
        ):
            self._follow_section(" ".join(row))
            return f"{TITLE_NOTE} “{row[filled[0]].strip()[:60]}”."
        return ""

    def _is_later_title(self, row: list[str]) -> bool:
        """That of another page, month or carrier, or a page's footer."""
        if self._amount is None or plain_figure(cell_at(row, self._amount)) is not None:
            return False
        if self._layout.title and shape_of(row) in self._title_shapes:
            return True
        return self._layout.may_be_title(row) and bool(_FOOTER.search(" ".join(row)) or read_title([row]))

    def _running_totals(self) -> tuple[Decimal, Decimal]:
        """Since the last total, and since the start."""
        amounts = [self._amount_in(row) or 0 for row in self._not_added]
        self._since_total += sum(amounts[self._last_total :])
        self._since_start += sum(amounts)
        self._not_added, self._last_total = [], 0
        return self._since_total, self._since_start

    def _follow_section(self, title: str) -> None:
        if self._has_sections and (jurisdiction := jurisdiction_of(title)):
            self._interstate_section = title.strip() if jurisdiction is TrafficKind.INTERSTATE else ""

    def _target(self, position: int) -> str:
        return self._targets[position] if position < len(self._targets) else ""

    def _amount_in(self, row: list[str]) -> Decimal | None:
        with suppress(BadValue):
            return figure(row[self._amount]) if self._amount is not None and self._amount < len(row) else None
        return None

    def _is_note(self, row: list[str], filled: list[int]) -> bool:
        """A lone cell of words, unless it could be the start of a record or a row that was never split."""
        text = row[filled[0]].strip()
        if len(filled) > 1 or sum(map(bool, self._targets)) < 3 or not re.search(r"[^\W\d]{3}", text):
            return False
        is_name = self._table.name == "carriers" and self._target(filled[0]) == "carrier"
        return not (is_name or self._names.company(text) or re.search(r"[,;\t].*[,;\t].*[,;\t]", text))

    def _is_bare_total(self, row: list[str], filled: list[int]) -> bool:
        """Without a label it must add up, or it may be a row whose names were left blank."""
        named = set(self._keys) & set(filled)
        if named and all(isinstance(row[position], Carried) for position in named):
            # Merged cells reach over their total too. A true row lacks no key, and names its end office if others do.
            details = {position for position, target in enumerate(self._targets) if target in DETAILS}
            if len(named) < len(self._keys) or (details and not details & set(filled)):
                named = set()
        return bool(self._keys) and not named and self._amount_in(row) in self._running_totals()

    def _is_labelled_total(self, row: list[str]) -> bool:
        """A carrier may be called Total Call, so the word alone does not make a total."""
        whole = "".join(row).lower()
        if "total" not in whole and "sum" not in whole:
            return False
        labels = [position for position, cell in enumerate(row) if _TOTAL_WORD.search(cell.strip())]
        for position in labels:
            target, text = self._target(position), row[position]
            column = self._table.columns.get(target)
            if target in ELEMENTS and self._table.name == "usage" and not self._names.has_element(text):
                return True
            if target in (*DETAILS, "jurisdiction", "traffic", "month") or (
                column and column.kind in (Kind.DATE, Kind.CHOICE, Kind.CODE)
            ):
                return True
            if column and column.kind in (Kind.COMPANY, Kind.CARRIER):
                if not (self._names.carrier(text) or self._names.company(text)):
                    return True
            elif folded(text) in _ONLY_TOTAL and (column is None or target == "element"):
                return True
        elements = [position for position, target in enumerate(self._targets) if target in ELEMENTS]
        if labels and self._table.name == "usage" and elements and not cell_at(row, elements[0]):
            return not any(self._names.carrier(row[at]) or self._names.company(row[at]) for at in labels)
        return bool(labels) and sum(not cell_at(row, position) for position in self._needed) > 1
