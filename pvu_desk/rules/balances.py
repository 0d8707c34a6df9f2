"""Due against issued, bill by bill, so that only the difference is ever outstanding."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.rules.account import Account
from pvu_desk.rules.credits import Bill
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.money import NO_MONEY, total


class Period(Struct, frozen=True):
    """A range of bill dates."""

    start: date = date.min
    end: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.start <= day <= self.end


ALL_TIME = Period()


class Balance(Struct, gc=False):
    """One direction of one bill. It outlives the bill if a credit was issued for it."""

    bill_date: date
    direction: str
    bills: tuple[Bill, ...] = ()
    issued_lines: tuple[CreditLine, ...] = ()
    due: Decimal = NO_MONEY
    issued: Decimal = NO_MONEY
    barred: bool = False  # a charge older than the limit on back billing

    @property
    def outstanding(self) -> Decimal:
        return self.due - self.issued

    @property
    def lacks_rate(self) -> bool:
        return any(bill.lacks_rate for bill in self.bills)

    @property
    def can_issue(self) -> bool:
        return bool(self.outstanding) and not self.barred and not self.lacks_rate


def back_billing_months(account: Account, day: date) -> int | None:
    limits = (account.company.back_billing_months, account.tariff.on(day).back_billing_months)
    return min((limit for limit in limits if limit is not None), default=None)


def known_credits(account: Account, as_of: date) -> list[Credit]:
    return [credit for credit in account.own(Credit) if credit.date <= as_of]


def balance_bills(account: Account, bills: Sequence[Bill], as_of: date) -> list[Balance]:
    balances: dict[tuple[date, str], Balance] = {}

    def balance_of(key: tuple[date, str]) -> Balance:
        return balances.get(key) or balances.setdefault(key, Balance(*key))

    for bill in bills:
        balance = balance_of((bill.row.bill_date, bill.row.direction))
        balance.bills += (bill,)
        balance.due += bill.credit
    known = {credit.number for credit in known_credits(account, as_of)}
    for line in account.own(CreditLine):
        if line.number in known:
            balance = balance_of((line.bill_date, line.direction))
            balance.issued_lines += (line,)
            balance.issued += line.amount
    if (months := back_billing_months(account, as_of)) is not None:
        oldest = add_months(as_of, -months)
        for balance in balances.values():
            balance.barred = balance.outstanding < 0 and balance.bill_date < oldest
    return [balances[key] for key in sorted(balances)]


class Totals(Struct, frozen=True, gc=False):
    due: Decimal = NO_MONEY
    issued: Decimal = NO_MONEY
    barred: Decimal = NO_MONEY

    @property
    def outstanding(self) -> Decimal:
        return self.due - self.issued

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(self.due + other.due, self.issued + other.issued, self.barred + other.barred)

    @staticmethod
    def of(balances: Iterable[Balance]) -> "Totals":
        listed = list(balances)
        return Totals(
            total(each.due for each in listed),
            total(each.issued for each in listed),
            total(each.outstanding for each in listed if each.barred),
        )
