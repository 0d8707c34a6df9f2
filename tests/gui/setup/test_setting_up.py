import csv
from decimal import Decimal
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from pvu_desk.gui.setup.pages import ANOTHER_TARIFF
from pvu_desk.records.facts import Letter, Rate, Usage
from tests.support import CASES, CO, LEWIS, MCDANIEL, D, about, pdf_text

TODAY = CASES / "today"
SIMPLE = "CIC,Direction,Bill date,Month,MOU,PVU billed\n288,O,3/12/26,Feb-26,100000,{}\n"


def finish(clerk, tmp_path):
    clerk.type(clerk.top.path, str(tmp_path / "office"))
    clerk.click("Finish")


def through_the_opening_factors(clerk, *files):
    clerk.drop(*files)
    wizard = clerk.top
    assert [wizard.company[name].text() for name in ("company", "tariff", "bill_day")] == [CO, "", "5"]
    clerk.fill(wizard.company, tariff=MCDANIEL)
    clerk.click("Next")
    assert "48 bills, dated Jan 5, 2026 to Dec 5, 2026" in clerk.reads()
    clerk.click("Next")
    assert wizard.factors.form["originating"].text() == "5"
    assert [line.pvuc.text() for line in wizard.factors.lines] == ["30", "14", "", "29"]
    clerk.type(wizard.factors.lines[3].pvuc, "20")
    assert "a charge is due" in clerk.reads()
    return wizard


@pytest.mark.parametrize(
    "files",
    [["export-lines.csv"], ["export-columns.csv"], ["export-factor.csv", "rates.csv"]],
    ids=lambda each: each[0],
)
def test_from_no_office_through_the_export_to_the_schedule_and_a_dispute_letter(clerk, tmp_path, files):
    through_the_opening_factors(clerk, *(TODAY / name for name in files))
    finish(clerk, tmp_path)
    clerk.set_as_of("12/31/26")
    clerk.fill(clerk.go("letters").entry.form, cic="902", direction="originating", received="7/8/26", pvuc="18")
    clerk.click("Save and next")

    clerk.go("credits")
    clerk.click("Excel schedule")
    clerk.next_file = tmp_path / "schedule.xlsx"
    clerk.click("Save as")
    with (TODAY / "expected-bills.csv").open() as expected:
        total = sum(Decimal(row["credit"]) for row in csv.DictReader(expected))
    # A PVU gives fractions of a minute, where the other shapes have whole ones.
    slack = 0.05 if "export-factor.csv" in files else 0
    assert about(tmp_path / "schedule.xlsx")["Total credit due"] == pytest.approx(float(total), abs=slack)

    clerk.go("letters").list.table.select(lambda each: each.letter.pvuc == 18)
    clerk.click("Dispute")
    clerk.click("Ground: market data")
    clerk.click("Save and write")
    clerk.next_file = tmp_path / "dispute.pdf"
    clerk.click("Save PDF")
    assert all(words in pdf_text(tmp_path / "dispute.pdf") for words in ("Example Carrier 0902", "18%", "$286.6"))


def test_an_export_without_rates_asks_for_those_of_its_own_elements(clerk):
    wizard = through_the_opening_factors(clerk, TODAY / "export-factor.csv")
    clerk.fill(wizard.factors.form, originating="30")
    assert [line.pvuc.text() for line in wizard.factors.lines] == ["5", "", "", "20"]
    clerk.click("Next")
    assert [[row[name].text() for name in ("element", "direction", "from")] for row in wizard.rates.rows[:3]] == [
        [element, "originating", "12/01/2025"]
        for element in ("Carrier Common Line", "Local Switching", "Tandem Switched Transport")
    ]


def test_escape_asks_before_dropping_the_first_step(clerk):
    clerk.click("Set up my office")
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO)
    clerk.qtbot.keyClick(wizard, Qt.Key.Key_Escape)
    assert "has not been saved" in clerk.reads()
    clerk.click("Go back")
    assert clerk.top is wizard and wizard.company["company"].text() == CO


def test_without_an_export_under_another_tariff(clerk, tmp_path):
    clerk.click("Set up my office")
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO, tariff=ANOTHER_TARIFF, bill_day="10")
    clerk.click("Next")
    clerk.fill(wizard.tariff.form, directions="each")
    clerk.click("Next")
    clerk.fill(wizard.factors.form, books_from="1/1/26")
    clerk.type(wizard.factors.lines[0].cic, "288")
    clerk.type(wizard.factors.lines[0].pvuc, "30")
    clerk.click("Next")
    assert "or 0 if it has none" in clerk.reads()
    clerk.fill(wizard.factors.form, originating="5")
    clerk.click("Next")
    clerk.fill(wizard.rates.rows[0], intrastate=".04", interstate=".02")
    clerk.fill(wizard.rates.rows[-1], element="Local switching", intrastate=".04", interstate=".01")
    finish(clerk, tmp_path)
    assert clerk.top is wizard and wizard.error.isVisible() and not (tmp_path / "office.pvu").exists()
    clerk.fill(wizard.rates.rows[-1], intrastate="", interstate="")
    finish(clerk, tmp_path)
    book = clerk.office.book
    assert [(each.cic, each.pvuc, each.standing) for each in book.all(Letter)] == [("0288", 30, True)]
    assert [(each.direction, each.start) for each in book.all(Rate)] == [("originating", D("2025-12-01"))]

    clerk.set_as_of("6/1/26")
    clerk.go("bills", "Minutes")
    clerk.click("Add bill")
    clerk.fill(clerk.top.form, cic="288", direction="originating", intrastate_minutes="100,000")
    clerk.click("Save")
    assert "Type the PVU that this bill used" in clerk.reads()
    clerk.fill(clerk.top.form, billed_pvu="33.5")
    clerk.click("Save")
    assert clerk.office.book.all(Usage) and clerk.office.figures.totals().due == 0


def test_unknown_columns_are_named_within_set_up_and_remembered(clerk, tmp_path):
    (path := tmp_path / "odd.csv").write_text("Who,Way,Sent,When,How many,Share\n288,O,3/10/26,Feb-26,100,33.5\n")
    clerk.drop(path)
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO, tariff=MCDANIEL, bill_day="10")
    clerk.click("Next")
    assert "cannot be imported as they are" in clerk.reads()
    clerk.click("Next")
    assert "Say what the columns are, or go back" in clerk.reads()
    clerk.click("Say what the columns")
    targets = ("cic", "direction", "bill_date", "month", "intrastate_minutes", "billed_pvu")
    for box, target in zip(clerk.top.columns.mapper.findChildren(QComboBox), targets, strict=True):
        clerk.type(box, target)
    clerk.click("Use these columns")
    assert "1 bill, dated Mar 10, 2026" in clerk.reads()
    clerk.click("Next")
    assert wizard.factors.form["books_from"].text() == "03/01/2026"
    clerk.fill(wizard.factors.form, originating="5")
    clerk.click("Next")
    finish(clerk, tmp_path)
    path.write_text("Who,Way,Sent,When,How many,Share\n288,O,4/10/26,Mar-26,100,33.5\n")
    clerk.drop(path)
    clerk.click("Import")
    assert len(clerk.office.book.all(Usage)) == 2


def test_a_second_company_answers_the_exports_question_and_is_undone_as_one(clerk, new_office, tmp_path):
    clerk.open(new_office(), "12/31/26")
    (path := tmp_path / "bills.csv").write_text("Pine Telephone\n" + SIMPLE.format("0.335"))
    clerk.go("company")
    clerk.click("Add a company")
    wizard, clerk.next_file = clerk.top, path
    clerk.click("Choose files")
    clerk.fill(wizard.company, tariff=MCDANIEL)
    clerk.click("Next")
    clerk.click("Next")
    assert "Answer the question" in clerk.reads()
    clerk.type(wizard.found.questions["percentages"], "fractions")
    clerk.click("Next")
    clerk.fill(wizard.factors.form, originating="5")
    clerk.click("Next")
    clerk.click("Finish")
    assert [(each.company, each.pvuc) for each in clerk.office.book.all(Letter)] == [("Pine Telephone", 30)]
    clerk.menu("Undo: Add a company")
    assert list(clerk.office.book.companies) == [CO] and not clerk.office.book.all(Usage)


def test_a_new_terminating_rate_ends_at_parity(clerk, new_office):
    clerk.open(new_office())
    clerk.go("company", "Rates")
    clerk.click("Add rate")
    assert [clerk.top.form[name].text() for name in ("direction", "from", "to")] == ["terminating", "", "07/01/2013"]


@pytest.mark.parametrize(
    ("typed", "saved"),
    [("", None), ("x" * 300, None), ("~mine", "PVU Desk/~mine.pvu"), ("~/mine", "mine.pvu")],
    ids=["blank", "too long", "bare", "at home"],
)
def test_the_office_files_name_is_taken_or_refused_in_words(clerk, tmp_path, monkeypatch, typed, saved):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    clerk.click("Set up my office")
    wizard = clerk.top
    clerk.fill(wizard.company, company=CO, tariff=LEWIS, bill_day="10")
    clerk.click("Next")
    clerk.type(wizard.path, typed)
    clerk.click("Finish")
    assert (tmp_path / saved).exists() if saved else wizard.error.isVisible()
