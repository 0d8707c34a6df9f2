"""What an office still lacks for a letter to take its whole effect: books that open early enough, and our PVUT."""

from datetime import date

from msgspec import Struct

from pvu_desk.records.book import Book
from pvu_desk.records.facts import Letter, Pvut
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.incomplete import bills_without_pvut
from pvu_desk.rules.dates import first_bill_from
from pvu_desk.rules.factors.letter_status import LetterStatus
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.vocabulary import Direction


class LetterNeeds(Struct, frozen=True):
    earlier_opening: date | None = None  # from when the books must open to hold the letter's first bill
    reaches_back: bool = False
    missing_pvut: Direction | None = None


def letter_needs(book: Book, as_of: date, letter: Letter) -> LetterNeeds:
    """The book must hold the letter."""
    account = Account.of(book, letter.company, letter.cic)
    company = account.company
    # Our PVUT may be dated from an opening that lies after the as-of date.
    figures = AccountFigures(account, max(as_of, letter.received, company.opening))
    judged = figures.judgment_of(letter)
    if judged is None or judged.source is None or judged.source.awaits_audit:
        return LetterNeeds()
    finder = figures.finder(letter.direction)
    reaches_back = judged.status == LetterStatus.INITIAL
    first_day = max(judged.source.bills_from, finder.reach)
    if first_day == date.max:
        return LetterNeeds()
    first_bill = first_bill_from(first_day, company.bill_day)
    is_before_books = not letter.standing and (first_day if reaches_back else first_bill) < company.opening
    opening = first_day if reaches_back else first_bill.replace(day=1)
    day = max(first_bill, letter.received, company.opening)
    return LetterNeeds(
        earlier_opening=opening if is_before_books else None,
        reaches_back=reaches_back,
        missing_pvut=account.tariff.factor_direction(letter.direction) if finder.on(day, day).lacks_pvut else None,
    )


def nearest_pvut(book: Book, company: str, direction: Direction) -> Pvut | None:
    """The company's earliest PVUT, of this direction if it has one: the figure to propose for the time before it."""
    pvuts = sorted(book.filed(Pvut, company, ""), key=lambda pvut: pvut.start)
    same_direction = [pvut for pvut in pvuts if pvut.direction in (direction, Direction.BOTH)]
    return next(iter(same_direction or pvuts), None)


def bills_rest_on_pvut(figures: OfficeFigures, company: str, direction: Direction) -> bool:
    """If so, a PVUT borrowed from another time or direction would move money at one click, and is not filled in."""
    return any(direction in bills_without_pvut(account) for account in figures.select(company))
