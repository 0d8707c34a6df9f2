"""The first format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

# Each table's key, then its columns. A column is required text unless marked: # integer, * bytes, ? may be null.
TABLES = {
    "tariffs": ("tariff", "tariff definition"),
    "documents": ("sha256", "sha256 filename"),
    "companies": (
        "company",
        "company tariff method bill_day# address city state zip ocn phone email signer signer_title logo "
        "preprinted# address_right? address_down? short_window# later_reach# later_default# round_pvu# "
        "rolling_year# lower_rate# back_billing_months#? revenue_account receivable_account",
    ),
    "carriers": ("cic", "cic carrier ocn acna ban attention address city state zip"),
    "pvut": ("company cic direction start", "company direction start pvut# cic basis study#?"),
    "rates": (
        "company cic direction element start",
        "company direction element unit start intrastate interstate miles? cic",
    ),
    "letters": (
        "company cic direction received",
        "company cic direction received pvuc# sent? basis piu? data_through? support# explanation accept_from? "
        "corrects? reason document",
    ),
    "usage": (
        "company cic direction bill_date start end",
        "company cic direction bill_date start end intrastate_minutes unknown_minutes? piu? ip_minutes? "
        "billed_pvu? study#?",
    ),
    "facilities": (
        "company cic element bill_date start end",
        "company cic bill_date start end element quantity piu? billed_pvu?",
    ),
    "agreements": ("company cic direction start", "company cic direction start terms end? pvu? reference"),
    "events": (
        "company cic direction date event side",
        "company cic direction date event pvuc#? retroactive# independent# auditor_requested# side contests? "
        "ground_data# ground_market# amount? note over_limit_reason",
    ),
    "credits": ("number", "number# company cic date kind amount reverses#? reason basis"),
    "credit_lines": (
        "number line",
        "number# line# company cic kind direction bill_date amount start? end? period_days#? element units? "
        "ip_minutes? pvuc#? pvut#? pvu? billed_pvu? voip_due? voip_billed? multiplier? intrastate? interstate? "
        "source cause",
    ),
    "postings": ("number", "number# company cic bill_date invoice"),
    "notices": (
        "number",
        "number# company cic direction kind date pdf certified# article article_unchecked# mailed? delivered? "
        "returned? receipt",
    ),
    "studies": ("number", "number# company date source records# left_out"),
    "study_totals": (
        "number cic direction start",
        "number# company cic direction start end calls# intrastate_minutes# ip_minutes# unknown_minutes# "
        "interstate_minutes# all_ip_minutes# unsignaled_calls# samples",
    ),
    "wording": ("kind", "kind wording"),
    "settings": ("setting", "setting value"),
    "contents": ("sha256", "sha256 content*"),
    "actions": ("id", "id# at who label size# undoes#?"),
    "changes": ("action position", "action# position# table_name before? after?"),
}


def upgrade() -> None:
    op.execute("PRAGMA application_id = 0x50565544")
    for name, (key, columns) in TABLES.items():
        op.create_table(name, *map(_column, columns.split()), sa.PrimaryKeyConstraint(*key.split()))
    for name in ("actions", "changes", "contents"):
        _forbid(name, "UPDATE", "1", "history and kept documents are only ever added to")
        _forbid(name, "DELETE", "1", "history and kept documents are only ever added to")
    for name in ("credits", "credit_lines"):
        # Only the names may change, so that a company or carrier can be renamed.
        frozen = {column.rstrip("#?") for column in TABLES[name][1].split()} - {"company", "cic"}
        changed = " OR ".join(f'OLD."{column}" IS NOT NEW."{column}"' for column in sorted(frozen))
        _forbid(name, "UPDATE", changed, "an issued credit is frozen")
        _forbid(name, "DELETE", "1", "an issued credit is frozen")
    _forbid("notices", "UPDATE", "OLD.pdf IS NOT NEW.pdf", "a notice is kept as it was sent")
    _forbid("notices", "DELETE", "OLD.mailed IS NOT NULL", "a mailed notice is kept")


def _column(marked: str) -> sa.Column[Any]:
    kind = sa.Integer if "#" in marked else sa.LargeBinary if "*" in marked else sa.Text
    return sa.Column(marked.rstrip("#*?"), kind, nullable="?" in marked, autoincrement=False)


def _forbid(table: str, verb: str, when: str, message: str) -> None:
    op.execute(
        f"CREATE TRIGGER {table}_no_{verb.lower()} BEFORE {verb} ON {table} WHEN {when} "
        f"BEGIN SELECT RAISE(ABORT, '{message}'); END"
    )
