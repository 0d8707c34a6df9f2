"""Invoice numbers, and carriers' claims."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for table in ("usage", "facilities", "credit_lines"):
        op.add_column(table, sa.Column("invoice", sa.Text, nullable=False, server_default=""))
    op.execute(
        "CREATE TRIGGER credit_lines_invoice_no_update BEFORE UPDATE ON credit_lines "
        "WHEN OLD.invoice IS NOT NEW.invoice BEGIN SELECT RAISE(ABORT, 'an issued credit is frozen'); END"
    )
    required = ("company", "cic", "claim", "received", "first_bill", "last_bill", "claimed")
    op.create_table(
        "claims",
        *(sa.Column(name, sa.Text, nullable=False) for name in required),
        *(sa.Column(name, sa.Text) for name in ("withheld", "answer_by", "answered", "closed")),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("note", "document")),
        sa.PrimaryKeyConstraint("company", "cic", "claim"),
    )
