"""The credit schedule's sheets for closing the books: what was issued, the roll-forward and the accrual."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import Struct

from pvu_desk.display import quarter_name
from pvu_desk.documents.workbooks.listing import REF, Listing, number_in
from pvu_desk.documents.workbooks.schedule_inputs import WHO
from pvu_desk.documents.workbooks.spreadsheet import (
    FIRST_ROW,
    Formula,
    SheetColumn,
    SheetPlan,
    Styled,
    cells_under,
    fraction,
    totals_row,
)
from pvu_desk.progress import Progress, watched
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.records.kept import CREDIT_KINDS, Credit, Posting
from pvu_desk.records.kinds import CreditKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.quarters import Quarter
from pvu_desk.rules.credits.roll_forward import Movement, roll_forward
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.disputes.cases import STAGE_WORDS
from pvu_desk.rules.disputes.stakes import Accrual, open_stakes
from pvu_desk.rules.money import total

CARRIER = (*WHO, SheetColumn("Carrier", 28, "wrap"))
_ISSUED = (
    *CARRIER,
    SheetColumn("No.", 7, "plain key"),
    SheetColumn("Date", 11, "date"),
    SheetColumn("Kind", 24),
    SheetColumn("For bills of", 13),
    SheetColumn("Credit (charge)", 14, "money input"),
    SheetColumn("Appeared on bill", 12, "date"),
)
_REASON, _SUMMARY_REF = SheetColumn("Reason", 36, "wrap"), SheetColumn("Summary ref.", 10, "plain key")
_ROLL_REF = SheetColumn("Roll-forward ref.", 14, "plain key")
_ROLL = (
    *CARRIER,
    SheetColumn("Quarter", 10),
    *(
        SheetColumn(heading, 15, "money input")
        for heading in ("Opening", "Due on its bills", "True-ups of earlier bills")
    ),
    *(SheetColumn(heading, 15, "money") for heading in ("Less issued in the quarter", "Closing")),
    REF,
)
_ACCRUAL = (
    *CARRIER,
    SheetColumn("Direction", 15),
    SheetColumn("Stage", 18, "wrap"),
    SheetColumn("Claimed PVU", 9, "percent input"),
    SheetColumn("Undisputed PVU", 12, "percent input"),
    *(
        SheetColumn(heading, 13.5, "money input")
        for heading in ("Due if the claim stands", "Due if undisputed", "Due as rated now")
    ),
    SheetColumn("Accrue: low", 13, "money"),
    SheetColumn("Accrue: high", 13, "money"),
)
QuarterRefs = dict[tuple[AccountFigures, date], int]


class _Share(Struct):
    """The part of a credit that stands against one quarter's bills."""

    figures: AccountFigures
    credit: Credit
    bills_of: date
    in_period: bool
    amount: Decimal


def who(figures: AccountFigures) -> tuple[str, str, str]:
    return *figures.account.key, figures.account.carrier.carrier


class RollForwardSheet:
    def __init__(self, accounts: Sequence[AccountFigures], period: Period, progress: Progress) -> None:
        rolled = {figures: roll_forward(figures, period) for figures in watched(accounts, progress)}
        self._movements = [(figures, movement) for figures in accounts for movement in rolled[figures].movements]
        self.refs: QuarterRefs = {
            (figures, movement.quarter): r for r, (figures, movement) in enumerate(self._movements, FIRST_ROW)
        }
        self.listing = Listing("Roll-forward", _ROLL, len(self._movements))
        self._opening = total(account.movements[0].opening for account in rolled.values() if account.movements)
        shares = [share for figures in accounts for share in _shares(figures, Period(end=period.end))]
        issued_later = total(share.amount for share in shares if share.in_period) - total(
            share.amount for share in shares if share.credit.date <= period.end
        )
        earlier = (balance for figures in accounts for balance in figures.balances if balance.bill_date < period.start)
        self._bridge = (
            (
                "True-ups that are in no closing balance yet",
                total(account.later_true_ups for account in rolled.values()),
            ),
            ("Less issued after the period", -issued_later),
            ("Less outstanding on bills from before the period", -total(balance.outstanding for balance in earlier)),
        )
        self._total_row = FIRST_ROW + len(self._movements)
        self.outstanding_cell = f"'Roll-forward'!I{self._total_row + len(self._bridge) + 1}"

    def plan(self, subtitle: str, issued: "IssuedSheet") -> SheetPlan:
        rows = [
            self._row(r, figures, movement, issued) for r, (figures, movement) in enumerate(self._movements, FIRST_ROW)
        ]
        note = "Each quarter closes as things stood on its last day; what came later is a true-up."
        return self.listing.fixed_plan("Roll-forward of credits owed", f"{subtitle} {note}", rows, self._foot(rows), 1)

    def _row(self, r: int, figures: AccountFigures, movement: Movement, issued: "IssuedSheet") -> Sequence[Any]:
        follows = r > FIRST_ROW and self._movements[r - FIRST_ROW - 1][0] is figures
        return (
            *who(figures),
            quarter_name(movement.quarter),
            Styled(Formula(f"I{r - 1}", movement.opening), "money") if follows else movement.opening,
            movement.new,
            movement.true_ups,
            Formula(issued.in_the_quarter(r, f"J{r}"), movement.issued),
            Formula(f"E{r}+F{r}+G{r}-H{r}", movement.closing),
            r,
        )

    def _foot(self, rows: Sequence[Sequence[Any]]) -> Iterator[Sequence[Any]]:
        """The total, and the steps from its closing balance to the Summary's outstanding."""
        r, (new, true_ups, issued) = self._total_row, (_column_sum(rows, letter) for letter in "FGH")
        closing = self._opening + number_in(new) + number_in(true_ups) - number_in(issued)
        opening = Formula(f"SUM(E{FIRST_ROW - 1}:E{r - 1})", self._opening)
        if len(rows) > 1:
            # A row that follows one of the same account opens with a balance that is already counted.
            same = "*".join(
                f"({letter}{FIRST_ROW}:{letter}{r - 2}={letter}{FIRST_ROW + 1}:{letter}{r - 1})" for letter in "AB"
            )
            opening = Formula(f"{opening.text}-SUMPRODUCT({same}*E{FIRST_ROW + 1}:E{r - 1})", self._opening)
        sums = opening, new, true_ups, issued, Formula(f"E{r}+F{r}+G{r}-H{r}", closing)
        yield totals_row(_ROLL, ("Total", None, None, None, *sums))
        not_inputs = {column.heading: Styled(None, "text") for column in _ROLL if "input" in column.style}
        for label, amount in self._bridge:
            yield cells_under(_ROLL, {**not_inputs, "Quarter": label, "Closing": Styled(amount, "money input")})
        outstanding = Formula(
            f"SUM(I{r}:I{r + len(self._bridge)})", closing + total(amount for _, amount in self._bridge)
        )
        yield totals_row(
            _ROLL, cells_under(_ROLL, {"Quarter": "Outstanding, as on the Summary", "Closing": outstanding})
        )


class IssuedSheet:
    """With no roll-forward it is the carrier's copy, which leaves out the office's reasons."""

    def __init__(
        self,
        accounts: Sequence[AccountFigures],
        period: Period,
        quarters: Sequence[tuple[int, Quarter]],
        roll: RollForwardSheet | None,
    ) -> None:
        summary: QuarterRefs = {(quarter.figures, quarter.start): r for r, quarter in quarters}
        self._own = roll is not None
        self._rows: list[Sequence[Any]] = []
        self._by_summary: dict[int | None, list[int]] = defaultdict(list)
        self._by_roll: dict[int | None, list[int]] = defaultdict(list)
        for share in (share for figures in accounts for share in _shares(figures, period)):
            credit = share.credit
            summary_ref = summary[share.figures, share.bills_of] if share.in_period else None
            roll_ref = roll.refs[share.figures, quarter_start(credit.date)] if roll and credit.date in period else None
            if summary_ref or roll_ref:
                self._by_summary[summary_ref].append(len(self._rows))
                self._by_roll[roll_ref].append(len(self._rows))
                rest = (credit.reason or None, summary_ref, roll_ref) if self._own else (summary_ref,)
                self._rows.append((*_issued_row(share), *rest))
        columns = (*_ISSUED, _REASON, _SUMMARY_REF, _ROLL_REF) if self._own else (*_ISSUED, _SUMMARY_REF)
        self.listing = Listing("Issued", columns, len(self._rows))

    def for_the_bills(self, summary_ref: int, ref_cell: str) -> str:
        return self.listing.sum_formula("K" if self._own else "J", ref_cell, "H", self._by_summary[summary_ref])

    def in_the_quarter(self, roll_ref: int, ref_cell: str) -> str:
        return self.listing.sum_formula("L", ref_cell, "H", self._by_roll[roll_ref])

    def plans(self, subtitle: str) -> Iterator[SheetPlan]:
        if None in self._by_summary:
            subtitle += " It also lists what was issued in the period for other bills, which is not on the Summary."
        return self.listing.sortable_plans(
            "Credits and charges issued", subtitle, self._rows.__getitem__, 2 if self._own else 1, totaled="H"
        )


class AccrualSheet:
    def __init__(self, accounts: Sequence[AccountFigures]) -> None:
        self._stakes = [found for figures in accounts for found in open_stakes(figures)]
        self.listing = Listing("Disputes", _ACCRUAL, len(self._stakes), places=6)

    def plan(self, subtitle: str) -> SheetPlan:
        rows = [self._row(index) for index in range(len(self._stakes))]
        foot: Sequence[Any] = (Styled("No dispute is open.", "text"),)
        if rows:
            amounts = [column.heading for column in _ACCRUAL if column.style.startswith("money")]
            sums = {heading: _column_sum(rows, letter) for heading, letter in zip(amounts, "HIJKL", strict=True)}
            foot = totals_row(_ACCRUAL, cells_under(_ACCRUAL, {"Company": "Total", **sums}))
        note = "All contested bills, whatever the period. Accrue between low and high, on top of what is due now."
        return self.listing.fixed_plan("Accrual for open disputes", f"{subtitle} {note}", rows, [foot])

    def _row(self, index: int) -> Sequence[Any]:
        (figures, case, stake), r = self._stakes[index], FIRST_ROW + index
        least, most = Accrual.of([stake]).to_accrue
        return (
            *who(figures),
            LETTER_DIRECTIONS[case.direction],
            STAGE_WORDS[case.stage],
            fraction(stake.claimed_factor.pvu),
            fraction(stake.undisputed_factor.pvu),
            stake.claimed,
            stake.undisputed,
            stake.current,
            Formula(f"MIN(H{r}:I{r})-J{r}", least),
            Formula(f"MAX(H{r}:I{r})-J{r}", most),
        )


def _shares(figures: AccountFigures, period: Period) -> Iterator[_Share]:
    credits = {credit.number: credit for credit in figures.account.own(Credit)}
    sums: dict[tuple[int, date, bool], Decimal] = defaultdict(Decimal)
    for line in (line for balance in figures.balances for line in balance.issued_lines):
        sums[line.number, quarter_start(line.bill_date), line.bill_date in period] += line.amount
    for (number, bills_of, in_period), amount in sorted(sums.items()):
        yield _Share(figures, credits[number], bills_of, in_period, amount)


def _issued_row(share: _Share) -> Sequence[Any]:
    credit, postings = share.credit, share.figures.account.own(Posting)
    if credit.kind == CreditKind.EARLIER:
        kind = CREDIT_KINDS[credit.kind]
    elif credit.reverses:
        kind = f"Reverses {credit.reverses}"
    else:
        kind = "Charge" if credit.amount < 0 else "Credit"
    posted = next((posting.bill_date for posting in postings if posting.number == credit.number), None)
    return *who(share.figures), credit.number, credit.date, kind, quarter_name(share.bills_of), share.amount, posted


def _column_sum(rows: Sequence[Sequence[Any]], letter: str) -> Formula:
    amount = total(Decimal(number_in(row[ord(letter) - ord("A")])) for row in rows)
    return Formula(f"SUM({letter}{FIRST_ROW}:{letter}{FIRST_ROW + len(rows) - 1})" if rows else "0", amount)
