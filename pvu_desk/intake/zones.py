"""The day on which a message came or a call was made, by the clock of the company's office."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from pvu_desk.intake.names import state_key

# A state's first zone is the one that most of it keeps.
_STATES_BY_ZONES = {
    ("America/New_York",): "ct de dc ga me md ma nh nj ny nc oh pa ri sc vt va wv",
    ("America/New_York", "America/Chicago"): "fl in ky mi",
    ("America/Chicago",): "al ar il ia la mn ms mo ok wi",
    ("America/Chicago", "America/New_York"): "tn",
    ("America/Chicago", "America/Denver"): "ks ne nd sd tx",
    ("America/Denver",): "co mt nm ut wy",
    ("America/Denver", "America/Los_Angeles"): "id",
    ("America/Phoenix", "America/Denver"): "az",
    ("America/Los_Angeles",): "ca wa",
    ("America/Los_Angeles", "America/Denver"): "nv or",
    ("America/Anchorage", "America/Adak"): "ak",
    ("Pacific/Honolulu",): "hi",
    ("America/Puerto_Rico",): "pr vi",
    ("Pacific/Guam",): "gu",
}
_ZONES = {state_key(state): zones for zones, states in _STATES_BY_ZONES.items() for state in states.split()}


def office_zone(state: str) -> ZoneInfo | None:
    """The computer's clock tells which of a state's zones the office is in, and serves where no state is known."""
    zones = [ZoneInfo(name) for name in _ZONES.get(state_key(state), ())]
    seasons = [datetime(2020, month, 1, tzinfo=UTC).astimezone() for month in (1, 7)]
    return max(
        zones,
        key=lambda zone: all(here.astimezone(zone).utcoffset() == here.utcoffset() for here in seasons),
        default=None,
    )


def office_day(moment: datetime, state: str) -> date:
    return (moment.astimezone(office_zone(state)) if moment.tzinfo else moment).date()
