"""Made-up complaints with model-labelled results."""

import pytest

from pvu_desk.intake.letters.claims import propose_claim
from pvu_desk.intake.letters.unpacking import unpack
from pvu_desk.intake.names import Names
from pvu_desk.records.book import Book
from tests.support import CIC, CO, basics, bill

# The bills are dated on the 10th, from July to October 2014.
NAMES = Names(Book.of([*basics(), *(bill(f"2014-{month:02}", invoice=f"CT-14{month:02}") for month in (6, 7, 8, 9))]))
HEAD = f"October 14, 2014\n\nCIC {CIC}\n\n"


def claim(text):
    return propose_claim(unpack("complaint.txt", (HEAD + text).encode()), NAMES)


def values(text, *columns):
    return tuple(map(claim(text).value, columns))


def test_a_plain_complaint_fills_in_the_whole_claim():
    text = (
        "Your bill of September 10, 2014 does not reflect our PVU-C of 28%. We are withholding $412.50 from\n"
        "payment. Claim NG-7781. Please respond in 30 days."
    )
    assert {proposal.column: proposal.value for proposal in claim(text).filled} == {
        "company": CO,
        "cic": CIC,
        "claim": "NG-7781",
        "first_bill": "2014-09-10",
        "last_bill": "2014-09-10",
        "claimed": "412.50",
        "withheld": "412.50",
        "answer_by": "2014-11-13",
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Claim #: 2014/118.", "2014/118"),
        ("Dispute ID\tD-00451", "D-00451"),
        ("Our claim number is 55102, of 10/1/2014.", "55102"),
        ("Our ref: AU-22-B", "AU-22-B"),
        ("Ticket 9001. Claim No. C-17.", "C-17"),
        ("Claim Number\tBAN\nBP-114\t2471D", "BP-114"),
        ("We claim 412.50, and dispute 100% of it. Your ref: 7781.", None),
    ],
)
def test_the_reference(text, expected):
    assert values(text, "claim") == (expected,)


@pytest.mark.parametrize(
    ("text", "claimed", "withheld"),
    [
        ("We dispute $1,412.50 of the $9,683.68 billed.", "1412.50", None),
        ("We have paid $1,200.00 and withheld $300.", "300.00", "300.00"),
        ("We were overbilled by $900.10. $400.00 has been short-paid.", "900.10", "400.00"),
        ("Amount billed: $5,000.00\nAmount disputed: $412.50\nAmount withheld: 200.00", "412.50", "200.00"),
        ("We claim $100.00 for August and claim $150.00 for September. Our claim totals $250.00.", "250.00", None),
        (
            "Bill date\tBilled\tDisputed amount\n8/10/14\t900\t107.1\n9/10/14\t950\t113\nTotal\t1850\t220.1",
            "220.10",
            None,
        ),
        ("Please credit $80.00. Unless you do, we will withhold $80.00.", "80.00", None),
        ("We dispute the charges on BAN 2471 for 52,340 minutes at $0.0315.", None, None),
    ],
)
def test_the_amounts(text, claimed, withheld):
    assert values(text, "claimed", "withheld") == (claimed, withheld)


def test_several_amounts_with_no_total_are_offered_with_their_sum():
    entry = claim("We withheld $100.00 in August and $150.25 in September.")
    assert entry.value("claimed") is None
    assert [offer.value for offer in entry.offered if offer.column == "claimed"] == ["250.25", "100.00", "150.25"]


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("We dispute the invoices dated August 10 and September 10, 2014.", "2014-08-10", "2014-09-10"),
        ("The July through September 2014 bills are wrong.", "2014-07-10", "2014-09-10"),
        ("We short-paid the October invoice.", "2014-10-10", "2014-10-10"),
        ("We dispute invoices CT-1406 and CT-1408.", "2014-07-10", "2014-09-10"),
        ("Invoice date: 3/10/2014\nUsage period: 2/1/2014 to 2/28/2014", "2014-03-10", "2014-03-10"),
        ("Invoice Date\tAmount\n2014-08-10\t5.00\n2014-09-10\t6.00", "2014-08-10", "2014-09-10"),
        ("Your bill of 9/10/14 ignores our letter of July 7, 2014.", "2014-09-10", "2014-09-10"),
        ("We dispute your charges for August usage. You may bill the rest.", None, None),
    ],
)
def test_the_bills(text, first, last):
    assert values(text, "first_bill", "last_bill") == (first, last)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Please reply by November 3, 2014.", "2014-11-03"),
        ("We expect a response within thirty (30) days.", "2014-11-13"),
        ("Please resolve this within 10 business days.", "2014-10-28"),
        ("Payment is due in 30 days.", None),
    ],
)
def test_the_day_to_answer(text, expected):
    assert values(text, "answer_by") == (expected,)
