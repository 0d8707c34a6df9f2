"""Made-up letters with model-labelled results. In a result, “?” is a doubt: nothing is filled in."""

from datetime import date

import pytest

from pvu_desk.intake.letters.proposing import propose
from pvu_desk.intake.letters.unpacking import unpack
from pvu_desk.intake.names import Names
from pvu_desk.records.book import Book
from tests.support import DAKOTA, MCDANIEL, OHIO, carrier, company

CEDAR, MAPLE = "Cedar Sample Telephone", "Maple Sample Telephone"
CARRIERS = [
    carrier(cic="0901", carrier="Aurora Sample Long Distance"),
    carrier(cic="0902", carrier="Basalt Sample Networks"),
]
NAMES = Names(Book.of([company(MCDANIEL, company=CEDAR), company(OHIO, company=MAPLE, state="OH"), *CARRIERS]))
HEAD = f"Aurora Sample Long Distance\nApril 7, 2014\n\n{CEDAR}\n\n"


def entries(text, names=NAMES):
    return propose(unpack("letter.txt", text.encode()), names).entries


def factors(text):
    """Such as “o9 t41/60”: each direction's initial, its factor, and any PIU."""
    return " ".join(
        sorted(
            (each.value("direction") or "")[:1]
            + (each.value("pvuc") or "?")
            + (f"/{piu}" if (piu := each.value("piu")) else "")
            for each in entries(text)
        )
    )


PLAIN = [
    ("Our terminating PVUC is 37% (Form 477: 3,700 VoIP lines of 10,000).", "t37"),
    ("PIU: 65%\nPLU: 5%\nPVU: 40%", "40/65"),
    ("We report a Percent VoIP Usage (PVU) of 40 percent.", "40"),
    ("Our PVU is 40% for terminating and 20% for originating traffic.", "o20 t40"),
    ("Our terminating PVU is 40%, and 20% for originating.", "o20 t40"),
    ("The originating and terminating PVU factors are 20% and 40%, respectively.", "o20 t40"),
    ("PVU-O: 15%\nPVU-T: 40%", "o15 t40"),
    ("Originating traffic\nPVU: 10%\nTerminating traffic\nPVU: 30%", "o10 t30"),
    ("Our PVU factors are:\n  Originating: 9%\n  Terminating: 41%", "o9 t41"),
    ("Our PIU/PLU/PVU are 60%/10%/25%.", "25/60"),
    ("Our originating and terminating PVU are both 20%.", "o20 t20"),
    ("A PVUC of 20% applies in both directions.", "o20 t20"),
    ("Terminating PVUC = 40\nOriginating PVUC = 20", "o20 t40"),
    ("Our terminating PVU is thirty-seven percent (37%).", "t37"),
    ("Our terminating PVU is twenty five per cent.", "t25"),
    ("Update your records to reflect a terminating PVU of 34%.\n\nPrinted on 100% recycled paper", "t34"),
    ("16% - originating PVU\n40% - terminating PVU", "o16 t40"),
    ("Our terminating PVU is 40% of intrastate minutes.", "t40"),
    ("Our terminating PVU is zero percent.", "t0"),
    ("Our terminating PVU is 37.00%.", "t37"),
    ("Our terminating\nPVU for the quarter is\n23% and our PIU is\n61.5%.", "t23/61.5"),
    ("Please apply a 33% terminating PVU and a 70% PIU.", "t33/70"),
    ("Terminating: PIU 60%, PVU 40%; Originating: PIU 50%, PVU 10%", "o10/50 t40/60"),
    ("Terminating PVU ........ 37%\nOriginating PVU ........ N/A", "t37"),
    ("Direction: [ ] Originating  [X] Terminating\nPVUC: __37__%", "t37"),
    ("Our PVU for terminating traffic originating in IP format is 28%.", "t28"),
    ("We certify that 37% of our terminating minutes begin in IP format.", "t37"),
    ("We have no originating traffic. Our terminating PVU is 12%. Late payments bear 1.5% a month.", "t12"),
    ("Our terminating PVU, based on a 10% sample of calls, is 44%.", "t44"),
    ("Form 477 shows that 52% of our subscribers are VoIP. Our terminating PVUC is 48%.", "t48"),
    ("Our terminating PVU is 37%, which we may update quarterly.", "t37"),
    ("Could you please update our terminating PVU to 37%?", "t37"),
    ("Unless otherwise notified, please apply a terminating PVU of 37%.", "t37"),
    ("The terminating PVUC for Feature Group D traffic between our companies is 37%.", "t37"),
    ("Based on last quarter's traffic, we report a terminating PVU of 37%.", "t37"),
    ("Our terminating PVUC, based on the previous three months, equals 37%.", "t37"),
    ("As Section 2 of the tariff provides, Aurora reports a terminating PVUC of 37%.", "t37"),
    ("Our PVU is 37%. An originating factor will be sent separately.", "37"),
    ("PVU-A (Customer): 37%\nPVU-B (Company): 10%\nPVU: 43%", "37"),
]
OLD_AND_NEW = [
    ("The terminating PVU on file is 45%. Kindly amend this to 37%.", "t37"),
    ("Your invoice of March 10 shows a terminating PVU of 10%; it should be 37%.", "t37"),
    ("Factor\tWas\tNow\nTerminating PVU\t45%\t37%", "t37"),
    ("Our PVU-C rose from 30% to 40%.", "40"),
    ("Our originating PVU (20% in the last filing) is 26%.", "o26"),
    ("Previous factors\nOriginating PVU: 10%\nTerminating PVU: 35%\n\nNew factors\nTerminating PVU: 39%", "t39"),
    ("Current PVU: 35%\nRevised PVU: 42%", "42"),
    ("New terminating PVU: 42%\nPrevious terminating PVU: 35%", "t42"),
    ("Our terminating PVU has been 25%. Please change it to 32%.", "t32"),
    ("Our terminating PVU was 25% and is now 32%.", "t32"),
    ("Our terminating PVU is 32%, up from 25% last quarter.", "t32"),
    ("Our terminating PVU is 32% (previously 25%).", "t32"),
    ("Our terminating PVU is 29%, not 92%.", "t29"),
    ("Please replace the terminating PVU of 25% with 32%.", "t32"),
    ("The terminating PVU of 25% is replaced by 32%.", "t32"),
    ("Terminating PVU: 25% -> 32%", "t32"),
    ("Our terminating PVU increased by 5% to 37%.", "t37"),
    ("We reported a terminating PVU of 92% in error. The correct figure is 29%.", "t29"),
    ("Last quarter we reported a terminating PVU of 25%. This quarter it is 31%.", "t31"),
    ("Your bill applied a terminating PVU of 10%. Our terminating PVU is 35%.", "t35"),
]
OTHER_FIGURES = [
    ("A change in the PVU of more than 5% needs support. Ours is a PVU of 38%, not the default PVU of 0%.", "38"),
    ("Our terminating PVUC is 40%. With your PVUT of 10%, the PVU is 46%.", "t40"),
    ("Terminating factors\nPVUC: 40%\nPVUT: 10%\nPVU: 46%", "t40"),
    ("For example, a PVUC of 40% and a PVUT of 10% give 46%. Our terminating PVUC is 33%.", "t33"),
    ("Example: The PVUC is 40%. The PVUT is 10%. The PVU is 46%.\n\nOur terminating PVUC is 21%.", "t21"),
    ("If a customer reports a PVUC of 40%, the PVU would be 46%. We report a terminating PVUC of 18%.", "t18"),
    ("Section 2 reads:\n\n  The PVUC is 40%. The PVUT is 10%.\n\nOur terminating PVUC is 31%.", "t31"),
    ("Our terminating PVU is 30%, for a combined PVU of 37%.", "t30"),
    ("Our terminating PVU is 29%.\n\nOn Apr 6, 2015, Billing wrote:\n> Our terminating PVU is 92%.", "t29"),
    ("> Is your terminating PVU 25%?\nNo, our terminating PVU is 31%.", "t31"),
]
TABLES = [
    ("Cedar Sample Telephone\nTerminating PVU: 41%\n\nAlder Telephone Co.\nOriginating PVU: 5%", "t41"),
    ("PVU\tAlder Telephone\tCedar Sample Telephone\nOriginating\t5%\t9%\nTerminating\t18%\t41%", "o9 t41"),
    ("PVU\tWA\tID\nOriginating\t9%\t5%\nTerminating\t41%\t18%", "o9 t41"),
    ("Terminating PVU: 41%\nNorthfork Communications has an originating PVU of 5%.", "t41"),
    ("Northfork Networks\nOriginating PVU: 5%\n\nCedar Sample Telephone\nTerminating PVU: 41%", "t41"),
    ("Alder Telephone: terminating PVU 18%\nCedar Sample Telephone: terminating PVU 41%", "t41"),
    ("Our terminating PVU is 41%.\n\nBilling Telephone: (913) 555-0100", "t41"),
    ("State PIU PVU\nOR 60% 11%\nWA 65% 40%", "40/65"),
    ("State | PIU | PLU | PVU\nWA | 65% | 5% | 40%", "40/65"),
    ("Factor Originating Terminating\nPIU 60% 65%\nPVU 20% 40%", "o20/60 t40/65"),
    ("| Direction | Prior PVU | New PVU |\n|---|---|---|\n| Terminating | 25% | 32% |", "t32"),
    (
        "PVU factors\n\n              Current   New    Change\n"
        "Originating   10%       12%    2%\nTerminating   25%       32%    7%",
        "o12 t32",
    ),
    ("\tOriginating\t\tTerminating\t\nState\tPIU\tPVU\tPIU\tPVU\nWA\t50\t9\t60\t41\nID\t51\t8\t61\t42", "o9/50 t41/60"),
    ("CIC\tOrig PVU\tTerm PVU\n0901\t\t41%", "t41"),
    ("Direction\tTerminating\nPIU\t60%\nPVUC\t37%", "t37/60"),
    ("Company          Term PVU\nNorthfork        18%\nCedar Sample Telephone   41%\nSouthfork        27%", "t41"),
    ("Alder Sample Telephone\nTerminating PVU: 18%\n\nCedar Sample Telephone\nTerminating PVU: 41%", "t41"),
    ("Our terminating PVU is 18% in Oregon and 41% in Washington.", "t41"),
]
DOUBTS = [
    "Direction    PVU Billed\nTerminating  25%",
    "Factor\tQ4 2014\tQ1 2015\nTerminating PVU\t25%\tTBD",
    "Alder Telephone (OCN 9900): terminating PVU 18%",
    "A customer that furnishes no factor gets a terminating PVU of 0%.",
    "Thank you for your notice of a terminating PVU of 10%.",
    "On January 9 we reported that our terminating PVU is 45%. We are withdrawing that letter.",
    "Our terminating non-VoIP percentage is 63%.",
    "Direction\tNon-VoIP %\nTerminating\t63%",
    "Our terminating PVU is attached. The accuracy of the figure is 95%.",
    "The cap on the terminating PVU is 50%.",
    "The state average terminating PVU is 31%.",
    "Our wireless affiliate reports a terminating PVU of 15%.",
    "Our terminating PVU is one half of one percent.",
    "Until June 30 our terminating PVU is 45%.",
    "Our terminating PVU was 45% in 2013.",
    "We acknowledge your letter setting the terminating PVU at 10%.",
    "The March invoice shows a terminating PVU of 10%. Please explain.",
    "Cedar billed a terminating PVU of 10% on the March invoice.",
    "Our PIU is 65%. Your PVUT of 10% is noted.",
    "Our terminating PVU is 37.5%.",
    "Use the originating PVU of 20% until December 31, 2014, and 26% thereafter.",
    "We received your notice that the originating PVU will be 10%. We will send our own.",
    "Our terminating PVU for Northfork is 18%.",
    "Our current PVU is 25%. Unless you object, it becomes 32%.",
    "Our PVU is 25%. If you have not done so, please change it to 32%.",
    "Terminating PVU: 0.37",
    "There was a reduction in our terminating PVU of 3%.",
    "We report an increase of 4% in our terminating PVU.",
    "We ask that you stop using the terminating PVU of 35%.",
    "Applying the formula to our terminating factor and yours, the PVU is 46%.",
    "Another carrier told us that its terminating PVU is 50%.",
    "Our terminating PVU is 140%.",
    "Our terminating PVU is forty percent (45%).",
    "Our terminating PVU is thirty-seven point five percent.",
    "Our terminating PVU is 30%. Our terminating PVU is 35%.",
    "Our terminating PVU is between 30% and 35%.",
    "Our terminating PVU is 30-35%.",
    "Our terminating PVU has increased 5%.",
    "Our terminating PVU went up by 5%.",
    "We expect our terminating PVU to be 45%.",
    "Last quarter our terminating PVU was 25%. A new one will follow.",
    "Our terminating PVU is 25%. From July, bill us at 32%.",
    "With your PVUT of 10%, the terminating PVU comes to 46%.",
    "The tariff's example uses a PVUC of 40% and a PVUT of 10%.",
    "We dispute the terminating PVU of 10%.",
    "Orig PVU\nTerm PVU\n9%\n41%",
    "LEC     Orig PVU   Term PVU\nCedar Sample Telephone     41%",
    "OCN     Term PVU\n9911    18%\n9912    41%",
    "Quarter   Term PVU\nQ1        18%\nQ2        41%",
    "Thanks, we will look.\n\n-----Original Message-----\nFrom: Billing\n\nYour terminating PVUC is 92%.",
]


@pytest.mark.parametrize(("text", "expected"), PLAIN + OLD_AND_NEW + OTHER_FIGURES + TABLES)
def test_the_factor_is_told_from_the_figures_around_it(text, expected):
    assert factors(HEAD + text) == expected


@pytest.mark.parametrize("text", DOUBTS)
def test_a_doubt_fills_in_no_factor(text):
    assert {each.value("pvuc") for each in entries(HEAD + text)} == {None}


def test_candidates_are_offered_with_their_passages_and_places():
    text = HEAD + "Our terminating PVU is 30%. The study gives a terminating PVU of 35%."
    (entry,) = entries(text)
    assert [(each.value, each.passage, text[each.start : each.end]) for each in entry.offered] == [
        ("30", "Our terminating PVU is 30%.", "30%"),
        ("35", "The study gives a terminating PVU of 35%.", "35%"),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{CEDAR}\nCIC\tTerm PVU\n901\t40%\n902\t30%", [(CEDAR, "0901", "40"), (CEDAR, "0902", "30")]),
        (f"{CEDAR}\nThe PVU is 40% for CIC 0901 and 30% for CIC 0902.", [(CEDAR, "0901", "40"), (CEDAR, "0902", "30")]),
        (f"{CEDAR}\nRe: CICs 0901 and 0902\nOur PVU is 40%.", [(CEDAR, "0901", "40"), (CEDAR, "0902", "40")]),
        (f"CIC 0901\n\n{CEDAR}\nPVU: 40%\n\n{MAPLE}\nPVU: 15%", [(CEDAR, "0901", "40"), (MAPLE, "0901", "15")]),
        ("CIC 0901\nState  PVU\nWA  40%\nOH  15%\nTX  9%", [(CEDAR, "0901", "40"), (MAPLE, "0901", "15")]),
        (f"CIC 0901\n{CEDAR}\nOur PVU is 40%.\ncc: {MAPLE}", [(CEDAR, "0901", "40")]),
        ("Basalt Sample Networks, CIC 0901\nCedar Tel. Co.\nOur PVU is 40%.", [(CEDAR, None, "40")]),
        (f"CIC 0777\n{CEDAR}\nOur PVU is 40%.", [(CEDAR, None, "40")]),
        ("CIC 0901\nCedar Falls Telephone\nOur PVU is 40%.", [(None, "0901", None)]),
        ("CIC 0901 gives notice to Cedar\nSample Telephone that its PVU is 40%.", [(CEDAR, "0901", "40")]),
    ],
)
def test_each_figure_goes_to_its_own_company_and_carrier(text, expected):
    assert [(each.value("company"), each.value("cic"), each.value("pvuc")) for each in entries(text)] == expected


def test_a_tariff_with_one_factor_takes_both_directions_as_one():
    names = Names(Book.of([company(DAKOTA, state="SD"), *CARRIERS]))
    for text in ("Our PVU is 20%.", "Our originating and terminating PVU is 20%."):
        assert [each.value("direction") for each in entries(text, names)] == ["both"]


@pytest.mark.parametrize(
    ("text", "sent", "data_through"),
    [
        ("April 7, 2014\nEffective April 1, 2014, our PVU is 9%.", date(2014, 4, 7), None),
        ("Effective date: 4/1/2014\nDate: 4/7/2014\nPVU: 9%", date(2014, 4, 7), None),
        ("For the quarter ending December 31,\n2014 our PVU is 9%.", None, date(2014, 12, 31)),
        ("In reply to your letter of\nMarch 3, 2014\nour PVU is 9%.", None, None),
        ("Our PVU is 9%.\n-----Original Message-----\nSent: Monday, April 6, 2015 9:14 AM\n", None, None),
        ("From: Billing\nSent: Monday, April 6, 2015 9:14 AM\nTo: Us\n\nOur PVU is 9%.", date(2015, 4, 6), None),
    ],
)
def test_only_the_letters_own_date_is_the_day_sent(text, sent, data_through):
    (entry,) = entries(text)
    assert (entry.value("sent"), entry.value("data_through")) == (
        sent and str(sent),
        data_through and str(data_through),
    )


@pytest.mark.parametrize(
    "text",
    [
        "Carrier Code\tState\tOrig PVU\n0901\tWA\t31",
        "Carrier\tPVU\n901\t31%",
        "CIC\tState\tMinutes\n0901\tWA\t3000\n\nOur originating PVU is 31%.",
        "Period,CIC #,PVU\nQ3,0901,TBD",
    ],
)
def test_the_carrier_is_taken_from_a_column_of_cics(text):
    assert [entry.value("cic") for entry in entries(text)] == ["0901"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Please note the figure 31 for our originating PVU from April 1, 2014, within 30 days.", ["31"]),
        ("PVU (orig)\n\n31", ["31"]),
        ("PIU/PVU\n65/31", ["65", "31"]),
        ("Our terminating PVU is 30-35%.", ["30", "35"]),
        ("Our terminating non-VoIP percentage is 63%.", []),
    ],
)
def test_with_no_figure_to_fill_in_the_numbers_near_the_factors_name_are_offered(text, expected):
    (entry,) = entries(HEAD + text)
    assert entry.value("pvuc") is None
    assert [proposal.value for proposal in entry.offered if proposal.column == "pvuc"] == expected
