"""The made-up sample office. Its credits and notices are made by the same actions that a clerk would take."""

import re
from datetime import date, timedelta
from pathlib import Path

from msgspec.structs import replace

from pvu_desk.office.call_studies import keep_study, open_call_files, read_calls, tally_calls
from pvu_desk.office.demo_years import AURORA, BASALT, COMET, DUNE, LaterYears, later_rates, with_contacts, working_day
from pvu_desk.office.demo_years import CEDAR as CEDAR
from pvu_desk.office.demo_years import MAPLE as MAPLE
from pvu_desk.office.editing import save_record, save_records
from pvu_desk.office.importing import commit_import, gather, plan_import
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.notices import draft_notice, file_notices, render_notice
from pvu_desk.office.office import Office
from pvu_desk.office.paperwork import save_schedule
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import Change, added
from pvu_desk.records.facts import Carrier, Usage
from pvu_desk.records.kept import Credit, Notice, Posting
from pvu_desk.records.kinds import NoticeKind
from pvu_desk.resources import RESOURCES
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.dates import add_months, first_bill_from, quarter_end, quarter_start
from pvu_desk.safe_files import export_bytes

DEMO_DAY = date.today()
LAST_DAY_OF_TABLES = date(2014, 10, 9)
SAMPLE_CALLS, SAMPLE_IP_LINES = RESOURCES / "sample-calls" / "calls.csv", RESOURCES / "sample-calls" / "ip-lines.csv"
_ARTICLES = [f"7000 0000 0000 0000 00{end}" for end in (18, 25, 32, 49, 56, 63, 70)]
_IN_THE_MAIL = timedelta(3)


def build_demo(folder: Path, progress: Progress = unwatched, today: date | None = None) -> Office:
    """A new office in `folder`, kept from 2011 until today. The last closed quarter is still to be issued."""
    today = today or date.today()
    office = build_early_years(folder, progress)
    _mail(office, date(2014, 10, 1), NoticeKind.AUDIT_RESULT, MAPLE, COMET)
    years = LaterYears(office.book, today)
    _enter_later_years(office, years, today)
    # The bills in between were right, so only the quarters at either end have anything to issue.
    for quarter in watched([date(2014, 7, 1), *years.busy_quarters[:-2]], progress):
        office.move_to(working_day(quarter_start(quarter, 1) + timedelta(19)))
        issue_credits(office, list(office.figures.accounts), Period(end=quarter_end(quarter)))
    _mail(office, years.support_asked, NoticeKind.VERIFICATION, CEDAR, BASALT)
    _mail(office, years.disputed, NoticeKind.DISPUTE, CEDAR, BASALT)
    _post_credits(office)
    _write_calls(office)
    office.move_to(today)
    _study_calls(office)
    save_record(office, years.claim(office.figures.of_account(CEDAR, AURORA)))
    office.end_undo()
    return office


def build_early_years(folder: Path, progress: Progress = unwatched) -> Office:
    """The office as far as its tables go, which is the same whatever today is."""
    office = Office.new(folder / "Sample office.pvu", date(2014, 7, 10))
    commit_import(office, plan_import(office.book, gather(office.book, [RESOURCES / "sample"]), {}), progress)
    issue_credits(office, list(office.figures.accounts), Period(end=date(2014, 6, 30)), progress)
    _mail(office, date(2014, 4, 28), NoticeKind.DISPUTE, MAPLE, COMET)
    _mail(office, date(2014, 7, 21), NoticeKind.AUDIT, MAPLE, COMET)
    _mail(office, date(2014, 8, 18), NoticeKind.DISPUTE, CEDAR, BASALT)
    _mail(office, date(2014, 9, 12), NoticeKind.VERIFICATION, CEDAR, DUNE)
    office.move_to(LAST_DAY_OF_TABLES)
    return office


def sample_calls(office: Office) -> Path:
    """Call records for the month of the demo's newest bills."""
    return office.path.with_name("Sample calls.csv")


def write_samples(office: Office, folder: Path) -> list[Path]:
    """The demo's schedule and a dispute letter, for a machine with no screen."""
    schedule, letter = folder / "Sample credit schedule.xlsx", folder / "Sample dispute letter.pdf"
    save_schedule(schedule, office)
    export_bytes(letter, render_notice(office, draft_notice(office, "dispute", CEDAR, BASALT)))
    return [schedule, letter]


def _mail(office: Office, day: date, kind: NoticeKind, company: str, cic: str) -> None:
    office.move_to(day)
    draft = draft_notice(office, kind, company, cic)
    draft.article = _ARTICLES[office.book.count(Notice)]
    (notice,) = file_notices(office, [draft])
    save_record(office, replace(notice, mailed=day, delivered=working_day(day + _IN_THE_MAIL)), notice)


def _enter_later_years(office: Office, years: LaterYears, today: date) -> None:
    office.move_to(today)
    contacts = [Change(carrier, with_contacts(carrier)) for carrier in office.book.all(Carrier)]
    factors = added([*later_rates(office.book), *years.pvuts(), *years.letters(), *years.events()])
    office.apply("Enter the letters, factors and cases since 2014", [*contacts, *factors])
    bills = [bill for figures in office.figures.select() for bill in years.bills(figures)]
    save_records(office, "Enter the bills since 2014", bills)


def _post_credits(office: Office) -> None:
    book = office.book
    postings = [
        Posting(
            number=credit.number,
            company=credit.company,
            cic=credit.cic,
            bill_date=first_bill_from(credit.date, book.companies[credit.company].bill_day),
        )
        for credit in book.all(Credit)
    ]
    save_records(office, "Note the bills on which credits appeared", postings)


def _study_calls(office: Office) -> None:
    files = open_call_files(office.book, sample_calls(office))
    keep_study(office, CEDAR, files, tally_calls(office.book, CEDAR, read_calls(files, SAMPLE_IP_LINES), {}), {})


def _write_calls(office: Office) -> None:
    month = max(bill.start for bill in office.book.filed(Usage, CEDAR, BASALT))
    calls = re.sub(
        r"(?m)^\d{4}-\d\d-(\d\d)",
        lambda day: add_months(month, 0, int(day[1])).isoformat(),
        SAMPLE_CALLS.read_text("utf-8"),
    )
    export_bytes(sample_calls(office), calls.encode())
