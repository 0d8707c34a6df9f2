"""Telling call records from a table of bills, which may also have columns headed From, To and Minutes."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from pvu_desk.intake.calls.columns import heading_row, match_headings
from pvu_desk.intake.calls.source import find_call_files
from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.problems import Refusal

_RECORDS_SAMPLED = 200
_DATE = re.compile(r"\s*\d{4}-\d\d-\d\d\b")
_SEPARATOR = re.compile(r"[\s(),.-]")
_TELEPHONE_NUMBER = re.compile(r"(?<!\d)1?[2-9]\d{9}0?(?!\d)")  # a spreadsheet may have added “.0”


def is_call_file(path: Path, recall: Callable[[str], str]) -> bool:
    try:
        files = find_call_files(path, recall)
    except Refusal:
        return False
    return any(file.switch or _are_calls(file.layout.targets, file.records) for file in files)


def is_sheet_of_calls(sheet: Sheet) -> bool:
    index = heading_row(sheet.rows)
    return index is not None and _are_calls(match_headings(sheet.rows[index]), sheet.rows[index + 1 :])


def _are_calls(targets: Sequence[str], records: Sequence[list[str]]) -> bool:
    """Most records have a telephone number at one end or the other."""
    ends = [position for position, target in enumerate(targets) if target in ("calling", "called")]
    sample = [record for record in records[:_RECORDS_SAMPLED] if record]
    numbered = [record for record in sample if any(_is_telephone_number(cell_at(record, end)) for end in ends)]
    return "seconds" in targets and len(numbered) * 2 > len(sample)


def _is_telephone_number(cell: str) -> bool:
    return not _DATE.match(cell) and bool(_TELEPHONE_NUMBER.search(_SEPARATOR.sub("", cell)))
