import io
from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace
from pypdf import PdfReader

from pvu_desk.cli.main import main
from pvu_desk.office.editing import save_record
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.notices import draft_notice, file_notices
from pvu_desk.office.office import Office
from pvu_desk.office.paperwork import summary_file
from pvu_desk.office.summary import summary
from pvu_desk.rules.credits.balances import Period
from tests.support import CIC, CO, MCDANIEL, D, bill, bills, carrier, claim, event, letter


def page_text(office):
    (page,) = PdfReader(io.BytesIO(summary_file(office))).pages
    return " ".join(page.extract_text().split())


def section(office, title):
    return next(section for section in summary(office).sections if section.title.startswith(title))


def test_the_page_has_the_money_the_factors_the_cases_and_the_deadlines(new_office):
    records = letter("2012-04-02", 40), *bills("2012-01", 6), event("2012-07-20", "verification-requested")
    office = new_office(*records, tariff=MCDANIEL, as_of=D("2012-07-25"))
    issue_credits(office, [(CO, CIC)], Period(end=D("2012-03-31")))
    quarters = section(office, "Credits")
    assert quarters.headings == ["", "2012 Q1", "2012 Q2", "2012 Q3", "Total"]
    assert quarters.total == ["Outstanding", "$0.00", "$2,760.00", "$920.00", "$3,680.00"]
    text = page_text(office)
    for words in ("You owe carriers: $3,680.00", "40% 46% 04/02/2012 $3,680.00", "Awaiting support", "08/04/2012"):
        assert words in text


def test_a_claim_is_listed_until_it_is_closed(new_office):
    claims = claim("1000", withheld=Decimal(1000)), claim("50", "NG-2", received="2012-07-02", closed="2012-07-10")
    text = page_text(new_office(letter("2012-04-02", 40), bill("2012-02"), *claims, as_of=D("2012-07-25")))
    assert "Claim NG-1 for $1,000.00" in text and "$920.00 granted, $80.00 denied; it still owes $80.00" in text
    assert "NG-2" not in text and "carriers still owe $80.00 that they withheld" in text


def test_an_answer_counts_only_once_it_is_mailed(new_office):
    office = new_office(letter("2012-04-02", 40), bill("2012-02"), claim("1000"), as_of=D("2012-07-25"))
    (notice,) = file_notices(office, [draft_notice(office, "claim-answer", CO, CIC, claim="NG-1")])
    assert "Answer written, not mailed" in (text := page_text(office)) and "1 notice is written but not" in text
    save_record(office, replace(notice, mailed=office.as_of, certified=False), notice)
    assert "Answered:" in (text := page_text(office)) and "mailed" not in text


def test_a_direction_whose_factor_moves_no_money_is_left_off(new_office):
    records = letter("2012-04-02", 30), letter("2026-01-05", 40, "originating")
    office = new_office(*records, tariff=MCDANIEL, as_of=D("2026-12-19"))
    assert section(office, "Carriers").headings == ["Carrier", "Orig. PVUC", "Orig. PVU", "Last letter", "Outstanding"]


def test_a_factor_that_no_letter_set_says_what_did(new_office):
    case = event("2012-07-20", "disputed"), event("2012-08-01", "agreed", pvuc=25)
    office = new_office(letter("2012-04-02", 60), *case, tariff=MCDANIEL, as_of=D("2012-09-01"))
    assert section(office, "Carriers").rows[0][1] == "25% (agreed)"


def test_the_command_writes_the_same_page(new_office, tmp_path):
    office = new_office(letter("2012-04-02", 40), bill("2012-02"), as_of=D("2012-07-25"))
    assert main(["summary", str(office.path), "--as-of", "2012-07-25", "--out", str(tmp_path / "page.pdf")]) == 0
    assert (tmp_path / "page.pdf").read_bytes() == summary_file(office)


def test_missing_months_are_named(new_office):
    months = [bill(month, direction="originating", billed_pvu=Decimal(46)) for month in ("2026-01", "2026-11")]
    office = new_office(letter("2026-01-05", 40, "originating"), *months, tariff=MCDANIEL, as_of=D("2026-12-19"))
    assert "No originating minutes are on file for Feb 1, 2026 to Oct 31, 2026" in page_text(office)


@pytest.mark.parametrize("name", ["Carrier <b> & Sons", "A very long name " * 12])
def test_a_large_office_keeps_to_one_page_and_its_total_counts_every_carrier(new_office, name):
    own = letter("2012-04-02", 40), bill("2012-01"), event("2012-07-20", "verification-requested")
    cics = [f"{number:04}" for number in range(1000, 1060)]
    records = [replace(record, cic=cic) for cic in cics for record in own]
    carriers = [replace(carrier(cic=cic), carrier=f"{name} {cic}") for cic in cics]
    text = page_text(new_office(*carriers, *records, tariff=MCDANIEL, as_of=D("2012-07-25")))
    assert "Total $55,200.00" in text and "more are not shown; see Carriers" in text and name[:16] in text


def test_an_empty_office_has_a_page_that_claims_nothing(tmp_path):
    with Office.new(tmp_path / "empty.pvu", date(2026, 12, 19)) as office:
        assert "Not known yet" in page_text(office)
