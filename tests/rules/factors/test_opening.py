"""A letter outranks a factor that only records what billing held (R23)."""

import pytest

from pvu_desk.office.notices import draft_notice
from pvu_desk.rules.checks.listing import account_findings
from tests.rules.situations import OUT, SWITCHING, found, row, texts, today
from tests.support import CIC, CO, MCDANIEL, D, event, letter, pvus, reckon, statuses

OPENS = "2026-02-01"
HELD_BY_BILLING = letter(OPENS, 40, OUT, standing=True)
ROWS = [row(f"2026-0{month}", voip=46_000) for month in (1, 2, 3)]  # billed Feb 10 to Apr 10


def books(*records):
    return today(SWITCHING, *ROWS, *records, opens=OPENS)


@pytest.mark.parametrize(
    ("received", "expected"),
    [
        ("2026-01-16", ["55", "55", "55"]),
        ("2026-01-17", ["46", "46", "55"]),
        ("2025-11-01", ["55", "55", "55"]),
        ("2025-10-31", ["46", "46", "46"]),
    ],
)
def test_a_letter_of_the_three_months_before_governs_from_the_bill_on_which_it_starts(received, expected):
    figures = books(HELD_BY_BILLING, letter(received, 50, OUT))
    assert pvus(figures) == expected
    assert figures.totals.due == 180 * expected.count("55")
    assert bool(found(figures, "older-letter")) is (received == "2025-10-31")


def test_an_opening_factor_with_a_date_of_its_own_is_not_replaced():
    assert pvus(books(letter("2026-01-20", 40, OUT, standing=True), letter("2026-01-08", 50, OUT))) == ["46"] * 3


def test_an_older_letter_raises_a_question_with_both_figures_and_the_dollars():
    figures = books(HELD_BY_BILLING, letter("2025-04-08", 20, OUT), letter("2025-07-08", 50, OUT))
    (text,) = texts(figures, "older-letter")
    assert all(words in text for words in ("40%", "Jul 8, 2025 says 50%", "$540.00 more"))
    assert "the opening factor of 40% governs instead" in figures.letters[1].reason.text


@pytest.mark.parametrize("others", [[letter("2025-10-08", 40, OUT)], [letter("2026-01-08", 45, OUT)]])
def test_an_older_letter_raises_no_question_once_a_later_one_is_on_file(others):
    assert not found(books(HELD_BY_BILLING, letter("2025-07-08", 50, OUT), *others), "older-letter")


def test_the_opening_factor_says_which_letter_replaces_it_and_when():
    *_, opening = books(HELD_BY_BILLING, letter("2026-01-20", 50, OUT)).letters
    assert "The letter received Jan 20, 2026 replaces it on bills dated from Apr 1, 2026." in opening.reason.text


def test_the_next_letter_is_compared_with_the_letter_and_a_dispute_contests_that_letter():
    records = HELD_BY_BILLING, letter("2026-01-08", 50, OUT), event("2026-03-01", "disputed", direction=OUT)
    figures = books(*records, letter("2026-04-08", 52, OUT))
    assert not any("jump" in judged.flags for judged in figures.letters)
    assert figures.cases[0].contests == D("2026-01-08")


def test_a_correction_of_the_letter_governs_too():
    correction = letter("2026-03-01", 30, OUT, corrects="2026-01-08", reason="Mistyped")
    assert pvus(books(HELD_BY_BILLING, letter("2026-01-08", 50, OUT), correction)) == ["37"] * 3


def test_a_timely_first_letter_stays_one():
    records = letter("2012-05-01", 20, standing=True), letter("2012-04-10", 40)
    figures = reckon(*records, row("2012-04", direction="terminating"), books_from=D("2012-05-01"))
    assert (statuses(figures), pvus(figures)) == (["initial", "standing"], ["46"])


@pytest.mark.parametrize(("pvuc", "kinds"), [(50, {"applied-early"}), (44, {"no-letter", "billed-factor"})])
def test_a_letter_just_after_billing_took_up_its_figure_shows_that_billing_was_early(pvuc, kinds):
    from_bills = letter("2026-04-10", 50, OUT, standing=True, accept_from="2026-04-10")
    rows = *ROWS[:2], row("2026-03", voip=55_000)
    records = HELD_BY_BILLING, from_bills, letter("2026-04-12", pvuc, OUT)
    figures = today(SWITCHING, *rows, *records, opens=OPENS, as_of="2026-04-20")
    assert {finding.kind for finding in account_findings(figures)} - {"jump"} == kinds


@pytest.mark.parametrize(("received", "applies"), [("2026-01-08", True), ("2025-07-08", False)])
def test_an_acknowledgment_names_a_first_bill_only_for_a_letter_that_governs(new_office, received, applies):
    records = HELD_BY_BILLING, letter(received, 50, OUT)
    office = new_office(*records, tariff=MCDANIEL, books_from=D(OPENS), as_of=D("2026-03-01"))
    assert ("First bill to which it applies" in draft_notice(office, "acknowledgment", CO, CIC).text) is applies
