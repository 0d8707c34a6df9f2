from PySide6.QtCore import Qt

from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.rules.rating.explain import Section
from pvu_desk.rules.readings import READINGS, Reading
from pvu_desk.rules.reasons import Reason


def test_a_reading_is_given_in_words_only_after_its_why_link_is_clicked(qtbot):
    qtbot.addWidget(pane := ReasonsPane("Why"))
    pane.show_sections([Section("", [Reason("It starts with the next bill.", "§5", Reading.NO_REOPENING)])])
    pane.show()
    assert pane.toPlainText() == "It starts with the next bill. §5 Why?"
    link = pane.document().find("Wh")
    with qtbot.assertNotEmitted(pane.link_followed):
        qtbot.mouseClick(pane.viewport(), Qt.MouseButton.LeftButton, pos=pane.cursorRect(link).center())
    assert READINGS[Reading.NO_REOPENING] in pane.toPlainText() and "R7" not in pane.toPlainText()
