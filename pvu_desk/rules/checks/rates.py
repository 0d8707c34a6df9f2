"""Findings about a company's rates: a look-alike element, a higher interstate rate, and a gap after parity."""

from collections.abc import Iterator
from decimal import Decimal

from pvu_desk.display import dollars, short_date
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Company, Rate
from pvu_desk.records.kinds import Unit
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.factors.windows import refused_from
from pvu_desk.rules.money import total
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.parity import parity_reason
from pvu_desk.rules.rating.prices import RateCard, Traffic
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Direction


def rate_findings(office_figures: OfficeFigures, company: Company) -> list[Finding]:
    book = office_figures.book
    return [*_look_alikes(book, company), *_interstate_higher(book, company), *_parity_gaps(office_figures, company)]


def gap_after_parity(office_figures: OfficeFigures, company: Company) -> Iterator[Finding]:
    """By the federal rule, whatever the tariff says, and only while money rests on it."""
    if found := office_figures.gather(credits_after_parity, company.company):
        bill = found[0][0]
        parity = parity_reason(bill.row.direction, bill.row.service)
        amount = dollars(abs(total(credit for _, credit in found)))
        reason = Reason(f"{parity.text} Yours still differ, and {amount} rests on that gap.", parity.clause)
        rate = next(line.price.rate for line in reversed(bill.lines) if line.credit)
        yield Finding(company.company, "", FindingKind.GAP_AFTER_PARITY, rate.start, reason, rate)


def credits_after_parity(figures: AccountFigures) -> list[tuple[Bill, Decimal]]:
    bills = (bill for balance in figures.balances if balance.can_issue for bill in balance.bills)
    return [(bill, credit) for bill in bills if (credit := bill.credit_after_parity)]


def _look_alikes(book: Book, company: Company) -> Iterator[Finding]:
    held = {rate.element: rate for rate in book.all(Rate) if rate.company == company.company and rate.resembles}
    for rate in held.values():
        reason = Reason(
            f"“{rate.element}” looks like “{rate.resembles}” under another name, so it is held back and earns no "
            "credit. Rename it if they are one element, or confirm that it is another."
        )
        yield Finding(company.company, "", FindingKind.LOOK_ALIKE, rate.start, reason, rate, blocks_credit=True)


def _interstate_higher(book: Book, company: Company) -> Iterator[Finding]:
    if company.lower_rate:
        return
    clause = book.tariff_of(company.company).latest.clause("interstate_rates")
    for rate in book.all(Rate):
        if rate.company == company.company and rate.interstate > rate.intrastate:
            reason = Reason(
                f"The interstate rate for {rate.element} ({rate.direction}, from {short_date(rate.start)}) is higher "
                "than the intrastate rate, so VoIP minutes bring a charge. Check the rates, or choose the lower of the "
                "two under Readings.",
                clause,
            )
            yield Finding(company.company, rate.cic, FindingKind.INTERSTATE_HIGHER, rate.start, reason, rate)


def _parity_gaps(office_figures: OfficeFigures, company: Company) -> Iterator[Finding]:
    """Where the tariff itself names the day of parity (R10)."""
    tariff = office_figures.book.tariff_of(company.company)
    rates = office_figures.book.filed(Rate, company.company, "")
    for direction in tariff.latest.directions:
        parity = refused_from(tariff, direction, office_figures.as_of)
        if parity is None:
            continue
        per_minute = (rate for rate in rates if rate.unit != Unit.MONTH)
        later = [rate for rate in per_minute if rate.start > parity and rate.direction in (direction, Direction.BOTH)]
        for rate in (*RateCard(rates, (), False).in_force(Traffic(direction), parity), *later):
            if rate.intrastate != rate.interstate:
                reason = Reason(
                    f"The tariff says that {direction} rates reached parity on {short_date(parity)}, but the rates "
                    f"for {rate.element} still differ after that day.",
                    tariff.latest.clause(f"{direction}.refused_from"),
                    Reading.REFUSED_AT_PARITY,
                )
                yield Finding(company.company, "", FindingKind.PARITY_GAP, rate.start, reason, rate)
