from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox

from pvu_desk.records.facts import Usage
from tests.support import CIC, D, bill


def add_bill(clerk, office):
    clerk.open(office)
    clerk.go("bills")
    clerk.click("Add bill")
    return clerk.top.form


def asked(form):
    QApplication.processEvents()
    return [name for name, field in form.fields.items() if field.widget.isVisible()]


def period(form):
    return form["from"].text(), form["to"].text()


def test_it_asks_for_little_until_more_is_checked(clerk, new_office):
    form = add_bill(clerk, new_office())
    assert asked(form) == ["cic", "bill_date", "from", "to", "direction", "intrastate_minutes", "billed_pvu"]
    clerk.click("More")
    clerk.fill(form, unknown_minutes="50")
    clerk.click("More")
    assert "unknown_minutes" in asked(form) and "piu" not in asked(form)


def test_it_also_asks_for_what_the_carriers_last_bill_had(clerk, new_office):
    form = add_bill(clerk, new_office(bill("2012-02", element="Local switching")))
    clerk.fill(form, cic=CIC)
    assert "element" in asked(form)


def test_the_period_and_direction_follow_the_bill_date(clerk, new_office):
    form = add_bill(clerk, new_office())
    assert form["direction"].text() == "originating"
    clerk.fill(form, cic=CIC, bill_date="3/10/12", intrastate_minutes="1000")
    clerk.click("Save")
    assert clerk.office.book.all(Usage) == [bill("2012-02", 1000)]


def test_what_she_has_typed_or_chosen_stays(clerk, new_office):
    form = add_bill(clerk, new_office())
    clerk.fill(form, direction="terminating", from_="10/16/14", to="11/15/14", bill_date="11/20/14")
    assert (period(form), form["direction"].text()) == (("10/16/14", "11/15/14"), "terminating")


def test_the_period_keeps_the_carriers_own_cycle(clerk, new_office):
    form = add_bill(clerk, new_office(bill("2012-02", start=D("2012-01-26"), end=D("2012-02-25"))))
    clerk.fill(form, cic=CIC, bill_date="5/10/12")
    assert period(form) == ("03/26/2012", "04/25/2012")


def test_changing_a_bills_date_leaves_its_period(clerk, new_office):
    clerk.open(new_office(bill("2012-02")))
    clerk.go("bills", "Minutes").minutes.table.select()
    clerk.click("Change")
    clerk.fill(clerk.top.form, bill_date="4/10/12")
    assert period(clerk.top.form) == ("02/01/2012", "02/29/2012")


def roll_wheel(widget):
    middle, down = QPointF(widget.rect().center()), QPoint(0, -120)
    no_keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    event = QWheelEvent(middle, middle, down, down, *no_keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(widget, event)
    return event.isAccepted()


def test_the_wheel_changes_only_the_list_that_has_the_focus(clerk, new_office):
    form = add_bill(clerk, new_office())
    clerk.fill(form, bill_date="3/10/12")
    form["bill_date"].widget.setFocus()
    for box in clerk.window.findChildren(QComboBox):
        before = box.currentText()
        assert box.focusPolicy() != Qt.FocusPolicy.WheelFocus
        assert not (box.isEnabled() and roll_wheel(box)) and box.currentText() == before
    form["direction"].widget.setFocus()
    roll_wheel(form["direction"].widget)
    assert form["direction"].text() == "originating"
