import pytest

from pvu_desk.rules.checks.billed_factors import unexplained_changes
from pvu_desk.rules.checks.listing import account_findings
from pvu_desk.rules.factors.bill_run import ToDo, bill_run_factors
from tests.rules.situations import OUT, STANDING, SWITCHING, row, texts, today
from tests.support import letter

JULY, OCTOBER = letter("2026-07-08", 43, OUT), letter("2026-10-08", 45, OUT)


def test_the_factor_named_is_the_next_bills_and_not_one_that_was_superseded():
    figures = today(STANDING, JULY, OCTOBER, SWITCHING, row("2026-08", voip=46_000), as_of="2026-10-09")
    assert texts(figures, "billed-factor") == [
        "Your billing system has a PVU of 46%; it should have 50.5% from the bill of Oct 10, 2026 (originating)."
    ]


@pytest.mark.parametrize("as_of", ["2026-06-20", "2026-07-09", "2026-08-20", "2026-10-09", "2026-12-15"])
@pytest.mark.parametrize("voip", [None, 0, 46_000, 48_700, 50_500])
@pytest.mark.parametrize("months", [(), (5,), (5, 6, 7)])
def test_the_findings_are_the_factor_sheets_changes(as_of, voip, months):
    rows = [row(f"2026-0{month}", voip=voip) for month in months]
    figures = today(STANDING, JULY, OCTOBER, SWITCHING, *rows, as_of=as_of)
    on_sheet = [factor for factor in bill_run_factors(figures) if factor.to_do is ToDo.CHANGE]
    named = [finding for finding in account_findings(figures) if finding.kind == "billed-factor"]
    assert [finding.direction for finding in named] == [factor.direction for factor in on_sheet]
    for finding, factor in zip(named, on_sheet, strict=True):
        assert f"should have {factor.factor.pvu_label} " in finding.reason.text


@pytest.mark.parametrize(("months", "words"), [((5,), "a month early"), ((4, 5), "2 months early")])
def test_a_factor_applied_before_its_bill_is_called_early_and_not_unexplained(months, words):
    rows = [row(f"2026-0{month}", voip=48_700 if month in months else 46_000) for month in (3, 4, 5)]
    figures = today(STANDING, JULY, SWITCHING, *rows, as_of="2026-07-09")
    (text,) = texts(figures, "applied-early")
    assert f"PVU of 48.7% {words}" in text and text.endswith("It starts with the bill of Jul 10, 2026.")
    assert not texts(figures, "billed-factor") and not list(unexplained_changes(figures))


def test_an_old_factor_that_comes_back_was_not_applied_early():
    rows = [row(f"2026-0{month}", voip=46_000) for month in range(5, 10)]
    assert not texts(today(STANDING, JULY, letter("2026-10-08", 40, OUT), SWITCHING, *rows), "applied-early")
