"""Stand-ins for released names. A file is no longer read ahead: `Office.open` does all the work."""

from pathlib import Path

from pvu_desk.store import formats


class Fetch:
    def __init__(self, path: Path) -> None:
        self.path = path

    def require_sound(self) -> None:
        formats.verify(self.path)

    def wait(self) -> None:
        """There is nothing to wait for."""


def begin_reading(path: Path) -> Fetch:
    return Fetch(path.resolve())
