"""The answer to a carrier's claim. It cites no clause for claims or late payment: PVU Desk does not hold those."""

from collections.abc import Iterator

from pvu_desk.display import (
    credit_or_charge,
    date_span,
    dollars,
    listed,
    long_date,
    number,
    percent,
    plain,
    short_date,
    unit_price,
)
from pvu_desk.documents.notices.subject import (
    ENCLOSURE,
    RESERVATION,
    Facts,
    Subject,
    bullets,
    cited_reason,
    figure_table,
)
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Facility
from pvu_desk.records.kept import Credit, Posting
from pvu_desk.records.kinds import CreditKind
from pvu_desk.records.values import folded
from pvu_desk.rules.claims.decisions import ClaimDecision, ClaimStatus, claim_decisions
from pvu_desk.rules.dates import days_in
from pvu_desk.rules.disputes.stakes import open_stakes, reservation
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.bills import Bill, RatedLine
from pvu_desk.rules.rating.explain import traffic_name

_HEADINGS = ("Element", "Units", "PVU", "VoIP due", "VoIP billed", "Intrastate", "Interstate", "Credit")


def claim_answer_facts(subject: Subject) -> Facts:
    decision = decision_to_answer(subject)
    claim = decision.claim
    if not decision.bills:
        raise Refusal(decision.gaps[0])
    subject.warnings.extend(f"{gap} The answer may be wrong until you fix that." for gap in decision.gaps)
    days = [bill.bill_date for bill in decision.bills]
    grant, *limits = decision.reasons
    return {
        "claim": claim.claim,
        "received": long_date(claim.received),
        "bills": f"bill of {long_date(days[0])}" if len(days) == 1 else f"bills of {date_span(days[0], days[-1])}",
        "figures": figure_table(
            ("Claimed", dollars(decision.claimed)),
            ("Granted", dollars(decision.granted)),
            ("Denied", dollars(decision.denied)),
            ("Withheld from your payment", dollars(decision.withheld)) if decision.withheld else None,
            ("Still owed to us", dollars(decision.still_owed)) if decision.withheld else None,
        ),
        "decision": f"{cited_reason(grant)}\n{bullets(map(cited_reason, limits))}",
        "credit": " ".join(_about_the_credit(subject, decision)),
        "payment": " ".join(_about_payment(decision)),
        "reservation": " ".join([*_disputes(decision), RESERVATION]),
        ENCLOSURE: "\n\n".join(_workings(decision)),
    }


def decision_to_answer(subject: Subject) -> ClaimDecision:
    """Without a reference, the earliest that is still to be answered, or else the newest."""
    decisions = claim_decisions(subject.figures)
    whose = f"from {subject.figures.account.carrier.label} is on file as of {short_date(subject.day)}"
    if not decisions:
        raise Refusal(f"No claim {whose}.")
    if not subject.claim:
        return next((decision for decision in decisions if decision.status == ClaimStatus.OPEN), decisions[-1])
    named = [decision for decision in decisions if folded(decision.claim.claim) == folded(subject.claim)]
    if not named:
        references = listed([decision.claim.claim for decision in decisions])
        raise Refusal(f"No claim “{subject.claim}” {whose}. On file: {references}.")
    return next((decision for decision in named if decision.claim.claim == subject.claim), named[0])


def _about_the_credit(subject: Subject, decision: ClaimDecision) -> Iterator[str]:
    if not decision.granted:
        return
    part = "part of " if decision.granted < decision.due else ""
    yield f"What we grant is {part}the credit on these bills, and is given only once."
    yield from (_about_issued(decision, credit) for credit in decision.credits)
    if decision.outstanding > 0:
        yield f"{dollars(decision.outstanding)} of the credit has not been issued yet."
        subject.warnings.append("Issue the credit on these bills first, and the answer will give its number.")


def _about_issued(decision: ClaimDecision, credit: Credit) -> str:
    lines = (line for bill in decision.bills for balance in bill.balances for line in balance.issued_lines)
    amount = total(line.amount for line in lines if line.number == credit.number)
    effect = f"{'charged' if amount < 0 else 'credited'} {dollars(abs(amount))} for these bills"
    if credit.kind == CreditKind.EARLIER:
        return f"On {long_date(credit.date)} we {effect}."
    postings = (posting for posting in decision.figures.account.own(Posting) if posting.number == credit.number)
    day = next((posting.bill_date for posting in postings if posting.bill_date <= decision.figures.as_of), None)
    appeared = f", and appeared on our bill of {long_date(day)}" if day else ""
    return f"{credit.title}, dated {long_date(credit.date)}, {effect}{appeared}."


def _about_payment(decision: ClaimDecision) -> Iterator[str]:
    if decision.still_owed:
        yield f"Of the amount withheld, {dollars(decision.still_owed)} is still owed; please pay it."
        if decision.on_a_bill:
            had = dollars(decision.on_a_bill)
            yield f"You have already had {had} of the grant on a bill, so it cannot also be withheld."
    if set_off := decision.withheld - decision.still_owed:
        yield (
            f"We set {dollars(set_off)} of the grant against what you withheld, so please do not deduct it again when "
            "the credit appears on a bill."
        )


def _disputes(decision: ClaimDecision) -> list[str]:
    days = {bill.bill_date for bill in decision.bills}
    return [
        reservation(case, decision.figures.terms)
        for _, case, stake in open_stakes(decision.figures)
        if any(bill.current.row.bill_date in days for bill in stake.bills)
    ]


def _workings(decision: ClaimDecision) -> Iterator[str]:
    yield (
        f"{ENCLOSURE}: the workings for claim {decision.claim.claim}\n\nEach credit is (VoIP units due − VoIP units "
        "billed) × (intrastate rate − interstate rate), with any share of days or miles shown, rounded to the cent."
    )
    for bill in decision.bills:
        invoice = f", invoice {bill.invoice}" if bill.invoice else ""
        amount = credit_or_charge(bill.due) if bill.due else "no credit"
        part = "all" if bill.granted == bill.due else f"of which {dollars(bill.granted)} is"
        granted = f", {part} granted on this claim" if bill.due > 0 else ""
        yield f"Bill of {long_date(bill.bill_date)}{invoice}: {amount}{granted}. {' '.join(bill.findings)}"
        if rows := [_cells(row, line) for row in bill.rows for line in row.lines if line.credit]:
            yield "\n".join("\t".join(cells) for cells in (_HEADINGS, *rows))
    if reasons := list(dict.fromkeys(reason for bill in decision.bills for reason in bill.reasons)):
        yield f"Where the PVU comes from:\n{bullets(map(cited_reason, reasons))}"


def _cells(bill: Bill, line: RatedLine) -> tuple[str, ...]:
    row, price = bill.row, line.price
    days, period = days_in(line.start, line.end), days_in(row.start, row.end)
    notes = (
        traffic_name(row),
        price.rate.element if isinstance(row, Facility) or not row.element else "",
        f"{number(bill.ip_minutes)} IP minutes" if bill.ip_minutes else "",
        f"{days}/{period} days" if days != period else "",
        f"× {plain(price.multiplier)}" if price.multiplier != 1 else "",
    )
    return (
        ", ".join(filter(None, notes)),
        f"{bill.units:,.0f}" if bill.units == round(bill.units) else f"{bill.units:,.2f}",
        percent(line.factor.pvu),
        f"{line.voip_due:,.2f}",
        f"{bill.voip_billed:,.2f}",
        unit_price(price.rate.intrastate),
        unit_price(price.interstate),
        dollars(line.credit),
    )
