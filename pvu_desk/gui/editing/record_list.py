"""A table of records with Add, Change and Remove."""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from PySide6.QtWidgets import QPushButton, QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.editing.several_dialog import change_selected
from pvu_desk.gui.widgets.basics import STRETCH, button, column, row
from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.records.columns import NUMBER_KINDS, PERCENT_KINDS, Kind
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import shown_text

_COLUMN_KINDS = {
    **dict.fromkeys(NUMBER_KINDS, "number"),
    **dict.fromkeys(PERCENT_KINDS, "percent"),
    Kind.DATE: "date",
    Kind.RATE: "rate",
    Kind.MONEY: "money",
}


def record_cols(
    session: Session,
    table: str,
    names: tuple[str, ...] | list[str],
    record: Callable[[Any], Any] = lambda item: item,
    headings: Mapping[str, str] | None = None,
) -> list[Col]:
    """`record` gets the record from a row's item. `headings` holds shorter ones, by the column's name."""

    def col(name: str) -> Col:
        spec = TABLES[table].columns[name]
        get, heading = attrgetter(spec.attribute), (headings or {}).get(name, spec.label)
        if spec.kind in _COLUMN_KINDS:
            return Col(heading, lambda item: get(record(item)), _COLUMN_KINDS[spec.kind])
        if spec.kind is Kind.CARRIER:
            return Col(heading, lambda item: session.carrier_label(get(record(item))) or "All carriers", gives_way=True)
        return Col(
            heading,
            lambda item: shown_text(spec, get(record(item))),
            gives_way=spec.kind in (Kind.COMPANY, Kind.TEXT, Kind.NOTE),
        )

    return [col(name) for name in names]


def needs_selection(table: DataTable, *buttons: QPushButton) -> None:
    def follow() -> None:
        for action_button in buttons:
            action_button.setEnabled(table.current is not None)

    table.chosen.connect(follow)
    follow()


class RecordList(QWidget):
    def __init__(
        self,
        session: Session,
        table: str,
        cols: Sequence[Col],
        empty: str,
        record: Callable[[Any], Any] = lambda item: item,
        edit: Callable[[Any], None] | None = None,
        buttons: Sequence[QPushButton] = (),
        can_add: bool = True,
        margin: float = 0.5,
    ) -> None:
        """`edit` takes the one record to change, or None to add one."""
        super().__init__()
        self._session = session
        self._record = record
        self._stored = TABLES[table]
        self._edit = edit or (lambda found: edit_record(self, session, table, found))
        self.table = DataTable(table, cols, empty, key=lambda item: self._stored.key(record(item)))
        change, removal = button("Change…", self._change), button("Remove", self._remove)
        add = button(f"Add {self._stored.noun}…", self.add, primary=True) if can_add else None
        needs_selection(self.table, change, removal)
        self.table.opened.connect(guarded(self, self._change))
        self.table.removal_asked.connect(guarded(self, self._remove))
        self.filter_box = self.table.search_box()
        self.setLayout(
            column(row(add, change, removal, *buttons, STRETCH, self.filter_box), (self.table, 1), margin=margin)
        )

    def show_items(self, items: Sequence[Any], hidden: Sequence[str] = ()) -> None:
        self.table.show_items(items, [*hidden, *self._session.needless_columns])

    def select(self, record: Any) -> None:
        self.table.select(lambda item: self._record(item) == record)

    def add(self) -> None:
        self._edit(None)

    def _change(self) -> None:
        change_selected(self, self._session, [self._record(item) for item in self.table.selected], self._edit)

    def _remove(self) -> None:
        if self.table.selected:
            remove(self, self._session, [self._record(item) for item in self.table.selected])
