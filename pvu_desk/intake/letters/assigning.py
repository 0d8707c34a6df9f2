"""Which of a sentence's names, directions and parties belong to which of its figures."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.statements import FactorName, Figures, Mention, values_of

T = TypeVar("T")

_BETWEEN_LIST_ITEMS = Phrase(
    r"(?:[\s,/&()]|\b(?:and|the|for|our|both|CIC|PVUC?|factors?|traffic|minutes|access)\b)*",
    example="Our originating« PVU and our »terminating PVU are both 20%.",
)
_LIST_SEPARATOR = Phrase(r"[,/&]|\band\b", example="Our originating «and» terminating PVU is 20%.")
_BEFORE_A_TRAILING_LABEL = Phrase(
    r"[\s(]*(?:- )?(?:(?:for|on|of|in|to|as|at|is|applies|the|our|its|all|new|intrastate|access|traffic|minutes|calls"
    r"|state|dedicated|both|factor|PVUC?|PIU|originating|terminating) )*",
    example="Our PVU is 40%« for all »terminating traffic.",
)
_CLAUSE_BREAK = Pattern(r"[,;)]|\band\b", example="It is 40% for terminating «and» 20% for originating.")
_BETWEEN_LISTED_FIGURES = Pattern(r"[\s,/&]*(?:and\s+)?", example="The factors are 20%« and »40%, respectively.")


def lists_of(text: str, mentions: Sequence[Mention[T]]) -> list[list[Mention[T]]]:
    """“Originating and terminating” is one list; so is “Aurora (CIC 0901)”, which names one carrier twice."""
    lists: list[list[Mention[T]]] = []
    for mention in mentions:
        last = lists[-1][-1] if lists else None
        if (
            last
            and _BETWEEN_LIST_ITEMS.fullmatch(text, last.end, mention.start)
            and (last.value == mention.value or _is_another_item(text, last, mention))
        ):
            lists[-1].append(mention)
        else:
            lists.append([mention])
    return lists


def _is_another_item(text: str, last: Mention[T], this: Mention[T]) -> bool:
    """A CIC after a name is that carrier's, even when it is the wrong one."""
    gap = text[last.end : this.start]
    is_its_code = text.startswith("CIC", this.start) and not text[last.end - 1].isdigit() and "and" not in gap
    return bool(_LIST_SEPARATOR.search(gap)) and not is_its_code


def assign_to_figures(
    text: str,
    figures: Figures,
    mentions: Sequence[Mention[T]],
    *,
    nearest: bool = False,
    factor_names: Sequence[Mention[FactorName]] = (),
) -> list[tuple[T, ...] | None]:
    """For each figure, the mentions that belong to it: those before it, or those right after it."""
    found: list[tuple[T, ...] | None] = []
    remaining = lists_of(text, mentions)
    carried: tuple[T, ...] | None = ()
    while len(found) < len(figures):
        position = len(found)
        figure = figures[position]
        following = figures[position + 1].start if position + 1 < len(figures) else None
        before = [listed for listed in remaining if listed[0].start < figure.start]
        remaining = remaining[len(before) :]
        own = _values_before(text, before, nearest, factor_names) if before else None
        if remaining and _is_trailing_label(text, figure, remaining[0], following, has_own=bool(own and len(own) == 1)):
            after = (
                remaining[0]
                if following is None or not _LIST_SEPARATOR.search(text, remaining[0][0].end, remaining[0][-1].start)
                else remaining[0][:1]
            )
            remaining = [remaining[0][len(after) :], *remaining[1:]] if remaining[0][len(after) :] else remaining[1:]
            agrees = not own or set(values_of(after)) <= set(own)
            found.append(values_of(after) if agrees else None)
            carried = ()
        elif own and len(own) > 1 and (count := _count_listed_figures(text, figures[position:])) > 1:
            found += [(value,) for value in own] if count == len(own) else [None] * count
            carried = None
        elif before:
            found.append(own)
            carried = own
        else:
            # “Our terminating PVU is 40% and our PIU is 65%” does not say which PIU it is.
            has_new_name = position and any(
                figures[position - 1].end <= name.start < figure.start for name in factor_names
            )
            is_heading = bool(mentions) and text[mentions[0].end : mentions[0].end + 12].lstrip().startswith((":", "-"))
            is_heading |= ":" in text[mentions[0].end : figures[0].start] if mentions else False
            found.append(() if has_new_name and not is_heading else carried)
    return found


def _values_before(
    text: str, lists: list[list[Mention[T]]], nearest: bool, factor_names: Sequence[Mention[FactorName]]
) -> tuple[T, ...] | None:
    last = lists[-1]
    qualifies_name = any(
        name.end >= last[-1].end and not text[last[-1].end : name.start].strip() for name in factor_names
    )
    if nearest or qualifies_name or len({values_of(listed) for listed in lists}) == 1:
        return values_of(last)
    return None


def _is_trailing_label(
    text: str, figure: Mention[Decimal], after: list[Mention[T]], following: int | None, has_own: bool
) -> bool:
    first = after[0]
    if (following is not None and first.start > following) or not _BEFORE_A_TRAILING_LABEL.fullmatch(
        text, figure.end, first.start
    ):
        return False
    if "\n" in text[figure.end : first.start] and has_own:
        return False
    # In “PIU 60% PVU 40%”, the second name belongs to the second figure.
    return not has_own or following is None or bool(_CLAUSE_BREAK.search(text[first.end : following]))


def _count_listed_figures(text: str, figures: Figures) -> int:
    """How many figures are listed with nothing between them."""
    count = 1
    while count < len(figures) and _BETWEEN_LISTED_FIGURES.fullmatch(
        text[figures[count - 1].end : figures[count].start]
    ):
        count += 1
    return count
