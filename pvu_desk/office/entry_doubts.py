"""What may be a slip in a record that is allowed. Forms show these before saving, and an import as warnings."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from pvu_desk.display import short_date
from pvu_desk.office.entry_rules import GROUND_NEEDED, lacks_ground, latest_day, not_come_yet
from pvu_desk.office.remembered import is_dismissed
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Claim, Event, Facility, Letter, Pvut, Rate, Usage
from pvu_desk.records.kept import Notice
from pvu_desk.records.kinds import EventKind
from pvu_desk.records.validation import Fault
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.correspondence import changes_without_letter
from pvu_desk.rules.disputes.written_dispute import unsent_dispute
from pvu_desk.rules.factors.letter_preview import doubt_about_the_day
from pvu_desk.rules.factors.pvut_start import factor_start
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.look_alikes import resembled
from pvu_desk.vocabulary import Direction

# A bill run is prepared before its date.
_BILLED_AHEAD = timedelta(60)


def doubts(figures: OfficeFigures, after: Book, changes: Sequence[Change]) -> Iterator[Fault]:
    """`figures` are the office's without the changes, and `after` is its book with them."""
    latest = latest_day(figures.as_of)
    rates_on_file = figures.book.all(Rate)
    for change in changes:
        match change.after:
            case Usage() | Facility() as bill if bill.bill_date > latest + _BILLED_AHEAD:
                yield Fault(bill, "bill_date", not_come_yet(bill.bill_date))
            case Event() as step if step.date > latest:
                yield Fault(step, "date", not_come_yet(step.date))
            case Event() as step if not change.before and lacks_ground(after, step):
                yield Fault(step, "statement", GROUND_NEEDED)
            case Claim(withheld=withheld) as claim if withheld and withheld > claim.claimed:
                yield Fault(claim, "withheld", "More was withheld than is claimed. Are both amounts right?")
            case Event(event=EventKind.AUDIT_OPENED) as step:
                account = AccountFigures(Account.of(after, step.company, step.cic), latest)
                if (case := account.case_of(step)) and (unsent := unsent_dispute(account, case)):
                    yield Fault(step, "", str(unsent))
            case Notice() as notice:
                days = {"mailed": notice.mailed, "delivered": notice.delivered, "returned": notice.returned}
                yield from (
                    Fault(notice, name, not_come_yet(day)) for name, day in days.items() if day and day > latest
                )
            case Letter() as letter if doubt := doubt_about_the_day(after, letter, _unexplained(figures, letter)):
                yield Fault(letter, "received", doubt)
            case Pvut() as pvut if doubt := _before_its_factor(after, pvut):
                yield Fault(pvut, "from", doubt)
            case Rate(resembles="") as rate if not change.before and (other := resembled(rate, rates_on_file)):
                cause = (
                    f"“{rate.element}” looks like “{other}”. If they are one element, use that name, or its minutes "
                    "will be credited twice."
                )
                yield Fault(rate, "element", cause)


def _before_its_factor(book: Book, pvut: Pvut) -> str:
    """The first of the factor's own month is a natural date for it."""
    tariff = book.tariff_of(pvut.company)
    served = [direction for direction in tariff.factor_directions if pvut.direction in (direction, Direction.BOTH)]
    start = min((factor_start(tariff, direction) for direction in served), default=None)
    if start is None or pvut.start >= start.replace(day=1):
        return ""
    return f"This factor reaches no usage before {short_date(start)}. Is {short_date(pvut.start)} the right date?"


def _unexplained(figures: OfficeFigures, letter: Letter) -> list[date]:
    """The bills about which Today asks whether a letter came."""
    account = figures.accounts.get((letter.company, letter.cic))
    if account is None or letter.standing:
        return []
    return [
        finding.day
        for finding in changes_without_letter(account)
        if finding.record and finding.record.direction == letter.direction
        if not is_dismissed(figures.book, finding.identity)
    ]
