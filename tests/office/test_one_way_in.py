"""Each rule on a record is met by every way of saving it."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.cli.main import main
from pvu_desk.office.cases import record_event
from pvu_desk.office.editing import changes_to_save, remove_records, save_changes, save_record, save_records
from pvu_desk.office.entry_doubts import doubts
from pvu_desk.office.entry_rules import APPLIES_FACTORS
from pvu_desk.office.study_bills import month_changes
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change, added
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.records.kept import Setting, StudyTotal
from pvu_desk.records.tables import table_of
from pvu_desk.records.values import clean_text
from tests.support import CIC, CO, MCDANIEL, D, bill, event, facility, import_paths, letter, notice, rate

TOMORROW = date.today() + timedelta(1)
BILL = bill("2026-02", direction="originating", billed_pvu=Decimal(46))
FACILITY = facility("2012-02", billed_pvu=Decimal(46))
LETTER = letter("2026-04-02", direction="originating")
DISPUTE = event("2026-05-01", "disputed", direction="originating", statement="No study")
# A sound record, the same one with a fault, and words from the refusal and from the import's warning.
FAULTS = {
    "bill": (BILL, replace(BILL, billed_pvu=None), "applies factors"),
    "facility": (FACILITY, replace(FACILITY, billed_pvu=None), "applies factors"),
    "letter": (LETTER, replace(LETTER, received=TOMORROW), "has not come yet"),
    "opening factor": (LETTER, replace(LETTER, received=TOMORROW, standing=True), "has not come yet"),
    "step": (DISPUTE, replace(DISPUTE, event="audit-opened"), "dispute"),
}
WAYS = {
    "add": lambda office, _, record: save_record(office, record),
    "add several": lambda office, _, record: save_records(office, "Add", [record]),
    "change": lambda office, before, record: save_record(office, record, before),
    "change several": lambda office, before, record: save_changes(office, [Change(before, record)]),
}


@pytest.fixture
def office(new_office):
    applies, first = Setting(setting=APPLIES_FACTORS, value="yes"), letter("2026-01-02", direction="originating")
    return new_office(applies, first, tariff=MCDANIEL, books_from=D("2012-01-01"), as_of=D("2026-06-01"))


def table_file(folder, *records):
    table = table_of(records[0])
    rows = [
        [clean_text(column, getattr(row, column.attribute)) for column in table.columns.values()] for row in records
    ]
    (path := folder / f"{table.name}.csv").write_text("\n".join(map(",".join, [table.columns, *rows])))
    return path


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("fault", FAULTS)
def test_every_form_refuses_the_same_fault(office, fault, way):
    sound, faulty, words = FAULTS[fault]
    if way.startswith("change"):
        save_record(office, sound)
    book = office.book
    with pytest.raises(Refusal, match=words):
        WAYS[way](office, sound, faulty)
    assert office.book is book


@pytest.mark.parametrize("fault", FAULTS)
def test_an_import_takes_it_with_a_warning_that_names_the_row(office, tmp_path, fault):
    _, faulty, words = FAULTS[fault]
    (warning,) = import_paths(office, table_file(tmp_path, faulty)).warnings
    assert words in warning.cause and "row 2" in warning.place
    assert office.book.counterpart(faulty) == faulty


@pytest.mark.parametrize("fault", FAULTS)
def test_a_sound_import_has_no_warning(office, tmp_path, fault):
    assert import_paths(office, table_file(tmp_path, FAULTS[fault][0])).warnings == []


def test_the_command_line_prints_one_warning_for_rows_with_the_same_cause(office, tmp_path, capsys):
    office.close()
    path = table_file(tmp_path, *(bill(f"2026-0{month}", direction="originating") for month in (1, 2, 3)))
    assert main(["import", str(office.path), str(path)]) == 0
    (warning,) = [line for line in capsys.readouterr().err.splitlines() if "applies factors" in line]
    assert warning.startswith("Warning: usage.csv, row 2") and warning.endswith("2 other rows.")


def test_a_letter_of_today_is_taken(office):
    save_record(office, replace(LETTER, received=date.today()))
    assert office.book.count(Letter) == 2


@pytest.mark.parametrize(("fault", "edit"), [("bill", {"intrastate_minutes": Decimal(5)}), ("letter", {"pvuc": 5})])
def test_an_imported_fault_does_not_block_another_correction_or_a_rename(office, tmp_path, fault, edit):
    faulty = FAULTS[fault][1]
    import_paths(office, table_file(tmp_path, faulty), table_file(tmp_path, FAULTS["step"][1]))
    save_record(office, replace(faulty, **edit), faulty)
    company = office.book.companies[CO]
    save_record(office, replace(company, company="Renamed"), company)
    assert office.book.counterpart(replace(faulty, company="Renamed")) == replace(faulty, company="Renamed", **edit)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (replace(LETTER, sent=D("2026-01-02")), "Did it really come only then?"),
        (replace(BILL, bill_date=D("2062-03-10")), "has not come yet"),
        (event("2062-05-01", "disputed", direction="originating"), "has not come yet"),
        (rate(element="Local sw."), "looks like “Local switching”"),
    ],
)
def test_a_likely_slip_is_questioned_in_a_form_and_in_an_import(office, tmp_path, record, words):
    changes = added([record])
    (doubt,) = doubts(office.figures, office.preview(changes), changes)
    plan = import_paths(office, table_file(tmp_path, record))
    assert words in doubt.cause and words in " ".join([*plan.notes, *map(str, plan.warnings)])


def test_a_letter_replaces_the_factor_worked_back_from_that_days_bill(office, tmp_path):
    worked_back = replace(LETTER, pvuc=30, standing=True, accept_from=LETTER.received)
    save_record(office, worked_back)
    assert changes_to_save(office.book, LETTER) == [Change(worked_back, LETTER)]
    (path := tmp_path / "letters.csv").write_text("cic,direction,received,pvuc\n288,O,2026-04-02,40\n")
    import_paths(office, path, answers={"changed": "replace"})
    assert office.book.counterpart(LETTER) == LETTER


def test_a_call_study_makes_no_bill_where_billing_applies_factors(office):
    counts = dict.fromkeys(("ip_minutes", "unknown_minutes", "interstate_minutes", "all_ip_minutes"), 0)
    month = {"direction": "originating", "start": BILL.start, "end": BILL.end, "intrastate_minutes": 9}
    total = StudyTotal(number=1, company=CO, cic=CIC, calls=1, unsignaled_calls=0, **month, **counts)
    with pytest.raises(Refusal, match="import or add that bill first"):
        month_changes(office.book, total)
    save_record(office, BILL)
    assert [type(change.before) for change in month_changes(office.book, total)] == [Usage]


def test_a_day_of_mailing_that_has_not_come_is_questioned(office):
    changes = added([notice("2026-05-01", mailed=TOMORROW)])
    assert [doubt.column for doubt in doubts(office.figures, office.book.changed(changes), changes)] == ["mailed"]


def test_a_dispute_keeps_its_ground_and_an_imported_one_without_is_warned_of(office, tmp_path):
    groundless = replace(DISPUTE, statement="")
    save_record(office, DISPUTE)
    with pytest.raises(Refusal, match="choose a ground"):
        save_changes(office, [Change(DISPUTE, groundless)])
    remove_records(office, [DISPUTE])
    (warning,) = import_paths(office, table_file(tmp_path, groundless)).warnings
    assert "choose a ground" in warning.cause
    record_event(office, replace(groundless, note="From the old files"), groundless)
    assert office.book.counterpart(groundless).note
