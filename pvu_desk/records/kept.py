"""What the program keeps for the clerk: issued credits, notices as sent, call studies and the office's own set-up."""

from datetime import date as Date
from decimal import Decimal
from typing import Annotated as A

from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.facts import (
    BillDate,
    Cic,
    CompanyName,
    End,
    Invoice,
    LetterDirection,
    MinuteDirection,
    Record,
    Route,
    ServiceOfCalls,
    Start,
)
from pvu_desk.records.kinds import CreditKind, LineKind, NoticeKind
from pvu_desk.vocabulary import Service

CREDIT_KINDS: dict[str, str] = {
    CreditKind.CREDIT: "Issued",
    CreditKind.EARLIER: "Given before PVU Desk",
    CreditKind.REVERSAL: "Reversal",
}
LINE_KINDS: dict[str, str] = {
    LineKind.DUE: "Due",
    LineKind.LESS_ISSUED: "Earlier memos netted out",
    LineKind.LUMP: "Share of a lump sum",
}
NOTICE_KINDS: dict[str, str] = {
    NoticeKind.REQUEST: "Request for a factor",
    NoticeKind.ACKNOWLEDGMENT: "Acknowledgment of a letter",
    NoticeKind.DEFAULT: "Default applied",
    NoticeKind.PVUT: "Notice of our own factor",
    NoticeKind.VERIFICATION: "Verification request",
    NoticeKind.REMINDER: "Overdue reminder",
    NoticeKind.DISPUTE: "Dispute",
    NoticeKind.AGREEMENT: "Agreed factor",
    NoticeKind.AUDIT: "Audit notice",
    NoticeKind.INADEQUATE_RECORDS: "Inadequate records",
    NoticeKind.AUDIT_RESULT: "Audit result",
    NoticeKind.AUDIT_COST: "Bill for the audit's cost",
    NoticeKind.SIGNALING: "Calls without a number",
    NoticeKind.CLAIM_ANSWER: "Answer to a claim",
}

Number = A[int, Column(Kind.COUNT, "No.")]
Dated = A[Date, Column(Kind.DATE, "Date")]
KindOfNotice = A[NoticeKind, Column(Kind.CHOICE, "Notice", choices=NOTICE_KINDS)]


class Credit(Record, frozen=True):
    """A credit memo as issued; a charge if the amount is negative. It never changes afterward."""

    number: Number
    company: CompanyName
    cic: Cic
    date: Dated
    kind: A[CreditKind, Column(Kind.CHOICE, "Kind", choices=CREDIT_KINDS)]
    amount: A[Decimal, Column(Kind.SIGNED, "Amount")]
    reverses: A[int | None, Column(Kind.COUNT, "Reverses")] = None
    reason: A[str, Column(Kind.TEXT, "Reason")] = ""
    basis: A[str, Column(Kind.VERBATIM, "Names, tariff and readings at issue")] = ""

    @property
    def title(self) -> str:
        """The heading of its memo."""
        if self.reverses:
            return f"Reversal No. {self.number}"
        return f"{'Debit' if self.amount < 0 else 'Credit'} memo No. {self.number}"


class CreditLine(Record, frozen=True):
    """One line of a memo, with every figure that it was worked out from."""

    number: Number
    line: A[int, Column(Kind.COUNT, "Line")]
    company: CompanyName
    cic: Cic
    kind: A[LineKind, Column(Kind.CHOICE, "Kind", choices=LINE_KINDS)]
    direction: LetterDirection
    bill_date: BillDate
    amount: A[Decimal, Column(Kind.SIGNED, "Amount")]
    start: A[Date | None, Column(Kind.DATE, "From", name="from")] = None
    end: A[Date | None, Column(Kind.DATE, "To", name="to")] = None
    period_days: A[int | None, Column(Kind.COUNT, "Days in period")] = None
    element: A[str, Column(Kind.TEXT, "Element")] = ""
    units: A[Decimal | None, Column(Kind.SIGNED, "Intrastate units")] = None
    ip_minutes: A[Decimal | None, Column(Kind.SIGNED, "IP minutes")] = None
    pvuc: A[int | None, Column(Kind.WHOLE_PERCENT, "PVUC")] = None
    pvut: A[int | None, Column(Kind.WHOLE_PERCENT, "PVUT")] = None
    pvu: A[Decimal | None, Column(Kind.PERCENT, "PVU")] = None
    billed_pvu: A[Decimal | None, Column(Kind.PERCENT, "PVU as billed")] = None
    voip_due: A[Decimal | None, Column(Kind.SIGNED, "VoIP units due")] = None
    voip_billed: A[Decimal | None, Column(Kind.SIGNED, "VoIP units billed")] = None
    multiplier: A[Decimal | None, Column(Kind.SIGNED, "Multiplier")] = None
    intrastate: A[Decimal | None, Column(Kind.RATE, "Intrastate rate")] = None
    interstate: A[Decimal | None, Column(Kind.RATE, "Interstate rate")] = None
    source: A[str, Column(Kind.TEXT, "Source of the factor")] = ""
    cause: A[str, Column(Kind.TEXT, "Cause")] = ""
    service: ServiceOfCalls = Service.ORDINARY
    route: Route = ""
    tolerance: A[int, Column(Kind.COUNT, "A difference under this many units gives no credit")] = 0
    correction: A[bool, Column(Kind.FLAG, "For a correction of an earlier bill")] = False
    invoice: Invoice = ""


class Posting(Record, frozen=True):
    """The bill on which a credit appeared. It stands apart because the credit itself is frozen."""

    number: Number
    company: CompanyName
    cic: Cic
    bill_date: A[Date, Column(Kind.DATE, "Appeared on bill dated")]
    invoice: Invoice = ""


class Notice(Record, frozen=True):
    """A letter to a carrier as it was sent, and its way through the mail."""

    number: Number
    company: CompanyName
    cic: Cic
    direction: LetterDirection
    kind: KindOfNotice
    date: Dated
    pdf: A[str, Column(Kind.FILE, "As sent")]
    certified: A[bool, Column(Kind.FLAG, "Certified mail, return receipt requested")] = False
    article: A[str, Column(Kind.TEXT, "Article number", "Type or scan it from the label (PS Form 3800).")] = ""
    article_unchecked: A[bool, Column(Kind.FLAG, "The label really reads so; skip the check digit")] = False
    mailed: A[Date | None, Column(Kind.DATE, "Mailed")] = None
    delivered: A[Date | None, Column(Kind.DATE, "Delivered", "From the green card or USPS tracking.")] = None
    returned: A[Date | None, Column(Kind.DATE, "Returned", "If it came back undelivered.")] = None
    receipt: A[str, Column(Kind.FILE, "Scanned receipt", "A PDF or a picture.")] = ""


class Study(Record, frozen=True):
    """A count of call records that supports a PVUT or a bill."""

    number: Number
    company: CompanyName
    date: Dated
    source: A[str, Column(Kind.TEXT, "Call records")]
    records: A[int, Column(Kind.COUNT, "Records read")]
    left_out: A[str, Column(Kind.NOTE, "Left out")] = ""


class StudyTotal(Record, frozen=True):
    number: Number
    company: CompanyName
    cic: Cic
    direction: MinuteDirection
    start: Start
    end: End
    calls: A[int, Column(Kind.COUNT, "Calls")]
    intrastate_minutes: A[int, Column(Kind.COUNT, "Intrastate minutes")]
    ip_minutes: A[int, Column(Kind.COUNT, "IP minutes")]
    unknown_minutes: A[int, Column(Kind.COUNT, "Unknown minutes")]
    interstate_minutes: A[int, Column(Kind.COUNT, "Interstate minutes")]
    all_ip_minutes: A[int, Column(Kind.COUNT, "IP minutes, any jurisdiction")]
    unsignaled_calls: A[int, Column(Kind.COUNT, "Calls without a number")]
    samples: A[str, Column(Kind.NOTE, "Samples")] = ""
    toll_free_intrastate_minutes: A[int, Column(Kind.COUNT, "Toll-free, of the intrastate minutes")] = 0
    toll_free_unknown_minutes: A[int, Column(Kind.COUNT, "Toll-free, of the unknown minutes")] = 0


class OwnTariff(Record, frozen=True):
    tariff: A[str, Column(Kind.TEXT, "Tariff")]
    definition: A[str, Column(Kind.VERBATIM, "Definition")]


class Wording(Record, frozen=True):
    kind: KindOfNotice
    wording: A[str, Column(Kind.VERBATIM, "Wording")]


class Setting(Record, frozen=True):
    setting: A[str, Column(Kind.TEXT, "Setting")]
    value: A[str, Column(Kind.VERBATIM, "Value")]


class Document(Record, frozen=True):
    """The name of a kept file. Its bytes stay in the office file until someone opens it."""

    sha256: A[str, Column(Kind.TEXT, "SHA-256")]
    filename: A[str, Column(Kind.TEXT, "File name")]
