"""Records that are filed together."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pvu_desk.records.facts import Record
from pvu_desk.records.tables import Table

R = TypeVar("R", bound=Record)
# A company's name and a CIC. A blank CIC holds the rates and PVUTs that serve every carrier.
AccountKey = tuple[str, str]
Records = tuple[Any, ...]


class Batch:
    """One account's records in a table, in the order of their keys, or a whole table that is not by carrier.

    They are made on first use, so that a large office can open before all of its bills are.
    """

    def __init__(
        self, table: Table, account: AccountKey | None, size: int, source: Records | Callable[[], Records]
    ) -> None:
        self.table, self.account, self.size, self._source = table, account, size, source

    def records(self) -> Records:
        source = self._source
        if callable(source):
            source = self._source = source()
        return source


Folder = Mapping[type, Batch]


def records_in(folder: Folder, record_type: type[R]) -> tuple[R, ...]:
    return folder[record_type].records() if record_type in folder else ()
