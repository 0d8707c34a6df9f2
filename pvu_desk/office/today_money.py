"""The head of Today: one figure, at most two remarks on it, and the quarters that it is made of."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import a_credit_or_charge, credits_and_charges, dollars, quarter_name, short_date
from pvu_desk.office.checklist import credits_dated_ahead, letters_may_be_missing
from pvu_desk.office.office import Office
from pvu_desk.office.open_findings import any_of_kind
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.credits.balances import Period, Totals
from pvu_desk.rules.credits.quarters import quarters_of
from pvu_desk.rules.dates import DAY, quarter_end, quarter_start
from pvu_desk.rules.money import NO_MONEY, total

_MOST_QUARTERS = 12
_FEWEST_QUARTERS = 4
_UNKNOWN = "Not known yet"


class QuarterBar(Struct, frozen=True):
    caption: str
    period: Period
    issued: Decimal
    outstanding: Decimal


class MoneyOwed(Struct, frozen=True, kw_only=True):
    owed: Decimal  # the total of Credits; negative if carriers owe the company
    headline: str
    figure: str
    parts: str  # what the figure is made of
    caution: str  # the weightiest reason why it may be wrong or incomplete
    bars: list[QuarterBar]  # their outstanding amounts add up to `owed`

    @property
    def remarks(self) -> list[str]:
        return [remark for remark in (self.parts, self.caution) if remark]


def money_owed(office: Office, company: str, findings: Sequence[Finding]) -> MoneyOwed:
    by_quarter = totals_by_quarter(office, company)
    totals = sum(by_quarter.values(), Totals())
    owed = totals.payable
    headline, figure, parts = "You owe carriers", dollars(abs(owed)), _parts(office, company, by_quarter)
    caution = next(_cautions(office, company, findings, totals), "")
    if not by_quarter:
        figure, parts, caution = _UNKNOWN, "No bills are on file up to this date.", ""
    elif owed < 0 and letters_may_be_missing(office, company):
        figure, parts = _UNKNOWN, f"On the letters entered so far, the bills come to {a_credit_or_charge(owed)}."
    elif owed < 0:
        headline = "Carriers owe you"
    return MoneyOwed(
        owed=owed, headline=headline, figure=figure, parts=parts, caution=caution, bars=_bars(by_quarter, office.as_of)
    )


def totals_by_quarter(office: Office, company: str) -> dict[date, Totals]:
    by_quarter: dict[date, Totals] = defaultdict(Totals)
    for quarter in office.figures.gather(quarters_of, company):
        by_quarter[quarter.start] += quarter.totals
    return by_quarter


def _parts(office: Office, company: str, by_quarter: Mapping[date, Totals]) -> str:
    accounts = [figures.totals.payable for figures in office.figures.select(company)]
    credits = total(amount for amount in accounts if amount > 0)
    charges = total(-amount for amount in accounts if amount < 0)
    if credits and charges:
        return f"Some carriers are owed {dollars(credits)}, and others owe {dollars(charges)}."
    current = by_quarter.get(quarter_start(office.as_of), Totals()).payable
    amounts = {"closed quarters": total(accounts) - current, "this quarter so far": current}
    parts = ", and ".join(
        f"{dollars(abs(amount))} {'to charge' if amount < 0 else 'to credit'} for {when}"
        for when, amount in amounts.items()
        if amount
    )
    return parts and f"{parts}."


def _cautions(office: Office, company: str, findings: Sequence[Finding], totals: Totals) -> Iterator[str]:
    """The weightiest first. Each is also a step or a line of Today, so the others are not lost."""
    if ahead := credits_dated_ahead(office, company):
        yield (
            f"Not counted yet: {credits_and_charges([credit.amount for credit in ahead])}, issued with a date after "
            f"{short_date(office.as_of)}."
        )
    if any_of_kind(findings, FindingKind.NO_PVUT):
        yield "Your PVUT is missing, and entering it may change this."
    if letters_may_be_missing(office, company):
        yield "Letters may be missing (step 2), and one would change this."
    if any_of_kind(findings, FindingKind.NO_RATE):
        yield "A rate is missing, so this is incomplete."
    if totals.held:
        yield f"A charge of {dollars(-totals.held)} is held back."
    if any_of_kind(findings, FindingKind.MISSING_MONTH):
        yield "Bills are missing, so this may be incomplete."


def _bars(by_quarter: Mapping[date, Totals], as_of: date) -> list[QuarterBar]:
    """The recent quarters, or the last that had any money. What is outstanding from before them gets one more bar."""
    last = quarter_start(as_of)
    latest_with_money = max(
        (start for start, totals in by_quarter.items() if totals.issued or totals.payable), default=last
    )
    if latest_with_money <= quarter_start(last, -_MOST_QUARTERS):
        last = latest_with_money
    first = min([*by_quarter, quarter_start(last, 1 - _FEWEST_QUARTERS)])
    first = max(first, quarter_start(last, 1 - _MOST_QUARTERS))
    bars = []
    if earlier := total(totals.payable for start, totals in by_quarter.items() if start < first):
        bars.append(QuarterBar("Earlier", Period(end=first - DAY), NO_MONEY, earlier))
    start = first
    while start <= last:
        totals = by_quarter.get(start, Totals())
        bars.append(QuarterBar(quarter_name(start), Period(start, quarter_end(start)), totals.issued, totals.payable))
        start = quarter_start(start, 1)
    return bars
