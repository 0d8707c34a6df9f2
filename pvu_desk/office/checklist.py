"""The five steps of a quarter. Each is ticked by the records themselves, or by the file that it hands over."""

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
        return [*steps[:2], *(Step(each.task, False, "Once the bills are in.") for each in steps[2:])]
    if letters_may_be_missing(office, company) and not office.book.count(Credit):
        # That nothing is due may only mean that the letter which billing missed is not entered yet.
        steps[2:4] = [Step(each.task, False, "Once the letters are in.") if each.done else each for each in steps[2:4]]
    return steps


def letters_may_be_missing(office: Office, company: str = "") -> bool:
    return any(_awaits_letters(office, each) for each in _companies(office, company))


def is_this_quarters_window(deadline: Deadline, as_of: date) -> bool:
    return deadline.kind == DeadlineKind.QUARTERLY_UPDATE and quarter_start(deadline.due) == quarter_start(as_of)


def was_reminded(book: Book, deadline: Deadline, as_of: date) -> bool:
    """Whether the carrier has been asked for the update that is due."""
    if deadline.kind != DeadlineKind.QUARTERLY_UPDATE:
        return False
    requests = (each for each in book.filed(Notice, deadline.company, deadline.cic) if each.kind == NoticeKind.REQUEST)
    return any(add_months(deadline.due, -2) < each.date <= as_of for each in requests)


def credits_to_post(book: Book, company: str, as_of: date) -> list[Credit]:
    """Those of the last half year that stand, and are on no bill yet."""
    credits = [each for each in book.all(Credit) if company in ("", each.company) and each.date <= as_of]
    voided = {each.reverses for each in credits}
    standing = (each for each in credits if each.kind == CreditKind.CREDIT and each.number not in voided)
    return [each for each in standing if each.date > add_months(as_of, -6) and not book.get(Posting, each.number)]


def period_to_report(office: Office, company: str = "") -> Period:
    """The last closed quarter, reaching back to take in every bill of the credits that were issued since it ended."""
    closed = last_closed_quarter(office.as_of)
    starts = [each.start for each in _closed_quarters(office, company) if each.can_issue]
    for figures in office.figures.select(company):
        recent = {each.number for each in figures.account.own(Credit) if closed.end < each.date <= office.as_of}
        starts += [line.bill_date for line in figures.account.own(CreditLine) if line.number in recent]
    return Period(quarter_start(min([closed.start, *starts])), closed.end)


def note_factors_saved(office: Office, company: str) -> None:
    companies = [each for each in _companies(office, company) if office.figures.gather(factors_to_change, each.company)]
    marks = {_name(Task.FACTORS, each): f"{_factors_mark(office, each)} {office.as_of}" for each in companies}
    _note(office, "Save the factors for the billing system", marks)


def note_schedule_saved(office: Office, company: str, period: Period) -> None:
    """Only one that covers the last closed quarter ticks the step."""
    closed = last_closed_quarter(office.as_of)
    if closed.start in period and closed.end in period:
        marks = {_name(Task.SCHEDULE, each): _schedule_mark(office, each) for each in _companies(office, company)}
        _note(office, "Save the schedule for the accountant", marks)


def _note(office: Office, label: str, marks: dict[str, str]) -> None:
    changes = [change for name, mark in marks.items() for change in setting_change(office.book, name, mark)]
    if changes and not office.read_only:
        office.apply(label, changes, undoable=False)


def _companies(office: Office, name: str) -> list[Company]:
    return [each for each in office.book.all(Company) if name in ("", each.company)]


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
    windows = [each for each in deadlines if is_this_quarters_window(each, office.as_of)]
    asked = {each.cic for each in windows}
    came = {each.cic for each in windows if each.status == DeadlineStatus.MET}
    count = f"{len(came)} of {counted(len(asked), 'carrier')} sent a new factor this quarter."
    closes = max((each.due for each in windows), default=date.min)
    if came != asked and office.as_of <= closes:
        return Step(Task.LETTERS, False, f"{count} They have until {short_date(closes)}.", window_open=True)
    for each in companies:
        if _awaits_letters(office, each):
            since = f" since {short_date(each.books_from)}" if each.books_from else ""
            status = f"Enter each one received{since}: billing may have missed it."
            return Step(Task.LETTERS, False, status, unconfirmed=_no_more_letters(each), silent=_silent(office, each))
    findings = office.figures.gather(account_findings, company)
    open_kinds = (FindingKind.NO_LETTER, FindingKind.REFUSED)
    if any(each.kind in open_kinds and not is_dismissed(office.book, each.identity) for each in findings):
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
    return {each.cic for each in office.book.all(Letter) if each.company == company.company and not each.standing}


def _silent(office: Office, company: Company) -> tuple[str, ...]:
    billed = {cic for cic, _ in office.figures.gather(last_bill_dates, company.company)}
    return tuple(sorted(billed - _writers(office, company)))


def _no_more_letters(company: Company) -> str:
    return f"no letters|{company.company}"


def _factors(office: Office, companies: list[Company]) -> Step:
    changes = {each: office.figures.gather(factors_to_change, each.company) for each in companies}
    unsent = [
        change for each, found in changes.items() if found and not _sheet_stands(office, each) for change in found
    ]
    if unsent:
        day = short_date(min(each.next_bill for each in unsent))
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
    told = "\n".join(f"{each.cic} {each.direction} {each.pvu}" for each in changes)
    return hashlib.sha256(told.encode()).hexdigest()[:16]


def _closed_quarters(office: Office, company: str) -> list[Quarter]:
    begun = quarter_start(office.as_of)
    return [each for each in office.figures.gather(quarters_of, company) if each.start < begun]


def _credits(office: Office, company: str) -> Step:
    closed = _closed_quarters(office, company)
    through = f"on bills through {quarter_name(quarter_start(office.as_of, -1))}"
    ready = [each for each in closed if each.can_issue]
    if ready:
        amount = a_credit_or_charge(total(each.to_issue for each in ready))
        return Step(Task.CREDITS, False, f"In all, {amount} {through}.")
    if any(each.totals.held or each.lacks_rate for each in closed):
        return Step(Task.CREDITS, False, "Some bills are held back, for a rate or a factor. See below.")
    if any(each.can_issue for each in office.figures.gather(quarters_of, company)):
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
    closed = [each.totals for each in _closed_quarters(office, company.company)]
    totals = sum(closed, Totals())
    mark = f"{quarter_name(quarter_start(office.as_of, -1))}: {totals.due} due, {totals.issued} issued"
    # The schedule has the accrual for disputes too.
    disputes = sum(case.stage in UNRESOLVED for each in office.figures.select(company.company) for case in each.cases)
    return mark + (f", {disputes} in dispute" if disputes else "") if closed else ""
