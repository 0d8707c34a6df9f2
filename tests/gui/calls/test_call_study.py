import pytest
from msgspec.structs import replace

from pvu_desk.office.call_studies import known_area_codes
from pvu_desk.office.editing import save_record
from pvu_desk.records.kept import StudyTotal
from tests.intake.calls.made_up import LINES, asterisk, calls, emi
from tests.support import CO


@pytest.fixture
def choose(clerk, new_office, tmp_path):
    def run(content):
        clerk.open(new_office())
        clerk.go("calls")
        clerk.click("New study")
        for words, name, text in (("Call records", "calls.txt", content), ("IP lines", "lines.csv", LINES)):
            clerk.next_file = tmp_path / name
            clerk.next_file.write_bytes(text.encode())
            clerk.click(words)
        return clerk.top

    return run


def kept_minutes(clerk):
    clerk.click("Keep this study")
    return [total.ip_minutes for total in clerk.office.book.all(StudyTotal)]


def test_the_unit_and_an_unknown_area_code_are_asked_for(clerk, choose):
    dialog = choose(calls(30.5, 29.5, calling="2995550111"))
    clerk.click("Study")
    assert "seconds, milliseconds or minutes?" in dialog.form.errors["duration"].text()
    clerk.fill(dialog.form, duration="minutes")
    clerk.click("Study")
    assert "299 (2 calls)" in clerk.reads()
    clerk.fill(dialog.area_codes, **{"299": "washington"})
    assert kept_minutes(clerk) == [60]
    assert known_area_codes(clerk.office.book) == {299: "washington"}


def test_a_switchs_own_file_is_named_and_asks_for_the_carrier_and_direction(clerk, choose):
    dialog = choose(asterisk() * 3)
    clerk.click("Study")
    assert all(words in clerk.reads() for words in ("Asterisk", "Whose calls", "Are they originating"))
    clerk.fill(dialog.form, cic="0288", direction="terminating")
    clerk.click("Study")
    assert kept_minutes(clerk) == [30]


def test_a_fixed_width_layout_is_shown_decoded_and_can_be_changed(clerk, choose):
    dialog = choose(emi() * 3)
    assert "630.5 s" in clerk.reads() and "2014-09-01" in clerk.reads()
    clerk.type(dialog.positions.edits["seconds"], "61-6")
    clerk.click("Study")
    assert "not a position" in dialog.error.text()
    clerk.fill(dialog.form, duration="seconds")
    clerk.click("Use the usual EMI")
    assert "630.5 s" in clerk.reads()
    clerk.type(dialog.positions.edits["seconds"], "61-64")
    clerk.fill(dialog.form, duration="minutes")
    assert "600 s" in clerk.reads()
    clerk.click("Study")
    assert kept_minutes(clerk) == [30]


def test_a_list_of_ip_lines_with_only_headings_is_remarked_on(clerk, choose, tmp_path):
    choose(calls(600))
    (tmp_path / "lines.csv").write_text("number,from,to\n")
    clerk.click("Study")
    assert "No call was to or from an IP line" in clerk.reads()


def in_side_bar(clerk):
    sidebar = clerk.window.workspace.sidebar
    return any(
        "Call studies" in sidebar.item(row).text() for row in range(sidebar.count()) if not sidebar.isRowHidden(row)
    )


def test_call_studies_are_reached_from_the_pvut_until_there_is_one(clerk, choose):
    choose(calls(600))
    clerk.click("Cancel")
    clerk.go("company", "PVUT")
    assert not in_side_bar(clerk)
    clerk.click("Call studies")
    assert in_side_bar(clerk)
    choose(calls(600))
    clerk.click("Study")
    clerk.click("Keep this study")
    clerk.go("today")
    assert in_side_bar(clerk)


def test_an_office_that_uses_call_detail_has_call_studies_in_the_side_bar(clerk, new_office):
    office = new_office()
    company = office.book.companies[CO]
    save_record(office, replace(company, method="call-detail"), company)
    clerk.open(office)
    assert in_side_bar(clerk)
