"""What the words on a bill's line say of its traffic, in whichever column they stand."""

import re
from functools import lru_cache

from msgspec import Struct

from pvu_desk.records.values import BadValue, folded

# Each is a trait, its value and the words for it. A denial stands before what it denies.
_ANYWHERE = (
    ("voip", "no", r"(non|not) ?(voip|ip|pvu)( pstn)?|tdm|traditional"),
    ("voip", "yes", r"(toll )?voip( ?pstn)?|pvu"),
    ("service", "ordinary", r"(non|not) ?(8yy|8xx|800|toll ?free|tf)|1 ?\+|1 plus|one plus"),
    ("service", "toll-free", r"8yy|8xx|800|toll ?free"),
    ("jurisdiction", "intrastate", r"intra ?state|intra(?! ?(mta|lata))"),
    ("jurisdiction", "interstate", r"inter ?state|inter(?! ?(mta|lata|office))"),
    ("direction", "originating", r"originating|orig"),
    ("direction", "terminating", r"terminating|^term"),
    ("correction", "yes", r"adj|adjustments?|corrections?|re ?bill(ed)?|reversal|prior (period|month)|back ?bill(ed)?"),
    ("credit", "yes", r"cr|credits?"),
)
# In an element's name these mean something else: Local Switching, Transport Termination.
_IN_A_LABEL = (
    ("credit", "no", r"dr|db|debits?"),
    ("service", "toll-free", r"tf|888|877|866"),
    ("service", "ordinary", r"ordinary|ddd|mts|sent paid"),
    ("jurisdiction", "local", r"local|eas|intra ?mta"),
    ("jurisdiction", "interstate", r"international|intl|federal"),
    ("jurisdiction", "unknown", r"unknown|unk|indeterminate|undetermined|unidentified"),
    ("jurisdiction", "intrastate", r"^intra ?lata|^state$"),
    ("direction", "originating", r"o|originate|originated|origination|org|out|outbound|outgoing"),
    ("direction", "terminating", r"t|terms?|terminate|terminated|termination|trm|^in$|inbound|incoming"),
)
_TRAILING_TERM = (("direction", "terminating", r"term$"),)
_FILLER = re.compile(
    r"\b(switched|access|toll|usage|traffic|calls?|minutes?|mous?|fg ?[abcd]|feature group [abcd]|int(er|ra) ?lata|"
    r"pstn|regular|standard|current|normal|rated|billed|jurisdiction|charges?|long distance|ld|n a)\b"
)
_NOT_MINUTES = re.compile(
    r"\b(quer(y|ies)|dips?|data ?base|lidb|month(ly)?|mrc|nrc|(non ?)?recurring|late|tax(es)?|fees?|interest|"
    r"penalty|entrance|direct trunk(ed)?|dedicated|special access|channel|ds ?[013]|picc|orders?|installation|"
    r"balance|payments?)\b"
)
_PER_MINUTE = re.compile(
    r"\b(switching|transport|common line|ccl|ls ?[12]?|tst|tsf|interconnection|surcharge|tandem sw\w*|trunk port)\b"
)
_UNITS = (
    ("100 minutes", r"\b(100|hundred) ?(access )?(min|mou)|per (100|hundred)\b|^(100|cmou)$"),
    ("minute-mile", r"(min\w*|mou) ?(per )?mi(les?)?\b|per mile|^miles?$"),
    ("minute", r"^(per )?(access )?(min|mins|minutes?( of use)?|mous?)$"),
)
_COUNTED_UNITS = re.compile(r"\b(each|ea|mo|months?|circuits?|ckt|lines?|ports?|trunks?|flat|calls?|messages?|msg)\b")


class Label(Struct, frozen=True):
    traits: dict[str, str]
    rest: str  # what is left of the text


def _spaced(text: str) -> str:
    """Lower case, with a space for each mark, so that positions stay those of the text."""
    return re.sub(r"[^a-z0-9+]", " ", re.sub(r"[A-Z]", lambda letter: letter[0].lower(), text))


def _words(text: str) -> str:
    return " ".join(_spaced(text).split())


def _take(text: str, vocabulary: tuple[tuple[str, str, str], ...]) -> Label:
    traits: dict[str, str] = {}
    rest = text
    for trait, value, words in vocabulary:
        pattern = re.compile(rf"(?<![a-z0-9])(?:{words})(?![a-z0-9])")
        while found := pattern.search(_spaced(rest)):
            if traits.setdefault(trait, value) != value:
                raise BadValue(f"“{text}” is both {traits[trait]} and {value}.")
            rest = rest[: found.start()] + " " * len(found[0]) + rest[found.end() :]
    return Label(traits, rest)


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label:
    """`rest` holds the words that are not known."""
    label = _take(" ".join(text.split()), _ANYWHERE + _IN_A_LABEL)
    return Label(label.traits, " ".join(_FILLER.sub(" ", _words(label.rest)).split()))


@lru_cache(maxsize=4096)
def read_element(text: str, with_direction: bool = False) -> Label:
    """`rest` is the element's own name."""
    label = _take(" ".join(text.split()), _ANYWHERE + _TRAILING_TERM if with_direction else _ANYWHERE)
    if not label.traits:
        return label
    name = re.sub(r"[(\[][\s,/-]*[)\]]", " ", label.rest)
    return Label(label.traits, " ".join(name.split()).strip(" -–,/:_"))


@lru_cache(maxsize=4096)
def is_not_minutes(text: str) -> bool:
    """A query, a monthly charge, a fee or a tax."""
    return bool(_NOT_MINUTES.search(_words(text)))


def is_per_minute_element(text: str) -> bool:
    return bool(_PER_MINUTE.search(_words(text))) and not is_not_minutes(text)


@lru_cache(maxsize=4096)
def unit_in(text: str) -> str:
    """The unit of a per-minute rate that the text names, if it names one."""
    return next((unit for unit, pattern in _UNITS if re.search(pattern, _words(text))), "")


def counts_other_things(unit: str) -> bool:
    return is_not_minutes(unit) or bool(_COUNTED_UNITS.search(_words(unit)))


def flag_in(text: str, column: str) -> bool | None:
    """Under a heading such as DR/CR, a letter or a sign is enough."""
    word = folded(text)
    if column == "credit_flag" and (mark := word or text.strip()) in ("c", "-", "d", "+"):
        return mark in ("c", "-")
    if word in ("y", "yes", "true", "t", "1", "x", "v"):
        return True
    return False if word in ("", "n", "no", "false", "f", "0") else None
