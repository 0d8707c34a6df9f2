"""Whether a change would take back credit that has been issued, so that the clerk can be asked first."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from pvu_desk.display import dollars, listed
from pvu_desk.office.office import Office
from pvu_desk.records.book import AccountKey, Book, Change
from pvu_desk.records.facts import Billed, Facility, Usage
from pvu_desk.records.kept import Credit
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.money import total


def clawback_warning(office: Office, changes: Sequence[Change]) -> str:
    """For changes to bills; blank if they take nothing back."""
    book = office.book
    touched = {
        (change.before.company, change.before.cic) for change in changes if isinstance(change.before, Usage | Facility)
    }
    credited = sorted(key for key in touched if book.filed(Credit, *key))
    if not credited:
        return ""
    after = book.changed(changes)
    day = max(office.as_of, *(credit.date for key in credited for credit in book.filed(Credit, *key)))
    taken = {key: _over_issued(after, key, day) - _over_issued(book, key, day) for key in credited}
    carriers = [book.carriers[cic].label for (_, cic), amount in taken.items() if amount > 0]
    if not carriers:
        return ""
    amount = dollars(total(amount for amount in taken.values() if amount > 0))
    text = f"This takes back {amount} of the credit that was issued to {listed(list(dict.fromkeys(carriers)))}."
    return " ".join([text, *dict.fromkeys(filter(None, map(_likely_mistake, changes)))])


def _over_issued(book: Book, key: AccountKey, as_of: date) -> Decimal:
    return total(balance.over_issued for balance in AccountFigures(Account.of(book, *key), as_of).balances)


def _likely_mistake(change: Change) -> str:
    before, after = change.before, change.after
    if not isinstance(before, Usage | Facility) or not isinstance(after, Usage | Facility):
        return ""
    if before.cic != after.cic:
        return "If the two carriers are one, merge them under Carriers instead."
    if not shows_voip(before) and shows_voip(after):
        return (
            "A bill would now say that it already had a VoIP share when it went out. If that is only the factor that "
            "your billing system holds today, or the credit itself, leave the bill as it was."
        )
    return ""


def shows_voip(row: Billed) -> bool:
    return bool(row.billed_pvu or (isinstance(row, Usage) and row.billed_voip_minutes))
