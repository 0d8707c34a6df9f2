from PySide6.QtCore import Qt

from pvu_desk.office.notices import draft_notice
from pvu_desk.records.facts import Agreement, Facility, Pvut, Rate, Usage
from pvu_desk.records.kept import Notice
from pvu_desk.tariffs.terms import RULE_GROUPS, RULES
from tests.support import CIC, CO, bill, letter, pvus


def set_rule(clerk, key, value, clause=""):
    editor = clerk.top
    editor.groups.setCurrentRow(RULE_GROUPS.index(RULES[key].group))
    if isinstance(value, bool):
        editor.fields[key].widget.setChecked(value)
    else:
        clerk.type(editor.fields[key].widget, value)
    if clause:
        clerk.type(editor.clauses[key], clause)


def add_originating(clerk, due, reach):
    set_rule(clerk, "originating.factor", True)
    assert "needs both reach dates" in clerk.top.outcome.toPlainText()
    set_rule(clerk, "originating.first_letter_due", due, "§9(d)")
    set_rule(clerk, "originating.reach", reach)
    set_rule(clerk, "originating.default_reach", reach)


def test_the_editor_gives_lewis_river_the_2014_revision_and_passes_it_to_a_colleague(clerk, new_office, tmp_path):
    clerk.open(new_office(letter("2014-04-02", direction="originating"), bill("2014-03", 31_000, "originating")))
    clerk.go("company", "Tariffs")
    clerk.click("Make your own")
    clerk.click("Add a revision")
    clerk.fill(clerk.top.revision, effective="3/15/14")
    add_originating(clerk, "4/15/14", "3/15/14")
    set_rule(clerk, "terminating.refused_from", "7/2/13")
    clerk.click("Show the effect")
    assert "a credit of $156.40 becomes due" in clerk.top.outcome.toPlainText()
    clerk.click("Save")
    clerk.click("Change the tariff")
    assert pvus(clerk.office.figures.of_account(CO, CIC)) == ["none then 46"]
    assert "§9(d)" in draft_notice(clerk.office, "acknowledgment", CO, CIC).text
    ours, clerk.next_file = clerk.office.book.tariff_of(CO), tmp_path / "ours.toml"
    clerk.click("Export")
    clerk.open(new_office())
    clerk.go("company", "Tariffs")
    clerk.next_file = tmp_path / "ours.toml"
    clerk.click("Import")
    assert clerk.office.book.tariffs[ours.id] == ours


def test_the_editor_expresses_a_carrier_only_tariff_with_the_originating_gap(clerk, new_office):
    months = ("2012-06", "2012-07", "2013-07", "2014-07")
    clerk.open(
        new_office(
            letter("2012-04-02", direction="originating"), *(bill(month, direction="originating") for month in months)
        )
    )
    clerk.go("company", "Tariffs")
    clerk.click("Make your own")
    set_rule(clerk, "formula", "carrier-only")
    clerk.click("Save")
    assert "default cannot be" in clerk.reads() and "call-detail method needs" in clerk.reads()
    set_rule(clerk, "default", "zero")
    set_rule(clerk, "call_detail", False)
    set_rule(clerk, "disputes", True, "§7.7")
    add_originating(clerk, "4/15/12", "12/29/11")
    set_rule(clerk, "originating.gap_from", "7/13/12")
    set_rule(clerk, "originating.gap_to", "6/30/14")
    clerk.click("Save")
    clerk.click("Change the tariff")
    assert pvus(clerk.office.figures.of_account(CO, CIC)) == ["40", "40 then none", "none", "40"]
    text = draft_notice(clerk.office, "dispute", CO, CIC).text
    assert "§7.7" in text and "PVUT" not in text


def test_every_kind_of_record_can_be_added_changed_and_removed(clerk, new_office):
    clerk.open(new_office())
    for screen, tab, kind, fields, change in (
        ("company", "PVUT", Pvut, {"from_": "1/1/13", "pvut": "12"}, {"pvut": "13"}),
        (
            "company",
            "Rates",
            Rate,
            {"element": "DS1", "unit": "month", "from_": "1/1/12", "intrastate": "3", "interstate": "2"},
            {"interstate": "1"},
        ),
        ("company", "Agreements", Agreement, {"cic": "288", "from_": "1/1/13", "pvu": "25"}, {"pvu": "26"}),
        ("bills", "Facilities", Facility, {"cic": "288", "element": "DS1", "quantity": "2"}, {"quantity": "3"}),
        ("bills", "Minutes", Usage, {"cic": "288", "intrastate_minutes": "5"}, {"intrastate_minutes": "6"}),
    ):
        before, listing = set(clerk.office.book.all(kind)), clerk.go(screen, tab).tabs.currentWidget()
        clerk.menu("New on this screen")
        clerk.fill(clerk.top.form, **fields)
        clerk.click("Save")
        (added,) = set(clerk.office.book.all(kind)) - before
        listing.select(added)
        clerk.click("Change")
        clerk.fill(clerk.top.form, **change)
        clerk.click("Save")
        assert all(getattr(clerk.office.book.counterpart(added), name) == int(text) for name, text in change.items())
        clerk.qtbot.keyClick(listing.table, Qt.Key.Key_Delete)
        clerk.click("Remove")
        assert set(clerk.office.book.all(kind)) == before


def test_a_reading_shows_its_worth_and_the_company_can_be_renamed(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02", 45), bill("2012-02")))
    clerk.go("company", "Readings")
    assert "$10.00 more in credits" in clerk.reads()
    clerk.click("Round the PVU")
    assert clerk.office.figures.totals().due == 1020
    clerk.fill(clerk.go("company", "Details").details.forms[0], company="<i>Renamed</i>")
    clerk.click("Save changes")
    assert clerk.office.book.all(Usage)[0].company == "<i>Renamed</i>"
    clerk.go("company", "Letterhead")
    clerk.click("Save and show a test page")
    assert clerk.top.windowTitle() == "Envelope test page"


def test_a_call_study_goes_into_bills_the_pvut_and_a_notice(clerk):
    clerk.click("Explore the sample")
    usage, pvuts = clerk.office.book.count(Usage), clerk.office.book.count(Pvut)
    clerk.go("calls")
    clerk.click("New study")
    clerk.click("Study")
    assert "Read 400 records: 400 counted" in clerk.reads()
    for text in (
        "Keep this study",
        "Carry the minutes",
        "OK",
        "Carry the share",
        "OK",
        "Write about the calls",
        "Keep to print later",
    ):
        clerk.click(text)
    book = clerk.office.book
    assert (book.count(Usage) - usage, book.count(Pvut) - pvuts, book.all(Notice)[-1].kind) == (0, 2, "signaling")
    assert any(each.ip_minutes for each in book.all(Usage))
