"""Working back from the VoIP share on a company's bills to the factors that its billing system holds."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.records.facts import Company
from pvu_desk.records.kinds import Method
from pvu_desk.rules.factors.formula import PvuFormula, choose_formula, combine, whole_percent
from pvu_desk.rules.money import HUNDRED, ZERO
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.tariffs.choices import Rounding
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction, Service

_PERCENTAGES = range(101)


class BilledFactor(Struct, frozen=True):
    """One PVU on a carrier's bills, from the first that shows it. Rounded VoIP minutes give it only within bounds."""

    cic: str
    direction: Direction  # the factor's, which may be both
    since: date
    least: Decimal
    most: Decimal

    def fits(self, pvu: Decimal) -> bool:
        return self.least <= pvu <= self.most

    @property
    def pvu(self) -> Decimal:
        """The figure with the fewest decimals that the bills allow."""
        if self.fits(ZERO):
            return ZERO
        middle = (self.least + self.most) / 2
        return next(filter(self.fits, (round(middle, places) for places in range(4))), round(middle, 4))


def billed_factors(bills: Iterable[Bill], direction: Direction) -> list[BilledFactor]:
    """For one account's bills in one factor's directions: the first PVU, and each change of it."""
    by_date: dict[date, list[Bill]] = {}
    for bill in bills:
        if not bill.row.correction and bill.units > bill.ip_minutes:
            by_date.setdefault(bill.row.bill_date, []).append(bill)
    found: list[BilledFactor] = []
    for day in sorted(by_date):
        shown = _shown_on(max(by_date[day], key=_rank_as_example), direction)
        if found and shown.least <= found[-1].most and found[-1].least <= shown.most:
            last = found[-1]
            found[-1] = replace(last, least=max(last.least, shown.least), most=min(last.most, shown.most))
        else:
            found.append(shown)
    return found


def _rank_as_example(bill: Bill) -> tuple[bool, bool, Decimal]:
    """Billing systems may leave the factor off minutes whose two rates are equal."""
    return bool(bill.voip_billed), bill.row.service == Service.ORDINARY, bill.units


def _shown_on(bill: Bill, direction: Direction) -> BilledFactor:
    row, one_percent = bill.row, (bill.units - bill.ip_minutes) / HUNDRED
    pvu = max(bill.voip_billed - bill.ip_minutes, ZERO) / one_percent if row.billed_pvu is None else row.billed_pvu
    slack = bill.tolerance / one_percent
    return BilledFactor(row.cic, direction, row.bill_date, pvu - slack, pvu + slack)


class BillingMethod(Struct, frozen=True):
    """A company's formula, run forward and backward."""

    company: Company
    terms: Terms

    def pvu(self, pvuc: int | None, pvut: int) -> Decimal:
        """`pvuc` is None for a carrier with no letter."""
        formula = choose_formula(self.terms, self.company.method == Method.CALL_DETAIL, pvuc is not None)
        if formula is PvuFormula.FIXED:
            return Decimal(self.terms.fixed_pvu or 0)
        pvu = combine(formula, pvuc or 0, pvut)
        return whole_percent(pvu) if self.terms.rounding == Rounding.WHOLE or self.company.round_pvu else pvu

    def pvuc_behind(self, billed: BilledFactor, pvut: int) -> int | None:
        """None if no whole percentage gives what was billed."""
        fitting = (pvuc for pvuc in _PERCENTAGES if billed.fits(self.pvu(pvuc, pvut)))
        return min(fitting, key=lambda pvuc: abs(self.pvu(pvuc, pvut) - billed.pvu), default=None)

    def explains(self, billed: BilledFactor, pvut: int) -> bool:
        return billed.fits(self.pvu(None, pvut)) or self.pvuc_behind(billed, pvut) is not None

    def pvut_behind(self, billed: Sequence[BilledFactor]) -> int | None:
        """The PVUT, if only one explains every VoIP share. A bill with none says nothing of it."""
        shares = [factor for factor in billed if factor.pvu]
        fitting = [pvut for pvut in _PERCENTAGES if all(self.explains(factor, pvut) for factor in shares)]
        return fitting[0] if len(fitting) == 1 else None
