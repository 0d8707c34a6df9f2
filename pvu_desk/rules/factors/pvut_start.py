"""The day from which a company's first PVUT counts."""

from datetime import date

from pvu_desk.records.facts import Company
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.vocabulary import Direction


def factor_start(tariff: Tariff, direction: Direction) -> date:
    """The first day of usage that this direction's factor can reach."""
    factor_direction = tariff.factor_direction(direction)
    return tariff.latest.directions[factor_direction].reach or tariff.introduced(factor_direction)


def first_pvut_day(company: Company, tariff: Tariff, direction: Direction) -> date:
    """The opening of the books, but never before the factor existed."""
    return max(company.opening, factor_start(tariff, direction))
