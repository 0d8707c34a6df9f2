from datetime import date
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import Usage
from pvu_desk.rules.checks.listing import all_findings
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.disputes.stakes import stake_of
from pvu_desk.rules.money import total
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.explain import explain_bill
from tests.strategies import days, offices, percentages
from tests.support import AS_OF, CIC, CO, letter, pvus, rate


def figures(book, earlier=None):
    figures = OfficeFigures(book, AS_OF, earlier).of_account(CO, CIC)
    return (
        [(each.row, each.credit) for each in figures.bills],
        pvus(figures),
        [(each.status, list(each.flags)) for each in figures.letters],
    )


@given(offices())
def test_the_pvu_is_within_0_to_100_and_every_figure_has_its_reasons(records):
    office_figures = OfficeFigures(Book.of(records), AS_OF)
    figures = office_figures.of_account(CO, CIC)
    for each in figures.bills:
        assert all(stretch.factor.pvu is None or 0 <= stretch.factor.pvu <= 100 for stretch in each.stretches)
        assert all(section.reasons for section in explain_bill(each))
    assert all(each.reason.text for each in (*all_deadlines(office_figures), *all_findings(office_figures)))
    for case in figures.cases:
        if stake := stake_of(figures, case):
            assert all(bill.claimed.row == bill.undisputed.row for bill in stake.bills)


@given(offices(), st.dictionaries(days, st.integers(0, 4000), max_size=4), st.integers(0, 10**6), st.integers(1, 9))
def test_a_bills_lines_add_up_to_its_credit(records, changes, voip, end_offices):
    rates = [rate(Decimal(price) / 10**5, start=day, element="Transport") for day, price in changes.items()]
    as_billed = {"billed_voip_minutes": Decimal(voip), "end_offices": end_offices}
    records = [replace(each, **as_billed) if isinstance(each, Usage) else each for each in records]
    for each in OfficeFigures(Book.of([*records, *rates]), AS_OF).of_account(CO, CIC).bills:
        assert total(line.credit for line in each.lines) == each.credit


@given(offices(), st.randoms(use_true_random=False))
def test_the_order_of_entry_never_matters(records, random):
    shuffled, book = random.sample(records, len(records)), Book()
    for record in shuffled:
        book = book.changed(added([record]))
    assert figures(book) == figures(Book.of(records))


@given(
    offices(with_events=False),
    st.dates(date(2012, 6, 22), date(2013, 12, 31)),
    percentages,
    st.sampled_from(["terminating", "both"]),
)
def test_an_update_never_changes_an_earlier_bill(records, received, pvuc, direction):
    book, update = Book.of(records), letter(received.isoformat(), pvuc, direction)
    before, after = (figures(each)[0] for each in (book, book.changed([Change(book.counterpart(update), update)])))
    assert [each for each in after if each[0].bill_date < received] == [
        each for each in before if each[0].bill_date < received
    ]


@given(offices(), st.data())
def test_figures_kept_from_before_a_change_equal_fresh_ones(records, data):
    office_figures = OfficeFigures(Book.of(records), AS_OF)
    office_figures.totals()
    changed = office_figures.book.changed([Change(data.draw(st.sampled_from(records[2:])), None)])
    assert figures(changed, office_figures) == figures(changed)
