"""A tariff on one page: its dates, formulas, limits and our readings."""

from datetime import date
from io import BytesIO

from pypdf import PdfReader

from pvu_desk.display import short_date
from pvu_desk.documents.printing.pdf import grid, report
from pvu_desk.rules.factors.examples import worked_examples
from pvu_desk.rules.readings import READINGS
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.tariffs.terms import RULE_GROUPS, RULES


def _stated(tariff: Tariff, key: str) -> str:
    """The rule's value, and each later change with its date. Blank if the tariff never has it."""
    rule, last = RULES[key], None
    parts: list[str] = []
    values = [terms.value(key) for terms in tariff.editions]
    if rule.kind == "clause" or all(value is None or value is False for value in values):
        return ""
    for revision, value in zip(tariff.revisions, values, strict=True):
        if value != last and (parts or value is not False):
            words = (
                short_date(value)
                if isinstance(value, date)
                else {"True": "yes", "False": "no", "None": "none"}.get(
                    str(value), rule.choices.get(str(value), str(value))
                )
            )
            parts.append(
                words if revision is tariff.revisions[0] else f"{words} (revision of {short_date(revision.effective)})"
            )
            last = value
    return "; ".join(parts)


def tariff_summary_pdf(tariff: Tariff) -> bytes:
    rows = [("Part", "Rule", "This tariff", "Clause")]
    for group in RULE_GROUPS:
        stated = [
            (rule.label, words, tariff.latest.clause(key))
            for key, rule in RULES.items()
            if rule.group == group and (words := _stated(tariff, key))
        ]
        rows += [(group if position == 0 else "", *row) for position, row in enumerate(stated)]
    examples = [("Formulas", "Clause"), *((reason.text, reason.clause) for reason in worked_examples(tariff.latest))]
    readings = [
        ("Our readings, where the wording leaves a choice. They are not legal advice.",),
        ("  ".join(f"{key}: {text}" for key, text in READINGS.items()),),
    ]
    subtitle = (
        f"{tariff.citation}. Effective "
        + ", revised ".join(short_date(revision.effective) for revision in tariff.revisions)
        + "."
    )
    pdf = b""
    for size in (8, 7.4, 6.8, 6.2, 5.6, 5):
        pdf = report(
            tariff.name,
            subtitle,
            [
                grid(examples, (6.3, 1.3), size=size, padding=size / 8),
                grid(rows, (1.3, 2.8, 2.2, 1.3), size=size, padding=size / 8),
                grid(readings, (7.6,), size=size),
            ],
            margin=0.45,
        )
        if _page_count(pdf) == 1:
            break
    return pdf


def _page_count(pdf: bytes) -> int:
    return len(PdfReader(BytesIO(pdf)).pages)
