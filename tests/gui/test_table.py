from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pvu_desk.gui.widgets.table import Col, DataTable


def numbers_table(qtbot, count):
    table = DataTable(
        "Numbers", [Col("Number", int, "number"), Col("Last digit", lambda number: number % 10, "number")]
    )
    qtbot.addWidget(table)
    table.show_items(range(count))
    return table


def test_sorting_keeps_the_selection_in_as_few_ranges_as_there_are_runs(qtbot):
    table = numbers_table(qtbot, 100)
    table.select_only(lambda number: number % 10 in (3, 4, 7))
    assert table.selectionModel().selection().count() == 20
    table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert sorted(table.selected) == [number for number in range(100) if number % 10 in (3, 4, 7)]
    assert table.selectionModel().selection().count() == 2
    assert len(table.selectionModel().selectedRows()) == 30


def test_every_row_of_a_long_list_is_copied(qtbot):
    table = numbers_table(qtbot, 20_000)
    table.selectAll()
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    lines = QApplication.clipboard().text().splitlines()
    assert (lines[0], lines[-1], len(lines)) == ("Number\tLast digit", "19,999\t9", 20_001)
