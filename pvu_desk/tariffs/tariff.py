"""A tariff: its first filing, and later revisions that each restate only what they change."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.tariffs.terms import FACTOR_DIRECTIONS, DirectionTerms, RuleValue, Terms
from pvu_desk.vocabulary import Direction


class Revision(Struct, frozen=True):
    effective: date
    title: str
    values: Mapping[str, RuleValue]
    clauses: Mapping[str, str]
    issued: date | None = None  # where its sheets came out before they took effect

    def is_issued_by(self, day: date) -> bool:
        return min(self.issued or self.effective, self.effective) <= day


class Tariff(Struct, frozen=True, dict=True):
    id: str
    name: str
    citation: str
    revisions: tuple[Revision, ...]

    @cached_property
    def change_days(self) -> tuple[date, ...]:
        return tuple(revision.effective for revision in self.revisions[1:])

    @cached_property
    def editions(self) -> tuple[Terms, ...]:
        """The full terms after each revision."""
        values: dict[str, Any] = {}
        clauses: dict[str, str] = {}
        editions = []
        for revision in self.revisions:
            values |= revision.values
            clauses = clauses | dict(revision.clauses)
            directions = {
                direction: DirectionTerms(
                    **{key.partition(".")[2]: value for key, value in values.items() if key.startswith(f"{direction}.")}
                )
                for direction in FACTOR_DIRECTIONS
            }
            general = {key: value for key, value in values.items() if "." not in key}
            editions.append(Terms(**general, directions=directions, clauses=clauses))
        return tuple(editions)

    @cached_property
    def factor_directions(self) -> tuple[Direction, ...]:
        """The directions that have a factor in any revision."""
        return tuple(
            direction
            for direction in FACTOR_DIRECTIONS
            if any(terms.directions[direction].factor for terms in self.editions)
        )

    @property
    def effective(self) -> date:
        return self.revisions[0].effective

    @property
    def latest(self) -> Terms:
        return self.editions[-1]

    def on(self, day: date) -> Terms:
        """The first filing also serves the days before it, since its factors reach back."""
        return self.editions[bisect_right(self.change_days, day)]

    def as_issued_by(self, day: date) -> "Tariff":
        """The same rules, without the clauses of sheets that came out later, which no letter of that day can cite."""
        if self.revisions[-1].is_issued_by(day):
            return self
        revisions = (
            revision if revision.is_issued_by(day) else replace(revision, clauses={}) for revision in self.revisions
        )
        return Tariff(self.id, self.name, self.citation, tuple(revisions))

    def factor_direction(self, direction: Direction) -> Direction:
        """The direction of the factor that serves these minutes, or these facilities."""
        if Direction.BOTH in self.factor_directions:
            return Direction.BOTH
        if direction != Direction.FACILITIES:
            return direction
        return Direction.ORIGINATING if self.factor_directions == (Direction.ORIGINATING,) else Direction.TERMINATING

    def introduced(self, direction: Direction) -> date:
        """The effective date of the first revision with a factor for this direction."""
        pairs = zip(self.revisions, self.editions, strict=True)
        return next((revision.effective for revision, terms in pairs if terms.directions[direction].factor), date.max)

    def cite(self, clause: str) -> str:
        return f"{self.citation}, {clause}" if clause else self.citation
