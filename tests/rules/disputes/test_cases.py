import pytest

from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.disputes.audit_cost import audit_cost
from pvu_desk.rules.disputes.cases import other_side
from pvu_desk.rules.disputes.limits import allowance, events_over_limit
from pvu_desk.rules.disputes.order import next_events
from pvu_desk.rules.disputes.stakes import stake_of
from pvu_desk.vocabulary import Side
from tests.rules.situations import CONTESTED, INADEQUATE, OPENED
from tests.support import DAKOTA, LEWIS, MCDANIEL, OHIO, D, bill, bills, event, letter, pvus, pvut, reckon, statuses


@pytest.mark.parametrize(
    ("tariff", "steps", "expected"),
    [
        (LEWIS, [OPENED], "28 64 64 64 64 64 64"),
        (OHIO, [OPENED], "28 64 64 28 28 28 28"),
        (OHIO, [OPENED, event("2012-10-20", "withdrawn")], "28 64 64 64 64 64 64"),
        (OHIO, [OPENED, event("2012-10-20", "agreed", 40)], "28 64 64 28 28 46 46"),
        (LEWIS, [OPENED, INADEQUATE, event("2012-10-20", "withdrawn")], "28 64 64 64 64 64 64"),
        (LEWIS, [event("2012-10-20", "factor-withdrawn")], "28 28 28 28 28 28 28"),
        (OHIO, [event("2012-09-20", "agreed", 40, retroactive=True)], "28 64 64 64 46 46 46"),
        (LEWIS, [event("2012-09-20", "agreed", 40, retroactive=True)], "28 46 46 46 46 46 46"),
        # A letter that arrives after the factor was set aside waits for the case to end.
        (LEWIS, [OPENED, INADEQUATE, letter("2012-10-02", 40)], "28 28 28 28 28 28 28"),
        # Otherwise it governs its own bills, and an upheld audit does not displace it.
        (LEWIS, [OPENED, letter("2012-10-02", 40), event("2012-10-20", "audit-completed", 60)], "28 64 64 64 46 46 46"),
        (LEWIS, [OPENED, letter("2012-10-02", 40), event("2012-10-20", "audit-completed", 30)], "28 64 64 64 46 37 37"),
        (OHIO, [OPENED, letter("2012-10-02", 40), event("2012-10-20", "audit-completed", 30)], "28 64 37 37 37 37 37"),
        # The second dispute falls back past both letters.
        (
            LEWIS,
            [
                OPENED,
                INADEQUATE,
                letter("2012-10-02", 70),
                event("2012-10-05", "disputed"),
                event("2012-10-06", "audit-opened"),
                event("2012-11-01", "records-inadequate"),
            ],
            "28 28 28 28 28 28 28",
        ),
    ],
)
def test_each_outcome_rerates_the_right_bills(tariff, steps, expected):
    assert pvus(reckon(*CONTESTED, *steps, tariff=tariff)) == expected.split()


def test_with_two_disputes_open_a_step_can_name_its_letter():
    second = letter("2012-10-02", 70), event("2012-10-05", "disputed")
    figures = reckon(*CONTESTED, *second, event("2012-10-20", "factor-withdrawn", contests="2012-07-02"))
    assert pvus(figures) == "28 28 28 28 73 73 73".split()
    assert [case.stage for case in figures.cases] == ["factor-withdrawn", "disputed"]


def test_an_ohio_result_splits_a_period_that_straddles_its_first_quarter():
    straddling = bill("2012-06", start="2012-06-16", end="2012-07-15", bill_date="2012-07-20")
    steps = event("2012-08-01", "disputed"), OPENED, event("2012-10-20", "audit-completed", 30)
    assert pvus(reckon(letter("2012-04-02", 60), straddling, *steps, tariff=OHIO)) == ["64 then 37"]


@pytest.mark.parametrize(
    ("tariff", "found", "received", "status"),
    [
        (LEWIS, 30, "2013-06-30", "refused"),
        (LEWIS, 30, "2013-07-01", "update"),
        (LEWIS, 60, "2013-01-02", "update"),
        (OHIO, 30, "2012-12-31", "refused"),
        (OHIO, 30, "2013-01-01", "update"),
    ],
)
def test_only_a_changed_factor_locks_and_only_so_long(tariff, found, received, status):
    assert (
        statuses(
            reckon(*CONTESTED, OPENED, event("2012-10-20", "audit-completed", found), letter(received), tariff=tariff)
        )[-1]
        == status
    )


@pytest.mark.parametrize(
    ("tariff", "auditor", "found", "payer", "repaid"),
    [
        (OHIO, {"independent": True}, 40, "carrier", True),
        (OHIO, {"independent": True}, 41, "company", False),
        (OHIO, {}, 10, "company", False),
        (OHIO, {"auditor_requested": True}, 60, "carrier", False),
        (LEWIS, {"independent": True}, 10, "company", False),
        (LEWIS, {"auditor_requested": True}, 60, "carrier", False),
    ],
)
def test_who_pays_for_an_audit(tariff, auditor, found, payer, repaid):
    figures = reckon(
        *CONTESTED,
        event("2012-08-15", "audit-opened", **auditor),
        event("2012-10-20", "audit-completed", found),
        tariff=tariff,
    )
    cost = audit_cost(figures.cases[0])
    assert (cost.payer, cost.repaid) == (payer, repaid)


def test_the_carrier_may_audit_ohios_own_factor_and_the_company_owes_the_answer():
    ours = {"side": "company"}
    steps = (
        event("2012-07-20", "verification-requested", **ours),
        event("2012-08-20", "disputed", **ours),
        event("2012-08-25", "audit-opened", **ours),
    )
    records = letter("2012-04-02", 0), pvut(30, "2012-07-01"), *bills("2012-05", 5), *steps
    running = reckon(*records, tariff=OHIO)
    assert pvus(running) == "10 30 30 10 10".split()
    assert [each.owed_by for each in account_deadlines(running) if each.kind == "verification-answer"] == ["company"]
    assert (
        pvus(reckon(*records, event("2012-10-20", "audit-completed", 22, **ours), tariff=OHIO))
        == "10 30 22 22 22".split()
    )
    assert reckon(*records).history("terminating", "company").misplaced[0].void


def test_south_dakota_applies_an_agreed_factor_from_the_next_bill():
    assert pvus(
        reckon(
            letter("2012-04-02", direction="both"),
            event("2012-06-10", "agreed", 20),
            *bills("2012-05", 2),
            tariff=DAKOTA,
        )
    ) == ["46", "28"]


def test_the_stake_is_the_gap_between_the_claimed_and_undisputed_factor():
    figures = reckon(*CONTESTED, OPENED, tariff=OHIO)
    stake = stake_of(figures, figures.cases[0])
    assert (len(stake.bills), stake.claimed, stake.undisputed, stake.current) == (6, 7680, 3360, 4800)


def test_next_steps_are_those_that_the_tariff_allows():
    def steps(tariff, direction, *events):
        figures = reckon(letter("2012-04-02", direction=direction), *events, tariff=tariff)
        return set(next_events(figures.cases[0], figures.terms))

    asked = event("2012-05-01", "verification-requested")
    assert "disputed" in steps(LEWIS, "terminating", asked) - steps(DAKOTA, "both", asked)
    assert "audit-opened" in steps(LEWIS, "terminating", event("2012-05-01", "disputed")) - steps(
        LEWIS, "terminating", asked
    )


def test_yearly_limits_count_a_calendar_year_or_any_twelve_months():
    asked = [
        letter("2012-04-02"),
        *(event(day, "verification-requested") for day in ("2012-11-01", "2012-12-01", "2013-01-05")),
    ]
    calendar, rolling = (reckon(*asked, tariff=OHIO, rolling_year=on).account for on in (False, True))
    assert (
        allowance(calendar, "verification-requested", "carrier", D("2013-02-01")).reason.text
        == "1 of 2 verification requests used in 2013."
    )
    assert [len(list(events_over_limit(each, D("2014-01-01")))) for each in (calendar, rolling)] == [0, 1]


def test_an_ohio_result_outranks_a_letter_even_with_an_agreement_between_them():
    steps = (
        OPENED,
        event("2012-10-20", "audit-completed", 30),
        event("2012-11-15", "agreed", 40),
        letter("2013-01-02", 70),
    )
    assert pvus(reckon(*CONTESTED, *steps, *bills("2012-12", 2), tariff=OHIO))[-2:] == ["46", "73"]


def test_a_dispute_of_a_refused_letter_is_flagged_and_moves_no_money():
    steps = (
        event("2013-11-01", "disputed"),
        event("2013-11-02", "audit-opened"),
        event("2013-11-03", "records-inadequate"),
    )
    figures = reckon(
        letter("2012-04-02"),
        letter("2013-10-02", 54),
        *steps,
        event("2013-11-04", "audit-completed", 54),
        bill("2013-12"),
        tariff=MCDANIEL,
    )
    assert pvus(figures) == ["46"]
    assert "was refused" in figures.history("terminating").misplaced[0].complaint
    assert stake_of(figures, figures.cases[0]).amount == 0


def test_a_closed_case_still_shows_the_bills_that_its_result_took_over():
    figures = reckon(*CONTESTED, OPENED, event("2012-10-20", "audit-completed", 30), tariff=OHIO)
    stake = stake_of(figures, figures.cases[0])
    assert (len(stake.bills), stake.claimed, stake.current) == (4, 5120, 3500)


def test_the_side_that_started_an_audit_is_the_one_that_is_not_audited():
    assert [other_side(side) for side in (Side.CARRIER, Side.COMPANY)] == [Side.COMPANY, Side.CARRIER]
