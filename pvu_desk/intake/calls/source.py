"""A file of call records: its layout, as its first records show it."""

import codecs
import csv
import io
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path

import msgspec
from msgspec.structs import replace

from pvu_desk.intake.calls.answer_times import Timing, timing_of, with_time_columns
from pvu_desk.intake.calls.columns import (
    CALL_COLUMNS,
    heading_row,
    match_headings,
    shapes_of,
    switch_of,
    without_ringing,
)
from pvu_desk.intake.calls.durations import DurationUnit
from pvu_desk.intake.calls.fixed_width import FixedLayout, fixed_layout_of, records_in, unbroken_length
from pvu_desk.intake.calls.unpacking import members_of, opened
from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.opening import MOST_COLUMNS, delimiter_of, encoding_of, refusal
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.tables.layout import Layout, remembered_layout, signature

_SAMPLE_BYTES = 200_000
_SAMPLE_ROWS = 500
_NO_HEADINGS = -1


class CallFile(msgspec.Struct, frozen=True):
    """One text file, alone or inside a zip. The sample of a fixed-width file is its records decoded."""

    path: Path
    member: str
    encoding: str
    sample: Sheet
    layout: Layout
    headings: list[str] = []
    memory_key: str = ""  # the setting under which its layout is remembered
    title_lines: int = 0  # those before the first record
    switch: str = ""  # whose layout it was known as, having no headings
    unit: DurationUnit | None = None  # of delimited durations, where the clerk has given it
    fixed: FixedLayout | None = None
    lines: list[str] = []  # the first of a fixed-width file
    record_length: int = 0  # where no line break parts the records

    @property
    def has_headings(self) -> bool:
        return self.layout.heading_row != _NO_HEADINGS

    @property
    def records(self) -> list[list[str]]:
        return self.sample.rows[self.layout.heading_row + 1 :]

    @property
    def known_as(self) -> str:
        if self.fixed:
            return "EMI category 11 records" if self.fixed.call_prefix else "fixed-width records"
        return self.switch

    @property
    def timing(self) -> Timing:
        return timing_of(
            self.heading_of("seconds"),
            starts=self.cells_of("date"),
            answers=self.cells_of("answer_time"),
            ends=self.cells_of("end_time"),
            durations=self.cells_of("seconds"),
        )

    def heading_of(self, target: str) -> str:
        return self.headings[self.layout.targets.index(target)] if target in self.layout.targets else ""

    def cells_of(self, target: str) -> list[str]:
        targets = self.layout.targets
        return [cell_at(row, targets.index(target)) for row in self.records] if target in targets else []

    def with_targets(self, targets: tuple[str, ...]) -> "CallFile":
        return replace(self, layout=replace(self.layout, targets=targets))

    def with_fixed(self, fixed: FixedLayout) -> "CallFile":
        sample = Sheet(self.sample.file, "", list(fixed.decode(self.lines)), delimiter=",")
        headings = [CALL_COLUMNS[name] for name in fixed.fields]
        return replace(self, fixed=fixed, sample=sample, headings=headings).with_targets(tuple(fixed.fields))

    def to_remember(self) -> str:
        """Not the answers: the next file with these columns may be another carrier's, or in another unit."""
        return msgspec.json.encode(self.fixed or replace(self.layout, given={})).decode()


def find_call_files(path: Path, recall: Callable[[str], str]) -> list[CallFile]:
    return [_inspect(path, member, recall) for member in members_of(path)]


def _inspect(path: Path, member: str, recall: Callable[[str], str]) -> CallFile:
    name = f"{path.name}: {member}" if member else path.name
    with opened(path, member) as binary:
        start = binary.read(_SAMPLE_BYTES)
    encoding = encoding_of(start)
    text = codecs.getincrementaldecoder(encoding)("replace").decode(start).rstrip("\x00\x1a")
    if "\x00" in text or text.lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf")):
        raise refusal(name, "It is not delimited or fixed-width text. Unpack it, or save it as CSV.")
    if not text.strip():
        raise refusal(name, "It is empty.")
    length = unbroken_length(text)
    lines = records_in(text, length) if length else io.StringIO(text, newline=None).readlines()
    is_whole = len(start) < _SAMPLE_BYTES
    file = CallFile(
        path, member, encoding, Sheet(name, "", []), Layout("calls", _NO_HEADINGS, ()), record_length=length
    )
    if fixed := fixed_layout_of(lines[:_SAMPLE_ROWS]):
        return _fixed_width(file, fixed, (lines if is_whole else lines[:-1] or lines)[:_SAMPLE_ROWS], recall)
    return _delimited(file, lines, is_whole, recall)


def _fixed_width(file: CallFile, fixed: FixedLayout, lines: list[str], recall: Callable[[str], str]) -> CallFile:
    records = [line.rstrip("\n") for line in lines if line.strip()]
    widths = [len(record) for record in records]
    key = f"fixed-width layout {'EMI' if fixed.call_prefix else max(widths, key=widths.count)}"
    with suppress(msgspec.DecodeError):
        fixed = msgspec.json.decode(recall(key), type=FixedLayout)
    return replace(file, memory_key=key, lines=records).with_fixed(fixed)


def _delimited(file: CallFile, lines: list[str], is_whole: bool, recall: Callable[[str], str]) -> CallFile:
    sample, ends = _sample(file.sample.file, lines, is_whole)
    switch, index = switch_of(sample.rows), heading_row(sample.rows)
    if index is None:
        named = switch.headings if switch else []
        width = max(sample.widths)
        headings = [*named, *(f"Column {position + 1}" for position in range(len(named), width))]
        key = signature(headings if switch else [*headings, *shapes_of(sample.rows, width)])
        if switch and switch.call_id_position < width:
            headings[switch.call_id_position] = CALL_COLUMNS["call_id"]
        file = replace(file, switch=switch.name if switch else "")
    else:
        headings, key = sample.rows[index], signature(sample.rows[index])
        file = replace(file, title_lines=ends[index], layout=replace(file.layout, heading_row=index))
    remembered = remembered_layout(recall(key))
    if remembered and remembered.table == "calls" and len(remembered.targets) == len(headings):
        targets = without_ringing(headings, remembered.targets)
    else:
        targets = match_headings(headings)
    file = replace(file, sample=sample, headings=headings, memory_key=key)
    return file.with_targets(with_time_columns(headings, file.records, targets))


def _sample(name: str, lines: list[str], is_whole: bool) -> tuple[Sheet, list[int]]:
    """The first whole records, and the line on which each ends: a quoted cell may run over several."""
    delimiter = delimiter_of("".join(lines))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        records = [(row, reader.line_num) for row in islice(reader, _SAMPLE_ROWS + 1)]
    except csv.Error as error:
        raise refusal(f"{name}, row {reader.line_num}", f"It cannot be split into cells: {error}.") from None
    if not is_whole and len(records) > 1:
        records.pop()
    rows, widths = [row for row, _ in records], [len(row) for row, _ in records]
    for row in rows:
        while row and not row[-1].strip():
            row.pop()
    if max(widths) > MOST_COLUMNS:
        raise refusal(name, f"It has more than the limit of {MOST_COLUMNS} columns.")
    return Sheet(name, "", rows, widths, delimiter), [end for _, end in records]
