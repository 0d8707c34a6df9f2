"""Standard wording, with {fields} where the facts go."""

import re
from collections.abc import Mapping

from pvu_desk.display import MONTHS, listed
from pvu_desk.problems import Refusal
from pvu_desk.resources import RESOURCES

_FIELD = re.compile(r"\{([^{}\n]*)\}")
_LONG_MONTHS = {name[:3]: name for name in MONTHS}
_IN_EVERY_NOTICE = ("company", "carrier", "account", "tariff", "direction", "pvuc_name", "pvut_name", "date")


def shipped_wording(kind: str) -> str:
    return (RESOURCES / "wording" / f"{kind}.txt").read_text("utf-8")


def fields_of(kind: str) -> list[str]:
    return list(dict.fromkeys([*_IN_EVERY_NOTICE, *_FIELD.findall(shipped_wording(kind))]))


def check_wording(kind: str, wording: str) -> None:
    if not wording.strip():
        raise Refusal("The wording is empty.")
    if unknown := [f"{{{name}}}" for name in dict.fromkeys(_FIELD.findall(wording)) if name not in fields_of(kind)]:
        raise Refusal(
            f"This notice has no field {listed(unknown, 'or')}. Its fields are: {', '.join(fields_of(kind))}."
        )


def fill(wording: str, facts: Mapping[str, str]) -> str:
    """One pass, so that a brace in a carrier's name stays a brace."""
    if not facts.get("clause"):
        wording = wording.replace(", {clause}", "")
    text = _FIELD.sub(lambda field: with_long_dates(facts.get(field[1], field[0])), wording)
    lines = (re.sub(" {2,}", " ", line).strip(" ") for line in text.splitlines())
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def with_long_dates(text: str) -> str:
    """The rules' own sentences abbreviate months, and a letter does not."""
    return re.sub(r"\b[A-Z][a-z]{2}(?= \d{1,2}, \d{4}\b)", lambda month: _LONG_MONTHS.get(month[0], month[0]), text)
