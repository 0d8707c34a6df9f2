"""Finding our companies, and the carriers on file, under the names that other people's files use."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from pvu_desk.records.book import Book
from pvu_desk.records.facts import Company, Rate
from pvu_desk.records.values import folded, parse_code

_LEGAL_WORDS = {"the", "co", "company", "inc", "incorporated", "corp", "corporation", "llc", "lp", "ltd"}
_NAME_THEN_CODE = re.compile(
    r"(?P<name>.*[^\W\d_].*?)\s*(?:[(\[]|\s[-–]\s)\s*(?:CIC\s*)?(?P<code>\d{3,4})\s*[)\]]?", re.I
)
_CODE_THEN_NAME = re.compile(r"(?:CIC\s*)?(?P<code>\d{4})\s*[-–:\s]\s*(?P<name>[^\W\d_].+)", re.I)
_STATES = {
    "al": "alabama", "ak": "alaska", "az": "arizona", "ar": "arkansas", "ca": "california", "co": "colorado",
    "ct": "connecticut", "de": "delaware", "fl": "florida", "ga": "georgia", "hi": "hawaii", "id": "idaho",
    "il": "illinois", "in": "indiana", "ia": "iowa", "ks": "kansas", "ky": "kentucky", "la": "louisiana",
    "me": "maine", "md": "maryland", "ma": "massachusetts", "mi": "michigan", "mn": "minnesota", "ms": "mississippi",
    "mo": "missouri", "mt": "montana", "ne": "nebraska", "nv": "nevada", "nh": "newhampshire", "nj": "newjersey",
    "nm": "newmexico", "ny": "newyork", "nc": "northcarolina", "nd": "northdakota", "oh": "ohio", "ok": "oklahoma",
    "or": "oregon", "pa": "pennsylvania", "ri": "rhodeisland", "sc": "southcarolina", "sd": "southdakota",
    "tn": "tennessee", "tx": "texas", "ut": "utah", "vt": "vermont", "va": "virginia", "wa": "washington",
    "wv": "westvirginia", "wi": "wisconsin", "wy": "wyoming", "dc": "districtofcolumbia",
}  # fmt: skip


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """“Cedar Tel. Co., Inc.” and “CEDAR TELEPHONE” give the same."""
    words = (folded(word) for word in re.split(r"[\s,]+", name))
    return "".join("telephone" if word == "tel" else word for word in words if word not in _LEGAL_WORDS)


@lru_cache(maxsize=4096)
def code_and_name(label: str) -> tuple[str, str] | None:
    """Of a carrier written as “Example Tel (0288)” or “0288 - Example Tel”."""
    found = _NAME_THEN_CODE.fullmatch(label) or _CODE_THEN_NAME.fullmatch(label)
    return (found["code"], found["name"].strip()) if found else None


def state_key(text: str) -> str:
    return _STATES.get(folded(text), folded(text))


def state_code(text: str) -> str:
    """“Washington” gives “WA”."""
    return next((code.upper() for code, name in _STATES.items() if name == state_key(text)), text)


def is_state(text: str) -> bool:
    return state_key(text) in _STATES.values()


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A name that two records share names neither."""
    found: dict[str, str] = {}
    for name, key in pairs:
        found[name] = key if found.get(name, key) == key else ""
    return {name: key for name, key in found.items() if name and key}


class Names:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._companies = _unique((plain_name(name), name) for name in book.companies)
        self._company_ocns = _unique((company.ocn, name) for name, company in book.companies.items())
        self._carriers = _unique((plain_name(carrier.carrier), cic) for cic, carrier in book.carriers.items())
        self._other_codes = _unique(
            (parse_code(code), cic)
            for cic, carrier in book.carriers.items()
            for code in (carrier.ocn, *carrier.former_cics.split())
        )
        self._elements = {folded(rate.element) for rate in book.all(Rate) if rate.unit != "month"}

    @property
    def knows_company_ocns(self) -> bool:
        return bool(self._company_ocns)

    def company(self, text: str) -> Company | None:
        companies = self.book.companies
        if text in companies:
            return companies[text]
        return companies.get(self._companies.get(plain_name(text)) or self._company_ocns.get(parse_code(text), ""))

    def similar_company(self, text: str) -> str:
        name = plain_name(text)
        close = [ours for ours in self._companies if ours in name] or get_close_matches(name, self._companies, 1, 0.9)
        return self._companies[close[0]] if close else ""

    def carrier(self, text: str) -> str:
        """The CIC of the carrier with this CIC, OCN or name; blank if there is none."""
        if text in self.book.carriers:
            return text
        code = parse_code(text)
        return (
            code
            if code in self.book.carriers
            else self._other_codes.get(code) or self._carriers.get(plain_name(text), "")
        )

    def has_element(self, text: str) -> bool:
        """Whether a rate by the minute is on file under this name."""
        return folded(text) in self._elements

    def tariff(self, text: str) -> str:
        return next(
            (key for key, tariff in self.book.tariffs.items() if folded(text) in (folded(key), folded(tariff.name))),
            text,
        )
