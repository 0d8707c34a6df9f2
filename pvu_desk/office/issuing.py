"""Issuing and voiding credits. These cannot be undone: a mistake is reversed, and both entries stay."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.display import a_credit_or_charge, counted, credits_and_charges, dollars, listed, short_date
from pvu_desk.office.credit_numbers import next_credit_number, note_number_used, number_to_issue
from pvu_desk.office.history import AT_A_CREDIT
from pvu_desk.office.notices import cover_for
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import is_dismissed
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import AccountKey, Book, added
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.records.values import tidy
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import ALL_TIME, Balance, Period
from pvu_desk.rules.credits.doubts import credited_to_another, doubts, jumps_behind
from pvu_desk.rules.credits.issuing import Issue, draft_credit, draft_earlier_credit, draft_reversal
from pvu_desk.rules.differences import account_differences
from pvu_desk.rules.money import CENT, total
from pvu_desk.rules.reasons import Reason

FURTHEST_AHEAD = timedelta(60)
_NUMBERS_NAMED = 5


def issue_credits(
    office: Office, accounts: Sequence[AccountKey], period: Period = ALL_TIME, progress: Progress = unwatched
) -> list[Credit]:
    """One credit for each account with something outstanding, dated as-of."""
    _refuse_far_future(office.as_of)
    issues: list[Issue] = []
    first = number_to_issue(office)
    for key in watched(dict.fromkeys(accounts), progress):
        if issue := draft_credit(office.figures.of_account(*key), period, first + len(issues)):
            issues.append(issue)
    if issues:
        _save(office, f"Issue {credits_and_charges([credit.amount for credit, _ in issues])}", issues, progress)
    return [credit for credit, _ in issues]


def void_credit(office: Office, number: int, reason: str) -> Credit:
    return void_credits(office, [number], reason)[0]


def void_credits(office: Office, numbers: Sequence[int], reason: str) -> list[Credit]:
    """All of them or none. Returns the reversals."""
    issues = _reversals(office, numbers, tidy(reason), number_to_issue(office))
    _save(office, f"Void {credits_named(numbers)}", issues)
    return [reversal for reversal, _ in issues]


def require_voidable(office: Office, numbers: Sequence[int]) -> None:
    office.require_writable()
    _reversals(office, numbers, "A trial", next_credit_number(office.book))


def preview_void(office: Office, numbers: Sequence[int]) -> str:
    """What `void_credits` would add, and what it would leave outstanding."""
    issues = _reversals(office, numbers, "A trial", next_credit_number(office.book))
    reversals = [reversal for reversal, _ in issues]
    changes = added(record for reversal, lines in issues for record in (reversal, *lines))
    accounts = [account.with_later_records() for account in account_differences(office.figures, changes)]
    left = total(bill.after.outstanding for account in accounts for bill in account.bills)
    days = listed([short_date(day) for day in sorted({reversal.date for reversal in reversals})])
    amount = a_credit_or_charge(-total(reversal.amount for reversal in reversals))
    entries = "A reversal" if len(reversals) == 1 else f"{len(reversals):,} reversals"
    cancel = f"cancels {amount}" if len(reversals) == 1 else f"cancel {amount} in all"
    outcome = f"{a_credit_or_charge(left)} is" if left else "nothing is"
    return f"{entries}, dated {days}, {cancel}. Everything stays on file. On those bills, {outcome} then outstanding."


def credits_named(numbers: Sequence[int]) -> str:
    if len(numbers) > _NUMBERS_NAMED:
        return counted(len(numbers), "credit")
    return f"{'credit' if len(numbers) == 1 else 'credits'} {listed([str(number) for number in sorted(numbers)])}"


def record_earlier_credit(
    office: Office, account: AccountKey, period: Period, day: date, amount: Decimal, note: str = ""
) -> Credit:
    problems = []
    if period.end < period.start:
        problems.append(Problem("The period ends before it starts.", column="to"))
    if not amount or amount % CENT:
        problems.append(Problem("Give an amount in dollars and cents.", column="amount"))
    if problems:
        raise Refusal(problems)
    amount = amount.quantize(CENT)
    _refuse_far_future(day)
    issue = draft_earlier_credit(
        office.figures.of_account(*account), period, day, amount, tidy(note), number_to_issue(office)
    )
    _save(office, f"Record a credit of {dollars(amount)} given before PVU Desk", [issue])
    return issue[0]


def lines_of(book: Book, credit: Credit) -> list[CreditLine]:
    return [line for line in book.filed(CreditLine, credit.company, credit.cic) if line.number == credit.number]


def doubts_before_issuing(book: Book, figures: AccountFigures, balances: Sequence[Balance]) -> list[Reason]:
    """A jump that the clerk has dismissed is one that she has accepted."""
    jumps = (jump for jump in jumps_behind(figures, balances) if not is_dismissed(book, jump.identity))
    unquestioned = [replace(jump.reason, text=f"{jump.reason.text} It has not been questioned.") for jump in jumps]
    return [*credited_to_another(book, figures, balances), *doubts(figures, balances), *unquestioned]


def credit_memo(office: Office, credit: Credit) -> bytes:
    from pvu_desk.documents.reports.credit_memo import memo_pdf

    return memo_pdf(
        cover_for(office, credit.company, office.book.carriers[credit.cic], credit.date),
        credit,
        lines_of(office.book, credit),
        office.figures.of_account(credit.company, credit.cic).account.ban,
    )


def _reversals(office: Office, numbers: Sequence[int], reason: str, first_number: int) -> list[Issue]:
    book = office.book
    credits = []
    for number in sorted(set(numbers)):
        if (credit := book.get(Credit, number)) is None:
            raise Refusal(f"There is no credit number {number}.")
        credits.append(credit)
    issues: list[Issue] = []
    # One that is dated ahead goes first, since it would stand in the way of the others.
    for credit in sorted(credits, key=lambda credit: credit.date <= office.as_of):
        if office.as_of > credit.date:
            _refuse_far_future(office.as_of)
        account = Account.of(book, credit.company, credit.cic)
        issues.append(draft_reversal(account, credit, office.as_of, reason, first_number + len(issues)))
        book = book.changed(added([issues[-1][0]]))
    return issues


def _refuse_far_future(day: date) -> None:
    """A mistyped year would lock the carrier's account until then."""
    if day - date.today() > FURTHEST_AHEAD:
        raise Refusal(
            f"A credit cannot be dated {short_date(day)}, more than {FURTHEST_AHEAD.days} days ahead. Check the as-of "
            "date."
        )


def _save(office: Office, label: str, issues: Sequence[Issue], progress: Progress = unwatched) -> None:
    office.apply(
        label,
        added(record for credit, lines in issues for record in (credit, *lines)),
        undoable=False,
        progress=progress,
    )
    office.end_undo(AT_A_CREDIT)
    note_number_used(office.path, issues[-1][0].number)
