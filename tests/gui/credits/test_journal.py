from tests.support import bills, letter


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
