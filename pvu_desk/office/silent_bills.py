"""Importing bills that do not say what was billed as VoIP, into an office whose billing system applies factors."""

from collections.abc import Mapping
from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.intake.tables.entries import holding, still_new
from pvu_desk.intake.tables.plan import Plan
from pvu_desk.intake.tables.questions import Topic
from pvu_desk.office.clawbacks import shows_voip
from pvu_desk.office.entry_rules import lacks_billed_share
from pvu_desk.office.remembered import APPLIES_FACTORS
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Record, Usage
from pvu_desk.rules.office_figures import OfficeFigures


def settle_silent_bills(book: Book, plan: Plan, answers: Mapping[str, str]) -> None:
    """A blank cell says that nothing was billed as VoIP. A missing column does not, so the clerk is asked."""
    removed = (change.before for change in plan.changes if change.after is None)
    had_share = {_bill_of(row) for row in removed if isinstance(row, Usage) and shows_voip(row)}
    if not book.setting(APPLIES_FACTORS) and not had_share:
        return
    silent = [
        entry
        for entry in holding(Usage, still_new(plan.entries))
        if (lacks_billed_share(book, entry.record) or _bill_of(entry.record) in had_share)
        and "billed_pvu" not in entry.source.supplied
    ]
    if not silent:
        return
    problem = silent[0].problem("It has no PVU and no VoIP minutes.")
    plan.questions[Topic.BILLED_SHARE] = problem
    answer = answers.get(Topic.BILLED_SHARE)
    if not answer:
        plan.sheet_problems.append(problem)
    if not answer or plan.problems:
        return
    figures = OfficeFigures(book.changed(plan.changes), max(entry.record.bill_date for entry in silent))
    revised: dict[Record | None, Usage] = {}
    for entry in silent:
        row = entry.record
        due = figures.of_account(row.company, row.cic).finder(row.direction).on(row.bill_date, row.end).pvu
        entry.record = revised[row] = replace(row, billed_pvu=due if due and answer == "due" else Decimal(0))
    plan.changes[:] = [Change(change.before, revised.get(change.after, change.after)) for change in plan.changes]


def _bill_of(row: Usage) -> tuple[object, ...]:
    return row.company, row.cic, row.bill_date, row.direction
