"""Findings about bills: a wrong PIU, a missing month, and a swing in minutes."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import takewhile
from operator import attrgetter

from pvu_desk.display import date_span, number, percent, short_date
from pvu_desk.records.facts import Billed, Company, Letter, Usage
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.monthly import BillCheck, regular_checks
from pvu_desk.rules.dates import DAY, add_months, days_in
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction

_SWING = Decimal("1.5")  # up by half, or down by a third, from the median of the three bills before
_SWING_FLOOR = 1000  # minutes; small carriers swing all the time
_RECENT_BILLS = 3
_A_BILL_BEHIND = timedelta(25)


def bill_findings(figures: AccountFigures) -> Iterator[Finding]:
    company = figures.account.company
    divided = _rows_with_piu(figures)
    for direction in (*MINUTE_DIRECTIONS, Direction.FACILITIES):
        yield from _wrong_piu(figures, direction, [row for row in divided if row.direction == direction])
    runs = [regular_checks(figures, direction, company.opening) for direction in MINUTE_DIRECTIONS]
    for direction, run in zip(MINUTE_DIRECTIONS, runs, strict=True):
        yield from _missing_months(figures, direction)
        yield from _swings(figures, run)
    if ahead := usage_ahead(bills[0] for bills in figures.periods):
        yield Finding(*figures.account.key, FindingKind.USAGE_AHEAD, ahead.bill_date, ahead_reason(ahead), ahead)


def usage_ahead(bills: Iterable[Bill]) -> Usage | None:
    """Facilities are billed in advance, but minutes never are."""
    rows = (bill.row for bill in bills if bill.row.end > bill.row.bill_date and not bill.settled)
    return next((row for row in rows if isinstance(row, Usage)), None)


def ahead_reason(row: Usage) -> Reason:
    return Reason(
        f"The bill of {short_date(row.bill_date)} has minutes through {short_date(row.end)}, after its own date. "
        "Check its usage month."
    )


def lagging_bills(office_figures: OfficeFigures, company: Company) -> Iterator[Finding]:
    last_bills = office_figures.gather(last_bill_dates, company.company)
    if not last_bills:
        return
    newest = max(day for _, day in last_bills)
    for cic, day in last_bills:
        if newest - day > _A_BILL_BEHIND:
            reason = Reason(
                f"Its last bill on file is dated {short_date(day)}; other carriers have bills through "
                f"{short_date(newest)}."
            )
            gap = day.replace(day=1), newest.replace(day=1) - DAY  # a bill is for the month before it
            yield Finding(company.company, cic, FindingKind.MISSING_MONTH, day, reason, missing_usage=gap)
    if add_months(newest, 2) <= office_figures.as_of:
        reason = Reason(f"No bill is on file since {short_date(newest)}.")
        yield Finding(company.company, "", FindingKind.MISSING_MONTH, newest, reason)


def last_bill_dates(figures: AccountFigures) -> Iterator[tuple[str, date]]:
    if figures.bills:
        yield figures.account.carrier.cic, next(reversed(figures.by_bill))[0]


def _rows_with_piu(figures: AccountFigures) -> list[Billed]:
    """Those in the books that have a PIU, or need one."""
    return [
        row
        for bill in figures.bills
        if ((row := bill.row).piu is not None or not isinstance(row, Usage) or row.unknown_minutes) and not bill.settled
    ]


def _wrong_piu(figures: AccountFigures, direction: Direction, rows: list[Billed]) -> Iterator[Finding]:
    """One for the run of bills that share the newest one's fault."""
    rows.sort(key=lambda row: row.bill_date, reverse=True)
    if rows and (fault := _piu_fault(figures.account, rows[0])):
        *_, first = takewhile(lambda row: _piu_fault(figures.account, row) == fault, rows)
        reason = Reason(
            f"Since the bill of {short_date(first.bill_date)}, the {direction} PIU {fault}", figures.terms.clause("piu")
        )
        yield Finding(*figures.account.key, FindingKind.BILLED_PIU, first.bill_date, reason, first)


def _piu_fault(account: Account, row: Billed) -> str:
    directions = (row.direction, Direction.BOTH)
    letters = (letter for letter in account.own(Letter) if letter.piu is not None and letter.direction in directions)
    earlier = (letter for letter in letters if letter.received < row.bill_date)
    last = max(earlier, key=lambda letter: letter.received, default=None)
    reported = f" The carrier last reported {percent(last.piu)}, on {short_date(last.received)}." if last else ""
    if row.piu is None:
        return f"is blank, so all that it should divide counts as intrastate.{reported}"
    return f"is {percent(row.piu)}.{reported}" if last and last.piu != row.piu else ""


def _missing_months(figures: AccountFigures, direction: Direction) -> Iterator[Finding]:
    opening = figures.account.company.opening
    rows = [bills[0].row for bills in figures.periods]
    rows = [row for row in rows if row.direction == direction and row.bill_date >= opening and not row.correction]
    rows.sort(key=attrgetter("start"))
    covered_to = rows[0].end if rows else date.min
    for row in rows:
        if row.end <= covered_to:
            continue
        if row.start - covered_to > DAY:
            gap = covered_to + DAY, row.start - DAY
            reason = Reason(f"No {row.direction} minutes are on file for {date_span(*gap)}.")
            yield Finding(*figures.account.key, FindingKind.MISSING_MONTH, row.start, reason, row, missing_usage=gap)
        covered_to = row.end


def _days_billed(check: BillCheck) -> int:
    rows = [bill.row for bill in check.bills if not bill.row.correction]
    return days_in(min(row.start for row in rows), max(row.end for row in rows))


def _swings(figures: AccountFigures, checks: Sequence[BillCheck]) -> Iterator[Finding]:
    """Only the newest bills, and only those on which a difference in minutes is a difference in money."""
    for position in range(max(_RECENT_BILLS, len(checks) - _RECENT_BILLS), len(checks)):
        check = checks[position]
        if not check.amount:
            continue
        daily = sorted(
            earlier.minutes / _days_billed(earlier) for earlier in checks[position - _RECENT_BILLS : position]
        )
        usual = round(daily[1] * _days_billed(check))
        low, high = sorted((check.minutes, Decimal(usual)))
        if high > low * _SWING and high - low >= _SWING_FLOOR:
            reason = Reason(
                f"The {check.direction} bill of {short_date(check.bill_date)} has {number(round(check.minutes))} "
                f"minutes; about {number(usual)} is usual."
            )
            yield Finding(*figures.account.key, FindingKind.SWING, check.bill_date, reason, check.leading.row)
