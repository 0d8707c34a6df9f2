import tempfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from pvu_desk.office.credit_numbers import next_credit_number, skipping_numbers
from pvu_desk.office.editing import remove_records, save_record, save_records
from pvu_desk.office.exporting import export_tables
from pvu_desk.office.issuing import (
    credit_memo,
    credits_named,
    issue_credits,
    record_earlier_credit,
    require_voidable,
    void_credit,
)
from pvu_desk.office.notices import draft_notice
from pvu_desk.office.office import Office
from pvu_desk.office.own_tariffs import save_tariff
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Letter
from pvu_desk.records.kept import Credit
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.snapshot import cause_of
from pvu_desk.rules.dates import add_months
from pvu_desk.tariffs.shipped import shipped_tariffs
from tests.strategies import days, percentages
from tests.support import (
    AS_OF,
    CIC,
    CO,
    MCDANIEL,
    D,
    basics,
    bill,
    bills,
    carrier,
    company,
    event,
    import_paths,
    letter,
    pdf_text,
    pvut,
    rate,
)

ACCOUNT = [(CO, CIC)]


def totals(office):
    found = office.figures.totals()
    return found.due, found.issued, found.outstanding


@pytest.mark.parametrize(
    ("after", "before", "outstanding", "cause"),
    [
        (letter("2012-04-02"), None, 720, "the PVU went from 10% to 46% (letter received Apr 2, 2012)"),
        (bill("2012-02", 50_000), bill("2012-02"), -100, "the bill was corrected"),
        (rate("0.05"), rate(), 100, "a rate was changed"),
        (pvut(12), pvut(), 40, "the PVU went from 10% to 12% (PVUT now 12%)"),
        (company(later_default=True), company(), -200, "the reading “The default starts"),
    ],
)
def test_a_change_to_the_past_leaves_only_the_difference_with_its_cause(new_office, after, before, outstanding, cause):
    office = new_office(bill("2012-02"))
    (first,) = issue_credits(office, ACCOUNT)
    memo = credit_memo(office, first)
    save_record(office, after, before)
    figures = office.figures.of_account(CO, CIC)
    assert totals(office) == (200 + outstanding, 200, outstanding)
    assert cause in cause_of(figures.account, figures.balances[0]).text
    (second,) = issue_credits(office, ACCOUNT)
    assert (second.number, second.amount, totals(office)[2]) == (2, outstanding, 0)
    assert "credited before $200.00" in pdf_text(credit_memo(office, second))
    assert credit_memo(office, first) == memo


def test_a_changed_tariff_never_alters_an_issued_credit(new_office):
    office = new_office(letter("2012-04-02", 45), bill("2012-02"))
    (credit,) = issue_credits(office, ACCOUNT)
    memo, ohio = credit_memo(office, credit), shipped_tariffs()["oh-mcclure"]
    save_tariff(office, replace(ohio, id="own"), adopt_for=CO)
    assert (credit_memo(office, credit), totals(office)) == (memo, (1020, 1010, 10))


def test_a_removed_bill_is_charged_back(new_office):
    office = new_office(bill("2012-02"))
    issue_credits(office, ACCOUNT)
    remove_records(office, [bill("2012-02")])
    assert [credit.amount for credit in issue_credits(office, ACCOUNT)] == [-200]


def test_a_period_is_issued_once_and_a_void_needs_a_reason_and_works_once(new_office):
    office, first_quarter = new_office(*bills("2012-01", 4)), Period(D("2012-01-01"), D("2012-03-31"))
    assert [credit.amount for credit in issue_credits(office, ACCOUNT, first_quarter)] == [400]
    assert issue_credits(office, ACCOUNT, first_quarter) == []
    with pytest.raises(Refusal, match="reason"):
        void_credit(office, 1, " ")
    assert void_credit(office, 1, "Wrong quarter").amount == -400
    assert totals(office) == (800, 0, 800)
    for number, cause in ((1, "already void"), (2, "cannot be voided"), (3, "no credit")):
        with pytest.raises(Refusal, match=cause):
            void_credit(office, number, "Again")


@pytest.mark.parametrize(("amount", "shares"), [(600, [0, 0, 0]), (250, [0, 150, 200]), (700, [0, 0, -100])])
def test_a_credit_given_earlier_is_spread_oldest_first(new_office, amount, shares):
    office = new_office(*bills("2012-01", 3))
    record_earlier_credit(office, (CO, CIC), Period(), D("2012-06-01"), Decimal(amount))
    assert [each.outstanding for each in office.figures.of_account(CO, CIC).balances] == shares


def test_a_charge_past_the_back_billing_limit_is_shown_but_not_issued(new_office):
    overbilled = {"billed_pvu": Decimal(20)}
    office = new_office(
        bill("2012-01"), bill("2012-02", **overbilled), bill("2014-11", 50_000, **overbilled), back_billing_months=12
    )
    assert [credit.amount for credit in issue_credits(office, ACCOUNT)] == [100]
    assert (office.figures.totals().barred, totals(office)[2]) == (-200, -200)


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize("limit", [None, 12])
def test_a_credit_follows_its_bill_to_a_new_date(new_office, limit, earlier):
    office, moved = new_office(bill("2012-02"), back_billing_months=limit), bill("2012-02", bill_date="2012-04-01")
    if earlier:
        record_earlier_credit(office, (CO, CIC), Period(), D("2012-06-01"), Decimal(200))
    issue_credits(office, ACCOUNT)
    save_record(office, moved, bill("2012-02"))
    assert issue_credits(office, ACCOUNT, Period(start=D("2012-04-01"))) == issue_credits(office, ACCOUNT) == []
    save_record(office, letter("2012-04-02"))
    assert [credit.amount for credit in issue_credits(office, ACCOUNT)] == [720]
    assert totals(office) == (920, 920, 0)


def test_credits_follow_bills_that_take_each_others_dates(new_office):
    office = new_office(*(before := bills("2012-01", 3)), back_billing_months=12)
    issue_credits(office, ACCOUNT)
    for row in reversed(before):
        save_record(office, replace(row, bill_date=add_months(row.bill_date, 1)), row)
    assert (issue_credits(office, ACCOUNT), totals(office)) == ([], (600, 600, 0))


def test_a_removed_bill_is_charged_back_once_though_another_bill_once_had_its_date(new_office):
    office = new_office(first := bill("2012-01"), second := bill("2012-02"))
    issue_credits(office, ACCOUNT)
    remove_records(office, [first])
    save_record(
        office, visiting := replace(second, bill_date=first.bill_date, intrastate_minutes=Decimal(1000)), second
    )
    issue_credits(office, ACCOUNT)
    save_record(office, second, visiting)
    issue_credits(office, ACCOUNT)
    assert (issue_credits(office, ACCOUNT), totals(office)) == ([], (200, 200, 0))


@pytest.mark.parametrize(("given", "still_owed"), [(2760, []), (2000, [760]), (3000, [])])
def test_what_one_bill_does_not_need_of_an_earlier_credit_counts_toward_the_others(new_office, given, still_owed):
    office = new_office(*bills("2012-01", 3), back_billing_months=12)
    record_earlier_credit(office, (CO, CIC), Period(), D("2012-06-01"), Decimal(given))
    save_record(office, letter("2012-04-02"))
    assert [credit.amount for credit in issue_credits(office, ACCOUNT)] == still_owed
    assert issue_credits(office, ACCOUNT) == []
    assert totals(office)[:2] == (2760, max(given, 2760))


@pytest.mark.parametrize("answer", ["keep", "replace"])
def test_an_import_cannot_move_a_credit_to_another_carrier(new_office, tmp_path, answer):
    office = new_office(bill("2012-02"))
    issue_credits(office, ACCOUNT)
    export_tables(office, tmp_path / "export")
    save_record(office, carrier(cic="0999"), carrier())
    with pytest.raises(Refusal, match="Credit 1 on file is another credit"):
        import_paths(office, tmp_path / "export", answers={"changed": answer})
    assert [credit.cic for credit in office.book.all(Credit)] == ["0999"]


def test_undo_stops_at_imported_credits(new_office, tmp_path):
    office = new_office(bill("2012-02"))
    issue_credits(office, ACCOUNT)
    export_tables(office, tmp_path / "export")
    with Office.new(tmp_path / "other.pvu", AS_OF) as other:
        save_records(other, "Set up", [*basics(), bill("2012-02")])
        import_paths(other, tmp_path / "export")
        assert (other.undo_stack, totals(other)) == ([], (200, 200, 0))


@settings(max_examples=20)
@given(
    st.lists(
        st.tuples(st.sampled_from(["letter", "correct", "bill", "issue", "issue", "void"]), days, percentages),
        min_size=4,
        max_size=14,
    )
)
def test_issued_plus_outstanding_equals_due_after_any_sequence(steps):
    with tempfile.TemporaryDirectory() as folder, Office.new(Path(folder, "office.pvu"), AS_OF) as office:
        save_records(office, "Set up", [*basics(MCDANIEL), *bills("2011-12", 14, minutes=123_457)])
        for kind, day, value in steps:
            letters = office.book.all(Letter)
            with suppress(Refusal):
                if kind == "letter":
                    save_record(office, letter(day, value))
                elif kind == "correct" and letters:
                    save_record(office, letter(day, value, corrects=letters[0].received, reason="Slip"))
                elif kind == "bill":
                    save_record(office, changed := bill("2012-05", value * 997), office.book.counterpart(changed))
                elif kind == "issue":
                    issue_credits(office, ACCOUNT, Period(end=D(day)))
                else:
                    void_credit(office, value % 3 + 1, "Slip")
            figures = Office.open(office.path, AS_OF, read_only=True).figures.of_account(CO, CIC)
            due, issued = (
                sum(line.credit for each in figures.bills for line in each.lines),
                sum(each.amount for each in office.book.all(Credit)),
            )
            assert issued + sum(each.outstanding for each in figures.balances) == due
        issue_credits(office, ACCOUNT)
        assert sum(each.amount for each in office.book.all(Credit)) == due
        assert not any(each.outstanding for each in office.figures.of_account(CO, CIC).balances)


def test_a_memo_spells_out_its_readings_and_keeps_the_clerks_notes_to_the_office(new_office):
    office = new_office(letter("2012-05-02", accept_from="2012-01-01", reason="Our own slip"), bill("2012-02"))
    text = pdf_text(credit_memo(office, issue_credits(office, ACCOUNT)[0]))
    assert "How we apply the tariff: A letter outside" in text and "slip" not in text and "R8" not in text


@pytest.mark.parametrize("as_billed", [{"billed_pvu": 10}, {"billed_voip_minutes": 10_000}])
def test_a_memo_says_what_was_wrong_and_leaves_out_what_every_line_shares(new_office, as_billed):
    office = new_office(letter("2012-04-02"), bill("2012-02", **as_billed))
    text = pdf_text(credit_memo(office, issue_credits(office, ACCOUNT)[0]))
    assert "billed at a PVU of 10%; 46% was due." in text
    assert [word for word in ("Days", "Times charged", "units", "dispute") if word in text] == []


def test_a_memo_and_a_request_reserve_our_position_on_a_disputed_factor(new_office):
    office = new_office(letter("2012-04-02"), bill("2012-02"), event("2012-05-01", "disputed"))
    (credit,) = issue_credits(office, ACCOUNT)
    for text in (pdf_text(credit_memo(office, credit)), draft_notice(office, "request", CO, CIC, "terminating").text):
        assert "Your PVUC of 40%" in text and "is in dispute. We reserve our position" in text


@pytest.mark.parametrize(
    ("end", "amount", "columns"),
    [("2012-03-09", "200", ["to"]), ("2012-03-10", "0", ["amount"]), ("2012-03-10", "0.005", ["amount"])],
)
def test_a_credit_given_earlier_needs_a_period_and_an_amount_in_cents(new_office, end, amount, columns):
    with pytest.raises(Refusal) as refusal:
        record_earlier_credit(
            new_office(bill("2012-02")), (CO, CIC), Period(D("2012-03-10"), D(end)), AS_OF, Decimal(amount)
        )
    assert [problem.column for problem in refusal.value.problems] == columns


def test_a_credit_given_earlier_may_be_for_the_bill_of_one_day(new_office):
    day = D("2012-03-10")
    credit = record_earlier_credit(
        new_office(bill("2012-02")), (CO, CIC), Period(day, day), AS_OF, Decimal(200), " By check "
    )
    assert (credit.number, credit.kind, str(credit.amount), credit.reason) == (1, "earlier", "200.00", "By check")


@pytest.mark.parametrize(
    ("count", "words"), [(1, "credit 1"), (2, "credits 1 and 2"), (5, "credits 1, 2, 3, 4 and 5"), (6, "6 credits")]
)
def test_up_to_five_credits_are_named_by_number(count, words):
    assert credits_named(range(count, 0, -1)) == words


def test_asking_whether_a_credit_can_be_voided_voids_nothing(new_office):
    office = new_office(bill("2012-05"))
    issue_credits(office, [(CO, CIC)])
    require_voidable(office, [1])
    assert office.figures.totals().issued == 200
    with pytest.raises(Refusal, match="no credit number 2"):
        require_voidable(office, [1, 2])


@pytest.mark.parametrize("last_used", [0, 1, 7])
def test_numbering_goes_on_right_after_the_last_number_used(last_used):
    assert next_credit_number(Book().changed(skipping_numbers(Book(), last_used))) == last_used + 1


def test_a_memo_words_what_was_issued_before_by_its_sign_and_gives_each_cause_once(new_office):
    office = new_office(letter("2012-04-02"), bill("2012-02"), bill("2012-03"))
    issue_credits(office, ACCOUNT)
    save_record(office, letter("2012-04-02", 30), letter("2012-04-02"))
    save_record(office, rate("0.03", start="2012-03-01"))
    text = pdf_text(credit_memo(office, *issue_credits(office, ACCOUNT)))
    assert "Credit due on these bills $1,110.00 Less credited before $1,840.00 Charged to your account $730.00" in text
    assert text.count("the PVU went from 46% to 37%") == text.count("a rate was changed") == 1
    void_credit(office, 1, "A slip")
    text = pdf_text(credit_memo(office, *issue_credits(office, ACCOUNT)))
    assert "Credit due on these bills $1,110.00 Plus charged before $730.00 Credited to your account $1,840.00" in text
