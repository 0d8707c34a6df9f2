import csv
from collections import defaultdict
from decimal import Decimal

import pytest

from pvu_desk.office.importing import gather, plan_import
from pvu_desk.records.facts import Rate, Usage
from tests.support import CASES, D, import_paths

TODAY = CASES / "today"


@pytest.fixture
def office(new_office):
    office = new_office(bare=True, as_of=D("2026-12-15"))
    import_paths(office, TODAY / "office")
    return office


def worst_miss(office):
    credits = defaultdict(Decimal)
    for figures in office.figures.select():
        for bill in figures.bills:
            credits[bill.row.cic, bill.row.direction, bill.row.bill_date.isoformat()] += bill.credit
    with (TODAY / "expected-bills.csv").open() as file:
        expected = {(row["cic"], row["direction"], row["bill_date"]): row["credit"] for row in csv.DictReader(file)}
    assert credits.keys() == expected.keys()
    return max(abs(credits[key] - Decimal(expected[key])) for key in expected)


@pytest.mark.parametrize(("shape", "slack"), [("lines", "0"), ("columns", "0"), ("factor", "0.05")])
def test_each_shape_gives_the_expected_credits_with_no_question_and_only_once(office, shape, slack):
    paths = [TODAY / "rates.csv"] if shape == "factor" else []
    plan = import_paths(office, *paths, TODAY / f"export-{shape}.csv")
    assert not plan.questions
    assert worst_miss(office) <= Decimal(slack)
    assert office.book.carriers["0901"].ban == "9912D0901"
    again = plan_import(office.book, gather(office.book, [TODAY / f"export-{shape}.csv"]), {})
    assert (again.changes, again.problems) == ([], [])


def test_month_by_month_is_the_same_as_all_at_once(office, tmp_path):
    lines = (TODAY / "export-lines.csv").read_text().splitlines()
    for month in range(1, 13):
        rows = [line for line in lines if line.startswith(f"{month:02}/")]
        (tmp_path / "month.csv").write_text("\n".join([lines[3], *rows]))
        assert not import_paths(office, tmp_path / "month.csv").questions
    assert worst_miss(office) == 0
    assert not import_paths(office, TODAY / "export-columns.csv").changes
    changed = [(rate.element, rate.start) for rate in office.book.all(Rate) if rate.start != D("2025-12-01")]
    assert changed == [("Local Switching", D("2026-07-01"))]


def test_shapes_together_or_one_after_another_count_no_minute_twice(office):
    import_paths(office, TODAY / "export-lines.csv", TODAY / "export-columns.csv", answers={"repeats": "sum"})
    assert worst_miss(office) == 0
    rows = office.book.count(Usage)
    assert not import_paths(office, TODAY / "export-factor.csv").changes
    assert office.book.count(Usage) == rows


def test_minutes_billed_as_voip_replace_a_factor_as_billed(office):
    import_paths(office, TODAY / "rates.csv", TODAY / "export-factor.csv")
    import_paths(office, TODAY / "export-lines.csv", answers={"changed": "replace"})
    assert worst_miss(office) == 0
