"""What a carrier's lawyer would pick at."""

import pytest

from pvu_desk.office import notices
from pvu_desk.office.cases import NOTICE_OF_EVENT, event_to_record
from pvu_desk.office.editing import remove_records, save_record
from pvu_desk.office.history import undo
from pvu_desk.office.issuing import credit_memo, issue_credits
from pvu_desk.office.mail import mark_mailed
from pvu_desk.office.notices import (
    draft_batch,
    draft_notice,
    file_notices,
    notice_title,
    notice_warnings,
    render_notice,
)
from pvu_desk.office.paperwork import memo_warnings
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import Notice
from pvu_desk.rules.checks.listing import all_findings
from tests.documents.notices.test_notices import CASE
from tests.rules.situations import clocks
from tests.support import CIC, CO, DAKOTA, LEWIS, MCDANIEL, OHIO, D, bill, bills, carrier, event, letter, pdf_text, pvut

JUMPED = letter("2012-07-02", 20), letter("2012-10-02", 60)
AUDITED = *JUMPED, event("2012-11-01", "disputed"), event("2012-11-15", "audit-opened")


def drafted(office, kind, day, **about):
    office.move_to(D(day))
    return draft_notice(office, kind, CO, CIC, **about)


def test_ohios_audit_result_gives_the_time_to_pay_and_the_penalty(new_office):
    text = drafted(new_office(*CASE, tariff=OHIO), "audit-result", "2013-01-20").text
    assert "within 30 days of your receiving our bill" in text
    assert "late payment penalty of our intrastate tariff applies (§2.6(D)(5))" in text
    assert "P.U.C.O. No. 1" in text


@pytest.mark.parametrize("written", ["2012-10-05", "2012-10-09", "2012-10-25"])
def test_a_request_and_its_reminder_name_the_same_day(new_office, written):
    office = new_office(*JUMPED, event("2012-10-05", "verification-requested"))
    request = drafted(office, "verification", written)
    assert "by October 20, 2012" in request.text
    assert bool(request.warnings) == (written != "2012-10-05")
    assert "due October 20, 2012" in drafted(office, "reminder", "2012-10-25").text


@pytest.mark.parametrize(
    ("records", "settings", "first"),
    [
        (bills("2026-03", 2, direction="originating"), {}, "April 10, 2026"),
        (bills("2026-03", 6, direction="originating"), {"books_from": D("2026-07-01")}, "July 1, 2026"),
        ([], {"books_from": D("2026-07-01")}, "July 1, 2026"),
        ([], {}, "January 10, 2027"),
    ],
)
def test_a_default_concedes_nothing_before_the_first_bill_and_is_about_what_is_billed(
    new_office, records, settings, first
):
    office = new_office(*records, tariff=MCDANIEL, **settings)
    draft = drafted(office, "default", "2026-12-19")
    assert f"Applies to bills dated from\t{first}" in draft.text and "2014" not in draft.text
    assert [each.direction for each in (draft, *draft_batch(office, "default"))] == ["originating"] * 2


def test_a_carrier_with_a_factor_gets_no_default_for_a_direction_that_takes_no_letters(new_office):
    standing = letter("2026-01-01", direction="originating", standing=True)
    billed = bill("2026-02"), bill("2026-02", direction="originating")
    office = new_office(standing, *billed, tariff=MCDANIEL, books_from=D("2026-01-01"))
    with pytest.raises(Refusal, match="had a factor when the books opened"):
        drafted(office, "default", "2026-12-19")
    assert draft_batch(office, "default") == []


def test_no_default_is_declared_on_bills_that_it_never_governed(new_office):
    with pytest.raises(Refusal, match="does not govern"):
        drafted(new_office(letter("2012-07-02"), bill("2012-09")), "default", "2012-12-01")


@pytest.mark.parametrize("found", [60, 70])
def test_no_letter_attacks_a_factor_that_an_audit_supported(new_office, found):
    office = new_office(
        *AUDITED, event("2012-12-05", "records-inadequate"), event("2013-01-20", "audit-completed", found)
    )
    for kind in ("dispute", "verification", "inadequate-records", "audit", "reminder"):
        with pytest.raises(Refusal):
            drafted(office, kind, "2013-02-01")
    assert "reserve our rights" not in drafted(office, "acknowledgment", "2013-02-01").text


def test_letters_follow_a_factor_that_waits_for_an_audit(new_office):
    office = new_office(*AUDITED, letter("2013-01-05", 62), event("2013-02-01", "audit-completed", 60), tariff=OHIO)
    waiting = drafted(office, "acknowledgment", "2013-01-06").text
    assert "waits until that case ends" in waiting and "PVU meanwhile\t28%" in waiting
    assert "wait until the audit ends" in drafted(office, "request", "2013-01-06").text
    assert "62% of your letter received January 5, 2013, during the audit, applies to bills dated from February 2" in (
        drafted(office, "audit-result", "2013-02-01").text
    )
    assert "First bill to which it applies\tFebruary 10, 2013" in drafted(office, "acknowledgment", "2013-02-01").text


def test_a_dispute_cites_the_jump_of_a_correction(new_office):
    office = new_office(
        letter("2012-07-02", 20),
        letter("2012-10-02", 21),
        letter("2012-10-20", 91, corrects="2012-10-02", reason="Typo"),
    )
    assert "rose 71 points" in drafted(office, "dispute", "2012-11-01").text


def test_disputing_a_refused_letter_is_warned_of(new_office):
    office = new_office(letter("2012-04-02"), letter("2013-10-02", 60), tariff=MCDANIEL)
    draft = drafted(office, "dispute", "2013-11-01")
    assert "was refused" in notice_warnings(office.book, draft)[0] and "have not accepted" in draft.text


def test_south_dakotas_question_is_no_dispute_and_no_third_request(new_office):
    office = new_office(letter("2012-04-02", 60, "both"), tariff=DAKOTA)
    draft = drafted(office, "dispute", "2012-05-01")
    assert draft.text.startswith("Re: Question about your PVUC") and "disput" not in draft.text.lower()
    assert "§2.3.10(C)(1)" in draft.text and "satisfactory to us" in draft.text and "We ask you to verify" in draft.text
    assert notice_title(office.book, draft) == "Question about a factor"
    assert event_to_record(office, "dispute", CO, CIC, "both") == "verification-requested"
    for month in ("05", "06"):
        save_record(office, event(f"2012-{month}-02", "verification-requested", direction="both"))
        assert "that we asked for on" in drafted(office, "dispute", f"2012-{month}-03").text
        save_record(office, event(f"2012-{month}-10", "verification-answered", direction="both"))
    spent = drafted(office, "dispute", "2012-07-01")
    assert "not a further request" in spent.text and "send us" not in spent.text and "2 of 2" in spent.warnings[0]
    assert event_to_record(office, "dispute", CO, CIC, "both") is None


def test_ohios_answer_encloses_the_basis_of_the_factor_that_was_asked_about(new_office):
    office = new_office(
        *CASE[-2:],
        pvut(12, "2012-10-01", basis="Call study of September", study=1),
        event("2012-12-28", "verification-requested", side="company"),
        pvut(14, "2013-01-01"),
        tariff=OHIO,
    )
    letter_page, enclosure = pdf_text(render_notice(office, drafted(office, "pvut", "2013-01-03"))).split("Sincerely")
    assert "Our PVU-T 12%" in letter_page and "on the next bill 14%" in letter_page
    assert all(
        words in enclosure for words in ("PVU-T of 12%", "§2.6(A)", "Call study of September", "0 IP minutes of 1")
    )


def test_our_own_factor_may_wait_for_an_audit_too(new_office):
    steps = (
        event(day, kind, side="company") for day, kind in (("2012-08-01", "disputed"), ("2012-09-01", "audit-opened"))
    )
    office = new_office(
        pvut(12, "2012-07-01"),
        *steps,
        pvut(13, "2012-10-01"),
        event("2012-10-02", "verification-requested", side="company"),
        tariff=OHIO,
    )
    assert "When the audit ends" in drafted(office, "pvut", "2012-10-03").text


@pytest.mark.parametrize(
    ("tariff", "start", "value", "clauses"),
    [
        (OHIO, "2014-10-16", 15, []),
        (OHIO, "2014-10-17", 15, ["§2.5(A)"]),
        (OHIO, "2014-10-01", 16, ["§2.6(B)(3)"]),
        (LEWIS, "2014-11-15", 30, []),
    ],
)
def test_our_own_jump_or_change_in_mid_quarter_is_warned_of_where_the_tariff_is_mutual(
    new_office, tariff, start, value, clauses
):
    office = new_office(pvut(value, start), tariff=tariff)
    assert [each.reason.clause for each in all_findings(office.figures) if each.kind == "own-factor"] == clauses
    assert len(draft_notice(office, "pvut", CO, CIC).warnings) == len(clauses)


def test_a_memo_gives_the_ban_or_warns_of_what_is_missing(new_office):
    office = new_office(letter("2012-04-02"), bill("2012-05"))
    save_record(office, bare := carrier(address=""), carrier())
    credits = issue_credits(office, [(CO, CIC)])
    address, ban = memo_warnings(office.book, credits)
    assert "mailing address" in address and "BAN" in ban
    save_record(office, carrier(ban="360-555"), bare)
    assert memo_warnings(office.book, credits) == [] and "BAN 360-555" in pdf_text(credit_memo(office, credits[0]))


def test_a_notice_that_was_ever_marked_as_mailed_stays(new_office):
    office = new_office(letter("2012-04-02"))
    mailed, unmailed = file_notices(
        office, [draft_notice(office, kind, CO, CIC) for kind in ("acknowledgment", "request")]
    )
    mark_mailed(office, [mailed], office.as_of)
    undo(office)
    for removing in (
        lambda: remove_records(office, [mailed]),
        lambda: remove_records(office, [carrier()]),
        lambda: undo(office),
    ):
        with pytest.raises(Refusal, match="once marked as mailed"):
            removing()
    remove_records(office, [unmailed])
    assert list(office.book.all(Notice)) == [mailed]


def test_the_released_name_of_the_steps_notices_stays():
    assert notices.NOTICE_OF_STEP is NOTICE_OF_EVENT and notices.NOTICE_OF_STEP["disputed"] == "dispute"


@pytest.mark.parametrize(
    ("completed", "said"),
    [
        ("2012-11-20", "fixed through June 30, 2013"),
        ("2013-09-01", "no new terminating factor since July 2, 2013, so the audited one stays."),
        ("2014-03-01", "so the audited one stays (§2.3.12(A)(5), note 1)."),
    ],
)
def test_mcdaniels_audit_result_invites_no_terminating_factor(new_office, completed, said):
    office = new_office(*AUDITED, event(completed, "audit-completed", 30), tariff=MCDANIEL)
    text = drafted(office, "audit-result", completed).text
    assert said in text and "submit a new factor" not in text


def test_a_disputes_request_for_work_papers_is_made_under_its_own_clause_and_can_be_recorded(new_office):
    office = new_office(*JUMPED, event("2012-11-01", "disputed"))
    draft = drafted(office, "dispute", "2012-11-01")
    assert "work papers behind it (§2.3.12(A)(6)(a))" in draft.text and "by November 16, 2012" in draft.text
    assert any("Record it as one" in warning for warning in notice_warnings(office.book, draft))
    draft.records_request = True
    file_notices(office, [draft])
    figures = office.figures.of_account(CO, CIC)
    assert clocks(figures, "verification-answer") == [("2012-11-16", "due-soon")]
    assert [case.stage for case in figures.cases] == ["disputed"]
    again = drafted(office, "dispute", "2012-11-01")
    assert again.request is None and again.text == draft.text
    assert "that we asked for on November 1, 2012" in drafted(office, "dispute", "2012-11-05").text


def test_a_dispute_asks_for_nothing_that_was_supplied_or_past_the_limit(new_office):
    asked = [event(f"2012-{month}-05", "verification-requested") for month in ("08", "10")]
    answered = [event(f"2012-{month}-09", "verification-answered") for month in ("08", "10")]
    supplied = drafted(new_office(*JUMPED, asked[1], answered[1]), "dispute", "2012-11-01")
    earlier = event("2012-07-05", "verification-requested"), asked[0], answered[0]
    spent = drafted(new_office(*JUMPED, *earlier, tariff=OHIO), "dispute", "2012-11-01")
    assert not any(draft.request or "work papers" in draft.text for draft in (supplied, spent))
    assert "2 of 2" in spent.warnings[0]


def test_the_offices_own_wording_still_reserves_its_rights(new_office):
    office = new_office(*JUMPED)
    notices.save_wordings(office, {"dispute": "Re: {factor}"})
    assert "We reserve all our rights" in drafted(office, "dispute", "2012-11-01").text


def test_ohio_names_no_window_from_before_its_tariff(new_office):
    office = new_office(letter("2012-06-28"), bill("2012-07"), tariff=OHIO)
    text = drafted(office, "acknowledgment", "2012-06-29").text
    office.move_to(D("2012-09-01"))
    memo = pdf_text(credit_memo(office, issue_credits(office, [(CO, CIC)])[0]))
    assert all("before the first update window" in words and "16, 2012" not in words for words in (text, memo))


def test_a_request_for_an_originating_factor_says_what_that_one_measures(new_office):
    text = draft_notice(new_office(tariff=MCDANIEL), "request", CO, CIC, "originating").text
    assert "we originate and send to you that end in IP format (§2.3.12(A)(3)(f))" in text


@pytest.mark.parametrize(
    ("received", "first_bill", "is_late"),
    [("2013-04-10", "2013-01", True), ("2013-07-10", "2013-06", False), ("2013-07-10", "2012-02", True)],
)
def test_a_first_letter_is_called_late_only_if_the_carrier_was_there_to_miss_it(
    new_office, received, first_bill, is_late
):
    office = new_office(letter(received), bill(first_bill))
    assert ("first factor was due" in drafted(office, "acknowledgment", received).text) is is_late
    assert ("Too late" in office.figures.of_account(CO, CIC).letters[0].reason.text) is is_late


def test_an_audit_notice_warns_of_a_dispute_that_was_never_sent(new_office):
    assert any("dispute" in warning for warning in drafted(new_office(*AUDITED), "audit", "2012-11-15").warnings)
