import sqlite3
from contextlib import closing, nullcontext
from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.office import history
from pvu_desk.office.editing import (
    columns_changed_together,
    lacks_billed_share,
    remove_records,
    require_billed_share,
    save_changes,
    save_record,
    save_records,
    say_no_factor,
)
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.notices import draft_notice, file_notices
from pvu_desk.office.office import Office
from pvu_desk.office.remembered import APPLIES_FACTORS, known_trunks, setting_change, trunk_change
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import BillingAccount, Event, Letter, Usage
from pvu_desk.records.kept import Setting, Study
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.checks.listing import all_findings
from tests.support import (
    AS_OF,
    CIC,
    CO,
    DAKOTA,
    LEWIS,
    OHIO,
    D,
    agreement,
    basics,
    bill,
    bills,
    carrier,
    company,
    event,
    everything,
    import_paths,
    letter,
    rate,
)


def on_disk(office):
    return everything(Office.open(office.path, AS_OF, read_only=True).book)


def test_undo_and_redo_walk_through_every_state_and_history_only_grows(new_office):
    office = new_office()
    states = [everything(office.book)]
    for act in (
        lambda: save_record(office, letter("2012-04-02")),
        lambda: save_record(office, letter("2012-04-03", 41), letter("2012-04-02")),
        lambda: save_record(office, company(company="Renamed'; DROP TABLE letters; --"), company()),
        lambda: remove_records(office, [carrier()]),
    ):
        act()
        states.append(on_disk(office))
    for step, expected in [
        *((history.undo, state) for state in states[-2::-1]),
        *((history.redo, state) for state in states[1:]),
    ]:
        step(office)
        assert on_disk(office) == everything(office.book) == expected
    actions = history.list_actions(office)
    assert len(actions) == 13
    assert [
        (each.field, each.before, each.after) for each in history.differences(history.changes_of(office, 3)[0])
    ] == [("Received", "04/02/2012", "04/03/2012"), ("PVUC", "40%", "41%")]


def test_an_import_is_undone_as_a_whole_unless_it_was_built_on(new_office, tmp_path):
    office = new_office()
    (tmp_path / "bills.csv").write_text(
        "CIC,Direction,Bill date,Month,MOU\n432,T,3/10/12,Feb-12,5\n432,O,3/10/12,Feb-12,6\n"
    )
    before = everything(office.book)
    import_paths(office, tmp_path / "bills.csv", answers={"carriers": "create"})
    imported = office.last_action
    save_record(office, letter("2012-04-02", cic="0432"))
    with pytest.raises(Refusal, match="still name it"):
        history.reverse_action(office, imported, "Undo")
    history.undo(office)
    history.undo(office)
    assert on_disk(office) == before


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (letter("2012-04-02", 41), "already on file"),
        (letter("2012-05-02", sent="2012-05-03"), "after it was received"),
        (letter("2012-05-02", accept_from="2012-05-10"), "Record why"),
        (letter("2012-05-02", corrects="2012-04-01", reason="x"), "no such letter"),
        (rate(element="Transport", unit="minute-mile"), "needs the miles"),
        (agreement("fixed-pvu", "2011-01-01", end="2011-02-01"), "Give the PVU"),
        (agreement("no-pvu", "2013-01-01"), "overlaps"),
        (company(OHIO, company="Other", method="call-detail"), "no call-detail method"),
        (company(company="CEDAR  telephone"), "already on file"),
        (event("2012-05-01", "agreed"), "needs the factor"),
    ],
)
def test_a_record_that_makes_no_sense_is_refused(new_office, record, cause):
    office = new_office(letter("2012-04-02"), agreement("no-pvu", "2012-01-01"))
    with pytest.raises(Refusal, match=cause):
        save_record(office, record)
    assert office.last_action == 1


@pytest.mark.parametrize(
    ("tariff", "step", "cause"),
    [
        (LEWIS, event("2012-05-01", "audit-opened"), "needs an unresolved dispute"),
        (LEWIS, event("2012-03-01", "disputed"), "No factor had been reported"),
        (LEWIS, event("2012-05-01", "verification-answered"), "No request"),
        (DAKOTA, event("2012-05-01", "audit-opened"), "no audits"),
        (LEWIS, event("2012-05-01", "disputed", side="company"), "does not let the carrier"),
    ],
)
def test_a_step_out_of_order_is_refused_with_the_reason(new_office, tariff, step, cause):
    office = new_office(letter("2012-04-02", direction="both" if tariff == DAKOTA else "terminating"), tariff=tariff)
    with pytest.raises(Refusal, match=cause):
        save_record(office, step)


def test_a_dispute_cannot_be_removed_from_under_its_audit(new_office):
    office = new_office(letter("2012-04-02"), event("2012-05-01", "disputed"), event("2012-05-02", "audit-opened"))
    with pytest.raises(Refusal, match="depends on this"):
        remove_records(office, [event("2012-05-01", "disputed")])


def test_a_limit_needs_a_reason_from_the_clerk_but_imported_history_is_kept_and_flagged(new_office, tmp_path):
    office = new_office(
        letter("2012-04-02"),
        event("2012-05-01", "verification-requested"),
        event("2012-06-01", "verification-requested"),
        tariff=OHIO,
    )
    with pytest.raises(Refusal, match="2 of 2 verification requests used in 2012"):
        save_record(office, event("2012-07-01", "verification-requested"))
    save_record(office, event("2012-07-01", "verification-requested", over_limit_reason="The carrier offered"))
    (tmp_path / "events.csv").write_text(
        "cic,direction,date,event\n288,T,8/1/12,verification-requested\n288,T,9/1/12,audit-opened\n"
    )
    import_paths(office, tmp_path / "events.csv")
    assert office.book.count(Event) == 5
    assert sorted(each.kind for each in all_findings(office.figures)) == ["out-of-order", "over-limit", "over-limit"]


def test_issued_credits_mailed_notices_and_history_are_guarded_down_to_the_file(new_office):
    office = new_office(letter("2012-04-02"), bill("2012-02"))
    (credit,) = issue_credits(office, [(CO, CIC)])
    (notice,) = file_notices(office, [draft_notice(office, "acknowledgment", CO, CIC)])
    save_record(office, mailed := replace(notice, mailed=AS_OF), notice)
    for act in (
        lambda: save_record(office, replace(credit, reason="x"), credit),
        lambda: remove_records(office, [carrier()]),
        lambda: remove_records(office, [mailed]),
        lambda: history.reverse_action(office, 2, "Undo"),
    ):
        with pytest.raises(Refusal, match=r"frozen|kept as proof|credit cannot be undone"):
            act()
    with closing(sqlite3.connect(office.path)) as raw:
        for statement in (
            "UPDATE credits SET amount = '1'",
            "DELETE FROM credit_lines",
            "UPDATE notices SET pdf = ''",
            "DELETE FROM actions",
            "UPDATE contents SET content = x''",
        ):
            with pytest.raises(sqlite3.IntegrityError):
                raw.execute(statement)
    save_record(office, carrier(cic="0432"), carrier())
    assert office.figures.of_account(CO, "0432").totals.issued == credit.amount
    assert {each.cic for each in on_disk(office) if isinstance(each, Letter | Usage)} == {"0432"}


def test_a_step_past_the_limit_may_be_edited_in_place_but_not_moved(new_office):
    first, second = (event(day, "verification-requested") for day in ("2012-05-01", "2012-06-01"))
    office = new_office(letter("2012-04-02"), first, second, tariff=OHIO)
    office.apply("Import", added([third := event("2012-07-01", "verification-requested")]), strict=False)
    with pytest.raises(Refusal, match="record a reason"):
        save_record(office, replace(third, date=D("2012-07-02")), third)
    save_record(office, noted := replace(third, note="By phone"), third)
    assert noted in office.book.all(Event)


@pytest.mark.parametrize(
    ("applies", "opens", "row", "refused"),
    [
        (True, True, bill("2026-03", direction="originating"), True),
        (False, True, bill("2026-03", direction="originating"), False),
        (True, False, bill("2026-03", direction="originating"), False),
        (True, True, bill("2026-03", direction="originating", billed_pvu=Decimal(0)), False),
        (True, True, bill("2026-03", direction="originating", billed_voip_minutes=Decimal(0)), False),
        (True, True, bill("2013-07"), True),
        (True, True, bill("2013-07", start="2013-07-02"), False),
    ],
)
def test_a_typed_bill_must_give_its_voip_share_where_billing_applies_factors(applies, opens, row, refused):
    book = Book.of(basics(books_from=D("2013-01-01") if opens else None))
    book = book.changed(setting_change(book, APPLIES_FACTORS, "yes" if applies else ""))
    with pytest.raises(Refusal, match="Type the PVU") if refused else nullcontext():
        require_billed_share(book, row)


def test_saying_that_there_is_no_factor_keeps_the_accounts_ban(new_office):
    office = new_office(account := BillingAccount(company=CO, cic=CIC, ban="0070"))
    say_no_factor(office, CO, CIC)
    assert list(office.book.all(BillingAccount)) == [replace(account, no_factor=True)]


def test_a_company_is_removed_with_its_own_studies_and_no_others(new_office):
    studies = [
        Study(number=number, company=name, date=AS_OF, source="Made up", records=1)
        for number, name in ((1, CO), (2, "Other"))
    ]
    office = new_office(company(company="Other"), bill("2012-02"), *studies)
    remove_records(office, [company()])
    assert set(everything(office.book)) == {company(company="Other"), carrier(), studies[1]}


def test_each_step_of_one_action_is_held_to_the_limit(new_office):
    first, second, third = (event(f"2012-0{month}-01", "verification-requested") for month in (5, 6, 7))
    office = new_office(letter("2012-04-02"), first, second, tariff=OHIO)
    with pytest.raises(Refusal, match="record a reason"):
        office.preview([Change(first, replace(first, note="By phone")), Change(None, third)])


def test_a_carriers_trunk_groups_follow_it_to_a_new_cic(new_office):
    office = new_office(carrier(cic="0432"))
    office.apply("Trunks", trunk_change(office.book, {"A": CIC, "B": "0432"}))
    save_record(office, carrier(cic="0999"), carrier())
    assert known_trunks(office.book) == {"A": "0999", "B": "0432"}


@pytest.mark.parametrize(("sound", "faulty", "named"), [(2, 1, False), (3, 1, True), (0, 2, True)])
def test_a_refusal_names_the_record_when_there_are_several(new_office, sound, faulty, named):
    wrong = [letter(f"2012-05-0{day + 1}", sent="2012-06-01") for day in range(faulty)]
    with pytest.raises(Refusal) as refusal:
        new_office().preview(added([*bills("2012-01", sound), *wrong]))
    assert {bool(problem.place) for problem in refusal.value.problems} == {named}


@pytest.mark.parametrize(
    ("opening", "row", "lacks"),
    [
        ("2012-06-10", bill("2012-05"), True),
        ("2012-06-11", bill("2012-05"), False),
        ("2012-01-01", bill("2013-07"), True),
        ("2012-01-01", bill("2013-07", start="2013-07-02"), False),
    ],
)
def test_a_voip_share_is_wanted_from_the_opening_until_parity(opening, row, lacks):
    book = Book.of([*basics(books_from=D(opening)), Setting(setting=APPLIES_FACTORS, value="yes")])
    assert lacks_billed_share(book, row) is lacks


@pytest.mark.parametrize(
    ("table", "apart"),
    [("letters", {"document"}), ("usage", {"study"}), ("carriers", {"cic", "carrier", "former_cics"})],
)
def test_several_rows_cannot_be_given_one_file_study_or_name(table, apart):
    assert set(TABLES[table].columns) - {each.name for each in columns_changed_together(TABLES[table])} == apart


def test_several_rows_change_as_one_action(new_office):
    office = new_office(*bills("2012-01", 2))
    save_changes(office, [Change(row, replace(row, piu=Decimal(5))) for row in bills("2012-01", 2)])
    assert [row.piu for row in office.book.all(Usage)] == [5, 5]
    assert [label for _, label in office.undo_stack] == ["Change 2 rows of usage"]


@pytest.mark.parametrize("rows", [[bill("2012-01", 5)], [bill("2012-02"), bill("2012-02", 5)]])
def test_a_key_that_is_on_file_or_twice_in_one_action_is_refused(new_office, rows):
    with pytest.raises(Refusal, match="already on file"):
        save_records(new_office(bill("2012-01")), "Add", rows)


@pytest.mark.parametrize("name", ["Alder Telephone", "Elm Telephone"])
def test_a_renamed_company_keeps_its_records(new_office, name):
    office = new_office(bill("2012-05"))
    save_record(office, company(company=name), company())
    assert office.figures.totals(name).due == 200


def test_no_voip_share_is_wanted_long_after_parity():
    book = Book.of([*basics(books_from=D("2014-01-01")), Setting(setting=APPLIES_FACTORS, value="yes")])
    assert not lacks_billed_share(book, bill("2014-05"))


def test_a_step_edited_in_place_does_not_excuse_the_next_one_from_the_limit(new_office):
    first, second, third = (event(f"2012-{month}-01", "verification-requested") for month in ("07", "08", "09"))
    office = new_office(letter("2012-06-01"), first, second, tariff=OHIO)
    with pytest.raises(Refusal, match="past the limit"):
        save_changes(office, [Change(first, replace(first, note="Made up")), Change(None, third)])


def test_two_records_may_trade_their_keys(new_office):
    first, second = letter("2012-04-02", 40), letter("2012-07-02", 25)
    traded = [letter("2012-07-02", 40), letter("2012-04-02", 25)]
    office = new_office(first, second)
    office.apply("Trade", [Change(first, traded[0]), Change(second, traded[1])])
    assert set(Office.open(office.path, office.as_of, read_only=True).book.all(Letter)) == set(traded)
