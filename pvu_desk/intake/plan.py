"""What an import would do, row by row, before anything is saved."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import listed, number
from pvu_desk.intake.headings import TABLE_WORDS
from pvu_desk.intake.layout import Layout
from pvu_desk.intake.names import Names
from pvu_desk.intake.questions import Asker
from pvu_desk.intake.reading import Entry, SheetReader
from pvu_desk.intake.sheets import Sheet
from pvu_desk.problems import Problem
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Carrier, Facility, Usage
from pvu_desk.records.kept import Credit, CreditLine, OwnTariff
from pvu_desk.records.tables import TABLES, Table, describe
from pvu_desk.records.validation import Fault, find_faults
from pvu_desk.records.values import shown_text

STATE_WORDS = {
    "new": "New",
    "on-file": "Already on file",
    "changed": "Changed",
    "summed": "Summed",
    "left-out": "Left out",
    "error": "In error",
}
_ADDED_UP: dict[type, tuple[str, ...]] = {
    Usage: ("intrastate_minutes", "unknown_minutes", "ip_minutes"),
    Facility: ("quantity",),
}


class Part(Struct, frozen=True):
    sheet: Sheet
    layout: Layout


class Plan(Struct):
    parts: Sequence[Part]
    entries: list[Entry] = []
    changes: list[Change] = []
    sheet_problems: list[Problem] = []
    questions: dict[str, Problem] = {}  # each with the first place where it came up
    contents: dict[str, bytes] = {}
    notes: list[str] = []

    @property
    def problems(self) -> list[Problem]:
        return list(
            dict.fromkeys([*self.sheet_problems, *(problem for entry in self.entries for problem in entry.problems)])
        )

    def summary(self) -> list[str]:
        """Counts and control totals, to compare with the billing system's own."""
        lines = []
        for name in dict.fromkeys(entry.table for entry in self.entries):
            entries = [entry for entry in self.entries if entry.table == name]
            counts = Counter(entry.state for entry in entries)
            line = f"{TABLE_WORDS.get(name, name)}: " + ", ".join(
                f"{counts[state]:,} {words.lower()}" for state, words in STATE_WORDS.items() if counts[state]
            )
            used = [entry.record for entry in entries if entry.state in ("new", "on-file", "changed")]
            sums = [
                f"{number(amount)} {attribute.replace('_', ' ')}"
                for attribute in _ADDED_UP.get(TABLES[name].record, ())
                if (amount := sum(getattr(record, attribute) or 0 for record in used))
            ]
            lines.append(f"{line}. Control total: {listed(sums)}." if sums else f"{line}.")
        return lines

    def left_out(self) -> list[str]:
        places = defaultdict(list)
        for entry in self.entries:
            if entry.state == "left-out":
                places[entry.note].append(entry.place)
        return [
            f"Left out {found[0]}" + (f" and {len(found) - 1:,} more" if len(found) > 1 else "") + f": {why}"
            for why, found in places.items()
        ]


def make_plan(book: Book, parts: Sequence[Part], answers: Mapping[str, str], progress: Progress = unwatched) -> Plan:
    return _Planner(book, parts, answers, progress).plan


class _Planner:
    def __init__(self, book: Book, parts: Sequence[Part], answers: Mapping[str, str], progress: Progress) -> None:
        self._book, self._asker = book, Asker(answers)
        self.plan = Plan(parts, questions=self._asker.raised)
        rows = sum(len(part.sheet.rows) for part in parts)
        # Tables in their own order, so that a carrier is known before its letters.
        for table in TABLES.values():
            first = len(self.plan.entries)
            for part in (part for part in parts if part.layout.table == table.name):
                self._read(part, lambda: progress(min(len(self.plan.entries), rows), rows))
            if not self._take(table, self.plan.entries[first:]):
                break
        progress(0, 0)
        self._blame(find_faults(self._book, self.plan.changes))

    def _read(self, part: Part, report: Callable[[], None]) -> None:
        reader = SheetReader(part.sheet, part.layout, Names(self._book), self._asker)
        if problems := reader.layout_problems():
            self.plan.sheet_problems += problems
            return
        if unused := reader.unused_headings():
            self.plan.notes.append(f"Columns not used in {part.sheet.label}: {listed(unused)}.")
        for entry in reader.entries():
            if len(self.plan.entries) % 500 == 0:
                report()
            self.plan.entries.append(entry)

    def _take(self, table: Table, entries: list[Entry]) -> bool:
        """Adds one table's records to the working book. False if the rest cannot be read without them."""
        changes: list[Change] = []
        groups: dict[Any, list[Entry]] = defaultdict(list)
        created: dict[str, Carrier] = {}
        for entry in entries:
            if entry.state == "new" and table.per_carrier:
                self._know_carrier(entry, created)
            if entry.state == "new":
                groups[table.key(entry.record)].append(entry)
        for group in groups.values():
            if len(group) > 1:
                self._merge(table, group)
            for entry in (each for each in group if each.state == "new"):
                if change := self._against_file(table, entry):
                    changes.append(change)
        changes = [*(Change(None, carrier) for carrier in created.values()), *changes]
        if created:
            names = [carrier.label for carrier in created.values()]
            names[8:] = [f"{len(names) - 8} more"] * (len(names) > 8)
            self.plan.notes.insert(0, f"Creates the carrier{'s' * (len(created) > 1)} {listed(names)}.")
        self.plan.changes += changes
        self._book = self._book.changed(changes)
        return table.record is not OwnTariff or not find_faults(self._book, changes)

    def _know_carrier(self, entry: Entry, created: dict[str, Carrier]) -> None:
        cic = entry.record.cic
        if cic and cic not in self._book.carriers:
            answer = self._asker.ask(
                "carriers", Problem(f"There is no carrier {cic} on file.", entry.place, entry.reader.heading_of("cic"))
            )
            if answer == "create":
                created.setdefault(cic, Carrier(cic=cic, carrier=entry.carrier_name or f"Carrier {cic}"))
            elif answer:
                entry.leave_out(f"Carrier {cic} is not on file.")

    def _merge(self, table: Table, group: list[Entry]) -> None:
        first, amounts = group[0], _ADDED_UP.get(table.record)
        if not amounts:
            for entry in group[1:]:
                _repeated(table, first, entry)
            return
        seen: dict[object, Entry] = {}
        parts = []
        for entry in _without_subtotals(group, amounts[0]):
            twin = seen.setdefault((entry.detail, entry.jurisdiction), entry)
            if twin is entry or self._counts_again(twin, entry):
                parts.append(entry)
        for entry in parts[1:]:
            self._add_into(parts[0], entry, amounts)
        if len(parts) > 1:
            parts[0].note = f"The sum of {len(parts)} rows."

    def _counts_again(self, twin: Entry, entry: Entry) -> bool:
        """For two rows of one bill that nothing tells apart."""
        problem = Problem(
            f"It overlaps {twin.place}: the same bill and period, and no end office or BAN differs. They may be "
            "parts to add up, or the same minutes twice.",
            entry.place,
            "from",
        )
        copied = entry.record == twin.record and entry.reader is not twin.reader
        answer = "once" if copied else self._asker.ask("repeats", problem)
        if answer == "once" and entry.record == twin.record:
            entry.leave_out("The same row stands twice.")
        elif answer != "sum":
            entry.refuse(problem)
        return answer == "sum"

    @staticmethod
    def _add_into(first: Entry, entry: Entry, amounts: tuple[str, ...]) -> None:
        whole, part = first.record, entry.record
        # The PIU bears only on minutes of unknown jurisdiction, so rows without any need not agree on it.
        uses_piu = [record for record in (whole, part) if getattr(record, "unknown_minutes", True)]
        for name, records in (("billed_pvu", [whole, part]), ("piu", uses_piu)):
            if len({getattr(record, name) for record in records}) > 1:
                entry.refuse(
                    Problem(
                        f"It is part of the same bill as {first.place}, but differs here, so the two cannot be summed.",
                        entry.place,
                        name,
                    )
                )
                return
        sums: dict[str, Decimal] = {
            name: sum(values, Decimal(0))
            for name in amounts
            if (values := [getattr(record, name) for record in (whole, part) if getattr(record, name) is not None])
        }
        first.record = replace(whole, piu=(uses_piu or [whole])[0].piu, **sums)
        entry.state, entry.note = "summed", f"Added into {first.place}."

    def _against_file(self, table: Table, entry: Entry) -> Change | None:
        on_file = self._book.counterpart(entry.record)
        if on_file is None:
            return Change(None, entry.record)
        # A column that the file lacks says nothing, so what is on file stays.
        entry.record = replace(
            entry.record,
            **{
                column.attribute: getattr(on_file, column.attribute)
                for name, column in table.columns.items()
                if name not in entry.reader.supplied
            },
        )
        if entry.record == on_file:
            entry.state = "on-file"
            return None
        changed = [
            (column, getattr(on_file, column.attribute), getattr(entry.record, column.attribute))
            for column in table.columns.values()
            if getattr(on_file, column.attribute) != getattr(entry.record, column.attribute)
        ]
        entry.note = (
            "; ".join(
                f"{column.label} is {shown_text(column, old)[:60] or 'blank'} on file and "
                f"{shown_text(column, new)[:60] or 'blank'} here"
                for column, old, new in changed
            )
            + "."
        )
        if isinstance(on_file, Credit | CreditLine):
            # Keeping one and adding the file's other credits could credit a bill twice.
            cause = (
                f"Credit {on_file.number} on file is another credit, and is frozen. Import into a new "
                "office, or leave out the tables of credits."
            )
            entry.refuse(Problem(cause, entry.place))
            return None
        problem = Problem(
            f"This {table.noun} is already on file with other values, so this row is a change: {entry.note}",
            entry.place,
            entry.reader.heading_of(changed[0][0].name, getattr(entry.record, "direction", "")),
        )
        answer = self._asker.ask("changed", problem)
        if answer == "keep":
            entry.leave_out("It differs from what is on file, which is kept.")
            return None
        entry.state = "changed"
        if not answer:
            entry.problems.append(problem)
        return Change(on_file, entry.record) if answer else None

    def _blame(self, faults: Sequence[Fault]) -> None:
        by_record = {entry.record: entry for entry in self.plan.entries if faults and entry.state in ("new", "changed")}
        for fault in faults:
            if fault.record in by_record:
                entry = by_record[fault.record]
                entry.refuse(
                    Problem(
                        fault.cause,
                        entry.place,
                        entry.reader.heading_of(fault.column, getattr(fault.record, "direction", "")),
                    )
                )
            else:
                self.plan.sheet_problems.append(Problem(fault.cause, describe(fault.record)))


def _without_subtotals(group: list[Entry], amount: str) -> list[Entry]:
    """Among a bill's rows by end office or BAN, one that names fewer of those is a subtotal, if it adds up."""

    def named(entry: Entry) -> int:
        return sum(part not in ("", "all") for part in entry.detail)

    most = max(map(named, group))
    parts = [entry for entry in group if named(entry) == most]
    for entry in (entry for entry in group if named(entry) < most):
        under = [
            part
            for part in parts
            if entry.jurisdiction in ("", part.jurisdiction)
            and all(mine in ("", "all", theirs) for mine, theirs in zip(entry.detail, part.detail, strict=False))
        ]
        if getattr(entry.record, amount) == sum(getattr(part.record, amount) for part in under):
            entry.leave_out("A total or subtotal.")
        elif under:
            entry.refuse(
                Problem(
                    f"It is for the same bill as {under[0].place}, but names no end office or BAN and is not the "
                    "subtotal of the rows that do. Name one, or remove the row.",
                    entry.place,
                )
            )
    return [entry for entry in group if entry.state == "new"]


def _repeated(table: Table, earlier: Entry, entry: Entry) -> None:
    if entry.record == earlier.record:
        entry.leave_out("The same row stands twice.")
    else:
        entry.refuse(Problem(f"It is the same {table.noun} as {earlier.place}, but with other values.", entry.place))
