"""Checks that records make sense alone and together. Every fault is reported, not only the first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import Any

from msgspec import Struct

from pvu_desk.display import date_span, dollars, number, short_date
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.article import article_fault
from pvu_desk.records.book import Book, Change, parsed_tariff
from pvu_desk.records.columns import Kind
from pvu_desk.records.facts import (
    Agreement,
    Billed,
    Carrier,
    Claim,
    Company,
    Event,
    Facility,
    Letter,
    Pvut,
    Rate,
    Record,
    Usage,
)
from pvu_desk.records.kept import Credit, CreditLine, Document, Notice, OwnTariff, Posting, Study
from pvu_desk.records.kinds import AgreementTerms, CreditKind, EventKind, Method, Unit
from pvu_desk.records.tables import TABLE_OF, Table, describe, table_of
from pvu_desk.records.values import BadValue, folded, parse_value

_LONGEST_ADVANCE = timedelta(93)
Complaint = tuple[str, str]  # a column and a cause
_account_of = attrgetter("company", "cic")


class Fault(Struct, frozen=True):
    """Why a record cannot be saved, and the column to blame, if there is one."""

    record: Record
    column: str
    cause: str


def record_from_text(table: Table, texts: Mapping[str, str]) -> Any:
    """Builds a record from text by public heading, as a form holds it."""
    values, problems = {}, []
    if table.record is Carrier and not texts.get("cic", "").strip():
        texts = {**texts, "cic": texts.get("ocn", "")}
    for name, column in table.columns.items():
        try:
            if (text := texts.get(name, "")) or column.required:
                values[column.attribute] = _parsed(table, name, text)
        except BadValue as error:
            problems.append(Problem(str(error), column=name))
    if problems:
        raise Refusal(problems)
    return table.record(**values)


@lru_cache(maxsize=4096)
def _parsed(table: Table, name: str, text: str) -> Any:
    return parse_value(table.columns[name], text)


def find_faults(book: Book, changes: Sequence[Change]) -> list[Fault]:
    """What is wrong with `book`, which already holds the changes, because of them."""
    records = [change.after for change in changes if change.after]
    removed = [change.before for change in changes if change.before and not change.after]
    kinds = {*map(type, records), *map(type, removed)}
    if OwnTariff in kinds:
        tariffs = (record for record in records if isinstance(record, OwnTariff))
        if faults := [Fault(own, *complaint) for own in tariffs for complaint in _tariff_complaints(own)]:
            return faults
        records += [company for company in book.all(Company) if company not in records]
    faults = [
        Fault(record, *complaint)
        for record in records
        for complaint in (*_references(book, record), *own_complaints(record))
    ]
    per_carrier = {kind for kind in kinds if TABLE_OF[kind].per_carrier}
    accounts = set(map(_account_of, (record for record in (*records, *removed) if type(record) in per_carrier)))
    saving = set(records)
    for company, cic in sorted(accounts):
        faults += _account_faults(book, company, cic, saving)
    for change in (change for change in changes if change.before):
        if isinstance(change.before, Company | Carrier) and book.counterpart(change.before) is None:
            faults += _still_in_use(book, change.before)
        elif isinstance(change.before, Study) and change.after is None:
            faults += _still_cited(book, change.before)
    return faults


def own_complaints(record: Record) -> Iterator[Complaint]:
    """What is wrong within one record, whatever else is on file."""
    if isinstance(record, Usage | Facility | Agreement | Rate) and record.end and record.end < record.start:
        yield "to", f"The period ends ({short_date(record.end)}) before it starts ({short_date(record.start)})."
    if isinstance(record, Usage):
        yield from _usage_complaints(record)
    match record:
        case Usage() | Facility() if record.start - record.bill_date > _LONGEST_ADVANCE:
            yield (
                "from",
                f"The period starts ({short_date(record.start)}) long after the bill's date "
                f"({short_date(record.bill_date)}).",
            )
        case Rate(unit=Unit.MINUTE_MILE, miles=None):
            yield "miles", "A rate per minute-mile needs the miles."
        case Agreement(terms=terms, pvu=pvu) if (terms == AgreementTerms.FIXED_PVU) != (pvu is not None):
            yield "pvu", "Give the PVU when, and only when, the agreement sets a fixed one."
        case Event(event=EventKind.AGREED | EventKind.AUDIT_COMPLETED, pvuc=None):
            yield "pvuc", "This step needs the factor that was agreed or audited."
        case Event(event=EventKind.COST_BILLED, amount=None):
            yield "amount", "This step needs the cost of the audit."
        case Letter():
            yield from _letter_complaints(record)
        case Claim():
            yield from _claim_complaints(record)
        case Notice():
            yield from _notice_complaints(record)


def _usage_complaints(row: Usage) -> Iterator[Complaint]:
    if row.billed_voip_minutes is not None and row.billed_pvu is not None:
        yield "billed_voip_minutes", "Give either the VoIP minutes as billed or the PVU as billed, not both."
    if row.route and not row.element:
        yield "element", "Minutes on a route need the element whose rate differs there."
    if row.correction:
        return
    amounts = {
        "intrastate_minutes": row.intrastate_minutes,
        "unknown_minutes": row.unknown_minutes,
        "ip_minutes": row.ip_minutes,
        "billed_voip_minutes": row.billed_voip_minutes,
    }
    for column, minutes in amounts.items():
        if minutes and minutes < 0:
            yield column, f"{number(minutes)} is negative, which only a correction of an earlier bill can be."
    for column, part, name, whole in (
        ("ip_minutes", row.ip_minutes, "IP", row.intrastate_minutes),
        ("billed_voip_minutes", row.billed_voip_minutes, "VoIP", row.intrastate_minutes + (row.unknown_minutes or 0)),
    ):
        if part and part > whole >= 0:
            yield (
                column,
                f"{number(part)} {name} minutes are more than the {number(whole)} intrastate minutes "
                "that include them.",
            )


def _letter_complaints(letter: Letter) -> Iterator[Complaint]:
    if letter.standing and letter.corrects:
        yield "standing", "An opening factor rests on no letter, so it corrects none."
    if letter.sent and letter.sent > letter.received:
        yield "sent", f"It cannot have been sent ({short_date(letter.sent)}) after it was received."
    if (letter.accept_from or letter.corrects) and not (letter.reason or letter.standing):
        yield "reason", "Record why you override the tariff's window or correct a letter."
    if letter.accept_from and letter.corrects:
        yield "corrects", "Either accept a letter from a bill or mark it as a correction, not both."
    if letter.corrects and letter.corrects >= letter.received:
        yield "corrects", "A letter can correct only one received before it."


def _claim_complaints(claim: Claim) -> Iterator[Complaint]:
    if claim.last_bill < claim.first_bill:
        yield "last_bill", f"The last bill cannot be dated before the first, {short_date(claim.first_bill)}."
    if not claim.claimed:
        yield "claimed", "Give the amount that the carrier claims."
    for column, day in (("answer_by", claim.answer_by), ("answered", claim.answered), ("closed", claim.closed)):
        if day and day < claim.received:
            yield column, f"That is before the claim was received, {short_date(claim.received)}."


def _notice_complaints(notice: Notice) -> Iterator[Complaint]:
    if notice.article and (cause := article_fault(notice.article, notice.article_unchecked)):
        yield "article", cause
    if notice.mailed and notice.mailed < notice.date:
        yield "mailed", f"It cannot have been mailed before its own date, {short_date(notice.date)}."
    if notice.mailed and notice.certified and not notice.article:
        yield "article", "Certified mail needs its article number before it is marked as mailed."
    for column, day in (("delivered", notice.delivered), ("returned", notice.returned)):
        if day and (notice.mailed is None or day < notice.mailed):
            yield column, f"It must have been mailed before it was {column}."
    if notice.delivered and notice.returned:
        yield "returned", "It was either delivered or returned, not both."


def _tariff_complaints(own: OwnTariff) -> Iterator[Complaint]:
    try:
        if parsed_tariff(own.definition).id != own.tariff:
            yield "tariff", "The definition is that of another tariff."
    except Refusal as refusal:
        yield from (("definition", str(problem)) for problem in refusal.problems)


def _references(book: Book, record: Any) -> Iterator[Complaint]:
    if isinstance(record, Company):
        yield from _company_complaints(book, record)
    elif hasattr(record, "company") and record.company not in book.companies:
        yield "company", f"There is no company “{record.company}” on file."
    table = table_of(record)
    if table.per_carrier and record.cic and record.cic not in book.carriers:
        yield "cic", f"Unknown carrier: there is no CIC or OCN {record.cic} on file. Add the carrier first."
    if isinstance(record, Company | Letter | Claim | Notice):
        for column in table.columns_of_kind(Kind.FILE):
            if (digest := getattr(record, column.attribute)) and not book.get(Document, digest):
                yield column.name, "The document that it names is not in the office file."
    if isinstance(record, CreditLine | Posting):
        credit = book.get(Credit, record.number)
        if not credit or (credit.company, credit.cic) != (record.company, record.cic):
            yield "number", f"This carrier has no credit number {record.number}."
    if isinstance(record, Notice) and record.article:
        for other in book.all(Notice):
            if other.article == record.article and other.number != record.number:
                yield "article", f"Notice {other.number} already has this article number."


def _company_complaints(book: Book, company: Company) -> Iterator[Complaint]:
    tariff = book.tariffs.get(company.tariff)
    if tariff is None:
        yield "tariff", f"There is no tariff “{company.tariff}”. The tariffs are: {', '.join(book.tariffs)}."
    elif company.method == Method.CALL_DETAIL and not any(terms.call_detail for terms in tariff.editions):
        yield "method", f"The tariff {tariff.name} has no call-detail method."
    for other in book.companies:
        if other != company.company and folded(other) == folded(company.company):
            yield "company", f"“{other}” is already on file."


def _account_faults(book: Book, company: str, cic: str, saving: Set[Record]) -> Iterator[Fault]:
    yield from _overlaps(book.filed(Usage, company, cic), saving)
    yield from _overlaps(book.filed(Facility, company, cic), saving)
    agreements = book.filed(Agreement, company, cic)
    for position, later in enumerate(agreements):
        for earlier in agreements[:position]:
            day = max(earlier.start, later.start)
            directions = (earlier.direction, later.direction)
            if any(earlier.covers(direction, day) and later.covers(direction, day) for direction in directions):
                yield _overlap_fault(earlier, later, saving)
    letters = book.filed(Letter, company, cic)
    received = {(letter.direction, letter.received) for letter in letters}
    for letter in letters:
        if letter.corrects and (letter.direction, letter.corrects) not in received:
            yield Fault(
                letter,
                "corrects",
                f"It corrects a {letter.direction} letter received "
                f"{short_date(letter.corrects)}, and no such letter would be on file.",
            )
    yield from _credit_faults(book, company, cic)


def _overlaps(rows: Iterable[Billed], saving: Set[Record]) -> Iterator[Fault]:
    """Rows that would count a minute twice. A correction covers its bill's days again on purpose."""
    running: dict[str, list[Billed]] = defaultdict(list)
    reached: dict[str, date] = {}
    for row in sorted(rows, key=attrgetter("start")):
        direction = row.direction
        if row.end < row.start or row.correction:
            continue
        if reached.get(direction, date.min) < row.start:
            running[direction], reached[direction] = [row], row.end
            continue
        others = [earlier for earlier in running[direction] if earlier.end >= row.start]
        if clash := next((earlier for earlier in others if share_minutes(earlier, row)), None):
            yield _overlap_fault(clash, row, saving)
        running[direction], reached[direction] = [*others, row], max(reached[direction], row.end)


def share_minutes(one: Billed, other: Billed) -> bool:
    """Whether the two would rate the same minutes on a day that both cover. A blank element or route is every one."""
    return (
        one.direction == other.direction
        and one.service == other.service
        and (not one.element or not other.element or folded(one.element) == folded(other.element))
        and (not one.route or not other.route or folded(one.route) == folded(other.route))
    )


def _overlap_fault(earlier: Any, later: Any, saving: Set[Record]) -> Fault:
    blamed, other = (later, earlier) if later in saving else (earlier, later)
    span = date_span(other.start, other.end) if other.end else f"the days from {short_date(other.start)}"
    return Fault(
        blamed,
        "from",
        f"Its period overlaps {span}, which another {table_of(other).noun} for "
        f"{other.company} and carrier {other.cic} ({other.direction}) already covers.",
    )


def _credit_faults(book: Book, company: str, cic: str) -> Iterator[Fault]:
    sums: dict[int, Decimal] = defaultdict(Decimal)
    for line in book.filed(CreditLine, company, cic):
        sums[line.number] += line.amount
    credits = {credit.number: credit for credit in book.filed(Credit, company, cic)}
    already_reversed: set[int | None] = set()
    for credit in credits.values():
        if sums[credit.number] != credit.amount:
            yield Fault(
                credit, "amount", f"Its lines add up to {dollars(sums[credit.number])}, not {dollars(credit.amount)}."
            )
        if credit.kind == CreditKind.REVERSAL:
            original = credits.get(credit.reverses or 0)
            if not original or original.amount != -credit.amount or credit.reverses in already_reversed:
                yield Fault(credit, "reverses", "A reversal must undo one whole credit of the same carrier, once.")
            already_reversed.add(credit.reverses)


def _still_in_use(book: Book, gone: Company | Carrier) -> Iterator[Fault]:
    for (company, cic), folder in book.folders.items():
        names_it = company == gone.company if isinstance(gone, Company) else cic == gone.cic
        if names_it:
            example = next(iter(folder.values()))[0]
            yield Fault(gone, "", f"Other records still name it, such as the {describe(example)}.")
            return


def _still_cited(book: Book, gone: Study) -> list[Fault]:
    supported: list[Pvut | Usage] = [*book.all(Pvut), *book.all(Usage)]
    citing = next((record for record in supported if record.study == gone.number), None)
    return [Fault(gone, "", f"It is the support for the {describe(citing)}, so it is kept.")] if citing else []
