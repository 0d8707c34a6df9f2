"""Deadlines, Carriers and Bills as pictures and figures, and the search box."""

from decimal import Decimal
from itertools import combinations

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from pvu_desk.office.issuing import issue_credits, void_credit
from pvu_desk.records.book import added
from pvu_desk.rules.credits.balances import ALL_TIME
from tests.support import (
    CIC,
    CO,
    DAKOTA,
    MCDANIEL,
    OHIO,
    agreement,
    bill,
    bills,
    carrier,
    company,
    detail,
    event,
    letter,
    notice,
    pvut,
    rate,
)

TIMELY = letter("2012-04-02")
OTHER = carrier(cic="0555", carrier="Second Made-Up Voice", email="billing@example.com", phone="555-0100")


def search(clerk, text, *keys):
    clerk.menu("Search the office")
    box = clerk.window.workspace.search
    clerk.type(box, text)
    for key in (*keys, Qt.Key.Key_Return):
        clerk.qtbot.keyClick(QApplication.activePopupWidget() or box, key)
    return clerk.screen


def test_deadlines_draws_the_windows_and_lists_who_made_the_chosen_one(clerk, new_office):
    late = letter("2012-07-17", 30, cic="0555")
    clerk.open(new_office(OTHER, TIMELY, late, *bills("2011-12", 9)), "1/6/13")
    tab = clerk.go("deadlines").windows
    assert [(card.figure, card.caption) for card in tab.cards] == [
        ("10 days", "until it closes"),
        ("$2,849.03", "in credits on earlier bills"),
    ]
    assert "Updates, 2013 Q1: Jan 1, 2013 to Jan 16, 2013" in clerk.reads()
    clerk.click("First letters")
    assert [texts[1:] for texts in tab.table.texts()] == [
        ["● In time", "04/02/2012", "40%", "$619.35", "$2,229.68", "$2,849.03"],
        ["◆ Late", "07/17/2012", "30%", "", "", ""],
    ]
    clerk.qtbot.keyClick(tab.strip, Qt.Key.Key_Home)
    assert [texts[2] for texts in tab.table.texts()] == ["◆ Late", "○ No letter"]
    october = tab.strip.cell(tab.strip.windows[1]).center().toPoint()
    clerk.qtbot.mouseClick(tab.strip, Qt.MouseButton.LeftButton, pos=october)
    assert tab.table.texts()[0][2] == "■ Held for this window"
    clerk.click("Show the letter")
    assert clerk.screen.list.table.current.letter == late


def test_carriers_lists_where_each_stands_with_a_total_that_follows_the_filter(clerk, new_office):
    records = TIMELY, bill("2012-05"), event("2012-08-01", "disputed"), OTHER, bill("2012-05", cic="0555")
    clerk.open(new_office(*records))
    screen = clerk.go("carriers")
    assert [texts[2:] for texts in screen.table.texts()] == [
        ["40%", "46%", "04/02/2012", "$920.00", "Disputed"],
        ["", "10%", "", "$200.00", ""],
    ]
    assert "2 carriers · 1 open case · total outstanding $1,120.00" in clerk.reads()
    clerk.type(screen.findChild(QLineEdit, "filter"), "second")
    screen.table.select()
    assert "outstanding $200.00" in screen.totals.text()
    assert "billing@example.com · 555-0100" in clerk.reads()


def test_a_short_step_does_not_lend_its_figure_to_the_current_one(clerk, new_office):
    clerk.open(new_office(TIMELY, pvut(12, "2013-01-01"), letter("2013-01-14", 43)))
    (layout,) = clerk.go("carriers").timeline.layouts()
    assert [float(step.pvu) for step in layout.lane.steps] == [46, 47.2, 49.84]
    assert [float(step.pvu) for _, step in layout.labels] == [46, 49.84]
    assert layout.lane.heading == "Terminating: 49.84% on the next bill"


@pytest.mark.parametrize("as_of", ["12/31/14", "12/19/26"])
def test_no_label_crosses_the_line_or_another_label(clerk, new_office, as_of):
    days = [f"{year}-{month}-05" for year in range(2013, 2027) for month in ("01", "04", "07")[: year % 4]]
    clerk.open(new_office(TIMELY, *(letter(day, count * 37 % 101) for count, day in enumerate(days))), as_of)
    (layout,) = clerk.go("carriers").timeline.layouts()
    lines = [QRectF(each.p1(), each.p2()).normalized().adjusted(-1, -1, 1, 1) for each in layout.treads + layout.risers]
    boxes = [box for box, _ in layout.labels]
    assert len(boxes) > 2
    assert layout.labels[-1][1].pvu == layout.lane.next_bill.pvu
    assert not any(box.intersects(other) for box in boxes for other in (*lines, layout.heading))
    assert not any(box.intersects(other) for box, other in combinations(boxes, 2))


def test_one_factor_for_both_directions_has_one_lane_until_an_agreement_parts_them(clerk, new_office):
    one_way = replace(agreement("fixed-pvu", "2014-01-01", pvu=Decimal(70)), direction="originating", cic="0555")
    clerk.open(new_office(OTHER, one_way, tariff=DAKOTA))
    screen = clerk.go("carriers")
    assert [lane.heading for lane in screen.timeline.lanes] == ["Both directions: 10% on the next bill"]
    screen.table.select(lambda each: each.cic == "0555")
    assert [lane.next_bill.pvu for lane in screen.timeline.lanes] == [70, 10]


def test_the_story_does_not_call_a_voided_credit_issued(clerk, new_office):
    office = new_office(TIMELY, bill("2012-05"))
    issue_credits(office, [(CO, CIC)], ALL_TIME)
    void_credit(office, 1, "Wrong carrier")
    clerk.open(office)
    texts = clerk.go("carriers").story.texts()
    assert [each[1] for each in texts[:2]] == ["Credit 2: -$920.00 (voids credit 1)", "Credit 1: $920.00 (void)"]
    assert "Issued" not in str(texts)


def test_bills_counts_a_minute_once_however_many_elements_bill_it(clerk, new_office):
    rows = [
        detail("2014-08", 1000),
        detail("2014-10", 2000),
        detail("2014-10", 1500, "Tandem"),
        detail("2014-10", 300, service="toll-free"),
        bill("2014-10", 400),
        bill("2014-10", 50, cic="0555"),
        bill("2013-01", 7),
    ]
    clerk.open(new_office(OTHER, rate(element="Tandem"), *rows, tariff=MCDANIEL))
    screen = clerk.go("bills")
    assert [(bar.caption, *bar.parts) for bar in screen.trend.chart.bars[-3:]] == [
        ("Sep 2014", 1000, 0, 0),
        ("Oct 2014", 0, 0, 0),
        ("Nov 2014", 2000, 300, 450),
    ]
    assert screen.trend.newest.text() == "2,750"
    assert "4 bills with 3,457 minutes" in clerk.reads()
    clerk.type(screen.trend.span, "year")
    assert [(bar.caption, sum(bar.parts)) for bar in screen.trend.chart.bars] == [("2013", 7), ("2014", 3750)]
    clerk.go("bills", "Minutes")
    assert "7 rows. Credits $" in clerk.reads()


def test_search_goes_to_each_kind_of_record_and_selects_it(clerk, new_office):
    certified = notice("2012-08-01", article="9407300000000000000010", certified=True)
    office = new_office(OTHER, TIMELY, letter("2012-07-02", 43), bill("2012-05"), bill("2012-05", cic="0555"))
    issue_credits(office, list(office.figures.accounts), ALL_TIME)
    office.apply("Notices", added([certified, notice("2012-09-01", number=2)]))
    clerk.open(office)
    clerk.type(clerk.go("carriers").findChild(QLineEdit, "filter"), "long distance")
    assert search(clerk, "second").table.current.cic == "0555"
    assert search(clerk, "letter", Qt.Key.Key_Down).list.table.current.letter == TIMELY
    assert search(clerk, "$920").issued.table.current.number == 1
    assert search(clerk, "420662009407300000000000000010").table.current == certified
    assert clerk.window.focusWidget() is clerk.screen.table
    assert search(clerk, "nobody").table.current == certified


def test_search_changes_the_company_in_view_and_says_what_the_as_of_date_hides(clerk, new_office):
    theirs = letter("2012-06-01", 15, company="Maple")
    clerk.open(new_office(company(OHIO, company="Maple"), TIMELY, theirs, letter("2015-01-05", 77)))
    clerk.window.workspace.session.show_company(CO)
    assert search(clerk, "15%").list.table.current.letter == theirs
    search(clerk, "77%")
    assert "That is dated Jan 5, 2015" in clerk.reads()
