"""The rows of an import, each as it will be understood."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_list import record_cols
from pvu_desk.gui.widgets.basics import STRETCH, column, label, row, tell
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.wrapping import wrap_rows
from pvu_desk.office.sheets import STATE_WORDS, AnyEntry
from pvu_desk.records.columns import NUMBER_KINDS, Kind
from pvu_desk.records.facts import Usage
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import shown_text

# The columns of bills that fit across a small screen, with short headings. The selected row's detail has them all.
_BILL_COLUMNS = {
    **dict.fromkeys(("company", "cic", "bill_date", "from", "to", "direction", "element", "service", "route"), ""),
    "intrastate_minutes": "Intrastate",
    "unknown_minutes": "Unknown",
    "piu": "",
    "ip_minutes": "",
    "billed_pvu": "PVU",
    "billed_voip_minutes": "VoIP",
    "correction": "Correction",
}
_TONES = {"new": "good", "changed": "warn", "error": "bad", "left-out": "quiet", "on-file": "quiet", "summed": "good"}


def _understood(entry: AnyEntry) -> str:
    if entry.record is None:
        return ""
    parts = []
    for spec in TABLES[entry.table].columns.values():
        value = getattr(entry.record, spec.attribute)
        if value != spec.default and spec.kind is not Kind.VERBATIM:
            named = spec.kind in NUMBER_KINDS or spec.kind in (Kind.DATE, Kind.FLAG)
            parts.append(f"{spec.label} {shown_text(spec, value)}" if named else shown_text(spec, value))
    return " · ".join(parts)


def _of_record(value: Callable[[Any], Any], entry: AnyEntry) -> Any:
    return value(entry.record) if entry.record else None


def _status(entry: AnyEntry) -> str:
    return "Interstate" if entry.line.is_interstate else STATE_WORDS[entry.state]


def _remark(entry: AnyEntry) -> str:
    problems = " ".join(
        f"{problem.column}: {problem.cause}" if problem.column else problem.cause for problem in entry.problems
    )
    own_sheet = entry.place.rpartition("row ")[0]
    return problems or entry.note.replace(own_sheet, "")


def _note(entry: AnyEntry) -> str:
    return "" if entry.line.is_interstate and not entry.problems else _remark(entry)  # its status says it


def _dates_in_common(columns: Sequence[Col], entries: Sequence[AnyEntry]) -> dict[str, str]:
    """By heading. A month's report has them once above its rows, which leaves room for the minutes."""
    with_record = [entry for entry in entries if entry.record]
    common = {}
    for col in columns:
        if col.kind == "date" and len(with_record) > 1:
            first = col.value(with_record[0])
            if first and all(col.value(entry) == first for entry in with_record):
                common[col.heading] = col.text(with_record[0])
    return common


class RowsList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entries: Sequence[AnyEntry] = []
        self._only_trouble = QCheckBox("Only rows that are changed, left out or in error")
        self._in_common = label(tone="quiet")
        self._detail = label()
        self.table = DataTable("Rows to import", [], "No rows.", key=id)
        wrap_rows(self.table)
        self.setLayout(
            column(
                row(self._only_trouble, STRETCH, self.table.search_box()),
                self._in_common,
                (self.table, 1),
                self._detail,
            )
        )
        self._only_trouble.clicked.connect(self._list)
        self.table.chosen.connect(self._explain)

    def show_entries(self, entries: Sequence[AnyEntry]) -> None:
        self._entries = entries
        self._only_trouble.setChecked(any(entry.problems for entry in entries))
        self._list()

    def _explain(self) -> None:
        entry = self.table.current
        tell(self._detail, f"{_understood(entry)}\n{_remark(entry)}".strip() if entry else "")

    def _list(self) -> None:
        entries = self._entries
        if self._only_trouble.isChecked():
            entries = sorted(
                (entry for entry in entries if entry.state in ("error", "changed", "left-out")),
                key=lambda entry: entry.state != "error",
            )
        columns = self._columns_for(entries)
        common = _dates_in_common(columns, entries)
        tell(self._in_common, " · ".join(f"{heading} {text}" for heading, text in common.items()))
        self.table.use_columns([col for col in columns if col.heading not in common])
        self.table.show_items(entries)

    def _columns_for(self, entries: Sequence[AnyEntry]) -> list[Col]:
        """A table's own columns, those in use, when all rows are of one table."""
        sources = {entry.source for entry in self._entries}
        understood = [Col("Understood as", _understood, gives_way=True)]
        if len({source.table for source in sources}) == 1:
            table, records = self._entries[0].source.table, [entry.record for entry in entries if entry.record]
            used = [
                name
                for name, spec in table.columns.items()
                if spec.kind is not Kind.VERBATIM
                and (name != "company" or not self._session.company or table.name == "companies")
                and any(getattr(record, spec.attribute) != spec.default for record in records)
            ]
            is_bills = table.record is Usage
            headings = _BILL_COLUMNS if is_bills else dict.fromkeys(used, "")
            understood = [
                replace(
                    col,
                    heading=heading or col.heading,
                    value=partial(_of_record, col.value),
                    gives_way=col.gives_way and is_bills,
                )
                for name, heading in headings.items()
                if name in used
                for col in record_cols(self._session, table.name, [name])
            ]
        return [
            Col("Row", (lambda entry: entry.index + 1) if len(sources) == 1 else attrgetter("place")),
            Col("Status", _status, tone=lambda entry: _TONES[entry.state]),
            *([Col("Note", _note)] if any(entry.note or entry.problems for entry in entries) else []),
            *understood,
        ]
