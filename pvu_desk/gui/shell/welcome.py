"""What the window shows while no office is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from pvu_desk.gui.widgets.appearance import application_picture
from pvu_desk.gui.widgets.basics import STRETCH, button, column, em, label, literal, panel, row
from pvu_desk.gui.widgets.preferences import recent_files


def _choice(text: str, explanation: str, action: Callable[[], None], primary: bool = False) -> QHBoxLayout:
    choice = button(text, action, primary)
    choice.setMinimumSize(em(12), em(2.3))
    choice.setAutoDefault(True)
    return row(choice, (label(explanation, "quiet"), 1), gap=1)


class Welcome(QWidget):
    def __init__(
        self,
        *,
        set_up: Callable[[], None],
        calculate: Callable[[], None],
        explore: Callable[[], None],
        browse: Callable[[], None],
        open_file: Callable[[Path], None],
    ) -> None:
        super().__init__()
        picture, mark = application_picture(em(8)), QLabel()
        picture.setDevicePixelRatio(2)
        mark.setPixmap(picture)
        choices = (
            _choice(
                "&Set up my office",
                "Start from this year's bills, or from Dec 29, 2011. Drop your bills and letters on this window.",
                set_up,
                primary=True,
            ),
            _choice("PVU &calculator", "Work out a PVU from a PVUC and a PVUT, with nothing to set up.", calculate),
            _choice(
                "&Explore the sample",
                "A made-up office with a quarter to close and a dispute. It never touches your own file.",
                explore,
            ),
            _choice(
                "&Open an office file…",
                "One that you or a colleague made, or that you moved from another computer.",
                browse,
            ),
        )
        recent = [button(literal(path.stem), partial(open_file, path)) for path in recent_files()[:3]]
        card = panel(
            column(
                row(
                    mark,
                    (
                        column(
                            label("PVU Desk", scale=2.1, bold=True),
                            label("VoIP factors, deadlines, credits and notices, right to the cent.", "quiet"),
                            gap=0,
                        ),
                        1,
                    ),
                    gap=1,
                ),
                *choices,
                row(label("Recent:", wrap=False), *recent, STRETCH) if recent else None,
                margin=2,
                gap=1.1,
            ),
            "card",
        )
        card.setFixedWidth(em(42))
        self.setLayout(column(STRETCH, row(STRETCH, card, STRETCH), STRETCH, STRETCH))
