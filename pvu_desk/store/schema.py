"""The tables of an office file, as the migrations build them. Those that hold records follow from the records."""

import sqlalchemy as sa

from pvu_desk.records.columns import Kind
from pvu_desk.records.tables import TABLES, Table

APPLICATION_ID = 0x50565544  # "PVUD"
# Every format so far, oldest first. Named here so that opening a current file need not load Alembic.
FORMATS = ("0001", "0002", "0003")
_INTEGER_KINDS = (Kind.COUNT, Kind.WHOLE_PERCENT, Kind.FLAG)

metadata = sa.MetaData()


def _stored(table: Table) -> sa.Table:
    # Dates and decimals are exact text, never REAL.
    columns = [
        sa.Column(
            column.attribute,
            sa.Integer if column.kind in _INTEGER_KINDS else sa.Text,
            nullable=not column.required and column.default is None,
            autoincrement=False,
        )
        for column in table.columns.values()
    ]
    return sa.Table(table.name, metadata, *columns, sa.PrimaryKeyConstraint(*table.key_attributes))


STORED = {name: _stored(table) for name, table in TABLES.items()}

contents = sa.Table(
    "contents",
    metadata,
    sa.Column("sha256", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
actions = sa.Table(
    "actions",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("at", sa.Text, nullable=False),
    sa.Column("who", sa.Text, nullable=False),
    sa.Column("label", sa.Text, nullable=False),
    sa.Column("size", sa.Integer, nullable=False),
    sa.Column("undoes", sa.Integer),
)
changes = sa.Table(
    "changes",
    metadata,
    sa.Column("action", sa.Integer, primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("table_name", sa.Text, nullable=False),
    sa.Column("before", sa.Text),
    sa.Column("after", sa.Text),
)

# These two belong to Alembic and to SQLite, so they stay out of the metadata.
alembic_version = sa.table("alembic_version", sa.column("version_num"))
sqlite_master = sa.table("sqlite_master", sa.column("name"), sa.column("sql"))
