import pytest
from msgspec.structs import replace

from pvu_desk.office.editing import save_record
from pvu_desk.office.letter_needs import letter_needs
from pvu_desk.records.facts import Letter
from tests.support import AS_OF, CO, D, bill, letter


@pytest.mark.parametrize(
    ("received", "opening", "offered"),
    [
        ("2012-04-15", "2011-12-30", "2011-12-29"),
        ("2012-04-15", "2011-12-29", None),
        ("2012-07-02", "2012-07-11", "2012-07-01"),
        ("2012-07-02", "2012-07-10", None),
        ("2012-08-20", "2013-01-01", "2012-10-01"),
        ("2012-08-20", "2012-09-01", None),
    ],
)
def test_the_books_must_open_by_the_letters_first_bill(new_office, received, opening, offered):
    office = new_office(letter(received), books_from=D(opening))
    assert letter_needs(office.book, AS_OF, letter(received)).earlier_opening == (offered and D(offered))


@pytest.mark.parametrize("name", [CO, "Renamed Telephone"])
def test_an_opening_factor_keeps_its_date_when_the_books_open_earlier(new_office, name):
    opening_factor = letter("2013-01-01", 70, standing=True)
    office = new_office(
        letter("2012-04-02"), opening_factor, bill("2012-05"), bill("2013-02"), books_from=D("2013-01-01")
    )
    company = office.book.companies[CO]
    save_record(office, replace(company, company=name, books_from=D("2011-12-29")), company)
    assert [bill.stretches[-1].factor.pvu for bill in office.figures.of_account(name, "0288").bills] == [46, 73]
    assert {letter.company for letter in office.book.all(Letter)} == {name}
