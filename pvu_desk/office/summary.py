"""What goes on the one page for the manager. Its figures are those of Today, Credits, Carriers and Disputes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from pvu_desk.display import counted, dollars, percent, quarter_name, short_date, slash_date, some_of
from pvu_desk.documents.reports.summary_page import Section, Summary
from pvu_desk.office.known_gaps import known_gaps
from pvu_desk.office.office import Office
from pvu_desk.office.open_findings import account_name, accounts_name, companies_in_view, open_findings
from pvu_desk.office.today_money import money_owed, totals_by_quarter
from pvu_desk.records.kept import Notice
from pvu_desk.records.kinds import NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.claims.decisions import CLAIM_STATUS_WORDS, ClaimDecision, ClaimStatus, claim_decisions
from pvu_desk.rules.credits.balances import Totals
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.deadlines.deadline import PENDING, Deadline, DeadlineStatus
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.disputes.cases import STAGE_WORDS
from pvu_desk.rules.disputes.stakes import stake_of
from pvu_desk.rules.factors.bill_run import factors_to_change
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.sources import SourceKind
from pvu_desk.rules.money import total
from pvu_desk.rules.position import account_position
from pvu_desk.rules.rating.parity import parity_day
from pvu_desk.vocabulary import Direction, Service, Side

_TITLE = "VoIP factors: where things stand"
_TERMS = (
    "The PVU is the share of a carrier's intrastate minutes that is billed at interstate rates, as VoIP. It is worked "
    "out from the carrier's own figure (PVUC) and, under most tariffs, the company's (PVUT). A credit or a charge "
    "arises when a bill used another PVU than the one due. Where "
    "the PVUC is “None”, the tariff's default or an agreement applies."
)
_QUARTERS_SHOWN = 6
_MONTHS_AHEAD = 3
_SET_BY = {SourceKind.AGREED: " (agreed)", SourceKind.AUDITED: " (audited)", SourceKind.STANDING: " (opening)"}
_DIRECTION_NAMES = {Direction.ORIGINATING: "Orig.", Direction.TERMINATING: "Term."}


def summary(office: Office, company: str = "") -> Summary:
    money = money_owed(office, company, open_findings(office, company))
    companies = some_of([in_view.company for in_view in companies_in_view(office, company)], 3)
    return Summary(
        title=_TITLE,
        subtitle=" · ".join(filter(None, (companies, f"As of {short_date(office.as_of)}"))),
        headline=f"{money.headline}: {money.figure}",
        remarks=" ".join(filter(None, (money.parts, *_still_to_do(office, company)))),
        footnote=_TERMS,
        sections=[
            Section(
                title="What is incomplete",
                rows=[[gap] for gap in known_gaps(office, company)],
                if_empty="Nothing is known to be missing.",
                rest_is_on="Today",
            ),
            _quarters(office, company),
            _carriers(office, company),
            _cases_and_claims(office, company),
            _deadlines(office, company),
        ],
    )


def _still_to_do(office: Office, company: str) -> Iterator[str]:
    claims = office.figures.gather(claim_decisions, company)
    if owed := total(decision.still_owed for decision in claims if decision.status != ClaimStatus.CLOSED):
        yield f"On claims, after the credit granted, carriers still owe {dollars(owed)} that they withheld."
    if changes := office.figures.gather(factors_to_change, company):
        yield f"Billing must change {counted(len(changes), 'factor')} before the next bill."
    if notices := office.figures.gather(_unmailed, company):
        yield f"{counted(len(notices), 'notice is', 'notices are')} written but not marked as mailed."


def _quarters(office: Office, company: str) -> Section:
    by_quarter = totals_by_quarter(office, company)
    starts = sorted(start for start, totals in by_quarter.items() if totals.due or totals.issued)
    columns = {quarter_name(start): by_quarter[start] for start in starts[-_QUARTERS_SHOWN:]}
    if earlier := starts[:-_QUARTERS_SHOWN]:
        columns = {"Earlier": sum((by_quarter[start] for start in earlier), Totals())} | columns
    columns["Total"] = sum(columns.values(), Totals())
    amounts = {
        "Due": [totals.due for totals in columns.values()],
        "Issued": [totals.issued for totals in columns.values()],
    }
    if any(totals.held or totals.barred for totals in columns.values()):
        amounts["Less charges held back"] = [totals.held + totals.barred for totals in columns.values()]
    return Section(
        title="Credits by quarter of the bill (a negative amount is a charge)",
        headings=["", *columns],
        rows=[[name, *map(dollars, row)] for name, row in amounts.items()] if starts else [],
        figure_columns=range(1, len(columns) + 1),
        total=["Outstanding", *(dollars(totals.payable) for totals in columns.values())],
        if_empty="The bills on file come to no credit or charge in any quarter.",
        rest_is_on="Credits",
    )


def _carriers(office: Office, company: str) -> Section:
    accounts = sorted(office.figures.select(company), key=lambda figures: -abs(figures.totals.payable))
    directions = _directions_that_matter(accounts)
    factor_headings = [f"{_DIRECTION_NAMES[direction]} {name}" for direction in directions for name in ("PVUC", "PVU")]
    headings = ["Carrier", *factor_headings, "Last letter", "Outstanding"]
    return Section(
        title="Carriers, with the factors for the next bill",
        headings=headings,
        rows=[_carrier_row(office, company, figures, directions) for figures in accounts],
        figure_columns=range(1, len(headings)),
        total=["Total", *[""] * (len(headings) - 2), dollars(office.figures.totals(company).payable)],
        if_empty="No carrier is on file.",
        rest_is_on="Carriers",
    )


def _directions_that_matter(accounts: Sequence[AccountFigures]) -> list[Direction]:
    """Those with bills or letters, less any on which the factor no longer moves money, unless that leaves none."""
    in_use, moving_money = set(), set()
    for figures in accounts:
        last_bills = {direction: bills for (_, direction), bills in figures.by_bill.items()}
        for direction in figures.billed_directions:
            if direction in last_bills or figures.factor_on(direction, figures.next_bill_date).pvuc_source:
                in_use.add(direction)
                has_gap = any(bill.has_gap for bill in last_bills.get(direction, ()))
                if has_gap or figures.as_of < parity_day(direction, Service.ORDINARY):
                    moving_money.add(direction)
    return [direction for direction in _DIRECTION_NAMES if direction in (moving_money or in_use)]


def _carrier_row(office: Office, company: str, figures: AccountFigures, directions: Sequence[Direction]) -> list[str]:
    (position,) = account_position(figures)
    return [
        account_name(office, company, *figures.account.key),
        *(cell for direction in directions for cell in _factor_cells(position.factors.get(direction))),
        slash_date(position.last_letter) if position.last_letter else "",
        dollars(figures.totals.payable),
    ]


def _factor_cells(factor: Factor | None) -> tuple[str, str]:
    if factor is None or factor.pvu is None:
        return "", ""
    if factor.pvuc_source is None:
        return "None", factor.pvu_label
    return percent(factor.pvuc) + _SET_BY.get(factor.pvuc_source.kind, ""), factor.pvu_label


def _cases_and_claims(office: Office, company: str) -> Section:
    return Section(
        title="Open cases and claims",
        headings=["Carrier", "Since", "What", "Where it stands"],
        rows=[
            [account_name(office, company, *figures.account.key), *cells]
            for figures in office.figures.select(company)
            for cells in (*_claim_cells(figures), *_case_cells(figures))
        ],
        if_empty="None is open.",
        rest_is_on="Disputes",
    )


def _claim_cells(figures: AccountFigures) -> Iterator[list[str]]:
    for decision in claim_decisions(figures):
        if decision.status != ClaimStatus.CLOSED:
            claim = decision.claim
            withheld = f", with {dollars(decision.withheld)} withheld" if decision.withheld else ""
            owed = f"; it still owes {dollars(decision.still_owed)}" if decision.still_owed else ""
            amounts = f"{dollars(decision.granted)} granted, {dollars(decision.denied)} denied{owed}"
            yield [
                slash_date(claim.received),
                f"Claim {claim.claim} for {dollars(decision.claimed)}{withheld}",
                f"{_claim_status(decision)}: {amounts}",
            ]


def _claim_status(decision: ClaimDecision) -> str:
    notices = _unmailed(decision.figures)
    if any((notice.kind, notice.date) == (NoticeKind.CLAIM_ANSWER, decision.claim.answered) for notice in notices):
        return "Answer written, not mailed"
    return CLAIM_STATUS_WORDS[decision.status]


def _unmailed(figures: AccountFigures) -> list[Notice]:
    notices = figures.account.own(Notice)
    return [notice for notice in notices if notice.date <= figures.as_of < (notice.mailed or date.max)]


def _case_cells(figures: AccountFigures) -> Iterator[list[str]]:
    for case in figures.cases:
        if case.is_open:
            stake = stake_of(figures, case)
            what = f"Its {figures.terms.pvuc_name}" if case.side == Side.CARRIER else f"Our {figures.terms.pvut_name}"
            if case.contested:
                what += f" of {case.contested.value}% ({case.contested.label})"
            at_stake = f"; {dollars(abs(stake.amount))} at stake" if stake and stake.amount else ""
            yield [slash_date(case.opened), what, f"{STAGE_WORDS[case.stage]}{at_stake}"]


def _deadlines(office: Office, company: str) -> Section:
    last_day = add_months(office.as_of, _MONTHS_AHEAD)
    groups: dict[tuple[date, str, str], list[Deadline]] = defaultdict(list)
    for deadline in all_deadlines(office.figures, company):
        if deadline.status in PENDING and deadline.due <= last_day:
            groups[deadline.due, deadline.title, deadline.company].append(deadline)
    return Section(
        title=f"Deadlines: overdue, or due in the next {_MONTHS_AHEAD} months",
        headings=["Due", "What", "Who"],
        rows=[_deadline_row(office, company, group) for group in groups.values()],
        if_empty="There are none.",
        rest_is_on="Deadlines",
    )


def _deadline_row(office: Office, company: str, group: Sequence[Deadline]) -> list[str]:
    first = group[0]
    who = accounts_name(office, company, first.company, {deadline.cic for deadline in group})
    overdue = " (overdue)" if first.status == DeadlineStatus.OVERDUE else ""
    return [f"{slash_date(first.due)}{overdue}", first.title, who]
