"""Lines that take minutes back, amounts that disagree, and a month that comes again under new dates."""

from decimal import Decimal

import pytest

from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Rate, Usage
from tests.support import D, carrier, company, import_paths

HEAD = "Bill Date,Usage Month,CIC,Direction,Jurisdiction,Rate Element,Minutes,Rate,Amount"
AUGUST = "9/5/26,2026-08,288,Originating,Intrastate,Local Switching,40000,0.0315,1260.00"
SEPTEMBER = "10/5/26,2026-09,288,Originating,Intrastate,Local Switching,50000,0.0315,1575.00"
TAKEN_BACK = "10/5/26,2026-08,288,Originating,Intrastate,"


@pytest.fixture
def office(new_office):
    return new_office(company(), carrier(), bare=True, as_of=D("2026-12-15"))


@pytest.fixture
def load(office, tmp_path):
    def run(*rows, head=HEAD, answers=None):
        (tmp_path / "export.csv").write_text("\n".join([head, *rows]), "utf-8")
        return import_paths(office, tmp_path / "export.csv", answers=answers)

    return run


def minutes(office):
    return sorted(row.intrastate_minutes for row in office.book.all(Usage))


@pytest.mark.parametrize(
    ("heading", "on_a_charge", "line"),
    [
        *(("", "", f"Local Switching,2000,0.0315,{amount}") for amount in ("-63.00", "(63.00)", "63.00-", "($63.00)")),
        *(("", "", f"Local Switching,2000,0.0315,{amount}") for amount in ("63.00CR", "$63.00 Cr", "CR 63.00", "−63")),
        ("", "", "Local Switching,2000CR,0.0315,63.00CR"),
        ("", "", "Local Switching,-2000,0.0315,-63.00"),
        ("", "", "Local Switching,2000,-0.0315,-63.00"),
        ("", "", "Local Switching Credit,2000,0.0315,63.00"),
        (",DR/CR", ",DR", "Local Switching,2000,0.0315,63.00,CR"),
        (",DR/CR", ",DR", "Local Switching,-2000,0.0315,-63.00,CR"),
        (",D/C", ",D", "Local Switching,2000,0.0315,63.00,C"),
        (",Sign", ",+", "Local Switching,2000,0.0315,63.00,-"),
        (",Credit?", ",N", "Local Switching,2000,0.0315,63.00,Y"),
        (",Entry", ",Charge", "Local Switching,2000,0.0315,63.00,Credit"),
        (",Code 7", ",", "Local Switching,2000,0.0315,63.00,CR"),
        (",Credit", ",", "Local Switching,2000,0.0315,,63.00"),
        (",Credit", ",0.00", "Local Switching,2000,0.0315,0.00,63.00"),
    ],
)
def test_a_credit_line_has_negative_minutes_however_it_is_marked(office, load, heading, on_a_charge, line):
    load(AUGUST)
    plan = load(SEPTEMBER + on_a_charge, TAKEN_BACK + line, head=HEAD + heading)
    assert minutes(office) == [-2000, 40_000, 50_000] and not plan.warnings
    assert sum(entry.line.amount for entry in plan.entries) == 1512


def test_a_credit_among_alike_lines_is_netted_and_the_next_charge_is_not(office, load):
    lines = [f"{SEPTEMBER.rsplit(',', 3)[0]},1000,0.0315,{amount}" for amount in ("31.50", "31.50CR", "31.50")]
    months = [line.replace("10/5/26,2026-09", "11/5/26,2026-10") for line in lines[:1]]
    load(SEPTEMBER, lines[1], *months)
    assert minutes(office) == [1000, 49_000]


def test_a_rows_one_amount_signs_both_directions(office, load):
    head = "Bill Date,Usage Month,CIC,Orig MOU,Term MOU,Amount"
    load(
        "9/5/26,2026-08,288,900,800,51.00", "10/5/26,2026-09,288,700,600,39", "10/5/26,2026-08,288,9,8,-.51", head=head
    )
    assert minutes(office) == [-9, -8, 600, 700, 800, 900]


def test_a_line_that_would_give_its_rate_is_refused_with_both_amounts(load):
    with pytest.raises(Refusal, match=r"50,000 minutes at \$0.0315 come to \$1,575.00, but the amount is \$1,275.00"):
        load(AUGUST, SEPTEMBER.replace("1575", "1275"))


@pytest.mark.parametrize(
    ("head", "line", "said"),
    [
        (HEAD.replace("Rate Element,", ""), "10/5/26,2026-09,288,Orig,Intrastate,500,0.03,19.00", "come to $15.00"),
        (HEAD, SEPTEMBER.replace("0.0315", "0"), "come to $0.00, but the amount is $1,575.00"),
        (
            HEAD,
            f"{TAKEN_BACK}Local Switching,-2000,0.0315,63.00\n{SEPTEMBER}",
            "negative, but the amount is a charge of $63.00",
        ),
    ],
)
def test_any_other_disagreement_is_warned_of(load, head, line, said):
    (warning,) = load(line, head=head).warnings
    assert said in warning.cause and "row 2" in warning.place


def month(number, rows=10, rate="0.03", last=0):
    lines = []
    for element in range(rows):
        count = 1000 + 100 * element + (last if element == rows - 1 else 0)
        for jurisdiction, price in (("Intrastate", rate), ("Interstate", "0.01")):
            traffic = f"Originating,{jurisdiction},Element {'ABCDEFGHIJK'[element] * 3}"
            lines.append(f"{number + 1}/5/26,2026-0{number},288,{traffic},{count},{price},{count * Decimal(price)}")
    return lines


def test_a_repeated_month_is_asked_about_and_taken_only_on_that_answer(office, load):
    load(*month(6))
    with pytest.raises(Refusal, match=r"All 10 rows of the new bills of August 2026 .* those of July 2026"):
        load(*month(7))
    load(*month(7), answers={"repeated-month": "take"})
    assert len(minutes(office)) == 20


def test_a_repeated_month_that_is_left_out_brings_no_rates_and_the_other_months_are_taken(office, load):
    load(*month(5), *month(6, rate="0.02", last=7))
    rates = list(office.book.all(Rate))
    load(*month(7), *month(8, rate="0.02", last=9), answers={"repeated-month": "leave-out"})
    assert {row.bill_date.month for row in office.book.all(Usage)} == {6, 7, 9}
    assert list(office.book.all(Rate)) == rates


@pytest.mark.parametrize(("rows", "warned"), [(month(7, last=1), False), (month(6), False), (month(7, rows=9), True)])
def test_no_question_for_other_minutes_the_same_file_again_or_a_few_rows(load, rows, warned):
    load(*month(6))
    plan = load(*rows)
    assert not plan.questions and bool(plan.warnings) is warned


def test_two_files_of_one_import_with_the_same_minutes_bring_a_warning(office, tmp_path):
    for number in (6, 7):
        (tmp_path / f"{number}.csv").write_text("\n".join([HEAD, *month(number)]))
    (warning,) = import_paths(office, tmp_path / "6.csv", tmp_path / "7.csv").warnings
    assert "those of July 2026 in 6.csv" in warning.cause


def test_an_invoice_number_that_only_one_side_has_is_no_change(office, load):
    load(AUGUST)
    for head, line in ((f"{HEAD},invoice", f"{AUGUST},A-1"), (f"{HEAD},invoice", f"{AUGUST},"), (HEAD, AUGUST)):
        assert not load(line, head=head).questions
        assert [row.invoice for row in office.book.all(Usage)] == ["A-1"]


def test_one_mark_far_down_a_long_file_is_found_under_any_heading(office, load):
    charges = [f"{SEPTEMBER},EO{number}," for number in range(700)]
    load(*charges, f"{TAKEN_BACK}Local Switching,2000,0.0315,63.00,EO1,CR", head=f"{HEAD},End Office,Code 7")
    assert minutes(office) == [-2000, 35_000_000]


def test_a_bill_under_another_date_of_its_own_month_is_asked_about(load):
    load(*month(6))
    with pytest.raises(Refusal, match="same minutes as those of July 2026"):
        load(*(line.replace("7/5/26,2026-06", "7/20/26,2026-05") for line in month(6)))


def test_one_repeated_bill_among_new_ones_is_asked_about_and_left_out_alone(office, load):
    load(*month(6))
    rows = [*month(7), *(line.replace(",288,", ",432,") for line in month(7, last=5))]
    with pytest.raises(Refusal, match="carrier 0288's bill of Aug 5, 2026"):
        load(*rows, answers={"carriers": "create"})
    load(*rows, answers={"carriers": "create", "repeated-month": "leave-out"})
    assert {(row.cic, row.bill_date.month) for row in office.book.all(Usage)} == {("0288", 7), ("0432", 8)}
