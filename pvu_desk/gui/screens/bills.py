"""Bills: minutes and facilities as billed, with the PVU and credit of each."""

from functools import partial
from operator import attrgetter

from pvu_desk.display import counted
from pvu_desk.gui.actions import later
from pvu_desk.gui.screens.screen import Screen
from pvu_desk.gui.session import Session
from pvu_desk.gui.widgets.basics import button, column, label, split, tabs, tell
from pvu_desk.gui.widgets.reasons import ReasonsPane
from pvu_desk.gui.widgets.record_list import RecordList, record_cols
from pvu_desk.gui.widgets.table import Col
from pvu_desk.records.facts import Facility, Usage
from pvu_desk.rules.credits import Bill
from pvu_desk.rules.explain import explain_bill, pvu_text
from pvu_desk.rules.reckoning import Reckoning

_OPTIONAL = {"Unknown": "unknown_minutes", "PIU": "piu", "IP": "ip_minutes", "Billed": "billed_pvu"}


def _minutes(reckoning: Reckoning) -> list[Bill]:
    return [bill for bill in reckoning.bills if isinstance(bill.row, Usage)]


def _facilities(reckoning: Reckoning) -> list[Bill]:
    return [bill for bill in reckoning.bills if isinstance(bill.row, Facility)]


class BillsScreen(Screen):
    needs = (_minutes, _facilities)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.minutes = self._list(
            "usage",
            "bill_date company cic direction from to intrastate_minutes=Minutes unknown_minutes=Unknown piu "
            "ip_minutes=IP billed_pvu=Billed",
            "No bills yet. Drop your billing system's export on this window, or add one by hand.",
        )
        self.facilities = self._list(
            "facilities",
            "bill_date company cic element from to quantity piu billed_pvu=Billed",
            "No dedicated facilities are on file. Add them if you bill any by the month.",
        )
        self.tabs = tabs("Bills", {"Minutes": self.minutes, "Facilities": self.facilities})
        self.why, self._unseen = (
            ReasonsPane("Why", "Select a bill to see how its credit is worked out."),
            label(tone="warn"),
        )
        self.setLayout(column((split(self.tabs, self.why, (2, 1), stacked=True), 1), self._unseen))
        self.tabs.currentChanged.connect(self._explain)

    def _list(self, table: str, names: str, empty: str) -> RecordList:
        row_of, act = attrgetter("row"), partial(later, self, self.session)
        cols = [
            *record_cols(self.session, table, names, row_of),
            Col("PVU", pvu_text, "figure"),
            Col("Credit", lambda bill: bill.credit, "money", lambda bill: "bad" if bill.lacks_rate else ""),
            Col("Problem", lambda bill: "No rate" if bill.lacks_rate else "", tone=lambda _: "bad"),
        ]
        listing = RecordList(
            self.session,
            table,
            cols,
            empty,
            row_of,
            buttons=[
                button("Import a file…", act("import_wizard.import_files")),
                button("Paste from Excel", act("import_wizard.import_pasted")),
            ],
        )
        listing.table.chosen.connect(self._explain)
        return listing

    @property
    def _shown(self) -> RecordList:
        return (self.minutes, self.facilities)[self.tabs.currentIndex()]

    def refresh(self) -> None:
        session, unseen = self.session, 0
        for listing, derive, record_type in ((self.minutes, _minutes, Usage), (self.facilities, _facilities, Facility)):
            bills = sorted(
                session.ledger.gather(derive, session.company), key=attrgetter("row.bill_date"), reverse=True
            )
            unused = [
                heading
                for heading, name in _OPTIONAL.items()
                if all(getattr(bill.row, name, None) is None for bill in bills)
            ]
            listing.show_items(
                bills, unused + ["Problem"] * (not any(bill.unpriced and bill.lacks_rate for bill in bills))
            )
            unseen += sum(len(each.account.own(record_type)) for each in session.ledger.select(session.company)) - len(
                bills
            )
        tell(self._unseen, f"Not shown: {counted(unseen, 'bill')} dated after the as-of date." if unseen else "")

    def focus_on(self, subject: object) -> None:
        self.tabs.setCurrentIndex(isinstance(subject, Facility))
        if isinstance(subject, Usage | Facility):
            self._shown.select(subject)
        else:
            self.new()

    def new(self) -> None:
        self._shown.add()

    def _explain(self) -> None:
        bill = self._shown.table.current
        self.why.show_sections(explain_bill(bill) if bill else [])
