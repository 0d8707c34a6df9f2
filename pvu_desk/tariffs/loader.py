"""Tariffs to and from TOML text. A broken or contradictory tariff is refused with every cause."""

import re
import tomllib
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Any

from pvu_desk.display import listed, short_date
from pvu_desk.problems import Problem, Refusal
from pvu_desk.tariffs.contradictions import contradictions
from pvu_desk.tariffs.tariff import Revision, Tariff
from pvu_desk.tariffs.terms import RULES, Rule, RuleValue

# TOML has no null, and a revision must be able to lift a limit or a date.
NONE = "none"


def load_tariff(text: str) -> Tariff:
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Refusal(f"This is not a tariff file: {error}.") from None
    problems = list(_heading_problems(data))
    entries = data.get("revisions")
    if not isinstance(entries, list) or not entries or not all(isinstance(entry, dict) for entry in entries):
        raise Refusal([*problems, Problem("A tariff needs at least one revision, its first filing.")])
    revisions = tuple(_revision(entry, position, problems) for position, entry in enumerate(entries, 1))
    if not problems:
        problems += [
            Problem(
                f"It must take effect after the revision before it ({short_date(earlier.effective)}).", _place(later)
            )
            for earlier, later in pairwise(revisions)
            if later.effective <= earlier.effective
        ]
    if problems:
        raise Refusal(problems)
    tariff = Tariff(data["id"], data["name"], data["citation"], revisions)
    causes: dict[str, str] = {}
    for revision, terms in zip(revisions, tariff.editions, strict=True):
        for cause in contradictions(terms, tariff.factor_directions):
            causes.setdefault(cause, _place(revision))
    if causes:
        raise Refusal(Problem(cause, place) for cause, place in causes.items())
    return tariff


def dump_tariff(tariff: Tariff) -> str:
    import tomli_w

    def entry(revision: Revision, key: str) -> dict[str, RuleValue]:
        parts: dict[str, RuleValue] = {}
        if key in revision.values:
            parts["value"] = NONE if revision.values[key] is None else revision.values[key]
        if key in revision.clauses:
            parts["clause"] = revision.clauses[key]
        return parts

    revisions = [
        {
            "effective": revision.effective,
            **({"issued": revision.issued} if revision.issued else {}),
            "title": revision.title,
            "rules": {key: parts for key in RULES if (parts := entry(revision, key))},
        }
        for revision in tariff.revisions
    ]
    return tomli_w.dumps({"id": tariff.id, "name": tariff.name, "citation": tariff.citation, "revisions": revisions})


def checked(tariff: Tariff) -> Tariff:
    """A draft, held to the same loader as any file."""
    return load_tariff(dump_tariff(tariff))


def _place(revision: Revision) -> str:
    return f"Revision of {short_date(revision.effective)}"


def _heading_problems(data: dict[str, Any]) -> Iterator[Problem]:
    for key in sorted(data.keys() - {"id", "name", "citation", "revisions"}):
        yield Problem(f"“{key}” is not a part of a tariff.")
    for key, words in (("id", "short name (id)"), ("name", "name"), ("citation", "citation")):
        if not isinstance(data.get(key), str) or not data[key].strip():
            yield Problem(f"The tariff needs a {words}.")
        elif key == "id" and not re.fullmatch(r"[a-z0-9][a-z0-9-]*", data[key]):
            yield Problem("The short name (id) may hold only lowercase letters, digits and hyphens.")


def _revision(entry: dict[str, Any], position: int, problems: list[Problem]) -> Revision:
    place = f"Revision {position}"
    problems += [
        Problem(f"“{key}” is not a part of a revision.", place)
        for key in sorted(entry.keys() - {"effective", "issued", "title", "rules"})
    ]
    effective = entry.get("effective")
    if not _is_date(effective):
        problems.append(Problem("It needs an effective date.", place))
    if "issued" in entry and not _is_date(entry["issued"]):
        problems.append(Problem("The day it was issued must be a date.", place))
    rules = entry.get("rules", {})
    if not isinstance(rules, dict):
        problems.append(Problem("Its rules must be a table.", place))
        rules = {}
    values: dict[str, RuleValue] = {}
    clauses: dict[str, str] = {}
    for key, parts in rules.items():
        if key not in RULES:
            problems.append(Problem(f"“{key}” is not a rule that PVU Desk knows.", place))
            continue
        rule_place = f"{place}, {RULES[key].group}: {RULES[key].label}"
        if not isinstance(parts, dict) or parts.keys() - {"value", "clause"}:
            problems.append(Problem("A rule has a value and a clause, and nothing else.", rule_place))
            continue
        if "clause" in parts:
            clauses[key] = str(parts["clause"])
        if "value" in parts:
            try:
                values[key] = _value(RULES[key], parts["value"])
            except ValueError as error:
                problems.append(Problem(f"“{parts['value']}” is not valid: it must be {error}.", rule_place))
    return Revision(effective or date.min, str(entry.get("title", "")), values, clauses, entry.get("issued"))


def _is_date(value: object) -> bool:
    return type(value) is date and 1950 <= value.year < 2200


def _value(rule: Rule, value: Any) -> RuleValue:
    if value == NONE and rule.kind in ("count", "date"):
        return None
    fits, expected = {
        "flag": (isinstance(value, bool), "true or false"),
        "clause": (value is True, "left out; this rule has only a clause"),
        "count": (type(value) is int and 0 <= value <= rule.most, f"a whole number from 0 to {rule.most}"),
        "date": (_is_date(value), "a date"),
        "text": (isinstance(value, str) and bool(value.strip()), "some text"),
        "choice": (isinstance(value, str) and value in rule.choices, listed(list(rule.choices), "or")),
    }[rule.kind]
    if not fits:
        raise ValueError(expected)
    checked: RuleValue = next((choice for choice in rule.choices if choice == value), value)
    return checked
