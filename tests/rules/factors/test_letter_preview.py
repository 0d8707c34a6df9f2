import pytest

from pvu_desk.records.book import Book
from pvu_desk.rules.factors.letter_preview import doubt_about_the_day, refusal_advice
from tests.support import DAKOTA, LEWIS, D, basics, letter, reckon


@pytest.mark.parametrize(("sent", "days"), [(None, 0), ("2012-07-02", 0), ("2012-07-01", 0), ("2012-06-30", 22)])
def test_over_21_days_in_the_mail_is_questioned(sent, days):
    question = doubt_about_the_day(Book.of(basics()), letter("2012-07-22", sent=sent))
    assert question.startswith(f"It was sent {days} days before Jul 22, 2012.") if days else question == ""


@pytest.mark.parametrize(
    ("tariff", "direction", "advised"),
    [
        (LEWIS, "both", True),
        (LEWIS, "terminating", False),
        (LEWIS, "originating", False),
        (DAKOTA, "terminating", True),
        (DAKOTA, "both", False),
    ],
)
def test_another_direction_is_advised_only_where_one_takes_in_the_other(tariff, direction, advised):
    assert bool(refusal_advice(reckon(tariff=tariff).account, letter("2012-10-02", direction=direction))) is advised


@pytest.mark.parametrize(
    ("received", "standing", "asked"),
    [("2025-09-30", False, True), ("2025-10-01", False, False), ("2025-09-30", True, False)],
)
def test_a_letter_from_before_the_books_may_have_the_wrong_year(received, standing, asked):
    book = Book.of(basics(books_from=D("2026-01-01")))
    assert ("Is the year right?" in doubt_about_the_day(book, letter(received, standing=standing))) is asked
