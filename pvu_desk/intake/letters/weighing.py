"""How firmly a sentence states a figure. Only wording known to state a factor counts as stating one."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec import Struct

from pvu_desk.intake.letters import phrases
from pvu_desk.intake.letters.statements import FactorName, Figures, Mention, Span, Weight
from pvu_desk.intake.letters.wording import weight_of_label


class Sentence(Struct, frozen=True, kw_only=True):
    """Where a sentence is, and what the text before it means for its figures."""

    start: int
    end: int
    topic: FactorName | None  # the factor that the letter last spoke of
    in_example: bool
    heading_weight: Weight | None  # from a heading above it, such as “Previous factors”


class Context(Struct, frozen=True, kw_only=True):
    """The words around a figure, from the figure before it to the one after."""

    before: str
    after: str
    so_far: str  # from the start of the sentence
    sentence: str
    label_weight: Weight | None  # from a word such as “previous” or “new”
    in_example: bool
    follows_label: bool
    precedes_label: bool
    names_another_party: bool


def context_of(
    text: str,
    sentence: Sentence,
    figure: Mention[Decimal],
    *,
    figures: Figures,
    names: list[Mention[FactorName]],
    labels: list[Span],
    senders: Sequence[Mention[str]],
) -> Context:
    since = max((other.end for other in figures if other.end <= figure.start), default=sentence.start)
    until = min((other.start for other in figures if other.start >= figure.end), default=sentence.end)
    before = text[since : figure.start]
    if since > sentence.start and ")" in before and "(" not in before:  # the rest of the last figure's brackets
        before = before.partition(")")[2]
    name = next((mention for mention in reversed(names) if since <= mention.start < figure.start), None)
    lead = phrases.BOILERPLATE.sub(" ", text[since : name.start] if name else before.rstrip(": \t"))
    adjectives = phrases.START_OF_NOUN_PHRASE.split(lead)[-1].split()[-4:]
    note = phrases.NOTE_IN_PARENTHESES.match(text[name.end : figure.start] if name else "")
    proper_names = phrases.BEFORE_A_PROPER_NAME.finditer(text, name.end if name else since, min(figure.end + 12, until))
    return Context(
        before=phrases.BOILERPLATE.sub(" ", before),
        after=text[figure.end : until] + ("." if until == sentence.end else ""),
        so_far=phrases.BOILERPLATE.sub(" ", _in_first_person(text, sentence.start, figure.start, senders)),
        sentence=phrases.BOILERPLATE.sub(" ", text[sentence.start : sentence.end]),
        label_weight=(weight_of_label(note[1]) if note else None)
        or weight_of_label(" ".join(adjectives))
        or sentence.heading_weight,
        in_example=sentence.in_example and not phrases.END_OF_EXAMPLE.search(text, sentence.start, figure.start),
        follows_label=any(last <= figure.start and not text[last : figure.start].strip(" )") for _, last in labels),
        precedes_label=any(first >= figure.end and not text[figure.end : first].strip() for first, _ in labels),
        names_another_party=any(all(first != match.end() for first, _ in labels) for match in proper_names),
    )


def _in_first_person(text: str, start: int, end: int, senders: Sequence[Mention[str]]) -> str:
    """A carrier that opens a clause with its own name says “we”."""
    for sender in reversed(senders):
        if sender.end <= end and text[start : sender.start].rstrip().endswith(","):
            return f"{text[start : sender.start]}we{text[sender.end : end]}"
    return text[start:end]


def weight_of(context: Context) -> Weight:
    """The reasons to ignore a figure come first, then the reasons to doubt it, then its tense."""
    before, after = context.before, context.after
    introduction = phrases.INTRODUCES_A_FIGURE.search(before)
    is_new = bool(introduction and introduction.lastgroup in ("NEW", "arrow"))
    is_present = is_new or phrases.PRESENT_TENSE.search(before)
    if (
        phrases.LIMIT_OR_DIFFERENCE.search(before)
        or phrases.BEFORE_A_REPLACED_FIGURE.search(before)
        or phrases.AFTER_A_REPLACED_FIGURE.match(after)
        or phrases.OTHER_KIND_OF_PERCENTAGE.match(after)
    ):
        return Weight.IGNORED
    if (context.label_weight is Weight.IGNORED and not is_new) or (
        phrases.EARLIER_TIME_OR_MISTAKE.search(before) and not is_present
    ):
        return Weight.IGNORED
    if phrases.CITES_ANOTHER_SOURCE.search(context.so_far) or (
        phrases.SIZE_OF_A_CHANGE.search(before) and not is_present
    ):
        return Weight.IGNORED
    if phrases.FIGURE_ABOUT_THE_FACTOR.search(before) or phrases.STARTS_WITH_UNTIL.match(context.so_far):
        return Weight.UNCLEAR
    if context.in_example or phrases.CONDITION.search(context.so_far):
        return Weight.UNCLEAR if phrases.FIRST_PERSON.search(context.so_far) else Weight.IGNORED
    follows_figure = context.so_far.strip() and not before.strip()
    is_plain = (introduction or context.follows_label) and (
        phrases.USUAL_WORD_AFTER_A_FACTOR.match(after) or context.precedes_label
    )
    if not is_plain or follows_figure or context.names_another_party or context.label_weight is Weight.UNCLEAR:
        return Weight.UNCLEAR
    if _is_only_mentioned(context) or phrases.CANCELS_OR_DERIVES.search(context.so_far):
        return Weight.UNCLEAR
    if phrases.DOUBT_OR_DENIAL.search(context.sentence) or phrases.CONDITION_OR_ALTERNATIVE.match(after):
        return Weight.UNCLEAR
    if is_new:
        return Weight.NEW
    is_past = (introduction and introduction.lastgroup == "PAST") or (
        phrases.PAST_REPORT.search(before) and not is_present
    )
    if phrases.OUR_EARLIER_REPORT.search(before) or (is_past and phrases.IN_A_YEAR.search(context.sentence)):
        return Weight.FORMER
    if is_past:
        return Weight.PAST
    return context.label_weight or (Weight.CURRENT if phrases.ON_FILE_NOW.search(before) else Weight.STATED)


def _is_only_mentioned(context: Context) -> bool:
    is_of = context.before.lower().split()[-1:] == ["of"]
    is_caption = len(context.sentence.split()) < 8 and not context.sentence.rstrip().endswith(".")
    return is_of and not (
        is_caption or phrases.STATING_VERB.search(context.so_far) or phrases.TAKES_EFFECT.match(context.after)
    )


def is_about_something_else(context: Context) -> bool:
    """Such as “100% recycled”, in a sentence that names no factor."""
    if context.after.split()[:1] == ["of"]:
        return True
    return (
        not phrases.USUAL_WORD_AFTER_A_FACTOR.match(context.after)
        and not context.precedes_label
        and not phrases.FIRST_PERSON.search(context.sentence)
    )


def is_stated_outright(context: Context) -> bool:
    is_qualified = any(
        phrase.search(context.sentence)
        for phrase in (
            phrases.CONDITION,
            phrases.CITES_ANOTHER_SOURCE,
            phrases.DOUBT_OR_DENIAL,
            phrases.EARLIER_TIME_OR_MISTAKE,
        )
    )
    return not context.in_example and not is_qualified and bool(phrases.START_OF_CLAUSE.search(context.so_far))
