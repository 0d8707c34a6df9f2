"""The facts of the notice that the tariff's default applies. It must concede no more than has been billed."""

from datetime import date

from pvu_desk.display import listed, long_date
from pvu_desk.documents.notices.routine import next_window, window_sentence
from pvu_desk.documents.notices.subject import Facts, Subject, figure_table
from pvu_desk.problems import Refusal
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import DAY, add_months
from pvu_desk.rules.factors.letter_status import LetterStatus
from pvu_desk.rules.factors.windows import accepts_letters, first_letter_due, reach_dates, refused_from
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.explain import explain_factor
from pvu_desk.tariffs.choices import DefaultRule
from pvu_desk.vocabulary import Direction

_RECENT_MONTHS = 12


def bills_under(figures: AccountFigures, direction: Direction) -> list[Bill]:
    """Those that this direction's factor serves."""
    tariff = figures.account.tariff
    return [
        bill for bill in figures.bills if direction in (bill.row.direction, tariff.factor_direction(bill.row.direction))
    ]


def _require_default(subject: Subject, due: date | None) -> None:
    figures = subject.figures
    if subject.day <= (due or date.min) or not accepts_letters(
        figures.account.tariff, subject.direction, due or subject.day
    ):
        raise Refusal("The first letter is not overdue for this direction, so no default has been applied.")
    if closed := refused_from(figures.account.tariff, subject.direction, figures.account.company.opening):
        raise Refusal(f"The tariff has taken no {subject.direction} factor since {long_date(closed)}, so none is owed.")
    statuses = {judged.status for judged in subject.history.letters}
    if LetterStatus.INITIAL in statuses:
        raise Refusal("This carrier's first letter came on time, so the default has not been applied.")
    if LetterStatus.STANDING in statuses:
        raise Refusal("This carrier had a factor when the books opened, so the default has not been applied.")
    if figures.bills and not bills_under(figures, subject.direction):
        raise Refusal(f"No {subject.direction} minutes are billed to this carrier, so no default has been applied.")


def _start(subject: Subject, due: date | None) -> tuple[date, tuple[str, str]]:
    """The first day that the letter speaks of, and the row that says so."""
    figures = subject.figures
    opening, reach = figures.account.company.opening, reach_dates(figures.account, subject.direction)[1]
    rows = [bill.row for bill in bills_under(figures, subject.direction)]
    if rows and min(row.start for row in rows) <= reach and opening <= reach:
        return reach, ("Applies to usage from", long_date(reach))
    if rows:
        first = max(min((row.bill_date for row in rows if row.end >= reach), default=figures.next_bill_date), opening)
    elif opening > reach:
        first = opening
    elif subject.day <= add_months(due or reach, _RECENT_MONTHS):
        return reach, ("Applies to", f"Your bills from the first one on, but to no usage before {long_date(reach)}")
    else:
        first = figures.next_bill_date
    return first, ("Applies to bills dated from", long_date(first))


def default_facts(subject: Subject) -> Facts:
    terms, account = subject.terms, subject.figures.account
    due = first_letter_due(account, subject.direction)
    _require_default(subject, due)
    (since, applies), window = _start(subject, due), next_window(subject)
    until = min((source.bills_from for source in subject.history.sources if not source.awaits_audit), default=None)
    factor = subject.factor_for(until - DAY if until and until > since else subject.figures.next_bill_date)
    if factor.pvuc_source or factor.pvu is None or (until and until <= since):
        raise Refusal(
            f"The default does not govern this carrier's bills. {explain_factor(factor, subject.direction)[0].text}"
        )
    clauses = filter(None, map(terms.clause, ("default", f"{subject.direction}.first_letter_due")))
    rule = (
        f"The PVU equals our {terms.pvut_name}" if terms.default == DefaultRule.PVUT else f"A {terms.pvuc_name} of 0%"
    )
    missing = f"We had no valid {terms.pvuc_name} from you"
    if due and due >= account.company.opening and since <= add_months(due, _RECENT_MONTHS):
        missing += f" by {long_date(due)}, when the first one was due"
    elif until:
        missing += " for earlier bills"
    return {
        "missing": f"{missing}.",
        "clause": listed(list(dict.fromkeys(clauses))),
        "figures": figure_table(
            ("The default", rule),
            ("Resulting PVU", subject.pvu_words(factor)),
            applies,
            ("Your own factor takes over", f"With bills dated from {long_date(until)}") if until else None,
        ),
        "next_window": window_sentence(subject, window) if window and not until else "",
    }
