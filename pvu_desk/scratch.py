"""Folders for files that need last only until the program ends."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp


@cache
def _root() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="pvu-desk-", ignore_cleanup_errors=True)


def scratch_folder() -> Path:
    """A new, empty one."""
    return Path(mkdtemp(dir=_root().name))
