"""Proposing a letter's figures. What the letter leaves in doubt is offered with its passage, and not filled in."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import product

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import plain
from pvu_desk.intake.letters.assigning import lists_of
from pvu_desk.intake.letters.complaints import complaint_in
from pvu_desk.intake.letters.dates import letter_dates
from pvu_desk.intake.letters.figures import Section, read_figures
from pvu_desk.intake.letters.parties import NOT_ON_FILE, Parties, is_unknown_cic
from pvu_desk.intake.letters.parts import Part
from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.proposal import Entry, Proposal, Proposals, fill_or_offer, quote
from pvu_desk.intake.letters.quoting import is_forward, layers
from pvu_desk.intake.letters.statements import PVUC_NAMES, FactorName, Mention, Statement, Weight, values_of
from pvu_desk.intake.letters.wording import numbers_near_a_factor
from pvu_desk.intake.names import Names, state_key
from pvu_desk.records.book import Book
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction

_BASES = {
    "Form 477": Phrase("form ?477", example="The factor comes from our «Form 477»."),
    "Traffic study": Phrase(r"traffic stud\w+", example="It is based on a «traffic study»."),
    "Call detail": Phrase(r"call[\s-]+detail", example="We used our «call detail» for March."),
}
_LONGEST_LETTER = 300  # lines
_OUTDATED_BY = {
    Weight.NEW: (Weight.FORMER, Weight.PAST, Weight.CURRENT),
    Weight.STATED: (Weight.FORMER, Weight.PAST),
    Weight.CURRENT: (Weight.FORMER, Weight.PAST),
}
_PickParties = Callable[[Parties], Sequence[Mention[str]]]
_WORD_FOR_A_FACTOR = Pattern(r"(?i)PVU|PIU|percent", example="The «percent» of VoIP minutes is 40.")
_SAID_OF_THE_SENDER = Pattern(r"(?i)\b(?:our|we)\b[^%]*$", example="With your PVUT of 10%, «our PVU is »40%.")


class _Subject(Struct, frozen=True):
    """Whose factor a figure is. A blank is not known."""

    company: str
    cic: str
    direction: str

    def covers(self, other: "_Subject") -> bool:
        pairs = (self.company, other.company), (self.cic, other.cic), (self.direction, other.direction)
        return all(mine in ("", theirs) for mine, theirs in pairs)


class _Figure(Struct, frozen=True):
    section: Section
    statement: Statement
    subject: _Subject

    def proposal(self, column: str) -> Proposal:
        statement, figure = self.statement, self.statement.figure
        passage = quote(self.section.text, figure.start, figure.end, (statement.start, statement.end))
        return Proposal(
            column, plain(figure.value), passage, part=self.section.part, start=figure.start, end=figure.end
        )


def propose(parts: Sequence[Part], names: Names) -> Proposals:
    """There is always at least one entry, though it may be empty."""
    book = names.book
    sections = read_sections(parts, names)
    figures = [
        _Figure(section, statement, subject)
        for section in sections
        for statement in _doubting_plain_pvu(section)
        for subject in _subjects(book, statement, section, sections)
    ]
    complaint = complaint_in(sections)
    factors, offered = [], []
    for subject in _reported(figures, sections, book):
        own = [figure for figure in figures if figure.subject.covers(subject)]
        source = max(
            own, key=lambda figure: (figure.statement.name in PVUC_NAMES, figure.statement.weight), default=None
        )
        first = (
            source.section
            if source
            else next((section for section in sections if parts[section.part].content), sections[0])
        )
        ordered = sorted(sections, key=lambda section: section is not first)
        states = {company.state for name, company in book.companies.items() if subject.company in ("", name)} or {""}
        found = [
            _party("company", subject.company, ordered, source, pick=lambda parties: parties.companies),
            _party("cic", subject.cic, ordered, source, pick=lambda parties: parties.carriers),
            _direction(subject, source),
            _factor(own, figures, sections, sure=complaint is None),
            _decide("piu", [figure for figure in own if figure.statement.name is FactorName.PIU]),
            *letter_dates(parts, ordered, sorted(states)),
        ]
        factors.append([proposal for entry in found for proposal in entry.filled])
        offered.append([proposal for entry in found for proposal in entry.offered])
    return Proposals(list(_basis(sections))[:1], factors, offered, complaint)


def read_sections(parts: Sequence[Part], names: Names) -> list[Section]:
    """Quoted mail counts only when nothing else gives a factor, and is filled in only if it was forwarded."""
    layered = [layers("" if _is_support(part) else part.text) for part in parts]
    sections = [read_figures(position, texts[0], names) for position, texts in enumerate(layered)]
    if any(section.has_factor for section in sections):
        return sections
    for position, texts in enumerate(layered):
        for depth, text in enumerate(texts[1:]):
            quoted = replace(read_figures(position, text, names), is_quoted=True)
            if quoted.has_factor:
                has_unread = any(part.remark for part in parts if part.name.lower().endswith(".pdf"))
                if depth or has_unread or not is_forward(parts[position].text):
                    statements = [
                        replace(statement, weight=min(statement.weight, Weight.UNCLEAR))
                        for statement in quoted.statements
                    ]
                    quoted = replace(quoted, statements=statements)
                return [*sections, quoted]
    return sections


def _is_support(part: Part) -> bool:
    """A long list that names no factor, such as call detail, says nothing of the letter's figures."""
    return part.text.count("\n") > _LONGEST_LETTER and not _WORD_FOR_A_FACTOR.search(part.text)


def _doubting_plain_pvu(section: Section) -> Iterator[Statement]:
    """Beside a PVUT, a plain “PVU” may be the combined factor."""
    named = {statement.name for statement in section.statements if statement.weight > Weight.IGNORED}
    for statement in section.statements:
        is_own = _SAID_OF_THE_SENDER.search(section.text[statement.start : statement.figure.start])
        if statement.name is FactorName.PVU and FactorName.PVUT in named and FactorName.PVUC in named:
            continue
        if statement.name is FactorName.PVU and FactorName.PVUT in named and not is_own:
            statement = replace(statement, weight=min(statement.weight, Weight.UNCLEAR))
        yield statement


def _parties_throughout(section: Section, sections: Sequence[Section], pick: _PickParties) -> tuple[str, ...]:
    """The party, or the list of parties, that a whole part is about; failing that, the whole file."""
    for scope in ([section], sections):
        lists = {
            values_of(listed)
            for searched in scope
            for listed in lists_of(
                searched.text, [party for party in pick(searched.parties) if party not in searched.parties.nicknames]
            )
        }
        everyone = {value for listed in lists for value in listed}
        # Another telephone company may be named in passing, but a CIC that is not on file is a doubt.
        known = {value for value in everyone if not value.startswith(NOT_ON_FILE) or is_unknown_cic(value)} or everyone
        if len(known) == 1:
            return tuple(known)
        if known:
            return next((listed for listed in sorted(lists) if known <= set(listed)), ("",))
    return ()


def _subjects(book: Book, statement: Statement, section: Section, sections: Sequence[Section]) -> Iterator[_Subject]:
    carriers = ("",) if statement.carriers is None else statement.carriers
    carriers = carriers or _parties_throughout(section, sections, lambda parties: parties.carriers) or ("",)
    for company, cic in product(_companies(book, statement, section, sections), carriers):
        taken = book.tariff_of(company).factor_directions if company in book.companies else ()
        directions = _directions(statement, section, sections)
        if Direction.BOTH in taken and set(MINUTE_DIRECTIONS) <= set(directions):
            directions = (Direction.BOTH,)
        if not directions and len(taken) == 1 and not any(other.directions for other in sections):
            directions = tuple(taken)
        yield from (_Subject(company, cic, direction) for direction in directions or ("",))


def _companies(book: Book, statement: Statement, section: Section, sections: Sequence[Section]) -> tuple[str, ...]:
    if statement.companies is None or statement.states is None:
        return ("",)
    named = statement.companies or _parties_throughout(section, sections, lambda parties: parties.companies)
    named = named or (tuple(book.companies) if len(book.companies) == 1 else ("",))
    if not statement.states:
        return named
    there = [name for name, company in book.companies.items() if state_key(company.state) in ("", *statement.states)]
    if named == ("",) and there:
        return (there[0] if len(there) == 1 else "",)
    return tuple(name for name in named if name in there) or (NOT_ON_FILE,)


def _directions(statement: Statement, section: Section, sections: Sequence[Section]) -> tuple[Direction, ...]:
    if statement.directions is None:
        return ()
    directions = statement.directions
    if not directions and statement.name in PVUC_NAMES:
        scope = [section] if section.directions else sections
        lists = {
            frozenset(values_of(listed))
            for searched in scope
            for listed in lists_of(searched.text, searched.directions)
        }
        lists.discard(frozenset([Direction.FACILITIES]))
        is_said_of_another = any(other.directions and other.name in PVUC_NAMES for other in section.statements)
        if len(lists) == 1 and not (is_said_of_another and len(min(lists)) > 1):
            directions = tuple(sorted(lists.pop()))
    return tuple(MINUTE_DIRECTIONS) if Direction.BOTH in directions else directions


def _reported(figures: list[_Figure], sections: Sequence[Section], book: Book) -> list[_Subject]:
    """The subjects that the letter gives a factor for, each as exactly as it is ever said."""
    ours = [figure for figure in figures if not figure.subject.company.startswith(NOT_ON_FILE)]
    counted = [figure for figure in ours if figure.statement.weight > Weight.IGNORED]
    named = [figure for figure in counted if figure.statement.name in PVUC_NAMES]
    subjects = list(
        dict.fromkeys(figure.subject for figure in named or [figure for figure in counted if not figure.statement.name])
    )
    if subjects:
        return [
            subject for subject in subjects if not any(subject != other and subject.covers(other) for other in subjects)
        ]
    nothing = Statement(figure=Mention(0, 0, Decimal(0)), start=0, end=0, name=None, weight=Weight.IGNORED)
    subject = next(_subjects(book, nothing, sections[0], sections))
    return [_Subject("" if subject.company.startswith(NOT_ON_FILE) else subject.company, subject.cic, "")]


def _factor(own: list[_Figure], everything: list[_Figure], sections: Sequence[Section], *, sure: bool) -> Entry:
    """With no figure to fill in, whatever might be the factor is offered."""
    candidates = [figure for figure in own if figure.statement.name in (*PVUC_NAMES, None)]
    if not any(figure.statement.weight > Weight.IGNORED for figure in candidates):
        mentioned = [figure for figure in everything if figure.statement.name not in (FactorName.PIU, FactorName.OTHER)]
        return fill_or_offer(
            [*(figure.proposal("pvuc") for figure in mentioned), *_loose_numbers(sections)], sure=False
        )
    found = _decide("pvuc", candidates)
    is_whole = all(proposal.value.isdigit() for proposal in found.filled)
    return found if sure and is_whole else Entry([], [*found.filled, *found.offered])


def _loose_numbers(sections: Sequence[Section]) -> Iterator[Proposal]:
    """Numbers that the reader could not place in a statement."""
    for section in sections:
        placed = [statement.figure for statement in section.statements]
        for number in numbers_near_a_factor(section.text):
            if not any(figure.start <= number.start < figure.end for figure in placed):
                yield section.proposal("pvuc", plain(number.value), number.start, number.end)


def _decide(column: str, figures: list[_Figure]) -> Entry:
    """A figure that the letter replaces gives way. Any other two that differ are both in doubt."""
    counted = [figure for figure in figures if figure.statement.weight > Weight.IGNORED]
    best = max((figure.statement.weight for figure in counted if figure.statement.name), default=Weight.UNCLEAR)
    rivals = [figure for figure in counted if figure.statement.weight not in _OUTDATED_BY.get(best, ())]
    rivals.sort(key=lambda figure: (not figure.statement.name, -figure.statement.weight))
    if rivals and best <= Weight.CURRENT:
        # “Our current factor is…” leads up to another, however that one is put.
        last = rivals[-1]
        rivals += [
            figure
            for figure in figures
            if figure.section is last.section
            and figure.statement.start > last.statement.start
            and figure.statement.weight is Weight.IGNORED
        ]
    is_possible = all(figure.statement.figure.value <= 100 for figure in rivals)
    return fill_or_offer([figure.proposal(column) for figure in rivals], sure=best > Weight.FORMER and is_possible)


def _party(
    column: str, value: str, sections: Sequence[Section], source: _Figure | None, *, pick: _PickParties
) -> Entry:
    found = [
        section.proposal(column, mention.value, mention.start, mention.end)
        for section in sections
        for mention in pick(section.parties)
        if not mention.value.startswith(NOT_ON_FILE)
    ]
    if is_unknown_cic(value) and source:
        found.insert(
            0, Proposal(column, value.removeprefix(NOT_ON_FILE), "This CIC is not on file.", source.section.part)
        )
    if not value or value.startswith(NOT_ON_FILE):
        return fill_or_offer(found, sure=False)
    near = source.statement.start if source else 0
    matching = [proposal for proposal in found if proposal.value == value]
    matching.sort(key=lambda proposal: (proposal.part != sections[0].part, abs(proposal.start - near)))
    return Entry(matching[:1] or [Proposal(column, value, "")], [])


def _direction(subject: _Subject, source: _Figure | None) -> Entry:
    if not source or not subject.direction:
        return Entry([], [])
    matching = [mention for mention in source.section.directions if mention.value == subject.direction]
    place = min(matching, key=lambda mention: abs(mention.start - source.statement.figure.start), default=None)
    passage = source.proposal("direction")
    return Entry(
        [replace(passage, value=subject.direction, start=place.start if place else 0, end=place.end if place else 0)],
        [],
    )


def _basis(sections: Sequence[Section]) -> Iterator[Proposal]:
    for section, (basis, pattern) in product(sections, _BASES.items()):
        if found := pattern.search(section.text):
            yield section.proposal("basis", basis, *found.span())
