"""Issued credits, and a quarter's accrual with its reversal, as a balanced journal for a ledger or for QuickBooks."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import a_credit_or_charge, counted, dollars, listed, short_date, slash_date
from pvu_desk.documents.exports.tables_csv import csv_for_excel, kept_as_text
from pvu_desk.problems import Problem
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Company
from pvu_desk.records.kept import Credit, CreditLine
from pvu_desk.records.kinds import CreditKind
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.credits.quarter_accrual import QuarterAccrual
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.money import total

DOUBLE_BOOKING = (
    "If your billing system already posts these credits to the ledger, do not import them too: "
    "they would be booked twice."
)
EXACT_NAMES = (
    "QuickBooks needs each customer and account named exactly as it is there. Any other spelling fails, or adds a "
    "second one."
)
_LONGEST_CUSTOMER = 41
_USUAL_NAMES = {"revenue_account": "Switched Access Revenue", "receivable_account": "Accounts Receivable"}


class _Entry(Struct, frozen=True, kw_only=True):
    """Each is for one carrier, since QuickBooks allows one line of receivables in an entry."""

    day: date
    number: str
    company: str
    cic: str
    amount: Decimal  # debited to revenue and credited to receivables
    memo: str
    usage: Period | None

    @property
    def memo_with_service(self) -> str:
        usage = self.usage
        return f"{self.memo}, service {slash_date(usage.start)} to {slash_date(usage.end)}" if usage else self.memo


def journal_credits(book: Book, company: str, period: Period) -> list[Credit]:
    """By the date of issue. Credits given before PVU Desk were booked then, so they and their reversals stay out."""
    credits = book.all(Credit)
    earlier = {credit.number for credit in credits if credit.kind == CreditKind.EARLIER}
    return [
        credit
        for credit in credits
        if company in ("", credit.company)
        and credit.date in period
        and credit.amount
        and not earlier & {credit.number, credit.reverses}
    ]


def journal_summary(credits: Sequence[Credit]) -> str:
    """“2 credits for $600.00 and 1 charge for $40.00. Net credit: $560.00.”"""
    kinds: dict[str, list[Decimal]] = {}
    for credit in credits:
        kind = f"reversed {_kind(credit)}" if credit.reverses else _kind(credit)
        kinds.setdefault(kind, []).append(abs(credit.amount))
    parts = [f"{counted(len(amounts), kind)} for {dollars(total(amounts))}" for kind, amounts in kinds.items()]
    net = total(credit.amount for credit in credits)
    in_all = f" Net {'charge' if net < 0 else 'credit'}: {dollars(abs(net))}." if len(parts) > 1 else ""
    return f"{listed(parts)}.{in_all}" if parts else "Nothing was issued in that period."


def accrual_summary(accruals: Sequence[QuarterAccrual], quarter_end: date) -> str:
    owing = [accrual for accrual in accruals if accrual.amount]
    text = f"Nothing was due and not yet issued on {short_date(quarter_end)}, so nothing is accrued."
    if owing:
        text = (
            f"Accrues {a_credit_or_charge(total(accrual.amount for accrual in owing))} for "
            f"{counted(len(owing), 'carrier')} on {short_date(quarter_end)}, and reverses it on "
            f"{short_date(quarter_end + DAY)}."
        )
    if left_out := total(accrual.not_accrued for accrual in accruals):
        text += f" Left out: {dollars(-left_out)} of charges that were held back or too old to bill."
    return text


def customer_names(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> list[str]:
    """As the IIF file spells them."""
    return sorted(set(map(_iif_text, _carrier_names(book, credits, accruals))))


def customer_name_faults(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> list[str]:
    """A sentence for each carrier whose name QuickBooks would refuse or misread."""
    sentences = []
    for name in _carrier_names(book, credits, accruals):
        faults = {
            f"has more than the {_LONGEST_CUSTOMER} characters that Desktop allows": len(name) > _LONGEST_CUSTOMER,
            "has a colon, which QuickBooks reads as a customer and its job": ":" in name,
            "has a semicolon, which can split a line of the import": ";" in name,
        }
        if found := [fault for fault, applies in faults.items() if applies]:
            sentences.append(f"“{name}” {listed(found)}.")
    return [*sentences, "Rename under Carriers, as the customer is named in QuickBooks."] if sentences else []


def accounts_given_as_numbers(company: Company) -> list[Problem]:
    """QuickBooks finds an account by its name."""
    accounts = {"revenue_account": company.revenue_account, "receivable_account": company.receivable_account}
    return [
        Problem(f"QuickBooks needs this account's name, such as {_USUAL_NAMES[column]}, not its number.", column=column)
        for column, account in accounts.items()
        if not any(map(str.isalpha, account))
    ]


def _carrier_names(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual]) -> list[str]:
    return sorted({book.carriers[entry.cic].carrier for entry in _entries(book, credits, accruals)})


def _kind(credit: Credit) -> str:
    """For a reversal, what it reverses."""
    return "charge" if (credit.amount < 0) != bool(credit.reverses) else "credit"


def _iif_text(text: str) -> str:
    """IIF has no escape for a quotation mark, and only the letters of Windows' Western code page."""
    return kept_as_text(text).replace('"', "'").encode("cp1252", "replace").decode("cp1252")


def _credit_entry(book: Book, credit: Credit) -> _Entry:
    lines = [line for line in book.filed(CreditLine, credit.company, credit.cic) if line.number == credit.number]
    days = [day for line in lines if line.amount for day in (line.start, line.end) if day]
    what = f"{'Reversal of ' if credit.reverses else ''}PVU {_kind(credit)} {credit.reverses or credit.number}"
    return _Entry(
        day=credit.date,
        number=f"PVU-{credit.number}",
        company=credit.company,
        cic=credit.cic,
        amount=credit.amount,
        memo=f"{what}, CIC {credit.cic}",
        usage=Period(min(days), max(days)) if days else None,
    )


def _accrual_entries(accrual: QuarterAccrual) -> list[_Entry]:
    """The reversal clears the way for the credit, which is booked on the day it is issued."""
    end = accrual.quarter_end
    number = f"{end:%y}Q{end.month // 3}-{accrual.cic}"
    memo = f"PVU accrual on bills dated through {slash_date(end)}, CIC {accrual.cic}"
    entry = _Entry(
        day=end,
        number=f"A{number}",
        company=accrual.company,
        cic=accrual.cic,
        amount=accrual.amount,
        memo=memo,
        usage=accrual.usage,
    )
    return [entry, replace(entry, day=end + DAY, number=f"R{number}", amount=-entry.amount, memo=f"Reversal of {memo}")]


def _entries(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual]) -> list[_Entry]:
    accrued = [entry for accrual in accruals if accrual.amount for entry in _accrual_entries(accrual)]
    return [*(_credit_entry(book, credit) for credit in credits), *sorted(accrued, key=lambda entry: entry.day)]


def _postings(book: Book, entry: _Entry) -> list[tuple[str, Decimal]]:
    """Each account with its amount; debits are positive."""
    company = book.companies[entry.company]
    return [(company.revenue_account, entry.amount), (company.receivable_account, -entry.amount)]


def journal_csv(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> bytes:
    headings = ("Date", "Entry", "Company", "Account", "Debit", "Credit", "Name", "Memo", "Service from", "Service to")
    rows = [
        (
            slash_date(entry.day),
            entry.number,
            entry.company,
            account,
            amount if amount > 0 else "",
            -amount if amount < 0 else "",
            book.carriers[entry.cic].carrier,
            entry.memo,
            slash_date(entry.usage.start) if entry.usage else "",
            slash_date(entry.usage.end) if entry.usage else "",
        )
        for entry in _entries(book, credits, accruals)
        for account, amount in _postings(book, entry)
    ]
    return csv_for_excel([headings, *rows])


def journal_online_csv(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> bytes:
    """Under the headings of QuickBooks Online's import, which takes no IIF."""
    headings = ("Journal No", "Journal Date", "Account Name", "Debits", "Credits", "Description", "Name")
    rows = [
        (
            entry.number,
            slash_date(entry.day),
            account,
            amount if amount > 0 else "",
            -amount if amount < 0 else "",
            entry.memo_with_service,
            book.carriers[entry.cic].carrier,
        )
        for entry in _entries(book, credits, accruals)
        for account, amount in _postings(book, entry)
    ]
    return csv_for_excel([headings, *rows])


def journal_iif(book: Book, credits: Sequence[Credit], accruals: Sequence[QuarterAccrual] = ()) -> bytes:
    """For QuickBooks Desktop."""

    def field(text: str) -> str:
        # QuickBooks may split an unquoted field at a comma.
        text = _iif_text(text)
        return f'"{text}"' if "," in text or ";" in text else text

    fields = "TRNSTYPE\tDATE\tACCNT\tNAME\tAMOUNT\tDOCNUM\tMEMO"
    lines = [f"!TRNS\tTRNSID\t{fields}", f"!SPL\tSPLID\t{fields}", "!ENDTRNS"]
    for entry in _entries(book, credits, accruals):
        name, memo = book.carriers[entry.cic].carrier, entry.memo_with_service
        for tag, (account, amount) in zip(("TRNS", "SPL"), _postings(book, entry), strict=True):
            cells = (slash_date(entry.day), field(account), field(name), f"{amount:.2f}", entry.number, field(memo))
            lines.append("\t".join((tag, "", "GENERAL JOURNAL", *cells)))
        lines.append("ENDTRNS")
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252")
