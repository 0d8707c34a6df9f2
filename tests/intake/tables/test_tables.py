import io
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
import xlwt
from msgspec.structs import replace
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from pvu_desk.intake.files import opening as files
from pvu_desk.intake.files import sheets
from pvu_desk.intake.tables.given_values import NEXT_BILL_DAY
from pvu_desk.intake.tables.layout import Layout, guess_layout
from pvu_desk.intake.tables.plan import Part
from pvu_desk.office.importing import Gathered, commit_import, plan_import
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Carrier, Letter, Usage
from tests.support import CO, D, bill, carrier, company, import_paths, letter

HEAD = "company,cic,direction,bill_date,from,to,intrastate_minutes,billed_pvu"
FEB, MAR = (
    f"{CO},0288,terminating,2012-03-10,2012-02-01,2012-02-29,1234,40",
    f"{CO},0288,terminating,2012-04-10,2012-03-01,2012-03-31,5678,",
)
HALF = FEB.replace("1234", "617")
CLEAN = f"{HEAD}\n{FEB}\n{MAR}\n"
BILLS = [bill("2012-02", 1234, billed_pvu=Decimal(40)), bill("2012-03", 5678)]


@pytest.fixture
def office(new_office):
    return new_office()


@pytest.fixture
def load(office, tmp_path):
    def run(content, name="export.csv", **how):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return import_paths(office, tmp_path / name, **how)

    return run


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "titles and totals": (
        f"CABS report, 2012\n,,\n\n{HEAD}\n{FEB}\nSubtotal,,,,,,1234,\nPage 1 of 2\n{HEAD}\n{MAR}\n"
        f"{CO},0288 Total,,,,,6912,\nGrand Total,,,,,,6912,\nConfidential\n"
    ),
    "an unlabelled total": CLEAN + ",,,,,,6912,\n",
    "the trade's words": (
        " Intrastate MOU , CIC Code,DIRECTION,Invoice Date,From,Through,PVU Billed\n"
        '"1,234",288,Term,3/10/12,1-Feb-12,40968,40%\n"5,678.00",288.0, T ,04/10/2012 00:00,3/1/12,3/31/2012,\n'
    ),
    "longer headings": (
        f"Company,CIC,O/T Ind,Bill Dt,Usage From Date,Thru Dt,Intrastate Billed Min of Use,Billed PVU Factor,"
        f"Interstate MOU,MOU\n{FEB},1,1235\n{MAR},1,5679\n"
    ),
    "a month": (
        "CIC,Dir,Bill Date,Usage Month,MOU,Billed PVU\n288,T,3/10/12,Feb-12,1234,40\n288,T,4/10/12,2012-03,5678,\n"
    ),
    "a jurisdiction by another name": f"Traffic Type,{HEAD}\nIntrastate,{FEB}\nInterstate,{FEB}\nIntrastate,{MAR}\n",
    "an interstate section": (
        f"Interstate usage\n{HEAD.replace('intrastate_minutes', 'MOU')}\n{FEB}\nIntrastate usage\n{FEB}\n{MAR}\n"
    ),
    "subtotals without a label": f"End Office,{HEAD}\nNORTH,{HALF}\nSOUTH,{HALF}\n,{FEB}\nNORTH,{MAR}\nALL,{MAR}\n",
    "a carrier's name": CLEAN.replace("cic", "Carrier")
    .replace("0288", "MADE-UP LONG DISTANCE, INC.".replace(",", ""))
    .replace(CO, "Cedar Tel. Co."),
    "by end office": f"End Office,{HEAD}\nNORTH,{HALF}\nSOUTH,{HALF}\nTotal,{FEB}\nNORTH,{MAR}\n",
    "a jurisdiction": f"Jurisdiction,{HEAD}\nIntrastate,{FEB}\nInterstate,{FEB}\nLocal,{FEB}\nINTRA,{MAR}\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_gives_the_clean_result_with_no_questions(office, load, form):
    plan = load(FORMS[form])
    assert (office.book.all(Usage), plan.questions) == (BILLS, {})
    assert "6,912 intrastate minutes" in plan.summary()[0]


def test_windows_1252_keeps_its_accents_and_a_carrier_may_be_called_total_or_known_by_ocn(office, load):
    load("CIC,OCN,Carrier Name\n1,,Peña Tel\n2,,Total Call\n,123A,Only OCN\n".encode("cp1252"))
    assert [(found.cic, found.carrier) for found in office.book.all(Carrier) if found != carrier()] == [
        ("0001", "Peña Tel"),
        ("0002", "Total Call"),
        ("123A", "Only OCN"),
    ]


ROWS = [
    ["Access bills"],
    [],
    ["CIC", "Direction", "Bill date", "From", "To", "Minutes", "Billed PVU"],
    [288, "Term", date(2012, 3, 10), date(2012, 2, 1), date(2012, 2, 29), 1234, 0.4],
    [288, "Term", date(2012, 4, 10), date(2012, 3, 1), date(2012, 3, 31), 5678],
]


def saved(workbook):
    workbook.save(output := io.BytesIO())
    return output.getvalue()


def xlsx(rows, percent_format="0%", merges=()):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes for the file"])
    sheet = workbook.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    sheet["G4"].number_format = percent_format
    for column, first, last in merges:
        sheet.merge_cells(None, first + 1, column + 1, last + 1, column + 1)
    return saved(workbook)


def xls(rows, merges=()):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(
                r, c, value, xlwt.easyxf(num_format_str={date: "M/D/YY", float: "0%"}.get(type(value), "General"))
            )
    sheet.merged_ranges.extend((first, last, column, column) for column, first, last in merges)
    return saved(workbook)


def ods(rows, merges=()):
    workbook, sheet = OpenDocumentSpreadsheet(), Table(name="Data")
    heights = {(first, column): last - first + 1 for column, first, last in merges}
    for r, row in enumerate(rows):
        sheet.addElement(cells := TableRow())
        for c, value in enumerate(row):
            kinds = {
                date: {"valuetype": "date", "datevalue": value},
                float: {"valuetype": "percentage", "value": value},
                int: {"valuetype": "float", "value": value},
            }
            cells.addElement(cell := TableCell(**kinds.get(type(value), {"valuetype": "string"})))
            cell.setAttribute("numberrowsspanned", heights.get((r, c), 1))
            cell.addElement(P(text=str(value)))
        cells.addElement(TableCell(numbercolumnsrepeated=16000))
    sheet.addElement(TableRow(numberrowsrepeated=1_048_000))
    workbook.spreadsheet.addElement(sheet)
    return saved(workbook)


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_a_workbook_with_a_cell_formatted_as_a_percentage(office, load, make):
    load(make(ROWS), f"export.{make.__name__}")
    assert office.book.all(Usage) == BILLS


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_a_merged_cell_counts_for_each_of_its_rows_but_merged_minutes_are_refused(office, load, make):
    rows = [*ROWS[:4], ["", "", *ROWS[4][2:]]]
    with pytest.raises(Refusal, match="row 5, column Minutes: 1234 is merged over several rows"):
        load(make([*ROWS[:4], ROWS[4][:5]], merges=[(5, 3, 4)]), "export.xlsx")
    load(make(rows, merges=[(0, 3, 4), (1, 3, 4), (6, 3, 4)]), "export.xlsx")
    assert office.book.all(Usage) == [BILLS[0], replace(BILLS[1], billed_pvu=Decimal(40))]


def test_merged_cells_over_a_heading_a_total_or_a_tall_row_add_no_minutes(office, load):
    blanks = [""] * 5
    rows = [
        [*ROWS[2], "End office"],
        [*blanks, "(whole)"],
        [],
        [*ROWS[3][:5], 617, 0.4, "A"],
        [*blanks, 617, "", "B"],
        [*blanks, 1234],
        ROWS[4],
        [],
    ]
    spans = [(column, first, last) for column in (0, 1, 2, 3, 4, 6) for first, last in ((0, 1), (3, 5), (6, 7))]
    load(xlsx(rows, merges=[*spans, (5, 6, 7)]), "export.xlsx")
    assert office.book.all(Usage) == BILLS


@pytest.mark.parametrize(
    "headings",
    [
        "CIC,Bill date,Month,Orig MOU,Term MOU,Total MOU",
        ",,,Originating,Terminating,\nCIC,Bill date,Month,MOU,MOU,Total",
    ],
)
def test_side_by_side_columns_where_a_blank_is_not_zero(office, load, headings):
    plan = load(f"{headings}\n288,3/10/12,Feb-12,10,20,30\n288,4/10/12,Mar-12,,0,0\n")
    assert office.book.all(Usage) == [bill("2012-02", 10, "originating"), bill("2012-02", 20), bill("2012-03", 0)]
    assert "a blank is not zero" in plan.left_out()[0]


def test_minutes_of_unknown_jurisdiction_go_to_their_own_column(office, load):
    load(
        "CIC,Direction,Bill date,Month,Jurisdiction,Total "
        "MOU,PIU\n288,T,3/10/12,Feb-12,Intrastate,100,\n288,T,3/10/12,Feb-12,Unknown,50,60\n"
    )
    assert office.book.all(Usage) == [bill("2012-02", 100, unknown_minutes=Decimal(50), piu=Decimal(60))]


def test_of_a_carriers_factor_sheet_only_our_rows_count(office, load):
    plan = load(
        "Company,State,CIC,Date Received,Term PVU-C,Orig "
        f"PVU-C\n{CO},Washington,288,4/2/12,40%,20%\n{CO},OR,288,4/2/12,1,1\nOther Tel,WA,288,4/2/12,2,2\n"
    )
    assert office.book.all(Letter) == [letter("2012-04-02", 20, "originating"), letter("2012-04-02")]
    assert [("It is for OR" in note, "not one of our companies" in note) for note in plan.left_out()] == [
        (True, False),
        (False, True),
    ]


def test_a_near_miss_of_our_name_is_never_left_out_quietly(load):
    with pytest.raises(Refusal, match="row 2, column Company: There is no company “Ceder Telephone”"):
        load("Company,State,CIC,Received,Direction,PVUC\nCeder Telephone,WA,288,4/2/12,T,40\n")


def test_what_a_file_lacks_can_be_given_once(office, load):
    with pytest.raises(Refusal, match="found for “Direction” and “Bill date”"):
        load("CIC,Month,MOU\n288,Mar-12,5678\n")
    load("CIC,Month,MOU\n288,Mar-12,5678\n", given={"direction": "T", "bill_date": NEXT_BILL_DAY})
    assert office.book.all(Usage) == BILLS[1:]


@pytest.mark.parametrize(
    ("content", "cause", "answer", "result"),
    [
        (
            CLEAN.replace(",40", ",0.4"),
            "row 2, column billed_pvu: 0.4 could mean 40% or 0.4%",
            {"percentages": "fractions"},
            BILLS,
        ),
        (
            CLEAN.replace(",40", ",0.4"),
            "0.4 could mean",
            {"percentages": "percent"},
            [replace(BILLS[0], billed_pvu=Decimal("0.4")), BILLS[1]],
        ),
        (
            f"{HEAD}\n{CO},288,T,10/04/2012,01/03/2012,31/03/2012,5678,\n",
            "row 2, column to: “31/03/2012” seems to have the day first",
            {"dates": "day-first"},
            BILLS[1:],
        ),
        (
            CLEAN.replace("1234", "#N/A"),
            "row 2, column intrastate_minutes: It holds the spreadsheet error #N/A",
            {"bad-cells": "leave-out"},
            BILLS[1:],
        ),
        (
            xlsx([*ROWS[:3], [*ROWS[3][:6], "=B1*2"], ROWS[4]]),
            "sheet Data, row 4, column Billed PVU: It is a formula with no stored value",
            {"bad-cells": "leave-out"},
            BILLS[1:],
        ),
        (CLEAN.replace(",", ";").replace("1234", "1.234"), "1.234 could mean 1,234", {"points": "thousands"}, BILLS),
        (
            f"{HEAD}\n{CO},288,T,10.04.2012,01.03.2012,12.03.2012,5678,\n",
            "“10.04.2012” seems to have the day first",
            {"dates": "day-first"},
            [replace(bill("2012-03", 5678), end=D("2012-03-12"))],
        ),
        (xlsx(ROWS, "General"), "row 4, column Billed PVU: 0.4 could mean", {"percentages": "fractions"}, BILLS),
        (f"{CLEAN}{MAR}\n", "row 4, column from: It overlaps export.csv, row 3", {"repeats": "once"}, BILLS),
        (f"{CLEAN}{MAR}\n", "parts to add up", {"repeats": "sum"}, [BILLS[0], bill("2012-03", 11_356)]),
        (
            CLEAN + MAR.replace("0288", "432"),
            "row 4, column cic: Unknown carrier",
            {"carriers": "create"},
            [*BILLS, bill("2012-03", 5678, cic="0432")],
        ),
        (
            CLEAN + MAR.replace(CO, "Other"),
            "row 4, column company: There is no company",
            {"companies": "leave-out"},
            BILLS,
        ),
    ],
    ids=range(12),
)
def test_what_is_ambiguous_is_refused_with_its_place_until_answered(office, load, content, cause, answer, result):
    with pytest.raises(Refusal, match=cause):
        load(content)
    assert not office.book.all(Usage)
    load(content, answers=answer)
    assert office.book.all(Usage) == result


def test_a_changed_row_is_asked_about_and_columns_that_the_file_lacks_stay(office, load):
    load(CLEAN)
    changed = "CIC,Direction,Bill date,Month,MOU\n288,T,3/10/12,Feb-12,999\n"
    with pytest.raises(Refusal, match=r"row 2, column MOU: .* 1,234 on file and 999 here"):
        load(changed)
    assert not load(changed, answers={"changed": "keep"}).changes
    load(changed, answers={"changed": "replace"})
    assert office.book.all(Usage)[0] == replace(BILLS[0], intrastate_minutes=999)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("1234", ""), "row 2, column intrastate_minutes: It is blank"),
        (CLEAN.replace("1234", "(12.50)"), "is negative"),
        (CLEAN.replace("1234", "1,234"), "row 2: The row has more cells"),
        (CLEAN.replace("1234", '"1234'), "row 2: .* never closed"),
        (f"{HEAD},intrastate_minutes\n{FEB},5", "Two columns are both taken"),
        (f"Jurisdiction,{HEAD}\nInterLATA,{FEB}", "is not intrastate, interstate"),
        (f"BAN,{HEAD}\n1,{FEB}\n2,{FEB[:-2]}46", "row 3, column billed_pvu: .* cannot be summed"),
        ("", "It is empty"),
        ("a,b\n1,2\n", "No row of headings"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + b"\0" * 600, "cannot be read as a workbook"),
        (b"\x89PNG\0\0\1\2\xff" * 3 + b"x" * 99, "not text"),
        ("<html><p>Dear", "holds no table"),
        (CLEAN.replace("5678", "5,078"), "row 3: The row has more cells"),
        (CLEAN.replace("1234", "$41.25"), "amount of money"),
        (f"BAN,{HEAD}\n1,{HALF}\n,{FEB}", "row 3: .* is not the subtotal"),
        (
            "Company,CIC,Effective Date,Direction,PVU\nCedar Telephone,288,4/1/12,T,40",
            "No column was found for “Received”",
        ),
        (CLEAN.replace("2012-03-10", "2011-03-10"), "long after the bill"),
    ],
    ids=range(18),
)
def test_bad_input_is_named(load, content, cause):
    with pytest.raises(Refusal, match=cause):
        load(content)


def test_the_limits_refuse_before_reading(load, monkeypatch, tmp_path):
    monkeypatch.setattr(sheets, "MOST_ROWS", 2)
    with pytest.raises(Refusal, match="limit of 2 rows"):
        load(CLEAN)
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(files.LARGEST_FILE + 1)
    with pytest.raises(Refusal, match="limit of 100 MB"):
        sheets.read_sheets(tmp_path / "huge.csv")
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", b" " * 2_000_001)
    with pytest.raises(Refusal, match="Unpacked, it is larger"):
        files.open_zip("x.xlsx", packed.getvalue(), 2_000_000)


def test_a_mapping_is_remembered_but_its_dates_are_not(new_office):
    office = new_office(company(company="Second"))
    sheet = sheets.text_sheet("Pasted rows", "Who\tWhen\tHow much\n288\tMar-12\t5678\n")
    assert guess_layout(sheet, "", office.book.setting) is None
    layout = Layout(
        "usage",
        0,
        ("cic", "month", "intrastate_minutes"),
        {"company": CO, "direction": "terminating", "bill_date": "4/10/12"},
    )
    commit_import(office, plan_import(office.book, Gathered([Part(sheet, layout)]), {}))
    assert office.book.all(Usage)[0].bill_date == D("2012-04-10")
    assert guess_layout(sheet, "", office.book.setting) == replace(
        layout, given={"company": CO, "direction": "terminating"}
    )


def test_one_file_for_each_ban_is_summed_and_unused_columns_are_named(office, tmp_path):
    for ban in "12":
        (tmp_path / f"{ban}.csv").write_text(f"BAN,Clerk,{HEAD}\n{ban},x,{HALF}\n")
    plan = import_paths(office, tmp_path / "1.csv", tmp_path / "2.csv", tmp_path / "2.csv")
    assert office.book.all(Usage) == BILLS[:1]
    assert plan.notes[0] == "Columns not used in 1.csv: Clerk."


@pytest.mark.parametrize(
    "sheet",
    [
        "CIC,Received,Direction,Factor Type,Factor\n288,4/2/12,T,PIU,60\n288,4/2/12,T,PVU,40",
        "CIC,Received,Direction,PVU,New PVU,State\n288,4/2/12,T,20,40,ALL",
        "CIC,Received,PVU-O,PVU-T\n288,4/2/12,,40",
    ],
)
def test_a_factor_sheet_gives_the_new_pvu_and_nothing_else(office, load, sheet):
    load(sheet)
    assert office.book.all(Letter) == [letter("2012-04-02")]
