"""What the window expects of a screen."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.destinations import Destination
from pvu_desk.gui.common.session import Session
from pvu_desk.rules.office_figures import Derive


class Screen(QWidget):
    # Worked out for every account before `refresh`, off the window's thread.
    needs: tuple[Derive, ...] = ()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    def refresh(self) -> None:
        raise NotImplementedError

    def focus_on(self, destination: Destination) -> None:
        """Shows a record, or a named part of the screen, that another screen sent the clerk to."""

    def unsaved(self) -> str:
        """What has been typed here and would be lost on leaving."""
        return ""

    def new(self) -> None:
        """Ctrl+N."""
