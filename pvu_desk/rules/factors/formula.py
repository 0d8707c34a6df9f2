"""The PVU formulas, in percentages."""

from decimal import ROUND_HALF_UP, Decimal
from enum import Enum
from functools import cache

from pvu_desk.display import percent
from pvu_desk.tariffs.choices import DefaultRule, FactorRule
from pvu_desk.tariffs.terms import Terms


class PvuFormula(Enum):
    COMBINED = "combined"
    CALL_DETAIL = "call-detail"
    PVUT_ONLY = "PVUT alone"
    PVUC_ONLY = "PVUC alone"
    FIXED = "fixed"
    NONE = "none"


def choose_formula(terms: Terms, call_detail: bool, has_letter: bool) -> PvuFormula:
    if terms.formula == FactorRule.FIXED:
        return PvuFormula.FIXED
    if terms.formula == FactorRule.CARRIER_ONLY:
        return PvuFormula.PVUC_ONLY
    if not has_letter and terms.default == DefaultRule.PVUT:
        return PvuFormula.PVUT_ONLY
    return PvuFormula.CALL_DETAIL if call_detail and terms.call_detail else PvuFormula.COMBINED


@cache
def combine(formula: PvuFormula, pvuc: int, pvut: int) -> Decimal:
    """Exact: whole percentages combine to at most two decimals."""
    hundredths = {
        PvuFormula.COMBINED: pvuc * 100 + pvut * (100 - pvuc),
        PvuFormula.CALL_DETAIL: pvuc * (100 - pvut),
        PvuFormula.PVUT_ONLY: pvut * 100,
        PvuFormula.PVUC_ONLY: pvuc * 100,
    }[formula]
    return Decimal(hundredths) / 100


def whole_percent(pvu: Decimal) -> Decimal:
    return pvu.quantize(Decimal(1), ROUND_HALF_UP)


def formula_with_figures(formula: PvuFormula, pvuc: int, pvut: int, terms: Terms) -> str:
    carrier, company = terms.pvuc_name, terms.pvut_name
    arithmetic = {
        PvuFormula.COMBINED: f"{carrier} + {company} × (1 − {carrier}) = {pvuc}% + {pvut}% × (1 − {pvuc}%)",
        PvuFormula.CALL_DETAIL: f"{carrier} × (1 − {company}) = {pvuc}% × (1 − {pvut}%)",
        PvuFormula.PVUT_ONLY: company,
        PvuFormula.PVUC_ONLY: carrier,
    }[formula]
    return f"PVU = {arithmetic} = {percent(combine(formula, pvuc, pvut))}"
