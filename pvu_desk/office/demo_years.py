"""The sample office's made-up records from late 2014, where its tables end, up to a given day.

Its billing system applies factors by then. In the last three years it has taken some updates late, so that each
quarter has a credit.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from msgspec.structs import replace

from pvu_desk.records.book import Book
from pvu_desk.records.facts import Carrier, Claim, Event, Letter, Pvut, Rate, Usage
from pvu_desk.records.kinds import EventKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.dates import (
    DAY,
    add_months,
    closed_day_name,
    first_bill_from,
    month_end,
    quarter_end,
    quarter_start,
)
from pvu_desk.rules.money import HUNDRED, ZERO, to_cent, total
from pvu_desk.vocabulary import Direction, Service

CEDAR, MAPLE = "Cedar Sample Telephone", "Maple Sample Telephone"
AURORA, BASALT, COMET, DUNE = "0901", "0902", "0903", "0904"
_FIRST_YEAR = 2015
_BUSY_QUARTERS = 13
_AGREED_IN_2014 = 24
# Each carrier's factor at the end of 2014, and what it rests on.
_FACTORS = {
    AURORA: (25, "Traffic study"),
    BASALT: (_AGREED_IN_2014, "Form 477"),
    COMET: (38, "Call detail"),
    DUNE: (20, "Form 477"),
}
_JUMP = 17
_CLAIMED_OVER = Decimal("1.6")
# Of a carrier's minutes, the percentage that each element and each service has. Only some calls go through the tandem.
_ELEMENTS = {"Local switching": 100, "Tandem transport": 70}
_SERVICES = {
    Direction.ORIGINATING: {Service.ORDINARY: 80, Service.TOLL_FREE: 20},
    Direction.TERMINATING: {Service.ORDINARY: 100},
}
_MAPLE_AT_PARITY, _TOLL_FREE_RATES = date(2014, 10, 1), date(2021, 7, 1)


def with_contacts(carrier: Carrier) -> Carrier:
    name = carrier.carrier.split()[0].lower()
    return replace(carrier, email=f"{name}.billing@example.com", phone=f"202-555-01{carrier.cic[-2:]}")


def later_rates(book: Book) -> Iterator[Rate]:
    for rate in book.all(Rate):
        at_parity = replace(rate, intrastate=rate.interstate)
        if rate.company == MAPLE:
            yield replace(at_parity, start=_MAPLE_AT_PARITY)
        elif rate.direction == Direction.ORIGINATING:
            yield replace(at_parity, start=_TOLL_FREE_RATES, service=Service.TOLL_FREE)


def working_day(day: date) -> date:
    while closed_day_name(day):
        day += DAY
    return day


class LaterYears:
    def __init__(self, book: Book, today: date) -> None:
        self._today = today
        newest_bill = first_bill_from(add_months(today, -1) + DAY, book.companies[CEDAR].bill_day)
        # Until a quarter's first bill is out, the one before it is where things have last happened.
        self._latest = quarter_start(min(newest_bill, today))
        self._dispute_quarter = quarter_start(self._latest, -1)
        self.busy_quarters = [quarter_start(today, back) for back in range(-_BUSY_QUARTERS, 1)]
        self.support_asked = working_day(self._dispute_quarter + timedelta(20))
        self.disputed = working_day(self.support_asked + timedelta(28))

    def pvuts(self) -> Iterator[Pvut]:
        for year in range(_FIRST_YEAR, self._today.year + 1):
            yield Pvut(
                company=CEDAR,
                direction=Direction.ORIGINATING,
                start=date(year, 1, 1),
                pvut=min(12 + (year - _FIRST_YEAR) // 4, 16),
                basis="Traffic study",
            )

    def events(self) -> list[Event]:
        """The cases of 2014 are closed, and one dispute is open."""

        def step(cic: str, day: date, kind: EventKind) -> Event:
            return Event(company=CEDAR, cic=cic, direction=Direction.ORIGINATING, date=day, event=kind)

        return [
            step(DUNE, date(2014, 10, 14), EventKind.VERIFICATION_ANSWERED),
            step(DUNE, date(2014, 10, 21), EventKind.VERIFICATION_CLOSED),
            replace(step(BASALT, date(2014, 11, 3), EventKind.AGREED), pvuc=_AGREED_IN_2014),
            step(BASALT, self.support_asked, EventKind.VERIFICATION_REQUESTED),
            step(BASALT, self.support_asked + timedelta(14), EventKind.VERIFICATION_ANSWERED),
            replace(step(BASALT, self.disputed, EventKind.DISPUTED), ground_market=True),
        ]

    def claim(self, figures: AccountFigures) -> Claim:
        """The carrier has noticed that its update was missed, and has kept back more than that comes to."""
        balances = figures.balances_in(Period(self._dispute_quarter, quarter_end(self._dispute_quarter)))
        claimed = to_cent(total(balance.due for balance in balances) * _CLAIMED_OVER)
        return Claim(
            company=CEDAR,
            cic=figures.account.carrier.cic,
            claim="AUR-4417",
            received=max(self._today - timedelta(9), balances[-1].bill_date),
            first_bill=balances[0].bill_date,
            last_bill=balances[-1].bill_date,
            claimed=claimed,
            withheld=claimed,
        )

    def letters(self) -> Iterator[Letter]:
        """One a year at first, and then one each quarter. A carrier whose factor has jumped sends no more."""
        januaries = (date(year, 1, 1) for year in range(_FIRST_YEAR, self._today.year))
        windows = sorted({*januaries, *self.busy_quarters})
        jumps = {BASALT: self._dispute_quarter, COMET: self._latest}
        for cic, (pvuc, basis) in _FACTORS.items():
            for opens in windows:
                random = Random(f"letter {cic} {opens}")
                received = working_day(opens + timedelta(random.randint(3, 6)))
                if received > self._today or opens > jumps.get(cic, date.max):
                    break
                jumped = opens == jumps.get(cic)
                if jumped:
                    pvuc += _JUMP
                else:
                    pvuc += random.randint(2, 4) if self._is_missed(cic, opens) else random.randint(-1, 1)
                yield Letter(
                    company=CEDAR,
                    cic=cic,
                    direction=Direction.ORIGINATING,
                    received=received,
                    pvuc=pvuc,
                    basis=basis,
                    data_through=opens - DAY,
                    support=not jumped,
                )

    def bills(self, figures: AccountFigures) -> Iterator[Usage]:
        oldest_first = sorted(figures.account.own(Usage), key=lambda row: row.bill_date)
        for last in {row.direction: row for row in oldest_first}.values():
            yield from self._bills_after(figures, last)

    def _bills_after(self, figures: AccountFigures, last: Usage) -> Iterator[Usage]:
        """Those of the last year have a row for each element."""
        months = 1
        while (bill_date := add_months(last.bill_date, months)) <= self._today:
            start = add_months(last.start, months)
            swing = Random(f"bill {last.company} {last.cic} {last.direction} {bill_date}").randint(930, 1070)
            minutes = round(last.intrastate_minutes * swing / (1000 + 2 * months))
            pvu = self._pvu_in_billing(figures, last.direction, bill_date)
            bill = replace(
                last, bill_date=bill_date, start=start, end=month_end(start), intrastate_minutes=Decimal(minutes)
            )
            bill = replace(bill, invoice=f"{last.company[0]}{last.cic}-{bill_date:%y%m}")
            if bill.company == CEDAR and bill_date >= quarter_start(self._today, -4):
                yield from _in_detail(bill, pvu)
            else:
                yield replace(bill, billed_pvu=pvu)
            months += 1

    def _is_missed(self, cic: str, opens: date) -> bool:
        """Whether that quarter's update reached the billing system late."""
        if opens not in self.busy_quarters:
            return False
        if opens >= self._dispute_quarter:
            return cic in (AURORA, DUNE)
        return cic in ((AURORA, DUNE), (BASALT,), (AURORA, COMET), (BASALT, DUNE))[opens.month // 3]

    def _pvu_in_billing(self, figures: AccountFigures, direction: Direction, bill_date: date) -> Decimal:
        cic = figures.account.carrier.cic
        opens = quarter_start(bill_date)
        bills_late = 3 if opens >= self._dispute_quarter else Random(f"late {cic} {opens}").randint(2, 3)
        missed = direction == Direction.ORIGINATING and self._is_missed(cic, opens)
        if missed and bill_date < add_months(opens, bills_late):
            bill_date = add_months(opens, -1, bill_date.day)
        return figures.factor_on(direction, bill_date).pvu or ZERO


def _in_detail(bill: Usage, pvu: Decimal) -> Iterator[Usage]:
    for service, of_all in _SERVICES[bill.direction].items():
        for element, of_service in _ELEMENTS.items():
            minutes = Decimal(round(bill.intrastate_minutes * of_all * of_service / HUNDRED / HUNDRED))
            yield replace(
                bill,
                service=service,
                element=element,
                intrastate_minutes=minutes,
                billed_voip_minutes=Decimal(round(minutes * pvu / HUNDRED)),
                end_offices=2,
            )
