"""The page on which the credit schedule opens: what it is about, the totals, one check, and what is missing."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pvu_desk.display import counted, dollars, quarter_name, short_date
from pvu_desk.documents.workbooks.schedule_books import BooksSheet
from pvu_desk.documents.workbooks.schedule_lines import LinesSheet
from pvu_desk.documents.workbooks.schedule_scope import Scope
from pvu_desk.documents.workbooks.spreadsheet import Formula, SheetPlan, Styled
from pvu_desk.documents.workbooks.stack import Stack
from pvu_desk.records.facts import METHODS
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.claims.decisions import ClaimStatus, claim_decisions
from pvu_desk.rules.credits.balances import Totals
from pvu_desk.rules.money import total
from pvu_desk.rules.settings import SETTINGS, chosen_settings, settings_for_carrier

_WIDTHS = (54, 20, 16, 16, 16, 8)
_AMOUNTS = dict.fromkeys(("Due", "Issued", "Outstanding"), "money")
_INTRODUCTION = (
    "Under the access tariff, the share of a carrier's intrastate minutes that begin or end as VoIP is billed at "
    "the interstate rate. That share is the Percent VoIP Usage (PVU), which is worked out from the carrier's "
    "reported factor and the company's own. When a bill went out with another PVU than was due, as after a late "
    "letter, a missed update or a dispute, the difference is a credit to the carrier or, in parentheses, a "
    "charge."
)


class SummarySheet:
    def __init__(self, scope: Scope, lines: LinesSheet, books: BooksSheet, gaps: Sequence[str] | None) -> None:
        self._scope, self.stack = scope, Stack("Summary", _WIDTHS, unprinted=1)
        stack = self.stack
        stack.add()
        stack.paragraph(_INTRODUCTION)
        for sentence in _companies(scope):
            stack.paragraph(sentence)
        stack.add()
        headline_rows = [stack.add() for _ in _AMOUNTS]
        self._check_row = stack.add()
        if not scope.for_carrier and (claims := _open_claims(scope)):
            stack.add()
            stack.paragraph(claims)
        stack.section("Totals by carrier")
        stack.table({"Carrier": "wrap", "Bills that differ": "count", **_AMOUNTS})
        carrier_rows = {figures: stack.add() for figures, quarters in scope.quarters.items() if quarters}
        self.total_row = stack.total("Total", None, *_sums(list(carrier_rows.values()), scope.totals))
        self._add_gaps(gaps)
        quarter_rows = self._add_quarters(lines, books)
        for figures, row in carrier_rows.items():
            self._put_carrier(row, figures, quarter_rows.get(figures, []))
        amounts = scope.totals.due, scope.totals.issued, scope.totals.outstanding
        labels = "Total credit due", "Issued", "Outstanding"
        for row, label, letter, amount in zip(headline_rows, labels, "CDE", amounts, strict=True):
            stack.put(
                row,
                Styled(label, "text flush bold"),
                Styled(Formula(f"{letter}{self.total_row}", amount), "dollars bold"),
            )

    def plan(self, subtitle: str, all_checks: Formula, checks_sheet: str) -> SheetPlan:
        label = f"Check: the arithmetic ties out (listed on {checks_sheet})"
        self.stack.put(self._check_row, Styled(label, "text flush"), Styled(all_checks, "plain bold"))
        return self.stack.plan("VoIP-PSTN (PVU) credit schedule", subtitle)

    def _put_carrier(self, row: int, figures: AccountFigures, quarter_rows: Sequence[int]) -> None:
        quarters = self._scope.quarters[figures]
        balances = [balance for quarter in quarters for balance in quarter.balances]
        bills = {balance.bill_date for balance in balances if balance.bills or balance.due}
        differing = {balance.bill_date for balance in balances if balance.due}
        self.stack.put(
            row,
            Styled(self._scope.who(figures), "wrap"),
            Styled(f"{len(differing):,} of {len(bills):,}", "count"),
            *(Styled(cell, "money") for cell in _sums(quarter_rows, Totals.of(balances))),
        )

    def _add_gaps(self, gaps: Sequence[str] | None) -> None:
        """The checks test only the arithmetic, so what the figures lack stands beside them."""
        sentences = [*(gaps or ()), *_left_out(self._scope)]
        if sentences or gaps is not None:
            self.stack.section("Known gaps")
            for sentence in sentences or ["None: no bill, letter, rate or factor is known to be missing."]:
                self.stack.paragraph(sentence, style="wrap")

    def _add_quarters(self, lines: LinesSheet, books: BooksSheet) -> dict[AccountFigures, list[int]]:
        """Returns each account's rows."""
        stack, rows = self.stack, {}
        if self._scope.listed_quarters:
            stack.section("By quarter", "Quarters and periods go by the date of the bill, not of its minutes.")
            stack.table({"Carrier": "wrap", "Bills of": "count", **_AMOUNTS, "Ref.": "plain key"})
        for figures, quarters in groupby(self._scope.listed_quarters, key=lambda listed: listed.quarter.figures):
            first = stack.next_row
            for listed in quarters:
                r, totals = stack.next_row, listed.quarter.totals
                stack.row(
                    self._scope.who(figures),
                    quarter_name(listed.quarter.start),
                    Formula(lines.due_formula(listed, f"F{r}"), totals.due),
                    Formula(books.issued_formula(listed.quarter), totals.issued),
                    Formula(f"C{r}-D{r}", totals.outstanding),
                    listed.ref,
                )
            rows[figures] = list(range(first, stack.next_row))
        return rows


def _sums(rows: Sequence[int], totals: Totals) -> list[Formula]:
    return [
        Formula(f"SUM({letter}{rows[0]}:{letter}{rows[-1]})" if rows else "0", amount)
        for letter, amount in zip("CDE", (totals.due, totals.issued, totals.outstanding), strict=True)
    ]


def _companies(scope: Scope) -> Iterator[str]:
    for account in {figures.account.company.company: figures.account for figures in scope.accounts}.values():
        company, names = account.company, chosen_settings(account.company)
        notes = settings_for_carrier(names) if scope.for_carrier else [f"Setting: {SETTINGS[name]}." for name in names]
        if company.books_from:
            notes.append(f"Bills dated before {short_date(company.books_from)} are not covered.")
        yield " ".join([f"{company.company}: {account.tariff.citation}. {METHODS[company.method]}.", *notes])


def _open_claims(scope: Scope) -> str:
    decisions = (decision for figures in scope.accounts for decision in claim_decisions(figures))
    claims = [decision for decision in decisions if decision.status is not ClaimStatus.CLOSED]
    if not claims:
        return ""
    claimed, granted = total(claim.claimed for claim in claims), total(claim.granted for claim in claims)
    withheld, owed = total(claim.withheld for claim in claims), total(claim.still_owed for claim in claims)
    text = (
        f"Carriers have {counted(len(claims), 'open claim')} for {dollars(claimed)}, counting bills of any date. "
        f"Of that, {dollars(granted)} is granted; it is credit that was due anyway, not an extra one."
    )
    if withheld:
        text += f" They withheld {dollars(withheld)} and still owe {dollars(owed)}, which is not in these totals."
    return text


def _left_out(scope: Scope) -> Iterator[str]:
    if unrated := scope.bills_where(lambda balance: balance.lacks_rate):
        yield f"On {counted(len(unrated), 'bill')}, days that have no rate are left out of the figures."
    if barred := scope.totals.barred:
        yield f"Outstanding includes {dollars(-barred)} of charges past the back-billing limit, never to be issued."
    if held := scope.totals.held:
        yield f"Outstanding includes {dollars(-held)} of charges, held back until the bills' factor is on file."
