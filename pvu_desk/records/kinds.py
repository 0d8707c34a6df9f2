"""The choices that records hold. Their values are what files and tables say."""

from enum import StrEnum


class Method(StrEnum):
    FACTOR = "factor"
    CALL_DETAIL = "call-detail"


class Unit(StrEnum):
    MINUTE = "minute"
    HUNDRED_MINUTES = "100 minutes"
    MINUTE_MILE = "minute-mile"
    MONTH = "month"


class AgreementTerms(StrEnum):
    """What an interconnection agreement puts in the tariff's place."""

    FIXED_PVU = "fixed-pvu"
    OWN_RATES = "own-rates"
    NO_PVU = "no-pvu"


class EventKind(StrEnum):
    """Events of one day are taken in this order, so that the order of entry never matters."""

    VERIFICATION_REQUESTED = "verification-requested"
    VERIFICATION_ANSWERED = "verification-answered"
    VERIFICATION_CLOSED = "verification-closed"
    DISPUTED = "disputed"
    AUDIT_OPENED = "audit-opened"
    AUDIT_ANSWERED = "audit-answered"
    RECORDS_INADEQUATE = "records-inadequate"
    AUDIT_COMPLETED = "audit-completed"
    AGREED = "agreed"
    WITHDRAWN = "withdrawn"
    FACTOR_WITHDRAWN = "factor-withdrawn"
    COST_BILLED = "cost-billed"
    COST_PAID = "cost-paid"


class CreditKind(StrEnum):
    CREDIT = "credit"
    EARLIER = "earlier"
    REVERSAL = "reversal"


class LineKind(StrEnum):
    DUE = "due"
    LESS_ISSUED = "less-issued"
    LUMP = "lump"


class NoticeKind(StrEnum):
    REQUEST = "request"
    ACKNOWLEDGMENT = "acknowledgment"
    DEFAULT = "default"
    PVUT = "pvut"
    VERIFICATION = "verification"
    REMINDER = "reminder"
    DISPUTE = "dispute"
    AGREEMENT = "agreement"
    AUDIT = "audit"
    INADEQUATE_RECORDS = "inadequate-records"
    AUDIT_RESULT = "audit-result"
    AUDIT_COST = "audit-cost"
    SIGNALING = "signaling"
    CLAIM_ANSWER = "claim-answer"
