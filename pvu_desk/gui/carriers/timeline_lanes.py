"""What the chart of one carrier shows: a lane for each factor, with its steps, bands and letters."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import date_span, short_date
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import add_months, quarter_start
from pvu_desk.rules.disputes.cases import STAGE_WORDS
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.letter_status import LetterStatus
from pvu_desk.rules.factors.windows import first_letter_due, reach_dates
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction

_MONTHS_AHEAD = 4  # far enough to see a held letter start


class Step(Struct, frozen=True):
    start: date
    end: date
    pvu: Decimal
    label: str
    tip: str


class Band(Struct, frozen=True):
    start: date
    end: date
    tone: str
    tip: str


class Mark(Struct, frozen=True):
    day: date
    status: LetterStatus
    tip: str


class Lane(Struct, frozen=True):
    name: str
    next_bill: Factor
    steps: list[Step]
    bands: list[Band]
    marks: list[Mark]

    @property
    def heading(self) -> str:
        return f"{self.name}: {'no PVU' if self.next_bill.pvu is None else self.next_bill.pvu_label} on the next bill"


def days_drawn(figures: AccountFigures) -> tuple[date, date]:
    """Not the years before the books opened, or long before the carrier's first bill or letter."""
    account = figures.account
    reach = min(
        (reach_dates(account, direction)[0] for direction in account.tariff.factor_directions), default=date.max
    )
    since = figures.first_dealing or figures.as_of
    start = max(reach if add_months(since, -12) < reach <= since else since, account.company.opening)
    # A month ahead for each year behind leaves the current step room for its figure.
    ahead = max(_MONTHS_AHEAD, figures.as_of.year - start.year)
    return quarter_start(start), add_months(max(figures.next_bill_date, start), ahead)


def lanes_of(figures: AccountFigures) -> list[Lane]:
    """One factor for both directions has one lane, unless an agreement parts them."""
    start, end = days_drawn(figures)
    lanes = [
        _lane(figures, direction, start, end)
        for direction in sorted(figures.billed_directions)
        if direction in MINUTE_DIRECTIONS
    ]
    if Direction.BOTH in figures.account.tariff.factor_directions and lanes[0].steps == lanes[1].steps:
        return [replace(lanes[0], name=LETTER_DIRECTIONS[Direction.BOTH])]
    return lanes


def _lane(figures: AccountFigures, direction: Direction, start: date, end: date) -> Lane:
    marks = [
        Mark(
            judged.letter.received,
            judged.status,
            f"{judged.letter.pvuc}%, received {short_date(judged.letter.received)}: {judged.reason.text}",
        )
        for judged in figures.history(direction).letters
    ]
    return Lane(
        LETTER_DIRECTIONS[direction],
        figures.factor_on(direction, figures.next_bill_date),
        _steps(figures, direction, start, end),
        [band for band in _bands(figures, direction) if band.end >= start],
        [mark for mark in marks if mark.day >= start],
    )


def _steps(figures: AccountFigures, direction: Direction, first: date, end: date) -> list[Step]:
    finder = figures.finder(direction)
    first = max(first, figures.account.company.opening)
    turns = (day for day in (*finder.bill_change_days, *finder.usage_change_days) if first < day < end)
    steps: list[Step] = []
    for start, until in pairwise(sorted({first, end, *turns})):
        factor = finder.on(start, start)
        if steps and (steps[-1].end, steps[-1].label) == (start, factor.pvu_label):
            steps[-1] = replace(steps[-1], end=until)
        elif factor.pvu is not None:
            tip = f"PVU {factor.pvu_label} from {short_date(start)}: {factor.origin}"
            steps.append(Step(start, until, factor.pvu, factor.pvu_label, tip))
    return steps


def _bands(figures: AccountFigures, direction: Direction) -> list[Band]:
    history = figures.history(direction)
    bands = [Band(lock.start, lock.end, "quiet", lock.reason.text) for lock in history.locks]
    for case in history.cases:
        end = figures.as_of if case.is_open else case.events[-1].date
        bands.append(
            Band(case.opened, end, "warn", f"Case opened {short_date(case.opened)}: {STAGE_WORDS[case.stage]}")
        )
    reach, _ = reach_dates(figures.account, direction)
    due = first_letter_due(figures.account, direction)
    if due and reach < due:
        bands.append(Band(reach, due, "accent", f"Reach-back window of a timely first letter: {date_span(reach, due)}"))
    return bands
