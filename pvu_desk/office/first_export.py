"""The billing export from which a company is set up: what it says of the company, and what importing it would add."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from msgspec import Struct, field
from msgspec.structs import replace

from pvu_desk.display import some_of
from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.given_values import MONTH_BEFORE, NEXT_BILL_DAY
from pvu_desk.intake.tables.layout import guess_layout, supplied_columns
from pvu_desk.intake.tables.plan import Part, Plan
from pvu_desk.intake.tables.titles import TitleCompany, ordinary_case
from pvu_desk.office.importing import Gathered, layouts_to_remember, plan_import
from pvu_desk.office.remembered import APPLIES_FACTORS, setting_change
from pvu_desk.office.sorting import SortedFiles, sort_files
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book
from pvu_desk.records.values import BadValue, folded, parse_date, tidy

# Set-up asks for the company and its factors itself.
_BILLING_TABLES = ("usage", "facilities", "rates", "carriers", "accounts")
_ASSUMPTIONS = {
    MONTH_BEFORE: "No usage dates are given, so each bill is taken to cover the month before its date",
    NEXT_BILL_DAY: "No bill date is given, so each bill is dated on your first bill day after its usage",
}
_NOT_RECOGNIZED = "No columns of bills were recognized."


class Export(Struct, frozen=True):
    paths: Sequence[Path]
    found: Gathered
    company: str  # blank if it names none
    bill_day: int | None
    ocn: str = ""
    unknown: Sequence[Sheet] = ()  # sheets whose columns were not recognized
    left_out: Sequence[Problem] = ()
    for_later: SortedFiles = field(default_factory=SortedFiles)  # what is taken once set-up has finished

    @property
    def has_tables(self) -> bool:
        return bool(self.found.parts or self.unknown)

    @property
    def not_taken(self) -> list[Problem]:
        """Every file or sheet that neither set-up nor what follows it will take."""
        return [*self.left_out, *(Problem(_NOT_RECOGNIZED, sheet.label) for sheet in self.unknown)]

    @property
    def assumptions(self) -> list[str]:
        sentences = []
        for rule, words in _ASSUMPTIONS.items():
            if files := [part.sheet.label for part in self.found.parts if rule in part.layout.given.values()]:
                sentences.append(f"{words}: {some_of(files)}.")
        return sentences

    def plan(self, book: Book, company: str, answers: Mapping[str, str], progress: Progress = unwatched) -> Plan:
        """`book` already holds the company, which also takes the rows that name none."""
        parts = [
            Part(part.sheet, replace(part.layout, given=part.layout.given | {"company": company}))
            for part in self.found.parts
        ]
        # Set-up asks in its own words how silent bills were billed.
        unasked = book.changed(setting_change(book, APPLIES_FACTORS, ""))
        plan = plan_import(unasked, replace(self.found, parts=parts), {"carriers": "create", **answers}, progress)
        if not parts:
            plan.sheet_problems += [Problem(_NOT_RECOGNIZED, sheet.label) for sheet in self.unknown]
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
        sheets = [*(part.sheet for part in self.found.parts), *self.unknown]
        unknown = [sheet for sheet in sheets if all(sheet is not part.sheet for part in parts)]
        return replace(self, found=Gathered(without_company, folders=self.found.folders), unknown=unknown)


def read_export(book: Book, paths: Sequence[Path], progress: Progress = unwatched) -> Export:
    """Refused if no file can be used. A sheet whose columns are unknown is kept, for the clerk to name them."""
    files = sort_files(book, paths, progress)
    if not (files.sheets or files.letters or files.calls):
        raise Refusal(files.left_out or [Problem("It holds no bills, letters or call records.", paths[0].name)])
    billing: list[Part] = []
    other_tables: list[Sheet] = []
    unknown: list[Sheet] = []
    for sheet in files.sheets:
        layout = guess_layout(sheet, "", book.setting)
        if layout is None:
            unknown.append(sheet)
        elif layout.table in _BILLING_TABLES:
            billing.append(Part(sheet, replace(layout, given={})))
        else:
            other_tables.append(sheet)
    if not billing:  # bills with odd headings can look like another table
        unknown, other_tables = unknown + other_tables, []
    company = _company_of(book, [part for part in billing if part.layout.table == "usage"])
    found, left_out = Gathered(folders=files.folders), list(files.left_out)
    for part in billing:
        if other := _other_company(part, company):
            cause = f"It is for {other}. Add that company afterward, under Company."
            left_out.append(Problem(cause, part.sheet.label))
        else:
            found.parts.append(Part(part.sheet, replace(part.layout, given=_rule_for_missing_dates(part))))
    days = Counter(day.day for day in _bill_dates([part for part in found.parts if part.layout.table == "usage"]))
    return Export(
        paths=paths,
        found=found,
        company=company.name,
        bill_day=days.most_common(1)[0][0] if days else None,
        ocn=company.ocn,
        unknown=unknown,
        left_out=left_out,
        for_later=replace(files, sheets=other_tables, left_out=[]),
    )


def _rule_for_missing_dates(part: Part) -> dict[str, str]:
    """Of a bill's date and its usage period, either follows from the other."""
    supplied = supplied_columns(part.layout)
    has_period = bool(supplied & {"from", "to"})
    if part.layout.table != "usage" or has_period == ("bill_date" in supplied):
        return {}
    return {"bill_date": NEXT_BILL_DAY} if has_period else {"month": MONTH_BEFORE}


def _company_in_title(part: Part) -> TitleCompany:
    return TitleCompany(part.layout.title.get("company_name", ""), part.layout.title.get("company_ocn", ""))


def _company_of(book: Book, bills: Sequence[Part]) -> TitleCompany:
    """The one that most bills name, in a column or else in their titles, and that is not on file yet."""
    titles = [_company_in_title(part) for part in bills]
    in_column = [TitleCompany(ordinary_case(name), "") for name, _ in _cells(bills, "company").most_common() if name]
    candidates = in_column or [title for title, _ in Counter(titles).most_common()]
    on_file = Names(book)
    name = next((found.name for found in candidates if found.name and not on_file.company(found.name)), "")
    ocns = (title.ocn for title in titles if title.ocn and folded(title.name) in ("", folded(name)))
    return TitleCompany(name, next(ocns, ""))


def _other_company(part: Part, company: TitleCompany) -> str:
    """Set-up files every bill under one company, so another's must not be added to them."""
    # The name in the title of one carrier's bill may be that carrier's.
    if part.layout.table != "usage" or "company" in part.layout.targets or "cic" in part.layout.title:
        return ""
    title = _company_in_title(part)
    is_same = folded(title.name) == folded(company.name) or (title.ocn and title.ocn == company.ocn)
    return "" if is_same or not company.name else title.name


def _cells(parts: Sequence[Part], target: str) -> Counter[str]:
    cells: Counter[str] = Counter()
    for part in parts:
        if target in part.layout.targets:
            position = part.layout.targets.index(target)
            cells.update(tidy(cell_at(row, position)) for row in part.sheet.rows[part.layout.heading_row + 1 :])
    return cells


def _bill_dates(parts: Sequence[Part]) -> Iterator[date]:
    in_titles = [part.layout.title.get("bill_date", "") for part in parts]
    for text in filter(None, dict.fromkeys([*_cells(parts, "bill_date"), *in_titles])):
        with suppress(BadValue):
            yield parse_date(text)
