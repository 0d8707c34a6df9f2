"""Title rows as billing systems write them. A bar parts cells, and two slashes part rows."""

import pytest

from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.tables.date_order import period_in
from pvu_desk.intake.tables.titles import company_in_title, read_title
from pvu_desk.records.values import parse_date
from tests.support import D

JANUARY_5, DECEMBER = D("2026-01-05"), (D("2025-12-01"), D("2025-12-31"))


def rows(title):
    return [row.split("|") for row in title.split(" // ")]


def bill_date(title):
    text = read_title(rows(title)).get("bill_date")
    return text and parse_date(text)


def period(title):
    found = read_title(rows(title))
    if "month" in found:
        return period_in(found["month"], day_first=False)
    return (parse_date(found["from"]), parse_date(found["to"])) if "to" in found else None


@pytest.mark.parametrize(
    "title",
    [
        "BILL DATE: 01/05/2026|USAGE PERIOD: 12/01/2025 - 12/31/2025|PAGE 1",
        "Invoice Date|January 5, 2026",
        "Invoice date: January 5| 2026",
        "Bill Dt. 05-JAN-26",
        "BILLDATE=20260105",
        "BillDate: 2026-01-05 00:00:00",
        "bill_date|2026-01-05T00:00:00",
        "Statement date|46027",
        "Billed on Monday, Jan. 5th, 2026",
        "Date of Invoice ....... 5 January 2026",
        "Date Billed:||1/5/26",
        "Access detail for the bill of 1-5-2026",
        "Invoice 4471 dated 1/5/2026",
        "Invoice issue date 05Jan2026",
        "Bill cycle date: 01/05/26",
        "Run Date: 01/07/2026 08:15 AM   Bill Date: 01/05/2026   Due Date: 02/04/2026",
        "Printed 1/7/26 by pat Bill date 1/5/26",
        "Run 01/07/26|Previous bill date 12/05/25|Next bill date 02/05/26 // Billing date 01/05/26",
        "Run date|Bill date|Due date // 1/7/26|1/5/26|2/4/26",
        "Bill date // 1/5/26",
        "BILL DATE 010526",
        "Billing cycle 12/1/25 - 12/31/25|Issue Date: 1/5/26",
        "Date issued 1/7/26|Bill date 1/5/26",
        "Bill Date/Usage Month: 1/5/26 / Dec 2025",
        "Bill Date (mm/dd/yyyy): 01/05/2026",
        "Invoice 120125 dated 1/5/26",
        "Run date|1/7/26 // Bill date|1/5/26",
        "Bill date 1/5/26 - Usage 12/1/25 - 12/31/25",
        "Bill date: 1/5/26|1/7/26 09:30",
        "Bill date: 1/5/26 // Bill date: January 5, 2026",
    ],
)
def test_a_bill_date_is_found_by_its_label(title):
    assert bill_date(title) == JANUARY_5


@pytest.mark.parametrize(
    "title",
    [
        "Run date: 01/07/2026",
        "Bill run date: 01/07/2026",
        "Date: 01/07/2026",
        "01/07/2026|Carrier Access Billing",
        "Carrier Access Billing|01/07/2026",
        "Access Billing 01/07/2026 14:02",
        "Billing report printed on 1/7/26",
        "Report date 1/7/26 // Bill due date 2/4/26",
        "Billing as of 1/7/26",
        "Bill dates 01/05/2026 to 12/05/2026",
        "Bill date from 1/1/26 thru 1/31/26",
        "Bill date: 1/5/26 // Bill date: 2/5/26",
        "Bill date: 13/45/26",
        "Tariff effective 7/1/25|Phone 360-555-0100|BAN 20260105",
        "Invoice: 20260107 // Invoice|46027",
        "Bill date/Usage month: 1/5/26",
        "Run dates 1/6/26 - 1/7/26",
    ],
)
def test_no_other_date_is_taken_for_the_bills_or_for_a_period(title):
    assert (bill_date(title), period(title)) == (None, None)


@pytest.mark.parametrize(
    "title",
    [
        "USAGE PERIOD: 12/01/2025 - 12/31/2025",
        "Billing Period|12/1/25|12/31/25",
        "Service period|12/1/25|to|12/31/25",
        "Usage From: 2025-12-01|Usage Thru: 2025-12-31",
        "From 12/01/25 // Through 12/31/25",
        "Period start|Period end|Run date // 12/1/25|12/31/25|1/7/26",
        "Usage|From:|12/1/25|To:|12/31/25",
        "For the period 12/01/2025-12/31/2025",
        "Usage 12-01-2025 – 12-31-2025",
        "Usage 2025-12-01/2025-12-31",
        "Usage 20251201-20251231",
        "Minutes of use between Dec 1, 2025 and Dec 31, 2025",
        "Usage dates: 12/01 - 12/31/2025",
        "December 1-31, 2025",
        "Period: Dec 1 through Dec 31, 2025",
        "Traffic of 1-31 December 2025",
        "01-DEC-25 THRU 31-DEC-25",
        "Period ending 12/31/2025",
        "Bill Date/Usage Month: 1/5/26 / Dec 2025",
        "Usage cutoff: 2025/12/31",
        "USAGE 01DEC25-31DEC25",
        "FROM 120125  THRU 123125",
        "First day of usage: 12/1/25|Last day of usage: 12/31/25",
        "Start of period: 12/1/25|End of period: 12/31/25",
        "Usage month: December 2025",
        "Traffic month|Dec-25",
        "Usage month|2025-12-01",
        "Service Month: 12/2025",
        "Usage period 202512",
        "December 2025 usage",
        "Switched Access Usage - December 2025",
        "CABS detail, December 2025 // Bill date 1/5/26",
        "Bill month January 2026|Usage month December 2025",
        "Usage 12/1/25 - 12/31/25 // Monthly access charges 1/5/26 - 2/4/26",
        "Prior period 11/1/25 - 11/30/25 // Current period 12/1/25 - 12/31/25",
    ],
)
def test_a_usage_period_is_found_however_it_is_written(title):
    assert period(title) == DECEMBER


def test_a_period_may_run_over_the_years_end():
    assert period("Usage Dec 16 - Jan 15, 2026") == (D("2025-12-16"), D("2026-01-15"))


@pytest.mark.parametrize(
    "title",
    [
        "Bill month: January 2026",
        "CABS detail, January 2026",
        "Usage detail for January 2026 // Bill date 1/5/26",
        "Billing period 1/1/26 - 1/31/26 // Bill date 1/5/26",
        "Usage 1/1/25 - 12/31/25",
        "Usage January 2025 - December 2025",
    ],
)
def test_what_may_be_the_bills_own_month_or_a_whole_year_is_no_usage_period(title):
    assert period(title) is None


@pytest.mark.parametrize(
    ("title", "invoice", "cic"),
    [
        ("Invoice No: 0901-260105|CIC: 901", "0901-260105", "0901"),
        ("Invoice #|A4471 // Carrier: Northgate (0412)", "A4471", "0412"),
        ("INV NBR 4471|Invoice date 1/5/26|Carrier 0412 Northgate", "4471", "0412"),
        ("Invoice number|CIC // 004471|0412", "004471", "0412"),
        ("Invoice: 1/5/26|Carrier Access Billing 2026|Previous invoice 4470", None, None),
        ("Invoice detail January 2026", None, None),
    ],
)
def test_the_invoice_and_the_carrier(title, invoice, cic):
    found = read_title(rows(title))
    assert (found.get("invoice"), found.get("cic")) == (invoice, cic)


@pytest.mark.parametrize(
    ("title", "name", "ocn"),
    [
        ("CEDAR TELEPHONE  OCN 9912 // Switched access usage detail", "Cedar Telephone", "9912"),
        ("MCDANIEL TELEPHONE CO.| INC. (OCN: 2427)", "McDaniel Telephone Co., Inc.", "2427"),
        ("CABS Usage Report // Company:|Cedar Valley|OCN:|123A", "Cedar Valley", "123A"),
        ("Company|OCN|Bill date // TDS OF O'NEILL LLC|912|1/5/26", "TDS of O'Neill LLC", "0912"),
        ("9912 - FARMERS MUTUAL CO-OP", "Farmers Mutual Co-op", "9912"),
        ("Run 1/7/26|CEDAR TELEPHONE COMPANY SWITCHED ACCESS DETAIL|Page 1", "Cedar Telephone Company", ""),
        ("Usage report for Cedar Telephone (9912)", "Cedar Telephone", "9912"),
        ("Carrier: Bluepeak Communications|Carrier OCN 5127 // Cedar Telephone", "Cedar Telephone", ""),
        ("Carrier|0412|Bluepeak Communications // Cedarnet", "Cedarnet", ""),
        ("Switched access usage detail // Bill date: 1/5/26", "", ""),
    ],
)
def test_the_company_is_in_ordinary_case_without_its_ocn(title, name, ocn):
    found = company_in_title(Sheet("report.csv", "", rows(title)), len(rows(title)))
    assert (found.name, found.ocn) == (name, ocn)


@pytest.mark.parametrize(
    ("title", "cic", "name"),
    [
        ("Customer: LEVEL 3 COMM (CIC 5102)|||Invoice # 5102-2604", "5102", "LEVEL 3 COMM"),
        ("Carrier: 0288 AT&T Corp   Invoice 71", "0288", "AT&T Corp"),
        ("Carrier|0288|AT&T Corp", "0288", "AT&T Corp"),
        ("CIC 0288 - AT&T Corp Invoice No 71", "0288", "AT&T Corp"),
        ("IXC name: Northgate // CIC: 412", "0412", "Northgate"),
        ("Bill to: Northgate (0412)", "0412", "Northgate"),
        ("Carrier: Northgate", None, "Northgate"),
        ("CIC: 0412|Bill date: 1/5/26", "0412", None),
        ("CIC: 0412|Page 1", "0412", None),
        ("Customer: Cedar Telephone // Carrier Access Billing", None, None),
        ("Carrier: All", None, None),
    ],
)
def test_a_carriers_heading_gives_its_name(title, cic, name):
    found = read_title(rows(title))
    assert (found.get("cic"), found.get("carrier")) == (cic, name)
