"""Where a letter names companies, carriers and states."""

import re
from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct

from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.statements import Mention, between
from pvu_desk.intake.letters.table_layout import cells_under
from pvu_desk.intake.names import Names, is_state, plain_name, state_key
from pvu_desk.records.values import parse_code

NOT_ON_FILE = "?"  # starts the name or code of a party that is not on file
_CICS_OR_OCNS = Phrase(
    r"\b(?:(?P<cic>CICs?|carrier (?:identification|ID)(?: codes?)?)|OCNs?)\b"
    r"(?:\W{0,3}(?:CIC|codes?|numbers?|no|is|are)\b)*"
    r"[^\w\n]*\n?(?P<codes>\w?\d{2,4}\w?(?:(?:,? and |, ?| ?[&/] ?)\w?\d{3,4}\w?)*)\b(?! ?%)",
    example="Re: «CICs 0901 and 0902»",
)
_TELEPHONE_COMPANY = Pattern(
    r"\b(?!(?:The|Dear|For|To|Our|Your|Local|Each|Contact|Business|Office|Daytime)\b)(?:[A-Z][\w'&-]+ ){1,3}"
    r"(?:Telephone|TELEPHONE|Cooperative|Co-?op|Telco|Tel\b)"
    r"(?! ?(?:#|[Nn]umber|No\b)|[:.\s]*(?:\+?1[ .-]?)?\(?\d{3}\)?[ .-]?\d{3}[ .-]?\d{4})",
    example="Dear «Cedar Falls Telephone»:",
)
_COMMUNICATIONS_FIRM = Pattern(
    r"\b(?:[A-Z][\w'&-]+ ){1,3}(?:(?:Telec|C)ommunications|Telecom|Networks|Broadband)\b",
    example="«Northfork Networks» has a PVU of 5%.",
)
_POSSIBLE_STATE = Pattern(
    r"\b(?:(?:New|North|South|West|Rhode) )?[A-Z][A-Za-z]+\b"
    r"(?!,? +(?:\d{5}|D\.?C|City|St\b|Street|Ave|Road|Blvd|Util|Public))",
    example="Our PVU is 18% in «South Dakota».",
)
_COPY_LINE = Pattern(r"(?im)^[ \t]*b?cc\b.*", example="«cc: Maple Sample Telephone»")
_WORD = Pattern(r"[^\W_]+", example="Cedar «Valley» Telephone")
_CODE = Pattern(r"\w*\d\w*", example="OCNs 9911 and «991A»")
_BEFORE_A_STATE_CODE = Pattern(
    r"(?:^|\n|\t|\b(?:in|for|[Ss]tate|of)\b|[|(;%,-])[ :]*$", example="Our PVU «for »OR is 18%."
)
_CIC_HEADING = Phrase(
    r"(?:(?:IXC|carrier|customer) )?CICs?(?: ?(?:#|code|no\.?|number))?"
    r"|(?:IXC|carrier)(?: (?:identification|ID))?(?: code)?",
    example="«Carrier code»\tPVU",
)


class Parties(Struct, frozen=True, kw_only=True):
    companies: Sequence[Mention[str]] = ()
    carriers: Sequence[Mention[str]] = ()
    states: Sequence[Mention[str]] = ()
    nicknames: Sequence[Mention[str]] = ()  # those of the above that are too vague to say whom a whole letter is for

    def between(self, start: int, end: int) -> "Parties":
        return Parties(
            companies=between(self.companies, start, end),
            carriers=between(self.carriers, start, end),
            states=between(self.states, start, end),
        )


def is_unknown_cic(party: str) -> bool:
    return party.startswith(NOT_ON_FILE) and party.removeprefix(NOT_ON_FILE).isdigit()


def parties_in(text: str, names: Names) -> Parties:
    book = names.book
    text = _COPY_LINE.sub(lambda match: " " * len(match[0]), text)
    ours = {name: name for name in book.companies}
    theirs = {cic: carrier.carrier for cic, carrier in book.carriers.items()}
    named = _longest([*_by_name(text, ours), *_by_name(text, theirs)])
    named += _not_overlapping(list(_other_companies(text, ours)), named)
    nicknames = _not_overlapping(list(_by_first_word(text, ours | theirs)), named)
    if any(mention.value in theirs for mention in named):  # otherwise a firm that is not on file may be the sender
        nicknames += _not_overlapping(list(_other_firms(text, ours | theirs)), named + nicknames)
    states = _not_overlapping(list(_states(text)), named + nicknames)
    named += [*nicknames, *_by_code(text, names)]
    named += _not_overlapping(list(_by_cic_column(text, names)), named)
    named.sort(key=lambda mention: mention.start)

    def is_carrier(key: str) -> bool:
        return key in theirs or is_unknown_cic(key)

    return Parties(
        companies=[mention for mention in named if not is_carrier(mention.value)],
        carriers=[mention for mention in named if is_carrier(mention.value)],
        states=states,
        nicknames=nicknames,
    )


def _name_words(name: str) -> list[str]:
    return [word for word in _WORD.findall(name) if plain_name(word) and word.lower() != "and"]


def _by_name(text: str, names: Mapping[str, str]) -> Iterator[Mention[str]]:
    for key, name in names.items():
        parts = [r"Tel(?:ephone)?" if plain_name(word) == "telephone" else word for word in _name_words(name)]
        if len("".join(parts)) > 2:
            pattern = r"(?:\W{0,8}|\s+and\s+)".join(parts)
            ending = r"\b(?:\.?,? (?:Company|Co|Inc|LLC|Corporation|Corp|Ltd)\b)*"
            yield from (Mention(*match.span(), key) for match in re.finditer(rf"\b{pattern}{ending}", text, re.I))


def _by_first_word(text: str, names: Mapping[str, str]) -> Iterator[Mention[str]]:
    firsts = {key: "".join(_name_words(name)[:1]) for key, name in names.items()}
    for key, first in firsts.items():
        if len(first) > 3 and list(firsts.values()).count(first) == 1 and not is_state(first):
            pattern = rf"\b{first}\b(?! (?!CIC|PVU|PIU|Orig|Term)[A-Z]|, [A-Z]{{2}} \d)"
            yield from (Mention(*match.span(), key) for match in re.finditer(pattern, text))


def _other_companies(text: str, ours: Mapping[str, str]) -> Iterator[Mention[str]]:
    """“Cedar Telephone” is short for “Cedar Valley Telephone”, but “Cedar Falls Telephone” is another company."""
    for match in _TELEPHONE_COMPANY.finditer(text):
        written = [plain_name(word) for word in _name_words(match[0])]
        fitting = [
            name
            for name in ours
            if (own := [plain_name(word) for word in _name_words(name)])[:1] == written[:1] and set(written) <= set(own)
        ]
        yield Mention(*match.span(), fitting[0] if len(fitting) == 1 else NOT_ON_FILE + match[0])


def _other_firms(text: str, names: Mapping[str, str]) -> Iterator[Mention[str]]:
    firsts = {word for name in names.values() for word in _name_words(name)[:1]}
    for match in _COMMUNICATIONS_FIRM.finditer(text):
        if firsts.isdisjoint(_name_words(match[0])) and "Federal" not in match[0]:
            yield Mention(*match.span(), NOT_ON_FILE + match[0])


def _by_code(text: str, names: Names) -> Iterator[Mention[str]]:
    for match in _CICS_OR_OCNS.finditer(text):
        for code in _CODE.finditer(match["codes"]):
            company = None if match["cic"] else names.company(code[0])
            key = company.company if company else names.carrier(code[0])
            if key or (match["cic"] and code[0].isdigit()):
                start = match.start("codes") + code.start() if code.start() else match.start()
                yield Mention(start, match.start("codes") + code.end(), key or NOT_ON_FILE + parse_code(code[0]))


def _by_cic_column(text: str, names: Names) -> Iterator[Mention[str]]:
    for cell in cells_under(text, _CIC_HEADING):
        if cell.value.isdecimal() and 2 <= len(cell.value) <= 4:
            key = names.carrier(cell.value) or NOT_ON_FILE + parse_code(cell.value)
            yield Mention(cell.start, cell.end, key)


def _states(text: str) -> Iterator[Mention[str]]:
    for match in _POSSIBLE_STATE.finditer(text):
        word, before = match[0], text[max(match.start() - 12, 0) : match.start()]
        is_plain_word = len(word) == 2 and not (word.isupper() and _BEFORE_A_STATE_CODE.search(before))
        if is_state(word) and not is_plain_word:
            yield Mention(*match.span(), state_key(word))


def _longest(found: list[Mention[str]]) -> list[Mention[str]]:
    """One name may be part of another."""
    kept: list[Mention[str]] = []
    for mention in sorted(found, key=lambda mention: (mention.start, -mention.end)):
        if not kept or mention.start >= kept[-1].end or (mention.start, mention.end) == (kept[-1].start, kept[-1].end):
            kept.append(mention)
    return kept


def _not_overlapping(found: list[Mention[str]], taken: list[Mention[str]]) -> list[Mention[str]]:
    used = {position for mention in taken for position in range(mention.start, mention.end)}
    return [mention for mention in found if used.isdisjoint(range(mention.start, mention.end))]
