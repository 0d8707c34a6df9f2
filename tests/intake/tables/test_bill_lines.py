from decimal import Decimal

import pytest
from msgspec.structs import replace

from pvu_desk.intake.tables.plan import Part
from pvu_desk.office.exporting import export_tables
from pvu_desk.office.importing import Gathered, gather, plan_import
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import BillingAccount, Rate, Usage
from tests.support import CO, D, carrier, company, import_paths

START = "Bill Date,Usage Month,CIC"
HEAD = f"{START},End Office,Direction,Traffic Type,Rate Element,Jurisdiction,MOU,Rate,Amount"
LS, CCL = "Local Switching", "Carrier Common Line"


def line(kind, minutes, rate, element=LS, office="A", month=1, billed=None, cic="288", scale=1):
    amount = round(minutes * Decimal(rate) * Decimal(scale), 2)
    when = f"{billed or month + 1}/10/26,2026-{month:02}"
    return f"{when},{cic},{office},Originating,Non-8YY,{element},{kind},{minutes},{rate},{amount}"


def pair(intrastate="0.03", interstate="0.01", **where):
    return [line("Intrastate", 800, intrastate, **where), line("Intrastate VoIP", 200, interstate, **where)]


@pytest.fixture
def office(new_office):
    return new_office(company(), carrier(), carrier(cic="0432"), carrier(cic="0555"), bare=True, as_of=D("2026-12-15"))


@pytest.fixture
def load(office, tmp_path):
    def run(*rows, head=HEAD, **answers):
        (tmp_path / "export.csv").write_text("\n".join([head, *rows]))
        return import_paths(office, tmp_path / "export.csv", answers=answers)

    return run


def rows(office):
    return [
        (row.service, row.element, row.intrastate_minutes, row.billed_voip_minutes) for row in office.book.all(Usage)
    ]


def rates(office):
    return [
        (rate.route, rate.start.month, str(rate.intrastate), str(rate.interstate)) for rate in office.book.all(Rate)
    ]


SHAPES = {
    "short labels": (
        "O/T,Call Type,Element,Juris,Minutes",
        f"O,1+,{LS},Intra,800|O,1+,{LS},VoIP-PSTN,200|O,800,{LS},INTRA,50|O,1+,{LS},Inter,7|O,1+,{LS},Inter VoIP,7",
    ),
    "in the jurisdiction": (
        "Direction,Element,Jurisdiction,Quantity",
        f"Orig,{LS},Intrastate TDM,800|Orig,{LS},Intrastate - VoIP,200|Orig,{LS},Intrastate Toll Free,50",
    ),
    "in the direction": (
        "Direction,Element,Units",
        f"Orig non-VoIP,{LS},800|Orig VoIP,{LS},200|Originating 8XX,{LS},50",
    ),
    "in the traffic type": (
        "Traffic Type,Rate Element,MOU",
        f"Intra Orig Non-8YY,{LS},800|Intra Orig Non-8YY VoIP,{LS},200|Intra Orig 8YY,{LS},50|Inter Orig,{LS},9",
    ),
    "in the element": (
        "Description,Qty,UOM",
        f"Orig {LS},800,MOU|{LS} - Originating (VoIP),200,MOU|Orig 8YY {LS},50,MOU|Orig 8YY Query,4,Each",
    ),
    "flags": ("Dir,Service,VoIP Flag,8YY,Intrastate MOU", f"O,{LS},N,N,800|O,{LS},Y,N,200|O,{LS},N,Y,50"),
    "unknown headings": (
        "Direction,What,Sort,Class,MOU",
        f"O,{LS},TDM,1+,800|O,{LS},VoIP,1+,200|O,{LS},TDM,Toll-Free,50",
    ),
    "columns": (
        "Direction,Service,Element,Total MOU,Interstate MOU,TDM Minutes,VoIP Minutes",
        f"O,1+,{LS},1500,500,800,200|O,8YY,{LS},50,0,50,",
    ),
    "a total column": ("Direction,Service,Element,Total Intrastate MOU,VoIP MOU", f"O,,{LS},1000,200|O,8YY,{LS},50,0"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_trades_headings_and_labels(office, load, shape):
    head, lines = SHAPES[shape]
    plan = load(*(f"2/10/26,2026-01,288,{line}" for line in lines.split("|")), head=f"{START},{head}")
    assert (rows(office), plan.questions) == ([("", LS, 1000, 200), ("toll-free", LS, 50, 0)], {})


def test_voip_minutes_beside_plain_intrastate_ones_are_asked_about_unless_the_amount_tells(office, load):
    head, row = f"{START},Direction,Element,Intrastate MOU,VoIP MOU", f"2/10/26,2026-01,288,O,{LS},800,200"
    with pytest.raises(Refusal, match="may or may not include"):
        load(row, head=head)
    load(row, head=head, **{"voip-minutes": "included"})
    assert rows(office) == [("", LS, 800, 200)]
    load(f"{row},0.03,0.01,26.00", head=f"{head},Intrastate Rate,VoIP Rate,Amount", changed="replace")
    assert rows(office) == [("", LS, 1000, 200)]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([pair()[0].replace("Non-8YY", "Wireless"), *pair()], "row 2, column Traffic Type: “Wireless” is not"),
        ([line("Intrastate Special", 1, "0.03"), *pair()], "“Intrastate Special” is not intrastate"),
        ([line("Interstate", 1, "0.03", element=f"Intrastate {LS}"), *pair()], "contradicts"),
        (pair(scale=12), "row 2, column Amount: .* add a column of miles"),
        ([*pair(), line("Intrastate", 5, "0.04")], "another rate for the same days"),
    ],
)
def test_what_cannot_be_settled_is_refused_by_name(load, lines, cause):
    with pytest.raises(Refusal, match=cause):
        load(*lines, repeats="sum")


def test_a_voip_percentage_is_the_factor_and_a_column_of_toll_free_minutes_is_refused(office, load):
    head, row = f"{START},Direction,Intrastate MOU", "2/10/26,2026-01,288,O,1000,20"
    with pytest.raises(Refusal, match="column 8YY MOU: Toll-free minutes"):
        load(row, head=f"{head},8YY MOU")
    load(row, head=f"{head},VoIP %")
    assert [(row.billed_pvu, row.billed_voip_minutes) for row in office.book.all(Usage)] == [(20, None)]


def test_the_amount_tells_the_unit_and_miles_make_routes(office, load):
    lines = [f"{line}," for line in pair(element="Information Surcharge", scale="0.01")]
    for place, miles in (("A", 12), ("B", 30)):
        lines += [f"{line},{miles}" for line in pair(element="Transport", office=place, scale=miles)]
    load(*lines, head=f"{HEAD},Miles")
    assert [(rate.unit, rate.route, rate.miles) for rate in office.book.all(Rate)] == [
        ("100 minutes", "", None),
        ("minute-mile", "12 miles", 12),
        ("minute-mile", "30 miles", 30),
    ]
    assert [row.route for row in office.book.all(Usage)] == ["", "12 miles", "30 miles"]


def test_an_end_office_with_another_rate_keeps_its_route_in_later_months(office, load):
    load(*pair(), line("Intrastate", 100, "0.05", office="B"))
    assert not load(*pair(month=2)).questions
    assert rates(office) == [("A", 1, "0.03", "0.01"), ("B", 1, "0.05", "0.01")]
    assert [row.route for row in office.book.all(Usage)] == ["A", "B", "A"]


def test_a_carrier_with_other_rates_than_the_rest(office, load):
    load(*pair(), *pair(cic="432"), *pair("0.02", cic="555"))
    assert rates(office) == [("", 1, "0.03", "0.01"), ("CIC 0555", 1, "0.02", "0.01")]


def test_a_month_or_an_element_with_only_one_rate(office, load):
    february = line("Intrastate", 5, "0.04", month=2)
    march = [line("Intrastate", 5, "0.04", month=3), line("Interstate", 5, "0.02", month=3)]
    plan = load(*pair(), february, *march, line("Intrastate", 5, "0.01", element=CCL))
    assert rates(office) == [("", 1, "0.03", "0.01"), ("", 2, "0.04", "0.01"), ("", 3, "0.04", "0.02")]
    assert f"only one of the two rates of {CCL}" in " ".join(plan.notes)


def test_a_rate_that_changes_within_a_bill(office, load):
    early = [line.replace("2026-01", "1/1/26-1/15/26") for line in pair()]
    load(*early, *(line.replace("2026-01", "1/16/26-1/31/26") for line in pair("0.02")))
    assert [rate.start.day for rate in office.book.all(Rate)] == [1, 16]
    assert not any(row.correction for row in office.book.all(Usage))


@pytest.mark.parametrize(("answer", "intrastate"), [("take", "0.03"), ("keep", "0.05")])
def test_rates_that_differ_from_those_on_file_are_asked_about(office, load, answer, intrastate):
    load(f"originating,{LS},minute,2026-01-01,0.05,0.01", head="direction,element,unit,from,intrastate,interstate")
    with pytest.raises(Refusal, match=r"row 2: Local Switching \(originating\) is billed at"):
        load(*pair())
    load(*pair(), rates=answer)
    assert rates(office) == [("", 1, intrastate, "0.01")]


def test_a_month_filled_in_later_leaves_the_later_bills_their_rate(office, load):
    load(*pair(), *pair(month=3))
    load(*pair("0.04", month=2))
    assert rates(office) == [("", 1, "0.03", "0.01"), ("", 2, "0.04", "0.01"), ("", 3, "0.03", "0.01")]


def test_other_charges_are_named_and_the_total_ties(office, load):
    lines = [
        *pair(),
        line("Interstate", 500, "0.01"),
        f"2/10/26,2026-01,288,A,Originating,Non-8YY,{LS} Subtotal,,1500,,31.00",
        line("Intrastate", 1000, "0.0002", element="8YY Database Query"),
        "2/10/26,,288,,,,Late Payment Charge,,,,4.00",
    ]
    plan = load(*lines, "Grand Total,,,,,,,,1500,,35.20")
    assert rows(office) == [("", LS, 1000, 200)]
    assert plan.summary()[1:] == [
        "The lines add up to 1,500 minutes and $35.20: taken, 1,000 minutes and $26.00; interstate, 500 minutes and "
        "$5.00; not billed by the minute, $4.20.",
        "That agrees with the total in export.csv, row 8.",
    ]
    assert "“Late Payment Charge” is not billed by the minute" in plan.left_out()[-1]
    assert "is $99.00 where its lines have $35.20" in load(*lines, "Total,,,,,,,,1500,,99.00").summary()[-1]


@pytest.mark.parametrize("original", ["in the file", "on file", "absent"])
def test_a_correction_of_an_earlier_month(office, load, original):
    moved = [line("Intrastate", -100, "0.03", billed=3), line("Intrastate VoIP", 100, "0.01", billed=3)]
    if original == "on file":
        load(*pair())
    lines = [*(pair() if original == "in the file" else []), *pair(month=2), *moved]
    load(*lines)
    corrections = [row for row in office.book.all(Usage) if row.correction]
    assert [(row.start.month, row.intrastate_minutes, row.billed_voip_minutes) for row in corrections] == [(1, 0, 100)]
    assert not load(*lines).changes


def test_minutes_billed_again_at_another_factor(office, load):
    lines = [f"3/10/26,2026-01,288,O,{LS},-1000,10", f"3/10/26,2026-01,288,O,{LS},1000,25"]
    load(*lines, head=f"{START},Direction,Element,Intrastate MOU,PVU Applied")
    assert rows(office) == [("", LS, 0, 150)]
    assert office.book.all(Usage)[0].correction


def test_a_file_without_voip_lines_agrees_with_a_fuller_one(load):
    load(pair()[0], line("Interstate", 5, "0.01"))
    plan = load(pair()[0], *pair(cic="432"), "2/10/26,2026-01,432,,,,,,1000,,,Total for 432", head=f"{HEAD},Carrier")
    assert [entry.state for entry in plan.entries] == ["on-file", "new", "summed", "left-out"]


@pytest.mark.parametrize("beside", [[], [line("Intrastate", -10, "0.03", billed=3)], pair(month=2)])
@pytest.mark.parametrize("on_file", [True, False])
def test_the_same_minutes_under_another_bill_date_are_no_correction(load, beside, on_file):
    if on_file:
        load(*pair())
    with pytest.raises(Refusal, match="overlaps"):
        load(*([] if on_file else pair()), *pair(billed=3), *beside)


def test_bills_that_come_again_under_another_cic_are_warned_of(load):
    load(*pair(), *pair(month=2))
    assert "on file for carrier 0288" in load(*pair(cic="432"), *pair(month=2, cic="432")).notes[0]
    assert not load(*pair(cic="555"), *pair(month=3, cic="555"), *pair(month=4, cic="555")).notes


def test_a_bill_that_was_reversed_may_be_billed_again(office, load):
    load(*pair(), line("Intrastate", -800, "0.03", billed=3), line("Intrastate VoIP", -200, "0.01", billed=3))
    load(*pair(month=3), *pair(billed=4))
    assert [row.intrastate_minutes for row in office.book.all(Usage) if row.correction] == [-1000, 1000]


def test_a_voip_line_that_the_export_omits_for_its_rate_of_zero_is_not_credited_again(office, load):
    never_applied = line("Intrastate", 1000, "0.02", element="Information Surcharge")
    lines = [*pair(), line("Intrastate", 800, "0.01", element=CCL), never_applied]
    assert "no VoIP line" in " ".join(load(*lines).notes)
    assert sorted(rows(office)) == [("", CCL, 1000, 200), ("", "Information Surcharge", 1000, 0), ("", LS, 1000, 200)]
    assert not load(*lines).changes


@pytest.mark.parametrize(("answer", "minutes"), [("intrastate", (1000, 200)), ("interstate", (800, None))])
def test_voip_lines_that_are_all_called_interstate_are_asked_about(office, load, answer, minutes):
    lines = pair()[0], line("Interstate VoIP", 200, "0.01")
    with pytest.raises(Refusal, match="called interstate"):
        load(*lines)
    assert list(load(*lines, **{"interstate-voip": answer}).questions) == ["interstate-voip"]
    assert rows(office) == [("", LS, *minutes)]


def test_interstate_voip_beside_intrastate_voip_is_left_out(office, load):
    assert not load(line("Interstate VoIP", 70, "0.01"), *pair()).questions
    assert rows(office) == [("", LS, 1000, 200)]


@pytest.mark.parametrize("heading", ["Pct VoIP", "VoIP Percentage", "PVU Used", "PVUF", "Factor Applied"])
def test_the_factor_as_billed_under_other_headings(office, load, heading):
    load("2/10/26,2026-01,288,O,1000,20", head=f"{START},Direction,MOU,{heading}")
    assert office.book.all(Usage)[0].billed_pvu == 20


def test_a_bill_in_another_shape_is_replaced_or_kept_as_a_whole(office, load):
    summary = {"head": f"{START},Direction,MOU"}
    detail = [*pair(), *pair(element=CCL), line("Intrastate", 50, "0").replace("Non-8YY", "8YY")]
    load("2/10/26,2026-01,288,O,1050", **summary)
    with pytest.raises(Refusal, match="replaced or kept as a whole"):
        load(*detail)
    load(*detail, changed="keep")
    assert rows(office) == [("", "", 1050, None)]
    load(*detail, changed="replace")
    assert len(rows(office)) == 3
    with pytest.raises(Refusal, match="no PVU and no VoIP minutes"):
        load("2/10/26,2026-01,288,O,1050", **summary, changed="replace")
    load("2/10/26,2026-01,288,O,1050", **summary, changed="replace", **{"billed-share": "none"})
    assert rows(office) == [("", "", 1050, None)]


@pytest.mark.parametrize("target", ["", "detail", "ban", "route"])
@pytest.mark.parametrize("heading", ["Rate Element", "Jurisdiction", "Code"])
def test_no_choice_of_columns_counts_a_minute_twice(office, tmp_path, heading, target):
    head = HEAD.replace("Rate Element", "Code") if heading == "Code" else HEAD
    elements = ("X1", "X2") if heading == "Code" else (LS, CCL)
    (tmp_path / "e.csv").write_text("\n".join([head, *(row for name in elements for row in pair(element=name))]))
    (part,) = gather(office.book, [tmp_path / "e.csv"]).parts
    targets = list(part.layout.targets)
    targets[head.split(",").index(heading)] = target
    found = Gathered([Part(part.sheet, replace(part.layout, targets=tuple(targets)))])
    plan = plan_import(office.book, found, {"repeats": "sum"})
    assert ([problem.column for problem in plan.problems], plan.changes) == ([heading], [])


def test_a_line_that_stands_twice_is_never_summed(office, load):
    load(*pair(), *pair(), repeats="sum")
    assert rows(office) == [("", LS, 1000, 200)]


def test_a_ban_that_differs_by_company(office, load):
    load("Second,wa-mcdaniel,factor,10", head="company,tariff,method,bill_day")
    lines = [f"{name},{ban},New Carrier,{pair(cic='777')[0]}" for name, ban in ((CO, "B1"), ("Second", "B2"))]
    load(*lines, head=f"Company,BAN,Carrier Name,{HEAD}", carriers="create")
    assert (office.book.carriers["0777"].carrier, office.book.carriers["0777"].ban) == ("New Carrier", "B1")
    assert office.book.all(BillingAccount) == [BillingAccount(company="Second", cic="0777", ban="B2")]


def test_our_own_export_imports_back_unchanged(office, load, new_office, tmp_path):
    load(*pair(), *pair("0.05", office="B"), *pair(month=2), line("Intrastate", -9, "0.03", billed=3))
    own = "cic,direction,bill_date,from,to,intrastate_minutes,element,billed_pvu"
    load("432,originating,2026-02-10,2026-01-01,2026-01-31,5,Interstate 800 fee,20", head=own)
    export_tables(office, tmp_path / "out")
    assert not import_paths(office, tmp_path / "out").changes
    other = new_office(bare=True)
    import_paths(other, tmp_path / "out")
    assert (other.book.all(Usage), other.book.all(Rate)) == (office.book.all(Usage), office.book.all(Rate))
