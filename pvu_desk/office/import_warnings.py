"""An import is held to the same rules as a form. What a form would refuse or question, it takes with a warning."""

from collections import defaultdict
from datetime import date

from pvu_desk.display import counted
from pvu_desk.intake.tables.plan import Plan
from pvu_desk.office.entry_doubts import doubts
from pvu_desk.office.entry_rules import BILLED_SHARE_NEEDED, entry_faults
from pvu_desk.problems import Problem
from pvu_desk.records.book import Book
from pvu_desk.records.tables import describe
from pvu_desk.records.validation import Fault
from pvu_desk.rules.office_figures import OfficeFigures

_IN_A_FILE = {
    BILLED_SHARE_NEEDED: "Your billing system applies factors, but this bill shows none. It is taken as billed with no "
    "VoIP share, so all of that share will be credited."
}


def import_warnings(book: Book, plan: Plan) -> list[Problem]:
    """Rows with the same cause share one warning. The plan must have no problems."""
    today, after = date.today(), book.changed(plan.changes)
    faults = [*entry_faults(book, after, plan.changes, today), *doubts(OfficeFigures(book, today), after, plan.changes)]
    by_cause: dict[str, list[Fault]] = defaultdict(list)
    for fault in faults:
        by_cause[_IN_A_FILE.get(fault.cause, fault.cause)].append(fault)
    # In reverse, so that a record that was added up from several rows is found at the first.
    entries = {entry.record: entry for entry in reversed(plan.entries)} if faults else {}
    warnings = []
    for cause, (first, *others) in by_cause.items():
        more = f" The same goes for {counted(len(others), 'other row')}." if others else ""
        if entry := entries.get(first.record):
            warnings.append(entry.problem(cause + more, first.column))
        else:
            warnings.append(Problem(cause + more, describe(first.record)))
    return warnings
