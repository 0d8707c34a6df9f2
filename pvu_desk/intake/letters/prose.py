"""The figures in a letter's sentences."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from pvu_desk.intake.letters.assigning import assign_to_figures
from pvu_desk.intake.letters.parties import Parties
from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.phrases import FIRST_PERSON
from pvu_desk.intake.letters.statements import FactorName, Figures, Mention, Span, Statement, Weight, between
from pvu_desk.intake.letters.weighing import (
    Sentence,
    context_of,
    is_about_something_else,
    is_stated_outright,
    weight_of,
)
from pvu_desk.intake.letters.wording import (
    as_percent,
    bare_numbers_in,
    directions_in,
    names_in,
    percents_in,
    weight_of_label,
)

_LONGEST_SENTENCE = 800
_POSSIBLE_SENTENCE_BREAK = Pattern(
    r"(?<=[.!?])[\"”)]?\s+(?=[A-Z(\"“•*-]|\d+[.)] )|\n\s*", example="Our PVU is 40%.« »Our PIU is 65%."
)
_ENDS_IN_ABBREVIATION = Pattern(
    r"\b(?:Co|Inc|Corp|Tel|No|Mr|Ms|Orig|Term|e\.g|i\.e|vs|Sec|[A-Z])\.$", example="We write to Cedar Telephone «Co.»"
)
_UNFINISHED_LINE = Pattern(
    r"(?:,|\b(?:the|our|your|its|an?|of|for|to|and|is|are|be|at|by|from|in|that|new|[a-z]+ing))$",
    example="For the first quarter we report a PVU «of»",
)
_INTRODUCES_AN_EXAMPLE = Phrase(
    r"\b(?:example|illustrat\w+|for instance|e\.g|suppos\w+|assum\w+|hypothetical\w*|sample calculation)\b"
    r"|\b(?:tariff|section)\b.{0,60}\b(?:reads|says|states|provides)(?: as follows)?:\s*$",
    example="«For instance», a PVUC of 40% gives a PVU of 46%.",
)
_SHARE_OF_MINUTES_IN_IP = Phrase(
    r" of\b(?!.*\b(?:not|non|TDM|interstate)\b).*\b(?:minutes|traffic|calls|MOUs?)\b.*\b(?:Vo)?IP\b",
    example="We certify that 37%« of our minutes begin in IP» format.",
)
_OLD_OR_NEW_HEADING = Phrase(
    r"\s*(?:our )?(?:previous\w*|prior|old|last|current|new|revised|updated|this)(?: [a-z']+){0,4}:?\s*",
    example="«Previous factors:»",
)
_REFERS_TO_THE_FACTOR = Phrase(
    r"\b(?:it|this(?= to\b)|factors?|figures?|percentages?|number|value)\b", example="Please change «it» to 32%."
)
_FILLER_IN_A_LABEL = Phrase(
    r"\b(?:for|and|the|is|traffic|minutes|access|intrastate|new|current|revised|previous|prior|old)\b|[\W\d]",
    example="Originating «traffic»: 9%",
)
_GIVES_A_RESULT = Phrase(
    r"\b(?:result\w*|yield\w*|giv(?:es|ing)|produc\w+|combin\w+|mak(?:es|ing)|comes to|works out|together)\b",
    example="With your PVUT of 10%, the PVU «comes to» 46%.",
)
_PERCENTAGE_ALONE = Pattern(r"[\d.]+ ?%\s*", example="Terminating PVU:\n\n«37%»")
_LIST_ITEM_OR_CAPTION = Pattern(r"[•*-]|\(?\w[.)] |[A-Z][^:.]{0,45}(?::|\t)", example="«Terminating PVU:» 37%")
_PERCENTAGE = Pattern(r"[\d.]+ ?%", example="«16%» - originating PVU")
_PERCENTAGE_THEN_LABEL = Pattern(r"[\d.]+ ?%\W+[A-Za-z]", example="«40% - t»erminating PVU")
_REST_OF_A_SENTENCE = Pattern(r"[a-z\d(]", example="Our PVU for the\n«q»uarter is 23%.")
_POSSESSIVE = Pattern(r"'s\s+(?:\w+\s+){1,4}", example="Cedar«'s PVU is »10%.")


def sentences(text: str) -> Iterator[Span]:
    """A wrapped line runs on; a heading, a form's line or a list's item stands alone."""
    start = 0
    for gap in _POSSIBLE_SENTENCE_BREAK.finditer(text):
        line = text[text.rfind("\n", 0, gap.start()) + 1 : gap.start()].strip()
        following = text[gap.end() : gap.end() + 60].partition("\n")[0]
        if gap.start() - start > _LONGEST_SENTENCE or not _runs_on(line, gap[0], following):
            yield start, gap.start()
            start = gap.end()
    yield start, len(text)


def _runs_on(line: str, gap: str, following: str) -> bool:
    if gap.count("\n") > 1:
        return bool(line.endswith(":") and _PERCENTAGE_ALONE.fullmatch(following))
    if line.count("\t") > 1 and following.count("\t") > 1:
        return False
    if line.endswith((".", "!", "?")):
        return "\n" not in gap and bool(_ENDS_IN_ABBREVIATION.search(line))
    if _LIST_ITEM_OR_CAPTION.match(following):
        return bool(_UNFINISHED_LINE.search(line)) and " " in line and len(line) > 45
    if _PERCENTAGE.match(line) and _PERCENTAGE_THEN_LABEL.match(following) and len(line) < 45:
        return False
    if (line.endswith(":") and following[:1].isalpha()) or (line.endswith("%") and following[:1].isupper()):
        return False
    return bool(
        _REST_OF_A_SENTENCE.match(following) or _UNFINISHED_LINE.search(line) or (len(line) > 45 and "\t" not in line)
    )


def statements_in_prose(text: str, parties: Parties) -> Iterator[Statement]:
    topic: FactorName | None = None
    in_example = False
    heading_weight: Weight | None = None
    last_end = 0
    for start, end in sentences(text):
        opens_paragraph = text.count("\n", last_end, start) > 1 and not text.endswith(":", 0, last_end)
        names_the_sender = FIRST_PERSON.search(text, start, end) or between(parties.carriers, start, end)
        in_example = bool(_INTRODUCES_AN_EXAMPLE.search(text, start, end)) or (
            in_example and not opens_paragraph and not names_the_sender
        )
        if _OLD_OR_NEW_HEADING.fullmatch(text, start, end):
            heading_weight = weight_of_label(text[start:end])
        elif text.endswith(".", start, end):
            heading_weight = None
        sentence = Sentence(start=start, end=end, topic=topic, in_example=in_example, heading_weight=heading_weight)
        yield from _statements_in_sentence(text, sentence, parties)
        if named := {mention.value for mention in names_in(text, start, end)}:
            named -= {FactorName.PVU} if FactorName.PVUC in named else set()
            topic = named.pop() if len(named) == 1 else None
        last_end = end


def _statements_in_sentence(text: str, sentence: Sentence, parties: Parties) -> Iterator[Statement]:
    start, end = sentence.start, sentence.end
    names, directions = names_in(text, start, end), directions_in(text, start, end)
    figures = percents_in(text, start, end)
    bare = (
        [number for number in bare_numbers_in(text, start, end) if number.value <= 100] if names or directions else []
    )
    figures = sorted([*figures, *bare], key=lambda figure: figure.start)
    if not figures:
        return
    parties = parties.between(start, end)
    labels = _spans([*names, *directions, *parties.companies, *parties.carriers, *parties.states])
    companies = assign_to_figures(text, figures, parties.companies)
    carriers = assign_to_figures(text, figures, parties.carriers)
    states = assign_to_figures(text, figures, parties.states)
    names_of_figures = assign_to_figures(text, figures, names, nearest=True)
    directions_of_figures = assign_to_figures(text, figures, directions, factor_names=names)
    for position, figure in enumerate(figures):
        context = context_of(
            text, sentence, figure, figures=figures, names=names, labels=labels, senders=parties.carriers
        )
        weight = weight_of(context)
        own = set(names_of_figures[position] or ())
        name = own.pop() if len(own) == 1 else None
        if not names and _SHARE_OF_MINUTES_IN_IP.match(" " + " ".join(context.after.split())):
            name = FactorName.PVU
            weight = Weight.PAST if is_stated_outright(context) else Weight.IGNORED
        elif not names and _continues_topic(text, sentence, figures, labels):
            name = sentence.topic
        elif not names and is_about_something_else(context):
            weight = Weight.IGNORED
        if (
            name is FactorName.PVU
            and _GIVES_A_RESULT.search(context.before)
            and len({mention.value for mention in names}) > 1
        ):
            name = FactorName.OTHER
        if name is FactorName.PVU and any(_is_possessive(text, company.end, figure) for company in parties.companies):
            name = FactorName.PVUT
        if figure in bare:
            figure, weight = as_percent(figure, weight)
        yield Statement(
            figure=figure,
            start=start,
            end=end,
            name=name,
            weight=weight,
            directions=directions_of_figures[position],
            companies=companies[position],
            carriers=carriers[position],
            states=states[position],
        )


def _is_possessive(text: str, end: int, figure: Mention[Decimal]) -> bool:
    return bool(_POSSESSIVE.fullmatch(text[end : figure.start]))


def _spans(mentions: Sequence[Mention[Any]]) -> list[Span]:
    return [(mention.start, mention.end) for mention in mentions]


def _continues_topic(text: str, sentence: Sentence, figures: Figures, labels: list[Span]) -> bool:
    """Whether a sentence that names no factor is about the last one named: “Change it to 32%”, “Originating: 9%”."""
    letters = list(text[sentence.start : sentence.end])
    for first, last in (*labels, *_spans(figures)):
        letters[first - sentence.start : last - sentence.start] = " " * (min(last, sentence.end) - first)
    rest = "".join(letters)
    return bool(
        _REFERS_TO_THE_FACTOR.search(rest)
        or ((labels or weight_of_label(rest)) and not _FILLER_IN_A_LABEL.sub("", rest))
    )
