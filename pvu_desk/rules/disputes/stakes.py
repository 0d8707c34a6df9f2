"""The money that depends on a contested factor."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import counted, dollars
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.disputes.cases import UNRESOLVED, Case
from pvu_desk.rules.factors.finder import Factor, FactorFinder
from pvu_desk.rules.factors.history import FactorHistory, HistoryKey
from pvu_desk.rules.factors.sources import FactorSource, SetAside
from pvu_desk.rules.money import NO_MONEY, total
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.rater import rate_bills
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction, Side


class ContestedBill(Struct, frozen=True):
    claimed: Bill
    undisputed: Bill
    current: Bill


class Stake(Struct, frozen=True):
    """The bills that a contested figure governs, rated with it and without it."""

    bills: tuple[ContestedBill, ...]
    claimed_factor: Factor
    undisputed_factor: Factor
    undisputed_source: FactorSource | None

    @property
    def claimed(self) -> Decimal:
        return total(bill.claimed.credit for bill in self.bills)

    @property
    def undisputed(self) -> Decimal:
        return total(bill.undisputed.credit for bill in self.bills)

    @property
    def current(self) -> Decimal:
        return total(bill.current.credit for bill in self.bills)

    @property
    def amount(self) -> Decimal:
        return self.claimed - self.undisputed


class OpenStake(NamedTuple):
    figures: AccountFigures
    case: Case
    stake: Stake


class Accrual(Struct, frozen=True):
    """What the contested bills of open disputes may come to, and what they are rated at now."""

    low: Decimal
    high: Decimal
    current: Decimal

    @staticmethod
    def of(stakes: Sequence[Stake]) -> "Accrual":
        return Accrual(
            total(min(stake.claimed, stake.undisputed) for stake in stakes),
            total(max(stake.claimed, stake.undisputed) for stake in stakes),
            total(stake.current for stake in stakes),
        )

    @property
    def to_accrue(self) -> tuple[Decimal, Decimal]:
        return self.low - self.current, self.high - self.current


def stake(
    figures: AccountFigures, side: Side, direction: Direction, contested: FactorSource, settled: date | None = None
) -> Stake:
    """A case that ended on `settled` still shows what it was about: the bills until then, without its outcome."""
    history = figures.history(direction, side)
    sources = [source for source in history.sources if source.is_reported or source.dated != settled]
    others = {day: aside for day, aside in history.set_aside.items() if day != contested.dated}
    aside = history.set_aside.get(contested.dated)
    decided = min(aside.decided if aside else date.max, settled or date.max)
    left_out = {contested.dated: SetAside(date.min, Reason("The contested factor is left out."), decided=decided)}
    claimed = replace(history, sources=sources, set_aside=others)
    undisputed = replace(history, sources=sources, set_aside=others | left_out)
    bills = tuple(
        ContestedBill(*ratings)
        for ratings in zip(_rated(figures, claimed), _rated(figures, undisputed), figures.bills, strict=True)
        if ratings[0].row.bill_date <= (settled or date.max) and _governs(figures, history, contested, ratings[0])
    )
    # The two factors side by side, as they stood when the contested one took effect.
    took_effect = min(contested.bills_from, quarter_start(contested.dated, 1))
    day = max(took_effect, contested.dated, figures.finder(direction).reach)
    if bills:
        day = max(day, bills[0].claimed.row.bill_date)
    until_then = [source for source in sources if source.dated <= contested.dated]
    until_then = [
        replace(source, bills_from=day) if source == contested and source.awaits_audit else source
        for source in until_then
    ]

    def factor_under(supposed: FactorHistory) -> Factor:
        histories = _histories_with(figures, replace(supposed, sources=until_then))
        return FactorFinder(figures.account, histories, direction).on(day, day)

    without_it = factor_under(undisputed)
    return Stake(bills, factor_under(claimed), without_it, _source_of(without_it, side))


def stake_of(figures: AccountFigures, case: Case) -> Stake | None:
    if case.contested is None:
        return None
    outcome = case.last(EventKind.AGREED, EventKind.AUDIT_COMPLETED, EventKind.WITHDRAWN, EventKind.FACTOR_WITHDRAWN)
    return stake(figures, case.side, case.direction, case.contested, outcome.date if outcome else None)


def open_stakes(figures: AccountFigures) -> list[OpenStake]:
    """What an accountant accrues for: each unresolved dispute, between the claimed and the undisputed factor."""
    unresolved = (case for case in figures.cases if case.stage in UNRESOLVED)
    return [OpenStake(figures, case, found) for case in unresolved if (found := stake_of(figures, case))]


def money_result(stake: Stake) -> str:
    """What a finished case did to the bills dated until its end. Nothing is at stake in it any more."""
    changed = [bill for bill in stake.bills if bill.current.credit != bill.claimed.credit]
    unchanged = [bill for bill in stake.bills if bill.current.credit == bill.claimed.credit != bill.undisputed.credit]
    recovered = stake.claimed - stake.current
    if not changed:
        result = "Nothing was recovered on earlier bills."
    elif recovered >= 0:
        result = f"{dollars(recovered)} was recovered, on {_count(changed)}."
    else:
        result = f"{dollars(-recovered)} more credit became due, on {_count(changed)}."
    if not unchanged:
        return result
    kept = total(bill.claimed.credit - bill.undisputed.credit for bill in unchanged)
    return (
        f"{result} The contested factor stays on {_count(unchanged)}, where the credit is {dollars(abs(kept))} "
        f"{'more' if kept > 0 else 'less'} than at the undisputed one."
    )


def _count(bills: Sequence[ContestedBill]) -> str:
    return counted(len({bill.current.row.bill_date for bill in bills}), "bill")


def reservation(case: Case, terms: Terms) -> str:
    """For whatever a carrier is sent about a factor in dispute, so that it does not read as acceptance."""
    whose = f"Your {terms.pvuc_name}" if case.side == Side.CARRIER else f"Our {terms.pvut_name}"
    figure = f" of {case.contested.value}% ({case.contested.label})" if case.contested else ""
    return f"{whose}{figure} is in dispute. We reserve our position, and the outcome may change the bills."


def in_dispute(figures: AccountFigures, balances: Sequence[Balance]) -> Decimal:
    """How much of what is outstanding on these bills rests on a factor that is still contested."""
    above_undisputed: dict[tuple[date, Direction], Decimal] = defaultdict(Decimal)
    for open_stake in open_stakes(figures):
        for bill in open_stake.stake.bills:
            row = bill.current.row
            above_undisputed[row.bill_date, row.direction] += bill.current.credit - bill.undisputed.credit
    return total(
        max(min(above_undisputed[balance.bill_date, balance.direction], balance.outstanding), NO_MONEY)
        for balance in balances
    )


def _histories_with(figures: AccountFigures, supposed: FactorHistory) -> dict[HistoryKey, FactorHistory]:
    return figures.histories | {(supposed.side, supposed.direction): supposed}


def _rated(figures: AccountFigures, supposed: FactorHistory) -> list[Bill]:
    return rate_bills(figures.account, _histories_with(figures, supposed), figures.as_of)


def _source_of(factor: Factor, side: Side) -> FactorSource | None:
    return factor.pvuc_source if side == Side.CARRIER else factor.pvut_source


def _governs(figures: AccountFigures, history: FactorHistory, contested: FactorSource, bill: Bill) -> bool:
    direction = bill.row.direction
    if history.direction not in (direction, figures.account.tariff.factor_direction(direction)):
        return False
    sources = filter(None, (_source_of(stretch.factor, history.side) for stretch in bill.stretches))
    return any(
        source.is_reported and source.dated == contested.dated and source.reason == contested.reason
        for source in sources
    )
