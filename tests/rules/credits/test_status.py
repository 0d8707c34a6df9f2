from decimal import Decimal

import pytest

from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.rules.checks.month_result import month_result
from pvu_desk.rules.credits.balances import Balance
from pvu_desk.rules.credits.status import credit_status, explain_balance, issued_statuses
from tests.support import CIC, CO, D, bill, facility, letter, rate, reckon

DAY = D("2012-03-10")


def balance(due, issued=0, **more):
    found = Balance(DAY, "terminating", due=Decimal(due), **more)
    if issued:
        names = {"company": CO, "cic": CIC, "kind": "due", "direction": "terminating", "bill_date": DAY}
        found.count(CreditLine(number=1, line=1, amount=Decimal(issued), **names))
    return found


@pytest.mark.parametrize(
    ("balances", "status"),
    [
        ([balance(0)], "Nothing due"),
        ([balance(5, 5), balance(0)], "Settled"),
        ([balance(5), balance(-5)], "To issue"),
        ([balance(6, 5), balance(5)], "True-up"),
        ([balance(2, 5, barred=True), balance(5, 5)], "Past limit"),
        ([balance(2, 5, barred=True), balance(5)], "To issue"),
        ([balance(-5, lacks_factor=True), balance(5)], "No factor"),
        ([balance(0, lacks_rate=True), balance(5)], "No rate"),
    ],
)
def test_the_status_of_some_bills(balances, status):
    assert credit_status(balances) == status


def test_a_charge_that_is_held_back_says_why():
    (reason,) = explain_balance(reckon(), balance(-5, lacks_factor=True))
    assert "a factor that is not on file" in reason.text


def test_a_credit_dated_ahead_is_listed_as_not_counted():
    days = ["2012-04-01", "2012-06-01", "2013-01-01"]
    credits = [
        Credit(number=number, company=CO, cic=CIC, date=D(day), kind="credit", amount=Decimal(5))
        for number, day in enumerate(days, 1)
    ]
    statuses = issued_statuses(credits, as_of=D("2012-05-01"), today=D("2012-12-31"))
    assert [status.words for status in statuses.values()] == ["Issued", "Not counted until Jan 1, 2013"]


def test_a_month_is_off_if_only_its_facilities_are():
    monthly = rate("100", "50", element="DS1", unit="month")
    figures = reckon(letter("2012-04-02"), monthly, bill("2012-02", billed_pvu=46), facility("2012-02", piu=0))
    assert month_result([figures], D("2012-03-01")).words == "1 bill off: net credit $46.00"
