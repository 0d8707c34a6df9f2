"""Issuing credits, and recording one that was given before PVU Desk."""

from decimal import Decimal

from msgspec import Struct
from PySide6.QtWidgets import QWidget

from pvu_desk.display import a_credit_or_charge, credits_and_charges, listed, short_date
from pvu_desk.gui.common.destinations import IssuedCredits
from pvu_desk.gui.common.period import PeriodPicker
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, row, tell
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.gui.widgets.prompts import confirm, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.checklist import letters_may_be_missing
from pvu_desk.office.issuing import doubts_before_issuing, issue_credits, record_earlier_credit
from pvu_desk.progress import Progress, watched
from pvu_desk.records.book import AccountKey
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import Balance, Period
from pvu_desk.rules.credits.quarters import last_closed_quarter, quarters_of
from pvu_desk.rules.disputes.stakes import in_dispute
from pvu_desk.rules.money import total

_DOUBTS_SHOWN = 4


class _Owed(Struct):
    company: str
    cic: str
    bills: int
    amount: Decimal
    held_back: str
    in_dispute: Decimal
    balances: list[Balance]


class IssueDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, period: Period, only: AccountKey | None = None) -> None:
        """With `only`, no other account is offered, and the clerk stays on her screen."""
        super().__init__(
            parent,
            "Issue credits",
            f"Each selected carrier gets one numbered credit, dated {short_date(session.as_of)}. "
            "An issued credit is frozen: it can be voided, but not changed or undone.",
        )
        session.office.require_writable()
        session.work_out(parent, [quarters_of])
        self._session = session
        self._only = only
        self.picker = PeriodPicker(session, period)
        self._total = label(bold=True)
        early = label("Letters may still be missing (step 2 on Today). One would change these amounts.", "warn")
        if not letters_may_be_missing(session.office, session.company):
            early.hide()
        self._with_later = button("Include this quarter's too", self._include_later)
        self._elsewhere = label(tone="warn")
        self._with_earlier = button("Include the earlier bills", self._include_earlier)
        self.table = DataTable(
            "Credits to issue",
            [
                Col("Company", lambda owed: owed.company, gives_way=True),
                Col("Carrier", lambda owed: session.carrier_label(owed.cic), gives_way=True),
                Col("Bills", lambda owed: owed.bills, "number"),
                Col("To issue", lambda owed: owed.amount, "money"),
                Col("Of it, in dispute", lambda owed: owed.in_dispute or None, "money", tone=lambda _: "warn"),
                Col("Held back", lambda owed: owed.held_back, tone=lambda _: "warn", gives_way=True),
            ],
            "Nothing is outstanding for this period.",
        )
        self.table.setSelectionMode(DataTable.SelectionMode.MultiSelection)
        self._issue = self.step("Issue", self._ask_first)
        self.arrange(
            column(
                self.picker,
                row((self._elsewhere, 1), self._with_earlier, self._with_later),
                (self.table, 1),
                label("Click a carrier to leave it out or take it in.", "quiet"),
                early,
                self._total,
            ),
            [self._issue],
            (52, 32),
        )
        self.picker.changed.connect(lambda: self.run(self._fill))
        self.table.chosen.connect(self._add_up)
        self._fill()

    def _accounts(self) -> list[AccountFigures]:
        company, cic = self._only or (self._session.company, "")
        return self._session.figures.select(company, cic)

    def _fill(self) -> None:
        self.table.show_items([])  # a period that is refused must leave nothing to issue
        period, rows = self.picker.period(), []
        self._show_outside_period(period)
        for figures in self._accounts():
            balances = figures.balances_in(period)
            ready = [balance for balance in balances if balance.can_issue]
            held = list(dict.fromkeys(balance.why_not_issued for balance in balances if balance.why_not_issued))
            if ready or held:
                rows.append(
                    _Owed(
                        company=figures.account.company.company,
                        cic=figures.account.carrier.cic,
                        bills=len({balance.bill_date for balance in ready}),
                        amount=total(balance.outstanding for balance in ready),
                        held_back="; ".join(held),
                        in_dispute=in_dispute(figures, ready),
                        balances=ready,
                    )
                )
        empty = []
        if not any(owed.held_back for owed in rows):
            empty.append("Held back")
        if not any(owed.in_dispute for owed in rows):
            empty.append("Of it, in dispute")
        self.table.show_items(rows, self._session.needless_columns + empty)
        self.table.select_only(lambda owed: bool(owed.bills))

    def _show_outside_period(self, period: Period) -> None:
        accounts, as_of = self._accounts(), self._session.as_of
        ready = [balance for figures in accounts for balance in figures.balances if balance.can_issue]
        earlier = [balance.outstanding for balance in ready if balance.bill_date < period.start]
        later = [balance.outstanding for balance in ready if balance.bill_date > period.end]
        rest = [
            f"{a_credit_or_charge(total(amounts))} on {which} bills"
            for which, amounts in (("earlier", earlier), ("later", later))
            if amounts
        ]
        tell(self._elsewhere, f"Also outstanding: {listed(rest)}." if rest else "", "warn" if earlier else "quiet")
        self._with_earlier.setVisible(bool(earlier))
        self._with_later.setVisible(bool(later) and not earlier and period.end == last_closed_quarter(as_of).end)

    def _include_later(self) -> None:
        self.picker.show_period(Period(self.picker.period().start))

    def _include_earlier(self) -> None:
        self.picker.show_period(Period(end=self.picker.period().end))

    def _add_up(self) -> None:
        chosen = [owed for owed in self.table.selected if owed.bills]
        self._total.setText(credits_and_charges([owed.amount for owed in chosen]) if chosen else "Nothing to issue")
        self._issue.setEnabled(bool(chosen))

    def _ask_first(self) -> None:
        def doubts(progress: Progress) -> list[str]:
            return [
                f"{session.carrier_label(owed.cic)}: {doubt.text}"
                for owed in watched(chosen, progress)
                for doubt in doubts_before_issuing(
                    session.book, session.figures.of_account(owed.company, owed.cic), owed.balances
                )
            ]

        session, chosen = self._session, self.table.selected
        found = run_task(self, "Checking…", doubts)
        if not found:
            self._save()
            return
        if len(found) > _DOUBTS_SHOWN:
            found[_DOUBTS_SHOWN:] = [f"…and {len(found) - _DOUBTS_SHOWN} more."]
        confirm(self, "\n\n".join(found), {"Issue anyway": lambda: self.run(self._save)}, "Go back")

    def _save(self) -> None:
        session = self._session
        keys = [(owed.company, owed.cic) for owed in self.table.selected]
        period = self.picker.period()
        credits = session.act(
            self,
            lambda progress: issue_credits(session.office, keys, period, progress),
            lambda issued: f"Issued {credits_and_charges([credit.amount for credit in issued])}. Each has its memo.",
            "Issuing…",
        )
        self.accept()
        if not self._only:
            session.go(IssuedCredits(credits))


def issue_closed_quarters(parent: QWidget, session: Session) -> None:
    present(IssueDialog(parent, session, Period(end=last_closed_quarter(session.as_of).end)))


class EarlierCreditDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(
            parent,
            "Enter a credit already given",
            "For a credit from before you had PVU Desk. It counts as issued, "
            "so the carrier is not credited twice. It is spread over the bills, oldest first.",
        )
        self._session = session
        columns = TABLES["credits"].columns
        self.form = Form(
            [
                columns["company"],
                columns["cic"],
                Column(Kind.DATE, "For bills dated from", name="from", required=True),
                Column(Kind.DATE, "Through", name="to", required=True),
                Column(Kind.DATE, "Given on", name="date", required=True),
                Column(Kind.SIGNED, "Amount", "Negative for a charge.", name="amount", required=True),
                Column(Kind.TEXT, "Note", name="note", default=""),
            ],
            session.book,
            lambda: session.as_of,
        )
        self.forms = [self.form]
        self.form.set({"company": session.likely_company})
        self.form.show_row("company", not session.company)
        self.arrange(column(self.form, STRETCH), [self.step("Save", self._save)])

    def _save(self) -> None:
        session, values = self._session, self.form.values()
        session.act(
            self,
            lambda _: record_earlier_credit(
                session.office,
                (values["company"], values["cic"]),
                Period(values["from"], values["to"]),
                values["date"],
                values["amount"],
                values["note"],
            ),
        )
        self.accept()
