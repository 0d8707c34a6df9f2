"""The one place where money is rounded."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

ZERO = Decimal(0)
NO_MONEY = Decimal("0.00")
CENT = Decimal("0.01")
HUNDRED = Decimal(100)
# Wide enough that products of minutes, factors and rates are exact; only a division by days can be inexact.
EXACT = Context(prec=80, rounding=ROUND_HALF_UP)


def to_cent(amount: Decimal) -> Decimal:
    """Half away from zero, and never a negative zero."""
    return amount.quantize(CENT, ROUND_HALF_UP) or NO_MONEY


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, NO_MONEY)
