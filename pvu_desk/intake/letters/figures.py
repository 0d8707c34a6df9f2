"""Every figure in one stretch of text, with whose it is and for which direction, as far as the text says."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.intake.letters.assigning import lists_of
from pvu_desk.intake.letters.parties import Parties, parties_in
from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.proposal import Proposal, quote
from pvu_desk.intake.letters.prose import sentences, statements_in_prose
from pvu_desk.intake.letters.quoting import blanked
from pvu_desk.intake.letters.statements import PVUC_NAMES, Mention, Statement, Weight, between, values_of
from pvu_desk.intake.letters.tables import statements_in_tables
from pvu_desk.intake.letters.wording import directions_in, plain_text
from pvu_desk.intake.names import Names
from pvu_desk.vocabulary import Direction

T = TypeVar("T")
_ENDS_IN_COMPANY_SUFFIX = Pattern(r"\b(?:Co|Inc|Corp|Ltd|Coop|Assn|L\.P|L\.L\.C)\.$", example="Cedar Telephone «Co.»")
_PERCENTAGE_OR_TABLE_ROW = Pattern(r"\d ?%|\t.*\t.*\t", example="Terminating PVU: 4«1%»")


class Section(Struct, frozen=True):
    """The figures and parties in one part of a file, or in one layer of a message."""

    part: int
    text: str
    statements: list[Statement]
    parties: Parties
    directions: list[Mention[Direction]]
    is_quoted: bool = False

    @property
    def has_factor(self) -> bool:
        return any(
            statement.name in (*PVUC_NAMES, None) and statement.weight > Weight.IGNORED for statement in self.statements
        )

    def proposal(self, column: str, value: str, start: int, end: int) -> Proposal:
        return Proposal(column, value, quote(self.text, start, end), part=self.part, start=start, end=end)


def read_figures(part: int, text: str, names: Names) -> Section:
    text = plain_text(text)
    parties = parties_in(text, names)
    statements = list(statements_in_tables(text, parties, names))
    characters = list(text)
    for start, end in {(statement.start, statement.end) for statement in statements}:
        characters[start:end] = blanked(text[start:end])
    prose = "".join(characters)
    statements = sorted(
        [*statements, *statements_in_prose(prose, parties)], key=lambda statement: statement.figure.start
    )
    directions = directions_in(text, 0, len(text))
    headings = [(start, end) for start, end in sentences(prose) if _is_heading(prose[start:end])]
    own_directions = _under_headings(
        text, statements, headings, directions, lambda statement: statement.directions, even_if_single=True
    )
    companies = _under_headings(text, statements, headings, parties.companies, lambda statement: statement.companies)
    carriers = _under_headings(text, statements, headings, parties.carriers, lambda statement: statement.carriers)
    states = _under_headings(text, statements, headings, parties.states, lambda statement: statement.states)
    statements = [
        replace(
            statement, directions=own_directions[at], companies=companies[at], carriers=carriers[at], states=states[at]
        )
        for at, statement in enumerate(statements)
    ]
    return Section(part=part, text=text, statements=statements, parties=parties, directions=directions)


def _is_heading(sentence: str) -> bool:
    """It says what the figures under it are about."""
    sentence = sentence.strip()
    has_period = sentence.endswith(".") and not _ENDS_IN_COMPANY_SUFFIX.search(sentence)
    is_title = len(sentence) < 90 and not has_period and not _PERCENTAGE_OR_TABLE_ROW.search(sentence)
    return is_title or sentence.endswith(":") or sentence.startswith("For ")


def _under_headings(
    text: str,
    statements: list[Statement],
    headings: list[tuple[int, int]],
    mentions: Sequence[Mention[T]],
    own: Callable[[Statement], tuple[T, ...] | None],
    *,
    even_if_single: bool = False,
) -> list[tuple[T, ...] | None]:
    """A figure falls under the heading above it, where the letter has several headings.

    With `even_if_single`, one heading is enough.
    """
    marks: list[tuple[int, tuple[T, ...] | None]] = []
    for start, end in headings if statements else ():
        if lists := lists_of(text, between(mentions, start, end)):
            is_one = len({values_of(listed) for listed in lists}) == 1
            marks.append((start, values_of(lists[0]) if is_one else None))
    found = []
    for statement in statements:
        above = bisect_right(marks, statement.start, key=lambda mark: mark[0])
        found.append(own(statement) if own(statement) != () or not above else marks[above - 1][1])
    distinct = {
        values for statement, values in zip(statements, found, strict=True) if statement.name in PVUC_NAMES and values
    }
    is_sole = even_if_single and len({values for _, values in marks}) == 1
    return found if len(distinct) > 1 or is_sole else [own(statement) for statement in statements]
