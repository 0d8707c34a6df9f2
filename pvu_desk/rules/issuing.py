"""Freezing what is outstanding into a numbered credit, reversing one, and saying why a difference arose."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from msgspec.structs import replace

from pvu_desk.display import capitalized, listed, percent, short_date
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import METHODS
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.rules.account import Account
from pvu_desk.rules.balances import Balance, Period
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.explain import explain_factor
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.reasons import SETTINGS, readings_used
from pvu_desk.rules.reckoning import Reckoning

Issue = tuple[Credit, list[CreditLine]]


class Basis(msgspec.Struct, frozen=True):
    """What a credit was issued under, kept with it."""

    company: str = ""
    carrier: str = ""
    citation: str = ""
    method: str = ""
    settings: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()

    @staticmethod
    def of(credit: Credit) -> "Basis":
        try:
            return msgspec.json.decode(credit.basis, type=Basis)
        except msgspec.DecodeError:
            return Basis(credit.company, credit.cic)


def chosen_settings(account: Account) -> tuple[str, ...]:
    return tuple(name for name in SETTINGS if getattr(account.company, name))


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
        lines += [where | figures for figures in _figures(balance)]
        if balance.issued:
            lines.append(where | {"kind": "less-issued", "amount": -balance.issued})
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
        for balance, share in zip(balances, shares, strict=True)
        if share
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


def cause_of(account: Account, balance: Balance) -> str:
    """Why this bill has an amount outstanding."""
    if not balance.outstanding:
        return ""
    if not balance.issued_lines:
        return "Not credited yet."
    credits = {credit.number: credit for credit in account.own(Credit)}
    last = credits[balance.issued_lines[-1].number]
    if last.kind == "reversal":
        return f"Credit {last.reverses} was voided: {last.reason}"
    if last.kind == "earlier":
        return f"The credit given on {short_date(last.date)}, before PVU Desk, differs from what is due."
    if not balance.bills:
        return f"The bill was removed or re-dated after credit {last.number}."
    frozen = [line for line in balance.issued_lines if line.number == last.number and line.kind == "due"]
    causes = list(_changes(account, Basis.of(last), frozen, list(_figures(balance))))
    return f"Since credit {last.number}, {listed(causes) or 'the bill was entered again'}."


def _changes(
    account: Account, basis: Basis, frozen: Sequence[CreditLine], now: Sequence[dict[str, Any]]
) -> Iterator[str]:
    def differs(*names: str) -> bool:
        return {tuple(getattr(line, name) for name in names) for line in frozen} != {
            tuple(line[name] for name in names) for line in now
        }

    def then(values: Iterator[Any]) -> str:
        return " then ".join(dict.fromkeys(map(percent, values)))

    if not frozen:
        return
    flipped = set(basis.settings) ^ set(chosen_settings(account))
    yield from (f"the reading “{SETTINGS[name][1]}” was changed" for name in sorted(flipped - {"rolling_year"}))
    if basis.method != account.company.method:
        yield f"the company moved to the {METHODS[account.company.method].lower()}"
    if differs("pvu"):
        why = " and ".join(dict.fromkeys(line["source"] for line in now)) or "no rate"
        if not differs("source", "pvuc") and differs("pvut"):
            why = f"{account.tariff.latest.pvut_name} now {then(line['pvut'] for line in now)}"
        yield f"the PVU went from {then(line.pvu for line in frozen)} to {then(line['pvu'] for line in now)} ({why})"
    if differs("units", "billed_pvu", "period_days") or (
        differs("ip_minutes") and basis.method == account.company.method
    ):
        yield "the bill was corrected"
    if differs("element", "multiplier", "intrastate", "interstate") and "lower_rate" not in flipped:
        yield "a rate was changed"
    elif differs("start", "end") and not differs("pvu"):
        yield "the day on which a rate or factor starts was changed"


def _figures(balance: Balance) -> Iterator[dict[str, Any]]:
    for bill in balance.bills:
        for line in bill.lines:
            factor, price = line.factor, line.price
            set_aside = ", with the contested factor set aside" if factor.notes and factor.uses_pvut else ""
            yield {
                "kind": "due",
                "amount": line.credit,
                "start": line.start,
                "end": line.end,
                "period_days": days_in(bill.row.start, bill.row.end),
                "element": price.rate.element,
                "units": bill.units,
                "ip_minutes": bill.ip_minutes,
                "pvuc": factor.pvuc if factor.pvuc_source else None,
                "pvut": factor.pvut if factor.uses_pvut else None,
                "pvu": factor.pvu,
                "billed_pvu": bill.row.billed_pvu,
                "voip_due": line.voip_due,
                "voip_billed": bill.voip_billed,
                "multiplier": price.multiplier,
                "intrastate": price.rate.intrastate,
                "interstate": price.interstate,
                "source": factor.origin + set_aside,
            }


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
