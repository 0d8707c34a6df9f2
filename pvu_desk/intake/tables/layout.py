"""Working out which table a sheet holds, where its headings stand and what each column is."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import PurePath

import msgspec

from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.detail_columns import Sample, needed_columns, repeating_column, with_detail
from pvu_desk.intake.tables.headings import (
    direction_in,
    helpers_of,
    is_non_voip,
    is_toll_free_minutes,
    jurisdiction_of,
    match_headings,
    tables_named,
    target_labels,
)
from pvu_desk.intake.tables.labels import is_per_minute_element
from pvu_desk.problems import Problem
from pvu_desk.records.tables import TABLES, Table
from pvu_desk.records.values import folded

HEADING_SEARCH_ROWS = 40
# A sheet without one of these columns is not that table, whatever else it shares with it.
_TELLING = {
    "companies": "tariff",
    "carriers": "carrier",
    "accounts": "no_factor",
    "pvut": "pvut",
    "rates": "interstate",
    "letters": "pvuc",
    "usage": "intrastate_minutes",
    "facilities": "quantity",
    "agreements": "terms",
    "events": "event",
}


class Layout(msgspec.Struct, frozen=True):
    table: str
    heading_row: int
    targets: tuple[str, ...]
    given: dict[str, str] = {}  # values for the columns that the file lacks


def headings_at(sheet: Sheet, index: int) -> list[str]:
    """The row's headings, each joined to the direction that a merged cell above it names."""
    row = sheet.rows[index] if index < len(sheet.rows) else []
    above = sheet.rows[index - 1] if 0 < index < len(sheet.rows) else []
    if sum(bool(way) and len(rest) < 20 for way, rest in map(direction_in, above)) < 2:
        return row
    headings, group = [], ""
    for position, heading in enumerate(row):
        over = cell_at(above, position)
        if over:
            group = over if direction_in(over)[0] else ""
        headings.append(f"{group} {heading}".strip() or over)
    return headings


def signature(headings: Sequence[str]) -> str:
    return "layout " + hashlib.sha256("|".join(map(folded, headings)).encode()).hexdigest()[:16]


def layout_for(sheet: Sheet, table: str, heading_row: int) -> Layout:
    headings = headings_at(sheet, heading_row)
    position = _jurisdiction_column(sheet, heading_row) if "jurisdiction" in helpers_of(TABLES[table]) else None
    named = ["jurisdiction" if at == position else heading for at, heading in enumerate(headings)]
    targets = match_headings(TABLES[table], named)
    if table == "usage" and sum(map(bool, targets)) > 1:
        targets = with_detail(Sample(sheet, heading_row), headings, targets)
    return Layout(table, heading_row, tuple(targets))


def _recalled(sheet: Sheet, layout: Layout) -> Layout:
    """With the columns that keep minutes apart, which an earlier release let the clerk set aside."""
    if layout.table != "usage":
        return layout
    guessed = layout_for(sheet, layout.table, layout.heading_row).targets
    needed = needed_columns(Sample(sheet, layout.heading_row), guessed, layout.targets)
    targets = tuple(needed.get(position, target) for position, target in enumerate(layout.targets))
    return msgspec.structs.replace(layout, targets=targets)


def unsafe_choices(sheet: Sheet, layout: Layout) -> list[Problem]:
    """Ways of taking a bill's columns that would count minutes twice, or the wrong minutes."""
    if layout.table != "usage":
        return []
    sample, headings = Sample(sheet, layout.heading_row), headings_at(sheet, layout.heading_row)
    guessed = layout_for(sheet, layout.table, layout.heading_row).targets
    labels = target_labels(TABLES[layout.table])
    causes = {
        position: f"It tells which lines may be added together, so it must be taken as “{labels[target]}”."
        for position, target in needed_columns(sample, guessed, layout.targets).items()
    }
    if not causes and (position := repeating_column(sample, guessed, layout.targets)) is not None:
        causes[position] = (
            "The same minutes stand again under each of its values, as they do for rate elements, so they are not "
            "added up. Take it as “Element”; or, if these are end offices, head it “End Office”."
        )
    for position, (heading, target) in enumerate(zip(headings, layout.targets, strict=False)):
        voip = target.replace("intrastate_minutes", "billed_voip_minutes")
        if voip != target and is_non_voip(heading) and voip not in layout.targets:
            causes[position] = "It leaves out the VoIP minutes, so their column must be taken too."
        if is_toll_free_minutes(heading) and not layout.given.get("service"):
            causes[position] = (
                "Toll-free minutes have rates of their own, so they need rows of their own. Export them with a column "
                "that names the kind of traffic, or remove this column if the other minutes do not include them."
            )
    place = sheet.place(layout.heading_row)
    return [Problem(cause, place, headings[position].strip()) for position, cause in causes.items()]


def _jurisdiction_column(sheet: Sheet, heading_row: int) -> int | None:
    """Known by its values, whatever its heading: missing it would count interstate minutes."""
    rows = [row for row in sheet.rows[heading_row + 1 : heading_row + 30] if len(row) > 2]
    for position in range(len(sheet.rows[heading_row])):
        values = [row[position] for row in rows if cell_at(row, position)]
        if any(map(is_per_minute_element, values)):
            continue
        if sum(bool(jurisdiction_of(value)) for value in values) * 2 > len(values) and any(
            value.strip().lower().startswith("int") for value in values
        ):
            return position
    return None


def guess_layout(sheet: Sheet, table: str = "", recall: Callable[[str], str] = lambda _: "") -> Layout | None:
    """`recall` gives the layout remembered under a signature, if there is one."""
    candidates = [index for index, row in enumerate(sheet.rows[:HEADING_SEARCH_ROWS]) if len(row) > 1]
    for index in candidates:
        remembered = remembered_layout(recall(signature(headings_at(sheet, index))))
        if remembered and remembered.table in TABLES and table in ("", remembered.table):
            return _recalled(sheet, msgspec.structs.replace(remembered, heading_row=index))
    named = tables_named(sheet.name) or tables_named(PurePath(sheet.file).stem)
    best, best_fit = None, 0.0
    for name in [table] if table else TABLES:
        most = 0
        for index in candidates:
            # Below the headings, a cell such as “Terminating” may look like one.
            matches = sum(map(bool, match_headings(TABLES[name], headings_at(sheet, index))))
            most = max(most, matches)
            if matches * 2 <= most:
                continue
            layout = layout_for(sheet, name, index)
            fit = _fit(TABLES[name], layout.targets, chosen=bool(table), named=name in named)
            if name == "pvut" and not (table or name in named or _speaks_of_own_factor(sheet.rows[index])):
                continue
            if fit > best_fit:
                best, best_fit = layout, fit
    return best


def _speaks_of_own_factor(headings: Sequence[str]) -> bool:
    """A plain “PVU” is the carrier's, and so is a sheet that has the carrier's factor at all."""
    names = [folded(heading) for heading in headings]
    return any("pvut" in name or name.startswith("companypvu") for name in names) and not any(
        "pvuc" in name or name == "pvuo" for name in names
    )


def remembered_layout(text: str) -> Layout | None:
    try:
        return msgspec.json.decode(text, type=Layout) if text else None
    except msgspec.DecodeError:
        return None


def _fit(table: Table, targets: Sequence[str], chosen: bool, named: bool) -> float:
    names = {target.partition("@")[0] for target in targets if target}
    required = {name for name, column in table.columns.items() if column.required}
    if len(names) < 2 - chosen:
        return 0
    telling = _TELLING[table.name] in names if table.entered else required <= names
    if not telling and not chosen and not (named and len(names) * 2 > len(targets)):
        return 0
    if table.name == "carriers" and not (chosen or named) and sum(map(bool, targets)) * 2 <= len(targets):
        return 0  # any export has a CIC and a name
    return len(names) + 2 * len(required & names) / len(required) + 1.5 * named + 2 * telling


def supplied_columns(layout: Layout) -> set[str]:
    """The record's columns that the file or the clerk gives, directly or through another column."""
    names = {target.partition("@")[0] for target in layout.targets} | {
        name for name, text in layout.given.items() if text
    }
    if "month" in names:
        names |= {"from", "to"}
    if any("@" in target for target in layout.targets):
        names.add("direction")
    if "ocn" in names or ("carrier" in names and layout.table != "carriers"):
        names.add("cic")
    if "directed_element" in names:
        names |= {"direction", "element"}
    if "jurisdiction" in names:
        names.add("unknown_minutes")
    return names


def missing_columns(layout: Layout, names: Names) -> list[str]:
    supplied = supplied_columns(layout)
    if layout.table != "companies" and (
        len(names.book.companies) == 1 or (layout.table == "letters" and supplied & {"state", "ocn"})
    ):
        supplied.add("company")
    return [name for name, column in TABLES[layout.table].columns.items() if column.required and name not in supplied]
