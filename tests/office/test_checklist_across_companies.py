from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.office.checklist import Task, checklist, note_all_letters_in
from pvu_desk.office.issuing import issue_credits
from pvu_desk.records.kept import Credit
from tests.support import CIC, CO, MCDANIEL, D, bills, company, letter, pvut, rate

OTHER = "Pine Telephone"
OPENING = D("2026-01-01")
FACTOR = letter("2026-01-01", direction="originating", standing=True)


def office_of(new_office, *records):
    return new_office(FACTOR, *records, tariff=MCDANIEL, as_of=D("2026-12-20"), books_from=OPENING)


def billed(first, count, **more):
    return bills(first, count, direction="originating", billed_pvu=Decimal(46), **more)


def steps(office, company=""):
    return {step.task: step for step in checklist(office, company)}


def test_credits_and_the_schedule_wait_while_every_closed_quarter_lacks_its_bills(new_office):
    office = office_of(new_office, *billed("2026-09", 3))
    note_all_letters_in(office, CO)
    assert [steps(office)[task].status for task in (Task.CREDITS, Task.SCHEDULE)] == ["Once the bills are in."] * 2


def test_the_company_whose_bills_are_missing_is_named(new_office):
    office = office_of(new_office, *billed("2025-12", 12), company(MCDANIEL, company=OTHER, books_from=OPENING))
    assert steps(office)[Task.BILLS].status.startswith(f"None on file for {OTHER} yet.")


def test_one_companys_credit_does_not_check_off_anothers_steps(new_office):
    others = [replace(record, company=OTHER) for record in (pvut(), rate(), FACTOR, *billed("2025-12", 12))]
    update = letter("2026-04-03", 44, "originating")
    office = office_of(
        new_office, update, *billed("2025-12", 12), company(MCDANIEL, company=OTHER, books_from=OPENING), *others
    )
    issue_credits(office, [(CO, CIC)])
    assert office.book.count(Credit) == 1
    assert steps(office, OTHER)[Task.CREDITS].status == "Once the letters are in."
