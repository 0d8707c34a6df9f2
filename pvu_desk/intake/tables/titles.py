"""What a report's title rows say of all its lines: the dates, the invoice, the carrier and the company."""

import re
from collections.abc import Sequence
from datetime import date

from msgspec import Struct

from pvu_desk.intake.files.cells import cell_at, unguarded
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.names import code_and_name
from pvu_desk.intake.tables.title_dates import DATE_OR_MONTH, dates_in_title
from pvu_desk.records.values import parse_code, tidy

Rows = Sequence[Sequence[str]]
PERIOD_COLUMNS = ("from", "to", "month")

_NUMBER = r"(?:no|nbr|num|number|id|code|#)"
_THEN = r"[\s.:#=]*"
_INVOICE = re.compile(
    rf"(?<!previous )(?<!prior )(?<!last )\b(?:(?:invoice|inv)\.?(?:[ _]?{_NUMBER})?|(?:bill|statement)[ _]?{_NUMBER})"
    rf"{_THEN}(?<![a-z])(?P<value>(?=[\w/-]*\d)\w[\w/-]*)",
    re.I,
)
_CIC = re.compile(
    rf"[(\[]?\b(?:cic|carrier|ixc)(?:[ _]?{_NUMBER})?{_THEN}(?P<value>\d{{3,4}})(?![\w/-]*\d)[)\]]?", re.I
)
# The value is a name, a code or both, and ends with its cell or at a wide gap.
_CARRIER = re.compile(
    r"\b(?:(?P<is_carrier>carrier|ixc|cic)|customer|bill(?:ed)? to)(?: name)?\s*(?::\s*|\t|(?=\d))"
    r"(?P<value>(?:\d{3,4}\s+)?\S+(?: \S+)*)",
    re.I,
)
_NAME = re.compile(r"(?!all\b|page\b)[^:]*[^\W\d]{2}[^:]*", re.I)
_OCN = re.compile(
    rf"(?<!carrier )(?<!ixc )[(\[]?\b(?:o\.?c\.?n\.?(?: ?{_NUMBER})?|(?:operating company|company|neca|lec) {_NUMBER})"
    rf"{_THEN}(?P<value>\d[\da-z]{{2,3}})\b[)\]]?",
    re.I,
)
_LABEL_ALONE = re.compile(
    rf"\D*\b(date|dt|period|month|from|to|thru|through|start|end|ocn|cic|invoice|company|telco|{_NUMBER})[\s.:#]*", re.I
)
_COMPANY_LABEL = re.compile(
    r"^(?:(?:telephone|operating|billing) )?(?:company|telco|i?lec|co\.?)(?: name)?\s*(?::|$)", re.I
)
_OTHER_PARTY_LABEL = re.compile(
    r"^(?:carrier|ixc|customer|bill(?:ed)? to|prepared by|vendor)(?: name)?\s*(?::|$)", re.I
)
_PIECE_BREAK = re.compile(r"\t|\n|(?<!^\d{4})\s+[-–—|/]\s+|\s{2,}")
_COMPANY_WORD = re.compile(r"\b(tel|telco|tele\w+|communications?|co-?op\w*|mutual|inc|llc)\b", re.I)
_REPORT_WORD = re.compile(
    r"\b(?:(?:switched|carrier|monthly|intrastate) )*(?:access|bill\w*|cabs|detail|export|invoice|minutes|page|report|"
    r"statement|summary|usage|run|printed|date|period|confidential)\b",
    re.I,
)
_SMALL_WORDS = {"and", "of", "the", "op"}  # as in Co-op
_ABBREVIATIONS = {"ltd", "st", "mt", "ft", "svc", "svcs", "mtn"}
_CODE_BESIDE_NAME = re.compile(r"^(?P<before>\d[\dA-Z]{3})\s*[-:]?\s+|\s*[(\[](?P<after>\d[\dA-Z]{3})[)\]]$")


class TitleCompany(Struct, frozen=True):
    """Either may be blank."""

    name: str
    ocn: str


def read_title(rows: Rows, bill_date_in_rows: date | None = None) -> dict[str, str]:
    """By the name of the column that each value stands for. Two different values for one column give none."""
    lines = _lines(rows)
    values = dates_in_title(lines, bill_date_in_rows)
    invoices = {found["value"] for line in lines for found in _INVOICE.finditer(line)}
    invoices = {number for number in invoices if number.isdigit() or not DATE_OR_MONTH.fullmatch(number)}
    if len(invoices) == 1:
        values["invoice"] = invoices.pop()
    return values | _carrier(lines)


def _carrier(lines: Sequence[str]) -> dict[str, str]:
    """A “customer” is a carrier only beside a CIC: a service bureau's customer is the company."""
    cics = {parse_code(found["value"]) for line in lines for found in _CIC.finditer(line)}
    names = []
    for found in (found for line in lines for found in _CARRIER.finditer(line)):
        text = _INVOICE.split(found["value"])[0]
        name = tidy(_CIC.sub("", text)).strip(" ,-–")
        if parts := code_and_name(name):
            cics.add(parse_code(parts[0]))
            name = parts[1]
        if (found["is_carrier"] or cics) and _NAME.fullmatch(name):
            names.append(name)
    if len(cics) > 1:
        return {}
    return {column: values.pop() for column, values in (("cic", cics), ("carrier", set(names))) if len(values) == 1}


def company_in_title(sheet: Sheet, heading_row: int) -> TitleCompany:
    """The name is in ordinary case, and without its OCN."""
    lines = _lines(sheet.rows[:heading_row])
    ocns = [parse_code(found["value"]) for line in lines for found in _OCN.finditer(line)]
    name = _company_name([_OCN.sub("\t", line) for line in lines])
    if code := _CODE_BESIDE_NAME.search(name):
        ocns.append(code["before"] or code["after"])
    return TitleCompany(ordinary_case(_CODE_BESIDE_NAME.sub("", name)), ocns[0] if ocns else "")


def ordinary_case(name: str) -> str:
    """“MCDANIEL TELEPHONE CO., LLC” as a letterhead has it. A name that has both cases is left as it is."""
    if not name.isupper() and not name.islower():
        return name

    def cased(found: re.Match[str]) -> str:
        word = found[0].lower()
        if word in _SMALL_WORDS and found.start():
            return word
        is_initials = not re.search("[aeiouy]", word) and word not in _ABBREVIATIONS
        if is_initials or word in ("ii", "iii", "usa"):
            return word.upper()
        return f"Mc{word[2:].capitalize()}" if word.startswith("mc") and len(word) > 4 else word.capitalize()

    return re.sub(r"(?<=\w\w')S\b", "s", re.sub(r"[^\W\d_]+", cased, name))


def shape_of(row: Sequence[str]) -> tuple[str, ...]:
    """Alike for a title row and its copy on another page, or in another month's report."""
    return tuple(re.sub(r"\s*\d+\s*", "0", DATE_OR_MONTH.sub("0", cell.strip())) for cell in row)


def _lines(rows: Rows) -> list[str]:
    """Each row's cells with tabs between. A label that stands over its value is put in front of it."""
    cells = [[unguarded(cell.strip()) for cell in row] for row in rows if any(row)]
    lines = []
    while cells:
        row = cells.pop(0)
        if cells and _is_row_of_labels(row, cells[0]):
            values = cells.pop(0)
            row = [f"{cell_at(row, at).rstrip(':')}:\t{value}".lstrip(":") for at, value in enumerate(values) if value]
        # An unquoted comma splits “Cedar Telephone, Inc.” in a CSV file.
        lines.append(re.sub(r"\t(?=(inc|llc|ltd)\b)", ", ", "\t".join(filter(None, row)), flags=re.I))
    return lines


def _is_row_of_labels(row: list[str], below: list[str]) -> bool:
    labels = [at for at, cell in enumerate(row) if _LABEL_ALONE.fullmatch(cell)]
    has_values = bool(labels) and all(cell_at(below, at) and not _LABEL_ALONE.fullmatch(below[at]) for at in labels)
    return has_values and not re.search(r"\d", "".join(row)) and any(re.search(r"\d", below[at]) for at in labels)


def _company_name(lines: Sequence[str]) -> str:
    """The one that is labeled so, else the first that sounds like a telephone company, else the first plain phrase."""
    unlabeled = []
    for line in lines:
        pieces = [piece for text in _PIECE_BREAK.split(line) if (piece := tidy(text).strip(" ,*=-"))]
        while pieces:
            piece = pieces.pop(0)
            if label := _COMPANY_LABEL.match(piece) or _OTHER_PARTY_LABEL.match(piece):
                value = piece[label.end() :].strip() or (pieces.pop(0) if pieces else "")
                if label.re is _COMPANY_LABEL and re.search(r"[^\W\d]{3}", value):
                    return value
                if label.re is _OTHER_PARTY_LABEL and value.isdigit():
                    pieces[:1] = []  # the carrier's name follows its code
            elif not piece.endswith(":"):
                unlabeled.append(piece)
            else:
                pieces[:1] = []
    parts = (part for piece in unlabeled for part in _REPORT_WORD.split(DATE_OR_MONTH.sub("date", piece)))
    names = [
        re.sub(r"^(for|of) | for$", "", part.strip(" ,:"), flags=re.I) for part in parts if _COMPANY_WORD.search(part)
    ]
    plain = [piece for piece in unlabeled if not (_REPORT_WORD.search(piece) or re.search(r"\d|:", piece))]
    return next(iter(names or plain), "")
