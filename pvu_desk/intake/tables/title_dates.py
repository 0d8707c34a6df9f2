"""The bill date and usage period in a report's title. A date counts only by its label, so a run date never does."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from enum import Enum, auto

from msgspec import Struct

from pvu_desk.records.values import BadValue, parse_date, parse_month
from pvu_desk.rules.dates import DAY, add_months

_MONTH_NAME = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|"
    r"nov(?:ember)?|dec(?:ember)?)(?![a-z])\.?"
)
_DAY_NUMBER = r"\d\d?(?:st|nd|rd|th)?"
_YEAR = r"(?:(?:19|20)\d\d|\d\d)"
_THROUGH = r"\s*(?:[-–—~]+|to|thru|through)\s*"
_DAY_FORMS = (
    r"(?:19|20)\d\d[-/.]\d\d?[-/.]\d\d?",  # 2026-01-05
    rf"\d\d?[-/.]\d\d?[-/.]{_YEAR}",  # 1/5/26
    rf"{_DAY_NUMBER}[- /]?{_MONTH_NAME}[-, /]*{_YEAR}",  # 05-Jan-2026
    rf"{_MONTH_NAME}[- /]?{_DAY_NUMBER}(?:,\s*|[-/]|\s+(?=\d{{4}})){_YEAR}",  # January 5, 2026
    r"20\d{6}|\d{4}20\d\d",  # 20260105
    r"(?:0[1-9]|1[0-2])[0-3]\d[1-4]\d",  # 010526
    r"(?<=\t)[45]\d{4}(?=\t|$)",  # a cell that has lost its date format
)
_MONTH_FORMS = (rf"{_MONTH_NAME}[-,/'\s]*{_YEAR}", r"20\d\d[-/]?(?:0[1-9]|1[0-2])", r"\d\d?[-/]20\d\d")
DATE_OR_MONTH = re.compile(
    rf"(?<![a-z\d/.])(?:(?P<day>{'|'.join(_DAY_FORMS)})|{'|'.join(_MONTH_FORMS)})(?![\d/]|-\d{{1,2}}(?![a-z\d/-]))"
    r"(?:(?:T|\s+)\d\d?:\d\d(?::\d\d)?(?:\s*[ap]m)?)?",
    re.I,
)
# Periods in a short form, such as Dec 1-31, 2025. Each is rewritten as two whole dates.
_SHORT_PERIODS = [
    (re.compile(rf"(?<![a-z\d/-]){pattern}(?![\d/])", re.I), whole)
    for pattern, whole in (
        (r"(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)", r"\1 to \2"),
        (rf"(\d\d?/\d\d?){_THROUGH}(\d\d?/\d\d?)/({_YEAR})", r"\1/\3 to \2/\3"),
        (rf"({_MONTH_NAME}) ?({_DAY_NUMBER}){_THROUGH}({_DAY_NUMBER}),?\s+(\d{{4}})", r"\1 \2, \4 to \1 \3, \4"),
        (rf"({_MONTH_NAME} ?{_DAY_NUMBER}){_THROUGH}({_MONTH_NAME} ?{_DAY_NUMBER}),?\s+(\d{{4}})", r"\1, \3 to \2, \3"),
        (rf"({_DAY_NUMBER}){_THROUGH}({_DAY_NUMBER}) ({_MONTH_NAME}),? (\d{{4}})", r"\1 \3 \4 to \2 \3 \4"),
        (rf"({_DAY_NUMBER} {_MONTH_NAME}){_THROUGH}({_DAY_NUMBER} {_MONTH_NAME}),? (\d{{4}})", r"\1 \3 to \2 \3"),
    )
]
_BILL = r"(bills?|billing|invoices?|inv|statements?|stmt|cycle)"
_DATE = r"(dates?|dt|dte)"
_BILL_DATE_LABEL = re.compile(
    rf"\b({_BILL}( (issue|issued|rendered|as of))? ?({_DATE}|dated|day|of|on|issued|rendered)( is)?"
    rf"|(billed|invoiced|rendered)( on| as of| ?{_DATE})?|{_DATE}( of)?( this| the)? ({_BILL}|billed|invoiced)"
    rf"|{_BILL} .*\d.* (dated|of))$|^(bill|invoice|statement)$"
)
_ISSUE_DATE_LABEL = re.compile(rf"issued? {_DATE}|{_DATE} (issued|of issue)|issued on")
_TWO_IN_ONE = re.compile(r"([a-z][a-z ]*?) ?/ ?([a-z][a-z ]*):\s*([^\t]+?) / ", re.I)  # Bill date/Usage month: … / …
_ANOTHER_BILL = re.compile(r"\b(previous|prev|prior|last(?! day)|next|due|original|effective)( \w+){0,3}$")
_RUN_DATE = re.compile(r"\b(run|ran|print\w*|creat\w*|generat\w*|process\w*|extract\w*|post\w*|paid|payments?)( \w+)?$")
_OF_THE_PERIOD = rf"( ?{_DATE})?( of( the)?( usage| service| billing)?( period| usage| service))?"
_FIRST_DAY_LABEL = re.compile(
    rf"(\b|(?<=usage))(from|frm|start|starting|begin|beginning|beg|first day){_OF_THE_PERIOD}$"
)
_LAST_DAY_LABEL = re.compile(rf"(\b|(?<=usage))(to|thru|through|end|ending|ended|last day|cut ?off){_OF_THE_PERIOD}$")
_USAGE_WORD = re.compile(r"\b(usage|usg|service|svc|traffic|minutes|mous?|calls?|activity)")
_PERIOD_WORD = re.compile(r"\b(period|prd|month|cycle)")
_BILL_MONTH_LABEL = re.compile(rf"\b({_BILL}|billed|invoiced)( (month|mo|period|cycle|for|of|in))*$")
_MONTHLY_CHARGES = re.compile(r"\b(recurring|advance|monthly (access )?charges|facilit\w+)\b")
_LONGEST_MONTH = 35  # days


class _Kind(Enum):
    BILL_DATE = auto()
    ISSUE_DATE = auto()  # the bill's, unless the title has one that is plainly so
    FIRST_DAY = auto()
    LAST_DAY = auto()
    MONTH = auto()
    OTHER = auto()


class _Dated(Struct, frozen=True):
    """A date or month as it is written, with the words that stand before it."""

    text: str
    label: str
    kind: _Kind

    @property
    def day(self) -> date | None:
        """Only to judge it by. The file as a whole settles whether the day comes first."""
        for day_first in (False, True):
            with suppress(BadValue):
                return (parse_month if self.kind is _Kind.MONTH else parse_date)(self.text, day_first)
        return None


def dates_in_title(lines: Sequence[str], bill_date_in_rows: date | None = None) -> dict[str, str]:
    """By the name of the column that each stands for. A line has tabs between its cells."""
    found = [dated for line in lines for dated in _dated_in(line) if dated.day]
    is_plain = any(dated.kind is _Kind.BILL_DATE for dated in found)
    bill = _only(found, _Kind.BILL_DATE if is_plain else _Kind.ISSUE_DATE)
    bill_date = bill.day if bill else bill_date_in_rows
    dates = {"bill_date": bill.text} if bill else {}
    return dates | (_period(found, bill_date, is_one_bill=bool(bill)) or _month(found, bill_date))


def _only(found: Sequence[_Dated], kind: _Kind) -> _Dated | None:
    """A title that gives two settles nothing."""
    by_day = {dated.day: dated for dated in reversed(found) if dated.kind is kind}
    return next(iter(by_day.values())) if len(by_day) == 1 else None


def _period(found: Sequence[_Dated], bill_date: date | None, *, is_one_bill: bool) -> dict[str, str]:
    """A report may also name the range of bill dates that it covers, or its year. Neither is a usage period."""
    first, last = _only(found, _Kind.FIRST_DAY), _only(found, _Kind.LAST_DAY)
    if not (last and last.day):
        return {}
    label = f"{first.label} {last.label}" if first else last.label
    is_usage = bool(_USAGE_WORD.search(label))
    if bill_date and last.day > bill_date and not is_usage:
        return {}
    if not (first and first.day):
        is_a_month = _PERIOD_WORD.search(label) and not any(dated.kind is _Kind.FIRST_DAY for dated in found)
        return {"from": str(add_months(last.day + DAY, -1)), "to": last.text} if is_a_month or is_usage else {}
    if (last.day - first.day).days > _LONGEST_MONTH and not is_one_bill:
        return {}
    if first.day > last.day and first.day.year == last.day.year and first.day.month == 12:
        return {"from": str(add_months(first.day, -12)), "to": last.text}  # as in Dec 16 - Jan 15, 2026
    return {"from": first.text, "to": last.text}


def _month(found: Sequence[_Dated], bill_date: date | None) -> dict[str, str]:
    """A month may be that of the bill. It is the usage month if its label or the bill date shows it."""
    months = [dated for dated in found if dated.kind is _Kind.MONTH]
    if bill_date:
        months = [dated for dated in months if dated.day and dated.day < bill_date.replace(day=1)]
    labeled = [
        dated for dated in months if _USAGE_WORD.search(dated.label) and not _BILL_MONTH_LABEL.search(dated.label)
    ]
    month_before = [dated for dated in months if bill_date and dated.day == add_months(bill_date, -1, 1)]
    month = _only(labeled or month_before, _Kind.MONTH)
    return {"month": f"{month.day:%Y-%m}"} if month else {}


def _dated_in(line: str) -> Iterator[_Dated]:
    line = _TWO_IN_ONE.sub(r"\1: \3\t\2: ", line)
    for pattern, whole in _SHORT_PERIODS:
        line = pattern.sub(whole, line)
    matches = [match for match in DATE_OR_MONTH.finditer(line) if not _is_a_number(match)]
    befores = [
        line[earlier.end() if earlier else 0 : match.start()]
        for earlier, match in zip([None, *matches], matches, strict=False)
    ]
    is_range_open = False
    for position, (match, before) in enumerate(zip(matches, befores, strict=True)):
        label = _label(before)
        after = befores[position + 1] if position + 1 < len(matches) else None
        if not match["day"]:
            is_range = any(_joins_a_range(text, label) for text in (after, before if position else None))
            kind = _Kind.OTHER if is_range or _ANOTHER_BILL.search(label) else _Kind.MONTH
            # “December 2025 usage” has its label behind it.
            label = label if _BILL_MONTH_LABEL.search(label) else f"{label} {_label(line[match.end() :][:12])}".strip()
        elif position and _joins_a_range(before, _label(befores[position - 1])):
            kind = _Kind.LAST_DAY if is_range_open else _Kind.OTHER
        else:
            kind = _kind_of(label, match["day"], starts_a_range=_joins_a_range(after, label))
        is_range_open = kind is _Kind.FIRST_DAY
        yield _Dated(_clean(match["day"] or match[0]), label, kind)


def _is_a_number(match: re.Match[str]) -> bool:
    """Such as an invoice's, which may look like a date."""
    before = _label(match.string[: match.start()])
    return match[0].isdigit() and bool(re.search(r"\b(invoice|inv|bill|statement|no|nbr|num|number|id|ban)$", before))


def _joins_a_range(between: str | None, first_label: str) -> bool:
    """Two cells side by side are a range only under a label that calls for one."""
    if between is None:
        return False
    if not between.strip():
        return bool(_PERIOD_WORD.search(first_label) or first_label.endswith("dates"))
    return bool(re.fullmatch(rf"(?:{_THROUGH}|\s*and\s*):?\s*", between, re.I))


def _kind_of(label: str, text: str, *, starts_a_range: bool) -> _Kind:
    if _ANOTHER_BILL.search(label) or _MONTHLY_CHARGES.search(label):
        return _Kind.OTHER
    subject = _LAST_DAY_LABEL.sub("", _FIRST_DAY_LABEL.sub("", label)).strip()
    if _RUN_DATE.search(subject) and not (_BILL_DATE_LABEL.search(label) or _PERIOD_WORD.search(subject)):
        return _Kind.OTHER
    if starts_a_range or subject != label:
        if re.search(rf"\b({_BILL} ({_DATE}|dated)|bills|invoices)( between)?$", subject):
            return _Kind.OTHER
        return _Kind.FIRST_DAY if starts_a_range or _FIRST_DAY_LABEL.search(label) else _Kind.LAST_DAY
    if _USAGE_WORD.search(label) and label.endswith("month") and re.search(r"^\d{4}-\d\d-01|^\d\d?/0?1/|^\d{5}$", text):
        return _Kind.MONTH  # a workbook holds a month as its first day
    if _ISSUE_DATE_LABEL.fullmatch(label):
        return _Kind.ISSUE_DATE
    return _Kind.BILL_DATE if _BILL_DATE_LABEL.search(label) else _Kind.OTHER


def _label(text: str) -> str:
    """The words of the last cell that has any, or of its last part. “From” alone takes in the cell before it."""
    without_hints = re.sub(r"\([^()]*\)", "", text)
    pieces = re.split(r"\t|\n|\s{3,}|[|;]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_hints))
    phrases = [phrase for piece in pieces if (phrase := " ".join(re.findall(r"[a-z\d]+", piece.lower())))]
    phrases = [
        re.sub(r"( ?\b(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)$", "", phrase) for phrase in phrases
    ]
    phrases = [phrase for phrase in phrases if phrase]
    is_bare = phrases and _FIRST_DAY_LABEL.fullmatch(phrases[-1])
    return " ".join(phrases[-2:] if is_bare else phrases[-1:])


def _clean(text: str) -> str:
    """A date with its month in words is put into the form that needs no question."""
    text = " ".join(re.sub(r"(?<=\d)(st|nd|rd|th)", "", text, flags=re.I).split())
    if re.search("[a-z]", text, re.I) and len(parts := re.findall(r"[a-z]+|\d+", text, re.I)) == 3:
        with suppress(BadValue):
            return str(parse_date(" ".join(parts)))
    return text
