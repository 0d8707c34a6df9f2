"""Minutes that were billed before: corrections on a later bill, and a bill that comes again in another shape."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.display import counted, date_span, short_date
from pvu_desk.intake.tables.entries import UsageEntry
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.records.book import AccountKey, Book, Change
from pvu_desk.records.facts import Record, Usage
from pvu_desk.records.tables import TABLES
from pvu_desk.records.validation import share_minutes
from pvu_desk.rules.dates import days_in
from pvu_desk.vocabulary import Service

_OVER_A_MONTH = timedelta(35)
_SHORTEST_MONTH = 28
Period = tuple[date, date, date]  # a bill's date, and the first and last day of some of its minutes
BillKey = tuple[str, str, date, str]  # company, CIC, bill date and direction
_key = TABLES["usage"].key


def mark_corrections(book: Book, entries: list[UsageEntry]) -> None:
    accounts: dict[AccountKey, dict[Period, list[UsageEntry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        if not entry.source.is_own_table:
            row = entry.record
            accounts[row.company, row.cic][row.bill_date, row.start, row.end].append(entry)
    for account, periods in accounts.items():
        on_file = book.filed(Usage, *account)
        known = {(row.bill_date, row.start, row.end) for row in on_file if not row.correction} | periods.keys()
        for period, lines in periods.items():
            if _corrects(period, periods, known) and not _comes_again(period, periods, on_file):
                for entry in lines:
                    entry.record = replace(entry.record, correction=True)


def _corrects(period: Period, periods: dict[Period, list[UsageEntry]], known: set[Period]) -> bool:
    bill_date, start, end = period
    latest = max(other for other in known if other[0] == bill_date)
    older = end < latest[1]
    billed_before = any(day < bill_date and first <= end and start <= last for day, first, last in known)
    lines = periods[period]
    if any(entry.line.adjusts for entry in lines):
        return billed_before or (older and latest[2] - start > _OVER_A_MONTH) or bill_date - end > _OVER_A_MONTH
    if not older or not lines[0].record.element:
        return False
    # A bill may also cover several months for the first time, but then they are alike in size.
    stray = latest[2] - start > _OVER_A_MONTH and _minutes(lines) * 2 < _minutes(periods.get(latest, []))
    return billed_before or stray


def _comes_again(period: Period, periods: dict[Period, list[UsageEntry]], on_file: Sequence[Usage]) -> bool:
    """A bill that is sent anew under another date corrects nothing. Left unmarked, it is refused as an overlap."""
    bill_date, start, end = period
    lines = periods[period]
    if all(entry.line.adjusts for entry in lines):
        return False
    others = [row for row in on_file if (row.bill_date, row.start, row.end) not in periods]
    others += [entry.record for other, entries in periods.items() if other[1:] == (start, end) for entry in entries]
    before = _most_minutes(row for row in others if row.bill_date < bill_date and (row.start, row.end) == (start, end))
    now = _most_minutes(entry.record for entry in lines)
    # Beside a later month, many minutes may well be late ones. Only the very same ones are that bill again.
    beside_later = any(day == bill_date and first > end for day, first, _ in periods)
    return before > 0 and (now == before if beside_later else now * 2 > before)


def _most_minutes(rows: Iterable[Usage]) -> Decimal:
    """Those of the busiest element, net of what was taken back."""
    sums: dict[tuple[str, str, str], Decimal] = defaultdict(Decimal)
    for row in rows:
        sums[row.direction, row.service, row.element] += row.intrastate_minutes
    return max(sums.values(), default=Decimal(0))


def _minutes(entries: list[UsageEntry]) -> Decimal:
    return sum((entry.line.minutes for entry in entries), Decimal(0))


def under_another_code(book: Book, rows: list[UsageEntry]) -> list[str]:
    """Warnings for a carrier's first bills that are already on file for another, as after a change of CIC."""
    billed = {cic for (_, cic), folder in book.folders.items() if Usage in folder}
    first = [entry.record for entry in (rows if billed else ()) if entry.record.cic not in billed]
    on_file = {row.apart_from_carrier: row.cic for row in (book.all(Usage) if first else ()) if row.intrastate_minutes}
    found: dict[str, list[str | None]] = defaultdict(list)
    for row in first if on_file else ():
        found[row.cic].append(on_file.get(row.apart_from_carrier))
    warnings = []
    for cic, others in found.items():
        other, count = Counter(others).most_common(1)[0]
        # One row alone may be alike by chance.
        if other and count > 1:
            warnings.append(
                f"Warning: carrier {cic}'s bills have the very same minutes as those on file for carrier {other}, and "
                "both would be credited. If the two are one, merge them under Carriers before you issue."
            )
    return warnings


def says_the_same(row: Record, on_file: Record) -> bool:
    """Whether two bills differ only in how they say what was billed as VoIP. Minutes are more exact than a factor."""
    if not (isinstance(row, Usage) and isinstance(on_file, Usage)):
        return False
    as_billed = {name: getattr(on_file, name) for name in ("billed_pvu", "billed_voip_minutes", "end_offices")}
    if replace(row, **as_billed) != on_file:
        return False
    if not any(usage.billed_pvu or usage.billed_voip_minutes for usage in (row, on_file)):
        return True
    if row.billed_pvu is None or on_file.billed_voip_minutes is None:
        return False
    difference = row.intrastate_minutes * row.billed_pvu / 100 - on_file.billed_voip_minutes
    return abs(difference) < (on_file.end_offices or 1)


def replace_reshaped(book: Book, rows: list[UsageEntry], asker: Asker) -> list[Change]:
    """A bill that is on file in other rows is replaced or kept as a whole. Returns the rows to remove."""
    bills: dict[BillKey, list[UsageEntry]] = defaultdict(list)
    billed = {account for account, folder in book.folders.items() if Usage in folder}
    for entry in rows if billed else ():
        row = entry.record
        if (row.company, row.cic) in billed:
            bills[row.company, row.cic, row.bill_date, row.direction].append(entry)
    on_file: dict[BillKey, list[Usage]] = defaultdict(list)
    for account in {key[:2] for key in bills}:
        for row in book.filed(Usage, *account):
            on_file[row.company, row.cic, row.bill_date, row.direction].append(row)
    removals = []
    for key, entries in bills.items():
        if key not in on_file:
            continue
        keys = {_key(entry.record) for entry in entries}
        stale = [row for row in on_file[key] if _key(row) not in keys and _is_restated(row, entries)]
        if stale or _is_split_anew(book, entries):
            removals += _settle(entries, stale, asker, "divided into other rows")
        elif misdated := _same_under_other_days(entries, on_file[key]):
            days = date_span(misdated[0].start, misdated[0].end)
            removals += _settle(entries, misdated, asker, f"for usage of {days}")
    return removals


def _same_under_other_days(entries: list[UsageEntry], on_file: list[Usage]) -> list[Usage]:
    """The rows of a bill that comes again for other days, as when its month was mistyped. Another part of a bill
    would have other minutes."""
    rows = [entry.record for entry in entries if not entry.record.correction]
    others = [row for row in on_file if not row.correction]
    if any(new.start <= old.end and old.start <= new.end for new in rows for old in others):
        return []
    ahead = any(row.end > row.bill_date for row in (*rows, *others))
    minutes = {(row.service, row.element, row.intrastate_minutes) for row in others if row.intrastate_minutes}
    same = any((row.service, row.element, row.intrastate_minutes) in minutes for row in rows)
    is_whole = all(days_in(row.start, row.end) >= _SHORTEST_MONTH for row in (*rows, *others))
    return others if rows and is_whole and (same or ahead) else []


def _is_restated(row: Usage, entries: list[UsageEntry]) -> bool:
    """Whether the file holds these minutes again, perhaps under another element's name or with the toll-free ones."""
    for entry in entries:
        new, source = entry.record, entry.source
        if new.start > row.end or row.start > new.end:
            continue
        same_days = (new.start, new.end) == (row.start, row.end)
        if not (same_days or new.element or row.element):
            continue
        together = not source.shows_service and row.service == Service.TOLL_FREE
        if share_minutes(row, new) or together or (row.service == new.service and not source.is_own_table):
            return True
    return False


def _is_split_anew(book: Book, entries: list[UsageEntry]) -> bool:
    """Some rows are new and others changed, as when toll-free minutes are now shown apart."""
    pairs = [(entry.record, book.counterpart(entry.record)) for entry in entries]
    return any(old is None for _, old in pairs) and any(
        old and old.intrastate_minutes != new.intrastate_minutes for new, old in pairs
    )


def _settle(entries: list[UsageEntry], stale: list[Usage], asker: Asker, how: str) -> list[Change]:
    first = entries[0]
    row = first.record
    problem = first.problem(
        f"Carrier {row.cic}'s bill of {short_date(row.bill_date)} ({row.direction}) is already on file, {how}. "
        "It can only be replaced or kept as a whole."
    )
    answer = asker.ask(Topic.CHANGED, problem)
    if answer == "replace":
        if stale:
            first.note = f"{first.note} The bill's rows replace {counted(len(stale), 'row')} on file.".strip()
        return [Change(old, None) for old in stale]
    for entry in entries:
        if answer:
            entry.leave_out("Its bill is on file in other rows, which are kept.")
        else:
            entry.refuse(problem)
    return []
