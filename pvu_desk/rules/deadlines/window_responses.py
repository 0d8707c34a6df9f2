"""The tariff's windows for letters, from the first-letter deadlines to the next quarter's, and who made each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from enum import Enum

from msgspec import Struct

from pvu_desk.records.facts import Company
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.deadlines.reach_back import ReachBack, reach_back
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterFlag, LetterStatus
from pvu_desk.rules.factors.windows import NEW_CARRIER_AFTER, accepts_letters, company_reach, window_close
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.vocabulary import Direction


class Outcome(Enum):
    IN_TIME = "In time"
    HELD_OVER = "Held for this window"
    LATE = "Late"
    REFUSED = "Refused"
    LOCKED = "Locked by an audit"
    AWAITED = "No letter yet"
    NO_LETTER = "No letter"


class Window(Struct, frozen=True, gc=False):
    """One company's days for one factor's letter."""

    direction: Direction
    opens: date
    closes: date
    is_first: bool = False
    reach: date | None = None  # of a first letter, if that is before its deadline


class WindowAnswer(Struct, frozen=True, gc=False):
    """What one carrier did about one window."""

    company: str
    cic: str
    window: Window
    outcome: Outcome
    judged: JudgedLetter | None = None
    pvuc: int | None = None  # the letter's, as last corrected
    money: ReachBack = ReachBack()


class WindowResponses(Struct, eq=False):
    """A first-letter window, or all of a quarter's, with every answer to it."""

    window: Window  # where companies' last days differ, the one that closes first
    companies: list[str] = []
    answers: list[WindowAnswer] = []
    settled: bool = True  # it closed before the books opened (R20)

    @property
    def tally(self) -> dict[Outcome, int]:
        counts = Counter(answer.outcome for answer in self.answers)
        return {outcome: counts[outcome] for outcome in Outcome if counts[outcome]}

    @property
    def money(self) -> ReachBack:
        return sum((answer.money for answer in self.answers), ReachBack())


def responses_by_window(office_figures: OfficeFigures, company: str = "") -> list[WindowResponses]:
    """By last day. Past quarters start with the first in which there was a carrier to write."""
    book, as_of = office_figures.book, office_figures.as_of
    answers = office_figures.gather(account_answers, company)
    since = min((answer.window.opens for answer in answers if not answer.window.is_first), default=as_of)
    found: dict[Window | date, WindowResponses] = {}
    for record in book.all(Company):
        if company not in ("", record.company):
            continue
        tariff = book.tariff_of(record.company)
        for window in (*_first_windows(record, tariff), *_update_windows(record, tariff, min(since, as_of), as_of)):
            responses = found.setdefault(_group_key(window), WindowResponses(window))
            if window.closes < responses.window.closes:
                responses.window = window
            if record.company not in responses.companies:
                responses.companies.append(record.company)
            if window.closes >= record.opening:
                responses.settled = False
    for answer in answers:
        found[_group_key(answer.window)].answers.append(answer)
    return sorted(found.values(), key=lambda responses: (responses.window.closes, responses.window.opens))


def account_answers(figures: AccountFigures) -> Iterator[WindowAnswer]:
    company, tariff = figures.account.company, figures.account.tariff
    since = figures.first_dealing or figures.as_of
    for window in _first_windows(company, tariff):
        if company.opening <= window.closes and since - window.closes <= NEW_CARRIER_AFTER:
            yield _first_answer(figures, window)
    by_quarter: dict[tuple[Direction, date], list[JudgedLetter]] = defaultdict(list)
    for direction in tariff.factor_directions:
        for judged in _reports(figures, direction):
            days = [judged.letter.sent, judged.letter.received, _held_until(judged)]
            for opens in {quarter_start(day) for day in days if day}:
                by_quarter[direction, opens].append(judged)
    for window in _update_windows(company, tariff, min(since, figures.as_of), figures.as_of):
        yield _update_answer(figures, window, by_quarter.get((window.direction, window.opens), ()))


def _group_key(window: Window) -> Window | date:
    return window if window.is_first else window.opens


def _first_windows(company: Company, tariff: Tariff) -> Iterator[Window]:
    for direction in tariff.factor_directions:
        dates = tariff.latest.directions[direction]
        if due := dates.first_letter_due:
            reach, _ = company_reach(company, dates)
            if reach < due:
                yield Window(direction, reach, due, is_first=True, reach=reach)
            else:
                yield Window(direction, min(tariff.introduced(direction), due), due, is_first=True)


def _update_windows(company: Company, tariff: Tariff, since: date, as_of: date) -> Iterator[Window]:
    """From the quarter of `since` through the one after the as-of date's."""
    for direction in tariff.factor_directions:
        dates = tariff.latest.directions[direction]
        begun = dates.first_letter_due or dates.reach or tariff.effective
        opens = max(quarter_start(max(since, company.opening)), quarter_start(begun, 1))
        while opens <= quarter_start(as_of, 1):
            closes = window_close(company, tariff, opens)
            if closes >= company.opening and accepts_letters(tariff, direction, opens):
                yield Window(direction, opens, closes)
            opens = quarter_start(opens, 1)


def _reports(figures: AccountFigures, direction: Direction) -> list[JudgedLetter]:
    """A standing factor is no letter, and a correction is timed by the letter that it corrects."""
    return [
        judged
        for judged in figures.history(direction).letters
        if judged.status != LetterStatus.STANDING and LetterFlag.CORRECTION not in judged.flags
    ]


def _held_until(judged: JudgedLetter) -> date | None:
    source = judged.source
    return source.bills_from if source and judged.status == LetterStatus.HELD and not source.awaits_audit else None


def _first_answer(figures: AccountFigures, window: Window) -> WindowAnswer:
    letters = _reports(figures, window.direction)
    first = next((judged for judged in letters if judged.source), letters[0] if letters else None)
    if first is None:
        outcome = _outcome_without_letter(figures, window)
    elif first.source is None:
        outcome = Outcome.REFUSED
    else:
        outcome = Outcome.IN_TIME if first.letter.received <= window.closes else Outcome.LATE
    money = reach_back(figures, window.direction, window.closes)
    return WindowAnswer(*figures.account.key, window, outcome, first, _pvuc(figures, first) if first else None, money)


def _update_answer(figures: AccountFigures, window: Window, letters: Sequence[JudgedLetter]) -> WindowAnswer:
    """Of several letters, the one that did best."""
    outcomes = {outcome: judged for judged in letters if (outcome := _timing(judged, window))}
    if outcomes:
        best = next(outcome for outcome in Outcome if outcome in outcomes)
        return WindowAnswer(*figures.account.key, window, best, outcomes[best], _pvuc(figures, outcomes[best]))
    locked = figures.history(window.direction).lock_on(window.closes)
    return WindowAnswer(
        *figures.account.key, window, Outcome.LOCKED if locked else _outcome_without_letter(figures, window)
    )


def _pvuc(figures: AccountFigures, judged: JudgedLetter) -> int:
    letter = judged.letter
    if LetterFlag.CORRECTED not in judged.flags:
        return letter.pvuc
    letters = figures.history(letter.direction).letters
    corrections = [other for other in letters if other.letter.corrects == letter.received and other is not judged]
    return _pvuc(figures, corrections[-1]) if corrections else letter.pvuc


def _timing(judged: JudgedLetter, window: Window) -> Outcome | None:
    """None for a letter that belongs to another quarter's window."""
    letter = judged.letter
    came_then = quarter_start(letter.received) == window.opens
    if judged.source is None:
        return Outcome.REFUSED if came_then else None
    if any(day and window.opens <= day <= window.closes for day in (letter.sent, letter.received)):
        return Outcome.IN_TIME
    if _held_until(judged) == window.opens:
        return Outcome.HELD_OVER
    return Outcome.LATE if came_then else None


def _outcome_without_letter(figures: AccountFigures, window: Window) -> Outcome:
    return Outcome.AWAITED if figures.as_of <= window.closes else Outcome.NO_LETTER
