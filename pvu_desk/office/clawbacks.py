"""Whether a change would take back credit that has been issued, so that the clerk can be asked first."""

from collections.abc import Sequence

from pvu_desk.display import dollars, some_of
from pvu_desk.office.office import Office
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Billed, Facility, Usage
from pvu_desk.records.kept import Credit
from pvu_desk.rules.differences import AccountDifference, account_differences
from pvu_desk.rules.money import total


def clawback_warning(office: Office, changes: Sequence[Change]) -> str:
    """Blank if the changes take nothing back."""
    if not office.book.count(Credit):
        return ""
    accounts = [account.with_later_records() for account in account_differences(office.figures, changes)]
    return take_back_warning(accounts, changes)


def take_back_warning(accounts: Sequence[AccountDifference], changes: Sequence[Change]) -> str:
    losing = [account for account in accounts if account.taken_back]
    if not losing:
        return ""
    amount = dollars(total(account.taken_back for account in losing))
    carriers = dict.fromkeys(account.before.account.carrier.label for account in losing)
    text = f"This takes back {amount} of the credit that was issued to {some_of(list(carriers))}."
    return " ".join([text, *dict.fromkeys(filter(None, map(_likely_mistake, changes)))])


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
