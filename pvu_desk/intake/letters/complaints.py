"""Telling a carrier's complaint about a bill from a letter that reports a factor."""

from collections.abc import Iterator, Sequence

from pvu_desk.intake.letters.figures import Section
from pvu_desk.intake.letters.patterns import Phrase
from pvu_desk.intake.letters.proposal import Proposal
from pvu_desk.intake.letters.prose import sentences

BILL = r"(?:bills?|billings?|invoices?|charges|statements?)"
_MONEY = rf"(?:\$|\d\.\d\d\b|\b(?:{BILL}|amounts?|payments?|remittance|check|difference|balance|total)\b)"
KEEPS_BACK = r"\b(?:withh(?:olds?|olding|eld)|deduct\w*|h[oe]ld\w* back|offset\w*)\b"
_WITHHOLDS_PAYMENT = Phrase(
    rf"{KEEPS_BACK}(?=[^;]*{_MONEY})|{_MONEY}[^;]{{0,80}}?{KEEPS_BACK}"
    r"|\b(?:short[\s-]?pa(?:ys?|ying|id|yments?)|(?:not|refuse to) (?:be )?pay(?:ing)?)\b",
    example="We are «withholding» $412.50 from payment.",
)
_DISPUTES_A_BILL = Phrase(
    rf"\b(?:(?:disput(?:es?|ed|ing)|contest(?:s|ing)?|protest(?:s|ing)?|object(?:s|ing)? to)\b[^;]{{0,80}}?"
    rf"(?:\$|\b(?:{BILL}|BAN|amount|minutes|usage)\b)|(?:{BILL}|amount)\b[^;]{{0,40}}?\bdispute[ds]?\b"
    r"|notice of (?:dispute|claim)\b|dispute (?:notice|notification|form)\b)",
    example="We «dispute your invoice» of September 5.",
)
_NAMES_A_CLAIM = Phrase(
    r"\b(?:(?:claim|dispute) ?(?:#|(?:no|number|id|ref|reference)\b)|claim:? (?=[a-z-]*\d{3})"
    r"|(?:amount claimed|claim(?:ed)? amount|(?:billing|our|this|a) claim)\b|claim(?:s|ing)? (?:a credit|a refund|\$))",
    example="Please quote «claim number» 7781.",
)
_ASKS_FOR_MONEY_BACK = Phrase(
    r"\b(?:over[\s-]?(?:billed|billing|charg\w+|paid|payment)|owes? us|re-?bill\w*"
    r"|(?:credit|refund|reimburse\w*|adjust\w*)\b[^;]{0,60}\$)",
    example="We were «overbilled» by $412.50.",
)
_FINDS_FAULT_WITH_A_BILL = Phrase(
    rf"\b(?:{BILL}\b[^;]{{0,70}}?\b(?:(?:do|does|did) ?n[o']t|fail\w* to) (?:reflect|apply|use|show|include|honor)"
    rf"|{BILL}\b[^;]{{0,60}}?\b(?:ignor\w+|(?:is|are|was|were) (?:wrong|incorrect|in error)|wrong (?:PVU|factor))"
    r"|you (?:have |did |still )*(?:not|never|fail\w* to) (?:been )?(?:appl|us|reflect)\w+"
    rf"|(?:not|never) (?:been )?(?:applied|reflected) (?:to|on|in) (?:your|our|the)\b[^;]{{0,30}}?{BILL}"
    r"|billed (?:us )?(?:incorrectly|in error)|(?:incorrectly|wrongly) billed)",
    example="Your «bill of September 5 does not reflect» our PVU of 28%.",
)
_SIGNS_OF_A_COMPLAINT = (
    _WITHHOLDS_PAYMENT,
    _DISPUTES_A_BILL,
    _NAMES_A_CLAIM,
    _ASKS_FOR_MONEY_BACK,
    _FINDS_FAULT_WITH_A_BILL,
)
# Many factor letters end with a warning or a disclaimer in the same words.
_WARNING_OR_DENIAL = Phrase(
    r"\b(?:reserv\w+|rights? to|waiv\w+|if|unless|otherwise|should (?:you|we|any|there)|(?-i:may)|might|would(?! like)"
    r"|avoid\w*|prevent\w*|failure|in the event|subject to|nothing|any"
    r"|no(?![.:#]| \w*\d)|not (?:an?|disput\w+|withh\w+)"
    r"|your (?:\w+ ){0,2}(?:dispute|claim)|questions|inquiries|direct"
    r"|disputes (?:to|at)|withdraw\w*)\b",
    example="We «reserve» the right to dispute any bill.",
)
_CONDITION = Phrase(
    r"\b(?:if|unless|should be (?:sent|directed|addressed))\b",
    example="We will withhold payment «if» it is not applied.",
)


def complaint_in(sections: Sequence[Section]) -> Proposal | None:
    """The first words that make the file a complaint."""
    return next((passage for section in sections for passage in _complaints(section)), None)


def _complaints(section: Section) -> Iterator[Proposal]:
    text = section.text
    for start, end in sentences(text):
        for sign in _SIGNS_OF_A_COMPLAINT:
            found = sign.search(text, start, end)
            if found and not _is_only_a_warning(text, start, found.end(), end):
                yield section.proposal("claim", "", *found.span())


def _is_only_a_warning(text: str, start: int, sign_end: int, end: int) -> bool:
    """A sum of money makes it real, whatever else the sentence says."""
    if "$" in text[start:end]:
        return False
    return bool(
        _WARNING_OR_DENIAL.search(text, start, min(sign_end + 20, end)) or _CONDITION.search(text, sign_end, end)
    )
