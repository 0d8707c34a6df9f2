"""Setting what was issued against the bills, and netting it before the limit on back billing applies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain

from msgspec.structs import replace

from pvu_desk.records.kept import CreditLine
from pvu_desk.records.kinds import LineKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.credits.balances import Balance, back_billing_months, known_credits
from pvu_desk.rules.credits.following import UsageIndex
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.bills import Bill, BillKey


def balance_bills(account: Account, bills: Mapping[BillKey, Sequence[Bill]], as_of: date) -> list[Balance]:
    """Bills from before the books opened are settled, together with whatever was issued for them (R20)."""
    opening = account.company.opening
    balances = {key: Balance.of(key, rows) for key, rows in bills.items() if key[0] >= opening}

    def balance_of(key: BillKey) -> Balance:
        return balances.get(key) or balances.setdefault(key, Balance(*key))

    splits: list[set[BillKey]] = []
    lumps: dict[int, list[Balance]] = defaultdict(list)
    for shares in _issued_shares(account, chain.from_iterable(bills.values()), as_of):
        in_books = [share for share in shares if share.bill_date >= opening]
        for share in in_books:
            balance = balance_of((share.bill_date, share.direction))
            if share.kind == LineKind.LUMP:
                lumps[share.number].append(balance)
            if share.amount or share.kind != LineKind.LUMP:
                balance.count(share)
        if len(in_books) > 1:
            splits.append({(share.bill_date, share.direction) for share in in_books})
    for parts in _joined(splits):
        _net_parts([balances[key] for key in sorted(parts)])
    for number, covered in lumps.items():
        _spread_lump(number, covered)
    in_order = [balances[key] for key in sorted(balances)]
    if (months := back_billing_months(account, as_of)) is not None:
        _apply_limit(in_order, add_months(as_of, -months))
    return in_order


def _issued_shares(account: Account, bills: Iterable[Bill], as_of: date) -> Iterator[list[CreditLine]]:
    known = {credit.number for credit in known_credits(account, as_of)}
    if known:
        index = UsageIndex(bills)
        yield from (index.follow(line) for line in account.own(CreditLine) if line.number in known)


def _joined(groups: Iterable[set[BillKey]]) -> list[set[BillKey]]:
    joined: list[set[BillKey]] = []
    for group in groups:
        touching = [other for other in joined if other & group]
        joined = [other for other in joined if not other & group]
        joined.append(group.union(*touching))
    return joined


def _net_parts(parts: Sequence[Balance]) -> None:
    """Minutes do not fall evenly on the days, so what one part of a split bill does not need goes to the others."""
    for giver in parts:
        if giver.issued_lines:
            _pass_on(giver, -giver.outstanding, parts, giver.issued_lines[-1])


def _spread_lump(number: int, covered: Sequence[Balance]) -> None:
    """A lump sum was given for its bills together, so what one of them does not need now counts toward the others."""
    for giver in covered:
        if shares := [line for line in giver.issued_lines if line.kind == LineKind.LUMP]:
            spare = min(-giver.outstanding, total(line.amount for line in shares))
            _pass_on(giver, spare, covered, replace(shares[0], number=number))


def _apply_limit(balances: Sequence[Balance], oldest: date) -> None:
    """Too much credit on an old bill counts toward what else is owed. Taking back a credit for a bill that is gone
    bills nothing anew, so no limit holds it."""
    for balance in balances:
        if balance.bill_date < oldest and balance.bills and balance.outstanding < 0:
            if balance.over_issued:
                _pass_on(balance, balance.over_issued, balances, balance.issued_lines[-1])
            balance.barred = balance.outstanding < 0


def _pass_on(giver: Balance, spare: Decimal, takers: Sequence[Balance], like: CreditLine) -> None:
    if giver.lacks_rate:
        return  # what is due on it is not known
    for taker in takers if spare > 0 else ():
        moved = min(spare, taker.outstanding)
        if moved > 0:
            spare -= moved
            giver.count(_moved_line(like, giver, -moved))
            taker.count(_moved_line(like, taker, moved))


def _moved_line(like: CreditLine, balance: Balance, amount: Decimal) -> CreditLine:
    return CreditLine(
        number=like.number,
        line=like.line,
        company=like.company,
        cic=like.cic,
        kind=LineKind.LUMP if like.kind == LineKind.LUMP else LineKind.LESS_ISSUED,
        direction=balance.direction,
        bill_date=balance.bill_date,
        amount=amount,
    )
