"""Importing tables: the one path behind the wizard and `pvu import`."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from pvu_desk.display import listed
from pvu_desk.documents.exports.tables_csv import DOCUMENTS_FOLDER, document_file_name
from pvu_desk.intake.files.opening import read_limited, unreadable
from pvu_desk.intake.files.sheets import TABLE_SUFFIXES, read_sheets
from pvu_desk.intake.tables.layout import Layout, guess_layout, headings_at, layout_for, signature
from pvu_desk.intake.tables.plan import Part, Plan, make_plan
from pvu_desk.intake.tables.questions import Topic
from pvu_desk.office.guards import conflicts
from pvu_desk.office.history import AT_A_CREDIT
from pvu_desk.office.import_warnings import import_warnings
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import setting_change
from pvu_desk.office.safekeeping import back_up
from pvu_desk.office.silent_bills import settle_silent_bills
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Rate, Usage
from pvu_desk.records.kept import Credit, Document
from pvu_desk.records.tables import TABLES, describe
from pvu_desk.rules.rating.look_alikes import resembled

# Next month's file has other dates, so these are never remembered.
_REMEMBERED_VALUES = ("company", "direction", "cic")


class Gathered(msgspec.Struct):
    """The tables found in some files, and what was found that is not one."""

    parts: list[Part] = []
    problems: list[Problem] = []
    notes: list[str] = []
    folders: list[Path] = []


def is_table(book: Book, path: Path) -> bool:
    """A text file or web page may be a table or a carrier's letter; its headings tell."""
    if path.suffix.lower() in (".txt", ".htm", ".html", ".xml"):
        with suppress(Refusal):
            return any(guess_layout(sheet, "", book.setting) for sheet in read_sheets(path))
        return False
    return path.is_dir() or path.suffix.lower() in TABLE_SUFFIXES


def table_files(path: Path) -> list[Path]:
    return [file for file in _visible_files(path) if file.suffix.lower() in TABLE_SUFFIXES] if path.is_dir() else [path]


def _visible_files(folder: Path) -> list[Path]:
    """Excel keeps a ~$ file beside each workbook that is open."""
    try:
        return sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
    except OSError as error:
        raise unreadable(folder, error) from error


def gather(
    book: Book,
    paths: Iterable[Path],
    table: str = "",
    given: Mapping[str, str] | None = None,
    progress: Progress = unwatched,
) -> Gathered:
    found = Gathered()
    for path in paths:
        found.folders.append(path if path.is_dir() else path.parent)
        files = table_files(path)
        if path.is_dir():
            others = (file for file in _visible_files(path) if file not in files and ".pvu" not in file.suffixes)
            found.notes += [f"Left out {file.name}: it is not a table file." for file in others]
            if not files:
                found.problems.append(Problem("The folder holds no CSV file or workbook.", str(path)))
        for file in files:
            try:
                _gather_file(
                    found, file, table, given or {}, book.setting, path.is_dir() and file.suffix == ".txt", progress
                )
            except Refusal as refusal:
                found.problems += refusal.problems
    return found


def _gather_file(
    found: Gathered,
    file: Path,
    table: str,
    given: Mapping[str, str],
    recall: Callable[[str], str],
    may_be_prose: bool,
    progress: Progress,
) -> None:
    sheets = [sheet for sheet in read_sheets(file, progress) if sheet.rows]
    if not sheets:
        raise Refusal([Problem("It is empty.", file.name)])
    layouts = [guess_layout(sheet, "", recall) for sheet in sheets]
    if table:
        layouts = [layout if layout and layout.table == table else None for layout in layouts]
        if not any(layouts):
            layouts = [guess_layout(sheet, table, recall) for sheet in sheets]
    if not any(layouts) and not may_be_prose:
        names = ", ".join(name for name, known in TABLES.items() if known.entered)
        raise Refusal(
            [Problem(f"No row of headings was found that fits {table or f'one of the tables ({names})'}.", file.name)]
        )
    for sheet, layout in zip(sheets, layouts, strict=True):
        if layout:
            # A remembered company or direction is only ever offered in the window, where the clerk sees it.
            found.parts.append(Part(sheet, replace(layout, given=dict(given))))
        else:
            found.notes.append(f"Left out {sheet.label}: it holds none of the tables.")


def plan_import(book: Book, found: Gathered, answers: Mapping[str, str], progress: Progress = unwatched) -> Plan:
    plan = make_plan(book, found.parts, answers, progress)
    plan.sheet_problems[:0] = found.problems
    plan.notes[:0] = found.notes
    _hold_back_look_alikes(book, plan)
    settle_silent_bills(book, plan, answers)
    progress(0, 0)
    # The plan has already held each new bill against the file and against the other rows.
    others = [change for change in plan.changes if change.before or type(change.after) is not Usage]
    plan.sheet_problems += [Problem(fault.cause, describe(fault.record)) for fault in conflicts(book, others)]
    for change in plan.changes:
        if type(change.after) is Document and change.before is None:
            _fetch_document(plan, change.after, found.folders)
    if not plan.problems:
        plan.warnings += import_warnings(book, plan)
    return plan


def proposed_answers(parts: Sequence[Part]) -> dict[str, str]:
    """Whoever the billing system bills, by CIC and name, is one of our carriers."""
    named = all(part.layout.table == "usage" and {"cic", "carrier"} <= set(part.layout.targets) for part in parts)
    return {Topic.CARRIERS: "create"} if named else {}


def commit_import(office: Office, plan: Plan, progress: Progress = unwatched) -> str:
    """Saves all of the plan or none of it. Returns a warning about the backup, if there is one."""
    office.require_writable()
    if plan.problems:
        raise Refusal(plan.problems)
    changes = [*plan.changes, *layouts_to_remember(office.book.changed(plan.changes), plan.parts)]
    if not changes and office.exists:
        return ""
    warning = back_up(office, "before import", progress) if office.exists else ""
    files = list(dict.fromkeys(part.sheet.file for part in plan.parts))
    office.apply(
        f"Import {listed(files) if len(files) < 4 else f'{len(files)} files'}",
        changes,
        contents=plan.contents,
        strict=False,
        progress=progress,
    )
    if any(type(change.after) is Credit for change in changes):
        office.end_undo(AT_A_CREDIT)
    return warning


def _hold_back_look_alikes(book: Book, plan: Plan) -> None:
    on_file = book.all(Rate)
    for position, change in enumerate(plan.changes):
        rate = change.after
        if type(rate) is Rate and change.before is None and (other := resembled(rate, on_file)):
            plan.changes[position] = Change(None, replace(rate, resembles=other))
            note = f"“{rate.element}” looks like “{other}”, so it is held back until you confirm or rename it."
            if note not in plan.notes:
                plan.notes.insert(0, note)


def _fetch_document(plan: Plan, document: Document, folders: Sequence[Path]) -> None:
    name = document_file_name(document)
    for folder in folders:
        if (path := folder / DOCUMENTS_FOLDER / name).is_file():
            content = read_limited(path)
            if hashlib.sha256(content).hexdigest() == document.sha256:
                plan.contents[document.sha256] = content
                return
    plan.sheet_problems.append(
        Problem("The file is missing, or was changed after the export.", f"{DOCUMENTS_FOLDER}/{name}")
    )


def lasting_values(layout: Layout) -> dict[str, str]:
    """Those of the clerk's values that may also hold for another month's file."""
    return {
        name: text
        for name, text in layout.given.items()
        if name in _REMEMBERED_VALUES or not any(map(str.isdigit, text))
    }


def layouts_to_remember(book: Book, parts: Sequence[Part]) -> list[Change]:
    changes = {}
    for part in parts:
        layout = part.layout
        given = lasting_values(layout)
        name = signature(headings_at(part.sheet, layout.heading_row))
        guessed = guess_layout(part.sheet)
        if (
            given
            or book.setting(name)
            or not guessed
            or guessed.table != layout.table
            or (layout.targets != layout_for(part.sheet, layout.table, layout.heading_row).targets)
        ):
            changes[name] = setting_change(
                book, name, msgspec.json.encode(replace(layout, given=given, title={})).decode()
            )
    return [change for setting_changes in changes.values() for change in setting_changes]
