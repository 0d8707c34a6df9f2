"""The commands that make something: a notice, the summary or issued credits."""

from argparse import Namespace

from pvu_desk.cli.console import chosen_account, chosen_company, chosen_period, open_office, print_table, tell
from pvu_desk.display import dollars
from pvu_desk.office.issuing import doubts_before_issuing, issue_credits
from pvu_desk.office.notices import draft_notice, notice_warnings, render_notice
from pvu_desk.office.paperwork import summary_file
from pvu_desk.office.safekeeping import back_up_daily
from pvu_desk.problems import Refusal
from pvu_desk.records.article import article_fault
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_value, tidy
from pvu_desk.rules.money import total
from pvu_desk.safe_files import export_bytes


def notice(arguments: Namespace) -> None:
    if arguments.article and (fault := article_fault(arguments.article)):
        raise Refusal(f"--article: {fault}")
    try:
        amount = parse_value(TABLES["events"].columns["amount"], arguments.amount)
    except BadValue as error:
        raise Refusal(f"--amount: {error}") from None
    with open_office(arguments) as office:
        draft = draft_notice(
            office,
            arguments.kind,
            *chosen_account(office.book, arguments, required=True),
            arguments.direction,
            contests=arguments.contests,
            grounds=tidy(arguments.grounds),
            over_limit_reason=tidy(arguments.reason),
            amount=amount,
            claim=tidy(arguments.claim),
        )
        draft.article, draft.certified = arguments.article, draft.certified or bool(arguments.article)
        export_bytes(arguments.out, render_notice(office, draft))
        print(f"Wrote {arguments.out}.")
        tell(*(f"Warning: {warning}" for warning in notice_warnings(office.book, draft)))


def summary(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        export_bytes(arguments.out, summary_file(office, chosen_company(office.book, arguments.company)))
        print(f"Wrote {arguments.out}.")


def issue(arguments: Namespace) -> None:
    with open_office(arguments, write=True) as office:
        chosen, period = chosen_account(office.book, arguments), chosen_period(arguments)
        tell(back_up_daily(office))
        for figures in office.figures.select(*chosen):
            ready = [balance for balance in figures.balances_in(period) if balance.can_issue]
            doubts = doubts_before_issuing(office.book, figures, ready)
            tell(*(f"Warning: {', '.join(figures.account.key)}: {doubt}" for doubt in doubts))
        credits = issue_credits(office, [figures.account.key for figures in office.figures.select(*chosen)], period)
        if credits:
            print_table(
                ("No.", "Company", "CIC", "Amount"),
                [
                    *((credit.number, credit.company, credit.cic, dollars(credit.amount)) for credit in credits),
                    ("", "Total", "", dollars(total(credit.amount for credit in credits))),
                ],
                right=(0, 3),
            )
        else:
            print("There is nothing to issue.")
        for figures in office.figures.select(*chosen):
            for balance in figures.balances_in(period):
                if why := balance.why_not_issued:
                    tell(
                        f"Not issued: {', '.join(figures.account.key)}, {balance.direction} bill of "
                        f"{balance.bill_date}: {why}."
                    )
