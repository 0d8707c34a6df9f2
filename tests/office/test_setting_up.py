from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.office.first_export import read_export
from pvu_desk.office.remembered import APPLIES_FACTORS
from pvu_desk.office.setting_up import Answers, Factor, Setup, save_setup
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, added
from pvu_desk.records.facts import BillingAccount, Event, Letter, Pvut, Usage
from pvu_desk.records.kept import OwnTariff, Setting
from pvu_desk.rules.office_figures import OfficeFigures
from tests.support import AS_OF, CIC, CO, DAKOTA, LEWIS, MCDANIEL, OHIO, D, bill, carrier, company, detail, event, rate

WAY = "originating"


def billed(*pvus, cic=CIC, first=1, minutes=100_000, counted=False):
    """A carrier and its monthly bills of 2026. `counted` gives rounded VoIP minutes instead of the PVU."""
    rows = []
    for month, pvu in enumerate(pvus, first):
        share = {} if pvu is None else {"billed_pvu": Decimal(pvu)}
        if counted:
            share = {"billed_voip_minutes": round(Decimal(pvu) * (minutes + month) / 100, 0)}
        rows.append(bill(f"2026-{month:02}", minutes + month * counted, WAY, cic=cic, **share))
    return [carrier(cic=cic), *rows]


def setup_of(*records, tariff=MCDANIEL, opening="2026-02-01"):
    book = Book()
    return Setup(book, company(tariff), book.tariffs[tariff], added(records)).opened(opening and D(opening))


def accepted(setup, pvut=5, applies=True, **typed):
    """The book that set-up leaves when its proposals are taken."""
    factors = [
        Factor(each.cic, each.direction, typed.get("pvuc", setup.likely_pvuc(each, pvut)), each)
        for each in setup.billed
    ]
    return Book().changed(setup.changes(Answers(applies, {WAY: pvut}, factors)))


def credits(book, cic=CIC):
    return [each.credit for each in OfficeFigures(book, D("2026-12-31")).of_account(CO, cic).bills]


@pytest.mark.parametrize("counted", [False, True])
def test_the_pvut_is_proposed_only_when_one_figure_fits(counted):
    one = billed("33.5", "33.5", counted=counted)
    others = [*billed("18.3", cic="0902", counted=counted), *billed("0", cic="0903", counted=counted)]
    assert setup_of(*one).likely_pvut(WAY) is None
    setup = setup_of(*one, *others)
    assert setup.likely_pvut(WAY) == 5
    assert [setup.likely_pvuc(each, 5) for each in setup.billed] == [30, 14, None]


def test_rounded_voip_minutes_on_small_bills_are_no_change_of_factor():
    setup = setup_of(*billed(*["33.5"] * 8, minutes=130, counted=True))
    assert [setup.likely_pvuc(each, 5) for each in setup.billed] == [30]


def test_a_changed_factor_and_a_late_carrier_start_with_their_own_bills():
    book = accepted(setup_of(rate(), *billed("18.3", "18.3", "22.1", "5"), *billed("33.5", cic="0902", first=3)))
    assert [(each.pvuc, each.standing, each.accept_from) for each in book.all(Letter)] == [
        (14, True, None),
        (18, True, D("2026-04-10")),
        (0, True, D("2026-05-10")),
        (30, True, D("2026-04-10")),
    ]
    assert credits(book) == [0] * 4 and credits(book, "0902") == [0]


def test_a_carrier_on_the_default_gets_no_letter():
    book = accepted(setup_of(rate(), *billed("5"), *billed("0", cic="0903")))
    assert not book.all(Letter)
    assert [(each.cic, each.no_factor) for each in book.all(BillingAccount)] == [(CIC, True)]
    assert credits(book) == [0] and credits(book, "0903") == [100]


def test_a_share_that_no_pvuc_gives_is_never_guessed():
    book = accepted(setup_of(rate(), *billed("33.3")))
    assert not book.all(Letter) and not book.all(BillingAccount)
    assert OfficeFigures(book, D("2026-12-31")).of_account(CO, CIC).bills[0].lacks_factor
    with pytest.raises(Refusal, match=r"from Mar 10, 2026: No whole PVUC gives 40\.2%"):
        accepted(setup_of(rate(), *billed("33.5", "40.2")))


def test_bills_that_are_silent_on_voip_are_credited_only_if_billing_applies_no_factors():
    setup = setup_of(rate(), *billed(None))
    assert setup.likely_applies_factors is None
    assert credits(accepted(setup, applies=True, pvuc=30)) == [0]
    assert credits(accepted(setup, applies=False, pvuc=30)) == [670]


def test_bills_before_the_opening_give_no_factor():
    setup = setup_of(*billed("18.3", "33.5"), opening="2026-03-01")
    assert [(each.pvuc, each.received) for each in accepted(setup).all(Letter)] == [(30, D("2026-03-01"))]


@pytest.mark.parametrize(
    ("tariff", "opening", "directions", "gaps"),
    [
        (MCDANIEL, "2026-02-01", [WAY], [(WAY, "2026-01-01", None)]),
        (DAKOTA, "2026-02-01", ["both"], [(WAY, "2026-01-01", None)]),
        (OHIO, "2026-02-01", [], []),
        (LEWIS, None, ["terminating"], [("terminating", "2011-12-01", "2013-07-01")]),
        (
            MCDANIEL,
            None,
            ["terminating", WAY],
            [("terminating", "2011-12-01", "2013-07-01"), (WAY, "2014-03-01", None)],
        ),
    ],
)
def test_factors_and_rates_are_asked_only_where_a_gap_can_exist(tariff, opening, directions, gaps):
    setup = setup_of(tariff=tariff, opening=opening)
    assert setup.directions == directions
    wanted = dict.fromkeys((each.gap.direction, each.gap.start, each.gap.end) for each in setup.wanted_rates())
    assert list(wanted) == [(way, D(start), end and D(end)) for way, start, end in gaps]


@pytest.mark.parametrize(
    ("titles", "name"),
    [
        ("Cedar Telephone\nUsage detail\n", "Cedar Telephone"),
        ("CABS report - Cedar Valley Tel. Co.\nPage 1\n", "Cedar Valley Tel. Co."),
        ("Company:,Cedarlink\n", "Cedarlink"),
        ("Access billing 2026\n", ""),
    ],
)
def test_the_export_proposes_the_name_and_bill_day(tmp_path, titles, name):
    (path := tmp_path / "bills.csv").write_text(f"{titles}CIC,Direction,Bill date,Month,MOU\n288,O,3/12/26,Feb-26,9\n")
    export = read_export(Book(), [path])
    assert (export.company, export.bill_day) == (name, 12)


@pytest.mark.parametrize(
    ("pvus", "pvuc", "remark"),
    [
        (["33.5"], 30, ""),
        (["33.5"], 31, "Billed lower"),
        (["33.5"], 29, "Billed higher"),
        (["33.5"], None, "A charge waits"),
        (["5"], None, "No letter"),
        (["33.3"], None, "No whole PVUC"),
        (["33.5", "18.3"], None, "The factor above"),
        ([None], 30, ""),
    ],
)
def test_each_line_of_the_grid_says_what_will_follow_from_it(pvus, pvuc, remark):
    setup = setup_of(*billed(*pvus))
    said = setup.remark(Factor(CIC, WAY, pvuc, setup.billed[-1]), 5)
    assert said.startswith(remark) and bool(said) == bool(remark)


@pytest.mark.parametrize(("pvus", "likely"), [([], True), (["5", None], True), (["0", None], False), ([None], None)])
def test_whether_billing_applies_factors_is_guessed_only_from_bills_that_say(pvus, likely):
    assert setup_of(*billed(*pvus)).likely_applies_factors is likely


@pytest.mark.parametrize(("first_bill", "history"), [("2013-07-01", True), ("2013-07-02", False)])
def test_bills_from_before_parity_look_like_history(first_bill, history):
    setup = setup_of(carrier(), bill("2013-06", bill_date=first_bill), opening=None)
    assert (setup.looks_like_history, setup.likely_opening(AS_OF)) == (history, D("2013-07-01"))


def test_with_no_bills_the_books_open_with_the_year():
    assert setup_of().likely_opening(D("2026-12-19")) == D("2026-01-01")


@pytest.mark.parametrize(("opening", "count"), [("2026-02-10", 1), ("2026-02-11", 0)])
def test_a_bill_of_the_opening_day_is_in_the_books(opening, count):
    assert len(setup_of(*billed("5"), opening=opening).usage) == count


@pytest.mark.parametrize(("bill_date", "standing"), [("2026-02-28", True), ("2026-03-01", False)])
def test_a_carrier_first_billed_in_the_second_month_had_no_standing_factor(bill_date, standing):
    late = (
        carrier(cic="0902"),
        bill("2026-01", direction=WAY, cic="0902", bill_date=bill_date, billed_pvu=Decimal("33.5")),
    )
    assert [not each.is_from_bills for each in accepted(setup_of(*billed("5"), *late)).all(Letter)] == [standing]


@pytest.mark.parametrize(
    ("tariff", "opening", "standing", "pvuts"),
    [(MCDANIEL, "2026-02-01", True, [WAY]), (OHIO, "2026-02-01", False, []), (LEWIS, None, False, ["terminating"])],
)
def test_standing_factors_are_asked_for_only_where_the_books_open_and_a_factor_moves_money(
    tariff, opening, standing, pvuts
):
    setup = setup_of(tariff=tariff, opening=opening)
    assert (setup.takes_standing_factors, setup.pvut_directions) == (standing, pvuts)


@pytest.mark.parametrize(("opening", "start"), [("2026-02-05", "2026-02-05"), (None, "2014-03-15")])
def test_our_own_factor_starts_with_the_books_but_never_before_its_factor_existed(opening, start):
    assert [each.start for each in accepted(setup_of(opening=opening)).all(Pvut)] == [D(start)]


def test_rates_are_asked_for_the_elements_that_were_billed_without_one():
    rows = carrier(), detail("2026-01", 100), detail("2026-01", 100, "Tandem")
    assert [each.element for each in setup_of(rate(), *rows).wanted_rates()] == ["Tandem"]
    assert len(setup_of(*billed("5")).wanted_rates()) == 4
    assert setup_of(rate()).wanted_rates() == []


def test_a_typed_carrier_is_added_once_and_may_not_be_listed_twice():
    setup, typed = setup_of(), [Factor("0902", WAY, 30, carrier="Made-Up Wireless"), Factor("0903", WAY)]
    book = Book().changed(setup.changes(Answers(True, {WAY: 5}, typed)))
    assert [each.carrier for each in book.carriers.values()] == ["Made-Up Wireless", "Carrier 0903"]
    assert book.setting(APPLIES_FACTORS)
    with pytest.raises(Refusal, match="Carrier 0902: It is in the grid twice"):
        setup.changes(Answers(True, {WAY: 5}, [*typed, typed[0]]))


def test_an_export_gives_set_up_its_bills_and_leaves_letters_for_later(tmp_path):
    (bills := tmp_path / "bills.csv").write_text(
        "Company,CIC,Direction,Bill date,Month,MOU\nCedar,288,O,3/12/26,Feb-26,9\n"
    )
    (letters := tmp_path / "letters.csv").write_text("cic,direction,received,pvuc\n288,T,4/2/12,40\n")
    export = read_export(Book(), [bills, letters])
    assert (export.company, len(export.found.parts), len(export.for_later.sheets), export.not_taken) == (
        "Cedar",
        1,
        1,
        [],
    )
    export = read_export(Book(), [letters])
    assert (export.bill_day, len(export.not_taken)) == (None, 1)
    letters.write_text("")
    with pytest.raises(Refusal, match=r"no rows|empty"):
        read_export(Book(), [letters])


def test_a_tariff_that_is_not_on_file_is_saved_with_the_company():
    shipped = Book().tariffs[MCDANIEL]
    setups = Setup(Book(), company(MCDANIEL), shipped), Setup(Book(), company("own"), replace(shipped, id="own"))
    assert [Book().changed(each.changes(Answers(False, {}))).count(OwnTariff) for each in setups] == [0, 1]


def test_a_carrier_on_the_default_keeps_the_ban_from_the_export():
    book = accepted(setup_of(*billed("5"), BillingAccount(company=CO, cic=CIC, ban="0070")))
    assert [(each.ban, each.no_factor) for each in book.all(BillingAccount)] == [("0070", True)]


def test_a_company_is_set_up_once_and_its_history_is_kept_as_it_came(new_office):
    office, setup = new_office(bare=True), setup_of(carrier(), event("2026-05-01", "audit-opened"))
    save_setup(office, setup.changes(Answers(False, {})))
    assert office.book.count(Event) == 1
    with pytest.raises(Refusal, match="already on file"):
        replace(setup, on_file=office.book).changes(Answers(False, {}))


def test_an_exports_rows_go_to_the_new_company_and_its_carriers_are_created_unasked(tmp_path):
    (path := tmp_path / "bills.csv").write_text("CIC,Direction,Bill date,Month,MOU\n288,O,3/12/26,Feb-26,9\n")
    companies = company(company="Other"), company(MCDANIEL, books_from=D("2026-01-01"))
    book = Book.of([*companies, Setting(setting=APPLIES_FACTORS, value="yes")])
    plan = read_export(book, [path]).plan(book, CO, {})
    assert not plan.problems
    assert [(row.company, row.cic) for row in book.changed(plan.changes).all(Usage)] == [(CO, CIC)]


def test_columns_named_by_the_clerk_keep_every_given_value_but_the_company(tmp_path):
    (path := tmp_path / "bills.csv").write_text("Bill date,Month,MOU\n3/12/26,Feb-26,9\n")
    export = read_export(Book(), [path])
    (part,) = export.found.parts
    named = replace(part, layout=replace(part.layout, given={"cic": CIC, "company": "Other", "direction": "O"}))
    assert [each.layout.given for each in export.read_as([named]).found.parts] == [{"cic": CIC, "direction": "O"}]


def test_the_bill_day_is_that_of_most_bills(tmp_path):
    rows = "".join(f"288,O,{day}/26,Jan-26,9\n" for day in ("2/9", "3/12", "4/12", "5/14"))
    (path := tmp_path / "bills.csv").write_text(f"CIC,Direction,Bill date,Month,MOU\n{rows}")
    assert read_export(Book(), [path]).bill_day == 12
