import re
from decimal import Decimal

import pytest

from pvu_desk.office.call_studies import bill_changes, keep_study, pvut_changes
from pvu_desk.office.editing import remove_records, save_record
from pvu_desk.office.remembered import known_trunks
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Usage
from tests.intake.calls.made_up import CALLS, LINES, TOTALS, figures
from tests.support import AS_OF, CO, bill, carrier, detail


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (CALLS, "calls.csv"),
        (CALLS, "calls.zip"),
        (CALLS, "calls [1].csv"),
        (CALLS.encode("utf-8-sig"), "calls.csv"),
        (CALLS.replace(",", "\t").encode("utf-16"), "calls.txt"),
        (("Peña switch\r\n\r\n" + CALLS.replace(",", ";").replace("\n", "\r\n")).encode("cp1252"), "calls.csv"),
        (
            CALLS.replace(
                "date,cic,direction,calling,called,seconds", "Call Date,CIC Code,Dir,ANI,Called Number,Duration"
            )
            .replace("0288", "288")
            .replace("terminating", "T")
            .replace("2065550100", "+1 (206) 555-0100")
            .replace(",360555", ",1360555")
            .replace(",600,", ",0:10:00,")
            .replace("2014-09-01", "9/1/14 8:05 AM")
            .replace("2014-09-14", "14-Sep-14")
            .replace("2014-09-15", "41897")
            .replace("2014-09-16", "20140916")
            .replace("2014-09-17", "2014-09-17T23:59:00"),
            "calls.csv",
        ),
    ],
    ids=range(7),
)
def test_seconds_are_summed_then_rounded_up_once_whatever_the_files_form(study, content, name):
    tally = study(content, name)
    assert (figures(tally), tally.records) == (TOTALS, 8)


def test_a_line_break_inside_a_quoted_cell_is_part_of_its_record(study):
    header, first, *rows = CALLS.splitlines()
    tally = study("\n".join([f"{header},note", f'{first},"Two\nlines"', *rows]))
    assert (figures(tally), tally.records) == (TOTALS, 8)


def test_a_point_that_may_mark_thousands_is_refused_but_milliseconds_are_read(study):
    calls = CALLS.replace(",", ";")
    with pytest.raises(Refusal, match=r"row 5, column seconds: “1\.600” could be 1,600 seconds"):
        study(calls.replace(";600;", ";1.600;"))
    assert figures(study(re.sub(r"(?m)(;\d*)$", r".000\1", calls))) == TOTALS


def test_ip_lines_written_as_amounts_count_unless_rounded(study):
    assert figures(study(lines='number,from\n3.605550101E+09,\n"3,605,550,102",9/15/14\n')) == TOTALS
    with pytest.raises(Refusal, match="not a ten-digit"):
        study(lines="number\n3.60555E+09\n")


def test_a_given_jurisdiction_beats_the_numbers(study):
    header, *rows = CALLS.splitlines()
    tally = study(f"{header},jurisdiction\n{rows[3]},Intrastate\n{rows[0]},\n{rows[0]},Local\n")
    assert (figures(tally), tally.records) == ([("terminating", 2, 12, 12, 0, 0, 0)], 3)


def test_every_record_is_counted_or_left_out_with_its_reason(study):
    bad = [
        CALLS.splitlines()[0],
        "soon,0288,T,1,2,3,",
        "2014-09-01,0288,T,1,2,-3,",
        "2014-09-01,0288,T,1,2,,",
        "2014-09-01,0288,transit,1,2,3,",
        "2014-09-01,,T,1,2,3,",
        "2014-09-01,0288,T,1,2,3,4,5",
        "Total",
        "2014-09-01,0288,T,1,3.60556E+09,3,",
    ]
    tally = study(CALLS + "\n".join(bad))
    assert (figures(tally), tally.records, sum(tally.left_out.values()), len(tally.left_out)) == (TOTALS, 17, 9, 7)


def test_day_first_dates_are_noticed_and_can_be_read(study):
    calls = "\n".join(line if line[0] == "d" else f"{line[8:10]}/09/2014{line[10:]}" for line in CALLS.splitlines())
    assert study(calls).has_day_first_dates
    assert figures(study(calls, day_first=True)) == TOTALS


def test_a_trunk_group_stands_for_a_carrier_and_is_remembered(office, study):
    calls = CALLS.replace("cic", "Trunk Group").replace("0288", "TG-7")
    assert study(calls).unknown_trunks == ["TG-7"]
    tally = study(calls, trunks={"TG-7": "0288"})
    keep_study(office, CO, study.files, tally, {"TG-7": "0288"})
    assert figures(study(calls)) == TOTALS


def test_bad_lines_missing_columns_and_cancel(study):
    def cancel(*_):
        raise Cancelled

    with pytest.raises(Refusal, match=r"lines.csv, row 5, column number: “555”"):
        study(lines=LINES + "555,,\n")
    with pytest.raises(Refusal, match="No column was found for seconds"):
        study(CALLS.replace("seconds", "x"))
    with pytest.raises(Cancelled):
        study(name="calls.zip", progress=cancel)


def test_a_kept_study_holds_only_totals_and_samples_and_supports_bills_and_the_pvut(office, study):
    office.apply("Add", [Change(None, bill("2014-09", 50))])
    tally = study()
    kept = keep_study(office, CO, study.files, tally, {})
    office.apply("Carry", bill_changes(office.book, kept))
    assert [(row.direction, row.intrastate_minutes, row.ip_minutes, row.study) for row in office.book.all(Usage)] == [
        ("originating", 3, 0, 1),
        ("originating", 0, 0, 1),
        ("terminating", 50, 2, 1),
    ]
    # McDaniel's originating PVUT is a share of all minutes, not only intrastate ones.
    assert [(change.after.direction, change.after.pvut) for change in pvut_changes(office.book, kept, AS_OF)] == [
        ("terminating", 67),
        ("originating", 25),
    ]
    content = office.path.read_bytes()
    assert b"360-555-0103" in content and b"5550100" not in content and b"555-0101" not in content
    with pytest.raises(Refusal, match="It is the support for the"):
        remove_records(office, [kept])


def test_remembered_trunk_groups_follow_a_carrier_to_its_new_cic(office, study):
    tally = study()
    keep_study(office, CO, study.files, tally, {"TG1": "0288"})
    save_record(office, carrier(cic="0777"), carrier())
    assert known_trunks(office.book) == {"TG1": "0777"}


TOLL_FREE_CALLS = """date,cic,direction,calling,called,seconds,jurisdiction
2014-09-01,0288,originating,3605550101,2065550100,6060,intrastate
2014-09-02,0288,originating,3605550109,2065550100,6060,intrastate
2014-09-03,0288,originating,3605550101,1-833-555-0100,600,intrastate
2014-09-04,0288,originating,3605550109,8885550100,600,intrastate
2014-09-05,0288,originating,3605550109,(800) 555-0100,300,
2014-09-06,0288,terminating,2065550100,8005550100,300,
"""


def carried(office, study, calls=TOLL_FREE_CALLS):
    tally = study(calls)
    kept = keep_study(office, CO, study.files, tally, {})
    office.apply("Carry", bill_changes(office.book, kept))
    assert not bill_changes(office.book, kept)
    return [row for row in office.book.all(Usage) if row.direction == "originating"]


def test_calls_to_toll_free_numbers_are_totalled_apart_and_get_their_own_row(office, study):
    tally = study(TOLL_FREE_CALLS)
    assert figures(tally)[0] == ("originating", 5, 222, 111, 5, 0, 0)
    assert [(total.toll_free_intrastate_minutes, total.toll_free_unknown_minutes) for total in tally.totals] == [
        (20, 5),
        (0, 0),
    ]
    assert [
        (row.service, row.intrastate_minutes, row.unknown_minutes, row.ip_minutes) for row in carried(office, study)
    ] == [("", 202, 0, 101), ("toll-free", 20, 5, 10)]


def test_ip_minutes_are_shared_over_a_detailed_bill_without_counting_one_twice(office, study):
    rows = [
        detail("2014-09", 200),
        detail("2014-09", 100, element="Tandem switching"),
        detail("2014-09", 100, element="Transport", route="EAST"),
        detail("2014-09", 100, element="Transport", route="WEST"),
        detail("2014-09", 20, service="toll-free"),
        detail("2014-09", -30, correction=True, bill_date="2014-11-10"),
    ]
    office.apply("Add", [Change(None, row) for row in rows])
    carried(office, study)
    assert [office.book.counterpart(row).ip_minutes for row in rows] == [101, 51, 51, 50, 10, None]
    assert sum(row.intrastate_minutes for row in office.book.all(Usage)) == Decimal(490)


def test_more_ip_minutes_than_the_bill_has_are_refused_by_carrier_and_month(office, study):
    office.apply("Add", [Change(None, detail("2014-09", 50))])
    with pytest.raises(Refusal, match="carrier 0288's originating bill for Sep"):
        carried(office, study)
