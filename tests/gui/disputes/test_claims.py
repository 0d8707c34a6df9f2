from decimal import Decimal

import pytest

from pvu_desk.office.searching import SearchIndex
from pvu_desk.records.facts import Claim
from pvu_desk.records.kept import Credit, Notice
from tests.support import D, bill, carrier, claim, letter

BILLS = [letter("2012-04-02"), bill("2012-02"), bill("2012-03"), carrier(cic="0100"), bill("2012-02", cic="0100")]
SHORT_PAID = claim("1000", withheld=Decimal(1000))


def test_a_claim_is_typed_credited_answered_and_closed(clerk, new_office):
    clerk.open(new_office(*BILLS), "7/5/12")
    claims = clerk.go("disputes", "Claims").claims
    clerk.menu("New on this screen")
    clerk.fill(clerk.top.form, cic="288", claim="NG-1", first_bill="3/10/12", claimed="1000", withheld="1000")
    clerk.qtbot.waitUntil(lambda: "$920.00 is granted and $80.00 is denied" in clerk.reads())
    clerk.click("Save")
    assert claims.table.texts()[0][2:] == ["NG-1", "$1,000.00", "$920.00", "$80.00", "$80.00", "Answer by Aug 4, 2012"]
    assert claims.bills.texts() == [
        ["03/10/2012", "Terminating: billed with no PVU; the PVU that applies is 46%.", "$920.00", "$920.00"]
    ]

    clerk.click("Issue the credit")
    clerk.click("Issue")
    assert [(credit.cic, credit.amount) for credit in clerk.office.book.all(Credit)] == [("0288", 920)]
    clerk.click("Answer")
    assert "NG-1" in clerk.top.text.toPlainText()
    clerk.click("Keep to print later")
    assert claims.table.texts()[0][-1] == "Answered" and clerk.office.book.count(Notice) == 1

    clerk.go("today")
    assert "$80.00 is still owed on claim NG-1" in clerk.reads()
    clerk.click("Open the claim")
    clerk.click("Close the claim")
    clerk.click("Save")
    assert clerk.office.book.all(Claim)[0].closed == D("2012-07-05")
    clerk.go("today")
    assert not any("NG-1" in item.line for item in clerk.screen.needs_you.items)


@pytest.mark.parametrize(("as_of", "tag"), [("7/1/12", "By Dec 1"), ("11/30/12", "By Dec 1"), ("12/2/12", "Overdue")])
def test_today_carries_the_day_to_answer_however_far_off(clerk, new_office, as_of, tag):
    clerk.open(new_office(*BILLS, claim("50", answer_by="2012-12-01")), as_of)
    assert [item.tag for item in clerk.screen.needs_you.items if "NG-1" in item.line] == [tag]


def test_deadlines_leads_to_the_claim(clerk, new_office):
    clerk.open(new_office(*BILLS, SHORT_PAID), "7/5/12")
    screen = clerk.go("deadlines")
    screen.tabs.setCurrentIndex(1)
    screen.table.select(lambda deadline: deadline.claim == SHORT_PAID)
    clerk.click("Open the claim")
    assert "Of $1,000.00 withheld, $80.00 is still owed to you." in clerk.reads()


def test_a_claim_on_a_bill_that_is_not_on_file_says_so_and_offers_no_answer(clerk, new_office):
    clerk.open(new_office(*BILLS, claim("50", first_bill="2012-06-10", last_bill="2012-06-10")), "7/5/12")
    clerk.go("disputes")
    assert "No bill dated Jun 10, 2012 is on file" in clerk.reads()
    with pytest.raises(AssertionError, match="No button"):
        clerk.click("Answer")


def test_a_claim_after_the_as_of_date_is_not_hidden_in_silence(clerk, new_office):
    clerk.open(new_office(*BILLS, SHORT_PAID), "6/1/12")
    clerk.go("disputes")
    assert "Not shown: 1 claim received after the as-of date." in clerk.reads()


@pytest.mark.parametrize("typed", ["NG-1", "ng1", "claim", "$1,000.00"])
def test_search_finds_a_claim(new_office, typed):
    assert SearchIndex(new_office(*BILLS, SHORT_PAID).book).find(typed)[0].record == SHORT_PAID
