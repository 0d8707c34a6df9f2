"""What is missing from the records that the credits rest on: a rate, a factor, or an event's place."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pvu_desk.display import date_span, dollars, listed, short_date
from pvu_desk.records.facts import EVENTS, Agreement, Billed, Facility, Rate
from pvu_desk.records.kinds import AgreementTerms
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.prices import Traffic, rate_card
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction


def incomplete_figures(figures: AccountFigures) -> Iterator[Finding]:
    yield from _missing_rates(figures)
    yield from _held_charges(figures)
    yield from _missing_pvut(figures)
    yield from _misplaced_events(figures)
    yield from _missing_agreement_rates(figures)


def _missing_rates(figures: AccountFigures) -> Iterator[Finding]:
    unpriced: dict[str, list[Bill]] = defaultdict(list)
    for bill in figures.bills:
        if bill.lacks_rate:
            unpriced[_what_needs_a_rate(bill.row)].append(bill)
    for what, bills in unpriced.items():
        span = date_span(min(bill.unpriced[0][0] for bill in bills), max(bill.unpriced[-1][1] for bill in bills))
        if routed := _routed_elements(figures, bills[0]):
            text = (
                f"The rates of {listed(routed)} are by end office or mileage, and {what} from {span} name none "
                f"({_bills_named(bills)}). Import the detailed bills, or add a rate with no route. No credit is "
                "issued for them until then."
            )
        else:
            text = (
                f"No rate is in force for {what} from {span} ({_bills_named(bills)}). Those days are left out of the "
                "credit until the rate is added."
            )
        reason = Reason(text)
        day = bills[-1].row.bill_date
        yield Finding(*figures.account.key, FindingKind.NO_RATE, day, reason, bills[0].row, blocks_credit=True)


def _routed_elements(figures: AccountFigures, bill: Bill) -> list[str]:
    row = bill.row
    if isinstance(row, Facility) or row.route:
        return []
    return rate_card(figures.account).routed_only(Traffic(row.direction, row.service, row.element), bill.unpriced[0][0])


def _held_charges(figures: AccountFigures) -> Iterator[Finding]:
    held = [balance for balance in figures.balances if balance.held]
    for direction in dict.fromkeys(balance.direction for balance in held):
        balances = [balance for balance in held if balance.direction == direction]
        bills = [bill for balance in balances for bill in balance.bills if bill.lacks_factor]
        factor = bills[0].stretches[-1].factor
        name = factor.terms.pvut_name if factor.lacks_pvut else factor.terms.pvuc_name
        ending = "." if factor.lacks_pvut else ", or say that there is none."
        charge = dollars(-total(balance.outstanding for balance in balances))
        reason = Reason(
            f"A VoIP share was billed on {_bills_named(bills)}, but no {direction} {name} is on file for then. A "
            f"charge of {charge} is held back until you enter it{ending}",
            reading=Reading.OPENING_THE_BOOKS,
        )
        kind = FindingKind.NO_PVUT if factor.lacks_pvut else FindingKind.NO_FACTOR
        yield Finding(*figures.account.key, kind, bills[0].rated_as, reason, bills[0].row, blocks_credit=True)


def _missing_pvut(figures: AccountFigures) -> Iterator[Finding]:
    for direction, bills in bills_without_pvut(figures).items():
        if not any(bill.lacks_factor for bill in bills):
            terms = bills[-1].stretches[-1].factor.terms
            name = terms.pvut_name if direction == Direction.BOTH else f"{direction} {terms.pvut_name}"
            reason = Reason(
                f"No {name} is on file for {_bills_named(bills)}, so 0% is used.", terms.pvut_clause(direction)
            )
            yield Finding(*figures.account.key, FindingKind.NO_PVUT, bills[0].rated_as, reason, bills[0].row)


def bills_without_pvut(figures: AccountFigures) -> dict[Direction, list[Bill]]:
    """Those on which a PVUT would move money, by the direction of their factor."""
    found: dict[Direction, list[Bill]] = defaultdict(list)
    for bills in figures.periods:
        if bills[0].stretches[-1].factor.lacks_pvut and (with_gap := [bill for bill in bills if bill.has_gap]):
            found[figures.account.tariff.factor_direction(bills[0].row.direction)] += with_gap
    return found


def _misplaced_events(figures: AccountFigures) -> Iterator[Finding]:
    for history in figures.histories.values():
        for misplaced in history.misplaced:
            event = misplaced.event
            effect = " It has no effect on the figures." if misplaced.void else ""
            reason = Reason(
                f"“{EVENTS[event.event]}” of {short_date(event.date)} is out of order. {misplaced.complaint}{effect}"
            )
            yield Finding(*figures.account.key, FindingKind.OUT_OF_ORDER, event.date, reason, event)


def _missing_agreement_rates(figures: AccountFigures) -> Iterator[Finding]:
    account = figures.account
    for agreement in account.own(Agreement):
        if agreement.terms == AgreementTerms.OWN_RATES and not account.own(Rate):
            reason = Reason(
                "The agreement sets its own rates, but none are on file for this carrier, so the tariff's rates are "
                "used."
            )
            yield Finding(*account.key, FindingKind.NO_AGREEMENT_RATES, agreement.start, reason, agreement)


def _bills_named(bills: Sequence[Bill]) -> str:
    days = sorted({bill.row.bill_date for bill in bills})
    if len(days) == 1:
        return f"the bill of {short_date(days[0])}"
    return f"{len(days)} bills dated {date_span(days[0], days[-1])}"


def _what_needs_a_rate(row: Billed) -> str:
    if isinstance(row, Facility):
        return f"the facility “{row.element}”"
    words = [row.direction, row.service, "minutes"]
    if row.element:
        words.append(f"of {row.element}")
    if row.route:
        words.append(f"({row.route})")
    return " ".join(filter(None, words))
