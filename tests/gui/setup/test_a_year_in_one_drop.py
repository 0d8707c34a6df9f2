"""A made-up year of monthly reports and letters, from no office to the right total."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import openpyxl
import pytest

from pvu_desk.records.facts import Letter
from pvu_desk.rules.dates import DAY, add_months
from tests.support import MCDANIEL

PVUT = 8
# By CIC: the name, the PVUC that billing used all year, and the month's first minutes.
CARRIERS = {"0288": ("Prairie Long Distance", 23, 81_300), "0432": ("Summit Networks", 37, 44_700)}
ELEMENTS = {"Local Switching": ("0.03125", "0.0115"), "Carrier Common Line": ("0.0101", "0")}
HEADINGS = ["CIC", "Carrier", "Dir", "Jurisdiction", "Rate Element", "Minutes", "Rate", "Amount"]


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def pvu(pvuc):
    return (pvuc + Decimal(PVUT) * (100 - pvuc) / 100) / 100


def minutes_of(cic, month):
    """All intrastate minutes, and those billed as VoIP."""
    _, pvuc, first = CARRIERS[cic]
    minutes = first + 1_237 * month
    return minutes, round(minutes * pvu(pvuc))


def report(month, company="WILLAPA VALLEY TELEPHONE CO", ocn="2431"):
    billed = date(2026, month, 7)
    first = add_months(billed, -1, 1)
    rows = [
        [company, f"OCN: {ocn}"],
        ["Access usage by carrier (made up)", f"Run date: {billed + 2 * DAY:%m/%d/%Y}"],
        [f"Bill date: {billed:%B %d, %Y}", f"Usage {first:%m/%d/%y} thru {billed.replace(day=1) - DAY:%m/%d/%y}"],
        [],
        HEADINGS,
    ]
    for cic, (name, _, _) in CARRIERS.items():
        minutes, voip = minutes_of(cic, month)
        for element, (intrastate, interstate) in ELEMENTS.items():
            for kind, count, rate in (
                ("Intrastate", minutes - voip, intrastate),
                ("Intrastate VoIP", voip, interstate),
                ("Interstate", 90_000, interstate),
            ):
                rows.append([cic, name, "Orig", kind, element, count, rate, cents(count * Decimal(rate))])
    return [*rows, ["Grand total", "", "", "", "", "", "", sum(row[-1] for row in rows[5:])]]


def save(rows, path):
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(f'"{cell}"' for cell in row) for row in rows))
    else:
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        workbook.save(path)


@pytest.fixture
def year(tmp_path):
    (folder := tmp_path / "2026" / "reports").mkdir(parents=True)
    for month in range(1, 13):
        save(report(month), folder / f"CABS {month:02}-26.{'csv' if month % 2 else 'xlsx'}")
    (folder.parent / "prairie.eml").write_text(
        "From: access@prairie.example\nDate: Fri, 03 Apr 2026 10:00:00 -0700\nSubject: PVU factor\n\n"
        "Prairie Long Distance (CIC 0288) reports an originating PVUC of 27%, based on a traffic study.\n"
    )
    return folder.parent


def credit_for_the_missed_letter():
    due = Decimal(0)
    for month in range(4, 13):
        minutes, voip = minutes_of("0288", month)
        for intrastate, interstate in ELEMENTS.values():
            due += cents((minutes * pvu(27) - voip) * (Decimal(intrastate) - Decimal(interstate)))
    return due


def test_one_drop_the_tariff_and_three_buttons_give_the_right_total(clerk, year, tmp_path):
    clerk.drop(year)
    wizard = clerk.top
    proposed = [wizard.company[name].text() for name in ("company", "ocn", "bill_day")]
    assert proposed == ["Willapa Valley Telephone Co", "2431", "7"]
    assert "Starting from 12 files. After set-up, you confirm 1 letter." in clerk.reads()
    clerk.fill(wizard.company, tariff=MCDANIEL)
    clerk.click("Next")
    rows = wizard.found.files.table.texts()
    assert [row[1] for row in rows[::11]] == ["Bills of Jan 2026", "Bills of Dec 2026"]
    assert len(rows) == 12 and all("Ties" in row for row in rows) and not wizard.found.questions
    clerk.click("Next")
    assert wizard.factors.form["originating"].text() == str(PVUT)
    clerk.type(wizard.path, str(tmp_path / "office"))
    clerk.click("Finish")
    clerk.click("Confirm and save")
    assert clerk.top is clerk.window, clerk.reads()
    clerk.set_as_of("12/31/26")
    assert [letter.pvuc for letter in clerk.office.book.all(Letter) if not letter.standing] == [27]
    assert clerk.office.figures.totals().due == credit_for_the_missed_letter() > 0


def test_another_companys_report_and_stray_files_are_named_and_left_out(clerk, year):
    save(report(3, "NASELLE MUTUAL TELEPHONE", "2432"), year / "naselle.csv")
    (year / "lunch.csv").write_text("Soup,Bread\nyes,no\n")
    (year / "program.exe").write_bytes(b"MZ\x00\x01")
    clerk.drop(year)
    clerk.fill(clerk.top.company, tariff=MCDANIEL)
    clerk.click("Next")
    assert all(words in clerk.reads() for words in ("It is for Naselle Mutual Telephone", "lunch.csv", "program.exe"))
    assert len(clerk.top.found.files.table.items) == 12


def test_files_can_be_given_in_several_goes_and_letters_alone_wait_for_set_up(clerk, year):
    clerk.drop(year / "prairie.eml")
    assert "After set-up, you confirm 1 letter." in clerk.reads() and "Starting from" not in clerk.reads()
    clerk.next_file = year / "reports"
    clerk.click("Choose a folder")
    assert "Starting from 12 files. After set-up, you confirm 1 letter." in clerk.reads()


def test_reports_that_name_only_their_month_are_dated_on_the_bill_day_and_say_so(clerk, tmp_path):
    for month, name in ((2, "January"), (3, "February")):
        save([[f"Access minutes for {name} 2026"], *report(month)[4:]], tmp_path / f"{name}.csv")
    clerk.drop(tmp_path / "January.csv", tmp_path / "February.csv")
    clerk.fill(clerk.top.company, company="Willapa", tariff=MCDANIEL, bill_day="12")
    clerk.click("Next")
    assert "4 bills, dated Feb 12, 2026 to Mar 12, 2026" in clerk.reads() and "No bill date is given" in clerk.reads()


def test_a_month_that_is_missing_between_the_files_is_named(clerk, year):
    (year / "reports" / "CABS 07-26.csv").unlink()
    clerk.drop(year)
    clerk.fill(clerk.top.company, tariff=MCDANIEL)
    clerk.click("Next")
    assert "No bills are dated in July 2026." in clerk.reads()
    assert clerk.top.found.files.table.texts()[1][0] == "CABS 02-26.xlsx"
