"""Adding, changing or removing any record."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted
from pvu_desk.gui.common.buttons import Buttons
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.confirming import ask_before_clawback, confirm_change
from pvu_desk.gui.editing.preview_card import preview_card_for
from pvu_desk.gui.widgets.basics import STRETCH, column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import RecordForm
from pvu_desk.gui.widgets.prompts import confirm, present
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.editing import changes_to_remove, changes_to_save, dependents, remove_records, save_record
from pvu_desk.office.previews import BEARING_ON_CREDITS
from pvu_desk.records.book import Book, Change
from pvu_desk.records.facts import Company, Facility, Pvut, Rate, Record, Usage
from pvu_desk.records.kept import Notice
from pvu_desk.records.tables import TABLES, Table, describe
from pvu_desk.rules.dates import DAY, add_months, first_bill_from, month_end
from pvu_desk.rules.rating.rate_gaps import possible_gaps
from pvu_desk.vocabulary import Direction


class RecordDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        table: Table,
        record: Record | None,
        *,
        names: Sequence[str],
        defaults: Mapping[str, Any],
        title: str,
        then: Callable[[Any], object] | None,
    ) -> None:
        super().__init__(parent, title or f"{'Change' if record else 'Add'} {table.noun}")
        self._session = session
        self._record = record
        self._then = then
        self.form = RecordForm(table, names, session.book, lambda: session.as_of)
        self.forms = [self.form]
        if record:
            self.form.load(record)
        elif table.per_carrier:
            company = defaults.get("company", session.likely_company)
            self.form.set({"company": company, **_usual_values(session, table, company)})
        self.form.set(defaults)
        if table.per_carrier and "company" in names:
            self.form.show_row("company", len(session.book.companies) > 1)
        buttons = [self.step("Save", lambda: self._save_then(self._close))]
        if record is None and table.entered and then is None:
            buttons.append(self.step("Save and add &another", lambda: self._save_then(self._start_next), primary=False))
        self.preview_card = preview_card_for(self.form, session, table, self._changes)
        self.arrange(column(self.form, STRETCH), buttons, pinned=self.preview_card)
        if isinstance(record, Notice) and (record.mailed or record.certified):
            self.form["delivered" if record.mailed else "article"].widget.setFocus()

    def _changes(self) -> list[Change]:
        return changes_to_save(self._session.book, self.form.record(), self._record, self.form.attachments())

    def _save_then(self, afterward: Callable[[Any], object]) -> None:
        def save() -> None:
            done = f"Saved the {describe(record)}."
            session.act(self, lambda _: save_record(session.office, record, self._record, attachments), done)
            afterward(record)

        session, record, attachments = self._session, self.form.record(), self.form.attachments()
        if record == self._record:
            save()
            return
        changes = self._changes()
        session.office.preview(changes)
        ask_before_clawback(self, session, changes, save)

    def _close(self, record: Any) -> None:
        self.accept()
        if self._then:
            self._then(record)

    def _start_next(self, record: Any) -> None:
        kept = (
            "company",
            "direction",
            "unit",
            "from",
            "to",
            "bill_date",
            *(["cic"] if self.form.table.per_carrier else []),
        )
        self.form.set({name: None for name in self.form.fields if name not in kept})
        if isinstance(record, Usage | Facility):
            start = record.end + DAY
            self.form.set(
                {
                    "from": start,
                    "to": add_months(start, 1) - DAY,
                    "bill_date": add_months(record.bill_date, 1),
                    "piu": record.piu,
                }
            )
        next(field for name, field in self.form.fields.items() if name not in kept).widget.setFocus()


def _usual_values(session: Session, table: Table, name: str) -> dict[str, Any]:
    company = session.book.companies.get(name)
    if company and table.record in (Usage, Facility):
        bill_date = first_bill_from(add_months(session.as_of, -1) + DAY, company.bill_day)
        start = add_months(bill_date, -1, 1)
        return {"bill_date": bill_date, "from": start, "to": month_end(start)}
    if company and table.record is Pvut:
        return {"direction": session.book.tariff_of(company.company).factor_directions[-1], "from": session.as_of}
    if company and table.record is Rate:
        return _usual_rate(session.book, company)
    return {"direction": Direction.BOTH}


def _usual_rate(book: Book, company: Company) -> dict[str, Any]:
    """The latest direction and dates in which a gap can exist. The day on which a rate changed is never guessed."""
    tariff = book.tariff_of(company.company)
    gaps = possible_gaps(company, tariff) or possible_gaps(replace(company, books_from=None), tariff)
    if not gaps:
        return {"direction": Direction.TERMINATING}
    gap = gaps[-1]
    has_rates = any(rate.direction in (gap.direction, Direction.BOTH) for rate in book.filed(Rate, company.company, ""))
    return {"direction": gap.direction, "from": None if has_rates else gap.start, "to": gap.end}


def edit_record(
    parent: QWidget,
    session: Session,
    table: str,
    record: Record | None = None,
    names: Sequence[str] = (),
    defaults: Mapping[str, Any] | None = None,
    title: str = "",
    then: Callable[[Any], object] | None = None,
) -> None:
    session.office.require_writable()
    names = names or [name for name in TABLES[table].columns if name not in ("study", "resembles")]
    present(
        RecordDialog(
            parent, session, TABLES[table], record, names=names, defaults=defaults or {}, title=title, then=then
        )
    )


def remove(parent: QWidget, session: Session, records: Sequence[Record]) -> None:
    session.office.require_writable()
    what = f"the {describe(records[0])}" if len(records) == 1 else f"these {len(records):,} rows"
    others = sum(len(dependents(session.book, record)) for record in records)
    also = f", with its {counted(others, 'other record')}" if others else ""
    changes = changes_to_remove(session.book, records)
    run_task(parent, "Checking…", lambda _: session.office.preview(changes))
    question = f"Remove {what}{also}? You can undo this with Ctrl+Z or from History."
    choices: Buttons = {
        "Remove": lambda: session.act(
            parent, lambda _: remove_records(session.office, records), "Removed. Ctrl+Z undoes it."
        )
    }
    if any(type(change.record) in BEARING_ON_CREDITS for change in changes):
        confirm_change(parent, session, changes, question, choices)
    else:
        confirm(parent, question, choices)
