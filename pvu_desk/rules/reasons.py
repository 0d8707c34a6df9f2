"""Why a figure or a status is what it is: a sentence, the tariff's clause, and our reading where it leaves a choice."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.rules.readings import READINGS, Reading


class Reason(Struct, frozen=True):
    text: str
    clause: str = ""
    reading: Reading | None = None
    carrier_text: str = ""  # what a carrier is told instead, where `text` is for the office alone

    def __str__(self) -> str:
        return _with_authority(self.text, self.clause)

    @property
    def for_carrier(self) -> str:
        return _with_authority(self.carrier_text or self.text, self.clause)

    @property
    def with_reading_number(self) -> str:
        """For a page that lists the readings at its end, and for the command line."""
        return _with_authority(self.text, self.clause, f"reading {self.reading}" if self.reading else "")

    def preceded_by(self, sentence: str) -> "Reason":
        carrier_text = self.carrier_text and f"{sentence} {self.carrier_text}"
        return replace(self, text=f"{sentence} {self.text}", carrier_text=carrier_text)

    def followed_by(self, sentence: str) -> "Reason":
        carrier_text = self.carrier_text and f"{self.carrier_text} {sentence}"
        return replace(self, text=f"{self.text} {sentence}", carrier_text=carrier_text)


def readings_used(reasons: Iterable[Reason]) -> list[str]:
    """Spelled out, for a reader who has only the page in hand."""
    return [f"Reading {reading}: {READINGS[reading]}" for reading in _readings_of(reasons)]


def readings_for_carrier(reasons: Iterable[Reason]) -> list[str]:
    """When our books opened is none of a carrier's business."""
    readings = (reading for reading in _readings_of(reasons) if reading != Reading.OPENING_THE_BOOKS)
    return [f"How we apply the tariff: {READINGS[reading]}" for reading in readings]


def _readings_of(reasons: Iterable[Reason]) -> list[Reading]:
    used = {reason.reading for reason in reasons}
    return [reading for reading in Reading if reading in used]


def _with_authority(text: str, *authorities: str) -> str:
    cited = "; ".join(filter(None, authorities))
    return f"{text} ({cited})" if cited else text
