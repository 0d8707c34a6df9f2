"""The deadlines for reporting a factor: the first letter, each quarter's update, and the review of our own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from pvu_desk.display import short_date
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Company, Pvut
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus, closed_day_note, status_on
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterStatus
from pvu_desk.rules.factors.windows import accepts_letters, first_letter_due, reach_dates, reach_reading, window_close
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import FactorRule
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction, Side

# The current quarter's window and the next four; each new day brings the next into view.
_WINDOWS = range(5)
QUARTERLY_KINDS = (DeadlineKind.QUARTERLY_UPDATE, DeadlineKind.PVUT_REVIEW)


def letter_deadlines(figures: AccountFigures, direction: Direction) -> Iterator[Deadline]:
    first_due = first_letter_due(figures.account, direction)
    if first_due:
        yield _first_letter(figures, direction, first_due)
    begun = first_due or figures.account.tariff.latest.directions[direction].reach or date.min
    for quarter in _WINDOWS:
        opens = quarter_start(max(figures.as_of, begun), quarter)
        if opens > begun and is_window_open_to(figures, direction, opens):
            yield _quarterly_update(figures, direction, opens)


def is_window_open_to(figures: AccountFigures, direction: Direction, opens: date) -> bool:
    """Whether this carrier may send an update in the window of that quarter."""
    account = figures.account
    closes = window_close(account.company, account.tariff, opens)
    return accepts_letters(account.tariff, direction, opens) and not figures.history(direction).lock_on(closes)


def reported_in_window(judged: JudgedLetter, opens: date, closes: date) -> bool:
    """A held letter serves as the update of the window that it waited for."""
    if judged.source is None or judged.status == LetterStatus.STANDING:
        return False
    days = (judged.letter.sent, judged.letter.received)
    return judged.source.bills_from == opens or any(day and opens <= day <= closes for day in days)


def pvut_reviews(office_figures: OfficeFigures, company: Company) -> Iterator[Deadline]:
    book, as_of = office_figures.book, office_figures.as_of
    tariff = book.tariff_of(company.company)
    for quarter in _WINDOWS:
        opens = quarter_start(max(as_of, tariff.effective), quarter)
        closes = window_close(company, tariff, opens)
        terms = tariff.on(opens)
        if terms.formula != FactorRule.COMBINED or closes < company.opening:
            continue
        met = any(quarter_start(row.start) == opens for row in book.filed(Pvut, company.company, ""))
        yield Deadline(
            company=company.company,
            kind=DeadlineKind.PVUT_REVIEW,
            due=closes,
            status=status_on(as_of, closes, closes if met else None, DeadlineStatus.PASSED),
            title=f"Review our {terms.pvut_name}",
            reason=Reason(
                "The company keeps its own factor current. The date is a reminder, in step with the carriers' window.",
                terms.clause("company_factor"),
            ),
            owed_by=Side.COMPANY,
        )


def later_windows(book: Book, deadlines: Sequence[Deadline], quarters: int) -> Iterator[Deadline]:
    """Each company's windows after those listed, up to that many quarters in all. They name no carrier."""
    listed: dict[tuple[str, DeadlineKind], list[Deadline]] = defaultdict(list)
    for deadline in sorted(deadlines, key=lambda deadline: deadline.due):
        if deadline.kind in QUARTERLY_KINDS:
            listed[deadline.company, deadline.kind].append(deadline)
    for (name, kind), windows in listed.items():
        company, tariff, last = book.companies[name], book.tariff_of(name), windows[-1]
        for opens in (quarter_start(windows[0].due, quarter) for quarter in range(quarters)):
            closes, terms = window_close(company, tariff, opens), tariff.on(opens)
            if kind == DeadlineKind.PVUT_REVIEW:
                applies, reason = terms.formula == FactorRule.COMBINED, last.reason
            else:
                applies = any(accepts_letters(tariff, direction, opens) for direction in tariff.factor_directions)
                reason = _update_reason(terms, opens, closes)
            if applies and opens > last.due:
                yield replace(last, cic="", direction=None, due=closes, status=DeadlineStatus.UPCOMING, reason=reason)


def _first_letter(figures: AccountFigures, direction: Direction, due: date) -> Deadline:
    account = figures.account
    timely, default = reach_dates(account, direction)
    initial = (judged.letter for judged in figures.history(direction).letters if judged.status == LetterStatus.INITIAL)
    received = next((letter.received for letter in initial), None)
    return Deadline(
        company=account.company.company,
        cic=account.carrier.cic,
        direction=direction,
        kind=DeadlineKind.FIRST_LETTER,
        due=due,
        status=status_on(figures.as_of, due, received, DeadlineStatus.MISSED),
        title=f"First {figures.terms.pvuc_name} letter",
        reason=Reason(
            f"A letter received by this day reaches back to usage from {short_date(timely)}. Without one, the default "
            f"applies to usage from {short_date(default)}.{closed_day_note(due)}",
            account.tariff.latest.clause(f"{direction}.first_letter_due"),
            reach_reading(account, direction) or Reading.LAST_DAY,
        ),
        owed_by=Side.CARRIER,
    )


def _quarterly_update(figures: AccountFigures, direction: Direction, opens: date) -> Deadline:
    account = figures.account
    terms = account.tariff.on(opens)
    closes = window_close(account.company, account.tariff, opens)
    met = any(reported_in_window(judged, opens, closes) for judged in figures.history(direction).letters[-4:])
    return Deadline(
        company=account.company.company,
        cic=account.carrier.cic,
        direction=direction,
        kind=DeadlineKind.QUARTERLY_UPDATE,
        due=closes,
        status=status_on(figures.as_of, closes, closes if met else None, DeadlineStatus.PASSED),
        title=f"Quarterly {terms.pvuc_name} update",
        reason=_update_reason(terms, opens, closes),
        owed_by=Side.CARRIER,
    )


def _update_reason(terms: Terms, opens: date, closes: date) -> Reason:
    return Reason(
        f"The carrier may send a new factor from {short_date(opens)}, based on the three months before. "
        f"If it sends none, the last one stays.{closed_day_note(closes)}",
        terms.clause("window_days"),
        Reading.WINDOW_END,
    )
