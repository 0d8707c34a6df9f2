"""For every kind, tariff and stage: each date and clause that a notice prints is one that the rules gave that day."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from pvu_desk.office.notices import draft_notice
from pvu_desk.problems import Refusal
from pvu_desk.records.book import added
from pvu_desk.records.facts import Claim, Event
from pvu_desk.records.kept import NOTICE_KINDS
from pvu_desk.rules.dates import DAY, first_bill_from, quarter_start
from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.factors.windows import accepts_letters, window_close
from tests.documents.notices.test_notices import CASE
from tests.support import CIC, CO, DAKOTA, LEWIS, MCDANIEL, OHIO, D, bills, event, letter

# As printed at the foot of each revision's sheets.
ISSUED = {LEWIS: ["2012-03-26"], MCDANIEL: ["2012-03-26", "2014-02-13"], OHIO: ["2012-05-22"], DAKOTA: ["2012-01-13"]}
DATE = re.compile(r"[A-Z][a-z]+ \d{1,2}, \d{4}")
CLAUSE = re.compile(r"§[\d.]*\d(?:\(\w+\))*")
WINDOWS = ("first-letter", "quarterly-update")
STUDY = CASE[-2:]
SAMPLE_CALL = D("2012-09-03")
RESERVING = {"dispute", "audit", "inadequate-records", "audit-result", "audit-cost", "claim-answer"}


def first_months(direction):
    return [letter(day, 20 + index, direction) for index, day in enumerate(["2012-01-05", "2012-04-10", "2012-06-01"])]


def contested(year, direction, *ending):
    """A jump in July, disputed in August, and then these steps, 20 days apart."""
    steps = [("verification-requested", None), ("disputed", None), *ending]
    return [
        letter(f"{year}-04-03", 20, direction),
        letter(f"{year}-07-01", 60, direction),
        *bills(f"{year}-06", 3, direction="originating" if direction == "originating" else "terminating"),
        *(
            event(str(D(f"{year}-07-20") + timedelta(20 * index)), kind, pvuc, direction=direction, **more(kind))
            for index, (kind, pvuc) in enumerate(steps)
        ),
    ]


def more(kind):
    return {"audit-opened": {"auditor_requested": True}, "cost-billed": {"amount": Decimal(900)}}.get(kind, {})


def claim(year):
    days = {"received": f"{year}-09-20", "first_bill": f"{year}-07-10", "last_bill": f"{year}-09-10"}
    return Claim(company=CO, cic=CIC, claim="C-1", claimed=Decimal(500), **{name: D(day) for name, day in days.items()})


AUDIT = ("audit-opened", None)
ENDINGS = {
    "lowered": [AUDIT, ("records-inadequate", None), ("audit-completed", 30), ("cost-billed", None)],
    "upheld": [AUDIT, ("audit-answered", None), ("audit-completed", 60)],
    "raised": [AUDIT, ("audit-completed", 70)],
    "agreed": [("verification-answered", None), ("agreed", 35)],
    "withdrawn": [("withdrawn", None)],
}


def stories():
    for tariff in ISSUED:
        direction = "both" if tariff == DAKOTA else "terminating"
        yield pytest.param(tariff, first_months(direction), id=f"{tariff}-first-months")
        yield pytest.param(tariff, [letter("2012-06-28", 20, direction), *STUDY], id=f"{tariff}-late")
        for name, ending in ENDINGS.items():
            yield pytest.param(tariff, [*contested(2012, direction, *ending), claim(2012)], id=f"{tariff}-{name}")
    for name, ending in ENDINGS.items():
        yield pytest.param(MCDANIEL, contested(2013, "terminating", *ending), id=f"at-parity-{name}")
        yield pytest.param(MCDANIEL, contested(2014, "originating", *ending), id=f"originating-{name}")
    around_revision = [letter(day, 20, "originating") for day in ("2014-01-06", "2014-02-13", "2014-03-20")]
    yield pytest.param(MCDANIEL, [letter("2013-07-05"), *around_revision], id="revision")


def days_of(records):
    days = {getattr(record, "received", None) or getattr(record, "date", None) for record in records} - {None}
    return sorted({*days, *(day + timedelta(17) for day in days), D("2012-01-04"), D("2012-06-25"), D("2014-05-01")})


def dates_given(figures, issued):
    account, day = figures.account, figures.as_of
    company, tariff = account.company, account.tariff
    dates = {day, figures.next_bill_date, SAMPLE_CALL}
    dates |= {deadline.due for deadline in account_deadlines(figures) if deadline.kind not in WINDOWS}
    dates |= {day + timedelta(15)}  # for a request that the letter itself makes
    dates |= {record.date for record in account.own(Event)} | {record.received for record in account.own(Claim)}
    dates |= {bill.row.bill_date for bill in figures.bills}
    for history in figures.histories.values():
        dates |= {judged.letter.received for judged in history.letters}
        dates |= {last for lock in history.locks for last in (lock.end, lock.end + DAY)}
        for source in history.sources:
            dates |= {source.dated, source.bills_from, source.usage_from, source.outranks_until}
            if D("2000-01-01") < source.bills_from < D("2100-01-01"):
                dates.add(first_bill_from(source.bills_from, company.bill_day))
    for direction in tariff.factor_directions:
        terms = tariff.editions[max(issued - 1, 0)].directions[direction]
        dates |= {terms.first_letter_due, terms.reach, terms.default_reach}
        parity = tariff.latest.directions[direction].refused_from
        dates |= {parity} if parity and parity <= day else set()
        for quarter in range(-12, 6):
            opens = quarter_start(day, quarter)
            closes = window_close(company, tariff, opens)
            if closes >= tariff.effective and accepts_letters(tariff, direction, closes):
                dates |= {opens - DAY, opens, closes}
    return dates


def clauses_given(figures, issued):
    """As lettered on the letter's own day, or on that of a letter, step or bill that it is about."""
    tariff = figures.account.tariff
    days = [figures.as_of, *(judged.letter.received for judged in figures.letters)]
    days += [step.date for case in figures.cases for step in case.events]
    editions = [tariff.on(day) for day in days if issued] + [*tariff.editions[1:issued]]
    return {found for terms in editions for clause in terms.clauses.values() for found in CLAUSE.findall(clause)}


def drafts(office, records):
    for day in days_of(records):
        office.move_to(day)
        for kind in NOTICE_KINDS:
            for direction in office.book.tariff_of(CO).factor_directions:
                with suppress(Refusal):
                    yield draft_notice(office, kind, CO, CIC, direction)


@pytest.mark.parametrize(("tariff", "records"), list(stories()))
def test_each_date_and_clause_is_one_that_the_rules_gave(new_office, tariff, records):
    office = new_office(tariff=tariff)
    office.apply("Load", added(records), strict=False)
    written = 0
    for draft in drafts(office, records):
        figures, text = office.figures.of_account(CO, CIC), draft.text
        issued = sum(D(day) <= draft.day for day in ISSUED[tariff])
        printed = {datetime.strptime(found, "%B %d, %Y").date() for found in DATE.findall(text)}
        assert printed <= dates_given(figures, issued), (draft.day, text)
        assert set(CLAUSE.findall(text)) <= clauses_given(figures, issued), (draft.day, text)
        assert (figures.account.tariff.citation in text) <= bool(issued), (draft.day, text)
        assert draft.kind not in RESERVING or "We reserve all our rights" in text
        assert not re.search(r"[{}]|None%|\(\)|, ?[,.]|stays? as (they|it) stood", text), text
        written += 1
    assert written > 5


def test_the_stories_reach_every_kind_of_notice(new_office):
    in_ohio = [story.values[1] for story in stories() if story.values[0] == OHIO]
    kinds = {draft.kind for records in in_ohio for draft in drafts(new_office(*records, tariff=OHIO), records)}
    assert kinds == set(NOTICE_KINDS)
