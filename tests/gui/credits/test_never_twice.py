from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits
from pvu_desk.records.book import added
from pvu_desk.records.facts import Rate, Usage
from pvu_desk.records.kept import Credit, Posting
from pvu_desk.rules.credits.balances import ALL_TIME
from pvu_desk.rules.credits.issuing import draft_credit
from tests.support import CIC, CO, D, bill, carrier, letter, rate


def issued(new_office, *more):
    office = new_office(letter("2012-04-02"), bill("2012-02"), *more)
    issue_credits(office, [(CO, CIC)], ALL_TIME)
    return office


def test_merging_a_carrier_takes_its_issued_credit_along(clerk, new_office):
    clerk.open(issued(new_office, carrier(cic="0999", carrier="New Name")))
    clerk.go("carriers").table.select(lambda each: each.cic == CIC)
    clerk.click("Merge into another")
    clerk.fill(clerk.top.form, cic="999")
    clerk.qtbot.waitUntil(lambda: "No credit or charge changes." in clerk.reads())
    assert "On time" not in clerk.reads()
    clerk.click("Merge")
    assert [each.cic for each in clerk.office.book.all(Credit)] == ["0999"]
    assert (list(clerk.office.book.carriers), clerk.office.figures.totals().outstanding) == (["0999"], 0)


def test_a_look_alike_element_is_renamed_or_confirmed_from_today(clerk, new_office):
    clerk.open(issued(new_office, rate(element="Local switch", resembles="Local switching")))
    clerk.go("today")
    clerk.click("They are two")
    clerk.click("They are two elements")
    assert clerk.office.figures.totals().outstanding == 920
    clerk.menu("Undo")
    clerk.click("Rename element")
    clerk.click("Rename")
    assert ([each.element for each in clerk.office.book.all(Rate)], clerk.office.figures.totals().outstanding) == (
        ["Local switching"],
        0,
    )


def test_an_element_is_renamed_under_rates(clerk, new_office):
    clerk.open(issued(new_office))
    clerk.go("company", "Rates").lists[Rate].select(rate())
    clerk.click("Rename element")
    clerk.fill(clerk.top.form, element="End office switching")
    clerk.click("Rename")
    assert clerk.office.book.all(Rate)[0].element == "End office switching"
    assert clerk.office.figures.totals().outstanding == 0


def test_filling_in_the_billed_pvu_asks_before_it_takes_a_credit_back(clerk, new_office, tmp_path):
    clerk.open(issued(new_office))
    (path := tmp_path / "bills.csv").write_text(
        "CIC,Direction,Bill date,Month,MOU,PVU billed\n288,T,3/10/12,Feb-12,100000,46\n"
    )
    clerk.drop(path)
    clerk.type(clerk.top.questions["changed"], "replace")
    clerk.click("Import")
    assert "takes back $920.00" in clerk.reads()
    clerk.click("Cancel")
    clerk.click("Cancel")
    assert clerk.office.book.all(Usage)[0].billed_pvu is None

    clerk.go("bills", "Minutes").focus_on(bill("2012-02"))
    clerk.click("Change")
    clerk.fill(clerk.top.form, billed_pvu="46")
    clerk.click("Save")
    assert "takes back $920.00" in clerk.reads()
    clerk.click("Save, and take it back")
    assert clerk.office.book.all(Usage)[0].billed_pvu == Decimal(46)


def test_a_credit_dated_years_ahead_is_listed_and_can_be_voided(clerk, new_office):
    office = new_office(letter("2012-04-02"), bill("2012-02"))
    credit, lines = draft_credit(office.figures.of_account(CO, CIC), ALL_TIME, 1)
    office.apply("Issue", added([replace(credit, date=date.today() + timedelta(3000)), *lines]))
    clerk.open(office)
    clerk.go("credits", "Issued")
    clerk.click("Void")
    clerk.fill(clerk.top.form, reason="Wrong year")
    clerk.click("Void")
    assert [each.amount for each in issue_credits(clerk.office, [(CO, CIC)], ALL_TIME)] == [920]


def test_minutes_that_were_credited_under_another_cic_are_asked_about(clerk, new_office):
    again = [bill(month, cic="0999") for month in ("2012-02", "2012-03")]
    clerk.open(issued(new_office, bill("2012-03"), carrier(cic="0999", carrier="New Name"), *again))
    clerk.click("Issue credits")
    clerk.click("Issue")
    assert "(0288) has been credited, and has bills with the very same minutes" in clerk.reads()


def test_undoing_from_history_says_what_it_takes_back(clerk, new_office):
    office = new_office(bill("2012-02"))
    save_record(office, letter("2012-04-02"))
    issue_credits(office, [(CO, CIC)])
    clerk.open(office)
    clerk.go("history").table.select(lambda action: action.label.startswith("Add letter"))
    clerk.click("Undo")
    assert (
        "Credit 1, already issued, will be trued up" in clerk.reads()
        and "comes to a charge of $720.00" in clerk.reads()
    )
    clerk.click("Undo it")
    assert clerk.office.figures.totals().outstanding == -720


@pytest.mark.parametrize("posted", [False, True])
def test_void_names_a_later_true_up_and_offers_to_void_it_too(clerk, new_office, posted):
    office = issued(new_office)
    save_record(office, letter("2012-04-02", 30), letter("2012-04-02"))
    issue_credits(office, [(CO, CIC)])
    save_record(office, bill("2012-03"))
    issue_credits(office, [(CO, CIC)])
    if posted:
        save_record(office, Posting(number=2, company=CO, cic=CIC, bill_date=D("2015-01-10")))
    clerk.open(office)
    clerk.go("credits", "Issued").issued.table.select_only(lambda credit: credit.number == 1)
    clerk.click("Void")
    assert "No. 2 (a charge of $180.00) later trued up the same bills." in clerk.reads()
    assert f"a credit of {'$920.00' if posted else '$740.00'} is then outstanding" in clerk.reads()
    clerk.fill(clerk.top.form, reason="Wrong letter")
    clerk.click("Void")
    assert [credit.reverses for credit in clerk.office.book.all(Credit)[3:]] == ([1] if posted else [1, 2])
    assert clerk.office.figures.totals().outstanding == (920 if posted else 740)
