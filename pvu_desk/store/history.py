"""Who changed what, when, from what to what. Triggers in the file let it only be added to."""

import getpass
import platform
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import msgspec
import sqlalchemy as sa

from pvu_desk.progress import Progress
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Record
from pvu_desk.records.tables import TABLE_OF, TABLES
from pvu_desk.store import schema
from pvu_desk.store.connection import ROWS_AT_A_TIME, Damaged, transaction

R = TypeVar("R", bound=Record)


class Action(msgspec.Struct, frozen=True):
    """One entry of the history: all that one save changed."""

    id: int
    at: datetime
    who: str
    label: str
    size: int
    undoes: int | None


def current_user() -> str:
    try:
        name = getpass.getuser()
    except (OSError, KeyError, ImportError):
        name = "someone"
    return f"{name} on {platform.node()}"


def last_action_id(connection: sa.Connection) -> int:
    return int(connection.scalar(sa.select(sa.func.max(schema.actions.c.id))) or 0)


def append_action(
    connection: sa.Connection, label: str, changes: Sequence[Change], undoes: int | None, progress: Progress
) -> int:
    action = last_action_id(connection) + 1
    at = datetime.now().astimezone().isoformat(timespec="seconds")
    connection.execute(
        sa.insert(schema.actions),
        {"id": action, "at": at, "who": current_user(), "label": label, "size": len(changes), "undoes": undoes},
    )
    for start in range(0, len(changes), ROWS_AT_A_TIME):
        progress(len(changes) + start, 2 * len(changes))
        rows = [
            {
                "action": action,
                "position": position,
                "table_name": change.table.name,
                "before": _encoded(change.before),
                "after": _encoded(change.after),
            }
            for position, change in enumerate(changes[start : start + ROWS_AT_A_TIME], start)
        ]
        connection.execute(sa.insert(schema.changes), rows)
    return action


@contextmanager
def reading(path: Path) -> Iterator[sa.Connection]:
    try:
        with transaction(path) as connection:
            yield connection
    except (msgspec.DecodeError, UnicodeError, KeyError, TypeError):
        raise Damaged(f"{path} is damaged: an entry of its history cannot be read.") from None


def read_actions(connection: sa.Connection) -> list[Action]:
    rows = connection.execute(sa.select(schema.actions).order_by(schema.actions.c.id.desc())).all()
    return msgspec.convert(rows, list[Action], from_attributes=True)


def read_changes(connection: sa.Connection, action: int, most: int | None = None) -> list[Change]:
    changes = schema.changes.c
    query = sa.select(changes.table_name, changes.before, changes.after).where(changes.action == action)
    rows = connection.execute(query.order_by(changes.position).limit(most)).all()
    return [Change(_decoded(table, before), _decoded(table, after)) for table, before, after in rows]


def read_past_states(connection: sa.Connection, record_type: type[R]) -> list[R]:
    """Every state in which a record of this type has ever been on file."""
    changes = schema.changes.c
    query = sa.select(changes.after).where(changes.table_name == TABLE_OF[record_type].name, changes.after.is_not(None))
    return [msgspec.json.decode(text, type=record_type) for text in connection.scalars(query).all()]


def _encoded(record: Record | None) -> str | None:
    return None if record is None else msgspec.json.encode(record).decode()


def _decoded(table: str, text: str | None) -> Record | None:
    return None if text is None else msgspec.json.decode(text, type=TABLES[table].record)
