import csv
import io
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from pvu_desk.documents.exports.journal import journal_credits, journal_csv, journal_iif
from pvu_desk.documents.reports.credit_memo import write_memo_workbook
from pvu_desk.documents.workbooks import listing, spreadsheet
from pvu_desk.documents.workbooks.factor_sheet import write_factor_sheet
from pvu_desk.documents.workbooks.schedule import write_schedule
from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits, lines_of, record_earlier_credit, void_credit
from pvu_desk.records.book import Book
from pvu_desk.records.kept import Credit
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.factors.bill_run import bill_run_factors
from pvu_desk.rules.office_figures import OfficeFigures
from tests.rules import situations
from tests.support import (
    AS_OF,
    AWKWARD_NAME,
    CIC,
    CO,
    D,
    about,
    basics,
    bill,
    bills,
    carrier,
    event,
    failed_checks,
    letter,
    line_cell,
    needs_libreoffice,
    rate,
    recalculated,
    sheet_values,
)


def half_cent_ties():
    """Every line is an exact half cent, credits and charges alike."""
    rows = [
        bill(
            each.start.isoformat()[:7],
            Decimal(50 * 7919 * position + 25) / 10,
            billed_pvu=Decimal(20) if position % 2 else None,
        )
        for position, each in enumerate(bills("2012-01", 34))
    ]
    return OfficeFigures(Book.of([*basics(), *rows]), AS_OF)


@needs_libreoffice
def test_libreoffice_recalculates_every_workbook_to_the_same_cents(case_office, tmp_path, monkeypatch):
    windows, audits = case_office("windows"), case_office("audits")
    for day, period in (("2012-09-15", Period(end=D("2012-08-31"))), ("2013-02-01", ALL_TIME)):
        audits.move_to(D(day))
        issue_credits(audits, list(audits.figures.accounts), period)
    void_credit(audits, 4, "Made up")
    audits.move_to(AS_OF)
    paths = [
        tmp_path / f"{name}.xlsx"
        for name in ("windows", "audits", "quarter", "ties", "empty", "split", "memo", "reversal")
    ]
    write_schedule(paths[0], windows.figures)
    write_schedule(paths[1], audits.figures)
    write_schedule(paths[2], audits.figures, period=Period(D("2012-08-15"), D("2012-12-31")))
    write_schedule(paths[3], half_cent_ties())
    write_schedule(paths[4], OfficeFigures(Book.of(basics()), AS_OF))
    monkeypatch.setattr(listing, "ROWS_PER_SHEET", 150)
    write_schedule(paths[5], windows.figures, all_lines=True)
    for path, credit in zip(paths[6:], (audits.book.get(Credit, 16), audits.book.all(Credit)[-1]), strict=True):
        write_memo_workbook(path, credit, lines_of(audits.book, credit))
    for ours, theirs in zip(paths, recalculated(tmp_path, *paths), strict=True):
        stored, worked_out = sheet_values(ours), sheet_values(theirs)
        for name, rows in stored.items():
            for row, other in zip(rows, worked_out[name], strict=True):
                assert list(other) == [
                    pytest.approx(cell, abs=1e-6) if isinstance(cell, int | float) else cell for cell in row
                ], (ours.name, name)
    assert "Lines_2" in set(sheet_values(paths[5]))
    assert about(paths[5])["Total credit due"] == float(windows.figures.totals().due)
    assert not failed_checks(paths[2])


@needs_libreoffice
def test_a_changed_input_flows_through_and_trips_the_check(tmp_path):
    write_schedule(
        path := tmp_path / "s.xlsx", OfficeFigures(Book.of([*basics(), letter("2012-04-02"), bill("2012-02")]), AS_OF)
    )
    workbook = openpyxl.load_workbook(path)
    workbook["Factors"]["D7"] = 0.5
    workbook.save(path)
    (changed,) = recalculated(tmp_path, path)
    assert about(changed)["Total credit due"] == 1100
    assert failed_checks(changed) >= {"Each line equals PVU Desk's own", "No input was changed on Factors"}


def test_users_text_stays_text_and_the_carriers_copy_holds_no_one_else(tmp_path):
    names = {CIC: '=1+1 _x0041_ "' + AWKWARD_NAME, "0432": "Rival Networks"}
    records = [
        *basics(),
        *(carrier(cic=cic, carrier=name) for cic, name in names.items()),
        bill("2012-02"),
        bill("2012-02", cic="0432"),
        rate(element="=SUM(A1)"),
        letter("2012-04-02"),
        event("2012-05-01", "disputed"),
    ]
    write_schedule(path := tmp_path / "s.xlsx", OfficeFigures(Book.of(records), AS_OF), cic=CIC, for_carrier=True)
    workbook = openpyxl.load_workbook(path)
    assert workbook.sheetnames == ["Summary", "Lines", "Issued", "Factors"]
    assert [
        (cell.value.replace("_x005F", ""), cell.data_type)
        for cell in (line_cell(workbook, "CIC"), line_cell(workbook, "Carrier"))
    ] == [(CIC, "s"), (names[CIC], "s")]
    assert (
        line_cell(workbook, "Credit (charge)").value.startswith("=ROUND(")
        and workbook["Lines"].freeze_panes == "A5"
        and workbook["Lines"].print_title_rows
    )
    assert not any(word in str(sheet_values(path)) for word in ("Rival", "0432"))


def test_the_journal_balances_and_leaves_out_credits_booked_before(new_office):
    office = new_office(*bills("2012-01", 3), revenue_account="Access Revenue")
    save_record(office, carrier(carrier='=Tel, "Inc"'), carrier())
    record_earlier_credit(office, (CO, CIC), ALL_TIME, D("2012-06-01"), Decimal(200))
    issue_credits(office, [(CO, CIC)])
    void_credit(office, 2, "Slip")
    credits = journal_credits(office.book, CO, ALL_TIME)
    rows = list(csv.DictReader(io.StringIO(journal_csv(office.book, credits).decode())))
    assert [(row["Account"], row["Debit"], row["Credit"]) for row in rows] == [
        ("Access Revenue", "400.00", ""),
        ("1170", "", "400.00"),
        ("Access Revenue", "", "400.00"),
        ("1170", "400.00", ""),
    ]
    assert rows[0]["Name"].startswith("'=")
    lines = [line.split("\t") for line in journal_iif(office.book, credits).decode().splitlines()]
    assert [line[0] for line in lines] == ["!TRNS", "!SPL", "!ENDTRNS", *["TRNS", "SPL", "ENDTRNS"] * 2]
    assert [line[lines[0].index("AMOUNT")] for line in lines[3:5]] == ["400.00", "-400.00"]


def test_the_factor_sheet_as_excel_and_csv(tmp_path):
    factors = OfficeFigures(Book.of([*basics(), letter("2014-10-02")]), D("2014-10-05")).gather(bill_run_factors)
    for name in ("f.xlsx", "f.csv"):
        write_factor_sheet(tmp_path / name, factors[::-1], AS_OF)
    assert sheet_values(tmp_path / "f.xlsx")["Factors"][4][4:6] == ("terminating", 0.46)
    assert "0288,Made-Up Long Distance,,terminating,46,2014-10-10,2014-10-10,10," in (tmp_path / "f.csv").read_text()
    assert sheet_values(tmp_path / "f.xlsx")["Factors"][4][6:9] == (0.4, 0.1, "Optional")
    assert (tmp_path / "f.csv").read_text().splitlines()[1].endswith(",40,10,Optional")


def test_the_factor_sheet_keeps_the_billed_pvu_while_its_factor_is_not_on_file(tmp_path):
    factors = list(bill_run_factors(situations.today(situations.SWITCHING, situations.row("2026-11", voip=46_000))))
    write_factor_sheet(tmp_path / "f.xlsx", factors, AS_OF)
    first = sheet_values(tmp_path / "f.xlsx")["Factors"][4]
    assert first[4:10] == ("originating", 0.46, None, None, "Leave", None)
    assert first[-1] == "Its factor is not on file. Leave billing at 46% until you have entered it."


def test_a_sheet_past_the_size_of_a_plain_zip_is_written_as_zip64(tmp_path, monkeypatch):
    figures = OfficeFigures(Book.of([*basics(), *bills("2012-01", 34)]), AS_OF)
    write_schedule(plain := tmp_path / "plain.xlsx", figures)
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 30_000)
    monkeypatch.setattr(spreadsheet, "ZIP64_FROM", 25_000)
    write_schedule(large := tmp_path / "large.xlsx", figures)
    with zipfile.ZipFile(plain) as small, zipfile.ZipFile(large) as parts:
        assert parts.getinfo("xl/worksheets/sheet2.xml").file_size > 30_000
        assert max(part.extract_version for part in small.infolist()) < zipfile.ZIP64_VERSION
    assert sheet_values(large) == sheet_values(plain)
