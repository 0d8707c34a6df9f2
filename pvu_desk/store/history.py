"""Who changed what, when, from what to what. Triggers in the file let it only be added to."""

import getpass
import platform
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import msgspec

from pvu_desk.progress import Progress
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Record
from pvu_desk.records.kept import Notice
from pvu_desk.records.tables import TABLE_OF, TABLES
from pvu_desk.store.connection import Damaged, transaction
from pvu_desk.store.fetching import last_action_id
from pvu_desk.store.rows import BATCH, insert_columns


class Action(msgspec.Struct, frozen=True, array_like=True):
    id: int
    at: datetime
    who: str
    label: str
    size: int
    undoes: int | None


_ACTION_COLUMNS = ", ".join(Action.__struct_fields__)


def current_user() -> str:
    try:
        name = getpass.getuser()
    except (OSError, KeyError, ImportError):
        name = "someone"
    return f"{name} on {platform.node()}"


def append_action(
    connection: sqlite3.Connection, label: str, changes: Sequence[Change], undoes: int | None, progress: Progress
) -> int:
    action = last_action_id(connection) + 1
    at = datetime.now().astimezone().isoformat(timespec="seconds")
    connection.execute(
        f"INSERT INTO actions ({_ACTION_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)",
        (action, at, current_user(), label, len(changes), undoes),
    )
    for start in range(0, len(changes), BATCH):
        progress(len(changes) + start, 2 * len(changes))
        batch = changes[start : start + BATCH]
        columns: dict[str, Sequence[object]] = {
            "action": [action] * len(batch),
            "position": range(start, start + len(batch)),
            "table_name": [TABLE_OF[type(change.after or change.before)].name for change in batch],
            "before": _encoded([change.before for change in batch]),
            "after": _encoded([change.after for change in batch]),
        }
        insert_columns(connection, "changes", columns)
    return action


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with transaction(path) as connection:
            yield connection
    except (msgspec.DecodeError, UnicodeError, KeyError, TypeError):
        raise Damaged(f"{path} is damaged: an entry of its history cannot be read.") from None


def read_actions(connection: sqlite3.Connection) -> list[Action]:
    rows = connection.execute(f"SELECT {_ACTION_COLUMNS} FROM actions ORDER BY id DESC")
    return msgspec.convert(rows.fetchall(), list[Action])


def read_changes(connection: sqlite3.Connection, action: int, most: int | None = None) -> list[Change]:
    query = "SELECT table_name, [before], [after] FROM changes WHERE [action] = ? ORDER BY position LIMIT ?"
    return [
        Change(*(text and msgspec.json.decode(text, type=TABLES[table].record) for text in states))
        for table, *states in connection.execute(query, (action, -1 if most is None else most))
    ]


def read_notices(connection: sqlite3.Connection) -> list[Notice]:
    """Every state in which a notice has ever been on file."""
    query = "SELECT [after] FROM changes WHERE table_name = 'notices' AND [after] IS NOT NULL"
    return [msgspec.json.decode(text, type=Notice) for (text,) in connection.execute(query)]


def _encoded(records: list[Record | None]) -> list[str | None]:
    encode = msgspec.json.Encoder().encode
    return [None if record is None else encode(record).decode() for record in records]
