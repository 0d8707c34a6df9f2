"""After an issue, nothing that the clerk does to the records may give a carrier more than is due."""

import shutil
import tempfile
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from msgspec.structs import replace

from pvu_desk.office import issuing
from pvu_desk.office.clawbacks import clawback_warning
from pvu_desk.office.credit_numbers import next_credit_number
from pvu_desk.office.editing import save_record, save_records
from pvu_desk.office.history import undo
from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.office.merging import confirm_element, merge_carrier, rename_element
from pvu_desk.office.office import Office
from pvu_desk.office.own_tariffs import save_tariff
from pvu_desk.office.safekeeping import all_backups, back_up, restore
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Rate, Usage
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.listing import money_findings
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.credits.doubts import doubts
from pvu_desk.rules.credits.roll_forward import roll_forward
from pvu_desk.rules.credits.snapshot import cause_of
from pvu_desk.rules.dates import DAY, quarter_start
from tests.support import AS_OF, CIC, CO, LEWIS, D, basics, bill, bills, carrier, import_paths, letter, rate

OTHER = "0432"
RATES = "company,direction,element,unit,from,intrastate,interstate\n"


def issue_all(office, period=ALL_TIME):
    return [credit.amount for credit in issue_credits(office, list(office.figures.accounts), period)]


def split(office, row, days, share, later=31):
    """The first part keeps the bill's date."""
    cut = row.start + timedelta(days - 1)
    first = replace(row, end=cut, intrastate_minutes=round(row.intrastate_minutes * share / 100, 0))
    rest = row.intrastate_minutes - first.intrastate_minutes
    second = replace(row, start=cut + timedelta(1), bill_date=row.bill_date + timedelta(later), intrastate_minutes=rest)
    office.apply("Split a bill", [Change(row, first), Change(None, second)])


def import_rate(office, folder, element, intrastate="0.04"):
    (path := folder / "rates.csv").write_text(f"{RATES}{CO},both,{element},minute,2011-01-01,{intrastate},0.02\n")
    return import_paths(office, path)


@pytest.mark.parametrize("limit", [None, 12])
@pytest.mark.parametrize("share", [5, 50, 95])
def test_what_was_issued_follows_both_parts_of_a_split_bill(new_office, limit, share):
    office = new_office(bill("2012-04"), back_billing_months=limit)
    issue_all(office)
    split(office, bill("2012-04"), 15, share)
    assert [each.outstanding for each in office.figures.of_account(CO, CIC).balances] == [0, 0]
    save_record(office, letter("2012-04-02"))
    assert sum(issue_all(office, Period(end=D("2012-05-31")))) + sum(issue_all(office)) == 720


def test_too_much_credit_on_an_old_bill_is_netted_before_the_limit_bars_it(new_office):
    office = new_office(*bills("2012-01", 2), back_billing_months=12)
    issue_all(office)
    for month, minutes in (("2012-01", 10_000), ("2012-02", 150_000)):
        save_record(office, bill(month, minutes), bill(month))
    assert (issue_all(office), office.figures.totals().barred) == ([], -80)


def test_a_correction_keeps_its_own_credit_apart_from_the_bill_that_it_corrects(new_office):
    office = new_office(bill("2012-01"), bill("2012-01", -20_000, bill_date="2012-05-10", correction=True))
    assert issue_all(office) == [160]
    assert [each.issued for each in office.figures.of_account(CO, CIC).balances] == [200, -40]


def test_bills_moved_to_another_carrier_take_their_credit_back_whatever_the_limit(new_office):
    office = new_office(carrier(cic=OTHER), bill("2012-02"), back_billing_months=12)
    issue_all(office)
    move = Change(bill("2012-02"), bill("2012-02", cic=OTHER))
    assert "takes back $200.00" in clawback_warning(office, [move])
    office.apply("Move", [move])
    assert issue_all(office) == [-200, 200]


def test_a_merged_carrier_brings_its_credits_and_its_code_stands_for_the_other(new_office, tmp_path):
    office = new_office(carrier(cic=OTHER, ban="77"), bill("2012-02", cic=OTHER), bill("2012-03"))
    issue_all(office)
    merge_carrier(office, OTHER, CIC)
    assert (issue_all(office), office.book.carriers[CIC].ban, list(office.book.carriers)) == ([], "77", [CIC])
    (again := tmp_path / "usage.csv").write_text(
        f"cic,direction,bill_date,from,to,intrastate_minutes\n{OTHER},terminating,2012-03-10,2012-02-01,2012-02-29,100000\n"
    )
    assert import_paths(office, again).changes == []
    undo(office)
    assert [credit.cic for credit in office.book.all(Credit)] == [CIC, OTHER]


def test_a_bill_under_both_carriers_is_kept_once_and_one_that_differs_stops_the_merge(new_office):
    office = new_office(carrier(cic=OTHER), bill("2012-02"), differing := bill("2012-02", 5, cic=OTHER))
    with pytest.raises(Refusal, match="they differ"):
        merge_carrier(office, OTHER, CIC)
    save_record(office, bill("2012-02", cic=OTHER), differing)
    issue_all(office)
    merge_carrier(office, OTHER, CIC)
    assert issue_all(office) == [-200]


@pytest.mark.parametrize(
    ("element", "intrastate", "held"),
    [
        ("End office", "0.04", True),
        ("LS", "0.05", True),
        ("Local sw.", "0.05", True),
        ("Local switching (orig)", "0.05", True),
        ("Lokal switching", "0.05", True),
        ("Tandem transport", "0.05", False),
    ],
)
def test_an_imported_element_that_looks_like_another_is_held_back(new_office, tmp_path, element, intrastate, held):
    office = new_office(bill("2012-02"))
    issue_all(office)
    plan = import_rate(office, tmp_path, element, intrastate)
    assert (issue_all(office) == [], "held back" in " ".join(plan.notes)) == (held, held)
    assert [each.kind for each in money_findings(office.figures)] == ["look-alike"] * held


def test_a_look_alike_is_confirmed_or_made_one_with_the_other(new_office, tmp_path):
    office = new_office(bill("2012-02"))
    issue_all(office)
    import_rate(office, tmp_path, "LS")
    rename_element(office, CO, "LS", "local SWITCHING")
    assert office.book.all(Rate) == [rate()]
    undo(office)
    confirm_element(office, CO, "LS")
    assert import_rate(office, tmp_path, "LS").changes == []
    assert issue_all(office) == [200]


def test_renaming_an_element_renames_its_bills_and_moves_no_money(new_office):
    office = new_office(bill("2012-02", element="Local switching"), back_billing_months=12)
    issue_all(office)
    rename_element(office, CO, "Local switching", "End office")
    assert [each.element for each in (*office.book.all(Rate), *office.book.all(Usage))] == ["End office"] * 2
    assert office.figures.totals().outstanding == 0


def test_a_newly_filled_billed_pvu_is_questioned_when_typed_and_when_issued(new_office):
    office = new_office(letter("2012-04-02"), bill("2012-02"))
    change = Change(bill("2012-02"), bill("2012-02", billed_pvu=Decimal(46)))
    assert clawback_warning(office, [change]) == ""
    issue_all(office)
    assert "takes back $920.00" in clawback_warning(office, [change])
    office.apply("Correct", [change])
    figures = office.figures.of_account(CO, CIC)
    assert ["takes back $920.00" in each.text for each in doubts(figures, figures.balances)] == [True]


def test_an_issue_may_be_dated_60_days_ahead_and_no_more(new_office):
    office = new_office(bill("2012-02"), as_of=date.today() + timedelta(61))
    with pytest.raises(Refusal, match="more than 60 days ahead"):
        issue_all(office)
    office.move_to(date.today() + timedelta(60))
    assert issue_all(office) == [200]


def test_a_credit_dated_far_ahead_can_be_voided_and_issued_again(new_office, monkeypatch):
    office = new_office(bill("2012-02"), as_of=D("2140-01-01"))
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(issuing, "FURTHEST_AHEAD", timedelta.max)
        issue_all(office)
    office.move_to(AS_OF)
    with pytest.raises(Refusal, match="void that credit"):
        issue_all(office)
    void_credit(office, 1, "The wrong year")
    assert issue_all(office) == [200]
    office.move_to(D("2141-01-01"))
    assert office.figures.totals().outstanding == 0


@pytest.mark.parametrize("damaged", [False, True])
def test_a_credit_number_is_not_used_again_after_a_restore(new_office, damaged):
    office = new_office(bill("2012-02"))
    back_up(office, "daily")
    (backup,) = all_backups(office)
    issue_all(office)
    office.close()
    if damaged:
        office.path.write_bytes(b"broken" * 999)
    for _ in range(2):
        with restore(office.path, backup.path, AS_OF)[0] as restored:
            assert next_credit_number(restored.book) == 2


def test_a_true_up_names_a_change_of_tariff(new_office):
    office = new_office(bill("2012-02"))
    issue_all(office)
    save_tariff(office, replace(office.book.tariffs[LEWIS], id="own"), adopt_for=CO)
    own = office.book.tariffs["own"]
    first = replace(
        own.revisions[0],
        values={**own.revisions[0].values, "default": "zero", "terminating.default_reach": D("2012-02-15")},
    )
    save_tariff(office, replace(own, revisions=(first,)), replacing=True)
    figures = office.figures.of_account(CO, CIC)
    assert "the tariff was changed" in cause_of(figures.account, figures.balances[0]).text
    save_record(office, replace(office.book.companies[CO], tariff="oh-mcclure"), office.book.companies[CO])
    figures = office.figures.of_account(CO, CIC)
    assert "tariff became P.U.C.O." in cause_of(figures.account, figures.balances[0]).text


any_row = st.integers(0, 99)


class AnyOrder(RuleBasedStateMachine):
    """The bills pass the limit on back billing as time goes by, which is where an offset could be lost."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.office = Office.new(self.folder / "office.pvu", D("2012-04-15"))
        others = [carrier(cic=OTHER), bill("2012-09", cic=OTHER)]
        save_records(self.office, "Set up", [*basics(back_billing_months=6), *bills("2012-01", 3), *others])
        issue_all(self.office)
        self.closed = {}  # cleared by a change that may restate a bill which was never credited

    @initialize(start=st.sampled_from([D("2012-04-15"), D("2012-10-15"), AS_OF]))
    def start_on(self, start):
        self.office.move_to(start)
        issue_all(self.office)

    def teardown(self):
        self.office.close()
        shutil.rmtree(self.folder)

    def row(self, which):
        rows = self.office.book.all(Usage)
        return rows[which % len(rows)]

    def change(self, which, **values):
        self.closed.clear()
        with suppress(Refusal):
            save_record(self.office, replace(self.row(which), **values), self.row(which))

    @rule(month=st.integers(1, 9), minutes=st.integers(0, 200_000), cic=st.sampled_from([CIC, OTHER]))
    def import_a_bill(self, month, minutes, cic):
        self.closed.clear()
        (path := self.folder / "usage.csv").write_text(
            f"cic,direction,month,intrastate_minutes\n{cic},terminating,2012-0{month},{minutes}\n"
        )
        with suppress(Refusal):
            import_paths(self.office, path, answers={"changed": "replace"}, given={"bill_date": "next bill day"})

    @rule(name=st.sampled_from(["LS", "End office"]), rename=st.booleans())
    def import_the_element_again(self, name, rename):
        due = self.office.figures.totals().due
        import_rate(self.office, self.folder, name)
        if rename:
            rename_element(self.office, CO, name, "Local switching")
        assert self.office.figures.totals().due == due

    @rule(which=any_row, minutes=st.integers(0, 200_000))
    def correct_the_minutes(self, which, minutes):
        self.change(which, intrastate_minutes=Decimal(minutes))

    @rule(which=any_row, days=st.integers(-20, 70))
    def re_date(self, which, days):
        self.change(which, bill_date=self.row(which).bill_date + timedelta(days))

    @rule(which=any_row, days=st.integers(1, 27), share=st.integers(0, 100), later=st.integers(0, 70))
    def split_a_bill(self, which, days, share, later):
        if (row := self.row(which)).start + timedelta(days) <= row.end:
            self.closed.clear()
            split(self.office, row, days, share, later)

    @rule(which=any_row, cic=st.sampled_from([CIC, OTHER]))
    def move_a_bill(self, which, cic):
        self.change(which, cic=cic)

    @rule()
    def merge(self):
        self.closed.clear()
        with suppress(Refusal):
            merge_carrier(self.office, OTHER, CIC)

    @rule(pvuc=st.integers(0, 100))
    def enter_a_letter(self, pvuc):
        self.closed.clear()
        save_record(self.office, new := letter("2012-04-02", pvuc), self.office.book.counterpart(new))

    @rule(which=st.integers(1, 6))
    def void(self, which):
        with suppress(Refusal):
            void_credit(self.office, which, "Made up")

    @rule(month=st.integers(1, 12))
    def issue_through(self, month):
        issue_all(self.office, Period(end=date(2012, month, 28)))

    @rule()
    def issue_everything(self):
        before = {key: figures.totals.issued for key, figures in self.office.figures.accounts.items()}
        issue_all(self.office)
        assert issue_all(self.office) == []
        for key, figures in self.office.figures.accounts.items():
            totals = figures.totals
            assert totals.payable == 0
            # It may keep what the limit protects, but it is never given anything on top of that.
            assert totals.issued <= max(totals.due, before[key])

    @rule(days=st.integers(1, 200))
    def let_time_pass(self, days):
        self.office.move_to(self.office.as_of + timedelta(days))

    @rule(which=any_row, minutes=st.integers(0, 200_000))
    def correct_a_credited_bill(self, which, minutes):
        row = self.row(which)
        account = self.office.figures.of_account(CO, row.cic).account
        lines = [line for line in account.own(CreditLine) if line.bill_date == row.bill_date]
        is_credited = any((line.start, line.end) == (row.start, row.end) for line in lines)
        if is_credited and not any(credit.reverses for credit in account.own(Credit)):
            save_record(self.office, replace(row, intrastate_minutes=Decimal(minutes)), row)

    @invariant()
    def a_closed_quarter_stays_closed(self):
        """Whatever the as-of date, and whatever is issued, voided or corrected behind a credit afterward."""
        as_of = self.office.as_of
        closed = Period(end=quarter_start(as_of) - DAY)
        for key, figures in self.office.figures.accounts.items():
            now = roll_forward(figures, closed).movements
            for day in (closed.end, as_of + timedelta(400)):
                assert roll_forward(AccountFigures(figures.account, day), closed).movements == now
            period, before = self.closed.get(key, (closed, now))
            assert roll_forward(figures, period).movements == before
            self.closed[key] = closed, now

    @invariant()
    def nothing_issued_is_lost(self):
        for figures in self.office.figures.select():
            assert figures.totals.issued == sum(credit.amount for credit in figures.account.own(Credit))


TestAnyOrder = AnyOrder.TestCase
TestAnyOrder.settings = settings(max_examples=25, stateful_step_count=14)
