"""The words in which carriers name factors, directions and figures."""

from decimal import Decimal

from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.statements import FactorName, Mention, Weight
from pvu_desk.vocabulary import Direction

_PVU = r"(?:PVU|percent(?:age)? (?:of )?VoIP(?:-PSTN)? us(?:age|e))"
_FACTOR_NAME = Phrase(
    rf"\b(?:(?P<PVUT>PVU[-\s]?[TB]\b|(?:your|company(?:'s)?|telco|I?LEC(?:'s)?) (?:own )?(?:\w+ing )?{_PVU}\b"
    r"(?![-\s]?C\b)|your (?:own )?VoIP \w+)"
    rf"|(?P<OTHER>(?:combined|resulting|overall|blended|composite|total|net|final|billed|applied|effective|interstate"
    rf"|local) (?:\w+ing )?{_PVU}\b(?![-\s]?C\b)|(?<!non.)(?:8YY|8XX|800|toll.free) (?:\w+ing )?P[IV]UC?\b|PL[UF]s?\b"
    r"|(?:non.?(?:VoIP|IP)|TDM) ?(?:%|percent\w*|share|factor|usage|portion)"
    r"|SPIU\b|percent(?:age)? (?:of )?local \w+|(?:late|interest|tax|penalty|discount|surcharge|confidence|margin)\b)"
    r"|(?P<PIU>[OT]?PIUs?\b|percent(?:age)? (?:of )?interstate us\w+)"
    rf"|(?P<PVUC>[OT]?PVU[-\s]?Cs?\b|PVU-A\b|customer(?:'s)? {_PVU}\b)"
    rf"|(?P<PVU>[OT]?{_PVU}s?\b|VoIP(?:[-\s/]PSTN)? (?:traffic |usage )?(?:factors?|percent(?:age)?s?|usage|share)\b"
    r"|VoIP ?%|(?<=%)\s?VoIP\b))",
    example="Our terminating «PVU-C» is 40%.",
)
_BEFORE_A_SYNONYM = Phrase(
    r"[\s-]*(?:factors?|customer|company)? ?(?:\(|,? ?or\b)[\s\"“]*(?:the )?[\"“]?",
    example="Our Percent VoIP Usage« factor (»PVUC) is 40%.",
)
_DIRECTION = Phrase(
    r"\b(?:(?P<both>(?:both|either|all) directions?)"
    r"|(?P<terminating>terminating|termination|terminat(?:e|es|ed)(?= (?:to|on|with|at|by) your?\b)|T-?P[VI]UC?\b"
    r"|term\b(?=\.? ?(?:P[VIL]U|VoIP|factor|[\t|:=/),%\d-]|and orig|\n|$|\s\s|orig)))"
    r"|(?P<originating>originating|origination|orig\b|O-?P[VI]UC?\b|(?<=PVU-)O\b)"
    r"|(?P<facilities>facilit(?:y|ies)))",
    example="Our «terminating» PVU is 40%.",
)
# These speak of the carrier's own end of a call, or deny a direction.
_NOT_A_DIRECTION = Phrase(
    r"\b(?:originating(?: (?:and/or|and|or) terminating)?|terminating) (?:(?:in|as) (?:an? )?(?:IP|VoIP|internet|TDM)"
    r"|(?:from|on|with|by|to|at) (?:our|us)\b)|\b(?:no|not|nor|never|without|excluding|except)"
    r"(?: (?:any|an?|have|report\w*|send|carry|for|to|the|apply|include|cover)){0,3}"
    r" (?:originating|terminating|facilities)|(?:☐|□|\[ ?\]|\( ?\)) ?(?:originating|terminating|facilities|both \w+)"
    r"|\b(?:originating|terminating|facilities)(?=[^.%\d\n]*(?:\n[^.%\d\n]*)?\b(?:later|separate\w*|to follow"
    r"|will be (?:sent|provided|submitted|furnished|reported|filed))\b[^.%\d]*\.)"
    r"|\b(?:originating|terminating|facilities)(?: \w+){0,3}[\s:]+"
    r"(?:not(?! chang)|n/a|none|unchanged(?![^.\n]*\d)|will follow)\b",
    example="We have «no originating» traffic.",
)
_UNDER_TWENTY = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen"
).split()
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split()
_NUMBER_WORDS = dict(zip(_UNDER_TWENTY + _TENS, [*range(20), *range(20, 100, 10)], strict=True)) | {
    "hundred": 99
}  # plus its “one”
_SPELLED_NUMBER = (
    rf"one[-\s]hundred|(?:{'|'.join(_TENS)})(?:[-\s]+(?:{'|'.join(_UNDER_TWENTY[1:10])}))?|{'|'.join(_UNDER_TWENTY)}"
)
_DIGITS = r"\d{1,3}(?:[.,]\d+)?|\.\d+"
_PERCENT_SIGN = r"(?:%|per ?cent\b(?! (?:voip|interstate|local) us)|pct\b)"
_PERCENTAGE = Phrase(
    rf"\b(?P<spelled>{_SPELLED_NUMBER})(?: {_PERCENT_SIGN}(?: ?\((?P<again>{_DIGITS}) ?%?\))?"
    rf"| ?\((?P<inside>{_DIGITS}) ?(?:%\)(?: {_PERCENT_SIGN})?|\) ?{_PERCENT_SIGN}))"
    rf"|(?<![^\W_])(?<!\d[.,/-])(?<!\$)(?P<digits>{_DIGITS})_* ?{_PERCENT_SIGN}",
    example="Our PVU is «thirty-seven percent (37%)».",
)
_NUMBER_WITHOUT_PERCENT_SIGN = Phrase(
    rf"(?:[:=\t]|\b(?:is|of|to|be|at)\b|PVUC?|PIU)[\s_]*(?!\d+,\d{{3}})(?P<digits>{_DIGITS})"
    r"(?=_*[^\S\n]*(?:$|\n|[;|\t)]|/\s|\([a-z]|[.,](?:\s|$)|and\b|for\b|effective\b))",
    example="Terminating PVUC «= 40»",
)
_NUMBER_WORD = Pattern("[a-z]+", example="«thirty»-seven")
_EMPHASIS_OR_LEADER = Pattern(r"(?<=\S)\*|\*(?=\S)|(?:\. ?){3,}|…+|_", example="Terminating PVU «........»37%")
_PVU_O = Pattern(r"\bPVU[- ]?O\b", example="Our «PVU-O» is 15%.")
_PVU_O_OR_T = Pattern(r"\bPVU([- ]?)([OT])\b", example="Our «PVU-T» is 40%.")
_WORD_FOR_VOIP = Phrase(r"PVU|\b(?:Vo)?IP\b", example="Our «VoIP» share is 31 in every hundred minutes.")
_LOOSE_NUMBER = Pattern(
    r"(?<![\w$§#(.,:])(?<!\d[-/]\d[-/])(?:[1-9]?\d|100)(?:\.\d\d?)?(?![\w)]|[.,:]\d| [A-Z][a-z]| (?:days|months))",
    example="PIU/PVU: 65/«31»",
)
_NEAR = 60  # characters
_LONGEST_NUMBER = 12
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = Phrase(
    rf"\b(?:{_MONTH} \d{{1,2}}(?:st|nd|rd|th)?,? \d{{4}}|\d{{1,2}}[\s-]{_MONTH}(?:,? \d{{4}}|-\d{{2,4}})"
    r"|\d{1,2}/\d{1,2}/\d{2,4}|\d{1,2}-\d{1,2}-\d{4}|\d{4}-\d\d-\d\d)\b",
    example="We wrote on «April 7th, 2014».",
)


def names_in(text: str, start: int, end: int) -> list[Mention[FactorName]]:
    """“Percent VoIP Usage (PVUC)” names one thing, not two."""
    found: list[Mention[FactorName]] = []
    for match in _FACTOR_NAME.finditer(text, start, end):
        name, first = FactorName[match.lastgroup or ""], match.start()
        if found and _BEFORE_A_SYNONYM.fullmatch(text, found[-1].end, first):
            earlier = found.pop()
            name, first = earlier.value if name is FactorName.PVU else name, earlier.start
        found.append(Mention(first, match.end(), name))
    return found


def directions_in(text: str, start: int, end: int) -> list[Mention[Direction]]:
    denied = {place for match in _NOT_A_DIRECTION.finditer(text, start, end) for place in range(*match.span())}
    return [
        Mention(*match.span(), Direction(match.lastgroup or ""))
        for match in _DIRECTION.finditer(text, start, end)
        if match.start() not in denied
    ]


def percents_in(text: str, start: int, end: int) -> list[Mention[Decimal]]:
    """Words and digits that disagree give two figures in one place."""
    found = []
    for match in _PERCENTAGE.finditer(text, start, end):
        values = {parse_number(digits) for digits in match.group("digits", "again", "inside") if digits}
        if match["spelled"]:
            values.add(Decimal(sum(_NUMBER_WORDS[word] for word in _NUMBER_WORD.findall(match["spelled"].lower()))))
        found += [Mention(*match.span(), value) for value in sorted(values)]
    return found


def bare_numbers_in(text: str, start: int, end: int) -> list[Mention[Decimal]]:
    return [
        Mention(*match.span("digits"), parse_number(match["digits"]))
        for match in _NUMBER_WITHOUT_PERCENT_SIGN.finditer(text, start, end)
    ]


def numbers_near_a_factor(text: str) -> list[Mention[Decimal]]:
    """Those from 0 to 100 within a line or two of a word for the factor, but for parts of dates and codes."""
    undated = DATE.sub(lambda match: " " * len(match[0]), text)
    found = {
        match.start(): Mention(*match.span(), parse_number(match[0]))
        for word in _WORD_FOR_VOIP.finditer(undated)
        for match in _LOOSE_NUMBER.finditer(undated, max(word.start() - _NEAR, 0), word.end() + _NEAR + _LONGEST_NUMBER)
        if match.start() <= word.end() + _NEAR
    }
    return [number for _, number in sorted(found.items()) if number.value <= 100]


def parse_number(digits: str) -> Decimal:
    return Decimal(digits.replace(",", "."))


def as_percent(bare: Mention[Decimal], weight: Weight) -> tuple[Mention[Decimal], Weight]:
    """With no percent sign, 0.37 is probably 37%, and 1 may be 100%."""
    if 0 < bare.value <= 1:
        value = bare.value * 100 if bare.value < 1 else bare.value
        return Mention(bare.start, bare.end, value), min(weight, Weight.UNCLEAR)
    return bare, weight


_OLD_OR_NEW = Phrase(
    r"\b(?:(?P<IGNORED>previous(?:ly)?|prior|former(?:ly)?|old|earlier|original(?:ly)?|last|incorrect|wrong|erroneous"
    r"|superseded|expired|default|example|maximum|minimum|change(?= ?(?:$|\t|\(|in\b))|difference|^was:?$|billed$"
    r"|variance)"
    r"|(?P<UNCLEAR>proposed|projected|forecast|expected|preliminary|draft|tentative|next|future|disputed)"
    r"|(?P<CURRENT>current(?:ly)?|existing|present(?:ly)?|on file)"
    r"|(?P<NEW>new|revised|updated|correct(?:ed)?|amended|replacement|^now:?$))\b",
    example="«Previous» terminating PVU: 35%",
)


def weight_of_label(label: str) -> Weight | None:
    """What a heading, or the words before a factor's name, say of its figure."""
    found = (Weight[match.lastgroup or ""] for match in _OLD_OR_NEW.finditer(label))
    return min(found, default=None)


def plain_text(text: str) -> str:
    """Of the same length, with one kind of space, hyphen and apostrophe, and no marks of emphasis."""
    text = text.translate(str.maketrans("\xa0\u2009\u202f‐‑–—−’％", "   -----'%"))
    text = _EMPHASIS_OR_LEADER.sub(lambda match: " " * len(match[0]), text)
    if _PVU_O.search(text):
        # Beside a PVU-O, PVU-T is the terminating factor and not the company's.
        text = _PVU_O_OR_T.sub(lambda match: f"{match[2]}{'-' * len(match[1])}PVU", text)
    return text
