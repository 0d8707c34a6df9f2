"""Quarters, bill dates and the days on which the mail does not run."""

from calendar import FRIDAY, MONDAY, SATURDAY, SUNDAY, THURSDAY, monthrange
from datetime import date, timedelta
from functools import lru_cache

DAY = timedelta(1)
_WEEKEND: dict[int, str] = {SATURDAY: "Saturday", SUNDAY: "Sunday"}
_FIXED_HOLIDAYS = {(1, 1), (7, 4), (11, 11), (12, 25)}
_JUNETEENTH_SINCE = 2021
# Month, weekday, and the earliest day of the month on which the holiday can fall.
_FLOATING_HOLIDAYS = (
    (1, MONDAY, 15),
    (2, MONDAY, 15),
    (5, MONDAY, 25),
    (9, MONDAY, 1),
    (10, MONDAY, 8),
    (11, THURSDAY, 22),
)


def days_in(start: date, end: date) -> int:
    return (end - start).days + 1


def add_months(day: date, months: int, day_of_month: int | None = None) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day_of_month or day.day, monthrange(year, month + 1)[1]))


def month_end(day: date) -> date:
    return add_months(day, 0, 31)


@lru_cache(maxsize=4096)
def quarter_start(day: date, quarters_later: int = 0) -> date:
    year, quarter = divmod(day.year * 4 + (day.month - 1) // 3 + quarters_later, 4)
    return date(year, quarter * 3 + 1, 1)


def quarter_end(day: date, quarters_later: int = 0) -> date:
    return quarter_start(day, quarters_later + 1) - DAY


def first_bill_from(day: date, bill_day: int) -> date:
    """The company's first regular bill date on or after this day."""
    this_month = add_months(day, 0, bill_day)
    return this_month if this_month >= day else add_months(day, 1, bill_day)


def closed_day_name(day: date) -> str:
    """“Saturday”, “Sunday” or “federal holiday”; blank on a working day."""
    if day.weekday() in _WEEKEND:
        return _WEEKEND[day.weekday()]
    # A fixed holiday on a weekend is kept on the Friday before or the Monday after.
    stands_for = [day]
    if day.weekday() == MONDAY:
        stands_for.append(day - DAY)
    elif day.weekday() == FRIDAY:
        stands_for.append(day + DAY)
    fixed = any(
        (holiday.month, holiday.day) in _FIXED_HOLIDAYS
        or ((holiday.month, holiday.day) == (6, 19) and holiday.year >= _JUNETEENTH_SINCE)
        for holiday in stands_for
    )
    floating = any(
        (day.month, day.weekday()) == (month, weekday) and 0 <= day.day - earliest < 7
        for month, weekday, earliest in _FLOATING_HOLIDAYS
    )
    return "federal holiday" if fixed or floating else ""


def missed_only_by_closed_days(deadline: date, arrived: date) -> bool:
    return 0 < (arrived - deadline).days <= 4 and all(
        closed_day_name(deadline + timedelta(offset)) for offset in range((arrived - deadline).days)
    )
