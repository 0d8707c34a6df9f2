"""The carrier's name, mailing address and email, where its letter gives them."""

from collections.abc import Iterator, Sequence

from pvu_desk.intake.letters.parties import parties_in
from pvu_desk.intake.letters.parts import Part, PartKind
from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.proposal import Contact
from pvu_desk.intake.names import Names, is_state, state_code
from pvu_desk.records.values import folded, parse_code

_BREAK = r"[ \t]*(?:[,|•·]\s*|\n[ \t]*(?:\n[ \t]*)?|\t| - )"
_UNIT = r"(?i:suite|ste|floor|room|bldg|building|unit|mail ?stop|#|\d+\w\w floor|p\.? ?o\.? box)[^\n,|•·\t]{0,15}"
_ADDRESS = Pattern(
    r"(?P<address>(?:(?i:\bp\.? ?o\.? ?(?:box|drawer)) \w+|\b(?:\d{1,6}|One) [A-Z\d][\w.' #-]{2,45})"
    rf"(?:{_BREAK}{_UNIT})?){_BREAK}"
    r"(?P<city>[A-Z][A-Za-z.' -]{1,28}?),? (?P<state>[A-Z]{2}|(?:New |North |South |West |Rhode )?[A-Z][a-z]+)\.?,? +"
    r"(?P<zip>\d{5}(?:-\d{4})?)\b",
    example="Aurora Long Distance\n«100 Main Street, Suite 4\nDenver, CO 80202»",
)
_BREAK_IN_A_STREET = Pattern(r"\s*[,|•·\n\t]\s*", example="100 Main Street«\n»Suite 4")
_EMAIL = Pattern(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+", example="Write to «access@aurora.example».")
_RECIPIENT_LINE = Pattern(
    r"(?im)^[ \t>*]*(?:to|b?cc|(?:sent )?(?:via|by) e-?mail)\b.*", example="«To: us@cedar.example»"
)
_UNATTENDED = Pattern(r"(?i)no.?reply|not.?reply|mailer-daemon|^image\d", example="«no-reply»@aurora.example")
_NAME = r"[A-Z][\w&'.-]*(?:(?:,? (?=Inc|LLC|L\.)| )(?:[A-Z\d&][\w&'.-]*|of)){0,5}?"
_NAME_BEFORE_CIC = Pattern(
    rf"(?:^|\n|\t|[a-z:,.] )(?P<name>{_NAME})(?:,| -)?[ \t]+\(?CIC[ #:]*(?P<cic>\d{{3,4}})\b",
    example="We write fo«r Level Nine Networks, Inc. (CIC 0901»).",
)
_CAPTIONED_NAME = Pattern(
    rf"(?m)^(?i:(?:carrier|IXC|customer)(?: name)?|submitted by)(?::[ \t]*|\t)(?P<name>{_NAME})[ \t]*$",
    example="«Carrier name: Level Nine Networks»",
)
_LETTERHEAD = Pattern(rf"\s*(?P<name>{_NAME})[ \t]*\n", example="«Level Nine Networks\n»100 Main Street")
_WORD_OF_A_TITLE = Pattern(
    r"(?i)\b(?:PVU|PIU|factors?|report|update|notice|dear|hello|re|subject|CIC|carrier|for|our|via|\d{4})\b",
    example="Quarterly «Factor» Report",
)
_CHARACTERS_ABOVE = 160  # room for a name, a department and an attention line


def find_name(parts: Sequence[Part], names: Names, cic: str) -> Contact | None:
    """The one beside its CIC, or else the one after a caption or at the head of the letter."""
    found: list[tuple[str, bool]] = []
    for part in parts:
        beside_cic = _NAME_BEFORE_CIC.finditer(part.text)
        found += [(match["name"], True) for match in beside_cic if parse_code(match["cic"]) == cic]
        found += [(match["name"], False) for match in _CAPTIONED_NAME.finditer(part.text)]
        if part.kind is not PartKind.MESSAGE and (letterhead := _LETTERHEAD.match(part.text)):
            found.append((letterhead["name"], False))
    return _best(
        [
            Contact("name", {"carrier": name}, is_certain)
            for name, is_certain in found
            if not (_WORD_OF_A_TITLE.search(name) or names.similar_company(name) or names.carrier(name))
        ]
    )


def find_address(parts: Sequence[Part], names: Names, cic: str) -> Contact | None:
    return _best([contact for part in parts for contact in _addresses(part.text, names, cic)])


def find_email(parts: Sequence[Part], names: Names, cic: str) -> Contact | None:
    """Not one at our own domain, which is that of whoever received the message or passed it on."""
    recipients = [parts[0].recipients, *(company.email for company in names.book.companies.values())]
    ours = {_domain(email) for text in recipients for email in _EMAIL.findall(text)}
    carrier = names.book.carriers.get(cic)
    first_word = folded(carrier.carrier.split()[0]) if carrier else ""
    return _best(
        [
            Contact(
                "email address",
                {"email": email},
                is_certain=len(first_word) > 2 and first_word in folded(_domain(email)),
            )
            for part in parts
            for email in _EMAIL.findall(_RECIPIENT_LINE.sub("", part.text))
            if _domain(email) not in ours and not _UNATTENDED.search(email)
        ]
    )


def _domain(email: str) -> str:
    return email.rpartition("@")[2].lower()


def _best(contacts: list[Contact]) -> Contact | None:
    return max(contacts, key=lambda contact: contact.is_certain, default=None)


def _addresses(text: str, names: Names, cic: str) -> Iterator[Contact]:
    """An address belongs to the last name above it."""
    ours = {(folded(company.address), company.zip[:5]) for company in names.book.companies.values()}
    previous_end = 0
    for match in _ADDRESS.finditer(text):
        above = parties_in(text[max(match.start() - _CHARACTERS_ABOVE, previous_end) : match.start()], names)
        previous_end = match.end()
        owner = max((*above.companies, *above.carriers), key=lambda party: party.start, default=None)
        street = _BREAK_IN_A_STREET.sub(", ", match["address"].strip())
        is_ours = (folded(street), match["zip"][:5]) in ours
        if is_state(match["state"]) and not is_ours and (owner is None or owner.value == cic):
            values = {
                "address": street,
                "city": match["city"],
                "state": state_code(match["state"]),
                "zip": match["zip"],
            }
            yield Contact("mailing address", values, is_certain=owner is not None)
