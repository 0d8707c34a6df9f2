"""What a memo says of bills that rest on a contested factor, so that it concedes nothing."""

from collections.abc import Sequence

from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.disputes.cases import Case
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
    ended = [text for case in figures.cases if (text := _after_the_result(figures, case, bills))]
    return (*still_open, *ended)


def _after_the_result(figures: AccountFigures, case: Case, bills: Sequence[Bill]) -> str:
    """For bills from before an audit or an agreement replaced the factor. Some may still rest on that factor."""
    outcome = case.last(EventKind.AGREED, EventKind.AUDIT_COMPLETED)
    contested = case.contested
    if not (outcome and contested) or outcome.pvuc == contested.value:
        return ""
    of_case = [
        bill
        for bill in bills
        if contested.bills_from <= bill.row.bill_date <= outcome.date and _has_direction(figures, case, bill)
    ]
    if not of_case:
        return ""
    terms = figures.terms
    whose = f"your {terms.pvuc_name}" if case.side == Side.CARRIER else f"our {terms.pvut_name}"
    how = "an audit found" if outcome.event == EventKind.AUDIT_COMPLETED else "we agreed with you on"
    sentences = [f"In place of {whose} of {contested.value}% ({contested.label}), {how} {outcome.pvuc}%."]
    sources = (stretch.factor.pvuc_source for bill in of_case for stretch in bill.stretches)
    if case.side == Side.CARRIER and any(
        source and source.is_reported and source.dated == contested.dated for source in sources
    ):
        sentences.append(
            f"The {contested.value}% is used here only on bills that this result does not reach, and we do not "
            "concede that it was correct."
        )
    return " ".join([*sentences, _RIGHTS])


def _has_direction(figures: AccountFigures, case: Case, bill: Bill) -> bool:
    account, direction = figures.account, bill.row.direction
    return case.direction in (history_direction(account, direction), account.tariff.factor_direction(direction))
