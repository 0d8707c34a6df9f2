from datetime import date

from hypothesis import strategies as st

from pvu_desk.records.facts import EVENTS
from tests.support import DAKOTA, LEWIS, MCDANIEL, OHIO, basics, bills, event, letter, pvut

percentages = st.integers(0, 100)
days = st.dates(date(2012, 1, 1), date(2013, 12, 31)).map(date.isoformat)


@st.composite
def offices(draw, with_events=True):
    """Its steps come in any order, as imported history may."""
    tariff = draw(st.sampled_from([LEWIS, MCDANIEL, OHIO, DAKOTA]))
    way = "both" if tariff == DAKOTA else "terminating"
    method = "factor" if tariff == OHIO else draw(st.sampled_from(["factor", "call-detail"]))
    records = [*basics(tariff, method=method), *bills("2011-12", 26, minutes=draw(st.integers(0, 10**7)))]
    records += [letter(day, value, way) for day, value in draw(st.dictionaries(days, percentages, max_size=6)).items()]
    records += [pvut(value, day) for day, value in draw(st.dictionaries(days, percentages, max_size=2)).items()]
    kinds = st.sampled_from([*EVENTS, "disputed", "disputed", "audit-opened", "audit-completed"])
    steps = draw(st.dictionaries(days, st.tuples(kinds, percentages), max_size=8 * with_events))
    return records + [event(day, kind, value, direction=way) for day, (kind, value) in steps.items()]
