"""Work on one company or carrier leaves alone those that sort before it and after it."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.office.checklist import checklist
from pvu_desk.office.editing import dependents, save_record
from pvu_desk.office.issuing import issue_credits, lines_of, void_credit
from pvu_desk.office.merging import confirm_element, merge_carrier, rename_element
from pvu_desk.office.own_tariffs import companies_under
from pvu_desk.office.remembered import known_trunks, trunk_change
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Rate, Usage
from pvu_desk.records.kept import Study
from pvu_desk.rules.checks.listing import all_findings, money_findings
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.rules.deadlines.window_responses import responses_by_window
from tests.support import CIC, CO, DAKOTA, LEWIS, MCDANIEL, OHIO, D, bill, carrier, company, letter, pvut, rate

BEFORE, AFTER = "Alder Telephone", "Elm Telephone"
CICS = "0100", CIC, "0900"


def books_of(name, tariff):
    """A company with something for each check of rates and bills to find."""
    records = [
        company(tariff),
        pvut(),
        pvut(30, "2014-11-20"),
        rate(),
        rate("0.01", "0.02", element="Transport"),
        rate(element="Local sw", resembles="Local switching"),
        letter("2012-04-02"),
        bill("2012-05"),
    ]
    return [replace(record, company=name) for record in records]


def neighbours():
    return [*books_of(BEFORE, OHIO), *books_of(AFTER, MCDANIEL), carrier(cic=CICS[0]), carrier(cic=CICS[2])]


@pytest.fixture
def office(new_office):
    others = (bill("2012-05", cic=cic) for cic in (CICS[0], CICS[2]))
    return new_office(carrier(), *books_of(CO, LEWIS), *neighbours(), *others, bare=True)


@pytest.mark.parametrize("tariff", [LEWIS, OHIO])
def test_a_company_is_told_the_same_with_or_without_others(new_office, tariff):
    def told(*others):
        office = new_office(carrier(), *books_of(CO, tariff), *others, bare=True)
        figures = office.figures
        windows = [(each.window, each.companies, each.answers) for each in responses_by_window(figures, CO)]
        findings = all_findings(figures, CO), money_findings(figures, CO)
        return windows, findings, all_deadlines(figures, CO), checklist(office, CO), figures.totals(CO)

    assert told(*books_of(BEFORE, OHIO), *books_of(AFTER, OHIO)) == told()


def test_only_its_own_records_depend_on_a_company_or_a_carrier():
    studies = [
        Study(number=number, company=name, date=D("2014-12-31"), source="Made up", records=1)
        for number, name in enumerate((BEFORE, CO, AFTER), 1)
    ]
    rows = [bill("2012-06", cic=cic) for cic in CICS]
    book = Book.of([carrier(), *books_of(CO, LEWIS), *neighbours(), *studies, *rows])
    assert set(dependents(book, company())) == {*books_of(CO, LEWIS)[1:], *rows, studies[1]}
    assert {each.cic for each in dependents(book, carrier())} == {CIC}
    assert [companies_under(book, book.tariffs[each]) for each in (LEWIS, DAKOTA)] == [[CO], []]


@pytest.mark.parametrize(
    ("change", "cic"),
    [
        (lambda office: save_record(office, carrier(cic="0500"), carrier()), "0500"),
        (lambda office: save_record(office, carrier(cic="0050"), carrier()), "0050"),
        (lambda office: merge_carrier(office, CIC, "0900"), "0900"),
    ],
)
def test_a_carrier_takes_along_its_own_trunk_groups_alone(office, change, cic):
    office.apply("Trunks", trunk_change(office.book, dict(zip("ABC", CICS, strict=True))))
    change(office)
    assert known_trunks(office.book) == {"A": "0100", "B": cic, "C": "0900"}
    assert {row.cic for row in office.book.all(Usage) if row.company == BEFORE} == {cic}


@pytest.mark.parametrize("into", [CIC, "0777"])
def test_a_carrier_merges_only_into_another_on_file(office, into):
    with pytest.raises(Refusal, match="another carrier"):
        merge_carrier(office, CIC, into)


def elements(office, name):
    return {each.element: each.resembles for each in office.book.all(Rate) if each.company == name}


def test_renaming_an_element_touches_only_that_companys_rates_and_look_alikes(office):
    untouched = elements(office, BEFORE)
    rename_element(office, CO, "local switching", "Switching")
    assert elements(office, CO) == {"Switching": "", "Transport": "", "Local sw": "Switching"}
    assert elements(office, BEFORE) == elements(office, AFTER) == untouched


@pytest.mark.parametrize(
    ("element", "name", "words"),
    [("Transport", " ", "new name"), ("Transport", "Transport", "new name"), ("Port", "Trunk", "has no element")],
)
def test_renaming_needs_an_element_and_another_name(office, element, name, words):
    with pytest.raises(Refusal, match=words):
        rename_element(office, CO, element, name)


def test_confirming_an_element_releases_only_that_one_of_that_company(office):
    for name in ("Access", "Switch"):
        save_record(office, rate(element=name, resembles="Transport"))
    confirm_element(office, CO, "Local sw")
    assert [name for name, like in elements(office, CO).items() if like] == ["Access", "Switch"]
    assert elements(office, BEFORE)["Local sw"] == elements(office, AFTER)["Local sw"] == "Local switching"


def test_a_credit_has_and_voids_only_its_own_lines(new_office):
    office, credits = new_office(letter("2012-04-02")), []
    for month, minutes in (("2012-05", 1000), ("2012-06", 2000), ("2012-07", 4000)):
        save_record(office, bill(month, minutes))
        credits += issue_credits(office, [(CO, CIC)])
    for number, amount in ((2, "18.40"), (1, "9.20"), (3, "36.80")):
        reversal = void_credit(office, number, "Made up")
        assert [line.amount for line in lines_of(office.book, credits[number - 1])] == [Decimal(amount)]
        assert [line.amount for line in lines_of(office.book, reversal)] == [-Decimal(amount)]
