"""The schedule in a reader's hands: sorted, typed over, printed and sent to the carrier."""

import re
import zipfile
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import zip_longest

import openpyxl
import pytest
from msgspec.structs import replace
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter, range_boundaries
from pypdf import PdfReader

from pvu_desk.documents.reports.credit_memo import write_memo_workbook
from pvu_desk.documents.workbooks import listing
from pvu_desk.documents.workbooks.factor_sheet import write_factor_sheet
from pvu_desk.documents.workbooks.schedule import write_schedule
from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits, lines_of, record_earlier_credit, void_credit
from pvu_desk.office.known_gaps import known_gaps
from pvu_desk.office.paperwork import save_schedule
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import Credit
from pvu_desk.rules.credits.balances import Period, Totals
from pvu_desk.rules.factors.bill_run import bill_run_factors
from tests.support import (
    AS_OF,
    CASES,
    CIC,
    CO,
    D,
    about,
    bill,
    bills,
    carrier,
    claim,
    converted,
    event,
    facility,
    failed_checks,
    import_paths,
    letter,
    line_cell,
    lines_of_schedule,
    needs_libreoffice,
    pdf_text,
    pvut,
    rate,
    recalculated,
    sheet_values,
)

SINCE_JULY = Period(D("2012-07-01"), D("2014-12-31"))
# Two bills that were given too much VoIP: one before it was credited, and one after.
OVERBILLED = bill("2012-01", 77_777, billed_pvu=Decimal(90))
CREDITED = bill("2012-09", 55_555)


@pytest.fixture
def office(new_office):
    """Two carriers, with every kind of credit, an open dispute, barred charges and a marker in each private field."""
    office = new_office(
        carrier(cic="0432", carrier="PRIVATE Rival"),
        pvut(20, "2012-07-01", basis="PRIVATE basis"),
        rate("0.05", "0.01", "2012-06-16"),
        rate("0.003", "0.001", element="Transport"),
        rate("0.07", "0.01", cic="0432", element="PRIVATE element"),
        letter("2012-04-02", basis="PRIVATE study", explanation="PRIVATE explanation"),
        letter("2012-05-20", 44, accept_from="2012-06-01", reason="PRIVATE override"),
        letter("2012-05-25", 45, corrects="2012-05-20", reason="PRIVATE correction"),
        event("2012-11-01", "disputed", note="PRIVATE note", over_limit_reason="PRIVATE limit"),
        OVERBILLED,
        CREDITED,
        *bills("2012-02", 7),
        *bills("2012-03", 5, minutes=31_000, cic="0432"),
        bill("2014-09", 9_000, unknown_minutes=Decimal(500), piu=Decimal(30), billed_voip_minutes=Decimal(700)),
        as_of=D("2012-10-15"),
    )
    spring = Period(D("2012-03-01"), D("2012-06-30"))
    record_earlier_credit(office, (CO, CIC), spring, D("2012-06-20"), Decimal(250), "PRIVATE earlier")
    for_all = list(office.figures.accounts), Period(D("2012-03-01"))
    void_credit(office, issue_credits(office, *for_all)[0].number, "PRIVATE void")
    issue_credits(office, *for_all)
    office.move_to(AS_OF)
    company = office.book.companies[CO]
    save_record(office, replace(company, back_billing_months=12), company)
    save_record(office, replace(CREDITED, billed_pvu=Decimal(99)), CREDITED)
    return office


def sort_as_excel_does(sheet, column, descending):
    """A row's formulas move as a copy would, and nothing that refers to the row follows it."""
    _, heading, _, last = range_boundaries(sheet.auto_filter.ref)
    assert not any(cell.value for cell in sheet[last + 1]), "Excel would take this row into the filter"
    rows = [[(cell.coordinate, cell.value) for cell in sheet[r]] for r in range(heading + 1, last + 1)]
    rows.sort(key=lambda row: column[int(row[0][0][1:]) - 1], reverse=descending)
    for r, row in enumerate(rows, heading + 1):
        for cell, (origin, value) in zip(sheet[r], row, strict=True):
            is_formula = isinstance(value, str) and value.startswith("=")
            cell.value = Translator(value, origin).translate_formula(cell.coordinate) if is_formula else value


def sorted_copy(path, position, descending):
    """Every sheet that has filter arrows, by its column at this position."""
    workbook, values = openpyxl.load_workbook(path), sheet_values(path)
    for sheet in (each for each in workbook if each.auto_filter.ref):
        cells = (row[position % len(row)] for row in values[sheet.title])
        sort_as_excel_does(sheet, [(type(cell) is str, str(cell).zfill(20)) for cell in cells], descending)
    workbook.save(copy := path.with_stem(f"{path.stem}-{position}"))
    return copy


def figures_of(path):
    """Each sheet's rows in any order."""
    found = {}
    for name, rows in sheet_values(path).items():
        plain = ([round(cell, 4) + 0.0 if type(cell) in (int, float) else cell for cell in row] for row in rows)
        found[name] = sorted(map(str, plain))
    return found


@needs_libreoffice
def test_no_sort_changes_a_figure(office, tmp_path, monkeypatch):
    write_schedule(small := tmp_path / "small.xlsx", office.figures)
    write_schedule(theirs := tmp_path / "theirs.xlsx", office.figures, cic=CIC, for_carrier=True)
    monkeypatch.setattr(listing, "ROWS_PER_SHEET", 7)
    write_schedule(large := tmp_path / "large.xlsx", office.figures, period=SINCE_JULY)
    copies = {sorted_copy(small, position, position % 2 == 0): small for position in range(1, 30, 4)}
    copies |= {sorted_copy(path, position, True): path for path in (small, theirs, large) for position in (4, 6)}
    written = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(small)}
    edited = (sheet for copy, path in copies.items() if path == small for sheet in openpyxl.load_workbook(copy))
    moved = {sheet.title for sheet in edited if list(sheet.values) != written[sheet.title]}
    assert moved == {"Lines"}
    for copy, again in zip(copies, recalculated(tmp_path, *copies), strict=True):
        assert figures_of(again) == figures_of(copies[copy]), copy.name


def is_blue(cell):
    return bool(cell.font.color) and str(cell.font.color.rgb).endswith("0000FF")


def typed_cells(sheet):
    """One cell of each table, column and kind of row that holds a figure, or is blue and waits for one."""
    found = {}
    table = 0
    for row in sheet.iter_rows(min_row=4):
        table = table if row[0].value else row[0].row
        for cell in row:
            if isinstance(cell.value, int | float | datetime) or (is_blue(cell) and cell.data_type != "f"):
                found.setdefault((table, cell.column, str(row[0].value).startswith("Less")), cell)
    return list(found.values())


def save_nudged(workbook, cells, path):
    before = [cell.value for cell in cells]
    for cell in cells:
        step = {"0.00%": 0.0001, "0.000000##": 1e-8, "General": 1}.get(cell.number_format, 0.01)
        cell.value = (cell.value or 0) + (timedelta(1) if isinstance(cell.value, datetime) else step)
    workbook.save(path)
    for cell, value in zip(cells, before, strict=True):
        cell.value = value
    return path


@needs_libreoffice
def test_the_least_change_to_any_typed_cell_trips_a_check(office, tmp_path):
    write_schedule(path := tmp_path / "s.xlsx", office.figures, period=SINCE_JULY)
    workbook = openpyxl.load_workbook(path)
    typed = {sheet.title: typed_cells(sheet) for sheet in workbook}
    assert all(typed.values())
    # The inputs of each sheet have a check of their own, so one trial can change one on all of them.
    inputs = {name: list(filter(is_blue, cells)) for name, cells in typed.items()}
    trials = [list(filter(None, cells)) for cells in zip_longest(*inputs.values())]
    trials += [[cell] for cells in typed.values() for cell in cells if not is_blue(cell)]
    edits = [save_nudged(workbook, cells, tmp_path / f"{number}.xlsx") for number, cells in enumerate(trials)]
    unchanged, *edited = map(failed_checks, recalculated(tmp_path, path, *edits))
    assert not unchanged
    for cells, failed in zip(trials, edited, strict=True):
        own = {f"No input was changed on {cell.parent.title}" for cell in cells if is_blue(cell)}
        assert failed and own <= failed, cells


@needs_libreoffice
def test_ip_minutes_and_issued_amounts_flow_to_the_totals(new_office, tmp_path):
    office = new_office(bill("2012-02"))
    issue_credits(office, [(CO, CIC)])
    write_schedule(path := tmp_path / "s.xlsx", office.figures)
    workbook = openpyxl.load_workbook(path)
    line_cell(workbook, "IP minutes, by call detail").value, workbook["Books"]["F6"] = 50_000, 150
    workbook.save(path)
    (changed,) = recalculated(tmp_path, path)
    assert [about(changed)[label] for label in ("Total credit due", "Issued", "Outstanding")] == [1100, 150, 950]


@pytest.mark.parametrize("period", [Period(), SINCE_JULY])
def test_lines_and_issued_have_totals_and_the_roll_forward_ends_at_what_is_outstanding(office, tmp_path, period):
    write_schedule(path := tmp_path / "s.xlsx", office.figures, period=period)
    sheets = sheet_values(path)
    totals = Totals.of(balance for each in office.figures.select() for balance in each.balances_in(period))
    assert totals.barred and float(totals.due) in sheets["Lines"][-1]
    labels = [row[0] for row in sheets["Books"]]
    *issued, issued_total = sheets["Books"][labels.index("Carrier") + 1 : labels.index("Total") + 1]
    assert issued_total[5] == pytest.approx(sum(row[5] for row in issued))
    last_of_the_roll_forward = sheets["Books"][labels.index("Accrual for open disputes") - 2]
    assert last_of_the_roll_forward[6] == about(path)["Outstanding"] == float(totals.outstanding)


def test_every_sheet_prints_at_seven_points_or_more(office, tmp_path):
    paths = [tmp_path / f"{name}.xlsx" for name in ("schedule", "memo", "factors")]
    write_schedule(paths[0], office.figures)
    credit = office.book.get(Credit, 2)
    write_memo_workbook(paths[1], credit, lines_of(office.book, credit))
    write_factor_sheet(paths[2], office.figures.gather(bill_run_factors), AS_OF)
    for sheet in (sheet for path in paths for sheet in openpyxl.load_workbook(path)):
        columns = range_boundaries(sheet.print_area.split("!")[1])[2]
        # Excel makes a digit of the default font, Arial 9, 7 pixels or 5.25 points wide.
        width = 5.25 * sum(sheet.column_dimensions[get_column_letter(at + 1)].width for at in range(columns))
        page = 72 * ((11 if sheet.page_setup.orientation == "landscape" else 8.5) - 2 * sheet.page_margins.left)
        assert sheet["Z99"].font.name == "Arial" and sheet["A2"].font.size * int(100 * page / width) >= 700, sheet


def test_one_companys_lines_name_the_carrier_and_only_readings_in_use_are_listed(office, tmp_path):
    write_schedule(path := tmp_path / "s.xlsx", office.figures, CO, CIC)
    lines = openpyxl.load_workbook(path)["Lines"]
    assert lines["A2"].value.startswith(CO) and lines["A5"].value == office.book.carriers[CIC].carrier
    labels = [row[0] for row in sheet_values(path)["Factors"]]
    assert office.book.carriers[CIC].label in labels and "Reading R1" in labels and "Reading R12" not in labels
    assert labels.index("Factors") < labels.index("Rates") < labels.index("Method") < labels.index("Readings")


def test_the_carriers_copy_holds_nothing_private(office, tmp_path):
    def everything_in(path):
        with zipfile.ZipFile(path) as parts:
            return {name: parts.read(name).decode() for name in parts.namelist()}

    write_schedule(ours := tmp_path / "ours.xlsx", office.figures)
    write_schedule(theirs := tmp_path / "theirs.xlsx", office.figures, cic=CIC, for_carrier=True)
    telling = [
        "PRIVATE",
        ">0432<",
        ">77777<",
        ">55555<",
        "never to be issued",
        "back-billing",
        "Accrue",
        "Roll-forward",
    ]
    telling += ["by the office", "eading R"]
    assert all(word in str(everything_in(ours)) for word in telling)
    parts = everything_in(theirs)
    assert [word for word in (*telling, "clerk", "Warning") if word in str(parts)] == []
    for sheet in openpyxl.load_workbook(theirs):
        dimensions = *sheet.row_dimensions.values(), *sheet.column_dimensions.values()
        assert sheet.sheet_state == "visible" and not any(each.hidden for each in dimensions)
    assert not [name for name in parts if re.search("comment|custom|external", name, re.I)]
    assert re.findall(r">([^<>\d]+)</", parts["docProps/core.xml"]) == ["PVU Desk"]


def test_the_carriers_copy_shows_all_that_was_issued_and_all_that_will_be(office, tmp_path):
    write_schedule(path := tmp_path / "s.xlsx", office.figures, cic=CIC, for_carrier=True)
    totals = office.figures.of_account(CO, CIC).totals
    assert (about(path)["Issued"], about(path)["Outstanding"]) == (float(totals.issued), float(totals.payable))
    with pytest.raises(Refusal, match="whose copy"):
        write_schedule(path, office.figures, for_carrier=True)


def test_a_held_charge_stays_out_of_the_carriers_copy(new_office, tmp_path):
    office = new_office(bill("2012-08"), bill("2012-09", billed_pvu=Decimal(46)), books_from=D("2012-07-01"))
    write_schedule(ours := tmp_path / "ours.xlsx", office.figures)
    write_schedule(theirs := tmp_path / "theirs.xlsx", office.figures, cic=CIC, for_carrier=True)
    assert "$720.00 of charges, held back" in str(about(ours)) and about(ours)["Total credit due"] == -520
    assert "held back" not in str(about(theirs)) and about(theirs)["Total credit due"] == 200


def test_it_opens_on_the_totals_by_carrier_and_every_gap_that_today_knows(new_office, tmp_path):
    rows = [bill("2014-01"), bill("2014-11", billed_pvu=10), bill("2014-11", cic="0432", billed_pvu=10)]
    office = new_office(carrier(cic="0432", carrier="Rival"), *rows)
    save_schedule(path := tmp_path / "s.xlsx", office)
    name, page = next(iter(sheet_values(path).items()))
    labels = [row[0] for row in page]
    assert (
        name == "Summary"
        and labels[1] == f"{CO}. 3 bills on file, dated Feb 10, 2014 to Dec 10, 2014. As of Dec 31, 2014."
    )
    assert page[labels.index("Carrier") + 1][:5] == ("Made-Up Long Distance (0288)", "1 of 2", 200, 0, 200)
    assert page[labels.index("Carrier") + 2][:5] == ("Rival (0432)", "0 of 1", 0, 0, 0)
    gaps = known_gaps(office)
    assert len(gaps) > 1 and labels[labels.index("Known gaps") + 1 :][: len(gaps)] == gaps


def test_lines_are_prorated_and_those_with_no_difference_are_listed_only_if_asked_for(new_office, tmp_path):
    office = new_office(letter("2012-04-02"), bill("2011-12", 31_000), bill("2012-01", billed_pvu=46))
    save_schedule(path := tmp_path / "s.xlsx", office)
    (line,) = lines_of_schedule(path)
    figures = [line[heading] for heading in ("Minutes billed", "Prorated by days", "VoIP due", "Credit (charge)")]
    assert figures == pytest.approx([31_000, 3_000, 1_380, 27.6])
    assert sheet_values(path)["Lines"][1][0].endswith("Not listed: 2 lines with no difference.")
    save_schedule(path, office, all_lines=True)
    assert [line["Credit (charge)"] for line in lines_of_schedule(path)] == [0, 27.6, 0]


@needs_libreoffice
def test_fourteen_bills_print_on_four_pages_and_a_year_on_ten_at_most(new_office, case_office, tmp_path):
    letters = [letter("2012-04-02"), letter("2012-07-09", 30), letter("2012-04-11", 25, cic="0432")]
    rates = [rate("0.003", "0.001", element="Transport"), rate("0.05", "0.01", "2012-06-16")]
    fourteen = [*bills("2011-12", 7, invoice="0288-120105"), *bills("2012-01", 7, cic="0432")]
    small = new_office(
        carrier(cic="0432"), *letters, *rates, *fourteen, event("2012-08-01", "disputed"), as_of=D("2012-10-20")
    )
    year = case_office("today")
    year.move_to(D("2026-12-15"))
    import_paths(year, CASES / "today" / "monthly")
    for name, office in (("small", small), ("year", year)):
        issue_credits(office, list(office.figures.accounts))
        save_schedule(tmp_path / f"{name}.xlsx", office)
    small_pdf, year_pdf = converted(tmp_path, "pdf", tmp_path / "small.xlsx", tmp_path / "year.xlsx")
    assert len(PdfReader(small_pdf).pages) == 4 and len(PdfReader(year_pdf).pages) <= 10


@needs_libreoffice
def test_large_figures_and_monthly_rates_fit_their_columns(new_office, tmp_path):
    rates = [rate("1295.50", "180", element="DS1", unit="month"), rate("0.01234567", "0.00012345", element="Transport")]
    office = new_office(letter("2012-04-02"), *rates, facility("2012-02"), *bills("2011-12", 3, minutes=98_765_432))
    save_schedule(path := tmp_path / "s.xlsx", office)
    text = pdf_text(*converted(tmp_path, "pdf", path))
    assert "1,295.50" in text and "98,765,432" in text and "#" not in text


def test_only_the_offices_copy_sums_up_the_claims_that_are_not_closed(new_office, tmp_path):
    closed = claim(50, "NG-2", received="2012-08-01", closed="2012-09-01")
    office = new_office(bill("2012-02"), claim(500, withheld=Decimal(500)), closed)
    save_schedule(path := tmp_path / "s.xlsx", office)
    (line,) = (label for label in about(path) if "claim" in str(label))
    assert "1 open claim for $500.00" in line and "$200.00 is granted" in line and "still owe $300.00" in line
    save_schedule(path, office, cic=CIC, for_carrier=True)
    assert "claim" not in str(about(path))
