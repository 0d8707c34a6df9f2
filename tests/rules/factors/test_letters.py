from decimal import Decimal

import pytest

from pvu_desk.rules.factors.letter_preview import preview_letter
from tests.rules.situations import CONTESTED, OPENED, OUT, TIMELY, row, today
from tests.support import (
    DAKOTA,
    LEWIS,
    MCDANIEL,
    OHIO,
    D,
    agreement,
    bill,
    bills,
    event,
    letter,
    pvus,
    reckon,
    statuses,
)


@pytest.mark.parametrize(
    ("tariff", "direction", "received", "status"),
    [
        (LEWIS, "terminating", "2012-04-15", "initial"),
        (LEWIS, "terminating", "2012-04-16", "update"),
        (LEWIS, "terminating", "2012-04-17", "held"),
        (LEWIS, "terminating", "2012-06-30", "held"),
        (LEWIS, "terminating", "2012-07-01", "update"),
        (LEWIS, "originating", "2014-04-01", "refused"),
        (LEWIS, "both", "2012-04-01", "refused"),
        (LEWIS, "facilities", "2012-04-01", "initial"),
        (MCDANIEL, "terminating", "2013-07-01", "update"),
        (MCDANIEL, "terminating", "2013-07-02", "refused"),
        (MCDANIEL, "originating", "2014-02-12", "refused"),
        (MCDANIEL, "originating", "2014-02-13", "initial"),
        (MCDANIEL, "originating", "2014-04-15", "initial"),
        (MCDANIEL, "originating", "2014-04-16", "update"),
        (OHIO, "terminating", "2012-06-21", "initial"),
        (OHIO, "terminating", "2012-06-22", "held"),
        (OHIO, "facilities", "2012-06-01", "refused"),
        (DAKOTA, "both", "2012-04-15", "initial"),
        (DAKOTA, "both", "2012-04-16", "update"),
        (DAKOTA, "terminating", "2012-04-01", "refused"),
    ],
)
def test_a_first_letter_gets_its_status_with_a_clause(tariff, direction, received, status):
    (judged,) = reckon(letter(received, direction=direction), tariff=tariff).letters
    assert judged.status == status
    assert judged.reason.clause.startswith("§")


def test_sending_counts_for_an_update_but_not_for_a_first_letter():
    assert statuses(reckon(letter("2012-04-20", sent="2012-04-10"))) == ["update"]


@pytest.mark.parametrize(
    ("tariff", "direction", "expected"),
    [(LEWIS, "terminating", ["46"]), (OHIO, "terminating", ["10"]), (DAKOTA, "both", ["10"])],
)
def test_only_washington_applies_an_update_to_the_bill_of_the_same_day(tariff, direction, expected):
    assert pvus(reckon(letter("2012-07-10", direction=direction), bill("2012-06"), tariff=tariff)) == expected


def test_a_held_letter_waits_for_the_next_quarter():
    assert pvus(reckon(letter("2012-07-20"), *bills("2012-07", 3))) == ["10", "10", "46"]


@pytest.mark.parametrize(
    ("received", "flagged"), [("2012-04-16", True), ("2012-04-17", False), ("2017-01-17", True), ("2012-10-17", False)]
)
def test_a_miss_by_a_weekend_or_holiday_alone_is_pointed_out(received, flagged):
    assert ("closed-day" in reckon(letter(received), as_of="2018-01-01").letters[0].flags) is flagged


def test_nothing_after_the_as_of_date_is_known():
    figures = reckon(letter("2012-04-10"), *bills("2012-01", 4), as_of="2012-04-09")
    assert (statuses(figures), pvus(figures)) == ([], ["10", "10"])


def test_the_clerk_may_accept_a_held_letter_from_a_chosen_bill():
    figures = reckon(
        letter("2012-07-20", accept_from="2012-08-10", reason="Lost in our mail room"), *bills("2012-06", 2)
    )
    assert pvus(figures) == ["10", "46"]
    assert "Lost in our mail room" in figures.letters[0].flags["override"].text


def test_an_override_gives_a_late_ohio_letter_its_reach_back():
    assert pvus(
        reckon(letter("2012-06-25", accept_from="2012-01-01", reason="Agreed"), bill("2012-02"), tariff=OHIO)
    ) == ["46"]


def test_a_correction_takes_the_earlier_letters_place_once_it_is_known():
    records = (
        letter("2012-04-02", 4),
        letter("2012-05-20", 40, corrects="2012-04-02", reason="Typing slip"),
        bill("2012-02"),
    )
    assert pvus(reckon(*records, as_of="2012-05-19")) == ["13.6"]
    corrected = reckon(*records)
    assert (pvus(corrected), statuses(corrected)) == (["46"], ["initial", "initial"])
    assert "jump" not in corrected.letters[1].flags


@pytest.mark.parametrize(
    ("tariff", "direction", "second", "jumps"),
    [
        (LEWIS, "terminating", 45, False),
        (LEWIS, "terminating", 46, True),
        (LEWIS, "terminating", 34, True),
        (OHIO, "terminating", 46, True),
        (DAKOTA, "both", 99, False),
    ],
)
def test_a_jump_is_over_five_points_either_way(tariff, direction, second, jumps):
    figures = reckon(letter("2012-04-02", 40, direction), letter("2012-07-02", second, direction), tariff=tariff)
    assert ("jump" in figures.letters[1].flags) is jumps


@pytest.mark.parametrize(
    ("pvuc", "explanation", "jumps"), [(24, "", False), (25, "", True), (25, "We sold our TDM base", False)]
)
def test_ohio_counts_five_points_from_an_audited_factor_unless_explained(pvuc, explanation, jumps):
    audit = (
        event("2012-08-01", "disputed"),
        event("2012-08-02", "audit-opened"),
        event("2012-09-01", "audit-completed", 20),
    )
    figures = reckon(letter("2012-04-02"), *audit, letter("2012-10-02", pvuc, explanation=explanation), tariff=OHIO)
    assert ("jump" in figures.letters[1].flags) is jumps


def test_shortcomings_are_flagged_and_not_refused():
    first = letter("2012-04-02", piu=Decimal(50), basis="Form 477", support=True)
    complete, lacking = reckon(first, letter("2012-07-02", 42, piu=Decimal(60), data_through="2012-03-31")).letters
    assert not complete.flags
    assert (lacking.status, set(lacking.flags)) == ("update", {"piu-moved", "no-basis", "no-support", "wrong-period"})


@pytest.mark.parametrize(
    ("entered", "sentence"),
    [
        (letter("2012-04-02"), "On time. PVU 46%, back to Dec 29, 2011."),
        (
            letter("2012-05-02"),
            "Late: the first letter was due Apr 15, 2012, so it does not reach back. "
            "PVU 46%, from the bill of Jul 10, 2012.",
        ),
        (
            letter("2012-04-02", direction="originating"),
            "Refused. The tariff has no originating factor. It stays on file and governs no bill.",
        ),
    ],
)
def test_the_outlook_says_what_a_letter_will_do(entered, sentence):
    assert preview_letter(reckon(bill("2012-02"), entered, as_of="2012-06-01"), entered).sentence == sentence


@pytest.mark.parametrize(
    ("entered", "sentence"),
    [
        (letter("2012-07-10", 20), "On time as an update. PVU 28%, from the bill of Jul 10, 2012."),
        (letter("2012-05-02", 50, corrects="2012-04-02"), "Accepted as a correction."),
        (
            letter("2012-05-02", 50, accept_from="2012-06-11"),
            "Accepted by your override. PVU 55%, from the bill of Jul 10, 2012.",
        ),
    ],
)
def test_the_outlook_of_a_second_letter_sets_it_against_the_first(entered, sentence):
    figures = reckon(TIMELY, bill("2012-06"), entered, as_of="2012-08-01")
    assert preview_letter(figures, entered).sentence.startswith(sentence)


def test_the_outlook_says_when_something_else_governs():
    figures = reckon(agreement("no-pvu", "2012-01-01"), letter("2012-07-02"))
    assert "agreement in force from Jan 1, 2012" in preview_letter(figures, letter("2012-07-02")).sentence


@pytest.mark.parametrize(
    ("second", "moved"),
    [
        ({"pvuc": 41, "piu": Decimal(60)}, True),
        ({"pvuc": 40, "piu": Decimal(60)}, False),
        ({"pvuc": 41, "piu": Decimal(50)}, False),
        ({"pvuc": 41}, False),
    ],
)
def test_a_piu_is_flagged_only_when_it_moves_together_with_the_factor(second, moved):
    figures = reckon(letter("2012-04-02", piu=Decimal(50)), letter("2012-07-02", **second))
    assert ("piu-moved" in figures.letters[1].flags) is moved


@pytest.mark.parametrize(
    ("sent", "through", "wrong"),
    [
        (None, "2012-06-30", False),
        (None, "2012-06-29", True),
        (None, "2012-07-01", True),
        ("2012-06-28", "2012-03-31", False),
        ("2012-06-28", "2012-06-30", False),
    ],
)
def test_an_update_rests_on_the_quarter_before_it_was_sent_or_received(sent, through, wrong):
    assert ("wrong-period" in reckon(letter("2012-07-02", sent=sent, data_through=through)).letters[0].flags) is wrong


@pytest.mark.parametrize(("pvuc", "words"), [(46, "rose 6 points"), (34, "fell 6 points")])
def test_a_jump_says_which_way_and_how_far(pvuc, words):
    assert words in reckon(TIMELY, letter("2012-07-02", pvuc)).letters[1].flags["jump"].text


@pytest.mark.parametrize(
    ("entered", "reading"),
    [
        (TIMELY, "R1"),
        (letter("2012-07-15"), "R7"),
        (letter("2012-07-16"), "R2"),
        (letter("2012-07-20", sent="2012-07-10"), "R1"),
        (letter("2012-07-17"), "R8"),
    ],
)
def test_a_status_names_the_reading_that_decided_it(entered, reading):
    assert reckon(entered).letters[0].reason.reading == reading


@pytest.mark.parametrize(
    ("tariff", "direction", "status"),
    [
        (LEWIS, "originating", "refused"),
        (OHIO, "facilities", "refused"),
        (MCDANIEL, "originating", "update"),
        (DAKOTA, "terminating", "update"),
    ],
)
def test_an_override_cannot_accept_a_factor_that_the_tariff_never_has(tariff, direction, status):
    assert statuses(reckon(letter("2012-05-02", 40, direction, accept_from="2012-06-10"), tariff=tariff)) == [status]


@pytest.mark.parametrize(("received", "status"), [("2012-10-19", "held"), ("2012-10-21", "refused")])
def test_a_lock_refuses_only_letters_that_come_after_the_audit(received, status):
    assert (
        statuses(reckon(*CONTESTED, OPENED, event("2012-10-20", "audit-completed", 30), letter(received)))[-1] == status
    )


def test_a_correction_becomes_the_figure_in_dispute_and_the_one_that_the_next_letter_is_measured_from():
    correction = letter("2012-08-05", 22, corrects="2012-07-02")
    figures = reckon(*CONTESTED, correction, letter("2012-10-02", 25), tariff=OHIO)
    assert figures.cases[0].contested.value == 22
    assert "jump" not in figures.letters[-1].flags


@pytest.mark.parametrize(("received", "status"), [("2012-07-15", "update"), ("2012-07-16", "held")])
def test_the_short_window_setting_closes_on_the_15th_and_no_sooner(received, status):
    assert statuses(reckon(letter(received), short_window=True)) == [status]


def test_a_standing_factor_comes_before_a_letter_of_the_opening_day():
    figures = today(letter("2026-11-20", 40, OUT, standing=True), letter("2026-01-01", 50, OUT), row("2026-03"))
    assert pvus(figures) == ["55"]


@pytest.mark.parametrize(
    ("tariff", "direction", "side", "factor"),
    [
        (LEWIS, "facilities", "carrier", "facilities"),
        (LEWIS, "facilities", "company", "terminating"),
        (OHIO, "facilities", "carrier", "terminating"),
        (DAKOTA, "originating", "carrier", "both"),
    ],
)
def test_facilities_have_a_history_of_their_own_only_where_the_carrier_may_write_about_them(
    tariff, direction, side, factor
):
    assert reckon(tariff=tariff).history(direction, side).direction == factor


@pytest.mark.parametrize(
    ("tariff", "direction", "why"),
    [
        (LEWIS, "originating", "has no originating factor"),
        (LEWIS, "both", "not one for both"),
        (DAKOTA, "terminating", "one factor for both directions"),
        (MCDANIEL, "originating", "until Mar 15, 2014"),
        (OHIO, "facilities", "no separate factor for facilities"),
    ],
)
def test_a_refusal_gives_its_own_reason(tariff, direction, why):
    assert why in reckon(letter("2012-04-02", 40, direction), tariff=tariff).letters[0].reason.text


@pytest.mark.parametrize(
    ("entered", "tariff", "words"),
    [
        (
            letter("2012-07-02"),
            LEWIS,
            "Received within the update window ending Jul 16, 2012. It governs whole bills dated on or after Jul 2",
        ),
        (
            letter("2012-07-20", sent="2012-07-02"),
            OHIO,
            "Sent within the update window ending Jul 16, 2012. It governs whole bills dated after Jul 20",
        ),
    ],
)
def test_an_update_says_what_made_it_timely_and_which_bills_it_governs(entered, tariff, words):
    assert words in reckon(entered, tariff=tariff).letters[0].reason.text


def test_the_next_letter_is_measured_from_a_correction_and_not_from_the_slip():
    records = letter("2012-04-02", 4), letter("2012-05-20", 40, corrects="2012-04-02"), letter("2012-07-02", 41)
    assert "jump" not in reckon(*records).letters[-1].flags


def test_a_correction_of_an_earlier_letter_leaves_the_later_ones_in_force():
    slip = letter("2012-08-01", 41, corrects="2012-04-02", reason="Typo")
    sources = reckon(TIMELY, letter("2012-07-02", 44), slip).history("terminating").sources
    assert [each.value for each in sources] == [41, 44]


@pytest.mark.parametrize(("opening", "said"), [("2012-04-15", True), ("2012-04-16", False)])
def test_a_missed_first_deadline_is_mentioned_only_if_the_books_were_open(opening, said):
    (judged,) = reckon(letter("2012-07-02"), books_from=D(opening)).letters
    assert ("Too late to reach back" in judged.reason.text) is said


def test_five_points_from_an_ohio_letter_are_no_jump_and_six_are_one_even_if_explained():
    for pvuc, why, jumps in ((45, "", False), (46, "New customers", True)):
        *_, judged = reckon(letter("2012-06-01"), letter("2012-07-02", pvuc, explanation=why), tariff=OHIO).letters
        assert ("jump" in judged.flags) is jumps
