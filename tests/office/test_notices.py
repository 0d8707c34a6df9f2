import pytest
from msgspec.structs import replace

from pvu_desk.office.editing import remove_records, save_record
from pvu_desk.office.mail import kept_document, mailing_list, mark_mailed
from pvu_desk.office.notices import (
    draft_batch,
    draft_notice,
    file_notices,
    likely_direction,
    notice_warnings,
    save_wordings,
    title_of,
    wording_of,
)
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.kept import Notice, Wording
from tests.support import AS_OF, CIC, CO, DAKOTA, LEWIS, MCDANIEL, OHIO, D, basics, bill, carrier, event, letter

AUDITED = (
    letter("2012-04-02", 60),
    event("2012-08-01", "disputed", ground_data=True),
    event("2012-08-15", "audit-opened"),
    event("2012-10-20", "audit-completed", 30),
)


def test_ohios_audit_result_cannot_be_filed_as_ordinary_mail(new_office):
    office = new_office(*AUDITED, tariff=OHIO)
    draft = draft_notice(office, "audit-result", CO, CIC)
    with pytest.raises(Refusal, match="certified mail"):
        file_notices(office, [replace(draft, certified=False)])
    assert office.book.count(Notice) == 0
    assert [each.certified for each in file_notices(office, [draft])] == [True]


@pytest.mark.parametrize(("tariff", "kind"), [(LEWIS, "audit-result"), (OHIO, "acknowledgment")])
def test_any_other_notice_may_go_as_ordinary_mail_and_then_keeps_no_article_number(new_office, tariff, kind):
    office = new_office(*AUDITED, tariff=tariff)
    draft = replace(draft_notice(office, kind, CO, CIC), certified=False, article="7000 0000 0000 0000 0018")
    assert [(each.certified, each.article, each.article_unchecked) for each in file_notices(office, [draft])] == [
        (False, "", False)
    ]


def test_each_notice_of_a_batch_keeps_its_own_number_and_pdf(new_office):
    office = new_office(carrier(cic="0432"), carrier(cic="0555"))
    filed = file_notices(office, draft_batch(office, "request"))
    assert [kept_document(office, each.pdf)[0] for each in filed] == [f"Notice {n} request.pdf" for n in (1, 2, 3)]


def test_a_notice_is_kept_as_written_and_can_be_removed_only_until_it_is_mailed(new_office):
    office = new_office(carrier(cic="0432"))
    first, second = file_notices(office, draft_batch(office, "request"))
    with pytest.raises(Refusal, match="kept as it was written"):
        save_record(office, replace(first, date=D("2014-12-30")), first)
    mark_mailed(office, [first], AS_OF)
    remove_records(office, [second])
    assert [(each.number, each.mailed) for each in office.book.all(Notice)] == [(1, AS_OF)]


def test_the_mailing_list_holds_only_that_days_mail_and_what_is_waiting(new_office):
    office = new_office()
    filed = file_notices(office, draft_batch(office, "request"))
    assert mailing_list(office).startswith(b"%PDF")
    mark_mailed(office, filed, AS_OF)
    assert mailing_list(office, CO).startswith(b"%PDF")
    for day in ("2014-12-30", "2015-01-01"):
        office.move_to(D(day))
        with pytest.raises(Refusal, match="Nothing was mailed"):
            mailing_list(office)


@pytest.mark.parametrize(("received", "count"), [("2014-09-30", 0), ("2014-10-01", 1)])
def test_this_quarters_letters_are_acknowledged_once(new_office, received, count):
    office = new_office(letter("2012-04-02"), letter(received), as_of=D("2014-10-01"))
    drafts = draft_batch(office, "acknowledgment")
    assert len(drafts) == count
    if drafts:
        file_notices(office, drafts)
    assert draft_batch(office, "acknowledgment") == []


@pytest.mark.parametrize(("as_of", "count"), [("2014-10-16", 0), ("2014-10-17", 1)])
def test_a_carrier_that_reported_is_asked_again_only_when_the_window_has_closed(new_office, as_of, count):
    assert len(draft_batch(new_office(letter("2014-10-02"), as_of=D(as_of)), "request")) == count


def test_a_notice_is_about_the_direction_in_dispute_or_else_that_of_the_newest_letter(new_office):
    office = new_office(letter("2012-04-02"), letter("2014-04-02", 30, "originating"), tariff=MCDANIEL)
    assert draft_notice(office, "acknowledgment", CO, CIC).direction == "originating"
    assert draft_notice(office, "acknowledgment", CO, CIC, "terminating").direction == "terminating"
    save_record(office, AUDITED[1])
    assert draft_notice(office, "acknowledgment", CO, CIC).direction == "terminating"


@pytest.mark.parametrize(("blank", "count"), [({}, 0), ({"address": ""}, 1), ({"city": ""}, 1)])
def test_half_an_address_is_warned_of(new_office, blank, count):
    office = new_office(carrier(cic="0432", **blank))
    warnings = notice_warnings(office.book, draft_notice(office, "request", CO, "0432"))
    assert sum("mailing address" in each for each in warnings) == count


@pytest.mark.parametrize(
    ("ours", "warned"),
    [({}, True), ({"address": "1 Example St", "city": "Anytown"}, False), ({"preprinted": True}, False)],
)
def test_a_letter_with_no_return_address_is_warned_of(new_office, ours, warned):
    office = new_office(**ours)
    warnings = notice_warnings(office.book, draft_notice(office, "request", CO, "0288"))
    assert any("no return address" in each for each in warnings) is warned


def test_wording_is_kept_only_while_it_departs_from_the_shipped_one(new_office):
    office = new_office()
    shipped = wording_of(office.book, "request")
    save_wordings(office, {"request": "Please write."})
    assert wording_of(office.book, "request") == "Please write."
    save_wordings(office, {"request": shipped + "\n"})
    save_wordings(office, {"request": shipped})
    assert (office.book.count(Wording), office.last_action) == (0, 3)


def test_the_default_is_announced_once_and_only_to_carriers_with_no_letter(new_office):
    office = new_office(carrier(cic="0432"), letter("2012-04-02"), bill("2012-02", cic="0432"))
    file_notices(office, draft_batch(office, "request"))
    drafts = draft_batch(office, "default")
    assert [each.cic for each in drafts] == ["0432"]
    file_notices(office, drafts)
    assert draft_batch(office, "default") == []


def test_a_notice_with_nothing_behind_it_is_refused_and_left_out_of_a_batch(new_office):
    office = new_office()
    with pytest.raises(Refusal):
        draft_notice(office, "acknowledgment", CO, CIC)
    assert draft_batch(office, "reminder") == []


def test_a_carriers_only_letter_is_acknowledged(new_office):
    assert len(draft_batch(new_office(letter("2014-10-02")), "acknowledgment")) == 1


@pytest.mark.parametrize(
    ("tariff", "kind", "asks"),
    [(DAKOTA, "dispute", True), (LEWIS, "dispute", False), (DAKOTA, "default", False), (DAKOTA, "request", False)],
)
def test_a_dispute_is_only_a_question_where_the_tariff_has_none(tariff, kind, asks):
    assert (title_of(Book.of(basics(tariff)), kind, CO, D("2014-01-01")) == "Question about a factor") is asks


@pytest.mark.parametrize(
    ("kind", "direction"), [("default", "originating"), ("acknowledgment", "terminating"), ("dispute", "terminating")]
)
def test_only_the_default_goes_by_what_is_billed_before_what_was_written(new_office, kind, direction):
    office = new_office(letter("2012-04-02"), bill("2014-10", direction="originating"), tariff=MCDANIEL)
    assert likely_direction(office, kind, CO, CIC) == direction


def test_one_notice_is_entered_by_name_and_several_by_count_each_with_its_own_pdf(new_office):
    office = new_office(letter("2012-04-02"))
    drafts = [draft_notice(office, kind, CO, CIC) for kind in ("pvut", "verification")]
    file_notices(office, drafts[:1])
    assert len({each.pdf for each in file_notices(office, drafts)}) == 2
    assert [label.partition(" (")[0] for _, label in office.undo_stack] == ["Write notice 1", "Write 2 notices"]


@pytest.mark.parametrize(("written", "count"), [("2012-07-01", 1), ("2012-07-02", 0), ("2012-07-03", 0)])
def test_a_letter_is_acknowledged_by_a_notice_of_its_own_day_or_later(new_office, written, count):
    office = new_office(letter("2012-07-02"), as_of=D("2012-07-05"))
    (kept,) = file_notices(office, [replace(draft_notice(office, "acknowledgment", CO, CIC), day=D(written))])
    assert kept.date == D(written) and len(draft_batch(office, "acknowledgment")) == count


@pytest.mark.parametrize("kind", ["pvut", "verification", "request"])
def test_in_ohio_no_other_notice_has_to_be_certified(new_office, kind):
    assert not draft_notice(new_office(letter("2012-06-01"), tariff=OHIO), kind, CO, CIC).must_certify
