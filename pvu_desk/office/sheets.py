"""Opening sheets and settling what their columns hold, ahead of an import."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from pvu_desk.intake.files.sheets import TABLE_SUFFIXES, Sheet, read_sheets, text_sheet
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.entries import AnyEntry, EntryState
from pvu_desk.intake.tables.given_values import MONTH_BEFORE, NEXT_BILL_DAY
from pvu_desk.intake.tables.headings import target_labels
from pvu_desk.intake.tables.layout import (
    HEADING_SEARCH_ROWS,
    Layout,
    guess_layout,
    headings_at,
    layout_for,
    missing_columns,
)
from pvu_desk.intake.tables.plan import STATE_WORDS, Part, Plan
from pvu_desk.intake.tables.questions import QUESTIONS, Topic
from pvu_desk.office.importing import lasting_values, table_files
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book
from pvu_desk.records.tables import TABLES

__all__ = [
    "DATE_RULES",
    "MONTH_BEFORE",
    "NEXT_BILL_DAY",
    "QUESTIONS",
    "STATE_WORDS",
    "TABLE_SUFFIXES",
    "AnyEntry",
    "EntryState",
    "Layout",
    "Part",
    "Plan",
    "Sheet",
    "Topic",
    "column_choices",
    "columns_lacking",
    "headings_in",
    "layout_alike",
    "layout_as_table",
    "layout_from_row",
    "likely_layout",
    "open_sheets",
    "pasted_sheet",
    "title_dates",
    "values_lacking",
]


DATE_RULES = (MONTH_BEFORE, NEXT_BILL_DAY)


def open_sheets(paths: Sequence[Path], progress: Progress = unwatched) -> list[Sheet]:
    """Of these files and folders."""
    return [sheet for path in paths for file in table_files(path) for sheet in read_sheets(file, progress)]


def pasted_sheet(text: str) -> Sheet:
    return text_sheet("Pasted rows", text)


def likely_layout(book: Book, sheet: Sheet, known: Mapping[str, str] | None = None) -> Layout | None:
    """The one remembered for these headings, or else a guess. `known` values are offered for columns that it lacks."""
    layout = guess_layout(sheet, "", book.setting)
    if not layout:
        return None
    lacking = columns_lacking(book, layout)
    # What was remembered from another file gives way to this one's title.
    given = {name: text for name, text in layout.given.items() if name in lacking or name not in ("company", "cic")}
    return replace(
        layout, given=given | {name: text for name, text in (known or {}).items() if text and name in lacking}
    )


def title_dates(layout: Layout) -> dict[str, str]:
    """As the title has them, under “bill_date” and “month”. Only those that the lines themselves lack."""
    title = layout.from_title
    period = f"{title['from']} to {title['to']}" if "to" in title else title.get("month")
    return {name: text for name, text in (("bill_date", title.get("bill_date")), ("month", period)) if text}


def layout_as_table(sheet: Sheet, table: str, heading_row: int) -> Layout:
    """`heading_row` serves only if the table's headings are found in no row."""
    return guess_layout(sheet, table) or layout_for(sheet, table, heading_row)


def layout_from_row(sheet: Sheet, table: str, heading_row: int) -> Layout:
    return layout_for(sheet, table, heading_row)


def layout_alike(
    sheet: Sheet, own: Layout | None, headings: list[str], model: Layout, with_values: bool
) -> Layout | None:
    """The model's columns for another sheet, if that has the same headings. Typed dates stay each sheet's own."""
    rows = range(min(len(sheet.rows), HEADING_SEARCH_ROWS))
    heading_row = next((row for row in rows if headings_at(sheet, row) == headings), None)
    if heading_row is None:
        return None
    if own is None or (own.table, own.heading_row) != (model.table, heading_row):
        own = layout_for(sheet, model.table, heading_row)
    shared = {name: text for name, text in lasting_values(model).items() if with_values or text in DATE_RULES}
    kept = {name: text for name, text in own.given.items() if text not in DATE_RULES}
    given = kept | shared if with_values else shared | kept
    return replace(own, targets=model.targets, given=given)


def headings_in(sheet: Sheet, row: int) -> list[str]:
    return headings_at(sheet, row)


def column_choices(layout: Layout) -> dict[str, str]:
    return {target.key: words for target, words in target_labels(TABLES[layout.table]).items()}


def columns_lacking(book: Book, layout: Layout) -> list[str]:
    """Those that the sheet itself lacks, whether or not a value has been given for them."""
    return missing_columns(replace(layout, given={}), Names(book))


def values_lacking(book: Book, layout: Layout) -> list[str]:
    """The columns that neither the sheet nor the clerk has given."""
    return missing_columns(layout, Names(book))
