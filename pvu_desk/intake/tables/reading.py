"""From a sheet's rows to records, each with its place and, if it is not used, the reason."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache

from pvu_desk.display import listed, percent, plain
from pvu_desk.intake.files.cells import bad_cell, cell_at, distinct_cells, unguarded
from pvu_desk.intake.files.merges import Carried
from pvu_desk.intake.files.sheets import Sheet
from pvu_desk.intake.names import Names, code_and_name, is_state, state_key
from pvu_desk.intake.tables.alike_lines import FIGURES, AlikeLines
from pvu_desk.intake.tables.bill_lines import LineReader, measure
from pvu_desk.intake.tables.date_order import DateOrder, period_in
from pvu_desk.intake.tables.detail_columns import DETAILS, FLAGS, LABELS
from pvu_desk.intake.tables.entries import TOTAL_NOTE, Entry, EntryState, LeftOut
from pvu_desk.intake.tables.headings import REPEATABLE, SIDE_BY_SIDE, jurisdiction_of
from pvu_desk.intake.tables.layout import Layout, headings_at, missing_columns, supplied_columns, unsafe_choices
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.row_filter import RowFilter
from pvu_desk.intake.traffic import TrafficKind
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.columns import PERCENT_KINDS, Column, Kind
from pvu_desk.records.facts import Company
from pvu_desk.records.tables import TABLES
from pvu_desk.records.validation import record_from_text
from pvu_desk.records.values import BadValue, folded, parse_code, parse_date, parse_number, tidy
from pvu_desk.rules.dates import DAY, add_months, first_bill_from, month_end

NEXT_BILL_DAY = "next bill day"  # a given bill date: the company's first after each period
MONTH_BEFORE = "month before"  # a given usage month: the one before each bill's date
_OVERFLOWS = "The row has more cells than there are headings. A comma in a number or a name may have split one."
_MARKED = re.compile("[#'=]")
_tidy = lru_cache(maxsize=4096)(tidy)
_POINTED = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def _adds_up(column: Column) -> bool:
    return column.kind in (Kind.QUANTITY, Kind.MONEY, Kind.SIGNED) and column.name != "miles"


class SheetReader:
    def __init__(self, sheet: Sheet, layout: Layout, names: Names, asker: Asker, dates: DateOrder) -> None:
        self._sheet, self._layout, self._names, self._asker = sheet, layout, names, asker
        self._table = TABLES[layout.table]
        self._headings = headings_at(sheet, layout.heading_row)
        self._positions = {target: position for position, target in enumerate(layout.targets) if target}
        self._details = [position for position, target in enumerate(layout.targets) if target in DETAILS]
        self._offices = [position for position in self._details if layout.targets[position] == "detail"]
        self._labels = [(target, at) for at, target in enumerate(layout.targets) if target in (*LABELS, *FLAGS)]
        self._ways = [way for way in ("terminating", "originating") if any(t.endswith(way) for t in self._positions)]
        self._given = {name: text for name, text in layout.given.items() if text and name not in self._positions}
        self._supplied = supplied_columns(layout)
        self.lines = LineReader(self._positions, self.heading_of, names, asker)
        self._only_company = next(iter(names.book.companies)) if len(names.book.companies) == 1 else ""
        self._dates = dates
        # Semicolons are the mark of the countries that write a thousand as 1.000.
        self._points = self._survey(Topic.POINTS, (Kind.QUANTITY,) * (sheet.delimiter == ";"), self._point_cause)
        self._fractions = self._survey(Topic.PERCENTAGES, tuple(PERCENT_KINDS), self._fraction_cause)
        self._cells = {way: self._cells_of(way) for way in self._ways or [""]}

    @property
    def label(self) -> str:
        return self._sheet.label

    def place(self, index: int) -> str:
        return self._sheet.place(index)

    @property
    def supplied(self) -> set[str]:
        """The two ways to say what was billed as VoIP stand for each other."""
        as_billed = {"billed_pvu", "billed_voip_minutes", "end_offices"}
        if self.lines.has_voip_lines or self._supplied & {"billed_pvu", "billed_voip_minutes", "rate"}:
            return self._supplied | as_billed
        return self._supplied

    def heading_of(self, name: str, way: str = "") -> str:
        position = self._positions.get(f"{name}@{way}", self._positions.get(name))
        return name if position is None or position >= len(self._headings) else tidy(self._headings[position]) or name

    def layout_problems(self) -> list[Problem]:
        place, targets = self._sheet.place(self._layout.heading_row), self._layout.targets
        problems = [
            Problem(f"Two columns are both taken as {target}. Rename or remove one.", place, self.heading_of(target))
            for target in self._positions
            if target not in REPEATABLE and targets.count(target) > 1
        ]
        problems += unsafe_choices(self._sheet, self._layout)
        if missing := missing_columns(self._layout, self._names):
            problems.append(
                Problem(
                    f"The {self._table.name} table needs {listed(missing)}, and no column was found for "
                    f"{'that' if len(missing) == 1 else 'those'}. Name the column, or give one value for all rows.",
                    place,
                )
            )
        return problems

    def entries(self) -> Iterator[Entry]:
        first, widths = self._layout.heading_row + 1, self._sheet.widths
        ways = [(way, self._alike_lines(way)) for way in self._cells]
        why_not_data = RowFilter(self._sheet, self._layout, self._names).why_not_data
        for index, row in enumerate(self._sheet.rows[first:], first):
            if not row:
                continue
            if why := why_not_data(row):
                entry = Entry(index, self._table.name, self, EntryState.LEFT_OUT, note=why)
                if why == TOTAL_NOTE or len(row) > 2:
                    measure(entry.line, {target: cell_at(row, at) for target, at in self._positions.items()})
                yield entry
            elif widths and widths[index] > len(self._headings) and self._overflows(index, row):
                problems = (Problem(_OVERFLOWS, self.place(index)),)
                yield Entry(index, self._table.name, self, EntryState.ERROR, problems=problems)
            else:
                for way, alike in ways:
                    yield (alike and alike.read(index, row)) or self._read_in_full(index, row, way, alike)

    def _alike_lines(self, way: str) -> AlikeLines | None:
        cells = [cell for cell in self._cells[way] if cell[2] in FIGURES]
        once = ("amount", "interstate_minutes") if way and way != self._ways[0] else ()
        figures = {name: position for _, position, name, _ in cells if name not in once}
        are_plain = all(is_plain for *_, is_plain in cells) and not self._given.keys() & set(FIGURES)
        if self._table.name != "usage" or not are_plain or "intrastate_minutes" not in figures:
            return None
        return AlikeLines(self._layout.targets, figures, way, self.lines, self._given.get("bill_date") == NEXT_BILL_DAY)

    def _read_in_full(self, index: int, row: list[str], way: str, alike: AlikeLines | None) -> Entry:
        entry = Entry(index, self._table.name, self)
        try:
            self._read(entry, row, way)
        except LeftOut as why_not:
            entry.leave_out(str(why_not))
        except Refusal as refusal:
            entry.refuse(
                *(
                    Problem(problem.cause, entry.place, self.heading_of(problem.column, way))
                    for problem in refusal.problems
                )
            )
        if alike:
            alike.learn(row, entry)
        return entry

    def _survey(self, question: Topic, kinds: tuple[Kind, ...], cause_of: Callable[[str], str]) -> dict[str, str]:
        """Asks about a column as a whole, since one row cannot show how the others are written."""
        answers = {}
        for target, position in self._positions.items():
            column = self._table.columns.get(target.partition("@")[0])
            if column and column.kind in kinds:
                for (cell,), index in distinct_cells(
                    self._sheet.rows, self._layout.heading_row + 1, [position]
                ).items():
                    if cause := cause_of(cell.strip()):
                        answers[target] = self._asker.ask(
                            question, Problem(cause, self._sheet.place(index), self.heading_of(target))
                        )
                        break
        return answers

    @staticmethod
    def _point_cause(text: str) -> str:
        return (
            f"{text} could mean {text.replace('.', ',')} or a number with decimals." if _POINTED.fullmatch(text) else ""
        )

    @staticmethod
    def _fraction_cause(text: str) -> str:
        if not re.fullmatch(r"0?\.\d*[1-9]\d*", text):
            return ""
        return f"{text} could mean {percent(parse_number(text) * 100)} or {text}%."

    def _overflows(self, index: int, row: list[str]) -> bool:
        widths = self._sheet.widths
        if len(row) > len(self._headings):
            return True
        # Blank cells at the end may have taken up the shift, so look for a number cut at its comma.
        return widths[index] > widths[self._layout.heading_row] and any(
            re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", ",".join(row[position : position + 2]))
            for target, position in self._positions.items()
            if "minutes" in target or target == "quantity"
        )

    def unused_headings(self) -> list[str]:
        return [
            tidy(heading)
            for heading, target in zip(self._headings, self._layout.targets, strict=False)
            if heading.strip() and not target
        ]

    def _read(self, entry: Entry, row: list[str], way: str) -> None:
        texts, problems = self._texts(row, way)
        if way and way != self._ways[0]:
            texts["amount"] = texts["interstate_minutes"] = ""  # they belong to the row once
        measure(entry.line, texts)
        entry.detail = tuple(folded(cell_at(row, position)) for position in self._details)
        if self._table.per_carrier:
            self._split_carrier_label(texts)
        entry.carrier_name = _tidy(texts.get("carrier", ""))
        if "company" in self._table.columns and self._table.record is not Company:
            texts["company"] = self._our_company(entry, texts)
        if (kind := texts.get("factor_type")) and not re.search("pvu|voip", kind, re.I):
            raise LeftOut(f"It reports a {kind}, not a PVU.")
        if self._table.name == "facilities":
            self._check_jurisdiction(entry, texts)
        if way:
            texts["direction"], leading = way, SIDE_BY_SIDE[self._table.name][0]
            others = (self._positions.get(f"{leading}@{other}", len(row)) for other in self._ways)
            if not texts.get(leading) and any(cell_at(row, position) for position in others):
                raise LeftOut(f"The {way} column is blank, and a blank is not zero.")
        if _MARKED.search("".join(texts.values())):
            problems += self._bad_cells(entry, texts, way)
            texts = {name: unguarded(text) for name, text in texts.items()}
        if self._table.name == "usage" and not problems:
            entry.line.ban = _tidy(texts.get("ban", ""))
            entry.line.office = _tidy(" ".join([cell_at(row, position) for position in self._offices]))
            labels = tuple([(name, unguarded(cell_at(row, position))) for name, position in self._labels])
            self.lines.read(entry, texts, labels, way)
        if entry.line.is_interstate:
            # Only its rate is of use.
            with suppress(Refusal):
                self._make_record(entry, texts, problems)
            raise LeftOut("Its jurisdiction is interstate; only intrastate rows count.")
        self._make_record(entry, texts, problems)

    def _bad_cells(self, entry: Entry, texts: dict[str, str], way: str) -> Iterator[Problem]:
        for name, text in texts.items():
            if cause := bad_cell(text):
                if self._asker.ask(Topic.BAD_CELLS, Problem(cause, entry.place, self.heading_of(name, way))):
                    raise LeftOut(f"{self.heading_of(name, way)}: {cause}")
                yield Problem(cause, column=name)

    def _make_record(self, entry: Entry, texts: dict[str, str], problems: list[Problem]) -> None:
        self._name_carrier_and_tariff(texts)
        problems += self._fill_period(texts)
        try:
            entry.record = record_from_text(self._table, texts)
        except Refusal as refusal:
            named = {problem.column for problem in problems}
            named |= {"from", "to", "bill_date"} if "month" in named else set()
            problems += [problem for problem in refusal.problems if problem.column not in named]
        if problems:
            raise Refusal(problems)

    def _texts(self, row: list[str], way: str) -> tuple[dict[str, str], list[Problem]]:
        texts, problems = dict(self._given), []
        width = len(row)
        for target, position, name, is_plain in self._cells[way]:
            cell = row[position] if position < width else ""
            texts[name] = cell.strip()
            if not is_plain or isinstance(cell, Carried):
                texts[name], causes = self._text_of(target, cell)
                problems += [Problem(cause, column=name) for cause in causes]
        return texts, problems

    def _cells_of(self, way: str) -> list[tuple[str, int, str, bool]]:
        """Each target with its position, its column's name, and whether its text is taken as it stands."""
        cells = []
        for target, position in sorted(self._positions.items()):
            name, _, of_way = target.partition("@")
            kind = self._table.columns[name].kind if name in self._table.columns else None
            is_date = kind is Kind.DATE or name == "month"
            asked = target in self._points or target in self._fractions or (is_date and self._dates.day_first)
            if of_way in ("", way):
                cells.append((target, position, name, not asked and kind is not Kind.VERBATIM))
        return cells

    def _text_of(self, target: str, cell: str) -> tuple[str, list[str]]:
        """The cell's text as the answers about its column make it, and what is wrong with it."""
        column = self._table.columns.get(target.partition("@")[0])
        text = str(cell) if column and column.kind is Kind.VERBATIM else cell.strip()
        causes = []
        if text and isinstance(cell, Carried) and (_adds_up(column) if column else target == "amount"):
            causes.append(
                f"{text} is merged over several rows, so it is unclear which it belongs to. Unmerge the cell."
            )
        if text and self._dates.day_first and (column.kind is Kind.DATE if column else target == "month"):
            try:
                bare = unguarded(text)
                text = str(parse_date(bare, True)) if column else " to ".join(map(str, period_in(bare, True)))
            except BadValue as error:
                causes += [] if bad_cell(text) else [str(error)]
        if self._points.get(target) == "thousands":
            text = text.replace(".", "").replace(",", ".")
        elif self._points.get(target) == "" and (cause := self._point_cause(text)):
            causes.append(cause)
        if text and self._fractions.get(target) and not text.endswith("%"):
            with suppress(BadValue):
                value = parse_number(text)
                text = f"{plain(value * 100 if self._fractions[target] == 'fractions' and value <= 1 else value)}%"
        return text, causes

    def _our_company(self, entry: Entry, texts: dict[str, str]) -> str:
        """A carrier's factor sheet lists many companies and states, of which only ours count."""
        if self._only_company and not texts.keys() & {"company", "state", "ocn"}:
            return self._only_company
        names, text, state = self._names, _tidy(unguarded(texts.get("company", ""))), texts.get("state", "")
        state = state if is_state(state) else ""  # “All” or “Wash.” rules nothing out
        ocn = texts.get("ocn", "") if texts.get("cic") or texts.get("carrier") else ""
        many = self._table.name == "letters" and bool(texts.get("state") or ocn)
        company = names.company(text) or (names.company(ocn) if many and ocn else None)
        if (
            "company" not in self._positions
            and many
            and ocn
            and names.knows_company_ocns
            and not names.company(ocn)
            and not names.carrier(ocn)
        ):
            raise LeftOut(f"OCN {parse_code(ocn)} is not one of ours.")
        if not company and not text and "company" not in self._positions:
            ours = [
                known
                for known in names.book.companies.values()
                if not state or state_key(known.state) in ("", state_key(state))
            ]
            if not ours and state:
                raise LeftOut(f"It is for {state}, where we have no company.")
            company = ours[0] if len(ours) == 1 else None
        if company and state and company.state and state_key(state) != state_key(company.state):
            raise LeftOut(f"It is for {state}; {company.company} is in {company.state}.")
        if company or not text or bad_cell(text):
            return company.company if company else text
        similar = names.similar_company(text)
        cause = f"There is no company “{text}” on file." + (f" Is it “{similar}”?" if similar else "")
        if (many and not similar) or self._asker.ask(
            Topic.COMPANIES, Problem(cause, entry.place, self.heading_of("company"))
        ):
            raise LeftOut(f"“{text}” is not one of our companies.")
        return text

    def _check_jurisdiction(self, entry: Entry, texts: dict[str, str]) -> None:
        if "jurisdiction" not in self._positions:
            return
        text = texts["jurisdiction"]
        entry.line.kind = jurisdiction_of(text)
        if entry.line.kind in (TrafficKind.INTERSTATE, TrafficKind.LOCAL):
            raise LeftOut(f"Its jurisdiction is {text}; only intrastate rows count.")
        if not entry.line.kind:
            cause = f"“{text}” is not intrastate, interstate, local or unknown."
            raise Refusal([Problem(cause, column="jurisdiction")])

    def _split_carrier_label(self, texts: dict[str, str]) -> None:
        label = texts.get("cic") or texts.get("carrier", "")
        if (parts := code_and_name(label)) and not self._names.carrier(label):
            texts["cic"], texts["carrier"] = parts

    def _name_carrier_and_tariff(self, texts: dict[str, str]) -> None:
        names = self._names
        if self._table.record is Company:
            texts["tariff"] = names.tariff(texts.get("tariff", ""))
        elif self._table.per_carrier:
            if cic := texts.get("cic", ""):
                texts["cic"] = names.carrier(cic) or cic
            else:
                ocn, name = texts.get("ocn", ""), texts.get("carrier", "")
                texts["cic"] = names.carrier(ocn) or names.carrier(name) or ocn
                if not texts["cic"] and name:
                    if len(name) > 4:
                        raise Refusal(
                            [Problem(f"Unknown carrier: no carrier on file is named “{name}”.", column="carrier")]
                        )
                    texts["cic"] = name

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
