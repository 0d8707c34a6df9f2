from email.message import EmailMessage

import pytest

from pvu_desk.office.letter_files import is_letter, missing_contacts, read_letter, text_of_file, unpack
from pvu_desk.records.book import Book
from tests.support import CIC, D, basics, carrier

BOOK = Book.of(basics())
PROSE = f"Dear Cedar Telephone:\n\nThe terminating PVUC of CIC {CIC} is 40%.\n"
TABLE = f"CIC\tDirection\tReceived\tPVUC\n{CIC}\tterminating\t04/02/2012\t40%\n"
GREETED = f"Dear Cedar Telephone:\n\n{TABLE}"


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.txt", PROSE, True),
        ("a.pdf", PROSE, True),
        ("a.txt", TABLE, False),
        ("a.txt", GREETED, True),
        ("a.txt", GREETED.ljust(20_000), True),
        ("a.txt", GREETED.ljust(20_001), False),
        ("a.csv", GREETED, False),
        ("a.txt", f"Carriers\n\nCIC\tCarrier\tCity\n{CIC}\tMade Up\tAnytown\n", False),
    ],
    ids=range(8),
)
def test_a_short_text_with_a_factor_under_a_greeting_is_a_letter_and_no_table(tmp_path, name, text, expected):
    (tmp_path / name).write_bytes(text.encode())
    assert is_letter(BOOK, tmp_path / name) is expected


def test_a_letter_is_read_into_its_file_and_its_figure(tmp_path):
    (tmp_path / "a.txt").write_bytes(PROSE.encode())
    file, proposals, remark = read_letter(BOOK, tmp_path / "a.txt")
    assert (file.content, [str(each.value("pvuc")) for each in proposals.entries], remark) == (
        PROSE.encode(),
        ["40"],
        "",
    )


def test_a_part_that_cannot_be_read_is_named_only_among_several():
    message = EmailMessage()
    message["From"], message["Date"] = "billing@example.com", "Mon, 2 Apr 2012 12:00:00 -0500"
    message.set_content(PROSE)
    message.add_attachment(b"%PDF-broken", "application", "pdf", filename="scan.pdf")
    emailed, alone = text_of_file("a.eml", bytes(message)), text_of_file("scan.pdf", b"%PDF-broken")
    assert "is 40%" in emailed.text and (emailed.emailed, alone.emailed) == (D("2012-04-02"), None)
    assert alone.remark and emailed.remark == f"scan.pdf: {alone.remark}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Please update the PVU-C for Level 9 Communications, CIC 5102, to 40%.", [("Level 9 Communications", True)]),
        (
            "Hello,\nA&B Corp (CIC 5102) reports 20%. Write to pat@other.example.",
            [("A&B Corp", True), ("pat@other.example", False)],
        ),
        (
            "Tern Wireless, Inc.\n9 Elm Ave\nReno, NV 89501",
            [("Tern Wireless, Inc.", False), ("9 Elm Ave, Reno, NV 89501", False)],
        ),
        ("PVU Factor Report\nCarrier:\tTern Wireless\nCIC:\t5102", [("Tern Wireless", False)]),
        ("Cedar Telephone\nRe: Originating PVU for CIC 5102", []),
        ("We write for Other Networks (CIC 0777).", []),
    ],
)
def test_a_letter_offers_a_name_for_a_carrier_that_has_only_its_code(text, expected):
    book = Book.of([*basics(), carrier(cic="5102", carrier="Carrier 5102", address="", email="")])
    contacts = missing_contacts(book, unpack("a.txt", text.encode()), "5102")
    assert [(contact.text, contact.is_certain) for contact in contacts] == expected
