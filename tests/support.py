"""Short ways to build a made-up office."""

import io
import shutil
import subprocess
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from pvu_desk.office.importing import commit_import, gather, plan_import
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Agreement, Carrier, Claim, Company, Event, Facility, Letter, Pvut, Rate, Usage
from pvu_desk.records.kept import Notice
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.dates import add_months, month_end
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.explain import pvu_text

CASES = Path(__file__).parent / "cases"
CO, CIC = "Cedar Telephone", "0288"
LEWIS, MCDANIEL, OHIO, DAKOTA = "wa-lewis-river", "wa-mcdaniel", "oh-mcclure", "sd-access"
AWKWARD_NAME = "Peña & Łukasz <b>Tel</b>"
AS_OF = date(2014, 12, 31)
D = date.fromisoformat
needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def _dated(fields):
    return {
        name: D(value) if isinstance(value, str) and value[:2] == "20" and value[4:5] == "-" else value
        for name, value in fields.items()
    }


def company(tariff=LEWIS, **more):
    return Company(**{"company": CO, "tariff": tariff, "method": "factor", "bill_day": 10, "state": "WA"} | more)


def carrier(**more):
    return Carrier(
        **{
            "cic": CIC,
            "carrier": "Made-Up Long Distance",
            "address": "1 Example Ave",
            "city": "Anytown",
            "state": "KS",
            "zip": "66200",
        }
        | more
    )


def pvut(value=10, start="2011-12-01", direction="both", **more):
    return Pvut(company=CO, direction=direction, start=D(start), pvut=value, **more)


def rate(intrastate="0.04", interstate="0.02", start="2011-01-01", **more):
    usual = {"company": CO, "direction": "both", "element": "Local switching", "unit": "minute"}
    return Rate(start=D(start), intrastate=Decimal(intrastate), interstate=Decimal(interstate), **usual | more)


def letter(received, pvuc=40, direction="terminating", **more):
    return Letter(direction=direction, received=D(received), pvuc=pvuc, **{"company": CO, "cic": CIC} | _dated(more))


def event(day, kind, pvuc=None, **more):
    return Event(
        date=D(day), event=kind, pvuc=pvuc, **{"company": CO, "cic": CIC, "direction": "terminating"} | _dated(more)
    )


def claim(amount, reference="NG-1", **more):
    """Against the bill of March 10, 2012."""
    usual = {"company": CO, "cic": CIC, "received": "2012-07-01", "first_bill": "2012-03-10", "last_bill": "2012-03-10"}
    return Claim(**_dated(usual | {"claim": reference, "claimed": Decimal(amount)} | more))


def agreement(terms, start, **more):
    return Agreement(company=CO, cic=CIC, direction="both", terms=terms, start=D(start), **_dated(more))


def _period(month):
    start = D(f"{month}-01")
    return {"company": CO, "cic": CIC, "start": start, "end": month_end(start), "bill_date": add_months(start, 1, 10)}


def bill(month, minutes=100_000, direction="terminating", **more):
    """The usage of a month such as “2012-02”, billed on the 10th of the next."""
    return Usage(direction=direction, intrastate_minutes=Decimal(minutes), **_period(month) | _dated(more))


def detail(month, minutes, element="Local switching", **more):
    """One element's row of a detailed bill for originating minutes."""
    return bill(month, minutes, "originating", element=element, **more)


def bills(first, count, **more):
    return [bill(add_months(D(f"{first}-01"), later).isoformat()[:7], **more) for later in range(count)]


def facility(month, **more):
    return Facility(element="DS1", quantity=Decimal(2), **_period(month) | more)


def notice(day, kind="dispute", number=1, **more):
    usual = {"company": CO, "cic": CIC, "direction": "terminating", "pdf": ""}
    return Notice(number=number, kind=kind, date=D(day), **usual | _dated(more))


def basics(tariff=LEWIS, **settings):
    """A company with a PVUT of 10 and a rate gap of 2 cents, and one carrier."""
    return [company(tariff, **settings), carrier(), pvut(), rate()]


def reckon(*records, tariff=LEWIS, as_of="2014-12-31", **settings):
    return OfficeFigures(Book.of([*basics(tariff, **settings), *records]), D(as_of)).of_account(CO, CIC)


def pvus(figures):
    return [pvu_text(each).replace("%", "") for each in figures.bills]


def statuses(figures):
    return [each.status for each in figures.letters]


def everything(book):
    return [record for table in TABLES.values() for record in book.all(table.record)]


def import_paths(office, *paths, answers=None, **how):
    plan = plan_import(office.book, gather(office.book, paths, **how), answers or {})
    commit_import(office, plan)
    return plan


def damage_document(office, content):
    office.path.write_bytes(office.path.read_bytes().replace(content, content.swapcase()))


def pdf_text(pdf):
    pages = PdfReader(io.BytesIO(pdf) if isinstance(pdf, bytes) else pdf).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def sheet_values(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path, data_only=True)}


def about(path):
    """The schedule's first page, by the label of each row."""
    return {row[0]: row[1] for row in sheet_values(path)["Summary"]}


def lines_of_schedule(path):
    headings, *rows = sheet_values(path)["Lines"][3:-2]
    return [dict(zip(headings, row, strict=True)) for row in rows]


def line_cell(workbook, heading, row=5):
    sheet = workbook["Lines"]
    return sheet.cell(row, [cell.value for cell in sheet[4]].index(heading) + 1)


def failed_checks(path):
    """Those listed on the third sheet. The first page's one check must stand for them."""
    books = list(sheet_values(path).values())[-2]
    listed = books[[row[0] for row in books].index("Checks") + 2 :]
    failed = {row[0] for row in listed if row[2] != "OK"}
    (overall,) = (value for label, value in about(path).items() if str(label).startswith("Check"))
    assert len(listed) > 5 and overall == ("DIFFERS" if failed else "OK")
    return failed


def recalculated(folder, *paths):
    """LibreOffice's own results. Saving through openpyxl first erases ours, so it cannot merely copy them."""
    (folder / "bare").mkdir()
    for path in paths:
        openpyxl.load_workbook(path).save(folder / "bare" / path.name)
    return converted(folder, "xlsx", *(folder / "bare" / path.name for path in paths))


def converted(folder, suffix, *paths):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder / "converted", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / "converted" / f"{path.stem}.{suffix}" for path in paths]
