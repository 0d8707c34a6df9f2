"""Where one screen can send the clerk: to another screen, or to something on it."""

from enum import Enum, auto
from typing import assert_never

from msgspec import Struct

from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.records.facts import Agreement, BillingAccount, Carrier, Claim, Event, Facility, Letter, Pvut, Rate, Usage
from pvu_desk.records.kept import Credit, Notice, Study
from pvu_desk.rules.credits.balances import Period


class NewLetter(Struct, frozen=True, kw_only=True):
    """The form for a new letter, with what is already known of it."""

    company: str = ""
    cic: str = ""
    direction: str = ""
    came_earlier: bool = False  # so the as-of date is not offered as the day it was received


class IssuedCredits(Struct, frozen=True):
    credits: list[Credit]


class Invoice(Struct, frozen=True):
    """All the rows that have this row's invoice number."""

    row: Usage | Facility


class Tab(Enum):
    NEXT_BILL_RUN = auto()
    RATES = auto()


_ShownRecord = (
    Agreement | BillingAccount | Carrier | Claim | Event | Facility | Letter | Notice | Pvut | Rate | Study | Usage
)
Destination = ScreenName | Tab | NewLetter | IssuedCredits | Invoice | Period | _ShownRecord


def screen_of(destination: Destination) -> ScreenName:
    match destination:
        case ScreenName():
            return destination
        case Carrier() | BillingAccount():
            return ScreenName.CARRIERS
        case Letter() | NewLetter():
            return ScreenName.LETTERS
        case Usage() | Facility() | Invoice():
            return ScreenName.BILLS
        case Period() | IssuedCredits() | Tab.NEXT_BILL_RUN:
            return ScreenName.CREDITS
        case Event() | Claim():
            return ScreenName.DISPUTES
        case Notice():
            return ScreenName.MAIL
        case Study():
            return ScreenName.CALLS
        case Rate() | Pvut() | Agreement() | Tab.RATES:
            return ScreenName.COMPANY
        case _:
            assert_never(destination)
