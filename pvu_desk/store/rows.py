"""Writing changes to the tables of the office file."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import msgspec
import sqlalchemy as sa

from pvu_desk.progress import Progress
from pvu_desk.records.book import Change
from pvu_desk.records.tables import Table
from pvu_desk.store.connection import ROWS_AT_A_TIME
from pvu_desk.store.schema import STORED


def write_changes(connection: sa.Connection, changes: Sequence[Change], progress: Progress) -> None:
    """Reports the first half of the progress; the history is the second."""
    removals = [change for change in changes if change.after is None]
    updates = [change for change in changes if change.before and change.after]
    additions = [change for change in changes if change.before is None]
    # A record may take a key that another one gives up. No order of updates suits every such chain.
    given_up = {
        (change.table, change.table.key(change.before)) for change in updates if change.before and _moves(change)
    }
    chained = [change for change in updates if (change.table, change.table.key(change.record)) in given_up]
    if chained:
        updates = [change for change in updates if change not in chained]
        removals += chained
        additions += chained
    done = 0
    # Removals first and additions last, so that a key is free before it is taken again.
    for write, group in ((_delete, removals), (_update, updates), (_insert, additions)):
        for table, batch in _batches(group):
            progress(done, 2 * len(changes))
            write(connection, table, batch)
            done += len(batch)


def highest_credit_number(connection: sa.Connection, setting: str) -> int:
    """Or the value of that setting, if it is higher. It reads a file of any format."""
    credits, settings = STORED["credits"], STORED["settings"]
    issued = connection.scalar(sa.select(sa.func.max(credits.c.number)))
    noted = connection.scalar(sa.select(settings.c.value).where(settings.c.setting == setting))
    return max(int(issued or 0), int(noted or 0))


def _moves(change: Change) -> bool:
    return bool(change.before and change.table.key(change.before) != change.table.key(change.record))


def _batches(changes: Sequence[Change]) -> list[tuple[Table, list[Change]]]:
    by_table: dict[Table, list[Change]] = defaultdict(list)
    for change in changes:
        by_table[change.table].append(change)
    return [
        (table, group[start : start + ROWS_AT_A_TIME])
        for table, group in by_table.items()
        for start in range(0, len(group), ROWS_AT_A_TIME)
    ]


def _insert(connection: sa.Connection, table: Table, batch: list[Change]) -> None:
    connection.execute(sa.insert(STORED[table.name]), msgspec.to_builtins([change.after for change in batch]))


def _update(connection: sa.Connection, table: Table, batch: list[Change]) -> None:
    values = [msgspec.to_builtins(change.after) | _old_key(table, change) for change in batch]
    connection.execute(sa.update(STORED[table.name]).where(_has_old_key(table)), values)


def _delete(connection: sa.Connection, table: Table, batch: list[Change]) -> None:
    keys = [_old_key(table, change) for change in batch]
    connection.execute(sa.delete(STORED[table.name]).where(_has_old_key(table)), keys)


def _has_old_key(table: Table) -> sa.ColumnElement[bool]:
    return sa.and_(*(STORED[table.name].c[name] == sa.bindparam(f"old_{name}") for name in table.key_attributes))


def _old_key(table: Table, change: Change) -> dict[str, Any]:
    return {f"old_{name}": msgspec.to_builtins(getattr(change.before, name)) for name in table.key_attributes}
