"""The days on which a letter was sent and received, and the last day of its data."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime

from msgspec.structs import replace

from pvu_desk.intake.letters.figures import Section
from pvu_desk.intake.letters.parts import Part, PartKind
from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.proposal import Entry, Proposal, fill_or_offer
from pvu_desk.intake.letters.statements import Mention
from pvu_desk.intake.letters.wording import DATE
from pvu_desk.intake.zones import office_day
from pvu_desk.records.values import BadValue, parse_date

_BEFORE_END_OF_DATA = Phrase(
    r"\b(?:ending|ended|(?:data|study|traffic|usage|period|based)\b[^.%]*\b(?:through|thru))(?: on)?\W*$",
    example="The study is for the quarter «ending »March 31, 2014.",
)
# A letter's own date stands by itself, or after a caption that says so.
_BEFORE_LETTER_DATE = Pattern(
    r"(?i)(?:^|\t|  )\s*(?:(?:letter )?dated?(?: sent| signed| of letter)?:?|sent:)?\s*(?:\w+day,? )?$",
    example="«Sent: Monday, »April 6, 2015",
)
_BEFORE_ANOTHER_DATE = Pattern(
    r"(?i)\b(?:effective|due|period|through|from|to|bill|invoice|received|of|ending|by|on)\b[^\n]{0,8}\s*$",
    example="«Effective date: »4/1/2014",
)
_AFTER_LETTER_DATE = Pattern(r"\s*$|\t|  |,? (?:at )?\d{1,2}:\d\d", example="April 6, 2015« at 9:14» AM")


def letter_dates(parts: Sequence[Part], sections: Sequence[Section], states: Iterable[str]) -> Iterator[Entry]:
    """`sections` starts with the one that gives the factor. `states` are those of the companies that it may be for."""
    yield fill_or_offer([day for section in sections for day in _dates_in_text(section, "data_through")])
    source = sections[0]
    messages: list[int] = []  # the innermost first
    position: int | None = source.part
    while position is not None:
        messages += [position] if parts[position].kind is PartKind.MESSAGE else []
        position = parts[position].within

    def days(column: str, part: int, moment: datetime | None) -> list[Proposal]:
        passage = f"The date of the {'email' if part == messages[-1] else 'forwarded email'}."
        return [Proposal(column, str(office_day(moment, state)), passage, part) for state in states] if moment else []

    written = _dates_in_text(source, "sent")
    if not messages:
        yield fill_or_offer(written)
        return
    arrivals = [day for part in messages for day in days("received", part, parts[part].delivered or parts[part].sent)]
    if source.is_quoted:
        # Whether it reached the office then, or only when it was passed on, is for the clerk to say.
        arrivals += [replace(day, column="received") for day in written]
        yield fill_or_offer(written)
        yield fill_or_offer(arrivals, sure=bool(written))
        return
    emailed = days("sent", messages[0], parts[messages[0]].sent)
    received = fill_or_offer(arrivals)
    sent = fill_or_offer(emailed or written)
    is_possible = (sent.value("sent") or "") <= (received.value("received") or "9")
    yield sent if is_possible else Entry([], sent.filled)
    yield received


def dates_in(text: str) -> Iterator[Mention[date]]:
    for match in DATE.finditer(text):
        with suppress(BadValue):
            yield Mention(*match.span(), parse_date(" ".join(match[0].split())))


def _dates_in_text(section: Section, column: str) -> list[Proposal]:
    text, found = section.text, []
    for day in dates_in(text):
        before = text[max(day.start - 90, 0) : day.start]
        line, after = before.rpartition("\n")[2], text[day.end : day.end + 60].partition("\n")[0]
        if column == "data_through":
            fits = bool(_BEFORE_END_OF_DATA.search(before))
        else:
            stands_alone = _AFTER_LETTER_DATE.match(after) and "%" not in line + after
            fits = bool(_BEFORE_LETTER_DATE.search(line) and stands_alone) and not _BEFORE_ANOTHER_DATE.search(
                before if not line.strip() and not before.endswith("\n\n") else line
            )
            fits &= not any(statement.start <= day.start < statement.end for statement in section.statements)
        if fits:
            found.append(section.proposal(column, str(day.value), day.start, day.end))
    return found
