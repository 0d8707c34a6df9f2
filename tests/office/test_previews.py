from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.display import change_in_amount, credits_and_charges
from pvu_desk.office.editing import save_records
from pvu_desk.office.history import list_actions
from pvu_desk.office.issuing import issue_credits, preview_void, void_credit
from pvu_desk.office.merging import changes_to_merge, merge_carrier
from pvu_desk.office.previews import Preview
from pvu_desk.records.book import Change, added
from tests.support import CIC, CO, D, bill, bills, carrier, company, event, letter, pvut, rate

TIMELY = letter("2012-04-02")


def said(office, *changes):
    return Preview(office, changes).sentences()


def test_a_first_letter_is_set_against_the_default(new_office):
    preview = Preview(new_office(bill("2012-02")), added([TIMELY]))
    assert preview.letter.sentence == "On time. PVU 46%, back to Dec 29, 2011."
    assert preview.sentences() == ["On the bill of Mar 10, 2012, the credit rises by $720.00, from $200.00 to $920.00."]


def test_a_corrected_letter_is_set_against_itself_and_names_the_credit_to_true_up(new_office):
    office = new_office(TIMELY, *bills("2012-02", 6))
    issue_credits(office, [(CO, CIC)])
    preview = Preview(office, [Change(TIMELY, letter("2012-04-02", 0))])
    assert (len(preview.bills), preview.change_in_due, preview.trued_up) == (6, -4320, [1])
    assert preview.sentences() == [
        "On 6 bills, the credit falls by $4,320.00, from $5,520.00 to $1,200.00.",
        "Credit 1, already issued, will be trued up. The next issue for this carrier, on bills through 2014 Q3, "
        "comes to a charge of $4,320.00.",
    ]


def test_a_true_up_gives_all_that_the_next_issue_comes_to(new_office):
    office = new_office(TIMELY, *bills("2012-02", 6))
    issue_credits(office, [(CO, CIC)])
    office.apply("Correct", [Change(TIMELY, letter("2012-04-02", 30))])
    change = Change(bill("2012-07"), bill("2012-07", 50_000))
    sentence = said(office, change)[-1]
    office.apply("Correct", [change])
    assert issue_credits(office, [(CO, CIC)])[0].amount == -1450 and sentence.endswith("a charge of $1,450.00.")


def test_a_void_credit_is_not_trued_up(new_office):
    office = new_office(TIMELY, bill("2012-02"))
    issue_credits(office, [(CO, CIC)])
    void_credit(office, 1, "Wrong")
    assert Preview(office, [Change(TIMELY, letter("2012-04-02", 50))]).trued_up == []


@pytest.mark.parametrize(
    ("first", "second", "displaces"),
    [
        ("2012-04-02", "2012-04-05", True),
        ("2012-07-02", "2012-07-05", True),
        ("2012-07-02", "2012-07-12", True),
        ("2012-05-02", "2012-07-05", True),
        ("2012-07-02", "2012-10-02", False),
    ],
)
def test_a_second_letter_names_the_one_that_it_displaces(new_office, first, second, displaces):
    preview = Preview(new_office(letter(first)), added([letter(second, 45)]))
    assert preview.displaced == ([letter(first)] if displaces else [])
    assert ("This displaces the 40% letter received" in " ".join(preview.sentences())) is displaces


def test_removing_a_letter_names_the_one_that_governs_again(new_office):
    second = letter("2012-07-05", 45)
    office = new_office(letter("2012-07-02"), second)
    assert (
        said(office, Change(second, None))[1]
        == "The 40% letter received Jul 2, 2012 then governs the bill of Jul 10, 2012."
    )


def test_several_letters_that_become_late_are_named(new_office):
    other = letter("2012-04-02", cic="0100")
    office = new_office(carrier(cic="0100"), TIMELY, other)
    lines = said(office, *(Change(old, replace(old, received=D("2012-05-02"))) for old in (TIMELY, other)))
    assert sum("goes from Initial to Held" in line for line in lines) == 2


def test_a_charge_that_falls_is_called_that(new_office):
    office = new_office(bill("2012-02", billed_pvu=Decimal(50)), TIMELY)
    assert said(office, Change(TIMELY, letter("2012-04-02", 42))) == [
        "On the bill of Mar 10, 2012, the charge falls by $36.00, from $80.00 to $44.00."
    ]


def test_bills_after_the_as_of_date_are_not_passed_over(new_office):
    office = new_office(*bills("2012-02", 3), as_of=D("2012-03-01"))
    assert said(office, Change(pvut(), pvut(20))) == [
        "On 3 bills, the credit rises by $600.00, from $600.00 to $1,200.00.",
        "That comes after the as-of date, Mar 1, 2012, so no credit or charge changes yet.",
    ]


def test_a_bill_that_loses_its_rate_or_gets_one_is_named(new_office):
    office = new_office(bill("2012-02"))
    removal = Change(rate(), None)
    assert said(office, removal)[-1] == "Nothing can be issued for the bill of Mar 10, 2012: a rate is missing."
    office.apply("Remove", [removal])
    assert said(office, removal.reversed())[-1] == "What is due on the bill of Mar 10, 2012 is no longer held back."


def test_a_renamed_company_changes_no_amount(new_office):
    office = new_office(bill("2012-02"))
    records = (company(), pvut(), rate(), bill("2012-02"))
    assert said(office, *(Change(old, replace(old, company="New")) for old in records)) == [
        "No credit or charge changes."
    ]


@pytest.mark.parametrize(
    "change",
    [
        Change(None, letter("2012-07-02", 20)),
        Change(TIMELY, None),
        Change(None, bill("2012-09")),
        Change(bill("2012-02"), bill("2012-02", cic="0100")),
        Change(rate(), rate("0.05")),
        Change(None, pvut(30, "2012-06-01")),
        Change(company(), company(books_from=D("2012-06-01"))),
    ],
)
def test_the_preview_is_what_saving_does(new_office, change):
    office = new_office(carrier(cic="0100"), TIMELY, *bills("2012-02", 6))
    before, promised = office.figures.totals().due, Preview(office, [change]).change_in_due
    office.apply("Change", [change])
    assert office.figures.totals().due - before == promised != 0


def test_a_step_is_previewed_like_any_change(new_office):
    office = new_office(TIMELY, *bills("2012-02", 6), event("2012-06-01", "disputed", statement="Too high"))
    assert "the credit falls" in said(office, Change(None, event("2012-06-20", "agreed", 20)))[0]


def test_void_gives_the_reversals_own_date_and_what_is_left(new_office):
    office = new_office(TIMELY, bill("2012-02"), as_of=D("2012-07-01"))
    issue_credits(office, [(CO, CIC)])
    office.apply("Correct", [Change(TIMELY, letter("2012-04-02", 0))])
    office.move_to(D("2012-06-01"))
    assert preview_void(office, [1]) == (
        "A reversal, dated Jul 1, 2012, cancels a credit of $920.00. Everything stays on file. On those bills, a "
        "credit of $200.00 is then outstanding."
    )
    assert void_credit(office, 1, "Wrong").date == D("2012-07-01")


def test_history_calls_an_issued_charge_a_charge(new_office):
    office = new_office(bill("2012-02", billed_pvu=Decimal(50)), TIMELY)
    issue_credits(office, [(CO, CIC)])
    assert list_actions(office)[0].label == "Issue 1 charge for $80.00"


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (0, -5, "a charge of $5.00 becomes due"),
        (5, 0, "a credit of $5.00 is no longer due"),
        (5, -2, "a credit of $5.00 becomes a charge of $2.00"),
        (-2, -5, "the charge rises by $3.00, from $2.00 to $5.00"),
        (-2, -2, "the total stays a charge of $2.00"),
    ],
)
def test_a_change_in_an_amount_has_no_minus_sign(before, after, words):
    assert change_in_amount(Decimal(before), Decimal(after)) == words


def test_credits_and_charges_are_counted_apart():
    amounts = [Decimal(amount) for amount in ("1", "2", "-101.73")]
    assert credits_and_charges(amounts) == "2 credits for $3.00 and 1 charge for $101.73"


def test_a_true_up_is_judged_on_the_day_of_the_next_issue_and_not_that_of_a_later_record(new_office):
    office = new_office(TIMELY, bill("2012-02"), bill("2014-06"), as_of=D("2012-05-01"), back_billing_months=3)
    issue_credits(office, [(CO, CIC)])
    assert said(office, Change(TIMELY, letter("2012-04-02", 0)))[-1] == (
        "Credit 1, already issued, will be trued up. The next issue for this carrier, on bills through 2012 Q1, "
        "comes to a charge of $720.00."
    )


def test_a_merge_is_set_against_the_two_carriers_together(new_office):
    office = new_office(carrier(cic="0999"), bill("2012-01", cic="0999"))
    save_records(office, "Add", [letter("2012-04-03"), *bills("2012-02", 2)])
    issue_credits(office, [(CO, "0999")])
    preview, due = Preview(office, changes_to_merge(office.book, "0999", CIC)), office.figures.totals().due
    assert preview.sentences() == [
        "On the bill of Feb 10, 2012, the credit rises by $720.00, from $200.00 to $920.00.",
        "Credit 1, already issued, will be trued up. The next issue for this carrier, on bills through 2014 Q3, "
        "comes to a credit of $2,560.00.",
    ]
    merge_carrier(office, "0999", CIC)
    assert office.figures.totals().due - due == preview.change_in_due


def test_a_merge_of_the_same_bills_under_two_codes_counts_them_once(new_office):
    office = new_office(carrier(cic="0999"), bill("2012-02", cic="0999"), bill("2012-02"))
    assert said(office, *changes_to_merge(office.book, "0999", CIC)) == [
        "On the bill of Mar 10, 2012, the credit falls by $200.00, from $400.00 to $200.00."
    ]


def test_a_letter_that_repeats_the_figure_displaces_nothing(new_office):
    office = new_office(letter("2012-07-02"))
    assert Preview(office, [Change(None, letter("2012-07-05"))]).other_letters == []
