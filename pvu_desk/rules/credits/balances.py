"""Due against issued, bill by bill, so that only the difference is ever outstanding."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import quarter_name, short_date
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import quarter_end, quarter_start
from pvu_desk.rules.money import NO_MONEY
from pvu_desk.rules.rating.bills import Bill, BillKey
from pvu_desk.vocabulary import Direction


class Period(Struct, frozen=True):
    """A range of bill dates."""

    start: date = date.min
    end: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.start <= day <= self.end

    @property
    def words(self) -> str:
        """“bills of 2026 Q3”."""
        if self == ALL_TIME:
            return "all bills"
        if self.start != date.min and (self.start, self.end) == (quarter_start(self.start), quarter_end(self.start)):
            return f"bills of {quarter_name(self.start)}"
        since = f" from {short_date(self.start)}" if self.start != date.min else ""
        return f"bills dated{since}" + (f" through {short_date(self.end)}" if self.end != date.max else "")


ALL_TIME = Period()


class Balance(Struct, gc=False):
    """One direction of one bill. It outlives the bill if a credit was issued for it."""

    bill_date: date
    direction: Direction
    bills: Sequence[Bill] = ()
    issued_lines: tuple[CreditLine, ...] = ()
    due: Decimal = NO_MONEY
    issued: Decimal = NO_MONEY
    barred: bool = False  # a charge older than the limit on back billing
    lacks_rate: bool = False
    lacks_factor: bool = False

    @staticmethod
    def of(key: BillKey, bills: Sequence[Bill]) -> "Balance":
        balance = Balance(key[0], key[1], bills)
        for bill in bills:
            if bill.credit:
                balance.due += bill.credit
            if bill.lacks_rate:
                balance.lacks_rate = True
            if bill.lacks_factor:
                balance.lacks_factor = True
        return balance

    @property
    def outstanding(self) -> Decimal:
        return self.due - self.issued

    @property
    def held(self) -> bool:
        """A charge that waits until the factor is entered, or the clerk says that there is none (R20)."""
        return self.lacks_factor and not self.barred and self.outstanding < 0

    @property
    def why_not_issued(self) -> str:
        if self.lacks_rate:
            return "a rate is missing"
        if self.barred:
            return "the charge is past the limit on back billing"
        return "the charge waits for a factor" if self.held else ""

    @property
    def can_issue(self) -> bool:
        return self.due != self.issued and not self.why_not_issued

    @property
    def over_issued(self) -> Decimal:
        """The part of a charge that takes back an issued credit."""
        return NO_MONEY if self.lacks_rate else max(min(-self.outstanding, self.issued), NO_MONEY)

    def count(self, line: CreditLine) -> None:
        self.issued_lines = tuple(sorted((*self.issued_lines, line), key=lambda issued: issued.number))
        self.issued += line.amount


def back_billing_months(account: Account, day: date) -> int | None:
    limits = (account.company.back_billing_months, account.tariff.on(day).back_billing_months)
    return min((limit for limit in limits if limit is not None), default=None)


def known_credits(account: Account, as_of: date) -> list[Credit]:
    return [credit for credit in account.own(Credit) if credit.date <= as_of]


class Totals(Struct, frozen=True, gc=False):
    due: Decimal = NO_MONEY
    issued: Decimal = NO_MONEY
    barred: Decimal = NO_MONEY
    held: Decimal = NO_MONEY

    @property
    def outstanding(self) -> Decimal:
        return self.due - self.issued

    @property
    def payable(self) -> Decimal:
        """What is outstanding, without the charges that are not to be issued."""
        return self.outstanding - self.barred - self.held

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(
            self.due + other.due, self.issued + other.issued, self.barred + other.barred, self.held + other.held
        )

    @staticmethod
    def of(balances: Iterable[Balance]) -> "Totals":
        due = issued = barred = held = NO_MONEY
        for balance in balances:
            if not (balance.due or balance.issued):
                continue
            due += balance.due
            issued += balance.issued
            if balance.barred:
                barred += balance.outstanding
            elif balance.held:
                held += balance.outstanding
        return Totals(due, issued, barred, held)
