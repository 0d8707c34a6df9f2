"""The text of web pages. A table's row is a line, with tabs between its cells.

What is struck out or hidden is left out, and so is what is raised: a footnote's number would join the figure beside it.
"""

import io
from html.parser import HTMLParser

from pvu_desk.intake.letters.patterns import Pattern

RAISED = 6  # half-points above the line
_BLOCKS = ("p", "div", "li", "table", "h1", "h2", "h3", "h4", "h5", "h6", "hr")
_HIDDEN_TAGS = ("style", "script", "title", "s", "strike", "del", "sup")
_WHITE_SPACE = Pattern(r"[ \t\r\n]+", example="Our PVU«\n  »is 40%.")
_EXTRA_BLANK_LINES = Pattern(r"\n{3,}", example="Dear Cedar:«\n\n\n\n»Our PVU is 40%.")
_SPACE_AT_EDGE_OF_LINE = Pattern(r"(?m)^ | $", example="Dear Cedar:\n« »Our PVU is 40%.")
_CLOSED_BY = {"th": ("td",), "tr": ("td", "tr"), "table": ("td", "tr", "table")}


def table_row(cells: list[str]) -> str:
    """A table that only lays out the page keeps its lines."""
    if len(cells) == 1 or any("\t" in cell.strip() or len(cell) > 300 for cell in cells):
        return "\n".join(cells) + "\n"
    return "\t".join(" ".join(cell.split()) for cell in cells) + "\n"


class _HtmlText(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.texts = [io.StringIO()]  # the page, then each cell or quotation that is open
        self._open: list[tuple[str, int]] = []  # with the columns that it spans
        self._rows: list[list[str]] = []
        self._hidden_by = ""
        self._preformatted = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        if not self._hidden_by and (tag in _HIDDEN_TAGS or "line-through" in (given.get("style") or "")):
            self._hidden_by = tag
        self._preformatted |= tag == "pre"
        if tag in ("td", "th", "tr"):  # their end tags may be left out
            self._close("td")
        if tag == "tr":
            self._close("tr")
            self._rows.append([])
        if tag in ("td", "th", "tr", "table", "blockquote"):
            span = given.get("colspan") or ""
            self._open.append(("td" if tag == "th" else tag, min(int(span), 50) if span.isdecimal() else 1))
            self.texts.append(io.StringIO())
        if tag == "br" or (tag in _BLOCKS and not self.texts[-1].getvalue().endswith("\n")):
            self.texts[-1].write("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._hidden_by:
            self._hidden_by = ""
        self._preformatted &= tag != "pre"
        for inner in _CLOSED_BY.get(tag, (tag,)):
            self._close(inner)
        if tag in _BLOCKS:
            self.texts[-1].write("\n")

    def handle_data(self, data: str) -> None:
        between_rows = self._open and self._open[-1][0] in ("table", "tr") and not data.strip()
        if not self._hidden_by and not between_rows:
            self.texts[-1].write(data if self._preformatted else _WHITE_SPACE.sub(" ", data))

    def _close(self, tag: str) -> None:
        if not self._open or self._open[-1][0] != tag:
            return
        span, text = self._open.pop()[1], self.texts.pop().getvalue()
        if tag == "td" and self._rows:
            self._rows[-1] += [text] * span
        elif tag == "tr":
            self.texts[-1].write(table_row(self._rows.pop()))
        elif tag == "blockquote":
            self.texts[-1].write("".join(f"\n> {line}" for line in text.strip().splitlines()) + "\n")
        else:
            self.texts[-1].write(text)

    def text(self) -> str:
        self.close()
        while self._open:
            self._close(self._open[-1][0])
        return _EXTRA_BLANK_LINES.sub("\n\n", _SPACE_AT_EDGE_OF_LINE.sub("", self.texts[0].getvalue())).strip("\n")


def html_text(markup: str) -> str:
    page = _HtmlText()
    page.feed(markup)
    return page.text()
