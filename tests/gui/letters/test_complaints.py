from decimal import Decimal

from pvu_desk.records.facts import Claim, Letter
from tests.intake.letters.test_letters import mail
from tests.support import CIC, D, bill, letter

COMPLAINT = (
    "Your bill of September 10, 2014 does not reflect our terminating PVU-C of 28%. We are withholding $412.50 from "
    f"payment. Claim NG-7781. Please respond in 30 days.\n\nCIC {CIC}"
)
ON_FILE = letter("2014-04-07")


def drop(clerk, new_office, tmp_path, text):
    (tmp_path / "a.eml").write_bytes(bytes(mail(body=text, when="Mon, 13 Oct 2014 10:00:00 -0700")))
    clerk.open(new_office(ON_FILE, bill("2014-08")), "10/20/14")
    clerk.drop(tmp_path / "a.eml")


def test_a_dropped_complaint_is_saved_as_a_claim_and_changes_no_factor(clerk, new_office, tmp_path):
    drop(clerk, new_office, tmp_path, COMPLAINT)
    clerk.click("Confirm")
    (claim,) = clerk.office.book.all(Claim)
    assert (claim.claim, claim.claimed, claim.withheld) == ("NG-7781", Decimal("412.50"), Decimal("412.50"))
    assert (claim.received, claim.first_bill, claim.answer_by) == (D("2014-10-13"), D("2014-09-10"), D("2014-11-12"))
    assert clerk.office.content(claim.document) == (tmp_path / "a.eml").read_bytes()
    assert list(clerk.office.book.all(Letter)) == [ON_FILE]


def test_the_clerk_can_take_a_file_as_the_other_kind(clerk, new_office, tmp_path):
    drop(clerk, new_office, tmp_path, COMPLAINT)
    clerk.click("It reports a new factor")
    assert clerk.top.entry.form["pvuc"].text() == "" and "reads as a complaint" in clerk.reads()
    clerk.click("28%")
    assert clerk.top.entry.form["pvuc"].text() == "28"
    clerk.click("It is a claim")
    assert clerk.top.entry.form["claim"].text() == "NG-7781"
    clerk.click("Cancel")
    assert clerk.top is clerk.window and not clerk.office.book.all(Claim)


def test_a_carrier_that_is_not_on_file_is_added_from_its_claim(clerk, new_office, tmp_path):
    drop(clerk, new_office, tmp_path, COMPLAINT.replace(CIC, "0777"))
    clerk.click("0777")
    clerk.click("New carrier")
    clerk.fill(clerk.top.form, carrier="Tern Wireless")
    clerk.click("Save")
    clerk.click("Confirm")
    assert [claim.cic for claim in clerk.office.book.all(Claim)] == ["0777"]
