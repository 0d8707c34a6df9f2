import pytest

from pvu_desk.office.issuing import issue_credits
from tests.support import CO, bill, bills, carrier, letter


def test_the_accrual_is_offered_and_can_be_saved_alone(clerk, new_office, tmp_path):
    clerk.open(new_office(letter("2012-04-02"), *bills("2012-01", 6)), "7/20/12")
    clerk.go("credits")
    clerk.click("Journal")
    clerk.click("The credits and charges")
    clerk.click("Save as CSV")
    assert "The journal would be empty" in clerk.reads()
    clerk.click("The accrual")
    assert "Accrues a credit of $4,600.00 for 1 carrier on Jun 30, 2012, and reverses it on Jul 1" in clerk.reads()
    clerk.next_file = tmp_path / "journal.csv"
    clerk.click("Save as CSV")
    assert (tmp_path / "journal.csv").read_text("utf-8-sig").count("4600.00") == 4


def journal_of(clerk, office):
    issue_credits(office, list(office.figures.accounts))
    clerk.open(office)
    clerk.go("credits")
    clerk.click("Journal")


@pytest.mark.parametrize(
    ("button", "name", "line"),
    [
        ("QuickBooks Online", "j.csv", "PVU-1,12/31/2014,Income:Access,200.00,,"),
        ("QuickBooks Desktop", "j.iif", "12/31/2014\tAccounts Receivable\tMade-Up Long Distance\t-200.00"),
    ],
)
def test_quickbooks_needs_account_names_which_are_then_kept(clerk, new_office, tmp_path, button, name, line):
    journal_of(clerk, new_office(*bills("2012-01", 1)))
    clerk.click(button)
    assert clerk.reads().count("not its number") == 2
    clerk.fill(clerk.top.form, revenue_account="Income:Access", receivable_account="Accounts Receivable")
    clerk.next_file = tmp_path / name
    clerk.click(button)
    assert line in (tmp_path / name).read_text()
    assert clerk.office.book.companies[CO].revenue_account == "Income:Access"


def test_each_customer_that_quickbooks_would_not_take_is_named(clerk, new_office):
    names = {"0401": "N" * 41, "0402": "L" * 42, "0403": "Acme: West", "0404": "Bluepeak; Summit"}
    carriers = [carrier(cic=cic, carrier=name) for cic, name in names.items()]
    journal_of(clerk, new_office(*carriers, *(bill("2012-01", int(cic) * 100, cic=cic) for cic in names)))
    said = clerk.reads()
    for words in ("LL” has more than the 41 characters", "“Acme: West” has a colon", "Summit” has a semicolon"):
        assert words in said
    assert "NN” has" not in said
