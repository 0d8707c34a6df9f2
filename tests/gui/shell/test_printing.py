import io

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from pvu_desk.gui.shell.workspace import SCREENS
from tests.support import bills, letter


def previewed(clerk):
    clerk.qtbot.keyClick(clerk.top, Qt.Key.Key_P, Qt.KeyboardModifier.ControlModifier)
    pages = PdfReader(io.BytesIO(clerk.top.view.part.content)).pages
    clerk.click("Close")
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.fixture
def three_bills(clerk, new_office):
    clerk.open(new_office(letter("2012-04-02"), *bills("2012-01", 3)))


def test_today_prints_the_summary(clerk, three_bills):
    assert "You owe carriers: $2,760.00" in previewed(clerk)
    clerk.click("One-page summary")
    assert "Where things stand" in clerk.reads()


def test_a_list_prints_as_it_is_filtered_with_the_total_of_those_rows(clerk, three_bills):
    screen = clerk.go("bills", "Minutes")
    assert "3 rows" in (text := previewed(clerk)) and "Total $2,760.00" in text
    clerk.type(screen.minutes.findChild(QLineEdit, "filter"), "04/10/2012")
    text = previewed(clerk)
    assert "Bills, Minutes" in text and "only rows with “04/10/2012” · 1 row" in text and "Total $920.00" in text
    assert "02/10/2012" not in text


@pytest.mark.parametrize(("screen", "said"), [("company", "no list here"), ("mail", "nothing to print")])
def test_it_says_why_there_is_nothing_to_print(clerk, three_bills, screen, said):
    clerk.go(screen)
    clerk.menu("Print")
    assert said in clerk.reads()


def test_every_screen_of_the_sample_prints_its_list(clerk):
    clerk.click("Explore the sample")
    for name, title in list(SCREENS.items())[1:]:
        clerk.go(name, "Rates" if name == "company" else None)
        assert title in previewed(clerk)
