"""The readings that a company may depart from."""

from collections.abc import Iterable

from msgspec.structs import asdict

from pvu_desk.records.facts import Company

# By the company's column.
SETTINGS = {
    "short_window": "Update windows close a day earlier, on the 15th",
    "later_reach": "The originating factor reaches back only to Jul 1, 2014, when federal rules required it",
    "later_default": "The default starts on the tariff's effective date",
    "round_pvu": "Round the PVU to a whole percent",
    "rolling_year": "Yearly limits count any 12 months, not the calendar year",
    "lower_rate": "Where the interstate rate is the higher, use the lower of the two",
}


def chosen_settings(company: Company) -> tuple[str, ...]:
    columns = asdict(company)
    return tuple(name for name in SETTINGS if columns[name])


def settings_for_carrier(names: Iterable[str]) -> list[str]:
    # How requests are counted has no bearing on a bill.
    return [f"Our practice: {SETTINGS[name]}." for name in names if name in SETTINGS and name != "rolling_year"]
