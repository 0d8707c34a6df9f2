"""Reading one line of a bill: its labels, its minutes, its rate and its amount."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from pvu_desk.intake.files.cells import figure
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.amounts import sign_credit
from pvu_desk.intake.tables.detail_columns import ELEMENTS, FLAGS
from pvu_desk.intake.tables.entries import AnyEntry, BillLine, LeftOut
from pvu_desk.intake.tables.headings import is_non_voip
from pvu_desk.intake.tables.labels import (
    counts_other_things,
    flag_in,
    is_not_minutes,
    read_element,
    read_label,
    unit_in,
)
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.values import BadValue, folded

_EXPECTED = {
    "direction": "one of: terminating, originating",
    "jurisdiction": "intrastate, interstate, local or unknown",
    "credit_flag": "DR or CR",
}
_KINDS_OF_TRAFFIC = "a kind of traffic that is known, such as 8YY, non-8YY, VoIP or TDM"
Labels = tuple[tuple[str, str], ...]  # each a target and a cell's text


def _refusal(cause: str, column: str) -> Refusal:
    return Refusal([Problem(cause, column=column)])


def _figure_in(texts: dict[str, str], name: str) -> Decimal | None:
    try:
        return figure(texts.get(name, ""))
    except BadValue as error:
        raise _refusal(str(error), name) from None


def read_figures(line: BillLine, texts: dict[str, str]) -> None:
    """For the control total, which also counts lines that are not taken."""
    with suppress(BadValue):
        line.minutes = figure(texts.get("intrastate_minutes", "")) or Decimal(0)
    with suppress(BadValue):
        line.interstate_minutes = figure(texts.get("interstate_minutes", "")) or Decimal(0)
    with suppress(BadValue):
        line.amount = figure(texts.get("amount", ""))


@lru_cache(maxsize=4096)
def _traits(labels: Labels) -> dict[str, str]:
    traits: dict[str, str] = {}
    for target, text in labels:
        try:
            found = _traits_in(target, text)
        except BadValue as error:
            raise _refusal(str(error), target) from None
        for trait, value in found.items():
            if traits.setdefault(trait, value) != value:
                raise _refusal(f"“{text}” contradicts another column of its row ({trait}: {traits[trait]}).", target)
    for target, text in labels:
        if target == "jurisdiction" and "jurisdiction" not in traits and not (text and "voip" in traits):
            raise _refusal(f"“{text}” is not {_EXPECTED[target]}.", target)
    return traits


@lru_cache(maxsize=4096)
def _is_marked_credit(labels: Labels) -> bool:
    """Also on a line that is left out, whose other labels need not be known."""
    for target, text in labels:
        with suppress(BadValue):
            if _traits_in(target, text).get("credit") == "yes":
                return True
    return False


def _traits_in(target: str, text: str) -> dict[str, str]:
    if target in ELEMENTS:
        return read_element(text, target == "directed_element").traits
    if target in FLAGS and (flag := flag_in(text, target)) is not None:
        trait, yes, no = FLAGS[target]
        return {trait: yes if flag else no} if text else {}
    label = read_label(text)
    if label.rest:
        raise BadValue(f"“{text}” is not {_EXPECTED.get(target, _KINDS_OF_TRAFFIC)}.")
    return label.traits


class LineReader:
    """Turns the texts of a line into those of a row of usage."""

    def __init__(self, source: Source, names: Names, asker: Asker) -> None:
        self._source, self._names, self._asker = source, names, asker
        self._element = next((name for name in ELEMENTS if name in source.names), "")
        self._rate_unit = unit_in(source.heading_of("rate")) or unit_in(source.heading_of("intrastate_rate"))
        self._spellings: dict[str, str] = {}

    def read(self, entry: AnyEntry, texts: dict[str, str], labels: Labels, direction: str) -> None:
        line = entry.line
        if self._element and not self._source.is_own_table:
            labels += ((self._element, texts.get(self._element, "")),)
        line.is_credit = sign_credit(texts, _is_marked_credit(labels))
        if line.is_credit:
            read_figures(line, texts)
        self._leave_out_other_charges(line, texts, labels)
        traits = _traits(labels)
        if self._element and not self._source.is_own_table:
            name = read_element(labels[-1][1], self._element == "directed_element").rest
            texts["element"] = self._spellings.setdefault(folded(name), name)
        if "direction" in traits and not direction:
            texts["direction"] = traits["direction"]
        if "service" in traits:
            self._source.shows_service = True
            texts["service"] = traits["service"]
        elif any(target == "service" for target, _ in labels):
            texts["service"] = ""
        line.kind = TrafficKind.INTRASTATE if "voip" in traits else TrafficKind.UNSTATED
        if "jurisdiction" in traits:
            line.kind = TrafficKind(traits["jurisdiction"])
        if traits.get("voip") == "yes":
            self._note_voip(entry)
        line.adjusts = "correction" in traits or line.minutes < 0
        if line.kind == TrafficKind.LOCAL:
            raise LeftOut("Its jurisdiction is local; only intrastate rows count.")
        if not direction and texts.get("element"):
            self._read_price(line, texts)
        elif not direction:
            with suppress(Refusal):  # no rate is taken from such a line; it only checks the amount
                self._read_price(line, texts)
        if line.is_interstate:
            return
        if traits.get("voip") == "yes":
            line.kind = TrafficKind.VOIP
            self._source.has_voip_lines = True
            texts["billed_voip_minutes"] = texts.get("intrastate_minutes", "")
        elif texts.get("billed_voip_minutes"):
            self._place_voip_column(entry, texts, direction)
        if texts.get("billed_voip_minutes") and not self._source.is_own_table:
            texts["billed_pvu"] = ""
        if line.kind == TrafficKind.UNKNOWN and texts.get("intrastate_minutes"):
            texts["unknown_minutes"], texts["intrastate_minutes"] = texts["intrastate_minutes"], "0"

    def _note_voip(self, entry: AnyEntry) -> None:
        if not entry.line.is_interstate:
            self._source.has_intrastate_voip = True
            return
        if self._source.first_interstate_voip_row is None:
            self._source.first_interstate_voip_row = entry.index
        if self._asker.given(Topic.INTERSTATE_VOIP) == "intrastate":
            entry.line.kind = TrafficKind.INTRASTATE

    def _leave_out_other_charges(self, line: BillLine, texts: dict[str, str], labels: Labels) -> None:
        unit = texts.get("unit", "")
        if (
            unit_in(unit)
            or self._source.is_own_table
            or (not unit and self._names.has_element(texts.get("element", "")))
        ):
            return
        named = next((text for target, text in reversed(labels) if is_not_minutes(text)), "")
        no_minutes = line.amount and not texts.get("intrastate_minutes") and not texts.get("billed_voip_minutes")
        if named or (no_minutes and self._element and not texts.get("rate")) or (unit and counts_other_things(unit)):
            line.kind = TrafficKind.OTHER
            raise LeftOut(f"“{named or texts.get(self._element) or unit}” is not billed by the minute.")
        if unit:
            raise _refusal(f"“{unit}” is not a unit that is known, such as MOU, minute-mile, query or month.", "unit")

    def _read_price(self, line: BillLine, texts: dict[str, str]) -> None:
        line.amount = _figure_in(texts, "amount")
        line.rate = _figure_in(texts, "rate")
        if line.rate is None and line.kind != TrafficKind.INTERSTATE:
            line.rate = _figure_in(texts, "intrastate_rate")
        line.interstate_rate = _figure_in(texts, "interstate_rate")
        line.miles = _figure_in(texts, "miles") or None
        line.unit = unit_in(texts.get("unit", "")) or unit_in(texts.get("element", "")) or self._rate_unit

    def _place_voip_column(self, entry: AnyEntry, texts: dict[str, str], direction: str) -> None:
        """VoIP minutes in a column of their own are either among the row's other minutes or beside them."""
        line, voip = entry.line, _figure_in(texts, "billed_voip_minutes") or Decimal(0)
        line.kind = TrafficKind.UNSTATED if line.kind == TrafficKind.INTRASTATE else line.kind
        line.adjusts = line.adjusts or voip < 0
        if (
            voip
            and _figure_in(texts, "intrastate_minutes") is not None
            and self.add_voip_beside(entry, voip, direction)
        ):
            texts["intrastate_minutes"] = str(line.minutes)

    def add_voip_beside(self, entry: AnyEntry, voip: Decimal, direction: str) -> bool:
        """Adds them to the line's minutes, unless they are among those."""
        line = entry.line
        heading = self._source.heading_of("intrastate_minutes", direction)
        voip_heading = self._source.heading_of("billed_voip_minutes", direction)
        answer = _shown_by_headings(heading, voip_heading) or _shown_by_amount(line, voip)
        if not answer:
            problem = Problem(f"“{heading}” may or may not include these minutes.", entry.place, voip_heading)
            if not (answer := self._asker.ask(Topic.VOIP_MINUTES, problem)):
                raise _refusal(problem.cause, "billed_voip_minutes")
        if answer != "included":
            line.minutes += voip
            line.voip_beside = voip
        return answer != "included"


@lru_cache(maxsize=64)
def _shown_by_headings(heading: str, voip_heading: str) -> str:
    if is_non_voip(heading):
        return "apart"
    ours = folded(voip_heading) in ("billedvoipminutes", "voipminutesasbilled")
    return "included" if ours or re.search(r"total|gross|incl", heading, re.I) else ""


def _shown_by_amount(line: BillLine, voip: Decimal) -> str:
    if line.amount is None or line.rate is None or line.interstate_rate is None:
        return ""
    beside = line.minutes * line.rate + voip * line.interstate_rate
    amounts = {"apart": beside, "included": beside - voip * line.rate}
    fitting = [answer for answer, amount in amounts.items() if abs(amount - line.amount) <= Decimal("0.02")]
    return fitting[0] if len(fitting) == 1 else ""
