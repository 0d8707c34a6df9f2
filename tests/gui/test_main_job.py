from decimal import Decimal

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pvu_desk.records.facts import Letter, Usage
from pvu_desk.records.kept import Credit, Notice, Posting
from tests.support import AWKWARD_NAME, CO, LEWIS, OHIO, about, bill, bills, carrier, letter, pdf_text


def test_from_an_empty_office_to_a_workbook_and_a_dispute_letter(clerk, tmp_path):
    clerk.click("Set up my office")
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO, tariff=LEWIS, bill_day="40", address="PO Box 1")
    clerk.click("Next")
    assert "40 is not from 1 to 31" in wizard.company.errors["bill_day"].text()
    clerk.fill(wizard.company, bill_day="10")
    clerk.click("Next")
    clerk.click("From Dec 29, 2011")
    clerk.fill(wizard.factors.form, terminating="10")
    clerk.click("Next")
    clerk.fill(wizard.rates.rows[0], intrastate="$0.04125", interstate=".018375")
    clerk.type(wizard.path, str(tmp_path / "new" / "Cedar"))
    clerk.click("Finish")
    clerk.set_as_of("6/1/12")
    assert "Not today" in clerk.reads()

    clerk.go("carriers")
    clerk.click("Add carrier")
    clerk.fill(clerk.top.form, cic="288", carrier=AWKWARD_NAME, address="1 Example Ave", city="Anytown")
    clerk.click("Save")
    clerk.go("bills", "Minutes")
    clerk.click("Add bill")
    clerk.fill(
        clerk.top.form, cic="288", bill_date="3/10/12", from_="2/1/12", to="2/29/12", intrastate_minutes="100,000"
    )
    clerk.click("Save")
    entry = clerk.go("letters").entry
    clerk.fill(entry.form, cic="288", received="4/2", pvuc="40")
    clerk.qtbot.waitUntil(
        lambda: entry.preview_card.sentence.text().startswith("On time. PVU 46%, back to Dec 29, 2011.")
    )
    assert "to $1,052.25" in entry.preview_card.details.text()
    clerk.click("Save and next")

    assert "40% + 10% × (1 − 40%) = 46%" in clerk.go("credits").due.why.toPlainText()
    clerk.click("Excel schedule")
    clerk.next_file = tmp_path / "schedule"
    clerk.click("Save as")
    assert about(tmp_path / "schedule.xlsx")["Total credit due"] == 1052.25

    clerk.go("letters")
    clerk.click("Dispute")
    clerk.click("Save and write")
    assert "did not jump" in clerk.reads()
    clerk.click("Ground: market data")
    clerk.click("Save and write")
    clerk.next_file = tmp_path / "dispute.pdf"
    clerk.click("Save PDF")
    assert all(
        words in pdf_text(tmp_path / "dispute.pdf")
        for words in (AWKWARD_NAME, "40%", "$823.50", "§2.3.12(A)(6)(b)", "Form 477")
    )
    assert clerk.office.content(clerk.office.book.all(Notice)[0].pdf) == (tmp_path / "dispute.pdf").read_bytes()


def test_letters_by_keyboard_alone_with_errors_beside_the_field_and_undo(clerk, new_office):
    def keys(text):
        for key in text:
            special = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(key, key)
            clerk.qtbot.keyClick(QApplication.activePopupWidget() or clerk.window.focusWidget(), special)

    clerk.open(new_office(carrier(cic="0432", carrier="Second")))
    clerk.menu("New letter")
    assert clerk.top.isActiveWindow()
    form = clerk.screen.entry.form
    keys("288\t\t4/2/12\t140\n")
    assert (form["pvuc"].text(), form.errors["pvuc"].text()) == ("140", "140 is not a percentage from 0 to 100.")
    keys("40\nsec\t\t\t25\n")
    assert clerk.office.book.all(Letter) == [letter("2012-04-02"), letter("2012-04-02", 25, cic="0432")]
    clerk.menu("Undo: Add letter")
    assert len(clerk.screen.list.table.items) == 1
    clerk.menu("Redo")
    assert len(clerk.screen.list.table.items) == 2


def enter_event(clerk, day, verb, ticks=(), then="Save", **texts):
    clerk.set_as_of(day)
    clerk.click(verb)
    clerk.fill(clerk.top.form, **texts)
    for tick in ticks:
        clerk.click(tick)
    clerk.click(then)
    if clerk.top is not clerk.window:
        clerk.click("Keep to print later")
    assert clerk.top is clerk.window, clerk.reads()


def test_a_washington_case_from_jump_to_adjusted_credit(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", 20), letter("2012-07-02", 60), *bills("2012-05", 4)), "7/20/12")
    assert "The factor jumped" in clerk.reads()
    enter_event(clerk, "7/20/12", "Ask for support")
    assert "1 of 4 verification requests used" in clerk.reads()
    clerk.set_as_of("8/9/12")
    clerk.go("today")
    clerk.click("Send a reminder")
    clerk.click("Keep to print later")
    clerk.click("Open the case")
    enter_event(clerk, "8/10/12", "Support arrived")
    enter_event(clerk, "9/12/12", "Dispute")
    assert "At stake: $2,160.00 on 3 bills" in clerk.reads()
    enter_event(clerk, "9/20/12", "Record an agreed factor", ["Apply it from the start"], pvuc="40")
    assert [each.kind for each in clerk.office.book.all(Notice)] == ["verification", "reminder", "dispute", "agreement"]
    assert "Due $3,320.00" in clerk.go("credits").due.totals.text()


def test_an_ohio_case_from_jump_to_true_up_certified_mail_and_case_file(clerk, new_office, tmp_path):
    clerk.open(
        new_office(letter("2012-04-02", 20), letter("2012-07-02", 60), *bills("2012-05", 4), tariff=OHIO), "9/12/12"
    )
    clerk.click("Issue credits")
    clerk.type(clerk.top.picker.box, "Any time")
    clerk.click("Issue")
    clerk.click("Issue anyway")
    clerk.go("today")
    enter_event(clerk, "9/12/12", "Dispute")
    enter_event(clerk, "9/15/12", "Open an audit", ["The auditor is independent"])
    enter_event(clerk, "10/20/12", "Record the audit's result", pvuc="30")
    enter_event(clerk, "10/22/12", "Bill the audit's cost", amount="$1,500")
    assert "Payment of the audit's cost" in clerk.screen.timeline.toPlainText()
    due = clerk.go("credits", "Due").due
    due.bills.select(lambda each: bool(each.outstanding))
    assert "outstanding -$1,080.00" in due.totals.text()
    assert "the PVU went from 64% to 37% (audit result of Oct 20, 2012)" in due.why.toPlainText()
    clerk.go("mail")
    clerk.click("Mark as mailed")
    clerk.fill(clerk.top.form, article="7112 3456 7891 2345 6780")
    clerk.click("Save")
    assert "last digit" in clerk.reads()
    clerk.fill(clerk.top.form, article="7112 3456 7891 2345 6787", delivered="10/22/12")
    clerk.click("Save")
    clerk.go("disputes")
    clerk.click("Case file")
    clerk.next_file = tmp_path / "case.pdf"
    clerk.click("Save as")
    assert "Delivered Oct 22, 2012. Certified mail 7112 3456 7891 2345 6787" in pdf_text(tmp_path / "case.pdf")


def test_from_a_messy_workbook_to_credits_and_again_next_month(clerk, new_office, tmp_path):
    def export(month, pvu):
        workbook = openpyxl.Workbook()
        for row in (
            ["CABS usage"],
            [],
            ["CIC Code", "IXC Name", "End Office", "Jurisdiction", "Usage Month", "Qty billed", "PVU Billed"],
            [288, "x", "North", "Intrastate", month, 60_000, pvu],
            [288, "x", "South", "Intrastate", month, "40,000", pvu],
            [288, "x", "North", "Interstate", month, 7, None],
            [432, "Newcomer", "North", "Intra", month, 50_000, None],
            ["Total", None, None, None, None, 150_007],
        ):
            workbook.active.append(row)
        workbook.save(tmp_path / "cabs.xlsx")
        return tmp_path / "cabs.xlsx"

    clerk.open(new_office(letter("2012-04-02")))
    clerk.drop(export("Feb-12", 0.4))
    page = clerk.top.columns
    clerk.type(page.table, "usage")
    clerk.type(page.mapper.boxes[5], "intrastate_minutes")
    clerk.fill(page.given, direction="terminating")
    clerk.click("Or: our first bill day")
    clerk.click("Next")
    clerk.type(clerk.top.questions["percentages"], "fractions")
    clerk.type(clerk.top.questions["carriers"], "create")
    states = sorted(entry.state for entry in clerk.top.rows.table.items)
    assert states == ["left-out", "left-out", "new", "new", "summed"] and "taken, 150,000 minutes" in clerk.reads()
    clerk.click("Import")
    assert clerk.office.book.all(Usage)[0] == bill("2012-02", billed_pvu=Decimal(40))
    assert clerk.office.book.carriers["0432"].carrier == "Newcomer"
    assert "Due $220.00" in clerk.go("credits").due.totals.text()
    clerk.drop(export("Mar-12", "46%"))
    clerk.click("Next")
    clerk.click("Import")
    assert "Due $320.00" in clerk.screen.due.totals.text()
    clerk.menu("Undo: Import cabs.xlsx")
    assert "Due $220.00" in clerk.screen.due.totals.text()


def test_pasted_rows_and_a_dropped_letter_with_two_factors(clerk, new_office, tmp_path):
    clerk.open(new_office(tariff="wa-mcdaniel"))
    QApplication.clipboard().setText("CIC\tDirection\tBill date\tMonth\tMOU\n288\tT\t3/10/12\tFeb-12\t100,000\n")
    clerk.menu("Paste rows")
    clerk.click("Import")
    assert clerk.office.book.all(Usage) == [bill("2012-02")]
    (path := tmp_path / "letter.txt").write_text(
        "CIC 288\nOur terminating PVU is 40% and our originating PVU is 20%. Our PIU is 65%."
    )
    clerk.drop(path)
    assert "Factor 1 of 2" in clerk.reads() and not clerk.office.book.all(Letter)
    clerk.fill(clerk.top.entry.form, received="10/6/14")
    clerk.click("Confirm and save")
    clerk.click("Confirm and save")
    saved = clerk.office.book.all(Letter)
    assert [(each.direction, each.pvuc, each.piu) for each in saved] == [
        ("originating", 20, 65),
        ("terminating", 40, 65),
    ]
    assert clerk.office.content(saved[0].document) == path.read_bytes()


def test_closing_a_quarter(clerk, new_office, tmp_path):
    clerk.open(new_office(*bills("2012-01", 5)))
    clerk.go("credits", "Issued")
    clerk.click("Enter an earlier credit")
    clerk.fill(clerk.top.form, cic="288", from_="1/1/12", to="3/31/12", date="4/10/12", amount="400")
    clerk.click("Save")
    clerk.click("Issue credits")
    clerk.type(clerk.top.picker.box, "2012 Q2")
    assert "1 credit for $600.00" in clerk.reads()
    clerk.click("Issue")
    clerk.click("Appeared on bill")
    clerk.click("Save")
    assert [each.number for each in clerk.office.book.all(Posting)] == [2]
    for name, *buttons in (
        ("memo.pdf", "Memo", "Save as", "Close"),
        ("memo.xlsx", "Workbook"),
        ("journal.csv", "Journal", "Save as CSV"),
    ):
        clerk.next_file = tmp_path / name
        for each in buttons:
            clerk.click(each)
    assert (
        "Credit memo No. 2: $600.00" in pdf_text(tmp_path / "memo.pdf")
        and b"1170,,600.00" in (tmp_path / "journal.csv").read_bytes()
    )
    clerk.click("Journal")
    assert all(words in clerk.reads() for words in ("1 credit for $600.00", "named exactly", "“Made-Up Long Distance”"))
    clerk.click("Close")
    clerk.click("Void")
    clerk.fill(clerk.top.form, reason="Wrong quarter")
    clerk.click("Void")
    assert [each.amount for each in clerk.office.book.all(Credit)] == [400, 600, -600]
    actions = clerk.office.last_action
    clerk.click("What if")
    clerk.fill(clerk.top.form, pvuc="40")
    clerk.click("Compare")
    assert "rises by $3,600.00" in clerk.reads() and clerk.office.last_action == actions
