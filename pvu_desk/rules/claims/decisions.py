"""What a claim is granted (R24). It creates no credit: the grant is credit that is due anyway, and is issued once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from pvu_desk.display import date_span, dollars, month_name, short_date, some_of
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Claim
from pvu_desk.records.kept import Credit, Posting
from pvu_desk.records.kinds import CreditKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.claims.claimed_bills import ClaimedBill, why_no_more
from pvu_desk.rules.credits.balances import Balance, known_credits
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.money import CENT, NO_MONEY, total
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason

# For a claim that names no day. The terms for claims are in a part of the tariff that PVU Desk does not hold.
USUAL_TIME_TO_ANSWER = timedelta(30)


class ClaimStatus(StrEnum):
    OPEN = "open"
    ANSWERED = "answered"
    CLOSED = "closed"


CLAIM_STATUS_WORDS = {ClaimStatus.OPEN: "To answer", ClaimStatus.ANSWERED: "Answered", ClaimStatus.CLOSED: "Closed"}


class ClaimDecision(Struct, frozen=True, kw_only=True):
    """A claim, set against its bills as they are rated on the as-of date."""

    claim: Claim
    figures: AccountFigures
    bills: Sequence[ClaimedBill]
    granted_earlier: Mapping[str, Decimal]  # of the credit on the same bills, by the earlier claim's reference
    granted: Decimal
    on_a_bill: Decimal  # the part of the grant that has already appeared on a later bill

    @property
    def claimed(self) -> Decimal:
        return self.claim.claimed.quantize(CENT)

    @property
    def denied(self) -> Decimal:
        return self.claimed - self.granted

    @property
    def withheld(self) -> Decimal:
        return (self.claim.withheld or NO_MONEY).quantize(CENT)

    @property
    def still_owed(self) -> Decimal:
        """Once a credit is on a bill the carrier has had it, and can no longer also keep it back."""
        return max(self.withheld - (self.granted - self.on_a_bill), NO_MONEY)

    @property
    def due(self) -> Decimal:
        return total(bill.due for bill in self.bills)

    @property
    def outstanding(self) -> Decimal:
        """Of the credit on its bills, what has not been issued."""
        return total(balance.outstanding for bill in self.bills for balance in bill.balances)

    @property
    def credits(self) -> list[Credit]:
        """Those issued for its bills, and not void."""
        numbers = {line.number for bill in self.bills for balance in bill.balances for line in balance.issued_lines}
        known = known_credits(self.figures.account, self.figures.as_of)
        void = {credit.reverses for credit in known}
        return [credit for credit in known if credit.number in numbers - void and not credit.reverses]

    @property
    def answer_by(self) -> date:
        return self.claim.answer_by or self.claim.received + USUAL_TIME_TO_ANSWER

    @property
    def status(self) -> ClaimStatus:
        if self.claim.closed and self.claim.closed <= self.figures.as_of:
            return ClaimStatus.CLOSED
        is_answered = self.claim.answered and self.claim.answered <= self.figures.as_of
        return ClaimStatus.ANSWERED if is_answered else ClaimStatus.OPEN

    @property
    def reasons(self) -> list[Reason]:
        """Why so much is granted, and no more. They are fit for the carrier too."""
        grant = Reason(" ".join(self._about_the_grant()), reading=Reading.CLAIMS)
        limits = why_no_more(self.figures, self.bills, self.claim.received) if self.denied else ()
        return [grant, *limits]

    @property
    def gaps(self) -> list[str]:
        """What is missing from the office's records, so that the figures may be wrong."""
        claim, rows = self.claim, [row for bill in self.bills for row in bill.rows]
        opening = self.figures.account.company.opening
        too_early = (
            f"Bills from before your books opened, on {short_date(opening)}, are not re-rated. To check them, open the "
            "books earlier under Company."
        )
        if claim.last_bill < opening:
            return [too_early]
        if not rows:
            return [
                f"No bill dated {date_span(claim.first_bill, claim.last_bill)} is on file for this carrier. Import "
                "it, or check the claim's dates."
            ]
        months = [month_name(month) for month in self._months_without_a_bill()]
        gaps = (
            (bool(months), f"No bill of {some_of(months) if months else ''} is on file."),
            (claim.first_bill < opening or any(row.settled for row in rows), too_early),
            (any(row.lacks_rate for row in rows), "A rate is missing, so some minutes are not re-rated."),
            (any(row.lacks_factor for row in rows), "The bills show a VoIP share, but the factor is not on file."),
            (
                any(stretch.factor.lacks_pvut for row in rows if row.has_gap for stretch in row.stretches),
                f"No {self.figures.terms.pvut_name} is on file for these bills, so it counts as 0%.",
            ),
        )
        return [text for applies, text in gaps if applies]

    def _about_the_grant(self) -> Iterator[str]:
        if not self.bills:
            yield "None of its bills is in your books, so nothing can be granted yet."
            return
        bills = "bill" if len(self.bills) == 1 else "bills"
        if self.due > 0:
            yield f"Re-rating the {bills} gives a credit of {dollars(self.due)}."
        else:
            yield f"Re-rating the {bills} gives no credit" + (
                f", but a charge of {dollars(-self.due)}." if self.due else "."
            )
        for reference, amount in self.granted_earlier.items():
            yield f"The earlier claim {reference} was granted {dollars(amount)} of the credit on the same {bills}."
        if not self.denied:
            yield "The claim is granted in full."
        elif self.granted:
            yield f"So {dollars(self.granted)} of the {dollars(self.claimed)} claimed is granted; the rest is denied."
        else:
            yield "So the claim is denied."

    def _months_without_a_bill(self) -> Iterator[date]:
        billed = {bill.bill_date.replace(day=1) for bill in self.bills}
        first = max(self.claim.first_bill, self.figures.account.company.opening)
        month = first.replace(day=1)
        while month <= self.claim.last_bill:
            bill_date = add_months(month, 0, self.figures.account.company.bill_day)
            if month not in billed and first <= bill_date <= self.claim.last_bill:
                yield month
            month = add_months(month, 1)


def claim_decisions(figures: AccountFigures) -> list[ClaimDecision]:
    """Earliest first, which is also the order in which claims on the same bills share their credit."""
    claims = [claim for claim in figures.account.own(Claim) if claim.received <= figures.as_of]
    if not claims:
        return []
    by_date: dict[date, list[Balance]] = defaultdict(list)
    for balance in figures.balances:
        by_date[balance.bill_date].append(balance)
    appeared = _credits_on_a_bill(figures)
    credit_left = {day: total(balance.due for balance in balances) for day, balances in by_date.items()}
    appeared_left = {
        day: total(line.amount for balance in balances for line in balance.issued_lines if line.number in appeared)
        for day, balances in by_date.items()
    }
    decisions: list[ClaimDecision] = []
    for claim in sorted(claims, key=lambda claim: claim.received):
        days = sorted(day for day in by_date if claim.first_bill <= day <= claim.last_bill)
        shared = {
            earlier.claim.claim: total(bill.granted for bill in earlier.bills if bill.bill_date in days)
            for earlier in decisions
        }
        grants = _take(credit_left, days, claim.claimed.quantize(CENT))
        granted = total(grants.values())
        decisions.append(
            ClaimDecision(
                claim=claim,
                figures=figures,
                bills=[
                    ClaimedBill(bill_date=day, balances=by_date[day], granted=grants[day])
                    for day in days
                    if any(balance.bills for balance in by_date[day])
                ],
                granted_earlier={reference: amount for reference, amount in shared.items() if amount},
                granted=granted,
                on_a_bill=total(_take(appeared_left, days, granted).values()),
            )
        )
    return decisions


def decide_claim(book: Book, claim: Claim, as_of: date, replacing: Claim | None = None) -> ClaimDecision:
    """As it would be decided if it were saved."""
    account = Account.of(book.changed([Change(replacing, claim)]), claim.company, claim.cic)
    decisions = claim_decisions(AccountFigures(account, max(as_of, claim.received)))
    return next(decision for decision in decisions if decision.claim == claim)


def _take(left: dict[date, Decimal], days: Sequence[date], most: Decimal) -> dict[date, Decimal]:
    """Takes up to `most` of the net amount that is left on these bills, from the oldest first."""
    wanted = max(min(total(left[day] for day in days), most), NO_MONEY)
    taken = {}
    for day in days:
        taken[day] = max(min(left[day], wanted), NO_MONEY)
        left[day] -= taken[day]
        wanted -= taken[day]
    return taken


def _credits_on_a_bill(figures: AccountFigures) -> set[int]:
    """A credit given before PVU Desk has reached the carrier, unless it was recorded by mistake and voided."""
    credits = figures.account.own(Credit)
    given_earlier = {credit.number for credit in credits if credit.kind == CreditKind.EARLIER}
    taken_back = {credit.number for credit in credits if credit.reverses in given_earlier}
    posted = {posting.number for posting in figures.account.own(Posting) if posting.bill_date <= figures.as_of}
    return posted | given_earlier | taken_back
