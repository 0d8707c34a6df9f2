"""Finding the tables in a letter's text: their headings, rows and cells."""

from collections.abc import Iterator

from msgspec import Struct

from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.statements import FactorName, Mention, values_of
from pvu_desk.intake.letters.wording import directions_in, names_in, percents_in, weight_of_label
from pvu_desk.vocabulary import Direction

Cell = Mention[str]

_HEADING_WORD = Phrase(
    r"\b(?:(?:current|new|prior|previous|old|revised) )?(?:(?:orig|term)\w*\.? )?"
    r"(?:[OT]-?)?(?:PVU(?:-?[CT])?|PIU|PL[UF])\b"
    r"(?: ?\(?%\)?)?|\b(?:state|CIC|OCN|ACNA|LEC|company|carrier|direction|factor|originating|terminating|orig|term"
    r"|current|new|prior|previous|old|revised)\b",
    example="State «Term PVU %» PIU",
)
_HEADING_OF_A_COUNT_OR_CODE = Phrase(
    r"\b(?:minutes|MOUs?|date|rate|lines|calls|period|quarter ended|basis|CIC|OCN)\b(?!.*%)",
    example="Terminating «minutes»",
)
_LABEL_HEADING = Phrase(
    r"(?:state|CIC|OCN|ACNA|I?LEC|company|carrier|direction)(?: name)?", example="«Company name»\tPVU"
)
_RULED_LINE = Pattern(r"[\s|+=:_-]*", example="«|---|---|»")
NUMBER = Pattern(r"(\d{1,3}(?:\.\d+)?|\.\d+)", example="WA\t«37.5»")
_TAB_OR_BAR_CELL = Pattern(r"(?:^|(?<=[\t|]))[^\t|]*", example="WA\t«Term PVU»\t40%")
_COMMA_CELL = Pattern(r"(?:^|(?<=,))[^,]*", example="WA,«65%»,40%")
_SPACED_CELL = Pattern(r"\S+(?: \S+)*", example="«Cedar Sample Telephone»   41%")
_NOT_COMMA_SEPARATED = Pattern(r", |\b\d{1,3},\d{3}\b|  ", example="We have «3,700» VoIP lines.")
_SIGN_OF_A_SENTENCE = Pattern(r"[a-z]{5}\.(?:\s|$)|\b(?:is|are)\b", example="The PVU and PIU «are» below.")
_PERCENTAGE_HEADING = Pattern(r"(?i)%|\b(?:factor|percent\w*|value)\b", example="Direction\t«Percentage»")
_LINE = Pattern(r"[^\n]+", example="State\tPVU\n«WA\t40%»")
_NOT_APPLICABLE = Pattern(r"(?i)\bn/?a\b|\bnone\b", example="Originating PVU\t«N/A»")
_DIGIT_OR_PUNCTUATION = Pattern(r"[\d:.]", example="Sincerely«:»")
_TITLE_OF_AN_EXAMPLE_OR_OLD_TABLE = Pattern(
    r"(?i)example|illustrat|^(?:our )?(?:previous|prior|old|last)\b", example="«Our previous» factors"
)
_WORD_OF_A_SENTENCE = Pattern(r"(?i)\b(?:is|are|was|be|our|we)\b", example="«We» will send a study.")
_ENDS_IN_A_FIGURE = Pattern(r"(?:\d ?%|\s\d{1,3})\s*$", example="WA 65% 4«0%»")
_FIGURE_ALONE = Pattern(r"[\d.]+ ?%?$", example="«40%»")
_PERCENTAGE_OR_BLANK = Pattern(r"(?i)(?<![\w./-])(?:[\d.]+ ?%|N/?A\b)", example="WA «N/A» 40%")
_WHOLE_NUMBER_TO_100 = Pattern(r"(?<![\w./,-])(?:[1-9]?\d|100)(?![\w./,-])", example="0901 WA «40»")


class Table(Struct, kw_only=True):
    headings: list[str]
    topic: FactorName | None  # the factor that the words around it speak of
    is_ignored: bool  # an example, or the factors of an earlier time
    rows: list[list[Cell]] = []


def _cells(line: str, offset: int) -> list[Cell]:
    if "\t" in line or "|" in line:
        inner = line.rstrip(" ").removesuffix("|") if line.lstrip().startswith("|") else line
        first = inner.index("|") + 1 if line.lstrip().startswith("|") and "|" in inner else 0
        found = list(_TAB_OR_BAR_CELL.finditer(inner, first))
    elif line.count(",") > 1 and not _NOT_COMMA_SEPARATED.search(line):
        found = list(_COMMA_CELL.finditer(line))
    else:
        found = list(_SPACED_CELL.finditer(line))
    return [Mention(offset + match.start(), offset + match.end(), match[0].strip()) for match in found]


def cells_under(text: str, heading: Pattern) -> Iterator[Cell]:
    """The cells of every column with such a heading, whatever else its table holds."""
    position: int | None = None
    for line in _LINE.finditer(text):
        cells = _cells(line[0], line.start())
        if len(cells) < 2:
            position = position if _RULED_LINE.fullmatch(line[0]) else None
        elif headed := [at for at, cell in enumerate(cells) if heading.fullmatch(cell.value)]:
            position = headed[0]
        elif position is not None and position < len(cells):
            yield cells[position]


def _headings(line: str) -> list[str]:
    """Empty, unless the line is a row of headings."""
    cells = [cell.value for cell in _cells(line, 0)]
    if len(cells) == 1 and not _HEADING_WORD.sub("", line).strip(" ,"):
        cells = _HEADING_WORD.findall(line)
    if (
        len(list(filter(None, cells))) < 2
        or percents_in(line, 0, len(line))
        or any(NUMBER.fullmatch(cell) or cell.endswith(":") or len(cell) > 60 for cell in cells)
        or _SIGN_OF_A_SENTENCE.search(line)
    ):
        return []
    return cells if any(map(heads_percentages, cells[1:])) or factor_named_by(cells[0]) else []


def factor_named_by(label: str) -> FactorName | None:
    found = values_of(names_in(label, 0, len(label)))
    return found[0] if len(found) == 1 else None


def directions_named_by(label: str) -> tuple[Direction, ...]:
    return values_of(directions_in(label, 0, len(label)))


def heads_percentages(heading: str) -> bool:
    if factor_named_by(heading):
        return True
    is_percentage = directions_named_by(heading) or weight_of_label(heading) or _PERCENTAGE_HEADING.search(heading)
    return bool(is_percentage) and not _HEADING_OF_A_COUNT_OR_CODE.search(heading)


def _join_two_heading_lines(upper: list[str], lower: list[str]) -> list[str]:
    """Headings on two lines, where one above may span several below."""
    spanning = [heading for heading in upper if heads_percentages(heading)]
    spanned = [position for position, heading in enumerate(lower) if heads_percentages(heading)]
    is_even = spanning and len(spanned) % len(spanning) == 0
    # A heading as tall as both lines is written only in the first.
    tall = (
        [heading for heading in upper if heading and heading not in spanning]
        if is_even and len(spanned) == len(list(filter(None, lower)))
        else []
    )
    if len(upper) == len(lower) and not (tall and all(lower)):
        for position in range(1, len(upper)):
            upper[position] = upper[position] or upper[position - 1]
        return [f"{top} {bottom}".strip() for top, bottom in zip(upper, lower, strict=True)]
    for count, position in enumerate(spanned) if is_even else ():
        lower[position] = f"{spanning[count * len(spanning) // len(spanned)]} {lower[position]}"
    return [*tall, *filter(None, lower)] if tall else lower


def find_tables(text: str) -> list[Table]:
    tables: list[Table] = []
    table: Table | None = None
    for line in _LINE.finditer(text):
        if _RULED_LINE.fullmatch(line[0]):
            continue
        cells = _cells(line[0], line.start())
        headings = _headings(line[0])
        if table and not table.rows and not headings and all(_LABEL_HEADING.fullmatch(cell.value) for cell in cells):
            table.headings[:0] = [cell.value for cell in cells]  # tall headings, printed halfway between two lines
        elif table and not headings and _is_row(line[0], cells, table):
            table.rows.append(cells)
        elif table and headings and not table.rows and not _NOT_APPLICABLE.search(line[0]):
            table.headings = _join_two_heading_lines(table.headings, headings)
        elif (
            table and table.rows and len(cells) == 1 and len(line[0]) < 30 and not _DIGIT_OR_PUNCTUATION.search(line[0])
        ):
            continue  # the rest of a wrapped cell, or a heading between rows
        elif table and headings and table.rows and not any(map(heads_percentages, headings[1:])):
            continue
        else:
            table = _new_table(text, line.start(), headings) if headings else None
            tables += [table] if table else []
    return tables


def _new_table(text: str, start: int, headings: list[str]) -> Table:
    above = text[max(start - 300, 0) : start]
    named = {mention.value for mention in names_in(above, 0, len(above)) or names_in(text, start, start + 2000)} - {
        FactorName.OTHER
    }
    title = above.strip().rpartition("\n")[2]
    is_ignored = bool(_TITLE_OF_AN_EXAMPLE_OR_OLD_TABLE.search(title))
    return Table(headings=headings, topic=named.pop() if len(named) == 1 else None, is_ignored=is_ignored)


def _is_row(line: str, cells: list[Cell], table: Table) -> bool:
    if _WORD_OF_A_SENTENCE.search(line) and len(cells) < max(len(table.headings), 3):
        return False
    return len(cells) > 1 or (bool(_ENDS_IN_A_FIGURE.search(line)) and ":" not in line)


def cells_by_heading(text: str, table: Table, row: list[Cell]) -> list[tuple[str, Cell]] | None:
    """Each cell under its heading; None when a blank cell leaves that unsure."""
    headings = table.headings
    if len(row) == len(headings) + 1 and heads_percentages(headings[0]) and not _FIGURE_ALONE.match(row[0].value):
        headings = ["", *headings]
    if len(row) == len(headings) and all(len(percents_in(text, cell.start, cell.end)) < 2 for cell in row):
        return list(zip(headings, row, strict=True))
    start, end = row[0].start, row[-1].end
    percentage_headings = [
        heading
        for position, heading in enumerate(headings)
        if heads_percentages(heading) and (position or heading.lower() != "factor")
    ]
    found = list(_PERCENTAGE_OR_BLANK.finditer(text, start, end))
    found = found or list(_WHOLE_NUMBER_TO_100.finditer(text, start, end))
    if not found or len(found) != len(percentage_headings):
        return None
    label = Mention(start, found[0].start(), text[start : found[0].start()].strip())
    others = [heading for heading in headings if heading not in percentage_headings]
    cells = [Mention(*match.span(), match[0]) for match in found]
    return [(others[0] if len(others) == 1 else "", label), *zip(percentage_headings, cells, strict=True)]
