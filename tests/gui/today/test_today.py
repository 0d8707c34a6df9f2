from decimal import Decimal

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt

from pvu_desk.gui.today.items import ItemRow
from pvu_desk.records.kept import Credit
from tests.support import MCDANIEL, D, bill, carrier, letter

OUT = "originating"


def this_year(new_office, last_month=9):
    """Billed at 46% throughout, though 48.7% has been due since April: $54 a bill."""
    months = [bill(f"2026-{month:02}", direction=OUT, billed_pvu=Decimal(46)) for month in range(1, last_month + 1)]
    letters = letter("2026-01-01", 40, OUT, standing=True), letter("2026-04-08", 43, OUT)
    return new_office(*months, *letters, tariff=MCDANIEL, books_from=D("2026-01-01"))


def ticks(clerk):
    return "".join("x" if step.done else "-" for step in clerk.go("today").checklist.steps)


def test_a_quarter_is_closed_in_five_steps(clerk, new_office, tmp_path):
    clerk.open(this_year(new_office, last_month=8), "10/12/26")
    assert ticks(clerk) == "-----" and "$324.00" in clerk.reads()

    clerk.next_file = tmp_path / "bills.csv"
    clerk.next_file.write_text("CIC,Direction,Bill date,Month,MOU,PVU billed\n288,O,10/10/26,Sep-26,100000,46\n")
    clerk.click("Import bills")
    clerk.click("Import")
    assert ticks(clerk) == "x----"

    clerk.click("Enter a letter")
    clerk.fill(clerk.screen.entry.form, cic="288", direction=OUT, received="10/12/26", pvuc="44")
    clerk.click("Save and next")
    assert ticks(clerk) == "xx---"

    clerk.next_file = tmp_path / "factors.xlsx"
    clerk.click("Save the sheet")
    assert ticks(clerk) == "xxx--" and (tmp_path / "factors.xlsx").exists()

    clerk.click("Issue credits")
    clerk.click("Issue")
    assert ticks(clerk) == "xxxx-" and [each.amount for each in clerk.office.book.all(Credit)] == [324]

    clerk.click("Save the schedule")
    clerk.next_file = tmp_path / "schedule.xlsx"
    clerk.click("Save as")
    assert ticks(clerk) == "xxxxx" and "5 of 5 steps done" in clerk.reads()
    assert "$54.00 to credit for this quarter so far" in clerk.reads()


def test_the_chart_has_each_quarters_credit_and_leads_to_its_bills(clerk, new_office, qtbot):
    clerk.open(this_year(new_office), "10/20/26")
    chart = clerk.screen.money.chart
    assert [(bar.caption, sum(bar.parts)) for bar in chart.bars] == [
        ("2026 Q1", 0),
        ("2026 Q2", 162),
        ("2026 Q3", 162),
        ("2026 Q4", 54),
    ]
    qtbot.mouseClick(chart, Qt.MouseButton.LeftButton, pos=QPoint(5, 40))
    assert clerk.screen.due.picker.box.currentText() == "2026 Q1"


def test_clauses_wait_until_a_line_is_opened(clerk, new_office, qtbot):
    clerk.open(new_office(letter("2012-04-02", 20), letter("2012-07-02", 60), bill("2014-03"), tariff=MCDANIEL))
    assert not any(word in clerk.reads() for word in ("R10", "parity", "§"))
    line = next(each for each in clerk.screen.needs_you.lines if "should be equal" in each.item.line)
    qtbot.mouseClick(line.opener, Qt.MouseButton.LeftButton)
    assert "still differ after that day" in clerk.reads()
    clerk.click("Dismiss")
    assert "should be equal" not in clerk.reads()


def test_issuing_starts_with_all_closed_quarters_and_names_the_rest(clerk, new_office):
    clerk.open(this_year(new_office), "10/20/26")
    clerk.go("credits")
    clerk.click("Issue credits")
    assert "1 credit for $324.00" in clerk.reads() and "a credit of $54.00 on later bills" in clerk.reads()
    clerk.type(clerk.top.picker.box, "2026 Q3")
    assert "1 credit for $162.00" in clerk.reads() and "a credit of $162.00 on earlier bills" in clerk.reads()
    clerk.click("Include the earlier")
    assert "1 credit for $324.00" in clerk.reads()


def test_blank_dates_issue_nothing(clerk, new_office):
    clerk.open(this_year(new_office), "10/20/26")
    clerk.go("credits")
    clerk.click("Issue credits")
    clerk.type(clerk.top.picker.box, "other")
    assert "Type the period's first day" in clerk.reads() and "Nothing to issue" in clerk.reads()


def test_findings_of_one_kind_share_a_line_that_stays_open_while_she_works_through_it(clerk, new_office):
    cics = "0288", "0900", "0901"
    letters = [
        replace(letter(day, pvuc), cic=cic) for cic in cics for day, pvuc in (("2012-04-02", 20), ("2012-07-02", 60))
    ]
    clerk.open(new_office(*(carrier(cic=cic) for cic in cics[1:]), *letters), "7/20/12")
    assert clerk.reads().count("The factor jumped") == 1
    clerk.click("List them (3)")
    assert clerk.reads().count("60%") == 3
    (line,) = (line for line in clerk.screen.needs_you.lines if line.item.members)
    line.findChild(ItemRow).opener.click()
    clerk.click("Dismiss")
    assert clerk.reads().count("60%") == 2
    clerk.click("Dismiss them all")
    assert "jumped" not in clerk.reads()
