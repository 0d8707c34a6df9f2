"""The five steps of a quarter. Each is checked off by the records themselves, or by the file that it hands over."""

import hashlib
from datetime import date
from enum import StrEnum

from msgspec import Struct

from pvu_desk.display import a_credit_or_charge, counted, quarter_name, short_date
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import is_dismissed, setting_change
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Company, Letter
from pvu_desk.records.kept import Credit, CreditLine, Notice, Posting
from pvu_desk.records.kinds import CreditKind, NoticeKind
from pvu_desk.rules.checks.bills import last_bill_dates
from pvu_desk.rules.checks.finding import FindingKind
from pvu_desk.rules.checks.listing import account_findings
from pvu_desk.rules.credits.balances import Period, Totals
from pvu_desk.rules.credits.quarters import Quarter, last_closed_quarter, quarters_of
from pvu_desk.rules.dates import add_months, first_bill_from, quarter_start
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.disputes.cases import UNRESOLVED
from pvu_desk.rules.factors.bill_run import factors_to_change
from pvu_desk.rules.money import total

# What the steps ask of each account, so that a screen can have it worked out ahead.
CHECKLIST_NEEDS = (account_findings, last_bill_dates, account_deadlines, factors_to_change, quarters_of)


class Task(StrEnum):
    BILLS = "bills"
    LETTERS = "letters"
    FACTORS = "factors"
    CREDITS = "credits"
    SCHEDULE = "schedule"


class Step(Struct, frozen=True):
    task: Task
    done: bool
    status: str
    window_open: bool = False  # carriers may still send this quarter's letters
    unconfirmed: str = ""  # what to dismiss if the clerk says that there is nothing to enter
    silent: tuple[str, ...] = ()  # with it, the billed carriers from which no letter is on file


def checklist(office: Office, company: str = "") -> list[Step]:
    companies = _companies(office, company)
    if not companies:
        return []
    steps = [
        _bills(office, companies),
        _letters(office, company, companies),
        _factors(office, companies),
        _credits(office, company),
        _schedule(office, companies),
    ]
    if not office.figures.gather(last_bill_dates, company):
        return [*steps[:2], *(Step(step.task, False, "Once the bills are in.") for step in steps[2:])]
    if letters_may_be_missing(office, company) and not office.book.count(Credit):
        # That nothing is due may only mean that the letter which billing missed is not entered yet.
        steps[2:4] = [Step(step.task, False, "Once the letters are in.") if step.done else step for step in steps[2:4]]
    return steps


def letters_may_be_missing(office: Office, company: str = "") -> bool:
    return any(_awaits_letters(office, in_view) for in_view in _companies(office, company))


def is_this_quarters_window(deadline: Deadline, as_of: date) -> bool:
    return deadline.kind == DeadlineKind.QUARTERLY_UPDATE and quarter_start(deadline.due) == quarter_start(as_of)


def was_reminded(book: Book, deadline: Deadline, as_of: date) -> bool:
    """Whether the carrier has been asked for the update that is due."""
    if deadline.kind != DeadlineKind.QUARTERLY_UPDATE:
        return False
    requests = (
        notice for notice in book.filed(Notice, deadline.company, deadline.cic) if notice.kind == NoticeKind.REQUEST
    )
    return any(add_months(deadline.due, -2) < request.date <= as_of for request in requests)


def credits_to_post(book: Book, company: str, as_of: date) -> list[Credit]:
    """Those of the last half year that stand, and are on no bill yet."""
    credits = [credit for credit in book.all(Credit) if company in ("", credit.company) and credit.date <= as_of]
    voided = {credit.reverses for credit in credits}
    standing = (credit for credit in credits if credit.kind == CreditKind.CREDIT and credit.number not in voided)
    return [
        credit for credit in standing if credit.date > add_months(as_of, -6) and not book.get(Posting, credit.number)
    ]


def period_to_report(office: Office, company: str = "") -> Period:
    """The last closed quarter, reaching back to take in every bill of the credits that were issued since it ended."""
    closed = last_closed_quarter(office.as_of)
    starts = [quarter.start for quarter in _closed_quarters(office, company) if quarter.can_issue]
    for figures in office.figures.select(company):
        recent = {credit.number for credit in figures.account.own(Credit) if closed.end < credit.date <= office.as_of}
        starts += [line.bill_date for line in figures.account.own(CreditLine) if line.number in recent]
    return Period(quarter_start(min([closed.start, *starts])), closed.end)


def note_factors_saved(office: Office, company: str) -> None:
    companies = [
        in_view for in_view in _companies(office, company) if office.figures.gather(factors_to_change, in_view.company)
    ]
    marks = {_name(Task.FACTORS, in_view): f"{_factors_mark(office, in_view)} {office.as_of}" for in_view in companies}
    _note(office, "Save the factors for the billing system", marks)


def note_schedule_saved(office: Office, company: str, period: Period) -> None:
    """Only one that covers the last closed quarter checks off the step."""
    closed = last_closed_quarter(office.as_of)
    if closed.start in period and closed.end in period:
        marks = {
            _name(Task.SCHEDULE, in_view): _schedule_mark(office, in_view) for in_view in _companies(office, company)
        }
        _note(office, "Save the schedule for the accountant", marks)


def _note(office: Office, label: str, marks: dict[str, str]) -> None:
    changes = [change for name, mark in marks.items() for change in setting_change(office.book, name, mark)]
    if changes and not office.read_only:
        office.apply(label, changes, undoable=False)


def _companies(office: Office, name: str) -> list[Company]:
    return [company for company in office.book.all(Company) if name in ("", company.company)]


def _name(task: Task, company: Company) -> str:
    return f"{task} saved for {company.company}"


def _bills(office: Office, companies: list[Company]) -> Step:
    newest = []
    for company in companies:
        days = [day for _, day in office.figures.gather(last_bill_dates, company.company)]
        # A bill is not looked for on its own day.
        expected = add_months(first_bill_from(office.as_of, company.bill_day), -1, company.bill_day)
        if not days:
            return Step(Task.BILLS, False, "None on file yet. Drop your billing system's export on this window.")
        if max(days) < expected.replace(day=1):
            return Step(Task.BILLS, False, f"The last on file is of {short_date(max(days))}.")
        newest.append(max(days))
    return Step(Task.BILLS, True, f"On file through {short_date(max(newest))}.")


def _letters(office: Office, company: str, companies: list[Company]) -> Step:
    deadlines = office.figures.gather(account_deadlines, company)
    windows = [deadline for deadline in deadlines if is_this_quarters_window(deadline, office.as_of)]
    asked = {window.cic for window in windows}
    came = {window.cic for window in windows if window.status == DeadlineStatus.MET}
    count = f"{len(came)} of {counted(len(asked), 'carrier')} sent a new factor this quarter."
    closes = max((window.due for window in windows), default=date.min)
    if came != asked and office.as_of <= closes:
        return Step(Task.LETTERS, False, f"{count} They have until {short_date(closes)}.", window_open=True)
    for in_view in companies:
        if _awaits_letters(office, in_view):
            since = f" since {short_date(in_view.books_from)}" if in_view.books_from else ""
            status = f"Enter each one received{since}: billing may have missed it."
            return Step(
                Task.LETTERS, False, status, unconfirmed=_no_more_letters(in_view), silent=_silent(office, in_view)
            )
    findings = office.figures.gather(account_findings, company)
    open_kinds = (FindingKind.NO_LETTER, FindingKind.REFUSED)
    if any(finding.kind in open_kinds and not is_dismissed(office.book, finding.identity) for finding in findings):
        return Step(Task.LETTERS, False, "A question about a letter is open. See below.")
    if not asked:
        return Step(Task.LETTERS, True, "None is expected this quarter.")
    return Step(Task.LETTERS, True, count if came == asked else f"{count} The window is closed.")


def _awaits_letters(office: Office, company: Company) -> bool:
    """Bills cannot show a letter that billing missed, so only the clerk can say that a new office has them all."""
    if is_dismissed(office.book, _no_more_letters(company)):
        return False
    return not _writers(office, company) or bool(company.books_from and _silent(office, company))


def _writers(office: Office, company: Company) -> set[str]:
    """A factor that set-up worked back from the bills is no letter."""
    return {
        letter.cic for letter in office.book.all(Letter) if letter.company == company.company and not letter.standing
    }


def _silent(office: Office, company: Company) -> tuple[str, ...]:
    billed = {cic for cic, _ in office.figures.gather(last_bill_dates, company.company)}
    return tuple(sorted(billed - _writers(office, company)))


def _no_more_letters(company: Company) -> str:
    return f"no letters|{company.company}"


def _factors(office: Office, companies: list[Company]) -> Step:
    changes = {company: office.figures.gather(factors_to_change, company.company) for company in companies}
    unsent = [
        change for company, found in changes.items() if found and not _sheet_stands(office, company) for change in found
    ]
    if unsent:
        day = short_date(min(change.next_bill for change in unsent))
        return Step(Task.FACTORS, False, f"{counted(len(unsent), 'factor')} to change before the bill of {day}.")
    if any(changes.values()):
        return Step(Task.FACTORS, True, "The sheet is saved. The next bills will show if it was used.")
    return Step(Task.FACTORS, True, "No factor changes on the next bill.")


def _sheet_stands(office: Office, company: Company) -> bool:
    """Until the changes differ, or a bill from after it was saved shows that it was never used."""
    changes, _, saved = office.book.setting(_name(Task.FACTORS, company)).partition(" ")
    last_bill = max((day for _, day in office.figures.gather(last_bill_dates, company.company)), default=date.min)
    return changes == _factors_mark(office, company) and str(last_bill) <= saved


def _factors_mark(office: Office, company: Company) -> str:
    changes = office.figures.gather(factors_to_change, company.company)
    told = "\n".join(f"{change.cic} {change.direction} {change.pvu}" for change in changes)
    return hashlib.sha256(told.encode()).hexdigest()[:16]


def _closed_quarters(office: Office, company: str) -> list[Quarter]:
    begun = quarter_start(office.as_of)
    return [quarter for quarter in office.figures.gather(quarters_of, company) if quarter.start < begun]


def _credits(office: Office, company: str) -> Step:
    closed = _closed_quarters(office, company)
    through = f"on bills through {quarter_name(quarter_start(office.as_of, -1))}"
    ready = [quarter for quarter in closed if quarter.can_issue]
    if ready:
        amount = a_credit_or_charge(total(quarter.to_issue for quarter in ready))
        return Step(Task.CREDITS, False, f"In all, {amount} {through}.")
    if any(quarter.totals.held or quarter.lacks_rate for quarter in closed):
        return Step(Task.CREDITS, False, "Some bills are held back, for a rate or a factor. See below.")
    if any(quarter.can_issue for quarter in office.figures.gather(quarters_of, company)):
        closes = short_date(quarter_start(office.as_of, 1))
        return Step(Task.CREDITS, True, f"This quarter's own credits follow from {closes}.")
    return Step(Task.CREDITS, True, f"Nothing is left to issue {through}.")


def _schedule(office: Office, companies: list[Company]) -> Step:
    quarter = quarter_name(last_closed_quarter(office.as_of).start)
    for company in companies:
        saved, mark = office.book.setting(_name(Task.SCHEDULE, company)), _schedule_mark(office, company)
        if mark and saved != mark:
            outdated = saved.startswith(quarter)
            status = "The figures have changed since it was saved." if outdated else f"Not yet saved for {quarter}."
            return Step(Task.SCHEDULE, False, status)
    if any(_schedule_mark(office, company) for company in companies):
        return Step(Task.SCHEDULE, True, f"Saved for {quarter}.")
    return Step(Task.SCHEDULE, True, f"There are no bills through {quarter}.")


def _schedule_mark(office: Office, company: Company) -> str:
    """Blank where no closed quarter has a bill."""
    closed = [quarter.totals for quarter in _closed_quarters(office, company.company)]
    totals = sum(closed, Totals())
    mark = f"{quarter_name(quarter_start(office.as_of, -1))}: {totals.due} due, {totals.issued} issued"
    # The schedule has the accrual for disputes too.
    disputes = sum(
        case.stage in UNRESOLVED for figures in office.figures.select(company.company) for case in figures.cases
    )
    return mark + (f", {disputes} in dispute" if disputes else "") if closed else ""
