"""The Windows tab of Deadlines: the windows as pictures, and under them who made the chosen one."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from pvu_desk.display import dollars, short_date
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.deadlines.window_pictures import (
    OUTCOME_MARKS,
    OUTCOME_TONES,
    QuarterStrip,
    WindowCard,
    window_days,
    window_title,
)
from pvu_desk.gui.notices.notice_dialog import write_batch
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, panel, row, scrolling
from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.records.kinds import NoticeKind
from pvu_desk.rules.deadlines.reach_back import ReachBack
from pvu_desk.rules.deadlines.window_responses import Outcome, WindowAnswer, WindowResponses, responses_by_window

_MONEY_COLUMNS: dict[str, Callable[[ReachBack], Decimal]] = {
    "By the default": lambda money: money.at_default,
    "By the letter": lambda money: money.by_letter,
    "Reached back": lambda money: money.credit,
}


def _amount(part: Callable[[ReachBack], Decimal], answer: WindowAnswer) -> Decimal | None:
    return part(answer.money) if answer.money.bills else None


def _meaning(responses: WindowResponses) -> str:
    window, money = responses.window, responses.money
    if not window.is_first:
        return "An update is optional. With no letter the last factor stays. A late letter waits for the next window."
    if responses.settled:
        return "This deadline passed before your books opened, so nothing is due on it."
    if window.reach is None:
        return "The factor starts after this deadline, so a timely letter has no earlier bills to reach."
    bills = f"bills dated through {short_date(window.closes)}, for usage from {short_date(window.reach)}"
    if not money.bills:
        return f"Only a timely letter reaches the {bills}. None of them is on file."
    return (
        f"The credit on {bills}, is {dollars(money.credit)}: {dollars(money.at_default)} by the default "
        f"and {dollars(money.by_letter)} by carriers' letters."
    )


class WindowsTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.cards: list[WindowCard] = []
        self.chosen: WindowResponses | None = None
        self._card_row = row(gap=0.5)
        self._card_area = scrolling(panel(self._card_row))
        self.strip = QuarterStrip()
        self._strip_card = panel(column(self.strip, margin=0.5), "card")
        self._heading = label(bold=True, wrap=False)
        self.meaning = label(tone="quiet")
        self.table = DataTable(
            "Carriers in the window", self._cols(), key=lambda answer: (answer.company, answer.cic, answer.window)
        )
        self._settled = QCheckBox("Show deadlines from before the books opened")
        self._remind = button("Remind them", self._write_reminders)
        self._letter = button("Show the letter", self._show_letter)
        self.setLayout(
            column(
                self._card_area,
                self._strip_card,
                row(self._heading, STRETCH, self._remind, self._letter, self.table.search_box()),
                (self.table, 1),
                row((self.meaning, 1), self._settled),
                margin=0.5,
                gap=0.35,
            )
        )
        self._settled.toggled.connect(session.refresh_screen)
        self.strip.picked.connect(self.choose)
        self.table.opened.connect(guarded(self, self._show_letter))
        self.table.chosen.connect(self._offer_letter)

    def _cols(self) -> list[Col]:
        return [
            Col("Carrier", lambda answer: self._session.carrier_label(answer.cic), gives_way=True),
            Col("Company", lambda answer: answer.company, gives_way=True),
            Col("Direction", lambda answer: LETTER_DIRECTIONS[answer.window.direction]),
            Col("Last day", lambda answer: answer.window.closes, "date"),
            Col(
                "Result",
                lambda answer: f"{OUTCOME_MARKS[answer.outcome]} {answer.outcome.value}",
                tone=lambda answer: OUTCOME_TONES[answer.outcome],
            ),
            Col("Received", lambda answer: answer.judged and answer.judged.letter.received, "date"),
            Col("PVUC", lambda answer: answer.pvuc, "percent"),
            *(Col(heading, partial(_amount, part), "money") for heading, part in _MONEY_COLUMNS.items()),
            Col("Problem", lambda answer: "No rate" if answer.money.lacks_rate else "", tone=lambda _: "bad"),
        ]

    def refresh(self) -> None:
        session = self._session
        found = responses_by_window(session.figures, session.company)
        self._settled.setVisible(any(responses.settled for responses in found))
        found = [responses for responses in found if self._settled.isChecked() or not responses.settled]
        quarters = [responses for responses in found if not responses.window.is_first]
        pending = [responses for responses in found if responses.window.closes >= session.as_of]
        coming = next((responses for responses in pending if not responses.window.is_first), None)
        cards = [responses for responses in found if responses.window.is_first or responses is coming]
        self._show_cards(sorted(cards, key=lambda responses: responses.window.closes < session.as_of))
        self.strip.show_windows(quarters)
        self._strip_card.setVisible(any(responses.answers for responses in quarters))
        as_before = [responses for responses in found if self.chosen and responses.window == self.chosen.window]
        self.choose(next(iter(as_before or pending or found[-1:]), None))

    def choose(self, responses: WindowResponses | None) -> None:
        self.chosen = responses
        for card in self.cards:
            card.setChecked(card.responses is responses)
        self.strip.mark(responses)
        self._heading.setText(f"{window_title(responses)}: {window_days(responses)}" if responses else "")
        self.meaning.setText(_meaning(responses) if responses else "")
        self._remind.setVisible(bool(responses and Outcome.AWAITED in responses.tally))
        self.table.empty = self._why_empty(responses)
        answers = responses.answers if responses else []
        order = list(Outcome)
        self.table.show_items(sorted(answers, key=lambda answer: order.index(answer.outcome)), self._needless(answers))
        self.table.ensure_selection()

    def _why_empty(self, responses: WindowResponses | None) -> str:
        if responses is None:
            return "There is no window for letters." if self._session.book.companies else "Add your company first."
        if responses.window.closes < self._session.as_of and self._session.book.carriers:
            return "No bill or letter of that time is counted."
        return "Add a carrier to see who makes this window."

    def _needless(self, answers: list[WindowAnswer]) -> list[str]:
        shown = {
            "Direction": not any(answer.window.is_first for answer in answers),
            "Last day": len({answer.window.closes for answer in answers}) > 1,
            **dict.fromkeys(("Received", "PVUC"), any(answer.judged for answer in answers)),
            "Problem": any(answer.money.lacks_rate for answer in answers),
            **dict.fromkeys(_MONEY_COLUMNS, any(answer.money.bills for answer in answers)),
        }
        return [*self._session.needless_columns, *(heading for heading, wanted in shown.items() if not wanted)]

    def _show_cards(self, shown: list[WindowResponses]) -> None:
        session = self._session
        clear(self._card_row)
        self.cards = [
            WindowCard(responses, session.as_of, "" if session.company else self._whose(responses))
            for responses in shown
        ]
        for card in self.cards:
            card.clicked.connect(guarded(self, partial(self.choose, card.responses)))
            self._card_row.addWidget(card)
            card.show()
        self._card_area.setVisible(bool(shown))
        self._fit_cards()

    def _whose(self, responses: WindowResponses) -> str:
        everyone = len(responses.companies) == len(self._session.book.companies)
        return "All companies" if everyone else ", ".join(responses.companies)

    def _fit_cards(self) -> None:
        """More cards than fit scroll sideways, and the scroll bar needs its own room."""
        needed = self._card_row.minimumSize()
        bar = self._card_area.horizontalScrollBar().sizeHint().height()
        self._card_area.setFixedHeight(needed.height() + (bar if needed.width() > self._card_area.width() else 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_cards()

    def _write_reminders(self) -> None:
        write_batch(self, self._session, NoticeKind.REQUEST, self._session.company)

    def _offer_letter(self) -> None:
        self._letter.setEnabled(bool(self.table.current and self.table.current.judged))

    def _show_letter(self) -> None:
        if (answer := self.table.current) and answer.judged:
            self._session.go(answer.judged.letter)
