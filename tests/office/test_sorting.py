import gzip
import io
import zipfile

import openpyxl
import pytest

from pvu_desk.office import sorting
from pvu_desk.office.editing import Attachment, save_record
from pvu_desk.office.issuing import credit_memo, issue_credits
from pvu_desk.office.paperwork import one_pdf, save_factor_sheet, save_schedule
from pvu_desk.office.sorting import sort_files
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.rules.factors.bill_run import bill_run_factors
from tests.reports import CALLS, LETTER, report, write_files
from tests.support import CIC, CO, basics, bill, letter

DISPUTE_FORM = (
    "Dispute NG-1\nInvoice Date,BAN,Billed Amount,PVU Expected,Disputed Amount\n3/10/2012,77,$900.00,40%,$412.50"
)
BOOK = Book.of(basics())


def workbook(text):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(line.split(","))
    book.save(file)
    return file.getvalue()


def kinds(found):
    named = {kind: getattr(found, kind) for kind in ("tables", "letters", "calls", "ip_lines")}
    left_out = {problem.place: problem.cause for problem in found.left_out}
    return {path.name: kind for kind, paths in named.items() for path in paths} | left_out


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("may.csv", report("2012-04"), "tables"),
        ("MAY.TXT", report("2012-04").replace(",", "\t"), "tables"),
        ("may.rpt", report("2012-04"), "tables"),
        ("may.xlsx", workbook(report("2012-04")), "tables"),
        ("letters.csv", "CIC,Direction,Received,PVUC\n288,T,4/2/2012,40\n", "tables"),
        ("letter.txt", LETTER, "letters"),
        ("letter.eml", f"From: a@example.com\nMIME-Version: 1.0\n\n{LETTER}", "letters"),
        ("factors.xlsx", workbook("CIC,Direction,PVUC\n0288,Terminating,40%"), "letters"),
        ("claim.xlsx", workbook(DISPUTE_FORM), "letters"),
        ("calls.csv", CALLS, "calls"),
        ("calls.txt", CALLS.replace("2065550100", '"2,065,550,100"').replace("3605550101", "360-555-0101"), "calls"),
        ("timed.csv", report("2012-04").replace("-01,", "-01 00:00,").replace("-30,", "-30 23:59,"), "tables"),
        ("calls.csv.gz", gzip.compress(CALLS.encode()), "calls"),
        ("calls.xlsx", workbook(CALLS), "Save it as CSV"),
        ("lines.csv", "Telephone number\n3605550101\n", "only together with call records"),
        ("lunch.txt", "The potluck is on Friday. Bring a dish.", "nothing of a factor"),
        ("song.mp3", b"ID3\x00\x01\xff", "not a table"),
        ("empty.csv", "", "no rows"),
        ("broken.xlsx", b"PK\x03\x04 cut off", "damaged"),
        ("reports.gz", gzip.compress(report("2012-04").encode()), "Unpack it"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_each_file_of_a_folder_is_known_for_what_it_is(tmp_path, name, content, kind):
    found = kinds(sort_files(BOOK, [write_files(tmp_path, {name: content, "other.csv": report("2012-01")})]))
    assert kind in found[name] and found["other.csv"] == "tables"


def test_folders_within_are_read_and_files_of_one_name_are_told_apart(tmp_path):
    files = {"a/report.csv": report("2012-01"), "b/report.csv": report("2012-02")}
    hidden = dict.fromkeys(["~$report.xlsx", "Thumbs.db", "office.pvu", "office.pvu.lock", ".git/x.csv"], "x")
    found = sort_files(BOOK, [write_files(tmp_path, files | hidden)])
    assert [sheet.file for sheet in found.sheets] == ["report.csv", "b/report.csv"] and not found.left_out


def test_a_second_download_of_a_report_is_left_out(tmp_path):
    write_files(tmp_path, dict.fromkeys(["may (1).csv", "may.csv"], report("2012-04")))
    found = sort_files(BOOK, [tmp_path, tmp_path / "may.csv"])
    assert kinds(found) == {"may.csv": "tables", "may (1).csv": "It is a copy of may.csv."}


def test_call_records_bring_their_ip_lines(tmp_path):
    write_files(tmp_path, {"calls.csv": CALLS, "lines.csv": "Telephone number\n3605550101\n"})
    assert kinds(sort_files(BOOK, [tmp_path])) == {"calls.csv": "calls", "lines.csv": "ip_lines"}


def test_a_file_that_came_alone_is_taken_as_a_letter_whatever_it_says(tmp_path):
    write_files(tmp_path, {"note.txt": "See you on Friday."})
    assert kinds(sort_files(BOOK, [tmp_path / "note.txt"])) == {"note.txt": "letters"}


def test_an_empty_folder_and_a_huge_one_are_refused(tmp_path, monkeypatch):
    with pytest.raises(Refusal, match="holds no files"):
        sort_files(BOOK, [tmp_path])
    monkeypatch.setattr(sorting, "MOST_FILES", 1)
    with pytest.raises(Refusal, match="smaller folder"):
        sort_files(BOOK, [write_files(tmp_path, {"a.csv": "a", "b.csv": "b"})])


def test_what_pvu_desk_wrote_or_kept_does_not_come_back_with_its_folder(new_office, tmp_path):
    office, folder = new_office(bill("2012-02")), write_files(tmp_path / "drop", {"letter.txt": LETTER})
    kept = Attachment.read(folder / "letter.txt")
    save_record(office, letter("2012-04-02", document=kept.digest), attachments=[kept])
    memo = credit_memo(office, *issue_credits(office, [(CO, CIC)]))
    write_files(folder, {"memo.pdf": memo, "memos.pdf": one_pdf([memo, memo]), "may.csv": report("2012-04")})
    save_schedule(folder / "schedule.xlsx", office)
    for name in ("factors.csv", "factors.xlsx"):
        save_factor_sheet(folder / name, office.figures.gather(bill_run_factors), office.as_of)
    found = kinds(sort_files(office.book, [folder]))
    assert (found.pop("may.csv"), found.pop("letter.txt")) == ("tables", "It is already on file.")
    assert list(found.values()) == ["PVU Desk wrote it."] * 5


@pytest.mark.parametrize("book", [BOOK, Book()], ids=["office", "set-up"])
@pytest.mark.parametrize("name", ["july.csv", "july.txt"])
def test_a_table_of_bills_is_bills_whatever_its_lines_say(tmp_path, book, name):
    text = report("2012-06") + "We dispute this invoice and have withheld $412.50. Our PVU is 40%. Please credit it.\n"
    assert kinds(sort_files(book, [write_files(tmp_path, {name: text})])) == {name: "tables"}


def test_a_zip_is_sorted_like_a_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "year.zip", "w") as archive:
        for name, text in (("2012/may.csv", report("2012-04")), ("../letter.txt", LETTER), ("__MACOSX/x", "x")):
            archive.writestr(name, text)
    write_files(tmp_path, {"cut.zip": b"PK\x03\x04"})
    found = kinds(sort_files(BOOK, [tmp_path]))
    assert "damaged" in found.pop("cut.zip") and found == {"may.csv": "tables", "letter.txt": "letters"}
    assert not (tmp_path.parent / "letter.txt").exists()
