"""An import's summary: a row for each file, or for each sheet of a workbook."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import MONTHS, counted
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.tables.control_total import Tie, sheet_total, tie_out
from pvu_desk.intake.tables.entries import TOTAL_NOTE, AnyEntry, EntryState
from pvu_desk.intake.tables.plan import Part, Plan
from pvu_desk.office.sorting import SortedFiles
from pvu_desk.records.facts import Usage
from pvu_desk.records.tables import TABLE_TITLES

__all__ = ["FileTotal", "Tie", "file_totals", "other_files"]

_TAKEN = (EntryState.NEW, EntryState.ON_FILE, EntryState.CHANGED)


class FileTotal(Struct, frozen=True, kw_only=True):
    """Minutes and dollars are those of all the file's lines, to compare with the billing system's own."""

    name: str
    holds: str  # “Bills of May 2026”, “Carriers”
    status: str
    needs_a_look: bool = False
    first_bill: date | None = None
    bills: int | None = None
    minutes: Decimal | None = None
    dollars: Decimal | None = None
    tie: Tie | None = None
    detail: str = ""
    entries: list[AnyEntry] = []

    @property
    def differs(self) -> bool:
        return self.tie is Tie.DIFFERS


def file_totals(plan: Plan) -> list[FileTotal]:
    """Bills by their month, after any other tables."""
    by_sheet: dict[int, list[AnyEntry]] = defaultdict(list)
    for entry in plan.entries:
        by_sheet[id(entry.source.sheet)].append(entry)
    sheets_in = Counter(part.sheet.file for part in plan.parts)
    names = {id(part): part.sheet.label if sheets_in[part.sheet.file] > 1 else part.sheet.file for part in plan.parts}
    totals = [_total(part, names[id(part)], by_sheet[id(part.sheet)], plan) for part in plan.parts]
    return sorted(totals, key=lambda total: total.first_bill or date.min)


def other_files(files: SortedFiles, skipped: Sequence[Sheet] = ()) -> list[FileTotal]:
    """What came with the tables and is not imported with them."""
    not_read = [(problem.place, problem.cause) for problem in files.left_out]
    not_read += [(sheet.label, "No table was recognized in it. Press Columns if it holds one.") for sheet in skipped]
    coming = {"Letter or claim": files.letters, "Call records": files.calls, "IP lines": files.ip_lines}
    return [
        *(FileTotal(name=name, holds="", status=f"Left out. {why}", needs_a_look=True) for name, why in not_read),
        *(
            FileTotal(name=path.name, holds=holds, status="Comes next, for you to confirm")
            for holds, paths in coming.items()
            for path in paths
        ),
    ]


def _total(part: Part, name: str, entries: list[AnyEntry], plan: Plan) -> FileTotal:
    table = part.layout.table
    trouble = _trouble(part.sheet, plan)
    status, needs_a_look = (trouble, True) if trouble else _status(entries)
    holds = TABLE_TITLES.get(table, table)
    if table != "usage" or not entries:
        return FileTotal(name=name, holds=holds, status=status, needs_a_look=needs_a_look, entries=entries)
    rows = (entry.record for entry in entries if entry.state in (*_TAKEN, EntryState.SUMMED))
    bills = {(row.company, row.cic, row.bill_date) for row in rows if isinstance(row, Usage)}
    months = sorted({day.replace(day=1) for _, _, day in bills})
    whole = sheet_total(entries)
    return FileTotal(
        name=name,
        holds=f"Bills of {' to '.join(dict.fromkeys(map(_month, (months[0], months[-1]))))}" if months else holds,
        status=status,
        needs_a_look=needs_a_look,
        first_bill=min(months, default=None),
        bills=len(bills),
        minutes=whole.minutes,
        dollars=whole.amount,
        tie=whole.tie,
        detail=" ".join(tie_out(entries)),
        entries=entries,
    )


def _month(day: date) -> str:
    return f"{MONTHS[day.month - 1][:3]} {day.year}"


def _trouble(sheet: Sheet, plan: Plan) -> str:
    """A problem of the whole sheet, which belongs to none of its rows."""
    for problem in plan.sheet_problems:
        if problem.place == sheet.label or problem.place.startswith(f"{sheet.label}, "):
            return "Waits for your answer" if problem in plan.questions.values() else problem.cause
    return ""


def _status(entries: list[AnyEntry]) -> tuple[str, bool]:
    """In a few words, and whether the clerk should look at it."""
    if in_error := sum(1 for entry in entries if entry.problems):
        return f"{counted(in_error, 'row')} to settle", True
    counts = Counter(entry.state for entry in entries)
    words = {EntryState.NEW: "new", EntryState.CHANGED: "changed", EntryState.ON_FILE: "already on file"}
    found = [state for state in words if counts[state]]
    if not found:
        if counts[EntryState.SUMMED]:
            return "Added to another file's rows", True
        return f"No row is taken. {entries[0].note if entries else ''}".strip(), True
    status = ", ".join(f"{counts[state]:,} {words[state]}" for state in found)
    status = words[found[0]].capitalize() if len(found) == 1 else f"Rows: {status}"
    if left_out := sum(map(_is_unusually_left_out, entries)):
        status += f"; {counted(left_out, 'row')} left out"
    return status, EntryState.CHANGED in found


def _is_unusually_left_out(entry: AnyEntry) -> bool:
    """Every report has totals, headings and interstate lines."""
    is_routine = (
        entry.note == TOTAL_NOTE or entry.line.is_interstate or (entry.table == "usage" and not entry.line.minutes)
    )
    return entry.state is EntryState.LEFT_OUT and not is_routine
