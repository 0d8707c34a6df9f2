"""The PVU that governs a bill, day by day."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import date_span, percent, short_date
from pvu_desk.records.facts import Agreement
from pvu_desk.records.kinds import AgreementTerms, Method
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.factors.formula import PvuFormula, choose_formula, combine, whole_percent
from pvu_desk.rules.factors.history import FactorHistory, HistoryKey
from pvu_desk.rules.factors.letter_status import LetterStatus
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.factors.windows import reach_dates, reach_reading
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import FacilitiesRule, Rounding
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction, Side


class Factor(Struct, frozen=True, eq=False, gc=False):
    pvu: Decimal | None  # None: these days have no VoIP share
    formula: PvuFormula
    terms: Terms
    pvuc_source: FactorSource | None = None
    pvut_source: FactorSource | None = None
    rounded: bool = False
    notes: tuple[Reason, ...] = ()

    @property
    def pvuc(self) -> int:
        return self.pvuc_source.value if self.pvuc_source else 0

    @property
    def pvut(self) -> int:
        return self.pvut_source.value if self.pvut_source else 0

    @property
    def uses_pvut(self) -> bool:
        return self.formula in (PvuFormula.COMBINED, PvuFormula.CALL_DETAIL, PvuFormula.PVUT_ONLY)

    @property
    def lacks_pvut(self) -> bool:
        return self.pvut_source is None and self.uses_pvut

    @property
    def missing_pvut(self) -> Reason | None:
        """To be said wherever this PVU is shown."""
        if not self.lacks_pvut:
            return None
        name = self.terms.pvut_name
        return Reason(
            f"No {name} is on file for this bill date, so 0% is used.",
            carrier_text=f"We have no {name} on file for this bill date, so 0% is used.",
        )

    @property
    def pvu_label(self) -> str:
        return f"{percent(self.pvu)} (no {self.terms.pvut_name})" if self.lacks_pvut else percent(self.pvu)

    @property
    def origin(self) -> str:
        """Where the factor comes from, in a few words."""
        if self.formula in (PvuFormula.NONE, PvuFormula.FIXED):
            return "no VoIP share" if self.pvu is None else "fixed factor"
        return self.pvuc_source.label if self.pvuc_source else "default"


class Stretch(Struct, frozen=True, gc=False):
    start: date
    end: date
    factor: Factor


class FactorFinder:
    """Finds the factors of one direction of one account. Bills between the same changes share one Factor."""

    def __init__(self, account: Account, histories: Mapping[HistoryKey, FactorHistory], direction: Direction) -> None:
        self._account, self._direction = account, direction
        self._factor_direction = factor_direction = account.tariff.factor_direction(direction)
        self._carrier = histories.get((Side.CARRIER, factor_direction)) or FactorHistory(Side.CARRIER, factor_direction)
        self._company = histories.get((Side.COMPANY, factor_direction)) or FactorHistory(Side.COMPANY, factor_direction)
        self._facilities = histories.get((Side.CARRIER, direction)) if direction == Direction.FACILITIES else None
        self._dates = dates = account.tariff.latest.directions[factor_direction]
        self._timely_reach, default_reach = reach_dates(account, direction)
        self._had_timely_letter = any(judged.status == LetterStatus.INITIAL for judged in self._carrier.letters)
        self.reach = self._timely_reach if self._had_timely_letter else default_reach
        used = [history for history in (self._carrier, self._company, self._facilities) if history]
        sources = [source for history in used for source in history.sources]
        reported = (*self._carrier.sources, *(self._facilities.sources if self._facilities else ()))
        self.reported_from = min((source.bills_from for source in reported), default=date.max)
        self.bill_change_days = sorted(
            {source.bills_from for source in sources}
            | {aside.bills_from for history in used for aside in history.set_aside.values()}
        )
        first_days = [self._timely_reach, default_reach, dates.gap_from, *account.tariff.change_days]
        last_days = [dates.gap_to]
        for source in sources:
            if source.kind is SourceKind.AUDITED:
                first_days.append(source.usage_from)
                last_days.append(source.outranks_until)
        for agreement in account.own(Agreement):
            first_days.append(agreement.start)
            last_days.append(agreement.end)
        self.usage_change_days = sorted({day for day in first_days if day} | {day + DAY for day in last_days if day})
        self._found: dict[tuple[int, int], Factor] = {}

    def on(self, bill_date: date, usage_day: date) -> Factor:
        key = bisect_right(self.bill_change_days, bill_date), bisect_right(self.usage_change_days, usage_day)
        return self._found.get(key) or self._found.setdefault(key, self._find(bill_date, usage_day))

    def stretches(self, bill_date: date, start: date, end: date) -> tuple[Stretch, ...]:
        """The period, cut wherever the PVU changes and nowhere else, since each cut is rounded apart."""
        change_days = self.usage_change_days
        factor = self.on(bill_date, start)
        if not change_days or change_days[-1] <= start:
            return (Stretch(start, end, factor),)
        earlier = []
        for change_day in change_days[bisect_right(change_days, start) : bisect_right(change_days, end)]:
            following = self.on(bill_date, change_day)
            if following.pvu != factor.pvu:
                earlier.append(Stretch(start, change_day - DAY, factor))
                start, factor = change_day, following
        return (*earlier, Stretch(start, end, factor))

    def _find(self, bill_date: date, day: date) -> Factor:
        account = self._account
        terms = account.tariff.on(day)
        for agreement in account.own(Agreement):
            if agreement.terms != AgreementTerms.OWN_RATES and agreement.covers(self._direction, day):
                return _by_agreement(agreement, terms)
        pvuc, notes = self._carrier.governing(bill_date, day)
        if self._facilities:
            own, own_notes = self._facilities.governing(bill_date, day)
            pvuc, notes = (own, own_notes) if own else (pvuc, own_notes + notes)
        if reason := self._no_share(terms, day, bool(pvuc and pvuc.reaches_back)):
            return Factor(None, PvuFormula.NONE, terms, notes=(reason,))
        call_detail = account.company.method == Method.CALL_DETAIL and self._direction != Direction.FACILITIES
        formula = choose_formula(terms, call_detail, pvuc is not None)
        if formula is PvuFormula.FIXED:
            reason = Reason(f"The tariff fixes the PVU at {terms.fixed_pvu}%.", terms.clause("fixed_pvu", "formula"))
            return Factor(Decimal(terms.fixed_pvu or 0), formula, terms, notes=(reason,))
        pvut, pvut_notes = self._company.governing(bill_date, day)
        pvu = combine(formula, pvuc.value if pvuc else 0, pvut.value if pvut else 0)
        rounded = terms.rounding == Rounding.WHOLE or account.company.round_pvu
        return Factor(
            whole_percent(pvu) if rounded else pvu,
            formula,
            terms,
            pvuc_source=pvuc,
            pvut_source=pvut,
            rounded=rounded,
            notes=notes + pvut_notes,
        )

    def _no_share(self, terms: Terms, day: date, reaches_back: bool) -> Reason | None:
        tariff, factor_direction, dates = self._account.tariff, self._factor_direction, self._dates
        if self._direction == Direction.FACILITIES and terms.facilities == FacilitiesRule.NONE:
            return Reason(
                "The tariff gives facilities no VoIP share.", terms.clause("facilities", f"{factor_direction}.factor")
            )
        if factor_direction not in tariff.factor_directions or (
            not terms.directions[factor_direction].factor and day >= tariff.introduced(factor_direction)
        ):
            return Reason(
                f"The tariff has no factor for {self._direction} minutes.",
                terms.clause(f"{factor_direction}.factor", "terminating.factor"),
            )
        if dates.gap_from and dates.gap_to and dates.gap_from <= day <= dates.gap_to:
            return Reason(
                f"The factor does not apply to usage from {date_span(dates.gap_from, dates.gap_to)}.",
                tariff.latest.clause(f"{factor_direction}.gap_from"),
            )
        timely = reaches_back or self._had_timely_letter
        reach = self._timely_reach if timely else self.reach
        if day >= reach:
            return None
        whose = "the factor reaches" if timely else "the default reaches when no timely first letter came"
        return Reason(
            f"Usage before {short_date(reach)} has no VoIP share: that is as far back as {whose}.",
            tariff.latest.clause(f"{factor_direction}.reach" if timely else f"{factor_direction}.default_reach"),
            reach_reading(self._account, factor_direction) or (None if timely else Reading.DEFAULT_REACH),
        )


def _by_agreement(agreement: Agreement, terms: Terms) -> Factor:
    name = f" ({agreement.reference})" if agreement.reference else ""
    sets = "no PVU" if agreement.pvu is None else f"a PVU of {percent(agreement.pvu)}"
    reason = Reason(
        f"The interconnection agreement{name} in force from {short_date(agreement.start)} sets {sets}, and "
        "overrides the tariff.",
        terms.clause("agreements"),
    )
    return Factor(agreement.pvu, PvuFormula.NONE if agreement.pvu is None else PvuFormula.FIXED, terms, notes=(reason,))
