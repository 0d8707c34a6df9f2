"""The five steps of a quarter. Each is checked off by the records themselves, or by the file that it hands over."""

import hashlib
from collections.abc import Sequence
from datetime import date
from enum import StrEnum

from msgspec import Struct

from pvu_desk.display import a_credit_or_charge, counted, quarter_name, short_date
from pvu_desk.office.office import Office
from pvu_desk.office.open_findings import any_of_kind, companies_in_view, missing_months, open_findings
from pvu_desk.office.remembered import dismiss_all, is_dismissed, setting_change
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Company, Letter
from pvu_desk.records.kept import Credit, CreditLine, Notice, Posting
from pvu_desk.records.kinds import CreditKind, NoticeKind
from pvu_desk.rules.checks.bills import last_bill_dates
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.listing import account_findings
from pvu_desk.rules.credits.balances import Period, Totals
from pvu_desk.rules.credits.quarters import Quarter, last_closed_quarter, quarters_of
from pvu_desk.rules.dates import add_months, first_bill_from, quarter_start
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus
from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.disputes.cases import UNRESOLVED
from pvu_desk.rules.factors.bill_run import factors_to_change
from pvu_desk.rules.factors.opening import letters_count_from
from pvu_desk.rules.money import total

# What the steps ask of each account, so that a screen can have it worked out ahead.
CHECKLIST_NEEDS = (account_findings, last_bill_dates, account_deadlines, factors_to_change, quarters_of)
_BILLS_FIRST = "Once the bills are in."
_LETTERS_FIRST = "Once the letters are in."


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


def checklist(office: Office, company: str = "", findings: Sequence[Finding] | None = None) -> list[Step]:
    """`findings` are the open ones, if they are already at hand."""
    companies = companies_in_view(office, company)
    if not companies:
        return []
    if findings is None:
        findings = open_findings(office, company)
    first_steps = [_bills(office, companies, findings), _letters(office, company, findings)]
    if not office.figures.gather(last_bill_dates, company):
        later_tasks = Task.FACTORS, Task.CREDITS, Task.SCHEDULE
        return [*first_steps, *(Step(task, False, _BILLS_FIRST) for task in later_tasks)]
    factors, credits = _factors(office, companies), _credits(office, company)
    schedule = _schedule(office, companies)
    if any_of_kind(findings, FindingKind.MISSING_MONTH) and not _closed_quarters(office, company):
        schedule = Step(Task.SCHEDULE, False, _BILLS_FIRST)
        if not office.figures.totals(company).payable:
            credits = Step(Task.CREDITS, False, _BILLS_FIRST)
    credited = {credit.company for credit in office.book.all(Credit)}
    if any(_awaits_letters(office, in_view) and in_view.company not in credited for in_view in companies):
        # That no credit is due may only mean that the letter which billing missed is not entered yet.
        if factors.done:
            factors = Step(Task.FACTORS, False, _LETTERS_FIRST)
        if credits.done or office.figures.totals(company).payable < 0:
            credits = Step(Task.CREDITS, False, _LETTERS_FIRST)
    return [*first_steps, factors, credits, schedule]


def letters_may_be_missing(office: Office, company: str = "") -> bool:
    return any(_awaits_letters(office, in_view) for in_view in companies_in_view(office, company))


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


def credits_dated_ahead(office: Office, company: str = "") -> list[Credit]:
    """Those after the as-of date, which no figure counts yet, less any that were voided. The earliest first."""
    ahead = [
        credit for credit in office.book.all(Credit) if company in ("", credit.company) and credit.date > office.as_of
    ]
    voided = {credit.reverses for credit in ahead} & {credit.number for credit in ahead}
    standing = (credit for credit in ahead if credit.number not in voided and credit.reverses not in voided)
    return sorted(standing, key=lambda credit: credit.date)


def period_to_report(office: Office, company: str = "") -> Period:
    """The last closed quarter, reaching back to take in every bill of the credits that were issued since it ended."""
    closed = last_closed_quarter(office.as_of)
    starts = [quarter.start for quarter in _closed_quarters(office, company) if quarter.can_issue]
    for figures in office.figures.select(company):
        recent = {credit.number for credit in figures.account.own(Credit) if closed.end < credit.date <= office.as_of}
        starts += [line.bill_date for line in figures.account.own(CreditLine) if line.number in recent]
    return Period(quarter_start(min([closed.start, *starts])), closed.end)


def note_all_letters_in(office: Office, company: str) -> None:
    """Every letter received so far is entered. That speaks for this quarter only once its window has closed."""
    marks = []
    for in_view in companies_in_view(office, company):
        marks.append(_no_more_letters(in_view))
        if all(window.due < office.as_of for window in _unanswered_windows(office, in_view.company)):
            marks.append(_no_more_updates(office, in_view))
    dismiss_all(office, marks, "Say that all letters are in")


def note_factors_saved(office: Office, company: str) -> None:
    companies = [
        in_view
        for in_view in companies_in_view(office, company)
        if office.figures.gather(factors_to_change, in_view.company)
    ]
    marks = {_name(Task.FACTORS, in_view): f"{_factors_mark(office, in_view)} {office.as_of}" for in_view in companies}
    _note(office, "Save the factors for the billing system", marks)


def note_schedule_saved(office: Office, company: str, period: Period) -> None:
    """Only one that covers the last closed quarter checks off the step."""
    closed = last_closed_quarter(office.as_of)
    if closed.start in period and closed.end in period:
        marks = {
            _name(Task.SCHEDULE, in_view): _schedule_mark(office, in_view)
            for in_view in companies_in_view(office, company)
        }
        _note(office, "Save the schedule for the accountant", marks)


def _note(office: Office, label: str, marks: dict[str, str]) -> None:
    changes = [change for name, mark in marks.items() for change in setting_change(office.book, name, mark)]
    if changes and not office.read_only:
        office.apply(label, changes, undoable=False)


def _name(task: Task, company: Company) -> str:
    return f"{task} saved for {company.company}"


def _bills(office: Office, companies: list[Company], findings: Sequence[Finding]) -> Step:
    newest = []
    for company in companies:
        days = [day for _, day in office.figures.gather(last_bill_dates, company.company)]
        # A bill is not looked for on its own day.
        expected = add_months(first_bill_from(office.as_of, company.bill_day), -1, company.bill_day)
        whose = f" for {company.company}" if len(companies) > 1 else ""
        if not days:
            status = f"None on file{whose} yet. Drop your billing system's export on this window."
            return Step(Task.BILLS, False, status)
        if max(days) < expected.replace(day=1):
            return Step(Task.BILLS, False, f"The last on file{whose} is dated {short_date(max(days))}.")
        newest.append(max(days))
    if any_of_kind(findings, FindingKind.MISSING_MONTH):
        months = missing_months(findings)
        return Step(
            Task.BILLS, False, f"Minutes are missing for {months}." if months else "Some are missing. See below."
        )
    return Step(Task.BILLS, True, f"On file through {short_date(max(newest))}.")


def _letters(office: Office, company: str, findings: Sequence[Finding]) -> Step:
    companies, unanswered = companies_in_view(office, company), _unanswered_windows(office, company)
    closes = max((window.due for window in unanswered), default=date.min)
    is_open = office.as_of <= closes
    if awaiting := [in_view for in_view in companies if _awaits_letters(office, in_view)]:
        first_day = min(map(letters_count_from, awaiting))
        since = f" since {short_date(first_day)}" if all(in_view.books_from for in_view in awaiting) else ""
        return Step(
            Task.LETTERS,
            False,
            f"Enter each one received{since}: billing may have missed it.",
            window_open=is_open,
            unconfirmed=_no_more_letters(awaiting[0]),
            silent=tuple(sorted({cic for in_view in awaiting for cic in _silent(office, in_view)})),
        )
    windows = _this_quarters_windows(office, company)
    asked = {window.cic for window in windows}
    came = {window.cic for window in windows if window.status == DeadlineStatus.MET}
    count = f"{len(came)} of {counted(len(asked), 'carrier')} sent a new factor this quarter."
    if is_open:
        return Step(Task.LETTERS, False, f"{count} They have until {short_date(closes)}.", window_open=True)
    for in_view in companies:
        mark = _no_more_updates(office, in_view)
        if any(window.company == in_view.company for window in unanswered) and not is_dismissed(office.book, mark):
            on_file = f"This quarter's letter is on file for {len(came)} of {counted(len(asked), 'carrier')}."
            return Step(Task.LETTERS, False, f"{on_file} Did any more come?", unconfirmed=mark)
    if any_of_kind(findings, FindingKind.NO_LETTER, FindingKind.OLDER_LETTER, FindingKind.REFUSED):
        return Step(Task.LETTERS, False, "A question about a letter is open. See below.")
    if not asked:
        return Step(Task.LETTERS, True, "None is expected this quarter.")
    return Step(Task.LETTERS, True, f"{count} The window is closed." if unanswered else count)


def _this_quarters_windows(office: Office, company: str) -> list[Deadline]:
    deadlines = office.figures.gather(account_deadlines, company)
    return [deadline for deadline in deadlines if is_this_quarters_window(deadline, office.as_of)]


def _unanswered_windows(office: Office, company: str) -> list[Deadline]:
    """Those of carriers that have sent the company nothing for either direction."""
    windows = _this_quarters_windows(office, company)
    answered = {(window.company, window.cic) for window in windows if window.status == DeadlineStatus.MET}
    return [window for window in windows if (window.company, window.cic) not in answered]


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


def _no_more_updates(office: Office, company: Company) -> str:
    return f"no updates|{company.company}|{quarter_start(office.as_of)}"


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
    issued_ahead = {(credit.company, credit.cic): credit.date for credit in credits_dated_ahead(office, company)}
    if ready and all(quarter.figures.account.key in issued_ahead for quarter in ready):
        last_day = short_date(max(issued_ahead.values()))
        return Step(Task.CREDITS, False, f"Credits are already issued with a later date, up to {last_day}.")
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
