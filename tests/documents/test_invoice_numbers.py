from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.documents.reports.credit_memo import write_memo_workbook
from pvu_desk.office.editing import remove_records, save_record
from pvu_desk.office.issuing import credit_memo, issue_credits, lines_of, void_credit
from pvu_desk.office.paperwork import save_schedule
from pvu_desk.office.searching import SearchIndex
from pvu_desk.records.kept import Credit
from tests.support import CIC, CO, bill, facility, letter, pdf_text, rate, sheet_values

FIRST, SECOND = bill("2012-02", invoice="0012-0310"), bill("2012-03", 50_000, invoice="=A-77")


@pytest.fixture
def office(new_office):
    office = new_office(letter("2012-04-02"), FIRST, SECOND)
    issue_credits(office, [(CO, CIC)])
    return office


def issue(office):
    (credit,) = issue_credits(office, [(CO, CIC)])
    return credit


def column(rows, heading):
    headings = next(row for row in rows if heading in row)
    return [row[headings.index(heading)] for row in rows[rows.index(headings) + 1 :] if row[headings.index(heading)]]


def test_a_memo_names_its_invoices_and_gives_the_amount_for_each(office, tmp_path):
    credit = office.book.get(Credit, 1)
    text = pdf_text(credit_memo(office, credit))
    assert "Invoices 0012-0310 and =A-77" in text
    assert "03/10/2012 0012-0310 $920.00 04/10/2012 =A-77 $460.00 Total $1,380.00" in text
    write_memo_workbook(tmp_path / "memo.xlsx", credit, lines_of(office.book, credit))
    assert column(sheet_values(tmp_path / "memo.xlsx")["Memo"], "Invoice") == ["0012-0310", "=A-77"]


def test_a_memo_keeps_the_number_as_issued_and_a_new_number_moves_no_money(office):
    save_record(office, replace(FIRST, invoice="Other"), FIRST)
    assert office.figures.totals().outstanding == 0
    assert "Other" not in pdf_text(credit_memo(office, office.book.get(Credit, 1)))


def test_a_true_up_a_take_back_and_a_reversal_name_the_invoice(office):
    save_record(office, replace(FIRST, intrastate_minutes=Decimal(90_000)), FIRST)
    remove_records(office, [SECOND])
    true_up = issue(office)
    assert "0012-0310 $92.00 04/10/2012 =A-77 $460.00" in pdf_text(credit_memo(office, true_up))
    assert "0012-0310 $92.00" in pdf_text(credit_memo(office, void_credit(office, true_up.number, "Wrong")))


def test_a_memo_without_invoice_numbers_says_nothing_of_them(new_office):
    office = new_office(bill("2012-02"), bill("2012-03"))
    assert "nvoice" not in pdf_text(credit_memo(office, issue(office)))


def test_the_schedule_gives_each_lines_invoice(office, tmp_path):
    save_schedule(tmp_path / "schedule.xlsx", office)
    sheets = sheet_values(tmp_path / "schedule.xlsx")
    assert column(sheets["Lines"], "Invoice") == ["0012-0310", "=A-77"]


@pytest.mark.parametrize("typed", ["0012-0310", "invoice 0012-0310", "#120310", "Invoice no. 00120310"])
def test_search_finds_the_bill_and_then_its_credit(office, typed):
    found = [found.record for found in SearchIndex(office.book).find(typed)]
    assert found == [FIRST, office.book.get(Credit, 1)][: len(found)] and found


def test_search_lists_an_invoice_once_and_not_under_its_carriers_name(new_office):
    rows = [FIRST, replace(FIRST, direction="originating"), facility("2012-02", invoice=FIRST.invoice)]
    index = SearchIndex(new_office(rate(element="DS1", unit="month"), *rows).book)
    assert [found.title for found in index.find("0310")] == [
        "Invoice 0012-0310 · Made-Up Long Distance (0288) · Mar 10, 2012"
    ]
    assert not any("Invoice" in found.title for found in index.find("made-up"))
