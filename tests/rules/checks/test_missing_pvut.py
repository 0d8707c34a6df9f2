"""No figure or notice rests on a missing PVUT in silence."""

from contextlib import suppress

import pytest

from pvu_desk.office import entry_doubts
from pvu_desk.office.editing import remove_records
from pvu_desk.office.notices import draft_notice
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, added
from pvu_desk.records.facts import Pvut
from pvu_desk.records.kept import NOTICE_KINDS
from pvu_desk.rules.credits.doubts import doubts
from pvu_desk.rules.factors.bill_run import bill_run_factors
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.explain import explain_factor, pvu_text
from tests.documents.notices.test_notices import CASE, SAYS
from tests.rules.situations import OUT, found, texts
from tests.support import CIC, CO, MCDANIEL, D, bill, carrier, company, letter, pvut, rate, reckon


def without_pvut(*records, as_of="2026-12-20", **settings):
    book = Book.of([company(MCDANIEL, **settings), carrier(), rate(), *records])
    return OfficeFigures(book, D(as_of)).of_account(CO, CIC)


def test_a_letter_with_no_pvut_is_asked_about_before_any_bill_is_in():
    (text,) = texts(without_pvut(letter("2012-04-10"), pvut(10, "2026-10-01", OUT)), "no-pvut")
    assert "letter received Apr 10, 2012" in text and "the PVU is 40%" in text
    assert not found(without_pvut(letter("2012-04-10"), pvut(10, "2011-12-29")), "no-pvut")


def test_no_pvut_is_asked_for_where_the_factor_moves_no_money():
    assert not found(without_pvut(letter("2026-01-01", standing=True), books_from=D("2026-01-01")), "no-pvut")


def test_a_bill_at_parity_does_not_point_out_the_missing_pvut():
    book = Book.of([company(MCDANIEL), carrier(), rate(intrastate="0.02"), letter("2012-04-10"), bill("2014-02")])
    (at_parity,) = OfficeFigures(book, D("2014-05-01")).of_account(CO, CIC).bills
    assert not at_parity.has_gap and pvu_text(at_parity) == "40%"


def test_the_question_is_asked_once_and_from_the_first_bill_without_one():
    assert found(without_pvut(letter("2012-04-10"), bill("2012-02"), bill("2012-03")), "no-pvut") == ["2012-03-10"]


def test_the_bill_the_factor_sheet_and_issuing_each_say_so():
    figures = without_pvut(letter("2012-04-10"), bill("2012-02"), as_of="2012-05-01")
    assert pvu_text(figures.bills[0]) == "40% (no PVUT)"
    assert "No PVUT is on file" in next(bill_run_factors(figures)).change
    assert any("PVUT of 0%" in doubt.text for doubt in doubts(figures, figures.balances))


@pytest.mark.parametrize(
    ("direction", "day", "clause"),
    [(OUT, "2014-06-10", "(3)(g)"), ("terminating", "2014-06-10", "(3)(e)"), ("terminating", "2013-06-10", "(3)(d)")],
)
def test_a_pvut_cites_its_own_directions_clause_as_lettered_for_the_bill(direction, day, clause):
    for figures in (reckon(tariff=MCDANIEL), without_pvut()):
        _, why_pvut, _ = explain_factor(figures.factor_on(direction, D(day)), direction)
        assert why_pvut.clause == f"§2.3.12(A){clause}"


def test_every_notice_that_gives_a_pvu_says_so_and_warns_the_clerk(new_office):
    office = new_office(*CASE)
    remove_records(office, list(office.book.all(Pvut)))
    told = set()
    for day in sorted({D(day) for day, *_ in SAYS.values()}):
        office.move_to(day)
        for kind in NOTICE_KINDS:
            with suppress(Refusal):
                draft = draft_notice(office, kind, CO, CIC)
                assert "PVUT of 0%" not in draft.text
                if any("PVU" in line.partition("\t")[0].split() for line in draft.text.splitlines() if "\t" in line):
                    assert "We have no PVUT on file" in draft.text and "No PVUT is on file" in str(draft.warnings)
                    told.add(kind)
    assert told >= {"request", "acknowledgment"}


@pytest.mark.parametrize(
    ("direction", "start", "questioned"),
    [
        (OUT, "2014-02-28", True),
        (OUT, "2014-03-01", False),
        ("both", "2011-11-30", True),
        ("both", "2011-12-01", False),
    ],
)
def test_a_pvut_dated_before_its_factor_existed_is_questioned(direction, start, questioned):
    book, changes = Book.of([company(MCDANIEL)]), added([pvut(10, start, direction)])
    faults = entry_doubts.doubts(OfficeFigures(book, D("2026-12-20")), book.changed(changes), changes)
    assert [fault.column for fault in faults] == (["from"] if questioned else [])


@pytest.mark.parametrize(
    ("records", "listed"), [([], False), ([bill("2026-10")], True), ([letter("2012-04-10")], True)]
)
def test_the_factor_sheet_leaves_out_a_direction_that_nothing_speaks_of(records, listed):
    directions = [factor.direction for factor in bill_run_factors(without_pvut(*records))]
    assert ("terminating" in directions) is listed and OUT in directions
