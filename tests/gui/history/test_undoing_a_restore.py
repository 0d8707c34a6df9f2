from pvu_desk.office import safekeeping
from pvu_desk.office.issuing import issue_credits
from pvu_desk.records.kept import Credit
from tests.support import CIC, CO, bill


def test_undo_on_a_restore_goes_back_to_the_replaced_file(clerk, new_office):
    office = new_office(bill("2012-02"))
    safekeeping.back_up(office, "daily")
    issue_credits(office, [(CO, CIC)])
    clerk.open(office)
    clerk.menu("Backups")
    clerk.top.table.select(lambda backup: backup.occasion == "daily")
    for text in ("Restore the selected", "Restore", "OK"):
        clerk.click(text)
    assert [credit.number for credit in issue_credits(clerk.office, [(CO, CIC)])] == [2]
    clerk.go("history").table.select(lambda action: action.label.startswith("Restore from"))
    clerk.click("Undo this entry")
    assert "going back to the file that it replaced? It lacks" in clerk.reads() and "1 credit" in clerk.reads()
    for text in ("Restore", "OK"):
        clerk.click(text)
    assert [credit.number for credit in clerk.office.book.all(Credit)] == [1]
    clerk.go("credits", "Issued").issued.table.select()
    clerk.click("Void")
    clerk.fill(clerk.top.form, reason="Wrong")
    clerk.click("Void")
    assert [credit.number for credit in clerk.office.book.all(Credit)] == [1, 3]
