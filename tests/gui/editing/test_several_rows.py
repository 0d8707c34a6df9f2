from decimal import Decimal

from PySide6.QtCore import Qt

from pvu_desk.office.editing import Attachment, save_records
from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.records.facts import Carrier, Letter, Usage
from pvu_desk.records.kept import Credit, Notice, Posting
from tests.support import CIC, CO, D, bill, carrier, letter, notice


def two_credits(new_office):
    office = new_office(carrier(cic="0432", carrier="Other"), bill("2012-02"), bill("2012-02", cic="0432"))
    issue_credits(office, [(CO, CIC), (CO, "0432")])
    return office


def change_all(clerk, table, button="Change"):
    table.selectAll()
    clerk.click(button)
    return clerk.top.form


def bills_list(clerk):
    screen = clerk.go("bills")
    screen.tabs.setCurrentWidget(screen.minutes)
    return screen.minutes.table


def test_change_sets_only_the_edited_fields_in_every_selected_row_and_is_undone_as_one(clerk, new_office):
    rows = [bill("2012-02", 100, piu=Decimal(5)), bill("2012-03", 200, "originating", piu=Decimal(5), correction=True)]
    clerk.open(new_office(*rows))
    form = change_all(clerk, bills_list(clerk))
    assert [form[name].text() for name in ("cic", "piu", "intrastate_minutes")] == [CIC, "5", ""]
    clerk.fill(form, billed_pvu="10", piu="")
    assert "Changes: PIU and PVU as billed" in clerk.reads()
    clerk.click("Save")
    saved = {
        (each.direction, each.intrastate_minutes, each.correction, each.piu, each.billed_pvu)
        for each in clerk.office.book.all(Usage)
    }
    assert saved == {("terminating", 100, False, None, 10), ("originating", 200, True, None, 10)}
    clerk.menu("Undo: Change 2 rows")
    assert set(clerk.office.book.all(Usage)) == set(rows)


def test_a_tick_that_varies_can_be_set_for_all_and_rows_cannot_be_made_the_same(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", support=True), letter("2012-07-02")))
    form = change_all(clerk, clerk.go("letters").list.table)
    clerk.fill(form, received="4/2/12")
    clerk.click("Save")
    assert "already on file" in clerk.reads()
    clerk.fill(form, received="")
    assert "already on file" not in clerk.reads()
    clerk.qtbot.keyClick(form["support"].widget, Qt.Key.Key_Space)
    clerk.click("Save")
    assert [(each.received.month, each.support) for each in clerk.office.book.all(Letter)] == [(4, True), (7, True)]


def test_changing_several_bills_asks_before_it_takes_back_a_credit(clerk, new_office):
    clerk.open(two_credits(new_office))
    clerk.fill(change_all(clerk, bills_list(clerk)), billed_pvu="10")
    clerk.click("Save")
    assert "takes back $400.00" in clerk.reads() and not any(each.billed_pvu for each in clerk.office.book.all(Usage))
    clerk.click("Save, and take it back")
    assert [each.billed_pvu for each in clerk.office.book.all(Usage)] == [10, 10]


def test_several_carriers_change_together_and_keep_their_names(clerk, new_office):
    clerk.open(two_credits(new_office))
    form = change_all(clerk, clerk.go("carriers").table)
    assert "cic" not in form.fields
    clerk.fill(form, attention="Access Billing")
    clerk.click("Save")
    assert [each.attention for each in clerk.office.book.all(Carrier)] == ["Access Billing"] * 2


def test_the_delivery_of_several_notices_is_recorded_together(clerk, new_office):
    office, scan = new_office(), Attachment("Notice.pdf", b"%PDF")
    mailed = [notice("2012-05-01", number=number, mailed="2012-05-01", pdf=scan.digest) for number in (1, 2)]
    save_records(office, "Mail", mailed, [scan])
    clerk.open(office)
    clerk.fill(change_all(clerk, clerk.go("mail").table, "Record delivery"), delivered="5/4/12")
    clerk.click("Save")
    assert [each.delivered for each in clerk.office.book.all(Notice)] == [D("2012-05-04")] * 2


def test_every_selected_credit_is_posted_cleared_and_voided(clerk, new_office):
    clerk.open(two_credits(new_office))
    table = clerk.go("credits", "Issued").issued.table
    clerk.fill(change_all(clerk, table, "Appeared on bill"), invoice="A-1")
    clerk.click("Save")
    assert [(each.bill_date, each.invoice) for each in clerk.office.book.all(Posting)] == [(D("2015-01-10"), "A-1")] * 2
    clerk.click("Clear the bill")
    clerk.click("Remove")
    assert not clerk.office.book.all(Posting)
    actions = clerk.office.last_action
    clerk.fill(change_all(clerk, table, "Void"), reason="Wrong quarter")
    assert "Void credits 1 and 2" in clerk.reads()
    clerk.click("Void")
    reversals = [(each.number, each.reverses, each.reason) for each in clerk.office.book.all(Credit)[2:]]
    assert reversals == [(3, 1, "Wrong quarter"), (4, 2, "Wrong quarter")] and clerk.office.last_action == actions + 1


def test_nothing_is_voided_if_one_of_the_selected_credits_cannot_be(clerk, new_office):
    office = two_credits(new_office)
    void_credit(office, 2, "Wrong")
    clerk.open(office)
    clerk.go("credits", "Issued").issued.table.select_only(lambda credit: credit.number < 3)
    clerk.click("Void")
    assert "Credit 2 is already void" in clerk.reads() and clerk.office.book.count(Credit) == 3
