"""What an issued credit keeps of its day, and why a bill has come to differ from that."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from hashlib import sha256

import msgspec

from pvu_desk.display import listed, percent, short_date
from pvu_desk.records.facts import METHODS
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.records.kinds import CreditKind, LineKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.credits.first_release_text import current_citation, reworded_for_carrier
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.reasons import Reason
from pvu_desk.rules.settings import SETTINGS, chosen_settings


class Basis(msgspec.Struct, frozen=True):
    """What a credit was issued under, kept with it."""

    company: str = ""
    carrier: str = ""
    citation: str = ""
    method: str = ""
    settings: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()  # what the carrier is told of each factor
    tariff_rules: str = ""  # a fingerprint, which tells that the tariff was changed since
    disputes: tuple[str, ...] = ()  # what it is told of factors that were in dispute
    causes: tuple[str, ...] | None = None  # what it is told of bills credited before; None in the first release

    @staticmethod
    def now(account: Account) -> "Basis":
        company, tariff = account.company, account.tariff
        rules = [(revision.effective, sorted(revision.values.items())) for revision in tariff.revisions]
        return Basis(
            company=company.company,
            carrier=account.carrier.label,
            citation=tariff.citation,
            method=company.method,
            settings=chosen_settings(company),
            tariff_rules=sha256(msgspec.json.encode(rules)).hexdigest()[:16],
            causes=(),
        )

    @staticmethod
    def of(credit: Credit, lines: Iterable[CreditLine] = ()) -> "Basis":
        """The first release kept the causes only on the credit's lines."""
        try:
            basis = msgspec.json.decode(credit.basis, type=Basis)
        except msgspec.DecodeError:
            basis = Basis(credit.company, credit.cic)
        if basis.causes is not None:
            return basis
        return msgspec.structs.replace(
            basis,
            citation=current_citation(basis.citation),
            reasons=reworded_for_carrier(basis.reasons),
            causes=reworded_for_carrier(line.cause for line in lines if line.kind == LineKind.LESS_ISSUED),
        )


def due_lines(balance: Balance) -> Iterator[CreditLine]:
    """The bill as it is rated now. The lines are numbered when they are issued."""
    for bill in balance.bills:
        row = bill.row
        for line in bill.lines:
            factor, price = line.factor, line.price
            set_aside = ", with the contested factor set aside" if factor.notes and factor.uses_pvut else ""
            yield CreditLine(
                number=0,
                line=0,
                company=row.company,
                cic=row.cic,
                kind=LineKind.DUE,
                direction=row.direction,
                bill_date=row.bill_date,
                amount=line.credit,
                start=line.start,
                end=line.end,
                period_days=days_in(row.start, row.end),
                element=price.rate.element,
                units=bill.units,
                ip_minutes=bill.ip_minutes,
                pvuc=factor.pvuc if factor.pvuc_source else None,
                pvut=factor.pvut if factor.uses_pvut else None,
                pvu=factor.pvu,
                billed_pvu=row.billed_pvu,
                voip_due=line.voip_due,
                voip_billed=bill.voip_billed,
                multiplier=price.multiplier,
                intrastate=price.rate.intrastate,
                interstate=price.interstate,
                source=factor.origin + set_aside,
                service=row.service,
                route=row.route,
                tolerance=bill.tolerance,
                correction=row.correction,
                invoice=row.invoice,
            )


def cause_of(account: Account, balance: Balance) -> Reason:
    """Why this bill has an amount outstanding."""
    cause = _cause(account, balance)
    return cause if isinstance(cause, Reason) else cause.reason


def causes_for_carrier(account: Account, balances: Iterable[Balance]) -> tuple[str, ...]:
    """What changed since one credit is said once, though it may differ from bill to bill."""
    sentences = []
    since: dict[int, list[Reason]] = defaultdict(list)
    for balance in balances:
        cause = _cause(account, balance)
        if isinstance(cause, Reason):
            sentences.append(cause.for_carrier)
        else:
            since[cause.credit] += cause.changes
    sentences += [_ChangesSince(credit, changes).reason.for_carrier for credit, changes in since.items()]
    return tuple(dict.fromkeys(sentences))


class _ChangesSince(msgspec.Struct, frozen=True):
    credit: int
    changes: Sequence[Reason]

    @property
    def reason(self) -> Reason:
        for_office = listed([change.text for change in self.changes])
        for_carrier = listed(list(dict.fromkeys(change.for_carrier for change in self.changes)))
        lead = f"Since credit {self.credit}"
        return Reason(f"{lead}, {for_office}.", carrier_text=f"{lead}, {for_carrier}.")


def _cause(account: Account, balance: Balance) -> Reason | _ChangesSince:
    if not balance.outstanding:
        return Reason("")
    if not balance.issued_lines:
        return Reason("The first credit for this bill.")
    last = next(credit for credit in account.own(Credit) if credit.number == balance.issued_lines[-1].number)
    if last.kind == CreditKind.REVERSAL:
        voided = f"Credit {last.reverses} was voided"
        return Reason(f"{voided}: {last.reason}", carrier_text=f"{voided}.")
    if last.kind == CreditKind.EARLIER:
        given = f"The credit given on {short_date(last.date)}"
        return Reason(
            f"{given}, before PVU Desk, differs from what is due.", carrier_text=f"{given} differs from what is due."
        )
    if not balance.bills:
        return Reason(f"The bill was removed after credit {last.number}.")
    then = [line for line in balance.issued_lines if line.number == last.number and line.kind == LineKind.DUE]
    changes = list(_changes(account, Basis.of(last), then, list(due_lines(balance)))) if then else []
    changes = changes or [Reason("the bill was entered again", carrier_text="the bill was recalculated")]
    return _ChangesSince(last.number, changes)


def _changes(account: Account, basis: Basis, then: Sequence[CreditLine], now: Sequence[CreditLine]) -> Iterator[Reason]:
    def differs(part: Callable[[CreditLine], object]) -> bool:
        return set(map(part, then)) != set(map(part, now))

    current = Basis.now(account)
    if current_citation(basis.citation) != current_citation(current.citation):
        yield Reason(f"the company's tariff became {current.citation}")
    elif basis.tariff_rules not in ("", current.tariff_rules):
        yield Reason("the tariff was changed")
    flipped = set(basis.settings) ^ set(chosen_settings(account.company))
    for name in sorted(flipped - {"rolling_year"}):
        yield Reason(f"the reading “{SETTINGS[name]}” was changed", carrier_text="our calculation was revised")
    same_method = basis.method == account.company.method
    if not same_method:
        yield Reason(f"the company moved to the {METHODS[account.company.method].lower()}")
    pvu_moved = differs(lambda line: line.pvu)
    if pvu_moved:
        why = " and ".join(dict.fromkeys(line.source for line in now)) or "no rate"
        if differs(lambda line: line.pvut) and not differs(lambda line: (line.source, line.pvuc)):
            why = f"{account.tariff.latest.pvut_name} now {_in_turn(line.pvut for line in now)}"
        was, is_now = _in_turn(line.pvu for line in then), _in_turn(line.pvu for line in now)
        yield Reason(f"the PVU went from {was} to {is_now} ({why})")
    rows_differ = differs(lambda line: (line.units, line.billed_pvu, line.period_days, line.service, line.route))
    if rows_differ or (same_method and differs(lambda line: (line.ip_minutes, line.voip_billed))):
        yield Reason("the bill was corrected")
    rates_differ = differs(lambda line: (line.element, line.multiplier, line.intrastate, line.interstate))
    if rates_differ and "lower_rate" not in flipped:
        yield Reason("a rate was changed")
    elif not pvu_moved and differs(lambda line: (line.start, line.end)):
        yield Reason("the day on which a rate or factor starts was changed")


def _in_turn(percentages: Iterable[Decimal | int | None]) -> str:
    return " then ".join(dict.fromkeys(map(percent, percentages)))
