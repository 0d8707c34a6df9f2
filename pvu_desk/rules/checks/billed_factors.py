"""The factor that the billing system holds: one to change, one applied early, and one changed with no letter."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, takewhile

from msgspec import Struct

from pvu_desk.display import counted, percent, short_date
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.checks.monthly import BillCheck, regular_checks, shows_pvu
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.bill_run import BillRunFactor, factors_to_change
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import MINUTE_DIRECTIONS, Direction

_MOST_MONTHS_EARLY = 3  # a held letter waits no longer


class EarlyFactor(Struct, frozen=True):
    """Bills that already had the factor of a later bill."""

    checks: Sequence[BillCheck]
    factor: Factor
    due_from: date
    months: int


def billed_factor_findings(figures: AccountFigures) -> Iterator[Finding]:
    """Those to change are the factor sheet's, so that the two never disagree."""
    yield from (_to_change(figures, change) for change in factors_to_change(figures))
    unsettled = {(balance.bill_date, balance.direction) for balance in figures.balances if balance.can_issue}
    for direction in MINUTE_DIRECTIONS:
        for early in early_factors(figures, direction):
            if any((check.bill_date, direction) in unsettled for check in early.checks):
                yield _applied_early(figures, early)


def early_factors(figures: AccountFigures, direction: Direction) -> Iterator[EarlyFactor]:
    checks = regular_checks(figures, direction, figures.account.company.opening)
    for applied, same_factor in groupby(checks, key=lambda check: check.applied):
        wrong = list(takewhile(lambda check: check.is_wrong, same_factor))
        if not (applied and wrong):
            continue
        for months in range(len(wrong), _MOST_MONTHS_EARLY + 1):
            later = add_months(wrong[0].bill_date, months)
            factor = figures.factor_on(direction, later)
            if shows_pvu(wrong[0].leading, factor.pvu):
                yield EarlyFactor(wrong, factor, later, months)
                break


def unexplained_changes(figures: AccountFigures) -> Iterator[BillCheck]:
    """Bills on which the billing system changed a factor that was right. A letter may have gone unentered."""
    for direction in MINUTE_DIRECTIONS:
        early = {check.bill_date for factor in early_factors(figures, direction) for check in factor.checks}
        last_right: BillCheck | None = None
        for check in regular_checks(figures, direction):
            if not check.is_wrong:
                last_right = check
            elif last_right and _changed_without_cause(last_right, check) and check.bill_date not in early:
                yield check


def _changed_without_cause(last_right: BillCheck, wrong: BillCheck) -> bool:
    return bool(last_right.applied and wrong.applied) and wrong.due == last_right.due


def _to_change(figures: AccountFigures, change: BillRunFactor) -> Finding:
    checks = regular_checks(figures, change.direction, figures.account.company.opening)
    wrong = list(takewhile(lambda check: check.is_wrong and check.due == change.pvu, reversed(checks)))
    since = wrong[-1].bill_date if wrong else _first_bill_to_change(change, checks)
    earlier = checks[: len(checks) - len(wrong)]
    still = "still " if wrong and earlier and earlier[-1].applied == change.previous else ""
    has = f"a PVU of {percent(change.previous)}" if change.previous else "no PVU"
    due = "no PVU" if change.pvu is None else change.factor.pvu_label
    text = (
        f"Your billing system {still}has {has}; it should have {due} "
        f"{'since' if since <= figures.as_of else 'from'} the bill of {short_date(since)} ({change.direction})."
    )
    changes = ((check.bill_date, check.direction) for check in unexplained_changes(figures))
    if wrong and (since, change.direction) in changes:
        text += " It changed with that bill: if a letter came, enter it."
    row = checks[-1].leading.row if checks else None
    return Finding(
        *figures.account.key, FindingKind.BILLED_FACTOR, since, Reason(text), row, factor_direction=change.direction
    )


def _first_bill_to_change(change: BillRunFactor, checks: Sequence[BillCheck]) -> date:
    """For a factor that no bill on file should have had yet."""
    return change.next_bill if checks and change.since <= checks[-1].bill_date else change.since


def _applied_early(figures: AccountFigures, early: EarlyFactor) -> Finding:
    first = early.checks[0]
    how_early = "a month" if early.months == 1 else counted(early.months, "month")
    reason = Reason(
        f"Your billing system applied the {first.direction} PVU of {early.factor.pvu_label} {how_early} early, on the "
        f"bill of {short_date(first.bill_date)}. It starts with the bill of {short_date(early.due_from)}."
    )
    return Finding(*figures.account.key, FindingKind.APPLIED_EARLY, first.bill_date, reason, first.leading.row)
