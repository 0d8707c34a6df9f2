"""What was issued follows its usage, by days, when bills are re-dated or split. Else it would be credited again."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date

from msgspec.structs import replace

from pvu_desk.records.facts import Billed
from pvu_desk.records.kept import CreditLine
from pvu_desk.records.values import folded
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.money import NO_MONEY, to_cent
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.vocabulary import Direction


class UsageIndex:
    """One account's rows, for finding the bills that now hold the usage of an issued line."""

    def __init__(self, bills: Iterable[Bill]) -> None:
        self._rows = [bill.row for bill in bills]
        self._dated: dict[tuple[date, Direction], list[Billed]] = defaultdict(list)
        for row in self._rows:
            self._dated[row.bill_date, row.direction].append(row)

    def follow(self, line: CreditLine) -> list[CreditLine]:
        """The line's share on each of those bills. With none, it stays where it was issued."""
        start, end = line.start, line.end
        if start is None or end is None:
            return [line]
        for row in self._dated.get((line.bill_date, line.direction), ()):
            if row.start <= start and end <= row.end and _same_traffic(row, line):
                return [line]
        overlapping = [
            row for row in self._rows if row.direction == line.direction and row.start <= end and start <= row.end
        ]
        rows = [row for row in overlapping if _same_traffic(row, line)]
        rows = rows or [row for row in overlapping if row.correction == line.correction] or overlapping
        days: Counter[date] = Counter()
        for bill_date, first, last in {(row.bill_date, row.start, row.end) for row in rows}:
            days[bill_date] += days_in(max(first, start), min(last, end))
        return _shared_out(line, days) if days else [line]


def _same_traffic(row: Billed, line: CreditLine) -> bool:
    """A line for a whole bill names no element, and so fits every row."""
    if row.correction != line.correction:
        return False
    if not line.element:
        return True
    return row.service == line.service and (not row.element or folded(row.element) == folded(line.element))


def _shared_out(line: CreditLine, days: Counter[date]) -> list[CreditLine]:
    """Rounded as a running total, so that the shares add up to the line."""
    shares = []
    given = NO_MONEY
    days_so_far = 0
    for bill_date in sorted(days):
        days_so_far += days[bill_date]
        amount = to_cent(line.amount * days_so_far / days.total()) - given
        shares.append(replace(line, bill_date=bill_date, amount=amount))
        given += amount
    return shares
