"""What a change would do to the office's figures, said before it is saved. Every dialog shows this one preview."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from msgspec import Struct

from pvu_desk.display import (
    a_credit_or_charge,
    capitalized,
    change_in_amount,
    counted,
    quarter_name,
    short_date,
    some_of,
)
from pvu_desk.office.clawbacks import take_back_warning
from pvu_desk.office.office import Office
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import AccountKey, Change
from pvu_desk.records.facts import (
    Agreement,
    BillingAccount,
    Carrier,
    Company,
    Event,
    Facility,
    Letter,
    Pvut,
    Rate,
    Usage,
)
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.quarters import last_closed_quarter
from pvu_desk.rules.differences import AccountDifference, BillDifference, account_differences
from pvu_desk.rules.factors.letter_preview import LetterPreview, OtherLetter, other_letters, preview_letter
from pvu_desk.rules.money import total

BEARING_ON_CREDITS = (Agreement, BillingAccount, Company, Event, Facility, Letter, Pvut, Rate, Usage)
_OTHER_LETTERS_NAMED = 4


class NextIssue(Struct, frozen=True):
    """The issue of credits that would carry a change's true-ups."""

    accounts: list[AccountKey]
    period: Period
    amount: Decimal


class Preview:
    """The changes must be ones that `Office.preview` accepts. Bills are rated only when a figure is asked for."""

    def __init__(self, office: Office, changes: Sequence[Change]) -> None:
        self._changes = changes
        self._as_of = office.as_of
        self.accounts = account_differences(office.figures, changes)
        self._with_later = [account.with_later_records() for account in self.accounts]
        self._at_next_issue = [account.at_next_issue() for account in self.accounts]

    @property
    def rows_to_rate(self) -> int:
        accounts = [account.after.account for account in self.accounts]
        return sum(len(account.own(Usage)) + len(account.own(Facility)) for account in accounts)

    @property
    def bills(self) -> list[BillDifference]:
        """Those that change, as of the office's as-of date."""
        return _bills_of(self.accounts)

    @property
    def changes_a_bill(self) -> bool:
        """Any on file, whatever the as-of date."""
        return any(account.bills for account in self._with_later)

    @property
    def change_in_due(self) -> Decimal:
        return total(bill.due_after - bill.due_before for bill in self.bills)

    @property
    def trued_up(self) -> list[int]:
        """The numbers of the issued credits whose bills come to another amount."""
        return _credits_of(_issued_and_changed(_bills_of(self._at_next_issue)))

    @cached_property
    def next_issue(self) -> NextIssue:
        """Closed quarters, as Issue starts with, unless a true-up falls in the open one."""
        accounts = [account for account in self._at_next_issue if _issued_and_changed(account.bills)]
        period = Period(end=last_closed_quarter(self._as_of).end)
        if any(bill.bill_date not in period for bill in _issued_and_changed(_bills_of(accounts))):
            period = ALL_TIME
        balances = (balance for account in accounts for balance in account.after.balances_in(period))
        amount = total(balance.outstanding for balance in balances if balance.can_issue)
        return NextIssue([account.after.account.key for account in accounts], period, amount)

    @cached_property
    def letter(self) -> LetterPreview | None:
        """What the tariff makes of the letter, if the changes save just one."""
        letters = [change.after for change in self._changes if isinstance(change.after, Letter)]
        is_merge = any(isinstance(change.before, Carrier) and change.after is None for change in self._changes)
        if len(letters) != 1 or is_merge:
            return None
        key = letters[0].company, letters[0].cic
        figures = next((account.after for account in self._with_later if account.after.account.key == key), None)
        return preview_letter(figures, letters[0]) if figures else None

    @cached_property
    def other_letters(self) -> list[OtherLetter]:
        """The letters on file that are displaced, govern again, or get another status."""
        edited = {change.after: change.before for change in self._changes if isinstance(change.after, Letter)}
        earlier = {} if self.letter else edited
        return [
            other for account in self._with_later for other in other_letters(account.before, account.after, earlier)
        ]

    @property
    def displaced(self) -> list[Letter]:
        return [other.letter for other in self.other_letters if other.is_displaced]

    @property
    def take_back(self) -> str:
        """The warning that issued credit stops being due; blank if none does."""
        return take_back_warning(self._at_next_issue, self._changes) or take_back_warning(
            self._with_later, self._changes
        )

    def sentences(self, progress: Progress = unwatched) -> list[str]:
        """About the money and other letters. `letter` has the sentence about the letter itself."""
        for account in watched(self._with_later, progress):
            _ = account.bills
        to_issue = _bills_of(self._at_next_issue)
        lines = [*self._amounts(_bills_of(self._with_later)), *self._about_other_letters()]
        lines += [self._true_up() or self.take_back, *_holds(to_issue)]
        return [line for line in lines if line]

    def _true_up(self) -> str:
        """Its amount is all that Issue will offer for those carriers, and not only this change's part."""
        if not self.trued_up:
            return ""
        numbers = [str(number) for number in self.trued_up]
        credits = f"Credit {numbers[0]}" if len(numbers) == 1 else f"Credits {some_of(numbers)}"
        issue = self.next_issue
        whose = "this carrier" if len({cic for _, cic in issue.accounts}) == 1 else "these carriers"
        bills = "all bills" if issue.period == ALL_TIME else f"bills through {quarter_name(issue.period.end)}"
        amount = a_credit_or_charge(issue.amount) if issue.amount else "$0.00"
        return (
            f"{credits}, already issued, will be trued up. The next issue for {whose}, on {bills}, comes to {amount}."
        )

    def _amounts(self, bills: Sequence[BillDifference]) -> list[str]:
        """Records dated after the as-of date count too, or a change to them would seem to do nothing."""
        whole, by_as_of = _amount_sentence(bills), _amount_sentence(self.bills)
        if whole == by_as_of:
            return [capitalized(whole)]
        as_of = short_date(self._as_of)
        if not any(bill.due_before != bill.due_after for bill in self.bills):
            return [
                capitalized(whole),
                f"That comes after the as-of date, {as_of}, so no credit or charge changes yet.",
            ]
        return [capitalized(whole), f"Part of that comes after the as-of date, {as_of}. So far, {by_as_of}"]

    def _about_other_letters(self) -> list[str]:
        several_carriers = len({account.after.account.carrier.cic for account in self.accounts}) > 1
        lines = [f"{other.carrier}: {other.text}" if several_carriers else other.text for other in self.other_letters]
        if len(lines) > _OTHER_LETTERS_NAMED + 1:
            lines[_OTHER_LETTERS_NAMED:] = [f"{len(lines) - _OTHER_LETTERS_NAMED:,} more letters are affected."]
        return lines


def _bills_of(accounts: Sequence[AccountDifference]) -> list[BillDifference]:
    return [bill for account in accounts for bill in account.bills]


def _bills_named(bills: Sequence[BillDifference]) -> str:
    """“the bill of Feb 10, 2012”, “6 bills” or “24 bills of 3 carriers”. Both directions are on one bill."""
    count = len({(bill.company, bill.cic, bill.bill_date) for bill in bills})
    if count == 1:
        return f"the bill of {short_date(bills[0].bill_date)}"
    carriers = len({bill.cic for bill in bills})
    return counted(count, "bill") + (f" of {carriers:,} carriers" if carriers > 1 else "")


def _amount_sentence(bills: Sequence[BillDifference]) -> str:
    moved = [bill for bill in bills if bill.due_before != bill.due_after]
    if not moved:
        return "no credit or charge changes."
    before, after = total(bill.due_before for bill in moved), total(bill.due_after for bill in moved)
    if before == after:
        return f"amounts move within {_bills_named(moved)}, but their total stays the same."
    return f"on {_bills_named(moved)}, {change_in_amount(before, after)}."


def _issued_and_changed(bills: Sequence[BillDifference]) -> list[BillDifference]:
    return [
        bill
        for bill in bills
        if bill.credits and bill.after.can_issue and bill.after.outstanding != bill.before.outstanding
    ]


def _credits_of(bills: Sequence[BillDifference]) -> list[int]:
    return sorted({number for bill in bills for number in bill.credits})


def _holds(bills: Sequence[BillDifference]) -> list[str]:
    """Bills that can no longer be issued, and those that now can."""
    lines = []
    held = [bill for bill in bills if bill.after.why_not_issued]
    for why in dict.fromkeys(bill.after.why_not_issued for bill in held):
        these = [bill for bill in held if bill.after.why_not_issued == why]
        lines.append(f"Nothing can be issued for {_bills_named(these)}: {why}.")
    if freed := [bill for bill in bills if bill.before.why_not_issued and bill.after.can_issue]:
        lines.append(f"What is due on {_bills_named(freed)} is no longer held back.")
    return lines
