"""Documents for bills with a row for each element."""

from decimal import Decimal

import openpyxl
import pytest

from pvu_desk.documents.reports.credit_memo import memo_pdf, write_memo_workbook
from pvu_desk.documents.workbooks.factor_sheet import write_factor_sheet
from pvu_desk.documents.workbooks.schedule import write_schedule
from pvu_desk.office.issuing import issue_credits, lines_of, void_credit
from pvu_desk.office.mail import case_file
from pvu_desk.office.notices import cover_for, draft_notice
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import BillingAccount
from pvu_desk.records.kept import Credit
from pvu_desk.rules.factors.bill_run import bill_run_factors
from tests.support import (
    CIC,
    CO,
    MCDANIEL,
    D,
    about,
    detail,
    event,
    letter,
    lines_of_schedule,
    needs_libreoffice,
    pdf_text,
    rate,
    recalculated,
    sheet_values,
)


def voip(month, minutes, billed, **more):
    return detail(month, minutes, billed_voip_minutes=Decimal(billed), **more)


@pytest.fixture
def office(new_office):
    """The PVU is 46%. Each row's comment is its credit."""
    transport = {"element": "Transport", "route": "EAST"}
    return new_office(
        BillingAccount(company=CO, cic=CIC, ban="CEDAR-77"),
        rate("0.03", "0.01", end=D("2026-04-15"), **transport),
        rate("0.001", "0.001", "2021-07-01", service="toll-free"),
        letter("2026-01-05", direction="originating"),
        event("2026-06-01", "disputed", direction="originating"),
        voip("2026-02", 100_000, 10_000),  # 720
        voip("2026-02", 50_001, 22_999, end_offices=2, **transport),  # 0: within the rounding
        voip("2026-02", 7_000, 700, service="toll-free"),  # 0: equal rates
        detail("2026-02", 900, service="toll-free", element="Transport"),  # 0: no rate is needed
        voip("2026-03", 100_000, 45_999),  # 0.02: a whole minute is no rounding
        voip("2026-02", -1_000, -100, correction=True, bill_date="2026-04-10"),  # -7.20
        voip("2026-04", 30_000, 3_000, **transport),  # 108, for half the month; the rest has no rate
        tariff=MCDANIEL,
        as_of=D("2026-12-15"),
        books_from=D("2026-01-01"),
    )


def issued(office):
    issue_credits(office, [(CO, CIC)])
    credit = office.book.get(Credit, 1)
    return credit, lines_of(office.book, credit)


@needs_libreoffice
def test_libreoffice_recalculates_a_detailed_schedule_and_memo_to_the_same_cents(office, tmp_path):
    paths = [tmp_path / f"{name}.xlsx" for name in ("schedule", "memo", "reversal", "edited")]
    write_memo_workbook(paths[1], *issued(office))
    void_credit(office, 1, "Made up")
    reversal = office.book.get(Credit, 2)
    write_memo_workbook(paths[2], reversal, lines_of(office.book, reversal))
    write_schedule(paths[0], office.figures, all_lines=True)
    workbook = openpyxl.load_workbook(paths[0])
    for cell in (cell for row in workbook["Lines"].iter_rows() for cell in row if cell.value == 22_999):
        cell.value = 22_000
    workbook.save(paths[3])
    *again, edited = recalculated(tmp_path, *paths)
    for ours, theirs in zip(paths, again, strict=False):
        worked_out = sheet_values(theirs)
        for name, rows in sheet_values(ours).items():
            expected = [[pytest.approx(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]
            assert [list(row) for row in worked_out[name]] == expected, (ours.name, name)
    assert (about(again[0])["Total credit due"], about(edited)["Total credit due"]) == (820.82, 840.83)


def test_the_schedule_names_service_route_corrections_and_ended_rates(office, tmp_path):
    write_schedule(path := tmp_path / "s.xlsx", office.figures, all_lines=True)
    lines = lines_of_schedule(path)
    assert {line["Element"] for line in lines} == {
        "Local switching",
        "Local switching, toll-free",
        "Local switching, correction",
        "Transport, EAST",
    }
    assert "Corrects the bill of Mar 10, 2026." in [line["Note"] for line in lines]
    assert str(sheet_values(path)["Factors"]).count("Ended Apr 15, 2026.") == 1


def test_the_memo_explains_a_line_within_rounding_and_dates_a_correction(office):
    cover = cover_for(office, CO, office.book.carriers[CIC], office.as_of)
    text = pdf_text(memo_pdf(cover, *issued(office)))
    for words in ("$712.82", "Transport, EAST", "$0.00*", "* Billing systems round", "Not listed: 1 line"):
        assert words in text
    assert text.count("earlier usage of Feb") == 1


def test_a_detailed_bill_is_one_bill_with_its_minutes_once(office):
    figures = office.figures.of_account(CO, CIC)
    text = pdf_text(case_file(office, figures, figures.cases[0]))
    assert text.count("03/10/2026") == 1 and "03/10/2026 107,000 46% $720.00" in text
    assert "Transport (EAST), bill of Mar 10, 2026" in text
    assert "on 3 bills" in draft_notice(office, "dispute", CO, CIC).text


def test_documents_give_the_ban_for_this_company(office, tmp_path):
    write_factor_sheet(path := tmp_path / "f.csv", office.figures.gather(bill_run_factors), office.as_of)
    assert "CEDAR-77" in path.read_text() and "BAN CEDAR-77" in draft_notice(office, "request", CO, CIC).text


def test_notices_do_not_pass_a_standing_factor_off_as_a_letter(new_office):
    standing = letter("2026-01-01", direction="originating", standing=True)
    office = new_office(standing, tariff=MCDANIEL, as_of=D("2026-12-15"), books_from=D("2026-01-01"))
    for kind in ("dispute", "verification"):
        assert "letter received" not in draft_notice(office, kind, CO, CIC, "originating").text
    for kind in ("acknowledgment", "default"):
        with pytest.raises(Refusal):
            draft_notice(office, kind, CO, CIC, "originating")


def test_a_default_notice_does_not_reach_back_before_the_books_opened(new_office):
    office = new_office(tariff=MCDANIEL, as_of=D("2026-12-15"), books_from=D("2026-01-01"))
    text = draft_notice(office, "default", CO, CIC, "originating").text
    assert "bills dated from\tJanuary 1, 2026" in text and "2014" not in text
