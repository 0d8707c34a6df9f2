"""The directions and dates in which a company's intrastate and interstate rates can differ for VoIP minutes."""

from datetime import date

from msgspec import Struct

from pvu_desk.records.facts import Company
from pvu_desk.rules.dates import DAY, add_months
from pvu_desk.rules.rating.parity import TERMINATING_PARITY
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction


class Gap(Struct, frozen=True):
    direction: Direction
    start: date
    end: date | None


def possible_gaps(company: Company, tariff: Tariff) -> list[Gap]:
    """Empty where the tariff covers only terminating minutes and the books open after parity."""
    gaps = []
    for direction in MINUTE_DIRECTIONS:
        factor_direction = tariff.factor_direction(direction)
        if factor_direction not in tariff.factor_directions:
            continue
        start = (tariff.latest.directions[factor_direction].reach or tariff.introduced(factor_direction)).replace(day=1)
        if company.books_from:
            # The first bill is for the month before.
            start = max(start, add_months(company.books_from, -1, 1))
        if direction == Direction.ORIGINATING:
            gaps.append(Gap(direction, start, None))
        elif start < TERMINATING_PARITY:
            gaps.append(Gap(direction, start, TERMINATING_PARITY - DAY))
    return gaps
