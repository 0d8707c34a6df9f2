"""Going through a whole call file for what DuckDB cannot read, or would not notice."""

import csv
import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice
from pathlib import Path

from pvu_desk.intake.calls.fixed_width import records_in
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.intake.calls.unpacking import LARGEST_CALL_FILE, opened, too_large
from pvu_desk.intake.files.opening import refusal
from pvu_desk.progress import Progress

_CHUNK = 1 << 22


def as_utf8(file: CallFile, folder: Path, progress: Progress) -> Path:
    """A delimited copy without the title rows and headings, with plain line ends."""
    target = folder / "calls.csv"
    with opened(file.path, file.member) as binary, target.open("w", encoding="utf-8", newline="") as copy:
        text = io.TextIOWrapper(binary, file.encoding, errors="replace")
        for _ in range(file.title_lines):
            text.readline()
        while chunk := text.read(file.record_length * 20_000 or _CHUNK):
            progress(0, 0)
            if file.fixed:
                length = file.record_length
                lines = records_in(chunk, length) if length else (chunk + text.readline(_CHUNK)).split("\n")
                csv.writer(copy, lineterminator="\n").writerows(file.fixed.decode(lines))
            else:
                copy.write(chunk)
            if copy.tell() > LARGEST_CALL_FILE:
                raise too_large(file.path)
    return target


def check_quotes(file: CallFile, progress: Progress) -> None:
    """A quotation mark that is never closed would swallow the records after it, uncounted."""
    delimiter, line = file.sample.delimiter, 1
    mark = re.escape(delimiter)
    record = re.compile(rf"\n([^\n{mark}]*{mark}){{{max(len(file.headings) // 2, 3)}}}")
    with opened(file.path, file.member) as binary:
        reader = csv.reader(io.TextIOWrapper(binary, file.encoding, errors="replace"), delimiter=delimiter)
        with suppress(csv.Error):  # a cell that has grown past the reader's limit
            for count, row in enumerate(reader):
                if reader.line_num > line and any(map(record.search, row)):
                    break
                if count % 50_000 == 0:
                    progress(0, 0)
                line = reader.line_num + 1
            else:
                return
    raise refusal(f"{file.sample.file}, row {line}", "A quotation mark is never closed. Remove it or close it.")


def may_have_lost_lines(path: Path, lines_read: int) -> bool:
    """Only a quoted cell can take in a line."""
    with path.open("rb") as file:
        if not any(b'"' in chunk for chunk in iter(lambda: file.read(1 << 18), b"")):
            return False
    with path.open(encoding="latin-1") as text:
        return sum(1 for _ in text) > lines_read


def check_repeats(file: CallFile, progress: Progress) -> None:
    """Files that were joined into one each bring their headings, and one may have been added twice."""
    starts: dict[bytes, int] = {}
    with opened(file.path, file.member) as binary:
        text = io.TextIOWrapper(binary, file.encoding, errors="replace")
        lines = islice(enumerate((line.strip("\ufeff\n") for line in text), 1), file.title_lines - 1, None)
        _, headings = next(lines)
        for is_heading, section in groupby(lines, lambda numbered: numbered[1] == headings):
            progress(0, 0)
            start, digest, is_varied = _summary(section)
            # Two calls can look alike by chance, but not a whole run of different ones.
            if is_varied and not is_heading and (earlier := starts.setdefault(digest, start)) != start:
                cause = f"The records from here on repeat those from row {earlier}. Take the second copy out."
                raise refusal(f"{file.sample.file}, row {start}", cause)


def _summary(lines: Iterator[tuple[int, str]]) -> tuple[int, bytes, bool]:
    """The first one's number, a digest of them all, and whether any differ."""
    start, first = next(lines)
    digest, is_varied = hashlib.sha256(first.encode()), False
    for _, line in lines:
        digest.update(line.encode())
        is_varied |= line not in ("", first)
    return start, digest.digest(), is_varied
