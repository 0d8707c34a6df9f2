"""Carriers: where each one stands, and the whole story of the chosen one."""

from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from pvu_desk.display import capitalized, counted, dollars, short_date
from pvu_desk.gui.carriers.merge_dialog import MergeDialog
from pvu_desk.gui.carriers.timeline import Timeline
from pvu_desk.gui.common.destinations import Destination, NewLetter
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.editing.record_list import needs_selection
from pvu_desk.gui.editing.several_dialog import change_selected
from pvu_desk.gui.mail.new_notice_dialog import NewNoticeDialog
from pvu_desk.gui.widgets.basics import STRETCH, button, column, label, panel, row, split, tabs, tell
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.records.facts import BillingAccount, Carrier
from pvu_desk.rules.account import Account
from pvu_desk.rules.disputes.cases import STAGE_WORDS
from pvu_desk.rules.disputes.chronology import account_chronology
from pvu_desk.rules.money import total
from pvu_desk.rules.position import Position, account_position
from pvu_desk.rules.rating.explain import Section, explain_factor
from pvu_desk.vocabulary import Direction

_FACTOR_HEADINGS = {
    Direction.ORIGINATING: ("Orig. PVUC", "Orig. PVU"),
    Direction.TERMINATING: ("Term. PVUC", "Term. PVU"),
}


def _pvuc(direction: Direction, position: Position) -> int | None:
    factor = position.factors.get(direction)
    return factor.pvuc if factor and factor.pvuc_source else None


def _pvu(direction: Direction, position: Position) -> Decimal | None:
    factor = position.factors.get(direction)
    return factor.pvu if factor else None


def _cols() -> list[Col]:
    return [
        Col("CIC", lambda position: position.cic),
        Col("Carrier", lambda position: position.carrier.carrier, gives_way=True),
        Col("Company", lambda position: position.company, gives_way=True),
        *(
            Col(heading, partial(value, direction), "percent")
            for direction, headings in _FACTOR_HEADINGS.items()
            for heading, value in zip(headings, (_pvuc, _pvu), strict=True)
        ),
        Col("Problem", lambda position: "No PVUT" if position.lacks_pvut else "", tone=lambda _: "warn"),
        Col("Last letter", lambda position: position.last_letter, "date"),
        Col(
            "Outstanding",
            lambda position: position.outstanding,
            "money",
            lambda position: "" if position.outstanding else "quiet",
        ),
        Col(
            "Open case",
            lambda position: ", ".join(dict.fromkeys(STAGE_WORDS[case.stage] for case in position.open_cases)),
            tone=lambda _: "warn",
        ),
    ]


def _contact(account: Account) -> str:
    carrier = account.carrier
    contact = (carrier.attention, carrier.email or "No email on file", carrier.phone or "No phone on file")
    codes = (carrier.ocn and f"OCN {carrier.ocn}", account.ban and f"BAN {account.ban}")
    return " · ".join(filter(None, (*contact, *codes)))


class CarriersScreen(Screen):
    needs = (account_position,)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = DataTable(
            "carriers and their factors",
            _cols(),
            "No carriers yet. Add one, or import your bills and create them on the way.",
            key=lambda position: (position.cic, position.company),
        )
        self.totals = label(bold=True, wrap=False)
        self._note = label(tone="quiet")
        self._name = label(scale=1.15, bold=True)
        self._contact = label(tone="quiet")
        self._contact.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._money = label(tone="quiet", wrap=False)
        self.timeline = Timeline()
        self.factors = ReasonsPane("Factors on the next bill")
        self.story = DataTable(
            "Story",
            [
                Col("Date", lambda moment: moment.day, "date"),
                Col("What happened", lambda moment: moment.title),
                Col("Detail", lambda moment: moment.reason.text, gives_way=True),
            ],
            "Nothing is on file for this carrier yet.",
        )
        self._detail = self._detail_panel()
        self.setLayout(column(split(self._listing(), self._detail, (43, 57), stacked=True)))
        self.table.chosen.connect(self._show)
        self.table.model().modelReset.connect(self._add_up)
        self.table.opened.connect(guarded(self, self._change))
        self.table.removal_asked.connect(guarded(self, self._remove))

    def _listing(self) -> QWidget:
        chosen = (
            button("Change…", self._change),
            button("Remove carrier", self._remove),
            button("Merge into another carrier…", self._merge),
        )
        needs_selection(self.table, *chosen)
        return panel(
            column(
                row(button("Add carrier…", self.new, primary=True), *chosen, STRETCH, self.table.search_box()),
                (self.table, 1),
                row((self._note, 1), self.totals),
                gap=0.3,
            )
        )

    def _detail_panel(self) -> QWidget:
        pages = {"PVU over time": panel(column(self.timeline, margin=0.3)), "Story": self.story}
        self.tabs = tabs("About the carrier", pages | {"Factors on the next bill": self.factors})
        self.tabs.setCornerWidget(self._money)
        return panel(
            column(
                row(
                    (column(self._name, self._contact, gap=0), 1),
                    button("Enter a letter", self._enter_letter),
                    button("Write a notice…", self._write),
                ),
                (self.tabs, 1),
                gap=0.3,
            )
        )

    def refresh(self) -> None:
        session = self.session
        positions = session.figures.gather(account_position, session.company)
        listed = {position.cic for position in positions}
        for carrier in session.book.all(Carrier):
            if carrier.cic not in listed:  # it deals only with another company, or there is no company yet
                figures = session.company and session.figures.of_account(session.company, carrier.cic)
                positions += account_position(figures) if figures else [Position(carrier)]
        unused = [
            heading
            for direction, headings in _FACTOR_HEADINGS.items()
            if not any(direction in position.factors for position in positions)
            for heading in headings
        ]
        if not any(position.lacks_pvut for position in positions):
            unused.append("Problem")
        positions.sort(key=lambda position: (position.cic, position.company))
        self.table.show_items(positions, [*session.needless_columns, *unused])
        self.table.ensure_selection()
        if any(position.lacks_pvut for position in positions):
            tell(self._note, "Where a row says “No PVUT”, its PVU counts yours as 0. Enter it under Company.", "warn")
        else:
            tell(self._note, "Factors are the next bill's. With no PVUC, the default applies.", "quiet")

    def focus_on(self, destination: Destination) -> None:
        if isinstance(destination, Carrier):
            self.table.select(lambda position: position.cic == destination.cic)
        elif isinstance(destination, BillingAccount):
            self.table.select(
                lambda position: (position.company, position.cic) == (destination.company, destination.cic)
            )

    def new(self) -> None:
        edit_record(self, self.session, "carriers")

    def _change(self) -> None:
        change_one = partial(edit_record, self, self.session, "carriers")
        change_selected(self, self.session, [position.carrier for position in self.table.selected], change_one)

    def _remove(self) -> None:
        if self.table.selected:
            remove(self, self.session, list(dict.fromkeys(position.carrier for position in self.table.selected)))

    def _merge(self) -> None:
        self.session.office.require_writable()
        present(MergeDialog(self, self.session, self.table.current.carrier))

    def _enter_letter(self) -> None:
        self.session.go(NewLetter(company=self.table.current.company, cic=self.table.current.cic))

    def _write(self) -> None:
        present(NewNoticeDialog(self, self.session, self.table.current.company, self.table.current.cic))

    def _add_up(self) -> None:
        shown: list[Position] = self.table.items
        sums = (
            counted(len({position.cic for position in shown}), "carrier"),
            counted(sum(len(position.open_cases) for position in shown), "open case"),
            f"total outstanding {dollars(total(position.outstanding for position in shown))}",
        )
        tell(self.totals, " · ".join(sums) if shown else "")

    def _show(self) -> None:
        position: Position | None = self.table.current
        book = self.session.book
        known = position is not None and position.cic in book.carriers and position.company in book.companies
        self._detail.setVisible(known)
        if position is None or not known:
            return
        figures = self.session.figures.of_account(position.company, position.cic)
        totals, next_bill = figures.totals, figures.next_bill_date
        self._name.setText(position.carrier.label + ("" if self.session.company else f" with {position.company}"))
        self._contact.setText(_contact(figures.account))
        self._money.setText(
            f"Due {dollars(totals.due)} · issued {dollars(totals.issued)} · outstanding {dollars(totals.outstanding)}"
        )
        self.timeline.show_account(figures)
        self.story.show_items(reversed(account_chronology(figures)))
        self.factors.show_sections(
            Section(
                f"{capitalized(direction)}, bill of {short_date(next_bill)}: PVU {factor.pvu_label}",
                explain_factor(factor, direction),
            )
            for direction, factor in position.factors.items()
        )
