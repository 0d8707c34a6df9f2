"""A tariff's formulas with figures put in, for the calculator, the editor and the summary."""

from decimal import Decimal

from pvu_desk.display import percent
from pvu_desk.records.kinds import Method
from pvu_desk.rules.factors.formula import PvuFormula, choose_formula, combine, formula_with_figures, whole_percent
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import FacilitiesRule, FactorRule, Rounding
from pvu_desk.tariffs.terms import Terms


def worked_examples(terms: Terms, pvuc: int = 40, pvut: int = 10, round_pvu: bool = False) -> list[Reason]:
    if terms.formula == FactorRule.FIXED:
        return [Reason(f"The PVU is always {terms.fixed_pvu}%.", terms.clause("fixed_pvu", "formula"))]

    def example(label: str, formula: PvuFormula, carrier: int, rule: str, tail: str = "") -> Reason:
        exact = combine(formula, carrier, pvut)
        rounds = (round_pvu or terms.rounding == Rounding.WHOLE) and exact != whole_percent(exact)
        rounding = f", rounded to {percent(whole_percent(exact))}" if rounds else ""
        return Reason(
            f"{label}: {formula_with_figures(formula, carrier, pvut, terms)}{rounding}{tail}.",
            terms.clause(rule),
            Reading.PVU_ROUNDING if rounds else None,
        )

    label = "Factor method" if terms.facilities == FacilitiesRule.NONE else "Factor method, and facilities"
    examples = [example(label, choose_formula(terms, call_detail=False, has_letter=True), pvuc, "formula")]
    if terms.call_detail:
        examples.append(
            example(
                "Call-detail method", PvuFormula.CALL_DETAIL, pvuc, "call_detail", ", plus all IP end users' minutes"
            )
        )
    return [
        *examples,
        example("With no letter", choose_formula(terms, call_detail=False, has_letter=False), 0, "default"),
    ]


def example_pvu(terms: Terms, method: Method, pvuc: int, pvut: int, round_pvu: bool = False) -> Decimal:
    formula = choose_formula(terms, call_detail=method == Method.CALL_DETAIL, has_letter=True)
    pvu = Decimal(terms.fixed_pvu or 0) if formula is PvuFormula.FIXED else combine(formula, pvuc, pvut)
    return whole_percent(pvu) if round_pvu or terms.rounding == Rounding.WHOLE else pvu
