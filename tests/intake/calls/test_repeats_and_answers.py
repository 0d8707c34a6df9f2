import pytest

from pvu_desk.problems import Refusal

WITH_ID = "call_id,date,cic,direction,calling,called,seconds\n"
PARTIES = "0288,originating,3605550101,5095550111"


def call(call_id, start="2014-09-01 10:00:00", seconds=300, parties=PARTIES):
    return f"{call_id},{start},{parties},{seconds}\n"


def minutes(tally):
    return sum(total.intrastate_minutes for total in tally.totals)


def said(tally):
    return "\n".join(tally.accounting())


@pytest.mark.parametrize("heading", ["call_id", "Call-ID", "uniqueid", "UUID"])
def test_repeats_of_a_call_id_are_left_out_and_named(study, heading):
    calls = [call("a1"), call("a2", "2014-09-01 11:00:00"), call("a3", seconds=600)]
    tally = study(WITH_ID.replace("call_id", heading) + "".join([*calls, *calls[:2], calls[0]]))
    assert (minutes(tally), tally.counted, tally.records) == (20, 3, 6)
    assert "Left out: 3 with the same call id" in said(tally) and "a1 and a2" in said(tally)


def test_a_repeat_is_known_whatever_its_record_number_or_its_spelling(study):
    rows = f"1,{call('a1')}2,{call('a1', '9/1/2014 10:00', parties=PARTIES[1:].replace('originating', ' O'))}"
    assert minutes(study(f"line,{WITH_ID}{rows}")) == 5


@pytest.mark.parametrize(
    "other",
    [
        call("a1", "2014-09-08 10:00:00"),
        call("a1", "2014-09-01 10:05:00"),
        call("a1", parties=PARTIES.replace("originating", "terminating")),
    ],
)
def test_another_leg_or_a_reused_id_is_counted_and_pointed_out(study, other):
    tally = study(WITH_ID + call("a1") + other)
    assert minutes(tally) == 10 and "1 record has the call id of another" in said(tally)


@pytest.mark.parametrize("no_id", ["", "0"])
def test_calls_with_no_id_are_never_repeats(study, no_id):
    tally = study(WITH_ID + call(no_id) * 2)
    assert minutes(tally) == 10 and "call id" not in said(tally)


def test_files_that_overlap_for_part_of_a_day_count_each_call_once(study):
    first, shared, last = (call(f"a{hour}", f"2014-09-01 {hour}:00:00") for hour in (10, 11, 12))
    tally = study({"1.csv": WITH_ID + first + shared, "2.csv": WITH_ID + shared + last}, "calls.zip")
    assert minutes(tally) == 15 and "a11" in said(tally)


def test_a_file_joined_to_itself_is_counted_once(study):
    assert minutes(study((WITH_ID + call("a1") + call("a2", seconds=600)) * 2)) == 15


def test_asterisks_unique_id_tells_a_repeat(study):
    record = (
        '"","3605550101","5095550111","in","","SIP/1","SIP/2","Dial","","2014-09-01 10:00:00","2014-09-01 10:00:30",'
        '"2014-09-01 10:05:30",330,300,"ANSWERED","DOCUMENTATION","1409565600.1",""\n'
    )
    assert minutes(study(record * 2, given={"cic": "0288", "direction": "originating"})) == 5


def timed(headings, *rows):
    return f"cic,direction,calling,called,{headings}\n" + "".join(f"{PARTIES},{row}\n" for row in rows)


@pytest.mark.parametrize(
    ("start", "answer", "end"),
    [
        ("2014-09-01 10:00:00", "2014-09-01 10:01:10", "2014-09-01 10:06:10"),
        ("2014-09-01T23:58:00.5", "2014-09-01T23:59:10.5", "2014-09-02T00:04:10.5"),
        ("9/1/2014 11:58:00 AM", "9/1/2014 11:59:10 AM", "9/1/2014 12:04:10 PM"),
        ("9/1/2014 12:58:00 PM", "9/1/2014 12:59:10 PM", "9/1/2014 1:04:10 PM"),
        ("2014-11-02 01:57:00", "2014-11-02 01:58:10", "2014-11-02 01:03:10"),
        ("1409565600", "1409565670", "1409565970"),
        ("1409565600000", "1409565670000", "1409565970000"),
        ("20140901100000", "20140901100110", "20140901100610"),
        ("41883.416666667", "41883.417476852", "41883.420949074"),
    ],
)
def test_a_call_lasts_from_its_answer_to_its_end(study, start, answer, end):
    rows = f"{start},{answer},{end},370", f"{start},,{end},370"
    tally = study(timed("start_time,answer_time,end_time,duration", *rows))
    assert (minutes(tally), dict(tally.left_out)) == (5, {"no answer": 1})
    assert minutes(study(timed("start,connect time,disconnect time", f"{start},{answer},{end}"))) == 5
    assert minutes(study(timed("start,answered,duration", f"{start},{answer},370"))) == 5


@pytest.mark.parametrize("never", ["", "0", "NULL", "0000-00-00 00:00:00", "1970-01-01 00:00:00"])
def test_a_duration_that_is_zero_for_unanswered_calls_has_no_ringing_to_take_out(study, never):
    rows = "2014-09-01 10:00:00,2014-09-01 10:01:10,300", f"2014-09-01 11:00:00,{never},0"
    tally = study(timed("start,answer,duration", *rows))
    assert (minutes(tally), tally.counted) == (5, 1)


def test_billable_time_is_taken_before_the_answer_time(study):
    row = "2014-09-01 10:00:00,2014-09-01 10:01:10,2014-09-01 10:06:10,360"
    assert minutes(study(timed("start,answer,end,billable seconds", row))) == 6


def test_times_that_a_spreadsheet_cut_to_the_minute_only_tell_which_calls_were_answered(study):
    rows = "9/1/2014 10:00,9/1/2014 10:01,9/1/2014 10:05,300", "9/1/2014 11:00,,9/1/2014 11:01,60"
    tally = study(timed("start,answer,end,duration", *rows))
    assert minutes(tally) == 5 and "any ringing in it is counted" in said(tally)


def test_an_answer_column_that_the_switch_never_fills_is_ignored(study):
    assert minutes(study(timed("start,answer time,duration", "2014-09-01 10:00:00,,300"))) == 5


def test_an_answer_time_alone_gives_no_length(study):
    with pytest.raises(Refusal, match="No column was found for seconds"):
        study(timed("start,answer time", "2014-09-01 10:00:00,2014-09-01 10:01:10"))
