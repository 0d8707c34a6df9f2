from PySide6.QtWidgets import QApplication

from pvu_desk.records.facts import Letter, Rate, Usage
from tests.support import CASES, company, import_paths

TODAY = CASES / "today"


def test_a_detailed_export_brings_its_carriers_and_rates_with_one_click(clerk, new_office):
    clerk.open(new_office(company(), bare=True), "12/15/26")
    clerk.drop(TODAY / "export-lines.csv")
    assert "Creates 4 carriers" in clerk.reads()
    assert "The lines add up to" in clerk.reads()
    clerk.click("Import")
    book = clerk.office.book
    assert (book.carriers["0902"].carrier, book.carriers["0902"].ban) == ("Example Carrier 0902", "9912D0902")
    assert book.count(Rate) and book.count(Usage)


def test_other_rates_than_those_on_file_are_a_question(clerk, new_office, tmp_path):
    office = new_office(company(), bare=True)
    (tmp_path / "rates.csv").write_text((TODAY / "rates.csv").read_text().replace("0.03525", "0.04"))
    import_paths(office, tmp_path / "rates.csv")
    clerk.open(office, "12/15/26")
    clerk.drop(TODAY / "export-columns.csv")
    assert "The bills show other rates than those on file." in clerk.reads()
    clerk.type(clerk.top.questions["rates"], "take")
    clerk.click("Import")
    assert "0.04" not in {str(rate.intrastate) for rate in clerk.office.book.all(Rate)}


def test_a_detailed_exports_rows_need_no_scrolling_sideways(clerk, new_office):
    office = new_office(company(), bare=True)
    import_paths(office, TODAY / "office" / "carriers.csv")
    clerk.open(office, "12/15/26")
    clerk.drop(TODAY / "export-lines.csv")
    clerk.top.resize(1350, 640)
    clerk.qtbot.waitUntil(lambda: not clerk.top.rows.table.horizontalScrollBar().maximum())
    assert clerk.top.rows.table.model().columnCount() == 12


def test_a_pasted_letter_from_the_future_is_taken_with_a_warning(clerk, new_office):
    clerk.open(new_office())
    QApplication.clipboard().setText("CIC\tDirection\tReceived\tPVUC\n288\tT\t4/2/2062\t40\n")
    clerk.go("bills")
    clerk.click("Paste")
    assert "Apr 2, 2062 has not come yet" in clerk.reads()
    clerk.click("Import")
    assert clerk.office.book.count(Letter) == 1
