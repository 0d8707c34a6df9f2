"""The factor sheet for the billing system's next run."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from pvu_desk.display import short_date
from pvu_desk.documents.exports.tables_csv import csv_for_excel
from pvu_desk.documents.workbooks.spreadsheet import SheetColumn, SheetPlan, fraction, write_workbook
from pvu_desk.rules.factors.bill_run import BillRunFactor, ToDo
from pvu_desk.safe_files import export_bytes

_COLUMNS = (
    SheetColumn("Company", 19, "wrap"),
    SheetColumn("CIC", 6.5),
    SheetColumn("Carrier", 28, "wrap"),
    SheetColumn("BAN", 14),
    SheetColumn("Direction", 13),
    SheetColumn("PVU", 9, "percent bold"),
    SheetColumn("PVUC", 8, "percent"),
    SheetColumn("PVUT", 8, "percent"),
    SheetColumn("To do", 9, "text bold"),
    SheetColumn("From bill", 11, "date"),
    SheetColumn("Next bill", 11, "date"),
    SheetColumn("PVU on the last bill", 11, "percent"),
    SheetColumn("What changed", 31, "wrap"),
)
_CSV_HEADINGS = (
    "company",
    "cic",
    "carrier",
    "ban",
    "direction",
    "pvu",
    "from_bill",
    "next_bill",
    "previous_pvu",
    "change",
    "pvuc",
    "pvut",
    "to_do",
)


def write_factor_sheet(path: Path, factors: Sequence[BillRunFactor], as_of: date) -> None:
    """CSV if the name ends so, with percentages as 0 to 100; otherwise Excel."""
    factors = sorted(factors, key=lambda row: (list(ToDo).index(row.to_do), not row.pvu))
    if path.suffix.lower() == ".csv":
        cells = (_cells(row, lambda value: value) for row in factors)
        export_bytes(path, csv_for_excel([_CSV_HEADINGS, *([*row[:6], *row[9:], *row[6:9]] for row in cells)]))
    else:
        subtitle = (
            f"As of {short_date(as_of)}. The rows to change come first; an optional change moves no money. A blank PVU "
            "means no VoIP share."
        )
        rows = [_cells(row, fraction) for row in factors]
        plan = SheetPlan("Factors", "PVU factors for the next bill run", subtitle, _COLUMNS, rows, filtered=True)
        write_workbook(path, [plan])


def _cells(row: BillRunFactor, percentage: Callable[[Decimal | int | None], object]) -> Sequence[object]:
    """In the workbook's order. The CSV has PVUC, PVUT and To do at its end."""
    factor, is_known = row.factor, row.to_do is not ToDo.LEAVE
    return (
        row.company,
        row.carrier.cic,
        row.carrier.carrier,
        row.ban,
        row.direction,
        percentage(row.pvu),
        percentage(factor.pvuc if factor.pvuc_source and is_known else None),
        percentage(factor.pvut if factor.uses_pvut and is_known else None),
        row.to_do.value,
        row.since if row.has_start else None,
        row.next_bill,
        percentage(row.previous),
        row.change,
    )
