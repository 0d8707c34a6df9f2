"""The billing export from which a company is set up: what it says of the company, and what importing it would add."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.sheets import read_sheets
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.given_values import MONTH_BEFORE
from pvu_desk.intake.tables.layout import supplied_columns
from pvu_desk.intake.tables.plan import Part, Plan
from pvu_desk.office.importing import Gathered, gather, layouts_to_remember, plan_import, table_files
from pvu_desk.office.remembered import APPLIES_FACTORS, setting_change
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Usage
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_date, tidy

# Set-up asks for the company and its factors itself.
_BILLING_TABLES = ("usage", "facilities", "rates", "carriers", "accounts")
_TITLE_BREAK = re.compile(r"\s+[-–—|]\s+|:\s+|\s{3,}")
_COMPANY_WORDS = re.compile(r"\b(tel|telco|tele\w+|communications?|co-?op\w*|mutual|inc|llc)\b", re.I)
_REPORT_WORDS = re.compile(
    r"\d|\b(access|bill\w*|cabs|^company$|detail|export|minutes|page|report|summary|usage)\b", re.I
)


class Export(Struct, frozen=True):
    paths: Sequence[Path]
    found: Gathered
    company: str  # blank if it names none
    bill_day: int | None

    def plan(self, book: Book, company: str, answers: Mapping[str, str], progress: Progress = unwatched) -> Plan:
        """`book` already holds the company, which also takes the rows that name none."""
        parts = [
            Part(part.sheet, replace(part.layout, given=part.layout.given | {"company": company}))
            for part in self.found.parts
        ]
        # Set-up asks in its own words how silent bills were billed.
        unasked = book.changed(setting_change(book, APPLIES_FACTORS, ""))
        plan = plan_import(unasked, replace(self.found, parts=parts), {"carriers": "create", **answers}, progress)
        plan.changes += layouts_to_remember(book, self.found.parts)
        return plan

    def read_as(self, parts: Sequence[Part]) -> "Export":
        """With the columns as the clerk has named them."""
        without_company = [
            Part(
                part.sheet,
                replace(
                    part.layout, given={name: text for name, text in part.layout.given.items() if name != "company"}
                ),
            )
            for part in parts
        ]
        return replace(self, found=Gathered(without_company, folders=self.found.folders))


def read_export(book: Book, paths: Sequence[Path], progress: Progress = unwatched) -> Export:
    """A file that cannot be read is refused. One whose columns are unknown is kept, for the clerk to name them."""
    found = gather(book, paths, progress=progress)
    if not found.parts:
        sheets = [sheet for path in paths for file in table_files(path) for sheet in read_sheets(file, progress)]
        if not any(sheet.rows for sheet in sheets):
            raise Refusal(found.problems)
    others = [part for part in found.parts if part.layout.table not in _BILLING_TABLES]
    found.parts = [part for part in found.parts if part.layout.table in _BILLING_TABLES]
    if found.parts:
        found.notes += [f"Left out {part.sheet.label}: import it after set-up." for part in others]
    else:
        found.problems += [Problem("No columns of bills were recognized.", part.sheet.label) for part in others]
    for position, part in enumerate(found.parts):
        supplied = supplied_columns(part.layout)
        if TABLES[part.layout.table].record is Usage and "bill_date" in supplied and not supplied & {"from", "to"}:
            found.parts[position] = Part(part.sheet, replace(part.layout, given={"month": MONTH_BEFORE}))
            found.notes.append(
                f"{part.sheet.label} has no usage dates, so each bill is taken to cover the month before."
            )
    bills = [part for part in found.parts if TABLES[part.layout.table].record is Usage]
    names = Names(book)
    company = next((name for name in _company_names(bills) if not names.company(name)), "")
    days = Counter(day.day for day in _bill_dates(bills))
    return Export(paths, found, company, days.most_common(1)[0][0] if days else None)


def _cells(parts: Sequence[Part], target: str) -> Counter[str]:
    cells: Counter[str] = Counter()
    for part in parts:
        if target in part.layout.targets:
            position = part.layout.targets.index(target)
            cells.update(tidy(cell_at(row, position)) for row in part.sheet.rows[part.layout.heading_row + 1 :])
    return cells


def _bill_dates(parts: Sequence[Part]) -> Iterator[date]:
    for text in _cells(parts, "bill_date"):
        with suppress(BadValue):
            yield parse_date(text)


def _company_names(parts: Sequence[Part]) -> list[str]:
    """The likeliest first: its company column, then the pieces of its title lines."""
    if column := [name for name, _ in _cells(parts, "company").most_common() if name]:
        return column
    titles = (cell for part in parts for row in part.sheet.rows[: part.layout.heading_row] for cell in row)
    pieces = [tidy(piece).rstrip(":") for title in titles for piece in _TITLE_BREAK.split(title)]
    names = [piece for piece in pieces if _COMPANY_WORDS.search(piece)]
    plain = [piece for piece in pieces if piece and not _REPORT_WORDS.search(piece)]
    return [name for name in names if name in plain] or names or plain[:1]
