"""Values for the columns that a sheet lacks: those that the clerk gave, and those of the report's title."""

from contextlib import suppress
from datetime import date

from pvu_desk.display import date_span
from pvu_desk.intake.names import Names
from pvu_desk.intake.tables.date_order import DateOrder, period_in
from pvu_desk.intake.tables.layout import company_of_title
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.intake.tables.source import Source
from pvu_desk.intake.tables.targets import Target
from pvu_desk.intake.tables.titles import PERIOD_COLUMNS, Rows, read_title
from pvu_desk.problems import Problem
from pvu_desk.records.values import BadValue, parse_date

NEXT_BILL_DAY = "next bill day"  # a given bill date: the company's first after each period
MONTH_BEFORE = "month before"  # a given usage month: the one before each bill's date
_DATES = {"bill date": ("bill_date",), "usage period": PERIOD_COLUMNS}
_OF_ONE_BILL = ("bill_date", *PERIOD_COLUMNS, "cic", "carrier", "invoice")
_CARRIER = ("cic", "carrier")


class GivenValues:
    """The title outranks a rule such as `MONTH_BEFORE`. A date that was typed against it is a question."""

    def __init__(self, source: Source, names: Names, asker: Asker, dates: DateOrder) -> None:
        self._source, self._asker, self._day_first = source, asker, dates.day_first
        layout = source.layout
        self._typed = {
            name: text for name, text in layout.given.items() if text and Target(name) not in source.positions
        }
        self._title = self._in_iso_form(
            {name: text for name, text in layout.from_title.items() if name in _OF_ONE_BILL}
        )
        self._followed = set(self._title)
        self.problems: list[Problem] = []
        for subject, columns in _DATES.items():
            self._settle(subject, columns)
        self.warnings = self._settle_company(names)
        self.values = self._title | self._typed

    def follow(self, rows: Rows) -> bool:
        """Takes in a title further down, as in a file of several reports. True if that changes a value."""
        found = self._in_iso_form(read_title(rows))
        period = {name: found.pop(name) for name in PERIOD_COLUMNS if name in found}
        title = dict(self._title)
        is_new_month = "bill_date" in self._followed and found.get("bill_date") not in (None, title.get("bill_date"))
        carrier = {name: found.pop(name) for name in _CARRIER if name in found}
        is_new_carrier = bool(self._followed & set(_CARRIER)) and not carrier.items() <= title.items()
        # What the new title leaves unsaid is then missing, rather than that of the last bill.
        if is_new_month or is_new_carrier:
            title.pop("invoice", None)
        if is_new_carrier:
            title = {name: text for name, text in title.items() if name not in _CARRIER} | carrier
        if self._followed & set(PERIOD_COLUMNS) and (period or is_new_month):
            title = {name: text for name, text in title.items() if name not in PERIOD_COLUMNS} | period
        title |= {name: text for name, text in found.items() if name in self._followed}
        is_changed, self._title = title != self._title, title
        self.values = title | self._typed
        return is_changed

    def _settle(self, subject: str, columns: tuple[str, ...]) -> None:
        titled, typed = (
            _days({name: values[name] for name in columns if name in values}) for values in (self._title, self._typed)
        )
        if not titled:
            return
        answer = "title"
        if typed and typed != titled:
            cause = f"It gives the {subject} as {date_span(*titled)}, but {date_span(*typed)} was typed."
            problem = Problem(cause, self._source.sheet.title_place)
            if not (answer := self._asker.ask(Topic.TITLE_DATE, problem)):
                self.problems.append(problem)
        for name in columns:
            if answer == "typed":
                self._title.pop(name, None)
                self._followed.discard(name)
            elif typed or self._typed.get(name) in (NEXT_BILL_DAY, MONTH_BEFORE):
                self._typed.pop(name, None)

    def _settle_company(self, names: Names) -> list[Problem]:
        """The title chooses among our companies, unless the clerk has. Returns a warning if it names another."""
        layout, companies = self._source.layout, list(names.book.companies.values())
        if "company" in self._source.names:
            return []
        titled, ocn = company_of_title(layout, names), layout.title.get("company_ocn")
        chosen = names.company(self._typed.get("company", "")) or (companies[0] if len(companies) == 1 else None)
        if titled and not chosen:
            self._typed.setdefault("company", titled.company)
        elif chosen and ((titled and titled != chosen) or (ocn and chosen.ocn not in ("", ocn))):
            whose = titled.company if titled and titled != chosen else f"OCN {ocn}"
            cause = f"It is a report of {whose}, but its bills are taken as those of {chosen.company}."
            return [Problem(cause, self._source.sheet.title_place)]
        return []

    def _in_iso_form(self, title: dict[str, str]) -> dict[str, str]:
        """A date that cannot be read stays as it is, and each row then says so."""
        values = dict(title)
        for name in title.keys() & {"bill_date", "from", "to"}:
            with suppress(BadValue):
                values[name] = str(parse_date(title[name], self._day_first))
        return values


def _days(texts: dict[str, str]) -> tuple[date, date] | None:
    """The first and last day that a bill date, a month, or two dates stand for."""
    with suppress(BadValue, KeyError):
        if "bill_date" in texts:
            return parse_date(texts["bill_date"]), parse_date(texts["bill_date"])
        if "from" in texts and "to" in texts:
            return parse_date(texts["from"]), parse_date(texts["to"])
        return period_in(texts["month"], day_first=False)
    return None
