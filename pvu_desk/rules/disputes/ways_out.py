"""What each way out of a dispute would recover. Each is tried on the rules, as if its steps were recorded."""

from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import dollars, short_date
from pvu_desk.records.book import Book, added
from pvu_desk.records.facts import Event
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import AUDITING, UNRESOLVED, Case
from pvu_desk.rules.disputes.order import place_event
from pvu_desk.rules.disputes.outcomes import agreed_from
from pvu_desk.rules.disputes.stakes import stake_of
from pvu_desk.rules.money import NO_MONEY
from pvu_desk.vocabulary import Side


class WayOut(Struct, frozen=True):
    ending: Event  # the supposed last step
    title: str
    recovered: Decimal  # on the bills on file; negative if more credit becomes due


class WaysOut(Struct, frozen=True):
    at_stake: Decimal
    ways: list[WayOut]

    def warning(self, step: Event) -> str:
        """Blank unless the step recovers less than the clerk may think."""
        recovered = {(way.ending.event, way.ending.retroactive): way.recovered for way in self.ways}
        won = recovered.get((EventKind.AUDIT_COMPLETED, False))
        if step.event == EventKind.AUDIT_OPENED and won is not None and max(won, NO_MONEY) < self.at_stake:
            part = f"only {dollars(won)}" if won > 0 else "none"
            return (
                f"Winning the audit would recover {part} of the {dollars(self.at_stake)} at stake, since bills that "
                "its result does not reach stay as they are."
            )
        backdated = recovered.get((EventKind.AGREED, True))
        if step.event == EventKind.AGREED and not step.retroactive and backdated:
            given_up = backdated - recovered[EventKind.AGREED, False]
            if given_up > 0:
                return f"Applying it from the start of the quarter would recover {dollars(given_up)} more."
        return ""


def ways_out(book: Book, step: Event, as_of: date) -> WaysOut | None:
    """For the case that `step` would continue; `book` does not hold it yet. None if our own factor is in question.

    Each way ends on the step's day, with the step's factor or else the undisputed one.
    """
    day = max(step.date, as_of)
    now = AccountFigures(Account.of(book, step.company, step.cic), day)
    case = _case_continued(now, step)
    stake = stake_of(now, case) if case else None
    if case is None or stake is None or step.side != Side.CARRIER:
        return None
    terms = now.account.tariff.on(step.date)
    pvuc = stake.undisputed_factor.pvuc if step.pvuc is None else step.pvuc

    def supposed(kind: EventKind, pvuc: int | None = None) -> Event:
        return Event(
            company=step.company,
            cic=step.cic,
            direction=step.direction,
            date=step.date,
            event=kind,
            pvuc=pvuc,
            contests=step.contests,
        )

    def way(title: str, *steps: Event) -> WayOut:
        then = AccountFigures(Account.of(book.changed(added(steps)), step.company, step.cic), day)
        return WayOut(steps[-1], title, _collectable(now) - _collectable(then))

    agreement = supposed(EventKind.AGREED, pvuc)
    ways = [way(f"You agree on {pvuc}%, from the next bill", agreement)]
    if terms.agreed_retroactive:
        backdated = replace(agreement, retroactive=True)
        ways.append(way(f"You agree on {pvuc}%, from {short_date(agreed_from(backdated, terms))}", backdated))
    dispute = [] if case.stage in UNRESOLVED else [replace(supposed(EventKind.DISPUTED), contests=case.contests)]
    if terms.disputes and terms.audits_per_year:
        audit = [] if case.stage in AUDITING else [*dispute, supposed(EventKind.AUDIT_OPENED)]
        result = supposed(EventKind.AUDIT_COMPLETED, pvuc)
        ways.append(way(f"An audit finds {pvuc}% on {short_date(step.date)}", *audit, result))
        if not case.last(EventKind.RECORDS_INADEQUATE):
            ways.append(way("An audit finds its records inadequate", *audit, supposed(EventKind.RECORDS_INADEQUATE)))
    if terms.disputes:
        ways.append(way("The carrier takes the factor back", *dispute, supposed(EventKind.FACTOR_WITHDRAWN)))
    return WaysOut(stake.current - stake.undisputed, ways)


def ways_out_of_case(book: Book, figures: AccountFigures, case: Case) -> WaysOut | None:
    """If it ended on the as-of date."""
    company, cic = figures.account.key
    step = Event(
        company=company,
        cic=cic,
        direction=case.direction,
        date=figures.as_of,
        event=EventKind.AGREED,
        side=case.side,
        contests=case.contests,
    )
    return ways_out(book, step, figures.as_of)


def _case_continued(now: AccountFigures, step: Event) -> Case | None:
    history = now.history(step.direction, step.side)
    contested = history.contested_by(step.event, step.contests)
    placed = place_event(
        history.cases, step.event, step.side, now.account.tariff.on(step.date), contested, step.contests
    )
    return None if placed.complaint else placed.case


def _collectable(figures: AccountFigures) -> Decimal:
    """What is due, less the charges that are past the limit on back billing."""
    return figures.totals.due - figures.totals.barred
