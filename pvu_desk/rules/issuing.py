"""Freezing what is outstanding into a numbered credit, and reversing one."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from msgspec.structs import replace

from pvu_desk.display import capitalized, percent, short_date
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.rules.account import Account
from pvu_desk.rules.balances import Period
from pvu_desk.rules.explain import explain_factor
from pvu_desk.rules.frozen import Basis, cause_of, chosen_settings, figures_of
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.reasons import readings_used
from pvu_desk.rules.reckoning import Reckoning

Issue = tuple[Credit, list[CreditLine]]


def draft_credit(reckoning: Reckoning, period: Period, number: int) -> Issue | None:
    """Each bill in full, less what was issued for it before."""
    balances = [balance for balance in reckoning.balances_in(period) if balance.can_issue]
    if not balances:
        return None
    account = reckoning.account
    _require_newest(account, reckoning.as_of)
    lines: list[dict[str, Any]] = []
    for balance in balances:
        where = {"direction": balance.direction, "bill_date": balance.bill_date, "cause": cause_of(account, balance)}
        lines += [where | figures for figures in figures_of(balance)]
        if balance.issued:
            lines.append(where | balance.usage_period | {"kind": "less-issued", "amount": -balance.issued})
    factors = {
        stretch.factor: balance.direction
        for balance in balances
        for bill in balance.bills
        for stretch in bill.stretches
    }
    explained = [
        (f"{capitalized(way)}, PVU {percent(factor.pvu)}:", explain_factor(factor, way))
        for factor, way in factors.items()
    ]
    notes = dict.fromkeys(" ".join([heading, *map(str, reasons)]) for heading, reasons in explained)
    readings = readings_used(reason for _, reasons in explained for reason in reasons)
    return _numbered(account, number, reckoning.as_of, "credit", lines, (*notes, *readings))


def draft_earlier_credit(
    reckoning: Reckoning, period: Period, day: date, amount: Decimal, note: str, number: int
) -> Issue:
    """Spreads a lump sum over the period's bills, oldest first; any excess goes on the newest."""
    if day > reckoning.as_of:
        raise Refusal(f"A credit that was already given cannot be dated after {short_date(reckoning.as_of)}.")
    balances = [balance for balance in reckoning.balances_in(period) if balance.bill_date <= day]
    if not balances:
        raise Refusal("No bill of that period, dated by the day of the credit, is on file. Enter the bills first.")
    shares = [balance.outstanding for balance in balances]
    for position in reversed(range(len(shares))):
        shares[position] -= max(min(total(shares) - amount, shares[position]), NO_MONEY)
    shares[-1] += amount - total(shares)
    lines = [
        {"kind": "lump", "direction": balance.direction, "bill_date": balance.bill_date, "amount": share}
        | balance.usage_period
        for balance, share in zip(balances, shares, strict=True)
    ]
    credit, numbered = _numbered(reckoning.account, number, day, "earlier", lines, ())
    return replace(credit, reason=note), numbered


def draft_reversal(account: Account, credit: Credit, day: date, reason: str, number: int) -> Issue:
    if not reason:
        raise Refusal("Record the reason for voiding the credit.")
    if credit.kind == "reversal":
        raise Refusal("A reversal cannot be voided. Issue the credit again instead.")
    if any(other.reverses == credit.number for other in account.own(Credit)):
        raise Refusal(f"Credit {credit.number} is already void.")
    _require_newest(account, day)
    lines = [
        replace(line, number=number, amount=NO_MONEY - line.amount)
        for line in account.own(CreditLine)
        if line.number == credit.number
    ]
    return replace(
        credit,
        number=number,
        date=day,
        kind="reversal",
        amount=NO_MONEY - credit.amount,
        reverses=credit.number,
        reason=reason,
    ), lines


def _require_newest(account: Account, day: date) -> None:
    # An entry dated before a later one would not see it, and would credit the same bills twice.
    newest = max(account.own(Credit), key=lambda credit: credit.date, default=None)
    if newest and newest.date > day:
        raise Refusal(
            f"Credit {newest.number} for {account.carrier.label} is dated {short_date(newest.date)}, after the as-of "
            f"date. Move the as-of date to that day or later."
        )


def _numbered(
    account: Account, number: int, day: date, kind: str, lines: Sequence[dict[str, Any]], reasons: tuple[str, ...]
) -> Issue:
    company, cic = account.key
    basis = Basis(
        company,
        account.carrier.label,
        account.tariff.citation,
        account.company.method,
        chosen_settings(account),
        reasons,
    )
    numbered = [
        CreditLine(number=number, line=position, company=company, cic=cic, **line)
        for position, line in enumerate(lines, 1)
    ]
    return Credit(
        number=number,
        company=company,
        cic=cic,
        date=day,
        kind=kind,
        amount=total(line.amount for line in numbered),
        basis=msgspec.json.encode(basis).decode(),
    ), numbered
