"""Things in the records that deserve a look, though none of them stops the work."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import pairwise

from msgspec import Struct

from pvu_desk.display import counted, date_span, number, percent, short_date
from pvu_desk.records.facts import EVENTS, Agreement, Company, Facility, Rate, Record
from pvu_desk.records.kept import NOTICE_KINDS, Notice
from pvu_desk.rules.credits import Bill
from pvu_desk.rules.dates import DAY, add_months, days_in
from pvu_desk.rules.ledger import Ledger
from pvu_desk.rules.limits import steps_over_limit
from pvu_desk.rules.prices import RateCard
from pvu_desk.rules.reasons import Reason
from pvu_desk.rules.reckoning import Reckoning

_SWING = Decimal("1.5")  # up by half, or down by a third, from the median of the three bills before
_SWING_FLOOR = 1000  # minutes; small carriers swing all the time
_RECENT_BILLS = 3
_A_BILL_BEHIND = timedelta(25)


class Finding(Struct, frozen=True):
    company: str
    cic: str
    kind: str
    day: date
    reason: Reason
    record: Record | None = None
    blocks_credit: bool = False  # days are left out of the credit until it is mended

    @property
    def identity(self) -> str:
        """Stays the same until something new is found, so that a dismissal does not hide the next one."""
        return "|".join((self.kind, self.company, self.cic, getattr(self.record, "direction", ""), str(self.day)))

    def __str__(self) -> str:
        return f"{self.company}{f', carrier {self.cic}' if self.cic else ''}: {self.reason}"


def all_findings(ledger: Ledger, company: str = "") -> list[Finding]:
    found = ledger.gather(account_findings, company)
    for each in ledger.book.companies.values():
        if company in ("", each.company):
            found += [*_rate_findings(ledger, each), *_lagging_bills(ledger, each)]
    return found


def money_findings(ledger: Ledger, company: str = "", cic: str = "") -> list[Finding]:
    found = ledger.gather(_incomplete_figures, company, cic)
    for each in ledger.book.companies.values():
        if company in ("", each.company):
            found += [finding for finding in _rate_findings(ledger, each) if not cic or finding.cic in ("", cic)]
    return found


def account_findings(reckoning: Reckoning) -> Iterator[Finding]:
    yield from _incomplete_figures(reckoning)
    yield from _letter_findings(reckoning)
    yield from _case_findings(reckoning)
    for direction in ("terminating", "originating"):
        yield from _bill_findings(reckoning, [bill for bill in reckoning.bills if bill.row.direction == direction])


def _bills_named(bills: Sequence[Bill]) -> str:
    days = sorted(bill.row.bill_date for bill in bills)
    return (
        f"the bill of {short_date(days[0])}"
        if len(days) == 1
        else f"{len(days)} bills dated {date_span(days[0], days[-1])}"
    )


def _incomplete_figures(reckoning: Reckoning) -> Iterator[Finding]:
    finding = partial(Finding, *reckoning.account.key)
    unpriced: dict[str, list[Bill]] = {}
    for bill in reckoning.bills:
        if bill.unpriced and (bill.lacks_rate or not isinstance(bill.row, Facility)):
            what = (
                f"the facility “{bill.row.element}”"
                if isinstance(bill.row, Facility)
                else f"{bill.row.direction} minutes"
            )
            unpriced.setdefault(what, []).append(bill)
    for what, bills in unpriced.items():
        span = date_span(min(bill.unpriced[0][0] for bill in bills), max(bill.unpriced[-1][1] for bill in bills))
        blocks_credit = any(bill.lacks_rate for bill in bills)
        effect = (
            "Those days are left out of the credit until the rate is added."
            if blocks_credit
            else "Those days have no VoIP share, so no credit depends on it."
        )
        yield finding(
            "no-rate",
            bills[-1].row.bill_date,
            Reason(f"No rate is in force for {what} from {span} ({_bills_named(bills)}). {effect}"),
            bills[0].row,
            blocks_credit,
        )
    without_pvut = [
        bill
        for bill in reckoning.bills
        if (factor := bill.stretches[-1].factor).pvut_source is None and factor.uses_pvut
    ]
    if without_pvut:
        terms = reckoning.terms
        yield finding(
            "no-pvut",
            without_pvut[-1].row.bill_date,
            Reason(
                f"No {terms.pvut_name} is on file for {_bills_named(without_pvut)}, so 0% is used.",
                terms.clause("company_factor"),
            ),
            without_pvut[0].row,
        )
    for stream in reckoning.streams.values():
        for step in stream.missteps:
            effect = " It has no effect on the figures." if step.void else ""
            yield finding(
                "out-of-order",
                step.event.date,
                Reason(
                    f"“{EVENTS[step.event.event]}” of "
                    f"{short_date(step.event.date)} is out of order. {step.complaint}{effect}"
                ),
                step.event,
            )
    for agreement in reckoning.account.own(Agreement):
        if agreement.terms == "own-rates" and not reckoning.account.own(Rate):
            yield finding(
                "no-agreement-rates",
                agreement.start,
                Reason(
                    "The agreement sets its own rates, but none are on "
                    "file for this carrier, so the tariff's rates are used."
                ),
                agreement,
            )


def _letter_findings(reckoning: Reckoning) -> Iterator[Finding]:
    for stream in reckoning.streams.values():
        questioned = {case.contests for case in stream.cases}
        for standing in stream.standings:
            letter = standing.letter
            # An old jump that a later factor replaced, and whose records may be gone, is history.
            current = standing.source is stream.last_accepted
            for flag in ("jump", "piu-moved"):
                if (
                    flag in standing.flags
                    and letter.received not in questioned
                    and (
                        current
                        or reckoning.as_of <= add_months(letter.received, reckoning.terms.retention_months or 12)
                    )
                ):
                    yield Finding(*reckoning.account.key, flag, letter.received, standing.flags[flag], letter)


def _case_findings(reckoning: Reckoning) -> Iterator[Finding]:
    account = reckoning.account
    finding = partial(Finding, *account.key)
    for event, count in steps_over_limit(account, reckoning.as_of):
        why = f" The reason on file: {event.over_limit_reason}" if event.over_limit_reason else ""
        yield finding(
            "over-limit",
            event.date,
            Reason(
                f"“{EVENTS[event.event]}” of {short_date(event.date)} is over the "
                f"yearly limit: {count.reason.text}{why}",
                count.reason.clause,
                count.reason.reading,
            ),
            event,
        )
    notices = [notice for notice in account.own(Notice) if notice.date <= reckoning.as_of]
    for notice in notices:
        sent_again = any(later.kind == notice.kind and later.number > notice.number for later in notices)
        if notice.returned and notice.returned <= reckoning.as_of and not sent_again:
            yield finding(
                "returned",
                notice.returned,
                Reason(
                    f"Notice {notice.number} ({NOTICE_KINDS[notice.kind]}) came "
                    f"back undelivered on {short_date(notice.returned)}. Check the address and send it again."
                ),
                notice,
            )
    for case in reckoning.cases:
        result = case.last("audit-completed")
        if (
            result
            and case.side == "carrier"
            and reckoning.terms.results_certified
            and not any(
                notice.kind == "audit-result" and notice.certified and notice.date >= result.date for notice in notices
            )
        ):
            yield finding(
                "result-unsent",
                result.date,
                Reason(
                    f"The audit result of {short_date(result.date)} must go to the "
                    "carrier by certified mail, and no such notice is on file.",
                    reckoning.terms.clause("results_certified"),
                ),
                result,
            )


def _bill_findings(reckoning: Reckoning, bills: list[Bill]) -> Iterator[Finding]:
    finding = partial(Finding, *reckoning.account.key)
    bills.sort(key=lambda bill: bill.row.start)
    for earlier, later in pairwise(bill.row for bill in bills):
        if later.start - earlier.end > DAY:
            yield finding(
                "missing-month",
                later.start,
                Reason(
                    f"No {later.direction} minutes are on file for {date_span(earlier.end + DAY, later.start - DAY)}."
                ),
                later,
            )
    for position in range(max(_RECENT_BILLS, len(bills) - _RECENT_BILLS), len(bills)):
        bill = bills[position]
        daily = sorted(
            each.units / days_in(each.row.start, each.row.end) for each in bills[position - _RECENT_BILLS : position]
        )
        usual = round(daily[1] * days_in(bill.row.start, bill.row.end))
        low, high = sorted((bill.units, Decimal(usual)))
        if high > low * _SWING and high - low >= _SWING_FLOOR:
            yield finding(
                "swing",
                bill.row.bill_date,
                Reason(
                    f"The {bill.row.direction} bill of {short_date(bill.row.bill_date)} "
                    f"has {number(round(bill.units))} minutes; about {number(usual)} is usual."
                ),
                bill.row,
            )
    wrong = [
        bill
        for bill in bills
        if bill.row.billed_pvu is not None and bill.row.billed_pvu != (bill.stretches[-1].factor.pvu or 0)
    ]
    if wrong:
        last = wrong[-1]
        more = f", as on {counted(len(wrong) - 1, 'earlier bill')}" if len(wrong) > 1 else ""
        yield finding(
            "billed-factor",
            last.row.bill_date,
            Reason(
                f"The {last.row.direction} bill of {short_date(last.row.bill_date)} "
                f"used a PVU of {percent(last.row.billed_pvu)}, but the one in force is "
                f"{percent(last.stretches[-1].factor.pvu)}. The billing system's factor differs{more}."
            ),
            last.row,
        )


def _last_bill_dates(reckoning: Reckoning) -> Iterator[tuple[str, date]]:
    if reckoning.bills:
        yield reckoning.account.carrier.cic, max(bill.row.bill_date for bill in reckoning.bills)


def _lagging_bills(ledger: Ledger, company: Company) -> Iterator[Finding]:
    last_bills = ledger.gather(_last_bill_dates, company.company)
    if not last_bills:
        return
    newest = max(day for _, day in last_bills)
    for cic, day in last_bills:
        if newest - day > _A_BILL_BEHIND:
            yield Finding(
                company.company,
                cic,
                "missing-month",
                day,
                Reason(
                    f"Its last bill on file is dated {short_date(day)}; "
                    f"other carriers have bills through {short_date(newest)}."
                ),
            )
    if add_months(newest, 2) <= ledger.as_of:
        yield Finding(
            company.company, "", "missing-month", newest, Reason(f"No bill is on file since {short_date(newest)}.")
        )


def _rate_findings(ledger: Ledger, company: Company) -> Iterator[Finding]:
    name, terms = company.company, ledger.book.tariff_of(company.company).latest
    rates = [rate for key, folder in ledger.book.folders.items() if key[0] == name for rate in folder.get(Rate, ())]
    for rate in rates:
        if rate.interstate > rate.intrastate and not company.lower_rate:
            yield Finding(
                name,
                rate.cic,
                "interstate-higher",
                rate.start,
                Reason(
                    f"The interstate rate for {rate.element} "
                    f"({rate.direction}, from {short_date(rate.start)}) is higher than the intrastate rate, so VoIP "
                    "minutes bring a charge. Check the rates, or choose the lower of the two under Readings.",
                    terms.clause("interstate_rates"),
                ),
                rate,
            )
    shared = ledger.book.filed(Rate, name, "")
    for direction, dates in terms.directions.items():
        if (parity := dates.refused_from) and parity <= ledger.as_of:
            later = [
                rate
                for rate in shared
                if rate.start > parity and rate.unit != "month" and rate.direction in (direction, "both")
            ]
            for rate in (*RateCard(shared, (), False).in_force(direction, "", parity), *later):
                if rate.intrastate != rate.interstate:
                    yield Finding(
                        name,
                        "",
                        "parity-gap",
                        rate.start,
                        Reason(
                            f"The tariff says that {direction} rates reached parity "
                            f"on {short_date(parity)}, but the rates for {rate.element} still differ after that day.",
                            terms.clause(f"{direction}.refused_from"),
                            "R10",
                        ),
                        rate,
                    )
