"""Credits of the first release were frozen with the office's wording, which their memos must not repeat.

These phrases are that release's, and will never change. Later credits are frozen in the carrier's wording.
"""

import re
from collections.abc import Iterable

_CITATIONS = {
    "P.U.C.O. access tariff, Toll VoIP-PSTN Traffic, Case 12-1292-TP-ATA": (
        "P.U.C.O. No. 1, Toll VoIP-PSTN Traffic, Case 12-1292-TP-ATA"
    )
}
_PHRASES = {
    r"the clerk records a reason to accept it": "the company accepts it sooner",
    r"^Reading R20: .*|; reading R\d+| \(reading R\d+\)": "",
    r"^Reading R\d+:": "How we apply the tariff:",
    r"(?<=was voided): .*": ".",
    r", before PVU Desk,": "",
    r"It was in use when the books opened, and governs .*? until superseded": "It stays in force until superseded",
    r"Accepted by the office": "Accepted",
    r"the reading “.*?” was changed": "our calculation was revised",
    r"the bill was entered again": "the bill was recalculated",
}


def current_citation(citation: str) -> str:
    """The same tariff, as it is cited now."""
    return _CITATIONS.get(citation, citation)


def reworded_for_carrier(notes: Iterable[str]) -> tuple[str, ...]:
    for phrase, instead in _PHRASES.items():
        notes = [re.sub(phrase, instead, note, flags=re.S) for note in notes]
    return tuple(note for note in dict.fromkeys(notes) if note)
