"""Studying call records, and carrying the result into Bills or the PVUT. Only totals and a few samples are kept."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import replace

from pvu_desk.display import date_span, number
from pvu_desk.intake.calls.ip_lines import read_ip_lines
from pvu_desk.intake.calls.source import CallFile, find_call_files
from pvu_desk.intake.names import Names
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import known_trunks, setting_change, trunk_change
from pvu_desk.office.study_bills import month_changes
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import Carrier, Pvut
from pvu_desk.records.kept import Study, StudyTotal
from pvu_desk.rules.factors.formula import whole_percent
from pvu_desk.vocabulary import Direction

if TYPE_CHECKING:
    from pvu_desk.intake.calls.query import Group
    from pvu_desk.intake.calls.tally import Tally

Read = Sequence[tuple[CallFile, Sequence["Group"]]]
_AREA_CODES = "area codes"


def open_call_files(book: Book, path: Path) -> list[CallFile]:
    return find_call_files(path, book.setting)


def read_calls(
    files: Sequence[CallFile], ip_lines: Path, day_first: bool = False, progress: Progress = unwatched, state: str = ""
) -> Read:
    """`state` is the company's, whose clock dates a time given in UTC."""
    from pvu_desk.intake.calls.query import group_calls
    from pvu_desk.intake.calls.tally import check_durations

    read = group_calls(files, read_ip_lines(ip_lines), day_first, state, progress)
    for file, groups in read:
        check_durations(file, groups)
    return read


def known_area_codes(book: Book) -> dict[int, str]:
    """The states that the clerk has given for area codes that are not in the list."""
    try:
        return msgspec.json.decode(book.setting(_AREA_CODES) or "{}", type=dict[int, str])
    except msgspec.DecodeError:
        return {}


def tally_calls(
    book: Book, company: str, read: Read, trunks: Mapping[str, str], area_codes: Mapping[int, str] | None = None
) -> "Tally":
    from pvu_desk.intake.calls.tally import tally

    places = known_area_codes(book) | dict(area_codes or {})
    return tally(read, company, Names(book), known_trunks(book) | dict(trunks), places)


def study_like(book: Book, tally: "Tally") -> Study | None:
    """A kept study with the very same totals, which was most likely made from the same records."""
    totals = set(tally.totals)
    return next(
        (
            study
            for study in book.all(Study)
            if {replace(total, number=0) for total in totals_of(book, study)} == totals
        ),
        None,
    )


def keep_study(
    office: Office,
    company: str,
    files: Sequence[CallFile],
    tally: "Tally",
    trunks: Mapping[str, str],
    area_codes: Mapping[int, str] | None = None,
) -> Study:
    """Also remembers the layout, trunk groups and area codes, and adds any carrier that is not on file."""
    book = office.book
    if not tally.totals:
        raise Refusal("No call was counted, so there is nothing to keep.")
    study = Study(
        number=book.next_number(Study),
        company=company,
        date=office.as_of,
        records=tally.records,
        source=", ".join(dict.fromkeys(file.path.name for file in files)),
        left_out="\n".join(tally.accounting()[1:]),
    )
    carriers = [
        Carrier(cic=cic, carrier=f"Carrier {cic}")
        for cic in sorted({total.cic for total in tally.totals} - book.carriers.keys())
    ]
    settings = {file.memory_key: file.to_remember() for file in files}
    if area_codes:
        places = known_area_codes(book) | dict(area_codes)
        settings[_AREA_CODES] = msgspec.json.encode({code: place for code, place in places.items() if place}).decode()
    office.apply(
        f"Keep call study {study.number}",
        [
            *added([*carriers, study, *(replace(total, number=study.number) for total in tally.totals)]),
            *(change for name, value in settings.items() for change in setting_change(book, name, value)),
            *trunk_change(book, trunks),
        ],
    )
    return study


def totals_of(book: Book, study: Study) -> list[StudyTotal]:
    return [total for total in book.all(StudyTotal) if total.number == study.number]


def bill_changes(book: Book, study: Study) -> list[Change]:
    changes = (change for total in totals_of(book, study) for change in month_changes(book, total))
    return [change for change in changes if change.before != change.after]


def pvut_changes(book: Book, study: Study, start: date) -> list[Change]:
    tariff, totals, changes = book.tariff_of(study.company), totals_of(book, study), []
    for direction in tariff.factor_directions:
        used = [total for total in totals if direction in (total.direction, Direction.BOTH)]
        of_all = tariff.latest.directions[direction].pvut_of_all
        ip = sum(total.all_ip_minutes if of_all else total.ip_minutes for total in used)
        minutes = sum(total.intrastate_minutes for total in used)
        if of_all:
            minutes += sum(total.interstate_minutes + total.unknown_minutes for total in used)
        if minutes:
            span = date_span(min(total.start for total in used), max(total.end for total in used))
            pvut = Pvut(
                company=study.company,
                direction=direction,
                start=start,
                pvut=int(whole_percent(Decimal(ip * 100) / minutes)),
                study=study.number,
                basis=(
                    f"Call study of {span}: {number(ip)} of {number(minutes)} "
                    f"{'minutes of every jurisdiction' if of_all else 'intrastate minutes'}"
                ),
            )
            changes.append(Change(book.counterpart(pvut), pvut))
    if not changes:
        raise Refusal("The study has no minutes in a direction for which this tariff has a factor.")
    return [change for change in changes if change.before != change.after]
