"""The bytes of kept documents, each under its SHA-256 fingerprint."""

import hashlib
from collections.abc import Mapping

import sqlalchemy as sa

from pvu_desk.store.schema import STORED, contents, sqlite_master

_TRIGGER = "contents_no_update"


def matches(digest: str, content: bytes | None) -> bool:
    return content is not None and hashlib.sha256(content).hexdigest() == digest


def read_content(connection: sa.Connection, digest: str) -> bytes | None:
    # Cast, since damage may have turned the bytes into text.
    return connection.scalar(sa.select(sa.cast(contents.c.content, sa.LargeBinary)).where(contents.c.sha256 == digest))


def write_contents(connection: sa.Connection, new: Mapping[str, bytes]) -> None:
    """What is on file is never written over, except a damaged document by a sound copy."""
    for digest, content in new.items():
        on_file = read_content(connection, digest)
        if on_file is None:
            connection.execute(sa.insert(contents).values(sha256=digest, content=content))
        elif on_file != content and matches(digest, content):
            trigger = connection.execute(sa.select(sqlite_master.c.sql).where(sqlite_master.c.name == _TRIGGER))
            create_trigger = trigger.scalar_one()
            connection.exec_driver_sql(f"DROP TRIGGER {_TRIGGER}")
            connection.execute(sa.update(contents).where(contents.c.sha256 == digest).values(content=content))
            connection.exec_driver_sql(create_trigger)


def damaged_digests(connection: sa.Connection) -> list[str]:
    digests = connection.scalars(sa.select(STORED["documents"].c.sha256)).all()
    return [digest for digest in digests if not matches(digest, read_content(connection, digest))]
