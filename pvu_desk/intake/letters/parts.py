"""What a letter's file holds: itself, or a message and all that is attached to it."""

from datetime import datetime
from enum import Enum, auto

from msgspec import Struct


class PartKind(Enum):
    MESSAGE = auto()
    TEXT = auto()
    PAGES = auto()  # a PDF or a picture
    SHEETS = auto()
    UNREAD = auto()


class Spot(Struct, frozen=True, gc=False):
    """Where a word of a PDF's text is printed."""

    start: int
    end: int
    page: int
    box: tuple[float, float, float, float]  # left, top, right and bottom, as fractions of the page


class Part(Struct, frozen=True):
    name: str
    kind: PartKind
    content: bytes = b""  # none for a message's own text
    text: str = ""  # a tab separates the cells of a table
    remark: str = ""  # what could not be read, and why
    spots: list[Spot] = []
    sent: datetime | None = None
    delivered: datetime | None = None
    within: int | None = None  # the position of the message that it is attached to
    recipients: str = ""  # of a message
