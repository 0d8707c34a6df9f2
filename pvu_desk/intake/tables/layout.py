"""Working out which table a sheet holds, where its headings stand and what each column is."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from itertools import islice, takewhile
from pathlib import PurePath

import msgspec

from pvu_desk.intake.files.cells import cell_at, plain_figure
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.detail_columns import Sample, corrected_by_values, needed_columns, repeating_column
from pvu_desk.intake.tables.headings import (
    direction_in,
    helpers_of,
    is_non_voip,
    is_toll_free_minutes,
    match_headings,
    tables_named,
    target_labels,
)
from pvu_desk.intake.tables.labels import is_per_minute_element
from pvu_desk.intake.tables.targets import Target
from pvu_desk.intake.tables.titles import PERIOD_COLUMNS, company_in_title, read_title
from pvu_desk.intake.traffic import jurisdiction_of
from pvu_desk.problems import Problem
from pvu_desk.records.facts import Company
from pvu_desk.records.tables import TABLES, Table
from pvu_desk.records.values import BadValue, folded, parse_date

HEADING_SEARCH_ROWS = 40
BILL_TABLES = ("usage", "facilities")
# A sheet without one of these columns is not that table, whatever else it shares with it.
_DEFINING_COLUMN = {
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
    "claims": "claimed",
}


class Layout(msgspec.Struct, frozen=True, omit_defaults=True):
    """How a sheet is read. The office file remembers it in this form, without its title."""

    table: str
    heading_row: int
    targets: tuple[str, ...]  # the key of each column's target
    given: dict[str, str] = {}  # values for the columns that the file lacks
    title: dict[str, str] = {}  # what the title rows of a report of bills say, by column

    @property
    def from_title(self) -> dict[str, str]:
        """The title's values for the columns that the file lacks."""
        names = set(self.names)
        if names & {"month", "to"}:
            names |= set(PERIOD_COLUMNS)
        if names & {"cic", "carrier", "ocn"}:
            names |= {"cic", "carrier"}
        return {name: text for name, text in self.title.items() if name not in names}

    @property
    def columns(self) -> list[Target]:
        return [Target.from_key(key) for key in self.targets]

    @property
    def names(self) -> list[str]:
        """Of each column's target, whatever its direction."""
        return [target.name for target in self.columns]

    @property
    def amount_position(self) -> int | None:
        """Of the first column of minutes, or of a facility's quantity."""
        return next((at for at, name in enumerate(self.names) if name in ("intrastate_minutes", "quantity")), None)

    def may_be_title(self, row: list[str]) -> bool:
        """It has no minutes, and leaves most columns blank."""
        has_amount = (position := self.amount_position) is not None and plain_figure(cell_at(row, position)) is not None
        return not has_amount and sum(map(bool, row)) * 2 <= len(self.targets)


def headings_at(sheet: Sheet, index: int) -> list[str]:
    """The row's headings, each joined to the direction that a merged cell above it names."""
    row = sheet.rows[index] if index < len(sheet.rows) else []
    above = sheet.rows[index - 1] if 0 < index < len(sheet.rows) else []
    if sum(bool(direction) and len(rest) < 20 for direction, rest in map(direction_in, above)) < 2:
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
        targets = corrected_by_values(Sample(sheet, heading_row), headings, targets)
    return _with_title(sheet, Layout(table, heading_row, tuple(target.key for target in targets)))


def _with_title(sheet: Sheet, layout: Layout) -> Layout:
    """The title runs on below the headings, as far as the first line of figures."""
    title = {}
    if layout.table in BILL_TABLES:
        below = islice(sheet.rows, layout.heading_row + 1, layout.heading_row + HEADING_SEARCH_ROWS)
        rows = [*sheet.rows[: layout.heading_row], *takewhile(layout.may_be_title, below)]
        company = company_in_title(sheet, layout.heading_row)
        title = read_title(rows, _first_bill_date(sheet, layout))
        title |= {name: text for name, text in (("company_name", company.name), ("company_ocn", company.ocn)) if text}
    return msgspec.structs.replace(layout, title=title)


def _first_bill_date(sheet: Sheet, layout: Layout) -> date | None:
    if "bill_date" in layout.targets:
        for row in sheet.rows[layout.heading_row + 1 : layout.heading_row + HEADING_SEARCH_ROWS]:
            with suppress(BadValue):
                return parse_date(cell_at(row, layout.targets.index("bill_date")))
    return None


def _recalled(sheet: Sheet, layout: Layout) -> Layout:
    """With the columns that keep minutes apart, which an earlier release let the clerk set aside, and the invoice
    number, which it did not read."""
    if layout.table not in BILL_TABLES:
        return layout
    guessed = layout_for(sheet, layout.table, layout.heading_row).names
    needed = needed_columns(Sample(sheet, layout.heading_row), guessed, layout.names) if layout.table == "usage" else {}
    if "invoice" in guessed and "invoice" not in layout.targets and not cell_at(layout.names, guessed.index("invoice")):
        needed[guessed.index("invoice")] = "invoice"
    targets = tuple(needed.get(position, target) for position, target in enumerate(layout.targets))
    return msgspec.structs.replace(layout, targets=targets)


def unsafe_choices(sheet: Sheet, layout: Layout) -> list[Problem]:
    """Ways of taking a bill's columns that would count minutes twice, or the wrong minutes."""
    if layout.table != "usage":
        return []
    sample, headings = Sample(sheet, layout.heading_row), headings_at(sheet, layout.heading_row)
    guessed = layout_for(sheet, layout.table, layout.heading_row).names
    labels = target_labels(TABLES[layout.table])
    causes = {
        position: f"It tells which lines may be added together, so it must be taken as “{labels[Target(name)]}”."
        for position, name in needed_columns(sample, guessed, layout.names).items()
    }
    if not causes and (position := repeating_column(sample, guessed, layout.names)) is not None:
        causes[position] = (
            "The same minutes stand again under each of its values, as they do for rate elements, so they are not "
            "added up. Take it as “Element”; or, if these are end offices, head it “End Office”."
        )
    for position, (heading, target) in enumerate(zip(headings, layout.columns, strict=False)):
        voip = Target("billed_voip_minutes", target.direction)
        if target.name == "intrastate_minutes" and is_non_voip(heading) and voip not in layout.columns:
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
            return _with_title(sheet, _recalled(sheet, msgspec.structs.replace(remembered, heading_row=index)))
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
            fit = _fit(TABLES[name], layout, chosen=bool(table), named=name in named)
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


def _fit(table: Table, layout: Layout, *, chosen: bool, named: bool) -> float:
    """How well the sheet fits a table, which the clerk may have chosen or the file's name may speak of."""
    used, width = [name for name in layout.names if name], len(layout.targets)
    names = set(used)
    required = {name for name, column in table.columns.items() if column.required}
    if len(names) < (1 if chosen else 2):
        return 0
    has_defining_column = _DEFINING_COLUMN[table.name] in names if table.entered else required <= names
    if not has_defining_column and not chosen and not (named and len(names) * 2 > width):
        return 0
    if table.name == "carriers" and not (chosen or named) and len(used) * 2 <= width:
        return 0  # any export has a CIC and a name
    fit = len(names) + 2 * len(required & names) / len(required)
    if named:
        fit += 1.5
    if has_defining_column:
        fit += 2
    return fit


def supplied_columns(layout: Layout) -> set[str]:
    """The record's columns that the file, its title or the clerk gives, directly or through another column."""
    names = set(layout.names) | layout.title.keys() | {name for name, text in layout.given.items() if text}
    if "month" in names:
        names |= {"from", "to"}
    if any(target.direction for target in layout.columns):
        names.add("direction")
    if "ocn" in names or ("carrier" in names and layout.table != "carriers"):
        names.add("cic")
    if "directed_element" in names:
        names |= {"direction", "element"}
    if "jurisdiction" in names:
        names.add("unknown_minutes")
    return names


def company_of_title(layout: Layout, names: Names) -> Company | None:
    """The one of ours that the title names, by its OCN or its name."""
    texts = (layout.title.get(name) for name in ("company_ocn", "company_name"))
    return next((company for text in texts if text and (company := names.company(text))), None)


def missing_columns(layout: Layout, names: Names) -> list[str]:
    supplied = supplied_columns(layout)
    if layout.table != "companies" and (
        len(names.book.companies) == 1 or (layout.table == "letters" and supplied & {"state", "ocn"})
    ):
        supplied.add("company")
    if company_of_title(layout, names):
        supplied.add("company")
    return [name for name, column in TABLES[layout.table].columns.items() if column.required and name not in supplied]
