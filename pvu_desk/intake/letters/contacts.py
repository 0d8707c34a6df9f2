"""The carrier's mailing address and email, where its letter gives them."""

from collections.abc import Iterator, Sequence

from pvu_desk.intake.letters.parties import parties_in
from pvu_desk.intake.letters.parts import Part
from pvu_desk.intake.letters.patterns import Pattern
from pvu_desk.intake.letters.proposal import Contact
from pvu_desk.intake.names import Names, is_state, state_code
from pvu_desk.records.values import folded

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
_CHARACTERS_ABOVE = 160  # room for a name, a department and an attention line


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
            Contact({"email": email}, is_certain=len(first_word) > 2 and first_word in folded(_domain(email)))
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
            yield Contact(values, is_certain=owner is not None)
