"""Ctrl+P: the one-page summary, or the list in view. Either is shown first, to print or save."""

from PySide6.QtWidgets import QTabWidget, QWidget

from pvu_desk.display import counted, short_date
from pvu_desk.gui.common.document_viewer import preview_pdf
from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.table import DataTable
from pvu_desk.office.paperwork import list_file, summary_file
from pvu_desk.problems import Refusal
from pvu_desk.rules.credits.balances import ALL_TIME

_MOST_ROWS = 3000  # up to a hundred pages


def print_summary(parent: QWidget, session: Session) -> None:
    office, company = session.office, session.company
    preview_pdf(parent, session, f"Where things stand, {session.as_of}", lambda: summary_file(office, company))


def print_list(screen: QWidget, session: Session, screen_title: str) -> None:
    """As it is sorted and filtered."""
    table = _list_in_view(screen)
    if len(table.items) > _MOST_ROWS:
        raise Refusal(
            f"This list has {len(table.items):,} rows, and at most {_MOST_ROWS:,} are printed. Filter it, or copy it "
            "into Excel with Ctrl+A and Ctrl+C."
        )
    tabs = [tabs.tabText(tabs.currentIndex()) for tabs in screen.findChildren(QTabWidget) if tabs.isAncestorOf(table)]
    title = ", ".join([screen_title, *tabs])
    periods = [picker.period() for picker in screen.findChildren(PeriodPicker) if picker.isVisible()]
    about = [
        session.company or "All companies",
        f"as of {short_date(session.as_of)}",
        *(period.words for period in periods if period != ALL_TIME),
        f"only rows with “{table.filter_text}”" if table.filter_text else "",
        counted(len(table.items), "row"),
    ]
    subtitle, columns, items = " · ".join(filter(None, about)), table.visible_columns, table.items

    def make() -> bytes:
        rows = [[col.heading for col in columns], *([col.text(item) for col in columns] for item in items)]
        totals = [col.total(items) for col in columns]
        figure_columns = [position for position, col in enumerate(columns) if col.is_figure]
        return list_file(title, subtitle, rows, figure_columns, ["Total", *totals[1:]] if any(totals[1:]) else [])

    preview_pdf(screen, session, title, make)


def _list_in_view(screen: QWidget) -> DataTable:
    """The screen's main list, which is the uppermost."""
    tables = [table for table in screen.findChildren(DataTable) if table.isVisible()]
    if not tables:
        raise Refusal("There is no list here to print.")
    table = min(tables, key=lambda table: table.mapTo(screen, table.rect().topLeft()).y())
    if not table.items:
        raise Refusal("This list is empty, so there is nothing to print.")
    return table
