"""Freezing what is outstanding into a numbered credit, and reversing one."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

import msgspec
from msgspec.structs import replace

from pvu_desk.display import capitalized, percent, short_date
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Billed
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.records.kinds import CreditKind, LineKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance, Period
from pvu_desk.rules.credits.snapshot import Basis, cause_of, causes_for_carrier, due_lines
from pvu_desk.rules.disputes.reservations import reservations_on
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.rating.bills import invoice_numbers
from pvu_desk.rules.rating.explain import explain_factor
from pvu_desk.rules.reasons import readings_for_carrier

Issue = tuple[Credit, list[CreditLine]]


def draft_credit(figures: AccountFigures, period: Period, number: int) -> Issue | None:
    """Each bill in full, less what was issued for it before."""
    balances = [balance for balance in figures.balances_in(period) if balance.can_issue]
    if not balances:
        return None
    account = figures.account
    _require_newest(account, figures.as_of)
    lines = []
    for balance in balances:
        of_bill = list(due_lines(balance))
        cause = cause_of(account, balance)
        if balance.issued:
            of_bill.append(_whole_bill_line(account, balance, LineKind.LESS_ISSUED, -balance.issued))
        lines += [replace(line, cause=cause.text) for line in of_bill]
    basis = replace(
        Basis.now(account),
        reasons=_factor_notes([balance for balance in figures.for_letters().balances_in(period) if balance.can_issue]),
        disputes=reservations_on(figures, balances),
        causes=causes_for_carrier(account, (balance for balance in balances if balance.issued)),
    )
    return _numbered(account, number, figures.as_of, CreditKind.CREDIT, lines, basis)


def draft_earlier_credit(
    figures: AccountFigures, period: Period, day: date, amount: Decimal, note: str, number: int
) -> Issue:
    """Spreads a lump sum over the period's bills, oldest first; any excess goes on the newest."""
    if day > figures.as_of:
        raise Refusal(f"A credit that was already given cannot be dated after {short_date(figures.as_of)}.")
    balances = [balance for balance in figures.balances_in(period) if balance.bill_date <= day]
    if not balances:
        raise Refusal("No bill of that period, dated by the day of the credit, is on file. Enter the bills first.")
    shares = [balance.outstanding for balance in balances]
    for position in reversed(range(len(shares))):
        shares[position] -= max(min(total(shares) - amount, shares[position]), NO_MONEY)
    shares[-1] += amount - total(shares)
    lines = [
        _whole_bill_line(figures.account, balance, LineKind.LUMP, share)
        for balance, share in zip(balances, shares, strict=True)
    ]
    credit, numbered = _numbered(figures.account, number, day, CreditKind.EARLIER, lines, Basis.now(figures.account))
    return replace(credit, reason=note), numbered


def draft_reversal(account: Account, credit: Credit, day: date, reason: str, number: int) -> Issue:
    if not reason:
        raise Refusal("Record the reason for voiding the credit.")
    if credit.kind == CreditKind.REVERSAL:
        raise Refusal(f"No. {credit.number} is a reversal, which cannot be voided. Issue the credit again instead.")
    if any(other.reverses == credit.number for other in account.own(Credit)):
        raise Refusal(f"Credit {credit.number} is already void.")
    day = max(day, credit.date)  # one that was dated ahead by mistake is canceled on its own day
    if day != credit.date:
        _require_newest(account, day)
    reversal = replace(
        credit,
        number=number,
        date=day,
        kind=CreditKind.REVERSAL,
        amount=NO_MONEY - credit.amount,
        reverses=credit.number,
        reason=reason,
    )
    lines = (line for line in account.own(CreditLine) if line.number == credit.number)
    return reversal, [replace(line, number=number, amount=NO_MONEY - line.amount) for line in lines]


def _require_newest(account: Account, day: date) -> None:
    # An entry dated before a later one would not see it, and would credit the same bills twice.
    days = {credit.number: credit.date for credit in account.own(Credit)}
    at_once = [credit for credit in account.own(Credit) if credit.reverses and days.get(credit.reverses) == credit.date]
    canceled = {number for reversal in at_once for number in (reversal.number, reversal.reverses)}
    counting = (credit for credit in account.own(Credit) if credit.number not in canceled)
    newest = max(counting, key=lambda credit: credit.date, default=None)
    if newest and newest.date > day:
        raise Refusal(
            f"Credit {newest.number} for {account.carrier.label} is dated {short_date(newest.date)}, after the as-of "
            "date. Move the as-of date to that day or later, or void that credit."
        )


def _whole_bill_line(account: Account, balance: Balance, kind: LineKind, amount: Decimal) -> CreditLine:
    """It spans the bill's usage, which it can then follow to other dates."""
    parts: list[Billed | CreditLine] = [*(bill.row for bill in balance.bills)] or [*balance.issued_lines]
    parts = [part for part in parts if part.start]
    regular = [part for part in parts if not part.correction]
    return CreditLine(
        number=0,
        line=0,
        company=account.company.company,
        cic=account.carrier.cic,
        kind=kind,
        direction=balance.direction,
        bill_date=balance.bill_date,
        amount=amount,
        start=min((part.start for part in regular or parts if part.start), default=None),
        end=max((part.end for part in regular or parts if part.end), default=None),
        correction=bool(parts) and not regular,
        invoice=invoice_numbers(balance.bills) if balance.bills else balance.issued_lines[-1].invoice,
    )


def _factor_notes(balances: Sequence[Balance]) -> tuple[str, ...]:
    bills = [bill for balance in balances for bill in balance.bills]
    factors = {stretch.factor: bill.row.direction for bill in bills for stretch in bill.stretches}
    notes = []
    reasons = []
    for factor, direction in factors.items():
        why = explain_factor(factor, direction)
        notes.append(
            " ".join([f"{capitalized(direction)}, PVU {percent(factor.pvu)}:", *(reason.for_carrier for reason in why)])
        )
        reasons += why
    return *dict.fromkeys(notes), *readings_for_carrier(reasons)


def _numbered(
    account: Account, number: int, day: date, kind: CreditKind, lines: Sequence[CreditLine], basis: Basis
) -> Issue:
    company = account.company
    credit = Credit(
        number=number,
        company=company.company,
        cic=account.carrier.cic,
        date=day,
        kind=kind,
        amount=total(line.amount for line in lines),
        basis=msgspec.json.encode(basis).decode(),
    )
    return credit, [replace(line, number=number, line=position) for position, line in enumerate(lines, 1)]
