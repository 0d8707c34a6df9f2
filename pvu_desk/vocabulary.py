"""The words in which tariffs, bills and letters divide traffic. Their values are what files and tables hold."""

from enum import StrEnum


class Direction(StrEnum):
    """What a factor, a rate or a row of a bill is for. Minutes are only ever terminating or originating."""

    TERMINATING = "terminating"
    ORIGINATING = "originating"
    BOTH = "both"
    FACILITIES = "facilities"


class Service(StrEnum):
    """Toll-free (8YY) calls have rates of their own."""

    ORDINARY = ""
    TOLL_FREE = "toll-free"


class Side(StrEnum):
    """One of the two parties to an access bill."""

    CARRIER = "carrier"
    COMPANY = "company"


MINUTE_DIRECTIONS = (Direction.TERMINATING, Direction.ORIGINATING)
