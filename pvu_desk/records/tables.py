"""The office's tables: their public names, their columns and the columns that identify a row."""

from collections.abc import Callable
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Any

import msgspec
from msgspec.structs import replace

from pvu_desk.display import short_date
from pvu_desk.records import facts, kept
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import Record

Key = Any


class Table:
    def __init__(self, name: str, noun: str, record: type[Record], key: tuple[str, ...], entered: bool = False) -> None:
        self.name = name
        self.noun = noun
        self.record: Any = record
        self.key_attributes = key
        self.key: Callable[[Record], Key] = attrgetter(*self.key_attributes)
        self.entered = entered  # typed or imported by the clerk, as against made by the program
        self.per_carrier = {"company", "cic"} <= set(record.__struct_fields__)

    def __repr__(self) -> str:
        return f"Table({self.name})"

    @cached_property
    def columns(self) -> dict[str, Column]:
        """By public heading."""
        columns = {}
        for field in msgspec.structs.fields(self.record):
            declared: Column = field.type.__metadata__[0]
            column = replace(
                declared,
                name=declared.name or field.name,
                attribute=field.name,
                required=field.required,
                default=None if field.required else field.default,
            )
            columns[column.name] = column
        return columns

    def columns_of_kind(self, kind: Kind) -> list[Column]:
        return [column for column in self.columns.values() if column.kind is kind]

    def describe(self, record: Record) -> str:
        """Names one record for a message: “letter (Cedar, 0901, terminating, Apr 2, 2012)”."""
        values = (getattr(record, attribute) for attribute in self.key_attributes)
        words = [short_date(value) if isinstance(value, date) else str(value) for value in values if value != ""]
        return f"{self.noun} ({', '.join(words)})"


TABLES = {
    table.name: table
    for table in (
        Table("tariffs", "tariff", kept.OwnTariff, key=("tariff",)),
        Table("documents", "document", kept.Document, key=("sha256",)),
        Table("companies", "company", facts.Company, key=("company",), entered=True),
        Table("carriers", "carrier", facts.Carrier, key=("cic",), entered=True),
        Table("accounts", "account", facts.BillingAccount, key=("company", "cic"), entered=True),
        Table("pvut", "PVUT", facts.Pvut, key=("company", "cic", "direction", "start"), entered=True),
        Table(
            "rates",
            "rate",
            facts.Rate,
            key=("company", "cic", "direction", "service", "element", "route", "start"),
            entered=True,
        ),
        Table("letters", "letter", facts.Letter, key=("company", "cic", "direction", "received"), entered=True),
        Table(
            "usage",
            "bill",
            facts.Usage,
            key=("company", "cic", "direction", "bill_date", "start", "end", "service", "element", "route"),
            entered=True,
        ),
        Table(
            "facilities",
            "facility",
            facts.Facility,
            key=("company", "cic", "element", "bill_date", "start", "end"),
            entered=True,
        ),
        Table("agreements", "agreement", facts.Agreement, key=("company", "cic", "direction", "start"), entered=True),
        Table(
            "events", "step", facts.Event, key=("company", "cic", "direction", "date", "event", "side"), entered=True
        ),
        Table("claims", "claim", facts.Claim, key=("company", "cic", "claim"), entered=True),
        Table("credits", "credit", kept.Credit, key=("number",)),
        Table("credit_lines", "credit line", kept.CreditLine, key=("number", "line")),
        Table("postings", "bill date of the credit", kept.Posting, key=("number",)),
        Table("notices", "notice", kept.Notice, key=("number",)),
        Table("studies", "call study", kept.Study, key=("number",)),
        Table("study_totals", "call study total", kept.StudyTotal, key=("number", "cic", "direction", "start")),
        Table("wording", "wording", kept.Wording, key=("kind",)),
        Table("settings", "setting", kept.Setting, key=("setting",)),
    )
}
TABLE_OF: dict[type, Table] = {table.record: table for table in TABLES.values()}
# The tables that the clerk enters, as the window names them and in the order that it lists them.
TABLE_TITLES = {
    "usage": "Bills (minutes)",
    "letters": "Letters (factors)",
    "carriers": "Carriers",
    "rates": "Rates",
    "pvut": "Our PVUT",
    "facilities": "Facilities",
    "agreements": "Interconnection agreements",
    "events": "Steps of disputes",
    "claims": "Carriers' claims",
    "companies": "Companies",
    "accounts": "BANs by company",
}


def table_of(record: Record) -> Table:
    return TABLE_OF[type(record)]


def describe(record: Record) -> str:
    return table_of(record).describe(record)
