"""“Why?”: the chain from a letter and a rate to a figure, in words."""

from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import (
    capitalized,
    counted,
    credit_or_charge,
    date_span,
    dollars,
    number,
    percent,
    plain,
    short_date,
    unit_price,
)
from pvu_desk.records.facts import Billed, Usage
from pvu_desk.records.kinds import Unit
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.formula import PvuFormula, combine, formula_with_figures
from pvu_desk.rules.factors.letter_status import JudgedLetter
from pvu_desk.rules.factors.sources import SourceKind
from pvu_desk.rules.rating.bills import Bill, RatedLine
from pvu_desk.rules.rating.parity import parity_reason
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import DefaultRule, FacilitiesRule
from pvu_desk.vocabulary import Direction


class Section(Struct, frozen=True):
    heading: str
    reasons: list[Reason]


def pvu_text(bill: Bill) -> str:
    """A missing PVUT is pointed out only where the factor moves money, or may."""
    factors = [stretch.factor for stretch in bill.stretches]
    matters = bill.has_gap or bill.lacks_rate
    return " then ".join(factor.pvu_label if matters else percent(factor.pvu) for factor in factors)


def explain_factor(factor: Factor, direction: Direction) -> list[Reason]:
    terms, reasons = factor.terms, list(factor.notes)
    if factor.formula in (PvuFormula.NONE, PvuFormula.FIXED):
        return reasons
    reasons.append(_why_pvuc(factor))
    reasons += _why_pvut(factor, direction)
    reasons.append(_why_pvu(factor, direction))
    if factor.pvu != combine(factor.formula, factor.pvuc, factor.pvut):
        reasons.append(
            Reason(
                f"Rounded to a whole percent: {percent(factor.pvu)}.", terms.clause("rounding"), Reading.PVU_ROUNDING
            )
        )
    if direction == Direction.FACILITIES:
        reasons.append(
            Reason(
                "Facilities use this formula whatever the method for minutes.",
                terms.clause("facilities"),
                Reading.FACILITIES if terms.facilities == FacilitiesRule.OWN_LETTER else None,
            )
        )
    return reasons


def _why_pvu(factor: Factor, direction: Direction) -> Reason:
    terms = factor.terms
    text = f"{formula_with_figures(factor.formula, factor.pvuc, factor.pvut, terms)}."
    if factor.formula is not PvuFormula.CALL_DETAIL:
        return Reason(text, terms.clause("default" if factor.formula is PvuFormula.PVUT_ONLY else "formula"))
    by_analogy = direction == Direction.ORIGINATING and not terms.directions[Direction.BOTH].factor
    return Reason(text, terms.clause("call_detail"), Reading.ORIGINATING_CALL_DETAIL if by_analogy else None)


def _why_pvuc(factor: Factor) -> Reason:
    terms = factor.terms
    if source := factor.pvuc_source:
        return source.reason.preceded_by(f"{terms.pvuc_name} {source.value}%, from the {source.label}.")
    by_pvut = terms.default == DefaultRule.PVUT
    default = f"the PVU equals the {terms.pvut_name}" if by_pvut else f"the {terms.pvuc_name} is 0%"
    return Reason(
        f"No letter governs this bill, so by default {default}.", terms.clause("default"), Reading.DEFAULT_FORMULA
    )


def _why_pvut(factor: Factor, direction: Direction) -> Iterator[Reason]:
    """The clause is lettered as it was on the day of the usage, however old the PVUT is."""
    clause = factor.terms.pvut_clause(direction)
    if factor.missing_pvut:
        yield replace(factor.missing_pvut, clause=clause)
    elif factor.uses_pvut and (source := factor.pvut_source):
        reason = source.reason.preceded_by(f"{factor.terms.pvut_name} {source.value}%.")
        yield replace(reason, clause=clause) if source.kind is SourceKind.PVUT and not reason.reading else reason


def traffic_name(row: Billed) -> str:
    """“Originating toll-free, Local switching (ANTW)”."""
    kind = " ".join(filter(None, (capitalized(row.direction), row.service, "correction" if row.correction else "")))
    element = f", {row.element}" if row.element and isinstance(row, Usage) else ""
    return kind + element + (f" ({row.route})" if row.route else "")


def explain_bill(bill: Bill) -> list[Section]:
    return explain_bills([bill])


def explain_bills(bills: Sequence[Bill]) -> list[Section]:
    """The rows of one bill: each factor once, then each row's arithmetic, those that move money first."""
    sections, explained = [], set()
    for bill in sorted(bills, key=lambda bill: (not bill.credit, not bill.has_gap)):
        row = bill.row
        for stretch in bill.stretches:
            factor = stretch.factor
            if factor not in explained and (bill.lines or not bill.at_parity):
                explained.add(factor)
                share = "No VoIP share" if factor.pvu is None else f"PVU {factor.pvu_label}"
                heading = f"{share} for {date_span(stretch.start, stretch.end)}"
                sections.append(Section(heading, explain_factor(factor, row.direction)))
        heading = f"{traffic_name(row)}, bill of {short_date(row.bill_date)}: {credit_or_charge(bill.credit)}"
        sections.append(Section(heading, [*_explain_units(bill), *_explain_lines(bill), *_explain_gaps(bill)]))
    return sections


def _explain_lines(bill: Bill) -> Iterator[Reason]:
    for stretch in bill.stretches:
        pvu = stretch.factor.pvu
        lines = [line for line in bill.lines if stretch.start <= line.start <= stretch.end]
        if pvu is not None and lines:
            yield Reason(f"VoIP units due: {_voip_due_arithmetic(bill, lines[0])}.")
        if pvu is not None or bill.voip_billed:
            yield from (_explain_line(bill, line) for line in lines)


def _explain_gaps(bill: Bill) -> Iterator[Reason]:
    if bill.at_parity:
        yield parity_reason(bill.row.direction, bill.row.service).followed_by(
            "So they earn no credit, and need no rate."
        )
    if bill.lacks_factor:
        yield Reason(
            "The bill shows a VoIP share, but the factor is not on file, so the charge is held back.",
            reading=Reading.OPENING_THE_BOOKS,
        )
    for span in bill.unpriced if bill.lacks_rate else ():
        yield Reason(
            f"No rate is in force for {date_span(*span)}, so those days are left out of the credit. Add the rate "
            "under Company."
        )


def explain_letter(judged: JudgedLetter) -> list[Reason]:
    return [judged.reason, *(reason for reason in judged.flags.values() if reason != judged.reason)]


def _explain_units(bill: Bill) -> list[Reason]:
    row = bill.row
    piu = f"(1 − PIU {percent(row.piu or 0)})"
    if not isinstance(row, Usage):
        units = f"{number(row.quantity)} of {row.element} × {piu} = {number(bill.units)} intrastate units"
    elif row.unknown_minutes:
        units = (
            f"{number(row.intrastate_minutes)} intrastate minutes + {number(row.unknown_minutes)} of unknown "
            f"jurisdiction × {piu} = {number(bill.units)} minutes"
        )
    else:
        units = f"{number(bill.units)} intrastate minutes"
    reasons = [Reason(f"{units}, {date_span(row.start, row.end)}."), _explain_billed(bill)]
    if row.correction:
        reasons.append(Reason(f"A correction takes the factors of the bill of {short_date(bill.rated_as)}."))
    return reasons


def _explain_billed(bill: Bill) -> Reason:
    if bill.tolerance:
        return Reason(f"{number(bill.voip_billed)} of them were billed as VoIP, at interstate rates.")
    if bill.row.billed_pvu is None:
        return Reason("All of it was billed at intrastate rates.")
    return Reason(
        f"It was billed with a PVU of {percent(bill.row.billed_pvu)}, so {number(bill.voip_billed)} units already "
        "had interstate rates."
    )


def _explain_line(bill: Bill, line: RatedLine) -> Reason:
    if 0 < abs(line.voip_due - bill.voip_billed) < bill.tolerance:
        return Reason(
            f"{line.price.rate.element}: the {number(bill.voip_billed)} billed are within "
            f"{counted(bill.tolerance, 'minute')} of that, which is the billing system's rounding. No credit.",
            reading=Reading.ROUNDED_MINUTES,
        )
    price, is_split = line.price, (line.start, line.end) != (bill.row.start, bill.row.end)
    notes = (" The agreement's rate." if price.rate.cic else "") + (
        " The lower of the two rates is used." if price.interstate != price.rate.interstate else ""
    )
    return Reason(
        f"{price.rate.element}: {_line_arithmetic(bill, line)}.{notes}",
        line.factor.terms.clause("agreements" if price.rate.cic else "interstate_rates"),
        Reading.SPLIT_BY_DAYS if is_split else None,
    )


def _line_arithmetic(bill: Bill, line: RatedLine) -> str:
    """“(46,000 − 40,000) × ($0.04 − $0.02) = $120.00”."""
    price, days, period = line.price, days_in(line.start, line.end), days_in(bill.row.start, bill.row.end)
    parts = [f"({number(line.voip_due)} − {number(bill.voip_billed)})" if bill.voip_billed else number(line.voip_due)]
    if days != period:
        parts.append(f"{days}/{period} days")
    if price.multiplier != 1:
        parts.append(f"{plain(price.multiplier)} miles" if price.rate.unit == Unit.MINUTE_MILE else "1/100")
    parts.append(f"({unit_price(price.rate.intrastate)} − {unit_price(price.interstate)})")
    return f"{' × '.join(parts)} = {dollars(line.credit)}"


def _voip_due_arithmetic(bill: Bill, line: RatedLine) -> str:
    """“100,000 × 46% = 46,000”, for a line that has a PVU."""
    ip_minutes = f"{number(bill.ip_minutes)} IP minutes + " if bill.ip_minutes else ""
    return f"{ip_minutes}{number(bill.units - bill.ip_minutes)} × {percent(line.factor.pvu)} = {number(line.voip_due)}"
