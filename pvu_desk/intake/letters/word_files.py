"""The text of .docx and .odt files, without what was deleted, struck out, hidden or raised."""

from xml.etree.ElementTree import Element
from zipfile import ZipFile

from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.text import table_row

_HIDDEN_ELEMENTS = (
    "del",
    "moveFrom",
    "Fallback",
    "instrText",
    "pPr",
    "posOffset",
    "tracked-changes",
    "annotation",
    "note",
)
_HIDDEN_WORD_STYLE = Pattern(
    r"(strike|dstrike|vanish)=(?!0|false).*|vertAlign=superscript|position=([6-9]|\d\d)",
    example="«vertAlign=superscript»",
)
_HIDDEN_ODT_STYLE = Pattern(
    r"text-line-through-style=(?!none).*|text-position=(super|[1-9]).*|display=none",
    example="«text-line-through-style=solid»",
)
_HEADER_FILE = Pattern(r"word/header\d*\.xml", example="«word/header2.xml»")
_FOOTER_FILE = Pattern(r"word/footer\d*\.xml", example="«word/footer2.xml»")
_BODY_FILE = Pattern(r"word/document\d*\.xml", example="«word/document2.xml»")


def word_text(archive: ZipFile) -> str:
    from defusedxml.ElementTree import fromstring

    names = archive.namelist()
    if "content.xml" in names:
        content = fromstring(archive.read("content.xml"))
        return _words(content, _hidden_styles(content))
    headers = sorted(filter(_HEADER_FILE.fullmatch, names))
    footers = sorted(filter(_FOOTER_FILE.fullmatch, names))
    body = next(filter(_BODY_FILE.fullmatch, names))
    return "\n".join(_words(fromstring(archive.read(name)), set()) for name in (*headers, body, *footers))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _value(element: Element, attribute: str = "val") -> str:
    return next((value for name, value in element.attrib.items() if _local(name) == attribute), "")


def _hidden_styles(content: Element) -> set[str]:
    return {
        _value(style, "name")
        for style in content.iterfind(".//{*}style")
        for properties in style.iterfind("{*}text-properties")
        if any(_HIDDEN_ODT_STYLE.fullmatch(f"{_local(name)}={value}") for name, value in properties.items())
    }


def _words(element: Element, hidden_styles: set[str]) -> str:
    tag = _local(element.tag)
    if tag in _HIDDEN_ELEMENTS or _value(element, "style-name") in hidden_styles:
        return ""
    if tag == "r" and any(
        _HIDDEN_WORD_STYLE.fullmatch(f"{_local(style.tag)}={_value(style)}") for style in element.findall("{*}rPr/*")
    ):
        return ""
    if tag in ("tr", "table-row"):
        cells = []
        for cell in element:
            if _local(cell.tag) in ("tc", "sdt", "table-cell", "covered-table-cell"):
                span = cell.find("{*}tcPr/{*}gridSpan")
                cells += [_words(cell, hidden_styles)] * (1 if span is None else min(int(_value(span)), 50))
        return table_row(cells)
    inside = (element.text or "") + "".join(_words(child, hidden_styles) + (child.tail or "") for child in element)
    endings = {"p": "\n", "h": "\n", "br": "\n", "line-break": "\n", "tbl": "\n", "tab": "\t", "s": " "}
    return inside + endings.get(tag, "-" if tag == "noBreakHyphen" else "")
