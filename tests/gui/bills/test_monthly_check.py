from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pvu_desk.gui.shell.search_box import SearchBox
from pvu_desk.records.kept import Credit
from tests.support import MCDANIEL, D, bill, letter, rate

OUT = "originating"


def office_of_today(new_office, *records):
    months = [bill(month, direction=OUT, billed_voip_minutes=Decimal(46_000)) for month in ("2026-05", "2026-06")]
    at_parity = rate("0.02", direction="terminating", start="2013-07-02")
    return new_office(*months, bill("2026-05"), at_parity, *records, tariff=MCDANIEL, books_from=D("2026-01-01"))


def test_bills_sets_the_applied_factor_beside_the_due_one_and_today_offers_the_sheet(clerk, new_office):
    letters = letter("2026-01-01", 40, OUT, standing=True), letter("2026-07-08", 43, OUT)
    clerk.open(office_of_today(new_office, *letters), "7/20/26")
    assert clerk.reads().count("still has a PVU of 46%; it should have 48.7% since the bill of Jul 10, 2026") == 1
    clerk.click("Factor sheet")
    assert ["Originating", "48.7%"] in [texts[1:3] for texts in clerk.screen.bill_run.table.texts()]
    bills = clerk.go("bills")
    assert [texts[3:] for texts in bills.check.table.texts()] == [
        ["100,000", "46%", "48.7%", "$54.00", "Too little VoIP"],
        ["100,000", "46%", "46%", "$0.00", "Right"],
    ]
    assert "46,000 of them were billed as VoIP" in bills.why.toPlainText()
    clerk.click("Also bills")
    assert len(bills.check.table.items) == 3


def test_today_offers_no_charge_until_the_standing_factor_is_entered(clerk, new_office):
    clerk.open(office_of_today(new_office), "7/20/26")
    assert "$1,440.00" in clerk.screen.needs_you.items[0].detail
    assert clerk.office.figures.totals().payable == 0
    clerk.click("Enter it")
    clerk.fill(clerk.top.form, pvuc="40")
    clerk.click("Save")
    assert "held back" not in clerk.reads()
    assert clerk.office.figures.totals().outstanding == 0


def test_saying_that_there_is_no_factor_releases_the_charge(clerk, new_office):
    clerk.open(office_of_today(new_office), "7/20/26")
    clerk.click("There is none")
    clerk.click("It has none")
    assert clerk.office.figures.totals().payable == -1440


def test_the_window_asks_before_issuing_on_a_gap_after_parity(clerk, new_office):
    clerk.open(new_office(bill("2014-03")))
    clerk.go("credits")
    clerk.click("Issue credits")
    clerk.click("Issue")
    assert "a credit of $200.00 from a gap between rates that should be equal" in clerk.reads()
    clerk.click("Go back")
    assert not clerk.office.book.count(Credit)
    clerk.click("Issue")
    clerk.click("Issue anyway")
    assert [credit.amount for credit in clerk.office.book.all(Credit)] == [200]


def test_a_bill_with_no_minutes_stays_out_of_the_way(clerk, new_office):
    clerk.open(new_office(bill("2012-02"), bill("2012-03", 0)))
    table = clerk.go("bills").check.table
    assert [row.minutes for row in table.items] == [100_000]
    clerk.click("Also bills")
    assert len(table.items) == 2


def test_an_invoice_number_is_listed_and_search_goes_to_its_bill(clerk, new_office):
    clerk.open(new_office(bill("2012-02", invoice="A-1001"), bill("2012-03", invoice="A-1002")))
    assert [texts[1] for texts in clerk.go("bills").check.table.texts()] == ["A-1002", "A-1001"]
    assert "2 bills" in clerk.reads()
    clerk.go("today")
    search = clerk.window.findChild(SearchBox)
    clerk.type(search, "a1001")
    for _ in range(2):
        clerk.qtbot.keyClick(QApplication.activePopupWidget() or search, Qt.Key.Key_Return)
    assert "1 row. Credits $200.00" in clerk.reads() and clerk.screen.minutes.table.current.row.invoice == "A-1001"
    clerk.window.files.session.go(bill("2012-03", invoice="A-1002"))
    assert "2 rows" in clerk.reads() and clerk.screen.minutes.table.current.row.invoice == "A-1002"
