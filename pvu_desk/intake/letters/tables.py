"""The figures in a letter's tables, each read by its column's heading and its row's labels."""

from collections.abc import Iterator
from decimal import Decimal

from pvu_desk.intake.letters.parties import NOT_ON_FILE, Parties, parties_in
from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.statements import Mention, Statement, Weight, between, values_of
from pvu_desk.intake.letters.table_layout import (
    NUMBER,
    Cell,
    Table,
    cells_by_heading,
    directions_named_by,
    factor_named_by,
    find_tables,
    heads_percentages,
)
from pvu_desk.intake.letters.wording import as_percent, parse_number, percents_in, weight_of_label
from pvu_desk.intake.names import Names, is_state, state_key
from pvu_desk.records.values import parse_code
from pvu_desk.vocabulary import Direction

_COMPANY_HEADING = Phrase(r"\b(?:I?LEC|company|telco|telephone|study area|entity)\b", example="«Study area»\tPVU")
_DIRECTION_CODES = {"o": Direction.ORIGINATING, "t": Direction.TERMINATING, "both": Direction.BOTH}
_STARTS_WITH_A_FIGURE = Pattern(r"[\d.]+ ?(?:%|$)", example="«40%» (revised)")
_NOTES_HEADING = Pattern(r"(?i)note|comment|basis", example="PVU\t«Basis»")
_WORD_CHARACTER = Pattern(r"\w", example="40% (§«2»)")
_CIC_HEADING = Pattern(r"(?i)\bCICs?\b", example="«CIC»\tPVU")
_LIST_OF_CICS = Pattern(r"\d{3,4}(?:\s*[,/&]\s*\d{3,4})*", example="«0901, 0902»\t40%")
_CIC = Pattern(r"\d+", example="0901, «0902»")
_OCN_HEADING = Pattern(r"(?i)\bOCN\b", example="«OCN»\tPVU")
_OCN = Pattern(r"\w{4}", example="«991A»\t40%")
_STATE_HEADING = Pattern(r"(?i)\bst(?:ate)?\b", example="«State»\tPVU")
_CARRIER_HEADING = Pattern(r"(?i)\b(?:carrier|IXC|customer)\b", example="«IXC»\tPVU")


def statements_in_tables(text: str, parties: Parties, names: Names) -> Iterator[Statement]:
    for table in find_tables(text):
        above: Statement | None = None
        # Where the corner names the factor, each column may be a party's.
        party_headings = table.headings[1:] if factor_named_by(table.headings[0]) else []
        owners = {heading: parties_in(heading, names) for heading in party_headings}
        for row in table.rows:
            for statement in _statements_in_row(
                text, table, row, parties=parties, names=names, owners=owners, above=above
            ):
                yield statement
                above = statement


def _statements_in_row(
    text: str,
    table: Table,
    row: list[Cell],
    *,
    parties: Parties,
    names: Names,
    owners: dict[str, Parties],
    above: Statement | None,
) -> Iterator[Statement]:
    start, end = row[0].start, row[-1].end
    aligned = cells_by_heading(text, table, row)
    pairs = aligned or [("", cell) for cell in row]
    companies, carriers, states = _row_parties(pairs, parties, names)
    if above and not (row[0].value and (companies or carriers or states)):  # a merged cell is written once
        companies, carriers = companies or above.companies or (), carriers or above.carriers or ()
        states = states or above.states or ()
    label = "\t".join(
        cell.value
        for heading, cell in pairs
        if not _STARTS_WITH_A_FIGURE.match(cell.value) and not _NOTES_HEADING.search(heading)
    )
    row_directions = directions_named_by(label) or tuple(
        _DIRECTION_CODES[word] for word in label.lower().split("\t") if word in _DIRECTION_CODES
    )
    for heading, cell in pairs:
        owner = owners.get(heading, Parties())
        topic = table.topic if heads_percentages(heading) else None
        if owner.companies or owner.carriers or owner.states:
            topic = factor_named_by(table.headings[0])
        name = factor_named_by(heading) or factor_named_by(label) or topic
        weight = min(filter(None, (weight_of_label(heading), weight_of_label(label))), default=Weight.STATED)
        if table.is_ignored:
            weight = Weight.IGNORED
        if not aligned or (factor_named_by(label) or name) is not name:
            weight = min(weight, Weight.UNCLEAR)
        directions = directions_named_by(heading) or row_directions
        agreed = directions if not row_directions or set(directions) <= set(row_directions) else None
        for figure, cap in _cell_figures(text, heading, cell):
            yield Statement(
                figure=figure,
                start=start,
                end=end,
                name=name,
                weight=min(weight, cap),
                directions=agreed,
                companies=values_of(owner.companies) or companies,
                carriers=values_of(owner.carriers) or carriers,
                states=values_of(owner.states) or states,
            )


def _cell_figures(text: str, heading: str, cell: Cell) -> Iterator[tuple[Mention[Decimal], Weight]]:
    """Each with the most weight that it can have: words beside it in the cell leave it unclear."""
    if heads_percentages(heading) and NUMBER.fullmatch(cell.value) and parse_number(cell.value) <= 100:
        yield as_percent(Mention(cell.start, cell.end, parse_number(cell.value)), Weight.NEW)
    for figure in percents_in(text, cell.start, cell.end):
        has_words = _WORD_CHARACTER.search(text[cell.start : figure.start] + text[figure.end : cell.end])
        yield figure, Weight.UNCLEAR if has_words else Weight.NEW


def _row_parties(
    pairs: list[tuple[str, Cell]], parties: Parties, names: Names
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    start, end = pairs[0][1].start, pairs[-1][1].end
    companies, carriers, states = (
        list(values_of(between(mentions, start, end)))
        for mentions in (parties.companies, parties.carriers, parties.states)
    )
    for heading, cell in pairs:
        value = cell.value
        is_named = between(parties.companies, cell.start, cell.end) or between(parties.carriers, cell.start, cell.end)
        if not value or factor_named_by(heading):
            continue
        if _CIC_HEADING.search(heading) and _LIST_OF_CICS.fullmatch(value):
            carriers = [names.carrier(code) or NOT_ON_FILE + parse_code(code) for code in _CIC.findall(value)]
        elif _OCN_HEADING.search(heading) and _OCN.fullmatch(value):
            if company := names.company(value):
                companies = [company.company]
            elif not companies and names.knows_company_ocns and not names.carrier(value):
                companies = [NOT_ON_FILE + value]
        elif is_state(value) and _STATE_HEADING.search(heading):
            states = [state_key(value)]
        elif not is_named and not directions_named_by(value) and _COMPANY_HEADING.search(heading) and not companies:
            companies = [NOT_ON_FILE + value]
        elif not is_named and not carriers and _CARRIER_HEADING.search(heading):
            carriers = [NOT_ON_FILE + value]
    return tuple(companies), tuple(carriers), tuple(states)
