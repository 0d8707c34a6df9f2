"""A letter that a later one replaces before its first bill."""

import pytest

from pvu_desk.office.notices import draft_notice
from pvu_desk.rules.statuses import letter_status
from tests.support import AS_OF, CIC, CO, D, bill, letter, reckon

FIRST = letter("2013-01-04", 30)


@pytest.mark.parametrize(
    ("records", "replaced"),
    [
        ([letter("2013-01-10", 35)], True),
        ([letter("2013-01-11", 35)], False),
        ([letter("2013-01-10", 35), bill("2012-12", bill_date="2013-01-07")], False),
    ],
)
def test_it_says_that_it_governs_no_bill(records, replaced):
    figures = reckon(FIRST, *records)
    first, second = figures.letters
    assert ("governs no bill" in first.reason.text) is replaced and second.replaced_by is None
    assert ("It governs whole bills" in first.reason.text) is not replaced
    assert (letter_status(figures, first, AS_OF).words == "Replaced") is replaced


def test_a_held_letter_is_replaced_by_the_next_windows():
    first, second = reckon(letter("2013-02-04", 30), letter("2013-04-05", 35)).letters
    assert (first.status, first.replaced_by) == ("held", second)


def test_its_acknowledgment_names_no_first_bill(new_office):
    office = new_office(FIRST, letter("2013-01-08", 35))
    text = draft_notice(office, "acknowledgment", CO, CIC, received=D("2013-01-04")).text
    assert "First bill" not in text and "Replaced before any bill by\t35% (letter received January 8, 2013)" in text
