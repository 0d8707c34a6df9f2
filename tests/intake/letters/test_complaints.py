"""Made-up letters, model-labelled as complaints or as reports of a factor."""

import pytest

from pvu_desk.intake.letters.proposing import propose
from pvu_desk.intake.letters.unpacking import unpack
from tests.intake.letters.test_proposing import HEAD, NAMES

FACTOR = "Our originating PVU-C is 28%."
COMPLAINTS = [
    "Your bill of September 5, 2026 does not reflect it.",
    "We are withholding $412.50 from payment.",
    "We have short-paid the September invoice.",
    "We deducted 412.50 from our check.",
    "Aurora disputes the charges on BAN 2471D0901.",
    "RE: Billing Dispute",
    "NOTICE OF DISPUTE",
    "Claim #: AU-1022",
    "Disputed amount\t412.50",
    "We were overbilled on the last three invoices.",
    "Please issue a credit of $1,204.10.",
    "You have not applied this factor.",
    "It was not applied to the August invoice.",
    "Your last two invoices were incorrect.",
    "Your bills failed to apply that factor, and we reserve all rights.",
    "If you disagree, tell us why we should pay the $412.50 that we withheld.",
    "We will not pay the difference.",
    "We hereby submit a claim for the difference.",
]
FINE_PRINT = [
    "We reserve the right to dispute any invoice that does not reflect this factor.",
    "If a bill does not reflect it, we will withhold payment.",
    "We will dispute the charges if it is not applied.",
    "Failure to apply it will result in a billing dispute.",
    "Please apply it promptly to avoid billing disputes.",
    "This letter is not a dispute of your charges.",
    "In answer to your dispute of our March bill's factor, the study is attached.",
    "Direct billing disputes to our cost group.",
    "Billing disputes should be sent to the address above.",
    "Nothing here waives a claim for earlier periods.",
    "Aurora may withhold amounts billed in error.",
    "Please apply it to your next bill, and credit us as the tariff provides.",
    "No. of lines: 3,700. Customer names are withheld for privacy.",
    "We claim a PVU-C of 28% for the quarter.",
    "The study does not include toll-free minutes.",
    "Please use it for billing. It does not apply to interstate minutes.",
    "\n\nOn Apr 6, 2014, Aurora wrote:\n> We are withholding $412.50.",
]


def proposals(text):
    return propose(unpack("letter.txt", (HEAD + text).encode()), NAMES)


@pytest.mark.parametrize("text", COMPLAINTS)
def test_a_complaint_is_never_filled_in_as_a_factor(text):
    found = proposals(f"{FACTOR}\n\n{text}")
    assert found.complaint and [entry.value("pvuc") for entry in found.entries] == [None]
    assert "28" in [proposal.value for proposal in found.entries[0].offered]


@pytest.mark.parametrize("text", FINE_PRINT)
def test_a_letters_fine_print_does_not_make_it_a_complaint(text):
    found = proposals(f"{FACTOR} {text}")
    assert found.complaint is None and [entry.value("pvuc") for entry in found.entries] == ["28"]
