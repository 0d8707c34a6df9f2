import pytest

from pvu_desk.rules.statuses import letter_flags, letter_status, listed_letters, notice_status, without_paperwork_flags
from tests.support import D, event, letter, notice, reckon

TODAY = D("2015-01-01")


def words(*records, **how):
    figures = reckon(*records, **how)
    return [tuple(letter_status(figures, judged, TODAY)) for judged in listed_letters(figures)]


@pytest.mark.parametrize(
    ("received", "as_of", "expected"),
    [
        ("2012-04-15", "2012-08-01", ("Initial, in force", "good")),
        ("2012-04-16", "2012-08-01", ("Late, in force", "warn")),
        ("2012-04-17", "2012-06-30", ("Late, held", "warn")),
        ("2012-04-17", "2012-07-01", ("Late, in force", "warn")),
        ("2012-04-17", "2012-04-16", ("After as-of", "quiet")),
        ("2015-01-02", "2014-12-31", ("Future date", "warn")),
    ],
)
def test_a_first_letter_after_the_deadline_reads_late(received, as_of, expected):
    assert words(letter(received), as_of=as_of) == [expected]


def test_only_the_first_letter_is_late_and_it_stays_so_when_replaced_or_corrected():
    assert words(letter("2012-05-01"), letter("2012-10-02", 41)) == [("Late", "quiet"), ("Update, in force", "good")]
    correction = letter("2012-05-03", 41, corrects=D("2012-05-01"), reason="A typo")
    assert words(letter("2012-05-01"), correction)[1] == ("Late, in force", "warn")


def test_a_deadline_from_before_the_books_makes_no_letter_late():
    assert words(letter("2013-04-02"), books_from=D("2013-01-01")) == [("Update, in force", "good")]


def test_missing_paperwork_can_be_left_out_of_the_flags():
    figures = reckon(letter("2012-04-02"), event("2012-05-01", "disputed", statement="No study"))
    (judged,) = figures.letters
    assert letter_flags(figures, judged).words == "In dispute, No basis, No support"
    assert letter_flags(figures, without_paperwork_flags(judged)) == ("In dispute", "warn")


@pytest.mark.parametrize(
    ("as_of", "expected"),
    [("2012-05-22", ("Mailed May 1, 2012", "")), ("2012-05-23", ("Mailed May 1, 2012; receipt overdue", "bad"))],
)
def test_a_receipt_is_overdue_after_21_days(as_of, expected):
    assert notice_status(notice("2012-05-01", certified=True, mailed=D("2012-05-01")), D(as_of)) == expected
