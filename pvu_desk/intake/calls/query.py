"""One pass over a call file. Every record lands in exactly one group; text that has few values is judged afterward."""

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Any

import duckdb
from msgspec import Struct

from pvu_desk.intake.calls.answer_times import NO_TIME, Timing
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

# Without call ids, the query materializes nothing, so memory does not grow with the file. With them, it must sort.
_RECORDS = r"""
WITH typed AS (
    SELECT {cic} AS cic, {trunk_group} AS trunk_group, {direction} AS direction, {jurisdiction} AS jurisdiction,
        {disposition} AS disposition, {date} AS date_text, {charge_number} AS charge_text, {has_surplus} AS has_surplus,
        is_rounded({calling}) OR is_rounded({called}) AS is_rounded, day_of({date}) AS day,
        digits({calling}) AS calling_digits, digits({called}) AS called_digits,
        {duration} AS seconds, {is_answered} AS is_answered, {others} AS others,
        CASE WHEN trim({call_id}, ' -0') <> '' THEN trim({call_id}) END AS call_id
    FROM read_csv($path, columns = {columns}, delim = $delimiter, skip = $skip, header = false, auto_detect = false,
        quote = '"', escape = '"', null_padding = true, strict_mode = false, buffer_size = 8000000,
        hive_partitioning = false, compression = 'none', parallel = $parallel)
), numbered AS (
    SELECT *, ten_digits(calling_digits) AS calling, ten_digits(called_digits) AS called,
        CASE WHEN calling_digits > 0 THEN false ELSE coalesce(digits(charge_text), 0) <= 0 END AS unsignaled,
        ltrim(regexp_extract(date_text, '\d?\d:\d\d|\d{{9,}}|\.\d+$'), '0') AS time_of_day
    FROM typed
), keyed AS (
    -- The same for the same call, even after a spreadsheet has dropped zeros and respelled the dates.
    SELECT *, hash(concat_ws('|', call_id, ltrim(cic, ' 0'), trim(trunk_group), lower(trim(direction))[1],
        calling_digits, called_digits, seconds, day, time_of_day, lower(trim(disposition)), is_answered)) AS call_key
    FROM numbered
)"""
_GROUPS = r""", coded AS (
    SELECT *, calling // 10000000 AS calling_code, called // 10000000 AS called_code, {id_use} AS id_use FROM keyed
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
    {is_timed} AS is_timed, is_answered, id_use, {period} AS period_end,
    count(*), sum(seconds), min(day), max(day), {fingerprint},
    min(CASE WHEN unsignaled THEN row(day, coalesce(called, 0), seconds) END, {samples}),
    {repeated_ids}
FROM judged GROUP BY ALL
"""
_ID_USE = """CASE WHEN call_id IS NULL THEN 'first'
    WHEN call_key IN (FROM earlier_calls) THEN 'repeat'
    ELSE CASE lag(call_key) OVER (PARTITION BY call_id ORDER BY call_key) = call_key
        WHEN true THEN 'repeat' WHEN false THEN 'shared' ELSE 'first' END END"""
_REPEATED_IDS = f"min(DISTINCT CASE WHEN id_use = 'repeat' THEN call_id[:40] END, {SAMPLES_KEPT})"
_REMEMBER_CALLS = "INSERT INTO earlier_calls {records} SELECT call_key FROM keyed WHERE call_id IS NOT NULL"
_FINGERPRINT = "sum(hash(call_key, others))"  # the same for the same calls in any order


SampleCall = tuple[date, int, Decimal]  # its day, the number called (0 if there is none) and its seconds


class IdUse(StrEnum):
    FIRST = "first"  # or the record has no call id
    REPEAT = "repeat"
    SHARED = "shared"  # with a record that differs: another leg or part of the call, or an id that was used again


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
    is_answered: bool  # as far as an answer time tells
    id_use: str  # an IdUse
    period_end: date | None  # of the month, or the day itself where files are to be compared
    records: int
    seconds: Decimal | None
    first_day: date | None
    last_day: date | None
    fingerprint: int
    samples: list[SampleCall] | None
    repeated_ids: list[str] | None  # the first few


def group_calls(
    files: Sequence[CallFile], ip_lines: Sequence[IpLine], day_first: bool, state: str, progress: Progress
) -> list[tuple[CallFile, list[Group]]]:
    for file in files:
        check_file(file)
    # Private to this user and gone afterward, since a copy of the records may have to be unpacked or sorted here.
    with (
        tempfile.TemporaryDirectory(prefix="pvu-calls-") as folder,
        _connect(Path(folder), ip_lines, cell_macros(day_first, state)) as connection,
    ):
        return [(file, _groups(connection, file, Path(folder), len(files) > 1, progress)) for file in files]


def _groups(
    connection: duckdb.DuckDBPyConnection, file: CallFile, folder: Path, is_compared: bool, progress: Progress
) -> list[Group]:
    records, has_ids = _records_query(file, is_compared), "call_id" in file.layout.targets
    query = records + _groups_query(file, is_compared)
    for is_copy in (False, True) if _can_read_in_place(file) else (True,):
        path = as_utf8(file, folder, progress) if is_copy else file.path.absolute()
        skip = 0 if is_copy else file.title_lines
        # Only DuckDB's slower, single reader takes a line break inside quotes.
        for parallel in (True, False):
            reading = {"path": str(path), "skip": skip, "delimiter": file.sample.delimiter, "parallel": parallel}
            try:
                groups = [Group(*row) for row in _run(connection, query, reading | {"places": _places()}, progress)]
                if has_ids and is_compared:
                    _run(connection, _REMEMBER_CALLS.format(records=records), reading, progress)
            except duckdb.Error as error:
                cause = str(error).splitlines()[0]
                if "parallel" not in str(error):
                    break
            else:
                if may_have_lost_lines(path, skip + sum(group.records for group in groups)):
                    check_quotes(file, progress)
                if file.has_headings and not has_ids and any(group.fault == "date" for group in groups):
                    check_repeats(file, progress)
                return groups
    raise refusal(file.sample.file, f"It cannot be read as delimited text ({cause}).")


def _can_read_in_place(file: CallFile) -> bool:
    is_pattern = bool(set("*?[") & set(str(file.path.absolute())))  # as DuckDB would take these characters
    has_title = file.title_lines > 1  # DuckDB has its own way to count the lines that it skips
    return file.encoding.startswith("utf-8") and not (file.fixed or is_pattern or has_title or is_packed(file.path))


def _connect(folder: Path, ip_lines: Sequence[IpLine], macros: str) -> duckdb.DuckDBPyConnection:
    config: dict[str, Any] = {
        "memory_limit": _MEMORY_LIMIT,
        "temp_directory": str(folder / "sorting"),
        "preserve_insertion_order": False,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
    }
    connection = duckdb.connect(config=config)
    connection.execute(
        "SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0"
    )
    # Left to guess, DuckDB may hold the calls in memory and stream the IP lines past them.
    connection.execute("SET disabled_optimizers = 'join_order,build_side_probe_side'")
    connection.execute(macros)
    connection.execute("CREATE TABLE earlier_calls (earlier_key UBIGINT)")
    connection.execute(
        "CREATE TABLE ip_lines AS SELECT line[1]::BIGINT AS number, line[2]::DATE AS first_day, line[3]::DATE AS "
        "last_day FROM (SELECT string_split(unnest(string_split(?, ';')), ',') AS line) WHERE len(line) = 3",
        [";".join(f"{line.number},{line.start},{line.end}" for line in ip_lines)],
    )
    return connection


def _run(
    connection: duckdb.DuckDBPyConnection, query: str, parameters: dict[str, object], progress: Progress
) -> list[tuple[Any, ...]]:
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(lambda: connection.execute(query, parameters).fetchall())
        try:
            while wait([running], 0.1).not_done:
                progress(max(int(connection.query_progress()), 0), 100)
        except BaseException:
            connection.interrupt()
            raise
        return running.result()


def _records_query(file: CallFile, is_compared: bool) -> str:
    """Only column positions and our own constants go into the text; nothing from the file does."""
    targets = file.layout.targets
    names = {name: f"c{targets.index(name)}" if name in targets else "NULL::VARCHAR" for name in CALL_COLUMNS}
    if "date" not in targets:
        names["date"] = names["answer_time"]
    unused = [f"c{position}" for position, target in enumerate(targets) if not target]
    was_answered = f"NOT regexp_matches(coalesce({names['answer_time']}, ''), '{NO_TIME}')"
    return _RECORDS.format(
        columns={**{f"c{position}": "VARCHAR" for position in range(len(targets))}, "surplus": "VARCHAR"},
        # A switch adds columns at the end when it is told to log more.
        has_surplus="false" if file.switch else "surplus IS NOT NULL",
        duration=_without_ringing(file.timing, _in_seconds(file, names["seconds"]), names),
        is_answered="true" if file.timing is Timing.DURATION else was_answered,
        others=f"concat_ws('|', {', '.join(unused)})" if is_compared and unused else "''",
        **names,
    )


def _groups_query(file: CallFile, is_compared: bool) -> str:
    targets = file.layout.targets
    return _GROUPS.format(
        longest=LONGEST_CALL_HOURS * 3600,
        is_timed="coalesce(seconds > 0, false)" if "disposition" in targets else "true",
        id_use=_ID_USE if "call_id" in targets else "'first'",
        repeated_ids=_REPEATED_IDS if "call_id" in targets else "any_value(NULL)",
        period="day" if is_compared else "last_day(day)",
        fingerprint=_FINGERPRINT if is_compared else "0 * count(*)",
        samples=SAMPLES_KEPT,
        toll_free=TOLL_FREE_CODES,
        unlisted=_UNLISTED,
    )


def _without_ringing(timing: Timing, duration: str, names: Mapping[str, str]) -> str:
    """A record whose times cannot be read keeps its duration, as does one that is too long to be a call."""
    if timing is Timing.ANSWER_TO_END:
        from_answer = f"least({duration}, seconds_between({names['answer_time']}, {names['end_time']}))"
    elif timing is Timing.DURATION_LESS_RINGING:
        from_answer = f"greatest({duration} - coalesce(seconds_between({names['date']}, {names['answer_time']}), 0), 0)"
        from_answer = f"CASE WHEN {duration} >= 0 THEN {from_answer} END"
    else:
        return duration
    return f"CASE WHEN {duration} > {LONGEST_CALL_HOURS * 3600} THEN {duration} ELSE {from_answer} END"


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
