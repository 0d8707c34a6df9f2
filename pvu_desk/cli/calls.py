"""`pvu calls`: a call study that is printed and not kept."""

from argparse import Namespace
from collections.abc import Sequence

from msgspec.structs import replace

from pvu_desk.cli.console import chosen_company, open_office, print_json, print_table, tell
from pvu_desk.display import listed
from pvu_desk.intake.calls.area_codes import parse_area_code
from pvu_desk.intake.calls.columns import CALL_COLUMNS, match_headings
from pvu_desk.intake.calls.durations import DurationUnit
from pvu_desk.intake.calls.fixed_width import FIXED_FIELDS, parse_span
from pvu_desk.intake.calls.questions import Missing, Unanswered, with_answers
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.intake.names import Names
from pvu_desk.office.call_studies import Read, known_area_codes, open_call_files, read_calls, tally_calls
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.kept import StudyTotal
from pvu_desk.records.values import BadValue, parse_code

_OPTIONS = {
    Missing.COLUMNS: "Name the columns in order, like --columns date,cic,direction,calling,called,-,duration.",
    Missing.POSITIONS: "Add --position date=7-12, and so on.",
    Missing.CIC: "Add --cic CIC.",
    Missing.DIRECTION: "Add --direction originating or terminating.",
    Missing.DURATION: "The unit is given with --duration seconds, milliseconds or minutes.",
}
_RECORDS_SHOWN = 3


def calls(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        book = office.book
    company, names = chosen_company(book, arguments.company, required=True), Names(book)
    try:
        area_codes = dict(parse_area_code(code, state) for code, state in arguments.area_code)
    except BadValue as error:
        raise Refusal(f"--area-code: {error}") from None
    trunks = {group: names.carrier(cic) or parse_code(cic) for group, cic in arguments.trunk}
    read = _read(book, book.companies[company].state, arguments)
    tally = tally_calls(book, company, read, trunks, area_codes)
    if tally.has_day_first_dates and not arguments.day_first:
        raise Refusal(
            f"{arguments.calls.name}, column date: some dates have the day before the month. If all do, add "
            "--day-first."
        )
    accounting = tally.accounting()
    if tally.unlisted_codes.keys() - (known_area_codes(book) | area_codes).keys():
        accounting.append("Give an area code's state with --area-code CODE=STATE.")
    if any(file.fixed for file, _ in read):
        accounting.append("If the decoded calls are wrong, change the layout with --position and --duration.")
    if tally.unknown_trunks:
        accounting.append("Name a trunk group's carrier with --trunk GROUP=CIC.")
    if tally.records and not tally.totals:
        raise Refusal(f"{arguments.calls.name}: no call could be counted. {' '.join(accounting)}")
    _print_totals(tally.totals, arguments.json)
    new = sorted({total.cic for total in tally.totals} - book.carriers.keys())
    tell(*accounting, *(f"Carrier {cic} is not on file." for cic in new))


def _read(book: Book, state: str, arguments: Namespace) -> Read:
    files = [_laid_out(file, arguments) for file in open_call_files(book, arguments.calls)]
    given = {"cic": arguments.cic, "direction": arguments.direction}
    try:
        files = with_answers(files, given, DurationUnit(arguments.duration) if arguments.duration else None)
        if files[0].fixed and files[0].fixed.spans:
            tell(_decoded(files[0]))
        return read_calls(files, arguments.ip_lines, arguments.day_first, state=state)
    except Unanswered as unanswered:
        raise Refusal(
            replace(problem, cause=f"{problem.cause} {_OPTIONS[missing]}")
            for missing, problem in unanswered.questions.items()
        ) from None


def _laid_out(file: CallFile, arguments: Namespace) -> CallFile:
    if file.fixed:
        if arguments.columns:
            raise Refusal(f"--columns: {file.sample.file} is of fixed width. {_OPTIONS[Missing.POSITIONS]}")
        try:
            changed = {
                _target(name, FIXED_FIELDS): parse_span(text) if text else None for name, text in arguments.position
            }
        except BadValue as error:
            raise Refusal(f"--position: {error}") from None
        spans = {name: span for name, span in {**file.fixed.spans, **changed}.items() if span}
        return file.with_fixed(replace(file.fixed, spans=spans))
    if arguments.position:
        raise Refusal(f"--position: {file.sample.file} is not of fixed width.")
    if not arguments.columns:
        return file
    names = [name.strip() for name in arguments.columns.split(",")]
    if len(names) > len(file.headings):
        raise Refusal(f"--columns: {file.sample.file} has {len(file.headings)} columns, not {len(names)}.")
    try:
        targets = [_target(name, list(CALL_COLUMNS)) if name.strip("-") else "" for name in names]
    except BadValue as error:
        raise Refusal(f"--columns: {error}") from None
    return file.with_targets((*targets, *[""] * (len(file.headings) - len(targets))))


def _target(name: str, known: Sequence[str]) -> str:
    (target,) = match_headings([name])
    if target not in known:
        raise BadValue(
            f"“{name}” is none of {listed([field.replace('seconds', 'duration') for field in known], 'or')}."
        )
    return target


def _decoded(file: CallFile) -> str:
    """The first calls of a fixed-width file as they were read, so that a wrong position shows."""
    records = [zip(file.layout.targets, record[:-1], strict=False) for record in file.records if not record[-1]]
    return "\n".join(
        "Decoded: " + ", ".join(f"{name} {value}" for name, value in record) for record in records[:_RECORDS_SHOWN]
    )


def _print_totals(totals: Sequence[StudyTotal], as_json: bool) -> None:
    rows = [
        {
            "cic": total.cic,
            "direction": total.direction,
            "month": total.start.isoformat()[:7],
            "calls": total.calls,
            "intrastate_minutes": total.intrastate_minutes,
            "ip_minutes": total.ip_minutes,
            "unknown_minutes": total.unknown_minutes,
            "interstate_minutes": total.interstate_minutes,
            "unsignaled_calls": total.unsignaled_calls,
        }
        for total in totals
    ]
    if as_json:
        print_json(rows)
    else:
        print_table(
            ("CIC", "Direction", "Month", "Calls", "Intrastate", "IP", "Unknown", "Interstate", "No number"),
            (list(row.values()) for row in rows),
            right=range(3, 9),
        )
