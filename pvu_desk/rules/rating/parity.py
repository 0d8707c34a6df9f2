"""Parity: the days from which federal rules made intrastate and interstate rates equal (47 CFR 51.909)."""

from datetime import date

from pvu_desk.display import short_date
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction, Service

TERMINATING_PARITY = date(2013, 7, 2)  # dedicated transport too
TOLL_FREE_PARITY = date(2021, 7, 1)


def parity_day(direction: Direction, service: Service) -> date:
    """Ordinary originating minutes have not reached it."""
    if direction != Direction.ORIGINATING:
        return TERMINATING_PARITY
    return TOLL_FREE_PARITY if service == Service.TOLL_FREE else date.max


def parity_reason(direction: Direction, service: Service) -> Reason:
    toll_free = direction == Direction.ORIGINATING
    rates = "Toll-free" if toll_free else "Dedicated transport" if direction == Direction.FACILITIES else "Terminating"
    return Reason(
        f"{rates} rates have been the same in both jurisdictions since {short_date(parity_day(direction, service))}.",
        "47 CFR 51.909",
        Reading.TOLL_FREE if toll_free else None,
    )
