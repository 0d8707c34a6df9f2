"""One of the bills that a claim is about: the PVU that it used, the PVU that applies, and why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import capitalized, percent, short_date, some_of
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.monthly import BillCheck
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.letter_status import JudgedLetter
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.bills import Bill, invoice_numbers
from pvu_desk.rules.rating.explain import explain_factor, pvu_text
from pvu_desk.rules.reasons import Reason


class ClaimedBill(Struct, frozen=True, kw_only=True):
    """All that is billed on one date, in both directions."""

    bill_date: date
    balances: Sequence[Balance]
    granted: Decimal  # the part of the claim's grant that this bill's credit covers

    @property
    def rows(self) -> list[Bill]:
        return [bill for balance in self.balances for bill in balance.bills]

    @property
    def invoice(self) -> str:
        return invoice_numbers(self.rows)

    @property
    def due(self) -> Decimal:
        return total(balance.due for balance in self.balances)

    @property
    def checks(self) -> list[BillCheck]:
        """One for each direction in which the factor moves money."""
        return [
            BillCheck(self.bill_date, balance.direction, balance.bills)
            for balance in self.balances
            if any(bill.has_gap and not bill.settled for bill in balance.bills)
        ]

    @property
    def findings(self) -> list[str]:
        """A sentence for each direction, fit for the carrier too."""
        if all(bill.settled for bill in self.rows):
            return ["We have not re-rated this bill."]
        if not self.checks and not any(bill.lacks_rate for bill in self.rows):
            return ["Its intrastate and interstate rates are the same, so the PVU changes nothing."]
        return [_finding(check) for check in self.checks] or ["We have not been able to re-rate this bill."]

    @property
    def reasons(self) -> list[Reason]:
        """Where each PVU that applies comes from."""
        stretches = ((check.direction, stretch) for check in self.checks for stretch in check.leading.stretches)
        reasons = (reason for direction, stretch in stretches for reason in explain_factor(stretch.factor, direction))
        return list(dict.fromkeys(reasons))


def _finding(check: BillCheck) -> str:
    billed = f"at a PVU of {percent(check.applied)}" if check.applied else "with no PVU"
    has_pvu = any(stretch.factor.pvu is not None for stretch in check.leading.stretches)
    applies = f"the PVU that applies is {pvu_text(check.leading)}" if has_pvu else "no PVU applies"
    return f"{capitalized(check.direction)}: billed {billed}; {applies}."


def why_no_more(figures: AccountFigures, bills: Sequence[ClaimedBill], received: date) -> Iterator[Reason]:
    """For a claim that is denied in part: the PVU that applies to its bills, and why no other does."""
    checks = [check for bill in bills for check in bill.checks]
    for direction in dict.fromkeys(check.direction for check in checks):
        own = [check for check in checks if check.direction == direction]
        yield from _pvus_that_apply(own)
        yield _why_no_other_factor(figures, own, received)


def _pvus_that_apply(checks: Sequence[BillCheck]) -> Iterator[Reason]:
    by_words: dict[str, list[BillCheck]] = defaultdict(list)
    for check in checks:
        by_words[_pvu_and_origin(check.leading.stretches[-1].factor)].append(check)
    for words, these in by_words.items():
        yield Reason(f"For {these[0].direction} charges on the {_named(these)}, {words}.")


def _pvu_and_origin(factor: Factor) -> str:
    if factor.pvu is None:
        return "no PVU applies"
    if source := factor.pvuc_source:
        return f"the PVU is {factor.pvu_label}, from the {factor.terms.pvuc_name} of {source.value}% ({source.label})"
    return f"the PVU is {factor.pvu_label}, the {factor.origin}"


def _why_no_other_factor(figures: AccountFigures, checks: Sequence[BillCheck], received: date) -> Reason:
    """A claim mostly rests on the carrier's newest letter. Where that does not govern a bill, this says why."""
    direction = checks[0].direction
    letters = [judged for judged in figures.history(direction).letters if judged.letter.received <= received]
    newest = letters[-1] if letters and not letters[-1].letter.standing else None
    if newest and (missed := [check for check in checks if not _governs(newest, check)]):
        figure = f"The {newest.letter.pvuc}% in the letter received {short_date(newest.letter.received)}"
        return newest.reason.preceded_by(f"{figure} does not apply to the {_named(missed)}.")
    later = "later " if letters else ""
    return Reason(f"No {later}{figures.terms.pvuc_name} for those charges was on file when the claim came.")


def _named(checks: Sequence[BillCheck]) -> str:
    days = [short_date(check.bill_date) for check in checks]
    return f"bill of {days[0]}" if len(days) == 1 else f"bills of {some_of(days, 3)}"


def _governs(judged: JudgedLetter, check: BillCheck) -> bool:
    return bool(judged.source) and any(part.factor.pvuc_source == judged.source for part in check.leading.stretches)
