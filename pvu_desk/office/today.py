"""All that Today says, worked out apart from the window."""

from msgspec import Struct

from pvu_desk.office.checklist import CHECKLIST_NEEDS, Step, checklist
from pvu_desk.office.office import Office
from pvu_desk.office.open_findings import open_findings
from pvu_desk.office.today_items import Item, items_for_today
from pvu_desk.office.today_money import MoneyOwed, money_owed
from pvu_desk.rules.checks.finding import Finding
from pvu_desk.rules.checks.rates import credits_after_parity
from pvu_desk.rules.factors.bill_run import BillRunFactor, factors_to_change

# What Today asks of each account, so that a screen can have it worked out ahead.
TODAY_NEEDS = (credits_after_parity, *CHECKLIST_NEEDS)


class Today(Struct, frozen=True, kw_only=True):
    money: MoneyOwed
    steps: list[Step]
    items: list[Item]
    findings: list[Finding]
    factors_to_change: list[BillRunFactor]


def today(office: Office, company: str = "") -> Today:
    findings = open_findings(office, company)
    return Today(
        money=money_owed(office, company, findings),
        steps=checklist(office, company, findings),
        items=items_for_today(office, company, findings),
        findings=findings,
        factors_to_change=office.figures.gather(factors_to_change, company),
    )
