import pytest

from pvu_desk.records.facts import Letter, Usage
from tests.reports import CALLS, HEADINGS, LETTER, report, write_files
from tests.support import CASES, company

MONTHS = {f"{name}.csv": report(f"2012-0{month}") for month, name in enumerate(("feb", "mar", "apr"), 1)}


@pytest.fixture
def drop(clerk, new_office, tmp_path):
    clerk.open(new_office())
    return lambda contents: clerk.drop(write_files(tmp_path / "drop", contents))


def test_a_folder_is_reviewed_once_and_its_letters_and_calls_follow(clerk, drop):
    drop(MONTHS | {"letter.txt": LETTER, "calls.csv": CALLS, "empty.csv": ""})
    rows = clerk.top.files.table.texts()
    assert rows[0] == ["feb.csv", "Bills of Feb 2012", "1", "100,000", "$4,000.00", "Ties", "New"]
    assert [row[0] for row in rows] == ["feb.csv", "mar.csv", "apr.csv", "empty.csv", "letter.txt", "calls.csv"]
    assert "In all: 3 bills, 300,000 minutes, $12,000.00" in clerk.reads() and rows[3][-1].startswith("Left out")
    actions = clerk.office.last_action
    clerk.click("Import")
    assert (clerk.office.book.count(Usage), clerk.office.last_action) == (3, actions + 1)
    clerk.fill(clerk.top.entry.form, received="4/2/12")
    clerk.click("Confirm")
    assert clerk.office.book.count(Letter) == 1 and "calls.csv" in clerk.reads()


def test_cancel_stops_the_whole_drop(clerk, drop):
    drop(MONTHS | {"letter.txt": LETTER})
    clerk.click("Cancel")
    assert clerk.top is clerk.window and not clerk.office.book.count(Usage)


def test_letters_still_follow_when_the_bills_are_all_on_file(clerk, drop):
    drop(MONTHS)
    clerk.click("Import")
    drop({"letter.txt": LETTER})
    assert {row[-1] for row in clerk.top.files.table.texts()[:3]} == {"Already on file"}
    clerk.click("Go on")
    assert clerk.top.entry.form["pvuc"].text() == "40"


def test_a_file_that_does_not_tie_is_named_and_asked_about(clerk, drop):
    drop(MONTHS | {"mar.csv": report("2012-02", total=150_000)})
    assert [row[-2] for row in clerk.top.files.table.texts()] == ["Ties", "Does not tie", "Ties"]
    assert "is 150,000 minutes where its lines have 100,000" in clerk.reads()
    clerk.click("Import")
    assert "The lines of mar.csv do not add up" in clerk.reads() and not clerk.office.book.count(Usage)
    clerk.click("Import anyway")
    assert clerk.office.book.count(Usage) == 3


def test_selecting_a_file_shows_its_rows(clerk, drop):
    drop(MONTHS)
    wizard = clerk.top
    assert not wizard.rows.isVisible()
    wizard.files.table.select(lambda file: file.name == "mar.csv")
    assert wizard.rows.isVisible() and {entry.source.sheet.file for entry in wizard.rows.table.items} == {"mar.csv"}


def without_direction(months):
    return {
        name: text.replace("Direction,", "").replace("Terminating,", "").replace("Total,", "Total")
        for name, text in months.items()
    }


def test_a_value_that_the_files_lack_is_given_once_only_if_the_clerk_says_so(clerk, drop):
    drop(without_direction(MONTHS))
    clerk.fill(clerk.top.columns.given, direction="originating")
    clerk.click("Next")
    assert clerk.top.columns.given["direction"].text() == ""
    clerk.fill(clerk.top.columns.given, direction="terminating")
    clerk.click("The same for all 3")
    clerk.click("Next")
    clerk.click("Import")
    assert [bill.direction for bill in clerk.office.book.all(Usage)] == ["terminating"] * 3


def test_columns_are_chosen_once_for_files_with_the_same_headings(clerk, drop):
    drop({name: text.replace(HEADINGS, HEADINGS.replace("MOU", "Zzz")) for name, text in MONTHS.items()})
    columns = clerk.top.columns
    clerk.type(columns.table, "usage")
    clerk.type(columns.mapper.boxes[5], "intrastate_minutes")
    clerk.click("Next")
    clerk.click("Import")
    assert clerk.office.book.count(Usage) == 3


def test_a_file_that_waits_for_an_answer_does_not_read_new(clerk, new_office, tmp_path):
    clerk.open(new_office(company(), bare=True), "12/15/26")
    text = (CASES / "today/monthly/usage-detail-202603.csv").read_text()
    clerk.drop(write_files(tmp_path / "drop", {"march.csv": text}))
    clerk.click("Import")
    april = text.replace("03/05/", "04/05/").replace("02/01/", "03/01/").replace("02/28/", "03/31/")
    clerk.drop(write_files(tmp_path / "drop", {"april.csv": april}))
    assert [row[-1] for row in clerk.top.files.table.texts()] == ["Already on file", "Waits for your answer"]


def test_rows_that_are_left_out_are_counted_beside_their_file(clerk, drop):
    drop({"carriers.csv": "cic,carrier\n0333,Made-Up Voice\n0333,Made-Up Voice\n"})
    assert clerk.top.files.table.texts() == [["carriers.csv", "Carriers", "New; 1 row left out"]]


@pytest.mark.parametrize(("total", "tie"), [("400,600", "Ties"), ("400,900", "Does not tie")])
def test_a_total_under_directions_side_by_side_is_checked(clerk, drop, total, tie):
    lines = [f"0288,{day},{month},200,300" for day, month in (("3/10/2012", "Feb 2012"), ("4/10/2012", "Mar 2012"))]
    drop({"both.csv": "\n".join(["CIC,Bill Date,Usage Month,Orig MOU,Term MOU", *lines, f"Total,,,{total}"])})
    assert clerk.top.files.table.texts()[0][3:5] == ["1,000", tie]
