"""A head start on opening an office. It imports little, so that the file is read while the rest loads."""

from pathlib import Path

from pvu_desk.store.fetching import Fetch as Fetch


def begin_reading(path: Path) -> Fetch:
    return Fetch(path.resolve())
