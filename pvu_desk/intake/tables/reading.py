"""From a sheet's rows to records, each with its place and, if it is not used, the reason."""

import re
from collections.abc import Iterator
from contextlib import suppress

from pvu_desk.display import listed
from pvu_desk.intake.files.cells import bad_cell, cell_at, unguarded
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.alike_lines import FIGURES, AlikeLines
from pvu_desk.intake.tables.bill_lines import LineReader, read_figures
from pvu_desk.intake.tables.cell_texts import CellReader
from pvu_desk.intake.tables.date_order import DateOrder, period_in
from pvu_desk.intake.tables.detail_columns import DETAILS, FLAGS, LABELS
from pvu_desk.intake.tables.entries import TOTAL_NOTE, AnyEntry, BillLine, Entry, EntryState, LeftOut
from pvu_desk.intake.tables.given_values import MONTH_BEFORE, NEXT_BILL_DAY, GivenValues
from pvu_desk.intake.tables.headings import REPEATABLE, SIDE_BY_SIDE, column_label, target_labels
from pvu_desk.intake.tables.layout import missing_columns, unsafe_choices
from pvu_desk.intake.tables.parties import cic_of, company_of, split_carrier_label
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.row_filter import TITLE_NOTE, RowFilter
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.tables.targets import Target
from pvu_desk.intake.traffic import TrafficKind, jurisdiction_of
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.facts import Company
from pvu_desk.records.validation import record_from_text
from pvu_desk.records.values import BadValue, folded, parse_date, tidy
from pvu_desk.rules.dates import DAY, add_months, first_bill_from, month_end

_OVERFLOWS = "The row has more cells than there are headings. A comma in a number or a name may have split one."
_ONCE_IN_A_ROW = ("amount", "interstate_minutes")  # though the row has minutes in both directions
_MARKED = re.compile("[#'=]")


class SheetReader:
    def __init__(self, source: Source, names: Names, asker: Asker, dates: DateOrder) -> None:
        self._source, self._names, self._asker = source, names, asker
        self._sheet, self._layout, self._table = source.sheet, source.layout, source.table
        columns = list(enumerate(source.layout.names))
        self._details = [position for position, name in columns if name in DETAILS]
        self._offices = [position for position, name in columns if name == "detail"]
        self._labels = [(name, position) for position, name in columns if name in (*LABELS, *FLAGS)]
        self._lines = LineReader(source, names, asker)
        self._cells = CellReader(source, asker, dates)
        self.given = GivenValues(source, names, asker, dates)

    def layout_problems(self) -> list[Problem]:
        place, targets = self._sheet.place(self._layout.heading_row), self._layout.columns
        labels = target_labels(self._table)
        problems = [
            Problem(
                f"Two columns are both taken as “{labels.get(target, target.name)}”. Rename or remove one.",
                place,
                self._source.heading_of(target.name, target.direction),
            )
            for target in self._source.positions
            if target.name not in REPEATABLE and targets.count(target) > 1
        ]
        problems += unsafe_choices(self._sheet, self._layout)
        if missing := missing_columns(self._layout, self._names):
            wanted = listed([f"“{column_label(self._table, name)}”" for name in missing])
            cause = f"No column was found for {wanted}. Name the column, or give one value for all rows."
            problems.append(Problem(cause, place))
        return problems

    def entries(self) -> Iterator[AnyEntry]:
        first, widths = self._layout.heading_row + 1, self._sheet.widths
        alike_lines = {direction: self._alike_lines(direction) for direction in self._cells.columns}
        title: list[list[str]] = []  # the title rows since the last line
        why_not_data = RowFilter(self._source, self._names).why_not_data
        for index, row in enumerate(self._sheet.rows[first:], first):
            if not row:
                continue
            if why := why_not_data(row):
                entry: AnyEntry = Entry(index, self._source, None, EntryState.LEFT_OUT, note=why)
                if why.startswith(TITLE_NOTE):
                    title.append(row)
                elif why == TOTAL_NOTE or len(row) > 2:
                    self._read_row_figures(entry.line, row)
                yield entry
            elif widths and widths[index] > len(self._source.headings) and self._overflows(index, row):
                problems = (Problem(_OVERFLOWS, self._sheet.place(index)),)
                yield Entry(index, self._source, None, EntryState.ERROR, problems=problems)
            else:
                if title and self.given.follow(title):
                    alike_lines = {direction: self._alike_lines(direction) for direction in alike_lines}
                title.clear()
                for direction, alike in alike_lines.items():
                    yield (alike and alike.read(index, row)) or self._read_in_full(index, row, direction, alike)

    def _alike_lines(self, direction: str) -> AlikeLines | None:
        columns = [column for column in self._cells.columns[direction] if column.target.name in FIGURES]
        skipped = _ONCE_IN_A_ROW if self._is_second(direction) else ()
        if skipped and "amount" in self._source.names:
            return None  # the row's amount gives these minutes their sign too
        figures = {column.target.name: column.position for column in columns if column.target.name not in skipped}
        are_plain = all(column.is_plain for column in columns) and not self.given.values.keys() & set(FIGURES)
        if self._table.name != "usage" or not are_plain or "intrastate_minutes" not in figures:
            return None
        by_company = self.given.values.get("bill_date") == NEXT_BILL_DAY
        return AlikeLines(self._layout.names, figures, direction, self._lines, dated_by_company=by_company)

    def _read_row_figures(self, line: BillLine, row: list[str]) -> None:
        """Of a row that is not data, such as a total. Directions that stand side by side are added together."""
        for direction in ("", *self._source.directions):
            part, positions = BillLine(), self._source.positions.items()
            read_figures(
                part, {target.name: cell_at(row, at) for target, at in positions if target.direction == direction}
            )
            line.minutes += part.minutes
            line.interstate_minutes += part.interstate_minutes
            if part.amount is not None:
                line.amount = (line.amount or 0) + part.amount

    def _is_second(self, direction: str) -> bool:
        return direction in self._source.directions[1:]

    def _read_in_full(self, index: int, row: list[str], direction: str, alike: AlikeLines | None) -> AnyEntry:
        entry: AnyEntry = Entry(index, self._source, None)
        try:
            self._read(entry, row, direction)
        except LeftOut as why_not:
            entry.leave_out(str(why_not))
        except Refusal as refusal:
            entry.refuse(
                *(
                    Problem(problem.cause, entry.place, self._source.heading_of(problem.column, direction))
                    for problem in refusal.problems
                )
            )
        if alike:
            alike.learn(row, entry)
        return entry

    def _overflows(self, index: int, row: list[str]) -> bool:
        widths = self._sheet.widths
        if len(row) > len(self._source.headings):
            return True
        # Blank cells at the end may have taken up the shift, so look for a number cut at its comma.
        return widths[index] > widths[self._layout.heading_row] and any(
            re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", ",".join(row[position : position + 2]))
            for target, position in self._source.positions.items()
            if "minutes" in target.name or target.name == "quantity"
        )

    def unused_headings(self) -> list[str]:
        return [
            tidy(heading)
            for heading, target in zip(self._source.headings, self._layout.targets, strict=False)
            if heading.strip() and not target
        ]

    def _read(self, entry: AnyEntry, row: list[str], direction: str) -> None:
        texts, problems = self._cells.texts(row, direction, self.given.values)
        if self._is_second(direction):
            texts |= {"row_amount": texts.get("amount", "")} | dict.fromkeys(_ONCE_IN_A_ROW, "")
        read_figures(entry.line, texts)
        entry.detail = tuple(folded(cell_at(row, position)) for position in self._details)
        if self._table.per_carrier:
            split_carrier_label(texts, self._names)
        entry.carrier_name = tidy(texts.get("carrier", ""))
        if "company" in self._table.columns and self._table.record is not Company:
            texts["company"] = company_of(entry, texts, self._names, self._asker)
        if (kind := texts.get("factor_type")) and not re.search("pvu|voip", kind, re.I):
            raise LeftOut(f"It reports a {kind}, not a PVU.")
        if self._table.name == "facilities":
            self._check_jurisdiction(entry, texts)
        if direction:
            texts["direction"], leading = direction, SIDE_BY_SIDE[self._table.name][0]
            others = (self._source.positions.get(Target(leading, other), len(row)) for other in self._source.directions)
            if not texts.get(leading) and any(cell_at(row, position) for position in others):
                raise LeftOut(f"The {direction} column is blank, and a blank is not zero.")
        if _MARKED.search("".join(texts.values())):
            problems += self._bad_cells(entry, texts, direction)
            texts = {name: unguarded(text) for name, text in texts.items()}
        if self._table.name == "usage" and not problems:
            entry.line.ban = tidy(texts.get("ban", ""))
            entry.line.office = tidy(" ".join([cell_at(row, position) for position in self._offices]))
            labels = tuple([(name, unguarded(cell_at(row, position))) for name, position in self._labels])
            self._lines.read(entry, texts, labels, direction)
        if entry.line.is_interstate:
            # Only its rate is of use.
            with suppress(Refusal):
                self._make_record(entry, texts, problems)
            raise LeftOut("Its jurisdiction is interstate; only intrastate rows count.")
        self._make_record(entry, texts, problems)

    def _bad_cells(self, entry: AnyEntry, texts: dict[str, str], direction: str) -> Iterator[Problem]:
        for name, text in texts.items():
            if cause := bad_cell(text):
                if self._asker.ask(
                    Topic.BAD_CELLS, Problem(cause, entry.place, self._source.heading_of(name, direction))
                ):
                    raise LeftOut(f"{self._source.heading_of(name, direction)}: {cause}")
                yield Problem(cause, column=name)

    def _make_record(self, entry: AnyEntry, texts: dict[str, str], problems: list[Problem]) -> None:
        if self._table.record is Company:
            texts["tariff"] = self._names.tariff(texts.get("tariff", ""))
        elif self._table.per_carrier:
            texts["cic"] = cic_of(texts, self._names)
        problems += self._fill_period(texts)
        try:
            entry.record = record_from_text(self._table, texts)
        except Refusal as refusal:
            named = {problem.column for problem in problems}
            named |= {"from", "to", "bill_date"} if "month" in named else set()
            problems += [problem for problem in refusal.problems if problem.column not in named]
        if problems:
            raise Refusal(problems)

    def _check_jurisdiction(self, entry: AnyEntry, texts: dict[str, str]) -> None:
        if "jurisdiction" not in self._source.names:
            return
        text = texts["jurisdiction"]
        entry.line.kind = jurisdiction_of(text)
        if entry.line.kind in (TrafficKind.INTERSTATE, TrafficKind.LOCAL):
            raise LeftOut(f"Its jurisdiction is {text}; only intrastate rows count.")
        if not entry.line.kind:
            cause = f"“{text}” is not intrastate, interstate, local or unknown."
            raise Refusal([Problem(cause, column="jurisdiction")])

    def _fill_period(self, texts: dict[str, str]) -> list[Problem]:
        if texts.get("month") == MONTH_BEFORE:
            with suppress(BadValue):
                start = add_months(parse_date(texts.get("bill_date", "")), -1, 1)
                texts["from"], texts["to"] = str(start), str(month_end(start))
        elif (month := texts.get("month")) and not (texts.get("from") and texts.get("to")):
            try:
                texts["from"], texts["to"] = map(str, period_in(month, day_first=False))
            except BadValue as error:
                return [Problem(str(error), column="month")]
        company = self._names.book.companies.get(texts.get("company", ""))
        if texts.get("bill_date") == NEXT_BILL_DAY and company:
            with suppress(BadValue):
                texts["bill_date"] = first_bill_from(
                    parse_date(texts.get("to", "")) + DAY, company.bill_day
                ).isoformat()
        return []
