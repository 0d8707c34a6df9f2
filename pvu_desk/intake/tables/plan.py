"""What an import would do, row by row, before anything is saved."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from operator import attrgetter

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import counted, listed, number, some_of
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.adding_up import ADDED_UP, add_up
from pvu_desk.intake.tables.amounts import amount_warnings
from pvu_desk.intake.tables.bans import ban_changes
from pvu_desk.intake.tables.billed_rates import BilledRates
from pvu_desk.intake.tables.control_total import tie_out
from pvu_desk.intake.tables.date_order import date_orders
from pvu_desk.intake.tables.entries import AnyEntry, Entry, EntryState, Held, UsageEntry, holding, still_new
from pvu_desk.intake.tables.layout import Layout
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.reading import SheetReader
from pvu_desk.intake.tables.rebilling import mark_corrections, replace_reshaped, says_the_same, under_another_code
from pvu_desk.intake.tables.repeated_months import bill_of, check_repeated_months
from pvu_desk.intake.tables.routes import RouteRates, rates_by_route
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.tables.voip_lines import ask_about_interstate_voip, fill_in_no_voip, restore_omitted_voip
from pvu_desk.problems import Problem
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import Carrier, Facility, Letter, Record, Usage
from pvu_desk.records.kept import Credit, CreditLine, OwnTariff
from pvu_desk.records.tables import TABLE_TITLES, TABLES, Table, describe
from pvu_desk.records.validation import Fault, find_faults
from pvu_desk.records.values import shown_text

STATE_WORDS = {
    EntryState.NEW: "New",
    EntryState.ON_FILE: "Already on file",
    EntryState.CHANGED: "Changed",
    EntryState.SUMMED: "Summed",
    EntryState.LEFT_OUT: "Left out",
    EntryState.ERROR: "In error",
}
_COUNTED = {EntryState.NEW, EntryState.ON_FILE, EntryState.CHANGED}


class Part(Struct, frozen=True):
    sheet: Sheet
    layout: Layout


class Plan(Struct):
    parts: Sequence[Part]
    entries: list[AnyEntry] = []
    changes: list[Change] = []
    sheet_problems: list[Problem] = []
    questions: dict[str, Problem] = {}  # each with the first place where it came up
    contents: dict[str, bytes] = {}
    notes: list[str] = []
    warnings: list[Problem] = []  # about rows that are taken, though a form would refuse or question them
    checked: None = None  # a stand-in: released programs pass it to `Office.apply`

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
            counts = Counter(map(attrgetter("state"), entries))
            used = [entry.record for entry in entries if entry.state in _COUNTED]
            bills = {(row.company, row.cic, row.bill_date) for row in used if isinstance(row, Usage)}
            rows = f"{counted(len(bills), 'bill')} in {counted(len(entries), 'row')}. Rows: " if bills else ""
            line = f"{TABLE_TITLES.get(name, name)}: {rows}" + ", ".join(
                f"{counts[state]:,} {words.lower()}" for state, words in STATE_WORDS.items() if counts[state]
            )
            sums = [
                f"{number(amount)} {words}"
                for attribute, words in ADDED_UP.get(TABLES[name].record, {}).items()
                if words and (amount := sum(filter(None, map(attrgetter(attribute), used))))
            ]
            voip = sum(row.billed_voip_minutes or 0 for row in used if isinstance(row, Usage))
            as_voip = f", of which {number(voip)} were billed as VoIP" if voip else ""
            lines.append(f"{line}. Control total: {listed(sums)}{as_voip}." if sums else f"{line}.")
            lines += tie_out(entries) if name == "usage" else []
        return lines

    def left_out(self) -> list[str]:
        places = defaultdict(list)
        for entry in self.entries:
            if entry.state == EntryState.LEFT_OUT:
                places[entry.note].append(entry)
        return [
            f"Left out {found[0].place}" + (f" and {len(found) - 1:,} more" if len(found) > 1 else "") + f": {why}"
            for why, found in places.items()
        ]


def make_plan(book: Book, parts: Sequence[Part], answers: Mapping[str, str], progress: Progress = unwatched) -> Plan:
    return _Planner(book, parts, answers, progress).plan


class _Planner:
    def __init__(self, book: Book, parts: Sequence[Part], answers: Mapping[str, str], progress: Progress) -> None:
        self._book, self._asker, self._progress = book, Asker(answers), progress
        self.plan = Plan(parts, questions=self._asker.raised)
        self._dates = date_orders([(part.sheet, part.layout) for part in parts], self._asker)
        self.plan.sheet_problems += [order.doubt for order in self._dates.values() if order.doubt]
        rows = sum(len(part.sheet.rows) for part in parts)
        # Tables in their own order, so that a carrier is known before its letters.
        for table in TABLES.values():
            first = len(self.plan.entries)
            for part in (part for part in parts if part.layout.table == table.name):
                self._read(part, lambda: progress(min(len(self.plan.entries), rows), rows))
            if not self._take(table, self.plan.entries[first:]):
                break
        progress(0, 0)
        if faults := find_faults(self._book, self.plan.changes):
            self._place_faults(faults)

    def _read(self, part: Part, report: Callable[[], None]) -> None:
        reader = SheetReader(
            Source(part.sheet, part.layout), Names(self._book), self._asker, self._dates[part.sheet.file]
        )
        if problems := reader.layout_problems():
            self.plan.sheet_problems += problems
            return
        if unused := reader.unused_headings():
            self.plan.notes.append(f"Columns not used in {part.sheet.label}: {listed(unused)}.")
        self.plan.sheet_problems += reader.given.problems
        self.plan.warnings += reader.given.warnings
        entries = reader.entries()
        report()
        while batch := list(islice(entries, 500)):
            self.plan.entries += batch
            report()

    def _take(self, table: Table, entries: list[AnyEntry]) -> bool:
        """Adds one table's records to the working book. False if the rest cannot be read without them."""
        if table.per_carrier:
            self._add_unknown_carriers(entries)
        if table.record is Usage:
            self._take_bills(entries)
            return True
        new = holding(Record, still_new(entries))
        for group in self._groups_with_one_key(table, new):
            if table.record is Facility:
                add_up(holding(Facility, group), self._asker)
            else:
                _drop_repeats(table, group)
        changes = self._changes(table, new)
        self._add(changes)
        return table.record is not OwnTariff or not find_faults(self._book, changes)

    def _take_bills(self, entries: list[AnyEntry]) -> None:
        table, lines = TABLES["usage"], holding(Usage, entries)
        new = still_new(lines)
        fill_in_no_voip(new)
        mark_corrections(self._book, new)
        self._add(ban_changes(self._book, new))
        routes = rates_by_route(self._book, lines, self._progress)
        self.plan.warnings += amount_warnings(new)
        for group in self._groups_with_one_key(table, still_new(new)):
            add_up(group, self._asker)
        rows = still_new(new)
        sources = dict.fromkeys(entry.source for entry in entries)
        self.plan.sheet_problems += ask_about_interstate_voip(sources, self._asker)
        self.plan.notes += restore_omitted_voip(rows)
        self._check_repeated_months(new, routes)
        rows = still_new(rows)
        removals = replace_reshaped(self._book, rows, self._asker)
        changes = self._changes(table, rows)
        rates = BilledRates(self._book, self._asker, routes)
        self.plan.sheet_problems += rates.problems
        self.plan.notes[:0] = [*under_another_code(self._book, rows), *rates.notes]
        self._add([*rates.changes, *removals, *changes])
        for entry in entries:
            if entry.line.is_interstate:
                entry.record = None  # only its rate was of use

    def _check_repeated_months(self, lines: list[UsageEntry], routes: list[RouteRates]) -> None:
        """A month that is left out gives no rates either."""
        repeats = check_repeated_months(self._book, lines, self._asker)
        self.plan.sheet_problems += repeats.problems
        self.plan.warnings += repeats.warnings
        for route in routes if repeats.left_out else ():
            shown = route.rates_shown.items()
            route.rates_shown = {rate: line for rate, line in shown if bill_of(line.record) not in repeats.left_out}

    def _groups_with_one_key(self, table: Table, entries: list[Entry[Held]]) -> Iterable[list[Entry[Held]]]:
        """Of two entries or more."""
        groups = defaultdict(list)
        for entry in entries:
            groups[table.key(entry.record)].append(entry)
        return watched([group for group in groups.values() if len(group) > 1], self._progress)

    def _changes(self, table: Table, entries: list[Entry[Held]]) -> list[Change]:
        self._progress(0, 0)
        return [change for entry in still_new(entries) if (change := self._against_file(table, entry))]

    def _add(self, changes: list[Change]) -> None:
        """A record that the plan already changes is still changed only once."""
        if not changes:
            return
        self._progress(0, 0)
        self._book = self._book.changed(changes)
        planned = self.plan.changes
        if not any(map(attrgetter("before"), changes)):
            planned += changes
            return
        positions = {change.after: position for position, change in enumerate(planned) if change.after}
        for change in changes:
            if change.before and change.before in positions:
                position = positions[change.before]
                planned[position] = Change(planned[position].before, change.after)
            else:
                planned.append(change)
        planned[:] = [change for change in planned if change.before != change.after]

    def _add_unknown_carriers(self, entries: list[AnyEntry]) -> None:
        created: dict[str, Carrier] = {}
        for entry in still_new(entries):
            cic = getattr(entry.record, "cic", "")
            if not cic or cic in self._book.carriers:
                continue
            answer = self._asker.ask(Topic.CARRIERS, entry.problem(f"There is no carrier {cic} on file.", "cic"))
            if answer == "create":
                created.setdefault(cic, Carrier(cic=cic, carrier=entry.carrier_name or f"Carrier {cic}"))
            elif answer:
                entry.leave_out(f"Carrier {cic} is not on file.")
        if created:
            names = [carrier.label for carrier in created.values()]
            self.plan.notes.insert(0, f"Creates {counted(len(created), 'carrier')}: {some_of(names)}.")
            self._add(added(created.values()))

    def _against_file(self, table: Table, entry: Entry[Held]) -> Change | None:
        on_file = self._book.counterpart(entry.record)
        if on_file is None:
            return Change(None, entry.record)
        if entry.record != on_file and not (isinstance(on_file, Letter) and on_file.gives_way_to(entry.record)):
            _keep_unsupplied(table, entry, on_file)
        numbered = _share_invoice_number(entry, on_file)
        if entry.record == numbered or says_the_same(entry.record, numbered):
            entry.state = EntryState.ON_FILE
            return None if numbered == on_file else Change(on_file, numbered)
        differences = _differences(table, on_file, entry.record)
        entry.note = "; ".join(differences.values()) + "."
        if isinstance(on_file, Credit | CreditLine):
            # Keeping one and adding the file's other credits could credit a bill twice.
            cause = (
                f"Credit {on_file.number} on file is another credit, and is frozen. Import into a new "
                "office, or leave out the tables of credits."
            )
            entry.refuse(Problem(cause, entry.place))
            return None
        problem = entry.problem(
            f"This {table.noun} is already on file with other values, so this row is a change: {entry.note}",
            next(iter(differences)),
        )
        answer = self._asker.ask(Topic.CHANGED, problem)
        if answer == "keep":
            entry.leave_out("It differs from what is on file, which is kept.")
            return None
        entry.state = EntryState.CHANGED
        if not answer:
            entry.problems += (problem,)
        return Change(on_file, entry.record) if answer else None

    def _place_faults(self, faults: Sequence[Fault]) -> None:
        by_record = {
            entry.record: entry for entry in self.plan.entries if entry.state in (EntryState.NEW, EntryState.CHANGED)
        }
        for fault in faults:
            if fault.record in by_record:
                entry = by_record[fault.record]
                entry.refuse(entry.problem(fault.cause, fault.column))
            else:
                self.plan.sheet_problems.append(Problem(fault.cause, describe(fault.record)))


def _keep_unsupplied(table: Table, entry: Entry[Held], on_file: Record) -> None:
    """A column that the file lacks says nothing, so what is on file stays."""
    supplied = set(entry.source.supplied)
    if isinstance(entry.record, Usage) and entry.record.correction:
        supplied.add("correction")
    kept = [column.attribute for name, column in table.columns.items() if name not in supplied]
    entry.record = replace(entry.record, **{attribute: getattr(on_file, attribute) for attribute in kept})


def _share_invoice_number(entry: Entry[Held], on_file: Record) -> Record:
    """A number that only one side has is no disagreement. Gives it to the entry, and returns the record with it."""
    if not (isinstance(on_file, Usage | Facility) and isinstance(entry.record, Usage | Facility)):
        return on_file
    invoice = entry.record.invoice or on_file.invoice
    entry.record = replace(entry.record, invoice=invoice)
    return replace(on_file, invoice=on_file.invoice or invoice)


def _differences(table: Table, on_file: Record, here: Record) -> dict[str, str]:
    """In words, by the name of the column."""
    found = {}
    for column in table.columns.values():
        old, new = (getattr(record, column.attribute) for record in (on_file, here))
        if old != new:
            was, now = (shown_text(column, value)[:60] or "blank" for value in (old, new))
            found[column.name] = f"{column.label} is {was} on file and {now} here"
    return found


def _drop_repeats(table: Table, group: list[Entry[Record]]) -> None:
    first = group[0]
    for entry in group[1:]:
        if entry.record == first.record:
            entry.leave_out("The same row stands twice.")
        else:
            entry.refuse(entry.problem(f"It is the same {table.noun} as {first.place}, but with other values."))
