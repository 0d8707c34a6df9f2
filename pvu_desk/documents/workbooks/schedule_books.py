"""The credit schedule's sheet for closing the books: what was issued, the roll-forward and the accrual."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import quarter_name
from pvu_desk.documents.workbooks.schedule_scope import Scope
from pvu_desk.documents.workbooks.spreadsheet import Formula, Styled, fraction
from pvu_desk.documents.workbooks.stack import Stack
from pvu_desk.progress import Progress, watched
from pvu_desk.records.kept import Credit, Posting
from pvu_desk.records.kinds import CreditKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.quarters import Quarter
from pvu_desk.rules.credits.roll_forward import Movement, roll_forward
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.disputes.cases import STAGE_WORDS
from pvu_desk.rules.disputes.stakes import Accrual, open_stakes
from pvu_desk.rules.money import total

_WIDTHS = (42, 12, 13, 13, 14, 14, 13, 13.5)
_ISSUED = {
    "Carrier": "wrap",
    "For bills of": "text",
    "No.": "plain key",
    "Date": "date",
    "Kind": "wrap",
    "Credit (charge)": "money input",
    "Appeared on bill": "date",
}
_ROLL_FORWARD = {
    "Carrier": "wrap",
    "Quarter": "text",
    **dict.fromkeys(("Opening", "Due on its bills", "True-ups of earlier bills"), "money input"),
    **dict.fromkeys(("Less issued in the quarter", "Closing"), "money"),
}
_ROLL_FORWARD_NOTE = (
    "A quarter closes as things stood on its last day. A later letter, audit or edit to a credited bill is a "
    "true-up in a later quarter. Entering or editing a bill that was never credited restates that bill's quarter."
)
_DISPUTES = {
    "Dispute": "wrap",
    **dict.fromkeys(("Claimed PVU", "Undisputed PVU"), "percent input"),
    **dict.fromkeys(("Due if the claim stands", "Due if undisputed", "Due as rated now"), "money input"),
    **dict.fromkeys(("Accrue: low", "Accrue: high"), "money"),
}
QuarterKey = tuple[AccountFigures, date]


class _Share(Struct):
    """The part of a credit that stands against one quarter's bills."""

    figures: AccountFigures
    credit: Credit
    bills_of: date
    in_period: bool
    amount: Decimal


class BooksSheet:
    """The carrier's copy has only what was issued, without the office's reasons."""

    def __init__(self, scope: Scope, progress: Progress) -> None:
        self._scope, self.stack = scope, Stack("Issued" if scope.for_carrier else "Books", _WIDTHS)
        self._rows_by_bills: dict[QuarterKey, list[int]] = defaultdict(list)
        self._rows_by_date: dict[QuarterKey, list[int]] = defaultdict(list)
        self.outstanding_cell = ""  # where the roll-forward ends, if there is one
        self._add_issued()
        if not scope.for_carrier:
            self._add_roll_forward(progress)
            self._add_disputes()

    def issued_formula(self, quarter: Quarter) -> str:
        """For that quarter's bills."""
        return "+".join(self.stack.cell("F", row) for row in self._rows_by_bills[quarter.figures, quarter.start]) or "0"

    def _add_issued(self) -> None:
        scope, stack = self._scope, self.stack
        shares = [
            share
            for figures in scope.accounts
            for share in _shares(figures, scope.period)
            if share.in_period or (share.credit.date in scope.period and not scope.for_carrier)
        ]
        note = "" if shares else "Nothing has been issued for these bills."
        if not all(share.in_period for share in shares):
            note = "This also lists what was issued in the period for other bills, which is not on the Summary."
        stack.section("Credits and charges issued", note)
        if not shares:
            return
        has_reasons = not scope.for_carrier and any(share.credit.reason for share in shares)
        stack.table(_ISSUED | {"Reason": "wrap"} if has_reasons else _ISSUED)
        first = stack.next_row
        for share in shares:
            figures, credit = share.figures, share.credit
            posted = next(
                (posting.bill_date for posting in figures.account.own(Posting) if posting.number == credit.number), None
            )
            about = scope.who(figures), quarter_name(share.bills_of), credit.number, credit.date, _kind(credit)
            row = stack.row(*about, share.amount, posted, *([credit.reason or None] if has_reasons else []))
            self._rows_by_date[figures, quarter_start(credit.date)].append(row)
            if share.in_period:
                self._rows_by_bills[figures, share.bills_of].append(row)
        issued = self._sum("F", first, [share.amount for share in shares])
        stack.total("Total", None, None, None, None, issued, None, None)

    def _add_roll_forward(self, progress: Progress) -> None:
        scope, stack = self._scope, self.stack
        rolled = {figures: roll_forward(figures, scope.period) for figures in watched(scope.accounts, progress)}
        stack.section("Roll-forward of credits owed", _ROLL_FORWARD_NOTE)
        stack.table(_ROLL_FORWARD)
        first = stack.next_row
        listed = {figures: list(filter(_has_an_amount, account.movements)) for figures, account in rolled.items()}
        for figures, movements in listed.items():
            for position, movement in enumerate(movements):
                self._add_movement(figures, movement, follows=position > 0)
        total_row, closing = self._add_roll_total(first, [movements for movements in listed.values() if movements])
        later_true_ups = total(account.later_true_ups for account in rolled.values())
        steps = {label: amount for label, amount in _steps_to_outstanding(scope, later_true_ups).items() if amount}
        blanks = [Styled(None, "text")] * 5
        for label, amount in steps.items():
            stack.row(Styled(label, "wrap", span=6), *blanks, Styled(amount, "money input"))
        if steps:
            outstanding = Formula(f"SUM(G{total_row}:G{stack.next_row - 1})", closing + total(steps.values()))
            stack.total("Outstanding, as on the Summary", None, None, None, None, None, outstanding)
        self.outstanding_cell = stack.cell("G", stack.next_row - 1)

    def _add_movement(self, figures: AccountFigures, movement: Movement, *, follows: bool) -> None:
        r, issued_rows = self.stack.next_row, self._rows_by_date[figures, movement.quarter]
        self.stack.row(
            self._scope.who(figures),
            quarter_name(movement.quarter),
            Styled(Formula(f"G{r - 1}", movement.opening), "money") if follows else movement.opening,
            movement.new,
            movement.true_ups,
            Formula("+".join(f"F{row}" for row in issued_rows) or "0", movement.issued),
            Formula(f"C{r}+D{r}+E{r}-F{r}", movement.closing),
        )

    def _add_roll_total(self, first: int, accounts: Sequence[Sequence[Movement]]) -> tuple[int, Decimal]:
        """Returns its row and its closing balance."""
        r, movements = self.stack.next_row, [movement for account in accounts for movement in account]
        opening = self._sum("C", first, [account[0].opening for account in accounts])
        if len(movements) > 1:
            # A row that follows one of the same account opens with a balance that is already counted.
            counted = f"SUMPRODUCT((A{first}:A{r - 2}=A{first + 1}:A{r - 1})*C{first + 1}:C{r - 1})"
            opening = Formula(f"{opening.text}-{counted}", opening.result)
        closing = total(account[-1].closing for account in accounts)
        self.stack.total(
            "Total",
            None,
            opening,
            self._sum("D", first, [movement.new for movement in movements]),
            self._sum("E", first, [movement.true_ups for movement in movements]),
            self._sum("F", first, [movement.issued for movement in movements]),
            Formula(f"C{r}+D{r}+E{r}-F{r}", closing),
        )
        return r, closing

    def _add_disputes(self) -> None:
        stack = self.stack
        found = [found for figures in self._scope.accounts for found in open_stakes(figures)]
        note = "All contested bills, whatever the period. Accrue between low and high, on top of what is due now."
        stack.section("Accrual for open disputes", note if found else "No dispute is open.")
        if not found:
            return
        stack.table(_DISPUTES)
        first, amounts = stack.next_row, []
        for figures, case, stake in found:
            r, (low, high) = stack.next_row, Accrual.of([stake]).to_accrue
            amounts.append((stake.claimed, stake.undisputed, stake.current, low, high))
            stack.row(
                f"{self._scope.who(figures)}, {case.direction}: {STAGE_WORDS[case.stage].lower()}",
                fraction(stake.claimed_factor.pvu),
                fraction(stake.undisputed_factor.pvu),
                stake.claimed,
                stake.undisputed,
                stake.current,
                Formula(f"MIN(D{r}:E{r})-F{r}", low),
                Formula(f"MAX(D{r}:E{r})-F{r}", high),
            )
        sums = (
            self._sum(letter, first, column) for letter, column in zip("DEFGH", zip(*amounts, strict=True), strict=True)
        )
        stack.total("Total", None, None, *sums)

    def _sum(self, letter: str, first: int, amounts: Sequence[Decimal]) -> Formula:
        """Of the column from that row down to the last one added."""
        last = self.stack.next_row - 1
        return Formula(f"SUM({letter}{first}:{letter}{last})" if amounts else "0", total(amounts))


def _has_an_amount(movement: Movement) -> bool:
    return any((movement.opening, movement.new, movement.true_ups, movement.issued))


def _steps_to_outstanding(scope: Scope, later_true_ups: Decimal) -> dict[str, Decimal]:
    """From the roll-forward's closing balance to the Summary's outstanding."""
    period = scope.period
    shares = [share for figures in scope.accounts for share in _shares(figures, Period(end=period.end))]
    issued = total(share.amount for share in shares if share.in_period)
    issued_by_then = total(share.amount for share in shares if share.credit.date <= period.end)
    earlier = (
        balance for figures in scope.accounts for balance in figures.balances if balance.bill_date < period.start
    )
    return {
        "True-ups that are in no closing balance yet": later_true_ups,
        "Less issued after the period": issued_by_then - issued,
        "Less outstanding on bills from before the period": -total(balance.outstanding for balance in earlier),
    }


def _shares(figures: AccountFigures, period: Period) -> Iterator[_Share]:
    credits = {credit.number: credit for credit in figures.account.own(Credit)}
    sums: dict[tuple[int, date, bool], Decimal] = defaultdict(Decimal)
    for line in (line for balance in figures.balances for line in balance.issued_lines):
        sums[line.number, quarter_start(line.bill_date), line.bill_date in period] += line.amount
    for (number, bills_of, in_period), amount in sorted(sums.items()):
        yield _Share(figures, credits[number], bills_of, in_period, amount)


def _kind(credit: Credit) -> str:
    if credit.kind == CreditKind.EARLIER:
        return "Given before PVU Desk"
    if credit.reverses:
        return f"Reverses {credit.reverses}"
    return "Charge" if credit.amount < 0 else "Credit"
