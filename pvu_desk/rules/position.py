"""Where one carrier stands with one company: its factors on the next bill, its last letter, its balance and cases."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.records.facts import Carrier
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.letter_status import LetterStatus
from pvu_desk.rules.money import NO_MONEY
from pvu_desk.vocabulary import Direction


class Position(Struct, frozen=True):
    carrier: Carrier
    company: str = ""  # blank while the office has none
    factors: Mapping[Direction, Factor] = {}
    last_letter: date | None = None
    outstanding: Decimal = NO_MONEY
    open_cases: tuple[Case, ...] = ()

    @property
    def cic(self) -> str:
        return self.carrier.cic

    @property
    def lacks_pvut(self) -> bool:
        return any(factor.lacks_pvut for factor in self.factors.values())


def account_position(figures: AccountFigures) -> list[Position]:
    """The one position, in a list as `OfficeFigures.gather` wants it. A standing factor came in no known letter."""
    received = (judged.letter.received for judged in figures.letters if judged.status != LetterStatus.STANDING)
    position = Position(
        carrier=figures.account.carrier,
        company=figures.account.company.company,
        factors={
            direction: figures.factor_on(direction, figures.next_bill_date) for direction in figures.billed_directions
        },
        last_letter=max(received, default=None),
        outstanding=figures.totals.outstanding,
        open_cases=tuple(case for case in figures.cases if case.is_open),
    )
    return [position]
