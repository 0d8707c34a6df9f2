"""An editor for each kind of column. All of them give text, which the importer's own parser then reads."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from PySide6.QtCore import QDate, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QCalendarWidget,
    QCheckBox,
    QComboBox,
    QCompleter,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QWidget,
    QWidgetAction,
)

from pvu_desk.display import slash_date
from pvu_desk.gui.widgets.appearance import icon
from pvu_desk.gui.widgets.basics import button, chooser, em, label, literal, offer, panel, row
from pvu_desk.gui.widgets.prompts import ask_open_path
from pvu_desk.gui.widgets.wheel import ComboBox
from pvu_desk.office.editing import Attachment
from pvu_desk.office.paperwork import pages_of_picture
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.columns import NUMBER_KINDS, PERCENT_KINDS, Column, Kind
from pvu_desk.records.facts import Carrier
from pvu_desk.records.kept import Document
from pvu_desk.records.values import BadValue, clean_text, parse_code, parse_date


class DateEdit(QLineEdit):
    """Typed, since a calendar is slow for 2011: 4/15/12, 041512, or 4/15 for the as-of year."""

    def __init__(self, today: Callable[[], date]) -> None:
        super().__init__(placeholderText="m/d/yy")
        self._today = today
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("00/00/0000") + em(2.8))
        self.addAction(icon("deadlines"), QLineEdit.ActionPosition.TrailingPosition).triggered.connect(self._pick)
        self.editingFinished.connect(self._tidy)

    def typed(self) -> str:
        text = self.text().strip()
        return f"{text}/{self._today().year}" if re.fullmatch(r"\d{1,2}/\d{1,2}", text) else text

    def day(self) -> date | None:
        with suppress(BadValue):
            return parse_date(self.typed())
        return None

    def show_day(self, day: date | None) -> None:
        self.setText(slash_date(day) if day else "")

    def _tidy(self) -> None:
        if (day := self.day()) and slash_date(day) != self.text():
            self.show_day(day)

    def _pick(self) -> None:
        def picked(day: QDate) -> None:
            self.show_day(date(day.year(), day.month(), day.day()))
            menu.close()
            self.editingFinished.emit()

        menu = QMenu(self)
        calendar = QCalendarWidget()
        shown = self.day() or self._today()
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setSelectedDate(QDate(shown.year, shown.month, shown.day))
        calendar.clicked.connect(picked)
        action = QWidgetAction(menu)
        action.setDefaultWidget(calendar)
        menu.addAction(action)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))


class Field(QObject):
    changed = Signal()

    def __init__(self, column: Column, widget: QWidget) -> None:
        super().__init__(widget)
        self.column = column
        self.widget = widget
        widget.setAccessibleName(column.label)
        widget.setAccessibleDescription(column.help)
        widget.setObjectName(column.name)
        widget.setAcceptDrops(False)  # a dropped file is the window's, which never takes it as a move

    def text(self) -> str:
        raise NotImplementedError

    def set(self, value: Any) -> None:
        raise NotImplementedError

    def refresh(self, book: Book) -> None:
        """Follows a change in the lists that it offers."""


class TextField(Field):
    def __init__(self, column: Column) -> None:
        self._edit = QLineEdit(placeholderText="%" if column.kind in PERCENT_KINDS else "")
        super().__init__(column, self._edit)
        if column.kind in NUMBER_KINDS or column.kind in (Kind.CODE, Kind.ZIP) or column.name == "state":
            self._edit.setMaximumWidth(em(4.5 if column.kind in PERCENT_KINDS else 7.5))
        self._edit.textChanged.connect(self.changed)

    def text(self) -> str:
        return self._edit.text()

    def set(self, value: Any) -> None:
        self._edit.setText(clean_text(self.column, value))


class NoteField(Field):
    def __init__(self, column: Column) -> None:
        self._edit = QPlainTextEdit(tabChangesFocus=True)
        super().__init__(column, self._edit)
        self._edit.setFixedHeight(em(3.8))
        self._edit.textChanged.connect(self.changed)

    def text(self) -> str:
        return self._edit.toPlainText()

    def set(self, value: Any) -> None:
        self._edit.setPlainText(value or "")


class DateField(Field):
    def __init__(self, column: Column, today: Callable[[], date]) -> None:
        self._edit = DateEdit(today)
        super().__init__(column, self._edit)
        self._edit.textChanged.connect(self.changed)

    def text(self) -> str:
        return self._edit.typed()

    def set(self, value: Any) -> None:
        self._edit.show_day(parse_date(value) if value and isinstance(value, str) else value or None)


class FlagField(Field):
    def __init__(self, column: Column) -> None:
        self._box = QCheckBox(literal(column.label))
        super().__init__(column, self._box)
        self._box.toggled.connect(self.changed)

    def text(self) -> str:
        return "yes" if self._box.isChecked() else ""

    def set(self, value: Any) -> None:
        self._box.setChecked(bool(value))


class ChoiceField(Field):
    def __init__(self, column: Column, book: Book) -> None:
        self.box = chooser(column.label, column.choices)
        super().__init__(column, self.box)
        self.box.setMinimumContentsLength(12)
        self.refresh(book)
        self.box.currentIndexChanged.connect(self.changed)

    def text(self) -> str:
        return self.box.currentData() or ""

    def set(self, value: Any) -> None:
        self.box.setCurrentIndex(max(self.box.findData(str(value)), 0))

    def refresh(self, book: Book) -> None:
        if self.column.kind is Kind.COMPANY:
            offer(self.box, {name: name for name in sorted(book.companies)})
        elif self.column.kind is Kind.TARIFF:
            offer(self.box, {key: tariff.name for key, tariff in book.tariffs.items()})


class CarrierField(Field):
    """Takes a CIC, an OCN, or enough of the name to tell."""

    def __init__(self, column: Column, book: Book) -> None:
        self._box = ComboBox(editable=True)
        self._box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        super().__init__(column, self._box)
        self._box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._box.setMinimumContentsLength(12)
        self._carriers: Mapping[str, Carrier] = {}
        self.refresh(book)
        completer, edit = self._box.completer(), self._box.lineEdit()
        assert completer is not None and edit is not None
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        edit.setPlaceholderText("CIC or name" if column.required else "All carriers")
        edit.editingFinished.connect(lambda: self.set(self.text()))
        self._box.editTextChanged.connect(self.changed)

    def text(self) -> str:
        typed, carriers = self._box.currentText().strip(), self._carriers.values()
        code = parse_code(typed)
        exact = [
            carrier for carrier in carriers if typed and (typed == carrier.label or code in (carrier.cic, carrier.ocn))
        ]
        found = exact or [
            carrier
            for carrier in carriers
            if typed and not typed.isdigit() and typed.casefold() in carrier.carrier.casefold()
        ]
        return found[0].cic if len(found) == 1 else typed

    def set(self, value: Any) -> None:
        self._box.setEditText(self._carriers[value].label if value in self._carriers else value or "")
        if edit := self._box.lineEdit():
            edit.setCursorPosition(0)

    def refresh(self, book: Book) -> None:
        if book.carriers is not self._carriers:
            typed = self.text()
            self._carriers = book.carriers
            offer(
                self._box,
                {
                    carrier.cic: carrier.label
                    for carrier in sorted(book.carriers.values(), key=lambda carrier: carrier.carrier.casefold())
                },
            )
            self.set(typed)


class FileField(Field):
    def __init__(self, column: Column, book: Book) -> None:
        self._name = label(tone="quiet")
        self._book = book
        self._digest = ""
        self._remove = button("Remove", lambda: self.set(""))
        self.attachment: Attachment | None = None
        super().__init__(column, panel(row(button("Choose…", self._choose), self._remove, (self._name, 1))))
        self.set("")

    def text(self) -> str:
        return self._digest

    def set(self, value: Any) -> None:
        self.attachment = value if isinstance(value, Attachment) else None
        self._digest = self.attachment.digest if self.attachment else value or ""
        named = self.attachment or self._book.get(Document, self._digest)
        self._name.setText(named.filename if named else "")
        self._remove.setVisible(bool(self._digest))
        self.changed.emit()

    def refresh(self, book: Book) -> None:
        self._book = book

    def _choose(self) -> None:
        is_logo = self.column.name == "logo"
        suffixes = (".png", ".jpg", ".jpeg") + (
            () if is_logo else (".pdf", ".tif", ".tiff", ".docx", ".eml", ".msg", ".txt")
        )
        attachment = Attachment.read(
            ask_open_path(self.widget, self.column.label, "Pictures" if is_logo else "Documents", suffixes)
        )
        if is_logo and not pages_of_picture(attachment.content):
            raise Refusal(f"{attachment.filename} is not a picture that can be printed. Choose a PNG or JPEG.")
        self.set(attachment)


def make_field(column: Column, book: Book, today: Callable[[], date]) -> Field:
    match column.kind:
        case Kind.DATE:
            return DateField(column, today)
        case Kind.FLAG:
            return FlagField(column)
        case Kind.NOTE:
            return NoteField(column)
        case Kind.CHOICE | Kind.COMPANY | Kind.TARIFF:
            return ChoiceField(column, book)
        case Kind.CARRIER:
            return CarrierField(column, book)
        case Kind.FILE:
            return FileField(column, book)
    return TextField(column)
