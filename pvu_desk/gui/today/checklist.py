"""The quarter's five steps on Today, each with the button that takes it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pvu_desk.display import quarter_name, some_of
from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.destinations import NewLetter
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.factor_sheet import save_factors
from pvu_desk.gui.deadlines.buttons import open_issue_dialog, remind_carriers
from pvu_desk.gui.today import dialogs
from pvu_desk.gui.widgets.basics import STRETCH, button, clear, column, label, panel, row
from pvu_desk.gui.widgets.prompts import confirm
from pvu_desk.office.checklist import Step, Task, note_all_letters_in
from pvu_desk.rules.dates import quarter_start

_NAMED = 12
_TITLES = {
    Task.BILLS: "Bills in",
    Task.LETTERS: "Letters in",
    Task.FACTORS: "Factors to billing",
    Task.CREDITS: "{closed} credits issued",
    Task.SCHEDULE: "{closed} schedule to accountant",
}


class Checklist(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.steps: list[Step] = []
        self._heading = label(scale=1.1, bold=True)
        self._cards = row(gap=0.5)
        self.setLayout(column(self._heading, self._cards, gap=0.3))

    def show_steps(self, steps: list[Step]) -> None:
        session = self._session
        self.steps = steps
        self.setVisible(bool(self.steps))
        done = sum(step.done for step in self.steps)
        self._heading.setText(f"The routine for {quarter_name(session.as_of)}: {done} of {len(self.steps)} steps done")
        following = next((step for step in self.steps if not step.done), None)
        clear(self._cards)
        for position, step in enumerate(self.steps, 1):
            self._cards.addWidget(self._card(position, step, step is following), 1)

    def _card(self, position: int, step: Step, is_next: bool) -> QWidget:
        words = _TITLES[step.task].format(closed=quarter_name(quarter_start(self._session.as_of, -1)).split()[1])
        title = label(f"{'✓' if step.done else position}  {words}", "good" if step.done else "", bold=True)
        title.setAccessibleName(f"{words}: {'done' if step.done else 'to do'}")
        buttons = [
            button(text, action, primary=is_next and place == 0)
            for place, (text, action) in enumerate(self._buttons(step).items())
        ]
        status = label(step.status, "quiet" if step.done else "")
        button_rows = [row(*buttons[start : start + 2], STRETCH, gap=0.3) for start in range(0, len(buttons), 2)]
        return panel(column(title, status, STRETCH, *button_rows, margin=0.5, gap=0.2), "card")

    def _buttons(self, step: Step) -> Buttons:
        session = self._session
        match step.task:
            case Task.BILLS:
                return {"Import bills…": partial(dialogs.import_bills, self, session)}
            case Task.LETTERS:
                buttons: Buttons = {"Enter a letter": partial(session.go, NewLetter())}
                if step.window_open:
                    buttons["Remind them"] = partial(remind_carriers, self, session, session.company)
                if step.unconfirmed:
                    buttons["All are in"] = partial(self._all_are_in, step)
                return buttons
            case Task.FACTORS:
                return {"Save the sheet…": partial(save_factors, self, session)}
            case Task.CREDITS:
                return {"Issue credits…": partial(open_issue_dialog, self, session)}
            case Task.SCHEDULE:
                return {"Save the schedule…": partial(dialogs.save_schedule, self, session)}

    def _all_are_in(self, step: Step) -> None:
        def note() -> None:
            session.act(self, lambda _: note_all_letters_in(session.office, session.company))

        session = self._session
        if not step.silent:
            note()
            return
        question = (
            f"No letter is on file from {some_of([session.carrier_label(cic) for cic in step.silent], _NAMED)}. If one "
            "came and billing missed it, the bills look right, yet a credit may be owed. Have you looked for theirs?"
        )
        confirm(self, question, {"They sent none": note}, "Go back")
