"""Minutes that were billed as VoIP but do not plainly stand so in the export. Missed, they would be credited again."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.display import listed
from pvu_desk.intake.tables.entries import UsageEntry
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.source import Source
from pvu_desk.problems import Problem
from pvu_desk.records.facts import Usage


def fill_in_no_voip(entries: list[UsageEntry]) -> None:
    """In an export that shows VoIP minutes, a line that has none was billed none."""
    for entry in entries:
        row, source = entry.record, entry.source
        if source.is_own_table or row.billed_voip_minutes is not None:
            continue
        if source.has_voip_lines or (source.has_voip_column and row.billed_pvu is None):
            entry.record = replace(row, billed_voip_minutes=Decimal(0), billed_pvu=None)


def ask_about_interstate_voip(sources: Iterable[Source], asker: Asker) -> list[Problem]:
    """Some billing systems name the PVU's minutes after the rate that they take."""
    for source in sources:
        if source.first_interstate_voip_row is not None and not source.has_intrastate_voip:
            place = source.sheet.place(source.first_interstate_voip_row)
            problem = Problem("These VoIP minutes are called interstate, and none are called intrastate.", place)
            if not asker.ask(Topic.INTERSTATE_VOIP, problem):
                return [problem]
    return []


def restore_omitted_voip(rows: list[UsageEntry]) -> list[str]:
    """An export may omit lines with a rate of zero. The element then has just the minutes that another did not bill
    as VoIP; had the factor not been applied to it, it would have them all. Returns a note."""
    lacking = [entry for entry in rows if entry.record.billed_voip_minutes == 0 and entry.source.has_voip_lines]
    complete: dict[tuple[object, ...], dict[Decimal, Usage]] = defaultdict(dict)
    wanted = {entry.record.intrastate_minutes for entry in lacking}
    for row in (entry.record for entry in rows):
        if row.billed_voip_minutes and (rest := row.intrastate_minutes - row.billed_voip_minutes) in wanted:
            complete[_traffic(row)][rest] = row
    elements: dict[str, None] = {}
    for entry in lacking:
        row = entry.record
        other = complete[_traffic(row)].get(row.intrastate_minutes)
        if other and row.intrastate_minutes and other.element != row.element:
            entry.record = replace(
                row,
                intrastate_minutes=other.intrastate_minutes,
                billed_voip_minutes=other.billed_voip_minutes,
                end_offices=other.end_offices,
            )
            elements[row.element] = None
    if not elements:
        return []
    return [
        f"There is no VoIP line for {listed(list(elements))}, whose minutes are just those that another element did "
        "not bill as VoIP. So that element's VoIP minutes are added, as already billed at the interstate rate."
    ]


def _traffic(row: Usage) -> tuple[object, ...]:
    return row.company, row.cic, row.bill_date, row.start, row.end, row.direction, row.service
