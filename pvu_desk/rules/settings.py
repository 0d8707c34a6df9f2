"""The readings that a company may depart from."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import asdict

from pvu_desk.records.facts import Company
from pvu_desk.rules.readings import Reading


class ReadingSetting(NamedTuple):
    reading: Reading | None
    words: str


# By the company's column.
SETTINGS = {
    "short_window": ReadingSetting(Reading.WINDOW_END, "Update windows close a day earlier, on the 15th"),
    "later_reach": ReadingSetting(
        Reading.ADDED_FACTOR, "The originating factor reaches back only to Jul 1, 2014, when federal rules required it"
    ),
    "later_default": ReadingSetting(Reading.DEFAULT_REACH, "The default starts on the tariff's effective date"),
    "round_pvu": ReadingSetting(Reading.PVU_ROUNDING, "Round the PVU to a whole percent"),
    "rolling_year": ReadingSetting(Reading.CALENDAR_YEAR, "Yearly limits count any 12 months, not the calendar year"),
    "lower_rate": ReadingSetting(None, "Where the interstate rate is the higher, use the lower of the two"),
}


def chosen_settings(company: Company) -> tuple[str, ...]:
    columns = asdict(company)
    return tuple(name for name in SETTINGS if columns[name])


def settings_for_carrier(names: Iterable[str]) -> list[str]:
    # How requests are counted has no bearing on a bill.
    return [f"Our practice: {SETTINGS[name].words}." for name in names if name in SETTINGS and name != "rolling_year"]
