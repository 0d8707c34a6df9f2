"""Bills: the monthly check of the PVU applied against the PVU due, and the rows behind it."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from operator import attrgetter

from msgspec import Struct
from PySide6.QtWidgets import QCheckBox, QLabel, QPushButton, QWidget

from pvu_desk.display import capitalized, counted, dollars, percent
from pvu_desk.gui.bills.bill_dialog import edit_bill
from pvu_desk.gui.bills.trend import MinutesTrend
from pvu_desk.gui.common.destinations import Destination, Invoice
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_list import RecordList, record_cols
from pvu_desk.gui.importing.wizard import import_pasted
from pvu_desk.gui.incoming.files import import_files
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, row, split, tabs, tell
from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.records.facts import Facility, Usage
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.minutes import billed_minutes
from pvu_desk.rules.checks.monthly import VERDICT_WORDS, BillCheck, Verdict, bill_checks
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.bills import Bill, invoice_numbers
from pvu_desk.rules.rating.explain import explain_bill, explain_bills, pvu_text

_MINUTE_COLUMNS = (
    "bill_date",
    "invoice",
    "company",
    "cic",
    "direction",
    "service",
    "element",
    "route",
    "from",
    "to",
    "intrastate_minutes",
    "unknown_minutes",
    "piu",
    "ip_minutes",
    "billed_voip_minutes",
    "billed_pvu",
    "correction",
)
_FACILITY_COLUMNS = ("bill_date", "invoice", "company", "cic", "element", "from", "to", "quantity", "piu", "billed_pvu")
_SHORT_HEADINGS = {
    "invoice": "Invoice",
    "intrastate_minutes": "Minutes",
    "unknown_minutes": "Unknown",
    "ip_minutes": "IP",
    "billed_voip_minutes": "VoIP",
    "billed_pvu": "Billed",
    "correction": "Correction",
}
_TONES = {
    Verdict.RIGHT: "good",
    Verdict.NO_GAP: "quiet",
    Verdict.SETTLED: "quiet",
    Verdict.NO_RATE: "bad",
    Verdict.NO_FACTOR: "bad",
}


class CheckRow(Struct, frozen=True, gc=False):
    """A check with what is slow to work out for thousands of them, so that it is done off the window's thread."""

    check: BillCheck
    minutes: int
    verdict: Verdict
    invoice: str


def _check_rows(figures: AccountFigures) -> list[CheckRow]:
    return [
        CheckRow(check, round(check.minutes), check.verdict, invoice_numbers(check.bills))
        for check in bill_checks(figures)
    ]


class _Rows:
    """The rows of minutes, or of facilities, and the columns in which they are listed."""

    def __init__(self, table: str, names: tuple[str, ...]) -> None:
        self._table = TABLES[table]
        specs = (self._table.columns[name] for name in names)
        self.optional = {_SHORT_HEADINGS.get(spec.name, spec.label): spec for spec in specs if not spec.required}

    def bills(self, figures: AccountFigures) -> list[Bill]:
        return [bill for bill in figures.bills if isinstance(bill.row, self._table.record)]

    def used_headings(self, figures: AccountFigures) -> Iterator[str]:
        bills = self.bills(figures)
        if any(bill.lacks_rate for bill in bills):
            yield "Problem"
        for heading, spec in self.optional.items():
            if set(map(attrgetter(f"row.{spec.attribute}"), bills)) - {spec.default}:
                yield heading


_MINUTES, _FACILITIES = _Rows("usage", _MINUTE_COLUMNS), _Rows("facilities", _FACILITY_COLUMNS)


def _money_words(amounts: list[Decimal]) -> str:
    return (
        f"Credits {dollars(total(amount for amount in amounts if amount > 0))}, "
        f"charges {dollars(-total(amount for amount in amounts if amount < 0))}, "
        f"net {dollars(total(amounts))}, issued or not."
    )


def _count_bills(checks: list[BillCheck]) -> int:
    """A bill has a check for each direction."""
    return len({(check.company, check.cic, check.bill_date) for check in checks})


def _add_up_rows(table: DataTable, totals: QLabel) -> None:
    words = f"{counted(len(table.items), 'row')}. {_money_words([bill.credit for bill in table.items if bill.credit])}"
    tell(totals, words if table.items else "")


def _import_buttons(parent: QWidget, session: Session, primary: bool = False) -> list[QPushButton]:
    return [
        button("Import files…", lambda: import_files(parent, session), primary),
        button("Paste from Excel", lambda: import_pasted(parent, session)),
    ]


class CheckTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table = DataTable(
            "Monthly check",
            [
                Col("Bill date", lambda check_row: check_row.check.bill_date, "date"),
                Col("Invoice", lambda check_row: check_row.invoice),
                Col("Company", lambda check_row: check_row.check.company, gives_way=True),
                Col("Carrier", lambda check_row: session.carrier_label(check_row.check.cic), gives_way=True),
                Col("Direction", lambda check_row: capitalized(check_row.check.direction)),
                Col("Minutes", lambda check_row: check_row.minutes, "number"),
                Col("PVU applied", lambda check_row: percent(check_row.check.applied), "figure"),
                Col("PVU due", lambda check_row: pvu_text(check_row.check.leading), "figure"),
                Col("Credit due", lambda check_row: check_row.check.amount, "money"),
                Col("Result", lambda check_row: VERDICT_WORDS[check_row.verdict], tone=self._tone),
            ],
            "No bills yet. Drop your billing system's export on this window, or add one by hand.",
            key=lambda check_row: (
                check_row.check.company,
                check_row.check.cic,
                check_row.check.bill_date,
                check_row.check.direction,
            ),
        )
        self._all = QCheckBox("Also bills on which the factor moves no money")
        self.totals = label(bold=True)
        add = button("Add bill…", lambda: edit_bill(self, session, Usage, None))
        top = row(*_import_buttons(self, session, primary=True), add, self._all, STRETCH, self.table.search_box())
        self.setLayout(column(top, (self.table, 1), self.totals, margin=0.5))
        self.table.model().modelReset.connect(self._add_up)
        self._all.toggled.connect(session.refresh_screen)

    @staticmethod
    def _tone(check_row: CheckRow) -> str:
        return _TONES.get(check_row.verdict, "warn")

    def refresh(self) -> None:
        session = self._session
        checks = session.figures.gather(_check_rows, session.company)
        significant = [check for check in checks if check.verdict not in (Verdict.NO_GAP, Verdict.SETTLED)]
        self._all.setVisible(0 < len(significant) < len(checks))
        shown = checks if self._all.isChecked() or not significant else significant
        hidden = [*session.needless_columns, *([] if any(check.invoice for check in shown) else ["Invoice"])]
        self.table.show_items(sorted(shown, key=attrgetter("check.bill_date"), reverse=True), hidden)
        self.table.ensure_selection()

    def _add_up(self) -> None:
        """The rows that the filter leaves."""
        shown: list[CheckRow] = self.table.items
        minutes = sum(check_row.minutes for check_row in shown)
        checks = [check_row.check for check_row in shown]
        differing = [check for check in checks if check.amount]
        sums = (
            f"{counted(_count_bills(checks), 'bill')} with {counted(minutes, 'minute')}; "
            f"{_count_bills(differing):,} with a difference. {_money_words([check.amount for check in differing])}"
        )
        apart = " Facilities are on their own tab." if self._session.book.count(Facility) else ""
        tell(self.totals, sums + apart if shown else "")


class BillsScreen(Screen):
    needs = (_check_rows, billed_minutes)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.trend = MinutesTrend()
        self.check = CheckTab(session)
        self.minutes = self._list(
            "usage",
            _MINUTE_COLUMNS,
            "No bills yet. Drop your billing system's export on this window, or add one by hand.",
        )
        self.facilities = self._list(
            "facilities",
            _FACILITY_COLUMNS,
            "No dedicated facilities are on file. Add them if you bill any by the month.",
        )
        self.tabs = tabs("Bills", {"Monthly check": self.check, "Minutes": self.minutes, "Facilities": self.facilities})
        self.why = ReasonsPane("Why", "Select a bill to see how its credit is worked out.")
        self._unseen = label(tone="warn")
        self.setLayout(column(self.trend, (split(self.tabs, self.why, (3, 1), stacked=True), 1), self._unseen))
        self.tabs.currentChanged.connect(session.refresh_screen)
        self.check.table.chosen.connect(self._explain)
        self.check.table.opened.connect(guarded(self, self._show_rows))

    def _list(self, table: str, names: tuple[str, ...], empty: str) -> RecordList:
        row_of = attrgetter("row")
        cols = [
            *record_cols(self.session, table, names, row_of, _SHORT_HEADINGS),
            Col("PVU", pvu_text, "figure"),
            Col("Credit", lambda bill: bill.credit, "money", lambda bill: "bad" if bill.lacks_rate else ""),
            Col("Problem", lambda bill: "No rate" if bill.lacks_rate else "", tone=lambda _: "bad"),
        ]
        edit = partial(edit_bill, self, self.session, TABLES[table].record)
        buttons = _import_buttons(self, self.session)
        listing = RecordList(self.session, table, cols, empty, record=row_of, edit=edit, buttons=buttons)
        listing.table.chosen.connect(self._explain)
        totals = label(bold=True)
        if layout := listing.layout():
            layout.addWidget(totals)
        listing.table.model().modelReset.connect(partial(_add_up_rows, listing.table, totals))
        return listing

    def refresh(self) -> None:
        session, shown = self.session, self.tabs.currentWidget()
        self.trend.show_bills(
            session.figures.gather(billed_minutes, session.company), session.figures.select(session.company)
        )
        if shown is self.check:
            self.check.refresh()
        elif shown is self.minutes:
            self._fill(self.minutes, _MINUTES)
        else:
            self._fill(self.facilities, _FACILITIES)
        self._explain()
        unseen = sum(
            len(figures.account.own(Usage)) + len(figures.account.own(Facility)) - len(figures.bills)
            for figures in session.figures.select(session.company)
        )
        tell(self._unseen, f"Not shown: {counted(unseen, 'row')} dated after the as-of date." if unseen else "")

    def _fill(self, listing: RecordList, rows: _Rows) -> None:
        """A column that no row uses is hidden."""
        session = self.session
        session.work_out(self, [rows.bills, rows.used_headings])
        used = set(session.figures.gather(rows.used_headings, session.company))
        bills = sorted(
            session.figures.gather(rows.bills, session.company), key=attrgetter("row.bill_date"), reverse=True
        )
        listing.show_items(bills, [heading for heading in (*rows.optional, "Problem") if heading not in used])

    def focus_on(self, destination: Destination) -> None:
        bill_row = destination.row if isinstance(destination, Invoice) else destination
        listing = self.facilities if isinstance(bill_row, Facility) else self.minutes
        self.tabs.setCurrentWidget(listing)
        listing.filter_box.setText(destination.row.invoice if isinstance(destination, Invoice) else "")
        listing.select(bill_row)

    def new(self) -> None:
        (self.facilities if self.tabs.currentWidget() is self.facilities else self.minutes).add()

    def _show_rows(self) -> None:
        if chosen := self.check.table.current:
            self.focus_on(chosen.check.leading.row)

    def _explain(self) -> None:
        shown = self.tabs.currentWidget()
        if isinstance(shown, RecordList):
            self.why.show_sections(explain_bill(shown.table.current) if shown.table.current else [])
        else:
            chosen = self.check.table.current
            self.why.show_sections(explain_bills(chosen.check.bills) if chosen else [])
