"""The hook through which long work reports how far it is, and learns that it should stop."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

# Called with (done, total). It raises Cancelled to stop the work; a total of 0 means "unknown".
Progress = Callable[[int, int], None]


class Cancelled(Exception):
    """The clerk pressed Cancel."""


def unwatched(done: int, total: int) -> None:
    """The progress hook of work that nobody is watching."""


def watched(items: Collection[T], progress: Progress) -> Iterator[T]:
    """Each item in turn, after reporting how many are done."""
    for done, item in enumerate(items):
        progress(done, len(items))
        yield item
