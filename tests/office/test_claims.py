import json
from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.cli.main import main
from pvu_desk.office.editing import save_record
from pvu_desk.office.history import undo
from pvu_desk.office.issuing import issue_credits, record_earlier_credit, void_credit
from pvu_desk.office.merging import merge_carrier
from pvu_desk.office.notices import draft_notice, file_notices
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Claim
from pvu_desk.records.kept import Notice, Posting
from pvu_desk.rules.claims.decisions import claim_decisions
from pvu_desk.rules.credits.balances import ALL_TIME
from tests.support import AS_OF, CIC, CO, D, bill, carrier, claim, event, import_paths, letter, pdf_text

CLAIM = claim(1000, withheld=Decimal(1000), note="Our own remark")


@pytest.fixture
def office(new_office):
    return new_office(letter("2012-04-02"), bill("2012-02", invoice="A-310"), CLAIM)


def decision(office):
    (found,) = office.figures.gather(claim_decisions)
    return found


def answer(office, **about):
    return draft_notice(office, "claim-answer", CO, CIC, **about)


def post(office, number, day="2014-12-31"):
    save_record(office, Posting(number=number, company=CO, cic=CIC, bill_date=D(day)))


def test_the_grant_is_issued_once_and_is_owed_again_once_it_is_on_a_bill(office):
    assert [credit.amount for credit in issue_credits(office, [(CO, CIC)])] == [920]
    assert (decision(office).granted, decision(office).still_owed, issue_credits(office, [(CO, CIC)])) == (920, 80, [])
    post(office, 1, "2015-01-10")
    assert decision(office).still_owed == 80
    office.move_to(D("2015-01-10"))
    assert (decision(office).granted, decision(office).still_owed) == (920, 1000)


def test_a_void_credit_counts_as_on_a_bill_until_its_reversal_is(office):
    issue_credits(office, [(CO, CIC)])
    post(office, 1)
    void_credit(office, 1, "Wrong")
    assert (decision(office).still_owed, decision(office).credits) == (1000, [])
    post(office, 2)
    assert decision(office).still_owed == 80


def test_a_credit_given_before_pvu_desk_is_already_on_a_bill(office):
    record_earlier_credit(office, (CO, CIC), ALL_TIME, D("2012-08-10"), Decimal(900))
    assert decision(office).still_owed == 980
    void_credit(office, 1, "Never given")
    assert decision(office).still_owed == 80


def test_the_answer_gives_the_figures_the_workings_and_then_the_credits_number(office):
    draft = answer(office, claim="ng 1")
    for words in (
        "Granted\t$920.00",
        "Denied\t$80.00",
        "$80.00 is still owed",
        "invoice A-310",
        "100,000\t46%\t46,000.00\t0.00\t$0.04\t$0.02\t$920.00",
    ):
        assert words in draft.text
    assert "Issue the credit" in draft.warnings[0] and "Our own remark" not in draft.text
    issue_credits(office, [(CO, CIC)])
    draft = answer(office)
    assert "Credit memo No. 1, dated December 31, 2014, credited $920.00" in draft.text and not draft.warnings
    assert "not been issued" not in draft.text and "We set $920.00 of the grant against" in draft.text
    post(office, 1)
    assert "$1,000.00 is still owed" in answer(office).text and "We set" not in answer(office).text


def test_the_answer_reserves_our_position_on_a_disputed_factor(office):
    save_record(office, event("2012-05-01", "disputed"))
    assert "is in dispute" in answer(office).text


def test_keeping_the_answer_marks_the_claim_answered_in_one_action(office):
    file_notices(office, [answer(office)])
    assert (decision(office).claim.answered, decision(office).status) == (AS_OF, "answered")
    undo(office)
    assert (decision(office).status, office.book.count(Notice)) == ("open", 0)


def test_a_claim_that_is_unknown_or_whose_bill_is_not_on_file_is_not_answered(office):
    with pytest.raises(Refusal, match="On file: NG-1"):
        answer(office, claim="NG-2")
    save_record(office, replace(CLAIM, first_bill=D("2012-03-05"), last_bill=D("2012-03-05")), CLAIM)
    with pytest.raises(Refusal, match="No bill dated Mar 5, 2012 is on file"):
        answer(office)


@pytest.mark.parametrize(
    "fault",
    [
        {"last_bill": "2012-03-09"},
        {"claimed": Decimal(0)},
        {"answered": "2012-06-30"},
        {"answer_by": "2012-06-30"},
        {"closed": "2012-06-30"},
        {"received": "2062-07-01"},
        {"document": "not on file"},
    ],
    ids=str,
)
def test_a_claim_that_cannot_be_right_is_refused_beside_its_column(office, fault):
    with pytest.raises(Refusal) as refusal:
        save_record(office, claim(5, "Other", **fault))
    assert [problem.column for problem in refusal.value.problems] == list(fault)


def test_a_claim_follows_a_renamed_company_and_a_merged_carrier(office):
    save_record(office, carrier(cic="0999"))
    merge_carrier(office, CIC, "0999")
    save_record(office, replace(office.book.companies[CO], company="New"), office.book.companies[CO])
    assert (decision(office).claim, decision(office).granted) == (replace(CLAIM, company="New", cic="0999"), 920)


def test_claims_are_imported_from_a_table_with_an_offices_own_headings(office, tmp_path):
    (path := tmp_path / "short pays.csv").write_text(
        "CIC,Claim No,Date received,First bill,Last bill,Amount claimed,Amount withheld\n"
        '288,00417,7/2/12,3/10/12,3/10/12,"$1,200.50",$10\n'
    )
    import_paths(office, path)
    assert office.book.all(Claim)[0] == claim("1200.50", "00417", received="2012-07-02", withheld=Decimal(10))


def test_the_command_line_lists_claims_and_writes_the_answer(office, tmp_path, capsys):
    office.close()
    assert main(["claims", str(office.path), "--json"]) == 0
    amounts = {"claimed": "1000.00", "granted": "920.00", "denied": "80.00", "withheld": "1000.00"}
    assert json.loads(capsys.readouterr().out) == [
        {"company": CO, "cic": CIC, "claim": "NG-1", **amounts, "still_owed": "80.00", "status": "open"}
    ]
    options = ["--company", CO, "--cic", CIC, "--claim", "NG-1", "--out", str(tmp_path / "answer.pdf")]
    assert main(["notice", str(office.path), "claim-answer", *options]) == 0
    assert "Still owed to us $80.00" in pdf_text(tmp_path / "answer.pdf")


def test_the_first_page_says_why_the_rest_is_denied_and_names_an_earlier_claim(office):
    save_record(office, claim(300, "Earlier", received="2012-06-01"))
    letter_text, _, workings = answer(office, claim="NG-1").text.partition("Enclosure:")
    for words in (
        "The earlier claim Earlier was granted $300.00",
        "So $620.00 of the $1,000.00 claimed is granted",
        "the PVU is 46%, from the PVUC of 40% (letter received April 2, 2012).",
        "No later PVUC for those charges was on file when the claim came.",
    ):
        assert words in letter_text
    assert "credit $920.00, of which $620.00 is granted on this claim" in workings
