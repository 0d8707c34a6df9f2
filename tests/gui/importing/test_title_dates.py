from pvu_desk.records.facts import Usage
from tests.support import D, bill

REPORT = "Bill date: 3/10/12,Usage period: 2/1/12 - 2/29/12\nCIC,Direction,MOU\n288,T,5\n"


def test_a_date_typed_against_the_title_is_questioned(clerk, new_office, tmp_path):
    (path := tmp_path / "report.csv").write_text(REPORT)
    clerk.open(new_office())
    clerk.drop(path)
    wizard = clerk.top
    assert not wizard.questions
    clerk.click("< Columns")
    assert "the title's: 3/10/12" in clerk.reads()
    clerk.fill(wizard.columns.given, bill_date="3/12/12")
    clerk.click("Next")
    assert "the bill date as Mar 10, 2012, but Mar 12, 2012 was typed" in clerk.reads()
    clerk.type(wizard.questions["title-date"], "typed")
    clerk.click("Import")
    assert clerk.office.book.all(Usage) == [bill("2012-02", 5, bill_date=D("2012-03-12"))]
