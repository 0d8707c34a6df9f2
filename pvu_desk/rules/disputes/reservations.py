"""What a memo says of bills that rest on a contested factor, so that it concedes nothing."""

from collections.abc import Sequence

from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.disputes.cases import Case, Stage
from pvu_desk.rules.disputes.stakes import open_stakes, reservation
from pvu_desk.rules.factors.history import history_direction
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.vocabulary import Side

_RIGHTS = "We reserve our rights under the tariff."


def reservations_on(figures: AccountFigures, balances: Sequence[Balance]) -> tuple[str, ...]:
    credited = {(balance.bill_date, balance.direction) for balance in balances}
    bills = [bill for balance in balances for bill in balance.bills]
    still_open = [
        reservation(case, figures.terms)
        for _, case, stake in open_stakes(figures)
        if any((bill.current.row.bill_date, bill.current.row.direction) in credited for bill in stake.bills)
    ]
    replaced = [
        text
        for case in figures.cases
        if (text := _replaced_factor(figures, case)) and any(_rests_on(figures, case, bill) for bill in bills)
    ]
    return (*still_open, *replaced)


def _replaced_factor(figures: AccountFigures, case: Case) -> str:
    """An audit or an agreement can replace a carrier's factor and still leave it on the earlier bills."""
    outcome = case.last(EventKind.AGREED, EventKind.AUDIT_COMPLETED)
    contested = case.contested
    if case.side != Side.CARRIER or not (outcome and contested) or outcome.pvuc == contested.value:
        return ""
    how = "an audit found" if case.stage == Stage.CHANGED else "we agreed with you on"
    return (
        f"In place of your {figures.terms.pvuc_name} of {contested.value}% ({contested.label}), {how} {outcome.pvuc}%. "
        f"The {contested.value}% is used here only on bills that this result does not reach, and we do not concede "
        f"that it was correct. {_RIGHTS}"
    )


def _rests_on(figures: AccountFigures, case: Case, bill: Bill) -> bool:
    account, direction = figures.account, bill.row.direction
    if case.direction not in (history_direction(account, direction), account.tariff.factor_direction(direction)):
        return False
    sources = (stretch.factor.pvuc_source for stretch in bill.stretches)
    return any(source and source.is_reported and source.dated == case.contests for source in sources)
