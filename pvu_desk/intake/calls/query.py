"""One pass over a call file. Every record lands in exactly one group; text that has few values is judged afterward."""

import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
from msgspec import Struct

from pvu_desk.intake.calls.area_codes import PLACELESS_CODES, TOLL_FREE_CODES, listed_places
from pvu_desk.intake.calls.cell_macros import cell_macros
from pvu_desk.intake.calls.columns import CALL_COLUMNS
from pvu_desk.intake.calls.durations import (
    CLOCK_DIGITS,
    LONGEST_CALL_HOURS,
    SECONDS_IN,
    DurationUnit,
    counts_hours_and_minutes,
)
from pvu_desk.intake.calls.ip_lines import IpLine
from pvu_desk.intake.calls.questions import check_file, unit_of
from pvu_desk.intake.calls.scanning import as_utf8, check_quotes, check_repeats, may_have_lost_lines
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.intake.calls.unpacking import is_packed
from pvu_desk.intake.files.opening import refusal
from pvu_desk.progress import Progress

SAMPLES_KEPT = 5
_MEMORY_LIMIT = "600MB"
_UNLISTED = 0

# Materializing nothing, the query streams: memory does not grow with the file.
_QUERY = r"""
WITH typed AS (
    SELECT {cic} AS cic, {trunk_group} AS trunk_group, {direction} AS direction, {jurisdiction} AS jurisdiction,
        {disposition} AS disposition, {date} AS date_text, {charge_number} AS charge_text, {has_surplus} AS has_surplus,
        is_rounded({calling}) OR is_rounded({called}) AS is_rounded, day_of({date}) AS day,
        digits({calling}) AS calling_digits, digits({called}) AS called_digits,
        {duration} AS seconds, {others} AS others
    FROM read_csv($path, columns = {columns}, delim = $delimiter, skip = $skip, header = false, auto_detect = false,
        quote = '"', escape = '"', null_padding = true, strict_mode = false, buffer_size = 8000000,
        hive_partitioning = false, compression = 'none', parallel = $parallel)
), numbered AS (
    SELECT *, ten_digits(calling_digits) AS calling, ten_digits(called_digits) AS called,
        CASE WHEN calling_digits > 0 THEN false ELSE coalesce(digits(charge_text), 0) <= 0 END AS unsignaled
    FROM typed
), coded AS (
    SELECT *, calling // 10000000 AS calling_code, called // 10000000 AS called_code FROM numbered
), judged AS (
    SELECT coded.*, $places[calling_code] AS calling_place, $places[called_code] AS called_place,
        from_line.number IS NOT NULL AS from_ip, to_line.number IS NOT NULL AS to_ip
    FROM coded
    LEFT JOIN ip_lines from_line ON from_line.number = calling
        AND day BETWEEN from_line.first_day AND from_line.last_day
    LEFT JOIN ip_lines to_line ON to_line.number = called AND day BETWEEN to_line.first_day AND to_line.last_day
)
SELECT cic, trunk_group, direction, jurisdiction, disposition,
    CASE WHEN has_surplus THEN 'surplus' WHEN is_rounded THEN 'rounded'
         WHEN day IS NULL OR day NOT BETWEEN DATE '1990-01-01' AND DATE '2199-12-31' THEN
            CASE WHEN regexp_matches(date_text,
                '^\s*(1[3-9]|2\d|3[01])[/.-](0?[1-9]|1[0-2])[/.-]\d') THEN 'day-first' ELSE 'date' END
         WHEN seconds IS NULL OR seconds < 0 THEN 'seconds' WHEN seconds > {longest} THEN 'too-long'
         ELSE '' END AS fault,
    CASE WHEN calling_place = called_place THEN 'intrastate' WHEN calling_place <> called_place THEN 'interstate'
         ELSE 'unknown' END AS by_numbers,
    CASE WHEN calling_place = {unlisted} OR called_place = {unlisted}
        THEN [coalesce(calling_code, 0), coalesce(called_code, 0)] END AS area_codes,
    from_ip, to_ip, unsignaled, coalesce(called_code IN {toll_free}, false) AS to_toll_free,
    {is_timed} AS is_timed, {period} AS period_end,
    count(*), sum(seconds), min(day), max(day), {fingerprint},
    min(CASE WHEN unsignaled THEN row(day, coalesce(called, 0), seconds) END, {samples})
FROM judged GROUP BY ALL
"""
# The same for the same calls in any order, even after a spreadsheet has dropped zeros and respelled the dates.
_FINGERPRINT = r"""sum(hash(concat_ws('|', ltrim(cic, '0'), trunk_group, direction, calling_digits, called_digits,
    seconds, others, ltrim(regexp_extract(date_text, '\d?\d:\d\d|\d{9,}|\.\d+$'), '0'))))"""


SampleCall = tuple[date, int, Decimal]  # its day, the number called (0 if there is none) and its seconds


class Group(Struct, frozen=True):
    cic: str | None
    trunk_group: str | None
    direction: str | None
    jurisdiction: str | None
    disposition: str | None
    fault: str
    by_numbers: str  # to be trusted only where there is no pair of area codes
    area_codes: list[int] | None  # calling and called, where one of them is not in the list
    from_ip: bool
    to_ip: bool
    unsignaled: bool
    to_toll_free: bool
    is_timed: bool
    period_end: date | None  # of the month, or the day itself where files are to be compared
    records: int
    seconds: Decimal | None
    first_day: date | None
    last_day: date | None
    fingerprint: int
    samples: list[SampleCall] | None


def group_calls(
    files: Sequence[CallFile], ip_lines: Sequence[IpLine], day_first: bool, state: str, progress: Progress
) -> list[tuple[CallFile, list[Group]]]:
    for file in files:
        check_file(file)
    macros = cell_macros(day_first, state)
    return [(file, _groups(file, _query(file, len(files) > 1), ip_lines, macros, progress)) for file in files]


def _groups(file: CallFile, query: str, ip_lines: Sequence[IpLine], macros: str, progress: Progress) -> list[Group]:
    # Private to this user and gone afterward, since a copy of the records may have to be unpacked here.
    with tempfile.TemporaryDirectory(prefix="pvu-calls-") as folder:
        for is_copy in (False, True) if _can_read_in_place(file) else (True,):
            path = as_utf8(file, Path(folder), progress) if is_copy else file.path.absolute()
            skip = 0 if is_copy else file.title_lines
            reading = {"path": str(path), "skip": skip, "delimiter": file.sample.delimiter}
            # Only DuckDB's slower, single reader takes a line break inside quotes.
            for parallel in (True, False):
                try:
                    groups = _run(query, reading | {"parallel": parallel}, ip_lines, macros, progress)
                except duckdb.Error as error:
                    cause = str(error).splitlines()[0]
                    if "parallel" not in str(error):
                        break
                else:
                    if may_have_lost_lines(path, skip + sum(group.records for group in groups)):
                        check_quotes(file, progress)
                    if file.has_headings and any(group.fault == "date" for group in groups):
                        check_repeats(file, progress)
                    return groups
    raise refusal(file.sample.file, f"It cannot be read as delimited text ({cause}).")


def _can_read_in_place(file: CallFile) -> bool:
    is_pattern = bool(set("*?[") & set(str(file.path.absolute())))  # as DuckDB would take these characters
    has_title = file.title_lines > 1  # DuckDB has its own way to count the lines that it skips
    return file.encoding.startswith("utf-8") and not (file.fixed or is_pattern or has_title or is_packed(file.path))


def _run(
    query: str, reading: dict[str, object], ip_lines: Sequence[IpLine], macros: str, progress: Progress
) -> list[Group]:
    config: dict[str, Any] = {
        "memory_limit": _MEMORY_LIMIT,
        "temp_directory": "",
        "preserve_insertion_order": False,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
    }
    with duckdb.connect(config=config) as connection, ThreadPoolExecutor(1) as pool:
        connection.execute(
            "SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0"
        )
        # Left to guess, DuckDB may hold the calls in memory and stream the IP lines past them.
        connection.execute("SET disabled_optimizers = 'join_order,build_side_probe_side'")
        connection.execute(macros)
        connection.execute(
            "CREATE TABLE ip_lines AS SELECT line[1]::BIGINT AS number, line[2]::DATE AS first_day, line[3]::DATE AS "
            "last_day FROM (SELECT string_split(unnest(string_split(?, ';')), ',') AS line) WHERE len(line) = 3",
            [";".join(f"{line.number},{line.start},{line.end}" for line in ip_lines)],
        )
        running = pool.submit(lambda: connection.execute(query, reading | {"places": _places()}).fetchall())
        try:
            while wait([running], 0.1).not_done:
                progress(max(int(connection.query_progress()), 0), 100)
        except BaseException:
            connection.interrupt()
            raise
        return [Group(*row) for row in running.result()]


def _query(file: CallFile, is_compared: bool) -> str:
    """Only column positions and our own constants go into the text; nothing from the file does."""
    targets = file.layout.targets
    names = {name: f"c{targets.index(name)}" if name in targets else "NULL::VARCHAR" for name in CALL_COLUMNS}
    unused = [f"c{position}" for position, target in enumerate(targets) if not target]
    return _QUERY.format(
        columns={**{f"c{position}": "VARCHAR" for position in range(len(targets))}, "surplus": "VARCHAR"},
        # A switch adds columns at the end when it is told to log more.
        has_surplus="false" if file.switch else "surplus IS NOT NULL",
        duration=_in_seconds(file, names["seconds"]),
        longest=LONGEST_CALL_HOURS * 3600,
        is_timed="coalesce(seconds > 0, false)" if "disposition" in targets else "true",
        period="day" if is_compared else "last_day(day)",
        others=f"concat_ws('|', {', '.join(unused)})" if is_compared and unused else "''",
        fingerprint=_FINGERPRINT if is_compared else "0 * count(*)",
        samples=SAMPLES_KEPT,
        toll_free=TOLL_FREE_CODES,
        unlisted=_UNLISTED,
        **names,
    )


def _in_seconds(file: CallFile, column: str) -> str:
    unit = unit_of(file) or DurationUnit.SECONDS
    if unit in CLOCK_DIGITS:
        return f"coalesce(run_together({column}, '^{CLOCK_DIGITS[unit].pattern}$'), clock_of({column}, 1))"
    scale = "" if unit is DurationUnit.SECONDS else f" * {SECONDS_IN[unit]}"
    seconds_in_last = 60 if counts_hours_and_minutes(file.heading_of("seconds")) else 1
    return f"coalesce(amount_of({column}){scale}, clock_of({column}, {seconds_in_last}))"


def _places() -> list[int | None]:
    """A number for each area code's state, at that code's position. DuckDB counts from 1."""
    listed = listed_places()
    numbers = {place: number for number, place in enumerate(sorted(set(listed.values())), _UNLISTED + 1)}
    return [
        None if code in PLACELESS_CODES else numbers.get(listed.get(code, ""), _UNLISTED) for code in range(1, 1000)
    ]
