import pytest

from pvu_desk.intake.letters.contacts import find_address, find_email
from pvu_desk.intake.letters.unpacking import unpack
from tests.intake.letters.test_letters import compound, mail, outlook_body
from tests.intake.letters.test_proposing import CEDAR, NAMES

AURORA = "Aurora Sample Long Distance"
TO_US = f"{CEDAR}\n14 Mill Street\nCedar Hollow, WA 98599\n"
MAIN_STREET = "100 Main Street, Denver, CO 80202"


def found(find, name, content):
    contact = find(unpack(name, content), NAMES, "0901")
    return contact and (contact.text, contact.is_certain)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{AURORA}\n100 Main Street\nDenver, CO 80202\n\nApril 7, 2014\n\n{TO_US}", (MAIN_STREET, True)),
        (f"{TO_US}\nOur PVU is 9%.\n\n{AURORA} | 100 Main Street | Denver, Colorado 80202", (MAIN_STREET, True)),
        (
            f"{AURORA}\nAccess Billing\nP.O. Box 12\nSt. Paul MN 55101-0012",
            ("P.O. Box 12, St. Paul, MN 55101-0012", True),
        ),
        (f"{AURORA}\n9 Elm Ave.\nSuite 400\nReno, NV 89501", ("9 Elm Ave., Suite 400, Reno, NV 89501", True)),
        (f"{AURORA}, 9 Elm Ave, Suite 4, Reno, NV 89501", ("9 Elm Ave, Suite 4, Reno, NV 89501", True)),
        (f"{MAIN_STREET}\n\n{TO_US}", (MAIN_STREET, False)),
        (f"{AURORA}\n\n{TO_US}", None),
        (f"{AURORA}\n\nAlder Telephone Co.\n{MAIN_STREET}", None),
        (f"Basalt Sample Networks\n{MAIN_STREET}", None),
    ],
)
def test_an_address_is_the_carriers_only_under_its_name(text, expected):
    assert found(find_address, "letter.txt", text.encode()) == expected


@pytest.mark.parametrize(
    ("sender", "text", "expected"),
    [
        ("Access <access@aurora.example>", "Thanks.", ("access@aurora.example", True)),
        ("agent@consultants.example", "Thanks.", ("agent@consultants.example", False)),
        ("no-reply@aurora.example", "Write to cabs@aurora.example.", ("cabs@aurora.example", True)),
        ("manager@cedar.example", "See below.", None),
        ("manager@cedar.example", "From: cabs@aurora.example\nTo: boss@other.example", ("cabs@aurora.example", True)),
    ],
)
def test_an_email_address_is_never_one_of_our_own(sender, text, expected):
    message = mail(body=text)
    message["From"], message["To"] = sender, "billing@cedar.example"
    assert found(find_email, "a.eml", bytes(message)) == expected


def test_a_saved_outlook_message_gives_its_sender_and_recipient_too():
    def saved(sender):
        recipient = {"__substg1.0_39FE001F": "billing@cedar.example".encode("utf-16-le")}
        streams = {"__substg1.0_0C1F001F": sender.encode("utf-16-le"), "__recip_version1.0_#00000000": recipient}
        return compound(outlook_body("Thanks.") | streams)

    assert found(find_email, "a.msg", saved("cabs@aurora.example")) == ("cabs@aurora.example", True)
    assert found(find_email, "a.msg", saved("manager@cedar.example")) is None
