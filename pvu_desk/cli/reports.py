"""The commands that only look: letters, deadlines, credits, claims, journal and check."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from pvu_desk.cli.console import (
    chosen_account,
    chosen_company,
    chosen_period,
    open_office,
    print_json,
    print_table,
    tell,
)
from pvu_desk.display import dollars, plain
from pvu_desk.office import safekeeping
from pvu_desk.problems import Refusal
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.listing import money_findings
from pvu_desk.rules.claims.decisions import claim_decisions
from pvu_desk.rules.credits.balances import ALL_TIME, Period, Totals
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.rating.explain import explain_letter
from pvu_desk.safe_files import export_bytes


def letters(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        rows = [
            {
                "company": judged.letter.company,
                "cic": judged.letter.cic,
                "direction": judged.letter.direction,
                "received": judged.letter.received,
                "pvuc": judged.letter.pvuc,
                "status": judged.status,
                "flags": list(judged.flags),
                "reason": " ".join(reason.with_reading_number for reason in explain_letter(judged)),
                "clause": judged.reason.clause,
            }
            for figures in office.figures.select(*chosen_account(office.book, arguments))
            for judged in figures.letters
        ]
    _print_rows(arguments, rows, ("company", "cic", "direction", "received", "pvuc", "status", "flags"))


def deadlines(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        company, cic = chosen_account(office.book, arguments)
        found = [deadline for deadline in all_deadlines(office.figures, company) if cic in ("", deadline.cic)]
        if arguments.ics:
            from pvu_desk.documents.exports.calendar import calendar_bytes

            export_bytes(arguments.ics, calendar_bytes(office.book, found))
    rows = [
        {
            "company": deadline.company,
            "cic": deadline.cic or None,
            "direction": deadline.direction or None,
            "kind": deadline.kind,
            "due": deadline.due,
            "status": deadline.status,
            "owed_by": deadline.owed_by or "post office",
            "title": deadline.title,
            "reason": deadline.reason.with_reading_number,
            "clause": deadline.reason.clause,
        }
        for deadline in found
    ]
    _print_rows(arguments, rows, ("due", "status", "company", "cic", "direction", "title"))


def credits(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        (company, cic), period = chosen_account(office.book, arguments), chosen_period(arguments)
        accounts = office.figures.select(company, cic)
        totals = [
            figures.totals if period == ALL_TIME else Totals.of(figures.balances_in(period)) for figures in accounts
        ]
        whole, problems = (
            sum(totals, Totals()),
            [str(finding) for finding in money_findings(office.figures, company, cic)],
        )
        if arguments.xlsx:
            from pvu_desk.office.paperwork import save_schedule

            save_schedule(arguments.xlsx, office, company, cic, period, all_lines=arguments.all_lines)
    if arguments.json:
        print_json(
            {
                "total": whole.due,
                "issued": whole.issued,
                "outstanding": whole.outstanding,
                "barred": whole.barred,
                "held": whole.held,
                "problems": problems,
                "lines": [line for figures in accounts for line in _lines(figures, period)],
            }
        )
    else:
        names = [(*figures.account.key, figures.account.carrier.carrier) for figures in accounts]
        print_table(
            ("Company", "CIC", "Carrier", "Due", "Issued", "Outstanding"),
            [
                (*name, *map(dollars, (sums.due, sums.issued, sums.outstanding)))
                for name, sums in (*zip(names, totals, strict=True), (("Total", "", ""), whole))
            ],
            right=(3, 4, 5),
        )
    tell(*(f"Warning: {problem}" for problem in problems))


def claims(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        decisions = office.figures.gather(claim_decisions, *chosen_account(office.book, arguments))
    rows = [
        {
            "company": decision.claim.company,
            "cic": decision.claim.cic,
            "claim": decision.claim.claim,
            "claimed": decision.claimed,
            "granted": decision.granted,
            "denied": decision.denied,
            "withheld": decision.withheld,
            "still_owed": decision.still_owed,
            "status": decision.status,
        }
        for decision in decisions
    ]
    shown = ("company", "cic", "claim", "claimed", "granted", "denied", "withheld", "still_owed", "status")
    _print_rows(arguments, rows, shown)
    tell(*(f"Warning: claim {decision.claim.claim}: {gap}" for decision in decisions for gap in decision.gaps))


def journal(arguments: Namespace) -> None:
    from pvu_desk.office import paperwork

    suffix = arguments.out.suffix.lower()
    if suffix not in (".csv", ".iif"):
        raise Refusal("The journal's name (--out) must end in .csv, or in .iif for QuickBooks Desktop.")
    if arguments.quickbooks_online and suffix != ".csv":
        raise Refusal("QuickBooks Online takes no IIF file. End the name (--out) in .csv.")
    with open_office(arguments) as office:
        book = office.book
        company = chosen_company(book, arguments.company, required=True)
        issued = paperwork.credits_to_book(book, company, chosen_period(arguments))
        accruals = paperwork.accruals_to_book(office, company, arguments.accrue) if arguments.accrue else []
        paperwork.require_entries(issued, accruals)
        export_bytes(
            arguments.out, paperwork.journal_file(book, issued, suffix, accruals, online=arguments.quickbooks_online)
        )
    print(paperwork.journal_summary(issued))
    if arguments.accrue:
        print(paperwork.accrual_summary(accruals, arguments.accrue))
    tell(f"Warning: {paperwork.JOURNAL_WARNING}", f"Warning: {paperwork.quickbooks_warning(book, issued, accruals)}")
    if suffix == ".iif" or arguments.quickbooks_online:
        columns = TABLES["companies"].columns
        problems = paperwork.account_name_problems(book.companies[company])
        tell(*(f"Warning: {columns[problem.column].label}: {problem.cause}" for problem in problems))


def check(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        problems = safekeeping.check(office)
        print(safekeeping.verdict(office, problems))
        for problem in problems:
            print(problem)


def _lines(figures: AccountFigures, period: Period) -> Iterator[dict[str, object]]:
    for bill in figures.bills:
        row = bill.row
        if row.bill_date in period:
            for line in bill.lines:
                yield {
                    "company": row.company,
                    "cic": row.cic,
                    "direction": row.direction,
                    "service": row.service,
                    "bill_date": row.bill_date,
                    "from": line.start,
                    "to": line.end,
                    "element": line.price.rate.element,
                    "route": row.route,
                    "pvu": None if line.factor.pvu is None else plain(line.factor.pvu),
                    "credit": line.credit,
                    "source": line.factor.origin,
                }


def _print_rows(arguments: Namespace, rows: list[dict[str, Any]], shown: tuple[str, ...]) -> None:
    def cell(value: object) -> object:
        return ", ".join(value) if isinstance(value, list) else "" if value is None else value

    if arguments.json:
        print_json(rows)
    else:
        print_table([name.upper() for name in shown], ([cell(row[name]) for name in shown] for row in rows))
