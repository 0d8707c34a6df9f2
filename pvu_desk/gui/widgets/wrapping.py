"""Table rows that grow a line, rather than cut off a name."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtWidgets import QTableView

from pvu_desk.gui.widgets.basics import em


def wrap_rows(table: QTableView) -> None:
    """Only the rows in sight are measured, since there may be thousands."""

    def height(row: int, column: int) -> int:
        # Less the padding, which Qt's own hint forgets.
        room = QRect(0, 0, table.columnWidth(column) - em(1.4), 0)
        text = table.model().index(row, column).data() or ""
        return table.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() + em(0.4)

    def fit() -> None:
        columns = [column for column in range(table.model().columnCount()) if not table.isColumnHidden(column)]
        row = max(table.rowAt(0), 0)
        while row < table.model().rowCount() and table.rowViewportPosition(row) < table.viewport().height():
            table.setRowHeight(
                row, max(table.verticalHeader().defaultSectionSize(), *(height(row, column) for column in columns))
            )
            row += 1

    table.setWordWrap(True)
    soon = QTimer(table, singleShot=True, interval=0)
    soon.timeout.connect(fit)
    bar = table.verticalScrollBar()
    for signal in (
        table.model().modelReset,
        table.horizontalHeader().sectionResized,
        bar.valueChanged,
        bar.rangeChanged,
    ):
        signal.connect(lambda *_: soon.start())
