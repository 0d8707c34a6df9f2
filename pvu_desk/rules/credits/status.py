"""Where credits stand, in the word that the window shows, and why."""

from collections.abc import Iterator, Sequence
from datetime import date
from enum import StrEnum

from msgspec import Struct

from pvu_desk.display import a_credit_or_charge, counted, dollars, listed, short_date
from pvu_desk.records.kept import CREDIT_KINDS, Credit
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance, Totals, back_billing_months
from pvu_desk.rules.credits.snapshot import cause_of
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason


class CreditStatus(StrEnum):
    NO_RATE = "No rate"
    NO_FACTOR = "No factor"
    TRUE_UP = "True-up"
    TO_ISSUE = "To issue"
    PAST_LIMIT = "Past limit"
    SETTLED = "Settled"
    NOTHING_DUE = "Nothing due"

    @property
    def is_open(self) -> bool:
        return self not in (CreditStatus.SETTLED, CreditStatus.NOTHING_DUE)


def credit_status(balances: Sequence[Balance]) -> CreditStatus:
    """Of one bill or several. What holds a bill back comes before what can be issued."""
    if any(balance.lacks_rate for balance in balances):
        return CreditStatus.NO_RATE
    if any(balance.held for balance in balances):
        return CreditStatus.NO_FACTOR
    if ready := [balance for balance in balances if balance.can_issue]:
        return CreditStatus.TRUE_UP if any(balance.issued_lines for balance in ready) else CreditStatus.TO_ISSUE
    if any(balance.barred for balance in balances):
        return CreditStatus.PAST_LIMIT
    return CreditStatus.SETTLED if any(balance.issued_lines for balance in balances) else CreditStatus.NOTHING_DUE


def totals_sentence(totals: Totals) -> str:
    """It ends on the figure that Today shows."""
    sentence = (
        f"Due {dollars(totals.due)}  −  issued {dollars(totals.issued)}  =  outstanding {dollars(totals.outstanding)}"
    )
    kept_back = {"past the limit on back billing": totals.barred, "waiting for a factor": totals.held}
    if charges := [f"{dollars(-amount)} {why}" for why, amount in kept_back.items() if amount]:
        left = a_credit_or_charge(totals.payable) if totals.payable else dollars(totals.payable)
        sentence += f". Without the charges of {listed(charges)}, that is {left}."
    return sentence


def explain_balance(figures: AccountFigures, balance: Balance) -> Iterator[Reason]:
    """What was issued for the bill, and why the rest is not."""
    if numbers := [str(number) for number in dict.fromkeys(line.number for line in balance.issued_lines)]:
        credits = f"{'credit' if len(numbers) == 1 else 'credits'} {listed(numbers)}"
        issued = f"Due {dollars(balance.due)}, less {dollars(balance.issued)} issued ({credits})."
        yield Reason(f"{issued} {cause_of(figures.account, balance)}".strip())
    if balance.lacks_rate:
        yield Reason("Nothing is issued for this bill until its missing rate is entered.")
    elif balance.barred:
        months = counted(back_billing_months(figures.account, figures.as_of) or 0, "month")
        yield Reason(
            f"This charge is not issued: the bill of {short_date(balance.bill_date)} is more than {months} old.",
            figures.terms.clause("back_billing_months"),
        )
    elif balance.held:
        yield Reason(
            "This charge is not issued yet: the bill used a factor that is not on file. Enter that factor, or say on "
            "Today that there is none.",
            reading=Reading.OPENING_THE_BOOKS,
        )


class IssuedStatus(Struct, frozen=True):
    words: str
    is_counted: bool  # it stands, and is in the figures of the as-of date


def issued_statuses(credits: Sequence[Credit], as_of: date, today: date) -> dict[Credit, IssuedStatus]:
    """Of those known on the as-of date. One that is dated ahead of the calendar is too, or it could never be voided."""
    shown = [credit for credit in credits if not as_of < credit.date <= today]
    voided_by = {credit.reverses: credit.number for credit in shown if credit.reverses}

    def status_of(credit: Credit) -> IssuedStatus:
        if credit.reverses:
            return IssuedStatus(f"Reverses {credit.reverses}: {credit.reason}", is_counted=False)
        if credit.number in voided_by:
            return IssuedStatus(f"Void, by {voided_by[credit.number]}", is_counted=False)
        if credit.date > as_of:
            return IssuedStatus(f"Not counted until {short_date(credit.date)}", is_counted=False)
        return IssuedStatus(CREDIT_KINDS[credit.kind], is_counted=True)

    return {credit: status_of(credit) for credit in shown}
