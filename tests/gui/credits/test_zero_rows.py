from tests.support import bill, letter


def test_bills_with_nothing_due_are_listed_only_when_asked_for(clerk, new_office):
    right = {"billed_pvu": 46}
    clerk.open(new_office(letter("2012-04-02"), bill("2012-01"), bill("2012-02", **right), bill("2012-05", **right)))
    due = clerk.go("credits").due
    assert (len(due.quarters.items), len(due.bills.items)) == (1, 1)
    clerk.click("Also bills with nothing due")
    assert [row[-1] for row in due.quarters.texts()[-2:]] == ["Nothing due", "To issue"]
    assert len(due.bills.items) == 2


def test_an_office_whose_bills_were_all_right_says_so(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), bill("2012-02", billed_pvu=46)))
    quarters = clerk.go("credits").due.quarters
    assert (quarters.items, quarters.empty) == ([], "Nothing is due on the bills of this period.")
