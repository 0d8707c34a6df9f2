"""When a tariff takes letters, and how far back a factor reaches."""

from datetime import date, timedelta

from pvu_desk.records.facts import Company
from pvu_desk.rules.account import Account
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.readings import Reading
from pvu_desk.tariffs.choices import FactorRule
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.tariffs.terms import DirectionTerms
from pvu_desk.vocabulary import Direction

# A carrier whose bills and letters begin later than this after a first-letter deadline was not there to miss it.
NEW_CARRIER_AFTER = timedelta(366)


def window_close(company: Company, tariff: Tariff, day: date) -> date:
    """The last day of the update window of this day's quarter (R2)."""
    opens = quarter_start(day)
    days = tariff.on(opens).window_days or 0
    if company.short_window and days:
        days -= 1
    return opens + timedelta(days)


def refused_from(tariff: Tariff, direction: Direction, day: date) -> date | None:
    """The day on which the tariff stopped taking this factor (R10), if that has come."""
    dates = tariff.latest.directions.get(direction)
    return dates.refused_from if dates and dates.refused_from and dates.refused_from <= day else None


def accepts_letters(tariff: Tariff, direction: Direction, day: date) -> bool:
    terms = tariff.on(day)
    dates = terms.directions.get(tariff.factor_direction(direction))
    if dates is None or not dates.factor or terms.formula == FactorRule.FIXED:
        return False
    return refused_from(tariff, direction, day) is None


def reach_dates(account: Account, direction: Direction) -> tuple[date, date]:
    """How far back a timely first letter reaches, and how far the default does."""
    return company_reach(account.company, _dates_of(account, direction))


def company_reach(company: Company, dates: DirectionTerms) -> tuple[date, date]:
    """The same two days, by the readings that the company has chosen (R3, R4)."""
    timely = dates.reach or date.max
    default = dates.default_reach or date.max
    if company.later_reach and dates.later_reach:
        timely = dates.later_reach
    if company.later_default and dates.later_default_reach:
        default = dates.later_default_reach
    return timely, max(timely, default)


def reach_reading(account: Account, direction: Direction) -> Reading | None:
    return Reading.ADDED_FACTOR if _dates_of(account, direction).later_reach else None


def first_letter_due(account: Account, direction: Direction) -> date | None:
    return _dates_of(account, direction).first_letter_due


def _dates_of(account: Account, direction: Direction) -> DirectionTerms:
    return account.tariff.latest.directions[account.tariff.factor_direction(direction)]
