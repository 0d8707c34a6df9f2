"""Proposing a claim from a carrier's complaint: its reference, amounts, bills and the day to answer."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from re import Match

from msgspec.structs import replace

from pvu_desk.intake.letters.claimed_bills import bills_named
from pvu_desk.intake.letters.complaints import KEEPS_BACK
from pvu_desk.intake.letters.dates import dates_in
from pvu_desk.intake.letters.figures import Section
from pvu_desk.intake.letters.parts import Part
from pvu_desk.intake.letters.patterns import Pattern, Phrase
from pvu_desk.intake.letters.proposal import Entry, Proposal, fill_or_offer
from pvu_desk.intake.letters.proposing import propose, read_sections
from pvu_desk.intake.letters.prose import sentences
from pvu_desk.intake.letters.table_layout import cells_under
from pvu_desk.intake.names import Names

_SHARED_WITH_A_LETTER = ("company", "cic", "received")
_NUMBER_WORD = r"(?:#|no\b\.?|num(?:ber)?\b|id\b|ref(?:erence)?\b\.?)"
_CODE = r"(?=[\w/-]*\d)(?!\d+/\d+/|\d{4}-\d\d-\d\d)[a-z\d][\w/-]{2,}(?<![/-])(?![\w/-]|[.,]\d| ?%| days)"
_CLAIM_REFERENCE = Phrase(
    rf"\b(?:claim|dispute)(?: ?{_NUMBER_WORD})*(?: is)?[\s:#]+(?P<code>{_CODE})",
    example="Please quote «claim NG-7781».",
)
_OTHER_REFERENCE = Phrase(
    rf"\b(?:case|ticket|tracking|(?<!your\s)ref(?:erence)?\b\.?)(?: ?{_NUMBER_WORD})*[\s:#]+(?P<code>{_CODE})",
    example="Our «ticket #55102» is open.",
)
_REFERENCE_HEADING = Phrase(rf"(?:claim|dispute) ?{_NUMBER_WORD}", example="«Claim number»\tBAN")
_REFERENCE_CELL = Phrase(_CODE, example="«NG-7781»\t412.50")

_DIGITS = r"(?:\d{1,3}(?:,\d{3})+|\d+)"
_AMOUNT = Phrase(
    rf"(?:\$|USD) ?(?P<signed>{_DIGITS}(?:\.\d\d)?)(?![\d.,]*\d)"
    rf"|(?<![\w$.,/-])(?P<cents>{_DIGITS}\.\d\d)(?!\d|\.\d| ?%)|(?<=\t)(?P<cell>{_DIGITS}(?:\.\d)?)(?=\t|\n|$)",
    example="We withheld «$1,412.50».",
)
_AMOUNT_CELL = Pattern(rf"\(?-?\$? ?({_DIGITS}(?:\.\d\d?)?)\)?", example="NG-7781\t«412.5»")
_KIND_OF_AMOUNT = Phrase(
    rf"(?P<withheld>{KEEPS_BACK}|short[\s-]?pa\w+)"
    r"|\b(?:(?P<claimed>claim\w*(?! ?(?:#|n|id|ref))|disput\w+(?! ?(?:#|n|id|ref))|credit|refund\w*|reimburs\w+"
    r"|owes?|owed|over[\s-]?(?:bill|charg|pa)\w+|difference|adjust\w+)"
    r"|(?P<other>billed|paid|pay(?:ing)?|remitt\w+|amount due|(?:invoice|bill) (?:total|amount)|should (?:be|have been)"
    r"|rate|minutes|BAN|CIC|OCN))\b",
    example="We are «withholding» $412.50.",
)
_AMOUNT_HEADINGS = {
    "withheld": Phrase(r".{0,12}(?:withheld|short[\s-]?pa\w+|deducted).{0,12}", example="BAN\t«Amount withheld»"),
    "claimed": Phrase(
        r"(?!.*(?:#|\b(?:n[ou]|id|ref|date|reason|type)))"
        r".{0,12}(?:disput\w+|claim\w*|over[\s-]?(?:bill|charg)\w+|credit (?:due|requested)).{0,12}",
        example="BAN\t«Disputed amount»",
    ),
}
_NEXT_IN_A_LIST = Phrase(r"(?:,|\band) ?$", example="We withheld $100.00 in August «and »$150.25 in September.")
_TOTAL = Phrase(r"\b(?:total\w*|in all|altogether)\b", example="The «total» withheld is $412.50.")
_THREAT = Phrase(r"\b(?:if|unless|otherwise|(?-i:may))\b", example="«Unless» you credit it, we will withhold $412.50.")

_ANSWER = r"\b(?:respon\w+|repl(?:y|ies)|answer|resol\w+|hear from you)\b[^.]{0,40}?"
_DAYS_TO_ANSWER = Phrase(
    rf"{_ANSWER}\b(?:with)?in (?:[a-z-]+ )?\(?(?P<days>\d{{1,3}})\)? "
    r"(?P<working>business |working )?(?:calendar )?days",
    example="Please «respond in 30 days».",
)
_BEFORE_DAY_TO_ANSWER = Phrase(
    rf"{_ANSWER}\b(?:by|before|no later than|due(?: date)?)[\s:]*$", example="Please «reply by »November 12, 2026."
)
_FRIDAY = 4


def propose_claim(parts: Sequence[Part], names: Names) -> Entry:
    """Its parties and dates are found as a letter's are."""
    sections, as_letter = read_sections(parts, names), propose(parts, names).entries
    shared = [_agreed(as_letter, column) for column in _SHARED_WITH_A_LETTER]
    known = _together([*shared, _agreed(as_letter, "sent")])
    written = known.value("sent") or known.value("received")
    day = date.fromisoformat(written) if written else None
    withheld = _amount(sections, "withheld")
    claimed = _amount(sections, "claimed")
    if not claimed.filled and not claimed.offered:  # what is withheld is claimed too
        claimed = _as_column(withheld, "claimed")
    bills = bills_named(sections, names.book, company=known.value("company"), cic=known.value("cic"), written=day)
    bills.sort(key=lambda bill: bill.value)
    return _together(
        [
            *shared,
            _reference(sections),
            _as_column(Entry(bills[:1], []), "first_bill"),
            _as_column(Entry(bills[-1:], []), "last_bill"),
            claimed,
            withheld,
            fill_or_offer([answer for section in sections for answer in _days_to_answer(section, day)]),
        ]
    )


def _agreed(entries: Sequence[Entry], column: str) -> Entry:
    filled = [proposal for entry in entries for proposal in entry.filled if proposal.column == column]
    offered = [proposal for entry in entries for proposal in entry.offered if proposal.column == column]
    return fill_or_offer(filled or offered, sure=bool(filled))


def _together(entries: Sequence[Entry]) -> Entry:
    return Entry(
        [proposal for entry in entries for proposal in entry.filled],
        [proposal for entry in entries for proposal in entry.offered],
    )


def _as_column(entry: Entry, column: str) -> Entry:
    return Entry(
        [replace(proposal, column=column) for proposal in entry.filled],
        [replace(proposal, column=column) for proposal in entry.offered],
    )


def _reference(sections: Sequence[Section]) -> Entry:
    def matching(phrase: Phrase) -> list[Proposal]:
        return [
            section.proposal("claim", match["code"], *match.span("code"))
            for section in sections
            for match in phrase.finditer(section.text)
        ]

    in_column = [
        section.proposal("claim", cell.value, cell.start, cell.end)
        for section in sections
        for cell in cells_under(section.text, _REFERENCE_HEADING)
        if _REFERENCE_CELL.fullmatch(cell.value)
    ]
    return fill_or_offer(in_column or matching(_CLAIM_REFERENCE) or matching(_OTHER_REFERENCE))


def _amount(sections: Sequence[Section], column: str) -> Entry:
    """Of several, the one called the total. With none so called, their sum is offered beside them."""
    found = [amount for section in sections for amount in _amounts_in_column(section, column)]
    found = found or [amount for section in sections for amount in _amounts_in_prose(section, column)]
    totals = [amount for amount in found if _TOTAL.search(amount.passage)]
    largest = max((Decimal(amount.value) for amount in found), default=0)
    is_sure = not any(column == "withheld" and _THREAT.search(amount.passage) for amount in found)
    entry = fill_or_offer([total for total in totals if Decimal(total.value) == largest] or found, sure=is_sure)
    if len(entry.offered) < 2:
        return entry
    added_up = sum(Decimal(amount.value) for amount in entry.offered)
    return Entry([], [Proposal(column, str(added_up), "The sum of the amounts below."), *entry.offered])


def _cents(digits: str) -> str:
    return f"{Decimal(digits.replace(',', '')):.2f}"


def _amounts_in_column(section: Section, column: str) -> Iterator[Proposal]:
    for cell in cells_under(section.text, _AMOUNT_HEADINGS[column]):
        if amount := _AMOUNT_CELL.fullmatch(cell.value):
            yield section.proposal(column, _cents(amount[1]), cell.start, cell.end)


def _amounts_in_prose(section: Section, column: str) -> Iterator[Proposal]:
    """An amount is of the kind that the last word before it says, or else the first after it, or else its list's."""
    text = section.text
    for start, end in sentences(text):
        amounts = list(_AMOUNT.finditer(text, start, end))
        kind: Match[str] | None = None
        for position, amount in enumerate(amounts):
            since = amounts[position - 1].end() if position else start
            until = amounts[position + 1].start() if position + 1 < len(amounts) else end
            before = list(_KIND_OF_AMOUNT.finditer(text, since, amount.start()))
            listed_with = kind if _NEXT_IN_A_LIST.search(text, since, amount.start()) else None
            kind = before[-1] if before else _KIND_OF_AMOUNT.search(text, amount.end(), until) or listed_with
            if kind and kind.lastgroup == column:
                yield section.proposal(column, _cents(amount[amount.lastgroup or 0]), *amount.span())


def _days_to_answer(section: Section, written: date | None) -> Iterator[Proposal]:
    """Days are counted from the complaint's own date, which is the earlier choice."""
    for day in dates_in(section.text):
        if _BEFORE_DAY_TO_ANSWER.search(section.text[max(day.start - 80, 0) : day.start]):
            yield section.proposal("answer_by", str(day.value), day.start, day.end)
    for match in _DAYS_TO_ANSWER.finditer(section.text):
        if written:
            due = _days_after(written, int(match["days"]), only_weekdays=bool(match["working"]))
            yield section.proposal("answer_by", str(due), match.start("days"), match.end())


def _days_after(day: date, count: int, *, only_weekdays: bool) -> date:
    while count:
        day += timedelta(1)
        if not only_weekdays or day.weekday() <= _FRIDAY:
            count -= 1
    return day
