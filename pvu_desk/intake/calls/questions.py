"""What a call file leaves open, and what shows that it would be misread. Nothing is guessed."""

import re
from collections.abc import Mapping, Sequence
from enum import StrEnum

from msgspec.structs import replace

from pvu_desk.display import listed
from pvu_desk.intake.calls.answer_times import Timing
from pvu_desk.intake.calls.columns import CALL_COLUMNS
from pvu_desk.intake.calls.durations import (
    LONGEST_CALL_HOURS,
    SECONDS_IN,
    UNIT_NAMES,
    DurationUnit,
    amounts_in,
    are_too_long,
    can_only_be_seconds,
    unit_of_heading,
)
from pvu_desk.intake.calls.source import CallFile
from pvu_desk.problems import Problem, Refusal


class Missing(StrEnum):
    """The values are the names of the options of `pvu calls` that supply them."""

    COLUMNS = "columns"
    POSITIONS = "position"
    CIC = "cic"
    DIRECTION = "direction"
    DURATION = "duration"


class Unanswered(Refusal):
    """A refusal that the clerk can lift without touching the file."""

    def __init__(self, problems: Mapping[Missing, Problem]) -> None:
        super().__init__(problems.values())
        self.questions = problems


def with_answers(files: Sequence[CallFile], given: Mapping[str, str], unit: DurationUnit | None) -> list[CallFile]:
    """`given` is the CIC and direction of records that have none. `unit` is for files whose heading names none."""
    files = [replace(file, layout=replace(file.layout, given=dict(given))) for file in files]
    if unit is None:
        return files
    stated = [_stated_unit(file) for file in files]
    if all(stated) and unit not in stated:
        cause = f"The heading names another unit than {UNIT_NAMES[unit]}. If the heading is wrong, change it."
        raise Unanswered({Missing.DURATION: _about_durations(files[0], cause)})
    return [file if own else _with_unit(file, unit) for file, own in zip(files, stated, strict=True)]


def unit_of(file: CallFile) -> DurationUnit | None:
    """Of the durations as the query meets them, which for fixed-width records is after decoding."""
    if file.unit or (file.fixed and file.fixed.unit):
        return file.unit or DurationUnit.SECONDS
    if unit := _stated_unit(file):
        return unit
    cells = file.cells_of("seconds")
    if amounts_in(cells):
        is_settled = not file.fixed and not unit_of_heading(file.heading_of("seconds")) and can_only_be_seconds(cells)
    else:
        is_settled = not cells or any(re.search(r"[^\d\s.,]", cell) for cell in cells)
    return DurationUnit.SECONDS if is_settled else None


def how_read(file: CallFile) -> str:
    """What was taken for granted, where the file does not say it in so many words."""
    if file.fixed:
        return f"Read as {file.known_as}: {file.fixed.describe()}."
    if file.switch:
        return f"Read as {file.switch}."
    unit = unit_of(file)
    if unit and not _stated_unit(file) and amounts_in(file.cells_of("seconds")):
        return f"Read “{file.heading_of('seconds')}” as {UNIT_NAMES[unit]}."
    return ""


def how_timed(file: CallFile) -> str:
    answer, end, duration = (f"“{file.heading_of(target)}”" for target in ("answer_time", "end_time", "seconds"))
    match file.timing:
        case Timing.DURATION:
            return ""
        case Timing.ANSWER_TO_END:
            return f"Timed each call from {answer} to {end}, which leaves out the ringing."
        case Timing.DURATION_LESS_RINGING:
            return f"Took the ringing, from “{file.heading_of('date')}” to {answer}, off {duration}."
        case Timing.DURATION_OF_ANSWERED:
            return f"Took {duration} as it stands for each answered call, so any ringing in it is counted."


def check_file(file: CallFile) -> None:
    _check_columns(file)
    _check_points(file)
    _check_dates(file)
    questions = _lacking_in_records(file)
    if unit_of(file) is None:
        questions[Missing.DURATION] = _unit_question(file)
    if questions:
        raise Unanswered(questions)


def _about_durations(file: CallFile, cause: str) -> Problem:
    return Problem(cause, file.sample.file, file.heading_of("seconds"))


def _with_unit(file: CallFile, unit: DurationUnit) -> CallFile:
    if file.fixed:
        return file.with_fixed(replace(file.fixed, unit=unit))
    return replace(file, unit=unit)


def _stated_unit(file: CallFile) -> DurationUnit | None:
    """The heading's, unless the values belie it."""
    unit = unit_of_heading(file.heading_of("seconds"))
    return unit if unit and not are_too_long(amounts_in(file.cells_of("seconds")), unit) else None


def _unit_question(file: CallFile) -> Problem:
    longest = max(amounts_in(file.cells_of("seconds")), default=0)
    cause = f"Is a duration such as “{longest}” in seconds, milliseconds or minutes?"
    if any(re.match(r"0\d{3}", cell) for cell in file.cells_of("seconds")):
        cause += " With its leading zeros, it may also be a clock time, such as HHMMSS."
    if (unit := unit_of_heading(file.heading_of("seconds"))) and unit in SECONDS_IN:
        cause = (
            f"“{longest}” {UNIT_NAMES[unit]} is {longest * SECONDS_IN[unit] / 3600:,.0f} hours, and a call lasts "
            f"{LONGEST_CALL_HOURS} at most. Take such records out, or give the true unit."
        )
    return _about_durations(file, cause)


def _place(file: CallFile) -> str:
    return file.sample.place(file.layout.heading_row) if file.has_headings else file.sample.file


def _check_columns(file: CallFile) -> None:
    names = [target for target in file.layout.targets if target]
    supplied = set(names)
    if "answer_time" in names:
        supplied.add("date")
    if file.timing is Timing.ANSWER_TO_END:
        supplied.add("seconds")
    if missing := [name for name in ("date", "calling", "called", "seconds") if name not in supplied]:
        if file.fixed:
            wanted = listed([CALL_COLUMNS[name].lower() for name in missing])
            cause = f"Its records seem to be of fixed width. Say at which positions they have the {wanted}."
            raise Unanswered({Missing.POSITIONS: Problem(cause, _place(file))})
        cause = f"No column was found for {listed(missing)}."
        if not file.has_headings:
            cause = f"It has no headings. {cause} Say what each column is."
        raise Unanswered({Missing.COLUMNS: Problem(cause, _place(file))})
    if twice := sorted({name for name in names if names.count(name) > 1}):
        cause = f"Two columns are both taken as {listed(twice)}."
        raise Unanswered({Missing.COLUMNS: Problem(cause, _place(file))})


def _lacking_in_records(file: CallFile) -> dict[Missing, Problem]:
    supplied = {*file.layout.targets, *(name for name, text in file.layout.given.items() if text)}
    lead = f"It is {file.switch}, which has no column" if file.switch else "No column was found"
    questions = {}
    if not {"cic", "trunk_group"} & supplied:
        questions[Missing.CIC] = Problem(f"{lead} for a CIC or trunk group. Whose calls are these?", _place(file))
    if "direction" not in supplied:
        questions[Missing.DIRECTION] = Problem(
            f"{lead} for the direction. Are they originating or terminating?", _place(file)
        )
    return questions


def _check_points(file: CallFile) -> None:
    """Semicolons mark the countries that write a thousand as 1.000. A switch's milliseconds are on every call."""
    if file.sample.delimiter != ";":
        return
    durations = dict(enumerate(file.cells_of("seconds"), file.layout.heading_row + 1))
    pointed = [(index, text) for index, text in durations.items() if "." in text]
    grouped = [(index, text) for index, text in durations.items() if re.fullmatch(r"\d+,\d{3}", text)]
    if (
        pointed
        and all(re.fullmatch(r"[1-9]\d?\.\d{3}", text) for _, text in pointed)
        and any(text.isdigit() and int(text) for text in durations.values())
    ):
        index, text = pointed[0]
        cause = f"“{text}” could be {text.replace('.', ',')} seconds. Save the file without thousands separators."
    elif grouped:
        index, text = grouped[0]
        cause = f"“{text}” could be {text.replace(',', '.')}. Save the file with points for decimals, and no commas."
    else:
        return
    raise Refusal([Problem(cause, file.sample.place(index), file.heading_of("seconds"))])


def _check_dates(file: CallFile) -> None:
    """Ten digits are seconds since 1970, unless several in a row all spell a date and a time as well."""
    stamps = {cell for cell in file.cells_of("date") if len(cell) == 10 and cell.isdigit()}
    spelled = r"\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])[0-5]\d"
    if len(stamps) > 3 and all(re.fullmatch(spelled, stamp) for stamp in stamps):
        cause = f"“{min(stamps)}” could be YYMMDDhhmm or seconds since 1970. Export the dates like 2014-09-01."
        raise Refusal([Problem(cause, file.sample.file, file.heading_of("date"))])
