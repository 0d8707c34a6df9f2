"""A rate element that may be one already on file under another name. Rating both would credit its minutes twice."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from difflib import SequenceMatcher

from pvu_desk.records.facts import Rate
from pvu_desk.records.kinds import Unit
from pvu_desk.records.values import folded
from pvu_desk.rules.rating.prices import multiplier
from pvu_desk.vocabulary import Direction

_ALIKE = 0.85


def resembled(new: Rate, on_file: Sequence[Rate]) -> str:
    """The element that this one looks like; blank if it is on file itself, or like none."""
    own_company = [rate for rate in on_file if rate.company == new.company]
    if any(folded(rate.element) == folded(new.element) and not rate.resembles for rate in own_company):
        return ""
    if new.intrastate == new.interstate:
        return ""  # it moves no money
    candidates = [rate for rate in own_company if not rate.resembles and _same_minutes(new, rate)]
    candidates.sort(key=lambda rate: not _alike_in_name(new.element, rate.element))
    return next((rate.element for rate in candidates if _alike(new, rate)), "")


def _same_minutes(new: Rate, old: Rate) -> bool:
    same_direction = new.direction == old.direction or Direction.BOTH in (new.direction, old.direction)
    same_days = new.start <= (old.end or date.max) and old.start <= (new.end or date.max)
    return same_direction and same_days and (new.unit == Unit.MONTH) == (old.unit == Unit.MONTH)


def _alike(new: Rate, old: Rate) -> bool:
    if new.unit == Unit.MONTH:
        return False  # a facility names its own element, so a second name rates nothing twice
    return _per_minute(new) == _per_minute(old) or _alike_in_name(new.element, old.element)


def _per_minute(rate: Rate) -> tuple[Decimal, Decimal]:
    return rate.intrastate * multiplier(rate), rate.interstate * multiplier(rate)


def _alike_in_name(one: str, other: str) -> bool:
    """“Local Switching”, “LS”, “Local sw.”, “Local switching (orig)” and “Lokal switching”."""
    short, long = sorted((one, other), key=lambda name: len(folded(name)))
    short_words, long_words = (re.findall(r"\w+", name.casefold()) for name in (short, long))
    if not short_words:
        return False
    initials = "".join(word[0] for word in long_words)
    shortened = len(short_words) <= len(long_words) and all(map(str.startswith, long_words, short_words))
    return shortened or folded(short) == initials or SequenceMatcher(None, folded(one), folded(other)).ratio() >= _ALIKE
