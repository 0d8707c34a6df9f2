"""The columns of a detailed bill that are known by their values. Missing one would count the wrong minutes."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from pvu_desk.intake.files.cells import cell_at
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.tables.labels import flag_in, is_per_minute_element, read_element, read_label, unit_in
from pvu_desk.intake.tables.targets import UNUSED, Target
from pvu_desk.records.values import BadValue, folded

LABELS = ("direction", "jurisdiction", "service", "traffic")
FLAGS = {
    "voip_flag": ("voip", "yes", "no"),
    "toll_free_flag": ("service", "toll-free", "ordinary"),
    "credit_flag": ("credit", "yes", "no"),
}
# What a column holds if it has a flag's heading and figures under it.
_FIGURES_INSTEAD = {"voip_flag": "billed_voip_minutes", "credit_flag": "credit_amount"}
ELEMENTS = ("element", "directed_element")
DETAILS = ("detail", "ban")
_QUANTITIES = ("quantity", "qty", "units", "billedunits", "billedquantity", "billedqty", "usage", "volume")
_LOOSE_ELEMENTS = ("description", "facility", "chargedescription", "charge", "item")
_ELEMENT = Target("element")
_LETTER = re.compile(r"[A-Za-z]")
_SAMPLE_ROWS = 600


class Sample:
    """A sheet's first rows, and others from all through it, since an export may be sorted by jurisdiction."""

    def __init__(self, sheet: Sheet, heading_row: int) -> None:
        first = heading_row + 1
        later = sheet.rows[first + _SAMPLE_ROWS :: len(sheet.rows) // _SAMPLE_ROWS + 1]
        # A column that marks credits may be blank on all but one row.
        credits = (row for row in islice(sheet.rows, first + _SAMPLE_ROWS, None) if "CR" in row or "Credit" in row)
        rows = [*sheet.rows[first : first + _SAMPLE_ROWS], *later, *islice(credits, 1)]
        self.rows = [row for row in rows if len(row) > 2 and row != sheet.rows[heading_row]]

    def values(self, position: int) -> list[str]:
        return [text for row in self.rows if (text := cell_at(row, position))]

    def names_elements(self, position: int) -> bool:
        values = self.values(position)
        elements = {value for value in set(values) if is_per_minute_element(value)}
        return sum(value in elements for value in values) * 3 > len(values)

    def traits(self, position: int) -> set[str]:
        """What the column says of its lines, if most of its values are labels."""
        values = self.values(position)
        if not _LETTER.search("".join(values)):
            return set()
        known = {}
        for value in set(values):
            with suppress(BadValue):
                if len(value) < 60 and not (label := read_label(value)).rest:
                    known[value] = label.traits
        if sum(value in known for value in values) * 2 <= len(values) or not any(map(_LETTER.search, known)):
            return set()
        # “Local” or “Unknown” alone may be anything.
        return {
            trait for traits in known.values() for trait, value in traits.items() if value not in ("local", "unknown")
        }


def corrected_by_values(sample: Sample, headings: Sequence[str], by_heading: Sequence[Target]) -> list[Target]:
    """Corrects the targets that the headings alone gave."""
    targets = list(by_heading)
    names = [folded(heading) for heading in headings]
    if "intrastate_minutes" in headings and "element" in headings and "route" in headings:
        return targets
    for position, heading in enumerate(headings):
        if targets[position].name == "voip_flag" and re.search("%|pct|percent", heading, re.I):
            targets[position] = _unless_taken(Target("billed_pvu"), targets)
    _find_element(sample, names, targets)
    _find_labels(sample, targets)
    _find_minutes(sample, names, targets)
    return targets


def _unless_taken(target: Target, targets: Sequence[Target]) -> Target:
    return UNUSED if target in targets else target


def _find_element(sample: Sample, names: Sequence[str], targets: list[Target]) -> None:
    if _ELEMENT in targets:
        position = targets.index(_ELEMENT)
        if names[position] not in _LOOSE_ELEMENTS or sample.names_elements(position):
            return
        targets[position] = UNUSED
    for position, target in enumerate(targets):
        if target.name in ("", "service", "traffic") and sample.names_elements(position):
            targets[position] = _ELEMENT
            return


def _find_labels(sample: Sample, targets: list[Target]) -> None:
    traits_at = {
        position: sample.traits(position)
        for position, target in enumerate(targets)
        if target.name in ("", *LABELS, *FLAGS)
    }
    for position, traits in traits_at.items():
        name = targets[position].name
        if name in FLAGS:
            values = sample.values(position)
            if not traits and sum(flag_in(value, name) is None for value in values) * 2 > len(values):
                targets[position] = _unless_taken(Target(_FIGURES_INSTEAD.get(name, "")), targets)
        elif "jurisdiction" in traits and Target("jurisdiction") not in targets and "direction" not in traits:
            targets[position] = Target("jurisdiction")
        elif not name and traits - {"direction"}:
            targets[position] = Target("traffic")
    if any(target.name == "direction" or target.direction for target in targets):
        return
    for position, traits in traits_at.items():
        if "direction" in traits and (targets[position] or any(len(value) > 3 for value in sample.values(position))):
            targets[position] = Target("direction")
            return
    if _ELEMENT in targets:
        position = targets.index(_ELEMENT)
        with suppress(BadValue):
            if any("direction" in read_element(value).traits for value in set(sample.values(position))):
                targets[position] = Target("directed_element")


def _find_minutes(sample: Sample, names: Sequence[str], targets: list[Target]) -> None:
    """“Quantity” is minutes only among per-minute elements; otherwise the sheet is one of facilities."""
    for position, name in enumerate(names):
        if name in (*_QUANTITIES, "unit") and targets[position].name in ("", "unit"):
            values = sample.values(position)
            in_words = sum(bool(_LETTER.search(value)) for value in values) * 2 > len(values)
            targets[position] = Target("unit") if in_words and name.startswith("unit") else UNUSED
    taken = [target.name for target in targets]
    if "intrastate_minutes" in taken:
        return
    by_minute = any(
        (name in ELEMENTS and sample.names_elements(position))
        or (name == "unit" and any(map(unit_in, sample.values(position))))
        or (name in LABELS and sample.traits(position) & {"voip", "service"})
        for position, name in enumerate(taken)
    )
    if by_minute and {"direction", "directed_element"} & set(taken):
        for position, name in enumerate(names):
            if name in _QUANTITIES and not targets[position]:
                targets[position] = Target("intrastate_minutes")
                return


def needed_columns(sample: Sample, guessed: Sequence[str], chosen: Sequence[str]) -> dict[int, str]:
    """The columns that were set aside although they keep minutes apart, each with what it should be taken as."""
    needed = {}
    for position, (guess, target) in enumerate(zip(guessed, chosen, strict=False)):
        if guess in ELEMENTS:
            lost = not set(ELEMENTS) & set(chosen) and len(set(sample.values(position))) > 1
        elif guess in LABELS:
            lost = target not in (*LABELS, *FLAGS) and bool(sample.traits(position) - {"correction"})
        else:
            lost = guess in ("voip_flag", "credit_flag") and target in ("", *DETAILS)
        if lost:
            needed[position] = guess
    return needed


def repeating_column(sample: Sample, guessed: Sequence[str], chosen: Sequence[str]) -> int | None:
    """A column under a heading that is not known, over whose values the same minutes stand again, as with elements."""
    minutes = [position for position, target in enumerate(chosen) if target == "intrastate_minutes"]
    if not minutes or set(ELEMENTS) & set(chosen):
        return None
    unsure = [
        position
        for position, (guess, target) in enumerate(zip(guessed, chosen, strict=False))
        if target in ("", "route", *DETAILS) and guess not in ("route", *DETAILS)
    ]
    keys = [
        position
        for position, target in enumerate(chosen)
        if position not in unsure and target not in ("rate", "intrastate_rate", "interstate_rate", "amount", "miles")
    ]
    rows = [row for row in sample.rows[:_SAMPLE_ROWS] if cell_at(row, minutes[0]).strip("0.")]
    for position in unsure:
        first: dict[tuple[str, ...], str] = {}
        repeats = 0
        for row in rows:
            value = cell_at(row, position)
            if first.setdefault(tuple(cell_at(row, key) for key in keys), value) != value:
                repeats += 1
        if repeats * 5 > len(rows) and any(map(_LETTER.search, sample.values(position))):
            return position
    return None
