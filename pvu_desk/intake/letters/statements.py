"""What the reader finds in a letter: mentions of things, and statements of figures."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, IntEnum, auto
from typing import Generic, TypeVar

from msgspec import Struct

from pvu_desk.vocabulary import Direction

T = TypeVar("T")
Span = tuple[int, int]


class Mention(Struct, Generic[T], frozen=True):
    """A value, and where the text gives it."""

    start: int
    end: int
    value: T


Figures = Sequence[Mention[Decimal]]


class FactorName(Enum):
    """What a letter calls a figure."""

    PVUC = auto()
    PVU = auto()  # most carriers' word for their PVUC, though the tariff keeps it for the combined factor
    PVUT = auto()
    PIU = auto()
    OTHER = auto()


PVUC_NAMES = (FactorName.PVUC, FactorName.PVU)


class Weight(IntEnum):
    """How firmly a letter states a figure. The greater weight wins."""

    IGNORED = auto()  # replaced, denied, or only an example
    UNCLEAR = auto()
    FORMER = auto()  # said of an earlier letter or time, so never filled in
    PAST = auto()
    CURRENT = auto()
    STATED = auto()
    NEW = auto()


class Statement(Struct, frozen=True, kw_only=True):
    """A figure in a letter, with what its own sentence or row says of it."""

    figure: Mention[Decimal]
    start: int  # of its sentence or row
    end: int
    name: FactorName | None
    weight: Weight
    # Each is empty if the letter does not say, and None if it contradicts itself.
    directions: tuple[Direction, ...] | None = ()
    companies: tuple[str, ...] | None = ()
    carriers: tuple[str, ...] | None = ()
    states: tuple[str, ...] | None = ()


def between(mentions: Sequence[Mention[T]], start: int, end: int) -> Sequence[Mention[T]]:
    """`mentions` must be in the order of the text."""
    first, last = (bisect_left(mentions, place, key=lambda mention: mention.start) for place in (start, end))
    return mentions[first:last]


def values_of(mentions: Sequence[Mention[T]]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(mention.value for mention in mentions))
