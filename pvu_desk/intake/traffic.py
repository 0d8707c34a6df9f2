"""What a file says that some minutes are."""

from enum import StrEnum

from pvu_desk.records.values import folded


class TrafficKind(StrEnum):
    """A jurisdiction, or one of the two other things that a line of a bill can be."""

    UNSTATED = ""
    INTRASTATE = "intrastate"
    INTERSTATE = "interstate"
    LOCAL = "local"
    UNKNOWN = "unknown"  # the billing system could not tell the jurisdiction
    VOIP = "voip"  # intrastate, and billed at the interstate rate
    OTHER = "other"  # not billed by the minute


def jurisdiction_of(text: str) -> TrafficKind:
    """Intrastate, interstate (international too), local or unknown; unstated for a word that is none of these."""
    word = folded(text)
    if "interstate" in word or word in ("inter", "international", "intl", "federal"):
        return TrafficKind.UNSTATED if "intrastate" in word else TrafficKind.INTERSTATE
    if "intrastate" in word or word in ("intra", "intralata", "state"):
        return TrafficKind.INTRASTATE
    if word in ("local", "eas", "intramta"):
        return TrafficKind.LOCAL
    if word in ("unknown", "unk", "indeterminate", "undetermined", "unidentified"):
        return TrafficKind.UNKNOWN
    return TrafficKind.UNSTATED
