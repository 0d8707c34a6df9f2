"""A form made from columns. An error stands beside its field, and what was typed stays."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from pvu_desk.gui.widgets.basics import STRETCH, column, em, label, offer, row, tell
from pvu_desk.gui.widgets.errors import show_until_edited
from pvu_desk.gui.widgets.fields import ChoiceField, Field, FileField, make_field
from pvu_desk.office.editing import Attachment
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import LETTER_DIRECTIONS, Record
from pvu_desk.records.tables import Table
from pvu_desk.records.validation import own_complaints, record_from_text
from pvu_desk.records.values import BadValue, clean_text, parse_value


class _Rows(QFormLayout):
    def setGeometry(self, rect: QRect) -> None:
        # Qt keeps row heights that it worked out for another width, which squashes a field above its help.
        self.heightForWidth(rect.width() + 1)
        super().setGeometry(rect)


class Form(QWidget):
    changed = Signal()

    def __init__(
        self, columns: Iterable[Column], book: Book, today: Callable[[], date], with_help: bool = True
    ) -> None:
        super().__init__()
        self._book = book
        self.fields: dict[str, Field] = {}
        self.errors: dict[str, QLabel] = {}
        self._captions: dict[str, QLabel] = {}
        self._refused: list[str] = []
        self._rows = _Rows(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(em(0.35))
        self._rows.setHorizontalSpacing(em(0.7))
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for spec in columns:
            self._add(make_field(spec, book, today), with_help)

    def _add(self, field: Field, with_help: bool) -> None:
        spec = field.column
        self.fields[spec.name] = field
        self.errors[spec.name] = label(tone="bad")
        self.errors[spec.name].hide()
        caption = self._captions[spec.name] = label("" if spec.kind is Kind.FLAG else spec.label, wrap=False)
        caption.setFixedHeight(min(field.widget.sizeHint().height(), em(1.6)))
        hint = label(spec.help, "quiet") if spec.help and with_help else None
        field.widget.setToolTip(spec.help)
        narrow = field.widget.maximumWidth() < em(12)
        editor = row(field.widget, (hint, 1) if hint else STRETCH) if narrow else column(field.widget, hint, gap=0.1)
        if narrow:
            field.widget.setFixedWidth(field.widget.maximumWidth())
            editor.setAlignment(field.widget, Qt.AlignmentFlag.AlignTop)
        self._rows.addRow(caption, column(editor, self.errors[spec.name], gap=0.1))
        field.changed.connect(self.errors[spec.name].hide)
        field.changed.connect(self._clear_fixed_errors)
        field.changed.connect(self.changed)

    def add_below(self, widget: QWidget) -> None:
        self._rows.addRow("", widget)

    def __getitem__(self, name: str) -> Field:
        return self.fields[name]

    def offer(self, name: str, choices: Mapping[str, str], chosen: str | None = None) -> None:
        field = self.fields[name]
        assert isinstance(field, ChoiceField)
        offer(field.box, choices, chosen)

    def offer_factor_directions(self) -> None:
        """Those of the chosen company's tariff, the newest first."""
        if (company := self["company"].text()) in self._book.companies:
            self.offer(
                "direction",
                {
                    direction: LETTER_DIRECTIONS[direction]
                    for direction in reversed(self._book.tariff_of(company).factor_directions)
                },
                "",
            )

    def set(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            if name in self.fields:
                self.fields[name].set(value)

    def show_row(self, name: str, shown: bool) -> None:
        if self._rows.isRowVisible(self._captions[name]) != shown:
            self._rows.setRowVisible(self._captions[name], shown)
            self.errors[name].hide()

    def rename(self, name: str, caption: str) -> None:
        self._captions[name].setText(caption)
        self.fields[name].widget.setAccessibleName(caption)

    def refresh(self, book: Book) -> None:
        self._book = book
        for field in self.fields.values():
            field.refresh(book)

    def values(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        values, problems = {}, []
        for name in self.fields if names is None else names:
            field = self.fields[name]
            try:
                values[name] = parse_value(field.column, field.text())
                if field.column.kind is Kind.CARRIER and values[name] and values[name] not in self._book.carriers:
                    raise BadValue("There is no such carrier on file.")
            except BadValue as error:
                problems.append(Problem(str(error), column=name))
        if problems:
            raise Refusal(problems)
        return values

    def day(self, name: str) -> date | None:
        """None while the field is blank or does not hold a date."""
        with suppress(Refusal):
            day: date | None = self.values([name])[name]
            return day
        return None

    def show_problems(self, problems: Sequence[Problem]) -> list[Problem]:
        """Returns those that belong to no field here."""
        mine = [problem for problem in problems if problem.column in self.fields and not problem.place]
        self._refused = []
        for problem in mine:
            self.show_row(problem.column, True)
        if mine:
            first = self.fields[mine[0].column].widget
            first.clearFocus()  # so that taking the focus selects its text, ready to type over
            first.setFocus(Qt.FocusReason.TabFocusReason)
        for name, error in self.errors.items():
            tell(error, " ".join(problem.cause for problem in mine if problem.column == name))
        self._refused = [problem.column for problem in mine]
        return [problem for problem in problems if problem not in mine]

    def _clear_fixed_errors(self) -> None:
        """An error is often fixed in another field than its own, as with two dates that are out of order."""
        if self._refused:
            wrong = self._still_wrong()
            for name in set(self._refused).difference(wrong):
                self.errors[name].hide()
            self._refused = [name for name in self._refused if name in wrong]

    def _still_wrong(self) -> list[str]:
        try:
            self.values()
        except Refusal as refusal:
            return [problem.column for problem in refusal.problems]
        return []


class RecordForm(Form):
    """Some or all of a table's columns. The others keep the values that were loaded or set."""

    def __init__(
        self,
        table: Table,
        names: Iterable[str],
        book: Book,
        today: Callable[[], date],
        with_help: bool = True,
        shown_as: Iterable[Column] = (),
    ) -> None:
        """A column of `shown_as` takes the place of the table's own of that name, for another kind of field."""
        columns = {**table.columns, **{spec.name: spec for spec in shown_as}}
        super().__init__((columns[name] for name in names), book, today, with_help)
        self.table = table
        self._values_without_field: dict[str, str] = {}
        self.set({name: column.default for name, column in table.columns.items() if column.default})

    def load(self, record: Record) -> None:
        self.set({name: getattr(record, column.attribute) for name, column in self.table.columns.items()})

    def set(self, values: Mapping[str, Any]) -> None:
        super().set(values)
        self._values_without_field |= {
            name: clean_text(self.table.columns[name], value)
            for name, value in values.items()
            if name not in self.fields and name in self.table.columns
        }

    def text_of(self, name: str) -> str:
        return self.fields[name].text() if name in self.fields else self._values_without_field.get(name, "")

    def record(self) -> Any:
        return record_from_text(self.table, {name: self.text_of(name) for name in self.table.columns})

    def _still_wrong(self) -> list[str]:
        try:
            return [name for name, _ in own_complaints(self.record())]
        except Refusal as refusal:
            half_typed = any(problem.column in self.fields for problem in refusal.problems)
            return self._refused if half_typed else []

    def attachments(self) -> list[Attachment]:
        return [field.attachment for field in self.fields.values() if isinstance(field, FileField) and field.attachment]


def run_with_errors_shown(action: Callable[[], object], forms: Sequence[Form], error: QLabel) -> None:
    """A refusal goes beside its fields, and what belongs to none of them goes into `error`."""

    def show(problems: Sequence[Problem]) -> None:
        for form in forms:
            problems = form.show_problems(problems)
        lines = [str(problem) if problem.place else problem.cause for problem in problems]
        if len(lines) > 4:
            lines[4:] = [f"…and {len(lines) - 4:,} more."]
        show_until_edited(error, "\n".join(lines))

    show([])
    try:
        action()
    except Refusal as refusal:
        show(refusal.problems)
