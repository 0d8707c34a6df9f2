"""The text of an RTF file, or of the web page that Outlook has wrapped in one ([MS-OXRTFEX])."""

from collections.abc import Iterator

from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.text import RAISED, html_text

_HIDDEN_STYLES = ("strike", "striked", "deleted", "v", "super")
_ENCODING_WORDS = ("f", "uc")
_TOKEN = Pattern(r"(?s)\\([a-z]+)(-?\d{1,9})? ?|\\'..|\\.|[{}]|[^\\{}]+", example=r"PVU {«\strike »25%} 32%")
_START_OF_HTML_TAG = Pattern(r"\{\s*\\\*\s*\\htmltag\d* ?", example=r"«{\*\htmltag64 »<p>}Our PVU is 40%.")
_HEADER_LENGTH = 200


def rtf_text(content: bytes) -> str:
    """What is struck out, hidden or raised is left out. A table's row is a line, with tabs between its cells."""
    markup = content.decode("cp1252", "replace")
    if "\\fromhtml1" in markup[:_HEADER_LENGTH]:
        return html_text(_plain("".join(_wrapped_html(markup))))
    return _plain("".join(_visible(markup))).replace("|\n", "\n").replace("|", "\t")


def _plain(markup: str) -> str:
    from striprtf.striprtf import rtf_to_text

    text: str = rtf_to_text(markup, errors="replace")  # type: ignore[no-untyped-call]
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # RTF writes an emoji as two halves


def _wrapped_html(markup: str) -> Iterator[str]:
    """The RTF whose text is the page's source: its tags become text, and what only RTF readers need is dropped."""
    is_for_rtf_only = [False]  # for each group that is open
    for token in _TOKEN.finditer(_START_OF_HTML_TAG.sub(r"{\\htmlrtf0 ", markup)):
        word = token[1]
        if token[0] == "{":
            is_for_rtf_only.append(is_for_rtf_only[-1])
        elif token[0] == "}":
            is_for_rtf_only = is_for_rtf_only[:-1] or is_for_rtf_only
        elif word == "htmlrtf":
            is_for_rtf_only[-1] = token[2] != "0"
            continue
        elif is_for_rtf_only[-1] and word not in _ENCODING_WORDS:
            continue
        yield token[0].rstrip() + " " if word else token[0]


def _visible(markup: str) -> Iterator[str]:
    styles: list[set[str]] = [set()]  # those that hide text, for each group that is open
    for token in _TOKEN.finditer(markup):
        word = token[1]
        if token[0] == "{":
            styles.append(styles[-1])
        elif token[0] == "}":
            styles = styles[:-1] or styles
        elif word in _HIDDEN_STYLES:
            styles[-1] = styles[-1] - {word} if token[2] == "0" else styles[-1] | {word}
        elif word == "up":
            styles[-1] = styles[-1] | {word} if int(token[2] or RAISED) >= RAISED else styles[-1] - {word}
        elif word in ("plain", "nosupersub"):
            styles[-1] = set() if word == "plain" else styles[-1] - {"super"}
        elif styles[-1] and word in (None, "u") and token[0] != "\\*":
            continue
        yield token[0]
