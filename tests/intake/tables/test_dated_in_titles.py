"""Reports whose lines have no dates of their own."""

import csv
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest
from msgspec.structs import replace

from pvu_desk.intake.files.sheets import text_sheet
from pvu_desk.intake.tables.layout import guess_layout
from pvu_desk.intake.tables.plan import Part
from pvu_desk.office.importing import Gathered, commit_import, gather, plan_import
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Carrier, Usage
from pvu_desk.records.kept import Setting
from tests.support import CASES, CO, D, bill, carrier, company, import_paths

HEADINGS = "CIC,End Office,Direction,MOU"
FEBRUARY = "Bill date: 3/10/12,Usage period: 2/1/12 - 2/29/12,Run 3/12/12,Page 1"
MARCH = "Bill date: 4/10/12,Usage period: 3/1/12 - 3/31/12,Run 4/11/12,Page 1"


@pytest.fixture
def report(tmp_path):
    def write(*lines):
        (path := tmp_path / "report.csv").write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


def bills_of(office):
    return sorted(office.book.all(Usage), key=lambda row: (row.bill_date, row.cic))


def test_a_year_of_monthly_reports_matches_with_no_question(case_office):
    office = case_office("today")
    office.move_to(D("2026-12-15"))
    plan = import_paths(office, CASES / "today" / "monthly")
    with (CASES / "today" / "expected-bills.csv").open() as file:
        assert office.figures.totals().due == sum(Decimal(row["credit"]) for row in csv.DictReader(file))
    assert not plan.questions and not plan.warnings
    assert {row.invoice for row in office.book.all(Usage) if (row.cic, row.bill_date) == ("0901", D("2026-01-05"))} == {
        "0901-260105"
    }


def test_each_page_and_each_month_of_one_file_has_its_own_title(new_office, report):
    office = new_office()
    pages = [FEBRUARY, "288,A,T,100", FEBRUARY.replace("Page 1", "Page 2"), "288,B,T,20", MARCH, "288,A,T,300"]
    import_paths(office, report(*(line for page in pages for line in ([page, HEADINGS] if "Page" in page else [page]))))
    assert bills_of(office) == [bill("2012-02", 120), bill("2012-03", 300)]


def test_a_later_title_without_a_period_does_not_inherit_the_last_one(new_office, report):
    with pytest.raises(Refusal, match="row 5, column From"):
        import_paths(new_office(), report(FEBRUARY, HEADINGS, "288,A,T,100", "Bill date: 4/10/12", "288,A,T,300"))


def test_a_report_may_head_each_carriers_lines_with_its_code_and_invoice(new_office, report):
    office = new_office(carrier(cic="0555"))
    lines = ["Carrier: 0288 Made-Up   Invoice # 71", "A,T,100,", "Carrier: 0555 Other   Invoice # 72", "A,T,300,"]
    import_paths(office, report(FEBRUARY, "End Office,Direction,MOU,PVU billed", *lines))
    assert bills_of(office) == [bill("2012-02", 100, invoice="71"), bill("2012-02", 300, cic="0555", invoice="72")]


def test_a_workbook_has_a_title_on_each_sheet(new_office, tmp_path):
    workbook = openpyxl.Workbook()
    for month in (2, 3):
        sheet = workbook.create_sheet(f"Month {month}")
        sheet.append(["Printed", "Invoice Date", "Usage Month"])
        sheet.append([datetime(2012, 5, 1, 9), datetime(2012, month + 1, 10), datetime(2012, month, 1)])
        sheet.append(HEADINGS.split(","))
        sheet.append([288, "A", "T", month * 100])
    workbook.save(tmp_path / "reports.xlsx")
    import_paths(office := new_office(), tmp_path / "reports.xlsx")
    assert bills_of(office) == [bill("2012-02", 200), bill("2012-03", 300)]


def test_a_lines_own_dates_outrank_the_title(new_office, report):
    import_paths(office := new_office(), report(FEBRUARY, f"{HEADINGS},Bill date,Month", "288,A,T,5,4/10/12,Mar-12"))
    assert bills_of(office) == [bill("2012-03", 5)]


def test_a_range_of_bill_dates_is_not_taken_as_the_usage_period(new_office, report):
    with pytest.raises(Refusal, match="“From” and “To”"):
        import_paths(new_office(), report("For 3/1/12 - 3/31/12", f"{HEADINGS},Bill date", "288,A,T,5,3/10/12"))


def test_a_run_date_alone_leaves_the_bill_date_to_be_asked_for_in_plain_words(new_office, report):
    path = report("Run date: 3/12/12,Usage month: Feb 2012", HEADINGS, "288,A,T,5")
    with pytest.raises(Refusal, match="No column was found for “Bill date”"):
        import_paths(new_office(), path)
    import_paths(office := new_office(), path, given={"bill_date": "3/10/12"})
    assert bills_of(office) == [bill("2012-02", 5)]


@pytest.mark.parametrize(
    ("typed", "said", "as_typed"),
    [
        ({"bill_date": "3/12/12"}, "bill date as Mar 10, 2012, but Mar 12, 2012", {"bill_date": D("2012-03-12")}),
        ({"month": "Jan 2012"}, "Feb 29, 2012, but Jan 1", {"start": D("2012-01-01"), "end": D("2012-01-31")}),
    ],
)
def test_a_date_typed_against_the_title_is_a_question(new_office, report, typed, said, as_typed):
    path = report(FEBRUARY, HEADINGS, "288,A,T,5")
    with pytest.raises(Refusal, match=said):
        import_paths(new_office(), path, given=typed)
    for answer, expected in (("title", bill("2012-02", 5)), ("typed", replace(bill("2012-02", 5), **as_typed))):
        import_paths(office := new_office(), path, given=typed, answers={"title-date": answer})
        assert bills_of(office) == [expected]


@pytest.mark.parametrize("given", [{"bill_date": "2012-03-10", "month": "2/2012"}, {"bill_date": "next bill day"}])
def test_the_same_date_or_a_rule_is_no_question(new_office, report, given):
    import_paths(office := new_office(bill_day=5), report(FEBRUARY, HEADINGS, "288,A,T,5"), given=given)
    assert bills_of(office) == [bill("2012-02", 5)]


def test_a_title_with_the_day_first_is_asked_about(new_office, report):
    path = report("Bill date 10/03/2012,Usage 01/02/2012 - 29/02/2012", HEADINGS, "288,A,T,5")
    with pytest.raises(Refusal, match="title: “29/02/2012” seems to have the day first"):
        import_paths(new_office(), path)
    import_paths(office := new_office(), path, answers={"dates": "day-first"})
    assert bills_of(office) == [bill("2012-02", 5)]


@pytest.mark.parametrize("title", ["CEDAR TEL. CO.", "Access detail,OCN 9912"])
def test_the_title_chooses_among_our_companies(new_office, report, title):
    office = new_office(company(company="Zenith Telephone"), ocn="9912")
    import_paths(office, report(title, FEBRUARY, HEADINGS, "288,A,T,5"))
    assert [row.company for row in bills_of(office)] == [CO]


def test_another_companys_report_brings_a_warning(new_office, report):
    plan = import_paths(new_office(ocn="9912"), report("OCN 2427", FEBRUARY, HEADINGS, "288,A,T,5"))
    assert f"a report of OCN 2427, but its bills are taken as those of {CO}" in plan.warnings[0].cause


def test_a_remembered_layout_takes_each_files_own_title(new_office, report):
    office = new_office()
    sheet = text_sheet("report", f"{FEBRUARY}\nCIC,Direction,Qx\n288,T,100")
    layout = replace(guess_layout(sheet, "usage"), targets=("cic", "direction", "intrastate_minutes"))
    commit_import(office, plan_import(office.book, Gathered([Part(sheet, layout)]), {}))
    import_paths(office, report(MARCH, "CIC,Direction,Qx", "288,T,300"))
    assert bills_of(office) == [bill("2012-02", 100), bill("2012-03", 300)]
    assert not any("2012" in setting.value or "3/10" in setting.value for setting in office.book.all(Setting))


@pytest.mark.parametrize("heading", ["Invoice #", "INV_NBR", "Bill #", "Statement No."])
def test_summed_lines_keep_their_invoice_numbers(new_office, report, heading):
    import_paths(
        office := new_office(),
        report(FEBRUARY, f"{HEADINGS},{heading}", "288,A,T,5,071", "288,B,T,5,072", "288,C,T,5,071"),
    )
    assert bills_of(office) == [bill("2012-02", 15, invoice="071, 072")]


@pytest.mark.parametrize(
    "rows",
    [
        ["cic,carrier", "0412,Northgate", '5127,"Bluepeak; Summit"'],
        ["cic,carrier", "0412,North; Gate", "5127,Bluepeak; Summit"],
        ["cic,carrier", '0412,"North|gate; Inc"', '5127,"Bluepeak; Summit"'],
        ["Carriers, made up", "cic;carrier", "0412;Northgate, Inc", '5127;"Bluepeak; Summit"'],
        ["cic\tcarrier", "0412\tNorthgate, East, Inc", "5127\tBluepeak; Summit"],
    ],
)
def test_another_delimiter_inside_a_name_does_not_split_two_columns(new_office, report, rows):
    office = new_office()
    commit_import(office, plan_import(office.book, gather(office.book, [report(*rows)]), {}))
    assert office.book.get(Carrier, "5127").carrier == "Bluepeak; Summit"


PRINTED = """\
CEDAR TELEPHONE, INC.            SWITCHED ACCESS USAGE            RUN 03/12/12   PAGE   {page}
BILL DATE 03/10/12    USAGE 02/01/12 THRU 02/29/12

CIC   CARRIER NAME        END OFFICE   DIR         MOU   PVU BILLED
----  ------------------  -----------  ---  ----------   ----------
0288  MADE-UP, LONG DIST  {office}        T     1,200,000
0288  MADE-UP, LONG DIST  {office}2       T            50
                          PAGE TOTAL         1,200,050
"""


def test_a_report_printed_to_a_text_file(new_office, report):
    path = report(PRINTED.format(page=1, office="NORTH") + "\f" + PRINTED.format(page=2, office="SOUTH"))
    import_paths(office := new_office(), path)
    assert bills_of(office) == [bill("2012-02", 2_400_100)]


def test_padding_beside_commas_does_not_make_a_printed_report(new_office, report):
    path = report(FEBRUARY, "CIC ,  End Office  ,  Direction  ,  MOU", "288 ,  A           ,  T          ,  5")
    import_paths(office := new_office(), path)
    assert bills_of(office) == [bill("2012-02", 5)]


def test_a_footer_in_several_cells_is_left_out(new_office, report):
    path = report(FEBRUARY, HEADINGS, "288,A,T,5", "Printed 3/12/12 by Pat,,Page 1 of 1")
    import_paths(office := new_office(), path)
    assert bills_of(office) == [bill("2012-02", 5)]


def test_a_new_carrier_takes_the_name_in_its_heading_and_extended_is_an_amount(new_office, report):
    lines = ["Customer: NORTHGATE (CIC 0412)", "A,T,100,4.00", "Carrier: Made-Up Long Distance", "A,T,300,12.00"]
    path = report(FEBRUARY, "End Office,Direction,MOU,Extended", *lines)
    plan = import_paths(office := new_office(), path, answers={"carriers": "create"})
    assert bills_of(office) == [bill("2012-02", 300), bill("2012-02", 100, cic="0412")]
    assert office.book.carriers["0412"].carrier == "NORTHGATE" and "$16.00" in " ".join(plan.summary())
