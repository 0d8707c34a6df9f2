"""What is proposed from a letter, and where the letter says it."""

from msgspec import Struct

_QUOTED_CHARACTERS = 70


class Proposal(Struct, frozen=True):
    """A value for one column of a letter record, with the passage that gives it."""

    column: str
    value: str
    passage: str
    part: int = 0  # which part of the file
    start: int = 0  # of the words in that part's text; no words for a message's own date
    end: int = 0


class Entry(Struct, frozen=True):
    """One letter record to be."""

    filled: list[Proposal]
    offered: list[Proposal]  # the candidates for what is in doubt

    @property
    def has_marks(self) -> bool:
        return any(proposal.end for proposal in self.filled)

    def value(self, column: str) -> str | None:
        return next((proposal.value for proposal in self.filled if proposal.column == column), None)


class Proposals(Struct, frozen=True):
    common: list[Proposal]
    factors: list[list[Proposal]]  # one for each company, carrier and direction that the letter reports
    offered: list[list[Proposal]] = []  # for each of those
    complaint: Proposal | None = None  # the words that make the file a claim, and so not a new factor

    @property
    def entries(self) -> list[Entry]:
        return [
            Entry([*self.common, *filled], offered) for filled, offered in zip(self.factors, self.offered, strict=True)
        ]


class Contact(Struct, frozen=True):
    """Columns of a carrier's record, as its letter gives them."""

    title: str  # such as “mailing address”
    values: dict[str, str]
    is_certain: bool  # the letter ties them to this carrier

    @property
    def text(self) -> str:
        if "address" in self.values:
            return "{address}, {city}, {state} {zip}".format_map(self.values)
        (text,) = self.values.values()
        return text


def quote(text: str, start: int, end: int, within: tuple[int, int] | None = None) -> str:
    """The words with those around them, as far as their line or the given sentence goes."""
    first, last = within or (text.rfind("\n", 0, start) + 1, (text + "\n").find("\n", end))
    before, after = text[first:start], text[end:last]
    if len(before) > _QUOTED_CHARACTERS:
        before = "…" + before[-_QUOTED_CHARACTERS:].partition(" ")[2]
    if len(after) > _QUOTED_CHARACTERS // 2:
        after = after[: _QUOTED_CHARACTERS // 2].rpartition(" ")[0] + "…"
    return " ".join((before + text[start:end] + after).split())


def fill_or_offer(candidates: list[Proposal], sure: bool = True) -> Entry:
    """Filled in when all agree, and otherwise offered."""
    distinct = list({candidate.value: candidate for candidate in reversed(candidates)}.values())
    distinct.sort(key=candidates.index)
    return Entry(distinct, []) if sure and len(distinct) == 1 else Entry([], distinct)
