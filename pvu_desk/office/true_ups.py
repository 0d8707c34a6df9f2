"""The later credits and charges that were worked out from a credit, and so lose their footing if it is voided."""

from collections.abc import Sequence
from datetime import date

from pvu_desk.display import a_credit_or_charge, some_of
from pvu_desk.records.book import Book
from pvu_desk.records.kept import Credit, Posting
from pvu_desk.records.kinds import CreditKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures


def true_ups_of(book: Book, credits: Sequence[Credit]) -> list[Credit]:
    """Those issued later for the same bills, and their own true-ups in turn. None of them is void."""
    found = []
    for key in sorted({(credit.company, credit.cic) for credit in credits}):
        account = Account.of(book, *key)
        on_file = account.own(Credit)
        void = {credit.reverses for credit in on_file}
        balances = AccountFigures(account, max((credit.date for credit in on_file), default=date.min)).balances
        numbers_by_bill = [{line.number for line in balance.issued_lines} for balance in balances]
        going = {credit.number for credit in credits}
        for later in on_file:
            if later.kind != CreditKind.CREDIT or later.number in void | going:
                continue
            earlier = {number for number in going if number < later.number}
            if any(later.number in numbers and earlier & numbers for numbers in numbers_by_bill):
                going.add(later.number)
                found.append(later)
    return found


def true_up_warning(book: Book, true_ups: Sequence[Credit]) -> str:
    named = some_of([f"No. {credit.number} ({a_credit_or_charge(credit.amount)})" for credit in true_ups])
    posted = [f"No. {credit.number}" for credit in true_ups if book.get(Posting, credit.number)]
    on_a_bill = f" {some_of(posted)} already appeared on a bill." if posted else ""
    return f"{named} later trued up the same bills.{on_a_bill} Whatever you do not void still stands."
