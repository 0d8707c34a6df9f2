import pytest

from pvu_desk.gui.editing import preview_card
from pvu_desk.office.issuing import issue_credits
from pvu_desk.records.facts import Pvut, Rate
from tests.support import CIC, CO, bills, letter


@pytest.fixture
def credited(clerk, new_office):
    office = new_office(letter("2012-04-02"), *bills("2012-02", 6))
    issue_credits(office, [(CO, CIC)])
    clerk.open(office)
    return clerk


def wait_for(clerk, words):
    clerk.qtbot.waitUntil(lambda: words in clerk.reads())


def change_first(clerk, tab, record_type, **texts):
    clerk.go("company", tab).lists[record_type].table.select()
    clerk.click("Change")
    clerk.fill(clerk.top.form, **texts)


def test_correcting_a_credited_letter_names_the_bills_and_the_credit(credited):
    credited.go("letters").list.table.select()
    credited.click("Change")
    credited.fill(credited.top.entry.form, pvuc="0")
    wait_for(credited, "On 6 bills, the credit falls by $4,320.00")
    assert (
        "Credit 1, already issued, will be trued up" in credited.reads()
        and "comes to a charge of $4,320.00" in credited.reads()
    )


def test_a_rate_shows_its_effect_and_asks_before_it_takes_credit_back(credited):
    change_first(credited, "Rates", Rate, intrastate="0.03")
    wait_for(credited, "the credit falls by $2,760.00")
    credited.click("Save")
    assert "takes back $2,760.00" in credited.reads() and credited.office.figures.totals().due == 5520
    credited.click("Save, and take it back")
    assert credited.office.figures.totals().due == 2760


def test_a_long_comparison_waits_for_a_click(credited, monkeypatch):
    monkeypatch.setattr(preview_card, "_ROWS_RATED_AT_ONCE", 5)
    change_first(credited, "PVUT", Pvut, pvut="20")
    wait_for(credited, "This bears on 6 rows")
    credited.click("Show the effect")
    assert "the credit rises by $720.00" in credited.reads()


def test_removing_a_letter_says_what_it_does(credited):
    credited.go("letters").list.table.select()
    credited.click("Remove")
    assert "On 6 bills, the credit falls by $4,320.00" in credited.reads()


def test_a_company_detail_that_moves_money_is_asked_about(clerk, new_office):
    clerk.open(new_office(*bills("2012-02", 6)))
    clerk.fill(clerk.go("company", "Details").details.forms[0], books_from="6/1/12")
    clerk.click("Save changes")
    assert "On 3 bills, a credit of $600.00 is no longer due." in clerk.reads()
    assert clerk.office.book.companies[CO].books_from is None
