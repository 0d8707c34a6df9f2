"""The direction that a new letter is for, where the tariff and the account leave no doubt."""

from datetime import date

from pvu_desk.records.book import Book
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.rules.factors.windows import accepts_letters
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.vocabulary import Direction, Service


def likely_direction(book: Book, company: str, cic: str, received: date) -> Direction | None:
    """Of two that the tariff takes: the only one that the carrier has reported or been billed, if it moves money."""
    tariff = book.tariff_of(company)
    taken = {direction for direction in tariff.factor_directions if accepts_letters(tariff, direction, received)}
    if len(taken) < 2:
        return next(iter(taken), None)
    reported = {letter.direction for letter in book.filed(Letter, company, cic)}
    billed = {row.direction for row in book.filed(Usage, company, cic)}
    known = (reported or billed) & taken
    direction = known.pop() if len(known) == 1 else None
    return direction if direction and received < parity_day(direction, Service.ORDINARY) else None
