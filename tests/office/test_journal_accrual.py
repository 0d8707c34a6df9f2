import csv
import io
from decimal import Decimal

import pytest

from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.office.paperwork import accrual_summary, accruals_to_book, credits_to_book, journal_file
from pvu_desk.problems import Refusal
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.roll_forward import roll_forward
from tests.support import CIC, CO, D, bills, letter

JUNE = D("2012-06-30")


def rows_of(office, accrue=None):
    accruals = accruals_to_book(office, CO, accrue) if accrue else []
    content = journal_file(office.book, credits_to_book(office.book, CO, ALL_TIME), ".csv", accruals)
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.fixture
def office(new_office):
    """Six bills of $920 each, dated February to July. The first two were credited in April."""
    office = new_office(letter("2012-04-02"), *bills("2012-01", 6), as_of=D("2012-04-05"))
    issue_credits(office, [(CO, CIC)])
    office.move_to(D("2012-07-20"))
    return office


def test_a_credit_and_its_reversal_give_the_days_of_their_usage(office):
    void_credit(office, 1, "A slip")
    assert {(row["Service from"], row["Service to"]) for row in rows_of(office)} == {("01/01/2012", "02/29/2012")}
    iif = journal_file(office.book, credits_to_book(office.book, CO, ALL_TIME), ".iif")
    assert iif.count(b"service 01/01/2012 to 02/29/2012") == 4


def test_the_accrual_is_the_roll_forwards_closing_and_is_reversed_the_next_day(office):
    issue_credits(office, [(CO, CIC)])
    rows = [row for row in rows_of(office, JUNE) if "accrual" in row["Memo"]]
    assert [(row["Date"], row["Entry"], row["Account"], row["Debit"], row["Credit"]) for row in rows] == [
        ("06/30/2012", "A12Q2-0288", "5082", "2760.00", ""),
        ("06/30/2012", "A12Q2-0288", "1170", "", "2760.00"),
        ("07/01/2012", "R12Q2-0288", "5082", "", "2760.00"),
        ("07/01/2012", "R12Q2-0288", "1170", "2760.00", ""),
    ]
    assert (rows[0]["Service from"], rows[0]["Service to"]) == ("03/01/2012", "05/31/2012")
    assert roll_forward(office.figures.of_account(CO, CIC), Period(end=JUNE)).movements[-1].closing == 2760


def test_a_quarter_is_accrued_from_its_last_day_on(office):
    office.move_to(JUNE)
    assert accruals_to_book(office, CO, JUNE)[0].amount == 2760
    office.move_to(D("2012-06-29"))
    with pytest.raises(Refusal, match="2012 Q2 has not ended"):
        accruals_to_book(office, CO, JUNE)


def test_a_charge_that_is_held_back_is_not_accrued(new_office):
    office = new_office(*bills("2012-03", 2, billed_pvu=Decimal(46)), books_from=D("2012-04-01"))
    assert rows_of(office, JUNE) == []
    assert "Left out: $1,440.00" in accrual_summary(accruals_to_book(office, CO, JUNE), JUNE)
