"""The hook through which long work reports how far it is, and learns that it should stop."""

from collections.abc import Callable

# Called with (done, total). It raises Cancelled to stop the work; a total of 0 means "unknown".
Progress = Callable[[int, int], None]


class Cancelled(Exception):
    """The clerk pressed Cancel."""


def unwatched(done: int, total: int) -> None:
    """The progress hook of work that nobody is watching."""
