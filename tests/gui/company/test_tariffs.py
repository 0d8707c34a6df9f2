from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox

from pvu_desk.office.notices import draft_notice
from pvu_desk.office.own_tariffs import export_tariff, own_tariff_record
from pvu_desk.tariffs.answers import Answers, tariff_from_answers
from tests.support import CIC, CO, LEWIS, OHIO, bill, company, letter, pvus


def test_a_few_questions_make_a_tariff_after_showing_the_company_and_the_dollars(clerk, new_office):
    clerk.open(new_office(letter("2014-07-02", direction="originating"), bill("2014-08", direction="originating")))
    clerk.go("company", "Tariffs")
    clerk.click("New from a few questions")
    clerk.click("Save")
    assert "a value is needed" in clerk.reads()
    clerk.fill(clerk.top.questions.form, directions="originating", section="2.3.11")
    clerk.click("Save")
    assert f"{CO} moves from" in clerk.reads() and "a credit of $920.00 becomes due" in clerk.reads()
    clerk.click("Cancel")
    assert clerk.office.book.companies[CO].tariff == LEWIS
    clerk.click("Save")
    clerk.click("Change the tariff")
    assert clerk.top is clerk.window
    assert pvus(clerk.office.figures.of_account(CO, CIC)) == ["46"]


def test_a_copy_moves_the_company_that_uses_the_original_and_borrows_no_clause(clerk, new_office):
    clerk.open(new_office(company(OHIO, company="Alder Telephone"), letter("2012-04-02"), bill("2012-02")))
    clerk.go("company", "Tariffs").tariffs.table.select(lambda tariff: tariff.id == LEWIS)
    clerk.click("Make your own")
    editor = clerk.top
    clerk.type(editor.clauses["disputes"], "§7.7")
    clerk.click("Keep the citation")
    assert (editor.heading["citation"].text(), editor.clauses["piu"].text()[:7]) == ("WN U-2, Schedule 18", "§2.3.12")
    clerk.click("Keep the citation")
    clerk.click("Save")
    assert f"Change the tariff of {CO}?" in clerk.reads() and "Alder" not in clerk.reads()
    clerk.click("Change the tariff")
    text = draft_notice(clerk.office, "dispute", CO, CIC).text
    assert "§7.7" in text and "2.3.12" not in text and "WN U-2" not in text
    assert clerk.office.book.companies["Alder Telephone"].tariff == OHIO


def test_the_details_tab_shows_the_effect_before_it_changes_the_tariff(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), bill("2011-12", 31_000)))
    clerk.fill(clerk.go("company", "Details").details.forms[0], tariff=OHIO)
    clerk.click("Save changes")
    assert f"{CO} moves from" in clerk.reads() and "a credit of $27.60 is no longer due" in clerk.reads()
    assert clerk.office.book.companies[CO].tariff == LEWIS
    clerk.click("Change the tariff")
    assert clerk.office.book.companies[CO].tariff == OHIO


def test_importing_over_a_tariff_in_use_shows_the_effect_first(clerk, new_office, tmp_path):
    ours = tariff_from_answers(Answers(directions="both"), CO)
    fixed = tariff_from_answers(Answers(directions="both", formula="fixed", fixed_pvu=25), CO)
    clerk.open(new_office(own_tariff_record(ours), bill("2014-08"), tariff=ours.id))
    clerk.go("company", "Tariffs")
    clerk.next_file = tmp_path / "theirs.toml"
    export_tariff(clerk.next_file, replace(fixed, name="Theirs"))
    clerk.click("Import")
    assert f"{CO} is under" in clerk.reads() and "rises by $300.00" in clerk.reads()
    clerk.click("Change the tariff")
    assert pvus(clerk.office.figures.of_account(CO, CIC)) == ["25"]


def test_an_imported_table_that_moves_a_company_shows_the_effect_first(clerk, new_office, tmp_path):
    clerk.open(new_office(letter("2012-04-02"), bill("2011-12", 31_000)))
    (path := tmp_path / "companies.csv").write_text(f"company,tariff,method,bill_day\n{CO},{OHIO},factor,10\n")
    clerk.drop(path)
    (question,) = [box for box in clerk.top.findChildren(QComboBox) if box.isVisible()]
    clerk.type(question, "replace")
    clerk.click("Import")
    assert f"{CO} moves from" in clerk.reads() and "a credit of $27.60 is no longer due" in clerk.reads()
    clerk.click("Change the tariff")
    assert clerk.office.book.companies[CO].tariff == OHIO
