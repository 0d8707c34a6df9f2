"""For any office and any change, by any way in, the preview is what saving does, and the screens agree."""

import csv
import random
from contextlib import suppress
from decimal import Decimal

import pytest

from pvu_desk.display import a_credit_or_charge, dollars, percent, short_date
from pvu_desk.documents.exports.tables_csv import table_csv
from pvu_desk.office.cases import record_event
from pvu_desk.office.checklist import Task
from pvu_desk.office.editing import changes_to_remove, changes_to_save, remove_records, save_changes, save_record
from pvu_desk.office.importing import Gathered, commit_import, gather, plan_import
from pvu_desk.office.issuing import issue_credits, preview_void, void_credit
from pvu_desk.office.office import Office
from pvu_desk.office.paperwork import save_factor_sheet
from pvu_desk.office.previews import Preview
from pvu_desk.office.sheets import Part, likely_layout, pasted_sheet
from pvu_desk.office.today import today
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change, added
from pvu_desk.records.facts import Event, Facility, Letter, Pvut, Rate, Usage
from pvu_desk.records.kept import Credit
from pvu_desk.records.tables import table_of
from pvu_desk.rules.checks.finding import FindingKind
from pvu_desk.rules.credits.balances import Totals
from pvu_desk.rules.credits.issuing import draft_credit
from pvu_desk.rules.credits.quarters import last_closed_quarter, quarters_of
from pvu_desk.rules.credits.status import CreditStatus, credit_status, totals_sentence
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.bill_run import bill_run_factors
from pvu_desk.rules.factors.sources import SourceKind
from pvu_desk.rules.office_figures import OfficeFigures
from tests.random_office import RandomOffice
from tests.support import CO, D, bill

KINDS = (Letter, Letter, Letter, Usage, Usage, Facility, Rate, Pvut, Event, Event)
CHANGES_TO_AN_OFFICE = 12


# The later seeds each found a fault.
@pytest.mark.parametrize("seed", [*range(10), 13, 35, 62, 176])
def test_any_change_to_any_office(new_office, tmp_path, seed):
    chance = random.Random(seed)
    made_up = RandomOffice(chance)
    office = new_office(bare=True, as_of=made_up.as_of())
    office.apply("Set up", added(made_up.records()), strict=False)
    clerk = Clerk(office, made_up, tmp_path)
    actions = [clerk.add, clerk.change, clerk.remove, clerk.change_several, clerk.paste, clerk.import_file] * 2
    for _ in range(CHANGES_TO_AN_OFFICE):
        chance.choice([*actions, clerk.issue, clerk.issue, clerk.void, clerk.move_as_of])()
        check_screens_agree(office, tmp_path)


class Clerk:
    """Each way in, as its dialog takes it: the preview first, then the save."""

    def __init__(self, office, made_up, folder):
        self.office, self.made_up, self.chance, self.folder = office, made_up, made_up.chance, folder

    def on_file(self, most=1):
        kind = self.chance.choice([kind for kind in KINDS if self.office.book.all(kind)])
        records = self.office.book.all(kind)
        return self.chance.sample(records, min(most, len(records)))

    def add(self):
        self.by_form(self.made_up.new(self.chance.choice(KINDS)), None)

    def change(self):
        (record,) = self.on_file()
        if (changed := self.made_up.changed(record)) != record:
            self.by_form(changed, record)

    def by_form(self, record, replacing):
        save = record_event if isinstance(record, Event) else save_record
        self.previewed(
            changes_to_save(self.office.book, record, replacing), lambda: save(self.office, record, replacing)
        )

    def remove(self):
        records = self.on_file(most=self.chance.choice([1, 3]))
        self.previewed(changes_to_remove(self.office.book, records), lambda: remove_records(self.office, records))

    def change_several(self):
        changes = [Change(record, self.made_up.changed(record)) for record in self.on_file(most=3)]
        if changes := [change for change in changes if change.before != change.after]:
            self.previewed(changes, lambda: save_changes(self.office, changes))

    def previewed(self, changes, save):
        try:
            self.office.preview(changes)
        except Refusal:
            with pytest.raises(Refusal):
                save()
        else:
            check_preview(self.office, changes, save)

    def paste(self):
        record, text = self.row_of_a_file()
        sheet = pasted_sheet(text)
        self.imported(record, Gathered([Part(sheet, likely_layout(self.office.book, sheet))]))

    def import_file(self):
        record, text = self.row_of_a_file()
        (path := self.folder / "rows.csv").write_bytes(text.encode())
        self.imported(record, gather(self.office.book, [path]))

    def row_of_a_file(self):
        is_new = self.chance.random() < 0.6
        record = self.made_up.new(self.chance.choice(KINDS)) if is_new else self.made_up.changed(*self.on_file())
        return record, table_csv(table_of(record), [record]).decode()

    def imported(self, record, found):
        """What the form refuses, an import refuses or warns of. What the form takes, an import takes."""
        office = self.office
        plan = plan_import(office.book, found, {"changed": "replace"})
        if not plan.changes and not plan.problems:
            return
        try:
            office.preview([Change(office.book.counterpart(record), record)])
        except Refusal:
            assert plan.problems or plan.warnings
        else:
            assert not plan.problems
        if not plan.problems:
            check_preview(office, plan.changes, lambda: commit_import(office, plan))

    def issue(self):
        """Where no rate is missing and no charge is held, issuing everything gives what Today says is owed."""
        owed = today(self.office).money.owed
        lacks_rate = any(balance.lacks_rate for balance in balances(self.office.figures).values())
        with suppress(Refusal):  # the as-of date is before an earlier credit's
            credits = issue_credits(self.office, list(self.office.figures.accounts))
            assert lacks_rate or sum(credit.amount for credit in credits) == owed

    def void(self):
        if credits := self.office.book.all(Credit):
            number = self.chance.choice(credits).number
            try:
                said = preview_void(self.office, [number])
            except Refusal:
                return
            reversal = void_credit(self.office, number, "A slip")
            assert short_date(reversal.date) in said and dollars(abs(reversal.amount)) in said

    def move_as_of(self):
        self.office.move_to(self.made_up.as_of())


def balances(figures):
    return {
        (*key, balance.bill_date, balance.direction): balance
        for key, account in figures.accounts.items()
        for balance in account.balances
    }


def reopened(office):
    """From the file, so that nothing remembered can hide a difference."""
    return Office.open(office.path, office.as_of, read_only=True).figures


def governing_letters(figures):
    """By bill, the day on which the letter that governs it was received."""
    sources = {
        (key, bill.row.direction, bill.row.bill_date): bill.stretches[-1].factor.pvuc_source
        for key, account in figures.accounts.items()
        for bill in account.bills
        if not bill.settled
    }
    return {bill: source.dated for bill, source in sources.items() if source and source.kind is SourceKind.LETTER}


def check_preview(office, changes, save):
    before, preview = reopened(office), Preview(office, changes)
    said = " ".join(preview.sentences())
    save()
    after = reopened(office)

    old, new = balances(before), balances(after)
    dues = {
        key: tuple(found[key].due if key in found else 0 for found in (old, new)) for key in old.keys() | new.keys()
    }
    moved = {key: pair for key, pair in dues.items() if pair[0] != pair[1]}
    assert moved == {
        (bill.company, bill.cic, bill.bill_date, bill.direction): (bill.due_before, bill.due_after)
        for bill in preview.bills
        if bill.due_before != bill.due_after
    }
    assert preview.change_in_due == after.totals().due - before.totals().due
    was, now = (Decimal(sum(pair[side] for pair in moved.values())) for side in (0, 1))
    if not moved:
        assert "no credit or charge changes" in said.lower()
    elif was != now:
        assert all(dollars(abs(amount)) in said for amount in (was, now) if amount)
        assert ("a charge" in said or "the charge" in said) or min(was, now) >= 0
    assert "-$" not in said

    if max((credit.date for credit in office.book.all(Credit)), default=office.as_of) <= office.as_of:
        for key in moved.keys() & old.keys() & new.keys():
            if old[key].issued and new[key].can_issue and new[key].outstanding != old[key].outstanding:
                assert {line.number for line in (*old[key].issued_lines, *new[key].issued_lines)} & set(
                    preview.trued_up
                )
                assert "trued up" in said
        if preview.trued_up:
            issue = preview.next_issue
            with suppress(Refusal):
                drafts = [draft_credit(after.of_account(*key), issue.period, 0) for key in issue.accounts]
                amount = sum((credit.amount for credit, _ in drafts), Decimal())
                assert f"comes to {a_credit_or_charge(amount) if amount else '$0.00'}." in said

    if all(isinstance(change.record, Letter) for change in changes):
        governed, governs = governing_letters(before), governing_letters(after)
        named = {(other.letter.cic, other.letter.received) for other in preview.other_letters}
        named |= {(change.before.cic, change.before.received) for change in changes if change.before}
        still = {(key[1], received) for (key, _, _), received in governs.items()}
        # A letter from before the first bill may just have been followed by the next quarter's.
        first_bill = min((day for _, _, day in governed), default=None)
        assert {
            (key[1], received) for (key, _, _), received in governed.items() if received >= first_bill
        } - still <= named


def check_screens_agree(office, folder):
    page, figures = today(office), office.figures

    quarters = figures.gather(quarters_of)
    totals = sum((quarter.totals for quarter in quarters), Totals())
    assert page.money.owed == sum(bar.outstanding for bar in page.money.bars) == totals.payable
    assert dollars(abs(page.money.owed)) in totals_sentence(totals)
    assert len(page.money.remarks) <= 2
    if page.money.figure.startswith("$"):
        assert page.money.figure == dollars(abs(totals.payable))
        assert (page.money.headline == "Carriers owe you") == (totals.payable < 0)
    for quarter in quarters:
        if credit_status(quarter.balances) in (CreditStatus.SETTLED, CreditStatus.NOTHING_DUE):
            assert not quarter.totals.outstanding
    steps = {step.task: step for step in page.steps}
    closed = last_closed_quarter(office.as_of).end
    if steps[Task.CREDITS].done:
        assert not any(quarter.can_issue for quarter in quarters if quarter.start <= closed)
    if steps[Task.BILLS].done:
        assert FindingKind.MISSING_MONTH not in {finding.kind for finding in page.findings}

    save_factor_sheet(path := folder / "factors.csv", figures.gather(bill_run_factors), office.as_of)
    with path.open(encoding="utf-8-sig", newline="") as file:
        sheet = {(row["cic"].lstrip("'"), row["direction"]): row for row in csv.DictReader(file)}
    to_change = {key: row for key, row in sheet.items() if row["to_do"] == "Change"}
    findings = [finding for finding in page.findings if finding.kind is FindingKind.BILLED_FACTOR]
    assert sorted((finding.cic, finding.factor_direction) for finding in findings) == sorted(to_change)
    for finding in findings:
        pvu = to_change[finding.cic, finding.factor_direction]["pvu"]
        assert f"should have {percent(Decimal(pvu)) if pvu else 'no PVU'}" in finding.reason.text
    check_the_sheet_bills_rightly(office, sheet)


def check_the_sheet_bills_rightly(office, sheet):
    """A next bill that uses the sheet's PVU earns no credit and no charge, unless something else arrives first."""
    rows = [row for row in sheet.values() if row["direction"] != "facilities" and row["to_do"] != "Leave"]
    if not rows:
        return
    day = D(rows[0]["next_bill"])
    month = f"{add_months(day, -1):%Y-%m}"
    next_bills = [
        bill(month, direction=row["direction"], cic=row["cic"].lstrip("'"), billed_pvu=Decimal(row["pvu"] or 0))
        for row in rows
    ]
    later = [letter for letter in office.book.all(Letter) if letter.received > office.as_of]
    later += [step for step in office.book.all(Event) if step.date > office.as_of]
    changes = [Change(office.book.counterpart(row), row) for row in next_bills]
    figures = OfficeFigures(office.book.changed([*changes, *(Change(record, None) for record in later)]), day)
    for row in next_bills:
        (rated,) = figures.of_account(CO, row.cic).by_bill[day, row.direction]
        assert not rated.credit or len(rated.stretches) > 1
