"""Sorting dropped files and folders by what each file is: a table, a carrier's letter or claim, or call records."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.documents.exports.tables_csv import DOCUMENTS_FOLDER
from pvu_desk.intake.calls.ip_lines import read_ip_lines
from pvu_desk.intake.calls.recognizing import is_call_file, is_sheet_of_calls
from pvu_desk.intake.files.opening import unreadable
from pvu_desk.intake.files.sheets import TABLE_SUFFIXES, Sheet, read_sheets
from pvu_desk.intake.files.unzipping import unzipped
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.layout import Layout, guess_layout, missing_columns, supplied_columns
from pvu_desk.office.letter_files import LETTER_SUFFIXES, is_letter, open_letter
from pvu_desk.office.own_files import digest_of, is_kept, is_own_report
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import Book

_MARKUP_SUFFIXES = (".htm", ".html", ".xml")
FILE_SUFFIXES = tuple(dict.fromkeys((*TABLE_SUFFIXES, *LETTER_SUFFIXES, *_MARKUP_SUFFIXES, ".zip", ".gz")))
MOST_FILES = 1000
_LARGEST_LETTER_SHEET = 200  # rows
_LETTER_WORD = re.compile(r"(?i)pvu|voip|factor|percent|%|disput|withh[eo]ld|claim")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


class SortedFiles(Struct):
    """What a drop holds. Only the tables have been kept in memory."""

    tables: list[Path] = []
    sheets: list[Sheet] = []  # of those tables
    letters: list[Path] = []  # claims too
    calls: list[Path] = []
    ip_lines: list[Path] = []
    left_out: list[Problem] = []  # each has the file's name as its place

    @property
    def folders(self) -> list[Path]:
        """Where an exported table's documents may be."""
        return list(dict.fromkeys(path.parent for path in self.tables))

    def without_tables(self) -> "SortedFiles":
        """What remains once the tables, and what was left out, have been reviewed."""
        return replace(self, tables=[], sheets=[], left_out=[])


def sort_files(book: Book, paths: Sequence[Path], progress: Progress = unwatched) -> SortedFiles:
    """A file that cannot be read is named, and does not stop the rest."""
    found = SortedFiles()
    files = [file for path in _files_in(paths) for file in _opened(found, book, path)]
    is_alone = len(files) == 1 and files[0] in paths
    for path in watched(_without_copies(files, found), progress):
        try:
            _sort_file(found, book, path, is_alone, progress if is_alone else unwatched)
        except Refusal as refusal:
            found.left_out += [replace(problem, place=problem.place or path.name) for problem in refusal.problems]
    if not found.calls:
        cause = "It lists IP lines, which are used only together with call records."
        found.left_out += [Problem(cause, path.name) for path in found.ip_lines]
        found.ip_lines = []
    return found


def _files_in(paths: Sequence[Path]) -> list[Path]:
    files: dict[Path, None] = {}
    for path in paths:
        for file in _walk(path) if path.is_dir() else [path]:
            files[file] = None
            if len(files) > MOST_FILES:
                raise Refusal(f"That is more than {MOST_FILES:,} files. Choose a smaller folder.")
    if not files:
        raise Refusal([Problem("The folder holds no files.", str(path)) for path in paths])
    return list(files)


def _opened(found: SortedFiles, book: Book, path: Path) -> list[Path]:
    """A .zip stands for its files, unless they are call records, which are studied together."""
    if path.suffix.lower() != ".zip" or is_call_file(path, book.setting):
        return [path]
    try:
        return list(_walk(unzipped(path, MOST_FILES)))
    except Refusal as refusal:
        found.left_out += refusal.problems
        return []


def _walk(folder: Path) -> Iterator[Path]:
    """Without hidden files, Excel's ~$ files, office files and their backups, and an export's kept documents."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise unreadable(folder, error) from error
    is_export = folder / f"{DOCUMENTS_FOLDER}.csv" in entries
    for entry in entries:
        if entry.name.startswith((".", "~$")) or entry.name.lower() in _SYSTEM_FILES or ".pvu" in entry.suffixes:
            continue
        if entry.is_file():
            yield entry
        elif entry.is_dir() and not entry.is_symlink() and not (is_export and entry.name == DOCUMENTS_FOLDER):
            yield from _walk(entry)


def _without_copies(files: Sequence[Path], found: SortedFiles) -> list[Path]:
    """A report that was downloaded twice would have its minutes added up twice."""
    by_size: dict[int, list[Path]] = {}
    kept = []
    for path in sorted(files, key=lambda path: len(path.name)):  # “May.csv” is kept rather than “May (1).csv”
        with suppress(OSError):  # reading it reports that
            same_size = by_size.setdefault(path.stat().st_size, [])
            if original := next((other for other in same_size if digest_of(other) == digest_of(path)), None):
                found.left_out.append(Problem(f"It is a copy of {original.name}.", path.name))
                continue
            same_size.append(path)
        kept.append(path)
    return sorted(kept, key=files.index)


def _sort_file(found: SortedFiles, book: Book, path: Path, is_alone: bool, progress: Progress) -> None:
    """A file that came alone is always offered somewhere, since the clerk chose it."""
    if not is_alone and is_kept(book, path):
        raise Refusal("It is already on file.")
    if not is_alone and is_own_report(path):
        raise Refusal("PVU Desk wrote it.")
    suffix = path.suffix.lower()
    is_document = suffix in LETTER_SUFFIXES and suffix not in TABLE_SUFFIXES
    if not is_document and is_call_file(path, book.setting):
        found.calls.append(path)
    elif suffix in (".zip", ".gz"):
        raise Refusal("It is packed. Unpack it, and drop the folder.")
    elif is_document or (suffix in (".txt", *_MARKUP_SUFFIXES) and _is_prose(book, path)):
        _sort_document(found, book, path, is_alone)
    elif suffix in (*TABLE_SUFFIXES, *_MARKUP_SUFFIXES) or _holds_a_known_table(book, path):
        _sort_table(found, book, path, progress)
    elif is_alone:
        found.letters.append(path)
    else:
        raise Refusal("It is not a table, a letter or call records.")


def _is_prose(book: Book, path: Path) -> bool:
    with suppress(Refusal):
        layouts = (guess_layout(sheet, "", book.setting) for sheet in read_sheets(path))
        if any(layout and layout.table == "usage" and _is_whole(book, layout) for layout in layouts):
            return False
    return is_letter(book, path)


def _holds_a_known_table(book: Book, path: Path) -> bool:
    try:
        return any(guess_layout(sheet, "", book.setting) for sheet in read_sheets(path))
    except Refusal:
        return False


def _sort_document(found: SortedFiles, book: Book, path: Path, is_alone: bool) -> None:
    if not is_alone:
        parts = open_letter(book, path).parts
        if all(part.text.strip() and not part.remark and not _LETTER_WORD.search(part.text) for part in parts):
            raise Refusal("It says nothing of a factor or a claim. If it is a letter, drop it by itself.")
    found.letters.append(path)


def _sort_table(found: SortedFiles, book: Book, path: Path, progress: Progress) -> None:
    sheets = [sheet for sheet in read_sheets(path, progress) if sheet.rows]
    if not sheets:
        raise Refusal("There are no rows in it to import.")
    if any(map(is_sheet_of_calls, sheets)):
        raise Refusal("Call records must be text, not a workbook. Save it as CSV.")
    layouts = [layout for sheet in sheets if (layout := guess_layout(sheet, "", book.setting))]
    if _is_letter_or_claim(book, path, sheets, layouts):
        found.letters.append(path)
    elif not layouts and _lists_ip_lines(path):
        found.ip_lines.append(path)
    else:
        # Each month's folder may hold a file of the same name, and a message must tell them apart.
        is_name_taken = any(other.name == path.name for other in found.tables)
        found.tables.append(path)
        found.sheets += (
            [replace(sheet, file=f"{path.parent.name}/{path.name}") for sheet in sheets] if is_name_taken else sheets
        )


def _is_whole(book: Book, layout: Layout) -> bool:
    """It lacks at most what the clerk or set-up can give, so it is that table whatever words its lines have."""
    can_be_given = {"company", *(("bill_date", "from", "to") if layout.table == "usage" else ())}
    return can_be_given.issuperset(missing_columns(layout, Names(book)))


def _is_letter_or_claim(book: Book, path: Path, sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> bool:
    """A carrier's own sheet does not say when it arrived, and its dispute form is only partly like a bill."""
    if (
        any(_is_whole(book, layout) for layout in layouts)
        or sum(len(sheet.rows) for sheet in sheets) > _LARGEST_LETTER_SHEET
    ):
        return False
    letter = open_letter(book, path)
    is_undated = all(layout.table == "letters" and "received" not in supplied_columns(layout) for layout in layouts)
    return letter.claim is not None or (is_undated and letter.has_factor)


def _lists_ip_lines(path: Path) -> bool:
    try:
        return bool(read_ip_lines(path))
    except Refusal:
        return False
