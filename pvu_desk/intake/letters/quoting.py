"""Telling a message's own words from the mail that it quotes or forwards."""

from re import Match

from pvu_desk.intake.letters.patterns import Pattern

_START_OF_QUOTED_MAIL = Pattern(
    r"(?im)^[ \t>]*(?:-+ ?(?:Original|Forwarded) (?:Message|by).*|Begin forwarded message.*"
    r"|On [^\n]{5,160}(?:\n[^\n]{0,80})?wrote: *$|\*?From:.*\n(?:.*\n){0,2}?[ \t>]*\*?(?:Sent|Date):.*\n(?:.*\n){0,3}?"
    r"[ \t>]*\*?(?:To|Subject):)",
    example="Thanks.\n«On Apr 6, 2015, Billing wrote:»\n> Our PVU is 92%.",
)
_FORWARD_MARK = Pattern(
    r"(?i)\bforwarded (?:message|by)|\A(?:.*\n){0,5}Subject:\s*(?:\[\w+\]\s*)?FWD?:",
    example="Begin «forwarded message»:",
)
_UNQUOTED_LINE = Pattern(r"(?m)^(?![ \t]*>).*", example="> Is it 25%?\n«No, it is 31%.»")
_QUOTED_LINE = Pattern(r"(?m)^[ \t]*>.*", example="«> Is it 25%?»\nNo, it is 31%.")
_SUBJECT_OF_A_REPLY = Pattern(r"(?im)^Subject: *RE:.*", example="«Subject: RE: PVU of 25%»")
_PERCENTAGE = Pattern(r"[\d.]+ ?%", example="Subject: RE: PVU of «25%»")
_QUOTE_MARKS = Pattern(r"(?m)^[ \t>]+", example="«> > »Our PVU is 92%.")
_MOST_LAYERS = 10


def blanked(text: str) -> str:
    return "\n".join(" " * len(line) for line in text.split("\n"))


def _blank_match(match: Match[str]) -> str:
    return blanked(match[0])


def layers(text: str) -> list[str]:
    """Its own words, then each earlier message. In each, the rest is blanked, so that places stay the same."""
    cuts = [0]
    for found in _START_OF_QUOTED_MAIL.finditer(text):
        since = text[cuts[-1] : found.start()]
        # Headers under a marker, or at the top of a printed message, start nothing new.
        lines_since = [line for line in since.split("\n") if line.strip()]
        is_own_header = "from:" in found[0][:12].lower() and len(cuts) > 1 and len(lines_since) == 1
        if lines_since and not is_own_header:
            cuts.append(found.start())
    cuts = cuts[:_MOST_LAYERS]
    own, *earlier = (
        blanked(text[:start]) + text[start:end] + blanked(text[end:])
        for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True)
    )
    marked = _UNQUOTED_LINE.sub(_blank_match, own)
    own = _QUOTED_LINE.sub(_blank_match, own)
    # A reply's subject was written for the message that it answers.
    own = _SUBJECT_OF_A_REPLY.sub(lambda line: _PERCENTAGE.sub(_blank_match, line[0]), own)
    quoted = [layer for layer in (marked, *earlier) if layer.strip()]
    return [own, *(_QUOTE_MARKS.sub(_blank_match, layer) for layer in quoted)]


def is_forward(text: str) -> bool:
    return bool(_FORWARD_MARK.search(text))
